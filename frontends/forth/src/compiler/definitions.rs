//! Colon definitions: opening them, compiling into them, and closing them.

use std::rc::Rc;

use plc_frontend::mistakes::{stray_character, unclosed};
use plc_frontend::{Lookalike, SymbolId, SymbolKind};
use plc_middle::Span;

use super::control::Open;
use super::{Compiler, Mode, Step};
use crate::code::{Bank, Code, Instruction};
use crate::dictionary::{Kind, WordId};
use crate::effects::{self, Finding, Reach, Summary};
use crate::evaluator::Stop;
use crate::{comments, mistakes};

pub(super) struct Definition {
    /// The word that `;` reveals, and the part that is being compiled, which differs after `DOES>`.
    word: WordId,
    pub(super) part: WordId,
    opening: Span,
    /// Whether a control structure outside any definition opened it.
    pub(super) is_nameless: bool,
    pub(super) is_broken: bool,
    pub(super) gives_token: bool,
    pub(super) is_revealed: bool,
    pub(super) code: Code,
    /// No instruction before this one may be merged with a later one, since a jump lands here.
    pub(super) barrier: usize,
    pub(super) open: Vec<Open>,
    /// How many closing words have matched nothing.
    pub(super) stray_closers: usize,
    pub(super) locals: Vec<(String, Bank)>,
    /// The names in scope, the newest last, each with its cells among the locals.
    pub(super) visible: Vec<(String, Vec<usize>, Option<SymbolId>)>,
    pub(super) comment: Option<(String, Span)>,
}

impl Definition {
    /// The last instructions, as far back as nothing jumps between them.
    pub(super) fn tail(&self) -> &[(Instruction, Span)] {
        &self.code[self.barrier..]
    }
}

