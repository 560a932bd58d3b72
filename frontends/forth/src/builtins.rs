//! The table of built-in words. A name in parentheses is for the prelude alone.

use std::collections::HashMap;

use plc_middle::{Mode, Op, Relation, TrapKind};

use crate::code::{Bank, FileCall, Instruction, SlotId, USES_HEAP, address};
use crate::compiler::{self, Action};

const PRELUDE: [&str; 7] = [
    include_str!("prelude/core.fth"),
    include_str!("prelude/files.fth"),
    include_str!("prelude/doubles.fth"),
    include_str!("prelude/memory.fth"),
    include_str!("prelude/numbers.fth"),
    include_str!("prelude/strings.fth"),
    include_str!("prelude/floats.fth"),
];

#[derive(Clone)]
pub(crate) enum Builtin {
    Primitive(Instruction),
    /// It acts in the compiler; `true` if it is immediate.
    Staged(Action, bool),
    /// What follows its name in the prelude, which is compiled when it is first needed.
    Colon(&'static str),
    Value,
    Buffer(i64),
    Source,
}

/// Standard words and Gforth's that plc leaves out. Those of the first list read a name.
pub(crate) const UNSUPPORTED_WITH_NAME: &str = "code forget";
pub(crate) const UNSUPPORTED: &str = "include-file block buffer blk load list thru flush update \
    save-buffers empty-buffers scr dump quit key? ekey ekey? emit? xkey \
    time&date utime cputime sp@ sp! sp0 rp@ rp! rp0 fp@ fp! n>r nr> ;code end-code assembler editor (local) \
    substitute replaces unescape traverse-wordlist name>string name>compile name>interpret >name name>int name>comp \
    find-name nextname noname latest compile-only interpret/compile: try endtry recover sf@ sf! df@ df! sfloats dfloats \
    system sh argc argv next-arg getenv form tib #tib query expect span convert warnings clearstack f.rdp struct end-struct \
    field cell% char% float% double% %allot %alloc %size assert( ~~";

pub(crate) fn all() -> HashMap<&'static str, Builtin> {
    let primitives = primitives()
        .into_iter()
        .map(|(name, instruction)| (name, Builtin::Primitive(instruction)));
    let staged = [(compiler::IMMEDIATE, true), (compiler::ORDINARY, false)]
        .into_iter()
        .flat_map(|(words, is_immediate)| {
            words.iter().flat_map(move |&(names, action)| {
                names
                    .split(' ')
                    .map(move |name| (name, Builtin::Staged(action, is_immediate)))
            })
        });
    primitives
        .chain(staged)
        .chain([("source", Builtin::Source)])
        .chain(PRELUDE.into_iter().flat_map(items))
        .collect()
}

pub(crate) fn is_hidden(name: &str) -> bool {
    name.starts_with('(') && name.ends_with(')')
}

