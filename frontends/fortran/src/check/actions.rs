//! The statements that do something, and that a logical `IF` can hold.

use plc_middle::{Constant, Op, Span};

use super::Checker;
use crate::mistakes;
use crate::syntax::{self, Action};
use crate::typed::{Case, ExprId, ExprKind, Place, StatementKind, Type, UnitKind};

impl Checker<'_> {
    pub(super) fn action(&mut self, action: &Action) {
        match action {
            Action::Assign { target, value } => _ = self.assignment(*target, *value),
            Action::AssignLabel { label, variable } => _ = self.assign_label(*label, *variable),
            Action::GoTo(label) => {
                if let Some(label) = self.jump_target(*label) {
                    self.emit(StatementKind::Jump(label));
                }
            }
            Action::ComputedGoTo { labels, index } => {
                let value = self.integer_value(*index);
                self.switch_by_position(value, labels);
            }
            Action::AssignedGoTo { variable, labels } => _ = self.assigned_go_to(*variable, labels),
            Action::ArithmeticIf { value, labels } => self.arithmetic_if(*value, labels),
            Action::Call { name, arguments } => _ = self.call_statement(*name, arguments),
            Action::Return(index) => self.return_statement(*index),
            Action::Continue => {}
            Action::Exit | Action::Cycle => match self.innermost_loop() {
                Some((_, end)) if matches!(action, Action::Exit) => {
                    self.emit(StatementKind::Jump(end))
                }
                Some((cycle, _)) => self.emit(StatementKind::Jump(cycle)),
                None if self.scope.is_damaged => {}
                None => self.report(mistakes::outside_loop(self.scope.span)),
            },
            Action::Stop(code) => self.stop(*code),
            Action::Pause(code) => self.announce_code("PAUSE", *code),
            Action::Transfer {
                direction,
                controls,
                items,
            } => _ = self.transfer(*direction, controls, items),
            Action::File { verb, operand } => _ = self.file_statement(*verb, *operand),
        }
    }

    fn assignment(&mut self, target: syntax::ExprId, value: syntax::ExprId) -> Option<()> {
        let value = self.value(value);
        let place = self.place(target)?;
        let place = self.written_scalar(place)?;
        let variable = &self.program.variables[place.variable];
        let ty = variable.ty;
        let is_plain = place.subscripts.is_empty() && place.substring.is_none();
        if is_plain
            && variable.name.starts_with("DO")
            && self.source.slice(place.span).contains(' ')
        {
            self.report(mistakes::loop_without_comma(&variable.name, place.span));
        }
        let value = self.assignable(value, ty);
        self.emit(StatementKind::Assign { place, value });
        Some(())
    }

    /// The variable holds the label's number.
    fn assign_label(&mut self, label: syntax::ExprId, name: Span) -> Option<()> {
        let number = self.label_number(label)?;
        let place = self.label_variable(name)?;
        let place = self.written_scalar(place)?;
        let value = self.integer(number.into(), self.span_of(label));
        self.emit(StatementKind::Assign { place, value });
        Some(())
    }

    fn label_variable(&mut self, name: Span) -> Option<Place> {
        let variable = self.variable(name);
        let place = self.place_in(variable, &[], name)?;
        let ty = self.program.variables[variable].ty;
        if !ty.is_integer() || self.program.is_whole_array(&place) {
            self.mismatch(ty, name, "a label, or an integer variable that holds one");
            return None;
        }
        Some(place)
    }

    fn assigned_go_to(&mut self, name: Span, listed: &[syntax::ExprId]) -> Option<()> {
        let place = self.label_variable(name)?;
        for &label in listed {
            self.jump_target(label);
        }
        let targets = self.assigned_targets();
        if targets.is_empty() {
            return self.fail(mistakes::never_assigned(self.spelling(name), name));
        }
        let case = |(number, label): (u32, _)| Case {
            low: number.into(),
            high: number.into(),
            label,
        };
        let cases = targets.into_iter().map(case).collect();
        let value = self.add(ExprKind::Load(place), Type::INTEGER, name);
        self.emit(StatementKind::Switch { value, cases });
        self.emit(StatementKind::Fail {
            message: "the variable holds {}, and no label from `ASSIGN`",
            value,
        });
        Some(())
    }

    /// 1 goes to the first label.
    pub(super) fn switch_by_position(&mut self, value: ExprId, labels: &[syntax::ExprId]) {
        let mut cases = Vec::new();
        for (&label, position) in labels.iter().zip(1..) {
            if let Some(label) = self.jump_target(label) {
                cases.push(Case {
                    low: position,
                    high: position,
                    label,
                });
            }
        }
        self.emit(StatementKind::Switch { value, cases });
    }

    fn arithmetic_if(&mut self, written: syntax::ExprId, labels: &[syntax::ExprId; 3]) {
        let value = self.value(written);
        let span = self.span(value);
        let position = match self.ty(value) {
            Type::Integer(_) => self.runtime("integer_branch", vec![value], Type::INTEGER, span),
            Type::Real(_) => self.runtime("real_branch", vec![value], Type::INTEGER, span),
            other => self.mismatch(other, span, "an integer or a real"),
        };
        self.switch_by_position(position, &labels[..2]);
        if let Some(positive) = self.jump_target(labels[2]) {
            self.emit(StatementKind::Jump(positive));
        }
    }

    fn return_statement(&mut self, index: Option<syntax::ExprId>) {
        let index = index.map(|index| self.integer_value(index));
        match (self.unit_kind(), index) {
            (UnitKind::Program | UnitKind::Function, Some(index)) => {
                self.report(mistakes::return_with_value(self.span(index)));
            }
            (UnitKind::Program, None) => {
                self.report(mistakes::return_in_main(self.scope.span));
                self.emit(StatementKind::Stop);
            }
            _ => self.emit(StatementKind::Return(index)),
        }
    }

    fn stop(&mut self, code: Option<syntax::ExprId>) {
        if let Some(value) = code.map(|code| self.value(code)) {
            if !self.ty(value).is_integer() {
                self.write_notice("STOP ", value);
            } else if self.program.integer(value) != Some(0) {
                let zero = self.integer(0, self.span(value));
                let condition = self.op(
                    Op::Compare(plc_middle::Relation::Unequal),
                    vec![value, zero],
                    Type::LOGICAL,
                    self.span(value),
                );
                let otherwise = self.new_label("endif");
                self.emit(StatementKind::Require {
                    condition,
                    otherwise,
                });
                self.emit(StatementKind::Fail {
                    message: "the program ended with `STOP {}`",
                    value,
                });
                self.emit(StatementKind::Label(otherwise));
            }
        }
        self.emit(StatementKind::Stop);
    }

    fn announce_code(&mut self, keyword: &str, code: Option<syntax::ExprId>) {
        let text = match code.map(|code| self.value(code)) {
            Some(number) if self.ty(number).is_integer() => self.op(
                Op::IntToText,
                vec![number],
                Type::Character,
                self.span(number),
            ),
            Some(text) => text,
            None => self.text("", self.scope.span),
        };
        self.write_notice(&format!("{keyword} "), text);
    }

    /// On standard error, where the target has one.
    fn write_notice(&mut self, prefix: &str, text: ExprId) {
        let span = self.span(text);
        if self.ty(text) != Type::Character {
            self.mismatch(self.ty(text), span, "an integer or a string");
            return;
        }
        let prefix = self.constant(Constant::String(prefix.into()), Type::Character, span);
        let notice = self.runtime("notice", vec![prefix, text], Type::Nothing, span);
        self.emit(StatementKind::Evaluate(notice));
    }
}
