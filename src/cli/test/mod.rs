//! `plc test`: holds plc, or somebody else's compiler, to some cases.

mod options;
mod outputs;
mod selection;
mod signals;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use plc_frontend::mistakes::counted;
use plc_frontend::{Code, Diagnostic, Source};
use plc_testsuite::random::{self, Plan};
use plc_testsuite::{
    Case, Examination, Group, GroupResults, Names, Record, Results, Roster, Settings, Weights,
    in_parallel, keep, report,
};

pub(super) use self::options::Test;
use self::selection::{failures_of, read_results};
use super::report::Reporter;
use super::{Done, Failure, files};

const COMMAND: &str = "plc test";
/// Where random programs that fail are saved, unless `--keep` names a folder.
const FINDINGS: &str = "plc-random";

struct Run<'a> {
    options: &'a Test,
    reporter: Reporter,
}

/// What one group's part of the run gives, and the notes of a random search.
type Work<'a> = &'a (dyn Fn(&Group, &Settings, &ProgressBar) -> (Examination, Vec<String>) + Sync);

pub(super) fn test(options: &Test, reporter: Reporter) -> Done {
    let run = Run { options, reporter };
    match (&options.merge[..], options.random) {
        ([first, others @ ..], _) => run.merge(first, others),
        ([], Some(programs)) => run.search(programs as usize),
        ([], None) => run.take_cases(),
    }
}

