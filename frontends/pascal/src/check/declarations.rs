//! Blocks, and the declarations of constants, types, variables and labels.

use plc_frontend::SymbolKind;
use plc_frontend::mistakes::unsupported;
use plc_middle::{Span, recurse};

use super::Checker;
use super::names::{Entity, Label};
use super::values::{Form, Value};
use crate::syntax::{
    self, BlockId, ConstantDefinition, Declaration, DenoterId, DenoterKind, Name, TypeDefinition,
    VariableDeclaration,
};
use crate::typed::{RoutineId, VariableKind};
use crate::types::{Known, Ty};
use crate::{mistakes, refusals};

impl Checker<'_> {
    /// Checks the program's block or a routine's, in the scope and the frame that are open.
    pub(super) fn block(&mut self, block: BlockId) {
        let block = &self.syntax.blocks[block];
        for declaration in &block.declarations {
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
        let body = self.statement(block.body);
        let end = self.syntax.statements[block.body].span.end;
        let routine = self.routine();
        let routine = &mut self.typed.routines[routine];
        routine.body.push(body);
        routine.end = Span::between(end.saturating_sub("end".len() as u32), end);

        let variables = std::mem::take(&mut self.frame().variables);
        self.warn_of_unused(&variables);
        self.report_missing_bodies();
        self.report_unplaced_labels();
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
            _ => self.denoter(definition.ty),
        };
        let name = definition.name.span;
        let detail = self.types.spell(ty);
        self.types.christen(ty, self.source.slice(name));
        let entity = Entity::Type(if is_mended { Ty::ERROR } else { ty });
        self.declare(name, SymbolKind::Type, detail, entity);
        if let DenoterKind::Record(fields) = &denoter.kind {
            self.complete_record(ty, fields, denoter.span);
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
        if ty == Ty::TEXT {
            self.report(unsupported(
                refusals::FILES,
                self.syntax.denoters[denoter].span,
            ));
        }
        if self.excuse_if_mended(declaration) {
            Ty::ERROR
        } else {
            ty
        }
    }

    fn label_declaration(&mut self, names: &[Name], declaration: Span) {
        self.excuse_if_mended(declaration);
        for name in names {
            let owner = self.routine();
            let label = self.labels.push(Label {
                owner,
                placed: None,
                first_jump: None,
            });
            self.frame().labels.push(label);
            self.declare(
                name.span,
                SymbolKind::Label,
                "label".to_owned(),
                Entity::Label(label),
            );
        }
    }

    fn report_unplaced_labels(&mut self) {
        for label in std::mem::take(&mut self.frame().labels) {
            if let Label {
                placed: None,
                first_jump: Some(jump),
                ..
            } = self.labels[label]
                && !self.diagnostics.has_errors()
            {
                self.report(mistakes::label_not_placed(self.text(jump), jump));
            }
        }
    }
}
