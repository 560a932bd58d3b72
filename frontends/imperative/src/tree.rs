//! The syntax tree that the languages share.

use plc_middle::{Relation, TypeId};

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
