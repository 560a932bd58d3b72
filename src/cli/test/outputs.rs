//! All that `plc test` prints and writes.

use std::fs;
use std::path::{Path, PathBuf};

use plc_frontend::mistakes::counted;
use plc_testsuite::keep::Kept;
use plc_testsuite::{Case, File, Results, Tested, Trial, Weights, report};

use super::{COMMAND, Test};
use crate::cli::report::{Reporter, tell};
use crate::cli::{Done, Failure, files};

impl Test {
    /// A part of a run does not replace the sheet of a whole one, unless it is told to.
    fn csv_path(&self) -> Option<PathBuf> {
        let is_whole = self.group.is_none() && self.failed.is_none() && self.random.is_none();
        let beside_roster = match &self.roster {
            Some(roster) if is_whole => {
                let stem = roster.file_stem().unwrap_or_default().display();
                Some(roster.with_file_name(format!("{stem}-results.csv")))
            }
            _ => None,
        };
        self.csv.clone().or(beside_roster)
    }

    /// Refuses, before the run, a report that would be written over anything that the run reads.
    pub(super) fn protect_inputs(&self, cases: &[Case], reporter: Reporter) -> Done {
        let named = [&self.roster, &self.weights, &self.failed]
            .into_iter()
            .flatten()
            .chain(&self.merge);
        let inputs = || {
            cases
                .iter()
                .flat_map(Case::files)
                .chain(named.clone().cloned())
        };
        for (option, path) in [("--junit", self.junit.clone()), ("--csv", self.csv_path())] {
            let Some(path) = path.filter(|path| path.is_file()) else {
                continue;
            };
            if let Some(input) = inputs().find(|input| files::is_same(input, &path)) {
                let message = format!("the results would replace `{}`", input.display());
                return Err(reporter.misuse(
                    COMMAND,
                    message,
                    format!("name another file with `{option}`"),
                ));
            }
        }
        for (option, folder) in [("--keep", &self.keep), ("--report", &self.report)] {
            if let Some(file) = folder
                .as_ref()
                .filter(|folder| folder.exists() && !folder.is_dir())
            {
                let message = format!("`{}` is a file", file.display());
                return Err(reporter.misuse(
                    COMMAND,
                    message,
                    format!("`{option}` takes a folder"),
                ));
            }
        }
        Ok(())
    }

    /// `notes` are those of a random search, for each group.
    pub(super) fn report(
        &self,
        results: &Results,
        weights: &Weights,
        notes: &[Vec<String>],
        reporter: Reporter,
    ) -> Done {
        // A mark for failures alone would mean nothing.
        let marking = self.failed.is_none().then_some(weights);
        let text = match (results.tested, &results.groups[..]) {
            _ if self.json => report::json(results, weights),
            _ if self.random.is_some() => report::random_text(results, notes),
            (Tested::Plc | Tested::Compiler, [group]) => {
                report::text(group, results.tested, marking)
            }
            (_, [group]) if self.group.is_some() => report::text(group, results.tested, marking),
            _ => report::class_text(results, marking),
        };
        // One report that cannot be written must not cost a long run its others.
        let mut outcomes = vec![files::print(text, reporter)];
        if let Some(path) = self.csv_path() {
            let written = files::write(
                &path,
                report::class_csv(results, weights).as_bytes(),
                reporter,
            );
            outcomes.push(written.inspect(|()| tell_of(&path)));
        }
        if let Some(folder) = &self.report {
            let written = write_under(folder, &report::site(results, weights), reporter);
            outcomes.push(written.inspect(|()| tell_of(&folder.join("index.html"))));
        }
        if let Some(path) = &self.junit {
            outcomes.push(files::write(
                path,
                report::junit(results).as_bytes(),
                reporter,
            ));
        }
        outcomes.into_iter().collect::<Done>()?;
        if results.records().all(|record| record.has_passed()) {
            Ok(())
        } else {
            Err(Failure::Source)
        }
    }
}

fn tell_of(path: &Path) {
    tell(&format!("wrote {}\n", path.display()));
}

fn write_under(root: &Path, contents: &[File], reporter: Reporter) -> Done {
    for File { path, bytes } in contents {
        let path = root.join(path);
        let folder = path.parent().unwrap_or(root);
        let name = folder.display().to_string();
        fs::create_dir_all(folder)
            .map_err(|error| reporter.cannot(&name, &format!("make `{name}`"), &error))?;
        files::write(&path, bytes, reporter)?;
    }
    Ok(())
}

pub(super) fn write_kept(root: &Path, kept: &Kept, reporter: Reporter) -> Done {
    for path in &kept.outdated {
        // Most often there is none.
        let _ = fs::remove_file(root.join(path));
    }
    write_under(root, &kept.files, reporter)
}

/// It replaces no file that differs, since a teacher may have edited it.
pub(super) fn export(cases: &[&Case], root: &Path, reporter: Reporter) -> Done {
    let contents: Vec<_> = cases.iter().flat_map(|case| case.to_export()).collect();
    for File { path, bytes } in &contents {
        let path = root.join(path);
        if path.exists()
            && (!path.is_file() || fs::read(&path).is_ok_and(|present| present != *bytes))
        {
            let message = format!("`{}` is there already, and differs", path.display());
            return Err(reporter.misuse(COMMAND, message, "export to a new folder"));
        }
    }
    write_under(root, &contents, reporter)?;
    tell(&format!(
        "wrote {} to {}\n",
        counted(cases.len(), "case"),
        root.display()
    ));
    Ok(())
}

/// Sources that share an answer must all pass, and agree on it.
pub(super) fn bless(trials: &[Trial], reporter: Reporter) -> Done {
    let answer = |trial: &Trial| trial.case.neighbour("out");
    for sharers in trials.chunk_by(|left, right| answer(left) == answer(right)) {
        let Some(path) = answer(&sharers[0]) else {
            continue;
        };
        let Some(output) = &sharers[0].verdict.blessing else {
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
        tell_of(&path);
    }
    Ok(())
}
