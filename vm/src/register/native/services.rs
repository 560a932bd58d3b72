//! The helpers for the common instructions that are too long to compile: strings, input, output and
//! the functions of reals.
//!
//! Unlike `runtime::serve`, these take their operands in the processor's registers and decode nothing.
//! Each is the stepper's own code for the instruction, inlined, so the two cannot differ.

use super::runner::Runner;
use super::runtime::Helper;
use crate::machine::Pause;
use crate::typed::Plain;

/// What a service gives if it has done nothing. Its result is otherwise a string, an order or 0.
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

impl Runner<'_, '_, '_> {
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
