//! The operations of register code. Those that start with `Any` work on EWVM's tagged values.

/// A cell, counted from `fp`.
pub(super) type Reg = i32;
/// The index of an operation. Until its routine is translated whole, that of a version.
pub(super) type Target = u32;

/// The right operand of an operation that has a form for a constant.
#[derive(Clone, Copy, Debug)]
pub(super) enum Term {
    /// A constant, as its cell would hold it.
    Bits(i64),
    Register(Reg),
}

impl From<i64> for Term {
    fn from(bits: i64) -> Self {
        Self::Bits(bits)
    }
}

impl From<Reg> for Term {
    fn from(register: Reg) -> Self {
        Self::Register(register)
    }
}

/// A [`Term`] of which two fit an operation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    Integer(i32),
    Register(Reg),
}

impl From<Choice> for Term {
    fn from(choice: Choice) -> Self {
        match choice {
            Choice::Integer(integer) => Self::Bits(integer.into()),
            Choice::Register(register) => Self::Register(register),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Unary {
    pub(super) dst: Reg,
    pub(super) src: Reg,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    pub(super) dst: Reg,
    pub(super) left: Reg,
    pub(super) right: Reg,
}

/// The right operand is a constant: an integer, or the bits of a real.
#[derive(Clone, Copy, Debug)]
pub(super) struct Immediate {
    pub(super) dst: Reg,
    pub(super) left: Reg,
    pub(super) right: i64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Branch<Right> {
    pub(super) left: Reg,
    pub(super) target: Target,
    pub(super) right: Right,
}

/// An element of an array, or a field of one: the cell `origin + (index - first) * stride` from the base.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    /// Where the result goes, or what is stored.
    pub(super) value: Reg,
    pub(super) index: Reg,
    /// For `…Via`, the register with the array's address. Otherwise a mask for `fp`: 0 for a global, -1 for a local.
    pub(super) base: Reg,
    pub(super) origin: i32,
    pub(super) first: i32,
    pub(super) length: u32,
    pub(super) stride: u32,
}

/// An element of the slice in a register, or a field of one: `offset` cells into the element.
#[derive(Clone, Copy, Debug)]
pub(super) struct InSlice {
    /// Where the result goes, or what is stored.
    pub(super) value: Reg,
    pub(super) slice: Reg,
    pub(super) index: Reg,
    pub(super) stride: u32,
    pub(super) offset: u32,
}

/// The cell or byte at `offset` from the address in `base`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Displaced {
    pub(super) value: Reg,
    pub(super) base: Reg,
    pub(super) offset: i64,
}

/// An access through an EWVM address. Stack cells from the register `limit` on are left to the stepper.
#[derive(Clone, Copy, Debug)]
pub(super) struct Indirect {
    pub(super) value: Reg,
    pub(super) base: Reg,
    /// A constant for `load` and `store`, and a register for `loadn` and `storen`.
    pub(super) offset: i32,
    pub(super) limit: Reg,
}

/// The outcomes of a comparison for which a test holds, a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Relation(u8);

impl Relation {
    pub(super) const LESS: Self = Self(0b0010);
    pub(super) const GREATER: Self = Self(0b0100);
    pub(super) const EQUAL: Self = Self(0b1000);
    pub(super) const AT_MOST: Self = Self(0b1010);
    pub(super) const AT_LEAST: Self = Self(0b1100);

    #[inline(always)]
    pub(super) fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        self.0 >> (u8::from(left <= right) | u8::from(left >= right) << 1) & 1 != 0
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        Self(if negate { self.0 ^ 0b1111 } else { self.0 })
    }

    /// Without the outcome that only NaN has.
    pub(super) fn ordered(self) -> Self {
        Self(self.0 & 0b1110)
    }
}

/// What the operands of a comparison are, and so what has to be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Domain {
    Int,
    Unsigned,
    Real,
    AnyInt,
    AnyNumber,
    /// Any two tagged values, for `equal` and `jz`.
    Any,
}

/// An operation that leaves has had no effect, except [`Op::Serve`] and [`Op::Charge`].
#[derive(Clone, Copy, Debug)]
#[cfg_attr(test, derive(strum::IntoStaticStr, strum::VariantNames))]
#[repr(u8)]
#[rustfmt::skip]
pub(super) enum Op {
    Leave,
    /// Counts the steps up to the next branch at once, and leaves if they would pass the limit.
    Charge { steps: u32 },
    /// Has the stepper carry out one straight-line instruction, on a stack with nothing deferred.
    Serve { pc: u32, top: Reg },

