//! Operations on strings that lie in cells, with no string of the IR in between.
//!
//! ```text
//! R(J:J) = S(K:K)      copy_cells(R's cell J, S's cell K)
//! ```

use plc_middle::ExprId as Code;

use super::Lowerer;
use super::homes::Layout;
use crate::typed::{ExprId, ExprKind, Place, Storage, Type};

impl<'a> Lowerer<'a> {
    fn lies_in_cells(&self, place: &Place) -> bool {
        self.program.variables[place.variable].ty == Type::Character
            && self.home(place.variable).layout != Layout::Whole
    }

    fn loaded_cells(&self, id: ExprId) -> Option<&'a Place> {
        match &self.program.exprs[id].kind {
            ExprKind::Load(place) if self.lies_in_cells(place) => Some(place),
            _ => None,
        }
    }

    /// None if the assignment needs a string after all.
    pub(super) fn assignment_to_cells(&mut self, target: &Place, value: ExprId) -> Option<Code> {
        if !self.lies_in_cells(target) {
            return None;
        }
        if let ExprKind::Runtime("character", code) = &self.program.exprs[value].kind {
            let cells = self.characters(target);
            let code = self.value(code[0]);
            return Some(self.runtime("put_code", (cells, code)));
        }
        let source = self
            .loaded_cells(value)
            .filter(|source| self.are_apart(target, source))?;
        let cells = [target, source].map(|place| self.characters(place));
        Some(self.runtime("copy_cells", cells.to_vec()))
    }

    /// Whether the two cannot overlap.
    fn are_apart(&self, one: &Place, other: &Place) -> bool {
        let is_own = |place: &Place| {
            matches!(
                self.program.variables[place.variable].storage,
                Storage::Static
            )
        };
        one.variable != other.variable && (is_own(one) || is_own(other))
    }

    /// None unless both strings lie in cells.
    pub(super) fn comparison_of_cells(&mut self, left: ExprId, right: ExprId) -> Option<Code> {
        let places = [self.loaded_cells(left)?, self.loaded_cells(right)?];
        let cells = places.map(|place| self.characters(place));
        Some(self.runtime("compare_cells", cells.to_vec()))
    }
}
