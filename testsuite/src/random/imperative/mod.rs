//! Random programs in Pascal, Fortran, GGO, LGBTI and LPIS: one tree, and a printer for each syntax.

mod braces;
mod constructs;
mod evaluate;
mod fortran;
mod invent;
mod pascal;
mod simplify;

use std::ops::RangeInclusive;

use plc_driver::Language;

pub(super) use self::invent::invent;
use super::{Sample, Specimen};

type Name = &'static str;
type Block = Vec<Statement>;

#[derive(Clone, Copy)]
pub(super) enum Syntax {
    Pascal,
    Fortran,
    Braces(braces::Dialect),
}

#[derive(Clone)]
pub(super) struct Program {
    syntax: Syntax,
    style: Style,
    globals: Vec<Variable>,
    routines: Vec<Routine>,
    body: Block,
}

/// Ways to write the same Pascal.
#[derive(Clone, Copy, Default)]
struct Style {
    lists_names: bool,
    brackets_single_statements: bool,
    omits_last_semicolons: bool,
    /// Before the globals, which they then cannot see.
    routines_come_first: bool,
}

#[derive(Clone, PartialEq)]
struct Variable {
    name: Name,
    kind: Kind,
}

#[derive(Clone, PartialEq)]
enum Kind {
    Integer,
    Boolean,
    Text,
    /// Of integers, with the bounds of each dimension.
    Array(Vec<RangeInclusive<i64>>),
}

/// Its parameters and locals are integers.
#[derive(Clone)]
struct Routine {
    name: Name,
    parameters: Vec<Name>,
    locals: Vec<Name>,
    body: Block,
    /// What a function gives after its body.
    result: Option<Expression>,
}

#[derive(Clone)]
enum Statement {
    Assign(Place, Expression),
    /// The expression is not part of the source. Its value is what gets typed.
    Read(Place, Expression),
    Write {
        items: Vec<Expression>,
        ends_line: bool,
    },
    If {
        condition: Expression,
        then: Block,
        otherwise: Block,
    },
    While {
        condition: Expression,
        body: Block,
    },
    Repeat {
        body: Block,
        until: Expression,
    },
    For {
        counter: Name,
        first: Expression,
        last: Expression,
        direction: Direction,
        body: Block,
    },
    Call(Name, Vec<Expression>),
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Up,
    Down,
}

#[derive(Clone)]
struct Place {
    name: Name,
    indexes: Vec<Expression>,
}

#[derive(Clone)]
enum Expression {
    /// Never below zero.
    Number(i64),
    Truth(bool),
    Text(&'static str),
    Load(Place),
    Length(Name),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
    Call(Name, Vec<Expression>),
}

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
}

/// How tightly an expression holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Disjunction,
    Conjunction,
    Comparison,
    Sum,
    Product,
    Factor,
}

impl Syntax {
    /// None for a language that is not imperative in this way.
    pub(super) fn of(language: Language) -> Option<Self> {
        match language.name() {
            "pascal" => Some(Self::Pascal),
            "fortran" => Some(Self::Fortran),
            name => name.parse().ok().map(Self::Braces),
        }
    }
}

impl Specimen for Program {
    fn sample(&self) -> Option<Sample> {
        let mut constructs = constructs::in_shape(self)?;
        let run = evaluate::run(self)?;
        constructs.extend(run.constructs);
        let source = match self.syntax {
            Syntax::Pascal => pascal::print(self),
            Syntax::Fortran => fortran::print(self)?,
            Syntax::Braces(dialect) => braces::print(self, dialect),
        };
        Some(Sample {
            source,
            input: run.input,
            output: run.output,
            constructs,
        })
    }

    fn simpler(&self) -> Vec<Self> {
        simplify::simpler_programs(self)
    }
}

impl Variable {
    fn integer(name: Name) -> Self {
        Self {
            name,
            kind: Kind::Integer,
        }
    }
}

impl Place {
    fn of(name: Name) -> Self {
        Self {
            name,
            indexes: Vec::new(),
        }
    }
}

impl Expression {
    fn variable(name: Name) -> Self {
        Self::Load(Place::of(name))
    }

    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    /// As a literal, or as a difference, which more compilers take than a minus sign.
    fn integer(value: i64) -> Self {
        match value {
            0.. => Self::Number(value),
            _ => Self::binary(Operator::Subtract, Self::Number(0), Self::Number(-value)),
        }
    }

    fn precedence(&self) -> Precedence {
        match self {
            Self::Binary(operator, ..) => operator.precedence(),
            Self::Negate(_) => Precedence::Sum,
            _ => Precedence::Factor,
        }
    }
}

impl Operator {
    fn precedence(self) -> Precedence {
        match self {
            Self::Or => Precedence::Disjunction,
            Self::And => Precedence::Conjunction,
            Self::Add | Self::Subtract => Precedence::Sum,
            Self::Multiply | Self::Divide | Self::Remainder => Precedence::Product,
            _ => Precedence::Comparison,
        }
    }

    /// Whether each operand needs parentheses. All operators group to the left.
    fn brackets(self, left: &Expression, right: &Expression) -> [bool; 2] {
        [
            left.precedence() < self.precedence(),
            right.precedence() <= self.precedence(),
        ]
    }
}

fn bracketed(text: String, is_needed: bool) -> String {
    if is_needed { format!("({text})") } else { text }
}
