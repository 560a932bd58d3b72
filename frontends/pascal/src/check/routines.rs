//! The declarations of procedures and functions.

use plc_frontend::mistakes::{duplicate_name, too_many};
use plc_frontend::{SymbolId, SymbolKind};
use plc_middle::Span;

use super::names::{Entity, Named};
use super::{Checker, Frame};
use crate::mistakes;
use crate::standard::Recipe;
use crate::syntax::{self, BlockId, DenoterKind, ParameterGroup, Passing, Signature};
use crate::typed::{Change, Routine, RoutineId, VariableKind};
use crate::types::{Heading, HeadingId, Parameter, Shape, Ty};

ids!(OverloadId);

/// Each level passes on the outer variables that those within it use.
const DEEPEST_ROUTINE: usize = 100;
/// Each is compared with all the others.
const MOST_OVERLOADS: usize = 256;

/// One of the routines that a name stands for.
#[derive(Clone, Copy)]
pub(super) struct Overload {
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
    pub(super) routine: RoutineId,
    pub(super) symbol: SymbolId,
    pub(super) is_nested: bool,
    /// Whether it is marked `overload`, and so leaves the routines of its name in outer scopes visible.
    pub(super) is_marked: bool,
    /// Whether its heading had a syntax error, so that calls cannot be checked.
    pub(super) is_mended: bool,
    is_forward: bool,
}

impl Overload {
    pub(super) fn declared(self) -> Option<Declared> {
        match self.body {
            Body::Declared(declared) => Some(declared),
            Body::Standard(_) => None,
        }
    }

    pub(super) fn is_mended(self) -> bool {
        self.declared().is_some_and(|declared| declared.is_mended)
    }
}

