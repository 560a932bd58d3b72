//! Finds the assembly in what a compiler prints.
//!
//! The lines fall into *runs* of code, with other text between them. The run with the most
//! instructions is the program, and a neighbour joins it if it is plainly more of the same:
//!
//! ```text
//! RETURN              a run, but only the end of a dump of the compiler's own IR
//! --- assembly ---
//! start               the longest run
//! pushi 1
//! None                a gap, which stays so that it is reported as the fault that it is
//! stop                a run that the program lacks
//! ```

use std::ops::Range;

use plc_vm::ewvm::{Instruction, Plain, label_mentions};
use plc_vm::{Assembly, Dialect, Mistake};

/// A line that starts with one of these is meant as an instruction, since no prose or source does.
const TELLING: [&str; 15] = [
    "pushi", "pushf", "pushs", "pushn", "pushg", "pushl", "pusha", "pushgp", "pushfp", "storeg",
    "storel", "storen", "writei", "writes", "writef",
];

#[derive(Clone, Copy, PartialEq)]
enum Line {
    /// One that no dump or source would have by chance. It may be faulty.
    Telling,
    /// Any other, such as `add` or `return`.
    Instruction,
    /// Blank, a comment or a label.
    Filler,
    /// A word or two, which may be a misspelt instruction.
    Doubtful,
    Prose,
}

struct Printed<'a> {
    lines: Vec<&'a str>,
    kinds: Vec<Line>,
}

pub(super) fn assembly_in(text: &str) -> Option<String> {
    if instructions(text).is_some_and(|code| !code.is_empty()) {
        return Some(text.to_owned());
    }
    let printed = Printed::new(text);
    let runs = printed.runs();
    let candidates = runs
        .iter()
        .enumerate()
        .filter(|(_, run)| printed.count(run, Line::Telling) > 0);
    let size = |run: &Range<usize>| {
        printed.count(run, Line::Telling) + printed.count(run, Line::Instruction)
    };
    let (longest, _) = candidates.max_by_key(|(_, run)| size(run))?;

    let mut program = runs[longest].clone();
    for earlier in runs[..longest].iter().rev() {
        if !printed.belong_together(earlier, &program) {
            break;
        }
        program.start = earlier.start;
    }
    for later in &runs[longest + 1..] {
        if !printed.belong_together(&program, later) {
            break;
        }
        program.end = later.end;
    }
    program.start += printed.dump_at_start(&program);
    Some(printed.text(&program))
}

impl<'a> Printed<'a> {
    fn new(text: &'a str) -> Self {
        let mut lines = Vec::new();
        let mut kinds = Vec::new();
        let mut is_in_literal = false;
        for line in text.lines() {
            let has_odd_quotes = line.matches('"').count() % 2 == 1;
            let mut kind = if is_in_literal {
                Line::Filler
            } else {
                kind_of(line)
            };
            if matches!(kind, Line::Prose | Line::Doubtful)
                && let Some((prompt, code)) = split_after_prompt(line)
            {
                lines.extend([prompt, code]);
                kinds.push(Line::Prose);
                kind = Line::Telling;
            } else {
                lines.push(line);
            }
            kinds.push(kind);
            is_in_literal = match is_in_literal {
                true => !line.contains('"'),
                false => {
                    has_odd_quotes && first_word(line) == "pushs" && instructions(line).is_none()
                }
            };
        }
        Self { lines, kinds }
    }

    fn runs(&self) -> Vec<Range<usize>> {
        let is_code = |kind: &Line| !matches!(kind, Line::Doubtful | Line::Prose);
        let mut runs = Vec::new();
        let mut start = 0;
        for chunk in self
            .kinds
            .chunk_by(|one, next| is_code(one) == is_code(next))
        {
            if chunk.contains(&Line::Telling) || chunk.contains(&Line::Instruction) {
                runs.push(start..start + chunk.len());
            }
            start += chunk.len();
        }
        runs
    }

    fn count(&self, lines: &Range<usize>, wanted: Line) -> usize {
        self.kinds[lines.clone()]
            .iter()
            .filter(|&&kind| kind == wanted)
            .count()
    }

    fn has(&self, lines: &Range<usize>, mnemonic: &str) -> bool {
        self.lines[lines.clone()]
            .iter()
            .any(|line| first_word(line) == mnemonic)
    }

    fn text(&self, lines: &Range<usize>) -> String {
        self.lines[lines.clone()].join("\n") + "\n"
    }

    fn belong_together(&self, earlier: &Range<usize>, later: &Range<usize>) -> bool {
        // Some compilers print their code twice, or before and after optimising it.
        if self.has(earlier, "start") && self.has(later, "start") {
            return false;
        }
        if self.count(earlier, Line::Telling) == 0 {
            return self.jumps_into(later, earlier);
        }
        let is_unfinished = !self.has(earlier, "stop");
        let is_cut_in_two = is_unfinished && self.has(earlier, "start") && self.has(later, "stop");
        let has_faulty_gap = self.count(&(earlier.end..later.start), Line::Prose) == 0;
        is_cut_in_two
            || has_faulty_gap
            || self.jumps_into(earlier, later)
            || self.jumps_into(later, earlier)
    }

