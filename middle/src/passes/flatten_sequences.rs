//! Lifts statements out of the expressions that they are nested in, and drops those that do nothing.
//!
//! ```text
//! write(1 + do(n = 2, n))   =>   n = 2; write(1 + n)
//! ```
//!
//! Inlining leaves such sequences, and the other passes work on statements. One is lifted only if nothing
//! but constants and addresses is evaluated before it.

use crate::builder::Builder;
use crate::ir::{Body, ExprId, Kind};

/// Makes statements of the parts of a sequence that nothing precedes, and drops the statements that do nothing.
pub(super) fn flatten_sequences(builder: &mut Builder<'_>) -> bool {
    let body = &mut builder.body;
    let mut has_changed = false;
    let mut pending = Vec::new();
    for block in body.layout.clone() {
        let mut statements = std::mem::take(&mut body.blocks[block].statements);
        pending.extend(statements.drain(..).rev());
        loop {
            let statement = pending.pop();
            let Some(root) = statement.or(body.blocks[block].exit.operands().first().copied())
            else {
                break;
            };
            if statement.is_some() && body[root].effects.is_harmless() {
                has_changed = true;
                continue;
            }
            if statement.is_some() && only_evaluates_operands(body, root) {
                pending.extend(body[root].operands.iter().rev());
            } else if let Some(taken) = take_leading_statements(body, root) {
                pending.extend(statement.into_iter().chain(taken.into_iter().rev()));
            } else if statement.is_some() {
                statements.push(root);
                continue;
            } else {
                break;
            }
            has_changed = true;
        }
        body.blocks[block].statements = statements;
    }
    has_changed
}

fn only_evaluates_operands(body: &Body, id: ExprId) -> bool {
    matches!(body[id].kind, Kind::Sequence | Kind::Op(_) | Kind::Load)
        && body[id].kind.effects().is_harmless()
}

/// Leaves the value of the sequence that a tree starts with, and gives its statements.
fn take_leading_statements(body: &mut Body, root: ExprId) -> Option<Vec<ExprId>> {
    let is_fixed = |id: ExprId| {
        matches!(
            body[id].kind,
            Kind::Constant(_) | Kind::Local(_) | Kind::Global(_)
        )
    };
    let first = |id: ExprId| {
        let surely_run = if matches!(body[id].kind, Kind::Conditional) {
            1
        } else {
            usize::MAX
        };
        body[id]
            .operands
            .iter()
            .take(surely_run)
            .copied()
            .find(|&operand| !is_fixed(operand))
    };
    let path = || std::iter::successors(Some(root), |&id| first(id));
    let depth = path().position(|id| matches!(body[id].kind, Kind::Sequence))?;
    let mut path: Vec<_> = path().take(depth + 1).collect();
    let sequence = path.pop()?;
    let mut statements = body[sequence].operands.to_vec();
    body.replace(sequence, statements.pop()?);
    for outer in path.into_iter().rev() {
        body.refresh(outer);
    }
    Some(statements)
}