impl Checker<'_> {
    pub(super) fn heading_of(&self, overload: OverloadId) -> &Heading {
        &self.types.headings[self.overloads[overload].heading]
    }

    pub(super) fn heading(&mut self, signature: &Signature) -> Heading {
        let mut parameters = Vec::new();
        for group in signature.parameters.iter().flatten() {
            self.add_parameters(group, &mut parameters);
        }
        let result = match signature.result {
            Some(result) => self.type_of_values(result),
            None if signature.is_function => Ty::ERROR,
            None => Ty::VOID,
        };
        Heading { parameters, result }
    }

    fn add_parameters(&mut self, group: &ParameterGroup, parameters: &mut Vec<Parameter>) {
        let mut ty = self.denoter(group.ty);
        // `array of t` is an open array here, and a dynamic one anywhere else.
        if let Shape::Dynamic(element) = self.types[ty]
            && let DenoterKind::Array { .. } = self.syntax.denoters[group.ty].kind
        {
            ty = self.types.intern(Shape::Open(element));
        }
        // A `Text` by value is only another name for its stream.
        if !group.passing.is_reference()
            && self.types.holds_file(ty)
            && (ty != Ty::TEXT || self.is_iso())
        {
            self.report(mistakes::file_copied(group.span));
        }
        let default = group.default.and_then(|default| {
            let value = self.value(default);
            let value = self.convert(value, ty);
            self.require_known(value).map(|(_, known)| known)
        });
        if default.is_none() && parameters.last().is_some_and(|last| last.default.is_some()) {
            self.report(mistakes::missing_default(group.span));
        }
        for name in &group.names {
            parameters.push(Parameter {
                name: name.span,
                ty,
                passing: group.passing,
                default: default.clone(),
            });
        }
    }

    pub(super) fn routine_declaration(
        &mut self,
        written: &syntax::Heading,
        block: Option<BlockId>,
    ) {
        let name = written.name.span;
        let is_mended = self.excuse_if_mended(written.span);
        if self.frames.len() > DEEPEST_ROUTINE {
            return self.give_up(
                too_many(DEEPEST_ROUTINE, "routines inside one another", name),
                name,
            );
        }
        let mut heading = self.heading(&written.signature);
        if is_mended {
            for parameter in &mut heading.parameters {
                parameter.ty = Ty::ERROR;
                parameter.passing = Passing::Value;
            }
            heading.result = Ty::ERROR;
        }

        let is_bare = written.signature.parameters.is_none() && written.signature.result.is_none();
        let forward = block.and_then(|_| self.forward_for(name, &heading, is_bare || is_mended));
        let id = match forward {
            Some(id) => id,
            None => {
                if is_bare && written.signature.is_function {
                    self.report(mistakes::missing_result_type(self.text(name), name.after()));
                }
                if self.siblings(name).len() == MOST_OVERLOADS {
                    return self.give_up(
                        too_many(MOST_OVERLOADS, "routines of this name", name),
                        name,
                    );
                }
                self.new_overload(written, heading.clone(), is_mended)
            }
        };

        let Some(block) = block else { return };
        let Body::Declared(declared) = &mut self.overloads[id].body else {
            return;
        };
        declared.is_forward = false;
        let Declared {
            routine, symbol, ..
        } = *declared;
        if forward.is_some() {
            self.symbols[symbol].uses.push(name);
        }
        if is_bare {
            heading = self.heading_of(id).clone();
        }
        self.define(routine, &heading, name, block);
    }

    /// The routines that the innermost scope has under a name.
    fn siblings(&self, name: Span) -> Vec<OverloadId> {
        match self.scopes.get_innermost(self.key(name)) {
            Some(Named {
                entity: Entity::Routines(overloads),
                ..
            }) => overloads.clone(),
            _ => Vec::new(),
        }
    }

    /// The `forward` declaration that a heading repeats, or that it stands for if `is_loose`.
    fn forward_for(&self, name: Span, heading: &Heading, is_loose: bool) -> Option<OverloadId> {
        let mut forwards = self.siblings(name);
        forwards.retain(|&id| {
            self.overloads[id]
                .declared()
                .is_some_and(|declared| declared.is_forward)
        });
        let repeats = |&id: &OverloadId| {
            self.is_repeat(id, heading) && self.types.same_heading(self.heading_of(id), heading)
        };
        let stands_for = |&id: &OverloadId| {
            let is_same_kind =
                (self.heading_of(id).result == Ty::VOID) == (heading.result == Ty::VOID);
            (is_loose && is_same_kind) || self.overloads[id].is_mended()
        };
        let repeated = forwards.iter().copied().find(repeats);
        repeated.or_else(|| forwards.into_iter().find(stands_for))
    }

    /// Whether no call could tell a routine from one with this heading.
    fn is_repeat(&self, id: OverloadId, heading: &Heading) -> bool {
        let agree = |(left, right): (&Parameter, &Parameter)| {
            self.types.same(left.ty, right.ty)
                && !self.types.are_distinct(left.ty, right.ty)
                && (left.ty == right.ty || !self.types.is_real(left.ty))
        };
        let other = &self.heading_of(id).parameters;
        other.len() == heading.parameters.len() && other.iter().zip(&heading.parameters).all(agree)
    }

    fn new_overload(
        &mut self,
        written: &syntax::Heading,
        heading: Heading,
        is_mended: bool,
    ) -> OverloadId {
        let name = written.name.span;
        let text = self.text(name);
        let mut overloads = self.siblings(name);
        let repeated = overloads
            .iter()
            .find(|&&other| self.is_repeat(other, &heading));
        let repeated = repeated.and_then(|&other| self.overloads[other].declared());
        if let Some(first) = repeated {
            self.report(duplicate_name(
                text,
                name,
                self.symbols[first.symbol].definition,
            ));
        }

        let id = self.overloads.next_key();
        let is_first = overloads.is_empty();
        overloads.push(id);
        let entity = Entity::Routines(overloads);
        let detail = self.types.spell_heading(text, &heading);
        let symbol = if is_first {
            self.declare(name, SymbolKind::Routine, detail, entity)
        } else {
            let symbol = self.symbols.define(text, SymbolKind::Routine, detail, name);
            self.scopes
                .declare(self.key(name), Named { entity, symbol });
            symbol
        };

        let heading = self.types.headings.push(heading);
        let declared = Declared {
            routine: self
                .typed
                .routines
                .push(Routine::new(text, name, heading, self.routine())),
            symbol,
            is_nested: self.routine() != RoutineId::MAIN,
            is_marked: self.settings.overloads.contains(&written.span.end),
            is_mended: is_mended || repeated.is_some(),
            is_forward: true,
        };
        self.frame().overloads.push(id);
        self.overloads.push(Overload {
            heading,
            body: Body::Declared(declared),
        })
    }

    /// `Result` has a scope of its own, so that a parameter or a local may hide it.
    fn define(&mut self, routine: RoutineId, heading: &Heading, name: Span, block: BlockId) {
        self.frames.push(Frame::new(routine));
        self.scopes.open();
        if heading.result != Ty::VOID {
            self.declare_result(heading.result, name);
        }
        self.scopes.open();
        for parameter in &heading.parameters {
            let kind = VariableKind::Parameter(parameter.passing);
            let variable = self.declare_variable(parameter.name, parameter.ty, kind);
            if parameter.passing == Passing::Out {
                let emptied = self.variable(variable, parameter.name);
                self.note_change(Change::Replace, &emptied, parameter.name);
            }
        }

        let block = &self.syntax.blocks[block];
        self.declarations(&block.declarations);
        self.body(block.body);

        if let Some(result) = self.typed.routines[routine].result
            && !self.usage[result].is_set
        {
            self.report(mistakes::result_never_set(self.text(name), name));
        }
        self.scopes.close();
        self.scopes.close();
        self.frames.pop();
    }

    fn declare_result(&mut self, ty: Ty, name: Span) {
        let variable = self.new_variable("Result", name, ty, VariableKind::Result);
        let symbol =
            self.symbols
                .define("Result", SymbolKind::Variable, self.types.spell(ty), name);
        self.scopes.declare(
            "result",
            Named {
                entity: Entity::Variable(variable),
                symbol,
            },
        );
    }

    pub(super) fn report_missing_bodies(&mut self) {
        for id in std::mem::take(&mut self.frame().overloads) {
            if let Some(declared) = self.overloads[id].declared()
                && declared.is_forward
                && !declared.is_mended
                && !self.diagnostics.has_damage()
            {
                let symbol = &self.symbols[declared.symbol];
                self.report(mistakes::missing_body(&symbol.name, symbol.definition));
            }
        }
    }
}
