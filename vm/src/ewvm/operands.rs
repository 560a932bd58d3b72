//! Takes an instruction's operands from the stack, and says what is wrong with them.

use super::ORIGIN;
use super::value::Value;
use crate::fault::{Cause, Expected, Fallible, Floor, Real, Shown};
use crate::machine::Machine;

impl Machine<'_> {
    /// The floor rule: an instruction may take only the values at or above `fp`.
    pub(crate) fn require(&self, count: usize) -> Fallible<()> {
        let available = self.sp - self.fp;
        if available >= count {
            return Ok(());
        }
        let floor = if self.fp <= ORIGIN {
            Floor::Bottom
        } else if self.frames.is_empty() {
            Floor::Start
        } else {
            Floor::Call
        };
        Cause::TooFewValues {
            needed: count,
            available,
            floor,
        }
        .raise()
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
            _ => Err(self.wrong_kind(Expected::Integer, operand)),
        }
    }

    pub(crate) fn count(&self, operand: Value) -> Fallible<i64> {
        Ok(self.integer(operand)?.clamp(-1e18, 1e18) as i64)
    }

    pub(super) fn number(&self, operand: Value) -> Fallible<f64> {
        match operand {
            Value::Number(number) => Ok(number),
            _ => Err(self.wrong_kind(Expected::Number, operand)),
        }
    }

    pub(crate) fn units(&self, operand: Value) -> Fallible<&[u16]> {
        match operand {
            Value::String(index) => Ok(self.tagged.string(index)),
            _ => Err(self.wrong_kind(Expected::String, operand)),
        }
    }

    #[cold]
    pub(crate) fn wrong_kind(&self, expected: Expected, found: Value) -> Box<Cause> {
        let found = self.show(found);
        Box::new(Cause::WrongKind { expected, found })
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
            Value::Single(real) => Shown::Real(Real::Single(real)),
            Value::Undefined => Shown::Undefined,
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
