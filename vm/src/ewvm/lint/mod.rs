//! Finds the faults of EWVM code without running it.
//!
//! It follows the height of the stack, and the kinds of the values that it can be sure of, through each
//! routine. A fault is an error only if every run meets it; on a path that may never be taken it is a warning.

mod checks;
mod stack;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use self::stack::{Kind, Stack};
use super::parse::visit_labels;
use super::{Counted, Instruction, Plain, Program, STRING_UNITS};

/// How deep the calls are followed.
const DEEPEST_CALL: usize = 200;
/// Nobody reads more than the first of them.
const MOST_FINDINGS: usize = 1000;
/// How many kinds are remembered at all the labels together, which bounds the memory for a huge file.
const MOST_REMEMBERED: usize = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    DuplicateLabel,
    Underflow,
    UnreservedCell,
    Leak,
    WrongKind,
    FallsIntoRoutine,
    /// Something that EWVM does otherwise than one would think.
    Pitfall,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub flaw: Flaw,
    pub is_error: bool,
    pub span: Range<usize>,
    pub message: String,
    pub help: String,
}

/// What a routine leaves above its `fp`.
#[derive(Clone, Copy, PartialEq)]
enum Summary {
    /// No return has been found, or not yet.
    Endless,
    Leaves(i64),
    Unknown,
}

struct Linter<'a> {
    program: &'a Program,
    routines: BTreeSet<usize>,
    /// By instruction. Paths meet only at labels, so only there is the stack remembered.
    is_labelled: Vec<bool>,
    /// By instruction, the number of the last walk that came to it.
    visits: Vec<u32>,
    walks: u32,
    /// Whether this walk has been at the instruction at hand before.
    is_revisit: bool,
    remembered: usize,
    summaries: BTreeMap<usize, Summary>,
    /// The most cells that the stack has when the main program calls; none if that is not known.
    globals: Option<i64>,
    /// By instruction.
    findings: BTreeMap<(usize, Flaw), Finding>,
    /// How many more instructions may be looked at.
    work: usize,
}

pub(crate) fn lint(program: &Program, text: &str) -> Vec<Finding> {
    let called = program.code.iter().filter_map(|code| {
        if let Instruction::PushA(label) = *code {
            Some(program.position(label))
        } else {
            None
        }
    });

    let mut linter = Linter {
        program,
        routines: called.collect(),
        is_labelled: program.labelled(),
        visits: vec![0; program.code.len()],
        walks: 0,
        is_revisit: false,
        remembered: 0,
        summaries: BTreeMap::new(),
        globals: Some(0),
        findings: BTreeMap::new(),
        work: program.code.len() * 40 + 10_000,
    };
    linter.follow(0, None);
    let uncalled: Vec<_> = linter
        .routines
        .iter()
        .copied()
        .filter(|start| !linter.summaries.contains_key(start))
        .collect();
    linter.globals = None;
    for start in uncalled {
        linter.summary(start, 0);
    }
    linter.check_text();
    let mut findings: Vec<_> = linter
        .findings
        .into_values()
        .chain(duplicate_labels(text))
        .collect();
    findings.sort_by_key(|finding| finding.span.start);
    findings
}

fn duplicate_labels(text: &str) -> Vec<Finding> {
    let mut defined = BTreeSet::new();
    let mut findings = Vec::new();
    visit_labels(text, |label| {
        let is_repeated = label.is_definition && !defined.insert(label.name.clone());
        if is_repeated && findings.len() < MOST_FINDINGS {
            findings.push(Finding {
                flaw: Flaw::DuplicateLabel,
                is_error: false,
                span: label.span,
                message: format!(
                    "the label `{}` is defined again, and every jump goes to the last one",
                    label.name
                ),
                help: "give each label a number of its own; EWVM ignores letter case".to_owned(),
            });
        }
    });
    findings
}

