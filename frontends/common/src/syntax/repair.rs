//! Finds what a syntax error was meant to be, after Burke and Fisher.
//!
//! ```text
//! if a > b writeln(a)      =>      if a > b then writeln(a)
//! ```
//!
//! Where the parser stops, it tries to insert, delete or replace one token, there or a little
//! earlier. The edit that lets the parser get furthest wins; of equals, the one that `cost` finds
//! likeliest. Tokens that open and close blocks are tried much further back. If no one edit helps, it
//! tries a few insertions, and then dropping a run of tokens.
//!
//! Each repair is reported once, and the tokens before it are never looked at again.

use plc_middle::Span;

use super::automaton::{Automaton, Stack};
use super::cost::{self, Change, Costs};
use super::indentation::{Layout, Role};
use super::slip::{Edit, Slip};
use super::{NAME, Syntax, Terminal, Token};
use crate::{Diagnostics, Source};

/// How many tokens before the error any edit is tried, and one of a block's ends.
const NEAR: usize = 24;
const FAR: usize = 800;
/// How far beyond the error an edit is followed, and how far it must get.
const HORIZON: usize = 1500;
const ENOUGH: usize = 3;
const LONGEST_SKIP: usize = 200;
/// The longest run of insertions in the middle of a file, and at its end, where blocks may be open.
const MOST_INSERTED: usize = 2;
const MOST_INSERTED_AT_END: usize = 6;
/// How many of the runs of one length are tried with a further token.
const MOST_RUNS: usize = 2000;
/// After this many steps of the automaton, the search looks only close to each error.
const BUDGET: usize = 30_000_000;

struct Repairer<'a> {
    syntax: &'a Syntax,
    source: &'a Source,
    tokens: &'a [Token],
    layout: &'a [Layout],
    costs: Costs<'a>,
    automaton: Automaton,
    /// The parser's stack before each token from `floor` on, up to the one that is refused.
    stacks: Vec<Stack>,
    /// The tokens before this one are settled.
    floor: usize,
}

