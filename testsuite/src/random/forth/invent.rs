//! Makes up a program, by generate and test.
//!
//! A program grows by one line or one definition at a time, which stays only if the whole still has a
//! meaning and keeps to the vocabulary. Code is made for a given height of the stack, and ends by
//! printing or combining values until it has the height that is wanted.

use fastrand::Rng;
use strum::IntoEnumIterator;

use super::{Code, Definition, Effect, Name, Phrase, Program, Word, effects};
use crate::random::Specimen;
use crate::random::vocabulary::{Vocabulary, some_number, some_text};

const VARIABLES: [Name; 3] = ["x", "y", "z"];
const DEFINITIONS: [Name; 4] = ["calc", "mix", "show", "walk"];
const DEEPEST_NESTING: usize = 3;
const ATTEMPTS_PER_PIECE: usize = 12;

const ARITHMETIC: [Word; 7] = [
    Word::Add,
    Word::Subtract,
    Word::Multiply,
    Word::Divide,
    Word::Mod,
    Word::Min,
    Word::Max,
];
const RELATIONS: [Word; 4] = [Word::Equal, Word::Unequal, Word::Less, Word::Greater];
/// These need more than a high enough stack.
const PARTICULAR: [Word; 8] = [
    Word::IsZero,
    Word::And,
    Word::Or,
    Word::I,
    Word::J,
    Word::Print,
    Word::Emit,
    Word::Spaces,
];

struct Inventor<'a> {
    /// What the program must keep to.
    vocabulary: &'a Vocabulary,
    /// The part of that which this program draws on.
    swarm: Vocabulary,
    random: &'a mut Rng,
    program: Program,
    callable: Vec<(Name, Effect)>,
}

/// Where the code in hand stands.
#[derive(Clone, Copy, Default)]
struct Context {
    is_definition: bool,
    nesting: usize,
    loops: usize,
}

/// Code in the making.
struct Draft {
    code: Code,
    height: usize,
}

pub(in crate::random) fn invent(vocabulary: &Vocabulary, random: &mut Rng) -> Program {
    let swarm = vocabulary.swarm(random);
    let mut inventor = Inventor {
        vocabulary,
        swarm,
        random,
        program: Program::default(),
        callable: Vec::new(),
    };
    for name in VARIABLES {
        if inventor.swarm.has("variable") && inventor.random.bool() {
            inventor.grow(|inventor| {
                inventor.program.variables.push(name);
                vec![inventor.number(), Phrase::Store(name)]
            });
        }
    }
    for name in DEFINITIONS {
        if inventor.swarm.has("definition") && inventor.random.bool() {
            inventor.grow(|inventor| inventor.define(name));
        }
    }
    for _ in 0..inventor.random.usize(2..=6) {
        inventor.grow(|inventor| inventor.code(0, 0, Context::default()));
    }
    for name in inventor.program.variables.clone() {
        inventor.grow(|inventor| {
            vec![
                inventor.text(),
                Phrase::Fetch(name),
                Phrase::Word(Word::Print),
            ]
        });
    }
    inventor.program
}

