//! The mistakes that a Fortran program can have, each in the words of its author.

use plc_frontend::mistakes::counted;
use plc_frontend::{Code, Diagnostic, closest};
use plc_middle::Span;

use crate::typed::Type;

fn error(code: Code, message: impl Into<String>, span: Span, label: &str) -> Diagnostic {
    Diagnostic::error(code, message).primary(span, label)
}

fn warning(code: Code, message: impl Into<String>, span: Span, label: &str) -> Diagnostic {
    Diagnostic::warning(code, message).primary(span, label)
}

fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    closest(word, known).map(|other| format!("did you mean `{other}`?"))
}

// Source form and syntax

pub(crate) fn bad_label(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "a label is a number from 1 to 99999",
        span,
        "",
    )
}

pub(crate) fn label_without_statement(span: Span) -> Diagnostic {
    error(Code::Syntax, "this label has no statement", span, "").help("write `CONTINUE` after it")
}

pub(crate) fn cut_at_column_72(span: Span) -> Diagnostic {
    warning(
        Code::Truncation,
        "fixed form ignores what stands past column 72",
        span,
        "not read",
    )
    .help("go on in the next line, with a mark such as `&` in column 6")
}

pub(crate) fn blame_cut(error: Diagnostic, cut: Span) -> Diagnostic {
    error
        .secondary(cut, "past column 72, and so not read")
        .help("go on in the next line, with a mark such as `&` in column 6")
}

pub(crate) fn unknown_operator<'a>(
    written: &str,
    known: impl Iterator<Item = &'a str>,
    span: Span,
) -> Diagnostic {
    error(
        Code::Syntax,
        format!("there is no operator `{written}`"),
        span,
        "",
    )
    .maybe_help(suggestion(written, known))
}

pub(crate) fn unknown_statement<'a>(
    word: &str,
    keywords: impl Iterator<Item = &'a str>,
    span: Span,
) -> Diagnostic {
    let help = if word.starts_with("THEN") {
        Some("`THEN` must stand on the line of its `IF`".to_owned())
    } else if word.starts_with("WHILE") {
        Some("write `DO WHILE (…)`, and `END DO` after its body".to_owned())
    } else {
        suggestion(word, keywords)
    };
    error(
        Code::Syntax,
        "this is not a statement",
        span,
        "no keyword, and no assignment",
    )
    .maybe_help(help)
}

pub(crate) fn expected(what: &str, span: Span) -> Diagnostic {
    error(Code::Syntax, format!("expected {what}"), span, "")
}

pub(crate) fn unexpected(word: &str, span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        format!("unexpected `{word}`"),
        span,
        "this cannot stand here",
    )
}

pub(crate) fn assignment_in_expression(span: Span) -> Diagnostic {
    error(Code::Syntax, "`=` assigns, and does not compare", span, "").help("write `.EQ.` or `==`")
}

pub(crate) fn integer_too_large(ty: Type, span: Span) -> Diagnostic {
    error(
        Code::BadNumber,
        format!("this number is too large for `{ty}`"),
        span,
        "",
    )
    .help("write `_8` after one of up to 18 digits")
}

pub(crate) fn real_too_large(ty: Type, span: Span) -> Diagnostic {
    error(
        Code::BadNumber,
        format!("this number is too large for `{ty}`"),
        span,
        "",
    )
}

pub(crate) fn complex_of_variables(span: Span) -> Diagnostic {
    error(
        Code::NotConstant,
        "only constants make a complex number in this way",
        span,
        "",
    )
    .help("write `CMPLX(X, Y)`; a list to print or read needs no brackets")
}

// Units

pub(crate) fn missing_end(start: Span, last: Span) -> Diagnostic {
    error(
        Code::Unclosed,
        "this unit has no `END`",
        last,
        "add `END` after this line",
    )
    .secondary(start, "it starts here")
}

pub(crate) fn no_main_program(span: Span) -> Diagnostic {
    error(Code::MissingBody, "this file has no main program", span, "")
        .help("add a unit that starts with `PROGRAM`")
}

pub(crate) fn second_main_program(span: Span, first: Span) -> Diagnostic {
    error(Code::DuplicateName, "this would start a second main program", span, "it follows an `END`")
        .secondary(first, "the first starts here")
        .help("a block ends in `END IF` or `END DO`, and a routine starts with `SUBROUTINE` or `FUNCTION`")
}

pub(crate) fn wrong_end_name(name: &str, span: Span) -> Diagnostic {
    error(
        Code::UnknownName,
        format!("`{name}` is not the name of this unit"),
        span,
        "",
    )
}