/// Tokens that the grammar takes. None if there are too many errors, or one that nothing mends.
pub(super) fn repair(
    syntax: &Syntax,
    source: &Source,
    tokens: &[Token],
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Token>> {
    let layout = &syntax.lay_out(source, tokens);
    let mut repairer = Repairer {
        syntax,
        source,
        tokens,
        layout,
        costs: Costs {
            syntax,
            source,
            tokens,
            layout,
        },
        automaton: Automaton::new(syntax.tables),
        stacks: vec![Automaton::START],
        floor: 0,
    };
    let mut repaired = Vec::with_capacity(tokens.len());
    while let Some(error) = repairer.next_error() {
        let change = repairer
            .single_edit(error)
            .or_else(|| repairer.insertions(error))
            .or_else(|| repairer.skip(error));
        repairer.report(change.as_ref(), error, diagnostics);
        if diagnostics.is_full() {
            return None;
        }
        repairer.apply(&change?, &mut repaired)?;
    }
    repaired.extend_from_slice(&tokens[repairer.floor..]);
    Some(repaired)
}

impl Repairer<'_> {
    /// The position of the next token that the parser refuses, which may be the end.
    fn next_error(&mut self) -> Option<usize> {
        for position in self.floor..=self.tokens.len() {
            let terminal = self.tokens.get(position).map(|token| token.terminal);
            match self.automaton.feed(self.stack(position), terminal) {
                Some(stack) => self.stacks.push(stack),
                None => return Some(position),
            }
        }
        None
    }

    /// Settles the tokens up to the end of a change.
    fn apply(&mut self, change: &Change, repaired: &mut Vec<Token>) -> Option<()> {
        repaired.extend_from_slice(&self.tokens[self.floor..change.start]);
        let span = self.end_of_previous(change.start);
        let mut stack = self.stack(change.start);
        for &terminal in &change.inserted {
            repaired.push(Token { terminal, span });
            stack = self.automaton.feed(stack, Some(terminal))?;
        }
        self.stacks = vec![stack];
        self.floor = change.end;
        Some(())
    }

    fn stack(&self, position: usize) -> Stack {
        self.stacks[position - self.floor]
    }

    fn end_of_previous(&self, position: usize) -> Span {
        match position.checked_sub(1) {
            Some(previous) => self.tokens[previous].span.after(),
            None => Span::new(0..0),
        }
    }

    /// The first token that is refused after the change, looking no further than `limit`. It is one
    /// past the end if none is, and 0 if what is inserted is refused itself.
    fn progress(&mut self, change: &Change, limit: usize) -> usize {
        let inserted = change.inserted.iter().copied().map(Some);
        let positions = change.end..limit.min(self.tokens.len() + 1);
        let rest = positions.map(|position| self.tokens.get(position).map(|token| token.terminal));
        let taken = self
            .automaton
            .reach(self.stack(change.start), inserted.chain(rest));
        taken
            .checked_sub(change.inserted.len())
            .map_or(0, |taken| change.end + taken)
    }

    fn suffices(&self, progress: usize, from: usize) -> bool {
        progress >= (from + ENOUGH).min(self.tokens.len() + 1)
    }

    fn single_edit(&mut self, error: usize) -> Option<Change> {
        let has_time = self.automaton.work < BUDGET;
        let look_back = if has_time { FAR } else { NEAR / 4 };
        let limit = error + if has_time { HORIZON } else { NEAR };
        let first = error.saturating_sub(look_back).max(self.floor);

        let mut furthest = 0;
        let mut best = Vec::new();
        for start in (first..=error).rev() {
            for change in self.edits_at(start, error - start <= NEAR) {
                let progress = self.progress(&change, limit);
                if progress > furthest {
                    furthest = progress;
                    best.clear();
                }
                if progress == furthest && self.suffices(progress, error.max(change.end)) {
                    best.push(change);
                }
            }
        }

        let moves_blocks = best.iter().any(|change| self.costs.moves_block(change));
        let region = first.saturating_sub(FAR)..furthest.min(self.tokens.len());
        best.into_iter().min_by_key(|change| {
            let indentation = if moves_blocks {
                self.costs.of_indentation(change, region.clone())
            } else {
                0
            };
            let distance = (error - change.start).min(NEAR) / 2;
            self.costs.of(change) + indentation + distance
        })
    }

    fn edits_at(&self, start: usize, is_near: bool) -> Vec<Change> {
        let is_tried = |terminal: Terminal| is_near || self.syntax.role(terminal) != Role::Other;
        let terminals = self
            .syntax
            .tables
            .all()
            .filter(|&terminal| is_tried(terminal));
        let mut edits: Vec<_> = terminals
            .clone()
            .map(|terminal| Change::new(start, 0, vec![terminal]))
            .collect();
        if self
            .tokens
            .get(start)
            .is_some_and(|token| is_tried(token.terminal))
        {
            edits.push(Change::new(start, 1, Vec::new()));
            if is_near {
                edits.extend(terminals.map(|terminal| Change::new(start, 1, vec![terminal])));
            }
        }
        if is_near {
            let phrases = self.syntax.omitted_phrases.iter();
            edits.extend(phrases.map(|phrase| Change::new(start, 0, self.terminals(phrase))));
        }
        edits
    }

    fn terminals(&self, spellings: &[&str]) -> Vec<Terminal> {
        let tables = self.syntax.tables;
        let spelt = |spelling: &&str| {
            tables
                .all()
                .find(|&terminal| tables.spelling(terminal) == *spelling)
        };
        spellings.iter().filter_map(spelt).collect()
    }

    /// The shortest run of common tokens that lets the parser go on from the error, by a search in
    /// breadth.
    fn insertions(&mut self, error: usize) -> Option<Change> {
        let common = self.terminals(self.syntax.omissions);
        let longest = if error == self.tokens.len() {
            MOST_INSERTED_AT_END
        } else {
            MOST_INSERTED
        };
        let mut runs = vec![Vec::new()];
        for _ in 0..longest {
            let mut viable = Vec::new();
            for run in runs.iter().take(MOST_RUNS) {
                for &terminal in &common {
                    let change = Change::new(error, 0, [&run[..], &[terminal]].concat());
                    let progress = self.progress(&change, error + 2 * ENOUGH);
                    if self.suffices(progress, error + ENOUGH) {
                        return Some(change);
                    }
                    let inserted = change.inserted.iter().copied().map(Some);
                    if self.automaton.reach(self.stack(error), inserted) == change.inserted.len() {
                        viable.push(change.inserted);
                    }
                }
            }
            runs = viable;
        }
        None
    }

    /// The fewest tokens around the error that can be dropped, or give way to a name or to the token
    /// that is most often left out.
    fn skip(&mut self, error: usize) -> Option<Change> {
        let mut fillers = vec![Vec::new()];
        for terminal in self.syntax.tables.all() {
            if [self.syntax.omissions[0], NAME].contains(&self.syntax.tables.spelling(terminal)) {
                fillers.push(vec![terminal]);
            }
        }
        (2..LONGEST_SKIP).find_map(|length| self.skip_of_length(error, length, &fillers))
    }

    fn skip_of_length(
        &mut self,
        error: usize,
        length: usize,
        fillers: &[Vec<Terminal>],
    ) -> Option<Change> {
        let first = error.saturating_sub(length.min(2 * NEAR)).max(self.floor);
        let mut furthest = 0;
        let mut best = None;
        for start in (first..=error).rev() {
            let Some(dropped) = self.layout.get(start..start + length) else {
                continue;
            };
            let count = |role| dropped.iter().filter(|token| token.role == role).count();
            if length < NEAR && count(Role::Opens) != count(Role::Closes) {
                continue;
            }
            for filler in fillers {
                let change = Change::new(start, length, filler.clone());
                let progress = self.progress(&change, change.end + 4 * NEAR);
                if progress > furthest && self.suffices(progress, change.end + ENOUGH) {
                    furthest = progress;
                    best = Some(change);
                }
            }
        }
        best
    }

    fn report(&mut self, change: Option<&Change>, error: usize, diagnostics: &mut Diagnostics) {
        let tables = self.syntax.tables;
        let edit = change.map_or(Edit::Unclear, |change| self.edit_of(change));
        let position = match change {
            Some(change) if edit != Edit::Unclear => change.start,
            _ => error,
        };
        let stack = self.stack(position);
        let mut expected = Vec::new();
        for terminal in tables.all() {
            if self.automaton.reach(stack, std::iter::once(Some(terminal))) == 1 {
                expected.push(tables.spelling(terminal));
            }
        }
        let slip = Slip {
            syntax: self.syntax,
            source: self.source,
            tokens: self.tokens,
            position,
            edit,
            expected,
        };
        diagnostics.push((self.syntax.explain)(&slip).unwrap_or_else(|| slip.describe()));

        // After a repair that may be wrong, what the checker says of those lines may be wrong too.
        if let Some(change) = change
            && (change.inserted.len() > 1
                || edit == Edit::Unclear
                || self.costs.of(change) > cost::SURE)
        {
            diagnostics.damage(self.source.lines_around(self.guessed_text(change)));
        }
    }

    fn edit_of(&self, change: &Change) -> Edit {
        let spelling = |&terminal| self.syntax.tables.spelling(terminal);
        match (change.end - change.start, &change.inserted[..]) {
            (0, [first, ..]) => Edit::Insert(spelling(first)),
            (1, []) if self.costs.is_repeated(change.start) => Edit::Repeated,
            (1, []) => Edit::Delete,
            (1, [wanted]) => Edit::Replace(spelling(wanted)),
            _ => Edit::Unclear,
        }
    }

    fn guessed_text(&self, change: &Change) -> Span {
        if change.end > change.start {
            return self.tokens[change.start]
                .span
                .to(self.tokens[change.end - 1].span);
        }
        let gap = self.end_of_previous(change.start);
        // What is made up at the end of a line may as well belong to the next.
        match self.tokens.get(change.end) {
            Some(next) if self.costs.of(change) > cost::COMMON => gap.to(next.span),
            _ => gap,
        }
    }
}
