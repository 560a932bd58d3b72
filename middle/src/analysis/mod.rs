//! What the passes know about a function. Each analysis takes time in proportion to the function's size.

mod definitions;
mod graph;
mod loops;
mod range;
mod ranges;
mod survey;
mod uses;
mod values;
mod variables;
mod walk;

pub(crate) use definitions::{DefinitionId, Origin};
pub use graph::Graph;
pub use loops::Loops;
pub(crate) use range::Range;
pub(crate) use ranges::Ranges;
pub(crate) use survey::{Survey, Writes};
pub(crate) use uses::Uses;
pub(crate) use values::{ValueId, Values};
pub(crate) use variables::{Name, Variables};
pub(crate) use walk::Step;

use crate::builder::Builder;
use crate::ir::ExprId;
use crate::target::{Stage, TargetDescription};

pub(crate) struct Analysis {
    pub(crate) stage: Stage,
    pub(crate) graph: Graph,
    pub(crate) steps: Vec<Step>,
    pub(crate) variables: Variables,
    pub(crate) values: Values,
}

impl Analysis {
    /// None for a function whose control is so tangled that the analysis would not take linear time,
    /// or that jumps back to its very start.
    pub(crate) fn of(
        builder: &Builder<'_>,
        target: &TargetDescription,
        survey: &Survey,
    ) -> Option<Self> {
        let graph = Graph::of(&builder.body);
        if !graph.predecessors(graph.order[0]).is_empty() {
            return None;
        }
        let steps = walk::steps(&builder.body, &graph);
        let variables = Variables::of(builder, survey, &steps);
        let definitions = definitions::Definitions::place(&graph, &variables, steps.len())?;
        let values = Values::of(builder, target, survey, &steps, &variables, definitions);
        Some(Self {
            stage: builder.module.stage,
            graph,
            steps,
            variables,
            values,
        })
    }

    /// Each after its operands, and after all that is sure to run before it.
    pub(crate) fn exprs(&self) -> impl DoubleEndedIterator<Item = ExprId> {
        self.steps.iter().filter_map(|step| {
            if let Step::Expr(id) = *step {
                Some(id)
            } else {
                None
            }
        })
    }
}
