//! What happens after each pass: a debug build verifies its work, so that a fault is blamed on the pass
//! that made it; and its changes are written down, if someone wants to see them.

use std::fmt::Write;
use std::sync::Arc;

use cranelift_entity::SecondaryMap;

use crate::builder::Builder;
use crate::ir::{FunctionId, Module};
use crate::text::{print, print_function};
use crate::verify::{debug_verify, debug_verify_function};

/// A module as it was lowered, and then each function again whenever a pass has changed it.
#[derive(Clone, Debug)]
pub struct History {
    lowered: String,
    pub changes: Vec<Change>,
    latest: SecondaryMap<FunctionId, Arc<str>>,
}

/// What one pass did to one function.
#[derive(Clone, Debug)]
pub struct Change {
    pub pass: &'static str,
    pub function: String,
    pub is_library: bool,
    pub before: Arc<str>,
    /// Empty if the function is gone.
    pub after: Arc<str>,
}

impl History {
    pub fn of(module: &Module) -> Self {
        let mut latest = SecondaryMap::new();
        for (function, _) in module.live_functions() {
            latest[function] = print_function(module, function).into();
        }
        Self {
            lowered: print(module),
            changes: Vec::new(),
            latest,
        }
    }

    pub fn into_text(self) -> String {
        let mut text = format!("// as lowered\n{}", self.lowered);
        for change in self.changes {
            let _ = match &*change.after {
                "" => writeln!(
                    text,
                    "\n// after {}, `{}` is gone",
                    change.pass, change.function
                ),
                after => write!(text, "\n// after {}\n{after}", change.pass),
            };
        }
        text
    }

    fn note(&mut self, pass: &'static str, module: &Module, id: FunctionId) {
        let function = &module.functions[id];
        let after: Arc<str> = if function.body.layout.is_empty() {
            Arc::default()
        } else {
            print_function(module, id).into()
        };
        if after != self.latest[id] {
            self.changes.push(Change {
                pass,
                function: function.name.clone(),
                is_library: module.is_library(id),
                before: std::mem::replace(&mut self.latest[id], after.clone()),
                after,
            });
        }
    }
}

impl Module {
    /// For a pass that may have changed any function.
    pub fn finish_pass(&mut self, pass: &'static str) {
        debug_verify(self, pass);
        if let Some(mut history) = self.history.take() {
            for function in self.functions.keys() {
                history.note(pass, self, function);
            }
            self.history = Some(history);
        }
    }
}

impl Builder<'_> {
    /// For a pass that has changed only the function at hand.
    pub(crate) fn finish_pass(&mut self, pass: &'static str) {
        debug_verify_function(self, pass);
        if let Some(mut history) = self.module.history.take() {
            // The printer looks for the body in the module.
            self.module.functions[self.function].body = std::mem::take(&mut self.body);
            history.note(pass, self.module, self.function);
            self.body = std::mem::take(&mut self.module.functions[self.function].body);
            self.module.history = Some(history);
        }
    }
}
