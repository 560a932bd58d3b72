//! A case is a source with its neighbours: the files that differ from it only in their extension.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use plc_driver::{Folders, Language};
use plc_frontend::decoder::decode;
use plc_frontend::{Conventions, Source};
use plc_vm::Dialect;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use crate::File;
use crate::ladder::{Ladder, Tier};

const NEIGHBOURS: [&str; 7] = ["in", "out", "fail", "targets", "tags", "twin", "about"];

#[derive(Clone)]
pub struct Case {
    /// With `/` between its folders.
    pub name: String,
    /// None for a built-in or a random one.
    pub path: Option<PathBuf>,
    /// None if plc does not know its extension.
    pub language: Option<Language>,
    pub source: Vec<u8>,
    pub input: Vec<u8>,
    /// What its `.files` folder holds, by the paths that the program uses.
    pub first_files: Vec<(String, Vec<u8>)>,
    pub output: Option<Vec<u8>>,
    pub expectation: Expectation,
    /// For a source that must be rejected, the same without its mistake.
    pub twin: Option<Vec<u8>>,
    pub targets: Vec<Dialect>,
    /// Its folder's name, unless its tags give some.
    pub features: Vec<String>,
    pub is_required: bool,
    pub about: About,
    /// How plc is to read the source, and where it finds the units.
    pub conventions: Conventions,
}

/// A case's place on the ladder.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct About {
    pub tier: Option<Tier>,
    /// What it tries, as the subject of a sentence.
    pub title: Option<String>,
    /// The constructs that it relies on, each by the stem of its own case.
    pub needs: Vec<String>,
}

/// With no lines, any will do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expectation {
    Success,
    CompileError(BTreeSet<usize>),
    RunError(BTreeSet<usize>),
}

/// Gives a file's bytes, or none if there is no such file.
pub(crate) type Read<'a> = &'a dyn Fn(&Path) -> Result<Option<Vec<u8>>, String>;

impl Case {
    /// A required case that reads nothing, prints nothing and holds on both targets.
    pub(crate) fn new(name: String, language: Language, source: &str) -> Self {
        Self {
            name,
            path: None,
            language: Some(language),
            source: source.into(),
            input: Vec::new(),
            first_files: Vec::new(),
            output: None,
            expectation: Expectation::Success,
            twin: None,
            targets: vec![Dialect::Plc, Dialect::Ewvm],
            features: Vec::new(),
            is_required: true,
            about: About::default(),
            conventions: Conventions::default(),
        }
    }

