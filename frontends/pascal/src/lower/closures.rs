//! Nested routines as values.
//!
//! Such a value needs its routine and an *environment*: the variables that it captures, as they are in
//! one activation of its parent. The parent pushes pointers to them onto an array when it starts, and pops
//! them when it returns. So a value fits in one integer:
//!
//! ```text
//! the routine's number + (how many numbers there are) × the position of its environment
//! ```
//!
//! A call through it is a switch on the number, which is *defunctionalisation*. In a program that has no
//! such value, a routine's value is just its address, and none of this is made.

use plc_middle::{
    Case, Exit, FunctionId, GlobalId, Kind, LocalId, Mode, Op, Record, TrapKind, Type, TypeId,
    Variable,
};

use super::variables::Home;
use super::{Code, Helper, Lowerer};
use crate::typed::{RoutineId, VariableId};
use crate::types::HeadingId;

impl Lowerer<'_> {
    pub(super) fn numbers_routines(&self) -> bool {
        !self.features.numbered_routines.is_empty()
    }

    /// 0 is for `nil`.
    fn number_count(&self) -> i64 {
        self.features.numbered_routines.len() as i64 + 1
    }

    fn number_of(&self, routine: RoutineId) -> i64 {
        let numbered = &self.features.numbered_routines;
        numbered
            .iter()
            .position(|&known| known == routine)
            .map_or(0, |position| position as i64 + 1)
    }

    /// Of a routine that is not nested.
    pub(super) fn routine_value(&mut self, routine: RoutineId) -> Code {
        if self.numbers_routines() {
            self.ir.value(self.number_of(routine))
        } else {
            self.ir.function_value(self.function(routine))
        }
    }

    fn environments_of(&mut self, routine: RoutineId) -> GlobalId {
        if let Some(&global) = self.environments.get(&routine) {
            return global;
        }
        let declared = &self.tree.routines[routine];

        let mut fields: Vec<_> = declared
            .captures
            .iter()
            .map(|&captured| self.pointer_for_capture(captured))
            .collect();
        if fields.is_empty() {
            fields.push(TypeId::INT);
        }
        let name = format!("{}_environments", declared.name);
        let types = &mut self.ir.module.types;
        let record = types.records.push(Record::new(&name, fields));
        let record = types.intern(Type::Record(record));
        let array = types.intern(Type::Dynamic(record));
        let global = self
            .ir
            .module
            .globals
            .push(Variable::new(&name, array).hidden());
        self.environments.insert(routine, global);
        global
    }

    fn pointer_for_capture(&mut self, captured: VariableId) -> TypeId {
        let ty = self.tree.variables[captured].ty;
        if self.is_boxed(captured) {
            return self.pointer_to(ty);
        }
        let target = self.ty(ty);
        self.ir.module.types.intern(Type::Pointer(target))
    }

    /// When the parent starts. `holder` is its local for the value.
    pub(super) fn open_closure(&mut self, routine: RoutineId, holder: VariableId) {
        let environments = self.environments_of(routine);
        let position = self.ir.op(Op::Count, (environments,));
        let position = self.ir.hold(position);
        let count = self.ir.op(Op::Add(Mode::Exact), (position, 1));
        let array = self.ir.global_address(environments);
        self.ir.emit_op(Op::Resize, (array, count));

        for (field, &captured) in self.tree.routines[routine].captures.iter().enumerate() {
            let pointer = match self.frame.homes[&captured] {
                Home::Boxed(pointer) => self.ir.value(pointer),
                // A `var` parameter, whose argument the checker has had put in the heap.
                _ => {
                    let address = self.variable(captured).address();
                    let ty = self.pointer_for_capture(captured);
                    self.ir.node(Kind::Op(Op::PointTo), (address,), ty)
                }
            };
            let array = self.ir.global_address(environments);
            let environment = self.ir.index(array, position, false);
            let slot = self.ir.field(environment, field);
            self.ir.assign(slot, pointer);
        }

        let scaled = self
            .ir
            .op(Op::Mul(Mode::Exact), (position, self.number_count()));
        let value = self
            .ir
            .op(Op::Add(Mode::Exact), (scaled, self.number_of(routine)));
        let holder = self.variable(holder).address();
        self.ir.assign(holder, value);
    }

    /// When the parent returns.
    pub(super) fn close_closure(&mut self, routine: RoutineId, holder: VariableId) {
        let environments = self.environments_of(routine);
        let holder = self.variable(holder).address();
        let value = self.ir.load(holder);
        let position = self
            .ir
            .op(Op::Div(Mode::Exact), (value, self.number_count()));
        let array = self.ir.global_address(environments);
        self.ir.emit_op(Op::Resize, (array, position));
    }

    /// The function that takes the arguments for a heading, and then the value to call.
    pub(super) fn dispatcher(&mut self, heading: HeadingId) -> FunctionId {
        let signature = self.signature(&self.types.headings[heading]);
        let mut parameters: Vec<_> = signature
            .parameters
            .iter()
            .map(|&ty| Variable::new("", ty))
            .collect();
        let arguments = parameters.len() as u32;
        parameters.push(Variable::new("routine", TypeId::INT));
        self.helper(
            Helper::Dispatch(heading),
            "dispatch",
            parameters,
            signature.results,
            |this| {
                this.dispatch(heading, LocalId::from_u32(arguments));
            },
        )
    }

    fn dispatch(&mut self, heading: HeadingId, value: LocalId) {
        let headings = &self.types.headings;
        let mut routines = self.features.numbered_routines.clone();
        routines.retain(|&routine| {
            self.types.same_heading(
                &headings[self.tree.routines[routine].heading],
                &headings[heading],
            )
        });
        let case = |&routine: &RoutineId| {
            let number = self.number_of(routine);
            Case {
                low: number,
                high: number,
                target: self.ir.block("routine"),
            }
        };
        let cases: Vec<_> = routines.iter().map(case).collect();
        let otherwise = self.ir.block("nil");
        let number = self
            .ir
            .op(Op::Rem(Mode::Exact), (value, self.number_count()));
        self.ir.exit(Exit::Switch {
            value: number,
            cases: cases.clone(),
            otherwise,
        });

        for (routine, case) in routines.into_iter().zip(cases) {
            self.ir.enter(case.target);
            let mut operands: Vec<_> = (0..value.as_u32())
                .map(|argument| self.ir.value(LocalId::from_u32(argument)))
                .collect();
            for (field, &captured) in self.tree.routines[routine].captures.iter().enumerate() {
                let pointer = self.captured_pointer(routine, value, field);
                operands.push(if self.is_boxed(captured) {
                    pointer
                } else {
                    self.ir.deref(pointer, true)
                });
            }
            let call = self.ir.call(self.function(routine), operands);
            if self.ir.ty(call) == TypeId::UNIT {
                self.ir.emit(call);
                self.ir.exit(Exit::Return(Vec::new()));
            } else {
                self.ir.exit(Exit::Return(vec![call]));
            }
        }
        self.ir.enter(otherwise);
        self.ir
            .trap(TrapKind::Address, "the routine to call is nil", None);
    }

    fn captured_pointer(&mut self, routine: RoutineId, value: LocalId, field: usize) -> Code {
        let environments = self.environments_of(routine);
        let array = self.ir.global_address(environments);
        let position = self
            .ir
            .op(Op::Div(Mode::Exact), (value, self.number_count()));
        let environment = self.ir.index(array, position, true);
        let slot = self.ir.field(environment, field);
        self.ir.load(slot)
    }
}
