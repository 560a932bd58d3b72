//! A syntax tree in an arena. Every node has the same shape, and its kind says what its children are.

use plc_middle::Span;

use crate::Outline;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(u32);

impl NodeId {
    /// Stands for a part that was left out. It has no kind and no children.
    pub const ABSENT: Self = Self(0);

    pub fn present(self) -> Option<Self> {
        (self != Self::ABSENT).then_some(self)
    }
}

struct Node<K> {
    /// None for a list.
    kind: Option<K>,
    span: Span,
    children: std::ops::Range<u32>,
}

pub struct Tree<K> {
    nodes: Vec<Node<K>>,
    children: Vec<NodeId>,
}

impl<K> Default for Tree<K> {
    fn default() -> Self {
        Self {
            nodes: vec![Node {
                kind: None,
                span: Span::NONE,
                children: 0..0,
            }],
            children: Vec::new(),
        }
    }
}

/// A child: a node, one that may be absent, or a list of them.
pub trait Part<K> {
    fn into_node(self, tree: &mut Tree<K>) -> NodeId;
}

impl<K> Part<K> for NodeId {
    fn into_node(self, _: &mut Tree<K>) -> NodeId {
        self
    }
}

impl<K, T: Part<K>> Part<K> for Option<T> {
    fn into_node(self, tree: &mut Tree<K>) -> NodeId {
        self.map_or(NodeId::ABSENT, |part| part.into_node(tree))
    }
}

impl<K: Copy> Part<K> for Vec<NodeId> {
    fn into_node(self, tree: &mut Tree<K>) -> NodeId {
        let mut spans = self
            .iter()
            .filter_map(|id| id.present())
            .map(|id| tree.span(id));
        let span = spans.next().map_or(Span::NONE, |first| {
            first.to(spans.next_back().unwrap_or(first))
        });
        tree.add(None, span, &self)
    }
}

/// A tuple of [`Part`]s, or a vector of nodes.
pub trait Parts<K> {
    fn add_to(self, tree: &mut Tree<K>, kind: K, span: Span) -> NodeId;
}

macro_rules! tuples {
    ($(($($name:ident $index:tt),*))*) => {$(
        impl<K: Copy, $($name: Part<K>),*> Parts<K> for ($($name,)*) {
            fn add_to(self, tree: &mut Tree<K>, kind: K, span: Span) -> NodeId {
                let children = [$(self.$index.into_node(tree)),*];
                tree.add(Some(kind), span, &children)
            }
        }
    )*};
}
tuples!(() (A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4));

impl<K: Copy> Parts<K> for Vec<NodeId> {
    fn add_to(self, tree: &mut Tree<K>, kind: K, span: Span) -> NodeId {
        tree.add(Some(kind), span, &self)
    }
}

impl<K: Copy> Tree<K> {
    pub fn node(&mut self, kind: K, start: u32, end: u32, parts: impl Parts<K>) -> NodeId {
        parts.add_to(
            self,
            kind,
            Span {
                start: start.min(end),
                end,
            },
        )
    }

    fn add(&mut self, kind: Option<K>, span: Span, children: &[NodeId]) -> NodeId {
        let first = self.children.len() as u32;
        self.children.extend_from_slice(children);
        self.nodes.push(Node {
            kind,
            span,
            children: first..self.children.len() as u32,
        });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Every node, each after its children.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<K> {
        (1..self.nodes.len() as u32).map(NodeId)
    }

    /// None for a list, and for a part that is absent.
    pub fn kind(&self, id: NodeId) -> Option<K> {
        self.nodes[id.0 as usize].kind
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.nodes[id.0 as usize].span
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        let range = &self.nodes[id.0 as usize].children;
        &self.children[range.start as usize..range.end as usize]
    }

    /// The first children; those that it lacks are absent.
    pub fn parts<const N: usize>(&self, id: NodeId) -> [NodeId; N] {
        std::array::from_fn(|index| {
            self.children(id)
                .get(index)
                .copied()
                .unwrap_or(NodeId::ABSENT)
        })
    }

    /// The first node that has more than `most` levels, itself included.
    pub fn deeper_than(&self, most: usize) -> Option<NodeId> {
        let mut depths = Vec::with_capacity(self.nodes.len());
        depths.push(0u32);
        self.nodes().find(|&id| {
            let below = self
                .children(id)
                .iter()
                .map(|child| depths[child.0 as usize])
                .max()
                .unwrap_or(0);
            depths.push(below + u32::from(self.kind(id).is_some()));
            depths[id.0 as usize] as usize > most
        })
    }

    /// One node to a line, indented by its depth. `label` gives a node's text; with none, its children stand for it.
    pub fn dump(&self, root: NodeId, label: impl Fn(NodeId, K) -> Option<String>) -> String {
        let mut outline = Outline::default();
        self.outline(&mut outline, root, &label);
        outline.finish()
    }

    fn outline(&self, out: &mut Outline, id: NodeId, label: &impl Fn(NodeId, K) -> Option<String>) {
        let children = |out: &mut Outline| {
            for &child in self.children(id) {
                self.outline(out, child, label);
            }
        };
        match self.kind(id).and_then(|kind| label(id, kind)) {
            Some(text) => out.node(text, children),
            None => children(out),
        }
    }
}

/// For the grammars' lists.
pub fn and<T>(mut list: Vec<T>, more: impl IntoIterator<Item = T>) -> Vec<T> {
    list.extend(more);
    list
}
