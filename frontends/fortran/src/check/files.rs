//! The statements about files. Each becomes calls of the library:
//!
//! ```text
//! CLOSE (7, ERR=20)      start_catching(false, true)  close_unit(7, "")  if stop_catching() > 0, go to 20
//! ```

use indexmap::IndexMap;
use plc_middle::{Op, Relation};

use super::Checker;
use super::names::Declared;
use crate::mistakes;
use crate::syntax::{self, ExprKind as Syntax, FileVerb};
use crate::typed::{ExprId, ExprKind, Place, StatementKind, Type};

/// By their words. Each is taken out as it is used.
type Specifiers<'a> = IndexMap<&'a str, syntax::ExprId>;

/// What `INQUIRE` can ask, with the routine that answers.
const QUESTIONS: [(&str, &str, Type); 14] = [
    ("EXIST", "inquired_existence", Type::LOGICAL),
    ("OPENED", "inquired_openness", Type::LOGICAL),
    ("NUMBER", "inquired_number", Type::INTEGER),
    ("NAMED", "inquired_naming", Type::LOGICAL),
    ("NAME", "inquired_name", Type::Character),
    ("ACCESS", "inquired_access", Type::Character),
    ("SEQUENTIAL", "inquired_sequential", Type::Character),
    ("DIRECT", "inquired_direct", Type::Character),
    ("FORM", "inquired_form", Type::Character),
    ("FORMATTED", "inquired_formatted", Type::Character),
    ("UNFORMATTED", "inquired_unformatted", Type::Character),
    ("RECL", "inquired_record_length", Type::INTEGER),
    ("NEXTREC", "inquired_next_record", Type::INTEGER),
    ("BLANK", "inquired_blank", Type::Character),
];

impl<'a> Checker<'a> {
    pub(super) fn file_statement(&mut self, verb: FileVerb, operand: syntax::ExprId) -> Option<()> {
        self.program.uses_files = true;
        self.program.has_plain_transfers = false;
        let mut specifiers = self.specifiers(operand)?;
        let status = specifiers.shift_remove("IOSTAT");
        let on_error = specifiers.shift_remove("ERR");
        let is_handled = status.is_some() || on_error.is_some();
        if is_handled {
            let catches = [false, true].map(|catches| self.truth(catches, self.scope.span));
            self.perform("start_catching", catches.to_vec());
        }
        match verb {
            FileVerb::Open => self.open_statement(&mut specifiers)?,
            FileVerb::Inquire => self.inquire(&mut specifiers)?,
            FileVerb::Close => {
                let operands = vec![
                    self.unit_number(&mut specifiers)?,
                    self.option(&mut specifiers, "STATUS"),
                ];
                self.perform("close_unit", operands);
            }
            FileVerb::Rewind => self.move_in_file("rewind", &mut specifiers)?,
            FileVerb::Backspace => self.move_in_file("backspace", &mut specifiers)?,
            FileVerb::EndFile => self.move_in_file("end_file", &mut specifiers)?,
        }
        if let Some((word, &value)) = specifiers.first() {
            return self.fail(mistakes::unexpected(word, self.span_of(value)));
        }
        if is_handled {
            self.act_on_status(status, on_error)
        } else {
            Some(())
        }
    }

