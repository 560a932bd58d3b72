//! Takes an instruction's operands from the stack, and says what is wrong with them.

use super::ORIGIN;
use super::value::Value;
use crate::fault::{Cause, Fallible, FaultKind, Shown};
use crate::machine::Machine;

pub(super) const NUMBER_FOR_STRING: &str = "print a number with `writei` or `writef`, and the character with \
    that code with `writechr`; `stri` and `strf` make a string of it";
pub(super) const STOREN_OPERANDS: &str = "`storen` takes three operands: push an address (from `pushgp`, \
    `pushfp` or `alloc`), then an index, then the value";

impl Machine<'_> {
    /// The floor rule: an instruction may take only the values at or above `fp`.
    pub(crate) fn require(&self, count: usize) -> Fallible<()> {
        let available = self.sp - self.fp;
        if available >= count {
            return Ok(());
        }
        let values = if count == 1 { "value" } else { "values" };
        let place = if self.fp > ORIGIN { " above `fp`" } else { "" };
        let cause = FaultKind::Segmentation.because(format!(
            "it needs {count} {values}, but the stack has {available}{place}"
        ));
        Err(match self.frames.is_empty() {
            false if self.fp > ORIGIN => cause.help(
                "a routine cannot take its arguments off the stack: copy one with `pushl -1`",
            ),
            true if self.fp > ORIGIN => {
                cause.help("what was pushed before `start` is reached with `pushg`")
            }
            _ => cause,
        })
    }

    pub(crate) fn operands<const N: usize>(&self) -> Fallible<[Value; N]> {
        self.require(N)?;
        Ok(std::array::from_fn(|index| {
            Value::from_bits(self.cells.all[self.sp - N + index])
        }))
    }

    pub(crate) fn replace(&mut self, taken: usize, result: Value) -> Fallible<()> {
        let slot = self.sp - taken;
        self.cells.reach(slot + 1, &mut self.budget)?;
        self.cells.all[slot] = result.bits();
        self.sp = slot + 1;
        Ok(())
    }

    pub(super) fn on_integers<const N: usize>(
        &mut self,
        operation: impl Fn([f64; N]) -> f64,
    ) -> Fallible<()> {
        self.replace(N, Value::Number(operation(self.integers()?)))
    }

    pub(super) fn on_numbers<const N: usize>(
        &mut self,
        operation: impl Fn([f64; N]) -> f64,
    ) -> Fallible<()> {
        self.replace(N, Value::Number(operation(self.numbers()?)))
    }

    pub(crate) fn integers<const N: usize>(&self) -> Fallible<[f64; N]> {
        self.converted(Self::integer)
    }

    pub(super) fn numbers<const N: usize>(&self) -> Fallible<[f64; N]> {
        self.converted(Self::number)
    }

    fn converted<const N: usize>(
        &self,
        convert: fn(&Self, Value) -> Fallible<f64>,
    ) -> Fallible<[f64; N]> {
        let mut numbers = [0.0; N];
        for (number, operand) in numbers.iter_mut().zip(self.operands::<N>()?) {
            *number = convert(self, operand)?;
        }
        Ok(numbers)
    }

    pub(super) fn integer(&self, operand: Value) -> Fallible<f64> {
        match operand {
            Value::Number(number) if number.fract() == 0.0 => Ok(number),
            _ => Err(self.wrong_kind("an integer", operand)),
        }
    }

    pub(crate) fn count(&self, operand: Value) -> Fallible<i64> {
        Ok(self.integer(operand)?.clamp(-1e18, 1e18) as i64)
    }

    pub(super) fn number(&self, operand: Value) -> Fallible<f64> {
        match operand {
            Value::Number(number) => Ok(number),
            _ => Err(self.wrong_kind("a number", operand)),
        }
    }

    pub(crate) fn units(&self, operand: Value) -> Fallible<&[u16]> {
        match operand {
            Value::String(index) => Ok(self.tagged.string(index)),
            _ => Err(self.wrong_kind("a string", operand)),
        }
    }

    pub(crate) fn wrong_kind(&self, wanted: &str, found: Value) -> Box<Cause> {
        let cause = FaultKind::IllegalOperand
            .because(format!("it needs {wanted}, but found {}", self.show(found)));
        cause.help(match (wanted, found) {
            (_, Value::Undefined) => {
                "this value comes from a cell that was never written, or that lies above the top of the stack"
            }
            ("an integer", Value::Number(number)) if number.is_nan() => {
                "NaN comes from `mod` by zero, or from `atof` on text that is no number"
            }
            ("an integer", Value::Number(_)) => {
                "use the instruction for reals (`fadd`, `finf`, `writef`), or convert with `ftoi`"
            }
            ("an integer" | "a number", Value::String(_)) => {
                "convert a string with `atoi` or `atof`, or print it with `writes`"
            }
            ("a string", Value::Number(_)) => {
                NUMBER_FOR_STRING
            }
            ("an address", _) => {
                "an address comes from `pushgp`, `pushfp` or `alloc`, and goes on the stack before the index"
            }
            ("a code address", _) => "write `pusha` and the routine's label just before `call`",
            _ => "check the order in which the operands were pushed",
        })
    }

    pub(crate) fn show(&self, value: Value) -> Shown {
        match value {
            Value::Number(number) => Shown::number(number),
            Value::String(index) => {
                Shown::text(String::from_utf16_lossy(self.tagged.string(index)).chars())
            }
            Value::Stack(index) => Shown::Described(format!("stack address {index}")),
            Value::Block { number, offset } => {
                Shown::Described(format!("block {number}, cell {offset}"))
            }
            Value::Code(position) => Shown::Described(format!("code address {position}")),
            Value::Single(real) => Shown::Number(format!("{real:?}")),
            Value::Undefined => Shown::Described("undefined".to_owned()),
        }
    }

    pub(crate) fn show_ewvm_stack(&self, most: usize) -> (Vec<Shown>, usize) {
        let cells = self.cells.all.get(ORIGIN..self.sp).unwrap_or_default();
        let hidden = cells.len().saturating_sub(most);
        (
            cells[hidden..]
                .iter()
                .map(|&bits| self.show(Value::from_bits(bits)))
                .collect(),
            hidden,
        )
    }
}
