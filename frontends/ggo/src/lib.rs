//! GGO: integers, arrays and matrices, with upper-case words for operators.

mod lexer;
mod slips;
mod translate;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, unused)]
    grammar
);

use plc_frontend::syntax::{NodeId, Stream, Syntax, Tokens};
use plc_imperative::{Imperative, Kind, Language, Lexer, Translator, Value, unescape};

pub const FRONTEND: Imperative<Ggo> = Imperative(Ggo);

pub struct Ggo;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Own {
    /// `value`
    Output,
    Input,
    /// `block, condition`
    Repeat,
    /// `place, place`
    Swap,
}

type Tree = plc_frontend::syntax::Tree<Kind<Own>>;

impl Language for Ggo {
    type Own = Own;

    const NAME: &'static str = "ggo";
    const EXTENSIONS: &'static [&'static str] = &["ggo"];
    const SYNTAX: &'static Syntax = &slips::SYNTAX;
    const LIBRARY: &'static str = include_str!("library.ir");
    const TYPE_NAMES: [&'static str; 3] = ["INT", "real", "text"];
    const HAS_ARRAY_VALUES: bool = true;

    fn lex(lexer: &mut Lexer<'_>) {
        lexer::lex(lexer);
    }

    fn parse(tree: &mut Tree, tokens: Stream<'_>) -> Option<NodeId> {
        grammar::parse(tree, tokens)
    }

    fn recognises(tokens: &Tokens) -> bool {
        tokens.has("KEEPS") || (tokens.has("OUTPUT") && Self::SYNTAX.accepts(&tokens.list))
    }

    fn text(literal: &str) -> String {
        unescape(literal, "n")
    }

    fn spell_array(_: &str, sizes: &[u64]) -> String {
        match sizes {
            [rows, columns] => format!("MATRIX({rows},{columns})"),
            _ => format!("ARRAY({})", sizes[0]),
        }
    }

    fn translate(translator: &mut Translator<'_, Self>, own: Own, node: NodeId) -> Option<Value> {
        translate::translate(translator, own, node)
    }
}
