//! `--profile`: where a run's steps went.

use std::fmt::Write;

use plc_driver::Profile;
use plc_frontend::Source;

const SHOWN_CHARACTERS: usize = 80;

pub(super) fn table(profile: &Profile, source: &Source) -> String {
    let total = profile.routines.values().sum::<u64>().max(1) as f64;
    let figures = |steps: u64| format!("{steps:>12} {:>5.1}%", steps as f64 * 100.0 / total);
    let mut text = format!("{:>12} {:>6}  {:>5}\n", "steps", "share", "line");
    let mut shown = source.name();
    for (&line, &steps) in &profile.lines {
        let (file, line) = source.file_and_line(line);
        if std::mem::replace(&mut shown, file.name()) != file.name() {
            let _ = writeln!(text, "{:28}in {}:", "", file.name());
        }
        let code: String = source
            .slice(file.line_span(line))
            .chars()
            .take(SHOWN_CHARACTERS)
            .collect();
        let _ = writeln!(text, "{}  {line:>5}  {code}", figures(steps));
    }
    let mut routines: Vec<_> = profile.routines.iter().collect();
    routines.sort_by_key(|&(_, steps)| std::cmp::Reverse(steps));
    let _ = writeln!(text, "\n{:>12} {:>6}  routine", "steps", "share");
    for (name, &steps) in routines {
        let _ = writeln!(text, "{}  {name}", figures(steps));
    }
    text
}
