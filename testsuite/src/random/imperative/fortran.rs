//! Prints a program as Fortran 77, in fixed form and in the ladder's neutral spelling.
//!
//! ```text
//! while a < b do …        10 IF (A .LT. B) THEN
//!                            …
//!                            GOTO 10
//!                            ENDIF
//! ```
//!
//! Each function here gives `None` for what the course's Fortran has no way to say.

use std::collections::BTreeSet;

use super::{
    Direction, Expression, Kind, Name, Operator, Place, Precedence, Program, Routine, Statement,
    Variable, bracketed,
};

const LAST_COLUMN: usize = 72;
const CONTINUATION: &str = "     &  ";
/// Of an integer in list-directed output.
const INTEGER_WIDTH: usize = 12;

pub(super) fn print(program: &Program) -> Option<String> {
    let mut main = Unit::default();
    main.block(&program.body)?;
    let mut text = main.finish("PROGRAM SAMPLE", &program.globals, program)?;
    for routine in &program.routines {
        text += &subprogram(routine, program)?;
    }
    Some(text)
}

/// How `PRINT *` spaces an item. No two texts are ever neighbours here.
pub(super) fn listed(item: &str, is_text: bool) -> String {
    if is_text {
        format!(" {item}")
    } else {
        format!("{item:>INTEGER_WIDTH$}")
    }
}

fn subprogram(routine: &Routine, program: &Program) -> Option<String> {
    let mut unit = Unit {
        routine: Some(routine),
        ..Unit::default()
    };
    unit.block(&routine.body)?;
    let mut kind = "SUBROUTINE";
    if let Some(result) = &routine.result {
        kind = "INTEGER FUNCTION";
        let value = unit.expression(result)?;
        unit.line(None, format!("{} = {value}", routine.name.to_uppercase()));
    }
    unit.line(None, "RETURN".to_owned());
    let signature = format!("{}({})", routine.name, routine.parameters.join(", "));
    let names = routine.parameters.iter().chain(&routine.locals);
    let variables: Vec<_> = names.map(|&name| Variable::integer(name)).collect();
    unit.finish(
        &format!("{kind} {}", signature.to_uppercase()),
        &variables,
        program,
    )
}

#[derive(Default)]
struct Unit<'a> {
    /// None for the main program.
    routine: Option<&'a Routine>,
    /// Each with its label.
    lines: Vec<(Option<u32>, String)>,
    last_label: u32,
    /// Those that it calls, whose types it must declare.
    functions: BTreeSet<Name>,
}

