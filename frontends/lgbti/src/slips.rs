//! The syntax errors that LGBTI's learners make most.

use plc_frontend::Diagnostic;
use plc_frontend::syntax::{Edit, Slip, Syntax};

pub(crate) const SYNTAX: Syntax = Syntax {
    tables: &crate::grammar::TABLES,
    blocks: &[("{", "}")],
    omissions: &[";", ")", "}", "{", ",", "]", "(", "=", "a name", "["],
    omitted_phrases: &[],
    confusions: &[
        ("=", "=="),
        ("==", "="),
        (",", ";"),
        (";", ","),
        (")", "]"),
        ("]", ")"),
    ],
    intruders: &[],
    explain,
};

fn explain(slip: &Slip<'_>) -> Option<Diagnostic> {
    let is_comparison =
        |offset| matches!(slip.terminal(offset), "<" | ">" | "<=" | ">=" | "==" | "!=");
    Some(match (slip.edit, slip.terminal(0)) {
        (Edit::Insert(";"), _) => slip.missing_after(
            ";",
            if slip.accepts(",") {
                "this declaration"
            } else {
                "this statement"
            },
        ),
        (Edit::Insert("{"), _) => slip
            .error("expected `{` to open a block", "add `{` here")
            .note("braces are required, even around one statement"),
        (Edit::Replace("=="), "=") => slip
            .error("expected `==`, found `=`", "this assigns")
            .help("compare with `==`"),
        (Edit::Replace(_), _) if is_comparison(0) && (is_comparison(-2) || is_comparison(2)) => {
            slip.error("comparisons cannot be chained", "a second comparison")
                .help("join two with `and`: `a < b and b < c`")
        }
        _ => return None,
    })
}
