//! Calls of subroutines, of functions and of statement functions. `link` checks their arguments later.

use plc_frontend::mistakes::{
    counted, too_many, unsupported, wrong_argument_count, wrong_kind_of_name,
};
use plc_middle::Span;

use super::designators::Operand;
use super::link::CallSite;
use super::names::Role;
use super::{Checker, intrinsics};
use crate::mistakes;
use crate::syntax::{self, ExprKind as Syntax};
use crate::typed::{
    Argument, Call, Callee, ExprId, ExprKind, Place, StatementKind, Storage, Type, VariableId,
};

/// Each use of a statement function is a copy of it, so a chain of them could grow without end.
const LARGEST_FORMULA: usize = 20_000;

/// A statement function.
pub(super) struct Formula {
    dummies: Vec<VariableId>,
    body: ExprId,
    /// About how many expressions a copy has.
    size: usize,
}

impl Checker<'_> {
    /// Whether an assignment has the shape of a statement function's definition, and stands where one can.
    pub(super) fn is_formula(&self, target: syntax::ExprId) -> bool {
        let Syntax::Designator { name, groups } = &self.tree.exprs[target].kind else {
            return false;
        };
        let has_bounds = self
            .scope
            .names
            .get(self.spelling(*name))
            .is_some_and(|&known| self.facts[known].bounds.is_some());
        let has_dummies = matches!(&groups[..], [dummies] if dummies.iter().all(|&dummy| self.tree.bare_name(dummy).is_some()));
        !self.scope.has_run && !has_bounds && has_dummies
    }

    pub(super) fn define_formula(&mut self, target: syntax::ExprId, written: syntax::ExprId) {
        let Syntax::Designator { name, groups } = &self.tree.exprs[target].kind else {
            return;
        };
        // A dummy has the type of the unit's name that it hides.
        let mut names = Vec::new();
        for token in groups[0]
            .iter()
            .filter_map(|&dummy| self.tree.bare_name(dummy))
        {
            let outer = self.variable(token);
            self.facts[outer].is_used = true;
            let declared = self.type_of(outer, token);
            names.push((
                self.spelling(token),
                self.hidden_variable(self.spelling(token), declared, token),
            ));
        }
        let first_expr = self.program.exprs.len();
        let body = self.shadowing(&names, |this| this.value(written));
        let mut size = self.program.exprs.len() - first_expr;
        for expr in self.program.exprs.values().skip(first_expr) {
            if let ExprKind::Let { body, .. } = expr.kind {
                size += self
                    .scope
                    .formulas
                    .iter()
                    .find(|other| other.body == body)
                    .map_or(0, |other| other.size);
            }
        }
        let variable = self.variable(*name);
        let declared = self.type_of(variable, *name);
        let mut body = self.assignable(body, declared.ty);
        if let Some(length) = declared.length {
            let length = self.integer(length, *name);
            body = self.runtime("fitted", vec![body, length], Type::Character, *name);
        }
        if size > LARGEST_FORMULA {
            body = self.wrong(too_many(
                LARGEST_FORMULA,
                "operations in this statement function",
                *name,
            ));
            size = 0;
        }
        let own = &self.program.variables[variable];
        if self.facts[variable].role != Role::Data
            || own.storage != Storage::Automatic
            || self.facts[variable].is_result
        {
            return self.report(mistakes::not_an_array(&own.name, self.span_of(target)));
        }
        self.facts[variable].role = Role::Formula(self.scope.formulas.len());
        let dummies = names.into_iter().map(|(_, dummy)| dummy).collect();
        self.scope.formulas.push(Formula {
            dummies,
            body,
            size,
        });
    }

    fn use_formula(
        &mut self,
        index: usize,
        name: Span,
        written: &[syntax::ExprId],
        span: Span,
    ) -> ExprId {
        let values: Vec<_> = written
            .iter()
            .map(|&argument| self.value(argument))
            .collect();
        let dummies = self.scope.formulas[index].dummies.clone();
        let body = self.scope.formulas[index].body;
        if values.len() != dummies.len() {
            let wanted = counted(dummies.len(), "argument");
            return self.wrong(wrong_argument_count(
                self.spelling(name),
                span,
                &wanted,
                values.len(),
            ));
        }
        let mut bindings = Vec::new();
        for (dummy, value) in dummies.into_iter().zip(values) {
            bindings.push((
                dummy,
                self.assignable(value, self.program.variables[dummy].ty),
            ));
        }
        self.add(ExprKind::Let { bindings, body }, self.ty(body), span)
    }

    pub(super) fn function_call(
        &mut self,
        variable: VariableId,
        name: Span,
        written: &[syntax::ExprId],
        span: Span,
    ) -> ExprId {
        let spelling = self.spelling(name);
        let facts = &self.facts[variable];
        let is_unused = facts.role == Role::Data && !facts.is_used && !facts.is_result;
        let is_local = self.program.variables[variable].storage == Storage::Automatic;
        if is_unused && is_local && intrinsics::is_intrinsic(spelling) {
            self.facts[variable].role = Role::Intrinsic;
        }
        match self.facts[variable].role {
            Role::Formula(index) => return self.use_formula(index, name, written, span),
            Role::Intrinsic => {
                let arguments: Vec<_> = written
                    .iter()
                    .map(|&argument| self.intrinsic_argument(argument, spelling))
                    .collect();
                return self.intrinsic(spelling, &arguments, span);
            }
            _ => {}
        }
        let Some(callee) = self.callee(variable, name, "an array or a function") else {
            return self.error(span);
        };
        // Within a function, its own name has the type of its result.
        let own_result = match callee {
            Callee::Entry(entry) if self.scope.entries.contains(&entry) => {
                self.program.entries[entry].result
            }
            _ => None,
        };
        let declared = self.type_of(own_result.unwrap_or(variable), name);
        let result_length = declared.length.map(|length| self.integer(length, span));
        let arguments = written
            .iter()
            .map(|&argument| self.argument(argument))
            .collect();
        let call = Call {
            callee,
            arguments,
            targets: Vec::new(),
            result_length,
        };
        let is_implicit = self.facts[variable].is_implicit;
        self.add_call(call, CallSite::function(declared.ty, is_implicit, span))
    }

    pub(super) fn call_statement(&mut self, name: Span, written: &[syntax::ExprId]) -> Option<()> {
        let span = self.scope.span;
        let variable = self.variable(name);
        if self.spelling(name) == "CPU_TIME" && self.facts[variable].role != Role::External {
            self.facts[variable].role = Role::Intrinsic;
            return self.cpu_time(written);
        }
        let mut arguments = Vec::new();
        let mut labels = Vec::new();
        for &argument in written {
            match self.tree.exprs[argument].kind {
                Syntax::Label(label) => labels.push(label),
                _ => arguments.push(self.argument(argument)),
            }
        }
        let callee = self.callee(variable, name, "a subroutine")?;
        let call = Call {
            callee,
            arguments,
            targets: Vec::new(),
            result_length: None,
        };
        let value = self.add_call(call, CallSite::subroutine(labels.len(), span));
        if labels.is_empty() {
            self.emit(StatementKind::Evaluate(value));
        } else {
            self.switch_by_position(value, &labels);
        }
        Some(())
    }

    fn cpu_time(&mut self, written: &[syntax::ExprId]) -> Option<()> {
        let span = self.scope.span;
        let &[only] = written else {
            return self.fail(wrong_argument_count(
                "CPU_TIME",
                span,
                "1 argument",
                written.len(),
            ));
        };
        let place = self.place(only)?;
        let place = self.written_scalar(place)?;
        let seconds = self.runtime("seconds_so_far", Vec::new(), Type::DOUBLE, span);
        let value = self.assignable(seconds, self.program.variables[place.variable].ty);
        self.emit(StatementKind::Assign { place, value });
        Some(())
    }

    fn add_call(&mut self, call: Call, site: CallSite) -> ExprId {
        let id = self.program.calls.push(call);
        let expr = self.add(ExprKind::Call(id), site.ty, site.span);
        self.call_sites.push(CallSite {
            unit: self.scope.unit,
            ..site
        });
        expr
    }

    /// The name's first call makes it a routine.
    fn callee(&mut self, variable: VariableId, name: Span, wanted: &str) -> Option<Callee> {
        let facts = &self.facts[variable];
        let own = &mut self.program.variables[variable];
        let is_free = facts.role == Role::Data && !facts.is_used && !own.is_array();
        match own.storage {
            _ if facts.is_result => {
                return self.fail(mistakes::needs_recursive(self.tree.spelling(name), name));
            }
            Storage::Procedure => return Some(Callee::Dummy(variable)),
            Storage::Reference if is_free => {
                own.storage = Storage::Procedure;
                return Some(Callee::Dummy(variable));
            }
            Storage::Automatic if is_free || facts.role == Role::External => {}
            _ => {
                return self.fail(wrong_kind_of_name(
                    self.spelling(name),
                    name,
                    "a variable",
                    wanted,
                ));
            }
        }
        self.facts[variable].role = Role::External;
        let Some(entry) = self.entry_named(name) else {
            self.report_missing_routine(name);
            return None;
        };
        let unit = &self.program.units[self.program.entries[entry].unit];
        if self.scope.entries.contains(&entry) && !unit.is_recursive {
            return self.fail(mistakes::needs_recursive(self.spelling(name), name));
        }
        Some(Callee::Entry(entry))
    }

    pub(super) fn report_missing_routine(&mut self, name: Span) {
        let spelling = self.spelling(name);
        if intrinsics::is_refused(spelling) {
            self.report(unsupported(
                &format!("`{spelling}` and GNU Fortran's other later intrinsics"),
                name,
            ));
        // A statement that could not be read may have been its heading, or its bounds.
        } else if !self
            .diagnostics
            .damage_mentions(&self.source.text().to_ascii_uppercase(), spelling)
        {
            let arrays = self
                .scope
                .names
                .iter()
                .filter(|(_, id)| self.program.variables[**id].is_array());
            let mut known: Vec<_> = self.entries.keys().copied().collect();
            known.sort_unstable();
            known.extend(
                arrays
                    .map(|(name, _)| *name)
                    .chain(intrinsics::intrinsic_names()),
            );
            self.report(mistakes::missing_routine(spelling, name, known));
        }
    }

    fn argument(&mut self, written: syntax::ExprId) -> Argument {
        let span = self.span_of(written);
        if let Some(name) = self.tree.bare_name(written)
            && let Some(&variable) = self.scope.names.get(self.spelling(name))
        {
            let entry = match self.facts[variable].role {
                Role::External => self.entry_named(name).or_else(|| {
                    self.report_missing_routine(name);
                    None
                }),
                Role::Intrinsic => self.intrinsic_as_routine(name),
                Role::Data if self.program.variables[variable].storage == Storage::Procedure => {
                    return Argument::Place(Place::whole(variable, span));
                }
                _ => return self.data_argument(written),
            };
            return match entry {
                Some(entry) => Argument::Procedure(entry, span),
                None => Argument::Value(self.error(span)),
            };
        }
        self.data_argument(written)
    }

    fn data_argument(&mut self, written: syntax::ExprId) -> Argument {
        match self.operand(written) {
            Operand::Value(value) => Argument::Value(value),
            Operand::Place(place) => {
                self.facts[place.variable].may_be_set = true;
                self.program.variables[place.variable].is_lent = true;
                Argument::Place(place)
            }
        }
    }
}