    Move(Unary),
    Constant { dst: Reg, bits: u64 },
    AddressOf(Unary),
    Swap(Unary),
    GetGlobal { dst: Reg, cell: u32 },
    SetGlobal { src: Reg, cell: u32 },

    Add(Binary), Sub(Binary), Mul(Binary), Div(Binary), Mod(Binary), FloorDiv(Binary), FloorMod(Binary),
    WAdd(Binary), WSub(Binary), WMul(Binary), BitAnd(Binary), BitOr(Binary), BitXor(Binary),
    Shl(Binary), Shr(Binary), Sar(Binary),
    AddImm(Immediate), MulImm(Immediate), WAddImm(Immediate), WMulImm(Immediate), BitAndImm(Immediate),
    SarImm(Immediate),
    /// These three have a positive divisor.
    DivImm(Immediate), ModImm(Immediate), FloorModImm(Immediate),
    /// By two to the power `right`.
    DivPower(Immediate), ModPower(Immediate),
    Check { src: Reg, low: i64, high: i64 },
    Compare(Domain, Relation, Binary),
    CompareImm(Relation, Immediate),
    /// The first choice if the condition is not 0, and otherwise the second.
    Select { dst: Reg, condition: Reg, choices: [Choice; 2] },

    FAdd(Binary), FSub(Binary), FMul(Binary), FDiv(Binary), FQuot(Binary),
    FAddImm(Immediate), FMulImm(Immediate), FSqrt(Unary), FSingle(Unary), IToF(Unary),

    Jump(Target),
    BranchLess(Branch<Reg>), BranchAtMost(Branch<Reg>), BranchEqual(Branch<Reg>), BranchUnequal(Branch<Reg>),
    BranchLessImm(Branch<i64>), BranchGreaterImm(Branch<i64>), BranchEqualImm(Branch<i64>),
    BranchUnequalImm(Branch<i64>),
    BranchReal(Relation, Branch<Reg>), BranchRealImm(Relation, Branch<i64>),
    BranchOther(Domain, Relation, Branch<Reg>),
    /// The end of a counted loop: while `left` is short of `right`, steps it by one and jumps.
    CountUp(Branch<Reg>), CountUpImm(Branch<i64>), CountDownImm(Branch<i64>),
    /// The table has `cases` targets, then the one for any other value.
    Switch { src: Reg, table: u32, cases: u32, first: i64 },

    /// The callee's frame starts at the register `frame` and takes `size` cells.
    Call { target: Target, pc: u32, frame: Reg, size: u32, parameters: u32, locals: u32 },
    /// The stepper makes this call for the interpreter. The routine is the value above the arguments.
    #[cfg_attr(not(feature = "native"), expect(dead_code, reason = "only native code reads them"))]
    CallIndirect { pc: u32, frame: Reg, routine: Reg },
    /// The results are already in the first registers of the frame.
    Return,
    ReturnValue { src: Reg },
    /// Moves `count` results from `first` on to the start of the frame.
    ReturnValues { first: Reg, count: u32 },
    ReleaseVariables { routine: u32 },

    Index(Element), LoadElement(Element), StoreElement(Element),
    /// `value` is the constant to store.
    StoreElementImm(Element),
    IndexVia(Element), LoadElementVia(Element), StoreElementVia(Element),
    IndexSlice(InSlice), LoadSlice(InSlice), StoreSlice(InSlice),
    /// `slice` holds the address of a dynamic array's variable.
    IndexDynamic(InSlice),
    /// Of a dynamic array that has not counted the stack as an owner.
    ArrayLength(Unary),
Load(Displaced), Store(Displaced),
    /// `base` holds a pointer.
    Deref(Displaced), LoadField(Displaced), StoreField(Displaced),
    LoadByte(Displaced), StoreByte(Displaced), LoadWord(Displaced), StoreWord(Displaced),

    Retain { src: Reg },
    /// Moves a string that the stack owns into a variable.
    StoreString(Unary),
    /// `release` is for a string that the stack owns.
    StrLen { release: bool, dst: Reg, string: Reg },
    CharAt { release: bool, dst: Reg, string: Reg, index: Reg, first: i32 },
    AppendChar { address: Reg, character: Reg },

