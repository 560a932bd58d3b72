//! Finds the assembly in what a compiler prints.

use plc_vm::{Assembly, Dialect, Mistake};

/// From the first line of assembly to the last. What lies between stays, so that a bad line there is reported.
pub(crate) fn assembly_in(text: &str) -> Option<String> {
    let lines: Vec<_> = text.lines().collect();
    let (first, last) = (
        lines.iter().position(|line| is_instruction(line))?,
        lines.iter().rposition(|line| is_instruction(line))?,
    );
    let is_part = |line: &&&str| parses(line);
    let (start, end) = (
        first - lines[..first].iter().rev().take_while(is_part).count(),
        last + lines[last..].iter().take_while(is_part).count(),
    );
    Some(lines[start..end].join("\n") + "\n")
}

fn parses(line: &str) -> bool {
    Assembly::parse(line, Dialect::Ewvm)
        .err()
        .is_none_or(|errors| {
            errors
                .iter()
                .all(|error| error.mistake == Mistake::UndefinedLabel)
        })
}

fn is_instruction(line: &str) -> bool {
    parses(line)
        && !matches!(Assembly::parse(line, Dialect::Ewvm), Ok(Assembly::Ewvm(program)) if program.code.is_empty())
}
