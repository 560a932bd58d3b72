//! Instructions of a target, standing in the IR as one expression.
//!
//! A backend sometimes knows better code than any tree of operations would give. This crate knows no
//! target, so it holds such code behind a trait, and asks its owner whether the types fit.

use std::any::Any;
use std::fmt::{Debug, Display};
use std::sync::Arc;

use crate::types::TypeId;

/// `Display` gives the text that stands in `asm("…")`.
pub trait Instructions: Any + Debug + Display + Send + Sync {
    /// Succeeds if they take exactly these operands, and leave exactly this result.
    fn verify(&self, operands: &[TypeId], result: TypeId) -> Result<(), String>;
}

/// Reads the text of an `asm("…")`.
pub type Assembler = fn(&str) -> Result<Assembly, String>;

#[derive(Clone, Debug)]
pub struct Assembly(Arc<dyn Instructions>);

impl Assembly {
    pub fn new(instructions: impl Instructions) -> Self {
        Self(Arc::new(instructions))
    }

    /// The instructions, for the backend that made them.
    pub fn downcast<T: Instructions>(&self) -> Option<&T> {
        let instructions: &dyn Any = &*self.0;
        instructions.downcast_ref()
    }

    pub(crate) fn instructions(&self) -> &dyn Instructions {
        &*self.0
    }
}

/// The passes cannot see inside, so they take two to be the same only if one is a copy of the other.
impl PartialEq for Assembly {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
