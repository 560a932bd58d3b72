//! EWVM's instructions, and their text.

use strum::{Display, EnumString, VariantArray, VariantNames};

use super::Program;
use crate::listing::{LabelId, TextId};
use crate::number::printed_form;

/// An instruction with no operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[rustfmt::skip]
pub enum Plain {
    Add, Sub, Mul, Div, Mod, Inf, InfEq, Sup, SupEq, Not, And, Or, Equal,
    FAdd, FSub, FMul, FDiv, FInf, FInfEq, FSup, FSupEq, FSin, FCos,
    IToF, FToI, AToI, AToF, StrI, StrF, Concat, StrLen, CharAt, ChrCode,
    PushGp, PushFp, PushSp, PAdd, LoadN, StoreN, PopN, DupN, CopyN, Swap, AllocN, PopSt, Free,
    Call, Return, Start, Nop, Stop, Read, WriteI, WriteF, WriteS, WriteChr, WriteLn,
}

/// An instruction whose operand is a count or an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[rustfmt::skip]
pub enum Counted {
    // A mnemonic comes before any that it starts with, as the parser tries them in this order.
    PushN, PushG, PushL, Load, Dup, Pop, StoreL, StoreG, Store, Alloc, PushSt, Copy,
}

/// The mnemonics of the other instructions with an operand.
pub(super) const WITH_OPERAND: [&str; 8] = ["pushi", "pushf", "pushs", "err", "check", "jump", "jz", "pusha"];

pub(crate) fn mnemonics() -> impl Iterator<Item = &'static str> {
    <Plain as VariantNames>::VARIANTS
        .iter()
        .chain(<Counted as VariantNames>::VARIANTS)
        .copied()
        .chain(WITH_OPERAND)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction {
    Plain(Plain),
    Counted(Counted, i64),
    /// As in `storeg - 1`, whose operand EWVM reads as NaN.
    CountedNan(Counted),
    PushI(f64),
    PushF(f64),
    PushS(TextId),
    Err(TextId),
    Check(f64, f64),
    Jump(LabelId),
    Jz(LabelId),
    PushA(LabelId),
    /// `ftan`, which only the classic machine has.
    Tangent,
}

/// Whether one literal can spell `text`, its length aside.
pub fn can_be_literal(text: &str) -> bool {
    !text.contains(['"', '\r', '\u{2028}', '\u{2029}']) && !text.contains("\\n")
}

pub(crate) fn print(program: &Program, comment: &mut dyn FnMut(usize) -> Option<String>) -> String {
    let mut text = String::new();
    program.print(&mut text, |_, _| {}, comment, |position| show(program, program.code[position]));
    text
}

fn show(program: &Program, instruction: Instruction) -> String {
    let literal = |text: TextId| program.texts[text].replace('\n', "\\n");
    match instruction {
        Instruction::Plain(plain) => plain.to_string(),
        Instruction::Counted(counted, count) => format!("{counted} {count}"),
        Instruction::CountedNan(counted) => format!("{counted} - 1"),
        Instruction::Tangent => "ftan".to_owned(),
        Instruction::PushI(value) => format!("pushi {}", int_literal(value)),
        Instruction::PushF(value) => format!("pushf {}", real_literal(value)),
        Instruction::PushS(text) => format!("pushs \"{}\"", literal(text)),
        Instruction::Err(text) => format!("err \"{}\"", literal(text)),
        Instruction::Check(low, high) => format!("check {}, {}", int_literal(low), int_literal(high)),
        Instruction::Jump(label) => format!("jump {}", program.labels[label].name),
        Instruction::Jz(label) => format!("jz {}", program.labels[label].name),
        Instruction::PushA(label) => format!("pusha {}", program.labels[label].name),
    }
}

fn int_literal(value: f64) -> String {
    if value.is_nan() { "- 1".to_owned() } else { format!("{value:.0}") }
}

/// EWVM rejects a point and an exponent together, so `1.5e-7` is written `15e-8`.
fn real_literal(value: f64) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    if value.is_nan() {
        return "--1".to_owned();
    }
    if value.is_infinite() {
        return format!("{sign}1e999");
    }
    let text = printed_form(value.abs());
    let Some((mantissa, exponent)) = text.split_once('e') else { return format!("{sign}{text}") };
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
    format!("{sign}{}e{}", mantissa.replace('.', ""), exponent.parse::<i32>().unwrap_or(0) - decimals)
}
