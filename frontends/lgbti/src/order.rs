//! Marks, as the tree is built, what the grammar takes only so that it can get a good message.

use plc_frontend::syntax::NodeId;
use plc_imperative::{Kind, Scalar};

use crate::{Own, Tree};

pub(crate) fn program(tree: &mut Tree, start: u32, end: u32, items: Vec<NodeId>) -> NodeId {
    let has_statement = items.iter().any(|&item| !is_declaration(tree, item));
    let mut items = marked(tree, items, true);
    items.extend((!has_statement).then(|| tree.node(Kind::Own(Own::NoStatement), end, end, ())));
    tree.node(Kind::Program, start, end, items)
}

pub(crate) fn block(
    tree: &mut Tree,
    start: u32,
    end: u32,
    items: Vec<NodeId>,
    may_declare: bool,
) -> NodeId {
    let items = marked(tree, items, may_declare);
    tree.node(Kind::Block, start, end, items)
}

fn is_declaration(tree: &Tree, item: NodeId) -> bool {
    matches!(tree.kind(item), Some(Kind::Variables | Kind::Function))
}

fn marked(tree: &mut Tree, items: Vec<NodeId>, mut may_declare: bool) -> Vec<NodeId> {
    let mut all = Vec::new();
    for item in items {
        let variables = match (tree.kind(item), tree.parts(item)) {
            (Some(Kind::Function), [_, _, parameters]) => tree.children(parameters).to_vec(),
            (Some(Kind::Variables), _) => vec![item],
            _ => Vec::new(),
        };
        let late = (!may_declare && is_declaration(tree, item)).then_some((Own::Late, item));
        let bad_arrays: Vec<_> = variables
            .into_iter()
            .flat_map(|variables| bad_arrays(tree, variables))
            .collect();
        for (mark, node) in late
            .into_iter()
            .chain(bad_arrays.into_iter().map(|array| (Own::BadArray, array)))
        {
            all.push(tree.node(
                Kind::Own(mark),
                tree.span(node).start,
                tree.span(node).end,
                (),
            ));
        }
        may_declare &= is_declaration(tree, item);
        all.push(item);
    }
    all
}

fn bad_arrays(tree: &Tree, variables: NodeId) -> impl Iterator<Item = NodeId> {
    let [ty, declarators] = tree.parts(variables);
    let is_bad = move |&declarator: &NodeId| {
        tree.kind(ty) != Some(Kind::Type(Scalar::Integer))
            && tree.parts::<2>(declarator)[1].present().is_some()
    };
    tree.children(declarators).iter().copied().filter(is_bad)
}
