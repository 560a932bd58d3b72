//! `DATA`, and the initial values in declarations.
//!
//! ```text
//! DATA (A(I), I = 1, 2), B / 3*0.5, 7 /      A(1) = A(2) = 0.5;  B(1) = 0.5;  B(2) = 7
//! ```
//!
//! Both lists become runs, of elements and of equal values, and the two are then paired off. So a large
//! array with one repeated value costs no more than a small one.

use plc_frontend::mistakes::too_many;
use plc_middle::Span;

use super::Checker;
use super::names::{Declared, Role};
use crate::mistakes;
use crate::syntax::{self, Count, DataSet, DataValue, ExprKind, Initial};
use crate::typed::{Datum, ExprId, Place, Type, VariableId};

/// How many rounds the implied `DO`s of one list may have in all.
const MOST_ROUNDS: usize = 1_000_000;

/// It waits for the end of its unit, since declarations may follow it.
pub(super) enum DataList<'a> {
    Set(&'a DataSet),
    Declared(VariableId, Span, &'a Initial),
}

/// Consecutive elements of one variable.
struct Elements {
    variable: VariableId,
    first: i64,
    count: i64,
    /// The characters of each that come before the value, and those that it fills.
    skipped: i64,
    length: Option<i64>,
    span: Span,
}

#[derive(Default)]
struct Targets {
    runs: Vec<Elements>,
    rounds: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn note_data(&mut self, sets: &'a [DataSet]) {
        self.scope.data.extend(sets.iter().map(DataList::Set));
    }

    pub(super) fn note_initial(&mut self, variable: VariableId, name: Span, initial: &'a Initial) {
        self.scope
            .data
            .push(DataList::Declared(variable, name, initial));
    }

    pub(super) fn initialise_data(&mut self) {
        for list in std::mem::take(&mut self.scope.data) {
            self.data_list(list);
        }
    }

    fn data_list(&mut self, list: DataList<'a>) -> Option<()> {
        let mut targets = Targets::default();
        let values = match list {
            DataList::Set(set) => {
                for &place in &set.places {
                    self.data_target(place, &mut targets)?;
                }
                self.data_values(&set.values)?
            }
            DataList::Declared(variable, name, initial) => {
                let run = self.elements(&Place::whole(variable, name))?;
                let count = run.count;
                targets.runs.push(run);
                match initial {
                    Initial::Value(value) => vec![(count, self.constant_value(*value)?)],
                    Initial::Data(values) => self.data_values(values)?,
                }
            }
        };
        self.pair_off(targets.runs, values)
    }

    fn data_target(&mut self, written: syntax::ExprId, targets: &mut Targets) -> Option<()> {
        let span = self.span_of(written);
        if let Some((items, count)) = self.tree.implied_do(written) {
            return plc_middle::recurse(|| self.data_loop(items, count, targets));
        }
        let ExprKind::Designator { name, groups } = &self.tree.exprs[written].kind else {
            return self.fail(mistakes::expected("a variable", span));
        };
        let variable = self.variable(*name);
        let place = self.place_in(variable, groups, span)?;
        targets.runs.push(self.elements(&place)?);
        Some(())
    }

    /// Its variable is a constant in each round, and has nothing to do with the unit's own of that name.
    fn data_loop(
        &mut self,
        items: &[syntax::ExprId],
        count: Count,
        targets: &mut Targets,
    ) -> Option<()> {
        let mut value = self.constant_integer(count.first)?;
        let last = self.constant_integer(count.last)?;
        let step = count
            .step
            .map_or(Some(1), |step| self.constant_integer(step))?;
        let name = self.spelling(count.variable);
        let counter = self.hidden_variable(name, Declared::plain(Type::INTEGER), count.variable);
        self.shadowing(&[(name, counter)], |this| {
            while if step >= 0 {
                value <= last
            } else {
                value >= last
            } {
                targets.rounds += 1;
                if targets.rounds > MOST_ROUNDS {
                    return this.fail(too_many(
                        MOST_ROUNDS,
                        "rounds in one `DATA` list",
                        count.variable,
                    ));
                }
                this.facts[counter].role = Role::Constant(this.integer(value, count.variable));
                for &item in items {
                    this.data_target(item, targets)?;
                }
                value = value.saturating_add(step);
            }
            Some(())
        })
    }

    fn elements(&mut self, place: &Place) -> Option<Elements> {
        let variable = place.variable;
        let facts = &mut self.facts[variable];
        let own = &self.program.variables[variable];
        if own.is_dummy() || facts.is_result || facts.role != Role::Data {
            return self.fail(mistakes::cannot_initialise(
                &self.program.variables[variable].name,
                place.span,
            ));
        }
        facts.is_saved = true;
        facts.may_be_set = true;
        let (first, skipped) = self.constant_position(place)?;
        let count = if place.subscripts.is_empty() {
            self.program.element_count(variable)?
        } else {
            1
        };
        let length = match place.substring.and_then(|substring| substring.last) {
            Some(last) => self.program.integer(last),
            None => self.program.variables[variable].length,
        };
        let length = length.map(|last| (last - skipped).max(0));
        Some(Elements {
            variable,
            first,
            count,
            skipped,
            length,
            span: place.span,
        })
    }

    /// A place's element, counted from 0 in the order of storage, and the characters of that before it.
    pub(super) fn constant_position(&mut self, place: &Place) -> Option<(i64, i64)> {
        let variable = &self.program.variables[place.variable];
        let mut ranges: Vec<_> = variable
            .dimensions
            .iter()
            .map(|&dimension| self.program.bounds(dimension))
            .collect();
        ranges.truncate(place.subscripts.len());
        let length = variable.length.unwrap_or(0);
        let mut element = 0i64;
        for (&subscript, bounds) in place.subscripts.iter().zip(ranges).rev() {
            let (lower, upper) = bounds?;
            let index = self.constant_within(subscript, lower, upper)?;
            element = element
                .checked_mul(upper - lower + 1)?
                .checked_add(index - lower)?;
        }
        let Some(substring) = place.substring else {
            return Some((element, 0));
        };
        if let Some(last) = substring.last {
            self.constant_within(last, 1, length)?;
        }
        Some((
            element,
            self.constant_within(substring.first, 1, length)? - 1,
        ))
    }

    fn constant_within(&mut self, index: ExprId, lower: i64, upper: i64) -> Option<i64> {
        match self.program.integer(index) {
            Some(value) if (lower..=upper).contains(&value) => Some(value),
            Some(value) => self.fail(mistakes::constant_outside(
                value,
                lower,
                upper,
                self.span(index),
            )),
            None => {
                self.not_constant(index);
                None
            }
        }
    }

    /// Each with how often it is repeated.
    fn data_values(&mut self, values: &[DataValue]) -> Option<Vec<(i64, ExprId)>> {
        let mut runs = Vec::new();
        for DataValue { repeat, value } in values {
            let count = repeat.map_or(Some(1), |repeat| self.constant_integer(repeat))?;
            runs.push((count, self.constant_value(*value)?));
        }
        Some(runs)
    }

    fn pair_off(&mut self, targets: Vec<Elements>, values: Vec<(i64, ExprId)>) -> Option<()> {
        let mut values = values.into_iter().filter(|&(count, _)| count > 0);
        let mut current = values.next();
        for mut run in targets {
            let is_array = run.count > 1;
            while run.count > 0 {
                let Some((left, value)) = &mut current else {
                    // GNU Fortran lets the rest of a whole array go without.
                    return if is_array {
                        Some(())
                    } else {
                        self.fail(mistakes::too_few_values(run.span))
                    };
                };
                let count = run.count.min(*left);
                let ty = self.type_of(run.variable, run.span).ty;
                let mut converted = self.assignable(*value, ty);
                if let Some(length) = run.length {
                    converted = self.fitted(converted, length);
                }
                self.program.data.push(Datum {
                    variable: run.variable,
                    element: run.first,
                    count,
                    skipped: run.skipped,
                    value: converted,
                });
                run.first += count;
                run.count -= count;
                *left -= count;
                if *left == 0 {
                    current = values.next();
                }
            }
        }
        Some(())
    }
}
