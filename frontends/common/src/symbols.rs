//! The index of a file's definitions and their uses, for editors.

use cranelift_entity::{PrimaryMap, entity_impl};
use plc_middle::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);
entity_impl!(SymbolId, "symbol");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Variable,
    Constant,
    Type,
    Field,
    Routine,
    Label,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Its type or its stack effect, as the language writes it.
    pub detail: String,
    pub definition: Span,
    pub uses: Vec<Span>,
}

#[derive(Clone, Debug, Default)]
pub struct Symbols(pub PrimaryMap<SymbolId, Symbol>);

impl Symbols {
    pub fn define(
        &mut self,
        name: &str,
        kind: SymbolKind,
        detail: String,
        definition: Span,
    ) -> SymbolId {
        self.0.push(Symbol {
            name: name.to_owned(),
            kind,
            detail,
            definition,
            uses: Vec::new(),
        })
    }
}

impl std::ops::Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.0[id]
    }
}

impl std::ops::IndexMut<SymbolId> for Symbols {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.0[id]
    }
}
