//! EWVM's instructions, and their text.

use std::fmt::{self, Write};

use strum::{Display, EnumString, IntoStaticStr, VariantArray, VariantNames};

use super::Program;
use crate::listing::{LabelId, TextId};
use crate::number::printed_form;

/// An instruction with no operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, IntoStaticStr, VariantArray, VariantNames)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[rustfmt::skip]
pub enum Counted {
    // A mnemonic comes before any that it starts with, as the parser tries them in this order.
    PushN, PushG, PushL, Load, Dup, Pop, StoreL, StoreG, Store, Alloc, PushSt, Copy,
}

/// The mnemonics of the other instructions with an operand.
pub(super) const WITH_OPERAND: [&str; 8] = [
    "pushi", "pushf", "pushs", "err", "check", "jump", "jz", "pusha",
];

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

impl Instruction {
    /// How many values an instruction needs above `fp`, and how it changes the height if it stores nothing
    /// past the top. `None` for one that only the stepper follows.
    pub(crate) fn effect(self) -> Option<(i64, i64)> {
        use Plain::*;
        Some(match self {
            Self::Plain(plain) => match plain {
                Add | Sub | Mul | Div | Mod | Inf | InfEq | Sup | SupEq | And | Or | Equal
                | FAdd | FSub | FMul | FDiv | FInf | FInfEq | FSup | FSupEq | Concat | CharAt
                | PAdd | LoadN => (2, -1),
                Not | FSin | FCos | IToF | FToI | AToI | AToF | StrI | StrF | StrLen | ChrCode
                | AllocN => (1, 0),
                PushGp | PushFp | PushSp | Read => (0, 1),
                StoreN => (3, -3),
                Swap => (2, 0),
                WriteI | WriteF | WriteS | WriteChr => (1, -1),
                PopSt | Return | Nop | WriteLn => (0, 0),
                PopN | DupN | CopyN | Free | Call | Start | Stop => return None,
            },
            Self::Counted(counted, operand) => match counted {
                Counted::PushN => (0, operand.max(0)),
                Counted::PushG | Counted::PushL | Counted::Alloc | Counted::PushSt => (0, 1),
                Counted::Load => (1, 0),
                Counted::Dup | Counted::Copy => (operand, operand.max(0)),
                Counted::Pop => (operand, -operand.max(0)),
                Counted::StoreL | Counted::StoreG => (1, -1),
                Counted::Store => (2, -2),
            },
            Self::PushI(_) | Self::PushF(_) | Self::PushS(_) | Self::PushA(_) => (0, 1),
            Self::Check(..) => (1, 0),
            Self::Jump(_) => (0, 0),
            Self::Jz(_) => (1, -1),
            Self::CountedNan(_) | Self::Err(_) | Self::Tangent => return None,
        })
    }
}

/// Whether one literal can spell `text`, its length aside.
pub fn can_be_literal(text: &str) -> bool {
    !text.contains(['"', '\r', '\u{2028}', '\u{2029}']) && !text.contains("\\n")
}

pub(crate) fn print(
    program: &Program,
    indent: &str,
    comment: &mut dyn FnMut(usize) -> Option<String>,
    remark: &dyn Fn(usize) -> Option<String>,
) -> String {
    let mut text = String::with_capacity(program.code.len() * 12);
    let show_with_remark = |text: &mut String, position: usize| {
        show(text, program, program.code[position])?;
        match remark(position) {
            Some(remark) => write!(text, " // {remark}"),
            None => Ok(()),
        }
    };
    program.print(&mut text, indent, |_, _| {}, comment, show_with_remark);
    text
}

fn show(out: &mut String, program: &Program, instruction: Instruction) -> fmt::Result {
    let literal = |text: TextId| program.texts[text].replace('\n', "\\n");
    let name = |label: LabelId| program.labels[label].name.as_str();
    match instruction {
        Instruction::Plain(plain) => out.push_str(plain.into()),
        Instruction::Counted(counted, count) => {
            out.extend([counted.into(), " ", itoa::Buffer::new().format(count)])
        }
        Instruction::CountedNan(counted) => out.extend([counted.into(), " - 1"]),
        Instruction::Tangent => out.push_str("ftan"),
        Instruction::PushI(value) => return int_literal(out, "pushi ", value),
        Instruction::PushF(value) => out.extend(["pushf ", &real_literal(value)]),
        Instruction::PushS(text) => out.extend(["pushs \"", &literal(text), "\""]),
        Instruction::Err(text) => out.extend(["err \"", &literal(text), "\""]),
        Instruction::Check(low, high) => {
            return int_literal(out, "check ", low).and_then(|()| int_literal(out, ", ", high));
        }
        Instruction::Jump(label) => out.extend(["jump ", name(label)]),
        Instruction::Jz(label) => out.extend(["jz ", name(label)]),
        Instruction::PushA(label) => out.extend(["pusha ", name(label)]),
    }
    Ok(())
}

fn int_literal(out: &mut String, before: &str, value: f64) -> fmt::Result {
    out.push_str(before);
    match value {
        _ if value.is_nan() => out.write_str("- 1"),
        _ if value.abs() < 1e18 && value.to_bits() != (-0f64).to_bits() => {
            out.write_str(itoa::Buffer::new().format(value as i64))
        }
        _ => write!(out, "{value:.0}"),
    }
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
    let Some((mantissa, exponent)) = text.split_once('e') else {
        return format!("{sign}{text}");
    };
    let decimals = mantissa
        .split_once('.')
        .map_or(0, |(_, decimals)| decimals.len() as i32);
    format!(
        "{sign}{}e{}",
        mantissa.replace('.', ""),
        exponent.parse::<i32>().unwrap_or(0) - decimals
    )
}
