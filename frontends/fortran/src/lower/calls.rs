//! Calls. `routines` says what each kind of dummy takes.

use cranelift_entity::EntityRef;
use plc_middle::{ExprId as Code, LocalId, Op, Relation, TypeId};

use super::homes::Layout;
use super::routines::Passing;
use super::{Lowerer, Number, cell_type, value_type};
use crate::typed::{Argument, Call, CallId, Callee, EntryId, ExprId, Place, Type, VariableId};

/// The operands of a call that is being made, and what must follow it.
#[derive(Default)]
struct Handover {
    operands: Vec<Code>,
    copies_back: Vec<Code>,
}

impl Lowerer<'_> {
    /// A complex result goes into `parts`.
    pub(super) fn call(&mut self, id: CallId, ty: Type, parts: Option<[LocalId; 2]>) -> Code {
        let call = &self.program.calls[id];
        match call.callee {
            Callee::Entry(entry) => self.direct_call(call, entry, parts),
            Callee::Dummy(dummy) => {
                let result = if parts.is_some() {
                    TypeId::UNIT
                } else {
                    value_type(ty)
                };
                self.dispatch(call, dummy, result, parts)
            }
        }
    }

    /// Tests for each routine in turn. They need not take their arguments in the same way, so one indirect
    /// call would not serve.
    fn dispatch(
        &mut self,
        call: &Call,
        dummy: VariableId,
        result: TypeId,
        parts: Option<[LocalId; 2]>,
    ) -> Code {
        let mut otherwise = self.runtime("wrong_routine", ());
        if result != TypeId::UNIT {
            let unreached = self.ir.zero(result);
            otherwise = self.ir.sequence(vec![otherwise], unreached);
        }
        for &target in call.targets.iter().rev() {
            let number = self.load(&Place::whole(dummy, self.ir.span));
            let is_target = self
                .ir
                .compare(number, Relation::Equal, entry_number(target));
            let then = self.direct_call(call, target, parts);
            otherwise = self.ir.conditional(is_target, then, otherwise);
        }
        otherwise
    }

    fn direct_call(&mut self, call: &Call, id: EntryId, parts: Option<[LocalId; 2]>) -> Code {
        self.enclosed(|this| {
            let entry = &this.program.entries[id];
            let function =
                this.functions[id].expect("only a subroutine or a function can be called");
            let mut handover = Handover::default();
            let expected_length = call
                .result_length
                .and_then(|length| this.program.integer(length));
            if this.takes_result_length(id) {
                handover
                    .operands
                    .push(this.ir.value(expected_length.unwrap_or(0)));
            }
            for (argument, &dummy) in call.arguments.iter().zip(&entry.dummies) {
                this.pass(argument, dummy, &mut handover);
            }
            let mut result = match parts {
                Some(parts) => this
                    .ir
                    .call_into(function, handover.operands, parts.to_vec()),
                None => this.ir.call(function, handover.operands),
            };
            let given_length = entry
                .result
                .and_then(|result| this.program.variables[result].length);
            if let Some((expected, given)) = expected_length.zip(given_length)
                && expected != given
            {
                result = this.fitted(result, Number::Known(expected));
            }
            this.followed_by(result, handover.copies_back)
        })
    }

    fn followed_by(&mut self, result: Code, statements: Vec<Code>) -> Code {
        if statements.is_empty() {
            return result;
        }
        if self.ir.ty(result) == TypeId::UNIT {
            return self.ir.statements([vec![result], statements].concat());
        }
        let held = self.hold(result);
        self.prelude.extend(statements);
        self.ir.value(held)
    }

    fn pass(&mut self, argument: &Argument, dummy: VariableId, handover: &mut Handover) {
        let passing = Passing::of(&self.program.variables[dummy]);
        let is_routine = match argument {
            Argument::Place(place) => {
                Passing::of(&self.program.variables[place.variable]) == Passing::Routine
            }
            Argument::Value(_) => false,
            Argument::Procedure(..) => true,
        };
        match argument {
            _ if is_routine && passing != Passing::Routine => {
                // The dummy is never used, or the checker would have refused this.
                let operands = self.placeholders(dummy);
                handover.operands.extend(operands);
            }
            &Argument::Procedure(entry, _) => {
                handover.operands.push(self.ir.value(entry_number(entry)))
            }
            Argument::Place(place) => {
                self.at(place.span, |this| this.pass_place(place, passing, handover))
            }
            &Argument::Value(value) => self.pass_value(value, passing, handover),
        }
    }

    fn pass_place(&mut self, place: &Place, passing: Passing, handover: &mut Handover) {
        let operand = match passing {
            Passing::Routine | Passing::Value => self.enclosed(|this| this.load(place)),
            Passing::Address => self.address(place),
            Passing::Characters => {
                let (cells, length) = self.lent_characters(place);
                handover.operands.push(cells);
                length
            }
            // A lone variable stands in for an array of one.
            Passing::Cells if self.home(place.variable).layout == Layout::Whole => {
                let value = self.load(place);
                let array = self.array_of(vec![value]);
                let address = self.ir.address(array);
                let cell = self.ir.index(address, 0, false);
                let changed = self.ir.load(cell);
                handover.copies_back.push(self.store(place, changed));
                self.slice_of(array)
            }
            Passing::Cells => self.lent_cells(place),
        };
        handover.operands.push(operand);
    }

    fn pass_value(&mut self, id: ExprId, passing: Passing, handover: &mut Handover) {
        if self.is_complex(id) {
            let parts = self.parts(id).map(|part| self.ir.value(part));
            let array = self.array_of(parts.to_vec());
            return handover.operands.push(self.slice_of(array));
        }
        let value = self.value(id);
        let operand = match passing {
            Passing::Routine | Passing::Value => value,
            Passing::Address => {
                let copy = self.hold(value);
                self.ir.address(copy)
            }
            Passing::Cells => {
                let array = self.array_of(vec![value]);
                self.slice_of(array)
            }
            Passing::Characters => {
                let ty = self
                    .ir
                    .module
                    .types
                    .intern(plc_middle::Type::Dynamic(TypeId::CHAR));
                let copy = self.ir.temporary(ty);
                let address = self.ir.address(copy);
                let spelt = self.runtime("spell_out", (address, value));
                self.prelude.push(spelt);
                handover.operands.push(self.slice_of(copy));
                self.ir.op(Op::Count, (copy,))
            }
        };
        handover.operands.push(operand);
    }

    /// Operands for a dummy that has no argument.
    pub(super) fn placeholders(&mut self, dummy: VariableId) -> Vec<Code> {
        let variable = &self.program.variables[dummy];
        let passing = Passing::of(variable);
        if passing == Passing::Routine {
            return vec![self.ir.value(0)];
        }
        let zero = self.ir.zero(cell_type(variable.ty));
        match passing {
            Passing::Routine | Passing::Value => vec![zero],
            Passing::Address => {
                let copy = self.hold(zero);
                vec![self.ir.address(copy)]
            }
            Passing::Cells | Passing::Characters => {
                let array = self.array_of(vec![zero]);
                let mut operands = vec![self.slice_of(array)];
                operands.extend((passing == Passing::Characters).then(|| self.ir.value(0)));
                operands
            }
        }
    }

    fn array_of(&mut self, values: Vec<Code>) -> LocalId {
        let element = self.ir.ty(values[0]);
        let ty = self.ir.module.types.array(0, values.len() as u64, element);
        let array = self.ir.temporary(ty);
        for (value, index) in values.into_iter().zip(0i64..) {
            let address = self.ir.address(array);
            let cell = self.ir.index(address, index, false);
            let store = self.ir.store(cell, value);
            self.prelude.push(store);
        }
        array
    }

    fn slice_of(&mut self, array: LocalId) -> Code {
        let address = self.ir.address(array);
        self.ir.slice(address)
    }
}

/// 0 is left for a dummy that holds no routine.
fn entry_number(entry: EntryId) -> i64 {
    entry.index() as i64 + 1
}
