//! The mistakes that these languages have in common.

use plc_middle::Span;

use plc_frontend::mistakes::counted;
use plc_frontend::{Code, Diagnostic};

pub(crate) fn negative_size(span: Span) -> Diagnostic {
    Diagnostic::error(Code::BadType, "a size cannot be negative").primary(span, "below zero")
}

pub(crate) fn missing_size(span: Span) -> Diagnostic {
    Diagnostic::error(Code::BadType, "this array needs its size")
        .primary(span, "only an initial value can stand for a size")
}

pub(crate) fn empty_literal(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadConstant,
        "a declaration cannot take its sizes from an empty literal",
    )
    .primary(span, "no elements")
    .help("declare it with no value, and it is empty")
}

pub(crate) fn ragged_rows(
    row: Span,
    length: usize,
    first: Span,
    first_length: usize,
) -> Diagnostic {
    Diagnostic::error(Code::BadConstant, "these rows are not equally long")
        .primary(row, counted(length, "element"))
        .secondary(first, counted(first_length, "element"))
}

pub(crate) fn too_few_indexes(array: &str, missing: usize, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadIndex,
        format!("`{array}` needs {}", counted(missing, "more index")),
    )
    .primary(span, "this is an array, not one of its elements")
}

pub(crate) fn too_many_indexes(name: &str, is: &str, rank: usize, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadIndex,
        format!("`{name}` is {is}, which takes {}", counted(rank, "index")),
    )
    .primary(span, "too many indexes")
}

pub(crate) fn not_a_place(span: Span) -> Diagnostic {
    Diagnostic::error(Code::NotAssignable, "expected a variable")
        .primary(span, "this cannot be changed")
}

pub(crate) fn row_as_argument(span: Span) -> Diagnostic {
    Diagnostic::error(Code::BadArguments, "a row cannot be passed to a function")
        .primary(span, "expected a whole array")
        .help("copy it to an array first")
}

pub(crate) fn no_value(function: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::TypeMismatch, format!("`{function}` gives no value"))
        .primary(span, "a value is needed here")
}

pub(crate) fn return_outside_function(word: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadControl,
        format!("`{word}` is outside any function"),
    )
    .primary(span, "nothing to return from")
}

pub(crate) fn missing_result(word: &str, wanted: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::TypeMismatch, format!("this `{word}` needs a value"))
        .primary(span, format!("the function gives {wanted}"))
}

pub(crate) fn unwanted_result(span: Span) -> Diagnostic {
    Diagnostic::error(Code::TypeMismatch, "this function has no result")
        .primary(span, "remove this value, or give the function a type")
}

pub(crate) fn truncation(found: &str, target: &str, conversion: &str, span: Span) -> Diagnostic {
    Diagnostic::warning(Code::Truncation, format!("{found} is stored in {target}"))
        .primary(span, "its fraction is dropped")
        .help(format!("if that is meant, write `{conversion}`"))
}
