//! The syntax errors that GGO's learners make most.

use plc_frontend::Diagnostic;
use plc_frontend::syntax::{Edit, Slip, Syntax};

pub(crate) const SYNTAX: Syntax = Syntax {
    tables: &crate::grammar::TABLES,
    blocks: &[("{", "}")],
    omissions: &[
        "END", ")", "DO", "SEARCH", "}", "(", "{", ",", "KEEPS", ";", "]", "CALL", "a name",
    ],
    omitted_phrases: &[],
    confusions: &[
        ("-", "MINUS"),
        ("KEEPS", "EQUAL"),
        ("EQUAL", "KEEPS"),
        (",", ";"),
        (";", ","),
        ("[", "("),
        ("]", ")"),
    ],
    intruders: &[],
    explain,
};

fn explain(slip: &Slip<'_>) -> Option<Diagnostic> {
    Some(match (slip.edit, slip.terminal(0)) {
        (Edit::Insert("END"), _) => slip.missing_after("END", "this statement"),
        (Edit::Insert("DO"), _) => slip.missing_after("DO", "the loop's heading"),
        (Edit::Insert("SEARCH"), _) => slip.error(
            "expected `SEARCH` before an element that is read",
            "add `SEARCH` here",
        ),
        (Edit::Delete, ";") => slip.error("a statement does not end in `;`", "remove this"),
        (Edit::Insert("("), _) if slip.accepts("NOT") => slip
            .error("expected `(` to open this condition", "add `(` here")
            .note("each comparison, `AND` and `OR` has a pair of its own"),
        _ => return None,
    })
}