/// In order.
pub(crate) fn public_names(builtins: &HashMap<&'static str, Builtin>) -> Vec<&'static str> {
    let mut names: Vec<_> = builtins
        .keys()
        .copied()
        .filter(|name| !is_hidden(name))
        .collect();
    names.sort_unstable();
    names
}

/// An item starts a line, with `:`, `value` or `buffer`, and runs on through the indented ones.
fn items(text: &'static str) -> impl Iterator<Item = (&'static str, Builtin)> {
    let mut starts = text
        .match_indices('\n')
        .map(|(end, _)| end + 1)
        .filter(|&start| !text[start..].starts_with(' '))
        .peekable();
    std::iter::from_fn(move || Some(&text[starts.next()?..*starts.peek()?])).filter_map(|item| {
        let (keyword, rest) = item.split_once(' ')?;
        let (name, rest) = rest.split_once([' ', '\n'])?;
        Some(match keyword {
            ":" => (name, Builtin::Colon(rest)),
            "value" => (name, Builtin::Value),
            "buffer" => (name, Builtin::Buffer(rest.trim().parse().ok()?)),
            _ => return None,
        })
    })
}

#[rustfmt::skip]
fn primitives() -> Vec<(&'static str, Instruction)> {
    use Bank::{Cells, Floats, Returns};
    use Instruction::*;
    use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    vec![
        ("dup", Pick(Cells, 0)), ("over", Pick(Cells, 1)), ("swap", Roll(Cells, 1)), ("rot", Roll(Cells, 2)),
        ("drop", Drop(Cells)), ("depth", Depth(Cells)), ("pick", PickAny), ("roll", RollAny), ("(select)", Select),
        ("fdup", Pick(Floats, 0)), ("fover", Pick(Floats, 1)), ("fswap", Roll(Floats, 1)), ("frot", Roll(Floats, 2)),
        ("fdrop", Drop(Floats)), ("fdepth", Depth(Floats)),
        (">r", Move { from: Cells, to: Returns }), ("r>", Move { from: Returns, to: Cells }), ("rdrop", Drop(Returns)),
        ("r@", Peek(0)), ("i", Peek(0)), ("(limit)", Peek(1)), ("j", Peek(2)), ("k", Peek(4)),

        ("+", Operate(Op::Add(Mode::Wrapping))), ("-", Operate(Op::Sub(Mode::Wrapping))),
        ("*", Operate(Op::Mul(Mode::Wrapping))), ("/", Operate(Op::FloorDiv(Mode::Checked))),
        ("mod", Operate(Op::FloorRem(Mode::Checked))),
        ("and", Operate(Op::BitAnd)), ("or", Operate(Op::BitOr)), ("xor", Operate(Op::BitXor)),
        ("lshift", Operate(Op::ShiftLeft)), ("rshift", Operate(Op::ShiftRight)), ("(sar)", Operate(Op::ShiftRightSigned)),
        ("=", Compare(Cells, Equal)), ("<>", Compare(Cells, Unequal)), ("<", Compare(Cells, Less)),
        (">", Compare(Cells, Greater)), ("<=", Compare(Cells, AtMost)), (">=", Compare(Cells, AtLeast)),
        ("u<", Operate(Op::Below)),

        ("f+", Operate(Op::RealAdd)), ("f-", Operate(Op::RealSub)), ("f*", Operate(Op::RealMul)),
        ("f/", Operate(Op::RealDiv(Mode::Exact))), ("fnegate", Operate(Op::Negate)), ("fabs", Operate(Op::Abs)),
        ("fsqrt", Operate(Op::Sqrt)), ("fsin", Operate(Op::Sin)), ("fcos", Operate(Op::Cos)), ("fatan", Operate(Op::Atan)),
        ("fexp", Operate(Op::Exp)), ("fln", Operate(Op::Ln)), ("s>f", Operate(Op::ToReal)),
        ("f>s", Operate(Op::Trunc(Mode::Checked))), ("(round)", Operate(Op::Round)), ("(significand)", Significand),
        ("f**", Operate(Op::Power)), ("(read-float)", ReadFloat),
        ("f=", Compare(Floats, Equal)), ("f<>", Compare(Floats, Unequal)), ("f<", Compare(Floats, Less)),
        ("f>", Compare(Floats, Greater)), ("f<=", Compare(Floats, AtMost)), ("f>=", Compare(Floats, AtLeast)),

        ("@", Operate(Op::LoadWord)), ("c@", Operate(Op::LoadByte)), ("f@", Operate(Op::LoadReal)),
        ("(!)", Operate(Op::StoreWord)), ("(c!)", Operate(Op::StoreByte)), ("f!", Operate(Op::StoreReal)),
        ("fill", Operate(Op::FillBytes)), ("(move)", Operate(Op::MoveBytes)), ("(reserve)", Operate(Op::Reserve)),
        ("here", Get(SlotId::HERE, Cells)), ("(here!)", Set(SlotId::HERE, Cells)), ("(heap)", HeapStart),
        ("base", Instruction::cell(address::BASE)),

        ("emit", Operate(Op::WriteByte)), ("(key)", Operate(Op::ReadByte)), ("dec.", WriteCell),
        ("execute", Execute), ("catch", Catch), (">body", Body), ("defer@", DeferFetch), ("defer!", DeferStore),
        ("(throw)", Throw("nothing catches the exception {}".into())), ("(abort)", Throw("the program aborted".into())),
        ("bye", Bye), ("(join)", Join), ("(uses-heap)", AtRunTime(USES_HEAP)),
        ("(uses-files)", AtRunTime("uses files")), ("(flush)", Operate(Op::Flush)),
        ("(open)", OnFile(FileCall::Open)), ("(close)", Operate(Op::FileClose)), ("(delete)", OnFile(FileCall::Delete)),
        ("(rename)", OnFile(FileCall::Rename)), ("(size)", Operate(Op::FileSize)), ("(resize)", Operate(Op::FileResize)),
        ("(read)", OnFile(FileCall::Read)), ("(write)", OnFile(FileCall::Write)),
        ("(to-errors)", Operate(Op::UseErrors)), ("(to-output)", Operate(Op::UseOutput)),
        ("(zero-divisor)", Fail(TrapKind::Division, "cannot divide by zero")),
        ("(overflow)", Fail(TrapKind::Overflow, "the quotient does not fit a cell")),
        ("(no-room)", Fail(TrapKind::Address, "`HERE` would leave the data space")),
        ("(too-many-held)", Fail(TrapKind::Range, "the pictured number has more than 256 characters")),
        ("(wrong-base)", Fail(TrapKind::Other, "this number was compiled for another `BASE` than the one in force")),
    ]
}
