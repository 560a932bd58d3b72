//! Blocks, and the declarations of constants, types, variables and labels.

use plc_frontend::SymbolKind;

use plc_middle::{Span, recurse};

use super::Checker;
use super::names::Entity;
use super::values::{Form, Value};
use crate::mistakes;
use crate::syntax::{
    self, ConstantDefinition, Declaration, DenoterId, DenoterKind, TypeDefinition,
    VariableDeclaration,
};
use crate::typed::{RoutineId, VariableKind};
use crate::types::{Known, Ty};

impl Checker<'_> {
    /// In the scope and the frame that are open.
    pub(super) fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            match declaration {
                Declaration::Constant(definition) => self.constant_definition(definition),
                Declaration::Types(definitions) => self.type_section(definitions),
                Declaration::Variables(declaration) => self.variable_declaration(declaration),
                Declaration::Labels { names, span } => self.label_declaration(names, *span),
                Declaration::Routine { heading, block } => {
                    recurse(|| self.routine_declaration(heading, *block))
                }
            }
        }
    }

    /// Checks the statements of a block, and then what it has left unused or undefined.
    pub(super) fn body(&mut self, written: syntax::StatementId) {
        let body = self.statement(written);
        let end = self.syntax.statements[written].span.end;
        let routine = self.routine();
        match routine {
            RoutineId::MAIN => self.units.bodies.push(body),
            _ => self.typed.routines[routine].body.push(body),
        }
        self.typed.routines[routine].end =
            Span::between(end.saturating_sub("end".len() as u32), end);

        let variables = std::mem::take(&mut self.frame().variables);
        self.warn_of_unused(&variables);
        self.report_missing_bodies();
        self.check_labels();
    }

    fn constant_definition(&mut self, definition: &ConstantDefinition) {
        if let Some(ty) = definition.ty {
            return self.typed_constant(definition, ty);
        }
        let value = self.value(definition.value);
        let value = self.as_set(value);
        let (detail, entity) = match self.require_known(value) {
            Some((ty, known)) if !self.excuse_if_mended(definition.span) => {
                (self.types.spell(ty), Entity::Constant(ty, known))
            }
            _ => (String::new(), Entity::Broken),
        };
        self.declare(definition.name.span, SymbolKind::Constant, detail, entity);
    }

    /// None after an error.
    pub(super) fn require_known(&mut self, value: Value) -> Option<(Ty, Known)> {
        match value.form {
            _ if value.is_error() => None,
            Form::Known(known) => Some((value.ty, known)),
            _ => {
                self.report(mistakes::not_constant(value.span));
                None
            }
        }
    }

    /// It is a global wherever it is declared, and is set when the program starts.
    fn typed_constant(&mut self, definition: &ConstantDefinition, ty: DenoterId) {
        let name = definition.name.span;
        let ty = self.variable_type(ty, definition.span);
        let variable = self.declare_variable(name, ty, VariableKind::Global);
        let place = self.variable(variable, name);
        self.note_set(&place);
        let local_uses = self.facts.local_uses;
        self.initialise(RoutineId::MAIN, place, definition.value);
        if self.facts.local_uses > local_uses {
            self.report(mistakes::not_constant(self.span_of(definition.value)));
        }
    }

    fn type_section(&mut self, definitions: &[TypeDefinition]) {
        self.pending_pointers = Some(Vec::new());
        for definition in definitions {
            self.type_definition(definition);
        }
        for (pointer, target) in self.pending_pointers.take().unwrap_or_default() {
            self.types.targets[pointer] = self.pointer_target(target);
        }
    }

    fn type_definition(&mut self, definition: &TypeDefinition) {
        let is_mended = self.excuse_if_mended(definition.span);
        let denoter = &self.syntax.denoters[definition.ty];
        // A record may hold a dynamic array of itself, so its name comes before its fields.
        let ty = match denoter.kind {
            DenoterKind::Record(_) => self.types.new_record(),
            DenoterKind::Class { parent } => self.own_class(definition.name.span, parent),
            _ if definition.is_distinct => {
                let ty = self.denoter(definition.ty);
                self.types.distinct(ty)
            }
            _ => self.denoter(definition.ty),
        };
        let name = definition.name.span;
        let detail = self.types.spell(ty);
        self.types.christen(ty, self.source.slice(name));
        let entity = Entity::Type(if is_mended { Ty::ERROR } else { ty });
        self.declare(name, SymbolKind::Type, detail, entity);
        if let DenoterKind::Record(fields) = &denoter.kind {
            self.complete_record(ty, fields, denoter);
        }
    }

    fn variable_declaration(&mut self, declaration: &VariableDeclaration) {
        let ty = self.variable_type(declaration.ty, declaration.span);
        let kind = match self.routine() {
            RoutineId::MAIN => VariableKind::Global,
            _ => VariableKind::Local,
        };
        for name in &declaration.names {
            let variable = self.declare_variable(name.span, ty, kind);
            self.frame().variables.push(variable);
            if let Some(value) = declaration.value {
                let place = self.variable(variable, name.span);
                self.note_set(&place);
                self.initialise(self.routine(), place, value);
            }
        }
        if let Some(value) = declaration.value
            && declaration.names.len() > 1
        {
            self.report(mistakes::shared_initial_value(self.span_of(value)));
        }
    }

    fn variable_type(&mut self, denoter: syntax::DenoterId, declaration: Span) -> Ty {
        let ty = self.denoter(denoter);

        if self.excuse_if_mended(declaration) {
            Ty::ERROR
        } else {
            ty
        }
    }
}
