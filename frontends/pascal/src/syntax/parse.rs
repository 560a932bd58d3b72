//! The way from a source to its syntax tree, and what repair needs to know of Pascal.

use plc_frontend::syntax::{NAME, Syntax};
use plc_frontend::{Diagnostics, Source};

use super::{Program, Tree};
use crate::directives::Settings;
use crate::{grammar, lexer, refusals, slips};

pub(crate) struct Parsed {
    pub(crate) tree: Tree,
    pub(crate) program: Program,
    pub(crate) settings: Settings,
    /// Whether it has a `try`.
    pub(crate) catches: bool,
}

#[rustfmt::skip]
pub(crate) static SYNTAX: Syntax = Syntax {
    tables: &grammar::TABLES,
    blocks: &[("begin", "end"), ("case", "end"), ("record", "end"), ("repeat", "until"), ("try", "end")],
    omissions: &[
        ";", ")", "then", "do", "end", ",", "]", ".", "begin", "of", ":", ":=", "(", NAME, "=",
        "var", "..", "to", "until", "[",
    ],
    omitted_phrases: &[&[":", NAME], &["=", NAME]],
    confusions: &[
        ("=", ":="), (":=", "="), (":", ":="), (":", "="), ("=", ":"), (",", ";"), (";", ","),
        (".", ";"), ("do", "then"), ("then", "do"), (":", ";"), (")", "]"), ("]", ")"),
        ("..", "to"), ("to", ".."),
    ],
    intruders: &[(";", "else")],
    explain: slips::explain,
};

/// None if the file is beyond repair, or uses syntax that plc refuses.
pub(crate) fn parse(
    source: &Source,
    file: &Source,
    diagnostics: &mut Diagnostics,
) -> Option<Parsed> {
    let (tokens, settings) = lexer::lex(source, file, diagnostics);
    if let Some(refusal) = refusals::find(source, &tokens)
        && !SYNTAX.accepts(&tokens.list)
    {
        diagnostics.push(refusal);
        return None;
    }
    // An open comment has swallowed the rest, so whatever else is wrong follows from it.
    if settings.ends_early || settings.lacks_file {
        return None;
    }
    let (tree, program) = SYNTAX.parse(source, &tokens.list, diagnostics, grammar::parse)?;
    Some(Parsed {
        tree,
        program,
        settings,
        catches: tokens.has("try"),
    })
}
