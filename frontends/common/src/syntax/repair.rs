//! Finds what a syntax error was meant to be, after Burke and Fisher.
//!
//! Where the parser stops, it tries to insert, delete or replace one token, there or a little earlier. The
//! edit that lets the parser get furthest wins; of equals, the one that people need most often. Tokens
//! that open and close blocks are tried much further back, and indentation chooses among the places.

use plc_middle::Span;

use super::automaton::{Automaton, Stack};
use super::indentation::{Layout, Role, misfit};
use super::slip::{Edit, Slip};
use super::{NAME, Syntax, Terminal, Token};
use crate::{Diagnostics, Source, closest};

/// How far before the error an edit is tried, and one of a block's ends.
const NEAR: usize = 24;
const FAR: usize = 800;
/// How far beyond the error an edit is followed, and how far it must get.
const HORIZON: usize = 1500;
const ENOUGH: usize = 3;
const LONGEST_SKIP: usize = 200;
/// After this many steps of the automaton, the search looks only close to each error.
const BUDGET: usize = 30_000_000;

/// Puts `inserted` in the place of the tokens from `start` up to `end`.
#[derive(Clone, Debug)]
struct Change {
    start: usize,
    end: usize,
    inserted: Vec<Terminal>,
}

struct Repairer<'a> {
    syntax: &'a Syntax,
    source: &'a Source,
    tokens: &'a [Token],
    layout: Vec<Layout>,
    automaton: Automaton,
    /// The stack before each token from `floor` on, up to the one that is refused.
    stacks: Vec<Stack>,
    /// The tokens before this one are settled.
    floor: usize,
}