pub(crate) fn late_declaration(span: Span, action: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "a declaration cannot follow an action",
        span,
        "too late",
    )
    .secondary(action, "the first action")
    .help("move it up, among the other declarations")
}

pub(crate) fn misplaced_entry(span: Span) -> Diagnostic {
    error(
        Code::BadControl,
        "`ENTRY` belongs in a subroutine or a function, outside any block",
        span,
        "",
    )
}

pub(crate) fn action_in_block_data(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "`BLOCK DATA` can only declare, and give first values",
        span,
        "",
    )
}

// Declarations

pub(crate) fn no_type<'a>(
    name: &str,
    span: Span,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    error(
        Code::UnknownName,
        format!("`{name}` has no type"),
        span,
        "not declared",
    )
    .note("under `IMPLICIT NONE`, every name needs a declaration")
    .maybe_help(suggestion(name, known))
}

pub(crate) fn typed_too_late(name: &str, ty: Type, span: Span, first: Span) -> Diagnostic {
    error(
        Code::DuplicateName,
        format!("`{name}` already has the type `{ty}`"),
        span,
        "too late",
    )
    .secondary(first, "here it got the type of its first letter")
}

pub(crate) fn bad_kind(ty: Type, span: Span) -> Diagnostic {
    error(
        Code::BadType,
        format!("there is no `{ty}` of this size"),
        span,
        "",
    )
}

pub(crate) fn varying_bound(span: Span) -> Diagnostic {
    error(
        Code::NotConstant,
        "this array's bounds cannot vary",
        span,
        "not a constant",
    )
    .note("they can only in a routine, by its dummy arguments or `COMMON`, for an array that is not saved or shared")
    .help("name the size with `PARAMETER`")
}

pub(crate) fn assumed_length(name: &str, span: Span) -> Diagnostic {
    error(Code::BadType, format!("`{name}` needs a length"), span, "")
        .note("`*(*)` is only for a dummy argument, a function or a constant")
}

pub(crate) fn not_constant(span: Span) -> Diagnostic {
    error(
        Code::NotConstant,
        "expected a constant",
        span,
        "not known before the program runs",
    )
}

pub(crate) fn cannot_share(name: &str, span: Span) -> Diagnostic {
    error(
        Code::WrongKindOfName,
        format!("`{name}` cannot share its storage"),
        span,
        "not a variable of this unit's own",
    )
}

pub(crate) fn bad_equivalence(span: Span) -> Diagnostic {
    error(Code::BadType, "these places cannot coincide", span, "")
        .note("no variable can be in two places, nor start before its common block")
}

pub(crate) fn overlaid_types(one: &str, other: &str, span: Span) -> Diagnostic {
    warning(
        Code::Habit,
        format!("`{one}` and `{other}` share storage, but not their type"),
        span,
        "",
    )
    .note("each keeps its own values here, where GNU Fortran would reinterpret the bits")
}

pub(crate) fn cannot_initialise(name: &str, span: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        format!("`{name}` cannot have a first value"),
        span,
        "not a variable of this unit's own",
    )
}

pub(crate) fn constant_outside(index: i64, lower: i64, upper: i64, span: Span) -> Diagnostic {
    error(
        Code::BadIndex,
        format!("{index} is outside `{lower}:{upper}`"),
        span,
        "",
    )
}

pub(crate) fn too_few_values(span: Span) -> Diagnostic {
    error(
        Code::BadConstant,
        "this list has more variables than values",
        span,
        "no value is left for this",
    )
}

// Labels and blocks

pub(crate) fn duplicate_label(number: u32, span: Span, first: Span) -> Diagnostic {
    error(
        Code::DuplicateName,
        format!("two statements have the label {number}"),
        span,
        "the second",
    )
    .secondary(first, "the first")
}

pub(crate) fn unknown_label(written: &str, span: Span) -> Diagnostic {
    error(
        Code::UnknownName,
        format!("no statement of this unit has the label `{written}`"),
        span,
        "",
    )
}

pub(crate) fn label_of_wrong_kind(number: u32, wanted: &str, span: Span) -> Diagnostic {
    error(
        Code::WrongKindOfName,
        format!("{number} is not the label of {wanted}"),
        span,
        "",
    )
}

pub(crate) fn never_assigned(name: &str, span: Span) -> Diagnostic {
    error(
        Code::BadControl,
        format!("no `ASSIGN` gives `{name}` a label"),
        span,
        "",
    )
    .help("a label is a number, as in `GO TO 10`")
}

