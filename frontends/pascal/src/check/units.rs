//! A program and its units: the order in which their parts are checked, and the names that each sees.
//!
//! All the interfaces come first, so that two implementations may use one another. Then everything
//! is one program: a unit's variables are globals, and its initialisation is a part of the main block.

use std::collections::HashMap;

use plc_frontend::Scopes;
use plc_middle::Span;

use super::names::{Entity, Named};
use super::{Checker, Frame};
use crate::standard::Unit;
use crate::syntax::{self, Used};
use crate::typed::{Routine, RoutineId, StatementId};
use crate::types::Ty;
use crate::units::FileNumber;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum UnitId {
    Standard(Unit),
    /// One of the program's own, or the program.
    Own(FileNumber),
}

#[derive(Default)]
pub(super) struct Units<'a> {
    file: FileNumber,
    /// By the file at hand. A later one hides an earlier one.
    used: Vec<UnitId>,
    /// What each interface declares.
    exports: HashMap<FileNumber, HashMap<String, Named>>,
    /// The standard names that have been made so far.
    pub(super) made: HashMap<(Unit, &'a str), Option<Entity>>,
    /// The initialisations, and last the main block. They run once every variable has its initial value.
    pub(super) bodies: Vec<StatementId>,
}

/// A unit between its interface and its implementation.
struct Suspended<'a> {
    scopes: Scopes<Named>,
    used: Vec<UnitId>,
    frame: Frame<'a>,
}

impl Units<'_> {
    pub(super) fn has(&self, unit: Unit) -> bool {
        self.used.contains(&UnitId::Standard(unit))
    }

    pub(super) fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = Vec::new();
        for unit in &self.used {
            match unit {
                UnitId::Standard(unit) => names.extend(unit.names().map(|name| -> &str { name })),
                UnitId::Own(file) => {
                    let mut own: Vec<_> = self.exports[file].keys().map(String::as_str).collect();
                    own.sort_unstable();
                    names.extend(own);
                }
            }
        }
        names.extend(Ty::predefined().map(|(name, _)| -> &str { name }));
        names
    }
}

impl<'a> Checker<'a> {
    pub(super) fn program(&mut self) {
        let files = self.files;
        let mut suspended = HashMap::new();
        for &file in &files.interfaces {
            self.enter_file(file, None);
            suspended.insert(file, self.interface(file));
        }
        for &file in &files.initialisations {
            self.enter_file(file, suspended.remove(&file));
            let program = &files.parsed[file].program;
            self.use_units(&program.units);
            self.declare_pascal_p_files(program);
            let block = &self.syntax.blocks[program.block];
            self.declarations(&block.declarations);
            self.bind_program_parameters(program);
            if let Some((finalisation, title)) = program.finalisation.zip(program.title.as_ref()) {
                self.finalisation(finalisation, title.name.span);
            }
            self.body(block.body);
        }
        let bodies = std::mem::take(&mut self.units.bodies);
        self.typed.routines[RoutineId::MAIN].body.extend(bodies);
        self.typed.finalisers.reverse();
    }

    fn enter_file(&mut self, file: FileNumber, suspended: Option<Suspended<'a>>) {
        let parsed = &self.files.parsed[file];
        self.syntax = &parsed.tree;
        self.settings = &parsed.settings;
        let resumed = suspended.unwrap_or_else(|| {
            let mut used = vec![UnitId::Standard(Unit::System)];
            used.extend(self.is_iso().then_some(UnitId::Standard(Unit::Iso7185)));
            Suspended {
                scopes: Scopes::default(),
                used,
                frame: Frame::new(RoutineId::MAIN),
            }
        });
        self.units.file = file;
        self.units.used = resumed.used;
        self.scopes = resumed.scopes;
        self.frames = vec![resumed.frame];
    }

    fn interface(&mut self, file: FileNumber) -> Suspended<'a> {
        if let Some(interface) = &self.files.parsed[file].program.interface {
            self.use_units(&interface.units);
            self.declarations(&interface.declarations);
        }
        let exports = self
            .scopes
            .visible()
            .map(|(name, named)| (name.to_owned(), named.clone()));
        self.units.exports.insert(file, exports.collect());
        // Other programs may use what this one does not.
        self.frame().variables.clear();
        Suspended {
            scopes: std::mem::take(&mut self.scopes),
            used: std::mem::take(&mut self.units.used),
            frame: self.frames.remove(0),
        }
    }

    fn finalisation(&mut self, body: syntax::StatementId, unit: Span) {
        let heading = self.typed.routines[RoutineId::MAIN].heading;
        let name = format!("{}_finalization", self.text(unit));
        let routine = self
            .typed
            .routines
            .push(Routine::new(&name, unit, heading, RoutineId::MAIN));
        self.frames.push(Frame::new(routine));
        self.body(body);
        self.frames.pop();
        self.typed.finalisers.push(routine);
    }

    fn use_units(&mut self, units: &[Used]) {
        for used in units {
            let key = self.key(used.name.span);
            let own = self.files.by_name.get(key).map(|&file| UnitId::Own(file));
            self.units
                .used
                .extend(own.or(Unit::named(key).map(UnitId::Standard)));
        }
        // A clause that had to be mended may have lost any unit.
        if let Some(last) = units.last() {
            let start = self.source.file_at(last.name.span.start).span().start;
            let header = self
                .source
                .lines_around(Span::between(start, last.name.span.end));
            if self.diagnostics.has_errors() && self.diagnostics.is_damaged(header) {
                self.units.used.extend(Unit::OPTIONAL.map(UnitId::Standard));
            }
        }
    }

    /// The unit, or the program, that a name stands for before a `.`.
    pub(super) fn unit_named(&self, key: &str) -> Option<UnitId> {
        let title = self.files.parsed[self.units.file].program.title.as_ref();
        if title.is_some_and(|title| self.key(title.name.span) == key) {
            return Some(UnitId::Own(self.units.file));
        }
        let own = self.files.by_name.get(key).map(|&file| UnitId::Own(file));
        let unit = own.or(Unit::named(key).map(UnitId::Standard))?;
        self.units.used.contains(&unit).then_some(unit)
    }

    /// What the units in use make of a name, the last unit's first.
    pub(super) fn imported(&mut self, name: Span) -> Vec<Entity> {
        let mut found = Vec::new();
        for position in (0..self.units.used.len()).rev() {
            let Some(entity) = self.name_in(self.units.used[position], name) else {
                continue;
            };
            let hides_the_rest = !self.is_overloadable(&entity);
            found.push(entity);
            if hides_the_rest {
                break;
            }
        }
        found
    }

    pub(super) fn name_in(&mut self, unit: UnitId, name: Span) -> Option<Entity> {
        let key = self.key(name);
        let named = match unit {
            UnitId::Standard(unit) => return self.standard_name(unit, key),
            UnitId::Own(file) if file == self.units.file => {
                let outermost = self.scopes.all(key).find(|&(depth, _)| depth == 0);
                outermost?.1
            }
            UnitId::Own(file) => self.units.exports.get(&file)?.get(key)?,
        };
        self.symbols[named.symbol].uses.push(name);
        Some(named.entity.clone())
    }

    /// The name of one of the program's own units that declares a name, though the file at hand does not use it.
    pub(super) fn unused_unit_with(&self, key: &str) -> Option<&'a str> {
        let declares = |file: &&FileNumber| {
            self.units
                .exports
                .get(*file)
                .is_some_and(|names| names.contains_key(key))
        };
        let file = self.files.interfaces.iter().find(declares)?;
        let title = self.files.parsed[*file].program.title.as_ref()?;
        Some(self.text(title.name.span))
    }
}