    /// The cases at a path, which is a source or a folder to search. The error names the file at fault.
    pub fn find(root: &Path) -> Result<Vec<Self>, String> {
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
        };
        let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
        let mut cases = Vec::new();
        let mut data_folders = BTreeSet::new();
        for entry in walk.into_iter().filter_entry(is_visible) {
            let entry = entry.map_err(|error| {
                let reason = match error.io_error() {
                    Some(error) => error.kind().to_string(),
                    None => "it is a link to a folder above it".to_owned(),
                };
                format!(
                    "cannot read `{}`: {reason}",
                    error.path().unwrap_or(root).display()
                )
            })?;
            if entry.file_type().is_file()
                && let Some(mut case) = Self::read(entry.path(), &read_file)?
            {
                case.conventions.finder = Some(Arc::new(Folders::new(entry.path(), &[])));
                case.path = Some(entry.into_path());
                if let Some(folder) = case.neighbour("files").filter(|folder| folder.is_dir()) {
                    case.first_files = files_under(&folder)?;
                    data_folders.insert(folder);
                }
                cases.push(case);
            }
        }
        // A program's data may look like a source.
        let is_data = |path: &PathBuf| path.ancestors().any(|folder| data_folders.contains(folder));
        cases.retain(|case| !case.path.as_ref().is_some_and(is_data));
        Ok(cases)
    }

    /// None if the file is not a case's source.
    pub(crate) fn read(path: &Path, read: Read<'_>) -> Result<Option<Self>, String> {
        let meant = without_added_txt(path);
        let extension = lower_case_extension(&meant);
        if NEIGHBOURS.contains(&extension.as_str()) {
            return Ok(None);
        }
        let neighbours = Neighbours {
            source: &meant,
            read,
        };
        let output = neighbours.bytes("out")?;
        let failure = neighbours.words("fail")?;
        let language = Language::of_path(path);
        let has_answer = output.is_some() || !failure.is_empty();
        if language.is_none() && (extension == "md" || !has_answer) {
            return Ok(None);
        }
        let source = read(path)?.unwrap_or_default();
        // Any other extension may be that of a language which only looks like one of plc's.
        let language = Language::of_named_file(path, &source)
            .or_else(|| (extension == "txt").then(|| Language::of_content(&source).ok()?)?);
        if let Some(Language::Source(frontend)) = language
            && Source::decode("", &source).is_ok_and(|text| frontend.is_library(&text))
        {
            return Ok(None);
        }
        let expectation = Expectation::parse(&failure).ok_or_else(|| {
            neighbours.malformed("fail", "`compile` or `run`, and then line numbers")
        })?;

        let mut features = neighbours.words("tags")?;
        let is_required = !features.iter().any(|tag| tag == "optional");
        features.retain(|tag| tag != "optional" && tag != "required");
        if features.is_empty() {
            let folder = path.parent().and_then(Path::file_name);
            features
                .push(folder.map_or("all".into(), |folder| folder.to_string_lossy().into_owned()));
        }

        Ok(Some(Self {
            name: path
                .to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/"),
            path: None,
            language,
            input: neighbours.text("in")?.into_bytes(),
            first_files: Vec::new(),
            output,
            expectation,
            twin: neighbours.bytes("twin")?,
            targets: neighbours.targets(language, &source)?,
            features,
            is_required,
            about: neighbours.about(language, &source)?,
            conventions: Conventions::default(),
            source,
        }))
    }

    /// The files from which [`Self::find`] makes this case again, with its source at `path`.
    pub(crate) fn to_files(&self, path: &Path) -> Vec<File> {
        let mut files = vec![File::new(path, self.source.clone())];
        let mut add = |extension: &str, bytes: &[u8]| {
            files.push(File::new(
                without_added_txt(path).with_extension(extension),
                bytes,
            ));
        };
        match &self.expectation {
            Expectation::Success => {}
            Expectation::CompileError(lines) => {
                add("fail", spell_failure("compile", lines).as_bytes())
            }
            Expectation::RunError(lines) => add("fail", spell_failure("run", lines).as_bytes()),
        }
        if !self.must_be_rejected() {
            add("in", &self.input);
            add("out", self.output.as_deref().unwrap_or_default());
        }
        if let Some(twin) = &self.twin {
            add("twin", twin);
        }
        if self.targets != [Dialect::Plc, Dialect::Ewvm] {
            let names: Vec<_> = self.targets.iter().map(Dialect::to_string).collect();
            add("targets", (names.join(" ") + "\n").as_bytes());
        }
        let standing = if self.is_required {
            "required"
        } else {
            "optional"
        };
        add(
            "tags",
            format!("{} {standing}\n", self.features.join(" ")).as_bytes(),
        );
        if self.about.tier.is_some() {
            let about =
                toml::to_string(&self.about).expect("TOML can hold texts and a list of them");
            add("about", about.as_bytes());
        }
        let folder = without_added_txt(path).with_extension("files");
        let data = self.first_files.iter();
        files.extend(data.map(|(name, bytes)| File::new(folder.join(name), bytes.clone())));
        files
    }

    /// Sources in several languages share neighbours only where they agree, so each language has a folder.
    pub fn to_export(&self) -> Vec<File> {
        let language = self.language_name();
        let mut path = PathBuf::from(&language);
        path.extend(self.name.split('/').filter(|part| *part != language));
        self.to_files(&path)
    }

    pub fn must_be_rejected(&self) -> bool {
        matches!(self.expectation, Expectation::CompileError(_))
    }

    /// Its language's name or, if plc does not know that, its extension.
    pub fn language_name(&self) -> String {
        match self.language {
            Some(language) => language.name().to_owned(),
            None => lower_case_extension(Path::new(&self.name)),
        }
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

fn files_under(folder: &Path) -> Result<Vec<(String, Vec<u8>)>, String> {
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let entry =
            entry.map_err(|error| format!("cannot read `{}`: {error}", folder.display()))?;
        if entry.file_type().is_file()
            && let Ok(inner) = entry.path().strip_prefix(folder)
        {
            let name = inner
                .to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/");
            files.push((name, read_file(entry.path())?.unwrap_or_default()));
        }
    }
    Ok(files)
}

