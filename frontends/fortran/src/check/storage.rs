//! `COMMON` and `EQUIVALENCE`: which variables lie over one another.
//!
//! ```text
//! COMMON /B/ N, X(2)         N at byte 0, X at byte 4
//! EQUIVALENCE (X(2), Y)      Y at byte 8
//! ```
//!
//! Each such variable gets a block and an offset in it. An equivalence joins two groups, and shifts one so
//! that the two places coincide. A group that is in a common block cannot be shifted.

use indexmap::IndexMap;
use plc_middle::Span;

use super::Checker;
use super::names::Role;
use crate::mistakes;
use crate::syntax::{ExprId, ExprKind};
use crate::typed::{BlockId, Storage, Type, VariableId};

/// Variables that lie at known distances from one another.
#[derive(Default)]
struct Group {
    block: Option<BlockId>,
    offsets: IndexMap<VariableId, i64>,
}

impl Checker<'_> {
    pub(super) fn may_share(&mut self, variable: VariableId, at: Span) -> bool {
        let own = &self.program.variables[variable];
        let may_share = !own.is_dummy()
            && !self.facts[variable].is_result
            && self.facts[variable].role == Role::Data;
        if !may_share {
            self.report(mistakes::cannot_share(&own.name, at));
        }
        may_share
    }

    pub(super) fn share_storage(&mut self) {
        let mut groups = Vec::new();
        for (name, members) in std::mem::take(&mut self.scope.common) {
            let block = *self.common_blocks.entry(name).or_insert_with(|| {
                self.program
                    .blocks
                    .push(if name.is_empty() { "common" } else { name }.to_owned())
            });
            groups.push(Group {
                block: Some(block),
                offsets: self.lay_out(&members),
            });
        }
        for set in std::mem::take(&mut self.scope.equivalences) {
            let places: Vec<_> = set
                .iter()
                .filter_map(|&written| self.shared_place(written))
                .collect();
            for &other in places.iter().skip(1) {
                if join(&mut groups, places[0], other).is_none() {
                    self.report(mistakes::bad_equivalence(self.span_of(set[0])));
                }
            }
        }
        for group in groups {
            self.settle(group);
        }
    }

    /// Each starts at a multiple of its own size, as in GNU Fortran.
    fn lay_out(&mut self, members: &[VariableId]) -> IndexMap<VariableId, i64> {
        let mut offsets = IndexMap::new();
        let mut end = 0i64;
        for &member in members {
            let bytes = self
                .type_of(member, self.program.variables[member].span)
                .ty
                .cell_bytes();
            let offset = end.saturating_add(bytes - 1) / bytes * bytes;
            offsets.insert(member, offset);
            end = offset.saturating_add(self.size_in_bytes(member));
        }
        offsets
    }

    fn size_in_bytes(&self, variable: VariableId) -> i64 {
        let cells = self.program.cell_count(variable).unwrap_or(0);
        cells.saturating_mul(self.program.variables[variable].ty.cell_bytes())
    }

    /// A variable, and how many bytes into it the place is.
    fn shared_place(&mut self, written: ExprId) -> Option<(VariableId, i64)> {
        let span = self.span_of(written);
        let ExprKind::Designator { name, groups } = &self.tree.exprs[written].kind else {
            return self.fail(mistakes::expected("a variable", span));
        };
        let variable = self.variable(*name);
        if !self.may_share(variable, span) {
            return None;
        }
        let place = self.place_in(variable, groups, span)?;
        let (element, skipped) = self.constant_position(&place)?;
        let own = &self.program.variables[variable];
        Some((
            variable,
            (element * own.element_cells()? + skipped) * own.ty.cell_bytes(),
        ))
    }

    fn settle(&mut self, group: Group) {
        let Some((&first, _)) = group.offsets.first() else {
            return;
        };
        let lowest = group.offsets.values().copied().min().unwrap_or(0);
        let span = self.program.variables[first].span;
        if group.block.is_some() && lowest < 0 {
            self.report(mistakes::bad_equivalence(span));
        }
        let block = group.block.unwrap_or_else(|| {
            self.program
                .blocks
                .push(self.program.variables[first].name.clone())
        });
        for (&variable, &offset) in &group.offsets {
            let offset = offset - lowest;
            if offset > (plc_frontend::limits::LARGEST_VARIABLE * 4) as i64 {
                self.report(plc_frontend::mistakes::variable_too_large(span));
            }
            self.program.variables[variable].storage = Storage::Shared { block, offset };
        }
        self.warn_of_overlaid_types(&group);
    }

    fn warn_of_overlaid_types(&mut self, group: &Group) {
        let mut by_offset: Vec<_> = group
            .offsets
            .iter()
            .map(|(&variable, &offset)| (offset, variable))
            .collect();
        by_offset.sort_by_key(|&(offset, _)| offset);
        let mut furthest: Option<(i64, VariableId)> = None;
        for (offset, variable) in by_offset {
            if let Some((end, other)) = furthest
                && offset < end
            {
                let [one, other] = [variable, other].map(|id| &self.program.variables[id]);
                if one.ty.of_cell() != other.ty.of_cell() && one.ty != Type::Error {
                    self.report(mistakes::overlaid_types(&one.name, &other.name, one.span));
                }
            }
            let end = offset.saturating_add(self.size_in_bytes(variable));
            if furthest.is_none_or(|(other_end, _)| end > other_end) {
                furthest = Some((end, variable));
            }
        }
    }

    /// The entries of a function that have one type have one result.
    pub(super) fn share_results(&mut self) {
        let mut results: Vec<VariableId> = Vec::new();
        for &entry in &self.scope.entries {
            let Some(result) = self.program.entries[entry].result else {
                continue;
            };
            let kind = |id: VariableId| {
                (
                    self.program.variables[id].ty,
                    self.program.variables[id].length,
                )
            };
            match results
                .iter()
                .find(|&&earlier| kind(earlier) == kind(result))
            {
                Some(&earlier) => {
                    self.program.variables[earlier].is_lent |=
                        self.program.variables[result].is_lent;
                    self.program.variables[result].storage = Storage::Alias(earlier);
                }
                None => results.push(result),
            }
        }
    }
}

/// None if the two places cannot coincide.
fn join(groups: &mut Vec<Group>, one: (VariableId, i64), other: (VariableId, i64)) -> Option<()> {
    let mut locate = |(variable, within): (VariableId, i64)| {
        let found = groups
            .iter()
            .position(|group| group.offsets.contains_key(&variable));
        let index = found.unwrap_or_else(|| {
            groups.push(Group {
                block: None,
                offsets: IndexMap::from([(variable, 0)]),
            });
            groups.len() - 1
        });
        (index, groups[index].offsets[&variable] + within)
    };
    let mut kept = locate(one);
    let mut moved = locate(other);
    if kept.0 == moved.0 {
        return (kept.1 == moved.1).then_some(());
    }
    if groups[moved.0].block.is_some() {
        std::mem::swap(&mut kept, &mut moved);
    }
    if groups[moved.0].block.is_some() {
        return None;
    }
    for (variable, offset) in std::mem::take(&mut groups[moved.0].offsets) {
        groups[kept.0]
            .offsets
            .insert(variable, offset + kept.1 - moved.1);
    }
    Some(())
}