impl Compiler<'_> {
    pub(super) fn current(&mut self) -> Step<&mut Definition> {
        let token = self.token();
        let span = self.span;
        self.definition
            .as_mut()
            .ok_or_else(|| mistakes::outside_definition(token, span).into())
    }

    pub(super) fn emit(&mut self, instruction: Instruction) -> Step {
        /// So that a loop that compiles for ever ends before memory does.
        const LONGEST: usize = 1 << 22;
        let span = self.span;
        let code = &mut self.current()?.code;
        code.push((instruction, span));
        if code.len() > LONGEST {
            Err(Stop::TooLong)
        } else {
            Ok(())
        }
    }

    pub(super) fn compile_builtin(&mut self, name: &'static str) -> Step {
        let word = self.builtin(name);
        self.compile_word(word)
    }

    pub(super) fn compile_word(&mut self, word: WordId) -> Step {
        if self.merge_with_literal(word)? {
            return Ok(());
        }
        let made = &self.dictionary[word];
        if !made.is_inline || made.summary.reach.has(Reach::BROKEN) {
            return self.emit(Instruction::Call(word));
        }
        made.code
            .clone()
            .iter()
            .try_for_each(|(instruction, _)| self.emit(instruction.clone()))
    }

    /// `2 PICK` has a fixed effect, and `-1 THROW` never returns.
    fn merge_with_literal(&mut self, word: WordId) -> Step<bool> {
        let name = if self.dictionary[word].span.is_none() {
            self.dictionary[word].name.as_str()
        } else {
            ""
        };
        let merged = match (
            name,
            self.definition.as_ref().map_or(&[][..], Definition::tail),
        ) {
            ("pick", &[.., (Instruction::Literal(Bank::Cells, depth @ 0..256), _)]) => {
                Instruction::Pick(Bank::Cells, depth as usize)
            }
            ("roll", &[.., (Instruction::Literal(Bank::Cells, depth @ 0..256), _)]) => {
                Instruction::Roll(Bank::Cells, depth as usize)
            }
            ("throw", [.., (Instruction::Literal(Bank::Cells, ..=-1 | 1..), _)]) => {
                return self.compile_builtin("(throw)").map(|()| true);
            }
            // Nothing else can reach this string, so nothing can change it.
            (
                "evaluate",
                &[
                    ..,
                    (Instruction::Literal(Bank::Cells, address), from),
                    (Instruction::Literal(Bank::Cells, length), to),
                ],
            ) if from == to
                && self
                    .literals
                    .last()
                    .is_some_and(|literal| literal.0 == address) =>
            {
                self.evaluator
                    .memory
                    .keep_for_ever(address..address + length);
                return Ok(false);
            }
            _ => return Ok(false),
        };
        // The number stays a word of its own, for whoever steps through it.
        self.emit(Instruction::Drop(Bank::Cells))?;
        self.emit(merged).map(|()| true)
    }

    pub(super) fn open_definition(&mut self, word: WordId, is_nameless: bool) {
        let (code, open, locals, visible) = Default::default();
        self.is_compiling = true;
        self.definition = Some(Definition {
            word,
            part: word,
            opening: self.span,
            is_nameless,
            is_broken: false,
            gives_token: false,
            is_revealed: false,
            code,
            barrier: 0,
            stray_closers: 0,
            open,
            locals,
            visible,
            comment: None,
        });
    }

    /// A new word of the program, which no name finds yet.
    pub(super) fn new_word(&mut self, name: &str, span: Span, kind: SymbolKind) -> WordId {
        if let Some(blank) = Lookalike::all_in(name).find(|found| found.is_blank()) {
            self.report(stray_character(blank.character, span));
        }
        let word = self.dictionary.add(name, span);
        self.dictionary.words[word].symbol = self
            .reader
            .is_file()
            .then(|| self.symbols.define(name, kind, String::new(), span));
        *self.latest.insert(word)
    }

    /// A definition that is still open is closed as it stands.
    fn refuse_nesting(&mut self) {
        if let Some(outer) = &mut self.definition {
            let error = match outer.open.first() {
                Some(open) if outer.is_nameless => {
                    mistakes::definition_in_structure(self.span, open.span)
                }
                _ => mistakes::nested_definition(self.span, outer.opening),
            };
            outer.is_broken = true;
            outer.open = Vec::new();
            self.report(error);
            self.close_definition();
        }
    }

    pub(super) fn colon(&mut self) -> Step {
        self.refuse_nesting();
        let (name, span) = self.name()?;
        let word = self.new_word(&name, span, SymbolKind::Routine);
        self.open_definition(word, false);
        Ok(())
    }

    pub(super) fn noname(&mut self) -> Step {
        self.refuse_nesting();
        let word = *self.latest.insert(self.dictionary.add("noname", self.span));
        self.open_definition(word, false);
        let definition = self.current()?;
        definition.gives_token = true;
        definition.is_revealed = true;
        Ok(())
    }

    pub(super) fn set_compiling(&mut self, is_compiling: bool) -> Step {
        if is_compiling {
            self.current()?;
        }
        self.is_compiling = is_compiling;
        Ok(())
    }

    pub(super) fn recursive(&mut self) -> Step {
        let word = self.current()?.word;
        if !std::mem::replace(&mut self.current()?.is_revealed, true) && self.mode != Mode::Prelude
        {
            self.dictionary
                .reveal(&self.dictionary[word].name.clone(), word);
        }
        Ok(())
    }

    pub(super) fn semicolon(&mut self) -> Step {
        if self.current()?.is_nameless {
            return Err(mistakes::outside_definition(";", self.span).into());
        }
        self.close_definition()
            .map_or(Ok(()), |token| self.push(token))
    }

    /// Gives the token that `:NONAME` leaves.
    fn close_definition(&mut self) -> Option<i64> {
        let _ = self.recursive();
        self.close_part();
        self.is_compiling = false;
        let definition = self.definition.take()?;
        definition
            .gives_token
            .then(|| self.dictionary.take_token(definition.word))
    }

    /// Gives the part that is being compiled its code, and checks how that uses the stacks.
    fn close_part(&mut self) {
        self.report_open_structures();
        let Some(definition) = &mut self.definition else {
            return;
        };
        definition.code.push((Instruction::Exit, self.span));
        let part = definition.part;
        let comment = definition.comment.take();
        let is_broken = definition.is_broken;
        let code = std::mem::take(&mut definition.code);
        self.dictionary.words[part].locals = std::mem::take(&mut definition.locals);
        definition.barrier = 0;
        definition.visible = Vec::new();
        let finding = if is_broken {
            None
        } else {
            self.set_code(part, code)
        };
        let is_open = comment
            .as_ref()
            .is_some_and(|(comment, _)| comments::is_open(comment));
        let finding = finding.filter(|finding| {
            self.mode != Mode::Prelude
                && !(is_open && matches!(finding, Finding::UnevenBranches(..)))
        });
        let diagnostic = finding.map(|finding| mistakes::of_finding(&finding, self.source));
        if is_broken
            || diagnostic
                .as_ref()
                .is_some_and(|diagnostic| diagnostic.is_error())
        {
            self.dictionary.words[part].summary = Summary {
                effect: None,
                reach: Reach::BROKEN,
            };
        }
        if let Some(diagnostic) = diagnostic {
            self.report(diagnostic);
        }
        let made = &self.dictionary[part];
        let is_checked = self.mode != Mode::Prelude;
        if let (Some((comment, span)), Some(effect), true) =
            (&comment, made.summary.effect, is_checked)
            && comments::disagrees(comment, effect)
        {
            self.report(mistakes::comment_disagrees(&made.name, effect, *span));
        }
        if let (Some(symbol), Some((comment, _))) = (self.dictionary[part].symbol, comment) {
            self.symbols[symbol].detail = format!("( {} )", comment.trim());
        }
    }

    fn set_code(&mut self, word: WordId, code: Code) -> Option<Finding> {
        let (summary, finding) = effects::summarise(&code, word, &self.dictionary);
        let made = &mut self.dictionary.words[word];
        made.code = Rc::new(code);
        made.summary = summary;
        if let (Some(symbol), Some(effect)) = (made.symbol, summary.effect) {
            self.symbols[symbol].detail = effect.to_string();
        }
        finding
    }

    pub(super) fn set_inline_code(&mut self, word: WordId, code: Vec<Instruction>) {
        self.set_code(
            word,
            code.into_iter()
                .map(|instruction| (instruction, Span::NONE))
                .collect(),
        );
        self.dictionary.words[word].is_inline = true;
    }

    pub(super) fn does(&mut self) -> Step {
        let owner = self
            .definition
            .as_ref()
            .map(|definition| definition.word)
            .or(self.latest);
        let part = self.dictionary.add(
            &format!(
                "{}-does",
                owner.map_or("", |owner| &self.dictionary[owner].name)
            ),
            self.span,
        );
        if self.definition.is_some() {
            self.emit(Instruction::Does(part))?;
            self.close_part();
            self.current()?.part = part;
            return Ok(());
        }
        self.open_definition(part, false);
        self.current()?.is_revealed = true;
        self.awaiting_behaviour = Some(part);
        Ok(())
    }

    /// Makes the latest word push its address and call `part`.
    pub(super) fn give_behaviour(&mut self, part: WordId) -> Step {
        let created = self
            .latest
            .and_then(|word| match &self.dictionary[word].kind {
                Kind::Created(address) => Some((word, address.clone())),
                _ => None,
            });
        let (word, address) = created.ok_or_else(|| mistakes::does_without_create(self.span))?;
        self.set_inline_code(word, vec![address, Instruction::Call(part)]);
        Ok(())
    }

    /// Executes a nameless definition, once its last structure has closed.
    pub(super) fn finish_nameless(&mut self) -> Step {
        if let Some(part) = self
            .awaiting_behaviour
            .take_if(|_| self.definition.is_none() && self.mode != Mode::Prelude)
        {
            return self.give_behaviour(part);
        }
        let Some(definition) = self
            .definition
            .as_mut()
            .filter(|definition| definition.is_nameless && definition.open.is_empty())
        else {
            return Ok(());
        };
        definition.is_revealed = true;
        let word = definition.word;
        let opening = definition.opening;
        self.close_definition();
        self.span = opening;
        self.execute(word)
    }

    /// At the end of the file.
    pub(super) fn report_unclosed(&mut self) {
        match self
            .definition
            .as_ref()
            .map(|definition| (definition.is_nameless, definition.opening))
        {
            Some((true, _)) => self.report_open_structures(),
            Some((false, opening)) => self.report(unclosed("definition", opening, ";")),
            None => {}
        }
        for opening in std::mem::take(&mut self.open_conditions) {
            self.report(unclosed("`[IF]`", opening, "[THEN]"));
        }
    }
}
