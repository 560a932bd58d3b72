//! The defining words other than `:`.

use plc_frontend::SymbolKind;
use plc_middle::{Mode, Op};

use super::{Compiler, Step};
use crate::code::{Bank, Instruction, Slot, SlotId};
use crate::dictionary::{Kind, Marker, WordId};
use crate::effects::{Reach, Summary};
use crate::evaluator::Stop;

impl Compiler<'_> {
    /// Reads a name, and defines it as what `make` gives. If that fails, the name is still defined, so that
    /// its uses are not errors too.
    pub(super) fn define(
        &mut self,
        symbol: SymbolKind,
        make: impl FnOnce(&mut Self, &str) -> Step<(Kind, Vec<Instruction>)>,
    ) -> Step<WordId> {
        let (name, span) = self.name()?;
        let word = self.new_word(&name, span, symbol);
        let made = make(self, &name);
        self.dictionary.reveal(&name, word);
        self.dictionary.words[word].summary = Summary {
            effect: None,
            reach: Reach::BROKEN,
        };
        let (kind, code) = made?;
        self.dictionary.words[word].kind = kind;
        self.set_inline_code(word, code);
        Ok(word)
    }

    /// Takes cells from the stacks, and gives the code that pushes them again. The deepest comes first.
    pub(super) fn capture(&mut self, name: &str, banks: &[Bank]) -> Step<Vec<Instruction>> {
        let mut code = Vec::new();
        for &bank in banks.iter().rev() {
            code.push(if self.evaluator.stack(bank).peek(0)?.is_ok() {
                Instruction::Literal(bank, self.evaluator.pop(bank)?)
            } else {
                let slot = self.evaluator.new_slot(Slot {
                    name: name.to_owned(),
                    bank,
                    is_constant: true,
                });
                self.keep_in(slot, bank)?;
                Instruction::Get(slot, bank)
            });
        }
        code.reverse();
        Ok(code)
    }

    pub(super) fn constant(&mut self, banks: &[Bank]) -> Step {
        self.define(SymbolKind::Constant, |this, name| {
            Ok((Kind::Constant, this.capture(name, banks)?))
        })
        .map(drop)
    }

    /// Only a program that may ask for a value's address pays for its having one.
    fn stored_value(&mut self) -> Step {
        let word = self.create()?;
        let Kind::Created(address) = self.dictionary[word].kind.clone() else {
            unreachable!("`create` has made it");
        };
        self.note_variable(word);
        self.dictionary.words[word].kind = Kind::StoredValue(address.clone());
        self.set_inline_code(word, vec![address, Instruction::Operate(Op::LoadWord)]);
        self.delegate(",")
    }

    /// Its cell may become a global, if its address is known.
    fn note_variable(&mut self, word: WordId) {
        if let Kind::Created(Instruction::Literal(_, address)) = self.dictionary[word].kind {
            self.variables
                .insert(address, self.dictionary[word].name.clone());
            // Each is copied whenever memory is forgotten, so very many would take quadratic time.
            const MOST_SETTINGS: usize = 64;
            if self.settings.len() < MOST_SETTINGS {
                self.settings.insert(address);
            }
        }
    }

    pub(super) fn value(&mut self, banks: &[Bank]) -> Step {
        if self.mentions_body && banks == [Bank::Cells] {
            return self.stored_value();
        }
        let make = |this: &mut Self, name: &str| {
            let slot = |&bank: &Bank| {
                (
                    this.evaluator.new_slot(Slot {
                        name: name.to_owned(),
                        bank,
                        is_constant: false,
                    }),
                    bank,
                )
            };
            let slots: Vec<_> = banks.iter().map(slot).collect();
            slots
                .iter()
                .rev()
                .try_for_each(|&(slot, bank)| this.keep_in(slot, bank))?;
            let code = slots
                .iter()
                .map(|&(slot, bank)| Instruction::Get(slot, bank))
                .collect();
            Ok((Kind::Value(slots), code))
        };
        self.define(SymbolKind::Variable, make).map(drop)
    }

    pub(super) fn defer(&mut self) -> Step {
        let make = |this: &mut Self, name: &str| {
            let slot = this.evaluator.new_slot(Slot {
                name: name.to_owned(),
                bank: Bank::Cells,
                is_constant: false,
            });
            Ok((
                Kind::Deferred(slot),
                vec![Instruction::Get(slot, Bank::Cells), Instruction::Execute],
            ))
        };
        self.define(SymbolKind::Routine, make).map(drop)
    }

    pub(super) fn create(&mut self) -> Step<WordId> {
        self.define(SymbolKind::Variable, |this, name| {
            ["align", "here"]
                .into_iter()
                .try_for_each(|word| this.delegate(word))?;
            let code = this.capture(name, &[Bank::Cells])?;
            Ok((Kind::Created(code[0].clone()), code))
        })
    }

    pub(super) fn variable(&mut self, cells: usize, may_be_global: bool) -> Step {
        let word = self.create()?;
        if may_be_global {
            self.note_variable(word);
        }
        (0..cells).try_for_each(|_| self.push(0).and_then(|()| self.delegate(",")))
    }

    pub(super) fn buffer_colon(&mut self) -> Step {
        self.create()?;
        self.delegate("allot")
    }

    pub(super) fn marker(&mut self) -> Step {
        let marker = Marker {
            revealed: self.dictionary.revealed(),
            here: self.evaluator.get(SlotId::HERE).ok(),
            order: self.dictionary.kept_orders.len(),
        };
        self.dictionary
            .kept_orders
            .push(self.dictionary.order.clone());
        self.define(SymbolKind::Routine, |_, _| {
            Ok((Kind::Colon, vec![Instruction::Forget(marker)]))
        })
        .map(drop)
    }

    /// If `HERE` was not known at the marker, the data space is not given back.
    pub(super) fn go_back_to(&mut self, marker: Marker) -> Step {
        self.dictionary.forget_since(marker.revealed);
        self.dictionary.order = self.dictionary.kept_orders[marker.order].clone();
        if let Some(here) = marker.here {
            self.evaluator.set(SlotId::HERE, Ok(here));
        }
        Ok(())
    }

    /// A second name for a word.
    pub(super) fn alias(
        &mut self,
        find: fn(&mut Self) -> Step<WordId>,
        keeps_immediacy: bool,
    ) -> Step {
        let mut is_immediate = false;
        let word = self.define(SymbolKind::Routine, |this, _| {
            let original = find(this)?;
            let made = &this.dictionary[original];
            is_immediate = made.is_immediate && keeps_immediacy;
            let code = if made.is_inline {
                made.code
                    .iter()
                    .map(|(instruction, _)| instruction.clone())
                    .collect()
            } else {
                vec![Instruction::Call(original)]
            };
            Ok((made.kind.clone(), code))
        })?;
        self.dictionary.words[word].is_immediate = is_immediate;
        Ok(())
    }

    pub(super) fn begin_structure(&mut self) -> Step {
        let word = self.define(SymbolKind::Type, |_, _| {
            Ok((Kind::Structure, vec![Instruction::cell(0)]))
        })?;
        let token = self.dictionary.take_token(word);
        self.push(token).and_then(|()| self.push(0))
    }

    pub(super) fn end_structure(&mut self) -> Step {
        let size = self.pop()?;
        let word = self.pop_token()?;
        if !matches!(self.dictionary[word].kind, Kind::Structure) {
            return Err(Stop::Thrown(-22));
        }
        self.set_inline_code(word, vec![Instruction::cell(size)]);
        Ok(())
    }

    /// With no size, it takes one from the stack.
    pub(super) fn field(&mut self, size: Option<i64>) -> Step {
        let make = |this: &mut Self, _: &str| {
            let alignment = size.unwrap_or(1);
            let size = size.map_or_else(|| this.pop(), Ok)?;
            let offset = this.pop()?.wrapping_add(alignment - 1) & -alignment;
            this.push(offset.wrapping_add(size))?;
            Ok((
                Kind::Constant,
                vec![
                    Instruction::cell(offset),
                    Instruction::Operate(Op::Add(Mode::Wrapping)),
                ],
            ))
        };
        self.define(SymbolKind::Field, make).map(drop)
    }
}
