//! Prints a tree with a node to each line, indented by its depth.

use std::fmt::{Display, Write};

/// Past this the indent stays as it is, or a long chain would print a square of blanks.
const DEEPEST_INDENT: usize = 80;

#[derive(Default)]
pub struct Outline {
    text: String,
    depth: usize,
    /// What the next node is to its parent.
    field: Option<&'static str>,
}

impl Outline {
    /// Names the part that the next node plays.
    pub fn field(&mut self, name: &'static str) -> &mut Self {
        self.field = Some(name);
        self
    }

    pub fn leaf(&mut self, label: impl Display) {
        self.text
            .push_str(&"  ".repeat(self.depth.min(DEEPEST_INDENT)));
        if let Some(field) = self.field.take() {
            let _ = write!(self.text, "{field}: ");
        }
        let _ = writeln!(self.text, "{label}");
    }

    pub fn node(&mut self, label: impl Display, children: impl FnOnce(&mut Self)) {
        self.leaf(label);
        self.depth += 1;
        plc_middle::recurse(|| children(self));
        self.depth -= 1;
    }

    pub fn finish(self) -> String {
        self.text
    }
}
