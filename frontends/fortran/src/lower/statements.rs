//! Statements. The checker has made control flow explicit, so each is a step or two.

use plc_middle::{BlockId, Exit, TrapKind};

use super::Lowerer;
use crate::typed::{Case, ExprId, LabelId, Statement, StatementKind};

impl Lowerer<'_> {
    pub(super) fn statement(&mut self, statement: &Statement) {
        self.ir.at(statement.span);
        match &statement.kind {
            &StatementKind::Label(label) => {
                let block = self.label(label);
                self.ir.enter(block);
            }
            &StatementKind::Jump(label) => {
                let block = self.label(label);
                self.ir.jump(block);
            }
            &StatementKind::Require {
                condition,
                otherwise,
            } => {
                let condition = self.value(condition);
                let otherwise = self.label(otherwise);
                self.ir.require(condition, "then", otherwise);
            }
            StatementKind::Switch { value, cases } => self.switch(*value, cases),
            StatementKind::Assign { place, value } => {
                let store = self.assignment(place, *value);
                self.emit(store);
            }
            &StatementKind::Evaluate(call) => {
                let call = self.value(call);
                self.emit(call);
            }
            StatementKind::Do(count) => {
                let open = self.open_loop(count);
                self.frame.loops.push(open);
            }
            StatementKind::EndDo => {
                let open = self
                    .frame
                    .loops
                    .pop()
                    .expect("the checker has matched the loops");
                self.close_loop(open);
            }
            &StatementKind::Return(index) => self.leave(index),
            StatementKind::Stop => self.ir.exit(Exit::Stop(Vec::new())),
            &StatementKind::Fail { message, value } => {
                let value = self.value(value);
                self.ir.trap(TrapKind::Other, message, Some(value));
            }
            StatementKind::Transfer(transfer) => self.transfer(transfer),
        }
    }

    pub(super) fn label(&mut self, label: LabelId) -> BlockId {
        let role = self.program.labels[label];
        *self
            .frame
            .labels
            .entry(label)
            .or_insert_with(|| self.ir.block(role))
    }

    fn switch(&mut self, value: ExprId, cases: &[Case]) {
        let value = self.value(value);
        let lowered = |case: &Case| plc_middle::Case {
            low: case.low,
            high: case.high,
            target: self.label(case.label),
        };
        let cases = cases.iter().map(lowered).collect();
        let otherwise = self.ir.block("otherwise");
        self.ir.exit(Exit::Switch {
            value,
            cases,
            otherwise,
        });
        self.ir.enter(otherwise);
    }
}
