//! The hot loop.
//!
//! # Safety
//!
//! Registers, globals and the elements of variables are reached without a check, and so is the next
//! operation. The loaders establish what that needs:
//!
//! - Code ends in an operation that does not go on, and every target is an operation.
//! - A typed operation names only the cells of its routine's frame, as the verifier sized it, and of
//!   the globals. A frame is made only where it fits the stack: by the stepper, or by `Call` here.
//! - An EWVM operation names registers from `-ORIGIN`, or from cell 0 if `fp` is fixed, up to the code's
//!   reach. `fp` is never below `ORIGIN`, and the reach is checked on entry and by `AnyCall`.
//!
//! An address that was computed at run time is checked against the cells. The checking build checks
//! all the others too.
#![allow(unsafe_code)]

use cranelift_entity::EntityRef;

use super::CHECKED;
use super::code::Code;
use super::op::{Choice, Displaced, Domain, Element, InSlice, Indirect, Op, Reg, Relation, Target};
use crate::assembly::Loaded;
use crate::ewvm::value::{self, STACK_REACH, Value};
use crate::ewvm::{self, MAX_EXACT, ORIGIN};
use crate::machine::{Frame, Halt, Machine};
use crate::typed::{
    ARRAY_LENGTH, FIRST_ADDRESS, RoutineId, Slice, floor_divide, floor_modulo, live_object,
};

/// Why register code stopped. The machine's `fp` is right in each case.
pub(super) enum Exit {
    /// The stepper has to carry out the instruction behind this operation.
    Before(usize),
    /// Its patience has run out, on the way back to this operation.
    Looping(Target),
    /// The stepper has carried out the instruction behind this operation, with this result.
    Served(usize, Result<(), Halt>),
    /// A call has come back to this operation with a stack of another height than the last time.
    Returned(usize),
}

/// A cell that may be read and written. Only [`Registers`] makes one, and it is used at once.
#[derive(Clone, Copy)]
struct Place(*mut u64);

/// The machine's cells, seen from the current frame.
#[derive(Clone, Copy)]
struct Registers {
    cells: *mut u64,
    count: usize,
    /// The cells of the stack, which only the checking build looks at.
    stack_end: usize,
    frame: *mut u64,
}

impl Registers {
    #[inline(always)]
    fn of(machine: &mut Machine<'_>) -> Self {
        let cells = machine.cells.all.as_mut_ptr();
        Self {
            cells,
            count: machine.cells.all.len(),
            stack_end: machine.cells.stack_end,
            frame: cells.wrapping_add(machine.fp),
        }
    }

    #[inline(always)]
    fn fp(self) -> usize {
        (self.frame.addr() - self.cells.addr()) / 8
    }

    /// For a cell that the loaders vouch for.
    #[inline(always)]
    fn trusted(self, cell: *mut u64) -> Place {
        assert!(
            !CHECKED || cell.addr().wrapping_sub(self.cells.addr()) / 8 < self.stack_end,
            "an access outside the stack"
        );
        Place(cell)
    }

    #[inline(always)]
    fn register(self, register: Reg) -> Place {
        self.trusted(self.frame.wrapping_offset(register as isize))
    }

    #[inline(always)]
    fn global(self, cell: u32) -> Place {
        self.trusted(self.cells.wrapping_add(cell as usize))
    }

    #[inline(always)]
    fn computed(self, cell: u64) -> Option<Place> {
        (cell < self.count as u64).then(|| Place(self.cells.wrapping_add(cell as usize)))
    }

    #[inline(always)]
    fn read(self, place: Place) -> u64 {
        // SAFETY: a place is from `trusted`, from `computed`, or a cell of a live block.
        unsafe { *place.0 }
    }

    #[inline(always)]
    fn write(self, place: Place, bits: u64) {
        // SAFETY: as for `read`. No reference to the cells is alive meanwhile.
        unsafe { *place.0 = bits }
    }

    #[inline(always)]
    fn get(self, register: Reg) -> u64 {
        self.read(self.register(register))
    }

    #[inline(always)]
    fn set(self, register: Reg, bits: u64) {
        self.write(self.register(register), bits);
    }

    #[inline(always)]
    fn int(self, register: Reg) -> i64 {
        self.get(register) as i64
    }

    #[inline(always)]
    fn real(self, register: Reg) -> f64 {
        f64::from_bits(self.get(register))
    }

