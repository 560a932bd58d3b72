//! What each command does.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use plc_driver::{Debugger, Move, Stop};
use plc_vm::Timeline;

use super::{Prompt, views};
use crate::cli::Done;
use crate::cli::report::Reporter;

const HELP: &str = "\
step, s [N]       to the next line, into calls     reverse-step, rs [N]
next, n [N]       to the next line, over calls     reverse-next, rn [N]
stepi, si [N]     one instruction                  reverse-stepi, rsi [N]
finish            out of this call                 reverse-finish
continue, c       to a breakpoint, or the end      reverse-continue, rc
run, r            the same, from the start         goto STEP
break, b LINE     or a routine, or a label         delete, d [NUMBER]
watch VARIABLE    stop when it changes             info breakpoints
print, p VARIABLE such as a[i].next^, or gp[3]     info locals, info globals
backtrace, bt     the open calls                   frame N, up, down
list, l [LINE]    the source                       disassemble
info stack        with its frames                  info heap
quit, q           an empty line repeats a move";

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(super) struct Session<'a> {
    debugger: Debugger<'a>,
    prompt: Prompt,
    reporter: Reporter,
    /// The call that variables are looked up in, the innermost being 0.
    call: usize,
    /// Whether the program's output has stopped within a line.
    is_mid_line: bool,
    is_screen_closed: bool,
}

impl<'a> Session<'a> {
    pub(super) fn new(debugger: Debugger<'a>, prompt: Prompt, reporter: Reporter) -> Self {
        Self {
            debugger,
            prompt,
            reporter,
            call: 0,
            is_mid_line: false,
            is_screen_closed: false,
        }
    }