pub(super) fn repair(
    syntax: &Syntax,
    source: &Source,
    tokens: &[Token],
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Token>> {
    let (layout, automaton) = (
        syntax.lay_out(source, tokens),
        Automaton::new(syntax.tables),
    );
    let mut repairer = Repairer {
        syntax,
        source,
        tokens,
        layout,
        automaton,
        stacks: vec![Automaton::START],
        floor: 0,
    };
    let mut repaired = Vec::with_capacity(tokens.len());
    while let Some(error) = repairer.advance() {
        let change = repairer
            .single_edit(error)
            .or_else(|| repairer.insertions(error))
            .or_else(|| repairer.skip(error));
        repairer.report(change.as_ref(), error, diagnostics);
        let change = change.filter(|_| !diagnostics.is_full())?;
        repaired.extend_from_slice(&tokens[repairer.floor..change.start]);
        let span = repairer.end_of_previous(change.start);
        repaired.extend(
            change
                .inserted
                .iter()
                .map(|&terminal| Token { terminal, span }),
        );
        let stack = repairer.stack(change.start);
        let stack = change.inserted.iter().try_fold(stack, |stack, &terminal| {
            repairer.automaton.feed(stack, Some(terminal))
        })?;
        (repairer.stacks, repairer.floor) = (vec![stack], change.end);
    }
    repaired.extend_from_slice(&tokens[repairer.floor..]);
    Some(repaired)
}

impl Repairer<'_> {
    /// The next token that the parser refuses, which may be the end.
    fn advance(&mut self) -> Option<usize> {
        for position in self.floor..=self.tokens.len() {
            match self.automaton.feed(
                self.stack(position),
                self.tokens.get(position).map(|token| token.terminal),
            ) {
                Some(stack) => self.stacks.push(stack),
                None => return Some(position),
            }
        }
        None
    }

    fn stack(&self, position: usize) -> Stack {
        self.stacks[position - self.floor]
    }

    fn end_of_previous(&self, position: usize) -> Span {
        position.checked_sub(1).map_or(Span::new(0..0), |previous| {
            self.tokens[previous].span.after()
        })
    }

    fn spelling(&self, position: usize) -> &'static str {
        self.tokens
            .get(position)
            .map_or("", |token| self.syntax.tables.spelling(token.terminal))
    }

    /// The first token that is refused after the change; one past the end if none is.
    fn progress(&mut self, change: &Change, limit: usize) -> usize {
        let rest = (change.end..limit.min(self.tokens.len() + 1))
            .map(|position| self.tokens.get(position).map(|token| token.terminal));
        let taken = self.automaton.reach(
            self.stack(change.start),
            change.inserted.iter().copied().map(Some).chain(rest),
        );
        taken
            .checked_sub(change.inserted.len())
            .map_or(0, |taken| change.end + taken)
    }

    fn suffices(&self, progress: usize, from: usize) -> bool {
        progress >= (from + ENOUGH).min(self.tokens.len() + 1)
    }

    fn single_edit(&mut self, error: usize) -> Option<Change> {
        let (far, horizon) = if self.automaton.work < BUDGET {
            (FAR, HORIZON)
        } else {
            (NEAR / 4, NEAR)
        };
        let (first, limit) = (error.saturating_sub(far).max(self.floor), error + horizon);
        let (mut furthest, mut best) = (0, Vec::new());
        for start in (first..=error).rev() {
            for change in self.edits_at(start, error - start <= NEAR) {
                let progress = self.progress(&change, limit);
                if progress > furthest {
                    (furthest, best) = (progress, Vec::new());
                }
                if progress == furthest && self.suffices(progress, error.max(change.end)) {
                    best.push(change);
                }
            }
        }
        let moves_blocks = best.iter().any(|change| {
            change
                .inserted
                .iter()
                .any(|&terminal| self.syntax.role(terminal) != Role::Other)
                || self.layout[change.start..change.end]
                    .iter()
                    .any(|token| token.role != Role::Other)
        });
        let region = first.saturating_sub(FAR)..furthest.min(self.tokens.len());
        best.into_iter().min_by_key(|change| {
            let misfit = if moves_blocks {
                self.misfit(change, region.clone())
            } else {
                0
            };
            self.cost(change) + 12 * misfit + (error - change.start).min(NEAR) / 2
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
            .map(|terminal| Change {
                start,
                end: start,
                inserted: vec![terminal],
            })
            .collect();
        if self
            .tokens
            .get(start)
            .is_some_and(|token| is_tried(token.terminal))
        {
            edits.push(Change {
                start,
                end: start + 1,
                inserted: Vec::new(),
            });
            edits.extend(terminals.filter(|_| is_near).map(|terminal| Change {
                start,
                end: start + 1,
                inserted: vec![terminal],
            }));
        }
        edits
    }

    /// How unlikely it is that somebody made the slip that this undoes.
    fn cost(&self, change: &Change) -> usize {
        let (found, at_line_start) = (
            self.spelling(change.start),
            self.layout
                .get(change.start)
                .is_none_or(|token| token.starts_line),
        );
        let Some(&inserted) = change.inserted.first() else {
            let is_habit = self
                .syntax
                .intruders
                .contains(&(found, self.spelling(change.end)));
            return if self.is_repeated(change.start) || is_habit {
                0
            } else {
                16
            };
        };
        let wanted = self.syntax.tables.spelling(inserted);
        let rank = self
            .syntax
            .omissions
            .iter()
            .position(|&omission| omission == wanted);
        match rank {
            _ if change.end > change.start && self.syntax.confusions.contains(&(found, wanted)) => {
                1
            }
            _ if change.end > change.start
                && found == NAME
                && closest(self.source.slice(self.tokens[change.start].span), [wanted])
                    .is_some() =>
            {
                2
            }
            _ if change.end > change.start => 26 + rank.map_or(6, |rank| rank / 4),
            // A `;` that starts a line is what is left of `end;`.
            _ if self.syntax.role(inserted) == Role::Closes
                && at_line_start
                && matches!(found, ";" | ".") =>
            {
                0
            }
            Some(0) if at_line_start => 1,
            Some(0) => 12,
            Some(rank) => 4 + rank / 2,
            None => 22,
        }
    }

    fn is_repeated(&self, position: usize) -> bool {
        position > 0
            && self.source.slice(self.tokens[position - 1].span)
                == self.source.slice(self.tokens[position].span)
    }

    fn misfit(&self, change: &Change, region: std::ops::Range<usize>) -> usize {
        let mut rest = self.layout[change.end..region.end.max(change.end)].to_vec();
        let mut neighbour = self.layout[..change.start].last().map(|previous| Layout {
            starts_line: false,
            ..*previous
        });
        if let Some(&replaced) = self.layout[change.start..change.end].first() {
            neighbour = Some(replaced);
        } else if let Some(next) = rest
            .first_mut()
            .filter(|next| next.starts_line && matches!(self.spelling(change.end), ";" | "."))
        {
            neighbour = Some(*next);
            next.starts_line = false;
        }
        let inserted = change.inserted.iter().filter_map(|&terminal| {
            Some(Layout {
                role: self.syntax.role(terminal),
                ..neighbour?
            })
        });
        misfit(
            self.layout[region.start..change.start]
                .iter()
                .copied()
                .chain(inserted)
                .chain(rest),
        )
    }

    /// The shortest run of common tokens that lets the parser go on from the error.
    fn insertions(&mut self, error: usize) -> Option<Change> {
        let common: Vec<_> = self
            .syntax
            .omissions
            .iter()
            .filter_map(|&omission| {
                self.syntax
                    .tables
                    .all()
                    .find(|&terminal| self.syntax.tables.spelling(terminal) == omission)
            })
            .collect();
        let mut runs = vec![Vec::new()];
        for _ in 0..if error == self.tokens.len() { 6 } else { 2 } {
            let longer = runs.iter().take(2000).flat_map(|run| {
                common
                    .iter()
                    .map(move |&terminal| [&run[..], &[terminal]].concat())
            });
            let mut viable = Vec::new();
            for inserted in longer {
                let change = Change {
                    start: error,
                    end: error,
                    inserted,
                };
                match self.progress(&change, error + 2 * ENOUGH) {
                    progress if self.suffices(progress, error + ENOUGH) => return Some(change),
                    progress
                        if progress >= error
                            && self.automaton.reach(
                                self.stack(error),
                                change.inserted.iter().copied().map(Some),
                            ) == change.inserted.len() =>
                    {
                        viable.push(change.inserted)
                    }
                    _ => {}
                }
            }
            runs = viable;
        }
        None
    }

    /// The fewest tokens around the error that can be dropped, or give way to one that is often left out.
    fn skip(&mut self, error: usize) -> Option<Change> {
        let fillers = self.syntax.tables.all().filter(|&terminal| {
            [self.syntax.omissions[0], NAME].contains(&self.syntax.tables.spelling(terminal))
        });
        let fillers: Vec<_> = std::iter::once(Vec::new())
            .chain(fillers.map(|terminal| vec![terminal]))
            .collect();
        for length in 2..LONGEST_SKIP {
            let mut best: Option<(usize, Change)> = None;
            for start in (error.saturating_sub(length.min(2 * NEAR)).max(self.floor)..=error)
                .rev()
                .filter(|start| start + length <= self.tokens.len())
            {
                let balance = |role| {
                    self.layout[start..start + length]
                        .iter()
                        .filter(|token| token.role == role)
                        .count()
                };
                if length < NEAR && balance(Role::Opens) != balance(Role::Closes) {
                    continue;
                }
                for inserted in fillers.iter().cloned() {
                    let change = Change {
                        start,
                        end: start + length,
                        inserted,
                    };
                    let progress = self.progress(&change, change.end + 4 * NEAR);
                    if self.suffices(progress, change.end + ENOUGH)
                        && best
                            .as_ref()
                            .is_none_or(|(furthest, _)| progress > *furthest)
                    {
                        best = Some((progress, change));
                    }
                }
            }
            if let Some((_, change)) = best {
                return Some(change);
            }
        }
        None
    }

    fn report(&mut self, change: Option<&Change>, error: usize, diagnostics: &mut Diagnostics) {
        let tables = self.syntax.tables;
        let (position, edit) = match change.map(|change| {
            (
                change.start,
                change.end - change.start,
                &change.inserted[..],
            )
        }) {
            Some((start, 0, [first, ..])) => (start, Edit::Insert(tables.spelling(*first))),
            Some((start, 1, [])) if self.is_repeated(start) => (start, Edit::Repeated),
            Some((start, 1, [])) => (start, Edit::Delete),
            Some((start, 1, [wanted])) => (start, Edit::Replace(tables.spelling(*wanted))),
            _ => (error, Edit::Unclear),
        };
        let stack = self.stack(position);
        let expected = tables
            .all()
            .filter(|&terminal| self.automaton.reach(stack, std::iter::once(Some(terminal))) == 1);
        let expected = expected.map(|terminal| tables.spelling(terminal)).collect();
        let slip = Slip {
            syntax: self.syntax,
            source: self.source,
            tokens: self.tokens,
            position,
            edit,
            expected,
        };
        diagnostics.push((self.syntax.explain)(&slip).unwrap_or_else(|| slip.describe()));
        if let Some(change) = change.filter(|change| {
            change.inserted.len() > 1 || edit == Edit::Unclear || self.cost(change) > 2
        }) {
            let last = self
                .tokens
                .get(change.end.max(change.start + 1) - 1)
                .filter(|_| change.end > change.start);
            let first = if last.is_some() {
                self.tokens[change.start].span
            } else {
                self.end_of_previous(change.start)
            };
            let mut damaged = first.to(last.map_or(first, |token| token.span));
            // What is made up at the end of a line may as well belong to the next.
            if let Some(next) = self
                .tokens
                .get(change.end)
                .filter(|_| last.is_none() && self.cost(change) > 7)
            {
                damaged = damaged.to(next.span);
            }
            diagnostics.damage(self.source.lines_around(damaged));
        }
    }
}
