//! Differential testing: random programs, to find the faults that no fixed case shows.
//!
//! 1. The compiler climbs the ladder's constructs. Those that it passes are its [`Vocabulary`].
//! 2. A generator invents programs within that vocabulary, so no failure is one that is known already.
//! 3. An evaluator of the generator's own gives each program's answer. It refuses a program whose
//!    meaning could be disputed: one that reads an unset variable, say, or overflows.
//! 4. A program that the compiler gets wrong is shrunk, and becomes a case.

mod forth;
mod imperative;
mod shrink;
mod vocabulary;

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use fastrand::Rng;
use plc_driver::Language;
use plc_frontend::mistakes::counted;
use plc_frontend::{Code, Source};
use plc_vm::Dialect;

use self::vocabulary::{Constructs, Vocabulary};
use crate::case::stem;
use crate::form::Form;
use crate::ladder::Ladder;
use crate::{Case, Examination, Settings, Status, Subject, Trial};

/// The search of a language stops at either.
const MOST_FINDINGS: usize = 5;
const MOST_SHRINKINGS: usize = 10;
/// For one program, before the search settles for one that is like a finding.
const MOST_INVENTIONS: usize = 30;
/// A faulty loop would otherwise run long at each step of a shrinking.
const MOST_STEPS: u64 = 1_000_000;

pub struct Plan {
    pub languages: Vec<Language>,
    /// For each language.
    pub programs: usize,
    pub seed: u64,
    pub keeps_to_required: bool,
}

#[derive(Default)]
pub struct Search {
    /// The programs that passed, and the findings.
    pub examination: Examination,
    /// What the search had to work with, as sentences.
    pub notes: Vec<String>,
}

/// A program as a tree, which can be made up and made smaller.
trait Specimen: Sized {
    /// None if its meaning could be disputed.
    fn sample(&self) -> Option<Sample>;
    /// Each is this program with one thing simpler, the boldest first. They need not have a meaning.
    fn simpler(&self) -> Vec<Self>;
}

/// A program as text, with its answer.
struct Sample {
    source: String,
    input: String,
    output: String,
    /// Those that no sign would find in the source.
    constructs: Constructs,
}

/// `on_progress` is called after each compilation, but for those of a shrinking.
pub fn search(
    subject: &Subject,
    plan: &Plan,
    settings: &Settings,
    on_progress: &(dyn Fn() + Sync),
) -> Search {
    let mut search = Search::default();
    let mut unfit = Examination::default();

    for ladder in plan
        .languages
        .iter()
        .filter_map(|&language| Ladder::of(language))
    {
        let syntax = imperative::Syntax::of(ladder.language());
        let wanted = ladder
            .constructs()
            .filter(|case| case.is_required || !plan.keeps_to_required);
        let rungs: Vec<_> = wanted.map(Arc::new).collect();
        let (basics, others) = rungs.split_at(2);
        let mut climb = subject.examine(basics, settings, &|| ());
        if climb.trials.iter().any(|trial| !trial.verdict.has_passed()) {
            unfit.trials.extend(climb.trials);
            unfit.false_starts.extend(climb.false_starts);
            unfit.false_starts.dedup();
            continue;
        }
        climb
            .trials
            .extend(subject.examine(others, settings, &|| ()).trials);

        let vocabulary = Vocabulary::new(ladder, &climb.trials);
        let settings = Settings {
            steps: settings.steps.or(Some(MOST_STEPS)),
            ..settings.clone()
        };
        let hunter = Hunter {
            subject,
            vocabulary: &vocabulary,
            form: climb.form,
            plan,
            settings: &settings,
            on_progress,
        };
        let hunt = match syntax {
            Some(syntax) => hunter.hunt(|random| imperative::invent(syntax, &vocabulary, random)),
            None => hunter.hunt(|random| forth::invent(&vocabulary, random)),
        };
        search.notes.push(hunt.summary(&vocabulary, plan));
        search.notes.extend(left_out(&climb.trials));
        search.examination.trials.extend(hunt.trials);
    }
    if search.notes.is_empty() {
        search.notes.push(
            "No random program was tried, since the compiler fails the ladder's first cases."
                .to_owned(),
        );
        search.examination = unfit;
    }

    search
}

/// Wrong code is named, since it is what the search is for.
fn left_out(climb: &[Trial]) -> Option<String> {
    let has_failed = |trial: &&Trial| !trial.verdict.has_passed();
    let failed: BTreeSet<_> = climb
        .iter()
        .filter(has_failed)
        .map(|trial| stem(&trial.case.name))
        .collect();
    let is_cause = |trial: &&Trial| {
        !trial
            .case
            .about
            .needs
            .iter()
            .any(|need| failed.contains(need.as_str()))
    };
    let gave_code = |trial: &&Trial| trial.verdict.fingerprint.is_some();
    let wrong = climb
        .iter()
        .filter(has_failed)
        .filter(is_cause)
        .filter(gave_code);
    let titles: Vec<_> = wrong
        .filter_map(|trial| trial.case.about.title.as_deref())
        .collect();
    (!titles.is_empty()).then(|| {
        format!(
            "Left out, since `--builtin` already shows wrong code for them: {}.",
            titles.join("; ")
        )
    })
}

