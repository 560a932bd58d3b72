//! The declarations of procedures and functions.

use cranelift_entity::entity_impl;
use plc_frontend::Diagnostic;
use plc_frontend::mistakes::{duplicate_name, too_many, unsupported};
use plc_frontend::syntax::NodeId;
use plc_frontend::{SymbolId, SymbolKind};
use plc_middle::{Exit, FunctionId, LocalId, Op, Span};

use super::names::{Entity, Named};
use super::standard::Recipe;
use super::values::{Form, Root, Value};
use super::variables::{Home, Role, VariableId};
use super::{Frame, Translator};
use crate::syntax::{Kind, Passing};
use crate::types::{Heading, HeadingId, Parameter, Shape, Ty};
use crate::{mistakes, refusals};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct RoutineId(u32);
entity_impl!(RoutineId);

/// Each level passes on the outer variables that those within it use.
const DEEPEST_ROUTINE: usize = 100;
/// Each is compared with all the others.
const MOST_OVERLOADS: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Routine {
    pub(super) heading: HeadingId,
    pub(super) body: Body,
}

#[derive(Clone, Copy)]
pub(super) enum Body {
    Declared(Declared),
    Standard(Recipe),
}

#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) function: FunctionId,
    pub(super) symbol: SymbolId,
    pub(super) is_nested: bool,
    /// Whether it leaves the routines of its name in outer scopes visible.
    pub(super) is_overload: bool,
    /// Whether its heading had a syntax error, so that calls cannot be checked.
    pub(super) is_mended: bool,
    is_forward: bool,
}

impl Routine {
    pub(super) fn declared(self) -> Option<Declared> {
        if let Body::Declared(declared) = self.body {
            Some(declared)
        } else {
            None
        }
    }
}

