//! The helpers for the common instructions that are too long to compile: strings, arrays, input, output
//! and the functions of reals.
//!
//! Unlike `runtime::serve`, these take their operands in the processor's registers and decode nothing.
//! Each is the stepper's own code for the instruction, inlined, so the two cannot differ.

use cranelift_entity::EntityRef;

use super::runner::Runner;
use super::runtime::Helper;
use crate::assembly::Loaded;
use crate::fault::Fallible;
use crate::machine::{Machine, Pause};
use crate::typed::{Plain, TypeId, Verified};

/// What a service gives if it has done nothing. No string, order or pointer is this.
pub(super) const DECLINED: i64 = i64::MIN;

pub(super) type RealFunction = extern "C" fn(f64, f64) -> f64;

/// Makes a helper for each instruction that is named, from a method of the runner.
macro_rules! specialise {
    ($plain:expr, $method:ident: $($name:ident)*) => {
        match $plain {
            $(Plain::$name => {
                extern "C" fn helper(runner: &mut Runner<'_, '_, '_>, a: u64, b: u64, c: u64) -> u64 {
                    runner.shield(|runner| runner.$method(Plain::$name, [a, b, c])).unwrap_or(DECLINED as u64)
                }
                Some(helper as Helper)
            })*
            _ => None,
        }
    };
}

/// It declines only where the instruction fails.
pub(super) fn on_text(plain: Plain) -> Option<Helper> {
    let on_strings =
        specialise!(plain, on_strings: Join SubStr Compare Append Cut StrChr StrI StrFixed);
    on_strings.or(specialise!(plain, write: WriteI WriteF WriteS WriteChr WriteLn WritePad WriteB))
}

/// It also declines where more input is needed. A number that happens to equal [`DECLINED`] is left unread.
pub(super) fn reading(plain: Plain) -> Option<Helper> {
    specialise!(plain, read: ReadI ReadF ReadChr PeekChr ReadB SkipLine)
}

/// One of a single argument ignores the second.
pub(super) fn on_reals(plain: Plain) -> Option<RealFunction> {
    macro_rules! function {
        (|$x:ident, $y:tt| $value:expr) => {{
            extern "C" fn function($x: f64, $y: f64) -> f64 {
                $value
            }
            Some(function)
        }};
    }
    match plain {
        Plain::FSin => function!(|x, _| libm::sin(x)),
        Plain::FCos => function!(|x, _| libm::cos(x)),
        Plain::FAtan => function!(|x, _| libm::atan(x)),
        Plain::FExp => function!(|x, _| libm::exp(x)),
        Plain::FLn => function!(|x, _| libm::log(x)),
        Plain::FPow => function!(|x, y| libm::pow(x, y)),
        _ => None,
    }
}

/// This and the next four take the number of a type first. They decline only where the instruction fails.
pub(super) extern "C" fn new_object(
    runner: &mut Runner<'_, '_, '_>,
    ty: u64,
    _: u64,
    _: u64,
) -> u64 {
    runner.on_heap(ty, |machine, program, ty| machine.new_object(program, ty))
}

pub(super) extern "C" fn resize(
    runner: &mut Runner<'_, '_, '_>,
    ty: u64,
    variable: u64,
    length: u64,
) -> u64 {
    runner.on_heap(ty, |machine, program, ty| {
        machine.resize(program, ty, variable as usize, length as i64)?;
        Ok(0)
    })
}

pub(super) extern "C" fn release(
    runner: &mut Runner<'_, '_, '_>,
    ty: u64,
    value: u64,
    _: u64,
) -> u64 {
    runner.on_heap(ty, |machine, program, ty| {
        machine.release(program, ty, value);
        Ok(0)
    })
}

pub(super) extern "C" fn copy(runner: &mut Runner<'_, '_, '_>, ty: u64, to: u64, from: u64) -> u64 {
    runner.on_heap(ty, |machine, program, ty| {
        machine.copy(program, ty, to as usize, from as usize, 1);
        Ok(0)
    })
}

pub(super) extern "C" fn clear(
    runner: &mut Runner<'_, '_, '_>,
    ty: u64,
    first: u64,
    _: u64,
) -> u64 {
    runner.on_heap(ty, |machine, program, ty| {
        machine.clear(program, ty, first as usize, 1);
        Ok(0)
    })
}

impl Runner<'_, '_, '_> {
    #[inline(always)]
    fn on_heap(
        &mut self,
        ty: u64,
        work: impl FnOnce(&mut Machine<'_>, &Verified, TypeId) -> Fallible<u64>,
    ) -> u64 {
        let Loaded::Plc(program) = &self.machine.executable.0 else {
            return DECLINED as u64;
        };
        let done =
            self.shield(|runner| work(runner.machine, program, TypeId::new(ty as usize)).ok());
        done.unwrap_or(DECLINED as u64)
    }
    #[inline(always)]
    fn on_strings(&mut self, plain: Plain, operands: [u64; 3]) -> Option<u64> {
        let result = self.machine.on_text(plain, operands).ok();
        self.mirror_strings();
        result
    }

    #[inline(always)]
    fn write(&mut self, plain: Plain, operands: [u64; 3]) -> Option<u64> {
        self.machine.on_text(plain, operands).ok()?;
        if self.machine.output.is_due() {
            self.attend(Pause::HasOutput)?;
        }
        Some(0)
    }

    #[inline(always)]
    fn read(&mut self, plain: Plain, _: [u64; 3]) -> Option<u64> {
        let (length, value) = self.machine.look_ahead(plain).ok()?;
        let value = Some(value.unwrap_or(0)).filter(|&value| value != DECLINED as u64)?;
        self.machine.take_input(length);
        Some(value)
    }
}
