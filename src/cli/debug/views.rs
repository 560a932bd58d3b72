//! The state of a run, as text.

use plc_driver::Debugger;

const SHOWN_CALLS: usize = 30;
const SHOWN_CELLS: usize = 40;
/// On each side of the one at hand.
const NEIGHBOURS: usize = 5;

fn lines_or(lines: impl Iterator<Item = String>, none: &str) -> String {
    Some(lines.collect::<Vec<_>>().join("\n"))
        .filter(|text| !text.is_empty())
        .unwrap_or(none.to_owned())
}

pub(super) fn place(debugger: &Debugger<'_>, call: usize, shows_instruction: bool) -> String {
    let machine = debugger.machine();
    let source = debugger.source;
    let instruction = machine.path().nth(call).unwrap_or(0);
    let Some(line) = debugger.line(call) else {
        return "At the end of the code".to_owned();
    };
    let text = format!(
        "{}, line {line}: {}",
        debugger.program.routine(instruction),
        source.slice(source.line_span(line)).trim()
    );
    let (code, places) = if shows_instruction {
        debugger.program.executable.print()
    } else {
        Default::default()
    };
    match places.get(instruction) {
        Some(&place) => format!(
            "{text}\nstep {}, before: {}",
            debugger.timeline.time(),
            code[place].trim()
        ),
        None => text,
    }
}

pub(super) fn backtrace(debugger: &Debugger<'_>) -> String {
    let count = debugger.machine().depth() + 1;
    let rest = (count > SHOWN_CALLS).then(|| format!("… and {} more", count - SHOWN_CALLS));
    lines_or(
        (0..count.min(SHOWN_CALLS))
            .map(|call| format!("#{call} {}", place(debugger, call, false)))
            .chain(rest),
        "",
    )
}

pub(super) fn source(debugger: &Debugger<'_>, middle: usize) -> String {
    let source = debugger.source;
    let last = source
        .line_number(source.text().trim_end().len() as u32)
        .min(middle.saturating_add(NEIGHBOURS));
    let show = |line| {
        format!(
            "{:2} {line:>4}  {}",
            if debugger.line(0) == Some(line) {
                "=>"
            } else {
                ""
            },
            source.slice(source.line_span(line))
        )
    };
    lines_or(
        (middle.saturating_sub(NEIGHBOURS).max(1)..=last).map(show),
        "The file is not that long",
    )
}

pub(super) fn code(debugger: &Debugger<'_>) -> String {
    let (code, places) = debugger.program.executable.print();
    let middle = places
        .get(debugger.machine().position())
        .copied()
        .unwrap_or(code.len());
    let near = code
        .iter()
        .enumerate()
        .take(middle + NEIGHBOURS + 1)
        .skip(middle.saturating_sub(NEIGHBOURS));
    lines_or(
        near.map(|(line, text)| format!("{:2} {text}", if line == middle { "=>" } else { "" })),
        "No code",
    )
}

/// `which` is 0 for the call's own, and 1 for the globals.
pub(super) fn variables(debugger: &Debugger<'_>, call: usize, which: usize) -> String {
    lines_or(
        debugger.variables(call)[which]
            .iter()
            .map(|(name, value)| format!("{name} = {value}")),
        "No variables",
    )
}

pub(super) fn points(debugger: &Debugger<'_>) -> String {
    lines_or(
        debugger
            .points()
            .map(|(number, name)| format!("{number}: {name}")),
        "No breakpoints",
    )
}

/// The top first.
pub(super) fn stack(debugger: &Debugger<'_>) -> String {
    let machine = debugger.machine();
    let mut lines = Vec::new();
    let mut frames = machine.calls().take(SHOWN_CALLS).peekable();
    let mut end_frames = |above: Option<usize>, lines: &mut Vec<String>| {
        while let Some((instruction, fp)) =
            frames.next_if(|&(_, fp)| above.is_none_or(|cell| fp > cell))
        {
            lines.push(format!(
                "── fp = {fp}, in {}",
                debugger.program.routine(instruction)
            ));
        }
    };
    lines.push(format!("── sp = {}", machine.stack_pointer()));
    let cells = machine.stack_cells(SHOWN_CELLS);
    for cell in cells.iter().rev() {
        end_frames(Some(cell.index), &mut lines);
        lines.push(format!(
            "{:>6}  {}{}{}",
            cell.index,
            cell.name,
            if cell.name.is_empty() { "" } else { " = " },
            cell.value
        ));
    }
    if cells.first().is_some_and(|lowest| lowest.index > 0) {
        lines.push("     …".to_owned());
    } else {
        end_frames(None, &mut lines);
    }
    lines.join("\n") + "\n── gp = 0"
}

pub(super) fn heap(debugger: &Debugger<'_>) -> String {
    let show = |object: plc_vm::Object| {
        let rest = (object.hidden > 0).then(|| format!("… {} more", object.hidden));
        format!(
            "{}: {}",
            object.name,
            object
                .cells
                .into_iter()
                .chain(rest)
                .collect::<Vec<_>>()
                .join(", ")
        )
    };
    lines_or(
        debugger.machine().heap(SHOWN_CELLS).into_iter().map(show),
        "The heap is empty",
    )
}
