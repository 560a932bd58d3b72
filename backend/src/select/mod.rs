//! Selects instructions. The walk over blocks and trees is here; a [`Dialect`] does the rest.

mod ewvm;
mod lifetimes;
mod plc;
mod plc_types;
mod uses;

use cranelift_entity::SecondaryMap;
use plc_middle::{
    BlockId, Body, Constant, Exit, ExprId, FunctionId, Kind, Level, Module, Names, Op, Relation,
    Span, TypeId,
};
use plc_vm::{Label, LabelId, Listing};

use self::uses::Uses;
use crate::debug::{DebugTable, Guard, Site};
use crate::legalise::GrowingArrays;
use crate::{Generated, Options, Target};

pub(crate) fn select(module: &Module, options: Options, growing: GrowingArrays) -> Generated {
    let uses = Uses::of(module);
    let optimises = options.level == Level::Optimised;
    match options.target {
        Target::Ewvm => ewvm::select(module, &uses, optimises, growing),
        Target::Plc => plc::select(module, &uses, optimises),
    }
}

trait Dialect: Sized {
    type Instruction;
    const NOT: Self::Instruction;
    const DROP: Self::Instruction;
    fn jump(label: LabelId) -> Self::Instruction;
    fn jump_if_zero(label: LabelId) -> Self::Instruction;

