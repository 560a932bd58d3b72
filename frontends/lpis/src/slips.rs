//! The syntax errors that LPIS's learners make most.

use plc_frontend::Diagnostic;
use plc_frontend::syntax::{Edit, Slip, Syntax};

pub(crate) const SYNTAX: Syntax = Syntax {
    tables: &crate::grammar::TABLES,
    blocks: &[("{", "}")],
    omissions: &[
        ";", ":", ")", ",", "}", "{", "]", "(", "INSTRS", "DECLS", "=", "a name", "[",
    ],
    omitted_phrases: &[],
    confusions: &[
        ("=", "=="),
        ("==", "="),
        (",", ";"),
        (";", ","),
        (";", ":"),
        (":", ";"),
        (")", "]"),
        ("]", ")"),
    ],
    intruders: &[],
    explain,
};

fn explain(slip: &Slip<'_>) -> Option<Diagnostic> {
    Some(match (slip.edit, slip.terminal(0)) {
        (Edit::Insert(";"), _) => slip.missing_after(";", "this statement"),
        (Edit::Insert("INSTRS"), _) => slip.error(
            "expected `INSTRS` before the statements",
            "add `INSTRS` here",
        ),
        (Edit::Delete, ";") if slip.accepts("INSTRS") => {
            slip.error("there is no `;` after the declarations", "remove this")
        }
        (Edit::Insert("{"), _) => slip
            .error("expected `{` to open a block", "add `{` here")
            .note("braces are required, even around one statement"),
        (Edit::Replace("=="), "=") => slip
            .error("expected `==`, found `=`", "this assigns")
            .help("compare with `==`"),
        _ => return None,
    })
}
