//! The mistakes that are Forth's own, each in the user's words.

use plc_frontend::mistakes::counted;
use plc_frontend::{Code, Diagnostic, Source};
use plc_middle::Span;

use crate::code::{Bank, STACK_CELLS};
use crate::dictionary::Kind;
use crate::effects::{Effect, Finding};
use crate::limits::{Allowance, STAGED_STEPS};

const STAGING: &str = "plc compiles ahead of time, so a word that defines, parses or compiles runs before the program does";

// Words

pub(crate) fn unknown_word(word: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::UnknownName, format!("cannot find the word `{word}`"))
        .primary(span, "neither a word nor a number")
}

pub(crate) fn unsupported_word(word: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::UnsupportedWord,
        format!("the word `{word}` is not supported"),
    )
    .primary(span, "plc cannot compile this")
}

pub(crate) fn missing_name(word: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::Syntax, format!("expected a name after `{word}`"))
        .primary(span, "the name must be on this line")
}

pub(crate) fn not_assignable(
    word: &str,
    name: &str,
    kind: &Kind,
    span: Span,
    declared: Span,
) -> Diagnostic {
    let wanted = if word.eq_ignore_ascii_case("to") {
        "a value or a local"
    } else {
        "a deferred word"
    };
    let (is, help) = match kind {
        Kind::Constant | Kind::Structure => (
            "a constant",
            Some("define it with `VALUE` if it has to change".to_owned()),
        ),
        Kind::Created(_) => ("a variable", Some(format!("store into it with `{name} !`"))),
        Kind::Value(_) | Kind::StoredValue(_) => {
            ("a value", Some(format!("change it with `TO {name}`")))
        }
        _ => ("a definition", None),
    };
    Diagnostic::error(
        Code::NotAssignable,
        format!("`{word}` needs {wanted}, but `{name}` is {is}"),
    )
    .primary(span, format!("not {wanted}"))
    .secondary(declared, "defined here")
    .maybe_help(help)
}

pub(crate) fn counted_string_too_long(span: Span) -> Diagnostic {
    Diagnostic::error(Code::TooLarge, "a counted string holds at most 255 bytes")
        .primary(span, "this one is longer")
}

// Structure

pub(crate) fn outside_definition(word: &str, span: Span) -> Diagnostic {
    let help = match word.to_ascii_lowercase().as_str() {
        "[char]" => Some("outside a definition, write `CHAR`"),
        "i" | "j" | "k" => Some("it gives the index of a `DO` loop, so it belongs inside one"),
        ";" => Some("a definition starts with `:` and its name"),
        _ => None,
    };
    Diagnostic::error(
        Code::BadControl,
        format!("`{word}` can only stand in a definition"),
    )
    .primary(span, "no definition is open here")
    .maybe_help(help)
}

pub(crate) fn nested_definition(inner: Span, outer: Span) -> Diagnostic {
    Diagnostic::error(Code::BadControl, "a definition cannot start inside another")
        .primary(inner, "this starts one")
        .secondary(outer, "this one is still open")
        .help("end the first with `;`")
}

pub(crate) fn definition_in_structure(definition: Span, structure: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadControl,
        "a definition cannot start inside a control structure",
    )
    .primary(definition, "this starts one")
    .secondary(structure, "this is still open")
    .help("close the structure first, or choose between definitions with `[IF]`")
}

pub(crate) fn closes_nothing(word: &str, opener: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadControl,
        format!("`{word}` has no `{opener}` to match"),
    )
    .primary(span, "nothing of that kind is open here")
}

pub(crate) fn outside_loop(word: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadControl,
        format!("`{word}` is outside any `DO` loop"),
    )
    .primary(span, "no loop is open here")
    .help("`EXIT` leaves a definition")
}

pub(crate) fn does_without_create(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadControl,
        "`DOES>` needs the latest word to come from `CREATE`",
    )
    .primary(span, "this runs `DOES>`")
}

// Stacks

pub(crate) fn underflow(
    word: &str,
    effect: Effect,
    bank: Bank,
    depth: usize,
    span: Span,
    declared: Span,
) -> Diagnostic {
    let noun = if bank == Bank::Floats {
        "float"
    } else {
        "cell"
    };
    let held = if depth == 0 {
        "is empty".to_owned()
    } else {
        format!("has only {depth}")
    };
    Diagnostic::error(
        Code::StackUnderflow,
        format!(
            "`{word}` takes {}, but the stack {held}",
            counted(effect.takes[bank as usize], noun)
        ),
    )
    .primary(span, format!("its effect is {effect}"))
    .secondary(
        if declared == span {
            Span::NONE
        } else {
            declared
        },
        "defined here",
    )
    .maybe_help(
        (bank == Bank::Floats).then_some("a float is written with an exponent, as in `1.5e`"),
    )
}

pub(crate) fn stack_overflow(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::TooLarge,
        format!("the stack holds at most {STACK_CELLS} cells"),
    )
    .primary(span, "this is one too many")
}

