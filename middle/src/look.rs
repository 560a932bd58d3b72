//! What a source says of a variable that its type in the IR does not. Only a debugger reads this.
//!
//! ```text
//! array[1..3] of set of (red, green)     type [1..3][0..7]int     form Set(Named(red, green))
//! ```

use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Look {
    pub form: Form,
    /// Whether the variable is a pointer to the value that the source means.
    pub is_boxed: bool,
    /// For a flat array that stands for one of any shape. The first index varies fastest.
    pub dimensions: Vec<Dimension>,
}

/// Of what lies innermost, under all arrays and pointers. A record has a look for each field instead.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Form {
    #[default]
    Plain,
    /// It is the compiler's own, or a library's.
    Hidden,
    /// An integer whose values have names.
    Named(Arc<[(String, i64)]>),
    /// An integer that is the code of a character, or 0 or 1 for a truth. These are for the members of a set.
    Character,
    Truth,
    /// An array of words that have a bit for each member.
    Set(Box<Form>),
    /// A real of single precision.
    Single,
    /// So many characters in a row make one string; none if all of them do.
    Text(Option<u64>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dimension {
    pub first: i64,
    /// None for a last dimension that takes what is left.
    pub length: Option<u64>,
}

impl Look {
    /// How many members each word of a [`Form::Set`] has room for.
    pub const SET_WORD_BITS: u64 = 32;

    pub fn of(form: Form) -> Self {
        Self {
            form,
            ..Self::default()
        }
    }

    /// As a variable keeps it: most have none.
    pub fn shared(self) -> Option<Arc<Self>> {
        (self != Self::default()).then(|| Arc::new(self))
    }
}
