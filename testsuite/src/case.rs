//! A case is a source with its neighbours: the files that differ from it only in their extension.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use plc_driver::Language;
use plc_frontend::decoder::decode;
use plc_vm::Dialect;
use walkdir::WalkDir;

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/cases");

const NEIGHBOURS: [&str; 5] = ["in", "out", "fail", "targets", "tags"];

pub struct Case {
    /// With `/` between its folders.
    pub name: String,
    /// None for a built-in one.
    pub path: Option<PathBuf>,
    /// None if plc does not know its extension.
    pub language: Option<Language>,
    pub source: Vec<u8>,
    pub input: Vec<u8>,
    pub output: Option<Vec<u8>>,
    pub expectation: Expectation,
    pub targets: Vec<Dialect>,
    /// Its folder's name, unless its tags give some.
    pub features: Vec<String>,
    pub is_required: bool,
}

/// With no lines, any will do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expectation {
    Success,
    CompileError(BTreeSet<usize>),
    RunError(BTreeSet<usize>),
}

/// Gives a file's bytes, or none if there is no such file.
type Read<'a> = &'a dyn Fn(&Path) -> Result<Option<Vec<u8>>, String>;

impl Case {
    pub fn built_in() -> Vec<Self> {
        let (mut folders, mut paths) = (vec![&BUILT_IN], Vec::new());
        while let Some(folder) = folders.pop() {
            folders.extend(folder.dirs());
            paths.extend(folder.files().map(|file| file.path()));
        }
        paths.sort();
        let read = |path: &Path| Ok(BUILT_IN.get_file(path).map(|file| file.contents().to_vec()));
        paths
            .into_iter()
            .filter_map(|path| Self::read(path, &read).expect("the built-in cases are well-formed"))
            .collect()
    }

