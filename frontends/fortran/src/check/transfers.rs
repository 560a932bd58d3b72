//! `READ`, `WRITE` and `PRINT`: their controls, their formats and their lists.

use plc_middle::{Constant, Op, Relation, Span};

use super::Checker;
use super::designators::Operand;
use crate::syntax::{self, ExprKind as Syntax, Statement};
use crate::typed::{
    Direction, Editing, ExprId, ExprKind, Item, StatementKind, Stream, Transfer, Type,
};
use crate::{format, mistakes};

const STANDARD_ERROR: i64 = 0;
const STANDARD_INPUT: i64 = 5;
const STANDARD_OUTPUT: i64 = 6;

impl Checker<'_> {
    pub(super) fn format_statement(&mut self, text: Span, statement: &Statement) {
        if statement.label.is_none() {
            self.report(mistakes::format_without_label(statement.span));
        } else {
            self.constant_format(self.spelling(text), text);
        }
    }

    fn constant_format(&mut self, text: &str, span: Span) -> Option<()> {
        match format::descriptors(text) {
            Ok(letters) => self.program.descriptors.extend(letters),
            Err(mistake) => return self.fail(mistakes::bad_format(&mistake, span)),
        }
        Some(())
    }

    pub(super) fn transfer(
        &mut self,
        direction: Direction,
        controls: &[syntax::ExprId],
        items: &[syntax::ExprId],
    ) -> Option<()> {
        let usual_unit = if direction == Direction::Read {
            STANDARD_INPUT
        } else {
            STANDARD_OUTPUT
        };
        let mut transfer = Transfer {
            direction,
            stream: Stream::Unit(self.integer(usual_unit, self.scope.span)),
            editing: Editing::Unformatted,
            record: None,
            items: self.items(direction, items),
            advances: true,
            status: None,
            at_end: None,
            on_error: None,
        };
        let mut given = Vec::new();
        for (position, &control) in controls.iter().enumerate() {
            let (word, value) = match (&self.tree.exprs[control].kind, position) {
                (&Syntax::Keyword { name, value }, _) => (self.spelling(name), value),
                (_, 0) => ("UNIT", control),
                (_, 1) => ("FMT", control),
                _ => {
                    return self.fail(mistakes::expected(
                        "a specifier such as `END=`",
                        self.span_of(control),
                    ));
                }
            };
            if given.contains(&word) {
                return self.fail(mistakes::unexpected(word, self.span_of(control)));
            }
            given.push(word);
            self.control(&mut transfer, word, value)?;
        }
        if !given.contains(&"UNIT") {
            return self.fail(mistakes::expected(
                "a unit, as in `(*, *)`",
                self.scope.span,
            ));
        }
        let needs_file = transfer.editing == Editing::Unformatted || transfer.record.is_some();
        let unit = match transfer.stream {
            Stream::Unit(unit) => self.program.integer(unit),
            Stream::Internal(_) if needs_file => {
                return self.fail(mistakes::expected(
                    "a format and no `REC=`, since the unit is a string",
                    self.scope.span,
                ));
            }
            Stream::Internal(_) => None,
        };
        let names_file = unit
            .is_some_and(|unit| ![STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT].contains(&unit));
        self.program.uses_files |= needs_file || names_file;
        self.program.has_plain_transfers &=
            unit == Some(usual_unit) && !needs_file && transfer.editing == Editing::ListDirected;
        self.emit(StatementKind::Transfer(Box::new(transfer)));
        Some(())
    }

    fn control(
        &mut self,
        transfer: &mut Transfer,
        word: &str,
        value: syntax::ExprId,
    ) -> Option<()> {
        let span = self.span_of(value);
        let is_star = matches!(self.tree.exprs[value].kind, Syntax::Star);
        match word {
            "UNIT" if is_star => {}
            "FMT" if is_star => transfer.editing = Editing::ListDirected,
            "UNIT" => transfer.stream = self.stream(value, transfer.direction)?,
            "FMT" => transfer.editing = Editing::Format(self.format(value)?),
            "END" if transfer.direction == Direction::Read => {
                transfer.at_end = Some(self.jump_target(value)?)
            }
            "ERR" => transfer.on_error = Some(self.jump_target(value)?),
            "IOSTAT" => transfer.status = Some(self.answer_place(value, Type::INTEGER)?),
            "ADVANCE" => {
                let answer = self.constant_value(value)?;
                transfer.advances = match self.program.constant(answer) {
                    Some(Constant::String(text)) if text.trim_end().eq_ignore_ascii_case("YES") => {
                        true
                    }
                    Some(Constant::String(text)) if text.trim_end().eq_ignore_ascii_case("NO") => {
                        false
                    }
                    _ => return self.fail(mistakes::expected("`'YES'` or `'NO'`", span)),
                };
            }
            "REC" => transfer.record = Some(self.integer_value(value)),
            _ => return self.fail(mistakes::unexpected(word, span)),
        }
        Some(())
    }

    fn stream(&mut self, written: syntax::ExprId, direction: Direction) -> Option<Stream> {
        let number = match self.operand(written) {
            Operand::Place(place)
                if self.program.variables[place.variable].ty == Type::Character =>
            {
                self.program.variables[place.variable].is_lent = true;
                let place = if direction == Direction::Write {
                    self.written(place)?
                } else {
                    place
                };
                return Some(Stream::Internal(place));
            }
            other => self.value_of(other),
        };
        if !self.ty(number).is_integer() {
            self.mismatch(
                self.ty(number),
                self.span(number),
                "the number of a unit, or a string variable",
            );
        }
        Some(Stream::Unit(number))
    }

    /// Its text.
    fn format(&mut self, written: syntax::ExprId) -> Option<ExprId> {
        let span = self.span_of(written);
        if let Syntax::Integer = self.tree.exprs[written].kind {
            let text = self.format_text(written)?;
            return Some(self.text(text, span));
        }
        let is_variable = self.tree.bare_name(written).is_some();
        let value = match self.operand(written) {
            Operand::Place(place)
                if self.program.is_whole_array(&place)
                    && self.program.variables[place.variable].ty == Type::Character =>
            {
                self.add(ExprKind::Joined(place), Type::Character, span)
            }
            other => self.value_of(other),
        };
        match self.ty(value) {
            Type::Character => {
                match self.program.constant(value).cloned() {
                    Some(Constant::String(text)) => self.constant_format(&text, span)?,
                    _ => self.program.has_computed_format = true,
                }
                Some(value)
            }
            Type::Integer(_) if is_variable && !self.assigned_formats().is_empty() => {
                Some(self.assigned_format(value))
            }
            Type::Error => None,
            _ => self.fail(mistakes::not_a_format(span)),
        }
    }

    /// The text of the format whose label the value is.
    fn assigned_format(&mut self, label: ExprId) -> ExprId {
        let span = self.span(label);
        let mut otherwise = self.runtime("no_format", vec![label], Type::Character, span);
        for (number, text) in self.assigned_formats() {
            let number = self.integer(number.into(), span);
            let condition = self.op(
                Op::Compare(Relation::Equal),
                vec![label, number],
                Type::LOGICAL,
                span,
            );
            let then = self.text(text, span);
            otherwise = self.add(
                ExprKind::Conditional {
                    condition,
                    then,
                    otherwise,
                },
                Type::Character,
                span,
            );
        }
        otherwise
    }

    fn items(&mut self, direction: Direction, written: &[syntax::ExprId]) -> Vec<Item> {
        written
            .iter()
            .filter_map(|&item| self.item(direction, item))
            .collect()
    }

    fn item(&mut self, direction: Direction, written: syntax::ExprId) -> Option<Item> {
        let span = self.span_of(written);
        if let Some((items, count)) = self.tree.implied_do(written) {
            let count = self.count(count);
            let items = self.nested_list(span, |this| this.items(direction, items))?;
            return Some(Item::Loop {
                count: count?,
                items,
            });
        }
        let operand = match direction {
            Direction::Read => {
                let place = self.place(written)?;
                Operand::Place(self.written(place)?)
            }
            Direction::Write => self.operand(written),
        };
        match operand {
            Operand::Place(place) if self.program.is_whole_array(&place) => {
                let dimensions = &self.program.variables[place.variable].dimensions;
                if dimensions.iter().any(|dimension| dimension.upper.is_none()) {
                    return self.fail(mistakes::unknown_size(span));
                }
                self.note_read(place.variable, span);
                Some(Item::Array(place))
            }
            other => Some(Item::Value(self.value_of(other))),
        }
    }

    /// The typed tree of a list nests, so its depth has a limit.
    fn nested_list<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        const DEEPEST: usize = 100;
        if self.depth >= DEEPEST {
            return self.fail(plc_frontend::mistakes::too_many(
                DEEPEST,
                "implied `DO`s inside one another",
                span,
            ));
        }
        self.depth += 1;
        let result = check(self);
        self.depth -= 1;
        Some(result)
    }
}
