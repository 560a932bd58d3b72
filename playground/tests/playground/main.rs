//! The playground, asked as its page asks.

mod forth;
mod runs;

use plc_playground::Playground;
use serde_json::{Value, json};

struct Page(Playground);

impl Page {
    /// With a run at `-O0` that is paused at its start.
    fn start(language: &str, target: &str, source: &str) -> (Self, Value) {
        let mut page = Self(Playground::new(plc_vm::system_clock));
        let work = json!({ "language": language, "source": source, "input": "", "target": target, "level": 0, "unchecked": false });
        let view = page.ask(json!({ "ask": "start", "work": work }));
        (page, view)
    }

    fn ask(&mut self, request: Value) -> Value {
        let answer = self.0.answer(serde_json::from_value(request).unwrap());
        serde_json::to_value(answer.unwrap()).unwrap()
    }

    /// Asks for more for as long as the run goes on.
    fn command(&mut self, command: Value) -> Value {
        let mut view = self.ask(json!({ "ask": "command", "command": command, "breakpoints": [] }));
        while view["state"] == "running" {
            view = self.ask(
                json!({ "ask": "command", "command": { "action": "resume" }, "breakpoints": [] }),
            );
        }
        view
    }

    fn go(&mut self, kind: &str, backwards: bool) -> Value {
        self.command(json!({ "action": "move", "kind": kind, "backwards": backwards }))
    }
}