pub(crate) fn jump_into_block(span: Span, label: Span) -> Diagnostic {
    warning(
        Code::Habit,
        "this jumps into a block from outside it",
        span,
        "",
    )
    .secondary(label, "within an `IF` or a `DO`")
}

pub(crate) fn stray_end(statement: &str, keyword: &str, span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        format!("this `{statement}` belongs to no `{keyword}`"),
        span,
        "",
    )
    .maybe_help((keyword == "IF").then_some("only an `IF` that ends in `THEN` opens a block"))
}

pub(crate) fn unclosed_block(keyword: &str, closer: &str, span: Span) -> Diagnostic {
    error(
        Code::Unclosed,
        format!("this `{keyword}` is never closed"),
        span,
        "opened here",
    )
    .help(format!("close it with `{closer}`"))
}

pub(crate) fn arm_after_else(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "this block already has an arm for all other cases",
        span,
        "",
    )
}

pub(crate) fn loop_ends_before(number: u32, span: Span) -> Diagnostic {
    error(
        Code::BadControl,
        format!("the label {number} must come after its `DO`"),
        span,
        "",
    )
}

pub(crate) fn end_do_lacks_label(number: u32, span: Span) -> Diagnostic {
    error(
        Code::BadControl,
        format!("this loop ends at the label {number}"),
        span,
        "",
    )
    .help("give `END DO` that label, or drop it from the `DO`")
}

pub(crate) fn zero_step(span: Span) -> Diagnostic {
    error(Code::BadControl, "the step of a loop cannot be 0", span, "")
}

pub(crate) fn outside_loop(span: Span) -> Diagnostic {
    error(Code::BadControl, "this is in no `DO` loop", span, "")
}

pub(crate) fn return_with_value(span: Span) -> Diagnostic {
    error(Code::BadControl, "`RETURN` takes no value here", span, "")
        .help("a function gives its result by assigning to its own name")
}

pub(crate) fn return_in_main(span: Span) -> Diagnostic {
    warning(
        Code::Habit,
        "the main program has nowhere to return to",
        span,
        "",
    )
    .help("write `STOP`")
}

// Variables and expressions

pub(crate) fn assignment_to_constant(name: &str, span: Span, declared: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        format!("cannot assign to the constant `{name}`"),
        span,
        "",
    )
    .secondary(declared, "declared here")
}

pub(crate) fn assignment_to_counter(name: &str, span: Span, heading: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        format!("cannot change `{name}` within its loop"),
        span,
        "",
    )
    .secondary(heading, "it counts this loop")
}

pub(crate) fn not_an_array(name: &str, span: Span) -> Diagnostic {
    error(
        Code::BadIndex,
        format!("`{name}` is not an array"),
        span,
        "",
    )
    .help(format!("declare it with its bounds, as in `{name}(10)`"))
}

pub(crate) fn second_brackets(name: &str, span: Span) -> Diagnostic {
    error(
        Code::BadIndex,
        format!("`{name}` has too many brackets"),
        span,
        "",
    )
    .help(format!("write `{name}(I, J)`"))
}

pub(crate) fn wrong_rank(
    name: &str,
    rank: usize,
    given: usize,
    span: Span,
    declared: Span,
) -> Diagnostic {
    let message = format!(
        "`{name}` needs {}, and has {given} here",
        counted(rank, "subscript")
    );
    error(Code::BadIndex, message, span, "").secondary(declared, "declared here")
}

pub(crate) fn subscript_outside(index: i64, lower: i64, upper: i64, span: Span) -> Diagnostic {
    warning(
        Code::OutOfRange,
        format!("the subscript {index} is outside `{lower}:{upper}`"),
        span,
        "the program will stop here",
    )
}

pub(crate) fn not_a_condition(ty: Type, span: Span) -> Diagnostic {
    error(
        Code::TypeMismatch,
        format!("expected a condition, found `{ty}`"),
        span,
        "not `LOGICAL`",
    )
    .maybe_help(ty.is_numeric().then_some("compare it, as in `N .NE. 0`"))
}

pub(crate) fn division_by_zero(span: Span) -> Diagnostic {
    error(Code::BadConstant, "this divides by zero", span, "")
}

pub(crate) fn loop_without_comma(name: &str, span: Span) -> Diagnostic {
    warning(
        Code::Unused,
        format!("this assigns to `{name}`, and starts no loop"),
        span,
        "blanks mean nothing in fixed form",
    )
    .help("a loop has a comma between its bounds, as in `DO 10 I = 1, 5`")
}

