//! The built-in cases, staged so that a failure points at its cause.
//!
//! Each language has a folder of `ladder`, with a file for each [`Tier`]. A case of the tier
//! `constructs` tries one thing, and may give a *sign* by which that thing shows in any program:
//!
//! ```toml
//! name = "element-assignment"
//! title = "`v[i] := e`"
//! sign = '\]\s*:='
//! ```
//!
//! A case *needs* each construct whose sign shows in it, and those that it lists because no sign
//! could find them. It is required only if all that it needs is. Signs are sought with the insides
//! of literals and comments turned to `~`, so that `'if'` is not an `if`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

use include_dir::{Dir, include_dir};
use plc_driver::Language;
use regex::bytes::{Regex, RegexBuilder, RegexSet, RegexSetBuilder};
use serde::{Deserialize, Serialize};
use strum::{Display, EnumIter, IntoEnumIterator};

use crate::case::About;
use crate::{Case, Expectation};

static LADDERS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/ladder");
/// Cases that are plain files: the algorithms that the small languages share, and the tier `beyond`.
static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/cases");

/// A pattern that matches nothing, for a construct with no sign.
const NO_SIGN: &str = r"\b\B";

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, EnumIter, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Tier {
    /// The kinds of program that the assignment gives.
    Examples,
    Constructs,
    /// Programs with one mistake each.
    Errors,
    Algorithms,
    /// What plc itself does, and no assignment asks.
    Beyond,
}

/// The file of one tier.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct TierFile {
    ignores_case: bool,
    /// Its groups capture the insides of literals and comments.
    quoted: String,
    case: Vec<Rung>,
}

/// A case as that file has it.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Rung {
    name: String,
    title: String,
    topic: Option<String>,
    optional: bool,
    sign: Option<String>,
    /// A sign that is any of these, with blanks around it.
    words: Vec<String>,
    needs: Vec<String>,
    source: String,
    input: String,
    output: String,
    mistake: Option<Mistake>,
}

/// Makes a source wrong, by replacing a piece that stands once in it.
#[derive(Deserialize)]
struct Mistake {
    right: String,
    wrong: String,
}

pub struct Ladder {
    language: Language,
    constructs: Vec<Rung>,
    /// One for each construct.
    signs: RegexSet,
    quoted: Regex,
}

/// All of them, each language's in the order of its tiers.
pub fn built_in_cases() -> Vec<Case> {
    let ladders = Language::all().filter_map(Ladder::of);
    let mut cases: Vec<_> = ladders.flat_map(Ladder::cases).collect();
    cases.extend(cases_from_files());
    cases
}

