//! Pascal's own words for the syntax errors that its learners make most.

use plc_frontend::Diagnostic;
use plc_frontend::syntax::{Edit, NAME, Slip};

pub(crate) fn explain(slip: &Slip<'_>) -> Option<Diagnostic> {
    if let Some(word) = [0, -1].into_iter().find(|&offset| is_return(slip, offset)) {
        return Some(
            slip.error_at(word, "Pascal has no `return`", "not a statement")
                .help("assign to `Result`, or leave with `exit(value)`"),
        );
    }
    Some(match (slip.edit, slip.terminal(0)) {
        (Edit::Insert(":"), ";" | ")") if slip.terminal(-1) == NAME && !is_in_statements(slip) => {
            let name = slip.text(-1);
            slip.error(format!("`{name}` has no type"), "add `:` and a type here")
                .help(format!("write, for example, `{name}: integer`"))
        }
        (Edit::Insert("="), ";") if slip.terminal(-1) == NAME && !is_in_statements(slip) => slip
            .error(
                format!("`{}` has no definition", slip.text(-1)),
                "add `=` and what it stands for here",
            ),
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

        (Edit::Delete | Edit::Unclear, "var") if slip.accepts("while") => slip
            .error("variables are declared before `begin`", "not a statement")
            .help("move this to a `var` section above"),
        _ => return None,
    })
}

/// Whether a token near the edit is a `return` that starts a statement, and is not assigned to.
fn is_return(slip: &Slip<'_>, offset: isize) -> bool {
    let starts_statement = matches!(
        slip.terminal(offset - 1),
        ";" | "begin" | "then" | "else" | "do" | "repeat" | ":"
    );
    let is_variable = matches!(slip.terminal(offset + 1), ":=" | "=" | ":" | ",");
    slip.text(offset).eq_ignore_ascii_case("return")
        && !is_variable
        && (starts_statement || offset == 0)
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
