//! What a run found, in the form that `--json` saves and that every report is made from.

use std::time::Duration;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::case::About;
use crate::examine::FalseStart;
use crate::ladder::Tier;
use crate::{Status, Trial, reference};

pub struct Results {
    pub tested: Tested,
    /// That of the roster, which the sheet of marks uses too.
    pub separator: char,
    pub groups: Vec<GroupResults>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tested {
    Plc,
    /// Or the files that one has saved.
    Compiler,
    Class,
}

#[derive(Default, Deserialize)]
pub struct GroupResults {
    pub name: String,
    #[serde(default)]
    pub false_starts: Vec<FalseStart>,
    #[serde(skip)]
    pub records: Vec<Record>,
}

/// One case on one target. Scripts rely on the names of the fields.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    /// None for a lone subject that was given no name.
    pub group: Option<String>,
    pub case: String,
    pub language: String,
    pub target: String,
    pub features: Vec<String>,
    pub required: bool,
    pub status: Status,
    pub detail: String,
    pub forgiven: Vec<String>,
    pub steps: Option<u64>,
    pub plc_steps: Option<u64>,
    #[serde(flatten)]
    pub about: About,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub untried: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exhibit: Option<Exhibit>,
    #[serde(skip)]
    pub time: Duration,
}

/// What a report shows beside a failure of another compiler. Any part may be empty.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Exhibit {
    pub source: String,
    pub input: String,
    /// What `plc check` says of the assembly.
    pub findings: Vec<String>,
    /// How plc compiles the lines in question.
    pub reference: String,
    /// Where the failure was kept, and the command that opens it from there.
    pub folder: String,
    pub command: String,
}

/// A saved report, less what can be worked out again.
#[derive(Deserialize)]
struct Saved {
    tested: Option<Tested>,
    separator: Option<char>,
    #[serde(default)]
    groups: Vec<GroupResults>,
    results: Vec<Record>,
}

impl Record {
    pub fn new(group: Option<&str>, trial: &Trial) -> Self {
        let Trial {
            case,
            target,
            verdict,
            time,
        } = trial;
        // Only another compiler leaves a log.
        let exhibit = verdict.evidence.log.is_some().then(|| Exhibit {
            source: plc_frontend::decoder::decode(&case.source),
            input: String::from_utf8_lossy(&case.input).into_owned(),
            findings: verdict.evidence.findings.clone(),
            reference: reference::excerpt(case).unwrap_or_default(),
            ..Exhibit::default()
        });
        Self {
            group: group.map(str::to_owned),
            case: case.name.clone(),
            language: case.language_name(),
            target: target.to_string(),
            features: case.features.clone(),
            required: case.is_required,
            status: verdict.status,
            detail: verdict.detail.clone(),
            forgiven: verdict.forgiven.iter().map(|&way| way.to_owned()).collect(),
            steps: verdict.steps,
            plc_steps: verdict.own_steps,
            about: case.about.clone(),
            untried: verdict.is_untried,
            fingerprint: verdict.fingerprint.clone(),
            exhibit,
            time: *time,
        }
    }

    pub fn has_passed(&self) -> bool {
        self.status == Status::Passed
    }

    pub(crate) fn is_in(&self, tier: Tier) -> bool {
        self.about.tier == Some(tier)
    }

    /// The subject of a sentence about it.
    pub(crate) fn title(&self) -> &str {
        self.about.title.as_deref().unwrap_or(&self.case)
    }

    /// What tells it from its group's other records.
    pub(crate) fn key(&self) -> (String, String) {
        (self.case.clone(), self.target.clone())
    }
}

impl Results {
    /// Reads what `--json` printed, in this release or an earlier one.
    pub fn parse(json: &str) -> serde_json::Result<Self> {
        let saved: Saved = serde_json::from_str(json)?;
        // The first release did not say what it had tested, but only another compiler has plc's steps beside its own.
        let guess = match &saved.results {
            records if records.iter().any(|record| record.group.is_some()) => Tested::Class,
            records if records.iter().any(|record| record.plc_steps.is_some()) => Tested::Compiler,
            _ => Tested::Plc,
        };
        let mut results = Self {
            tested: saved.tested.unwrap_or(guess),
            separator: saved.separator.unwrap_or(','),
            groups: saved.groups,
        };
        let lone_name = results
            .groups
            .first()
            .map_or("compiler".to_owned(), |group| group.name.clone());
        for record in saved.results {
            let name = record.group.as_ref().unwrap_or(&lone_name);
            results.group_named(name).records.push(record);
        }
        Ok(results)
    }

    /// A later result replaces an earlier one of the same group and case. Gives how many did.
    pub fn absorb(&mut self, later: Self) -> usize {
        let mut replaced = 0;
        for group in later.groups {
            replaced += self.group_named(&group.name).absorb(group);
        }
        if later.tested == Tested::Class || self.groups.len() > 1 {
            self.tested = Tested::Class;
            for group in &mut self.groups {
                for record in &mut group.records {
                    record.group = Some(group.name.clone());
                }
            }
        }
        replaced
    }

    fn group_named(&mut self, name: &str) -> &mut GroupResults {
        let known = self.groups.iter().position(|group| group.name == name);
        let index = known.unwrap_or(self.groups.len());
        if known.is_none() {
            self.groups.push(GroupResults {
                name: name.to_owned(),
                ..GroupResults::default()
            });
        }
        &mut self.groups[index]
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> + Clone {
        self.groups.iter().flat_map(|group| &group.records)
    }
}

impl GroupResults {
    fn absorb(&mut self, later: Self) -> usize {
        let count = self.records.len() + later.records.len();
        let all = self.records.drain(..).chain(later.records);
        let newest: IndexMap<_, _> = all.map(|record| (record.key(), record)).collect();
        self.records = newest.into_values().collect();

        // A rerun may have mended the command.
        self.false_starts
            .retain(|earlier| !later.false_starts.contains(earlier));
        self.false_starts.extend(later.false_starts);
        self.false_starts.retain(|false_start| {
            let mut untried = self.records.iter().filter(|record| record.untried);
            untried.any(|record| record.detail == false_start.detail)
        });
        count - self.records.len()
    }
}
