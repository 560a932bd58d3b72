//! Forth at a prompt.
//!
//! The compiler has an evaluator, to follow a program as far as it can. Given a [`World`] to read and
//! write in, it can follow all the way, and is then an ordinary Forth system: each word runs at once,
//! and nothing is left for a `main`. Each line that is typed becomes one more file of the source.

use plc_frontend::{Diagnostic, Source};
use plc_middle::{Module, Op};

use super::{Compiler, Mode, Step};
use crate::code::{Bank, FileCall, Instruction};
use crate::dictionary::WordId;
use crate::evaluator::Stop;
use crate::lower::{Purpose, lower};
use crate::mistakes;
use crate::reader::Reader;

/// For the strings that are typed in a whole session.
const LITERAL_ROOM: i64 = 1 << 20;
/// How many steps run between two looks for an interruption.
const STEPS_BETWEEN_LOOKS: u64 = 1 << 14;

/// What the words of a session reach.
pub trait World {
    fn write(&mut self, bytes: &[u8]);
    /// Whether later writes go to the stream for errors.
    fn choose_errors(&mut self, writes_errors: bool);
    /// None at the end of the input.
    fn read_byte(&mut self) -> Option<u8>;
    fn is_interrupted(&self) -> bool;
    /// What the IR's operation of that name gives. None for a path that may not be used.
    fn on_file(&mut self, request: FileRequest<'_>) -> Option<i64>;
    /// The assembly of the module's function of this name.
    fn code_of(&mut self, module: Module, word: &str) -> String;
}

pub enum FileRequest<'a> {
    Open {
        path: &'a str,
        creates: bool,
    },
    Close {
        file: usize,
    },
    Delete {
        path: &'a str,
    },
    Rename {
        old: &'a str,
        new: &'a str,
    },
    Size {
        file: usize,
    },
    Resize {
        file: usize,
        size: u64,
    },
    Read {
        file: usize,
        position: u64,
        count: usize,
        into: &'a mut Vec<u8>,
    },
    Write {
        file: usize,
        position: u64,
        bytes: &'a [u8],
    },
}

pub struct Session<'a>(Compiler<'a>);

pub struct Reply {
    pub diagnostics: Vec<Diagnostic>,
    /// After `BYE`.
    pub is_over: bool,
}

impl<'a> Session<'a> {
    /// The source is empty, and will have the lines that the diagnostics speak of.
    pub fn new(source: &'a Source, world: Box<dyn World>) -> Self {
        let mut compiler = Compiler::new(source, LITERAL_ROOM);
        compiler.world = Some(world);
        compiler.mentions_body = true;
        compiler.commit();
        Self(compiler)
    }

    /// An error drops the rest of the line and any open definition. The stacks stay as they were before the failing word.
    pub fn interpret(&mut self, line: &str) -> Reply {
        let compiler = &mut self.0;
        compiler.reader = Reader::of_file(
            compiler
                .source
                .include(Source::new("<typed>", line.to_owned())),
        );
        compiler.is_finished = false;
        compiler.lacks_file = false;
        let ended = compiler.interpret_line();
        let is_over = matches!(ended, Err(Stop::Bye));
        if let Err(stop) = ended {
            compiler.report_at_prompt(stop);
        }
        let diagnostics = std::mem::take(&mut compiler.diagnostics);
        if diagnostics.has_errors() {
            compiler.waiting.clear();
            compiler.definition = None;
            compiler.is_compiling = false;
            compiler.open_conditions.clear();
        }
        Reply {
            diagnostics: diagnostics.finish(),
            is_over,
        }
    }

    /// Whether a definition or a control structure is open.
    pub fn is_compiling(&self) -> bool {
        self.0.definition.is_some()
    }

    /// As in `<2> 3 4`, with the floats after them if there are any.
    pub fn stacks(&self) -> String {
        let values = |bank: Bank| {
            let stack = &self.0.evaluator.stacks[bank as usize];
            let depths = (0..stack.depth().unwrap_or(0)).rev();
            depths
                .filter_map(|depth| stack.peek(depth).ok()?.ok())
                .collect::<Vec<_>>()
        };
        let cells = values(Bank::Cells);
        let floats = values(Bank::Floats);
        let mut words = vec![format!("<{}>", cells.len())];
        words.extend(cells.iter().map(i64::to_string));
        if !floats.is_empty() {
            words.push(format!(" floats <{}>", floats.len()));
            words.extend(
                floats
                    .iter()
                    .map(|&bits| format!("{:?}", f64::from_bits(bits as u64))),
            );
        }
        words.join(" ")
    }
}

