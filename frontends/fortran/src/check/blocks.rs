//! Matches `IF`, `DO` and `SELECT CASE` with their ends, and turns them into labels and jumps.
//!
//! ```text
//! IF (A) THEN; X; ELSE; Y; END IF   =>   require A, or jump else;  X;  jump end;  else: Y;  end:
//! ```
//!
//! A stack holds the blocks that are open. A loop with a label ends after the statement of that label,
//! which may end several.

use plc_middle::{Constant, Relation, Span};

use super::Checker;
use super::names::Declared;
use crate::mistakes;
use crate::syntax::{self, Construct, Control, ExprKind as Syntax, Operator, Statement};
use crate::typed::{Count, ExprId, ExprKind, LabelId, Place, StatementKind, Type, VariableId};

/// Each arm and each loop has one. The unit's own body is 0.
pub(super) type BlockNumber = usize;

#[derive(Default)]
pub(super) struct Blocks {
    open: Vec<Open>,
    /// The block around each, from the block 1 on.
    parents: Vec<BlockNumber>,
}

struct Open {
    kind: Kind,
    span: Span,
    number: BlockNumber,
    end: LabelId,
}

enum Kind {
    /// With where its next arm starts; none after `ELSE`.
    If { next: Option<LabelId> },
    Select {
        selector: Option<Place>,
        next: Option<LabelId>,
        default: Option<LabelId>,
    },
    Do {
        last: Option<u32>,
        cycle: LabelId,
        repetition: Repetition,
    },
}

#[derive(Clone, Copy)]
enum Repetition {
    Counted(VariableId),
    /// It jumps back to here.
    From(LabelId),
}

impl Blocks {
    pub(super) fn encloses(&self, outer: BlockNumber, mut inner: BlockNumber) -> bool {
        while inner > outer {
            inner = self.parents[inner - 1];
        }
        inner == outer
    }
}

impl Kind {
    /// Its keyword, and that of its end.
    fn words(&self) -> (&'static str, &'static str) {
        match self {
            Self::If { .. } => ("IF", "END IF"),
            Self::Select { .. } => ("SELECT CASE", "END SELECT"),
            Self::Do { .. } => ("DO", "END DO"),
        }
    }
}

