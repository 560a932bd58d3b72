//! Expressions. A scalar is lowered to its value, and an aggregate to its address.

use plc_middle::{Constant, Kind, Op, Operand, Relation};

use super::pinning::Pinned;
use super::{Code, Lowerer};
use crate::typed::{Connective, Conversion, ExprId, ExprKind};
use crate::types::{Known, Shape};

impl Lowerer<'_> {
    /// For an aggregate, the code can only be stored.
    pub(super) fn value(&mut self, id: ExprId) -> Code {
        self.at(self.expr(id).span, |this| {
            match this.frame.pinned.get(&id) {
                Some(&Pinned::Value(value)) => this.ir.duplicate(value),
                Some(&Pinned::Address(_)) => this.load_from(id),
                None if this.is_built_in_place(id) => this.load_from(id),
                None => this.scalar(id),
            }
        })
    }

    pub(super) fn values(&mut self, ids: &[ExprId]) -> Vec<Code> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    fn load_from(&mut self, id: ExprId) -> Code {
        let place = self.place(id);
        self.load(place)
    }

    /// Whether what makes this value needs a temporary to make it in.
    fn is_built_in_place(&self, id: ExprId) -> bool {
        let expr = self.expr(id);
        let makes_array = matches!(
            expr.kind,
            ExprKind::ArrayOf { .. }
                | ExprKind::Joined { .. }
                | ExprKind::Part { .. }
                | ExprKind::Convert {
                    conversion: Conversion::StringToCharacters,
                    ..
                }
        );
        makes_array || self.types.is_aggregate(expr.ty)
    }

    /// For an expression that is no place, the address of a temporary with its value.
    pub(super) fn address_of_value(&mut self, id: ExprId) -> Code {
        let expr = self.expr(id);
        if self.frame.pinned.contains_key(&id) || !self.is_built_in_place(id) {
            let value = self.value(id);
            return self.temporary_holding(value);
        }
        match expr.kind {
            ExprKind::Call(ref call) => self.call(call, expr.span),
            ExprKind::Zero => {
                // A temporary that is never set stays zero.
                let ty = self.ty(expr.ty);
                let zero = self.ir.temporary(ty);
                self.ir.address(zero)
            }
            ExprKind::Constant(Known::Set(members)) => self.set_of(members, &[]),
            ExprKind::SetOf {
                known,
                ref computed,
            } => self.set_of(known, computed),
            ExprKind::OnSets {
                left,
                operation,
                right,
                highest,
            } => self.on_sets(left, operation, right, highest),
            ExprKind::Convert {
                conversion: Conversion::NarrowSet { low, high },
                operand,
            } => self.narrowed_set(operand, low, high),
            ExprKind::Convert {
                conversion: Conversion::StringToCharacters,
                operand,
            } => self.characters_of(operand, expr.ty),
            ExprKind::ArrayOf { ref elements } => self.array_of(elements, expr.ty),
            ExprKind::Joined { ref arrays } => self.joined(arrays, expr.ty),
            ExprKind::Part {
                array,
                start,
                count,
            } => self.part(array, start, count, expr.ty),
            _ => unreachable!("a place has an address of its own"),
        }
    }

    fn scalar(&mut self, id: ExprId) -> Code {
        let expr = self.expr(id);
        match expr.kind {
            ExprKind::Constant(Known::Scalar(Constant::Nil)) | ExprKind::Zero => {
                let ty = self.ty(expr.ty);
                self.ir.zero(ty)
            }
            ExprKind::Constant(Known::Scalar(ref constant)) => self.ir.value(constant.clone()),
            ExprKind::Variable(_)
            | ExprKind::Field { .. }
            | ExprKind::Element { .. }
            | ExprKind::Character { .. }
            | ExprKind::Message { .. }
            | ExprKind::Dereference { .. } => self.load_from(id),
            ExprKind::Operation { op, ref operands } => self.operation(op, operands),
            ExprKind::ShortCircuit {
                left,
                connective,
                right,
            } => {
                let left = self.value(left);
                let right = self.value(right);
                match connective {
                    Connective::And => self.ir.and_then(left, right),
                    Connective::Or => self.ir.or_else(left, right),
                }
            }
            ExprKind::Convert {
                conversion,
                operand,
            } => self.conversion(conversion, operand, id),
            ExprKind::Call(ref call) => self.call(call, expr.span),
            ExprKind::RoutineValue(routine) => self.routine_value(routine),
            ExprKind::Buffer { file, loads } => self.buffer(file, loads),
            ExprKind::AddressOf { place } => {
                let pointer = self.ty(expr.ty);
                self.pointer_to_place(place, pointer)
            }
            ExprKind::New => {
                let pointer = self.ty(expr.ty);
                self.ir.node(Kind::Op(Op::New), (), pointer)
            }
            ExprKind::InIntervals {
                value,
                ref intervals,
            } => self.in_intervals(value, intervals),
            ExprKind::InSet { value, set } => {
                let value = self.value(value);
                let set = self.address(set);
                self.runtime("is_in", (value, set))
            }
            ExprKind::OnSets {
                left,
                operation,
                right,
                highest,
            } => self.on_sets(left, operation, right, highest),
            ExprKind::Length { array } => self.length(array),
            ExprKind::Text { ref items } => self.text(items),
            ExprKind::Format {
                pattern,
                ref arguments,
            } => self.format(pattern, arguments),
            ExprKind::Read {
                from,
                what,
                ends_line,
            } => self.read(from, what, ends_line),
            ExprKind::LookAhead {
                from,
                sought,
                skips_blanks,
            } => self.look_ahead(from, sought, skips_blanks),
            ExprKind::Parse { text, numeral } => self.parse(text, numeral),
            ExprKind::ParseFailure => self.parse_failure(),
            _ => unreachable!("this is no scalar of a checked program"),
        }
    }

    fn operation(&mut self, op: Op, operands: &[ExprId]) -> Code {
        let codes = self.values(operands);
        // A pointer from `@` may differ from another to the same place.
        if let Op::Compare(relation) = op
            && self.features.takes_addresses
            && let Shape::Pointer(_) = self.shape(operands[0])
            && codes
                .iter()
                .all(|&code| self.ir.body.constant(code).is_none())
        {
            let coincide = self.ir.op(Op::Coincide, codes);
            return if relation == Relation::Equal {
                coincide
            } else {
                self.ir.op(Op::Not, (coincide,))
            };
        }
        self.ir.op(op, codes)
    }

    fn conversion(&mut self, conversion: Conversion, operand: ExprId, result: ExprId) -> Code {
        if let Conversion::CharactersToString = conversion {
            // As in Free Pascal, only an array that counts from 0 ends at its first `#0`.
            let ends_at_zero = self
                .types
                .bounds(self.expr(operand).ty)
                .is_none_or(|bounds| bounds.low == 0);
            let characters = self.slice(operand);
            return self.runtime("chars_to_string", (characters, ends_at_zero));
        }
        let value = self.value(operand);
        match conversion {
            Conversion::ToOrdinal => self.ir.ordinal(value),
            Conversion::FromOrdinal => {
                let ty = self.ty(self.expr(result).ty);
                self.ir.with_ordinal(ty, value)
            }
            Conversion::Truncate(capacity) => {
                self.runtime("left_str", (value, i64::from(capacity)))
            }
            _ => unreachable!("{conversion:?} gives no scalar"),
        }
    }

    /// Like [`plc_middle::Builder::conditional`], but gives one arm if the condition is a constant.
    pub(super) fn choose(
        &mut self,
        condition: Code,
        then: impl Operand,
        otherwise: impl Operand,
    ) -> Code {
        match self.ir.body.ordinal(condition) {
            Some(0) => self.ir.value(otherwise),
            Some(_) => self.ir.value(then),
            None => self.ir.conditional(condition, then, otherwise),
        }
    }
}
