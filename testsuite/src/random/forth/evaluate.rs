//! The reference interpreter, which gives a program's answer without any compiler.
//!
//! It gives up (`None`) wherever compilers may rightly differ: on a flag that is used as a number, a
//! variable that is not set, a `DO` whose range is empty, and a number beyond 32 bits.

use std::collections::HashMap;

use super::{Name, Phrase, Program, Word};
use crate::random::vocabulary::{Constructs, Vocabulary};

/// Such a run stays well within EWVM's steps.
const MOST_PHRASES: usize = 800;

#[derive(Default)]
pub(super) struct Run {
    pub(super) output: String,
    /// Those that only the values show.
    pub(super) constructs: Constructs,
    /// The different numbers that were computed.
    pub(super) results: Vec<i64>,
}

#[derive(Clone, Copy)]
enum Value {
    Number(i64),
    Flag(bool),
}

struct Interpreter<'a> {
    program: &'a Program,
    stack: Vec<Value>,
    variables: HashMap<Name, i64>,
    /// Those of the loops that are running, the innermost last.
    indexes: Vec<i64>,
    phrases: usize,
    run: Run,
}

pub(super) fn run(program: &Program) -> Option<Run> {
    let mut interpreter = Interpreter {
        program,
        stack: Vec::new(),
        variables: HashMap::new(),
        indexes: Vec::new(),
        phrases: 0,
        run: Run::default(),
    };
    for line in &program.lines {
        interpreter.code(line)?;
    }
    Some(interpreter.run)
}

impl Interpreter<'_> {
    fn code(&mut self, code: &[Phrase]) -> Option<()> {
        code.iter().try_for_each(|phrase| self.phrase(phrase))
    }

    fn phrase(&mut self, phrase: &Phrase) -> Option<()> {
        self.phrases += 1;
        match phrase {
            _ if self.phrases > MOST_PHRASES => return None,
            Phrase::Number(number) => self.push(Value::Number(*number))?,
            Phrase::Text(text) => self.run.output += text,
            Phrase::Word(word) => self.word(*word)?,
            Phrase::Fetch(name) => self.push(Value::Number(*self.variables.get(name)?))?,
            Phrase::Store(name) => {
                let number = self.pop_number()?;
                self.variables.insert(name, number);
            }
            Phrase::Call(name) => {
                let definition = self
                    .program
                    .definitions
                    .iter()
                    .find(|definition| definition.name == *name)?;
                self.code(&definition.body)?;
            }
            Phrase::If { then, otherwise } => {
                let holds = self.pop_truth()?;
                self.code(if holds { then } else { otherwise })?;
            }
            Phrase::Do(body) => {
                let start = self.pop_number()?;
                let limit = self.pop_number().filter(|&limit| limit > start)?;
                for index in start..limit {
                    self.indexes.push(index);
                    self.code(body)?;
                    self.indexes.pop();
                }
            }
            Phrase::Until(body) => {
                self.code(body)?;
                while !self.pop_truth()? {
                    self.code(body)?;
                }
            }
        }
        Some(())
    }

    fn word(&mut self, word: Word) -> Option<()> {
        use Value::{Flag, Number};
        let (_, effect) = word.entry();
        let taken = self
            .stack
            .split_off(self.stack.len().checked_sub(effect.takes)?);
        if let (Word::Divide | Word::Mod | Word::Halve, [Number(..0), ..]) = (word, &taken[..]) {
            self.run.constructs.insert("negative-division");
        }
        let given = match (word, &taken[..]) {
            (Word::Add, &[Number(a), Number(b)]) => vec![Number(a + b)],
            (Word::Subtract, &[Number(a), Number(b)]) => vec![Number(a - b)],
            (Word::Multiply, &[Number(a), Number(b)]) => vec![Number(a * b)],
            // Forth's division rounds down.
            (Word::Divide, &[Number(a), Number(b @ 1..)]) => vec![Number(a.div_euclid(b))],
            (Word::Mod, &[Number(a), Number(b @ 1..)]) => vec![Number(a.rem_euclid(b))],
            (Word::Min, &[Number(a), Number(b)]) => vec![Number(a.min(b))],
            (Word::Max, &[Number(a), Number(b)]) => vec![Number(a.max(b))],
            (Word::Increment, &[Number(a)]) => vec![Number(a + 1)],
            (Word::Decrement, &[Number(a)]) => vec![Number(a - 1)],
            (Word::Double, &[Number(a)]) => vec![Number(a * 2)],
            (Word::Halve, &[Number(a)]) => vec![Number(a.div_euclid(2))],
            (Word::Negate, &[Number(a)]) => vec![Number(-a)],
            (Word::Abs, &[Number(a)]) => vec![Number(a.abs())],
            (Word::Equal, &[Number(a), Number(b)]) => vec![Flag(a == b)],
            (Word::Unequal, &[Number(a), Number(b)]) => vec![Flag(a != b)],
            (Word::Less, &[Number(a), Number(b)]) => vec![Flag(a < b)],
            (Word::Greater, &[Number(a), Number(b)]) => vec![Flag(a > b)],
            (Word::IsZero, &[Number(a)]) => vec![Flag(a == 0)],
            (Word::IsZero, &[Flag(a)]) => vec![Flag(!a)],
            (Word::And, &[Flag(a), Flag(b)]) => vec![Flag(a && b)],
            (Word::Or, &[Flag(a), Flag(b)]) => vec![Flag(a || b)],
            (Word::Dup, &[a]) => vec![a, a],
            (Word::Drop | Word::TwoDrop, _) => vec![],
            (Word::Swap, &[a, b]) => vec![b, a],
            (Word::Over, &[a, b]) => vec![a, b, a],
            (Word::Rot, &[a, b, c]) => vec![b, c, a],
            (Word::TwoDup, &[a, b]) => vec![a, b, a, b],
            (Word::I, []) => vec![Number(*self.indexes.last()?)],
            (Word::J, []) => vec![Number(*self.indexes.iter().nth_back(1)?)],
            (Word::Print, &[Number(a)]) => self.print(&format!("{a} ")),
            (Word::Emit, &[Number(code @ 65..=90)]) => {
                self.print(&char::from(code as u8).to_string())
            }
            (Word::Cr, []) => self.print("\n"),
            (Word::Spaces, &[Number(count @ 1..=9)]) => self.print(&" ".repeat(count as usize)),
            _ => return None,
        };
        if let [Number(result)] = given[..]
            && !self.run.results.contains(&result)
        {
            self.run.results.push(result);
        }
        given.into_iter().try_for_each(|value| self.push(value))
    }

    /// Gives what printing leaves on the stack.
    fn print(&mut self, text: &str) -> Vec<Value> {
        self.run.output += text;
        Vec::new()
    }

    fn push(&mut self, value: Value) -> Option<()> {
        if let Value::Number(number) = value {
            Vocabulary::note_number(&mut self.run.constructs, number)?;
        }
        self.stack.push(value);
        Some(())
    }

    fn pop_number(&mut self) -> Option<i64> {
        match self.stack.pop()? {
            Value::Number(number) => Some(number),
            Value::Flag(_) => None,
        }
    }

    fn pop_truth(&mut self) -> Option<bool> {
        match self.stack.pop()? {
            Value::Number(number) => Some(number != 0),
            Value::Flag(truth) => Some(truth),
        }
    }
}