impl Checker<'_> {
    pub(super) fn is_in_block(&self) -> bool {
        !self.scope.blocks.open.is_empty()
    }

    pub(super) fn is_in_loop(&self) -> bool {
        self.innermost_loop().is_some()
    }

    /// Where `CYCLE` and `EXIT` go.
    pub(super) fn innermost_loop(&self) -> Option<(LabelId, LabelId)> {
        self.scope
            .blocks
            .open
            .iter()
            .rev()
            .find_map(|open| match open.kind {
                Kind::Do { cycle, .. } => Some((cycle, open.end)),
                _ => None,
            })
    }

    /// The open loop that counts in this variable.
    pub(super) fn loop_counting(&self, variable: VariableId) -> Option<Span> {
        let counts = |open: &&Open| matches!(open.kind, Kind::Do { repetition: Repetition::Counted(own), .. } if own == variable);
        self.scope
            .blocks
            .open
            .iter()
            .find(counts)
            .map(|open| open.span)
    }

    pub(super) fn block_at_hand(&self, is_outside: bool) -> BlockNumber {
        self.scope
            .blocks
            .open
            .iter()
            .nth_back(usize::from(is_outside))
            .map_or(0, |open| open.number)
    }

    fn open(&mut self, kind: Kind, end: LabelId, span: Span) {
        let parent = self.block_at_hand(false);
        let blocks = &mut self.scope.blocks;
        blocks.parents.push(parent);
        blocks.open.push(Open {
            kind,
            span,
            number: blocks.parents.len(),
            end,
        });
    }

    /// Takes the nearest block with this keyword off the stack. Those within it have lost their ends.
    fn take_open(&mut self, keyword: &str, statement: &str) -> Option<Open> {
        let Some(index) = self
            .scope
            .blocks
            .open
            .iter()
            .rposition(|open| open.kind.words().0 == keyword)
        else {
            if !self.scope.is_damaged {
                self.report(mistakes::stray_end(statement, keyword, self.scope.span));
            }
            return None;
        };
        self.abandon_blocks(index + 1);
        self.scope.blocks.open.pop()
    }

    fn abandon_blocks(&mut self, first: usize) {
        for open in self.scope.blocks.open.split_off(first) {
            let (keyword, closer) = open.kind.words();
            if !self.scope.is_damaged {
                self.report(mistakes::unclosed_block(keyword, closer, open.span));
            }
        }
    }

    pub(super) fn report_open_blocks(&mut self) {
        self.abandon_blocks(0);
    }

    pub(super) fn construct(&mut self, construct: &Construct, statement: &Statement) {
        match construct {
            Construct::If(condition) => {
                let end = self.new_label("endif");
                let next = Some(self.test(*condition));
                self.open(Kind::If { next }, end, statement.span);
            }
            Construct::ElseIf(condition) => self.next_arm(Some(*condition)),
            Construct::Else => self.next_arm(None),
            Construct::EndIf => {
                if let Some(Open {
                    kind: Kind::If { next },
                    end,
                    ..
                }) = self.take_open("IF", "END IF")
                {
                    self.place_all([next, Some(end)]);
                }
            }
            Construct::Do { end, control } => self.start_loop(*end, control),
            Construct::EndDo => self.end_do(statement),
            Construct::Select(value) => self.select(*value),
            Construct::Case(values) => self.case(Some(values)),
            Construct::Default => self.case(None),
            Construct::EndSelect => self.end_select(),
        }
    }

    fn place_all(&mut self, labels: impl IntoIterator<Item = Option<LabelId>>) {
        for label in labels.into_iter().flatten() {
            self.emit(StatementKind::Label(label));
        }
    }

    /// Gives the label where control goes if the condition does not hold.
    fn test(&mut self, condition: syntax::ExprId) -> LabelId {
        let condition = self.condition(condition);
        let otherwise = self.new_label("else");
        self.emit(StatementKind::Require {
            condition,
            otherwise,
        });
        otherwise
    }

    fn next_arm(&mut self, condition: Option<syntax::ExprId>) {
        let Some(Open {
            kind: Kind::If { next },
            end,
            span,
            ..
        }) = self.take_open("IF", "ELSE")
        else {
            return;
        };
        if next.is_none() {
            self.report(mistakes::arm_after_else(self.scope.span));
        }
        self.emit(StatementKind::Jump(end));
        self.place_all([next]);
        let next = condition.map(|condition| self.test(condition));
        self.open(Kind::If { next }, end, span);
    }

    fn start_loop(&mut self, last: Option<syntax::ExprId>, control: &Control) {
        let end = self.new_label("enddo");
        let cycle = self.new_label("cycle");
        let number = last.and_then(|last| self.label_number(last));
        let count = match control {
            Control::Count(count) => self.count(*count),
            _ => None,
        };
        let repetition = if let Some(count) = count {
            let variable = count.variable.variable;
            self.emit(StatementKind::Do(count));
            Repetition::Counted(variable)
        } else {
            let top = self.new_label("while");
            self.emit(StatementKind::Label(top));
            Repetition::From(top)
        };
        if let Control::While(condition) = *control {
            self.scope.labels.has_passed_one = true;
            let condition = self.condition(condition);
            self.emit(StatementKind::Require {
                condition,
                otherwise: end,
            });
        }
        match (last, number) {
            (Some(last), Some(number)) if !self.lies_ahead(number) => {
                self.report(mistakes::loop_ends_before(number, self.span_of(last)));
                self.scope.is_damaged = true;
            }
            // It may have been meant to end in an `END DO`.
            (Some(_), None) => self.scope.is_damaged = true,
            _ => self.open(
                Kind::Do {
                    last: number,
                    cycle,
                    repetition,
                },
                end,
                self.scope.span,
            ),
        }
    }

    pub(super) fn count(&mut self, count: syntax::Count) -> Option<Count> {
        let values = [Some(count.first), Some(count.last), count.step]
            .map(|value| value.map(|value| self.value(value)));
        let variable = self.variable(count.variable);
        let place = self.place_in(variable, &[], count.variable)?;
        let place = self.written_scalar(place)?;
        let ty = self.program.variables[variable].ty;
        if !matches!(ty, Type::Integer(_) | Type::Real(_)) {
            self.mismatch(ty, count.variable, "an integer or a real");
            return None;
        }
        let one = self.integer(1, count.variable);
        let [first, last, step] = values.map(|value| self.assignable(value.unwrap_or(one), ty));
        if let Some(Constant::Int(0) | Constant::Real(0.0)) = self.program.constant(step) {
            self.report(mistakes::zero_step(self.span(step)));
        }
        Some(Count {
            variable: place,
            first,
            last,
            step,
        })
    }

    fn end_do(&mut self, statement: &Statement) {
        let Some(open) = self.take_open("DO", "END DO") else {
            return;
        };
        if let Kind::Do {
            last: Some(last), ..
        } = open.kind
            && statement.label.is_none_or(|label| label.number != last)
        {
            self.report(mistakes::end_do_lacks_label(last, statement.span));
        }
        self.close_loop(open);
    }

    pub(super) fn end_loops_at(&mut self, statement: &Statement) {
        let Some(label) = statement.label else { return };
        let ends_here =
            |open: &Open| matches!(open.kind, Kind::Do { last, .. } if last == Some(label.number));
        while let Some(index) = self.scope.blocks.open.iter().rposition(ends_here) {
            self.abandon_blocks(index + 1);
            let open = self.scope.blocks.open.remove(index);
            self.close_loop(open);
        }
    }

    fn close_loop(&mut self, open: Open) {
        let Kind::Do {
            cycle, repetition, ..
        } = open.kind
        else {
            return;
        };
        self.scope.span = open.span;
        self.emit(StatementKind::Label(cycle));
        self.emit(match repetition {
            Repetition::Counted(_) => StatementKind::EndDo,
            Repetition::From(top) => StatementKind::Jump(top),
        });
        self.emit(StatementKind::Label(open.end));
    }

    /// The value goes into a variable, which each `CASE` then tests in turn.
    fn select(&mut self, written: syntax::ExprId) {
        let value = self.value(written);
        let span = self.span(value);
        let selector = match self.ty(value) {
            ty @ (Type::Integer(_) | Type::Logical(_) | Type::Character) => {
                let variable = self.hidden_variable("", Declared { ty, length: None }, span);
                if let Some(unit) = self.scope.unit {
                    self.program.units[unit].variables.push(variable);
                }
                let place = Place::whole(variable, span);
                self.emit(StatementKind::Assign {
                    place: place.clone(),
                    value,
                });
                Some(place)
            }
            other => {
                self.mismatch(other, span, "an integer, a logical value or a string");
                None
            }
        };
        let end = self.new_label("endselect");
        let first = self.new_label("case");
        self.emit(StatementKind::Jump(first));
        self.open(
            Kind::Select {
                selector,
                next: Some(first),
                default: None,
            },
            end,
            self.scope.span,
        );
    }

    fn case(&mut self, values: Option<&[syntax::ExprId]>) {
        let Some(Open {
            kind:
                Kind::Select {
                    selector,
                    mut next,
                    mut default,
                },
            end,
            span,
            ..
        }) = self.take_open("SELECT CASE", "CASE")
        else {
            return;
        };
        self.emit(StatementKind::Jump(end));
        match (values, &selector) {
            (Some(values), Some(selector)) => {
                self.place_all([next]);
                let condition = self.matches_any(selector, values);
                let otherwise = self.new_label("case");
                self.emit(StatementKind::Require {
                    condition,
                    otherwise,
                });
                next = Some(otherwise);
            }
            (Some(_), None) => {}
            // The default may stand anywhere, so the tests go on past it.
            (None, _) => {
                if default.is_some() {
                    self.report(mistakes::arm_after_else(self.scope.span));
                }
                default = Some(self.new_label("default"));
                self.place_all([default]);
            }
        }
        self.open(
            Kind::Select {
                selector,
                next,
                default,
            },
            end,
            span,
        );
    }

    fn matches_any(&mut self, selector: &Place, values: &[syntax::ExprId]) -> ExprId {
        let span = self.scope.span;
        let mut any = self.truth(false, span);
        for &value in values {
            let limits = match self.tree.exprs[value].kind {
                Syntax::Range { low, high } => [(Relation::AtLeast, low), (Relation::AtMost, high)],
                _ => [(Relation::Equal, Some(value)), (Relation::Equal, None)],
            };
            let mut all = self.truth(true, span);
            for (relation, limit) in limits {
                let Some(limit) = limit.and_then(|limit| self.constant_value(limit)) else {
                    continue;
                };
                let ty = self.program.variables[selector.variable].ty;
                let selected = self.add(ExprKind::Load(selector.clone()), ty, selector.span);
                let operator = if let Type::Logical(_) = ty {
                    Operator::Equivalent
                } else {
                    Operator::Compare(relation)
                };
                let holds = self.binary(operator, selected, limit, self.span(limit));
                all = self.binary(Operator::And, all, holds, span);
            }
            any = self.binary(Operator::Or, any, all, span);
        }
        any
    }

    fn end_select(&mut self) {
        if let Some(Open {
            kind: Kind::Select { next, default, .. },
            end,
            ..
        }) = self.take_open("SELECT CASE", "END SELECT")
        {
            self.emit(StatementKind::Jump(end));
            self.place_all([next]);
            self.emit(StatementKind::Jump(default.unwrap_or(end)));
            self.emit(StatementKind::Label(end));
        }
    }
}
