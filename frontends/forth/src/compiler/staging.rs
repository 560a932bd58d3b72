//! Staging: decides whether a word outside any definition runs now, in the compiler, or later, in `main`.
//!
//! A Forth source is a program that builds itself as it is read, so the compiler has an evaluator.
//!
//! ```text
//! 10 constant n       `constant` needs the compiler: it runs now, and `main` gets only its net effect
//! n 2 *               `main` gets the calls, and the evaluator tries them too: it knows the 20
//! key 1+ allot        `main` gets the calls, and the evaluator cannot follow: `HERE` is now unknown
//! ```
//!
//! What the evaluator holds must always be true of the run at this point, or else be marked unknown, with
//! the word that is to blame. A word that needs the compiler and meets an unknown value is an error.

use plc_frontend::Diagnostic;
use plc_middle::Span;

use super::{Compiler, Mode, Step};
use crate::code::{Bank, Instruction, SlotId, address};
use crate::dictionary::WordId;
use crate::effects::Reach;
use crate::evaluator::Stop;
use crate::limits::{STAGED_STEPS, TRIAL_STEPS};
use crate::mistakes;

/// The standard's code for it.
const STACK_OVERFLOW: i64 = -3;

impl Compiler<'_> {
    pub(super) fn execute(&mut self, word: WordId) -> Step {
        let summary = self.dictionary[word].summary;
        if summary.effect.is_some_and(|effect| effect.uses_returns()) {
            return Err(
                mistakes::outside_definition(&self.dictionary[word].name, self.span).into(),
            );
        } else if summary.reach.has(Reach::BROKEN) {
            self.forget(None, Reach::STORES | Reach::MOVES_HERE, Span::NONE);
            return Ok(());
        }
        match self.mode {
            Mode::Prelude
                if let [(Instruction::Staged(action), _)] = self.dictionary[word].code[..] =>
            {
                action(self)
            }
            _ if self.world.is_some() => self.run_live(word),
            Mode::Reading if summary.reach.has(Reach::STAGED) || self.is_builtin(word, "bye") => {
                self.run_staged(word)
            }
            Mode::Reading => self.call_and_try(word),
            _ => self.run(word),
        }
    }

    /// Gives `main` the net effect of what has been run since it was last brought up to date.
    pub(super) fn commit(&mut self) {
        if self.world.is_some() {
            return self.evaluator.checkpoint();
        }
        let code = self.evaluator.net_effect();
        self.main
            .extend(code.into_iter().map(|instruction| (instruction, self.span)));
        self.evaluator.checkpoint();
    }

    /// Runs a word that needs the compiler. It must get to its end, since `main` could not do it instead.
    fn run_staged(&mut self, word: WordId) -> Step {
        let span = self.span;
        self.mode = Mode::Staged;
        self.steps_left = self.staged_steps.lend(STAGED_STEPS);
        let is_short = self.steps_left < STAGED_STEPS;
        let ended = self.run(word);
        self.staged_steps.take_back(self.steps_left);
        self.mode = Mode::Reading;
        self.span = span;
        if let Err(Stop::TooLong) = ended {
            self.evaluator.roll_back();
            let error = if is_short && self.steps_left == 0 {
                mistakes::too_many_steps_in_all(span)
            } else {
                mistakes::too_many_steps(self.token(), span)
            };
            return Err(self.give_up(error));
        }
        self.commit();
        ended
    }

    /// Appends a call to `main`, and follows it as far as the evaluator can.
    pub(super) fn call_and_try(&mut self, word: WordId) -> Step {
        if self.world.is_some() {
            return self.run_live(word);
        }
        self.check_depth(word)?;
        self.commit();
        let ended = self.try_out(word);

        let made = &self.dictionary[word];
        let is_builtin = made.span.is_none();
        let uses_data_space = made.summary.reach.has(Reach::MOVES_HERE) || made.name == "here";
        match ended {
            // What a built-in word does to the data space is simpler for `main` as its net effect.
            Ok(()) if is_builtin && uses_data_space => {
                self.commit();
                return Ok(());
            }
            Err(Stop::NeedsCompiler) => return self.run_staged(word),
            Ok(()) => self.append_call(word),
            Err(stop) => {
                if self.dictionary[word]
                    .summary
                    .reach
                    .has(Reach::READS_LINE | Reach::EXECUTES)
                {
                    self.note_line();
                }
                self.append_call(word);
                // What is unknown because of an error that has been reported stays without a culprit.
                let follows_error = matches!(stop, Stop::Unknown(Span::NONE));
                self.abandon(word, if follows_error { Span::NONE } else { self.span });
            }
        }
        self.evaluator.checkpoint();
        Ok(())
    }

    /// Runs a word in the evaluator, and undoes all that it did unless it gets to its end.
    fn try_out(&mut self, word: WordId) -> Step {
        // How the rest of the file is read may hang on this word, so it is worth following further.
        let may_change_base = self.may_store_to_base(self.dictionary[word].summary.reach);
        let steps = if may_change_base {
            STAGED_STEPS
        } else {
            TRIAL_STEPS
        };
        let outer_mode = std::mem::replace(&mut self.mode, Mode::Trial);
        let outer_steps = std::mem::replace(&mut self.steps_left, self.trial_steps.lend(steps));
        let data_end = self.data_end;
        let base_in_doubt = self.base_in_doubt;

        let ended = self.run(word);

        self.trial_steps.take_back(self.steps_left);
        self.mode = outer_mode;
        self.steps_left = outer_steps;
        if ended.is_err() {
            self.evaluator.roll_back();
            self.data_end = data_end;
            self.base_in_doubt = base_in_doubt;
        }
        ended
    }

    fn append_call(&mut self, word: WordId) {
        let called = &self.dictionary[word];
        if called.is_inline {
            for (instruction, _) in called.code.iter() {
                self.main.push((instruction.clone(), self.span));
            }
        } else {
            self.main.push((Instruction::Call(word), self.span));
        }
    }

    fn may_store_to_base(&self, reach: Reach) -> bool {
        self.base_has_escaped && reach.has(Reach::STORES)
    }

    pub(super) fn check_depth(&mut self, word: WordId) -> Step {
        let Some(effect) = self.dictionary[word].summary.effect else {
            return Ok(());
        };
        for bank in [Bank::Cells, Bank::Floats] {
            if let Ok(depth) = self.evaluator.stack(bank).depth()
                && depth < effect.takes[bank as usize]
            {
                let name = &self.dictionary[word].name;
                let declared = self.dictionary[word].span;
                return Err(
                    mistakes::underflow(name, effect, bank, depth, self.span, declared).into(),
                );
            }
        }
        Ok(())
    }

    /// Makes unknown all that a word may have changed, after a trial that did not get to its end.
    fn abandon(&mut self, word: WordId, culprit: Span) {
        self.may_use_slack = true;
        let mut reach = self.dictionary[word].summary.reach;
        if reach.has(Reach::EXECUTES) {
            // Among very many tokens, looking at each for every call would take quadratic time.
            const MOST_EXAMINED: usize = 1000;
            let taken = &self.dictionary.taken;
            reach = match taken.len() {
                ..=MOST_EXAMINED => taken.iter().fold(reach, |reach, &word| {
                    reach | self.dictionary[word].summary.reach
                }),
                _ => reach | Reach::STORES | Reach::MOVES_HERE | Reach::CHANGES_BASE,
            };
        }
        if self.spoil_directly(word, culprit) {
            reach = Reach::default();
        }
        self.forget(Some(word), reach, culprit);
    }

    /// A plain store at a known address spoils only what it writes.
    fn spoil_directly(&mut self, word: WordId, culprit: Span) -> bool {
        let name = self.dictionary[word].name.as_str();
        let top = self.evaluator.stacks[Bank::Cells as usize].peek(0);
        let (address, size) = match (name, top, self.evaluator.get(SlotId::HERE)) {
            _ if !self.dictionary[word].span.is_none() => return false,
            ("!" | "+!" | "f!", Ok(Ok(address)), _) => (address, 8),
            ("c!", Ok(Ok(address)), _) => (address, 1),
            ("," | "f,", _, Ok(here)) => (here, 8),
            ("c,", _, Ok(here)) => (here, 1),
            _ => return false,
        };
        if name.ends_with(',') {
            self.evaluator.set(SlotId::HERE, Ok(address + size));
            self.data_end = self.data_end.max(address + size);
        }
        match address {
            _ if (address::BASE - size + 1..address::BASE + 8).contains(&address) => {
                self.base_in_doubt = Some(culprit)
            }
            _ if self.check_address(address, size).is_ok() => self
                .evaluator
                .memory
                .spoil(address..address + size, culprit),
            _ => {}
        }
        true
    }

    /// With no word, or one with no fixed effect, both stacks go.
    fn forget(&mut self, word: Option<WordId>, reach: Reach, culprit: Span) {
        let effect = word
            .and_then(|word| self.dictionary[word].summary.effect)
            .filter(|effect| !effect.never_returns);
        for bank in [Bank::Cells, Bank::Floats] {
            let stack = self.evaluator.stack(bank);
            let followed = effect.is_some_and(|effect| {
                (0..effect.takes[bank as usize]).all(|_| stack.pop().is_ok())
                    && (0..effect.leaves[bank as usize]).all(|_| stack.push(Err(culprit)).is_ok())
            });
            if !followed {
                stack.forget(culprit);
            }
        }
        if reach.has(Reach::STORES) {
            let is_private =
                |address: &i64| self.escaped.range(*address..address + 8).next().is_none();
            let kept = self.settings.iter().copied().filter(is_private);
            self.evaluator.forget_stores(kept, culprit);
        }
        if reach.has(Reach::MOVES_HERE) {
            self.evaluator.set(SlotId::HERE, Err(culprit));
        }
        if reach.has(Reach::CHANGES_BASE) || self.may_store_to_base(reach) {
            self.base_in_doubt = Some(culprit);
        }
        self.evaluator.checkpoint();
    }

    /// Takes the top of a stack into a slot. If it is unknown, `main` does that.
    pub(super) fn keep_in(&mut self, slot: SlotId, bank: Bank) -> Step {
        let value = self.evaluator.stack(bank).peek(0)?;
        if value.is_err() {
            self.commit();
            self.main.push((Instruction::Set(slot, bank), self.span));
        }
        self.evaluator.stack(bank).pop()?.ok();
        self.evaluator.set(slot, value);
        if value.is_err() {
            self.evaluator.checkpoint();
        }
        Ok(())
    }

    /// Runs a built-in word for a compile-time one, and leaves it to `main` if it meets something unknown.
    pub(super) fn delegate(&mut self, name: &'static str) -> Step {
        let word = self.builtin(name);
        self.call_and_try(word)
    }

    /// For a limit, after which the rest of the file is not worth reading.
    pub(super) fn give_up(&mut self, error: Diagnostic) -> Stop {
        self.is_finished = true;
        error.into()
    }

    /// Reports why a token could not be interpreted, and makes what it would have done unknown.
    pub(super) fn recover(&mut self, stop: Stop) {
        let token = self.token();
        let span = self.span;
        let error = match stop {
            Stop::Bye => {
                self.is_finished = true;
                return;
            }
            Stop::Thrown(STACK_OVERFLOW)
                if crate::numerals::parse(token, self.base()).is_some() =>
            {
                Some(mistakes::stack_overflow(span))
            }
            Stop::Unknown(Span::NONE) => None,
            Stop::Unknown(culprit) => Some(mistakes::not_known_yet(
                token,
                span,
                self.source.slice(culprit),
                culprit,
            )),
            Stop::AtRunTime(deed) => Some(mistakes::only_at_run_time(token, deed, span)),
            Stop::Thrown(code) => Some(mistakes::thrown_while_compiling(token, code, span)),
            Stop::TooLong | Stop::NeedsCompiler => Some(mistakes::too_many_steps(token, span)),
            Stop::Error(error) => Some(*error),
        };
        if let Some(error) = error {
            self.report(error);
        }
        self.give_up_token();
    }

    pub(super) fn give_up_token(&mut self) {
        match &mut self.definition {
            Some(definition) => definition.is_broken = true,
            None => self.is_compiling = false,
        }
        if !self.is_compiling {
            self.forget(None, Reach::default(), Span::NONE);
        }
    }
}
