//! Each function's blocks and jumps, as data and in Graphviz's language.

use std::fmt::Write;

use cranelift_entity::EntityRef;

use super::print::ModulePrinter;
use crate::ir::{Exit, Function, FunctionId, Module};
use crate::span::Span;

pub struct FlowGraph {
    pub name: String,
    pub blocks: Vec<FlowBlock>,
}

pub struct FlowBlock {
    pub label: String,
    /// Each with the source that it comes from.
    pub lines: Vec<(String, Span)>,
    /// The label of each, with `yes` or `no` for a branch's.
    pub successors: Vec<(String, &'static str)>,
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
            let captions = if matches!(block.exit, Exit::Branch { .. }) {
                &["yes", "no"][..]
            } else {
                &[]
            }
            .iter()
            .copied()
            .chain(std::iter::repeat(""));
            FlowBlock {
                label: printer.label(id),
                lines: printer
                    .lines(id)
                    .zip(spans.map(|span| module.inlinings.written(span)))
                    .collect(),
                successors: block
                    .exit
                    .successors()
                    .into_iter()
                    .map(|next| printer.label(next))
                    .zip(captions)
                    .collect(),
            }
        });
        FlowGraph {
            name: names.functions[id.index()].clone(),
            blocks: blocks.collect(),
        }
    };
    module.live_functions().map(graph).collect()
}

pub fn graphviz(module: &Module) -> String {
    let mut text = "digraph program {\n  node [shape=box, fontname=monospace];\n".to_owned();
    for FlowGraph { name, blocks } in flow_graphs(module) {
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
                    format!(" [label={caption}]")
                };
                let _ = writeln!(text, "    {name}_{label} -> {name}_{target}{caption};");
            }
        }
        text += "  }\n";
    }
    text + "}\n"
}