    /// A script fails if one of its commands has.
    pub(super) fn converse(mut self) -> Done {
        // Without a handler, Ctrl-C ends the debugger with the run.
        let _ = ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed));
        let is_typed = self.prompt.0.is_some();
        let mut last = String::new();
        let mut done = Ok(());
        if is_typed {
            self.say("Type `help` for the commands.");
        }
        self.say(&views::place(&self.debugger, 0, false));
        while let Some(line) = self.prompt.command()
            && !self.is_screen_closed
        {
            let line = if line.trim().is_empty() && is_typed {
                last.clone()
            } else {
                line.trim().to_owned()
            };
            let (name, argument) = line
                .split_once(' ')
                .map_or((line.as_str(), ""), |(name, rest)| (name, rest.trim()));
            if matches!(name, "quit" | "q") {
                break;
            }
            match self.obey(name, argument) {
                Ok(text) => self.say(&text),
                Err(message) => {
                    let failure = self.reporter.misuse(
                        self.debugger.source.name(),
                        message,
                        "`help` lists the commands",
                    );
                    done = if is_typed { done } else { Err(failure) };
                }
            }
            last = if movement(name).is_some() {
                line
            } else {
                String::new()
            };
        }
        done
    }

    fn say(&mut self, text: &str) {
        if !text.is_empty() {
            let start = if std::mem::take(&mut self.is_mid_line) {
                "\n"
            } else {
                ""
            };
            self.is_screen_closed |= writeln!(io::stdout(), "{start}{text}").is_err();
        }
    }

    fn obey(&mut self, name: &str, argument: &str) -> Result<String, String> {
        let number = || {
            argument
                .parse::<usize>()
                .map_err(|_| format!("`{name}` needs a number"))
        };
        let optional = || (!argument.is_empty()).then(number).transpose();
        if let Some((kind, is_backward)) = movement(name) {
            return Ok(self.travel(kind, is_backward, optional()?.unwrap_or(1)));
        }
        let debugger = &mut self.debugger;
        Ok(match (name, argument) {
            ("", _) => String::new(),
            ("help" | "h", _) => HELP.to_owned(),
            ("run" | "r", "") => {
                debugger.timeline.travel(0);
                match debugger.breakpoint_here() {
                    Some(number) => self.report(Stop::Breakpoint(number), false),
                    None => self.travel(Move::Continue, false, 1),
                }
            }
            ("start" | "goto", _) => {
                let time = if name == "goto" { number()? as u64 } else { 0 };
                debugger.timeline.travel(time);
                let ahead = time - debugger.timeline.time();
                if ahead > 0 {
                    self.travel(Move::Instruction, false, ahead as usize)
                } else {
                    self.report(Stop::Arrived, true)
                }
            }
            ("break" | "b", _) => {
                let named = || {
                    debugger
                        .line_of(argument)
                        .ok_or(format!("there is no routine or label `{argument}`"))
                };
                let place = argument
                    .rsplit(':')
                    .next()
                    .and_then(|line| line.parse().ok());
                let here = if argument.is_empty() {
                    debugger.line(self.call)
                } else {
                    None
                };
                let line = place.or(here).map_or_else(named, Ok)?;
                let (number, line) = debugger
                    .break_at(line)
                    .ok_or(format!("there is no code from line {line} on"))?;
                format!("Breakpoint {number} at line {line}")
            }
            ("delete" | "d", _) if debugger.delete(optional()?) || argument.is_empty() => {
                String::new()
            }
            ("delete" | "d", _) => return Err(format!("there is no breakpoint {argument}")),
            ("watch", _) => format!(
                "Watchpoint {}: {argument}",
                debugger.watch(argument, self.call)?
            ),
            ("print" | "p", _) => format!("{argument} = {}", debugger.print(argument, self.call)?),
            ("backtrace" | "bt" | "where", _) => views::backtrace(debugger),
            ("frame" | "f" | "up" | "down", _) => {
                let call = match name {
                    "up" => self.call.checked_add(optional()?.unwrap_or(1)),
                    "down" => self.call.checked_sub(optional()?.unwrap_or(1)),
                    _ => optional()?.or(Some(self.call)),
                };
                self.call = call
                    .filter(|&call| call <= debugger.machine().depth())
                    .ok_or("there is no such call")?;
                format!(
                    "#{} {}",
                    self.call,
                    views::place(debugger, self.call, false)
                )
            }
            ("list" | "l", _) => views::source(
                debugger,
                optional()?.or(debugger.line(self.call)).unwrap_or(1),
            ),
            ("disassemble" | "disas", _) => views::code(debugger),
            ("info" | "i", "locals" | "args") => views::variables(debugger, self.call, 0),
            ("info" | "i", "globals" | "variables") => views::variables(debugger, self.call, 1),
            ("info" | "i", "breakpoints" | "watchpoints" | "b") => views::points(debugger),
            ("info" | "i", "stack" | "frame") => views::stack(debugger),
            ("info" | "i", "heap") => views::heap(debugger),
            _ => {
                return Err(format!(
                    "there is no command `{}`",
                    format!("{name} {argument}").trim_end()
                ));
            }
        })
    }

    fn travel(&mut self, kind: Move, is_backward: bool, times: usize) -> String {
        IS_INTERRUPTED.store(false, Ordering::Relaxed);
        let is_mid_line = &mut self.is_mid_line;
        let mut stop = Stop::Arrived;
        let mut pauses = |timeline: &mut Timeline<'_>| {
            let [standard, error] = timeline.take_output();
            if let Some(&last) = standard.last() {
                *is_mid_line = last != b'\n';
            }
            let written = io::stdout()
                .write_all(&standard)
                .and_then(|()| io::stdout().flush());
            let _ = io::stderr().write_all(&error);
            written.is_err() || IS_INTERRUPTED.load(Ordering::Relaxed)
        };
        for _ in 0..times {
            stop = self.debugger.go(kind, is_backward, &mut pauses);
            while stop == Stop::NeedsInput {
                pauses(&mut self.debugger.timeline);
                match self.prompt.input() {
                    Some(line) => self.debugger.timeline.feed(line.as_bytes()),
                    None => self.debugger.timeline.close_input(),
                }
                stop = self.debugger.resume(&mut pauses);
            }
            if stop != Stop::Arrived || IS_INTERRUPTED.load(Ordering::Relaxed) {
                break;
            }
        }
        pauses(&mut self.debugger.timeline);
        self.report(stop, kind == Move::Instruction)
    }

    fn report(&mut self, stop: Stop, shows_instruction: bool) -> String {
        self.call = 0;
        let place = views::place(&self.debugger, 0, shows_instruction);
        match stop {
            Stop::Arrived | Stop::NeedsInput => place,
            Stop::Paused => format!("Interrupted\n{place}"),
            Stop::Breakpoint(number) => format!("Breakpoint {number}\n{place}"),
            Stop::Watchpoint { number, old, new } => {
                format!("Watchpoint {number}: {old} becomes {new}\n{place}")
            }
            Stop::Start => format!("At the start of the program\n{place}"),
            Stop::End => {
                let failure = self.debugger.failure();
                let steps = self.debugger.machine().statistics().steps;
                let ending = format!(
                    "The program has {} after {steps} steps",
                    if failure.is_some() { "failed" } else { "ended" }
                );
                self.say(&ending);
                if let Some(failure) = &failure {
                    self.reporter.show(failure, self.debugger.source);
                }
                String::new()
            }
        }
    }
}

/// With whether it goes backwards.
fn movement(name: &str) -> Option<(Move, bool)> {
    let short = name.strip_prefix('r').filter(|rest| rest.len() <= 2);
    let (forward, is_backward) = name
        .strip_prefix("reverse-")
        .or(short)
        .map_or((name, false), |rest| (rest, true));
    let kind = match forward {
        "step" | "s" => Move::Line,
        "next" | "n" => Move::Over,
        "stepi" | "si" => Move::Instruction,
        "finish" | "fin" => Move::Out,
        "continue" | "c" => Move::Continue,
        _ => return None,
    };
    Some((kind, is_backward))
}
