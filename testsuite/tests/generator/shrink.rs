//! Makes a program smaller for as long as it still fails in the same way.

use crate::judge::{Agreement, Disagreement, Peers, judge};
use crate::program::{Expr, Operator, Program, Statement};

/// Gives the report on the smallest program found.
pub(crate) fn shrink(mut program: Program, mut found: Disagreement, peers: Peers) -> String {
    let mut choice = 0;
    let mut has_shrunk = false;
    loop {
        let mut smaller = program.clone();
        let mut cut = Cut { skip: choice };
        if !cut.program(&mut smaller) {
            if !std::mem::take(&mut has_shrunk) {
                return format!(
                    "{}\nwith the input {:?}…",
                    found.report,
                    program.input.lines().take(12).collect::<Vec<_>>()
                );
            }
            choice = 0;
            continue;
        }
        match judge(&smaller, peers) {
            Err(still) if still.way == found.way => {
                program = smaller;
                found = still;
                has_shrunk = true;
            }
            _ => choice += 1,
        }
    }
}

/// Makes one of the possible cuts. Each method says whether it has.
struct Cut {
    skip: usize,
}

impl Cut {
    fn is_due(&mut self) -> bool {
        self.skip = self.skip.wrapping_sub(1);
        self.skip == usize::MAX
    }

    fn program(&mut self, program: &mut Program) -> bool {
        if self.block(&mut program.body) {
            return true;
        }
        if let Some(index) = (0..program.routines.len()).find(|_| self.is_due()) {
            program.routines.remove(index);
            return true;
        }
        program
            .routines
            .iter_mut()
            .any(|routine| self.block(&mut routine.body) || self.expr(&mut routine.result))
    }

    fn block(&mut self, block: &mut Vec<Statement>) -> bool {
        if let Some(index) = (0..block.len()).rfind(|_| self.is_due()) {
            block.remove(index);
            return true;
        }
        block.iter_mut().any(|statement| match statement {
            Statement::Assign(_, value) | Statement::Write(value) | Statement::Return(value) => {
                self.expr(value)
            }
            Statement::If(condition, then, otherwise) => {
                self.block(then) || self.block(otherwise) || self.expr(condition)
            }
            Statement::Case(_, arms) => arms.iter_mut().any(|arm| self.block(arm)),
            Statement::For(_, body) | Statement::While(.., body) => self.block(body),
            Statement::Read(_) | Statement::Break => false,
        })
    }

    fn expr(&mut self, expr: &mut Expr) -> bool {
        use Operator::*;
        *expr = match expr {
            Expr::Binary(Add | Sub | Mul | Div | BitAnd | BitOr | BitXor | And | Or, left, _)
                if self.is_due() =>
            {
                (**left).clone()
            }
            Expr::Binary(Add | Sub | Mul | Div | BitAnd | BitOr | BitXor | And | Or, _, right)
                if self.is_due() =>
            {
                (**right).clone()
            }
            Expr::Binary(Rem, ..) | Expr::Call(..) | Expr::Element(..) if self.is_due() => {
                Expr::Int(1)
            }
            Expr::Binary(_, left, right) => return self.expr(left) || self.expr(right),
            Expr::Unary(_, operand) => return self.expr(operand),
            _ => return false,
        };
        true
    }
}

/// Drops each line that the disagreement does not need.
pub(crate) fn shrink_lines(
    mut lines: Vec<String>,
    may_drop: fn(&str) -> bool,
    mut found: Disagreement,
    judge: impl Fn(&[String]) -> Result<Agreement, Disagreement>,
) -> String {
    for index in (0..lines.len()).rev() {
        if !may_drop(&lines[index]) {
            continue;
        }
        let line = lines.remove(index);
        match judge(&lines) {
            Err(smaller) if smaller.way == found.way && !smaller.report.contains("UnknownName") => {
                found = smaller
            }
            _ => lines.insert(index, line),
        }
    }
    found.report
}
