//! `plc test`: holds plc, or somebody else's compiler, to some cases.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgGroup, Args};
use indicatif::ProgressBar;
use plc_frontend::{Code, Diagnostic};
use plc_testsuite::report::{self, Named};
use plc_testsuite::{Case, Compiler, Group, Settings, Subject, Trial};

use super::arguments::{parse_seconds, parse_size};
use super::report::{Reporter, tell};
use super::{Done, Failure, files};

#[derive(Args)]
#[command(group(ArgGroup::new("foreign").args(["compiler", "saved", "roster"])))]
pub(super) struct Test {
    /// Sources, and folders to search for them
    #[arg(value_name = "PATH", required_unless_present = "builtin")]
    paths: Vec<PathBuf>,
    /// Take plc's own suite
    #[arg(long, conflicts_with_all = ["bless", "saved"])]
    builtin: bool,
    /// Only the cases in this language, or with this extension
    #[arg(long = "lang", value_name = "LANGUAGE")]
    language: Option<String>,
    /// Only the cases whose path holds this text, or that have it as a tag
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Leave out the cases that are tagged `optional`
    #[arg(long)]
    required: bool,
    /// Only the Kth of N equal parts
    #[arg(long, value_name = "K/N", value_parser = parse_shard, default_value = "1/1", hide_default_value = true)]
    shard: (usize, usize),
    /// Record the output of each case that has no `.out` file
    #[arg(long, conflicts_with = "foreign")]
    bless: bool,
    /// Also write a JUnit report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// For each compilation and each run
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "20")]
    timeout: Duration,
    /// For each run
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// For each run
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "1G")]
    max_memory: usize,

    /// Test this command. `{}` is the source's path; with none, the source is its standard input
    #[arg(long, value_name = "COMMAND", help_heading = "Other compilers")]
    compiler: Option<String>,
    /// The folder that the command runs in
    #[arg(
        long,
        value_name = "FOLDER",
        requires = "compiler",
        help_heading = "Other compilers"
    )]
    cwd: Option<PathBuf>,
    /// The file that the command writes, if it does not print its assembly
    #[arg(
        long,
        value_name = "GLOB",
        requires = "compiler",
        help_heading = "Other compilers"
    )]
    output: Option<String>,
    /// Test the `.vm` file beside each source
    #[arg(long, help_heading = "Other compilers")]
    saved: bool,
    /// Test a whole class, from a CSV file of name, folder and command
    #[arg(long, value_name = "FILE", help_heading = "Other compilers")]
    roster: Option<PathBuf>,
    /// Where the class's results go [default: ROSTER-results.csv]
    #[arg(
        long,
        value_name = "FILE",
        requires = "roster",
        help_heading = "Other compilers"
    )]
    csv: Option<PathBuf>,
    /// Forgive spacing, the spelling of booleans, and echoed input
    #[arg(long, requires = "foreign", help_heading = "Other compilers")]
    lenient: bool,
}

fn parse_shard(text: &str) -> Result<(usize, usize), String> {
    let shard = text
        .split_once('/')
        .and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
    shard
        .filter(|&(part, parts)| (1..=parts).contains(&part))
        .ok_or_else(|| "expected K/N with K from 1 to N, such as 2/4".to_owned())
}

pub(super) fn test(arguments: &Test, reporter: Reporter) -> Done {
    let misuse =
        |message: String| reporter.fail("plc test", Diagnostic::error(Code::Usage, message));
    let groups = arguments.groups().map_err(misuse)?;
    let (subjects, mut cases) = (
        groups
            .iter()
            .map(|group| &group.subject)
            .collect::<Vec<_>>(),
        arguments.cases().map_err(misuse)?,
    );
    if subjects[0].jobs(&cases).is_empty() {
        return Err(reporter.misuse(
            "plc test",
            "there is no case to run",
            "a case is a source with a `.out` file beside it",
        ));
    }
    arguments.protect_inputs(reporter)?;
    let mut index = 0..;
    cases.retain(|_| {
        index
            .next()
            .is_some_and(|index| index % arguments.shard.1 + 1 == arguments.shard.0)
    });
    let (timeout, steps, memory) = (arguments.timeout, arguments.max_steps, arguments.max_memory);
    let settings = Settings {
        timeout,
        steps,
        memory,
        is_lenient: arguments.lenient,
        blesses: arguments.bless,
        ..Settings::default()
    };
    let (cancelled, progress) = (
        settings.cancelled.clone(),
        ProgressBar::new((subjects[0].jobs(&cases).len() * subjects.len()) as u64),
    );
    // Compilers run in process groups of their own, which Ctrl-C does not reach.
    let _ = ctrlc::set_handler(move || cancelled.cancel());
    let trials = plc_testsuite::run(&subjects, &cases, &settings, &|| progress.inc(1));
    progress.finish_and_clear();
    if settings.cancelled.is_raised() {
        return Err(Failure::Interrupted);
    }
    bless(&trials[0], reporter)?;
    arguments.report(
        &groups
            .iter()
            .zip(&trials)
            .map(|(group, trials)| (group.name.as_str(), &trials[..]))
            .collect::<Vec<_>>(),
        reporter,
    )?;
    if trials
        .iter()
        .flatten()
        .all(|trial| trial.verdict.has_passed())
    {
        Ok(())
    } else {
        Err(Failure::Source)
    }
}

