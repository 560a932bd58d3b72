//! The words that are keywords only where the file does not use them as names.
//!
//! Each mode of Free Pascal reserves other words, and a file seldom says which mode it was written for.
//! A program in Turbo Pascal may call a field `class`, and one in ISO Pascal a variable `unit`. So these
//! words are lexed as names, and each becomes a keyword unless something in the file declares it.

use plc_frontend::Source;
use plc_frontend::syntax::{NAME, Tokens};

use crate::dialect::Dialect;

const UNRESERVED: [&str; 14] = [
    "unit",
    "interface",
    "implementation",
    "initialization",
    "finalization",
    "file",
    "class",
    "try",
    "except",
    "finally",
    "raise",
    "on",
    "is",
    "as",
];
/// ISO Pascal leaves these free as well.
const UNRESERVED_IN_ISO: [&str; 5] = ["uses", "shl", "shr", "xor", "otherwise"];

/// The word is in lower case.
pub(crate) fn unreserved(word: &str, dialect: Dialect) -> Option<&'static str> {
    let in_iso = UNRESERVED_IN_ISO.into_iter().filter(|_| dialect.is_iso());
    UNRESERVED
        .into_iter()
        .chain(in_iso)
        .find(|&known| known == word)
}

/// `candidates` are the tokens that are such words, by their positions.
pub(crate) fn promote(tokens: &mut Tokens, candidates: &[(usize, &'static str)], source: &Source) {
    let mut names = Vec::new();
    for &(position, word) in candidates {
        if is_declaration(tokens, position) && !names.contains(&word) {
            names.push(word);
        }
    }
    let is_unit = candidates.first() == Some(&(0, "unit"));
    let mut has_handlers = false;
    for &(position, word) in candidates {
        let before = tokens.spelling(position.wrapping_sub(1));
        let after = tokens.spelling(position + 1);
        let is_keyword = match word {
            // `(on, off)` is too common an enumeration to give up.
            "on" => has_handlers && matches!(before, "except" | ";") && after == NAME,
            _ if names.contains(&word) => false,
            "file" => after == "of",
            "class" => before == "=" && is_plain_class(tokens, position, source),
            "interface" => is_unit && before == ";",
            "unit" | "implementation" | "initialization" | "finalization" => is_unit,
            _ => true,
        };
        if is_keyword && let Some(terminal) = tokens.terminal(word) {
            tokens.list[position].terminal = terminal;
            has_handlers |= word == "except";
        }
    }
}

fn is_declaration(tokens: &Tokens, position: usize) -> bool {
    let before = tokens.spelling(position.wrapping_sub(1));
    let after = tokens.spelling(position + 1);
    matches!(before, "procedure" | "function" | "program" | "label" | ",")
        || (matches!(after, ":" | "," | "=" | ":=" | ")") && before != ":")
}

/// `class(Parent);` or `class(Parent) end`, perhaps with sections that are empty. Any other is refused.
fn is_plain_class(tokens: &Tokens, position: usize, source: &Source) -> bool {
    let heading = [1, 2, 3].map(|ahead| tokens.spelling(position + ahead));
    let is_section = |position: usize| {
        let word = tokens
            .list
            .get(position)
            .map_or("", |token| source.slice(token.span));
        word.eq_ignore_ascii_case("public") || word.eq_ignore_ascii_case("private")
    };
    let last = (position + 4..)
        .find(|&next| !is_section(next))
        .unwrap_or_default();
    heading == ["(", NAME, ")"] && matches!(tokens.spelling(last), ";" | "end")
}