impl Linter<'_> {
    fn report(
        &mut self,
        pc: usize,
        flaw: Flaw,
        is_error: bool,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        if self.is_revisit {
            return;
        }
        let finding = Finding {
            flaw,
            is_error,
            span: self.program.span(pc),
            message: message.into(),
            help: help.into(),
        };
        self.findings.entry((pc, flaw)).or_insert(finding);
        if self.findings.len() > MOST_FINDINGS {
            self.findings.pop_last();
        }
    }

    fn check_text(&mut self) {
        for (pc, &instruction) in self.program.code.iter().enumerate() {
            match instruction {
                Instruction::PushS(text)
                    if self.program.texts[text].encode_utf16().count() > STRING_UNITS =>
                {
                    self.report(
                        pc,
                        Flaw::Pitfall,
                        false,
                        "EWVM cuts this string at 100 characters",
                        "write it in pieces, each with its own `writes`",
                    )
                }
                Instruction::Plain(Plain::Free) => self.free(pc, false),
                _ => {}
            }
        }
    }

    fn free(&mut self, pc: usize, is_certain: bool) {
        self.report(
            pc,
            Flaw::Pitfall,
            is_certain,
            "`free` always fails on EWVM",
            "write `pop 1` in its place, or keep the block on a list to use again",
        );
    }

    fn summary(&mut self, start: usize, depth: usize) -> Summary {
        if let Some(&known) = self.summaries.get(&start) {
            return known;
        }
        // A recursion is followed once without its own calls, and then with what that has shown.
        self.summaries.insert(
            start,
            if depth < DEEPEST_CALL {
                Summary::Endless
            } else {
                Summary::Unknown
            },
        );
        if depth < DEEPEST_CALL {
            for _ in 0..2 {
                let summary = self.follow(start, Some(depth + 1));
                self.summaries.insert(start, summary);
            }
        }
        self.summaries[&start]
    }

    /// Goes through a routine or, with no depth of calls, the main program.
    fn follow(&mut self, start: usize, depth: Option<usize>) -> Summary {
        self.walks += 1;
        let walk = self.walks;
        let mut states = BTreeMap::from([(start, Stack::new(depth.is_none()))]);
        let mut pending = BTreeSet::from([start]);
        let mut summary = Summary::Endless;
        while let Some(pc) = pending.pop_first() {
            let Some(work) = self.work.checked_sub(1) else {
                summary = Summary::Unknown;
                continue;
            };
            let Some(&instruction) = self.program.code.get(pc) else {
                continue;
            };
            self.work = work;
            let mut stack = states[&pc].clone();
            if !self.is_labelled[pc] {
                states.remove(&pc);
            }
            let top = stack.peek(0);
            // What was certain on the first way here may not be so on all, but still happens on that one.
            self.is_revisit = std::mem::replace(&mut self.visits[pc], walk) == walk;
            let goes_on = self.check(pc, instruction, &mut stack);
            self.is_revisit = false;
            let next = match instruction {
                _ if !goes_on => continue,
                Instruction::Jump(label) => vec![self.program.position(label)],
                Instruction::Jz(label) => {
                    stack.is_certain = false;
                    match top {
                        Some(Kind::Number(Some(0.0))) => vec![self.program.position(label)],
                        Some(Kind::Number(Some(_))) => vec![pc + 1],
                        _ => vec![pc + 1, self.program.position(label)],
                    }
                }
                Instruction::Plain(Plain::Call) => Vec::from_iter(
                    self.call(pc, &mut stack, depth.unwrap_or(0))
                        .then_some(pc + 1),
                ),
                Instruction::Plain(Plain::Return) if depth.is_some() => {
                    summary = self.returned(pc, summary, &stack);
                    continue;
                }
                Instruction::Plain(Plain::Return) => {
                    self.report(
                        pc,
                        Flaw::FallsIntoRoutine,
                        stack.is_certain,
                        "there is no call to return from",
                        "end the main program with `stop`",
                    );
                    continue;
                }
                _ => vec![pc + 1],
            };
            for target in next {
                if target == pc + 1
                    && target != start
                    && self.routines.contains(&target)
                    && !matches!(instruction, Instruction::Jump(_))
                {
                    let last = if depth.is_some() { "return" } else { "stop" };
                    self.report(
                        pc,
                        Flaw::FallsIntoRoutine,
                        false,
                        "after this, the program runs on into a routine",
                        format!("put `{last}` after it"),
                    );
                } else if self.arrive(pc, target, &stack, &mut states) {
                    pending.insert(target);
                }
            }
        }
        summary
    }

    /// Says whether less is known there now.
    fn arrive(
        &mut self,
        from: usize,
        target: usize,
        stack: &Stack,
        states: &mut BTreeMap<usize, Stack>,
    ) -> bool {
        let Some(known) = states.get_mut(&target) else {
            let mut state = stack.clone();
            if self.is_labelled[target] {
                self.remembered += state.known_kinds();
                if self.remembered > MOST_REMEMBERED {
                    state.forget_kinds();
                }
            }
            states.insert(target, state);
            return true;
        };
        if let Some((before, now)) = known
            .height
            .zip(stack.height)
            .filter(|&(before, now)| target <= from && now > before)
        {
            let message = format!(
                "each round of this loop leaves {} behind on the stack",
                values(now - before)
            );
            self.report(
                from,
                Flaw::Leak,
                false,
                message,
                "drop what is not used with `pop`, such as a call's arguments or its result",
            );
        }
        known.meet(stack)
    }

    /// Says whether the call can return.
    fn call(&mut self, pc: usize, stack: &mut Stack, depth: usize) -> bool {
        let callee = stack.pop();
        if depth == 0 {
            self.globals = self
                .globals
                .zip(stack.length())
                .map(|(most, length)| most.max(length));
        }
        let Some(Kind::Code(start)) = callee else {
            stack.lose_track();
            return true;
        };
        let summary = self.summary(start, depth);
        stack.forget_kinds();
        stack.is_certain = false;
        match summary {
            Summary::Leaves(count) => {
                stack.grow(count);
                self.check_locals_dropped(pc, start, count);
            }
            _ => stack.lose_track(),
        }
        summary != Summary::Endless
    }

    /// EWVM's `return` drops nothing, so the routine or its caller must.
    fn check_locals_dropped(&mut self, call: usize, start: usize, left: i64) {
        let Some(&Instruction::Counted(Counted::PushN, locals)) = self.program.code.get(start)
        else {
            return;
        };
        let dropped = if let Some(&Instruction::Counted(Counted::Pop, count)) =
            self.program.code.get(call + 1)
        {
            count
        } else {
            0
        };
        let ends = matches!(
            self.program.code.get(call + 1),
            None | Some(Instruction::Plain(Plain::Stop) | Instruction::Jz(_))
        );
        // Results may be left in the place of locals, by the stores that end the routine.
        let routine =
            self.program.code[start..].split(|&code| code == Instruction::Plain(Plain::Return));
        let keeps_result = routine
            .take(1)
            .flat_map(|code| code.iter().rev())
            .take_while(|code| matches!(code, Instruction::Counted(Counted::StoreL, _)))
            .any(|code| matches!(code, Instruction::Counted(_, 0..)));
        if locals > 0 && left >= locals && dropped < locals && !ends && !keeps_result {
            let message = format!(
                "this call leaves {} on the stack, its routine's locals among them",
                values(left)
            );
            self.report(
                call,
                Flaw::Leak,
                false,
                message,
                format!("`return` drops nothing on EWVM: put `pop {locals}` before it"),
            );
        }
    }

    fn returned(&mut self, pc: usize, summary: Summary, stack: &Stack) -> Summary {
        match (summary, stack.height) {
            (Summary::Endless, Some(height)) => Summary::Leaves(height),
            (Summary::Leaves(other), Some(height)) if other == height => summary,
            (Summary::Leaves(other), Some(height)) => {
                let message = format!(
                    "the routine leaves {} here, and {} elsewhere",
                    values(height),
                    values(other)
                );
                self.report(
                    pc,
                    Flaw::Leak,
                    false,
                    message,
                    "make every way to a `return` leave as many, with `pop`",
                );
                Summary::Unknown
            }
            _ => Summary::Unknown,
        }
    }
}

fn values(count: i64) -> String {
    format!("{count} value{}", if count == 1 { "" } else { "s" })
}