struct Hunter<'a> {
    subject: &'a Subject,
    vocabulary: &'a Vocabulary,
    /// The one that the compiler takes, if the language has several.
    form: Option<Form>,
    plan: &'a Plan,
    settings: &'a Settings,
    on_progress: &'a (dyn Fn() + Sync),
}

#[derive(Default)]
struct Hunt {
    trials: Vec<Trial>,
    programs: usize,
    shrinkings: usize,
    findings: Vec<Finding>,
}

/// Two failures that shrink to the same constructs are taken for one fault.
#[derive(PartialEq)]
struct Finding {
    status: Status,
    constructs: Constructs,
}

/// A program that is fit to try.
struct Candidate {
    case: Arc<Case>,
    constructs: Constructs,
}

impl Hunter<'_> {
    fn hunt<S: Specimen>(&self, invent: impl Fn(&mut Rng) -> S) -> Hunt {
        let mut hunt = Hunt::default();
        let mut random = Rng::with_seed(self.plan.seed);
        while hunt.programs < self.plan.programs
            && !hunt.has_enough()
            && !self.settings.cancelled.is_raised()
        {
            let Some((specimen, candidate)) =
                self.next_program(|| invent(&mut random), &hunt.findings)
            else {
                break;
            };
            let trial = self.try_out(&candidate);
            hunt.programs += 1;
            (self.on_progress)();
            if trial.verdict.has_passed() {
                hunt.trials.push(trial);
                continue;
            }
            let (candidate, trial) = shrink::shrink(self, specimen, candidate, trial);
            hunt.shrinkings += 1;
            let finding = Finding {
                status: trial.verdict.status,
                constructs: candidate.constructs,
            };
            if !hunt.findings.contains(&finding) {
                hunt.findings.push(finding);
                hunt.trials.push(trial);
            }
        }
        hunt
    }

    /// If it can, one that lacks something of each finding, and so may show another fault.
    fn next_program<S: Specimen>(
        &self,
        mut invent: impl FnMut() -> S,
        findings: &[Finding],
    ) -> Option<(S, Candidate)> {
        let mut fallback = None;
        for _ in 0..MOST_INVENTIONS {
            let specimen = invent();
            let Some(candidate) = self.admit(&specimen) else {
                continue;
            };
            if !findings
                .iter()
                .any(|finding| finding.constructs.is_subset(&candidate.constructs))
            {
                return Some((specimen, candidate));
            }
            fallback = Some((specimen, candidate));
        }
        fallback
    }

    fn admit(&self, specimen: &impl Specimen) -> Option<Candidate> {
        let sample = specimen.sample()?;
        let constructs = self.vocabulary.cover(&sample)?;
        let language = self.vocabulary.language();
        if has_fault_in_dead_code(language, &sample.source) {
            return None;
        }
        let mut hasher = DefaultHasher::new();
        (&sample.source, &sample.input).hash(&mut hasher);
        let name = format!(
            "random{:08x}.{}",
            hasher.finish() as u32,
            language.extensions()[0]
        );
        let mut case = Case::new(name, language, &sample.source);
        case.input = sample.input.into();
        case.output = Some(sample.output.into());
        case.features = vec!["random".to_owned()];
        if let Some(form) = self.form {
            case = form.rewrite(&case);
        }
        Some(Candidate {
            case: Arc::new(case),
            constructs,
        })
    }

    fn try_out(&self, candidate: &Candidate) -> Trial {
        self.subject
            .try_case(&candidate.case, Dialect::Ewvm, self.settings)
    }
}

/// An evaluator sees only what runs, but a compiler may rightly refuse `v[9]` or `a div 0` anywhere.
fn has_fault_in_dead_code(language: Language, source: &str) -> bool {
    let Language::Source(frontend) = language else {
        return false;
    };
    let diagnostics = frontend
        .analyse(&Source::new("", source.to_owned()))
        .diagnostics;
    diagnostics
        .iter()
        .any(|diagnostic| diagnostic.code != Code::Unused)
}

impl Hunt {
    fn has_enough(&self) -> bool {
        self.findings.len() >= MOST_FINDINGS || self.shrinkings >= MOST_SHRINKINGS
    }

    fn summary(&self, vocabulary: &Vocabulary, plan: &Plan) -> String {
        let mut summary = format!(
            "{}: {} with the seed {}, from the {} that the compiler passes.",
            vocabulary.language().name(),
            counted(self.programs, "random program"),
            plan.seed,
            counted(vocabulary.size(), "construct"),
        );
        if self.shrinkings > 0 {
            summary += &format!(
                " {} failed, and shrank to {}.",
                self.shrinkings,
                counted(self.findings.len(), "different case")
            );
        }
        if self.programs < plan.programs && self.has_enough() {
            summary += " Mend these, and search again.";
        }
        summary
    }
}
