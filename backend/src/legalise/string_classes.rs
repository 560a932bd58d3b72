//! Decides which strings can be EWVM's own, and which must be blocks of characters.
//!
//! A native string is written in one step, but is cut at 100 units and cannot be taken apart or changed.
//! It can become a block at run time; a block cannot become one. So a variable is a block if anything that
//! flows into it is. All strings that are reached through an address share one class.

use plc_middle::{
    Body, Constant, Exit, ExprId, FunctionId, GlobalId, Kind, LocalId, Module, Op, TypeId,
};
use plc_vm::ewvm::{STRING_UNITS, can_be_literal};
use rustc_hash::{FxHashMap, FxHashSet};

/// Something that holds strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    /// Stands for the operations whose result is always a block.
    Block,
    Memory,
    /// The lines that are read.
    Input,
    Global(GlobalId),
    Local(FunctionId, LocalId),
    Result(FunctionId),
    Expr(FunctionId, ExprId),
}

pub(super) struct Classes(FxHashSet<Holder>);

impl Classes {
    pub(super) fn of(
        module: &Module,
        functions: &[FunctionId],
        whole_lines: bool,
        unchecked: bool,
    ) -> Self {
        let mut flows = Flows {
            module,
            unchecked,
            edges: FxHashMap::default(),
        };
        if !whole_lines {
            flows.add(Holder::Block, Holder::Input);
        }
        for &function in functions {
            let owner = &module.functions[function];
            owner
                .body
                .visit(|id, _| flows.expr(function, &owner.body, id));
            for &block in &owner.body.layout {
                if let Exit::Return(values) = &owner.body.blocks[block].exit {
                    for &value in values {
                        flows.add(Holder::Expr(function, value), Holder::Result(function))
                    }
                }
            }
        }
        let mut blocks = FxHashSet::default();
        let mut pending = vec![Holder::Block];
        while let Some(holder) = pending.pop() {
            if blocks.insert(holder) {
                pending.extend(flows.edges.remove(&holder).unwrap_or_default());
            }
        }
        Self(blocks)
    }

    pub(super) fn is_block(&self, holder: Holder) -> bool {
        self.0.contains(&holder)
    }
}

/// What holds the string at an address.
pub(super) fn holder_at(function: FunctionId, body: &Body, address: ExprId) -> Holder {
    match body[address].kind {
        Kind::Local(local) => Holder::Local(function, local),
        Kind::Global(global) => Holder::Global(global),
        _ => Holder::Memory,
    }
}

/// Whether a literal can spell the text with one unit for each character.
pub(super) fn is_native(text: &str) -> bool {
    can_be_literal(text)
        && text.chars().count() <= STRING_UNITS
        && text.chars().all(|c| c.len_utf16() == 1)
}

struct Flows<'a> {
    module: &'a Module,
    unchecked: bool,
    edges: FxHashMap<Holder, Vec<Holder>>,
}

impl Flows<'_> {
    fn add(&mut self, from: Holder, to: Holder) {
        self.edges.entry(from).or_default().push(to);
    }

    fn join(&mut self, one: Holder, other: Holder) {
        self.add(one, other);
        self.add(other, one);
    }

    fn expr(&mut self, function: FunctionId, body: &Body, id: ExprId) {
        let expr = &body[id];
        let own = Holder::Expr(function, id);
        let strings = expr
            .operands
            .iter()
            .enumerate()
            .filter(|&(_, &operand)| body[operand].ty == TypeId::STRING);
        let strings: Vec<_> = strings
            .map(|(index, &operand)| (index, Holder::Expr(function, operand)))
            .collect();
        let place = expr
            .operands
            .first()
            .map(|&address| holder_at(function, body, address));
        let accesses = matches!(
            expr.kind,
            Kind::Load | Kind::Store | Kind::Op(Op::Append | Op::AppendChar | Op::SetChar { .. })
        );
        for &address in expr.operands.iter().skip(usize::from(accesses)) {
            if self.module.types[body[address].ty] == plc_middle::Type::Ref(TypeId::STRING) {
                self.join(holder_at(function, body, address), Holder::Memory);
            }
        }
        match (&expr.kind, place) {
            (Kind::Constant(Constant::String(text)), _) if !is_native(text) => {
                self.add(Holder::Block, own)
            }
            (Kind::Load, Some(place)) if expr.ty == TypeId::STRING => self.add(place, own),
            (Kind::Op(Op::Append), Some(place)) if self.unchecked => self.add(strings[0].1, place),
            (Kind::Op(Op::Append | Op::AppendChar | Op::SetChar { .. }), Some(place)) => {
                self.add(Holder::Block, place)
            }
            (Kind::Store, Some(place)) => {
                for &(_, value) in &strings {
                    self.add(value, place);
                }
            }
            (Kind::Op(Op::Concat), _) if self.unchecked => {
                for &(_, part) in &strings {
                    self.add(part, own);
                }
            }
            (Kind::Conditional, _) => {
                for &(_, arm) in &strings {
                    self.add(arm, own);
                }
            }
            (Kind::Sequence, _) if expr.ty == TypeId::STRING => {
                self.add(strings[strings.len() - 1].1, own)
            }
            (Kind::Op(Op::Concat | Op::Substring | Op::CharToText), _) => {
                self.add(Holder::Block, own)
            }
            (Kind::Op(Op::ReadLine | Op::ReadRestLine | Op::ReadRest), _) => {
                self.add(Holder::Input, own)
            }
            (Kind::Op(op), _) => self.operation(*op, body, id),
            (
                Kind::Call {
                    function: callee,
                    into,
                },
                _,
            ) => {
                for &(index, argument) in &strings {
                    self.add(
                        argument,
                        Holder::Local(*callee, LocalId::from_u32(index as u32)),
                    )
                }
                if expr.ty == TypeId::STRING {
                    self.add(Holder::Result(*callee), own);
                }
                for &local in into {
                    self.join(Holder::Result(*callee), Holder::Local(function, local))
                }
            }
            (Kind::CallIndirect, _) => {
                for &(_, argument) in &strings {
                    self.add(argument, Holder::Memory);
                }
                if expr.ty == TypeId::STRING {
                    self.add(Holder::Memory, own);
                }
            }
            (&Kind::Function(callee), _) => {
                let parameters = self.module.functions[callee]
                    .signature
                    .parameters
                    .iter()
                    .zip(0..);
                for (_, index) in parameters.filter(|&(&ty, _)| ty == TypeId::STRING) {
                    self.join(
                        Holder::Local(callee, LocalId::from_u32(index)),
                        Holder::Memory,
                    );
                }
                if self.module.functions[callee]
                    .signature
                    .results
                    .contains(&TypeId::STRING)
                {
                    self.join(Holder::Result(callee), Holder::Memory);
                }
            }
            _ => {}
        }
    }

    /// A line may hold characters of two units, so it must be a block in a program that counts characters.
    fn operation(&mut self, op: Op, body: &Body, id: ExprId) {
        let may_be_read = |&operand: &ExprId| {
            let is_made = matches!(
                body[operand].kind,
                Kind::Constant(_)
                    | Kind::Op(Op::IntToText | Op::RealToText | Op::Fixed | Op::Scientific)
            );
            body[operand].ty == TypeId::STRING && !is_made
        };
        let counts = matches!(
            op,
            Op::Length | Op::CharAt { .. } | Op::CompareText | Op::WritePadded
        );
        if counts && body[id].operands.iter().any(may_be_read) && !self.unchecked {
            self.add(Holder::Block, Holder::Input);
        }
    }
}
