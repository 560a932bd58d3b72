//! The routines on files, and their buffer variables.
//!
//! A file variable holds the number of a row in the library's tables, or 0 until it has one. Typed
//! files are read and written as ISO Pascal defines it, in every dialect:
//!
//! ```text
//! read(f, x)   =>   x := f^; get(f)            write(f, x)   =>   f^ := x; put(f)
//! ```

use plc_frontend::SymbolKind;
use plc_middle::Span;

use crate::check::Checker;
use crate::check::names::{Entity, Named};
use crate::check::statements::NOTHING;
use crate::check::values::{Form, Root, Value};
use crate::mistakes;
use crate::standard::{ERRORS, INPUT, Intrinsic, OUTPUT};
use crate::syntax::{self, Passing, Program};
use crate::typed::{Channel, ExprKind, StatementId, StatementKind, Stream, VariableKind};
use crate::types::{Packing, Shape, Ty};

/// Programs for the Pascal-P compilers name these in their heading, and find them declared and open.
const PASCAL_P_FILES: [(&str, Intrinsic); 2] =
    [("prd", Intrinsic::Reset), ("prr", Intrinsic::Rewrite)];

impl Checker<'_> {
    pub(super) fn file_routine(
        &mut self,
        routine: Intrinsic,
        arguments: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        let file = match arguments.first() {
            Some(&file) => self.value(file),
            None if routine == Intrinsic::Get => Value::stream(INPUT, span),
            None => Value::stream(OUTPUT, span),
        };
        if !self.types.is_file(file.ty) {
            return self.mismatch(&file, "a file");
        }
        let second = arguments.get(1).map(|&second| self.value(second));
        let mut statements = Vec::new();
        if let (Intrinsic::Reset | Intrinsic::Rewrite, Some(name)) = (routine, &second) {
            let assign = self.on_file(Intrinsic::Assign, file.clone(), Some(name.clone()), span);
            statements.push(self.statement_for(assign));
        }
        let done = self.on_file(routine, file, second, span);
        if done.ty != Ty::VOID {
            return self.checked_answer(done);
        }
        statements.push(self.statement_for(done));
        statements.extend(self.io_check(span));
        self.actions(statements, span)
    }

    fn on_file(
        &mut self,
        routine: Intrinsic,
        file: Value,
        second: Option<Value>,
        span: Span,
    ) -> Value {
        use Intrinsic::*;
        let is_text = file.ty == Ty::TEXT;
        let is_standard = file.as_ordinal().is_some();
        let is_parameter = file
            .variable()
            .is_some_and(|id| matches!(self.typed.variables[id].kind, VariableKind::Parameter(_)));
        let features = &mut self.facts.features;
        features.redirects |= routine == Assign && is_text && (is_standard || is_parameter);
        // A standard stream can be opened, closed and stepped through on a target with no files.
        features.has_files |= !is_text
            || !(matches!(routine, Get | Put | Page)
                || (is_standard && matches!(routine, Reset | Rewrite | Close)));

        let (name, result) = match (routine, is_text) {
            (Assign, _) => ("assign_file", Ty::VOID),
            (Reset, _) => ("reset_file", Ty::VOID),
            (Rewrite, _) => ("rewrite_file", Ty::VOID),
            (Append, true) => ("append_to_file", Ty::VOID),
            (Close, _) => ("close_file", Ty::VOID),
            (Erase, _) => ("erase_file", Ty::VOID),
            (Rename, _) => ("rename_file", Ty::VOID),
            (Get, true) => ("get_character", Ty::VOID),
            (Put, true) => ("put_character", Ty::VOID),
            (Page, true) => ("page", Ty::VOID),
            (Get, false) => ("get_component", Ty::VOID),
            (Put, false) => {
                let file = self.read(file);
                return self.action(StatementKind::Put { file }, span);
            }
            (Seek, false) => ("seek_component", Ty::VOID),
            (Truncate, false) => ("truncate_file", Ty::VOID),
            (FilePos, false) => ("component_position", Ty::INT64),
            (FileSize, false) => ("component_count", Ty::INT64),
            (_, true) => return self.mismatch(&file, "a typed file"),
            (_, false) => return self.mismatch(&file, "a `Text`"),
        };
        let opens = matches!(routine, Assign | Reset | Rewrite);
        let size = Value::integer(self.component_size(file.ty), span);
        let mut arguments = vec![(
            if opens { Passing::Var } else { Passing::Const },
            file.ty,
            file,
        )];
        match (routine, second) {
            (Reset | Rewrite, _) => arguments.push((Passing::Const, Ty::INT64, size)),
            (Seek, Some(position)) => arguments.push((Passing::Const, Ty::INT64, position)),
            (_, Some(name)) => arguments.push((Passing::Const, Ty::STRING, name)),
            (_, None) => {}
        }
        self.library_call_with(name, arguments, result, span)
    }

    /// In bytes; 0 for a `Text`.
    fn component_size(&self, file: Ty) -> i64 {
        match self.types[file] {
            Shape::File(element) => Packing::new(&self.types, self.facts.features.dialect, true)
                .size(element)
                .max(1) as i64,
            _ => 0,
        }
    }

    pub(super) fn statement_for(&mut self, action: Value) -> StatementId {
        match action.form {
            Form::Statement(statement) => statement,
            _ => self.add_statement(NOTHING, action.span),
        }
    }

    /// Stops the program if the last operation failed, unless that is left for `IOResult`.
    fn io_check(&mut self, span: Span) -> Option<StatementId> {
        if self.settings.tolerant_io.is_on(span) {
            return None;
        }
        let check = self.library_call("check_io", Vec::new(), Ty::VOID, span);
        Some(self.statement_for(check))
    }

    /// Like [`Self::io_check`], for the result of a function.
    pub(super) fn checked_answer(&mut self, answer: Value) -> Value {
        let Value { ty, span, .. } = answer;
        match ty {
            _ if self.settings.tolerant_io.is_on(span) => answer,
            Ty::BOOLEAN => self.library_call("checked_truth", vec![answer], ty, span),
            _ => self.library_call("checked_count", vec![answer], ty, span),
        }
    }

    /// The file in a form that can be evaluated again, for a statement that does several things with it.
    pub(super) fn held_file(&mut self, file: Value, statements: &mut Vec<StatementId>) -> Value {
        let is_repeatable = match file.form {
            Form::Place { expr, .. } => {
                matches!(self.typed.exprs[expr].kind, ExprKind::Variable(_))
            }
            _ => file.as_ordinal().is_some(),
        };
        if is_repeatable {
            return file;
        }
        let span = file.span;
        let holder = self.new_variable("", span, file.ty, VariableKind::Local);
        let holder = self.variable(holder, span);
        statements.push(self.assignment(holder.clone(), file, span));
        holder
    }

    pub(super) fn channel(&mut self, file: Value, span: Span) -> Channel {
        let stream = match file.as_ordinal() {
            Some(INPUT) => Stream::Input,
            Some(OUTPUT) => Stream::Output,
            Some(ERRORS) => Stream::Errors,
            _ => Stream::Computed(self.read(file)),
        };
        Channel {
            stream,
            is_tolerant: self.settings.tolerant_io.is_on(span),
        }
    }

    /// `file^`. Unless it `loads`, it is only about to be given a value.
    pub(in crate::check) fn buffer_variable(
        &mut self,
        file: Value,
        loads: bool,
        span: Span,
    ) -> Value {
        let (pointer, ty) = match self.types[file.ty] {
            Shape::File(element) => {
                self.facts.features.has_files = true;
                let ty = self.types.pointer_to(element);
                let file = self.read(file);
                (
                    self.computed(ExprKind::Buffer { file, loads }, ty, span),
                    element,
                )
            }
            _ => {
                let ty = self.types.pointer_to(Ty::CHAR);
                (
                    self.library_call("text_buffer", vec![file], ty, span),
                    Ty::CHAR,
                )
            }
        };
        let pointer = self.read(pointer);
        self.place(ExprKind::Dereference { pointer }, Root::Heap, ty, span)
    }

    /// `read` or `write`, on a typed file. `step` is `Get` or `Put`.
    pub(super) fn transfer_components(
        &mut self,
        file: Value,
        step: Intrinsic,
        arguments: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        let mut statements = Vec::new();
        let file = self.held_file(file, &mut statements);
        for &argument in arguments {
            let at = self.span_of(argument);
            let buffer = self.buffer_variable(file.clone(), step == Intrinsic::Get, at);
            let (target, value) = match step {
                Intrinsic::Get => (self.target(argument), buffer),
                _ => (buffer, self.value(argument)),
            };
            statements.push(self.assignment(target, value, at));
            let stepped = self.on_file(step, file.clone(), None, at);
            statements.push(self.statement_for(stepped));
            statements.extend(self.io_check(span));
        }
        self.actions(statements, span)
    }

    /// Before the program's own declarations, which may hide them.
    pub(in crate::check) fn declare_pascal_p_files(&mut self, program: &Program) {
        let declarations = &self.syntax.blocks[program.block].declarations;
        for name in program.title.iter().flat_map(|title| &title.parameters) {
            let key = self.key(name.span);
            let is_declared = declarations.iter().any(|declaration| {
                matches!(declaration, syntax::Declaration::Variables(own) if own.names.iter().any(|own| self.key(own.span) == key))
            });
            if self.is_iso()
                && !is_declared
                && PASCAL_P_FILES.iter().any(|&(known, _)| known == key)
            {
                let text = self.text(name.span);
                let variable = self.new_variable(text, name.span, Ty::TEXT, VariableKind::Global);
                let symbol =
                    self.symbols
                        .define(text, SymbolKind::Variable, "Text".to_owned(), name.span);
                self.scopes.declare(
                    key,
                    Named {
                        entity: Entity::Variable(variable),
                        symbol,
                    },
                );
            }
        }
    }

    /// In ISO Pascal, each file in the heading takes its name from the next argument of the run.
    pub(in crate::check) fn bind_program_parameters(&mut self, program: &Program) {
        let mut position = 0;
        for &syntax::Name { span } in program.title.iter().flat_map(|title| &title.parameters) {
            let key = self.key(span);
            let Some(&Named {
                entity: Entity::Variable(variable),
                ..
            }) = self.scopes.get(key)
            else {
                continue;
            };
            let file = self.variable(variable, span);
            if !self.is_iso() || !self.types.is_file(file.ty) {
                continue;
            }
            position += 1;
            self.facts.features.has_files = true;
            let arguments = vec![
                (Passing::Var, file.ty, file.clone()),
                (Passing::Const, Ty::INT64, Value::integer(position, span)),
            ];
            let mut steps = vec![self.library_call_with("bind_file", arguments, Ty::VOID, span)];
            let is_implicit = self.typed.variables[variable].span == span;
            if let Some(&(_, opening)) = PASCAL_P_FILES
                .iter()
                .find(|&&(known, _)| is_implicit && known == key)
            {
                steps.push(self.on_file(opening, file, None, span));
                steps.push(self.library_call("check_io", Vec::new(), Ty::VOID, span));
            }
            for step in steps {
                let statement = self.statement_for(step);
                self.units.bodies.push(statement);
            }
        }
    }

    pub(super) fn refuse_lines_of(&mut self, file: &Value) -> Value {
        self.fail(mistakes::typed_file_has_no_lines(file.span))
    }
}
