//! The IR as text, which the manual's `ir.md` describes.
//!
//! The printer writes blocks and jumps. The parser also takes `if`, `while`, `&&` and `||`, because the
//! run-time libraries are written in it.

mod expression;
mod graphviz;
mod lex;
mod library;
mod print;
mod statement;

pub use graphviz::{FlowBlock, FlowGraph, flow_graphs, graphviz};
pub use library::{Library, parse};
pub use print::print;
pub(crate) use print::print_function;

use crate::op::{Mode, Op, Relation};

/// The infix operators, with their precedence. The arithmetic ones with no suffix serve reals too.
#[rustfmt::skip]
const INFIX: [(&str, u8, Op); 19] = [
    ("==", 3, Op::Compare(Relation::Equal)), ("!=", 3, Op::Compare(Relation::Unequal)),
    ("<", 3, Op::Compare(Relation::Less)), ("<=", 3, Op::Compare(Relation::AtMost)),
    (">", 3, Op::Compare(Relation::Greater)), (">=", 3, Op::Compare(Relation::AtLeast)),
    ("+", 4, Op::Add(Mode::Exact)), ("+?", 4, Op::Add(Mode::Checked)), ("+%", 4, Op::Add(Mode::Wrapping)),
    ("-", 4, Op::Sub(Mode::Exact)), ("-?", 4, Op::Sub(Mode::Checked)), ("-%", 4, Op::Sub(Mode::Wrapping)),
    ("*", 5, Op::Mul(Mode::Exact)), ("*?", 5, Op::Mul(Mode::Checked)), ("*%", 5, Op::Mul(Mode::Wrapping)),
    ("/", 5, Op::Div(Mode::Exact)), ("/?", 5, Op::Div(Mode::Checked)),
    ("%", 5, Op::Rem(Mode::Exact)), ("%?", 5, Op::Rem(Mode::Checked)),
];

/// The operations on integers, and those on reals that are written the same.
const ON_REALS: [(Op, Op); 5] = [
    (Op::Add(Mode::Exact), Op::RealAdd),
    (Op::Sub(Mode::Exact), Op::RealSub),
    (Op::Mul(Mode::Exact), Op::RealMul),
    (Op::Div(Mode::Exact), Op::RealDiv(Mode::Exact)),
    (Op::Div(Mode::Checked), Op::RealDiv(Mode::Checked)),
];

const KEYWORDS: [&str; 30] = [
    "fn", "global", "record", "memory", "var", "if", "then", "else", "while", "jump", "branch",
    "switch", "return", "stop", "trap", "true", "false", "nil", "inf", "nan", "do", "clear",
    "call", "try", "asm", "cast", "int", "real", "bool", "string",
];
