//! Draws each function's blocks and jumps, in Graphviz's language.

use std::fmt::Write;

use cranelift_entity::EntityRef;

use super::print::ModulePrinter;
use crate::ir::{Exit, Module};

pub fn graphviz(module: &Module) -> String {
    let names = ModulePrinter::new(module);
    let mut text = "digraph program {\n  node [shape=box, fontname=monospace];\n".to_owned();
    for (id, function) in module.live_functions() {
        let (printer, name) = (names.function(function), &names.functions[id.index()]);
        let _ = writeln!(text, "  subgraph cluster_{name} {{\n    label=\"{name}\";");
        for &block in &function.body.layout {
            let (label, exit) = (printer.label(block), &function.body.blocks[block].exit);
            let lines = printer
                .lines(block)
                .map(|line| format!("  {}\\l", line.replace('\\', "\\\\").replace('"', "\\\"")));
            let _ =
                writeln!(text, "    {name}_{label} [label=\"{label}:\\l{}\"];", lines.collect::<String>());
            for (index, target) in exit.successors().into_iter().enumerate() {
                let caption = if matches!(exit, Exit::Branch { .. }) {
                    [" [label=yes]", " [label=no]"][index]
                } else {
                    ""
                };
                let _ = writeln!(text, "    {name}_{label} -> {name}_{}{caption};", printer.label(target));
            }
        }
        text += "  }\n";
    }
    text + "}\n"
}
