//! What each stage of the compiler makes of a program. Only the form that is in view is worked out.

use plc_driver::{Language, Program};
use plc_frontend::{Diagnostic, Frontend, Source};
use plc_middle::{Module, Span};
use plc_vm::Dialect;
use serde::{Deserialize, Serialize};

use crate::listing::{self, Columns, FlowGraph, Row};
use crate::work::{Switches, Task};

/// Of all the passes together. Later ones are only counted.
const MOST_PASS_ROWS: usize = 50_000;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    Tokens,
    Tree,
    Typed,
    Ir,
    Passes,
}

#[derive(Serialize)]
pub struct Stages {
    problems: Vec<Problem>,
    /// None if there is no code to run.
    code: Option<Code>,
}

#[derive(Serialize)]
struct Problem {
    severity: &'static str,
    message: String,
    #[serde(flatten)]
    range: Range,
}

/// Each end is a line and a column of UTF-16 units, both from 0.
#[derive(Serialize)]
pub(crate) struct Range {
    from: (usize, usize),
    to: (usize, usize),
}

#[derive(Serialize)]
struct Code {
    shown: Shown,
    assembly: Columns,
    /// As `plc` would write it.
    file: String,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Shown {
    Absent {
        why: &'static str,
    },
    Rows {
        rows: Vec<Row>,
    },
    /// One node to a line, indented by its depth.
    Tree {
        outline: String,
    },
    Graphs {
        graphs: Vec<FlowGraph>,
    },
    Passes {
        passes: Vec<Pass>,
        hidden: usize,
    },
}

#[derive(Serialize)]
struct Pass {
    name: &'static str,
    routine: String,
    rows: Vec<Row>,
}

impl Range {
    pub(crate) fn of(span: Span, source: &Source) -> Self {
        Self {
            from: source.wide_position(span.start),
            to: source.wide_position(span.end),
        }
    }
}

impl Stages {
    pub(crate) fn of(task: &Task, form: Form, against: Option<Switches>) -> Self {
        let (code, diagnostics) = match task.language {
            Language::Assembly => assemble(&task.source),
            Language::Source(frontend) => compile(frontend, task, form, against),
        };
        let problem = |diagnostic: &Diagnostic| {
            let span = diagnostic
                .primary
                .as_ref()
                .map_or(Span::new(0..0), |label| label.span);
            Problem {
                severity: diagnostic.severity.into(),
                message: diagnostic.with_advice(),
                range: Range::of(span, &task.source),
            }
        };
        Self {
            problems: diagnostics.iter().map(problem).collect(),
            code,
        }
    }
}

fn assemble(source: &Source) -> (Option<Code>, Vec<Diagnostic>) {
    let outcome = Program::inspect(source, Dialect::of(source.text()));
    let code = outcome.product.map(|program| Code {
        shown: Shown::Absent {
            why: "Assembly is not compiled: the machine loads it as it is.",
        },
        assembly: listing::assembly(&program, source).into(),
        file: source.text().to_owned(),
    });
    (code, outcome.diagnostics)
}

fn compile(
    frontend: &dyn Frontend,
    task: &Task,
    form: Form,
    against: Option<Switches>,
) -> (Option<Code>, Vec<Diagnostic>) {
    let source = &task.source;
    let lowered = plc_driver::lower(frontend, source, task.options);
    let shown = lowered
        .product
        .as_ref()
        .map(|module| show(frontend, task, form, module));
    let mut generated = plc_driver::generate(lowered, task.options);
    let (Some(shown), Some(compiled)) = (shown, generated.product) else {
        return (None, generated.diagnostics);
    };
    let (file, warning) = compiled.listing(source);
    generated.diagnostics.extend(warning);
    let mut assembly = listing::assembly(&Program::load(compiled), source);
    if let Some(other) = against {
        // If the other target refuses the program, all of this one's code is new.
        let compiled = plc_driver::compile(frontend, source, other.options()).product;
        let old = compiled.map(|compiled| listing::assembly(&Program::load(compiled), source));
        assembly = listing::difference(&old.unwrap_or_default(), &assembly);
    }
    (
        Some(Code {
            shown,
            assembly: assembly.into(),
            file,
        }),
        generated.diagnostics,
    )
}

fn show(frontend: &dyn Frontend, task: &Task, form: Form, module: &Module) -> Shown {
    let source = &task.source;
    match form {
        Form::Tokens => Shown::Rows {
            rows: listing::tokens(&frontend.tokens(source)),
        },
        Form::Tree => Shown::Tree {
            outline: frontend.tree(source).unwrap_or_default(),
        },
        Form::Typed => match frontend.typed_tree(source) {
            Some(outline) => Shown::Rows {
                rows: listing::plain(&outline),
            },
            None => Shown::Absent {
                why: "This language has no typed tree: it is checked on its way to the IR.",
            },
        },
        Form::Ir => Shown::Graphs {
            graphs: listing::flow_graphs(module, source),
        },
        Form::Passes => passes(frontend, task),
    }
}

fn passes(frontend: &dyn Frontend, task: &Task) -> Shown {
    let history = plc_driver::trace_passes(frontend, &task.source, task.options).product;
    let changes = history.into_iter().flat_map(|history| history.changes);
    let mut changes = changes.filter(|change| !change.is_library);
    let mut passes = Vec::new();
    let mut size = 0;
    while size < MOST_PASS_ROWS
        && let Some(change) = changes.next()
    {
        let rows = listing::difference(
            &listing::plain(&change.before),
            &listing::plain(&change.after),
        );
        size += rows.len();
        passes.push(Pass {
            name: change.pass,
            routine: change.function,
            rows,
        });
    }
    Shown::Passes {
        passes,
        hidden: changes.count(),
    }
}
