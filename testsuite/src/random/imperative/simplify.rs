//! The ways to make a program simpler, for the shrinker to try.

use std::collections::BTreeMap;

use super::{
    Block, Expression, Name, Place, Precedence, Program, Routine, Statement, Style, constructs,
    evaluate,
};
use crate::random::shrink::{with_item_changed, with_item_replaced, with_items_removed};

/// Of the numbers that a variable has held, how many are tried in its place.
const MOST_GUESSES: usize = 4;

/// It knows the numbers that each variable held, so that it can put one where the variable stood.
struct Simplifier {
    history: BTreeMap<Name, Vec<i64>>,
}

pub(super) fn simpler_programs(program: &Program) -> Vec<Program> {
    let simplifier = Simplifier {
        history: evaluate::run(program).unwrap_or_default().history,
    };
    let copy = || program.clone();
    let used = constructs::names_used(program);
    let mut bare = copy();
    bare.globals.retain(|global| used.contains(global.name));
    bare.routines.retain(|routine| used.contains(routine.name));

    let mut programs = vec![bare];
    let style = program.style;
    let styles = [
        Style {
            lists_names: true,
            ..style
        },
        Style {
            brackets_single_statements: false,
            ..style
        },
        Style {
            omits_last_semicolons: false,
            ..style
        },
    ];
    programs.extend(styles.map(|style| Program { style, ..copy() }));
    programs.extend(
        simplifier
            .blocks(&program.body)
            .into_iter()
            .map(|body| Program { body, ..copy() }),
    );
    programs.extend(
        with_items_removed(&program.globals)
            .into_iter()
            .map(|globals| Program { globals, ..copy() }),
    );
    let mut routines = with_items_removed(&program.routines);
    routines.extend(with_item_changed(&program.routines, |routine| {
        simplifier.routines(routine)
    }));
    programs.extend(
        routines
            .into_iter()
            .map(|routines| Program { routines, ..copy() }),
    );
    programs
}

impl Simplifier {
    fn routines(&self, routine: &Routine) -> Vec<Routine> {
        let copy = || routine.clone();
        let mut routines: Vec<_> = self
            .blocks(&routine.body)
            .into_iter()
            .map(|body| Routine { body, ..copy() })
            .collect();
        routines.extend(
            with_items_removed(&routine.locals)
                .into_iter()
                .map(|locals| Routine { locals, ..copy() }),
        );
        let results = routine
            .result
            .iter()
            .flat_map(|result| self.expressions(result));
        routines.extend(results.map(|result| Routine {
            result: Some(result),
            ..copy()
        }));
        routines
    }

    fn blocks(&self, block: &[Statement]) -> Vec<Block> {
        let mut blocks = with_items_removed(block);
        blocks.extend(with_item_replaced(block, |statement| {
            self.unwrapped(statement)
        }));
        blocks.extend(with_item_changed(block, |statement| {
            self.statements(statement)
        }));
        blocks
    }

    /// What is within a statement, to stand in its place.
    fn unwrapped(&self, statement: &Statement) -> Vec<Block> {
        match statement {
            Statement::If {
                then, otherwise, ..
            } => vec![then.clone(), otherwise.clone()],
            Statement::While { body, .. } | Statement::Repeat { body, .. } => vec![body.clone()],
            Statement::For { counter, body, .. } => {
                let start = |value| vec![Statement::Assign(Place::of(counter), value)];
                let rounds = self
                    .guesses(counter)
                    .map(|value| [start(value), body.clone()].concat());
                [body.clone()].into_iter().chain(rounds).collect()
            }
            _ => Vec::new(),
        }
    }

