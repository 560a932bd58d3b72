//! The mistakes that any language can have.

use plc_middle::Span;

use crate::characters::Lookalike;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::{DEEPEST_TREE, DEEPEST_TYPE, LARGEST_VARIABLE};
use crate::source::Source;
use crate::spelling::closest;

pub fn stray_character(character: char, span: Span) -> Diagnostic {
    let shown = match Lookalike::of(character) {
        Some(found) => format!("{} (U+{:04X})", found.name, character as u32),
        None if character.is_ascii_graphic() => format!("the character `{character}`"),
        None => format!("the character {character:?} (U+{:04X})", character as u32),
    };
    let error = Diagnostic::error(Code::StrayCharacter, format!("{shown} has no meaning here"));
    match Lookalike::of(character) {
        Some(found) => error
            .primary(span, "not part of the language")
            .help(found.remedy()),
        None if character.is_alphabetic() => error
            .primary(span, "not an ASCII letter")
            .help("write names without accents"),
        None => error.primary(span, "not part of the language"),
    }
}

/// Like [`unclosed`], for a text in quotes, whose closing one a word processor may have curled.
pub fn unclosed_text(what: &str, opening: Span, closer: &str, source: &Source) -> Diagnostic {
    let curled =
        Lookalike::all_in(source.rest_of_line(opening.start)).find(|found| found.typed == closer);
    unclosed(what, opening, closer).maybe_help(curled.map(|found| found.advice("the line")))
}

pub fn foreign_sign(written: &str, meant: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::Syntax, format!("this language has no `{written}`"))
        .primary(span, "from another language")
        .help(format!("write `{meant}`"))
}

pub fn real_too_large(span: Span) -> Diagnostic {
    Diagnostic::error(Code::BadNumber, "this number is too large")
        .primary(span, "the largest real is about 1.8e308")
}

/// Each operand with its description.
pub fn bad_operands(
    sign: &str,
    left: (Span, String),
    right: (Span, String),
    span: Span,
) -> Diagnostic {
    Diagnostic::error(
        Code::BadOperands,
        format!("cannot apply `{sign}` to {} and {}", left.1, right.1),
    )
    .primary(span, "")
    .secondary(left.0, left.1)
    .secondary(right.0, right.1)
}

pub fn unknown_field<'a>(
    name: &str,
    record: &str,
    span: Span,
    fields: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    Diagnostic::error(
        Code::UnknownName,
        format!("`{record}` has no field `{name}`"),
    )
    .primary(span, "not a field")
    .maybe_help(closest(name, fields).map(|field| format!("did you mean `{field}`?")))
}

pub fn unclosed(what: &str, opening: Span, closer: &str) -> Diagnostic {
    Diagnostic::error(Code::Unclosed, format!("this {what} is never closed"))
        .primary(opening, "opened here")
        .help(format!("close it with `{closer}`"))
}

pub fn number_too_large(span: Span) -> Diagnostic {
    Diagnostic::error(Code::BadNumber, "this number is too large")
        .primary(span, format!("the largest integer is {}", i64::MAX))
}

pub fn unknown_name<'a>(
    name: &str,
    span: Span,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    Diagnostic::error(Code::UnknownName, format!("cannot find `{name}`"))
        .primary(span, "not declared")
        .maybe_help(closest(name, known).map(|other| format!("did you mean `{other}`?")))
}

pub fn duplicate_name(name: &str, again: Span, first: Span) -> Diagnostic {
    Diagnostic::error(Code::DuplicateName, format!("`{name}` is declared twice"))
        .primary(again, "declared again here")
        .secondary(first, "first declared here")
        .help("give one of them another name")
}

/// `is` and `wanted` have their articles.
pub fn wrong_kind_of_name(name: &str, span: Span, is: &str, wanted: &str) -> Diagnostic {
    Diagnostic::error(
        Code::WrongKindOfName,
        format!("`{name}` is {is}, not {wanted}"),
    )
    .primary(span, format!("expected {wanted}"))
}

pub fn type_mismatch(span: Span, expected: &str, found: &str) -> Diagnostic {
    Diagnostic::error(
        Code::TypeMismatch,
        format!("expected {expected}, found {found}"),
    )
    .primary(span, format!("this is {found}"))
}

pub fn wrong_argument_count(name: &str, call: Span, wanted: &str, given: usize) -> Diagnostic {
    let verb = if given == 1 { "is" } else { "are" };
    Diagnostic::error(
        Code::BadArguments,
        format!("`{name}` takes {wanted}, but {given} {verb} given"),
    )
    .primary(call, format!("expected {wanted}"))
}

pub fn variable_too_large(span: Span) -> Diagnostic {
    Diagnostic::error(Code::TooLarge, "this is too large for one variable")
        .primary(span, format!("more than {LARGEST_VARIABLE} values"))
}

pub fn type_too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::TooLarge,
        format!("this type is nested more than {DEEPEST_TYPE} levels deep"),
    )
    .primary(span, "")
}

pub fn missing_file(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::MissingFile, format!("cannot find the file `{name}`"))
        .primary(span, "wanted here")
        .note("plc looks beside this file, beside the program, and in each `--dir`")
}

pub fn file_includes_itself(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::Cycle, format!("`{name}` includes itself"))
        .primary(span, "it is being read already")
}

pub fn empty_file() -> Diagnostic {
    Diagnostic::error(Code::Syntax, "this file is empty")
        .primary(Span::new(0..0), "a program belongs here")
}

pub fn tree_too_deep(source: &Source, node: Span) -> Diagnostic {
    let first = source.slice(node).chars().next();
    let span = Span::between(
        node.start,
        node.start + first.map_or(0, char::len_utf8) as u32,
    );
    Diagnostic::error(
        Code::TooLarge,
        format!("this is nested more than {DEEPEST_TREE} levels deep"),
    )
    .primary(span, "")
    .note("each operator of a long chain is a level")
    .help("split it into several statements")
}

/// `things` is a plural, with where they are counted.
pub fn too_many(limit: usize, things: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::TooLarge,
        format!("there are more than {limit} {things}"),
    )
    .primary(span, "this is one too many")
}

/// `features` is a plural.
pub fn unsupported(features: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::Unsupported, format!("{features} are not supported"))
        .primary(span, "plc cannot compile this")
}

/// As in `1 argument` and `no arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if noun.ends_with('x') { "es" } else { "s" };
    match count {
        0 => format!("no {noun}{ending}"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}{ending}"),
    }
}
