//! Execution tokens. Each word that takes one becomes a switch over the tokens that the program has taken.

use plc_middle::{Case, Exit, FunctionId, LocalId, Relation, Span, TrapKind, TypeId, Variable};

use super::Lowerer;
use super::items::{Item, Stacks};
use crate::code::{Bank, Instruction};
use crate::dictionary::{Kind, WordId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dispatcher {
    Execute,
    Body,
    DeferFetch,
    DeferStore,
}

impl Dispatcher {
    /// Its name, the cells that it takes, of which the token is the last, and those that it leaves.
    fn signature(self) -> (&'static str, usize, usize) {
        match self {
            Self::Execute => ("execute", 1, 0),
            Self::Body => ("body", 1, 1),
            Self::DeferFetch => ("defer_fetch", 1, 1),
            Self::DeferStore => ("defer_store", 2, 0),
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn dispatcher(&mut self, dispatcher: Dispatcher) -> FunctionId {
        let (name, takes, leaves) = dispatcher.signature();
        if let Some(&function) = self.ir.module.linked_functions.get(name) {
            return function;
        }
        let function = self.ir.module.declare(
            name,
            Span::NONE,
            vec![Variable::new("", TypeId::INT); takes],
            vec![TypeId::INT; leaves],
        );
        self.ir
            .module
            .linked_functions
            .insert(name.to_owned(), function);
        self.dispatchers.push((dispatcher, function));
        function
    }

    pub(super) fn dispatch(&mut self, dispatcher: Dispatcher) {
        let function = self.dispatcher(dispatcher);
        let operands =
            self.pop_and_flush(dispatcher.signature().1, dispatcher == Dispatcher::Execute);
        self.call_function(function, operands);
    }

    /// What a dispatcher does for a word; none if it does not take that word.
    fn arm(&self, dispatcher: Dispatcher, word: WordId) -> Option<Vec<Instruction>> {
        let made = &self.program.dictionary[word];
        Some(match (dispatcher, &made.kind) {
            (Dispatcher::Execute, _)
                if made
                    .summary
                    .effect
                    .is_some_and(|effect| effect.uses_returns()) =>
            {
                return None;
            }
            (Dispatcher::Execute, _) if made.is_inline => made
                .code
                .iter()
                .map(|(instruction, _)| instruction.clone())
                .collect(),
            (Dispatcher::Execute, _) => vec![Instruction::Call(word)],
            (Dispatcher::Body, Kind::Created(address) | Kind::StoredValue(address)) => {
                vec![address.clone()]
            }
            (Dispatcher::DeferFetch, Kind::Deferred(slot)) => {
                vec![Instruction::Get(*slot, Bank::Cells)]
            }
            (Dispatcher::DeferStore, Kind::Deferred(slot)) => {
                vec![Instruction::Set(*slot, Bank::Cells)]
            }
            _ => return None,
        })
    }

    pub(super) fn lower_dispatcher(&mut self, dispatcher: Dispatcher) {
        let takes = dispatcher.signature().1 as u32;
        let taken = &self.program.dictionary.taken;
        let arms: Vec<_> = taken
            .iter()
            .filter_map(|&word| Some((word.token(), self.arm(dispatcher, word)?)))
            .collect();
        let cases: Vec<_> = arms
            .iter()
            .map(|&(token, _)| Case {
                low: token,
                high: token,
                target: self.ir.block("token"),
            })
            .collect();
        let token = LocalId::from_u32(takes - 1);
        let otherwise = self.ir.block("other");
        let value = self.ir.value(token);
        self.ir.exit(Exit::Switch {
            value,
            cases: cases.clone(),
            otherwise,
        });
        for (case, (_, code)) in cases.iter().zip(arms) {
            self.ir.enter(case.target);
            self.stacks = Stacks::default();
            for cell in 0..takes - 1 {
                self.push(Bank::Cells, Item::Local(LocalId::from_u32(cell)));
            }
            for instruction in &code {
                if self.ir.is_open() {
                    self.frameless(instruction);
                }
            }
            if self.ir.is_open() {
                let results = self.pop_and_flush(dispatcher.signature().2, true);
                let results = self.last_operands(results);
                self.ir.exit(Exit::Return(results));
            }
        }
        self.ir.enter(otherwise);
        let is_set = self.ir.compare(token, Relation::Unequal, 0);
        let unset = self.ir.block("unset");
        self.ir.require(is_set, "bad", unset);
        let value = self.ir.value(token);
        let message = match dispatcher {
            Dispatcher::Execute => "{} is not an execution token that this word takes",
            Dispatcher::Body => {
                "`>BODY` takes only a word made by `CREATE`, `VARIABLE` or `VALUE`, and {} is not one's token"
            }
            Dispatcher::DeferFetch | Dispatcher::DeferStore => {
                "{} is not the token of a word made by `DEFER`"
            }
        };
        self.ir.trap(TrapKind::Address, message, Some(value));
        self.ir.enter(unset);
        self.ir.trap(
            TrapKind::Address,
            "the execution token is 0, as that of a deferred word is until `IS` sets it",
            None,
        );
    }
}
