//! From a compiled program to the IR.
//!
//! A word with a fixed effect becomes a function over typed values; any other works on the explicit stacks.
//! How best to lower a store or a number depends on the rest of the program, so lowering starts from the
//! best case, notes the [`Facts`] that it meets, and starts again until it meets no new ones.

mod blocks;
mod instructions;
mod items;
mod marks;
mod memory;
mod tokens;

use std::collections::{BTreeSet, HashMap};

use cranelift_entity::SecondaryMap;
use plc_middle::{Builder, FunctionId, GlobalId, Library, Module, Span, Variable};

use self::items::Stacks;
use crate::code::{Bank, Program, SlotId};
use crate::dictionary::WordId;
use crate::effects::{Effect, Reach};

const LIBRARY: &str = include_str!("library.ir");

#[derive(Clone, Default, PartialEq)]
struct Facts {
    /// The variables that must stay in memory, by address.
    in_memory: BTreeSet<i64>,
    /// The other variables that are read, and whether as a float.
    read_variables: BTreeSet<(i64, bool)>,
    read_slots: BTreeSet<u32>,
    uses_memory: bool,
    uses_heap: bool,
    moves_here: bool,
    changes_base: bool,
    catches: bool,
}

struct Lowerer<'a> {
    program: &'a Program,
    /// What the last attempt found, and what this one has.
    assumed: &'a Facts,
    found: Facts,
    ir: Builder<'a>,
    library: &'a Library<'a>,
    functions: SecondaryMap<WordId, Option<FunctionId>>,
    /// The words that have a function with no body yet.
    pending: Vec<WordId>,
    slots: SecondaryMap<SlotId, Option<GlobalId>>,
    variables: HashMap<(i64, bool), GlobalId>,
    dispatchers: Vec<(tokens::Dispatcher, FunctionId)>,
    stacks: Stacks,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Running,
    /// Word by word, in a debugger.
    Stepping,
}

pub(crate) fn lower(program: &Program, purpose: Purpose) -> Module {
    let library = Library::new(&[LIBRARY]);
    let mut assumed = Facts::default();
    loop {
        let mut module = Module::default();
        let entry = module.declare("main", Span::NONE, Vec::new(), Vec::new());
        if purpose == Purpose::Stepping {
            marks::start(&mut module);
        }
        let mut lowerer = Lowerer {
            program,
            assumed: &assumed,
            found: assumed.clone(),
            ir: Builder::new(&mut module, entry),
            library: &library,
            functions: SecondaryMap::new(),
            pending: Vec::new(),
            slots: SecondaryMap::new(),
            variables: HashMap::new(),
            dispatchers: Vec::new(),
            stacks: Stacks::default(),
        };
        lowerer.lower_all();
        let found = std::mem::take(&mut lowerer.found);
        drop(lowerer);
        if found == assumed {
            let linked = |name| module.linked_globals.get(name).copied();
            let spilled_stack = linked("cells").zip(linked("depth"));
            module.stacks = ["cells", "floats"].into_iter().filter_map(linked).collect();
            module.spilled_stack = spilled_stack;
            marks::finish(&mut module);
            return module;
        }
        assumed = found;
    }
}

impl Lowerer<'_> {
    fn lower_all(&mut self) {
        for &address in &self.program.escaped {
            self.note_escape(address);
        }
        self.set_up_memory();
        self.lower_code(&self.program.main, &[], None);
        let mut dispatched = 0;
        loop {
            if let Some(word) = self.pending.pop() {
                let function = self.function(word);
                let made = &self.program.dictionary[word];
                self.ir.begin(function);
                self.lower_code(&made.code, &made.locals, self.effect(word));
            } else if let Some(&(dispatcher, function)) = self.dispatchers.get(dispatched) {
                self.ir.begin(function);
                self.lower_dispatcher(dispatcher);
                dispatched += 1;
            } else {
                return;
            }
        }
    }

    /// None for a word that works on the explicit stacks. After a `CATCH`, those must be as the throw left them.
    fn effect(&self, word: WordId) -> Option<Effect> {
        let summary = self.program.dictionary[word].summary;
        if self.assumed.catches && summary.reach.has(Reach::THROWS) {
            None
        } else {
            summary.effect
        }
    }

    /// Its parameters and its results are the cells, and then the floats.
    fn function(&mut self, word: WordId) -> FunctionId {
        if let Some(function) = self.functions[word] {
            return function;
        }
        let made = &self.program.dictionary[word];
        let effect = self.effect(word).unwrap_or_default();
        let types = |counts: [usize; 3]| {
            [Bank::Cells, Bank::Floats]
                .into_iter()
                .flat_map(move |bank| std::iter::repeat_n(bank.ty(), counts[bank as usize]))
        };
        let parameters = types(effect.takes)
            .map(|ty| Variable::new("", ty))
            .collect();
        self.pending.push(word);
        *self.functions[word].insert(self.ir.module.declare(
            &made.name,
            made.span,
            parameters,
            types(effect.leaves).collect(),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_routine_of_the_library_is_well_formed() {
        let library = Library::new(&[LIBRARY, "fn execute(token: int) {}"]);
        let mut module = plc_middle::parse("fn main() {}").unwrap();
        for name in library.function_names() {
            library.link(&mut module, name, None);
        }
        assert_eq!(plc_middle::verify(&module), Ok(()));
    }
}
