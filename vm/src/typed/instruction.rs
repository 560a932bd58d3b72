//! The dialect's instructions.

use cranelift_entity::entity_impl;
use strum::{Display, EnumString, VariantNames};

use super::{RoutineId, TypeId};
use crate::listing::{LabelId, TextId};

/// An instruction with no operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[rustfmt::skip]
pub enum Plain {
    Dup, Drop, Swap,
    Add, Sub, Mul, WAdd, WSub, WMul, Div, Mod, FloorDiv, FloorMod,
    BitAnd, BitOr, BitXor, Shl, Shr, Sar, Inf, InfEq, Sup, SupEq, Below, Equal, Not, And, Or,
    FAdd, FSub, FMul, FDiv, FQuot, FInf, FInfEq, FSup, FSupEq,
    FNeg, FAbs, FSqrt, FSin, FCos, FAtan, FExp, FLn, FSingle, FPow, IToF, Trunc, Round,
    StrLen, Append, AppendChr, Cut, Join, SubStr, Compare, StrChr, StrI, StrF, StrFixed, StrExp, ScanI, ScanF,
    Load, Store, Move, Clear, Fill, Deref, Dispose, Point, Coincide, Length, Element, Resize, Slice,
    Reserve, LoadB, StoreB, LoadW, StoreW, LoadF, StoreF, FillB, MoveB,
    Call, Throw, Rethrow, Caught, Return, Stop,
    WriteI, WriteF, WriteS, WriteChr, WriteLn, WritePad, WriteB, StdOut, StdErr, Flush,
    Read, ReadRest, SkipLine, ReadI, ReadF, ReadChr, PeekChr, ReadB, Clock, ArgCount, Argument,
    FileOpen, FileClose, FileDelete, FileRename, FileSize, FileResize, FileRead, FileWrite, Encode, Decode,
}

impl Plain {
    pub(crate) fn reads(self) -> bool {
        use Plain::*;
        matches!(
            self,
            Read | ReadRest | SkipLine | ReadI | ReadF | ReadChr | PeekChr | ReadB
        )
    }

    /// What it takes and leaves, if that is always the same: `i` is an int, `x` a real and `s` a string.
    pub(crate) fn signature(self) -> Option<(&'static str, &'static str)> {
        use Plain::*;
        Some(match self {
            Add | Sub | Mul | WAdd | WSub | WMul | Div | Mod | FloorDiv | FloorMod | BitAnd
            | BitOr | BitXor | Shl | Shr | Sar | Inf | InfEq | Sup | SupEq | Below | And | Or => {
                ("ii", "i")
            }
            Not | LoadB | LoadW => ("i", "i"),
            FAdd | FSub | FMul | FDiv | FQuot | FPow => ("xx", "x"),
            FInf | FInfEq | FSup | FSupEq => ("xx", "i"),
            FNeg | FAbs | FSqrt | FSin | FCos | FAtan | FExp | FLn | FSingle => ("x", "x"),
            IToF | LoadF => ("i", "x"),
            Trunc | Round => ("x", "i"),
            StrLen | ScanI => ("s", "i"),
            ScanF => ("s", "x"),
            Join => ("ss", "s"),
            SubStr => ("sii", "s"),
            Compare | FileRename => ("ss", "i"),
            StrChr | StrI | Argument => ("i", "s"),
            StrF => ("x", "s"),
            StrFixed | StrExp => ("xi", "s"),
            Reserve | Throw | WriteI | WriteChr | WriteB => ("i", ""),
            StoreB | StoreW => ("ii", ""),
            StoreF => ("ix", ""),
            FillB | MoveB => ("iii", ""),
            WriteF => ("x", ""),
            WriteS => ("s", ""),
            WritePad => ("si", ""),
            Stop | WriteLn | StdOut | StdErr | Flush | SkipLine | Rethrow => ("", ""),
            Read | ReadRest => ("", "s"),
            ReadI | ReadChr | PeekChr | ReadB | Clock | ArgCount | Caught => ("", "i"),
            ReadF => ("", "x"),
            Encode | Decode => ("s", "s"),
            FileOpen => ("si", "i"),
            FileClose => ("i", ""),
            FileDelete => ("s", "i"),
            FileSize => ("i", "i"),
            FileResize => ("ii", "i"),
            FileRead => ("iii", "s"),
            FileWrite => ("iis", "i"),
            Dup | Drop | Swap | Equal | Append | AppendChr | Cut | Load | Store | Move | Clear
            | Fill | Deref | Dispose | Point | Coincide | Length | Element | Resize | Slice
            | Call | Return => {
                return None;
            }
        })
    }
}

/// A variable, by its number among the globals or among its routine's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    Global(u32),
    Local(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SwitchId(u32);
entity_impl!(SwitchId, "switch");

#[derive(Clone, Debug)]
pub struct Switch {
    pub first: i64,
    pub cases: Vec<LabelId>,
    pub otherwise: LabelId,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction {
    Plain(Plain),
    PushI(i64),
    PushF(f64),
    PushS(TextId),
    PushNil(TypeId),
    Push(Variable),
    Store(Variable),
    Address(Variable),
    Check(i64, i64),
    /// These four carry the index of the first element.
    Subslice(i64),
    Index(i64),
    CharAt(i64),
    SetChar(i64),
    Field(u32),
    New(TypeId),
    Jump(LabelId),
    Jz(LabelId),
    Switch(SwitchId),
    Invoke(RoutineId),
    PushA(RoutineId),
    Catch(RoutineId, LabelId),
    Err(TextId),
}
