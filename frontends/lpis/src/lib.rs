//! LPIS: a `DECLS` section and an `INSTRS` section, over integers and arrays, and its extensions.

mod lexer;
mod slips;
mod translate;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, unused)]
    grammar
);

use plc_frontend::syntax::{NodeId, Stream, Syntax, Tokens};
use plc_imperative::{Imperative, Kind, Language, Lexer, Translator, Value, unescape};

pub const FRONTEND: Imperative<Lpis> = Imperative(Lpis);

pub struct Lpis;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Own {
    /// `place`
    Read,
    /// `condition, then, otherwise`
    Choice,
    /// `value`
    Truncate,
}

type Tree = plc_frontend::syntax::Tree<Kind<Own>>;

impl Language for Lpis {
    type Own = Own;

    const NAME: &'static str = "lpis";
    const EXTENSIONS: &'static [&'static str] = &["ex", "lpis"];
    const SYNTAX: &'static Syntax = &slips::SYNTAX;
    const TYPE_NAMES: [&'static str; 3] = ["INT", "REAL", "STRING"];
    const TRUNCATION: &'static str = "INT(…)";

    fn lex(lexer: &mut Lexer<'_>) {
        lexer::lex(lexer);
    }

    fn parse(tree: &mut Tree, tokens: Stream<'_>) -> Option<NodeId> {
        grammar::parse(tree, tokens)
    }

    fn recognises(tokens: &Tokens) -> bool {
        tokens.spelling(0) == "DECLS"
    }

    fn text(literal: &str) -> String {
        unescape(literal, "nt\\\"")
    }

    fn translate(translator: &mut Translator<'_, Self>, own: Own, node: NodeId) -> Option<Value> {
        translate::translate(translator, own, node)
    }
}