    fn prologue(walk: &mut Walk<'_, Self>);
    /// After a function's code, which has the labels from `first_label` on.
    fn epilogue(_walk: &mut Walk<'_, Self>, _first_label: usize) {}
    /// A statement that is not part of another.
    fn root(walk: &mut Walk<'_, Self>, id: ExprId) {
        walk.statement(id);
    }
    /// Anything but a conditional, a sequence or a comparison.
    fn expr(walk: &mut Walk<'_, Self>, id: ExprId);
    /// Compares the two values on the stack. With `is_test`, any number but 0 will do for true.
    fn compare(walk: &mut Walk<'_, Self>, relation: Relation, ty: TypeId, is_test: bool);
    /// Anything but a jump or a branch.
    fn exit(walk: &mut Walk<'_, Self>, exit: &Exit);
}

struct Walk<'m, D: Dialect> {
    module: &'m Module,
    dialect: D,
    listing: Listing<D::Instruction>,
    debug: DebugTable,
    names: Names,
    uses: &'m Uses,
    optimises: bool,
    function: FunctionId,
    body: &'m Body,
    blocks: SecondaryMap<BlockId, Option<LabelId>>,
    span: Span,
    /// Of the expression at hand.
    depth: u32,
}

impl<'m, D: Dialect> Walk<'m, D> {
    fn new(module: &'m Module, uses: &'m Uses, optimises: bool, dialect: D, names: Names) -> Self {
        Self {
            module,
            dialect,
            listing: Listing::default(),
            debug: DebugTable {
                types: module.types.clone(),
                inlinings: module.inlinings.clone(),
                marks: module.marks.clone(),
                ..DebugTable::default()
            },
            names,
            uses,
            optimises,
            function: FunctionId::ENTRY,
            body: &module.functions[FunctionId::ENTRY].body,
            blocks: SecondaryMap::new(),
            span: Span::NONE,
            depth: 0,
        }
    }

    fn functions(&mut self) {
        for (id, function) in self.module.live_functions() {
            self.function = id;
            self.body = &function.body;
            self.span = function.span;
            self.blocks = SecondaryMap::new();
            let first_label = self.listing.labels.len();
            D::prologue(self);
            let mut layout = function.body.layout.clone();
            if self.optimises {
                layout[1..]
                    .sort_by_key(|&block| matches!(self.body.blocks[block].exit, Exit::Trap(..)));
            }
            let mut starts = Vec::with_capacity(layout.len());
            for (index, &block) in layout.iter().enumerate() {
                starts.push(self.listing.code.len());
                self.block(block, layout.get(index + 1).copied());
            }
            for (&block, start) in layout.iter().zip(starts) {
                if let Some(label) = self.blocks[block] {
                    self.listing.labels[label].position = start;
                }
            }
            D::epilogue(self, first_label);
        }
    }

    fn block(&mut self, block: BlockId, next: Option<BlockId>) {
        let block = &self.body.blocks[block];
        for &statement in &block.statements {
            let first = self.listing.code.len();
            D::root(self, statement);
            if let Some(number) = self.mark_number(statement) {
                self.debug.sites[first].guard = Some(Box::new(Guard::Mark(number)));
            }
        }
        self.span = block.exit_span;
        let target = match block.exit {
            Exit::Jump(target) => target,
            Exit::Branch {
                condition,
                then,
                otherwise,
            } => {
                let (sense, taken, rest) = if next == Some(otherwise) {
                    (true, then, otherwise)
                } else {
                    (false, otherwise, then)
                };
                let label = self.label_of(taken);
                self.jump_if(condition, sense, label);
                rest
            }
            ref exit => return D::exit(self, exit),
        };
        if next != Some(target) {
            let label = self.label_of(target);
            self.emit(D::jump(label));
        }
    }

    fn mark_number(&self, statement: ExprId) -> Option<usize> {
        let marks = self.module.marks.as_ref()?;
        let (address, number) = self.body[statement].as_store()?;
        if self.body[address].kind != Kind::Global(marks.global) {
            return None;
        }
        usize::try_from(self.body.ordinal(number)?).ok()
    }

    fn statement(&mut self, id: ExprId) {
        self.value(id);
        if self.body[id].ty != TypeId::UNIT {
            self.at(id).emit(D::DROP);
        }
    }

    /// Leaves the value of an expression on the stack, and the span as it was.
    fn value(&mut self, id: ExprId) {
        let expr = &self.body[id];
        let outer = self.span;
        self.span = expr.span;
        self.depth += 1;
        plc_middle::descend(self.depth, |_| match (&expr.kind, &expr.operands[..]) {
            (Kind::Sequence, []) => {}
            (Kind::Sequence, [statements @ .., last]) => {
                for &statement in statements {
                    self.statement(statement);
                }
                self.value(*last);
            }
            (Kind::Conditional, &[condition, then, otherwise]) => {
                let other = self.label("else");
                let end = self.label("endif");
                self.jump_if(condition, false, other);
                self.value(then);
                self.emit(D::jump(end));
                self.place(other);
                self.value(otherwise);
                self.place(end);
            }
            (&Kind::Op(Op::Compare(relation)), &[left, _]) => {
                self.values(&expr.operands);
                D::compare(self, relation, self.body[left].ty, false);
            }
            (Kind::Cast | Kind::Op(Op::Ordinal | Op::ToChar | Op::ToBool), &[operand]) => {
                self.value(operand)
            }
            _ => D::expr(self, id),
        });
        self.span = outer;
        self.depth -= 1;
    }

    fn values(&mut self, ids: &[ExprId]) {
        for &id in ids {
            self.value(id);
        }
    }

    /// Goes to `label` if the condition is `sense`, and otherwise goes on.
    fn jump_if(&mut self, condition: ExprId, sense: bool, label: LabelId) {
        let expr = &self.body[condition];
        let literal = |id| {
            if let Some(&Constant::Bool(value)) = self.body.constant(id) {
                Some(value)
            } else {
                None
            }
        };
        // `a and b` is decided by a false `a`, and `a or b` by a true one.
        let short_circuit = match (&expr.kind, &expr.operands[..]) {
            (Kind::Conditional, &[left, right, otherwise]) if literal(otherwise) == Some(false) => {
                Some((left, right, false))
            }
            (Kind::Conditional, &[left, then, right]) if literal(then) == Some(true) => {
                Some((left, right, true))
            }
            _ => None,
        };
        plc_middle::recurse(|| match (short_circuit, &expr.kind) {
            (Some((left, right, decider)), _) => {
                let skip =
                    (decider != sense).then(|| self.label(if decider { "or" } else { "and" }));
                self.jump_if(left, decider, skip.unwrap_or(label));
                self.jump_if(right, sense, label);
                if let Some(skip) = skip {
                    self.place(skip);
                }
            }
            (_, Kind::Sequence) if let [statements @ .., last] = &expr.operands[..] => {
                for &statement in statements {
                    self.statement(statement);
                }
                self.jump_if(*last, sense, label);
            }
            (_, Kind::Op(Op::Not)) => self.jump_if(expr.operands[0], !sense, label),
            _ => {
                self.at(condition).test(condition, !sense);
                self.emit(D::jump_if_zero(label));
            }
        });
    }

    /// Leaves 0 unless the condition is `wanted`.
    fn test(&mut self, condition: ExprId, wanted: bool) {
        let expr = &self.body[condition];
        if let (&Kind::Op(Op::Compare(relation)), &[left, right]) = (&expr.kind, &expr.operands[..])
            && (wanted || relation.is_equality() || self.body[left].ty != TypeId::REAL)
        {
            let relation = if wanted { relation } else { relation.negated() };
            self.value(left);
            if relation != Relation::Unequal || self.body.ordinal(right) != Some(0) {
                self.value(right);
                D::compare(self, relation, self.body[left].ty, true);
            }
            return;
        }
        self.value(condition);
        if !wanted {
            self.emit(D::NOT);
        }
    }

    fn at(&mut self, id: ExprId) -> &mut Self {
        self.span = self.body[id].span;
        self
    }

    fn emit(&mut self, instruction: D::Instruction) {
        self.listing.code.push(instruction);
        self.debug.sites.push(Site {
            span: self.span,
            guard: None,
        });
    }

    fn emit_all(&mut self, instructions: impl IntoIterator<Item = D::Instruction>) {
        for instruction in instructions {
            self.emit(instruction);
        }
    }

    fn guarded(&mut self, instruction: D::Instruction, guard: Guard) {
        self.listing.code.push(instruction);
        self.debug.sites.push(Site {
            span: self.span,
            guard: Some(Box::new(guard)),
        });
    }

    fn label(&mut self, name: &str) -> LabelId {
        self.listing.labels.push(Label {
            name: self.names.unique(name, "routine"),
            position: 0,
        })
    }

    fn place(&mut self, label: LabelId) {
        self.listing.labels[label].position = self.listing.code.len();
    }

    fn label_of(&mut self, block: BlockId) -> LabelId {
        let label = self.blocks[block].unwrap_or_else(|| self.label(self.body.blocks[block].role));
        *self.blocks[block].insert(label)
    }
}

/// The text of an `err`, which cannot show a value.
fn message_without_value(message: &str) -> String {
    message.replacen("{}", "…", 1)
}