pub(crate) fn never_used(name: &str, span: Span) -> Diagnostic {
    warning(Code::Unused, format!("`{name}` is never used"), span, "")
}

pub(crate) fn read_before_set(name: &str, span: Span, similar: Vec<&str>) -> Diagnostic {
    warning(
        Code::Unset,
        format!("`{name}` is read before it is set"),
        span,
        "",
    )
    .maybe_help(suggestion(name, similar))
}

pub(crate) fn result_never_set(name: &str, span: Span) -> Diagnostic {
    warning(
        Code::Unset,
        format!("the result `{name}` is never set"),
        span,
        "",
    )
    .help(format!("assign to `{name}`"))
}

// Calls

pub(crate) fn missing_routine(name: &str, span: Span, known: Vec<&str>) -> Diagnostic {
    error(
        Code::UnknownName,
        format!("cannot find `{name}`"),
        span,
        "no routine or array has this name",
    )
    .maybe_help(suggestion(name, known))
}

pub(crate) fn needs_recursive(name: &str, span: Span) -> Diagnostic {
    error(
        Code::WrongKindOfName,
        format!("`{name}` cannot call itself"),
        span,
        "",
    )
    .help("start its heading with `RECURSIVE`; a function also needs `RESULT(R)` at the end")
}

pub(crate) fn wrong_result_type(
    name: &str,
    actual: Type,
    assumed: Type,
    is_implicit: bool,
    span: Span,
) -> Diagnostic {
    let why = if is_implicit {
        "by its first letter"
    } else {
        "by its declaration"
    };
    error(
        Code::TypeMismatch,
        format!("`{name}` gives `{actual}`, but here it is `{assumed}`"),
        span,
        why,
    )
    .help(format!("declare `{actual} {name}` in this unit too"))
}

/// No type stands for a routine.
pub(crate) fn wrong_argument(
    dummy: &str,
    wanted: Option<Type>,
    given: Option<Type>,
    span: Span,
    declared: Span,
) -> Diagnostic {
    let describe = |ty: Option<Type>| ty.map_or("a routine".to_owned(), |ty| format!("`{ty}`"));
    let help = match wanted {
        None => "declare the routine `EXTERNAL` in this unit",
        Some(_) => "an argument is never converted",
    };
    error(
        Code::TypeMismatch,
        format!("expected {}, found {}", describe(wanted), describe(given)),
        span,
        "",
    )
    .secondary(declared, format!("for the dummy argument `{dummy}`"))
    .help(help)
}

pub(crate) fn wrong_shape(
    dummy: &str,
    wants_array: bool,
    span: Span,
    declared: Span,
) -> Diagnostic {
    let message = if wants_array {
        format!("`{dummy}` is an array, and gets one value")
    } else {
        format!("`{dummy}` is one value, and gets an array")
    };
    warning(Code::BadArguments, message, span, "").secondary(declared, "declared here")
}

pub(crate) fn bad_intrinsic_arguments(name: &str, types: &[Type], span: Span) -> Diagnostic {
    let spelt: Vec<_> = types.iter().map(|ty| format!("`{ty}`")).collect();
    let has_integer = types.iter().any(|ty| ty.is_integer());
    error(
        Code::BadArguments,
        format!("`{name}` cannot take {}", spelt.join(" and ")),
        span,
        "",
    )
    .maybe_help(
        has_integer.then_some("`REAL(N)` makes a real of an integer, and `INT(X)` the reverse"),
    )
}

pub(crate) fn cannot_pass_intrinsic(name: &str, span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        format!("`{name}` cannot be passed to a routine"),
        span,
        "",
    )
}

// Input and output

pub(crate) fn format_without_label(span: Span) -> Diagnostic {
    error(Code::Syntax, "a `FORMAT` needs a label", span, "")
}

pub(crate) fn bad_format(mistake: &str, span: Span) -> Diagnostic {
    error(Code::Syntax, mistake, span, "in this format")
}

pub(crate) fn not_a_format(span: Span) -> Diagnostic {
    error(Code::TypeMismatch, "expected a format", span, "")
        .help("write `*,` before the list, for the usual one")
}

pub(crate) fn unknown_size(span: Span) -> Diagnostic {
    error(
        Code::BadIndex,
        "the size of this array is not known here",
        span,
        "",
    )
    .help("write `(A(I), I = 1, N)`")
}
