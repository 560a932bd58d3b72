//! A case is a source with its neighbours: the files that differ from it only in their extension.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use plc_driver::Language;
use plc_frontend::Source;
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
        for entry in
            WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_visible)
        {
            let entry = entry.map_err(|error| {
                let reason = error
                    .io_error()
                    .map_or("it is a link to a folder above it".to_owned(), |error| error.kind().to_string());
                format!("cannot read `{}`: {reason}", error.path().unwrap_or(root).display())
            })?;
            if entry.file_type().is_file() {
                cases.extend(
                    Self::read(entry.path(), &read_file)?
                        .map(|case| Self { path: Some(entry.into_path()), ..case }),
                );
            }
        }
        Ok(cases)
    }

    /// None if the file is not a case's source.
    fn read(path: &Path, read: Read<'_>) -> Result<Option<Self>, String> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if NEIGHBOURS.contains(&extension.as_str()) {
            return Ok(None);
        }
        let neighbour = |extension: &str| match read(&path.with_extension(extension))? {
            None => read(&path.with_extension(extension.to_uppercase())),
            found => Ok(found),
        };
        let words = |extension| {
            Ok::<_, String>(
                String::from_utf8_lossy(&as_text(neighbour(extension)?.unwrap_or_default()))
                    .split_whitespace()
                    .map(str::to_owned)
                    .collect::<Vec<_>>(),
            )
        };
        let (language, output, failure) = (Language::of_path(path), neighbour("out")?, words("fail")?);
        if language.is_none() && (extension == "md" || (output.is_none() && failure.is_empty())) {
            return Ok(None);
        }
        let malformed = |extension, expected: &str| {
            format!("`{}` is malformed: expected {expected}", path.with_extension(extension).display())
        };
        let (source, mut features) = (read(path)?.unwrap_or_default(), words("tags")?);
        let targets = match (words("targets")?, language) {
            (names, Some(Language::Assembly)) if names.is_empty() => {
                vec![Dialect::marked(&String::from_utf8_lossy(&source)).unwrap_or(Dialect::Ewvm)]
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
            name: path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
            path: None,
            language,
            source,
            input: as_text(neighbour("in")?.unwrap_or_default()),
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
            || Path::new(&self.name).extension().unwrap_or_default().to_string_lossy().to_lowercase(),
            |language| language.name().to_owned(),
        )
    }

    /// Byte for byte, or as an editor has saved it: with other line ends, or in another encoding.
    pub(crate) fn has_answer(&self, output: &[u8]) -> bool {
        self.output.as_deref().unwrap_or_default() == output || self.answer() == output
    }

    pub(crate) fn answer(&self) -> Vec<u8> {
        let answer = self.output.clone().unwrap_or_default();
        Source::decode("", &answer).map_or(answer, |text| text.text().into())
    }
}

impl Expectation {
    fn parse(words: &[String]) -> Option<Self> {
        let Some((kind, lines)) = words.split_first() else { return Some(Self::Success) };
        let lines = lines.iter().map(|line| line.parse().ok()).collect::<Option<_>>()?;
        match kind.as_str() {
            "compile" => Some(Self::CompileError(lines)),
            "run" => Some(Self::RunError(lines)),
            _ => None,
        }
    }
}

/// Only a byte-order mark changes how the bytes are taken, since a case may be about its line ends.
fn as_text(bytes: Vec<u8>) -> Vec<u8> {
    let is_marked =
        [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"].iter().any(|mark| bytes.starts_with(mark));
    Source::decode("", &bytes).ok().filter(|_| is_marked).map_or(bytes, |text| text.text().into())
}

fn read_file(path: &Path) -> Result<Option<Vec<u8>>, String> {
    match std::fs::read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::IsADirectory) => Ok(None),
        Err(error) => Err(format!("cannot read `{}`: {}", path.display(), error.kind())),
    }
}
