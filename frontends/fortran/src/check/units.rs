//! Program units: where each starts and ends, its entries and their dummy arguments.

use plc_frontend::SymbolKind;
use plc_frontend::mistakes::duplicate_name;
use plc_middle::Span;

use super::names::Role;
use super::{Checker, Scope};
use crate::mistakes;
use crate::syntax::{self, Action, ExprKind, Heading, Statement, StatementKind as Syntax};
use crate::typed::{Entry, EntryId, StatementKind, Storage, Unit, UnitId, UnitKind};

/// The statements of one unit.
struct Text<'a> {
    heading: Option<&'a Heading>,
    statements: &'a [Statement],
    unit: UnitId,
    entries: Vec<EntryId>,
}

impl<'a> Checker<'a> {
    pub(super) fn units(&mut self) {
        // A call may come before its routine, so every entry is named first.
        let mut texts = Vec::new();
        let mut rest = &self.tree.statements[..];
        while !rest.is_empty() {
            let (statements, after) = rest.split_at(self.unit_length(rest));
            texts.push(self.announce(statements));
            rest = after;
        }
        self.require_one_main(&texts);
        for text in texts {
            self.unit(text);
        }
    }

    fn unit_length(&mut self, statements: &[Statement]) -> usize {
        let mut length = statements.len();
        for (index, statement) in statements.iter().enumerate() {
            match statement.kind {
                Syntax::End(_) => return index + 1,
                Syntax::Heading(_) if index > 0 => {
                    length = index;
                    break;
                }
                _ => {}
            }
        }
        self.report(mistakes::missing_end(
            statements[0].span,
            statements[length - 1].span,
        ));
        length
    }

