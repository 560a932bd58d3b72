//! Gives each string the form that its class has, and turns the operations on blocks into calls.
//! Afterwards an operation on strings means EWVM's own instruction.

use indexmap::{IndexMap, IndexSet};
use plc_middle::{
    ArcStr, Builder, Constant, Effects, Exit, ExprId, FunctionId, GlobalId, Kind, Library, LocalId,
    Module, Op, Relation, Span, TypeId,
};

use super::Inventory;
use super::sharing::Sharing;
use super::streams::Reading;
use super::string_classes::{Classes, Holder, holder_at, is_native};
use crate::snippet::snippet;
use crate::snippet::steps::*;

pub(super) fn lower_strings(
    module: &mut Module,
    library: &Library<'_>,
    inventory: &Inventory,
    unchecked: bool,
) {
    let whole_lines = Reading::of(inventory, unchecked).whole_lines;
    let classes = Classes::of(module, &inventory.functions, whole_lines, unchecked);
    let mut globals = IndexSet::new();
    for body in inventory
        .functions
        .iter()
        .map(|&function| &module.functions[function].body)
    {
        body.visit(|_, expr| {
            if let Kind::Global(global) = expr.kind {
                globals.insert(global);
            }
        });
    }
    let has_string_blocks = classes.is_block(Holder::Memory);
    let mut sharing = Sharing::new(
        module,
        library,
        has_string_blocks,
        inventory.has(Op::Resize),
    );
    let mut lowering = Lowering {
        library,
        classes,
        whole_lines,
        globals,
        literals: IndexMap::new(),
    };
    for &function in &inventory.functions {
        let builder = &mut Builder::edit(module, function);
        lowering.function(builder);
        sharing.mark_copies(builder);
    }
}

struct Lowering<'a> {
    library: &'a Library<'a>,
    classes: Classes,
    whole_lines: bool,
    /// Those that the functions with strings use.
    globals: IndexSet<GlobalId>,
    /// The function that gives each literal as a block.
    literals: IndexMap<ArcStr, FunctionId>,
}

