//! The syntax tree, and the way from a source to it.

use plc_frontend::syntax::{NodeId, Syntax};
use plc_frontend::{Diagnostics, Source};
use plc_middle::Relation;

use crate::directives::Settings;
use crate::{grammar, lexer, refusals, slips};

pub(crate) type Tree = plc_frontend::syntax::Tree<Kind>;

pub(crate) struct Program {
    pub(crate) tree: Tree,
    pub(crate) root: NodeId,
    pub(crate) settings: Settings,
}

/// Each kind lists its children. `x?` may be absent, `[x]` is a list, and `x…` is all the children.
///
/// Types and initial values are parsed as expressions, since `(a, b)` and `n` may be any of the three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `[unit], block`
    Program,
    /// `[declaration], body`
    Block,
    /// `name, type?, value`
    Constant,
    /// `name, type`
    Type,
    /// `[name], type, value?`
    Variables,
    /// `label…`
    Labels,
    /// `heading, block?`
    Routine,
    /// `name?, [parameters]?`
    Procedure,
    /// `name?, [parameters]?, result?`
    Function,
    /// `[name], type?, default?`
    Parameters(Passing),
    /// `type…`: the definitions under one `type`
    Section,

    /// `[index]?, element`
    Array,
    /// `fields or variants…`
    Record,
    /// `[name], type`
    Fields,
    /// `tag?, type, [arm]`; an arm's body is a record.
    Variants,
    /// `element`
    SetOf,
    /// `name`
    PointerTo,

    /// `statement?…`
    Compound,
    /// `target, value`
    Assign(Option<Operator>),
    /// `condition, then?, else?`
    If,
    /// `condition, body?`
    While,
    /// `[statement?], condition`
    Repeat,
    /// `name, start, limit, body?`
    For {
        upward: bool,
    },
    /// `name, collection, body?`
    ForIn,
    /// `selector, [arm], [statement?]?`
    Case,
    /// `[label], body?`
    Arm,
    /// `[record], body?`
    With,
    /// `label`
    Goto,
    /// `label, statement?`
    Labelled,

    Name,
    Integer,
    Real,
    Text,
    /// `left, sign, right`
    Binary,
    Sign(Operator),
    /// `operand`
    Unary(Operator),
    /// `operand`
    AddressOf,
    /// `callee, [argument]`
    Call,
    /// `value, width, decimals?`
    Formatted,
    /// `array, [index]`
    Index,
    /// `record, name`
    Field,
    /// `pointer`
    Deref,
    /// `low, high`
    Range,
    /// `expression…`, in parentheses
    Group,
    /// `member…`, in parentheses
    Members,
    /// `name, value`
    Member,
    /// `element…`
    Brackets,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    Value,
    Const,
    Var,
    Out,
}

impl Passing {
    pub(crate) fn is_variable(self) -> bool {
        matches!(self, Self::Var | Self::Out)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Operator {
    Plus, Minus, Times, Slash, Div, Mod, Power, And, Or, Xor, Not, Shl, Shr, Either, In, Compare(Relation),
}

#[rustfmt::skip]
pub(crate) static SYNTAX: Syntax = Syntax {
    tables: &grammar::TABLES,
    blocks: &[("begin", "end"), ("case", "end"), ("record", "end"), ("repeat", "until")],
    omissions: &[
        ";", ")", "then", "do", "end", ",", "]", ".", "begin", "of", ":", ":=", "(", "a name", "=", "var", "..", "to",
        "until", "[",
    ],
    confusions: &[
        ("=", ":="), (":=", "="), (":", ":="), (":", "="), ("=", ":"), (",", ";"), (";", ","), (";", "."), (".", ";"),
        ("do", "then"), ("then", "do"), (":", ";"), (")", "]"), ("]", ")"), ("..", "to"), ("to", ".."),
    ],
    intruders: &[(";", "else")],
    explain: slips::explain,
};

pub(crate) fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Option<Program> {
    let (tokens, settings) = lexer::lex(source, diagnostics);
    if let Some(refusal) = refusals::find(source, &tokens).filter(|_| !SYNTAX.accepts(&tokens.list))
    {
        diagnostics.push(refusal);
        return None;
    }
    // An open comment has swallowed the rest, so whatever else is wrong follows from it.
    if settings.ends_early {
        return None;
    }
    let (tree, root) = SYNTAX.parse(source, &tokens.list, diagnostics, grammar::parse)?;
    Some(Program {
        tree,
        root,
        settings,
    })
}
