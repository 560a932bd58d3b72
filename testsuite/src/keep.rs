//! What `--keep` leaves: a folder for each failure, which is a case with the evidence beside it.

use std::path::{Path, PathBuf};

use crate::case::without_added_txt;
use crate::names::Names;
use crate::{File, Record, Status, Trial, reference, report};

/// Changes to make under the folder.
#[derive(Default)]
pub struct Kept {
    pub files: Vec<File>,
    /// Evidence that an earlier run may have left, and that this one does not have.
    pub outdated: Vec<PathBuf>,
}

/// Each trial has its record, which learns where the failure is kept.
pub fn keep(trials: &[Trial], records: &mut [Record], root: &Path) -> Kept {
    let mut kept = Kept::default();
    let mut names = Names::default();
    for (trial, record) in trials.iter().zip(records) {
        // Every case takes a name, so that its folder is the same whichever others fail.
        let name = Path::new(&trial.case.name);
        let folder = names.nested(name);
        if !record.has_passed() && !record.untried {
            let source = folder.join(name.file_name().unwrap_or_default());
            kept.add(trial, record, root, &source);
        }
    }
    kept
}

impl Kept {
    fn add(&mut self, trial: &Trial, record: &mut Record, root: &Path, source: &Path) {
        let Trial { case, verdict, .. } = trial;
        let evidence = &verdict.evidence;
        let assembly = without_added_txt(source).with_extension("vm");
        self.files.extend(case.to_files(source));
        if assembly != source {
            self.put(assembly.clone(), evidence.assembly.as_deref());
        }
        // With the source's stem, these would be taken for cases of their own.
        self.put(
            source.with_file_name("actual-output.txt"),
            evidence.output.as_deref(),
        );
        self.put(
            source.with_file_name("compiler-log.txt"),
            evidence.log.as_deref(),
        );
        self.put(
            source.with_file_name("plc-code.txt"),
            reference::plain_code(case),
        );

        let exhibit = record.exhibit.get_or_insert_default();
        exhibit.folder = root
            .join(source.parent().unwrap_or(source))
            .display()
            .to_string();
        let quoted =
            |path: &Path| shell_words::quote(&root.join(path).to_string_lossy()).into_owned();
        let input = quoted(&assembly.with_extension("in"));
        exhibit.command = match (&evidence.assembly, &evidence.log) {
            _ if case.must_be_rejected() => format!("plc check {}", quoted(source)),
            (Some(_), _) if verdict.status == Status::BadAssembly => {
                format!("plc check {}", quoted(&assembly))
            }
            (Some(_), _) => format!("plc debug {} --input {input}", quoted(&assembly)),
            (None, None) => format!("plc debug {} --input {input}", quoted(source)),
            (None, Some(_)) => String::new(),
        };
        self.put(
            source.with_file_name("failure-report.txt"),
            Some(report::failure(record)),
        );
    }

    fn put(&mut self, path: PathBuf, content: Option<impl Into<Vec<u8>>>) {
        match content {
            Some(content) => self.files.push(File::new(path, content)),
            None => self.outdated.push(path),
        }
    }
}