impl Lowering<'_> {
    fn function(&mut self, builder: &mut Builder<'_>) {
        let function = builder.function;
        let variables = builder.body.locals.len();
        let mut written = cranelift_entity::EntitySet::new();
        builder.body.visit(|_, expr| {
            written.extend((expr.kind == Kind::Op(Op::Write)).then(|| expr.operands[0]))
        });
        builder.rewrite(|builder, id| match builder.body[id].kind.clone() {
            Kind::Constant(Constant::String(text))
                if !is_native(&text) && !written.contains(id) =>
            {
                Some(self.literal(builder, &text))
            }
            _ => self.expr(builder, id),
        });
        for block in builder.body.layout.clone() {
            if let Exit::Return(values) = builder.body.blocks[block].exit.clone() {
                for value in values {
                    self.pass(builder, value, Holder::Result(function));
                }
            }
        }
        self.initialise(builder, variables);
    }

    /// Cells start as 0, which is the empty block but no native string.
    fn initialise(&self, builder: &mut Builder<'_>, variables: usize) {
        let function = builder.function;
        let parameters = builder.module.functions[function]
            .signature
            .parameters
            .len();
        let locals: Vec<_> = builder
            .body
            .locals
            .keys()
            .take(variables)
            .skip(parameters)
            .collect();

        builder.span = builder.module.functions[function].span;
        let mut addresses = Vec::new();
        if function == FunctionId::ENTRY {
            addresses.extend(
                self.globals
                    .iter()
                    .map(|&global| builder.global_address(global)),
            );
        }
        addresses.extend(locals.into_iter().map(|local| builder.address(local)));
        addresses.retain(|&address| {
            builder.target(address) == TypeId::STRING
                && !self
                    .classes
                    .is_block(holder_at(function, &builder.body, address))
        });
        if !addresses.is_empty() {
            builder.prepend(|builder| {
                for address in addresses {
                    builder.assign(address, "");
                }
            });
        }
    }

    fn expr(&mut self, builder: &mut Builder<'_>, id: ExprId) -> Option<ExprId> {
        let function = builder.function;
        let operands = builder.body[id].operands.to_vec();
        let own = Holder::Expr(function, id);
        let place = operands.first().map_or(Holder::Memory, |&address| {
            holder_at(function, &builder.body, address)
        });
        match builder.body[id].kind {
            Kind::Load
                if builder.ty(id) == TypeId::STRING
                    && place == Holder::Memory
                    && !self.classes.is_block(place) =>
            {
                let loaded = builder.relocate(id);
                return Some(self.library.call(builder, "or_empty", (loaded,)));
            }
            Kind::Store => self.pass(builder, operands[1], place),
            Kind::Conditional => {
                for &arm in &operands[1..] {
                    self.pass(builder, arm, own);
                }
            }
            Kind::Sequence => {
                if let Some(&last) = operands.last() {
                    self.pass(builder, last, own);
                }
            }
            Kind::CallIndirect => {
                for &argument in &operands {
                    self.pass(builder, argument, Holder::Memory);
                }
            }
            Kind::Call {
                function: callee, ..
            } => {
                for (&argument, index) in operands.iter().zip(0..) {
                    self.pass(
                        builder,
                        argument,
                        Holder::Local(callee, LocalId::from_u32(index)),
                    );
                }
            }
            Kind::Op(op) => return self.operation(builder, id, op, place),
            _ => {}
        }
        None
    }

    fn operation(
        &mut self,
        builder: &mut Builder<'_>,
        id: ExprId,
        op: Op,
        place: Holder,
    ) -> Option<ExprId> {
        let function = builder.function;
        let mut operands = builder.body[id].operands.to_vec();
        let is_block = |id| self.classes.is_block(Holder::Expr(function, id));
        let on_blocks = is_block(id) || operands.iter().any(|&operand| is_block(operand));
        let routine = match op {
            Op::Write
                if let Some(Constant::String(text)) =
                    builder.body.constant(operands[0]).cloned() =>
            {
                return write_literal(builder, &text);
            }
            Op::ReadLine | Op::ReadRestLine if on_blocks && self.whole_lines => {
                let line = builder.relocate(id);
                return Some(self.library.call(builder, "to_block", (line,)));
            }
            Op::Append if !self.classes.is_block(place) => {
                return Some(builder.bind(
                    [operands[0], operands[1]],
                    |builder, [address, suffix]| {
                        let old = builder.load(address);
                        let old = if place == Holder::Memory {
                            self.library.call(builder, "or_empty", (old,))
                        } else {
                            old
                        };
                        let joined = builder.op(Op::Concat, (old, suffix));
                        builder.store(address, joined)
                    },
                ));
            }
            Op::CompareText if !on_blocks => {
                return Some(self.library.call(builder, "compare_natives", operands));
            }
            Op::Append => "append",
            Op::AppendChar => "append_char",
            Op::SetChar { .. } => "set_char",
            _ if !on_blocks => return None,
            Op::Length => "block_length",
            Op::CharAt { .. } => "block_char",
            Op::Concat => "join",
            Op::Substring => "substring",
            Op::CompareText => "compare_blocks",
            Op::CharToText => "char_to_block",
            Op::Write => "write_block",
            Op::WritePadded => "write_block_padded",
            Op::ScanInt | Op::ScanReal => {
                let native = self.library.call(builder, "number_in_block", operands);
                return Some(builder.op(op, (native,)));
            }
            _ => return None,
        };
        for (index, &operand) in operands.iter().enumerate() {
            let may_change = operands[index + 1..]
                .iter()
                .any(|&later| builder.body[later].effects.any(Effects::WRITES));
            self.make_block(builder, operand, may_change);
        }
        if let Op::CharAt { first } | Op::SetChar { first } = op {
            operands.push(builder.value(first));
        }
        Some(self.library.call(builder, routine, operands))
    }

    /// Readies a value, if it is a string, to be kept by `holder`.
    fn pass(&mut self, builder: &mut Builder<'_>, value: ExprId, holder: Holder) {
        if self.classes.is_block(holder) {
            self.make_block(builder, value, true);
        }
    }

    /// A block that `is_kept` beside the variable that it came from must not be changed in place.
    fn make_block(&mut self, builder: &mut Builder<'_>, value: ExprId, is_kept: bool) {
        let is_block = self.classes.is_block(Holder::Expr(builder.function, value));
        let made = match builder.body[value].kind.clone() {
            _ if builder.ty(value) != TypeId::STRING => return,
            Kind::Constant(Constant::String(text)) => self.literal(builder, &text),
            Kind::Load if is_block && is_kept => self.wrap(builder, "share", value),
            _ if is_block => return,
            _ => self.wrap(builder, "to_block", value),
        };
        builder.body.replace(value, made);
    }

    fn wrap(&self, builder: &mut Builder<'_>, routine: &str, value: ExprId) -> ExprId {
        let value = builder.relocate(value);
        self.library.call(builder, routine, (value,))
    }

    /// The block is made when the literal is first used, and kept in a global.
    fn literal(&mut self, builder: &mut Builder<'_>, text: &ArcStr) -> ExprId {
        if text.is_empty() {
            return snippet(builder, [Int(0)], (), TypeId::STRING);
        }
        let function = *self.literals.entry(text.clone()).or_insert_with(|| {
            let function =
                builder
                    .module
                    .declare("literal", Span::NONE, Vec::new(), vec![TypeId::STRING]);
            let global = builder.module.global("", TypeId::INT);
            let mut builder = Builder::new(builder.module, function);
            let is_new = builder.compare(global, Relation::Equal, 0);
            let done = builder.block("made");
            builder.require(is_new, "make", done);
            let length = text.chars().count() as i64;
            let cells = [length, 0]
                .into_iter()
                .chain(text.chars().map(|character| character as i64));
            let mut steps = vec![alloc(length + 2)];
            for (cell, value) in (0..).zip(cells) {
                steps.extend([DUP, Int(value), store(cell)]);
            }
            let address = builder.global_address(global);
            let block = snippet(&mut builder, steps, (), TypeId::INT);
            builder.assign(address, block);
            builder.enter(done);
            let block = builder.cast(global, TypeId::STRING);
            builder.exit(Exit::Return(vec![block]));
            function
        });
        builder.call(function, ())
    }
}

/// Writes text that no literal can spell, in pieces that some can.
fn write_literal(builder: &mut Builder<'_>, text: &str) -> Option<ExprId> {
    if is_native(text) {
        return None;
    }
    let mut writes = Vec::new();
    let mut piece = String::new();
    for character in text.chars() {
        piece.push(character);
        if !is_native(&piece) {
            piece.pop();
            writes.extend((!piece.is_empty()).then(|| builder.op(Op::Write, (piece.as_str(),))));
            piece = character.to_string();
        }
        if !is_native(&piece) {
            piece.clear();
            writes.push(builder.op(Op::Write, (character,)));
        }
    }
    writes.extend((!piece.is_empty()).then(|| builder.op(Op::Write, (piece.as_str(),))));
    let last = writes.pop()?;
    Some(builder.sequence(writes, last))
}
