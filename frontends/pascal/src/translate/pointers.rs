//! `@` and `^`.
//!
//! No pointer may lead into a frame, so a local whose address may be taken lives in the heap, and is
//! disposed of when its routine returns.

use std::collections::HashSet;

use plc_frontend::mistakes::unsupported;
use plc_frontend::syntax::NodeId;
use plc_middle::{ExprId, Op, Span};

use super::Translator;
use super::values::{Form, Root, Value};
use super::variables::Home;
use crate::syntax::{Kind, Tree};
use crate::types::{Shape, Ty};
use crate::{mistakes, refusals};

/// Which locals may have their address taken, judged by name before the walk.
pub(super) struct Addressed<'a> {
    names: HashSet<&'a str>,
    /// Whether `@` may reach a variable under another name: through a parameter or a `with`.
    is_any: bool,
}

impl<'a> Addressed<'a> {
    pub(super) fn find(tree: &Tree, folded: &'a str) -> Self {
        let (mut names, mut aliases) = (HashSet::new(), HashSet::new());
        let key = |name: NodeId| folded.get(tree.span(name).range()).unwrap_or_default();
        for node in tree.nodes() {
            let [mut first] = tree.parts(node);
            match tree.kind(node) {
                Some(Kind::AddressOf) => {
                    while matches!(
                        tree.kind(first),
                        Some(Kind::Index | Kind::Field | Kind::Group)
                    ) {
                        [first] = tree.parts(first);
                    }
                    names.insert(key(first));
                }
                Some(Kind::Fields | Kind::Parameters(_)) => {
                    aliases.extend(tree.children(first).iter().map(|&name| key(name)))
                }
                _ => {}
            }
        }
        Self {
            is_any: !names.is_disjoint(&aliases),
            names,
        }
    }

    pub(super) fn includes(&self, name: &str) -> bool {
        self.is_any
            || (!self.names.is_empty() && self.names.contains(name.to_ascii_lowercase().as_str()))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.names.is_empty()
    }
}

impl Translator<'_> {
    /// The address that a pointer to `target` leads to.
    pub(super) fn follow(&mut self, pointer: ExprId, target: Ty) -> ExprId {
        let address = self.ir.deref(pointer, true);
        if self.types.is_plain(target) {
            address
        } else {
            self.ir.field(address, 0)
        }
    }

    pub(super) fn dereference(&mut self, pointer: Value, span: Span) -> Value {
        let Shape::Pointer(id) = self.types[pointer.ty] else {
            return self.mismatch(&pointer, "a pointer");
        };
        let (target, pointer) = (self.types.targets[id], self.load(pointer));
        self.ir.at(span);
        Value::place(self.follow(pointer, target), Root::Heap, target, span)
    }

    pub(super) fn address_of(&mut self, operand: NodeId, span: Span) -> Value {
        let value = self.callee(operand);
        self.note_set(value.root());
        let address = match value.form {
            _ if value.is_error() => return value,
            Form::Routines { overloads, .. } => {
                return Value {
                    ty: Ty::VOID,
                    span,
                    form: Form::Routines {
                        overloads,
                        is_address: true,
                    },
                };
            }
            Form::Place {
                address,
                root: Root::Heap | Root::Variable(_),
            } => address,
            Form::Character { .. } => return self.fail(unsupported(refusals::RAW_MEMORY, span)),
            _ => return self.fail(mistakes::no_address(value.span)),
        };
        let ty = self.types.pointer_to(value.ty);
        let boxed = match value.root() {
            Some(Root::Variable(id))
                if self.is(operand, Kind::Name) && self.variables[id].ty == value.ty =>
            {
                Some(self.variables[id])
            }
            _ => None,
        };
        let pointer = match boxed.map(|variable| (variable.owner, variable.home)) {
            Some((owner, Home::Boxed(local))) => {
                let pointer = self.reach(owner, local);
                self.ir.load(pointer)
            }
            _ if self.ir.body[address].kind == (plc_middle::Kind::Deref { checked: true }) => {
                self.ir.body[address].operands[0]
            }
            _ if !self.types.is_plain(value.ty) => {
                return self.fail(unsupported(
                    "pointers to variables of procedural types",
                    span,
                ));
            }
            _ => {
                let lowered = self.lower(ty);
                self.ir
                    .at(span)
                    .node(plc_middle::Kind::Op(Op::PointTo), (address,), lowered)
            }
        };
        self.computed(pointer, ty, span)
    }
}
