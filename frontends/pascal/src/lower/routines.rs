//! What a routine does before its first statement, and after its last.
//!
//! The parameters of its function are Pascal's own, then the address for an aggregate result, and
//! then the variables that it captures.

use plc_middle::{Exit, FunctionId, LocalId, Op, Variable};

use super::layout::Transfer;
use super::variables::Home;
use super::{Code, Frame, Helper, Lowerer};
use crate::syntax::Passing;
use crate::typed::{RoutineId, VariableId, VariableKind};
use crate::types::{Shape, Ty};

impl Lowerer<'_> {
    /// All come before any body, since a routine may be called before it is defined.
    pub(super) fn declare_routines(&mut self) {
        self.functions[RoutineId::MAIN] = Some(FunctionId::ENTRY);
        for (id, routine) in self.tree.routines.iter().skip(1) {
            let mut signature = self.signature(&self.types.headings[routine.heading]);
            for &captured in &routine.captures {
                let carriers = self.capture_carriers(captured);
                signature
                    .parameters
                    .extend(carriers.iter().map(|carrier| carrier.ty));
            }
            let function =
                self.ir
                    .module
                    .declare(&routine.name, routine.span, Vec::new(), Vec::new());
            self.ir.module.functions[function].signature = signature;
            self.functions[id] = Some(function);
        }
    }

    pub(super) fn function(&self, routine: RoutineId) -> FunctionId {
        self.functions[routine].expect("every routine is declared first")
    }

    pub(super) fn routine(&mut self, id: RoutineId) {
        let routine = &self.tree.routines[id];
        self.ir.begin(self.function(id));
        self.frame = Frame::new(id);

        for &parameter in &routine.parameters {
            self.receive_parameter(parameter);
        }
        if let Some(result) = routine.result
            && self.types.is_aggregate(self.tree.variables[result].ty)
        {
            let ty = self.tree.variables[result].ty;
            let carriers = self.carriers("Result", ty, Transfer::Address);
            self.frame.result_address = Some(self.ir.body.locals.next_key());
            self.ir.body.locals.extend(carriers);
        }
        for &captured in &routine.captures {
            self.receive_capture(captured);
        }

        if let Some(result) = routine.result {
            self.prepare_result(result);
        }
        // An `out` parameter may be the very variable that another is copied from, so it is emptied last.
        let mut parameters = routine.parameters.clone();
        parameters.sort_by_key(|&parameter| self.passing(parameter) == Passing::Out);
        for parameter in parameters {
            self.prepare_parameter(parameter);
        }
        for &local in &routine.locals {
            self.allocate(local);
        }
        for &(nested, holder) in &routine.closures {
            self.open_closure(nested, holder);
        }
        if let Some(landing) = &routine.landing {
            self.ir.at(routine.end);
            self.body_with_landing(&routine.body, landing);
        } else {
            for &statement in &routine.body {
                self.statement(statement);
            }
        }
        self.ir.at(routine.end);
        self.leave();
    }

    fn passing(&self, parameter: VariableId) -> Passing {
        match self.tree.variables[parameter].kind {
            VariableKind::Parameter(passing) => passing,
            kind => unreachable!("a parameter of the kind {kind:?}"),
        }
    }

    fn receive_parameter(&mut self, id: VariableId) {
        let variable = &self.tree.variables[id];
        let transfer = self.transfer(self.passing(id), variable.ty);
        let first = self.ir.body.locals.next_key();
        let carriers = self.carriers(&variable.name, variable.ty, transfer);
        self.ir.body.locals.extend(carriers);
        self.frame.homes.insert(id, Home::of(transfer, first));
    }

    fn prepare_result(&mut self, result: VariableId) {
        match self.frame.result_address {
            Some(address) if !self.is_boxed(result) => {
                let clear = self.ir.clear(address);
                self.ir.emit(clear);
                self.frame.homes.insert(result, Home::Alias(address));
            }
            _ => self.allocate(result),
        }
    }

    fn prepare_parameter(&mut self, id: VariableId) {
        let variable = &self.tree.variables[id];
        let ty = variable.ty;
        let passing = self.passing(id);
        let home = self.frame.homes[&id];
        let (Home::Own(given) | Home::Alias(given)) = home else {
            return;
        };
        self.ir.at(variable.span);
        let is_lent = self.transfer(passing, ty) == Transfer::Address;
        if passing == Passing::Out {
            let address = self.place_of(home, ty).address();
            self.empty(address, ty);
        } else if passing == Passing::Value
            && let Shape::Open(element) = self.types[ty]
        {
            self.copy_open_array(given, element);
        } else if self.is_boxed(id) || (passing == Passing::Value && is_lent) {
            // The name is the copy's.
            self.ir.body.locals[given].name.clear();
            self.allocate(id);
            let copy = self.variable(id).address();
            let original = self.place_of(home, ty).address();
            let value = self.ir.load(original);
            self.ir.assign(copy, value);
        }
    }

    /// The parameter becomes a slice of a dynamic array of the routine's own.
    fn copy_open_array(&mut self, parameter: LocalId, element: Ty) {
        let copy = self.array_temporary(element);
        let address = self.ir.address(copy);
        self.emit_runtime("append_elements", (address, parameter));
        let address = self.ir.address(copy);
        let slice = self.ir.slice(address);
        self.ir.assign_local(parameter, slice);
    }

    /// As in Free Pascal, the strings and dynamic arrays of an `out` parameter start empty, and the
    /// rest of it keeps its value.
    fn empty(&mut self, address: Code, ty: Ty) {
        let emptying = match self.types[ty] {
            _ if !self.types.is_managed(ty) => return,
            Shape::String { .. } | Shape::Dynamic(_) => self.ir.clear(address),
            _ => {
                let helper = self.emptier(ty);
                self.ir.call(helper, (address,))
            }
        };
        self.ir.emit(emptying);
    }

    fn emptier(&mut self, ty: Ty) -> FunctionId {
        let parameters = vec![Variable::new("value", self.reference_to(ty))];
        self.helper(
            Helper::Empty(ty),
            "empty_parts",
            parameters,
            Vec::new(),
            |this| this.empty_parts(ty),
        )
    }

    fn empty_parts(&mut self, ty: Ty) {
        let whole = LocalId::from_u32(0);
        if let Shape::Record(record) = self.types[ty] {
            for (index, field) in self.types.records[record].fields.values().enumerate() {
                let address = self.ir.field(whole, index);
                self.empty(address, field.ty);
            }
        } else if let Some(element) = self.types.element(ty) {
            let whole = self.ir.value(whole);
            self.for_each_element(whole, ty, |this, address| this.empty(address, element));
        }
    }

    /// Runs the units' finalisations.
    pub(super) fn finalise(&mut self) {
        // One that halts leaves only those after it.
        let mut finalisers = &self.tree.finalisers[..];
        if let Some(position) = finalisers.iter().position(|&own| own == self.frame.routine) {
            finalisers = &finalisers[position + 1..];
        }
        for &finaliser in finalisers {
            let call = self.ir.call(self.function(finaliser), ());
            self.ir.emit(call);
        }
    }

    /// So that a routine with a file of its own can be called any number of times.
    fn release_files(&mut self) {
        for &local in &self.tree.routines[self.frame.routine].locals {
            let variable = &self.tree.variables[local];
            if self.types.is_file(variable.ty) && !variable.name.is_empty() {
                let address = self.variable(local).address();
                let file = self.ir.load(address);
                self.emit_runtime("release_file", (file,));
            }
        }
    }

    /// Returns from the routine at hand, or ends the program.
    pub(super) fn leave(&mut self) {
        if self.frame.routine == RoutineId::MAIN {
            self.finalise();
            return self.ir.exit(Exit::Stop(Vec::new()));
        }
        let routine = &self.tree.routines[self.frame.routine];
        for &(nested, holder) in &routine.closures {
            self.close_closure(nested, holder);
        }
        if self.features.has_files {
            self.release_files();
        }
        let mut returned = None;
        if let Some(result) = routine.result {
            let address = self.variable(result).address();
            let value = self.ir.load(address);
            match self.frame.result_address {
                None => returned = Some(value),
                Some(destination) if self.is_boxed(result) => self.ir.assign(destination, value),
                Some(_) => {}
            }
        }
        if self.features.takes_addresses {
            returned = self.dispose_of_boxes(returned);
        }
        self.ir.exit(Exit::Return(Vec::from_iter(returned)));
    }

    /// The result may be in one of them, so it is read first.
    fn dispose_of_boxes(&mut self, result: Option<Code>) -> Option<Code> {
        let routine = &self.tree.routines[self.frame.routine];
        let variables = routine
            .result
            .iter()
            .chain(&routine.parameters)
            .chain(&routine.locals);
        let boxes: Vec<_> = variables
            .filter_map(|variable| match self.frame.homes[variable] {
                Home::Boxed(pointer) => Some(pointer),
                _ => None,
            })
            .collect();
        if boxes.is_empty() {
            return result;
        }
        let result = result.map(|result| self.ir.hold(result));
        for pointer in boxes {
            self.ir.emit_op(Op::Dispose, (pointer,));
        }
        result.map(|result| self.ir.value(result))
    }
}
