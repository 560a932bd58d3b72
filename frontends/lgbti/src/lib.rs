//! LGBTI: a small C-like language with integers, floats, strings and arrays of integers.

mod lexer;
mod order;
mod slips;
mod translate;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, unused)]
    grammar
);

use plc_frontend::syntax::{NodeId, Stream, Syntax, Tokens};
use plc_imperative::{Imperative, Kind, Language, Lexer, Scalar, Translator, Value, unescape};

use self::order::{block, program};

pub const FRONTEND: Imperative<Lgbti> = Imperative(Lgbti);

pub struct Lgbti;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Own {
    /// `base, exponent`
    Power,
    /// `value`
    Convert(Scalar),
    /// `prompt?`
    Input,
    /// Stands before a declaration that comes after a statement.
    Late,
    /// Stands before the declaration of an array that is not of integers.
    BadArray,
    /// The end of a program that has no statement.
    NoStatement,
}

type Tree = plc_frontend::syntax::Tree<Kind<Own>>;

impl Language for Lgbti {
    type Own = Own;

    const NAME: &'static str = "lgbti";
    const EXTENSIONS: &'static [&'static str] = &["lgbti"];
    const SYNTAX: &'static Syntax = &slips::SYNTAX;
    const LIBRARY: &'static str = include_str!("library.ir");
    const TYPE_NAMES: [&'static str; 3] = ["int", "float", "str"];
    const TRUNCATES: bool = true;
    const TRUNCATION: &'static str = "int(…)";

    fn lex(lexer: &mut Lexer<'_>) {
        lexer::lex(lexer);
    }

    fn parse(tree: &mut Tree, tokens: Stream<'_>) -> Option<NodeId> {
        grammar::parse(tree, tokens)
    }

    fn recognises(tokens: &Tokens) -> bool {
        let prints = (0..tokens.list.len()).any(|index| {
            matches!(tokens.spelling(index), "print" | "println")
                && tokens.spelling(index + 1) == "("
        });
        let starts_well = matches!(
            tokens.spelling(0),
            "int" | "float" | "str" | "string" | "void"
        );
        (prints && starts_well && tokens.has(";"))
            || (tokens.has(";") && Self::SYNTAX.accepts(&tokens.list))
    }

    fn text(literal: &str) -> String {
        unescape(literal, "nt\\\"'")
    }

    fn translate(translator: &mut Translator<'_, Self>, own: Own, node: NodeId) -> Option<Value> {
        translate::translate(translator, own, node)
    }
}
