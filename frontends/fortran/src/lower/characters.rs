//! Operations on characters that need no string of the IR in between.
//!
//! ```text
//! R(J:J) = S(K:K)      a load of one cell, and a store
//! R = S                copy_cells(R's cells, S's cells)
//! ```

use plc_middle::{Constant, ExprId as Code, Mode, Op};

use super::homes::{Bounds, Layout};
use super::{Lowerer, Number};
use crate::typed::{ExprId, ExprKind, Place, Storage, Type};

/// A string that is sure to have one character.
#[derive(Clone, Copy)]
enum Single<'a> {
    Literal(char),
    /// By `CHAR`.
    Coded(ExprId),
    At(&'a Place),
}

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

    fn is_single(&self, place: &Place) -> bool {
        match place.substring {
            Some(part) => part
                .last
                .is_some_and(|last| self.program.are_equal(part.first, last)),
            None => self.program.variables[place.variable].length == Some(1),
        }
    }

    fn single(&self, id: ExprId) -> Option<Single<'a>> {
        match &self.program.exprs[id].kind {
            ExprKind::Constant(Constant::String(text)) => text.parse().ok().map(Single::Literal),
            ExprKind::Runtime("character", code) => Some(Single::Coded(code[0])),
            ExprKind::Load(place) if self.is_single(place) => Some(Single::At(place)),
            _ => None,
        }
    }

    fn character(&mut self, single: Single<'_>) -> Code {
        match single {
            Single::Literal(character) => self.ir.value(character),
            Single::Coded(code) => {
                let code = self.value(code);
                self.runtime("coded", (code,))
            }
            Single::At(place) if self.lies_in_cells(place) => {
                let address = self.character_address(place);
                self.ir.load(address)
            }
            Single::At(place) => {
                let address = self.address(place);
                let text = self.ir.load(address);
                let position = match place.substring {
                    Some(part) => self.value(part.first),
                    None => self.ir.value(1),
                };
                self.ir.op(Op::CharAt { first: 1 }, (text, position))
            }
        }
    }

    /// For a single character that lies in a cell.
    fn character_address(&mut self, place: &Place) -> Code {
        let home = self.home(place.variable);
        let mut index = self.first_cell(place, &home);
        if let Some(part) = place.substring {
            let position = self.value(part.first);
            let bounds = Bounds {
                lower: Number::Known(1),
                upper: home.length,
            };
            let skipped = self.offset(position, bounds);
            index = self.sum(skipped, index);
        }
        self.cell(&home, index)
    }

    /// None if the assignment needs a string after all.
    pub(super) fn assignment_to_cells(&mut self, target: &Place, value: ExprId) -> Option<Code> {
        if !self.lies_in_cells(target) {
            return None;
        }
        if self.is_single(target)
            && let Some(single) = self.single(value)
        {
            let address = self.character_address(target);
            let character = self.character(single);
            return Some(self.ir.store(address, character));
        }
        if let Some(Constant::String(text)) = self.program.constant(value)
            && text.chars().all(|character| character == ' ')
        {
            let cells = self.characters(target);
            return Some(self.runtime("blank_from", (cells, 0)));
        }
        let source = self
            .loaded_cells(value)
            .filter(|source| self.are_apart(target, source))?;
        let cells = [target, source].map(|place| self.characters(place));
        Some(self.runtime("copy_cells", cells.to_vec()))
    }

    /// Whether the two cannot overlap.
    fn are_apart(&self, one: &Place, other: &Place) -> bool {
        let is_own =
            |place: &Place| self.program.variables[place.variable].storage == Storage::Static;
        one.variable != other.variable && (is_own(one) || is_own(other))
    }

    /// A number with the sign of their order. None if it needs strings after all.
    pub(super) fn order_of_characters(&mut self, left: ExprId, right: ExprId) -> Option<Code> {
        if self.single(left).is_some() && self.single(right).is_some() {
            let codes = (self.code_of_single(left)?, self.code_of_single(right)?);
            return Some(self.ir.op(Op::Sub(Mode::Exact), codes));
        }
        let places = [self.loaded_cells(left)?, self.loaded_cells(right)?];
        let cells = places.map(|place| self.characters(place));
        Some(self.runtime("compare_cells", cells.to_vec()))
    }

    pub(super) fn code_of_single(&mut self, text: ExprId) -> Option<Code> {
        let single = self.single(text)?;
        let span = self.program.exprs[text].span;
        let character = self.at(span, |this| this.enclosed(|this| this.character(single)));
        Some(self.ir.op(Op::Ordinal, (character,)))
    }
}
