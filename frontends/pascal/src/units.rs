//! Finds and parses all the units of a program, before anything is checked.
//!
//! Two units may use one another, as long as one of them does so only in its implementation. So the
//! interfaces have an order, in which each comes after those that it uses, and a ring of them is an error.

use std::collections::HashMap;

use plc_frontend::{Diagnostics, Source};
use plc_middle::{Span, recurse};

use crate::standard::{self, Unit};
use crate::syntax::{self, Parsed, Used};
use crate::{lexer, literals, mistakes};

/// The position of a file among [`Files::parsed`]. The one that plc was given is the first.
pub(crate) type FileNumber = usize;

#[derive(Default)]
pub(crate) struct Files {
    pub(crate) parsed: Vec<Parsed>,
    /// The program's own units, by their names in lower case.
    pub(crate) by_name: HashMap<String, FileNumber>,
    /// Each after those that its interface uses.
    pub(crate) interfaces: Vec<FileNumber>,
    /// Each after all that it uses, as far as that can be. The first file is the last.
    pub(crate) initialisations: Vec<FileNumber>,
}

struct Loader<'a> {
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
    files: Files,
}

/// None if a file is missing or beyond repair, since any name might then be from it.
pub(crate) fn load(source: &Source, diagnostics: &mut Diagnostics) -> Option<Files> {
    let mut loader = Loader {
        source,
        diagnostics,
        files: Files::default(),
    };
    loader.load(source, None)?;
    for file in loader.files.initialisations.clone() {
        loader.order_interface(file, &mut Vec::new())?;
    }
    Some(loader.files)
}

impl<'a> Loader<'a> {
    fn key(&self, name: Span) -> String {
        self.source.slice(name).to_ascii_lowercase()
    }

    /// `wanted` is the name by which a `uses` has asked for it.
    fn load(&mut self, file: &Source, wanted: Option<Span>) -> Option<()> {
        let parsed = syntax::parse(self.source, file, self.diagnostics)?;
        let number = self.files.parsed.len();
        let program = &parsed.program;
        let mut uses = program.units.clone();
        if let Some((interface, title)) = program.interface.as_ref().zip(program.title.as_ref()) {
            let name = self.key(wanted.unwrap_or(title.name.span));
            self.files.by_name.insert(name, number);
            uses.splice(0..0, interface.units.iter().copied());
        }
        self.files.parsed.push(parsed);
        for used in uses {
            recurse(|| self.follow(used))?;
        }
        self.files.initialisations.push(number);
        Some(())
    }

    fn follow(&mut self, used: Used) -> Option<()> {
        let span = used.name.span;
        let key = self.key(span);
        if key.is_empty() || self.files.by_name.contains_key(&key) {
            return Some(());
        }
        let name = self.source.slice(span);
        let paths = match used
            .path
            .and_then(|path| literals::text(self.source.slice(path)))
        {
            Some(path) => vec![path],
            None => vec![format!("{name}.pas"), format!("{name}.pp")],
        };
        let paths: Vec<_> = paths.iter().map(String::as_str).collect();
        let error = match self.source.find(&paths, span) {
            Ok(Some(file)) if lexer::is_unit(file) => return self.load(file, Some(span)),
            // A program may well be called `math.pas`.
            _ if Unit::named(&key).is_some() || standard::is_empty_unit(&key) => return Some(()),
            Ok(Some(file)) => mistakes::not_a_unit(file.name(), span),
            Ok(None) => mistakes::unknown_unit(name, span),
            Err(error) => *error,
        };
        self.diagnostics.push(error);
        None
    }

    /// `path` has the interfaces that wait for this one, each with the name that it waits for.
    fn order_interface(
        &mut self,
        file: FileNumber,
        path: &mut Vec<(FileNumber, Span)>,
    ) -> Option<()> {
        if self.files.interfaces.contains(&file) {
            return Some(());
        }
        if let Some(first) = path.iter().position(|&(waiting, _)| waiting == file) {
            let ring: Vec<_> = path[first..]
                .iter()
                .map(|&(_, name)| (self.source.slice(name), name))
                .collect();
            self.diagnostics.push(mistakes::units_in_a_ring(&ring));
            return None;
        }
        let Some(interface) = &self.files.parsed[file].program.interface else {
            return Some(());
        };
        for used in interface.units.clone() {
            if let Some(&other) = self.files.by_name.get(&self.key(used.name.span)) {
                path.push((file, used.name.span));
                recurse(|| self.order_interface(other, path))?;
                path.pop();
            }
        }
        self.files.interfaces.push(file);
        Some(())
    }
}
