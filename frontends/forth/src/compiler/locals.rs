//! Locals, and `TO`.

use plc_frontend::SymbolKind;
use plc_frontend::mistakes::{duplicate_name, too_many, unclosed};
use plc_middle::Span;

use super::{Compiler, Step};
use crate::code::{Bank, Instruction};
use crate::dictionary::Kind;
use crate::effects::Reach;
use crate::evaluator::Stop;
use crate::limits::MOST_LOCALS;
use crate::mistakes;

struct Local {
    name: String,
    span: Span,
    banks: &'static [Bank],
    /// Whether it starts at zero instead of taking from the stack.
    is_blank: bool,
}

impl Compiler<'_> {
    /// `LOCALS|`, which gives the top of the stack to the first name, or `{` or `{:`, which give it to the last.
    pub(super) fn declare_locals(&mut self, closer: &'static str) -> Step {
        let mut locals = self.read_locals(closer)?;
        self.current()?;
        for (index, local) in locals.iter().enumerate() {
            if let Some(first) = locals[..index]
                .iter()
                .find(|first| first.name.eq_ignore_ascii_case(&local.name))
            {
                self.report(duplicate_name(&local.name, local.span, first.span));
            }
        }
        if closer != "|" {
            locals.reverse();
        }
        for Local {
            name,
            span,
            banks,
            is_blank,
        } in locals
        {
            let detail = if banks == [Bank::Floats] {
                "( F: -- r )"
            } else {
                ["( -- x )", "( -- x x )"][banks.len() - 1]
            };
            let symbol = self.reader.is_file().then(|| {
                self.symbols
                    .define(&name, SymbolKind::Variable, detail.to_owned(), span)
            });
            let definition = self.current()?;
            let cells: Vec<_> = (definition.locals.len()..).take(banks.len()).collect();
            definition
                .locals
                .extend(banks.iter().map(|&bank| (name.clone(), bank)));
            definition
                .visible
                .push((name.to_ascii_lowercase(), cells.clone(), symbol));
            for (&cell, &bank) in cells.iter().zip(banks).rev() {
                is_blank
                    .then(|| self.emit(Instruction::Literal(bank, 0)))
                    .transpose()?;
                self.emit(Instruction::SetLocal(cell, bank))?;
            }
        }
        Ok(())
    }

    fn read_locals(&mut self, closer: &'static str) -> Step<Vec<Local>> {
        let declared = self
            .definition
            .as_ref()
            .map_or(0, |definition| definition.visible.len());
        let mut locals = Vec::new();
        let mut banks = &[Bank::Cells][..];
        let mut is_blank = false;
        let mut is_comment = false;
        loop {
            let range = self.reader.word(b' ');
            let name = self.reader.string(range.clone());
            let span = self.reader.span(range.clone(), self.source);
            match name.to_ascii_lowercase().as_str() {
                "" if self.reader.refill(self.source) => {}
                end if end == closer => return Ok(locals),
                "" | ";" => {
                    self.reader.position = range.start as i64;
                    return Err(unclosed("list of locals", self.span, closer).into());
                }
                _ if is_comment => {}
                "--" => is_comment = true,
                "|" => is_blank = true,
                "\\" => self.reader.skip_line(),
                "(" => _ = self.reader.parse(b')'),
                "w:" => banks = &[Bank::Cells],
                "f:" => banks = &[Bank::Floats],
                "d:" => banks = &[Bank::Cells, Bank::Cells],
                "w^" | "f^" | "d^" | "c^" | "c:" => {
                    self.report(mistakes::unsupported_word(&name, span))
                }
                _ if declared + locals.len() == MOST_LOCALS => {
                    return Err(self.give_up(too_many(
                        MOST_LOCALS,
                        "locals in this definition",
                        span,
                    )));
                }
                _ => locals.push(Local {
                    name,
                    span,
                    banks: std::mem::replace(&mut banks, &[Bank::Cells]),
                    is_blank,
                }),
            }
        }
    }

    /// The cells of the local of that name, the deepest first.
    fn local(&mut self, key: &str, span: Span) -> Option<Vec<(usize, Bank)>> {
        let definition = self.definition.as_ref()?;
        let (_, cells, symbol) = definition.visible.iter().rfind(|(name, ..)| name == key)?;
        if let Some(symbol) = *symbol {
            self.symbols[symbol].uses.push(span);
        }
        Some(
            cells
                .iter()
                .map(|&cell| (cell, definition.locals[cell].1))
                .collect(),
        )
    }

    /// Whether there is such a local.
    pub(super) fn compile_local(&mut self, key: &str) -> bool {
        self.local(key, self.span).is_some_and(|cells| {
            cells
                .into_iter()
                .all(|(cell, bank)| self.emit(Instruction::GetLocal(cell, bank)).is_ok())
        })
    }

    /// `TO` or `IS`
    pub(super) fn assign(&mut self) -> Step {
        let (name, span) = self.name()?;
        let key = name.to_ascii_lowercase();
        if let Some(cells) = self.local(&key, span)
            && self.is_compiling
        {
            return cells
                .into_iter()
                .rev()
                .try_for_each(|(cell, bank)| self.emit(Instruction::SetLocal(cell, bank)));
        }
        let word = self
            .find_used(&key, span)
            .ok_or_else(|| self.unknown_word(&name, span))?;
        let slots = match &self.dictionary[word].kind {
            Kind::Value(slots) if !self.token().eq_ignore_ascii_case("is") => slots.clone(),
            Kind::StoredValue(address) if !self.token().eq_ignore_ascii_case("is") => {
                return self.assign_stored(address.clone());
            }
            Kind::Deferred(slot) => vec![(*slot, Bank::Cells)],
            _ if self.dictionary[word].summary.reach.has(Reach::BROKEN) => {
                return Err(Stop::Unknown(Span::NONE));
            }
            kind => {
                return Err(mistakes::not_assignable(
                    self.token(),
                    &name,
                    kind,
                    span,
                    self.dictionary[word].span,
                )
                .into());
            }
        };
        slots.into_iter().rev().try_for_each(|(slot, bank)| {
            if self.is_compiling {
                self.emit(Instruction::Set(slot, bank))
            } else {
                self.keep_in(slot, bank)
            }
        })
    }

    fn assign_stored(&mut self, address: Instruction) -> Step {
        let store = self.builtin("!");
        if self.is_compiling {
            self.emit(address)?;
            return self.compile_word(store);
        }
        let helper = self.dictionary.add("to", Span::NONE);
        self.set_inline_code(helper, vec![address, Instruction::Call(store)]);
        self.call_and_try(helper)
    }

    pub(super) fn action_of(&mut self) -> Step {
        let word = self.named_word()?;
        let Kind::Deferred(slot) = self.dictionary[word].kind else {
            let made = &self.dictionary[word];
            return Err(mistakes::not_assignable(
                self.token(),
                &made.name,
                &made.kind,
                self.span,
                made.span,
            )
            .into());
        };
        if self.is_compiling {
            return self.emit(Instruction::Get(slot, Bank::Cells));
        }
        let reader = self.dictionary.add("action-of", Span::NONE);
        self.set_inline_code(reader, vec![Instruction::Get(slot, Bank::Cells)]);
        self.call_and_try(reader)
    }
}
