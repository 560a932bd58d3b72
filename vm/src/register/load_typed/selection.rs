//! If-conversion: a branch that only chooses between two integers becomes one operation.
//!
//! ```text
//! if a < b then m := a else m := b      =>      m = select(a < b, a, b)
//! ```
//!
//! A processor has to guess a branch, and on data it often guesses wrong. It never guesses a choice.

use super::Loader;
use crate::register::op::{Choice, Op, Reg};
use crate::typed::{Instruction, TypeId};

pub(super) struct Selection {
    choices: [Choice; 2],
    /// None if the choice stays on the stack.
    stored_in: Option<Reg>,
    end: usize,
}

impl Loader<'_, '_> {
    /// The two ways take different steps, so there is none when those are counted.
    pub(super) fn selection(&self, first_way: usize, second_way: usize) -> Option<Selection> {
        use Instruction::{Jump, Push, Store};
        let position = |label| self.program.program.listing.position(label);
        let (pushes, variable, end) = match (&self.code[first_way..], &self.code[second_way..]) {
            _ if self.out.code.counting => return None,
            (&[one, Store(variable), ..], _) if second_way == first_way + 2 => {
                ([one, Push(variable)], Some(variable), second_way)
            }
            (&[one, Jump(end), ..], &[other, ..]) if position(end) == second_way + 1 => {
                ([one, other], None, second_way + 1)
            }
            (&[one, Store(variable), Jump(end), ..], &[other, Store(same), ..])
                if variable == same && position(end) == second_way + 2 =>
            {
                ([one, other], Some(variable), second_way + 2)
            }
            _ => return None,
        };
        let stored_in = match variable {
            Some(variable) => Some(self.register_of(variable)?),
            None => None,
        };
        let choices = [self.choice(pushes[0])?, self.choice(pushes[1])?];
        Some(Selection {
            choices,
            stored_in,
            end,
        })
    }

    fn choice(&self, push: Instruction) -> Option<Choice> {
        match push {
            Instruction::PushI(value) => value.try_into().ok().map(Choice::Integer),
            Instruction::Push(variable)
                if self.program.locate(self.out.pc, variable).0.ty == TypeId::INT =>
            {
                self.register_of(variable).map(Choice::Register)
            }
            _ => None,
        }
    }

    /// With the condition on the stack. Gives the instruction where the two ways meet.
    pub(super) fn select(
        &mut self,
        Selection {
            choices,
            stored_in,
            end,
        }: Selection,
    ) -> usize {
        let condition = self.out.register(0);
        self.out.produce(1, |dst| Op::Select {
            dst,
            condition,
            choices,
        });
        if let Some(register) = stored_in {
            self.out.assign(register);
        }
        end
    }
}
