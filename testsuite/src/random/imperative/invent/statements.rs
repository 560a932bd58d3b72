//! Makes up statements. Every loop counts, so that it ends.

use super::Inventor;
use crate::random::imperative::Operator::{Add, And, AtMost, Greater, Less, Remainder};
use crate::random::imperative::{Block, Direction, Expression, Kind, Name, Place, Statement};
use crate::random::vocabulary::some_text;

const DEEPEST_STATEMENT: usize = 3;

impl Inventor<'_> {
    fn block(&mut self, depth: usize) -> Block {
        let count = if self.random.bool() {
            1
        } else {
            self.random.usize(1..=3)
        };
        (0..count)
            .flat_map(|_| self.statements(depth + 1))
            .collect()
    }

    /// One statement, or a loop with the assignment that prepares it.
    pub(super) fn statements(&mut self, depth: usize) -> Block {
        let may_nest = depth < DEEPEST_STATEMENT;
        match self.random.u8(..20) {
            0..=4 if may_nest && self.swarm.has("if") => vec![self.choice(depth)],
            5..=8 if may_nest && !self.scope.spare_counters.is_empty() => self.repetition(depth),
            9..=11 if !self.scope.is_pure => vec![self.write()],
            12 if !self.scope.is_pure => vec![Statement::Read(self.target(), self.number())],
            13 if let Some(flag) = self.variable(|kind| *kind == Kind::Boolean) => {
                vec![Statement::Assign(Place::of(flag.name), self.condition(1))]
            }
            14 | 15 if let Some((name, arguments)) = self.call(false, 1) => {
                vec![Statement::Call(name, arguments)]
            }
            _ => vec![Statement::Assign(self.target(), self.integer(3))],
        }
    }

    fn choice(&mut self, depth: usize) -> Statement {
        let condition = self.condition(2);
        let then = self.block(depth);
        let otherwise = if self.swarm.has("else") && self.random.bool() {
            self.block(depth)
        } else {
            Block::new()
        };
        Statement::If {
            condition,
            then,
            otherwise,
        }
    }

    fn repetition(&mut self, depth: usize) -> Block {
        let counter = self
            .scope
            .spare_counters
            .pop()
            .expect("the caller has looked");
        let low = Expression::Number(self.random.i64(0..3));
        let high = match self.integer(1) {
            value if self.one_in(3) => Expression::binary(Remainder, value, Expression::Number(5)),
            _ => Expression::Number(self.random.i64(1..5)),
        };
        self.scope.counters.push(counter);
        let mut body = self.block(depth);
        let current = Expression::variable(counter);
        let statements = match self.random.u8(..8) {
            0..=2 if self.swarm.has("for") => vec![Statement::For {
                counter,
                first: low,
                last: high,
                direction: Direction::Up,
                body,
            }],
            3 | 4 if self.swarm.has("downto") => vec![Statement::For {
                counter,
                first: high,
                last: low,
                direction: Direction::Down,
                body,
            }],
            5 if self.swarm.has("repeat") => {
                body.push(increment(counter));
                let until = Expression::binary(Greater, current, high);
                vec![
                    Statement::Assign(Place::of(counter), low),
                    Statement::Repeat { body, until },
                ]
            }
            _ => {
                let mut condition = Expression::binary(
                    if self.random.bool() { Less } else { AtMost },
                    current,
                    high,
                );
                if self.one_in(4) {
                    condition = Expression::binary(And, condition, self.condition(0));
                }
                while_loop(counter, low, condition, body)
            }
        };
        self.scope.counters.pop();
        self.scope.spare_counters.push(counter);
        statements
    }

    fn write(&mut self) -> Statement {
        let mut items = Vec::new();
        for _ in 0..if self.one_in(4) { 2 } else { 1 } {
            items.push(Expression::Text(some_text(self.random)));
            let depth = if self.swarm.has("write-expression") {
                2
            } else {
                0
            };
            items.push(self.integer(depth));
        }
        if self.one_in(4) {
            items.pop();
        }
        Statement::Write {
            items,
            ends_line: !(self.swarm.has("write") && self.one_in(5)),
        }
    }
}

fn increment(counter: Name) -> Statement {
    let next = Expression::binary(Add, Expression::variable(counter), Expression::Number(1));
    Statement::Assign(Place::of(counter), next)
}

pub(super) fn while_loop(
    counter: Name,
    first: Expression,
    condition: Expression,
    mut body: Block,
) -> Block {
    body.push(increment(counter));
    vec![
        Statement::Assign(Place::of(counter), first),
        Statement::While { condition, body },
    ]
}