    fn specifiers(&mut self, operand: syntax::ExprId) -> Option<Specifiers<'a>> {
        let tree = self.tree;
        let written = match &tree.exprs[operand].kind {
            Syntax::Brackets(written) => written.clone(),
            _ => vec![operand],
        };
        let mut specifiers = Specifiers::new();
        for (position, id) in written.into_iter().enumerate() {
            let (word, value) = match tree.exprs[id].kind {
                Syntax::Keyword { name, value } => (self.spelling(name), value),
                _ if position == 0 => ("UNIT", id),
                _ => {
                    return self.fail(mistakes::expected(
                        "a specifier such as `ERR=`",
                        self.span_of(id),
                    ));
                }
            };
            if specifiers.insert(word, value).is_some() {
                return self.fail(mistakes::unexpected(word, self.span_of(id)));
            }
        }
        Some(specifiers)
    }

    fn perform(&mut self, routine: &'static str, operands: Vec<ExprId>) {
        let call = self.runtime(routine, operands, Type::Nothing, self.scope.span);
        self.emit(StatementKind::Evaluate(call));
    }

    fn unit_number(&mut self, specifiers: &mut Specifiers<'_>) -> Option<ExprId> {
        match specifiers.shift_remove("UNIT") {
            Some(unit) => Some(self.integer_value(unit)),
            None => self.fail(mistakes::expected("the number of a unit", self.scope.span)),
        }
    }

    /// Empty if it is not given.
    fn option(&mut self, specifiers: &mut Specifiers<'_>, word: &str) -> ExprId {
        let Some(written) = specifiers.shift_remove(word) else {
            return self.text("", self.scope.span);
        };
        let value = self.value(written);
        self.assignable(value, Type::Character)
    }

    fn move_in_file(
        &mut self,
        routine: &'static str,
        specifiers: &mut Specifiers<'_>,
    ) -> Option<()> {
        let unit = self.unit_number(specifiers)?;
        self.perform(routine, vec![unit]);
        Some(())
    }

    fn open_statement(&mut self, specifiers: &mut Specifiers<'_>) -> Option<()> {
        let mut operands = vec![self.unit_number(specifiers)?];
        for word in [
            "FILE", "STATUS", "ACCESS", "FORM", "BLANK", "POSITION", "ACTION",
        ] {
            operands.push(self.option(specifiers, word));
        }
        operands.push(match specifiers.shift_remove("RECL") {
            Some(length) => self.integer_value(length),
            None => self.integer(0, self.scope.span),
        });
        self.perform("open_unit", operands);
        Some(())
    }

    fn inquire(&mut self, specifiers: &mut Specifiers<'_>) -> Option<()> {
        if specifiers.contains_key("FILE") {
            let name = self.option(specifiers, "FILE");
            self.perform("inquire_file", vec![name]);
        } else {
            let unit = self.unit_number(specifiers)?;
            self.perform("inquire_unit", vec![unit]);
        }
        for (word, routine, ty) in QUESTIONS {
            let Some(written) = specifiers.shift_remove(word) else {
                continue;
            };
            let place = self.answer_place(written, ty)?;
            // A file with no name leaves the variable as it is.
            let old =
                (word == "NAME").then(|| self.add(ExprKind::Load(place.clone()), ty, place.span));
            let value = self.runtime(routine, Vec::from_iter(old), ty, place.span);
            self.emit(StatementKind::Assign { place, value });
        }
        Some(())
    }

    /// A variable of this type, in any size.
    pub(super) fn answer_place(&mut self, written: syntax::ExprId, wanted: Type) -> Option<Place> {
        let place = self.place(written)?;
        let ty = self.program.variables[place.variable].ty;
        if std::mem::discriminant(&ty) != std::mem::discriminant(&wanted) {
            self.mismatch(
                ty,
                place.span,
                &format!("a variable of the type `{wanted}`"),
            );
        }
        self.written_scalar(place)
    }

    fn act_on_status(
        &mut self,
        status: Option<syntax::ExprId>,
        on_error: Option<syntax::ExprId>,
    ) -> Option<()> {
        let span = self.scope.span;
        let place = match status {
            Some(written) => self.answer_place(written, Type::INTEGER)?,
            None => {
                let variable = self.hidden_variable("", Declared::plain(Type::INTEGER), span);
                self.program.units[self.scope.unit?]
                    .variables
                    .push(variable);
                Place::whole(variable, span)
            }
        };
        let value = self.runtime("stop_catching", Vec::new(), Type::INTEGER, span);
        self.emit(StatementKind::Assign {
            place: place.clone(),
            value,
        });
        if let Some(label) = on_error {
            let status = self.add(ExprKind::Load(place), Type::INTEGER, span);
            let zero = self.integer(0, span);
            let condition = self.op(
                Op::Compare(Relation::Equal),
                vec![status, zero],
                Type::LOGICAL,
                span,
            );
            let otherwise = self.jump_target(label)?;
            self.emit(StatementKind::Require {
                condition,
                otherwise,
            });
        }
        Some(())
    }
}
