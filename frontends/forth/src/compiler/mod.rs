//! The text interpreter.

mod conditions;
mod control;
mod defining;
mod definitions;
mod habits;
mod including;
mod literals;
mod locals;
mod lookup;
mod parsing;
mod run;
mod search_order;
mod session;
mod staging;
mod words;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use plc_frontend::{Diagnostic, Diagnostics, Source, Symbols};
use plc_middle::{Op, Span};

use self::definitions::Definition;
pub use self::session::{FileRequest, Reply, Session, World};
pub(crate) use self::words::{IMMEDIATE, ORDINARY};
use crate::builtins::{self, Builtin};
use crate::code::{Bank, Code, Instruction, Program, Slot, SlotId, address};
use crate::dictionary::{Dictionary, WordId};
use crate::evaluator::{Evaluator, Stop, Width};
use crate::limits::{Allowance, MOST_REREADS};
use crate::mistakes;
use crate::numerals::{self, Number};
use crate::reader::Reader;

/// What a compile-time word does.
pub(crate) type Action = fn(&mut Compiler<'_>) -> Step;
type Step<T = ()> = Result<T, Stop>;

/// How a word is being run.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// None is; the text interpreter is reading the file.
    Reading,
    /// On trial: `main` calls it whatever comes of that.
    Trial,
    /// In the compiler alone: `main` gets its net effect.
    Staged,
    /// The prelude is being compiled.
    Prelude,
}

pub(crate) struct Compiler<'a> {
    source: &'a Source,
    diagnostics: Diagnostics,
    symbols: Symbols,
    tokens: Vec<(Span, &'static str)>,
    reader: Reader,
    /// The sources that go on once an included file ends, the innermost last.
    waiting: Vec<Reader>,
    /// The names of the files that have been read.
    included: HashSet<&'a str>,
    /// Only at a prompt.
    world: Option<Box<dyn World>>,
    /// What the last word that threw had to say.
    last_failure: Option<Rc<str>>,
    /// The token that is being interpreted.
    span: Span,
    is_finished: bool,

    dictionary: Dictionary,
    builtins: HashMap<&'static str, Builtin>,
    made_builtins: HashMap<&'static str, WordId>,
    latest: Option<WordId>,
    definition: Option<Definition>,
    /// What a `DOES>` outside any definition has opened, for the latest word.
    awaiting_behaviour: Option<WordId>,
    /// `STATE`
    is_compiling: bool,
    /// The `[IF]`s whose text is being read.
    open_conditions: Vec<Span>,
    main: Code,

    evaluator: Evaluator,
    mode: Mode,
    steps_left: u64,
    trial_steps: Allowance,
    staged_steps: Allowance,
    /// How deep the evaluator's own recursion is.
    nesting: usize,
    /// The word after which `BASE` is only assumed to be what the evaluator has.
    base_in_doubt: Option<Span>,
    /// Whether the address of `BASE` has gone anywhere but straight to `@` or `!`, so that any store may change it.
    base_has_escaped: bool,
    /// The variables that definitions only fetch, such as a tester's `VERBOSE`. No call can change them.
    settings: BTreeSet<i64>,
    /// Those of [`Instruction::Source`], once the program uses it.
    line_slots: Option<[SlotId; 2]>,
    mentions_body: bool,
    /// Whether a file could not be included, which an unknown word may well be from.
    lacks_file: bool,

    /// The part of the room for literals that is still free. It overflows if it is reversed.
    literal_room: Range<i64>,
    literals: Vec<(i64, Rc<[u8]>)>,
    variables: BTreeMap<i64, String>,
    escaped: BTreeSet<i64>,
    pad_end: i64,
    may_use_slack: bool,
    data_end: i64,
}