impl Test {
    fn groups(&self) -> Result<Vec<Group>, String> {
        let subject = match (&self.roster, &self.compiler) {
            (Some(roster), _) => return plc_testsuite::read_roster(roster),
            (_, Some(command)) => Subject::Compiler(Compiler::new(
                command,
                self.cwd.as_deref().unwrap_or(Path::new(".")),
                self.output.as_deref(),
            )?),
            _ if self.saved => Subject::Saved,
            _ => Subject::Plc,
        };
        Ok(vec![Group {
            name: String::new(),
            subject,
        }])
    }

    fn cases(&self) -> Result<Vec<Case>, String> {
        let mut cases = if self.builtin {
            Case::built_in()
        } else {
            Vec::new()
        };
        for path in &self.paths {
            cases.extend(Case::find(path)?);
        }
        cases.retain(|case| {
            let is_in = |language: &String| {
                case.language_name().eq_ignore_ascii_case(language)
                    || case.name.ends_with(&format!(".{language}"))
            };
            let matches = |text: &String| case.name.contains(text) || case.features.contains(text);
            self.language.as_ref().is_none_or(is_in)
                && self.filter.as_ref().is_none_or(matches)
                && (case.is_required || !self.required)
        });
        Ok(cases)
    }

    fn results_path(&self, roster: &Path) -> PathBuf {
        let stem = roster.file_stem().unwrap_or_default().display();
        let beside = || roster.with_file_name(format!("{stem}-results.csv"));
        self.csv.clone().unwrap_or_else(beside)
    }

    /// Refuses a report that would be written over the roster, or over any file of a case.
    fn protect_inputs(&self, reporter: Reporter) -> Done {
        let results = self
            .roster
            .as_deref()
            .map(|roster| self.results_path(roster));
        let reports = [("--junit", self.junit.clone()), ("--csv", results)];
        for (option, path) in reports {
            let Some(path) = path.filter(|path| path.is_file()) else {
                continue;
            };
            // A case that the filters have left out is still the user's work.
            let cases = self
                .paths
                .iter()
                .filter_map(|path| Case::find(path).ok())
                .flatten();
            let mut inputs = cases
                .flat_map(|case| case.files())
                .chain(self.roster.clone());
            if let Some(input) = inputs.find(|input| files::is_same(input, &path)) {
                let message = format!("the results would replace `{}`", input.display());
                return Err(reporter.misuse(
                    "plc test",
                    message,
                    format!("name another file with `{option}`"),
                ));
            }
        }
        Ok(())
    }

    fn report(&self, groups: &[Named<'_>], reporter: Reporter) -> Done {
        let text = match &self.roster {
            _ if self.json => report::json(groups),
            Some(_) => report::class_text(groups),
            None => report::text(groups[0].1, self.compiler.is_some() || self.saved),
        };
        files::print(&text, reporter)?;
        if let Some(roster) = &self.roster {
            let path = self.results_path(roster);
            files::write(&path, report::class_csv(groups).as_bytes(), reporter)?;
            tell(&format!("wrote {}\n", path.display()));
        }
        self.junit.as_ref().map_or(Ok(()), |path| {
            files::write(path, report::junit(groups).as_bytes(), reporter)
        })
    }
}

/// Sources that share an answer must all pass, and agree on it.
fn bless(trials: &[Trial<'_>], reporter: Reporter) -> Done {
    let answer = |trial: &Trial<'_>| trial.case.neighbour("out");
    for sharers in trials.chunk_by(|left, right| answer(left) == answer(right)) {
        let (Some(path), Some(output)) = (answer(&sharers[0]), &sharers[0].verdict.blessing) else {
            continue;
        };
        if sharers
            .iter()
            .any(|trial| trial.verdict.blessing.as_ref() != Some(output))
        {
            tell(&format!(
                "did not write {}: its sources or targets do not agree\n",
                path.display()
            ));
            return Err(Failure::Source);
        }
        files::write(&path, output, reporter)?;
        tell(&format!("wrote {}\n", path.display()));
    }
    Ok(())
}
