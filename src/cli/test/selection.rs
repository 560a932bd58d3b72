//! From the options to what they name: the groups, the cases, and saved results.
//!
//! An error here is a message about the command line or about a file that it names.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;
use std::sync::Arc;

use plc_driver::Language;
use plc_frontend::decoder::decode;
use plc_testsuite::ladder::{Ladder, built_in_cases};
use plc_testsuite::{
    Call, Case, Compiler, Group, GroupResults, Results, Roster, Subject, Tested, Weights,
};

use super::Test;

impl Test {
    /// A lone subject is a class of one.
    pub(super) fn class(&self) -> Result<Roster, String> {
        let subject = match (&self.roster, &self.compiler) {
            (Some(path), _) => {
                let mut roster = Roster::read(path)?;
                self.keep_named_group(&mut roster.groups, Group::title)?;
                return Ok(roster);
            }
            (_, Some(command)) => Subject::Compiler(Compiler::new(Call {
                command,
                folder: self.cwd.as_deref().unwrap_or(Path::new(".")),
                output: self.output.as_deref(),
                stdin: self.stdin.as_deref(),
                extension: self.extension.as_deref(),
                form: self.form.as_deref(),
            })?),
            _ if self.saved => Subject::Saved,
            _ => Subject::Plc,
        };
        let groups = vec![Group {
            name: self.group.clone(),
            subject,
        }];
        Ok(Roster {
            groups,
            separator: ',',
            warnings: Vec::new(),
        })
    }

    pub(super) fn keep_named_group<G>(
        &self,
        groups: &mut Vec<G>,
        name_of: fn(&G) -> &str,
    ) -> Result<(), String> {
        let Some(wanted) = &self.group else {
            return Ok(());
        };
        if !groups.iter().any(|group| name_of(group) == wanted) {
            let names: Vec<_> = groups
                .iter()
                .map(|group| format!("`{}`", name_of(group)))
                .collect();
            return Err(format!(
                "no group is called `{wanted}`; there are {}",
                names.join(", ")
            ));
        }
        groups.retain(|group| name_of(group) == wanted);
        Ok(())
    }

    pub(super) fn tested(&self) -> Tested {
        match (&self.roster, &self.compiler) {
            (Some(_), _) => Tested::Class,
            (None, None) if !self.saved => Tested::Plc,
            _ => Tested::Compiler,
        }
    }

    /// Before any filter. With no path, they are the built-in ones and those that an earlier report names.
    pub(super) fn cases_at_hand(&self, earlier: Option<&Results>) -> Result<Vec<Case>, String> {
        let mut cases = if self.builtin || self.paths.is_empty() {
            built_in_cases()
        } else {
            Vec::new()
        };
        for path in &self.paths {
            let found = Case::find(path)?;
            cases.extend(
                found
                    .into_iter()
                    .filter(|case| !self.was_kept_under(path, case)),
            );
        }
        if let Some(earlier) = earlier
            && self.paths.is_empty()
        {
            let failures = earlier.records().filter(|record| !record.has_passed());
            for name in failures.map(|record| &record.case).collect::<BTreeSet<_>>() {
                if Path::new(name).is_file() {
                    cases.retain(|case| case.name != *name);
                    cases.extend(Case::find(Path::new(name))?);
                }
            }
        }
        for case in &mut cases {
            case.conventions.dialect = self.dialect;
            case.conventions.is_exact = self.exact;
        }
        Ok(cases)
    }

    /// `plc test . --keep failures` must not take the last run's failures for further cases.
    fn was_kept_under(&self, root: &Path, case: &Case) -> bool {
        let whole = |path: Option<&Path>| path?.canonicalize().ok();
        let Some(kept) = whole(self.keep.as_deref()) else {
            return false;
        };
        let Some(root) = whole(Some(root)) else {
            return false;
        };
        let Some(source) = whole(case.path.as_deref()) else {
            return false;
        };
        source.starts_with(&kept) && !root.starts_with(&kept)
    }

    pub(super) fn wants(&self, case: &Case) -> bool {
        let is_in = |language: &String| {
            case.language_name().eq_ignore_ascii_case(language)
                || case.name.ends_with(&format!(".{language}"))
        };
        let matches = |text: &String| case.name.contains(text) || case.features.contains(text);
        self.language.as_ref().is_none_or(is_in)
            && self.filter.as_ref().is_none_or(matches)
            && (case.is_required || !self.required)
    }

    pub(super) fn random_languages(&self) -> Result<Vec<Language>, String> {
        let is_wanted = |language: &Language| match &self.language {
            Some(name) => {
                language.name().eq_ignore_ascii_case(name)
                    || language.extensions().contains(&name.as_str())
            }
            None => true,
        };
        let languages: Vec<_> = Language::all()
            .filter(is_wanted)
            .filter(|&language| Ladder::of(language).is_some())
            .collect();
        match &self.language {
            Some(name) if languages.is_empty() => {
                Err(format!("plc cannot write random programs in `{name}`"))
            }
            _ => Ok(languages),
        }
    }

    /// `tags` are those of the cases at hand, with their languages.
    pub(super) fn weights(&self, tags: impl Iterator<Item = String>) -> Result<Weights, String> {
        match &self.weights {
            Some(path) => Weights::read(path, &tags.collect()),
            None => Ok(Weights::default()),
        }
    }

    /// The report that `--failed` names.
    pub(super) fn earlier_results(&self) -> Result<Option<Results>, String> {
        let Some(path) = &self.failed else {
            return Ok(None);
        };
        let earlier = read_results(path)?;
        let runs_nothing = self.list || self.export.is_some();
        if earlier.tested != Tested::Plc && self.tested() == Tested::Plc && !runs_nothing {
            let path = path.display();
            return Err(format!(
                "`{path}` is a report on another compiler; name it again, with `--compiler` or `--roster`"
            ));
        }
        Ok(Some(earlier))
    }
}

pub(super) fn read_results(path: &Path) -> Result<Results, String> {
    let name = path.display();
    let bytes =
        std::fs::read(path).map_err(|error| format!("cannot read `{name}`: {}", error.kind()))?;
    Results::parse(&decode(&bytes))
        .map_err(|error| format!("`{name}` is not a report of `plc test --json`: {error}"))
}

/// The cases that failed for the group of this name. A lone compiler need not have kept its name.
pub(super) fn failures_of(group: &Group, earlier: &Results, cases: &[Arc<Case>]) -> Vec<Arc<Case>> {
    let is_own = |own: &&GroupResults| {
        group.name.as_ref().is_none_or(|name| *name == own.name) || earlier.tested != Tested::Class
    };
    let records = earlier
        .groups
        .iter()
        .filter(is_own)
        .flat_map(|own| &own.records);
    let failed: HashSet<_> = records
        .filter(|record| !record.has_passed())
        .map(|record| &record.case)
        .collect();
    cases
        .iter()
        .filter(|case| failed.contains(&case.name))
        .cloned()
        .collect()
}
