//! Blocks, and the declarations of constants, types, variables and labels.

use plc_frontend::SymbolKind;
use plc_frontend::mistakes::unsupported;
use plc_frontend::syntax::NodeId;
use plc_middle::{Span, recurse};

use super::Translator;
use super::names::{Entity, Label};
use super::values::{Form, Value};
use super::variables::{Home, Role};
use crate::syntax::Kind;
use crate::types::{Known, Shape, Ty};
use crate::{mistakes, refusals};

impl Translator<'_> {
    /// Translates the program's block or a routine's, in the scope and the frame that are open.
    pub(super) fn block(&mut self, block: NodeId) {
        let [declarations, body] = self.tree.parts(block);
        for &declaration in self.tree.children(declarations) {
            self.ir.at(self.span(declaration));
            match self.tree.kind(declaration) {
                Some(Kind::Constant) => self.constant_definition(declaration),
                Some(Kind::Section) => self.type_section(declaration),
                Some(Kind::Variables) => self.variable_declaration(declaration),
                Some(Kind::Labels) => self.label_declaration(declaration),
                _ => recurse(|| self.routine_declaration(declaration)),
            }
        }
        self.statement(body);
        let end = self.span(body).end;
        self.ir.at(Span {
            start: end.saturating_sub("end".len() as u32),
            end,
        });
        self.leave();
        let (variables, routines) = (
            std::mem::take(&mut self.frame().variables),
            std::mem::take(&mut self.frame().routines),
        );
        self.warn_of_unused(&variables);
        self.report_missing_bodies(&routines);
        for label in std::mem::take(&mut self.frame().labels) {
            if let Label {
                placed: None,
                first_jump: Some(jump),
                ..
            } = self.labels[label]
                && !self.diagnostics.has_errors()
            {
                self.report(mistakes::label_not_placed(self.source.slice(jump), jump));
            }
        }
    }

    /// Whether a declaration had to be mended, and so may have lost a name.
    pub(super) fn is_mended(&mut self, declaration: NodeId) -> bool {
        let is_mended = self.diagnostics.is_damaged(self.span(declaration));
        self.lost_names += usize::from(is_mended);
        is_mended
    }

    fn constant_definition(&mut self, definition: NodeId) {
        let [name, ty, value] = self.tree.parts(definition);
        if ty.present().is_some() {
            return self.typed_constant(definition);
        }
        let known = self.known(value).filter(|_| !self.is_mended(definition));
        let detail = known
            .as_ref()
            .map_or(String::new(), |&(ty, _)| self.types.spell(ty));
        self.declare(
            self.span(name),
            SymbolKind::Constant,
            detail,
            known.map_or(Entity::Broken, |(ty, known)| Entity::Constant(ty, known)),
        );
    }

    /// The value of a constant expression; none after an error.
    pub(super) fn known(&mut self, expression: NodeId) -> Option<(Ty, Known)> {
        let mut value = self.value(expression);
        if let Form::Brackets(_) = value.form {
            value = self.as_set(value, None);
        }
        self.require_known(value)
    }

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
    fn typed_constant(&mut self, definition: NodeId) {
        let [name, ty, value] = self.tree.parts(definition);
        let ty = self.variable_type(ty, definition);
        let lowered = self.lower(ty);
        let home = Home::Global(self.ir.module.global(self.text(name), lowered));
        let variable = self.declare_variable(self.span(name), ty, home, Role::Parameter);
        let routine = self.frames[0]
            .suspended
            .take()
            .map(|program| self.ir.resume(program));
        let place = self.variable(variable, self.span(name));
        self.initialise(place, value);
        self.frames[0].suspended = routine.map(|routine| self.ir.resume(routine));
    }

    fn type_section(&mut self, section: NodeId) {
        self.pending_pointers = Some(Vec::new());
        for &definition in self.tree.children(section) {
            let [name, denoter] = self.tree.parts(definition);
            let is_mended = self.is_mended(definition);
            // A record may hold a dynamic array of itself, so its name comes first.
            let record = self.is(denoter, Kind::Record).then(|| self.new_record());
            let ty = record.unwrap_or_else(|| self.denoter(denoter));
            let detail = self.types.spell(ty);
            self.types.christen(ty, self.text(name));
            self.declare(
                self.span(name),
                SymbolKind::Type,
                detail,
                Entity::Type(if is_mended { Ty::ERROR } else { ty }),
            );
            record
                .into_iter()
                .for_each(|record| self.complete_record(record, denoter));
        }
        for (pointer, name) in self.pending_pointers.take().unwrap_or_default() {
            self.types.targets[pointer] = self.pointer_target(name);
        }
    }

    fn variable_declaration(&mut self, declaration: NodeId) {
        let [names, ty, value] = self.tree.parts(declaration);
        let ty = self.variable_type(ty, declaration);
        for &name in self.tree.children(names) {
            self.ir.at(self.span(name));
            let home = self.allocate(self.text(name), ty);
            let variable = self.declare_variable(self.span(name), ty, home, Role::Plain);
            if value.present().is_some() {
                let place = self.variable(variable, self.span(name));
                self.note_set(place.root());
                self.initialise(place, value);
            }
        }
        if let ([_, _, ..], Some(value)) = (self.tree.children(names), value.present()) {
            self.report(mistakes::shared_initial_value(self.span(value)));
        }
    }

    fn variable_type(&mut self, denoter: NodeId, declaration: NodeId) -> Ty {
        let ty = self.denoter(denoter);
        if self.types[ty] == Shape::Text {
            self.report(unsupported(refusals::FILES, self.span(denoter)));
        }
        if self.is_mended(declaration) {
            Ty::ERROR
        } else {
            ty
        }
    }

    fn label_declaration(&mut self, declaration: NodeId) {
        self.is_mended(declaration);
        for &name in self.tree.children(declaration) {
            let block = self.ir.block("label");
            let label = self.labels.push(Label {
                owner: self.ir.function,
                block,
                placed: None,
                first_jump: None,
            });
            self.frame().labels.push(label);
            self.declare(
                self.span(name),
                SymbolKind::Label,
                "label".to_owned(),
                Entity::Label(label),
            );
        }
    }
}
