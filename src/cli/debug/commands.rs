//! What each command does.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use plc_driver::{Debugger, Move, Stop, Way};
use plc_frontend::Source;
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
break, b LINE     or FILE:LINE, a routine, a label break LINE if CONDITION
watch VARIABLE    stop when it changes             delete, d [NUMBER]
print, p VALUE    such as a[i].next^, or 2 * n     info breakpoints
display VALUE     print it at every stop           undisplay [NUMBER]
backtrace, bt     the open calls                   frame N, up, down
list, l [LINE]    the source                       disassemble
info stack        with its frames                  info locals, globals, heap
quit, q           an empty line repeats a move, and Tab completes a word";

/// What Tab offers at the start of a line.
pub(super) const COMMANDS: &str = "backtrace break continue delete disassemble display down finish frame \
    goto help info list next print quit reverse-continue reverse-finish reverse-next reverse-step \
    reverse-stepi run step stepi undisplay up watch";

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(super) struct Session<'a> {
    debugger: Debugger<'a>,
    prompt: Prompt,
    reporter: Reporter,
    /// The frame that variables are looked up in, the innermost being 0.
    frame: usize,
    /// What is printed at every stop, by its number.
    displays: BTreeMap<usize, String>,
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
            frame: 0,
            displays: BTreeMap::new(),
            is_mid_line: false,
            is_screen_closed: false,
        }
    }

    /// A script fails if one of its commands has.
    pub(super) fn converse(mut self) -> Done {
        // Without a handler, Ctrl-C ends the debugger with the run.
        let _ = ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed));
        let is_typed = self.prompt.is_typed();
        let mut last = String::new();
        let mut done = Ok(());
        if is_typed {
            self.say("Type `help` for the commands.");
        }
        self.say(&views::stop(&self.debugger, false));
        while let Some(line) = self.prompt.command(&self.debugger, self.call())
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
        if let Some((kind, way)) = movement(name) {
            return Ok(self.travel(kind, way, optional()?.unwrap_or(1)));
        }
        let call = self.call();
        let debugger = &mut self.debugger;
        Ok(match (name, argument) {
            ("", _) => String::new(),
            ("help" | "h", _) => HELP.to_owned(),
            ("run" | "r", "") => {
                debugger.rewind();
                self.travel(Move::Continue, Way::Forwards, 1)
            }
            ("start" | "goto", _) => {
                let time = if name == "goto" { number()? as u64 } else { 0 };
                match time {
                    0 => debugger.rewind(),
                    _ => debugger.travel(time),
                }
                let ahead = time.saturating_sub(debugger.timeline.time());
                if ahead > 0 {
                    self.travel(Move::Instruction, Way::Forwards, ahead as usize)
                } else {
                    self.report(Stop::Arrived, true)
                }
            }
            ("break" | "b", _) => self.set_breakpoint(argument)?,
            ("delete" | "d", "") => {
                debugger.delete_all();
                String::new()
            }
            ("delete" | "d", _) if debugger.delete(number()?) => String::new(),
            ("delete" | "d", _) => return Err(format!("there is no breakpoint {argument}")),
            ("watch", _) => format!("Watchpoint {}: {argument}", debugger.watch(argument, call)?),
            ("print" | "p", _) => format!(
                "{argument} = {}",
                debugger.show(&debugger.evaluate(argument, call)?)
            ),
            ("display", "") => self.displayed().collect::<Vec<_>>().join("\n"),
            ("display", _) => {
                let value = debugger.show(&debugger.evaluate(argument, call)?);
                let number = self.displays.keys().last().map_or(1, |last| last + 1);
                self.displays.insert(number, argument.to_owned());
                format!("{number}: {argument} = {value}")
            }
            ("undisplay", "") => {
                self.displays.clear();
                String::new()
            }
            ("undisplay", _) if self.displays.remove(&number()?).is_some() => String::new(),
            ("undisplay", _) => return Err(format!("there is no display {argument}")),
            ("backtrace" | "bt" | "where", _) => views::backtrace(debugger),
            ("frame" | "f" | "up" | "down", _) => {
                let wanted = match name {
                    "up" => self.frame.checked_add(optional()?.unwrap_or(1)),
                    "down" => self.frame.checked_sub(optional()?.unwrap_or(1)),
                    _ => optional()?.or(Some(self.frame)),
                };
                let found = debugger
                    .frames()
                    .enumerate()
                    .find(|&(number, _)| Some(number) == wanted);
                let (number, frame) = found.ok_or("there is no such call")?;
                self.frame = number;
                format!("#{number} {}", views::place(debugger, frame))
            }
            ("list" | "l", _) => {
                let (file, line) = debugger
                    .source
                    .file_and_line(debugger.line(call).unwrap_or(1));
                views::source(debugger, file, optional()?.unwrap_or(line))
            }
            ("disassemble" | "disas", _) => views::code(debugger),
            ("info" | "i", "locals" | "args") => views::variables(debugger, debugger.locals(call)),
            ("info" | "i", "globals" | "variables") => {
                views::variables(debugger, debugger.globals())
            }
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

    /// The machine's number for the chosen frame.
    fn call(&self) -> usize {
        self.debugger
            .frames()
            .nth(self.frame)
            .map_or(0, |frame| frame.call)
    }

    fn set_breakpoint(&mut self, argument: &str) -> Result<String, String> {
        let padded = format!(" {argument}");
        let (place, condition) = padded.split_once(" if ").unwrap_or((&padded, ""));
        let place = place.trim();
        let source = self.debugger.source;
        let (name, line) = place.rsplit_once(':').unwrap_or(("", place));
        let (file, wanted) = match line.parse() {
            Ok(line) => (self.file_named(name)?, line),
            Err(_) => {
                let line = if place.is_empty() {
                    self.debugger.line(self.call())
                } else {
                    self.debugger.line_of(place)
                };
                source.file_and_line(line.ok_or(format!("there is no routine or label `{place}`"))?)
            }
        };
        let (number, line) = self.debugger.break_in(file, wanted, condition)?;
        let placed = format!("Breakpoint {number} at {}", source.spell_line(line));
        Ok(if line == file.program_line(wanted) {
            placed
        } else {
            format!("{placed}, since line {wanted} has no code")
        })
    }

    /// With no name, the file that the run is in.
    fn file_named(&self, name: &str) -> Result<&'a Source, String> {
        let source = self.debugger.source;
        if name.is_empty() || source.files().count() == 1 {
            return Ok(source
                .file_and_line(self.debugger.line(self.call()).unwrap_or(1))
                .0);
        }
        let file = source
            .files()
            .find(|file| Path::new(file.name()).ends_with(name));
        file.ok_or(format!("the program has no file `{name}`"))
    }

    /// What is out of scope is left out.
    fn displayed(&self) -> impl Iterator<Item = String> {
        self.displays.iter().filter_map(|(number, text)| {
            let value = self.debugger.evaluate(text, self.call()).ok()?;
            Some(format!("{number}: {text} = {}", self.debugger.show(&value)))
        })
    }

    fn travel(&mut self, kind: Move, way: Way, times: usize) -> String {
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
            stop = self.debugger.go(kind, way, &mut pauses);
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
        self.frame = 0;
        let mut lines = vec![views::stop(&self.debugger, shows_instruction)];
        lines.extend(self.displayed());
        let place = lines.join("\n");
        match stop {
            Stop::Arrived | Stop::NeedsInput => place,
            Stop::Paused => format!("Interrupted\n{place}"),
            Stop::Breakpoint(number) => format!("Breakpoint {number}\n{place}"),
            Stop::BadCondition(number, why) => {
                format!("Breakpoint {number}, whose condition has no value: {why}\n{place}")
            }
            Stop::Watchpoint { number, old, new } => {
                format!("Watchpoint {number}: {old} becomes {new}\n{place}")
            }
            Stop::Start => format!("At the start of the program\n{place}"),
            Stop::End => {
                let failure = self.debugger.failure();
                let verb = if failure.is_some() { "failed" } else { "ended" };
                self.say(&match self.debugger.machine().statistics().steps {
                    // Those would be the steps of code that only a debugger runs.
                    _ if self.debugger.steps_by_words() => format!("The program has {verb}"),
                    1 => format!("The program has {verb} after 1 step"),
                    steps => format!("The program has {verb} after {steps} steps"),
                });
                if let Some(failure) = &failure {
                    self.reporter.show(failure, self.debugger.source);
                }
                views::source_stacks(&self.debugger).join("\n")
            }
        }
    }
}

fn movement(name: &str) -> Option<(Move, Way)> {
    let short = name.strip_prefix('r').filter(|rest| rest.len() <= 2);
    let (forward, way) = match name.strip_prefix("reverse-").or(short) {
        Some(rest) => (rest, Way::Backwards),
        None => (name, Way::Forwards),
    };
    let kind = match forward {
        "step" | "s" => Move::Step,
        "next" | "n" => Move::Over,
        "stepi" | "si" => Move::Instruction,
        "finish" | "fin" => Move::Out,
        "continue" | "c" => Move::Continue,
        _ => return None,
    };
    Some((kind, way))
}
