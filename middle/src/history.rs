//! What happens after each pass: a debug build verifies its work, so that a fault is blamed on the pass
//! that made it; and its changes are written down, if someone wants to see them.

use cranelift_entity::SecondaryMap;

use crate::builder::Builder;
use crate::ir::{FunctionId, Module};
use crate::text::{print, print_function};
use crate::verify::{debug_verify, debug_verify_function};

/// A module as it was lowered, and then each function again whenever a pass has changed it.
#[derive(Clone, Debug)]
pub struct History {
    text: String,
    latest: SecondaryMap<FunctionId, String>,
}

impl History {
    pub fn of(module: &Module) -> Self {
        let mut latest = SecondaryMap::new();
        for (function, _) in module.live_functions() {
            latest[function] = print_function(module, function);
        }
        Self {
            text: format!("// as lowered\n{}", print(module)),
            latest,
        }
    }

    pub fn into_text(self) -> String {
        self.text
    }

    fn note(&mut self, pass: &str, module: &Module, function: FunctionId) {
        let is_gone = module.functions[function].body.layout.is_empty();
        let text = if is_gone {
            String::new()
        } else {
            print_function(module, function)
        };
        if text == self.latest[function] {
            return;
        }
        self.text += &if is_gone {
            format!(
                "\n// after {pass}, `{}` is gone\n",
                module.functions[function].name
            )
        } else {
            format!("\n// after {pass}\n{text}")
        };
        self.latest[function] = text;
    }
}

impl Module {
    /// For a pass that may have changed any function.
    pub fn finish_pass(&mut self, pass: &str) {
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
    pub(crate) fn finish_pass(&mut self, pass: &str) {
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
