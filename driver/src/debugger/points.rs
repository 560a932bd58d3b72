//! Breakpoints and watchpoints.

use std::collections::BTreeMap;

use plc_frontend::Source;

use super::expression::{Expression, parse};
use super::{Debugger, Stop, Value};

#[derive(Default)]
pub(super) struct Points<'a> {
    /// By number, with what each is called.
    all: BTreeMap<usize, (String, Point<'a>)>,
    last_number: usize,
}

enum Point<'a> {
    Break {
        instructions: Vec<usize>,
        condition: Option<Expression>,
    },
    Watch {
        watched: Value<'a>,
        last_seen: String,
    },
}

impl<'a> Points<'a> {
    fn add(&mut self, name: String, point: Point<'a>) -> usize {
        self.last_number += 1;
        self.all.insert(self.last_number, (name, point));
        self.last_number
    }
}

impl Debugger<'_> {
    /// Gives its number, and its line: the first from this one on that has code. An empty condition always holds.
    pub fn break_at(&mut self, line: usize, condition: &str) -> Result<(usize, usize), String> {
        let entries = self.lines.entries(self.program, line);
        let file_of = |line| self.source.file_and_line(line).0.span();
        let entries = entries.filter(|&(found, _)| file_of(found) == file_of(line));
        let (line, instructions) = entries.ok_or(format!(
            "there is no code from {} on",
            self.source.spell_line(line)
        ))?;
        let place = self.source.spell_line(line);
        let (name, condition) = match condition.trim() {
            "" => (format!("breakpoint at {place}"), None),
            text => (
                format!("breakpoint at {place} if {text}"),
                Some(parse(text)?),
            ),
        };
        let point = Point::Break {
            instructions,
            condition,
        };
        Ok((self.points.add(name, point), line))
    }

    /// Like [`Self::break_at`], for a line of one of the program's files.
    pub fn break_in(
        &mut self,
        file: &Source,
        line: usize,
        condition: &str,
    ) -> Result<(usize, usize), String> {
        if line > file.line_count() {
            return Err(format!("there is no code from line {line} on"));
        }
        self.break_at(file.program_line(line), condition)
    }

    pub fn watch(&mut self, text: &str, call: usize) -> Result<usize, String> {
        let watched = self.evaluate(text, call)?;
        if let Value::Computed(_) = watched {
            return Err("only a variable, or a part of one, can be watched".to_owned());
        }
        let last_seen = self.show(&watched);
        let point = Point::Watch { watched, last_seen };
        Ok(self.points.add(format!("watchpoint on {text}"), point))
    }

    pub fn points(&self) -> impl Iterator<Item = (usize, &str)> {
        let all = self.points.all.iter();
        all.map(|(&number, (name, _))| (number, name.as_str()))
    }

    /// Says whether there was one of that number.
    pub fn delete(&mut self, number: usize) -> bool {
        self.points.all.remove(&number).is_some()
    }

    pub fn delete_all(&mut self) {
        self.points.all.clear();
    }

    pub(super) fn breakpoint_here(&self) -> Option<Stop> {
        let position = self.machine().position();
        self.points.all.iter().find_map(|(&number, (_, point))| {
            let Point::Break {
                instructions,
                condition,
            } = point
            else {
                return None;
            };
            if !instructions.contains(&position) {
                return None;
            }
            match condition
                .as_ref()
                .map_or(Ok(true), |condition| self.holds(condition))
            {
                Ok(holds) => holds.then_some(Stop::Breakpoint(number)),
                Err(why) => Some(Stop::BadCondition(number, why)),
            }
        })
    }

    /// Looks at each watched value, and gives the first that is not as it was last seen.
    pub(super) fn changed_watch(&mut self) -> Option<Stop> {
        let mut all = std::mem::take(&mut self.points.all);
        let mut stop = None;
        for (&number, (_, point)) in &mut all {
            if let Point::Watch { watched, last_seen } = point {
                let new = self.show(watched);
                let old = std::mem::replace(last_seen, new.clone());
                if stop.is_none() && old != new {
                    stop = Some(Stop::Watchpoint { number, old, new });
                }
            }
        }
        self.points.all = all;
        stop
    }
}
