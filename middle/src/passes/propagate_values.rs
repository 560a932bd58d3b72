//! Constant and copy propagation.
//!
//! ```text
//! a = 6; b = n; write(a *? 7 + b)   =>   a = 6; b = n; write(42 + n)
//! ```
//!
//! Value numbering has found what each tree equals. One is replaced only if it changes nothing, and would
//! have trapped earlier if at all. The stores that this leaves unread are for `remove_dead_stores`.

use crate::analysis::{Analysis, Name, Origin};
use crate::builder::Builder;
use crate::ir::{ExprId, Kind};

/// Replaces an expression by the constant or the address that it must be, or by a local that holds it.
pub(super) fn propagate_values(builder: &mut Builder<'_>, analysis: &mut Analysis) -> bool {
    builder.rewrite(|builder, id| {
        let values = &analysis.values;
        let expr = &builder.body[id];
        let facts = values.facts[id];

        if !facts.is_spare || expr.operands.is_empty() || is_fixed(builder, id) {
            return None;
        }
        match &values.fixed[facts.value.expand()?] {
            Some(constant) => Some(builder.node(Kind::Constant(constant.clone()), (), expr.ty)),
            None => known_address(builder, analysis, id)
                .or_else(|| load_of_holder(builder, analysis, id)),
        }
    })
}

fn known_address(builder: &mut Builder<'_>, analysis: &Analysis, id: ExprId) -> Option<ExprId> {
    let body = &builder.body;
    let values = &analysis.values;
    if body.loaded_local(id).is_none() || !builder.module.types.is_ref(body[id].ty) {
        return None;
    }
    let Origin::Store(store) = values.definitions.all[values.definition(&body[id])?].origin else {
        return None;
    };
    let address = body[store].operands[1];
    is_fixed(builder, address).then(|| builder.body.copy(address))
}

/// Whether this is an address that is known at compile time, or the slice of a fixed array at one.
fn is_fixed(builder: &Builder<'_>, id: ExprId) -> bool {
    let address = builder.sliced_array(id).unwrap_or(id);
    builder.fixed_place(address).is_some()
}

fn load_of_holder(
    builder: &mut Builder<'_>,
    analysis: &mut Analysis,
    id: ExprId,
) -> Option<ExprId> {
    let values = &mut analysis.values;
    let expr = &builder.body[id];
    let holder = values.facts[id].holder.expand()?;
    let Name::Local(local) = analysis.variables.all[values.definitions.all[holder].variable].name
    else {
        return None;
    };
    let is_variable = matches!(expr.kind, Kind::Load)
        && matches!(builder.body[expr.operands[0]].kind, Kind::Global(_));
    // A global costs no more than a local.
    (!is_variable && builder.body.loaded_local(id) != Some(local)).then(|| {
        let load = builder.value(local);
        values.facts[builder.body[load].operands[0]].definition = holder.into();
        load
    })
}