    /// How far an element is from its array's base.
    #[inline(always)]
    fn offset(self, element: &Element) -> Option<u64> {
        let position = self.int(element.index).wrapping_sub(element.first.into()) as u64;
        (position < element.length.into())
            .then(|| position * u64::from(element.stride) + element.origin as u64)
    }

    #[inline(always)]
    fn element(self, element: &Element) -> Option<*mut u64> {
        let base = if element.base == 0 {
            self.cells
        } else {
            self.frame
        };
        Some(base.wrapping_add(self.offset(element)? as usize))
    }

    #[inline(always)]
    fn element_via(self, element: &Element) -> Option<u64> {
        Some(self.get(element.base).wrapping_add(self.offset(element)?))
    }

    #[inline(always)]
    fn in_slice(self, element: &InSlice) -> Option<u64> {
        let slice = Slice::from_bits(self.get(element.slice));
        let index = self.get(element.index);
        (index < slice.length)
            .then(|| slice.start + index * u64::from(element.stride) + u64::from(element.offset))
    }

    #[inline(always)]
    fn array_length(self, array: u64) -> Option<u64> {
        // That of an empty array is in the cell 0.
        Some(self.read(self.computed(array.saturating_sub(ARRAY_LENGTH as u64))?))
    }

    #[inline(always)]
    fn in_dynamic_array(self, element: &InSlice) -> Option<u64> {
        let array = self.read(self.computed(self.get(element.slice))?);
        let index = self.get(element.index);
        (index < self.array_length(array)?)
            .then(|| array + index * u64::from(element.stride) + u64::from(element.offset))
    }

    #[inline(always)]
    fn displaced(self, access: &Displaced) -> u64 {
        self.get(access.base).wrapping_add(access.offset as u64)
    }

    #[inline(always)]
    fn field(self, access: &Displaced) -> Option<u64> {
        // SAFETY: these are the machine's cells, and nothing writes to them while the slice lives.
        let cells = unsafe { std::slice::from_raw_parts(self.cells, self.count) };
        Some(live_object(cells, self.get(access.base))? as u64 + access.offset as u64)
    }

    /// The cell `offset` on from an EWVM address.
    #[inline(always)]
    fn indirect(self, heap: &mut ewvm::Heap, access: &Indirect, offset: i64) -> Option<Place> {
        match Value::from_bits(self.get(access.base)) {
            Value::Stack(index) => {
                let cell = (index + offset + ORIGIN as i64) as u64;
                let limit = (self.fp() + access.limit as usize) as u64;
                if cell < limit {
                    self.computed(cell)
                } else {
                    None
                }
            }
            Value::Block {
                number,
                offset: start,
            } => heap
                .block(number)?
                .get_mut((start as i64 + offset) as usize)
                .map(|cell| Place(cell)),
            _ => None,
        }
    }
}

/// Whether a tagged value is an integer. It may say no for one beyond 2^52.
#[inline(always)]
fn is_integer(number: f64) -> bool {
    const NO_FRACTIONS: f64 = (1u64 << 52) as f64;
    number.abs() + NO_FRACTIONS - NO_FRACTIONS - number.abs() == 0.0
}

#[inline(always)]
fn exact(left: f64, right: f64, result: f64) -> Option<u64> {
    (is_integer(left) & is_integer(right) & (result.abs() <= MAX_EXACT as f64))
        .then_some(result.to_bits())
}

#[inline(always)]
fn small_integer(number: f64) -> Option<i64> {
    (is_integer(number) & (number.abs() <= MAX_EXACT as f64)).then_some(number as i64)
}

/// Every tagged value but a number is a NaN, which spreads to the result.
#[inline(always)]
fn number(result: f64) -> Option<u64> {
    (!result.is_nan()).then_some(result.to_bits())
}

#[inline(always)]
fn compare(domain: Domain, relation: Relation, left: u64, right: u64) -> Option<bool> {
    let x = f64::from_bits(left);
    let y = f64::from_bits(right);
    match domain {
        Domain::Int => Some(relation.holds(left as i64, right as i64)),
        Domain::Unsigned => Some(relation.holds(left, right)),
        Domain::Real => Some(relation.holds(x, y)),
        Domain::AnyInt => (is_integer(x) & is_integer(y)).then(|| relation.holds(x, y)),
        Domain::AnyNumber => (!x.is_nan() & !y.is_nan()).then(|| relation.holds(x, y)),
        Domain::Any => Some(relation.holds(value::equal(left, right), true)),
    }
}