impl Inventor<'_> {
    /// Adds the line that `piece` gives, and keeps whatever else it has done, if all that fits.
    fn grow(&mut self, piece: impl Fn(&mut Self) -> Code) {
        for _ in 0..ATTEMPTS_PER_PIECE {
            let before = self.program.clone();
            let line = piece(self);
            self.program.lines.push(line);
            if self
                .program
                .sample()
                .is_some_and(|sample| self.vocabulary.cover(&sample).is_some())
            {
                let words = effects::survey(&self.program).unwrap_or_default().words;
                let names = self
                    .program
                    .definitions
                    .iter()
                    .map(|definition| definition.name);
                self.callable = names.map(|name| (name, words[name].effect)).collect();
                return;
            }
            self.program = before;
        }
    }

    /// Gives a line that calls it.
    fn define(&mut self, name: Name) -> Code {
        let takes = self.random.usize(..=2);
        let gives = self.random.usize(..=1);
        let body = self.code(
            takes,
            gives,
            Context {
                is_definition: true,
                ..Context::default()
            },
        );
        self.program.definitions.push(Definition { name, body });
        let mut line = Draft {
            code: (0..takes).map(|_| self.number()).collect(),
            height: gives,
        };
        line.code.push(Phrase::Call(name));
        self.settle(&mut line, 0);
        line.code
    }

    /// Takes the stack from one height to another, and touches nothing below.
    fn code(&mut self, from: usize, to: usize, context: Context) -> Code {
        let mut draft = Draft {
            code: Code::new(),
            height: from,
        };
        let most = if context.nesting == 0 { 9 } else { 4 };
        for _ in 0..self.random.usize(1..=most) {
            self.step(&mut draft, context);
        }
        self.settle(&mut draft, to);
        draft.code
    }

    fn settle(&mut self, draft: &mut Draft, height: usize) {
        while draft.height < height {
            draft.push(self.number(), 0, 1);
        }
        while draft.height > height {
            match self.word_among(ARITHMETIC) {
                Some(word) if draft.height >= 2 && self.random.bool() => draft.word(word),
                _ => self.print(draft),
            }
        }
    }

    fn step(&mut self, draft: &mut Draft, context: Context) {
        let may_nest = context.nesting < DEEPEST_NESTING;
        let may_loop = may_nest && (context.is_definition || self.swarm.has("top-level-do"));
        let height = draft.height;
        let is_plain = |word: &Word| !PARTICULAR.contains(word) && !RELATIONS.contains(word);
        let plain_words = Word::iter()
            .filter(is_plain)
            .filter(|word| word.entry().1.takes <= height);
        match self.random.u8(..24) {
            0..=2 if may_nest && self.swarm.has("if-else") => self.choice(draft, context),
            3 | 4 if may_loop && self.swarm.has("do") => self.counted_loop(draft, context),
            5 if may_loop && self.swarm.has("until") => self.until_loop(draft, context),
            6..=8 if let Some(&(name, effect)) = self.random.choice(&self.callable) => {
                self.settle(draft, height.max(effect.takes));
                draft.push(Phrase::Call(name), effect.takes, effect.gives);
            }
            9 if height > 0
                && let Some(&name) = self.random.choice(&self.program.variables) =>
            {
                draft.push(Phrase::Store(name), 1, 0)
            }
            10 if height > 0 => self.print(draft),
            11 if let Some(word) = self.word_among([Word::Emit, Word::Spaces]) => {
                let operand = if word == Word::Emit { 65..=90 } else { 1..=4 };
                draft.push(Phrase::Number(self.random.i64(operand)), 0, 1);
                draft.word(word);
            }
            0..=18
                if height > 0
                    && let Some(word) = self.word_among(plain_words) =>
            {
                draft.word(word)
            }
            _ => draft.push(self.operand(context), 0, 1),
        }
    }

    /// Most compilers print no blank after a number, so a text stands between any two.
    fn print(&mut self, draft: &mut Draft) {
        draft.push(self.text(), 0, 0);
        draft.word(Word::Print);
    }

    fn choice(&mut self, draft: &mut Draft, context: Context) {
        self.comparison(draft, context);
        if let Some(connective) = self.word_among([Word::And, Word::Or])
            && self.random.u8(..4) == 0
        {
            let mut second = Draft {
                code: Code::new(),
                height: 0,
            };
            self.comparison(&mut second, context);
            draft.code.extend(second.code);
            draft.code.push(Phrase::Word(connective));
        }
        let inner = Context {
            nesting: context.nesting + 1,
            ..context
        };
        let takes = self.random.usize(..=(draft.height - 1).min(2));
        let has_else = self.random.bool();
        let gives = if has_else {
            self.random.usize(..=1)
        } else {
            takes
        };
        let then = self.code(takes, gives, inner);
        let otherwise = if has_else {
            self.code(takes, gives, inner)
        } else {
            Code::new()
        };
        draft.push(Phrase::If { then, otherwise }, takes + 1, gives);
    }

    /// Leaves something to test on top of the stack.
    fn comparison(&mut self, draft: &mut Draft, context: Context) {
        if draft.height == 0 || self.random.bool() {
            draft.push(self.operand(context), 0, 1);
        }
        match self.random.u8(..8) {
            0 => {}
            1 if self.swarm.has("zero-test") => draft.word(Word::IsZero),
            _ if let Some(relation) = self.word_among(RELATIONS) => {
                draft.push(self.operand(context), 0, 1);
                draft.word(relation);
            }
            _ => {}
        }
    }

    fn counted_loop(&mut self, draft: &mut Draft, context: Context) {
        let start = self.random.i64(0..3);
        draft.push(Phrase::Number(start + self.random.i64(1..5)), 0, 1);
        draft.push(Phrase::Number(start), 0, 1);
        let carried = self.random.usize(..=(draft.height - 2).min(1));
        let inner = Context {
            nesting: context.nesting + 1,
            loops: context.loops + 1,
            ..context
        };
        draft.push(Phrase::Do(self.code(carried, carried, inner)), 2, 0);
    }

    /// `0 BEGIN … 1 + DUP 2 > UNTIL`
    fn until_loop(&mut self, draft: &mut Draft, context: Context) {
        let mut body = self.code(
            0,
            0,
            Context {
                nesting: context.nesting + 1,
                ..context
            },
        );
        body.extend([
            Phrase::Number(1),
            Phrase::Word(Word::Add),
            Phrase::Word(Word::Dup),
        ]);
        body.extend([
            Phrase::Number(self.random.i64(0..4)),
            Phrase::Word(Word::Greater),
        ]);
        draft.push(Phrase::Number(0), 0, 1);
        draft.push(Phrase::Until(body), 0, 0);
    }

    fn operand(&mut self, context: Context) -> Phrase {
        match self.random.u8(..8) {
            0..=2 if context.loops > 0 && self.swarm.has("index") => Phrase::Word(Word::I),
            3 if context.loops > 1 && self.swarm.has("outer-index") => Phrase::Word(Word::J),
            4 | 5 if let Some(&name) = self.random.choice(&self.program.variables) => {
                Phrase::Fetch(name)
            }
            6 if self.swarm.has("negative-literal") && self.random.bool() => {
                Phrase::Number(-some_number(self.random))
            }
            _ => self.number(),
        }
    }

    fn word_among(&mut self, words: impl IntoIterator<Item = Word>) -> Option<Word> {
        let known: Vec<_> = words
            .into_iter()
            .filter(|word| self.swarm.has(word.entry().0))
            .collect();
        self.random.choice(known)
    }

    fn number(&mut self) -> Phrase {
        Phrase::Number(some_number(self.random))
    }

    fn text(&mut self) -> Phrase {
        Phrase::Text(some_text(self.random))
    }
}

impl Draft {
    fn push(&mut self, phrase: Phrase, takes: usize, gives: usize) {
        self.code.push(phrase);
        self.height = self.height - takes + gives;
    }

    fn word(&mut self, word: Word) {
        let (_, effect) = word.entry();
        self.push(Phrase::Word(word), effect.takes, effect.gives);
    }
}