    /// These leave unless the result is exact.
    AnyAdd(Binary), AnySub(Binary), AnyMul(Binary), AnyAddImm(Immediate), AnyDiv(Binary), AnyMod(Binary),
    AnyFAdd(Binary), AnyFSub(Binary), AnyFMul(Binary), AnyFDiv(Binary), AnyFToI(Unary),
    AnyCheck { dst: Reg, src: Reg, low: f64, high: f64 },
    AnyBranchImm(Relation, Branch<i64>),
    AnyBranchEqualImm(Relation, Branch<i64>),
    /// A cell of the stack, which must lie below the frame.
    AnyGetGlobal { dst: Reg, cell: u32 },
    AnySetGlobal { src: Reg, cell: u32 },
    AnyAddressOf(Unary),
    AnyPAdd(Binary),
    AnyLoad(Indirect), AnyStore(Indirect), AnyLoadN(Indirect), AnyStoreN(Indirect),
    AnyCall { target: Target, pc: u32, frame: Reg },
    AnyReturn { top: Reg },
    /// Follows `AnyCall`. A callee may leave any number of values, so this remembers the last height.
    AnyResume { top: Reg, target: Target, pc: u32 },
}

const _: () = assert!(size_of::<Op>() == 32);

impl Op {
    /// Whether control can go on to the next operation.
    #[cfg(feature = "native")]
    pub(super) fn goes_on(self) -> bool {
        use Op::*;
        !matches!(
            self,
            Leave
                | Jump(_)
                | Switch { .. }
                | Return
                | ReturnValue { .. }
                | ReturnValues { .. }
                | AnyReturn { .. }
                | AnyResume { .. }
        )
    }

    /// The register that receives the result, for an operation that does nothing else with it.
    #[rustfmt::skip]
    pub(super) fn destination(&mut self) -> Option<&mut Reg> {
        use Op::*;
        Some(match self {
            Add(op) | Sub(op) | Mul(op) | Div(op) | Mod(op) | FloorDiv(op) | FloorMod(op) | WAdd(op) | WSub(op)
            | WMul(op) | BitAnd(op) | BitOr(op) | BitXor(op) | Shl(op) | Shr(op) | Sar(op) | Compare(_, _, op)
            | FAdd(op) | FSub(op) | FMul(op) | FDiv(op) | FQuot(op) | AnyAdd(op) | AnySub(op) | AnyMul(op)
            | AnyDiv(op) | AnyMod(op) | AnyFAdd(op) | AnyFSub(op) | AnyFMul(op) | AnyFDiv(op)
            | AnyPAdd(op) => &mut op.dst,
            AddImm(op) | MulImm(op) | WAddImm(op) | WMulImm(op) | BitAndImm(op) | SarImm(op) | DivImm(op)
            | ModImm(op) | FloorModImm(op) | DivPower(op) | ModPower(op) | CompareImm(_, op) | FAddImm(op)
            | FMulImm(op) | AnyAddImm(op) => &mut op.dst,
            FSqrt(op) | FSingle(op) | IToF(op) | ArrayLength(op) | AnyFToI(op) | AnyAddressOf(op) => &mut op.dst,
            Index(op) | LoadElement(op) | IndexVia(op) | LoadElementVia(op) => &mut op.value,
            Load(op) | Deref(op) | LoadField(op) | LoadByte(op) | LoadWord(op) => &mut op.value,
            IndexSlice(op) | LoadSlice(op) | IndexDynamic(op) => &mut op.value,
            AnyLoad(op) | AnyLoadN(op) => &mut op.value,
            GetGlobal { dst, .. } | Select { dst, .. } | StrLen { dst, .. } | CharAt { dst, .. } | AnyCheck { dst, .. }
            | AnyGetGlobal { dst, .. } => dst,
            _ => return None,
        })
    }

    #[rustfmt::skip]
    pub(super) fn target(&mut self) -> Option<&mut Target> {
        use Op::*;
        Some(match self {
            BranchLess(op) | BranchAtMost(op) | BranchEqual(op) | BranchUnequal(op) | BranchReal(_, op)
            | BranchOther(_, _, op) | CountUp(op) => &mut op.target,
            BranchLessImm(op) | BranchGreaterImm(op) | BranchEqualImm(op) | BranchUnequalImm(op)
            | BranchRealImm(_, op) | CountUpImm(op) | CountDownImm(op) | AnyBranchImm(_, op)
            | AnyBranchEqualImm(_, op) => &mut op.target,
            Jump(target) | Call { target, .. } | AnyCall { target, .. } => target,
            _ => return None,
        })
    }
}