impl Ladder {
    /// Made when it is first asked for, since its signs take a while to compile.
    pub fn of(language: Language) -> Option<&'static Self> {
        static MADE: OnceLock<Vec<OnceLock<Option<Ladder>>>> = OnceLock::new();
        let made = MADE.get_or_init(|| Language::all().map(|_| OnceLock::new()).collect());
        let index = Language::all().position(|known| known.name() == language.name())?;
        made[index].get_or_init(|| Self::load(language)).as_ref()
    }

    fn load(language: Language) -> Option<Self> {
        let file = TierFile::load(language, Tier::Constructs)?;
        let signs = RegexSetBuilder::new(file.case.iter().map(Rung::pattern))
            .unicode(false)
            .case_insensitive(file.ignores_case)
            .build();
        let quoted = RegexBuilder::new(&file.quoted)
            .unicode(false)
            .case_insensitive(file.ignores_case)
            .build();
        Some(Self {
            language,
            constructs: file.case,
            signs: signs.expect("the ladder's signs are well-formed"),
            quoted: quoted.expect("the ladder's pattern for literals is well-formed"),
        })
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// The names of those whose signs show, from the lowest up.
    pub fn constructs_in(&self, source: &str) -> Vec<&str> {
        let shown = self.signs.matches(&self.masked(source));
        shown
            .into_iter()
            .map(|index| self.constructs[index].name.as_str())
            .collect()
    }

    pub fn construct_names(&self) -> impl Iterator<Item = &str> {
        self.constructs.iter().map(|rung| rung.name.as_str())
    }

    fn masked(&self, source: &str) -> Vec<u8> {
        let mut masked = source.as_bytes().to_vec();
        for found in self.quoted.captures_iter(source.as_bytes()) {
            for inside in found.iter().skip(1).flatten() {
                // Accents and doubled quotes are constructs of their own.
                for byte in &mut masked[inside.range()] {
                    if byte.is_ascii() && *byte != b'\'' {
                        *byte = b'~';
                    }
                }
            }
        }
        masked
    }

    /// The cases of the tier `constructs`. The first two are the least that a compiler can do.
    pub fn constructs(&self) -> impl Iterator<Item = Case> {
        self.constructs
            .iter()
            .map(|rung| self.case(Tier::Constructs, rung))
    }

    fn cases(&self) -> Vec<Case> {
        let mut cases = Vec::new();
        for tier in Tier::iter() {
            let file = TierFile::load(self.language, tier).unwrap_or_default();
            cases.extend(file.case.iter().map(|rung| self.case(tier, rung)));
        }
        cases
    }

    fn case(&self, tier: Tier, rung: &Rung) -> Case {
        let extension = self.language.extensions()[0];
        let name = format!("{}/{tier}/{}.{extension}", self.language.name(), rung.name);
        let mut case = Case::new(name, self.language, &rung.source);
        match &rung.mistake {
            Some(Mistake { right, wrong }) => {
                case.source = rung.source.replacen(right, wrong, 1).into();
                case.twin = Some(rung.source.clone().into());
                case.expectation = Expectation::CompileError(Default::default());
            }
            None => {
                case.input = rung.input.clone().into();
                case.output = Some(rung.output.clone().into());
            }
        }
        let mut needs: Vec<_> = self
            .constructs_in(&rung.source)
            .into_iter()
            .map(str::to_owned)
            .collect();
        needs.retain(|need| {
            !rung.needs.contains(need) && (tier != Tier::Constructs || *need != rung.name)
        });
        needs.extend(rung.needs.iter().cloned());
        case.is_required = !rung.optional && self.requires_all(&needs);
        case.features = [tier.to_string()]
            .into_iter()
            .chain(rung.topic.clone())
            .collect();
        case.about = About {
            tier: Some(tier),
            title: Some(rung.title.clone()),
            needs,
        };
        case
    }

    fn requires_all(&self, needs: &[String]) -> bool {
        let mut optional = self.constructs.iter().filter(|rung| rung.optional);
        !optional.any(|rung| needs.contains(&rung.name))
    }
}

impl TierFile {
    fn load(language: Language, tier: Tier) -> Option<Self> {
        let file = LADDERS.get_file(format!("{}/{tier}.toml", language.name()))?;
        Some(toml::from_slice(file.contents()).expect("the ladder's files are well-formed"))
    }
}

impl Rung {
    fn pattern(&self) -> String {
        if self.words.is_empty() {
            return self.sign.as_deref().unwrap_or(NO_SIGN).to_owned();
        }
        let words: Vec<_> = self.words.iter().map(|word| regex::escape(word)).collect();
        format!(r"(^|\s)({})(\s|$)", words.join("|"))
    }
}

fn cases_from_files() -> Vec<Case> {
    let mut folders = vec![&FILES];
    let mut files: BTreeMap<&Path, &[u8]> = BTreeMap::new();
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        files.extend(folder.files().map(|file| (file.path(), file.contents())));
    }
    let read = |path: &Path| Ok(files.get(path).map(|contents| contents.to_vec()));
    let mut cases = Vec::new();
    for &path in files.keys() {
        let Some(mut case) = Case::read(path, &read).expect("the built-in cases are well-formed")
        else {
            continue;
        };
        if path.starts_with("algorithms") {
            let ladder = case.language.and_then(Ladder::of);
            case.is_required &= ladder.is_some_and(|ladder| ladder.requires_all(&case.about.needs));
            case.features.insert(0, Tier::Algorithms.to_string());
            case.about.tier = Some(Tier::Algorithms);
        } else {
            case.is_required = false;
            case.features = vec![Tier::Beyond.to_string()];
            case.about.tier = Some(Tier::Beyond);
        }
        cases.push(case);
    }
    cases
}