pub(crate) fn compile(source: &Source) -> (Program, Diagnostics, Symbols) {
    // Literals lie below the data space, so their room is fixed first. It is small, since on EWVM all memory
    // is on the stack, and the rare program that needs more is read again. So is one that includes files, since
    // the layout depends on what their text mentions.
    let mut room = literals::estimate_room(source.text());
    loop {
        let files = source.files().count();
        let mut compiler = Compiler::new(source, room);
        compiler.read_file();
        if compiler.literal_room.start > compiler.literal_room.end {
            room = 4 * (compiler.literal_room.start - compiler.pad_end);
        } else if source.files().count() == files {
            let main = std::mem::take(&mut compiler.main);
            let dictionary = std::mem::take(&mut compiler.dictionary);
            let tokens = std::mem::take(&mut compiler.tokens);
            let program = Program {
                dictionary,
                tokens,
                ..compiler.program_so_far(main)
            };
            return (program, compiler.diagnostics, compiler.symbols);
        }
    }
}

impl<'a> Compiler<'a> {
    fn program_so_far(&self, main: Code) -> Program {
        Program {
            dictionary: self.dictionary.clone(),
            main,
            slots: self.evaluator.slots.clone(),
            variables: self.variables.clone(),
            literals: self.literals.clone(),
            escaped: self.escaped.clone(),
            pad_end: self.pad_end,
            may_use_slack: self.may_use_slack,
            data_end: self.data_end,
            tokens: Vec::new(),
        }
    }
    fn new(source: &'a Source, room: i64) -> Self {
        let text = source.whole_text().to_ascii_lowercase();
        let mentions_pad = text.contains("pad");
        let pad_end = address::LITERALS + if mentions_pad { literals::PAD_BYTES } else { 0 };
        let data_start = pad_end + (room + 7) / 8 * 8;
        let mut evaluator = Evaluator::default();
        evaluator.new_slot(Slot {
            name: "here".to_owned(),
            bank: Bank::Cells,
            is_constant: false,
        });
        evaluator.set(SlotId::HERE, Ok(data_start));
        evaluator.memory.write(address::BASE, Width::Cell, 10);
        evaluator
            .memory
            .keep_for_ever(address::BASE..address::BASE + 8);
        let mut compiler = Self {
            source,
            diagnostics: Diagnostics::default(),
            symbols: Symbols::default(),
            tokens: Vec::new(),
            reader: Reader::of_file(source),
            waiting: Vec::new(),
            included: HashSet::from([source.name()]),
            world: None,
            last_failure: None,
            span: Span::NONE,
            is_finished: false,
            dictionary: Dictionary::default(),
            builtins: builtins::all(),
            made_builtins: HashMap::new(),
            latest: None,
            definition: None,
            awaiting_behaviour: None,
            is_compiling: false,
            open_conditions: Vec::new(),
            main: Code::new(),
            evaluator,
            mode: Mode::Reading,
            steps_left: 0,
            trial_steps: Allowance::new(),
            staged_steps: Allowance::new(),
            nesting: 0,
            base_in_doubt: None,
            base_has_escaped: false,
            settings: BTreeSet::new(),
            line_slots: None,
            mentions_body: text.contains(">body"),
            lacks_file: false,
            literal_room: address::LITERALS..data_start,
            literals: Vec::new(),
            variables: [(address::BASE, "base".to_owned())].into(),
            escaped: BTreeSet::new(),
            pad_end,
            may_use_slack: false,
            data_end: data_start,
        };
        if mentions_pad {
            compiler.builtin("pad");
        }
        compiler
    }

    fn read_file(&mut self) {
        self.commit();
        // In each file, by its start.
        let mut furthest = HashMap::<u32, u32>::new();
        let mut rereads = 0;
        while !self.is_finished && !self.diagnostics.is_full() {
            let token = self.reader.word(b' ');
            let end = self.reader.span(token.clone(), self.source).end;
            let furthest = furthest
                .entry(self.source.file_at(end).span().start)
                .or_default();
            rereads += usize::from(!token.is_empty() && end <= *furthest);
            *furthest = end.max(*furthest);
            if rereads > MOST_REREADS {
                return self.report(mistakes::endless_reading(self.span));
            } else if token.is_empty() && !self.reader.refill(self.source) && !self.resume_waiting()
            {
                self.report_unclosed();
                break;
            } else if let Err(stop) = self.interpret(token) {
                self.recover(stop);
            }
        }
    }

