//! The checks that the checking build calls before each load and store of native code.
//!
//! A breach is a fault of plc's, never of the program. It must not be recovered from, or the tests
//! and fuzzers would not see it: a panic cannot leave an `extern "C"` function, and so aborts.

use std::ops::Range;

use super::runner::Runner;
use crate::ewvm::value::Value;

/// A cell of the stack, among those numbered `first..end`.
pub(super) extern "C" fn stack_cell(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    first: u64,
    end: u64,
) -> u64 {
    let end = (end as usize).min(runner.machine.cells.stack_end);
    let is_inside = is_cell(runner, address, first as usize..end);
    require(is_inside, address, "its frame or the globals")
}

/// A cell of the stack below `frame_end`, or of the typed heap.
pub(super) extern "C" fn computed_cell(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    frame_end: u64,
    _: u64,
) -> u64 {
    let cells = &runner.machine.cells;
    let stack = 0..(frame_end as usize).min(cells.stack_end);
    let heap = cells.heap_start..cells.all.len();
    let is_inside = is_cell(runner, address, stack) || is_cell(runner, address, heap);
    require(is_inside, address, "the cells in use")
}

pub(super) extern "C" fn tagged_cell(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    tagged: u64,
    _: u64,
) -> u64 {
    let machine = &*runner.machine;
    let cells = match Value::from_bits(tagged) {
        Value::Block { number, .. } => machine.tagged.block_cells(number).unwrap_or_default(),
        _ => &machine.cells.all[..machine.cells.stack_end],
    };
    require(
        is_element(cells, address),
        address,
        "its block or the stack",
    )
}

pub(super) extern "C" fn bytes(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    width: u64,
    _: u64,
) -> u64 {
    let bytes = &runner.machine.typed.bytes.0;
    let last = address.wrapping_add(width - 1);
    let is_inside = is_element(bytes, address) && is_element(bytes, last);
    require(is_inside, address, "byte memory")
}

pub(super) extern "C" fn string_entry(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    _: u64,
    _: u64,
) -> u64 {
    let buffer = runner.machine.typed.strings.buffer_of(address as usize);
    require(buffer.is_some(), address, "the live strings")
}

pub(super) extern "C" fn character(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    entry: u64,
    _: u64,
) -> u64 {
    let buffer = runner.machine.typed.strings.buffer_of(entry as usize);
    let is_inside = buffer.is_some_and(|buffer| is_element(buffer, address));
    require(is_inside, address, "its string")
}

pub(super) extern "C" fn field(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    _: u64,
    _: u64,
) -> u64 {
    let is_field = runner.compiler.as_ref().is_some_and(|compiler| {
        let shared = &compiler.shared;
        let callees = shared.callees.as_ptr_range();
        shared.addresses.fields().contains(&(address as usize))
            || (callees.start.addr()..callees.end.addr()).contains(&(address as usize))
    });
    let is_inside = is_field || is_element(&runner.machine.typed.free_objects, address);
    require(is_inside, address, "the machine's fields")
}

fn is_cell(runner: &Runner<'_, '_, '_>, address: u64, numbers: Range<usize>) -> bool {
    let cells = runner.machine.cells.all.get(numbers);
    cells.is_some_and(|cells| is_element(cells, address))
}

/// Whether one of the elements starts at the address.
fn is_element<T>(elements: &[T], address: u64) -> bool {
    let distance = (address as usize).wrapping_sub(elements.as_ptr().addr());
    distance < size_of_val(elements) && distance.is_multiple_of(size_of::<T>())
}

fn require(is_inside: bool, address: u64, area: &str) -> u64 {
    assert!(
        is_inside,
        "native code strayed to {address:#x}, outside {area}"
    );
    0
}
