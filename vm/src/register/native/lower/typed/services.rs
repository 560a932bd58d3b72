//! Calls of the helpers in `native::services`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::F64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};

use super::super::Lowering;
use super::super::cells::{Cached, Cell};
use super::super::ranges::Range;
use super::Typed;
use crate::register::native::runtime::Helper;
use crate::register::native::services::{self, DECLINED, RealFunction};
use crate::register::op::Reg;
use crate::typed::{Plain, TypeId};

impl Lowering<'_, Typed<'_>> {
    /// None, having done nothing, for an instruction that has no service.
    pub(super) fn service(&mut self, plain: Plain, top: Reg) -> Option<()> {
        let (taken, left) = match plain {
            Plain::Append => ("Ss", ""),
            Plain::Cut => ("Sii", ""),
            _ => plain.signature()?,
        };
        let first = top - taken.len() as Reg;
        let has_result = !left.is_empty();
        if let Some(function) = services::on_reals(plain) {
            self.call_real_function(function, first, top - 1);
        } else if let Some(helper) = services::reading(plain) {
            self.call_reader(helper, top, has_result);
        } else {
            let helper = services::on_text(plain)?;
            let operands: Vec<_> = (first..top).map(|register| self.bits(register)).collect();
            let result = self.call_or_fault(helper, &operands);
            let range = if plain == Plain::Compare {
                Range::new(-1, 1)
            } else {
                Range::ANY
            };
            if has_result {
                self.put(self.register(first), Cached::bits(result).within(range));
            }
        }
        Some(())
    }

    pub(super) fn heap_service(
        &mut self,
        helper: Helper,
        ty: TypeId,
        operands: std::ops::Range<Reg>,
    ) -> Value {
        let mut arguments = vec![self.int(ty.as_u32().into())];
        arguments.extend(operands.map(|register| self.bits(register)));
        self.call_or_fault(helper, &arguments)
    }

    /// For a helper that declines only where its instruction fails.
    fn call_or_fault(&mut self, helper: Helper, arguments: &[Value]) -> Value {
        let result = self.call_helper(helper, arguments);
        let is_done = self.is_not_declined(result);
        self.fault_unless(is_done);
        result
    }

    fn is_not_declined(&mut self, result: Value) -> Value {
        self.cursor
            .ins()
            .icmp_imm_s(IntCC::NotEqual, result, DECLINED)
    }

    fn call_reader(&mut self, helper: Helper, top: Reg, has_result: bool) {
        // A read looks at the count of steps.
        self.release(|cell| matches!(cell, Cell::Field(_)));
        let read = |this: &mut Self, declined| {
            let result = this.call_helper(helper, &[]);
            let is_done = this.is_not_declined(result);
            this.require(is_done, declined);
            has_result.then_some(result)
        };
        self.or_served(top, top, read, has_result);
    }

    fn call_real_function(&mut self, function: RealFunction, first: Reg, last: Reg) {
        let signature = self.cursor.func.import_signature(Signature {
            params: vec![AbiParam::new(F64); 2],
            returns: vec![AbiParam::new(F64)],
            call_conv: self.task.host,
        });
        let address = self.int(function as usize as i64);
        let arguments = [self.real(first), self.real(last)];
        let call = self
            .cursor
            .ins()
            .call_indirect(signature, address, &arguments);
        let result = self.cursor.func.dfg.first_result(call);
        self.note_harmless(result);
        self.set(first, result);
    }
}