    /// Interprets the rest of the input source.
    fn interpret_all(&mut self) -> Step {
        loop {
            match self.reader.word(b' ') {
                token if token.is_empty() => return Ok(()),
                token => self.interpret(token)?,
            }
        }
    }

    fn interpret(&mut self, range: Range<usize>) -> Step {
        if range.is_empty() {
            return Ok(());
        }
        let token = self.reader.string(range.clone());
        self.span = self.reader.span(range.clone(), self.source);
        if self.mode == Mode::Staged {
            self.spend(1)?;
        }
        let key = token.to_ascii_lowercase();
        if self.is_compiling && self.compile_local(&key) {
            self.note_token("local");
        } else if let Some(word) = self.find_used(&key, self.span) {
            self.note_token("word");
            if self.is_compiling && self.starts_definition(word, &range) {
                return self.execute(word);
            }
            let word = self.habitual(word);
            return self.interpret_word(word);
        } else if let Some((number, needs_base)) = numerals::parse(&token, self.base()) {
            self.note_token("number");
            if needs_base {
                self.rely_on_base();
            }
            return self.number(number);
        } else {
            return self.unknown(&token, range);
        }
        Ok(())
    }

    fn note_token(&mut self, class: &'static str) {
        if self.mode == Mode::Reading {
            self.tokens.push((self.span, class));
        }
    }

    fn interpret_word(&mut self, word: WordId) -> Step {
        if self.is_compiling && !self.dictionary[word].is_immediate {
            return self.compile_word(word);
        }
        self.execute(word)?;
        self.finish_nameless()
    }

    fn number(&mut self, number: Number) -> Step {
        let cells = match number {
            Number::Cell(value) => vec![(Bank::Cells, value)],
            Number::Double(value) => vec![
                (Bank::Cells, value as i64),
                (Bank::Cells, (value >> 64) as i64),
            ],
            Number::Float(value) => vec![(Bank::Floats, value.to_bits() as i64)],
        };
        for (bank, value) in cells {
            if self.is_compiling {
                self.emit(Instruction::Literal(bank, value))?;
            } else {
                self.evaluator.push(bank, value)?;
            }
        }
        if self.mode == Mode::Reading {
            self.commit();
        }
        Ok(())
    }

    fn base(&self) -> i64 {
        match self.evaluator.memory.read(address::BASE, Width::Cell) {
            Ok(base) if self.mode != Mode::Prelude => base,
            _ => 10,
        }
    }

    /// Makes `main` check that `BASE` is what the compiler takes it to be, if that is in doubt.
    fn rely_on_base(&mut self) {
        if self.mode != Mode::Prelude && self.base_in_doubt.take().is_some() {
            self.commit();
            let check = Instruction::Call(self.builtin("(check-base)"));
            let code = [
                Instruction::cell(self.base()),
                Instruction::cell(address::BASE),
                Instruction::Operate(Op::LoadWord),
                check,
            ];
            self.main
                .extend(code.map(|instruction| (instruction, self.span)));
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn token(&self) -> &'a str {
        self.source.slice(self.span)
    }

    fn pop(&mut self) -> Step<i64> {
        self.evaluator.pop(Bank::Cells)
    }

    fn pop_text(&mut self) -> Step<String> {
        let length = self.pop()?;
        let address = self.pop()?;
        Ok(String::from_utf8_lossy(&self.fetch_text(address, length)?).into_owned())
    }

    fn push(&mut self, value: i64) -> Step {
        self.evaluator.push(Bank::Cells, value)
    }
}
