//! Turns a switch into branches, unless the target has a table for it and the table would be well filled.

use plc_middle::{BlockId, Builder, Case, Exit, Held, Relation};

/// Up to this many cases are tried in turn; more are halved first.
const IN_TURN: usize = 4;
const LARGEST_TABLE: i128 = 1024;

pub(super) fn lower_switches(builder: &mut Builder<'_>, has_table: bool) {
    for block in std::mem::take(&mut builder.body.layout) {
        let Exit::Switch {
            value,
            ref cases,
            otherwise,
        } = builder.body.blocks[block].exit
        else {
            builder.body.layout.push(block);
            continue;
        };
        let mut cases = cases.clone();
        cases.sort_by_key(|case| case.low);
        if has_table && is_dense(&cases) {
            builder.body.layout.push(block);
            continue;
        }
        builder.span = builder.body.blocks[block].exit_span;
        builder.enter(block);
        let value = builder.read_once(value);
        search(builder, value, &cases, otherwise);
    }
}

fn is_dense(cases: &[Case]) -> bool {
    let [first, _, .., last] = cases else {
        return false;
    };
    i128::from(last.high) - i128::from(first.low) < LARGEST_TABLE.min(cases.len() as i128 * 16)
}

fn search(builder: &mut Builder<'_>, value: Held, cases: &[Case], otherwise: BlockId) {
    if cases.len() > IN_TURN {
        let (lower, upper) = cases.split_at(cases.len() / 2);
        let above = builder.block("above");
        let is_lower = builder.compare(value, Relation::Less, upper[0].low);
        builder.require(is_lower, "below", above);
        search(builder, value, lower, otherwise);
        builder.enter(above);
        return search(builder, value, upper, otherwise);
    }
    for case in cases {
        let misses = if case.low == case.high {
            builder.compare(value, Relation::Unequal, case.low)
        } else {
            let below = builder.compare(value, Relation::Less, case.low);
            let above = builder.compare(value, Relation::Greater, case.high);
            builder.or_else(below, above)
        };
        builder.require(misses, "test", case.target);
    }
    builder.jump(otherwise);
}