impl Run<'_> {
    fn take_cases(&self) -> Done {
        let Self { options, reporter } = *self;
        let class = self.class()?;
        let earlier = self.usable(options.earlier_results())?;
        let at_hand = self.usable(options.cases_at_hand(earlier.as_ref()))?;
        let tags = at_hand
            .iter()
            .flat_map(|case| case.features.iter().cloned().chain([case.language_name()]));
        let weights = self.usable(options.weights(tags))?;
        options.protect_inputs(&at_hand, reporter)?;
        if let Some(earlier) = &earlier {
            self.warn_of_lost_cases(earlier, &at_hand);
        }

        let mut cases: Vec<_> = at_hand
            .into_iter()
            .filter(|case| options.wants(case))
            .map(Arc::new)
            .collect();
        if class.groups[0].subject.jobs(&cases).is_empty() {
            let help = "a case is a source with a `.out` file beside it; `--list` shows those that the options leave";
            return Err(reporter.misuse(COMMAND, "there is no case to run", help));
        }
        if let Some(shard) = options.shard {
            cases = shard.of(cases);
        }
        let cases_of = |group: &Group| match &earlier {
            Some(earlier) => failures_of(group, earlier, &cases),
            None => cases.clone(),
        };
        if options.list || options.export.is_some() {
            return self.show(&cases_of(&class.groups[0]));
        }
        let length = class
            .groups
            .iter()
            .map(|group| group.subject.jobs(&cases_of(group)).len())
            .sum();
        self.examine(&class, &weights, length, &|group, settings, progress| {
            (
                group
                    .subject
                    .examine(&cases_of(group), settings, &|| progress.inc(1)),
                Vec::new(),
            )
        })
    }

    fn show(&self, cases: &[Arc<Case>]) -> Done {
        let cases: Vec<&Case> = cases.iter().map(Arc::as_ref).collect();
        match &self.options.export {
            Some(folder) => outputs::export(&cases, folder, self.reporter),
            None => files::print(report::case_list(&cases), self.reporter),
        }
    }

    fn search(&self, programs: usize) -> Done {
        let class = self.class()?;
        let plan = Plan {
            languages: self.usable(self.options.random_languages())?,
            programs,
            seed: self.options.seed.unwrap_or(1),
            keeps_to_required: self.options.required,
        };
        self.options.protect_inputs(&[], self.reporter)?;
        self.examine(
            &class,
            &Weights::default(),
            programs * class.groups.len(),
            &|group, settings, progress| {
                let search = random::search(&group.subject, &plan, settings, &|| progress.inc(1));
                (search.examination, search.notes)
            },
        )
    }

    fn merge(&self, first: &Path, others: &[PathBuf]) -> Done {
        let mut results = self.usable(read_results(first))?;
        for path in others {
            let replaced = results.absorb(self.usable(read_results(path))?);
            if replaced > 0 {
                self.warn(format!(
                    "`{}` replaces {} of the same group and case",
                    path.display(),
                    counted(replaced, "earlier result")
                ));
            }
        }
        self.usable(
            self.options
                .keep_named_group(&mut results.groups, |group| &group.name),
        )?;
        let tags = results
            .records()
            .flat_map(|record| record.features.iter().chain([&record.language]));
        let weights = self.usable(self.options.weights(tags.cloned()))?;
        self.options.protect_inputs(&[], self.reporter)?;
        self.options.report(&results, &weights, &[], self.reporter)
    }

    /// Does each group's work, under a progress bar of `length` steps, and reports.
    fn examine(&self, class: &Roster, weights: &Weights, length: usize, work: Work<'_>) -> Done {
        let Self { options, reporter } = *self;
        let settings = Settings {
            timeout: options.timeout,
            steps: options.max_steps,
            memory: options.max_memory,
            is_lenient: options.lenient,
            blesses: options.bless,
            ..Settings::default()
        };
        let folders = self.keep_folders(class);
        let watch = signals::Watch::start(&settings.cancelled);
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")
            .expect("the template is well-formed");
        let progress = ProgressBar::new(length as u64).with_style(style);
        let outcomes = in_parallel(&class.groups, |group| {
            let (examination, notes) = work(group, &settings, &progress);
            if settings.cancelled.is_raised() {
                return Err(Failure::Interrupted);
            }
            let results = progress
                .suspend(|| self.conclude(group, examination, folders.get(group.title())))?;
            Ok((results, notes))
        });
        progress.finish_and_clear();
        watch.obey();

        let (groups, notes): (Vec<_>, Vec<_>) = outcomes.into_iter().collect::<Done<_>>()?;
        let results = Results {
            tested: options.tested(),
            separator: class.separator,
            groups,
        };
        options.report(&results, weights, &notes, reporter)
    }

    /// Saves what is to be saved of a group's trials, so that their evidence need not stay in memory.
    fn conclude(
        &self,
        group: &Group,
        examination: Examination,
        folder: Option<&PathBuf>,
    ) -> Done<GroupResults> {
        let Examination {
            trials,
            false_starts,
            ..
        } = examination;
        outputs::bless(&trials, self.reporter)?;
        let mut records: Vec<_> = trials
            .iter()
            .map(|trial| Record::new(group.name.as_deref(), trial))
            .collect();
        if let Some(folder) = folder {
            let kept = keep::keep(&trials, &mut records, folder);
            outputs::write_kept(folder, &kept, self.reporter)?;
        }
        Ok(GroupResults {
            name: group.title().to_owned(),
            false_starts,
            records,
        })
    }

    /// By the groups' titles. Empty if nothing is to be kept.
    fn keep_folders<'a>(&self, class: &'a Roster) -> HashMap<&'a str, PathBuf> {
        let default = self.options.random.map(|_| Path::new(FINDINGS));
        let Some(root) = self.options.keep.as_deref().or(default) else {
            return HashMap::new();
        };
        let mut names = Names::default();
        let mut folder_of = |group: &Group| match self.options.roster {
            Some(_) => root.join(names.flat(group.title())),
            None => root.to_owned(),
        };
        class
            .groups
            .iter()
            .map(|group| (group.title(), folder_of(group)))
            .collect()
    }

    fn class(&self) -> Done<Roster> {
        let class = self.usable(self.options.class())?;
        for warning in &class.warnings {
            self.warn(warning.clone());
        }
        Ok(class)
    }

    fn warn_of_lost_cases(&self, earlier: &Results, at_hand: &[Case]) {
        let failures = earlier.records().filter(|record| !record.has_passed());
        let mut lost: BTreeSet<_> = failures.map(|record| &record.case).collect();
        for case in at_hand {
            lost.remove(&case.name);
        }
        if let Some(first) = lost.first() {
            self.warn(format!(
                "cannot find {} of the report, such as `{first}`",
                counted(lost.len(), "failed case")
            ));
        }
    }

    fn warn(&self, message: String) {
        self.reporter.show(
            &Diagnostic::warning(Code::Usage, message),
            &Source::new(COMMAND, String::new()),
        );
    }

    fn usable<T>(&self, result: Result<T, String>) -> Done<T> {
        result.map_err(|message| {
            self.reporter
                .fail(COMMAND, Diagnostic::error(Code::Usage, message))
        })
    }
}