    fn statements(&self, statement: &Statement) -> Vec<Statement> {
        use Statement::{Assign, Call, For, If, Read, Repeat, While, Write};
        let mut simpler = Vec::new();
        match statement {
            Assign(place, value) => {
                // Printing a wrong value at once spares the lines that would carry it to the output.
                simpler.push(printing(value));
                let values = self.guesses(place.name).chain(self.expressions(value));
                simpler.extend(values.map(|value| Assign(place.clone(), value)));
                simpler.extend(
                    self.places(place)
                        .into_iter()
                        .map(|place| Assign(place, value.clone())),
                );
            }
            Read(place, typed) => {
                simpler.push(Assign(place.clone(), typed.clone()));
                simpler.extend(
                    self.expressions(typed)
                        .into_iter()
                        .map(|typed| Read(place.clone(), typed)),
                );
                simpler.extend(
                    self.places(place)
                        .into_iter()
                        .map(|place| Read(place, typed.clone())),
                );
            }
            &Write {
                ref items,
                ends_line,
            } => {
                let lists = with_items_removed(items)
                    .into_iter()
                    .filter(|items| !items.is_empty());
                simpler.extend(
                    lists
                        .chain(self.lists(items))
                        .map(|items| Write { items, ends_line }),
                );
            }
            If {
                condition,
                then,
                otherwise,
            } => {
                let with =
                    |condition: &Expression, then: &[Statement], otherwise: &[Statement]| If {
                        condition: condition.clone(),
                        then: then.to_vec(),
                        otherwise: otherwise.to_vec(),
                    };
                simpler.push(telling(condition));
                simpler.push(with(condition, otherwise, &[]));
                simpler.extend(
                    self.blocks(otherwise)
                        .iter()
                        .map(|otherwise| with(condition, then, otherwise)),
                );
                simpler.extend(
                    self.blocks(then)
                        .iter()
                        .map(|then| with(condition, then, otherwise)),
                );
                simpler.extend(
                    self.expressions(condition)
                        .iter()
                        .map(|condition| with(condition, then, otherwise)),
                );
            }
            While { condition, body } => {
                simpler.push(telling(condition));
                simpler.extend(self.blocks(body).into_iter().map(|body| While {
                    condition: condition.clone(),
                    body,
                }));
                simpler.extend(
                    self.expressions(condition)
                        .into_iter()
                        .map(|condition| While {
                            condition,
                            body: body.clone(),
                        }),
                );
            }
            Repeat { body, until } => {
                simpler.push(telling(until));
                simpler.extend(self.blocks(body).into_iter().map(|body| Repeat {
                    body,
                    until: until.clone(),
                }));
                simpler.extend(self.expressions(until).into_iter().map(|until| Repeat {
                    body: body.clone(),
                    until,
                }));
            }
            &For {
                counter,
                ref first,
                ref last,
                direction,
                ref body,
            } => {
                let with = |first: &Expression, last: &Expression, body: &[Statement]| For {
                    counter,
                    first: first.clone(),
                    last: last.clone(),
                    direction,
                    body: body.to_vec(),
                };
                simpler.push(with(
                    first,
                    last,
                    &[printing(&Expression::variable(counter))],
                ));
                simpler.extend(self.blocks(body).iter().map(|body| with(first, last, body)));
                simpler.extend(
                    self.expressions(first)
                        .iter()
                        .map(|first| with(first, last, body)),
                );
                simpler.extend(
                    self.expressions(last)
                        .iter()
                        .map(|last| with(first, last, body)),
                );
            }
            Call(name, arguments) => simpler.extend(
                self.lists(arguments)
                    .into_iter()
                    .map(|arguments| Call(name, arguments)),
            ),
        }
        simpler
    }

    fn guesses(&self, name: Name) -> impl Iterator<Item = Expression> {
        let held = self.history.get(name).into_iter().flatten();
        held.take(MOST_GUESSES)
            .map(|&number| Expression::integer(number))
    }

    fn lists(&self, expressions: &[Expression]) -> Vec<Vec<Expression>> {
        with_item_changed(expressions, |expression| self.expressions(expression))
    }

    fn places(&self, place: &Place) -> Vec<Place> {
        let lists = self.lists(&place.indexes).into_iter();
        let mut places: Vec<_> = lists
            .map(|indexes| Place {
                name: place.name,
                indexes,
            })
            .collect();
        // Two variables that become one spare a declaration and a first value.
        let earlier = self.history.keys().take_while(|&&name| name < place.name);
        places.extend(earlier.take(2).map(|name| Place::of(name)));
        places
    }

    fn expressions(&self, expression: &Expression) -> Vec<Expression> {
        use Expression::{Binary, Call, Length, Load, Negate, Not, Number, Text, Truth};
        let mut simpler = Vec::new();
        match expression {
            Number(number) => simpler.extend(
                [1, 2, number / 2]
                    .into_iter()
                    .filter(|smaller| smaller < number)
                    .map(Number),
            ),
            Truth(_) => {}
            Text(text) => simpler.extend((text.len() > LABEL.len()).then_some(Text(LABEL))),
            Load(place) => {
                simpler.extend(self.guesses(place.name));
                simpler.extend(self.places(place).into_iter().map(Load));
            }
            Length(_) => simpler.push(Number(1)),
            Negate(operand) | Not(operand) => {
                let wrap = if matches!(expression, Not(_)) {
                    Not
                } else {
                    Negate
                };
                simpler.push((**operand).clone());
                simpler.extend(
                    self.expressions(operand)
                        .into_iter()
                        .map(Box::new)
                        .map(wrap),
                );
            }
            &Binary(operator, ref left, ref right) => {
                if operator.precedence() != Precedence::Comparison {
                    simpler.extend([(**left).clone(), (**right).clone()]);
                }
                if operator.precedence() > Precedence::Comparison {
                    simpler.extend([Number(1), Number(2)]);
                }
                simpler.extend(
                    self.expressions(left)
                        .into_iter()
                        .map(|left| Binary(operator, Box::new(left), right.clone())),
                );
                simpler.extend(
                    self.expressions(right)
                        .into_iter()
                        .map(|right| Binary(operator, left.clone(), Box::new(right))),
                );
            }
            Call(name, arguments) => {
                simpler.extend(arguments.iter().cloned());
                simpler.extend(
                    self.lists(arguments)
                        .into_iter()
                        .map(|arguments| Call(name, arguments)),
                );
            }
        }
        simpler
    }
}

const LABEL: &str = "is ";

fn printing(value: &Expression) -> Statement {
    Statement::Write {
        items: vec![Expression::Text(LABEL), value.clone()],
        ends_line: true,
    }
}

/// Prints only if the condition holds.
fn telling(condition: &Expression) -> Statement {
    let then = vec![Statement::Write {
        items: vec![Expression::Text("yes")],
        ends_line: true,
    }];
    Statement::If {
        condition: condition.clone(),
        then,
        otherwise: Vec::new(),
    }
}