    /// Whether one run needs a label that only the other has.
    fn jumps_into(&self, from: &Range<usize>, to: &Range<usize>) -> bool {
        let labels = |lines: &Range<usize>, defines: bool| -> Vec<String> {
            let text = self.text(lines);
            let mentions = label_mentions(&text)
                .into_iter()
                .filter(|mention| mention.is_definition == defines);
            mentions.map(|mention| mention.name).collect()
        };
        let offered = labels(to, true);
        if offered.is_empty() {
            return false;
        }
        let own = labels(from, true);
        labels(from, false)
            .iter()
            .any(|label| offered.contains(label) && !own.contains(label))
    }

    /// How many of a run's first lines are the end of a dump. No program starts with `return`.
    fn dump_at_start(&self, run: &Range<usize>) -> usize {
        let opening = run
            .clone()
            .take_while(|&line| self.kinds[line] != Line::Telling);
        let own = opening
            .take_while(|&line| !["jump", "jz"].contains(&first_word(self.lines[line]).as_str()));
        let last_return = own
            .filter(|&line| first_word(self.lines[line]) == "return")
            .last();
        last_return.map_or(0, |line| line + 1 - run.start)
    }
}

fn kind_of(line: &str) -> Line {
    let is_end = |instruction: &Instruction| {
        matches!(instruction, Instruction::Plain(Plain::Start | Plain::Stop))
    };
    let has_telling_word = TELLING.contains(&first_word(line).as_str());
    let code = line.split("//").next().unwrap_or_default().trim();
    let words = code.split_whitespace().count();
    let starts_with_letter = code.starts_with(|c: char| c.is_ascii_alphabetic());
    match instructions(line) {
        _ if has_telling_word => Line::Telling,
        Some(found) if found.iter().any(is_end) => Line::Telling,
        Some(found) if found.is_empty() => Line::Filler,
        Some(_) => Line::Instruction,
        None if words == 2 && ["jump", "jz"].contains(&first_word(line).as_str()) => {
            Line::Instruction
        }
        None if starts_with_letter && (words == 1 || words == 2 && !code.contains(':')) => {
            Line::Doubtful
        }
        None => Line::Prose,
    }
}

/// None if EWVM could not read the text. A jump counts even though its label is elsewhere.
fn instructions(text: &str) -> Option<Vec<Instruction>> {
    match Assembly::parse(text, Dialect::Ewvm) {
        Ok(Assembly::Ewvm(program)) => Some(program.code),
        Ok(_) => None,
        Err(errors) => {
            let lacks_only_labels = errors
                .iter()
                .all(|error| error.mistake == Mistake::UndefinedLabel);
            lacks_only_labels.then(|| vec![Instruction::Plain(Plain::Nop)])
        }
    }
}

fn first_word(line: &str) -> String {
    let letters = line
        .trim_start()
        .chars()
        .take_while(char::is_ascii_alphabetic);
    letters.take(8).collect::<String>().to_lowercase()
}

/// A prompt has no line end, so the first instruction follows it on its line.
fn split_after_prompt(line: &str) -> Option<(&str, &str)> {
    let end = [": ", "> ", "? "]
        .iter()
        .filter_map(|mark| line.find(mark))
        .min()?;
    let (prompt, code) = line.split_at(end + 2);
    let is_prompt = prompt.contains(char::is_alphabetic) || prompt.starts_with('>');
    (is_prompt && kind_of(code) == Line::Telling && instructions(code).is_some())
        .then_some((prompt, code))
}

#[cfg(test)]
mod tests {
    use super::assembly_in;

    /// The lines are separated by `|`.
    fn found(log: &str) -> Option<String> {
        assembly_in(&log.replace('|', "\n")).map(|code| code.trim().replace('\n', "|"))
    }

    #[test]
    fn what_surrounds_the_program_is_left_out() {
        let program = "pushn 1|start|pushi 1|writei|stop";
        let logs = [
            "Parsed, no errors.|@|Wrote 5 lines.",
            "FUNCTION main|  t1 = a + b|RETURN|--- assembly ---|@",
            "LABEL L1|JUMP L1|RETURN|Código:|@|Done",
            "t1 = a + b|RETURN|@",
            "['pushn 1', 'start']|@",
            "Path of the source: @",
            "@|The source was|begin|writeln|end.",
            "Before optimising:|start|pushi 1|stop|After optimising:|@",
        ];
        for log in logs {
            assert_eq!(
                found(&log.replace('@', program)).as_deref(),
                Some(program),
                "{log}"
            );
        }
    }

    #[test]
    fn a_fault_within_the_program_stays() {
        let programs = [
            "pushn None|start|stop",
            "start|pushi 1|None|writei|stop",
            "start|pushi 1|jz end_if|pushi 2|writei|end_if:|stop",
            "start|pushi 1|writei|debug: visiting a node|stop",
            "start|pusha f|call|stop|now for the routines|f:|return",
            "start|pushs \"two|lines, and so on\"|writes|stop",
        ];
        for program in programs {
            assert_eq!(
                found(&format!("Compiled, with care.|{program}")).as_deref(),
                Some(program)
            );
        }
    }

    #[test]
    fn a_stray_word_of_a_log_is_no_program() {
        assert_eq!(found("Tokens so far|RETURN|Syntax error on line 3"), None);
        assert_eq!(found("The source was|3 4|SWAP|Unknown word"), None);
    }
}