pub(crate) fn of_finding(finding: &Finding, source: &Source) -> Diagnostic {
    let error = |message: String, span, label: &str| {
        Diagnostic::error(Code::ReturnStack, message).primary(span, label)
    };
    match *finding {
        Finding::TakesReturn(span) => match source.slice(span) {
            word @ ("i" | "I") => outside_loop(word, span)
                .help("a word cannot see the loops of its caller; pass it the index"),
            word @ ("j" | "J" | "k" | "K") => error(
                format!("`{word}` is not inside enough `DO` loops"),
                span,
                "it gives the index of an outer loop",
            ),
            word => error(
                format!(
                    "`{word}` takes from the return stack what this definition did not put there"
                ),
                span,
                "nothing is there",
            )
            .note("return addresses are not on the return stack in plc"),
        },
        Finding::LeavesReturn(span, count) => error(
            format!(
                "the definition ends with {} on the return stack",
                counted(count as usize, "cell")
            ),
            span,
            "it ends here",
        )
        .help("take back each `>R` with `R>`, and put `UNLOOP` before an `EXIT` inside a loop"),
        Finding::UnevenReturns(span) => error(
            "paths meet with different depths of the return stack".to_owned(),
            span,
            "they meet here",
        ),
        Finding::UnevenBranches(span, [one, other]) => Diagnostic::warning(
            Code::StackEffect,
            "these paths leave different numbers of cells",
        )
        .primary(
            span,
            format!("one has the effect {one}, and the other {other}"),
        )
        .help("if that is meant, say so in the stack comment, as in `( n -- x true | false )`"),
    }
}

pub(crate) fn comment_disagrees(word: &str, effect: Effect, comment: Span) -> Diagnostic {
    Diagnostic::warning(
        Code::StackEffect,
        format!("the stack comment of `{word}` disagrees with its code"),
    )
    .primary(comment, format!("the code has the effect {effect}"))
}

// Staging

pub(crate) fn not_known_yet(word: &str, span: Span, culprit: &str, origin: Span) -> Diagnostic {
    Diagnostic::error(
        Code::NotKnownYet,
        format!("`{word}` needs a value that is known only when the program runs"),
    )
    .primary(span, "this runs while compiling")
    .secondary(origin, format!("`{culprit}` makes it unknown"))
    .note(STAGING)
}

pub(crate) fn only_at_run_time(word: &str, deed: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::NotKnownYet,
        format!("`{word}` runs while compiling, but it {deed}"),
    )
    .primary(span, "only the running program can")
    .note(STAGING)
}

pub(crate) fn thrown_while_compiling(word: &str, code: i64, span: Span) -> Diagnostic {
    let (kind, what) = match code {
        -3 => (Code::TooLarge, "overflows the stack".to_owned()),
        -4 => (
            Code::StackUnderflow,
            "takes more than the stack holds".to_owned(),
        ),
        -9 => (
            Code::BadConstant,
            "uses a bad address or execution token".to_owned(),
        ),
        -10 => (Code::BadConstant, "divides by zero".to_owned()),
        -2 | -1 => (Code::BadConstant, "aborts".to_owned()),
        _ => (Code::BadConstant, format!("throws {code}")),
    };
    Diagnostic::error(kind, format!("`{word}` {what}")).primary(span, "this runs while compiling")
}

pub(crate) fn too_many_steps(word: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::TooLarge,
        format!("`{word}` does not end while compiling"),
    )
    .primary(
        span,
        format!("it takes more than {STAGED_STEPS} steps, or nests too deeply"),
    )
    .note(STAGING)
}

pub(crate) fn too_many_steps_in_all(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::TooLarge,
        "the words that run while compiling take too long together",
    )
    .primary(
        span,
        format!(
            "by here they have taken more than {} steps",
            Allowance::AT_START
        ),
    )
    .note(STAGING)
}

pub(crate) fn endless_reading(span: Span) -> Diagnostic {
    Diagnostic::error(Code::TooLarge, "this line is read again and again")
        .primary(span, "`>IN` keeps going back")
}

// Habits

pub(crate) fn missing_blank(first: &str, span: Span) -> Diagnostic {
    Diagnostic::warning(Code::Habit, format!("expected a blank after `{first}`"))
        .primary(span, "read as if it had one")
        .note("other Forths take this for one word")
        .help("add a space")
}

pub(crate) fn glued_colon(name: &str, span: Span) -> Diagnostic {
    unknown_word(&format!(":{name}"), span).help(format!(
        "`:` is a word of its own, so add a space: `: {name}`"
    ))
}

pub(crate) fn char_in_definition(span: Span) -> Diagnostic {
    Diagnostic::warning(Code::Habit, "in a definition, `CHAR` should be `[CHAR]`")
        .primary(span, "read as `[CHAR]`")
        .note("in other Forths it reads its character when the definition runs")
}

pub(crate) fn prints_while_compiling(span: Span) -> Diagnostic {
    Diagnostic::warning(Code::Habit, "`.(` prints once, where the definition stands")
        .primary(span, "not at each call")
        .help("use `.\"` to print when the word runs")
}

/// `message` is that of the word that threw, with `{}` for the code.
pub(crate) fn thrown_at_prompt(code: i64, message: Option<&str>, span: Span) -> Diagnostic {
    let message = match code {
        -3 => "the stack is full",
        -4 => "the stack is empty",
        -6 => "the return stack is empty",
        -9 => "this is not a valid address",
        -10 => "cannot divide by zero",
        -11 => "the result does not fit a cell",
        -514 => "there is no such file",
        _ => message.unwrap_or("nothing catches the exception {}"),
    };
    Diagnostic::error(Code::RunError, message.replacen("{}", &code.to_string(), 1))
        .primary(span, "while this ran")
}

pub(crate) fn too_deep_at_prompt(span: Span) -> Diagnostic {
    Diagnostic::error(Code::RunLimit, "the calls are nested too deep")
        .primary(span, "while this ran")
}

pub(crate) fn interrupted(span: Span) -> Diagnostic {
    Diagnostic::error(Code::Interrupted, "interrupted").primary(span, "while this ran")
}

pub(crate) fn outside_folders(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::RunError,
        "that file is outside the folders that may be used",
    )
    .primary(span, "while this ran")
    .help("allow its folder with `--dir`")
}
