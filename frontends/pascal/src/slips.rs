//! Pascal's own words for the syntax errors that its learners make most.

use plc_frontend::Diagnostic;
use plc_frontend::syntax::{Edit, NAME, Slip};

pub(crate) fn explain(slip: &Slip<'_>) -> Option<Diagnostic> {
    Some(match (slip.edit, slip.terminal(0)) {
        (Edit::Insert(";"), _) if slip.accepts("end") || slip.accepts("until") => slip
            .missing_after(
                ";",
                if is_in_statements(slip) {
                    "this statement"
                } else {
                    "this field"
                },
            ),
        (Edit::Insert(";"), _) if slip.accepts(")") => slip.missing_after(";", "this parameter"),
        (Edit::Insert(";"), _) if slip.terminal(-1) != "end" => {
            slip.missing_after(";", "this declaration")
        }
        (Edit::Insert(keyword @ "then"), _) => slip.missing_after(keyword, "this condition"),
        (Edit::Insert("."), "") | (Edit::Replace("."), ";") => slip.error(
            "expected `.` after the program's last `end`",
            "a program ends in `end.`",
        ),
        (Edit::Insert("begin"), _) => {
            slip.error("expected `begin` before the statements", "add `begin` here")
        }
        (Edit::Insert("var"), _) => {
            slip.error("expected `var` before the variables", "add `var` here")
        }
        (Edit::Delete, ";") if slip.terminal(1) == "else" => slip
            .error("there is no `;` before `else`", "remove this `;`")
            .note("a `;` ends the whole `if`, and leaves the `else` with none"),
        (Edit::Replace(":="), "=") => slip
            .error("expected `:=`, found `=`", "this compares")
            .help("assign with `:=`"),
        (Edit::Replace("="), ":=") if is_in_statements(slip) => slip
            .error("expected `=`, found `:=`", "this assigns")
            .help("compare with `=`"),
        (_, "^") if is_value(slip.terminal(-1)) && is_value(slip.terminal(1)) => slip
            .error("`^` is not a power", "this follows a pointer")
            .help("use `sqr(x)`, or `power(x, y)` from `Math`"),
        (_, NAME) if slip.text(0).eq_ignore_ascii_case("return") => slip
            .error("Pascal has no `return`", "not a statement")
            .help("assign to `Result`, or leave with `exit(value)`"),
        (Edit::Delete | Edit::Unclear, "var") if slip.accepts("while") => slip
            .error("variables are declared before `begin`", "not a statement")
            .help("move this to a `var` section above"),
        _ => return None,
    })
}

fn is_value(terminal: &str) -> bool {
    matches!(terminal, NAME | "an integer" | "a real")
}

fn is_in_statements(slip: &Slip<'_>) -> bool {
    let opener = (1..)
        .map(|back| slip.terminal(-back))
        .find(|&terminal| matches!(terminal, "" | "begin" | "record" | "const" | "type" | "var"));
    opener == Some("begin")
}
