//! Holds a subject to its cases.
//!
//! Another compiler gets a greeting first. If that shows that it does not so much as read its source,
//! the run has a *false start*: the reason is told once, and the cases fail untried.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::time::Instant;

use plc_driver::Language;
use plc_vm::Dialect;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::compiler::{Compilation, Refusal};
use crate::form::Form;
use crate::ladder::Ladder;
use crate::{Case, Compiler, Settings, Status, Trial, Verdict, foreign, own};

/// What is being tested.
pub enum Subject {
    Plc,
    Compiler(Compiler),
    /// The `.vm` file beside each source.
    Saved,
}

pub struct Group {
    /// None for a lone subject that was given none.
    pub name: Option<String>,
    pub subject: Subject,
}

#[derive(Default)]
pub struct Examination {
    /// In the order of the cases.
    pub trials: Vec<Trial>,
    pub false_starts: Vec<FalseStart>,
    /// That in which Fortran's ladder was handed over, if it was.
    pub(crate) form: Option<Form>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FalseStart {
    /// None if the command cannot start at all, whatever it is given.
    pub language: Option<String>,
    pub status: Status,
    pub detail: String,
}

/// The results are in the order of the groups.
pub fn in_parallel<T: Send>(groups: &[Group], work: impl Fn(&Group) -> T + Sync) -> Vec<T> {
    // A compiler may write fixed files in its folder, so each folder runs one command at a time.
    let mut by_folder = BTreeMap::<_, Vec<usize>>::new();
    for (index, group) in groups.iter().enumerate() {
        let folder = match &group.subject {
            Subject::Compiler(compiler) => Some(compiler.folder()),
            _ => None,
        };
        by_folder.entry(folder).or_default().push(index);
    }
    let queues: Vec<_> = by_folder.into_values().collect();
    let done: BTreeMap<usize, T> = queues
        .into_par_iter()
        .with_max_len(1)
        .flat_map_iter(|queue| queue.into_iter().map(|index| (index, work(&groups[index]))))
        .collect();
    done.into_values().collect()
}

impl Group {
    /// Its name, or else what it is.
    pub fn title(&self) -> &str {
        match (&self.name, &self.subject) {
            (Some(name), _) => name,
            (None, Subject::Compiler(compiler)) => compiler.command(),
            (None, Subject::Plc) => "plc",
            (None, Subject::Saved) => "saved",
        }
    }
}

impl Subject {
    /// Each case on each target that this subject can be held to.
    pub fn jobs<'a>(&self, cases: &'a [Arc<Case>]) -> Vec<(&'a Arc<Case>, Dialect)> {
        let applies = |case: &Case, target| match (self, case.language) {
            (Self::Plc, language) => language.is_some(),
            (_, Some(Language::Assembly)) => false,
            (Self::Saved, _) => target == Dialect::Ewvm && case.path.is_some(),
            (Self::Compiler(_), _) => target == Dialect::Ewvm,
        };
        cases
            .iter()
            .flat_map(|case| case.targets.iter().map(move |&target| (case, target)))
            .filter(|&(case, target)| applies(case, target))
            .collect()
    }

    /// `on_progress` is called after each trial.
    pub fn examine(
        &self,
        cases: &[Arc<Case>],
        settings: &Settings,
        on_progress: &(dyn Fn() + Sync),
    ) -> Examination {
        let jobs = self.jobs(cases);
        let is_wanted = |_: &_| !settings.cancelled.is_raised();
        let Self::Compiler(compiler) = self else {
            let trials = jobs
                .into_par_iter()
                .filter(is_wanted)
                .map(|(case, target)| self.try_case(case, target, settings))
                .inspect(|_| on_progress());
            return Examination {
                trials: trials.collect(),
                ..Examination::default()
            };
        };
        let mut examiner = Examiner {
            compiler,
            settings,
            form: compiler.form,
            greeted: Vec::new(),
            has_started: false,
            false_starts: Vec::new(),
        };
        let mut trials = Vec::new();
        for (case, target) in jobs.into_iter().take_while(is_wanted) {
            let case = examiner.in_own_form(case);
            trials.push(timed(&case, target, || examiner.verdict(&case)));
            on_progress();
        }
        Examination {
            trials,
            false_starts: examiner.false_starts,
            form: examiner
                .form
                .filter(|_| cases.iter().any(|case| Form::applies_to(case))),
        }
    }

    /// With no greeting.
    pub(crate) fn try_case(&self, case: &Arc<Case>, target: Dialect, settings: &Settings) -> Trial {
        timed(case, target, || match self {
            Self::Plc => own::check(case, target, settings),
            Self::Saved => foreign::check(case, foreign::saved(case), settings),
            Self::Compiler(compiler) => foreign::check(
                case,
                compiler.compile(&case.name, &case.source, settings),
                settings,
            ),
        })
    }
}