impl Translator<'_> {
    pub(super) fn heading(&mut self, node: NodeId) -> Heading {
        let ([_, groups, result], mut parameters) =
            (self.tree.parts(node), Vec::<Parameter>::new());
        for &group in self.tree.children(groups) {
            let [names, denoter, default] = self.tree.parts(group);
            let Some(Kind::Parameters(passing)) = self.tree.kind(group) else {
                parameters.push(Parameter {
                    name: self.span(names),
                    ty: self.denoter(group),
                    passing: Passing::Value,
                    default: None,
                });
                continue;
            };
            let ty = match self.denoter(denoter) {
                ty if let (Shape::Dynamic(element), true) =
                    (self.types[ty], self.is(denoter, Kind::Array)) =>
                {
                    self.types.intern(Shape::Open(element))
                }
                ty => ty,
            };
            let default = default.present().and_then(|default| {
                let value = self.value(default);
                let value = self.convert(value, ty);
                Some(self.require_known(value)?.1)
            });
            if default.is_none() && parameters.last().is_some_and(|last| last.default.is_some()) {
                self.report(mistakes::missing_default(self.span(group)));
            }
            let parameter = |&name| Parameter {
                name: self.span(name),
                ty,
                passing,
                default: default.clone(),
            };
            parameters.extend(self.tree.children(names).iter().map(parameter));
        }
        let result = match result.present().map(|result| self.denoter(result)) {
            Some(Ty::TEXT) => {
                self.fail(unsupported(refusals::FILES, self.span(result)))
                    .ty
            }
            result => result.unwrap_or(if self.is(node, Kind::Function) {
                Ty::ERROR
            } else {
                Ty::VOID
            }),
        };
        Heading { parameters, result }
    }

    pub(super) fn routine_declaration(&mut self, declaration: NodeId) {
        let [node, block] = self.tree.parts(declaration);
        let ([name, parameters, result], is_mended) = (self.tree.parts(node), self.is_mended(node));
        if self.frames.len() > DEEPEST_ROUTINE {
            return self.give_up(too_many(
                DEEPEST_ROUTINE,
                "routines inside one another",
                self.span(name),
            ));
        }
        let mut heading = self.heading(node);
        if is_mended {
            heading.parameters.iter_mut().for_each(|parameter| {
                (parameter.ty, parameter.passing) = (Ty::ERROR, Passing::Value)
            });
            heading.result = Ty::ERROR;
        }
        let is_bare = parameters.present().is_none() && result.present().is_none();
        let forward = self
            .forward_for(name, &heading, is_bare || is_mended)
            .filter(|_| block.present().is_some());
        if forward.is_none() && is_bare && self.is(node, Kind::Function) {
            self.report(mistakes::missing_result_type(
                self.text(name),
                self.span(name).after(),
            ));
        }
        if forward.is_none() && self.siblings(name).len() == MOST_OVERLOADS {
            return self.give_up(too_many(
                MOST_OVERLOADS,
                "routines of this name",
                self.span(name),
            ));
        }
        let id = forward.unwrap_or_else(|| self.new_routine(node, heading.clone(), is_mended));
        if let Body::Declared(declared) = &mut self.routines[id].body
            && block.present().is_some()
        {
            declared.is_forward = false;
            let (function, symbol) = (declared.function, declared.symbol);
            self.symbols[symbol]
                .uses
                .extend(forward.map(|_| self.tree.span(name)));
            let heading = if is_bare {
                self.types.headings[self.routines[id].heading].clone()
            } else {
                heading
            };
            self.define(id, function, &heading, name, block);
        }
    }

    /// For a routine that is left undeclared. The errors after it may only follow from that.
    fn give_up(&mut self, error: Diagnostic) {
        let rest = Span::new(error.span().start as usize..self.source.text().len());
        self.report(error);
        self.diagnostics.damage(rest);
    }

    /// The routines that the innermost scope has under a name.
    fn siblings(&self, name: NodeId) -> Vec<RoutineId> {
        match self.scopes.get_innermost(self.key(name)) {
            Some(Named {
                entity: Entity::Routines(routines),
                ..
            }) => routines.clone(),
            _ => Vec::new(),
        }
    }

    /// The `forward` declaration that a heading repeats, or that it stands for if `is_loose`.
    fn forward_for(&self, name: NodeId, heading: &Heading, is_loose: bool) -> Option<RoutineId> {
        let mut forwards = self.siblings(name);
        forwards.retain(|&id| {
            self.routines[id]
                .declared()
                .is_some_and(|declared| declared.is_forward)
        });
        let is_mended = |id: RoutineId| {
            self.routines[id]
                .declared()
                .is_some_and(|declared| declared.is_mended)
        };
        let repeats = |&&id: &&RoutineId| {
            self.is_repeat(id, heading)
                && self
                    .types
                    .same_heading(&self.types.headings[self.routines[id].heading], heading)
        };
        let is_function =
            |id: RoutineId| self.types.headings[self.routines[id].heading].result != Ty::VOID;
        let stands_for = |&&id: &&RoutineId| {
            (is_loose && is_function(id) == (heading.result != Ty::VOID)) || is_mended(id)
        };
        forwards
            .iter()
            .find(repeats)
            .or_else(|| forwards.iter().find(stands_for))
            .copied()
    }

    /// Whether no call could tell a routine from one with this heading.
    fn is_repeat(&self, id: RoutineId, heading: &Heading) -> bool {
        let other = &self.types.headings[self.routines[id].heading].parameters;
        let agree = |(left, right): (&Parameter, &Parameter)| {
            self.types.same(left.ty, right.ty)
                && (left.ty == right.ty || !self.types.is_real(left.ty))
        };
        other.len() == heading.parameters.len() && other.iter().zip(&heading.parameters).all(agree)
    }

    fn new_routine(&mut self, node: NodeId, heading: Heading, is_mended: bool) -> RoutineId {
        let ([name], id) = (self.tree.parts(node), self.routines.next_key());
        let (text, span, mut overloads) = (self.text(name), self.span(name), self.siblings(name));
        let repeated = overloads
            .iter()
            .find(|&&other| self.is_repeat(other, &heading))
            .and_then(|&other| self.routines[other].declared());
        if let Some(first) = repeated {
            self.report(duplicate_name(
                text,
                span,
                self.symbols[first.symbol].definition,
            ));
        }
        overloads.push(id);
        let (detail, is_first, entity) = (
            self.types.spell_heading(text, &heading),
            overloads.len() == 1,
            Entity::Routines(overloads),
        );
        let symbol = if is_first {
            self.declare(self.span(name), SymbolKind::Routine, detail, entity)
        } else {
            let symbol = self.symbols.define(text, SymbolKind::Routine, detail, span);
            self.scopes
                .declare(self.key(name), Named { entity, symbol });
            symbol
        };
        let (parameters, results) = self.lower_heading(&heading);
        let declared = Declared {
            function: self.ir.module.declare(text, span, parameters, results),
            symbol,
            is_nested: self.frames.len() > 1,
            is_overload: self.settings.overloads.contains(&self.span(node).end),
            is_mended: is_mended || repeated.is_some(),
            is_forward: true,
        };
        self.frame().routines.push(id);
        self.routines.push(Routine {
            heading: self.types.headings.push(heading),
            body: Body::Declared(declared),
        })
    }

    fn define(
        &mut self,
        id: RoutineId,
        function: FunctionId,
        heading: &Heading,
        name: NodeId,
        block: NodeId,
    ) {
        // After an error, the heading may differ from the one that the function was declared with.
        self.ir.module.functions[function].body.locals =
            self.lower_heading(heading).0.into_iter().collect();
        self.frame().suspended = Some(self.ir.begin(function));
        self.frames.push(Frame {
            routine: Some(id),
            ..Frame::default()
        });
        let mut locals = self.ir.body.locals.keys().collect::<Vec<_>>().into_iter();
        self.scopes.open();
        let result = (heading.result != Ty::VOID)
            .then(|| self.declare_result(heading.result, locals.as_slice().last().copied(), name));
        self.frame().result = result;
        self.scopes.open();
        heading
            .parameters
            .iter()
            .for_each(|parameter| self.declare_parameter(parameter, &mut locals));
        self.block(block);
        if result.is_some_and(|result| !self.variables[result].is_set) {
            self.report(mistakes::result_never_set(self.text(name), self.span(name)));
        }
        self.scopes.close();
        self.scopes.close();
        self.frames.pop();
        if let Some(outer) = self.frame().suspended.take() {
            self.ir.resume(outer);
        }
    }

    /// `place` is the last parameter, which for an aggregate is where the caller wants it.
    fn declare_result(&mut self, ty: Ty, place: Option<LocalId>, name: NodeId) -> VariableId {
        let home = match place.filter(|_| self.types.is_aggregate(ty)) {
            Some(place) => {
                let clear = self.ir.clear(place);
                self.ir.emit(clear);
                Home::Local(place)
            }
            None => self.allocate("Result", ty),
        };
        let variable = self.new_variable(ty, home, Role::Result);
        let symbol = self.symbols.define(
            "Result",
            SymbolKind::Variable,
            self.types.spell(ty),
            self.span(name),
        );
        self.scopes.declare(
            "result",
            Named {
                entity: Entity::Variable(variable),
                symbol,
            },
        );
        variable
    }

    fn declare_parameter(
        &mut self,
        parameter: &Parameter,
        locals: &mut impl Iterator<Item = LocalId>,
    ) {
        let (
            Some(local),
            &Parameter {
                name, ty, passing, ..
            },
        ) = (locals.next(), parameter)
        else {
            return;
        };
        let is_copied = passing == Passing::Value && self.types.is_aggregate(ty);
        let is_boxed = !passing.is_variable()
            && self.addressed.includes(self.source.slice(name))
            && ty != Ty::TEXT;
        self.ir.at(name);
        let home = match self.types[ty] {
            Shape::Open(_) if let (Some(first), Some(length)) = (locals.next(), locals.next()) => {
                let array = if passing == Passing::Value {
                    self.copy_open_array(ty, [local, first, length])
                } else {
                    local
                };
                Home::Open {
                    array,
                    first,
                    length,
                }
            }
            _ if is_copied || is_boxed => {
                self.ir.body.locals[local].name.clear();
                self.allocate(self.source.slice(name), ty)
            }
            _ => Home::Local(local),
        };
        let role = if passing == Passing::Const {
            Role::ConstParameter
        } else {
            Role::Parameter
        };
        let variable = self.declare_variable(name, ty, home, role);
        if matches!(home, Home::Local(own) | Home::Boxed(own) if own != local) {
            let (own, given) = (
                self.variable(variable, name),
                self.reach(self.ir.function, local),
            );
            self.emit_store(own, Value::place(given, Root::Temporary, ty, name));
        }
        if passing == Passing::Out
            && matches!(
                self.types[ty],
                Shape::String { capacity: None } | Shape::Dynamic(_)
            )
        {
            let clear = self.ir.clear(local);
            self.ir.emit(clear);
        }
    }

    /// Gives the local that holds the copy.
    fn copy_open_array(&mut self, ty: Ty, [array, first, length]: [LocalId; 3]) -> LocalId {
        let (name, lowered) = (
            std::mem::take(&mut self.ir.body.locals[array].name),
            self.lower(ty),
        );
        let copy = self.ir.local(&name, lowered);
        let arguments = vec![
            self.ir.address(copy),
            self.ir.value(array),
            self.ir.value(first),
            self.ir.value(length),
        ];
        self.emit_runtime("append_elements", arguments);
        self.ir.assign_local(first, 0);
        copy
    }

    /// Returns from the current routine, or ends the program.
    pub(super) fn leave(&mut self) {
        if self.frames.len() == 1 {
            return self.ir.exit(Exit::Stop(Vec::new()));
        }
        let (span, result) = (self.ir.span, self.frame().result);
        let mut results = Vec::new();
        if let Some(result) =
            result.filter(|&result| !self.types.is_aggregate(self.variables[result].ty))
        {
            let place = self.variable(result, span);
            // A result that is never set has a warning of its own.
            if let Form::Place { address, .. } = place.form {
                results.push(self.ir.load(address));
            }
        }
        let variables = if self.addressed.is_empty() {
            Vec::new()
        } else {
            self.frame().variables.clone()
        };
        for variable in variables {
            if let Home::Boxed(pointer) = self.variables[variable].home {
                for result in &mut results {
                    let held = self.ir.hold(*result);
                    *result = self.ir.value(held);
                }
                self.ir.emit_op(Op::Dispose, (pointer,));
            }
        }
        self.ir.exit(Exit::Return(results));
    }

    pub(super) fn report_missing_bodies(&mut self, routines: &[RoutineId]) {
        for declared in routines
            .iter()
            .filter_map(|&id| self.routines[id].declared())
            .collect::<Vec<_>>()
        {
            let (name, span) = (
                self.symbols[declared.symbol].name.clone(),
                self.symbols[declared.symbol].definition,
            );
            if declared.is_forward && !declared.is_mended && !self.diagnostics.has_damage() {
                self.report(mistakes::missing_body(&name, span));
            }
        }
    }
}
