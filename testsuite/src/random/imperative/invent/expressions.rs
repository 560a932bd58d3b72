//! Makes up expressions, each no deeper than it is told.

use std::ops::RangeInclusive;

use super::Inventor;
use crate::random::imperative::Operator::{
    self, Add, And, AtLeast, AtMost, Divide, Equal, Greater, Less, Multiply, Or, Remainder,
    Subtract, Unequal,
};
use crate::random::imperative::{Expression, Kind, Name, Place, Variable};
use crate::random::vocabulary::some_number;

// Each operator, after the name of its construct.
const ARITHMETIC: [(&str, Operator); 5] = [
    ("add", Add),
    ("subtract", Subtract),
    ("multiply", Multiply),
    ("divide", Divide),
    ("remainder", Remainder),
];
const RELATIONS: [(&str, Operator); 6] = [
    ("if", Equal),
    ("unequal", Unequal),
    ("less", Less),
    ("at-most", AtMost),
    ("greater", Greater),
    ("at-least", AtLeast),
];
const CONNECTIVES: [(&str, Operator); 2] = [("and", And), ("or", Or)];

impl Inventor<'_> {
    fn operator(&mut self, choices: &[(&str, Operator)]) -> Option<Operator> {
        let known: Vec<_> = choices
            .iter()
            .filter(|(construct, _)| self.swarm.has(construct))
            .collect();
        self.random.choice(known).map(|&(_, operator)| operator)
    }

    pub(super) fn variable(&mut self, is_wanted: impl Fn(&Kind) -> bool) -> Option<Variable> {
        let wanted: Vec<_> = self
            .scope
            .variables
            .iter()
            .filter(|variable| is_wanted(&variable.kind))
            .collect();
        self.random.choice(wanted).cloned()
    }

    pub(super) fn target(&mut self) -> Place {
        self.place(1).unwrap_or(Place::of("a"))
    }

    /// Of an integer.
    fn place(&mut self, depth: usize) -> Option<Place> {
        let variable = self.variable(|kind| matches!(kind, Kind::Integer | Kind::Array(_)))?;
        let indexes = match &variable.kind {
            Kind::Array(dimensions) => dimensions
                .iter()
                .map(|bounds| self.index(bounds, depth))
                .collect(),
            _ => Vec::new(),
        };
        Some(Place {
            name: variable.name,
            indexes,
        })
    }

    fn index(&mut self, bounds: &RangeInclusive<i64>, depth: usize) -> Expression {
        let counter = self
            .scope
            .counters
            .last()
            .copied()
            .map(Expression::variable);
        let low = Expression::Number(*bounds.start());
        match (self.random.u8(..6), counter) {
            (0..=2, Some(counter)) => counter,
            (3, Some(counter)) => Expression::binary(Add, counter, low),
            (0 | 4, _) if depth > 0 => {
                let size = Expression::Number(bounds.end() - bounds.start() + 1);
                Expression::binary(
                    Add,
                    Expression::binary(Remainder, self.integer(depth - 1), size),
                    low,
                )
            }
            _ => Expression::Number(self.random.i64(bounds.clone())),
        }
    }

    pub(super) fn call(
        &mut self,
        is_function: bool,
        depth: usize,
    ) -> Option<(Name, Vec<Expression>)> {
        let wanted: Vec<_> = self
            .program
            .routines
            .iter()
            .filter(|routine| routine.result.is_some() == is_function)
            .collect();
        let routine = self.random.choice(wanted)?;
        let name = routine.name;
        let count = routine.parameters.len();
        Some((name, (0..count).map(|_| self.integer(depth)).collect()))
    }

    pub(super) fn number(&mut self) -> Expression {
        Expression::Number(some_number(self.random))
    }

    pub(super) fn integer(&mut self, depth: usize) -> Expression {
        if depth == 0 || self.one_in(4) {
            return self.operand(depth);
        }
        match self.random.u8(..12) {
            0 if self.swarm.has("negation") => {
                Expression::Negate(Box::new(self.integer(depth - 1)))
            }
            1 | 2 if let Some((name, arguments)) = self.call(true, depth - 1) => {
                Expression::Call(name, arguments)
            }
            _ if let Some(operator) = self.operator(&ARITHMETIC) => {
                let left = self.integer(depth - 1);
                let right = match operator {
                    Divide | Remainder if !self.one_in(3) => {
                        Expression::Number(self.random.i64(1..12))
                    }
                    _ => self.integer(depth - 1),
                };
                Expression::binary(operator, left, right)
            }
            _ => self.operand(depth),
        }
    }

    fn operand(&mut self, depth: usize) -> Expression {
        match self.random.u8(..10) {
            0 | 1 if let Some(counter) = self.random.choice(&self.scope.counters) => {
                Expression::variable(counter)
            }
            2 if let Some(text) = self.variable(|kind| *kind == Kind::Text) => {
                Expression::Length(text.name)
            }
            0..=6 if let Some(place) = self.place(depth.min(1)) => Expression::Load(place),
            _ => self.number(),
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> Expression {
        match self.random.u8(..12) {
            0..=3
                if depth > 0
                    && let Some(connective) = self.operator(&CONNECTIVES) =>
            {
                let left = self.condition(depth - 1);
                Expression::binary(connective, left, self.condition(depth - 1))
            }
            4 if depth > 0 && self.swarm.has("not") => {
                Expression::Not(Box::new(self.condition(depth - 1)))
            }
            5 | 6 if let Some(flag) = self.variable(|kind| *kind == Kind::Boolean) => {
                Expression::variable(flag.name)
            }
            7 | 8 if let Some(text) = self.variable(|kind| *kind == Kind::Text) => {
                let indexes = vec![self.index(&(1..=4), 1)];
                let character = Expression::Text(["0", "1", "a", "b"][self.random.usize(..4)]);
                Expression::binary(
                    Equal,
                    Expression::Load(Place {
                        name: text.name,
                        indexes,
                    }),
                    character,
                )
            }
            _ => {
                let relation = self.operator(&RELATIONS).unwrap_or(Equal);
                let depth = usize::from(self.swarm.has("compare-sums"));
                let left = self.integer(depth);
                Expression::binary(relation, left, self.integer(depth))
            }
        }
    }
}