    /// The cases at a path, which is a source or a folder to search. The error names the file at fault.
    pub fn find(root: &Path) -> Result<Vec<Self>, String> {
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
        };
        let mut cases = Vec::new();
        for entry in WalkDir::new(root)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_visible)
        {
            let entry = entry.map_err(|error| {
                let reason = error
                    .io_error()
                    .map_or("it is a link to a folder above it".to_owned(), |error| {
                        error.kind().to_string()
                    });
                format!(
                    "cannot read `{}`: {reason}",
                    error.path().unwrap_or(root).display()
                )
            })?;
            if entry.file_type().is_file() {
                cases.extend(Self::read(entry.path(), &read_file)?.map(|case| Self {
                    path: Some(entry.into_path()),
                    ..case
                }));
            }
        }
        Ok(cases)
    }

    /// None if the file is not a case's source.
    fn read(path: &Path, read: Read<'_>) -> Result<Option<Self>, String> {
        let meant = without_added_txt(path);
        let extension = meant
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        if NEIGHBOURS.contains(&extension.as_str()) {
            return Ok(None);
        }
        let neighbour = |extension| {
            spellings(extension)
                .find_map(|spelt| read(&meant.with_extension(spelt)).transpose())
                .transpose()
        };
        let text = |extension| neighbour(extension).map(|bytes| decode(&bytes.unwrap_or_default()));
        let words = |extension| {
            text(extension).map(|text| {
                text.split_whitespace()
                    .map(str::to_owned)
                    .collect::<Vec<_>>()
            })
        };
        let (language, output, failure) =
            (Language::of_path(path), neighbour("out")?, words("fail")?);
        if language.is_none() && (extension == "md" || (output.is_none() && failure.is_empty())) {
            return Ok(None);
        }
        let malformed = |extension, expected: &str| {
            format!(
                "`{}` is malformed: expected {expected}",
                meant.with_extension(extension).display()
            )
        };
        let (source, mut features) = (read(path)?.unwrap_or_default(), words("tags")?);
        // Any other extension may be that of a language which only looks like one of plc's.
        let language = language
            .or_else(|| (extension == "txt").then(|| Language::of_content(&source).ok()?)?);
        let targets = match (words("targets")?, language) {
            (names, Some(Language::Assembly)) if names.is_empty() => {
                vec![Dialect::of(&decode(&source))]
            }
            (names, _) if names.is_empty() => vec![Dialect::Plc, Dialect::Ewvm],
            (names, _) => names
                .iter()
                .map(|name| name.parse())
                .collect::<Result<_, _>>()
                .map_err(|_| malformed("targets", "`plc`, `ewvm` or `vms`"))?,
        };
        let is_required = !features.iter().any(|tag| tag == "optional");
        features.retain(|tag| tag != "optional" && tag != "required");
        if features.is_empty() {
            features.push(
                path.parent()
                    .and_then(Path::file_name)
                    .map_or("all".into(), |folder| folder.to_string_lossy().into_owned()),
            );
        }
        Ok(Some(Self {
            name: path
                .to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/"),
            path: None,
            language,
            source,
            input: text("in")?.into_bytes(),
            output,
            expectation: Expectation::parse(&failure)
                .ok_or_else(|| malformed("fail", "`compile` or `run`, and then line numbers"))?,
            targets,
            features,
            is_required,
        }))
    }

    /// Its language's name or, if plc does not know that, its extension.
    pub fn language_name(&self) -> String {
        self.language.map_or_else(
            || {
                Path::new(&self.name)
                    .extension()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .to_lowercase()
            },
            |language| language.name().to_owned(),
        )
    }

    /// Where a file with this extension belongs. None for a built-in case.
    pub fn neighbour(&self, extension: &str) -> Option<PathBuf> {
        Some(without_added_txt(self.path.as_ref()?).with_extension(extension))
    }

    /// Its source, and every path that a file beside it may have.
    pub fn files(&self) -> Vec<PathBuf> {
        let extensions = NEIGHBOURS.into_iter().chain(["vm"]).flat_map(spellings);
        let neighbours = extensions.filter_map(|extension| self.neighbour(&extension));
        neighbours.chain(self.path.clone()).collect()
    }

    /// Byte for byte, or as an editor has saved it: with other line ends, or in another encoding.
    pub(crate) fn has_answer(&self, output: &[u8]) -> bool {
        self.output.as_deref().unwrap_or_default() == output || self.answer() == output
    }

    /// Whether the output would be right if the answer's file had been saved with a final line end.
    pub(crate) fn lacks_final_line_end(&self, output: &[u8]) -> bool {
        let answer = self.answer();
        self.path.is_some()
            && answer.last().is_some_and(|&last| last != b'\n')
            && output.strip_suffix(b"\n") == Some(&answer)
    }

    pub(crate) fn answer(&self) -> Vec<u8> {
        decode(self.output.as_deref().unwrap_or_default()).into_bytes()
    }
}

impl Expectation {
    fn parse(words: &[String]) -> Option<Self> {
        let Some((kind, lines)) = words.split_first() else {
            return Some(Self::Success);
        };
        let lines = lines
            .iter()
            .map(|line| line.parse().ok())
            .collect::<Option<_>>()?;
        match kind.as_str() {
            "compile" => Some(Self::CompileError(lines)),
            "run" => Some(Self::RunError(lines)),
            _ => None,
        }
    }
}

/// Notepad saves `sum.pas` as `sum.pas.txt`.
fn without_added_txt(path: &Path) -> PathBuf {
    let (inner, is) = (path.with_extension(""), |path: &Path, wanted: &str| {
        path.extension()
            .is_some_and(|own| own.eq_ignore_ascii_case(wanted))
    });
    let is_known =
        Language::of_path(&inner).is_some() || NEIGHBOURS.iter().any(|wanted| is(&inner, wanted));
    if is(path, "txt") && is_known {
        inner
    } else {
        path.to_owned()
    }
}

/// The ways in which people save a file with this extension.
pub(crate) fn spellings(extension: &str) -> impl Iterator<Item = String> + use<> {
    let added = format!("{extension}.txt");
    [
        extension.to_owned(),
        extension.to_uppercase(),
        added.to_uppercase(),
        added,
    ]
    .into_iter()
}

fn read_file(path: &Path) -> Result<Option<Vec<u8>>, String> {
    match std::fs::read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::IsADirectory) => {
            Ok(None)
        }
        Err(error) => Err(format!(
            "cannot read `{}`: {}",
            path.display(),
            error.kind()
        )),
    }
}