fn timed(case: &Arc<Case>, target: Dialect, judge: impl FnOnce() -> Verdict) -> Trial {
    let started = Instant::now();
    let verdict = panic::catch_unwind(AssertUnwindSafe(judge));
    Trial {
        case: case.clone(),
        target,
        verdict: verdict.unwrap_or_else(|_| Status::Crashed.because("a fault in plc itself")),
        time: started.elapsed(),
    }
}

/// Takes one compiler through its cases, in order.
struct Examiner<'a> {
    compiler: &'a Compiler,
    settings: &'a Settings,
    /// None until it is known.
    form: Option<Form>,
    /// The languages whose greetings it has had.
    greeted: Vec<String>,
    /// Whether the command has ever run as far as its source.
    has_started: bool,
    false_starts: Vec<FalseStart>,
}

impl Examiner<'_> {
    fn in_own_form(&mut self, case: &Arc<Case>) -> Arc<Case> {
        if !Form::applies_to(case) {
            return case.clone();
        }
        let form = self.form.unwrap_or_else(|| self.better_form(case));
        self.form = Some(form);
        Arc::new(form.rewrite(case))
    }

    /// The fixed form is the standard's, and so wins a tie.
    fn better_form(&self, case: &Case) -> Form {
        let constructs = case
            .language
            .and_then(Ladder::of)
            .into_iter()
            .flat_map(Ladder::constructs);
        let probes: Vec<_> = constructs
            .filter(|probe| Form::PROBES.contains(&crate::case::stem(&probe.name)))
            .collect();
        let settings = Settings {
            is_lenient: true,
            ..self.settings.clone()
        };
        let passes = |probe: &Case| {
            let compilation = self.compiler.compile(&probe.name, &probe.source, &settings);
            foreign::check(probe, compilation, &settings).has_passed()
        };
        let score = |form: Form| {
            probes
                .iter()
                .filter(|probe| passes(&form.rewrite(probe)))
                .count()
        };
        if score(Form::Free) > score(Form::Fixed) {
            Form::Free
        } else {
            Form::Fixed
        }
    }

    fn verdict(&mut self, case: &Case) -> Verdict {
        if self.false_start_for(case).is_none() && case.about.tier.is_some() {
            self.greet(case);
        }
        if let Some(false_start) = self.false_start_for(case) {
            return false_start.verdict(case);
        }
        let compilation = self.compile(&case.name, &case.source);
        if let Some(false_start) = self.false_start_for(case) {
            return false_start.verdict(case);
        }
        let verdict = foreign::check(case, compilation, self.settings);
        match &case.twin {
            Some(twin) if verdict.has_passed() && case.must_be_rejected() => {
                self.prove(case, twin).unwrap_or(verdict)
            }
            _ => verdict,
        }
    }

    /// A compiler that refuses the greetings may still take a user's own cases, so those are tried.
    fn false_start_for(&self, case: &Case) -> Option<&FalseStart> {
        self.false_starts
            .iter()
            .find(|false_start| match &false_start.language {
                Some(language) => case.about.tier.is_some() && *language == case.language_name(),
                None => true,
            })
    }

    fn compile(&mut self, name: &str, source: &[u8]) -> Compilation {
        let compilation = self.compiler.compile(name, source, self.settings);
        match &compilation.assembly {
            Err(refusal) if refusal.cannot_start && !self.has_started => {
                self.note_false_start(None, refusal)
            }
            _ => self.has_started = true,
        }
        compilation
    }

    /// Two different programs that are refused in the same words have not been read.
    fn greet(&mut self, case: &Case) {
        let language = case.language_name();
        if self.greeted.contains(&language) {
            return;
        }
        self.greeted.push(language.clone());
        let Some(ladder) = case.language.and_then(Ladder::of) else {
            return;
        };
        let name = format!("greeting.{}", ladder.language().extensions()[0]);
        let mut refusals = Vec::new();
        for greeting in ladder.constructs().take(2) {
            let greeting = self.in_own_form(&Arc::new(greeting));
            match self.compile(&name, &greeting.source).assembly {
                Err(refusal) if self.has_started => refusals.push(refusal),
                _ => return,
            }
        }
        if refusals[0] == refusals[1] {
            self.note_false_start(Some(language), &refusals[0]);
        }
    }

    fn note_false_start(&mut self, language: Option<String>, refusal: &Refusal) {
        self.false_starts.push(FalseStart {
            language,
            status: refusal.status,
            detail: refusal.detail.clone(),
        });
    }

    /// Gives the failure, if the compiler refuses the valid twin too.
    fn prove(&mut self, case: &Case, twin: &[u8]) -> Option<Verdict> {
        let compilation = self.compile(&case.name, twin);
        let refusal = compilation.assembly.err()?;
        let mut verdict =
            Status::Unproven.because(format!("for its valid twin too, {}", refusal.detail));
        verdict.evidence.log = Some(compilation.log.whole());
        Some(verdict)
    }
}

impl FalseStart {
    fn verdict(&self, case: &Case) -> Verdict {
        let status = match self.status {
            Status::Rejected if case.must_be_rejected() => Status::Unproven,
            status => status,
        };
        Verdict {
            is_untried: true,
            ..status.because(self.detail.clone())
        }
    }
}