impl Unit<'_> {
    fn finish(self, heading: &str, variables: &[Variable], program: &Program) -> Option<String> {
        let functions = self.functions.iter().map(|&name| Variable::integer(name));
        let declared: Vec<_> = variables.iter().cloned().chain(functions).collect();
        let shares_line = |one: &Variable, next: &Variable| {
            program.style.lists_names && (one.kind == Kind::Boolean) == (next.kind == Kind::Boolean)
        };
        let mut text = card(None, heading)?;
        for run in declared.chunk_by(shares_line) {
            text += &card(None, &declaration(run)?)?;
        }
        for (label, line) in &self.lines {
            text += &card(*label, line)?;
        }
        Some(text + &card(None, "END")?)
    }

    fn line(&mut self, label: Option<u32>, text: String) {
        self.lines.push((label, text));
    }

    fn new_label(&mut self) -> u32 {
        self.last_label += 10;
        self.last_label
    }

    fn block(&mut self, block: &[Statement]) -> Option<()> {
        block.iter().try_for_each(|own| self.statement(own))
    }

    fn statement(&mut self, statement: &Statement) -> Option<()> {
        let last_line = match statement {
            Statement::Assign(target, value) => {
                format!("{} = {}", self.target(target)?, self.expression(value)?)
            }
            Statement::Read(target, _) => format!("READ *, {}", self.target(target)?),
            Statement::Write { items, ends_line } => {
                let is_text = |item: &Expression| matches!(item, Expression::Text(_));
                if !ends_line
                    || items.is_empty()
                    || items.windows(2).any(|pair| pair.iter().all(is_text))
                {
                    return None;
                }
                format!("PRINT *, {}", self.list(items)?)
            }
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                self.open_if(None, condition, then)?;
                if !otherwise.is_empty() {
                    self.line(None, "ELSE".to_owned());
                    self.block(otherwise)?;
                }
                "ENDIF".to_owned()
            }
            Statement::While { condition, body } => {
                let test = self.new_label();
                self.open_if(Some(test), condition, body)?;
                self.line(None, format!("GOTO {test}"));
                "ENDIF".to_owned()
            }
            Statement::For {
                counter,
                first,
                last,
                direction,
                body,
            } => {
                let end = self.new_label();
                let counter = self.target(&Place::of(counter))?;
                let first = self.expression(first)?;
                let last = self.expression(last)?;
                let step = if *direction == Direction::Up {
                    ""
                } else {
                    ", -1"
                };
                self.line(None, format!("DO {end} {counter} = {first}, {last}{step}"));
                self.block(body)?;
                self.line(Some(end), "CONTINUE".to_owned());
                return Some(());
            }
            Statement::Call(name, arguments) => {
                format!("CALL {}({})", name.to_uppercase(), self.list(arguments)?)
            }
            Statement::Repeat { .. } => return None,
        };
        self.line(None, last_line);
        Some(())
    }

    fn open_if(
        &mut self,
        label: Option<u32>,
        condition: &Expression,
        then: &[Statement],
    ) -> Option<()> {
        let condition = self.expression(condition)?;
        self.line(label, format!("IF ({condition}) THEN"));
        self.block(then)
    }

    /// The evaluator passes values, and Fortran references. They agree while no parameter changes.
    fn target(&mut self, place: &Place) -> Option<String> {
        if self
            .routine
            .is_some_and(|routine| routine.parameters.contains(&place.name))
        {
            return None;
        }
        self.place(place)
    }

    fn place(&mut self, place: &Place) -> Option<String> {
        let is_global = |routine: &Routine| {
            !routine.parameters.contains(&place.name) && !routine.locals.contains(&place.name)
        };
        let name = place.name.to_uppercase();
        match &place.indexes[..] {
            _ if self.routine.is_some_and(is_global) => None,
            [] => Some(name),
            indexes => Some(format!("{name}({})", self.list(indexes)?)),
        }
    }

    fn list(&mut self, expressions: &[Expression]) -> Option<String> {
        let items = expressions.iter().map(|item| self.expression(item));
        Some(items.collect::<Option<Vec<_>>>()?.join(", "))
    }

    fn expression(&mut self, tree: &Expression) -> Option<String> {
        Some(match tree {
            Expression::Number(number) => number.to_string(),
            Expression::Truth(truth) => format!(".{truth}.").to_uppercase(),
            Expression::Text(text) => format!("'{text}'"),
            Expression::Load(source) => self.place(source)?,
            Expression::Length(_) => return None,
            Expression::Negate(operand) => format!("-{}", self.factor(operand)?),
            Expression::Not(operand) => format!(".NOT. {}", self.factor(operand)?),
            Expression::Binary(operator, left, right) => {
                let [is_left_loose, is_right_loose] = operator.brackets(left, right);
                let left = self.expression(left)?;
                let right = self.expression(right)?;
                match sign(*operator) {
                    Some(sign) => format!(
                        "{} {sign} {}",
                        bracketed(left, is_left_loose),
                        bracketed(right, is_right_loose)
                    ),
                    None => format!("MOD({left}, {right})"),
                }
            }
            Expression::Call(name, arguments) => {
                if self.routine.is_some_and(|routine| routine.name == *name) {
                    return None;
                }
                self.functions.insert(name);
                format!("{}({})", name.to_uppercase(), self.list(arguments)?)
            }
        })
    }

    fn factor(&mut self, operand: &Expression) -> Option<String> {
        let is_loose =
            operand.precedence() < Precedence::Factor || matches!(operand, Expression::Not(_));
        Some(bracketed(self.expression(operand)?, is_loose))
    }
}

fn declaration(variables: &[Variable]) -> Option<String> {
    let mut entities = Vec::new();
    for variable in variables {
        let name = variable.name.to_uppercase();
        entities.push(match &variable.kind {
            Kind::Integer | Kind::Boolean => name,
            Kind::Array(dimensions) if dimensions.iter().all(|bounds| *bounds.start() == 1) => {
                let sizes: Vec<_> = dimensions
                    .iter()
                    .map(|bounds| bounds.end().to_string())
                    .collect();
                format!("{name}({})", sizes.join(", "))
            }
            Kind::Array(_) | Kind::Text => return None,
        });
    }
    let ty = if variables[0].kind == Kind::Boolean {
        "LOGICAL"
    } else {
        "INTEGER"
    };
    Some(format!("{ty} {}", entities.join(", ")))
}

/// A statement in its columns. A long one is continued at a blank that is not in a literal.
fn card(label: Option<u32>, statement: &str) -> Option<String> {
    let mut margin = format!(
        "{:>5} ",
        label.map(|label| label.to_string()).unwrap_or_default()
    );
    let mut rest = statement;
    let mut text = String::new();
    while margin.len() + rest.len() > LAST_COLUMN {
        let is_break = |&at: &usize| {
            margin.len() + at <= LAST_COLUMN && rest[..at].matches('\'').count().is_multiple_of(2)
        };
        let end = rest.rmatch_indices(' ').map(|(at, _)| at).find(is_break)?;
        text += &format!("{margin}{}\n", &rest[..end]);
        rest = &rest[end + 1..];
        margin = CONTINUATION.to_owned();
    }
    Some(format!("{text}{margin}{rest}\n"))
}

/// None for the one that is a function.
fn sign(operator: Operator) -> Option<&'static str> {
    Some(match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => return None,
        Operator::Equal => ".EQ.",
        Operator::Unequal => ".NE.",
        Operator::Less => ".LT.",
        Operator::AtMost => ".LE.",
        Operator::Greater => ".GT.",
        Operator::AtLeast => ".GE.",
        Operator::And => ".AND.",
        Operator::Or => ".OR.",
    })
}
