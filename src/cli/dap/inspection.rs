//! The requests that look at a run that has stopped: its calls, and a tree of its values.
//!
//! The editor opens the tree a level at a time, and names a node by a number that it was given.

use plc_driver::{Debugger, Frame};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Client, Refusal, Request};

/// Of the parts of one node. A last row says how many more there are.
const SHOWN_PARTS: usize = 1000;
const SHOWN_CALLS: usize = 1000;

/// The nodes that the editor has been told of since the last stop. Their numbers count from 1.
#[derive(Default)]
pub(super) struct Inspection<'a>(Vec<Node<'a>>);

#[derive(Clone)]
enum Node<'a> {
    /// Of the call of that number.
    Locals(usize),
    Globals,
    Stack,
    Heap,
    Value(plc_driver::Value<'a>),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Calls {
    #[serde(default)]
    start_frame: usize,
    /// 0 means all.
    #[serde(default)]
    levels: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Scopes {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Variables {
    variables_reference: usize,
}

impl<'a> Inspection<'a> {
    pub(super) fn stack_trace(
        &self,
        debugger: &Debugger<'_>,
        client: &Client,
        request: &Request,
    ) -> Result<Value, Refusal> {
        let Calls {
            start_frame,
            levels,
        } = request.arguments()?;
        let innermost = debugger.innermost_call();
        let describe = |frame: Frame<'_>| {
            let word = debugger.word().filter(|_| frame.call == innermost);
            let column = word.map_or(0, |word| debugger.source.wide_position(word.start).1);
            let (file, line) = debugger
                .source
                .file_and_line(debugger.line(frame.call).unwrap_or(1));
            json!({
                "id": frame.call,
                "name": frame.routine,
                "source": { "path": file.name() },
                "line": line - 1 + client.first_line,
                "column": column + client.first_column,
            })
        };
        let count = if levels == 0 { SHOWN_CALLS } else { levels };
        let frames = debugger
            .frames()
            .skip(start_frame)
            .take(count)
            .map(describe);
        Ok(
            json!({ "stackFrames": frames.collect::<Value>(), "totalFrames": debugger.frame_count() }),
        )
    }

    /// Those with no variables are left out, so that the editor opens one that has something to show.
    pub(super) fn scopes(
        &mut self,
        debugger: &Debugger<'a>,
        request: &Request,
    ) -> Result<Value, Refusal> {
        let Scopes { frame_id } = request.arguments()?;
        let mut scopes = Vec::new();
        if !debugger.locals(frame_id).is_empty() {
            scopes.push(("Locals", Node::Locals(frame_id)));
        }
        if !debugger.globals().is_empty() {
            scopes.push(("Globals", Node::Globals));
        }
        if debugger.steps_by_words() {
            scopes.insert(0, ("Stacks", Node::Stack));
        } else {
            scopes.extend([("Stack", Node::Stack), ("Heap", Node::Heap)]);
        }
        let describe = |(name, node)| json!({ "name": name, "variablesReference": self.number(node), "expensive": false });
        Ok(json!({ "scopes": scopes.into_iter().map(describe).collect::<Value>() }))
    }

    pub(super) fn variables(
        &mut self,
        debugger: &Debugger<'a>,
        request: &Request,
    ) -> Result<Value, Refusal> {
        let Variables {
            variables_reference,
        } = request.arguments()?;
        let node = self.0.get(variables_reference.wrapping_sub(1)).cloned();
        let rows = match node.ok_or("the run has moved since then")? {
            Node::Locals(call) => self.rows(debugger, debugger.locals(call).into_iter()),
            Node::Globals => self.rows(debugger, debugger.globals().into_iter()),
            Node::Value(whole) => self.rows(debugger, debugger.parts(&whole)),
            Node::Stack if debugger.steps_by_words() => source_stacks(debugger),
            Node::Stack => machine_stack(debugger),
            Node::Heap => heap(debugger),
        };
        Ok(json!({ "variables": rows }))
    }

    pub(super) fn evaluate(
        &mut self,
        debugger: &Debugger<'a>,
        text: &str,
        call: usize,
    ) -> Result<Value, Refusal> {
        let value = debugger.evaluate(text, call)?;
        Ok(
            json!({ "result": debugger.show(&value), "variablesReference": self.opener(debugger, value) }),
        )
    }

    fn number(&mut self, node: Node<'a>) -> usize {
        self.0.push(node);
        self.0.len()
    }

    /// The number by which a value is opened; 0 if it has no parts.
    fn opener(&mut self, debugger: &Debugger<'a>, value: plc_driver::Value<'a>) -> usize {
        let has_parts = debugger.parts(&value).next().is_some();
        if has_parts {
            self.number(Node::Value(value))
        } else {
            0
        }
    }

    fn rows(
        &mut self,
        debugger: &Debugger<'a>,
        mut parts: impl Iterator<Item = (impl AsRef<str>, plc_driver::Value<'a>)>,
    ) -> Vec<Value> {
        let mut rows = Vec::new();
        for (name, value) in parts.by_ref().take(SHOWN_PARTS) {
            let mut row = leaf(name.as_ref(), &debugger.show(&value));
            row["variablesReference"] = self.opener(debugger, value).into();
            rows.push(row);
        }
        rows.extend(more(parts.count()));
        rows
    }
}

fn leaf(name: &str, value: &str) -> Value {
    json!({ "name": name, "value": value, "variablesReference": 0 })
}

fn more(hidden: usize) -> Option<Value> {
    (hidden > 0).then(|| leaf("…", &format!("{hidden} more")))
}

fn source_stacks(debugger: &Debugger<'_>) -> Vec<Value> {
    let stacks = debugger.source_stacks().into_iter().flatten();
    stacks
        .map(|stack| {
            leaf(
                stack.name,
                &format!("<{}> {}", stack.values.len(), stack.values.join(" ")),
            )
        })
        .collect()
}

/// The top first.
fn machine_stack(debugger: &Debugger<'_>) -> Vec<Value> {
    let machine = debugger.machine();
    let (_, fp) = machine.calls().next().unwrap_or_default();
    let cells = machine.stack_cells(SHOWN_PARTS);
    let row = |cell: &plc_vm::StackCell| {
        let in_frame = match cell.index.checked_sub(fp) {
            Some(offset) if machine.depth() > 0 => format!(" fp[{offset}]"),
            _ => String::new(),
        };
        leaf(
            format!("gp[{}]{in_frame} {}", cell.index, cell.name).trim_end(),
            &cell.value,
        )
    };
    let below = cells.first().map_or(0, |lowest| lowest.index);
    cells.iter().rev().map(row).chain(more(below)).collect()
}

fn heap(debugger: &Debugger<'_>) -> Vec<Value> {
    let (objects, hidden) = debugger.machine().heap(SHOWN_PARTS);
    let row = |object: &plc_vm::Object| leaf(&object.name, &object.contents());
    objects.iter().map(row).chain(more(hidden)).collect()
}
