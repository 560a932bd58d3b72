//! Runs a parser's tables without its actions, on stacks that share their lower parts.

use super::{Tables, Terminal};

/// The whole stack of states at some moment. Keeping one costs nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stack(u32);

pub(super) struct Automaton {
    tables: &'static Tables,
    /// A state, and the stack below it.
    cells: Vec<(u16, Stack)>,
    /// How many tokens it has been given.
    pub(super) work: usize,
}

impl Automaton {
    pub(super) const START: Stack = Stack(0);

    pub(super) fn new(tables: &'static Tables) -> Self {
        Self {
            tables,
            cells: vec![(0, Self::START)],
            work: 0,
        }
    }

    /// The stack after a terminal, or after the end of the input; none if that cannot come here.
    pub(super) fn feed(&mut self, mut stack: Stack, terminal: Option<Terminal>) -> Option<Stack> {
        self.work += 1;
        loop {
            let action = (self.tables.action)(self.cells[stack.0 as usize].0, terminal);
            if action >= 0 {
                return (action > 0).then(|| self.push(action as u16 - 1, stack));
            }
            let Some((popped, made)) = (self.tables.reduce)(-action - 1) else {
                return Some(stack);
            };
            self.work += 1;
            stack = (0..popped).fold(stack, |stack, _| self.cells[stack.0 as usize].1);
            stack = self.push(
                (self.tables.goto)(self.cells[stack.0 as usize].0, made),
                stack,
            );
        }
    }

    /// How many of the terminals, and then the end, can come here. It keeps no stack.
    pub(super) fn reach(
        &mut self,
        mut stack: Stack,
        terminals: impl Iterator<Item = Option<Terminal>>,
    ) -> usize {
        let kept = self.cells.len();
        let count = terminals
            .map_while(|terminal| self.feed(stack, terminal).map(|next| stack = next))
            .count();
        self.cells.truncate(kept);
        count
    }

    fn push(&mut self, state: u16, below: Stack) -> Stack {
        self.cells.push((state, below));
        Stack(self.cells.len() as u32 - 1)
    }
}