#[inline(always)]
fn bytes<const N: usize>(memory: &mut [u8], address: u64) -> Option<&mut [u8; N]> {
    memory
        .get_mut(address.wrapping_sub(FIRST_ADDRESS as u64) as usize..)?
        .first_chunk_mut()
}

/// Runs from the operation `start`, which must be the code for the machine's state.
pub(super) fn run(
    code: &Code,
    machine: &mut Machine<'_>,
    start: Target,
    mut patience: u32,
) -> Exit {
    let step_limit = machine.limits.steps.unwrap_or(u64::MAX);
    // Only the stepper makes room for more calls, so that nothing is allocated here.
    let most_frames = machine.frames.capacity().min(machine.limits.depth);
    let ops = code.ops.as_ptr();
    let mut r = Registers::of(machine);
    let mut ip = ops.wrapping_add(start as usize);
    let index_of = |ip: *const Op| (ip.addr() - ops.addr()) / size_of::<Op>();

    let exit = 'run: loop {
        macro_rules! leave {
            () => {{
                std::hint::cold_path();
                break 'run Exit::Before(index_of(ip));
            }};
        }
        macro_rules! or_leave {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => leave!(),
                }
            };
        }
        macro_rules! jump {
            ($target:expr) => {{
                let target: Target = $target;
                patience -= 1;
                if patience == 0 {
                    std::hint::cold_path();
                    if target as usize <= index_of(ip) {
                        break 'run Exit::Looping(target);
                    }
                    patience = 1;
                }
                ip = ops.wrapping_add(target as usize);
                continue;
            }};
        }
        macro_rules! branch {
            ($op:ident, $condition:expr) => {
                if $condition {
                    jump!($op.target)
                }
            };
        }
        macro_rules! int {
            ($op:ident, |$left:ident, $right:ident| $result:expr) => {{
                let ($left, $right) = (r.int($op.left), r.int($op.right));
                r.set($op.dst, $result as u64)
            }};
        }
        macro_rules! int_imm {
            ($op:ident, |$left:ident, $right:ident| $result:expr) => {{
                let ($left, $right) = (r.int($op.left), $op.right);
                r.set($op.dst, $result as u64)
            }};
        }
        macro_rules! real {
            ($op:ident, |$left:ident, $right:ident| $bits:expr) => {{
                let ($left, $right) = (r.real($op.left), r.real($op.right));
                r.set($op.dst, $bits)
            }};
        }
        macro_rules! open_frame {
            ($pc:expr, $frame:expr, $size:expr) => {{
                let fp = r.fp();
                let open = machine.frames.len();
                if open >= most_frames
                    || fp + $frame as usize + $size as usize > machine.cells.stack_end
                {
                    leave!()
                }
                let frame = Frame {
                    caller: $pc,
                    fp: fp as u32,
                    resume: index_of(ip) as u32 + 1,
                };
                // SAFETY: `open` is below the capacity, which only the stepper's calls change.
                unsafe {
                    machine.frames.as_mut_ptr().add(open).write(frame);
                    machine.frames.set_len(open + 1);
                }
                r.frame = r.frame.wrapping_offset($frame as isize);
            }};
        }
        macro_rules! close_frame {
            ($before:expr) => {{
                let frame = or_leave!(machine.frames.pop_if(|frame| frame.resume != 0));
                $before;
                r.frame = r.cells.wrapping_add(frame.fp as usize);
                ip = ops.wrapping_add(frame.resume as usize);
                continue;
            }};
        }

        assert!(
            !CHECKED || index_of(ip) < code.ops.len(),
            "a jump outside the code"
        );
        // SAFETY: `ip` is an operation: see the top of this file.
        let op = unsafe { &*ip };
        #[cfg(test)]
        code.executed.borrow_mut().insert(op.into());
        match op {
            Op::Leave | Op::CallIndirect { .. } => leave!(),
            Op::Charge { steps } => {
                machine.steps += u64::from(*steps);
                if machine.steps > step_limit {
                    leave!()
                }
            }
            Op::Serve { pc, top } => {
                machine.fp = r.fp();
                machine.pc = *pc as usize;
                machine.sp = machine.fp + *top as usize;
                let result = machine.execute();
                r = Registers::of(machine);
                if result.is_err()
                    || machine.output.is_due()
                    || machine.limits.interrupt.is_raised()
                {
                    break Exit::Served(index_of(ip), result);
                }
            }

            Op::Move(op) => r.set(op.dst, r.get(op.src)),
            Op::Constant { dst, bits } => r.set(*dst, *bits),
            Op::AddressOf(op) => r.set(op.dst, (r.fp() + op.src as usize) as u64),
            Op::Swap(op) => {
                let lower = r.get(op.dst);
                let upper = r.get(op.src);
                r.set(op.dst, upper);
                r.set(op.src, lower);
            }
            Op::GetGlobal { dst, cell } => r.set(*dst, r.read(r.global(*cell))),
            Op::SetGlobal { src, cell } => r.write(r.global(*cell), r.get(*src)),

            Op::Add(op) => int!(op, |a, b| or_leave!(a.checked_add(b))),
            Op::Sub(op) => int!(op, |a, b| or_leave!(a.checked_sub(b))),
            Op::Mul(op) => int!(op, |a, b| or_leave!(a.checked_mul(b))),
            Op::Div(op) => int!(op, |a, b| or_leave!(a.checked_div(b))),
            Op::Mod(op) => int!(op, |a, b| or_leave!(a.checked_rem(b))),
            Op::FloorDiv(op) => int!(op, |a, b| or_leave!(floor_divide(a, b))),
            Op::FloorMod(op) => int!(op, |a, b| or_leave!(floor_modulo(a, b))),
            Op::WAdd(op) => int!(op, |a, b| a.wrapping_add(b)),
            Op::WSub(op) => int!(op, |a, b| a.wrapping_sub(b)),
            Op::WMul(op) => int!(op, |a, b| a.wrapping_mul(b)),
            Op::BitAnd(op) => int!(op, |a, b| a & b),
            Op::BitOr(op) => int!(op, |a, b| a | b),
            Op::BitXor(op) => int!(op, |a, b| a ^ b),
            Op::Shl(op) => int!(op, |a, b| a.wrapping_shl(b as u32)),
            Op::Shr(op) => int!(op, |a, b| (a as u64).wrapping_shr(b as u32)),
            Op::Sar(op) => int!(op, |a, b| a.wrapping_shr(b as u32)),
            Op::AddImm(op) => int_imm!(op, |a, b| or_leave!(a.checked_add(b))),
            Op::MulImm(op) => int_imm!(op, |a, b| or_leave!(a.checked_mul(b))),
            Op::WAddImm(op) => int_imm!(op, |a, b| a.wrapping_add(b)),
            Op::WMulImm(op) => int_imm!(op, |a, b| a.wrapping_mul(b)),
            Op::BitAndImm(op) => int_imm!(op, |a, b| a & b),
            Op::SarImm(op) => int_imm!(op, |a, b| a.wrapping_shr(b as u32)),
            Op::DivImm(op) => int_imm!(op, |a, b| a / b.max(1)),
            Op::ModImm(op) => int_imm!(op, |a, b| a % b.max(1)),
            Op::FloorModImm(op) => int_imm!(op, |a, b| a.rem_euclid(b.max(1))),
            Op::DivPower(op) => int_imm!(op, |a, b| (a + ((a >> 63) & ((1 << b) - 1))) >> b),
            Op::ModPower(op) => int_imm!(op, |a, b| a
                - ((a + ((a >> 63) & ((1 << b) - 1))) & (-1 << b))),
            Op::Check { src, low, high } => {
                if !(*low..=*high).contains(&r.int(*src)) {
                    leave!()
                }
            }
            Op::Compare(domain, relation, op) => {
                let holds = or_leave!(compare(*domain, *relation, r.get(op.left), r.get(op.right)));
                let is_tagged = matches!(domain, Domain::AnyInt | Domain::AnyNumber | Domain::Any);
                r.set(
                    op.dst,
                    if is_tagged {
                        f64::from(u8::from(holds)).to_bits()
                    } else {
                        holds.into()
                    },
                );
            }
            Op::CompareImm(relation, op) => int_imm!(op, |a, b| relation.holds(a, b)),

            Op::FAdd(op) => real!(op, |x, y| (x + y).to_bits()),
            Op::FSub(op) => real!(op, |x, y| (x - y).to_bits()),
            Op::FMul(op) => real!(op, |x, y| (x * y).to_bits()),
            Op::FDiv(op) => real!(op, |x, y| (x / y).to_bits()),
            Op::FQuot(op) => real!(op, |x, y| or_leave!((y != 0.0).then_some(x / y)).to_bits()),
            Op::FAddImm(op) => r.set(
                op.dst,
                (r.real(op.left) + f64::from_bits(op.right as u64)).to_bits(),
            ),
            Op::FMulImm(op) => r.set(
                op.dst,
                (r.real(op.left) * f64::from_bits(op.right as u64)).to_bits(),
            ),
            Op::FSqrt(op) => r.set(op.dst, r.real(op.src).sqrt().to_bits()),
            Op::FSingle(op) => r.set(op.dst, f64::from(r.real(op.src) as f32).to_bits()),
            Op::IToF(op) => r.set(op.dst, (r.int(op.src) as f64).to_bits()),

            Op::Jump(target) => jump!(*target),
            Op::BranchLess(op) => branch!(op, r.int(op.left) < r.int(op.right)),
            Op::BranchAtMost(op) => branch!(op, r.int(op.left) <= r.int(op.right)),
            Op::BranchEqual(op) => branch!(op, r.int(op.left) == r.int(op.right)),
            Op::BranchUnequal(op) => branch!(op, r.int(op.left) != r.int(op.right)),
            Op::BranchLessImm(op) => branch!(op, r.int(op.left) < op.right),
            Op::BranchGreaterImm(op) => branch!(op, r.int(op.left) > op.right),
            Op::BranchEqualImm(op) => branch!(op, r.int(op.left) == op.right),
            Op::BranchUnequalImm(op) => branch!(op, r.int(op.left) != op.right),
            Op::BranchReal(relation, op) => {
                branch!(op, relation.holds(r.real(op.left), r.real(op.right)))
            }
            Op::BranchRealImm(relation, op) | Op::AnyBranchEqualImm(relation, op) => {
                branch!(
                    op,
                    relation.holds(r.real(op.left), f64::from_bits(op.right as u64))
                );
            }
            Op::BranchOther(domain, relation, op) => {
                branch!(
                    op,
                    or_leave!(compare(*domain, *relation, r.get(op.left), r.get(op.right)))
                );
            }
            Op::CountUp(op) => {
                if r.int(op.left) < r.int(op.right) {
                    r.set(op.left, r.get(op.left).wrapping_add(1));
                    jump!(op.target)
                }
            }
            Op::CountUpImm(op) => {
                if r.int(op.left) < op.right {
                    r.set(op.left, r.get(op.left).wrapping_add(1));
                    jump!(op.target)
                }
            }
            Op::CountDownImm(op) => {
                if r.int(op.left) > op.right {
                    r.set(op.left, r.get(op.left).wrapping_sub(1));
                    jump!(op.target)
                }
            }
            Op::Switch {
                src,
                table,
                cases,
                first,
            } => {
                let case = r
                    .int(*src)
                    .checked_sub(*first)
                    .map_or(u64::MAX, |case| case as u64);
                jump!(code.tables[*table as usize + case.min((*cases).into()) as usize])
            }

            Op::Call {
                target,
                pc,
                frame,
                size,
                parameters,
                locals,
            } => {
                open_frame!(*pc, *frame, *size);
                r.set(*parameters as Reg, 0);
                r.set(*parameters as Reg + 1, 0);
                for local in 2..*locals {
                    r.set((parameters + local) as Reg, 0);
                }
                jump!(*target)
            }
            Op::Return => close_frame!({}),
            Op::ReturnValue { src } => close_frame!(r.set(0, r.get(*src))),
            Op::ReturnValues { first, count } => {
                close_frame!(
                    (0..*count as Reg).for_each(|result| r.set(result, r.get(first + result)))
                );
            }
            Op::ReleaseVariables { routine } => {
                if let Loaded::Plc(program) = &machine.executable.0 {
                    machine.fp = r.fp();
                    machine.release_variables(program, RoutineId::new(*routine as usize));
                    r = Registers::of(machine);
                }
            }

            Op::Index(op) => r.set(
                op.value,
                (r.fp() as u64 & op.base as u64) + or_leave!(r.offset(op)),
            ),
            Op::LoadElement(op) => r.set(op.value, r.read(r.trusted(or_leave!(r.element(op))))),
            Op::StoreElement(op) => r.write(r.trusted(or_leave!(r.element(op))), r.get(op.value)),
            Op::StoreElementImm(op) => {
                r.write(r.trusted(or_leave!(r.element(op))), op.value as u64)
            }
            Op::IndexVia(op) => r.set(op.value, or_leave!(r.element_via(op))),
            Op::LoadElementVia(op) => r.set(
                op.value,
                r.read(or_leave!(r.computed(or_leave!(r.element_via(op))))),
            ),
            Op::StoreElementVia(op) => r.write(
                or_leave!(r.computed(or_leave!(r.element_via(op)))),
                r.get(op.value),
            ),
            Op::IndexDynamic(op) => r.set(op.value, or_leave!(r.in_dynamic_array(op))),
            Op::ArrayLength(op) => r.set(op.dst, or_leave!(r.array_length(r.get(op.src)))),
            Op::Select {
                dst,
                condition,
                choices,
            } => match choices[usize::from(r.get(*condition) == 0)] {
                Choice::Integer(integer) => r.set(*dst, integer as u64),
                Choice::Register(register) => r.set(*dst, r.get(register)),
            },
            Op::IndexSlice(op) => r.set(op.value, or_leave!(r.in_slice(op))),
            Op::LoadSlice(op) => r.set(
                op.value,
                r.read(or_leave!(r.computed(or_leave!(r.in_slice(op))))),
            ),
            Op::StoreSlice(op) => r.write(
                or_leave!(r.computed(or_leave!(r.in_slice(op)))),
                r.get(op.value),
            ),
            Op::Load(op) => r.set(op.value, r.read(or_leave!(r.computed(r.displaced(op))))),
            Op::Store(op) => r.write(or_leave!(r.computed(r.displaced(op))), r.get(op.value)),
            Op::Deref(op) => r.set(op.value, or_leave!(r.field(op))),
            Op::LoadField(op) => r.set(
                op.value,
                r.read(or_leave!(r.computed(or_leave!(r.field(op))))),
            ),
            Op::StoreField(op) => r.write(
                or_leave!(r.computed(or_leave!(r.field(op)))),
                r.get(op.value),
            ),
            Op::LoadByte(op) => r.set(
                op.value,
                or_leave!(bytes::<1>(&mut machine.typed.bytes.0, r.displaced(op)))[0].into(),
            ),
            Op::StoreByte(op) => {
                *or_leave!(bytes(&mut machine.typed.bytes.0, r.displaced(op))) =
                    [r.get(op.value) as u8]
            }
            Op::LoadWord(op) => {
                r.set(
                    op.value,
                    u64::from_le_bytes(*or_leave!(bytes(
                        &mut machine.typed.bytes.0,
                        r.displaced(op)
                    ))),
                );
            }
            Op::StoreWord(op) => {
                *or_leave!(bytes(&mut machine.typed.bytes.0, r.displaced(op))) =
                    r.get(op.value).to_le_bytes()
            }

            Op::Retain { src } => machine.typed.strings.retain(r.get(*src)),
            Op::StoreString(op) => {
                machine
                    .typed
                    .strings
                    .release(r.get(op.dst), &mut machine.budget);
                r.set(op.dst, r.get(op.src));
            }
            Op::StrLen {
                release,
                dst,
                string,
            } => {
                let string = r.get(*string);
                r.set(*dst, machine.typed.strings.get(string).len() as u64);
                if *release {
                    machine.typed.strings.release(string, &mut machine.budget);
                }
            }
            Op::CharAt {
                release,
                dst,
                string,
                index,
                first,
            } => {
                let string = r.get(*string);
                let place = r.int(*index).wrapping_sub((*first).into());
                r.set(
                    *dst,
                    (*or_leave!(machine.typed.strings.get(string).get(place as usize))).into(),
                );
                if *release {
                    machine.typed.strings.release(string, &mut machine.budget);
                }
            }
            Op::AppendChar { address, character } => {
                let character = or_leave!(
                    u32::try_from(r.get(*character))
                        .ok()
                        .and_then(char::from_u32)
                );
                let variable = or_leave!(r.computed(r.get(*address)));
                let mut string = r.read(variable);
                let appended = machine
                    .typed
                    .strings
                    .edit(&mut string, 1, &mut machine.budget)
                    .map(|text| text.push(character));
                r.write(variable, string);
                or_leave!(appended.ok());
            }

            Op::AnyAdd(op) => real!(op, |x, y| or_leave!(exact(x, y, x + y))),
            Op::AnySub(op) => real!(op, |x, y| or_leave!(exact(x, y, x - y))),
            Op::AnyMul(op) => real!(op, |x, y| or_leave!(exact(x, y, x * y))),
            Op::AnyAddImm(op) => {
                let left = r.real(op.left);
                r.set(
                    op.dst,
                    or_leave!(exact(left, 0.0, left + f64::from_bits(op.right as u64))),
                );
            }
            Op::AnyDiv(op) => {
                real!(op, |x, y| or_leave!(
                    exact(x, y, x / y).map(|_| value::divide(x, y).to_bits())
                ))
            }
            Op::AnyMod(op) => real!(op, |x, y| {
                let remainder =
                    or_leave!(small_integer(x)).checked_rem(or_leave!(small_integer(y)));
                (or_leave!(remainder) as f64).copysign(x).to_bits()
            }),
            Op::AnyFAdd(op) => real!(op, |x, y| or_leave!(number(x + y))),
            Op::AnyFSub(op) => real!(op, |x, y| or_leave!(number(x - y))),
            Op::AnyFMul(op) => real!(op, |x, y| or_leave!(number(x * y))),
            Op::AnyFDiv(op) => real!(op, |x, y| or_leave!(number(x / y))),
            Op::AnyFToI(op) => r.set(op.dst, or_leave!(number(value::to_integer(r.real(op.src))))),
            Op::AnyCheck {
                dst,
                src,
                low,
                high,
            } => {
                if !(*low..=*high).contains(&r.real(*src)) {
                    leave!()
                }
                r.set(*dst, r.get(*src));
            }
            Op::AnyBranchImm(relation, op) => {
                let left = or_leave!(Some(r.real(op.left)).filter(|&left| is_integer(left)));
                branch!(op, relation.holds(left, f64::from_bits(op.right as u64)));
            }
            Op::AnyGetGlobal { cell, .. } | Op::AnySetGlobal { cell, .. }
                if *cell as usize >= r.fp() =>
            {
                leave!()
            }
            Op::AnyGetGlobal { dst, cell } => r.set(*dst, r.read(r.global(*cell))),
            Op::AnySetGlobal { src, cell } => r.write(r.global(*cell), r.get(*src)),
            Op::AnyAddressOf(op) => r.set(
                op.dst,
                Value::Stack(r.fp() as i64 + i64::from(op.src) - ORIGIN as i64).bits(),
            ),
            Op::AnyPAdd(op) => {
                let by = or_leave!(small_integer(r.real(op.right)));
                let address = match Value::from_bits(r.get(op.left)) {
                    Value::Stack(index) if (index + by).abs() < STACK_REACH => {
                        Value::Stack(index + by)
                    }
                    Value::Block { number, offset } => {
                        let offset = (offset as i64 + by) as usize;
                        or_leave!(or_leave!(machine.tagged.block(number)).get(offset));
                        Value::Block { number, offset }
                    }
                    _ => leave!(),
                };
                r.set(op.dst, address.bits());
            }
            Op::AnyLoad(op) => r.set(
                op.value,
                r.read(or_leave!(r.indirect(
                    &mut machine.tagged,
                    op,
                    op.offset.into()
                ))),
            ),
            Op::AnyStore(op) => r.write(
                or_leave!(r.indirect(&mut machine.tagged, op, op.offset.into())),
                r.get(op.value),
            ),
            Op::AnyLoadN(op) => {
                let offset = or_leave!(small_integer(r.real(op.offset)));
                r.set(
                    op.value,
                    r.read(or_leave!(r.indirect(&mut machine.tagged, op, offset))),
                );
            }
            Op::AnyStoreN(op) => {
                let offset = or_leave!(small_integer(r.real(op.offset)));
                let stored = or_leave!(
                    Some(r.get(op.value)).filter(|&bits| !Value::from_bits(bits).is_address())
                );
                r.write(
                    or_leave!(r.indirect(&mut machine.tagged, op, offset)),
                    stored,
                );
            }
            Op::AnyCall { target, pc, frame } => {
                open_frame!(*pc, *frame, code.called_reach);
                jump!(*target)
            }
            Op::AnyReturn { top } => close_frame!(machine.sp = r.fp() + *top as usize),
            Op::AnyResume { top, target, pc } => {
                if (machine.sp - r.fp()) as Reg == *top {
                    jump!(*target)
                }
                machine.pc = *pc as usize;
                break Exit::Returned(index_of(ip));
            }
        }
        ip = ip.wrapping_add(1);
    };
    machine.fp = r.fp();
    exit
}