impl Compiler<'_> {
    /// With any files that it includes.
    fn interpret_line(&mut self) -> Step {
        while !self.diagnostics.has_errors() {
            let token = self.reader.word(b' ');
            if token.is_empty() && !self.reader.refill(self.source) && !self.resume_waiting() {
                break;
            }
            self.interpret(token)?;
            self.look_for_interruption()?;
        }
        Ok(())
    }

    fn report_at_prompt(&mut self, stop: Stop) {
        let span = self.span;
        match stop {
            Stop::Bye => {}
            Stop::Error(error) => self.report(*error),
            Stop::Thrown(code) => {
                let message = self.last_failure.take();
                self.report(mistakes::thrown_at_prompt(code, message.as_deref(), span))
            }
            _ => self.report(mistakes::too_deep_at_prompt(span)),
        }
    }

    pub(super) fn run_live(&mut self, word: WordId) -> Step {
        if self.mode != Mode::Reading {
            return self.run(word);
        }
        self.check_depth(word)?;
        let span = self.span;
        self.mode = Mode::Staged;
        self.last_failure = None;
        let ended = self.run(word);
        self.mode = Mode::Reading;
        self.span = span;
        if ended.is_err() {
            self.evaluator.roll_back_stacks();
        }
        self.commit();
        ended
    }

    /// At a prompt a word may take as long as it likes.
    pub(super) fn renew_steps(&mut self) -> Step {
        self.steps_left = STEPS_BETWEEN_LOOKS;
        self.look_for_interruption()
    }

    fn look_for_interruption(&self) -> Step {
        match &self.world {
            Some(world) if world.is_interrupted() => Err(mistakes::interrupted(self.span).into()),
            _ => Ok(()),
        }
    }

    /// The world, for what `deed` says that only a running program can do.
    fn world(&mut self, deed: &'static str) -> Step<&mut dyn World> {
        match &mut self.world {
            Some(world) => Ok(world.as_mut()),
            None => Err(Stop::AtRunTime(deed)),
        }
    }

    /// For the operations that reach outside the machine.
    pub(super) fn operate_on_world(&mut self, op: Op, [first, second, _]: [i64; 3]) -> Step {
        let file = first as usize;
        let answer = match op {
            Op::ReadByte => self.world("reads input")?.read_byte().map_or(-1, i64::from),
            Op::FileSize => self.ask(FileRequest::Size { file })?,
            Op::FileResize => self.ask(FileRequest::Resize {
                file,
                size: second as u64,
            })?,
            Op::FileClose => return self.ask(FileRequest::Close { file }).map(drop),
            Op::Flush => return self.world("waits").map(drop),
            _ => {
                return self
                    .world("writes errors")
                    .map(|world| world.choose_errors(op == Op::UseErrors));
            }
        };
        self.push(answer)
    }

    fn ask(&mut self, request: FileRequest<'_>) -> Step<i64> {
        let answer = self.world("uses files")?.on_file(request);
        answer.ok_or_else(|| mistakes::outside_folders(self.span).into())
    }

    pub(super) fn call_on_file(&mut self, call: FileCall) -> Step {
        self.world("uses files")?;
        let answer = match call {
            FileCall::Open => {
                let creates = self.pop()? != 0;
                let path = &self.pop_text()?;
                self.ask(FileRequest::Open { path, creates })?
            }
            FileCall::Delete => {
                let path = &self.pop_text()?;
                self.ask(FileRequest::Delete { path })?
            }
            FileCall::Rename => {
                let new = &self.pop_text()?;
                let old = &self.pop_text()?;
                self.ask(FileRequest::Rename { old, new })?
            }
            FileCall::Read | FileCall::Write => {
                let position = self.pop()? as u64;
                let file = self.pop()? as usize;
                let count = self.pop()?.max(0);
                let address = self.pop()?;
                if let FileCall::Write = call {
                    let bytes = &self.fetch_text(address, count)?;
                    self.ask(FileRequest::Write {
                        file,
                        position,
                        bytes,
                    })?
                } else {
                    let mut bytes = Vec::new();
                    self.ask(FileRequest::Read {
                        file,
                        position,
                        count: count as usize,
                        into: &mut bytes,
                    })?;
                    self.store_text(address, &bytes)?;
                    bytes.len() as i64
                }
            }
        };
        self.push(answer)
    }

    /// Prints a word's effect, and its code as it would be in a program that only calls it.
    pub(super) fn see(&mut self) -> Step {
        let span = self.span;
        let word = self.named_word()?;
        if self.world.is_none() {
            return Err(mistakes::unsupported_word("see", span)
                .help("it works at the prompt, `plc repl`")
                .into());
        }
        let seen = &self.dictionary[word];
        let name = seen.name.clone();
        let immediacy = if seen.is_immediate { "  immediate" } else { "" };
        let effect = seen.summary.effect;
        let spelt = effect.map_or("( its effect varies )".to_owned(), |effect| {
            effect.to_string()
        });
        self.print(format!(": {name} {spelt}{immediacy}\n").as_bytes())?;
        if self.dictionary[word]
            .summary
            .reach
            .has(crate::effects::Reach::STAGED)
        {
            return self.print(b"\\ It runs in the compiler, and has no code for EWVM.\n");
        }

        let mut main = Vec::new();
        for bank in [Bank::Cells, Bank::Floats] {
            let taken = effect.map_or(0, |effect| effect.takes[bank as usize]);
            main.extend(std::iter::repeat_n(
                (Instruction::Literal(bank, 1), span),
                taken,
            ));
        }
        main.push((Instruction::Call(word), span));
        let mut module = lower(&self.program_so_far(main), Purpose::Running);
        module.forget_links();
        let code = self.world("shows code")?.code_of(module, &name);
        self.print(code.as_bytes())
    }
}
