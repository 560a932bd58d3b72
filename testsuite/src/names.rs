//! Names for files, made from names that users chose.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

const LONGEST_NAME: usize = 60;

/// Gives no name twice, even where the file system ignores case.
#[derive(Default)]
pub struct Names {
    taken: HashSet<String>,
}

impl Names {
    /// One name, safe on any system and in an address.
    pub fn flat(&mut self, text: &str) -> String {
        self.unique(harmless(text))
    }

    /// The same folders, but never one that leads upwards.
    pub(crate) fn nested(&mut self, path: &Path) -> PathBuf {
        let parts = path.components().filter_map(|part| match part {
            Component::Normal(name) => Some(harmless(&name.to_string_lossy())),
            _ => None,
        });
        self.unique(parts.collect::<Vec<_>>().join("/")).into()
    }

    fn unique(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        let mut number = 1;
        while !self.taken.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{wanted}-{number}");
        }
        name
    }
}

fn harmless(text: &str) -> String {
    let words = text
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-");
    match &name[..name.floor_char_boundary(LONGEST_NAME)] {
        "" => "unnamed".to_owned(),
        name => name.to_owned(),
    }
}
