//! The reference interpreter, which gives a program's answer without any compiler.
//!
//! It gives up (`None`) wherever compilers may rightly differ: on a variable that is not set, a counter
//! that is changed in its loop or read after it, a function with an effect, an index out of range, a
//! division by zero even where `and` could skip it, and a number beyond 32 bits.

use std::collections::{BTreeMap, HashMap};

use super::{
    Direction, Expression, Kind, Name, Operator, Place, Program, Routine, Statement, Syntax,
    fortran,
};
use crate::random::vocabulary::{Constructs, Vocabulary};

/// Such a run stays well within EWVM's steps.
const MOST_STATEMENTS: usize = 300;
const DEEPEST_CALL: usize = 8;

#[derive(Default)]
pub(super) struct Run {
    pub(super) input: String,
    pub(super) output: String,
    /// Those that only the values show.
    pub(super) constructs: Constructs,
    /// The different numbers that each variable has held.
    pub(super) history: BTreeMap<Name, Vec<i64>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Integer(i64),
    Boolean(bool),
    Text(&'static str),
}

/// Each variable or element that is set, by name and indexes.
type Memory = HashMap<(Name, Vec<i64>), Value>;

struct Interpreter<'a> {
    program: &'a Program,
    globals: Memory,
    calls: Vec<(&'a Routine, Memory)>,
    /// Those of the loops that are running, each with the depth of its call.
    counters: Vec<(Name, usize)>,
    statements: usize,
    run: Run,
}

pub(super) fn run(program: &Program) -> Option<Run> {
    let mut interpreter = Interpreter {
        program,
        globals: Memory::new(),
        calls: Vec::new(),
        counters: Vec::new(),
        statements: 0,
        run: Run::default(),
    };
    interpreter.block(&program.body)?;
    Some(interpreter.run)
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl Interpreter<'_> {
    fn block(&mut self, block: &[Statement]) -> Option<()> {
        block
            .iter()
            .try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Option<()> {
        self.statements += 1;
        require(self.statements <= MOST_STATEMENTS)?;
        match statement {
            Statement::Assign(place, value) => {
                let value = self.value(value)?;
                self.store(place, value)?;
            }
            Statement::Read(place, typed) => {
                require(!self.is_in_function())?;
                let value = self.value(typed)?;
                // Shrinking can drop a string's declaration, and no compiler would object until it ran.
                require(matches!(value, Value::Text(_)) == self.is_string(place.name))?;
                self.run.input += &(spell(value)? + "\n");
                self.store(place, value)?;
            }
            Statement::Write { items, ends_line } => {
                require(!self.is_in_function())?;
                for item in items {
                    let value = self.value(item)?;
                    let text = spell(value)?;
                    self.run.output += &match self.program.syntax {
                        Syntax::Fortran => fortran::listed(&text, matches!(value, Value::Text(_))),
                        _ => text,
                    };
                }
                self.run.output.extend(ends_line.then_some('\n'));
            }
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                let holds = self.truth(condition)?;
                self.block(if holds { then } else { otherwise })?;
            }
            Statement::While { condition, body } => {
                while self.truth(condition)? {
                    self.block(body)?;
                }
            }
            Statement::Repeat { body, until } => {
                self.block(body)?;
                while !self.truth(until)? {
                    self.block(body)?;
                }
            }
            Statement::For {
                counter,
                first,
                last,
                direction,
                body,
            } => self.count(counter, first, last, *direction, body)?,
            Statement::Call(name, arguments) => {
                self.call(name, arguments)?;
            }
        }
        Some(())
    }

    fn count(
        &mut self,
        counter: Name,
        first: &Expression,
        last: &Expression,
        direction: Direction,
        body: &[Statement],
    ) -> Option<()> {
        let step = if direction == Direction::Up { 1 } else { -1 };
        let start = self.integer(first)?;
        let limit = self.integer(last)?;
        let rounds = (limit - start) * step + 1;
        if rounds <= 0 {
            self.run.constructs.insert("empty-range");
        }
        // The limit is tested once more than the body runs, and some compilers evaluate it each time.
        for round in 0..=rounds.max(0) {
            self.store(&Place::of(counter), Value::Integer(start + round * step))?;
            require(self.integer(last)? == limit)?;
            if round < rounds {
                self.counters.push((counter, self.depth_of(counter)));
                self.block(body)?;
                self.counters.pop();
            }
        }
        self.memory_of(counter).remove(&(counter, Vec::new()));
        Some(())
    }

    /// Gives a function's result. A procedure's is of no use.
    fn call(&mut self, name: Name, arguments: &[Expression]) -> Option<i64> {
        let routine = self
            .program
            .routines
            .iter()
            .find(|routine| routine.name == name)?;
        require(self.calls.len() < DEEPEST_CALL)?;
        let mut frame = Memory::new();
        for (&parameter, argument) in routine.parameters.iter().zip(arguments) {
            frame.insert(
                (parameter, Vec::new()),
                Value::Integer(self.integer(argument)?),
            );
        }
        self.calls.push((routine, frame));
        self.block(&routine.body)?;
        let result = routine
            .result
            .as_ref()
            .map_or(Some(0), |result| self.integer(result));
        self.calls.pop();
        result
    }

    fn is_string(&self, name: Name) -> bool {
        let mut globals = self.program.globals.iter();
        globals.any(|global| global.name == name && global.kind == Kind::Text)
    }

    fn is_in_function(&self) -> bool {
        self.calls
            .iter()
            .any(|(routine, _)| routine.result.is_some())
    }

    /// That of the call which owns the variable, or zero for a global.
    fn depth_of(&self, name: Name) -> usize {
        match self.calls.last() {
            Some((routine, _))
                if routine.parameters.contains(&name) || routine.locals.contains(&name) =>
            {
                self.calls.len()
            }
            _ => 0,
        }
    }

    fn memory_of(&mut self, name: Name) -> &mut Memory {
        match self.depth_of(name) {
            0 => &mut self.globals,
            depth => &mut self.calls[depth - 1].1,
        }
    }

    fn store(&mut self, place: &Place, value: Value) -> Option<()> {
        let depth = self.depth_of(place.name);
        require(!self.counters.contains(&(place.name, depth)))?;
        require(depth > 0 || !self.is_in_function())?;
        let indexes = self.indexes(place)?;
        self.memory_of(place.name)
            .insert((place.name, indexes), value);
        Some(())
    }

    fn load(&mut self, place: &Place) -> Option<Value> {
        let indexes = self.indexes(place)?;
        let whole = self
            .memory_of(place.name)
            .get(&(place.name, Vec::new()))
            .copied();
        let value = match (whole, &indexes[..]) {
            (Some(Value::Text(text)), &[index]) => {
                let end = usize::try_from(index).ok()?;
                Value::Text(text.get(end.checked_sub(1)?..end)?)
            }
            _ => *self.memory_of(place.name).get(&(place.name, indexes))?,
        };
        if let Value::Integer(number) = value {
            let held = self.run.history.entry(place.name).or_default();
            held.extend((!held.contains(&number)).then_some(number));
        }
        Some(value)
    }

    fn indexes(&mut self, place: &Place) -> Option<Vec<i64>> {
        let indexes: Vec<_> = place
            .indexes
            .iter()
            .map(|index| self.integer(index))
            .collect::<Option<_>>()?;
        let global = self
            .program
            .globals
            .iter()
            .find(|global| global.name == place.name);
        if let Some(Kind::Array(dimensions)) = global.map(|global| &global.kind) {
            require(
                dimensions
                    .iter()
                    .zip(&indexes)
                    .all(|(bounds, index)| bounds.contains(index)),
            )?;
        }
        Some(indexes)
    }

    fn integer(&mut self, expression: &Expression) -> Option<i64> {
        match self.value(expression)? {
            Value::Integer(number) => Some(number),
            _ => None,
        }
    }

    fn truth(&mut self, expression: &Expression) -> Option<bool> {
        match self.value(expression)? {
            Value::Boolean(truth) => Some(truth),
            _ => None,
        }
    }

    fn value(&mut self, expression: &Expression) -> Option<Value> {
        let value = match expression {
            Expression::Number(number) => Value::Integer(*number),
            Expression::Truth(truth) => Value::Boolean(*truth),
            Expression::Text(text) => Value::Text(text),
            Expression::Load(place) => self.load(place)?,
            Expression::Length(name) => {
                Value::Integer(spell(self.load(&Place::of(name))?)?.len() as i64)
            }
            Expression::Negate(operand) => Value::Integer(-self.integer(operand)?),
            Expression::Not(operand) => Value::Boolean(!self.truth(operand)?),
            Expression::Binary(operator, left, right) => {
                let left = self.value(left)?;
                let right = self.value(right)?;
                self.apply(*operator, left, right)?
            }
            Expression::Call(name, arguments) => Value::Integer(self.call(name, arguments)?),
        };
        if let Value::Integer(number) = value {
            Vocabulary::note_number(&mut self.run.constructs, number)?;
        }
        Some(value)
    }

    fn apply(&mut self, operator: Operator, left: Value, right: Value) -> Option<Value> {
        use Value::{Boolean, Integer, Text};
        if let (Operator::Divide | Operator::Remainder, Integer(left), Integer(right)) =
            (operator, left, right)
        {
            // Standard Pascal has no `mod` by a negative number.
            require(right > 0)?;
            if left < 0 {
                self.run.constructs.insert("negative-division");
            }
        }
        Some(match (operator, left, right) {
            (Operator::Add, Integer(left), Integer(right)) => Integer(left + right),
            (Operator::Subtract, Integer(left), Integer(right)) => Integer(left - right),
            (Operator::Multiply, Integer(left), Integer(right)) => Integer(left * right),
            (Operator::Divide, Integer(left), Integer(right)) => Integer(left / right),
            (Operator::Remainder, Integer(left), Integer(right)) => Integer(left % right),
            (Operator::Equal, Integer(left), Integer(right)) => Boolean(left == right),
            (Operator::Equal, Text(left), Text(right)) => Boolean(left == right),
            (Operator::Unequal, Integer(left), Integer(right)) => Boolean(left != right),
            (Operator::Less, Integer(left), Integer(right)) => Boolean(left < right),
            (Operator::AtMost, Integer(left), Integer(right)) => Boolean(left <= right),
            (Operator::Greater, Integer(left), Integer(right)) => Boolean(left > right),
            (Operator::AtLeast, Integer(left), Integer(right)) => Boolean(left >= right),
            (Operator::And, Boolean(left), Boolean(right)) => Boolean(left && right),
            (Operator::Or, Boolean(left), Boolean(right)) => Boolean(left || right),
            _ => return None,
        })
    }
}

/// Compilers spell booleans in too many ways.
fn spell(value: Value) -> Option<String> {
    match value {
        Value::Integer(number) => Some(number.to_string()),
        Value::Text(text) => Some(text.to_owned()),
        Value::Boolean(_) => None,
    }
}
