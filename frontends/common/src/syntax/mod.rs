//! Parsing that always gives a tree if it can.
//!
//! The generated parser takes only correct programs. When it fails, `repair` finds the smallest changes to
//! the tokens that make them correct, each change is reported as one error, and the parser runs again.

mod automaton;
mod cost;
mod indentation;
mod repair;
mod slip;
mod tree;

use std::fmt::Write;

use plc_middle::Span;
use rustc_hash::FxHashMap;

pub use slip::{Edit, Slip};
pub use tree::{NodeId, Tree, and};

use self::automaton::Automaton;
use crate::mistakes::empty_file;
use crate::{Diagnostic, Diagnostics, Source};

/// One of the things that a grammar quotes. A class of tokens is quoted with its article: `"a name"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terminal(pub u8);

pub const NAME: &str = "a name";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub terminal: Terminal,
    /// Empty if repair made it up.
    pub span: Span,
}

/// A parser's tables, as `plc_grammar` exposes them.
pub struct Tables {
    pub terminals: &'static [&'static str],
    /// For no terminal, at the end. 0 is an error, `n` shifts to the state `n - 1`, and `-n` reduces by the rule `n - 1`.
    pub action: fn(u16, Option<Terminal>) -> i32,
    /// How many states a rule pops and what it makes; none if it accepts.
    pub reduce: fn(i32) -> Option<(usize, usize)>,
    pub goto: fn(u16, usize) -> u16,
}

pub struct Syntax {
    pub tables: &'static Tables,
    /// What opens a block, and what closes it. Indentation tells where one is missing.
    pub blocks: &'static [(&'static str, &'static str)],
    /// What people often leave out. The likeliest comes first.
    pub omissions: &'static [&'static str],
    /// Runs of tokens that people leave out as one, such as `: type`.
    pub omitted_phrases: &'static [&'static [&'static str]],
    /// What people write, and what they mean by it.
    pub confusions: &'static [(&'static str, &'static str)],
    /// What people write where it does not belong, and the token that then follows it.
    pub intruders: &'static [(&'static str, &'static str)],
    /// The language's own words for a slip, if it has better ones than [`Slip::describe`].
    pub explain: fn(&Slip<'_>) -> Option<Diagnostic>,
}

/// Collects what a lexer finds.
pub struct Tokens {
    tables: &'static Tables,
    by_spelling: FxHashMap<&'static str, Terminal>,
    pub list: Vec<Token>,
}

impl Tokens {
    pub fn new(syntax: &Syntax) -> Self {
        let by_spelling = syntax
            .tables
            .terminals
            .iter()
            .zip(0..)
            .map(|(&spelling, index)| (spelling, Terminal(index)))
            .collect();
        Self {
            tables: syntax.tables,
            by_spelling,
            list: Vec::new(),
        }
    }

    pub fn terminal(&self, spelling: &str) -> Option<Terminal> {
        self.by_spelling.get(spelling).copied()
    }

    /// What the grammar does not quote is a name.
    pub fn push(&mut self, spelling: &str, span: Span) {
        let terminal = self
            .terminal(spelling)
            .unwrap_or_else(|| self.by_spelling[NAME]);
        self.list.push(Token { terminal, span });
    }

    /// The terminal of a token; empty beyond either end.
    #[inline]
    pub fn spelling(&self, index: usize) -> &'static str {
        self.list
            .get(index)
            .map_or("", |token| self.tables.spelling(token.terminal))
    }

    pub fn has(&self, spelling: &str) -> bool {
        self.terminal(spelling)
            .is_some_and(|terminal| self.list.iter().any(|token| token.terminal == terminal))
    }

    /// Drops the keywords that the lexer put in the place of another language's signs.
    pub fn drop_corrected(&mut self, source: &Source) {
        let is_word = |text: &str| text.chars().all(char::is_alphabetic);
        self.list.retain(|token| {
            !is_word(self.tables.spelling(token.terminal)) || is_word(source.slice(token.span))
        });
    }

    pub fn dump(&self, source: &Source) -> String {
        let mut text = String::new();
        for (index, token) in self.list.iter().enumerate() {
            let class = match self.spelling(index).split_once(' ') {
                Some((_, class)) => class,
                None if self.spelling(index).starts_with(char::is_alphabetic) => "keyword",
                None => "sign",
            };
            let _ = writeln!(
                text,
                "{}\t{class}\t{}",
                source.line_number(token.span.start),
                source.slice(token.span).escape_debug()
            );
        }
        text
    }
}

impl Tables {
    fn spelling(&self, terminal: Terminal) -> &'static str {
        self.terminals[usize::from(terminal.0)]
    }

    fn all(&self) -> impl Iterator<Item = Terminal> + Clone + use<> {
        (0..self.terminals.len() as u8).map(Terminal)
    }
}

/// What the generated parser reads.
pub type Stream<'a> = &'a mut dyn Iterator<Item = (u32, Terminal, u32)>;

impl Syntax {
    pub fn keywords<'a>(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let terminals: &[&'a str] = self.tables.terminals;
        terminals
            .iter()
            .copied()
            .filter(|terminal| terminal.chars().all(char::is_alphabetic))
    }

    /// Whether the tokens are a correct program as they are.
    pub fn accepts(&self, tokens: &[Token]) -> bool {
        let terminals = tokens
            .iter()
            .map(|token| Some(token.terminal))
            .chain([None]);
        Automaton::new(self.tables).reach(Automaton::START, terminals) > tokens.len()
    }

    /// `parser` runs the generated parser, which fills a tree and gives its root. The result is none
    /// only if the tokens are beyond repair.
    pub fn parse<Nodes: Default, Root>(
        &self,
        source: &Source,
        tokens: &[Token],
        diagnostics: &mut Diagnostics,
        parser: impl Fn(&mut Nodes, Stream<'_>) -> Option<Root>,
    ) -> Option<(Nodes, Root)> {
        let attempt = |tokens: &[Token]| {
            let mut tree = Nodes::default();
            let mut stream = tokens
                .iter()
                .map(|token| (token.span.start, token.terminal, token.span.end));
            let root = parser(&mut tree, &mut stream)?;
            Some((tree, root))
        };
        if source.text().trim_ascii_start().is_empty() && !self.accepts(tokens) {
            diagnostics.push(empty_file());
            return None;
        }
        attempt(tokens).or_else(|| attempt(&repair::repair(self, source, tokens, diagnostics)?))
    }
}
