//! Each function's blocks and jumps, as data and in Graphviz's language.

use std::fmt::Write;

use cranelift_entity::EntityRef;
use indexmap::IndexMap;

use super::print::ModulePrinter;
use crate::ir::{BlockId, Case, Exit, Function, FunctionId, Module};
use crate::span::Span;

pub struct FlowGraph {
    pub name: String,
    pub is_library: bool,
    pub blocks: Vec<FlowBlock>,
}

pub struct FlowBlock {
    pub label: String,
    /// Each with the source that it comes from.
    pub lines: Vec<(String, Span)>,
    /// The label of each, and when it is taken.
    pub successors: Vec<(String, String)>,
}

pub fn flow_graphs(module: &Module) -> Vec<FlowGraph> {
    let names = ModulePrinter::new(module);
    let graph = |(id, function): (FunctionId, &Function)| {
        let printer = names.function(function);
        let body = &function.body;
        let blocks = body.layout.iter().map(|&id| {
            let block = &body.blocks[id];
            let spans = block
                .statements
                .iter()
                .map(|&statement| body[statement].span)
                .chain([block.exit_span]);

            FlowBlock {
                label: printer.label(id),
                lines: printer
                    .lines(id)
                    .zip(spans.map(|span| module.inlinings.written(span)))
                    .collect(),
                successors: arrows(&block.exit)
                    .into_iter()
                    .map(|(next, caption)| (printer.label(next), caption))
                    .collect(),
            }
        });
        FlowGraph {
            name: names.functions[id.index()].clone(),
            is_library: module.is_library(id),
            blocks: blocks.collect(),
        }
    };
    module.live_functions().map(graph).collect()
}

/// A switch has one for each block that it leads to, with all the values that go there.
fn arrows(exit: &Exit) -> Vec<(BlockId, String)> {
    match *exit {
        Exit::Jump(target) => vec![(target, String::new())],
        Exit::Branch {
            then, otherwise, ..
        } => vec![(then, "yes".to_owned()), (otherwise, "no".to_owned())],
        Exit::Switch {
            ref cases,
            otherwise,
            ..
        } => {
            let mut values = IndexMap::<BlockId, Vec<String>>::new();
            for &Case { low, high, target } in cases {
                let range = if low == high {
                    low.to_string()
                } else {
                    format!("{low}..{high}")
                };
                values.entry(target).or_default().push(range);
            }
            values.entry(otherwise).or_default().push("else".to_owned());
            let arrow = |(target, values): (_, Vec<_>)| (target, values.join(", "));
            values.into_iter().map(arrow).collect()
        }
        Exit::Return(_) | Exit::Stop(_) | Exit::Trap(..) => Vec::new(),
    }
}

pub fn graphviz(module: &Module) -> String {
    let mut text = "digraph program {\n  node [shape=box, fontname=monospace];\n".to_owned();
    for FlowGraph { name, blocks, .. } in flow_graphs(module) {
        let _ = writeln!(text, "  subgraph cluster_{name} {{\n    label=\"{name}\";");
        for FlowBlock {
            label,
            lines,
            successors,
        } in blocks
        {
            let lines = lines.iter().map(|(line, _)| {
                format!("  {}\\l", line.replace('\\', "\\\\").replace('"', "\\\""))
            });
            let _ = writeln!(
                text,
                "    {name}_{label} [label=\"{label}:\\l{}\"];",
                lines.collect::<String>()
            );
            for (target, caption) in successors {
                let caption = if caption.is_empty() {
                    String::new()
                } else {
                    format!(" [label=\"{caption}\"]")
                };
                let _ = writeln!(text, "    {name}_{label} -> {name}_{target}{caption};");
            }
        }
        text += "  }\n";
    }
    text + "}\n"
}