    fn announce(&mut self, statements: &'a [Statement]) -> Text<'a> {
        let heading = match &statements[0].kind {
            Syntax::Heading(heading) => Some(heading),
            _ => None,
        };
        let unit = self.program.units.push(Unit {
            kind: heading.map_or(UnitKind::Program, |heading| heading.kind),
            is_recursive: heading.is_some_and(|heading| heading.is_recursive),
            variables: Vec::new(),
            body: Vec::new(),
        });
        let name = heading.and_then(|heading| heading.name);
        let mut entries = vec![self.announce_entry(unit, name, statements[0].span)];
        for statement in statements {
            if let Syntax::Entry { name, .. } = statement.kind {
                entries.push(self.announce_entry(unit, Some(name), name));
            }
        }
        Text {
            heading,
            statements,
            unit,
            entries,
        }
    }

    fn announce_entry(&mut self, unit: UnitId, name: Option<Span>, otherwise: Span) -> EntryId {
        let spelling = name.map_or("", |name| self.spelling(name));
        let span = name.unwrap_or(otherwise);
        let entry = self.program.entries.push(Entry {
            name: spelling.to_owned(),
            span,
            unit,
            start: None,
            dummies: Vec::new(),
            alternate_returns: 0,
            result: None,
        });
        // Each entry's symbol has the entry's own number.
        let detail = format!("{:?}", self.program.units[unit].kind).to_uppercase();
        self.symbols
            .define(spelling, SymbolKind::Routine, detail, span);
        if let Some(&first) = self.entries.get(spelling) {
            self.report(duplicate_name(
                spelling,
                span,
                self.program.entries[first].span,
            ));
        } else if !spelling.is_empty() {
            self.entries.insert(spelling, entry);
        }
        entry
    }

    fn require_one_main(&mut self, texts: &[Text<'a>]) {
        // A unit whose first statement is broken may have been meant as a routine.
        let is_main = |text: &&Text<'_>| self.program.units[text.unit].kind == UnitKind::Program;
        let starts: Vec<_> = texts
            .iter()
            .filter(is_main)
            .map(|text| text.statements[0].span)
            .collect();
        match starts[..] {
            _ if self.diagnostics.has_errors() => {}
            [] => self.report(mistakes::no_main_program(texts[0].statements[0].span)),
            [first, second, ..] => self.report(mistakes::second_main_program(second, first)),
            [_] => {}
        }
    }

    fn unit(&mut self, text: Text<'a>) {
        self.scope = Scope {
            unit: Some(text.unit),
            entries: text.entries.clone(),
            ..Scope::default()
        };
        self.use_default_letters();
        self.define_labels(text.statements);
        let mut entries = text.entries.into_iter();
        if let Some((heading, entry)) = text.heading.zip(entries.next()) {
            self.heading(heading, entry);
        }
        for statement in text.statements {
            if let Syntax::Entry { name, dummies } = &statement.kind
                && let Some(entry) = entries.next()
            {
                self.program.entries[entry].start = Some(self.new_label("entry"));
                self.dummies_and_result(entry, dummies, *name);
            }
        }
        for statement in text.statements {
            self.scope.span = statement.span;
            self.statement(statement);
        }
        self.finish_unit(text.unit);
    }

    pub(super) fn unit_kind(&self) -> UnitKind {
        self.scope
            .unit
            .map_or(UnitKind::Program, |unit| self.program.units[unit].kind)
    }

    fn heading(&mut self, heading: &'a Heading, entry: EntryId) {
        let Some(name) = heading.name else { return };
        if let Some((word, _)) = heading.result
            && self.spelling(word) != "RESULT"
        {
            self.report(mistakes::unexpected(self.spelling(word), word));
        }
        self.dummies_and_result(
            entry,
            &heading.dummies,
            heading.result.map_or(name, |(_, result)| result),
        );
        if let Some((ty, result)) = heading.ty.as_ref().zip(self.program.entries[entry].result) {
            let declared = self.type_name(ty);
            let declared = self.with_size(declared, heading.length);
            self.give_type(result, declared, name);
        }
    }

    fn dummies_and_result(&mut self, entry: EntryId, dummies: &[syntax::ExprId], result: Span) {
        if self.unit_kind() == UnitKind::Function {
            let variable = self.variable(result);
            self.facts[variable].is_result = true;
            self.program.entries[entry].result = Some(variable);
        }
        for &dummy in dummies {
            let span = self.span_of(dummy);
            if matches!(self.tree.exprs[dummy].kind, ExprKind::Star)
                && self.unit_kind() == UnitKind::Subroutine
            {
                self.program.entries[entry].alternate_returns += 1;
                continue;
            }
            let Some(name) = self.tree.bare_name(dummy) else {
                self.report(mistakes::expected("the name of a dummy argument", span));
                continue;
            };
            let variable = self.variable(name);
            if self.program.entries[entry].dummies.contains(&variable)
                || self.facts[variable].is_result
            {
                self.report(duplicate_name(
                    self.spelling(name),
                    name,
                    self.program.variables[variable].span,
                ));
            }
            self.program.variables[variable].storage = Storage::Reference;
            self.program.entries[entry].dummies.push(variable);
        }
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            Syntax::Heading(_) => {}
            Syntax::Specification(specification) => {
                if let Some(action) = self.scope.first_action {
                    self.report(mistakes::late_declaration(statement.span, action));
                    self.diagnostics.damage(statement.span);
                }
                self.specification(specification);
            }
            Syntax::Data(sets) => self.note_data(sets),
            Syntax::Format(text) => self.format_statement(*text, statement),
            Syntax::Entry { name, .. } => self.entry_statement(*name),
            Syntax::Action(Action::Assign { target, value }) if self.is_formula(*target) => {
                self.end_declarations();
                self.define_formula(*target, *value);
            }
            Syntax::Broken => {
                self.scope.is_damaged = true;
                self.place_label(statement);
                self.end_loops_at(statement);
            }
            _ => self.executable(statement),
        }
    }

    fn entry_statement(&mut self, name: Span) {
        if !matches!(self.unit_kind(), UnitKind::Subroutine | UnitKind::Function)
            || self.is_in_block()
        {
            return self.report(mistakes::misplaced_entry(self.scope.span));
        }
        let mut entries = self
            .scope
            .entries
            .iter()
            .map(|&entry| &self.program.entries[entry]);
        if let Some(start) = entries
            .find(|entry| entry.span == name)
            .and_then(|entry| entry.start)
        {
            self.emit(StatementKind::Label(start));
        }
    }

    fn executable(&mut self, statement: &'a Statement) {
        self.end_declarations();
        self.scope.has_run = true;
        let is_end = matches!(statement.kind, Syntax::End(_));
        if self.unit_kind() == UnitKind::BlockData && !is_end {
            return self.report(mistakes::action_in_block_data(statement.span));
        }
        self.place_label(statement);
        match &statement.kind {
            Syntax::Construct(construct) => self.construct(construct, statement),
            Syntax::Action(action) => self.action(action),
            Syntax::If {
                condition,
                action,
                span,
            } => {
                let condition = self.condition(*condition);
                let otherwise = self.new_label("endif");
                self.emit(StatementKind::Require {
                    condition,
                    otherwise,
                });
                self.scope.span = *span;
                self.action(action);
                self.emit(StatementKind::Label(otherwise));
            }
            &Syntax::End(name) => self.end_statement(name),
            _ => {}
        }
        self.end_loops_at(statement);
    }

    fn end_statement(&mut self, name: Option<Span>) {
        let own = &self.program.entries[self.scope.entries[0]].name;
        if let Some(name) = name
            && self.spelling(name) != own
        {
            self.report(mistakes::wrong_end_name(self.spelling(name), name));
        }
        self.emit(match self.unit_kind() {
            UnitKind::Program => StatementKind::Stop,
            _ => StatementKind::Return(None),
        });
    }

    /// What depends on several declarations is worked out here.
    fn end_declarations(&mut self) {
        if self.scope.first_action.is_some() {
            return;
        }
        self.scope.first_action = Some(self.scope.span);
        for variable in self.scope.names.values().copied().collect::<Vec<_>>() {
            self.resolve_bounds(variable);
        }
        self.share_storage();
    }

    fn finish_unit(&mut self, unit: UnitId) {
        self.end_declarations();
        self.report_open_blocks();
        self.check_jumps();
        self.initialise_data();
        for variable in self.scope.names.values().copied().collect::<Vec<_>>() {
            self.finish_variable(variable);
            if self.facts[variable].role == Role::Data {
                self.program.units[unit].variables.push(variable);
            }
        }
        self.share_results();
        self.program.units[unit].body = std::mem::take(&mut self.scope.body);
    }
}
