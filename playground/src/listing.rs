//! Text for a pane: rows that know their lines of the source, and the changes between two such texts.

use plc_driver::{Lines, Program};
use plc_frontend::Source;
use plc_middle::Module;
use serde::Serialize;
use similar::{Algorithm, ChangeTag};

#[derive(Clone, Default, Serialize)]
pub(crate) struct Row {
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip)]
    instruction: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    change: Option<Change>,
}

/// Many rows, field by field. The page reads that several times faster than an object for each.
#[derive(Serialize)]
pub(crate) struct Columns {
    /// Each on a line.
    texts: String,
    lines: Vec<Option<usize>>,
    instructions: Vec<Option<usize>>,
    changes: Vec<Option<Change>>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Change {
    Removed,
    Added,
}

#[derive(Serialize)]
pub(crate) struct FlowGraph {
    name: String,
    library: bool,
    blocks: Vec<Block>,
}

#[derive(Serialize)]
struct Block {
    label: String,
    rows: Vec<Row>,
    /// Each with its caption.
    successors: Vec<(String, String)>,
}

impl Row {
    fn new(text: impl Into<String>, line: Option<usize>) -> Self {
        Self {
            text: text.into(),
            line,
            ..Self::default()
        }
    }
}

impl From<Vec<Row>> for Columns {
    fn from(rows: Vec<Row>) -> Self {
        Self {
            texts: rows.iter().flat_map(|row| [&row.text, "\n"]).collect(),
            lines: rows.iter().map(|row| row.line).collect(),
            instructions: rows.iter().map(|row| row.instruction).collect(),
            changes: rows.iter().map(|row| row.change).collect(),
        }
    }
}

pub(crate) fn plain(text: &str) -> Vec<Row> {
    text.lines().map(|text| Row::new(text, None)).collect()
}

/// From a frontend's list, in which tabs part each token's line, class and spelling.
pub(crate) fn tokens(list: &str) -> Vec<Row> {
    let row = |token: &str| {
        let mut fields = token.splitn(3, '\t');
        let [line, class, spelling] = std::array::from_fn(|_| fields.next().unwrap_or_default());
        Row::new(
            format!(" {line:>3}  {class:<10} {spelling}"),
            line.parse().ok(),
        )
    };
    list.lines().map(row).collect()
}

pub(crate) fn flow_graphs(module: &Module, source: &Source) -> Vec<FlowGraph> {
    let row = |(text, span): (String, plc_middle::Span)| {
        Row::new(
            text,
            (!span.is_none()).then(|| source.line_number(span.start)),
        )
    };
    let block = |block: plc_middle::FlowBlock| Block {
        label: block.label,
        rows: block.lines.into_iter().map(row).collect(),
        successors: block.successors,
    };
    let graph = |graph: plc_middle::FlowGraph| FlowGraph {
        name: graph.name,
        library: graph.is_library,
        blocks: graph.blocks.into_iter().map(block).collect(),
    };
    plc_middle::flow_graphs(module)
        .into_iter()
        .map(graph)
        .collect()
}

pub(crate) fn assembly(program: &Program, source: &Source) -> Vec<Row> {
    let (texts, places) = program.executable.print();
    let lines = Lines::of(program, source);
    let row = |(place, text): (usize, String)| {
        let instruction = places.binary_search(&place).ok();
        Row {
            instruction,
            ..Row::new(
                text,
                instruction.and_then(|instruction| lines.number(instruction)),
            )
        }
    };
    texts.into_iter().enumerate().map(row).collect()
}

/// The rows of `new`, with those of `old` that it lacks among them.
pub(crate) fn difference(old: &[Row], new: &[Row]) -> Vec<Row> {
    let [old_texts, new_texts] =
        [old, new].map(|rows| rows.iter().map(|row| &row.text).collect::<Vec<_>>());
    let mut rows = Vec::new();
    for operation in similar::capture_diff_slices(Algorithm::Patience, &old_texts, &new_texts) {
        for change in operation.iter_changes(&old_texts, &new_texts) {
            rows.push(match (change.old_index(), change.new_index()) {
                (_, Some(index)) => Row {
                    change: (change.tag() == ChangeTag::Insert).then_some(Change::Added),
                    ..new[index].clone()
                },
                (index, None) => Row {
                    change: Some(Change::Removed),
                    ..Row::new(change.value(), index.and_then(|index| old[index].line))
                },
            });
        }
    }
    rows
}
