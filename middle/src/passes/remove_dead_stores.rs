//! Dead store elimination.
//!
//! ```text
//! n = 1; t = 1 /? k; n = 2; write(n)   =>   1 /? k; n = 2; write(n)
//! ```
//!
//! A value that can trap is still evaluated. A store that empties a string or an array stays, though nothing
//! reads it: it lets go of what another variable can then change without a copy.

use crate::analysis::{Analysis, Uses};
use crate::builder::Builder;
use crate::ir::{Constant, ExprId};

use crate::types::Type;

/// Drops a store that nothing reads, or that leaves its variable as it was. The value is still evaluated.
pub(super) fn remove_dead_stores(
    builder: &mut Builder<'_>,

    analysis: &Analysis,
    uses: &Uses,
) -> bool {
    builder.rewrite(|builder, id| {
        let body = &builder.body;
        let expr = &builder.body[id];
        let (address, value) = expr.as_store()?;
        analysis.variables.at(body, address)?;
        let is_dead = analysis.values.definition(expr).is_none_or(|definition| {
            body.stored_local(id).is_some()
                && uses.is_unused(definition)
                && (builder.module.is_legalised() || !releases(builder, value))
        });
        let kept = (!body[value].effects.is_harmless()).then_some(value);
        is_dead.then(|| builder.statements(kept.into_iter().collect()))
    })
}

/// Such a store lets go of what the variable held, which another can then change without a copy.
fn releases(builder: &Builder<'_>, value: ExprId) -> bool {
    let ty = builder.ty(value);
    matches!(builder.module.types[ty], Type::String | Type::Dynamic(_))
        && builder.body.constant(value) == Some(&Constant::zero(ty))
}
