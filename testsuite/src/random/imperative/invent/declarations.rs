//! Makes up variables and routines, with the code that first sets them and the code that shows them at the end.

use std::ops::RangeInclusive;

use super::statements::while_loop;
use super::{Inventor, Scope};
use crate::random::imperative::Operator::{Add, AtMost, Divide, Greater, Multiply};
use crate::random::imperative::{
    Block, Direction, Expression, Kind, Name, Place, Routine, Statement, Syntax, Variable,
};
use crate::random::vocabulary::some_text;

const INTEGERS: [Name; 10] = ["a", "b", "c", "d", "e", "f", "g", "h", "m", "n"];
const COUNTERS: [Name; 3] = ["i", "j", "k"];
const TEXTS: [&str; 5] = ["1011", "0110", "banana", "a1b0", "100 ab"];

impl Inventor<'_> {
    pub(super) fn declare_variables(&mut self) {
        let most = if self.swarm.has("many-variables") && self.one_in(4) {
            INTEGERS.len()
        } else {
            3
        };
        for &name in &INTEGERS[..self.random.usize(2..=most)] {
            self.grow(|inventor| inventor.declare(name, Kind::Integer));
        }
        for name in COUNTERS {
            self.grow(|inventor| {
                inventor.program.globals.push(Variable::integer(name));
                inventor.scope.spare_counters.insert(0, name);
                Block::new()
            });
        }
        if self.swarm.has("boolean") && self.random.bool() {
            self.grow(|inventor| inventor.declare("p", Kind::Boolean));
        }
        if self.swarm.has("length") && self.one_in(3) {
            self.grow(|inventor| inventor.declare("s", Kind::Text));
        }
        for name in ["v", "w"] {
            let construct = match self.program.syntax {
                Syntax::Braces(_) => "array-from-zero",
                Syntax::Pascal | Syntax::Fortran => "array",
            };
            if self.swarm.has(construct) && self.random.bool() {
                self.grow(|inventor| {
                    let rank = if inventor.swarm.has("matrix") && inventor.one_in(4) {
                        2
                    } else {
                        1
                    };
                    let dimensions = (0..rank).map(|_| inventor.bounds()).collect();
                    inventor.declare(name, Kind::Array(dimensions))
                });
            }
        }
    }

    fn bounds(&mut self) -> RangeInclusive<i64> {
        let low = match (self.program.syntax, self.random.u8(..4)) {
            (Syntax::Braces(_), _) | (Syntax::Pascal, 0) => 0,
            (Syntax::Pascal, 1) => self.random.i64(2..6),
            _ => 1,
        };
        low..=low + self.random.i64(2..5)
    }

    /// Gives the code that first sets it.
    fn declare(&mut self, name: Name, kind: Kind) -> Block {
        let variable = Variable { name, kind };
        let position = if self.one_in(3) {
            0
        } else {
            self.program.globals.len()
        };
        self.program.globals.insert(position, variable.clone());
        let first_values = self.for_each_element(&variable, |inventor, place| {
            let mut value = match variable.kind {
                Kind::Boolean => {
                    return vec![Statement::Assign(
                        place,
                        Expression::Truth(inventor.random.bool()),
                    )];
                }
                Kind::Text => Expression::Text(TEXTS[inventor.random.usize(..TEXTS.len())]),
                _ => inventor.number(),
            };
            for index in &place.indexes {
                let scaled = Expression::binary(
                    Multiply,
                    index.clone(),
                    Expression::Number(inventor.random.i64(2..9)),
                );
                value = Expression::binary(Add, value, scaled);
            }
            vec![if inventor.one_in(4) {
                Statement::Assign(place, value)
            } else {
                Statement::Read(place, value)
            }]
        });
        self.scope.variables.push(variable);
        first_values
    }

    /// A scalar is its own only element.
    fn for_each_element(
        &mut self,
        variable: &Variable,
        action: impl Fn(&mut Self, Place) -> Block,
    ) -> Block {
        let Kind::Array(dimensions) = &variable.kind else {
            return action(self, Place::of(variable.name));
        };
        let loops: Vec<_> = COUNTERS.into_iter().zip(dimensions).collect();
        let indexes = loops
            .iter()
            .map(|(counter, _)| Expression::variable(counter))
            .collect();
        let mut body = action(
            self,
            Place {
                name: variable.name,
                indexes,
            },
        );
        for (counter, bounds) in loops.into_iter().rev() {
            let first = Expression::Number(*bounds.start());
            let last = Expression::Number(*bounds.end());
            body = if self.vocabulary.has("for") {
                vec![Statement::For {
                    counter,
                    first,
                    last,
                    direction: Direction::Up,
                    body,
                }]
            } else {
                while_loop(
                    counter,
                    first,
                    Expression::binary(AtMost, Expression::variable(counter), last),
                    body,
                )
            };
        }
        body
    }

    pub(super) fn define_routines(&mut self) {
        let place = if self.program.style.routines_come_first {
            ""
        } else {
            "-after-var"
        };
        for (name, word) in [
            ("calc", "function"),
            ("mix", "function"),
            ("show", "procedure"),
        ] {
            if self.swarm.has(&format!("{word}{place}")) && self.one_in(3) {
                self.grow(|inventor| inventor.define(name, word == "function"));
            }
        }
    }

    /// Gives a first call of it.
    fn define(&mut self, name: Name, is_function: bool) -> Block {
        let parameters = ["x", "y", "z"][..self.random.usize(1..=3)].to_vec();
        let mut locals =
            ["t", if self.random.bool() { "a" } else { "u" }][..self.random.usize(..=2)].to_vec();
        let sees_globals = !self.program.style.routines_come_first && self.random.bool();
        let mut variables = if sees_globals {
            self.scope.variables.clone()
        } else {
            Vec::new()
        };
        variables.retain(|global| !locals.contains(&global.name));
        variables.extend(parameters.iter().map(|&name| Variable::integer(name)));
        let outer = std::mem::replace(
            &mut self.scope,
            Scope {
                variables,
                is_pure: is_function,
                ..Scope::default()
            },
        );

        let mut body = Block::new();
        for &local in &locals {
            body.push(Statement::Assign(Place::of(local), self.integer(1)));
            self.scope.variables.push(Variable::integer(local));
        }
        if is_function && !locals.is_empty() && self.swarm.has("recursion") && self.one_in(3) {
            body.push(self.recursion(name, &parameters));
        }
        if !locals.is_empty() && self.random.bool() {
            locals.push("r");
            self.scope.spare_counters.push("r");
        }
        for _ in 0..self.random.usize(usize::from(!is_function)..=2) {
            body.extend(self.statements(1));
        }
        let result = is_function.then(|| self.integer(2));
        self.scope = outer;

        let arguments = parameters.iter().map(|_| self.integer(0)).collect();
        self.program.routines.push(Routine {
            name,
            parameters,
            locals,
            body,
            result,
        });
        vec![if is_function {
            Statement::Assign(Place::of("b"), Expression::Call(name, arguments))
        } else {
            Statement::Call(name, arguments)
        }]
    }

    /// `if x > 0 then t := calc(x div 3, …) + t`
    fn recursion(&mut self, name: Name, parameters: &[Name]) -> Statement {
        let mut arguments: Vec<_> = parameters.iter().map(|_| self.integer(0)).collect();
        arguments[0] = Expression::binary(Divide, Expression::variable("x"), Expression::Number(3));
        let sum = Expression::binary(
            Add,
            Expression::Call(name, arguments),
            Expression::variable("t"),
        );
        Statement::If {
            condition: Expression::binary(
                Greater,
                Expression::variable("x"),
                Expression::Number(0),
            ),
            then: vec![Statement::Assign(Place::of("t"), sum)],
            otherwise: Block::new(),
        }
    }

    pub(super) fn print_variables(&mut self) {
        let mut variables = self.scope.variables.clone();
        // An element is printed by way of `a`.
        variables.sort_by_key(|variable| matches!(variable.kind, Kind::Array(_)));
        for variable in variables
            .iter()
            .filter(|variable| !matches!(variable.kind, Kind::Boolean | Kind::Text))
        {
            self.grow(|inventor| {
                inventor.for_each_element(variable, |inventor, place| {
                    let is_element = !place.indexes.is_empty();
                    let name = if is_element { "a" } else { place.name };
                    let fetch = is_element
                        .then(|| Statement::Assign(Place::of(name), Expression::Load(place)));
                    let items = vec![
                        Expression::Text(some_text(inventor.random)),
                        Expression::variable(name),
                    ];
                    fetch
                        .into_iter()
                        .chain([Statement::Write {
                            items,
                            ends_line: true,
                        }])
                        .collect()
                })
            });
        }
    }
}