struct Neighbours<'a> {
    source: &'a Path,
    read: Read<'a>,
}

impl Neighbours<'_> {
    fn bytes(&self, extension: &str) -> Result<Option<Vec<u8>>, String> {
        let mut paths = spellings(extension).map(|spelt| self.source.with_extension(spelt));
        paths
            .find_map(|path| (self.read)(&path).transpose())
            .transpose()
    }

    fn text(&self, extension: &str) -> Result<String, String> {
        Ok(decode(&self.bytes(extension)?.unwrap_or_default()))
    }

    fn words(&self, extension: &str) -> Result<Vec<String>, String> {
        Ok(self
            .text(extension)?
            .split_whitespace()
            .map(str::to_owned)
            .collect())
    }

    fn malformed(&self, extension: &str, expected: &str) -> String {
        let path = self.source.with_extension(extension);
        format!("`{}` is malformed: expected {expected}", path.display())
    }

    fn targets(&self, language: Option<Language>, source: &[u8]) -> Result<Vec<Dialect>, String> {
        let names = self.words("targets")?;
        match (&names[..], language) {
            ([], Some(Language::Assembly)) => Ok(vec![Dialect::of(&decode(source))]),
            ([], _) => Ok(vec![Dialect::Plc, Dialect::Ewvm]),
            _ => {
                let targets: Result<_, _> = names.iter().map(|name| name.parse()).collect();
                targets.map_err(|_| self.malformed("targets", "`plc`, `ewvm` or `vms`"))
            }
        }
    }

    /// With no file, a case needs the constructs that show in its source.
    fn about(&self, language: Option<Language>, source: &[u8]) -> Result<About, String> {
        if let Some(bytes) = self.bytes("about")? {
            return toml::from_str(&decode(&bytes)).map_err(|error| {
                let expected = format!("`tier`, `title` and `needs` in TOML ({})", error.message());
                self.malformed("about", &expected)
            });
        }
        let ladder = language.and_then(Ladder::of);
        let shown = ladder.map(|ladder| ladder.constructs_in(&decode(source)));
        let needs = shown.into_iter().flatten().map(str::to_owned).collect();
        Ok(About {
            needs,
            ..About::default()
        })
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

fn spell_failure(kind: &str, lines: &BTreeSet<usize>) -> String {
    let lines: String = lines.iter().map(|line| format!(" {line}")).collect();
    format!("{kind}{lines}\n")
}

/// The name of a case without its folders and its extension.
pub(crate) fn stem(name: &str) -> &str {
    Path::new(name)
        .file_stem()
        .and_then(|stem| stem.to_str())
        .unwrap_or(name)
}

fn lower_case_extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Notepad saves `sum.pas` as `sum.pas.txt`.
pub(crate) fn without_added_txt(path: &Path) -> PathBuf {
    let inner = path.with_extension("");
    let is_known = Language::of_path(&inner).is_some()
        || NEIGHBOURS.contains(&lower_case_extension(&inner).as_str());
    if lower_case_extension(path) == "txt" && is_known {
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

pub(crate) fn read_file(path: &Path) -> Result<Option<Vec<u8>>, String> {
    let cannot =
        |reason: &dyn std::fmt::Display| format!("cannot read `{}`: {reason}", path.display());
    match std::fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Ok(found) if found.is_dir() => Ok(None),
        // Reading one could wait for ever.
        Ok(found) if !found.is_file() && !is_null_device(path) => {
            Err(cannot(&"it is a pipe or a device, not a file"))
        }
        _ => std::fs::read(path)
            .map(Some)
            .map_err(|error| cannot(&error.kind())),
    }
}

fn is_null_device(path: &Path) -> bool {
    path.canonicalize()
        .is_ok_and(|target| target == Path::new("/dev/null"))
}
