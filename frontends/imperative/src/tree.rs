//! The syntax tree that the languages share.

use std::fmt::Debug;

use plc_frontend::Source;
use plc_frontend::syntax::{NodeId, Tree};
use plc_middle::{Relation, Span, TypeId};

/// Each kind lists its children. `x?` may be absent, `[x]` is a list, and `x…` is all the children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind<Own> {
    /// `declaration or statement…`
    Program,
    /// `type?, [declarator]`; the type is an integer if it is absent.
    Variables,
    /// `name, [size?]?, value?`
    Declarator,
    /// `name, [variables]`
    Structure,
    /// `result?, name, [variables], block`; it has no result if that is absent.
    Function,
    Type(Scalar),

    /// `declaration or statement…`
    Block,
    /// `place, value`
    Assign,
    /// `place`, which gets this much more.
    Step(i64),
    /// `condition, then, else?`
    If,
    /// `condition, block`
    While,
    /// `assignment?, condition, assignment, block`
    For,
    /// `value?`
    Return,
    /// `value`
    Print {
        ends_line: bool,
    },

    Name,
    Integer,
    Real,
    Text,
    /// `element…`
    List,
    /// `array, [index]`
    Index,
    /// `structure, name`
    Field,
    /// `name, [argument]`
    Call,
    /// `left, sign, right`
    Binary,
    Sign(Operator),
    /// `operand`
    Unary(Operator),

    Own(Own),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Integer,
    Real,
    String,
}

impl Scalar {
    pub fn ty(self) -> TypeId {
        [TypeId::INT, TypeId::REAL, TypeId::STRING][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Operator {
    Plus, Minus, Times, Divide, Remainder, And, Or, Not, Compare(Relation),
}

/// An operator and a leaf are labelled as the source spells them, and any other node by what it is.
pub(crate) fn print<Own: Copy + Debug>(
    tree: &Tree<Kind<Own>>,
    root: NodeId,
    source: &Source,
) -> String {
    let spelling = |id| {
        let text = source.slice(tree.span(id));
        text.lines().next().unwrap_or_default().to_owned()
    };
    tree.dump(root, |id, kind| {
        let what = match kind {
            Kind::Sign(_) => return None,
            Kind::Binary => return Some(spelling(tree.children(id)[1])),
            Kind::Unary(_) => {
                let operand = tree.span(tree.children(id)[0]);
                let sign = source.slice(Span::between(tree.span(id).start, operand.start));
                return Some(sign.trim_end_matches([' ', '(']).to_owned());
            }
            Kind::Function => return Some(format!("function {}", spelling(tree.children(id)[1]))),
            Kind::Name | Kind::Integer | Kind::Real | Kind::Text | Kind::Type(_) => {
                return Some(spelling(id));
            }
            Kind::Assign => "assignment".to_owned(),
            Kind::Step(amount) => format!("add {amount}"),
            Kind::Print { ends_line } => if ends_line { "print line" } else { "print" }.to_owned(),
            Kind::Own(own) => format!("{own:?}").replace('(', " to ").replace(')', ""),
            _ => format!("{kind:?}"),
        };
        Some(what.to_lowercase())
    })
}
