//! The state of a run, as text.

use plc_driver::{Debugger, Frame, SourceStack, Value};
use plc_frontend::Source;
use plc_middle::Span;

const SHOWN_CALLS: usize = 30;
const SHOWN_CELLS: usize = 40;
/// On each side of the one at hand.
const NEIGHBOURS: usize = 5;

fn lines_or(lines: impl Iterator<Item = String>, none: &str) -> String {
    Some(lines.collect::<Vec<_>>().join("\n"))
        .filter(|text| !text.is_empty())
        .unwrap_or(none.to_owned())
}

pub(super) fn place(debugger: &Debugger<'_>, frame: Frame<'_>) -> String {
    let Some(line) = debugger.line(frame.call) else {
        return "At the end of the code".to_owned();
    };
    let (file, number) = debugger.source.file_and_line(line);
    let text = file.slice(file.line_span(number));
    format!(
        "{}, {}: {}",
        frame.routine,
        debugger.source.spell_line(line),
        text.trim()
    )
}

/// Where the run has stopped.
pub(super) fn stop(debugger: &Debugger<'_>, shows_instruction: bool) -> String {
    let mut lines = Vec::new();
    if let Some(frame) = debugger.frames().next() {
        let place = place(debugger, frame);
        let marker = debugger.word().map(|word| marker(debugger, &place, word));
        lines.push(place);
        lines.extend(marker);
    }
    lines.extend(source_stacks(debugger));
    if shows_instruction {
        let (code, places) = debugger.program.executable.print();
        if let Some(&place) = places.get(debugger.machine().position()) {
            let time = debugger.timeline.time();
            lines.push(format!("step {time}, before: {}", code[place].trim()));
        }
    }
    lines.join("\n")
}

/// Carets under a word of the line that `place` ends in.
fn marker(debugger: &Debugger<'_>, place: &str, word: Span) -> String {
    let source = debugger.source;
    let rest = Span::between(word.start, source.line_around(word.start).end);
    let rest = source.slice(rest).trim_end();
    let before = place.strip_suffix(rest).unwrap_or_default();
    let blanks = before.chars().map(|c| if c == '\t' { c } else { ' ' });
    let carets = source.slice(word).chars().zip(rest.chars()).map(|_| '^');
    blanks.chain(carets).collect()
}

/// As `.s` shows them. Any but the first is left out while it is empty.
pub(super) fn source_stacks(debugger: &Debugger<'_>) -> Vec<String> {
    let show = |SourceStack { name, values }| {
        let hidden = values.len().saturating_sub(SHOWN_CELLS);
        let gap = if hidden > 0 { " …" } else { "" };
        let text = format!(
            "{name}: <{}>{gap} {}",
            values.len(),
            values[hidden..].join(" ")
        );
        text.trim_end().to_owned()
    };
    let stacks = debugger.source_stacks().into_iter().flatten().enumerate();
    stacks
        .filter(|(index, stack)| *index == 0 || !stack.values.is_empty())
        .map(|(_, stack)| show(stack))
        .collect()
}

pub(super) fn backtrace(debugger: &Debugger<'_>) -> String {
    let frames = debugger.frames().take(SHOWN_CALLS).enumerate();
    let lines = frames.map(|(number, frame)| format!("#{number} {}", place(debugger, frame)));
    let hidden = debugger.frame_count().saturating_sub(SHOWN_CALLS);
    lines_or(lines.chain(more(hidden)), "")
}

fn more(hidden: usize) -> Option<String> {
    (hidden > 0).then(|| format!("… {hidden} more"))
}

pub(super) fn source(debugger: &Debugger<'_>, source: &Source, middle: usize) -> String {
    let last = source
        .line_number(source.span().start + source.text().trim_end().len() as u32)
        .min(middle.saturating_add(NEIGHBOURS));
    let show = |line| {
        format!(
            "{:2} {line:>4}  {}",
            if debugger.line(0) == Some(source.program_line(line)) {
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

pub(super) fn variables(debugger: &Debugger<'_>, variables: Vec<(&str, Value<'_>)>) -> String {
    let show = |(name, value): &(&str, Value<'_>)| format!("{name} = {}", debugger.show(value));
    lines_or(variables.iter().map(show), "No variables")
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
    if debugger.steps_by_words() {
        let stacks = source_stacks(debugger).into_iter();
        return lines_or(
            stacks,
            "A word is under way; `reverse-step` goes back to its start",
        );
    }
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
    let show = |object: plc_vm::Object| format!("{}: {}", object.name, object.contents());
    let (objects, hidden) = debugger.machine().heap(SHOWN_CELLS);
    lines_or(
        objects.into_iter().map(show).chain(more(hidden)),
        "The heap is empty",
    )
}
