//! Calls, and the passing of their arguments.

use plc_middle::{Op, Span, TypeId};

use super::layout::Transfer;
use super::pinning::Around;
use super::places::{Character, FIRST_CHARACTER, Place};
use super::{Code, Lowerer};
use crate::syntax::Passing;
use crate::typed::{Argument, ArrayChanges, Call, Callee, ExprId, StatementId, StatementKind};
use crate::types::{Parameter, Shape, Ty};

impl Lowerer<'_> {
    /// Gives the result of a function, or for an aggregate its address.
    pub(super) fn call(&mut self, call: &Call, span: Span) -> Code {
        let heading = &self.types.headings[call.heading];
        let changes = self.changes.by_call(call.callee);
        let mut around = Around::default();
        if self.needs_pinning(call, changes, span) {
            for &argument in &call.arguments {
                self.pin_argument(argument, &mut around.before);
            }
        }

        let mut operands = Vec::new();
        for (&argument, parameter) in call.arguments.iter().zip(&heading.parameters) {
            match argument {
                Argument::Value(value) => operands.push(self.value(value)),
                Argument::Reference(lent) => {
                    let place = self.lend(lent, parameter, changes, &mut around);
                    self.pass_place(place, lent, parameter, &mut operands);
                }
                Argument::Copied {
                    stand_in,
                    copy_in,
                    copy_out,
                } => {
                    let mut before = Vec::new();
                    self.pin_copied(copy_out, &mut before);
                    before.push(self.assignment_code(copy_in));
                    around
                        .after
                        .extend(copy_out.map(|copy_out| self.assignment_code(copy_out)));
                    let address = self.address(stand_in);
                    let address = self.ir.sequence(before, address);
                    self.pass_place(Place::Cell(address), stand_in, parameter, &mut operands);
                }
            }
        }

        let result_type = self.ty(heading.result);
        let destination = self
            .types
            .is_aggregate(heading.result)
            .then(|| self.ir.temporary(result_type));
        operands.extend(destination.map(|destination| self.ir.address(destination)));
        let invocation = self.invocation(call, operands);

        let Around {
            before: mut statements,
            after,
        } = around;
        if let Some(destination) = destination {
            statements.push(invocation);
            statements.extend(after);
            let address = self.ir.address(destination);
            return self.ir.sequence(statements, address);
        }
        if after.is_empty() {
            return self.ir.sequence(statements, invocation);
        }
        let result = match heading.result {
            Ty::VOID => {
                statements.push(invocation);
                self.ir.statements(Vec::new())
            }
            _ => self.keep(invocation, &mut statements),
        };
        statements.extend(after);
        self.ir.sequence(statements, result)
    }

    fn invocation(&mut self, call: &Call, mut operands: Vec<Code>) -> Code {
        match call.callee {
            Callee::Declared(routine) => {
                for &captured in &self.tree.routines[routine].captures {
                    self.pass_capture(captured, &mut operands);
                }
                self.ir.call(self.function(routine), operands)
            }
            Callee::Indirect(routine) if self.numbers_routines() => {
                operands.push(self.value(routine));
                let dispatcher = self.dispatcher(call.heading);
                self.ir.call(dispatcher, operands)
            }
            Callee::Indirect(routine) => {
                let routine = self.value(routine);
                self.ir.call_indirect(routine, operands)
            }
            Callee::Standard(recipe) => self.follow_recipe(recipe, operands),
        }
    }

    /// Whether an argument lies in an array that the other arguments, or the routine, may move.
    fn needs_pinning(&self, call: &Call, by_callee: ArrayChanges, span: Span) -> bool {
        if self.changes.sites.is_empty() {
            return false;
        }
        let parameters = &self.types.headings[call.heading].parameters;
        call.arguments
            .iter()
            .zip(parameters)
            .any(|(&argument, parameter)| {
                let Argument::Reference(lent) = argument else {
                    return false;
                };
                let is_open = matches!(self.types[parameter.ty], Shape::Open(_));
                let changes = self.changes.inside(span) | while_lent(parameter, by_callee);
                self.array_at_risk(lent, is_open, changes).is_some()
            })
    }

    fn pin_argument(&mut self, argument: Argument, before: &mut Vec<Code>) {
        match argument {
            Argument::Value(value) => self.pin_value(value, before),
            Argument::Reference(lent) => self.pin_place(lent, before),
            Argument::Copied {
                copy_in, copy_out, ..
            } => {
                self.pin_copied(copy_out, before);
                if let StatementKind::Assign { value, .. } = self.tree.statements[copy_in].kind {
                    self.pin_value(value, before);
                }
            }
        }
    }

    /// A place that is copied in and out is evaluated once for both.
    fn pin_copied(&mut self, copy_out: Option<StatementId>, before: &mut Vec<Code>) {
        if let Some(copy_out) = copy_out
            && let StatementKind::Assign { target, .. } = self.tree.statements[copy_out].kind
        {
            self.pin_place(target, before);
        }
    }

    fn lend(
        &mut self,
        lent: ExprId,
        parameter: &Parameter,
        by_callee: ArrayChanges,
        around: &mut Around,
    ) -> Place {
        let is_open = matches!(self.types[parameter.ty], Shape::Open(_));
        let Some(array) = self.array_at_risk(lent, is_open, while_lent(parameter, by_callee))
        else {
            return self.place(lent);
        };
        let position = around.after.len();
        let anchored = self.anchored(lent, array, around);
        if parameter.passing.is_variable()
            && array != lent
            && self.is_only_resized(lent, by_callee)
            && let Some(carry) = self.carry_over(lent, anchored)
        {
            // Before the anchor lets go of the old block.
            around.after.insert(position, carry);
        }
        anchored.place
    }

    fn pass_place(
        &mut self,
        place: Place,
        lent: ExprId,
        parameter: &Parameter,
        operands: &mut Vec<Code>,
    ) {
        if let Shape::Open(_) = self.types[parameter.ty] {
            return operands.push(self.slice_at(place.address(), lent));
        }
        if self.transfer(parameter.passing, parameter.ty) != Transfer::Character {
            return operands.push(place.address());
        }
        let mut unused = |ty| {
            let temporary = self.ir.temporary(ty);
            self.ir.address(temporary)
        };
        let (cell, character) = match place {
            Place::Either { cell, character } => (cell, character),
            Place::Cell(cell) => (
                cell,
                Character {
                    string: unused(TypeId::STRING),
                    index: self.ir.value(0),
                },
            ),
            Place::Character(character) => {
                (unused(TypeId::CHAR), self.checked_character(character))
            }
        };
        operands.extend([cell, character.string, character.index]);
    }

    /// A bad index is an error of the call, and 0 must not pass for a cell.
    fn checked_character(&mut self, character: Character) -> Character {
        let mut statements = Vec::new();
        let string = self.keep(character.string, &mut statements);
        let index = self.keep(character.index, &mut statements);
        let [string_again, index_again] = [string, index].map(|code| self.ir.duplicate(code));
        let text = self.ir.load(string_again);
        statements.push(self.ir.op(
            Op::CharAt {
                first: FIRST_CHARACTER,
            },
            (text, index_again),
        ));
        Character {
            string: self.ir.sequence(statements, string),
            index,
        }
    }
}

/// A routine copies what it takes by value before it can change anything.
fn while_lent(parameter: &Parameter, by_callee: ArrayChanges) -> ArrayChanges {
    match parameter.passing {
        Passing::Value => ArrayChanges::default(),
        _ => by_callee,
    }
}
