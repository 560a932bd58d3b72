//! Expressions. A complex one has no single value, so its two parts are put in locals by the prelude.

use plc_middle::{ExprId as Code, LocalId, TypeId};

use super::{Lowerer, Number};
use crate::typed::{ExprId, ExprKind, Place, Type, VariableId};

impl Lowerer<'_> {
    pub(super) fn value(&mut self, id: ExprId) -> Code {
        let span = self.program.exprs[id].span;
        self.at(span, |this| this.enclosed(|this| this.bare_value(id)))
    }

    pub(super) fn integer(&mut self, id: ExprId) -> Number {
        let value = self.value(id);
        self.number(value)
    }

    pub(super) fn held_value(&mut self, id: ExprId) -> LocalId {
        let value = self.value(id);
        self.hold(value)
    }

    fn bare_value(&mut self, id: ExprId) -> Code {
        let expr = &self.program.exprs[id];
        match &expr.kind {
            ExprKind::Constant(constant) => self.ir.value(constant.clone()),
            ExprKind::Load(place) | ExprKind::Joined(place) => self.load(place),
            ExprKind::Op(op, operands) => {
                let operands = self.operands(operands);
                self.ir.op(*op, operands)
            }
            ExprKind::Runtime("compare_padded", texts)
                if let Some(order) = self.order_of_characters(texts[0], texts[1]) =>
            {
                order
            }
            ExprKind::Runtime("code_of", text) if let Some(code) = self.code_of_single(text[0]) => {
                code
            }
            ExprKind::Runtime(routine, operands) => {
                let operands = self.operands(operands);
                self.runtime(routine, operands)
            }
            &ExprKind::Conditional {
                condition,
                then,
                otherwise,
            } => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|id| self.value(id));
                self.ir.conditional(condition, then, otherwise)
            }
            &ExprKind::Part(part, whole) => {
                let parts = self.parts(whole);
                self.ir.value(parts[part])
            }
            ExprKind::Length(place) => {
                let length = self.element_cells(place, &self.home(place.variable));
                self.ir.value(length)
            }
            &ExprKind::Call(call) => self.call(call, expr.ty, None),
            ExprKind::Let { bindings, body } => {
                self.with_bindings(bindings, |this| this.value(*body))
            }
            ExprKind::Complex { .. } => unreachable!("a complex number is lowered in parts"),
        }
    }

    /// With two for each complex number.
    pub(super) fn operands(&mut self, operands: &[ExprId]) -> Vec<Code> {
        let mut values = Vec::new();
        for &operand in operands {
            if self.is_complex(operand) {
                let parts = self.parts(operand);
                values.extend(parts.map(|part| self.ir.value(part)));
            } else {
                values.push(self.value(operand));
            }
        }
        values
    }

    pub(super) fn is_complex(&self, id: ExprId) -> bool {
        matches!(self.program.exprs[id].ty, Type::Complex(_))
    }

    /// The real part and the imaginary one.
    pub(super) fn parts(&mut self, id: ExprId) -> [LocalId; 2] {
        self.at(self.program.exprs[id].span, |this| this.bare_parts(id))
    }

    fn bare_parts(&mut self, id: ExprId) -> [LocalId; 2] {
        let expr = &self.program.exprs[id];
        match &expr.kind {
            &ExprKind::Complex { real, imaginary } => {
                [real, imaginary].map(|part| self.held_value(part))
            }
            ExprKind::Load(place) => self.load_parts(place),
            ExprKind::Runtime(routine, operands) => {
                let operands = self.operands(operands);
                self.runtime_parts(routine, operands)
            }
            &ExprKind::Call(call) => {
                let parts = self.new_parts();
                let statement = self.call(call, expr.ty, Some(parts));
                self.prelude.push(statement);
                parts
            }
            ExprKind::Let { bindings, body } => {
                self.with_bindings(bindings, |this| this.parts(*body))
            }
            _ => unreachable!("no other expression is complex"),
        }
    }

    fn new_parts(&mut self) -> [LocalId; 2] {
        [(); 2].map(|()| self.ir.temporary(TypeId::REAL))
    }

    pub(super) fn runtime_parts(&mut self, routine: &str, operands: Vec<Code>) -> [LocalId; 2] {
        let parts = self.new_parts();
        let function = self.library.link(self.ir.module, routine, None);
        let call = self.ir.call_into(function, operands, parts.to_vec());
        self.prelude.push(call);
        parts
    }

    pub(super) fn load_parts(&mut self, place: &Place) -> [LocalId; 2] {
        self.part_addresses(place).map(|address| {
            let value = self.ir.load(address);
            self.hold(value)
        })
    }

    /// Each use of a statement function has dummies of its own, since an argument may use the function too.
    fn with_bindings<T>(
        &mut self,
        bindings: &[(VariableId, ExprId)],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut homes = Vec::new();
        for &(dummy, value) in bindings {
            let whole = Place::whole(dummy, self.ir.span);
            let store = if self.is_complex(value) {
                let parts = self.parts(value);
                self.house(dummy, None);
                self.store_parts(&whole, parts)
            } else {
                let value = self.value(value);
                self.house(dummy, None);
                self.store(&whole, value)
            };
            self.prelude.push(store);
            homes.push((dummy, self.home(dummy)));
        }
        self.frame.homes.extend(homes);
        body(self)
    }
}
