//! Makes the expressions of a function. Its blocks are made in `control`.

use smallvec::{SmallVec, smallvec};

use crate::ir::{
    BlockId, Body, Constant, Expr, ExprId, FunctionId, GlobalId, Kind, LocalId, Module, Variable,
};
use crate::op::{Effects, Op, Relation};
use crate::span::Span;
use crate::types::{Type, TypeId};

/// Holds a function's body while it is built or changed, and puts it back when dropped.
pub struct Builder<'m> {
    pub module: &'m mut Module,
    pub body: Body,
    pub function: FunctionId,
    /// Where what is made next comes from.
    pub span: Span,
    /// The block being filled; none after an exit.
    pub(crate) current: Option<BlockId>,
}

/// The place where the building of a function stopped.
pub struct Suspended {
    function: FunctionId,
    span: Span,
    current: Option<BlockId>,
}

impl Drop for Builder<'_> {
    fn drop(&mut self) {
        self.module.functions[self.function].body = std::mem::take(&mut self.body);
    }
}

/// What can stand for an expression. A variable stands for its value.
pub trait Operand {
    fn build(self, builder: &mut Builder<'_>) -> ExprId;
}

/// A tuple or a vector of [`Operand`]s.
pub trait Operands {
    fn build(self, builder: &mut Builder<'_>) -> SmallVec<[ExprId; 4]>;
}

/// A value that was evaluated once, and can be an operand any number of times.
#[derive(Clone, Copy, Debug)]
pub struct Held(ExprId);

macro_rules! operands {
    ($($ty:ty => |$value:ident, $builder:ident| $made:expr;)*) => {$(
        impl Operand for $ty {
            fn build(self, $builder: &mut Builder<'_>) -> ExprId {
                let $value = self;
                $made
            }
        }
    )*};
}
operands! {
    ExprId => |id, _builder| id;
    Held => |held, builder| builder.duplicate(held.0);
    LocalId => |local, builder| { let address = builder.address(local); builder.load(address) };
    GlobalId => |global, builder| { let address = builder.global_address(global); builder.load(address) };
    Constant => |constant, builder| { let ty = constant.ty().expect("nil needs a type"); builder.node(Kind::Constant(constant), (), ty) };
    i64 => |value, builder| builder.value(Constant::Int(value));
    f64 => |value, builder| builder.value(Constant::Real(value));
    bool => |value, builder| builder.value(Constant::Bool(value));
    char => |value, builder| builder.value(Constant::Char(value));
    &str => |text, builder| builder.value(Constant::String(text.into()));
}

macro_rules! tuples {
    ($(($($name:ident $index:tt),*))*) => {$(
        impl<$($name: Operand),*> Operands for ($($name,)*) {
            fn build(self, _builder: &mut Builder<'_>) -> SmallVec<[ExprId; 4]> {
                smallvec![$(self.$index.build(_builder)),*]
            }
        }
    )*};
}
tuples!(() (A 0) (A 0, B 1) (A 0, B 1, C 2));

impl<T: Operand> Operands for Vec<T> {
    fn build(self, builder: &mut Builder<'_>) -> SmallVec<[ExprId; 4]> {
        self.into_iter()
            .map(|operand| operand.build(builder))
            .collect()
    }
}

impl<'m> Builder<'m> {
    /// For a function that has no body yet.
    pub fn new(module: &'m mut Module, function: FunctionId) -> Self {
        let mut builder = Self::edit(module, function);
        let start = builder.block("start");
        builder.enter(start);
        builder
    }

    pub fn edit(module: &'m mut Module, function: FunctionId) -> Self {
        let body = std::mem::take(&mut module.functions[function].body);
        let span = module.functions[function].span;
        Self {
            module,
            body,
            function,
            span,
            current: None,
        }
    }

    /// Leaves the current function half built, to build another that has no body yet.
    pub fn begin(&mut self, function: FunctionId) -> Suspended {
        let suspended = self.resume(Suspended {
            function,
            span: self.module.functions[function].span,
            current: None,
        });
        let start = self.block("start");
        self.enter(start);
        suspended
    }

    /// Gives what would go on with the function that is left.
    pub fn resume(&mut self, other: Suspended) -> Suspended {
        self.module.functions[self.function].body = std::mem::take(&mut self.body);
        self.body = std::mem::take(&mut self.module.functions[other.function].body);
        let left = Suspended {
            function: self.function,
            span: self.span,
            current: self.current,
        };
        self.function = other.function;
        self.span = other.span;
        self.current = other.current;
        left
    }

    /// Offers each expression to `change`, after its operands, and puts what that gives in its place.
    /// The new tree may use the old one's operands, but not the old one: [`Self::relocate`] it.
    /// Says whether anything was replaced.
    pub fn rewrite(&mut self, mut change: impl FnMut(&mut Self, ExprId) -> Option<ExprId>) -> bool {
        let roots: Vec<_> = self.body.roots().collect();
        roots.into_iter().fold(false, |has_changed, root| {
            self.rewrite_tree(root, 0, &mut change) | has_changed
        })
    }

    fn rewrite_tree(
        &mut self,
        id: ExprId,
        depth: u32,
        change: &mut impl FnMut(&mut Self, ExprId) -> Option<ExprId>,
    ) -> bool {
        let mut has_changed = false;
        for index in 0..self.body[id].operands.len() {
            let operand = self.body[id].operands[index];
            has_changed |= crate::descend(depth, |depth| self.rewrite_tree(operand, depth, change));
        }
        if has_changed {
            self.body.refresh(id);
        }
        self.span = self.body[id].span;
        let made = self.body.exprs.len();
        match change(self, id) {
            Some(new) => self.body.replace(id, new),
            // It has put something in the place of an operand.
            None if self.body.exprs.len() > made => self.body.refresh(id),
            None => return has_changed,
        }
        true
    }

    /// The same tree under a new id, so that the old id can be given to something built around it.
    pub fn relocate(&mut self, id: ExprId) -> ExprId {
        self.body.exprs.push(self.body[id].clone())
    }

    pub fn at(&mut self, span: Span) -> &mut Self {
        self.span = span;
        self
    }

    pub fn ty(&self, id: ExprId) -> TypeId {
        self.body[id].ty
    }

    /// The type of what is at an address.
    pub fn target(&self, address: ExprId) -> TypeId {
        self.module.types.inner(self.ty(address))
    }

    /// The variable that an address is in, and its cell there, if both are known at compile time.
    pub(crate) fn fixed_place(&self, mut address: ExprId) -> Option<(ExprId, u64)> {
        let body = &self.body;
        let types = &self.module.types;
        let mut cell = 0u64;
        while let Some(&outer) = body[address].operands.first() {
            let whole = self.target(outer);
            cell = cell.saturating_add(match (&body[address].kind, &types[whole]) {
                (&Kind::Field(field), _) => types.offset(whole, field as usize),
                (
                    Kind::Index { .. },
                    &Type::Array {
                        first,
                        length,
                        element,
                    },
                ) => {
                    let index = body
                        .ordinal(body[address].operands[1])?
                        .checked_sub(first)?;
                    u64::try_from(index)
                        .ok()
                        .filter(|&index| index < length)?
                        .saturating_mul(types.cells(element))
                }
                _ => return None,
            });
            address = outer;
        }
        matches!(body[address].kind, Kind::Local(_) | Kind::Global(_)).then_some((address, cell))
    }

    /// The address of the array, if this is the slice of a whole fixed one.
    pub(crate) fn sliced_array(&self, slice: ExprId) -> Option<ExprId> {
        let Kind::Op(Op::Slice) = self.body[slice].kind else {
            return None;
        };
        let array = self.body[slice].operands[0];
        matches!(self.module.types[self.target(array)], Type::Array { .. }).then_some(array)
    }

    pub fn local(&mut self, name: &str, ty: TypeId) -> LocalId {
        self.body.locals.push(Variable::new(name, ty))
    }

    pub fn temporary(&mut self, ty: TypeId) -> LocalId {
        self.local("", ty)
    }

    pub fn node(&mut self, kind: Kind, operands: impl Operands, ty: TypeId) -> ExprId {
        let operands = operands.build(self);
        let effects = self.body.effects_of(&kind, &operands);
        self.body.exprs.push(Expr {
            kind,
            operands,
            ty,
            span: self.span,
            effects,
        })
    }

    pub fn value(&mut self, operand: impl Operand) -> ExprId {
        operand.build(self)
    }

    /// What a scalar variable of this type starts as.
    pub fn zero(&mut self, ty: TypeId) -> ExprId {
        self.node(Kind::Constant(Constant::zero(ty)), (), ty)
    }

    pub fn address(&mut self, local: LocalId) -> ExprId {
        self.place(Kind::Local(local), (), self.body.locals[local].ty)
    }

    pub fn global_address(&mut self, global: GlobalId) -> ExprId {
        self.place(Kind::Global(global), (), self.module.globals[global].ty)
    }

    fn place(&mut self, kind: Kind, operands: impl Operands, target: TypeId) -> ExprId {
        let ty = self.module.types.reference(target);
        self.node(kind, operands, ty)
    }

    pub fn load(&mut self, address: impl Operand) -> ExprId {
        let address = self.value(address);
        self.node(Kind::Load, (address,), self.target(address))
    }

    pub fn store(&mut self, address: impl Operand, value: impl Operand) -> ExprId {
        self.node(Kind::Store, (address, value), TypeId::UNIT)
    }

    pub fn store_local(&mut self, local: LocalId, value: impl Operand) -> ExprId {
        let address = self.address(local);
        self.store(address, value)
    }

    pub fn clear(&mut self, address: impl Operand) -> ExprId {
        self.node(Kind::Clear, (address,), TypeId::UNIT)
    }

    pub fn index(&mut self, array: impl Operand, index: impl Operand, checked: bool) -> ExprId {
        let array = self.value(array);
        self.place(
            Kind::Index { checked },
            (array, index),
            self.module.types.inner(self.target(array)),
        )
    }

    pub fn field(&mut self, record: impl Operand, field: usize) -> ExprId {
        let record = self.value(record);
        let ty = self
            .module
            .types
            .fields(self.target(record))
            .get(field)
            .copied()
            .unwrap_or(TypeId::UNIT);
        self.place(Kind::Field(field as u32), (record,), ty)
    }

    pub fn deref(&mut self, pointer: impl Operand, checked: bool) -> ExprId {
        let pointer = self.value(pointer);
        self.place(Kind::Deref { checked }, (pointer,), self.target(pointer))
    }

    /// Of the whole array at an address.
    pub fn slice(&mut self, array: impl Operand) -> ExprId {
        let array = self.value(array);
        let element = self.module.types.inner(self.target(array));
        let ty = self.module.types.slice(element);
        self.node(Kind::Op(Op::Slice), (array,), ty)
    }

    pub fn subslice(
        &mut self,
        whole: ExprId,
        first: i64,
        low: impl Operand,
        high: impl Operand,
    ) -> ExprId {
        self.node(
            Kind::Op(Op::Subslice { first }),
            (whole, low, high),
            self.ty(whole),
        )
    }

    pub fn cast(&mut self, value: impl Operand, ty: TypeId) -> ExprId {
        self.node(Kind::Cast, (value,), ty)
    }

    pub fn op(&mut self, op: Op, operands: impl Operands) -> ExprId {
        self.node(Kind::Op(op), operands, op.result())
    }

    /// Like [`Self::op`], but gives a constant if the operands are constants and it would not trap.
    pub fn folded(&mut self, op: Op, operands: impl Operands) -> ExprId {
        let operands = operands.build(self);
        let constants: Option<SmallVec<[_; 2]>> = operands
            .iter()
            .map(|&operand| self.body.constant(operand).cloned())
            .collect();
        match constants.and_then(|constants| op.evaluate(&constants)) {
            Some(Ok(constant)) => self.value(constant),
            _ => self.op(op, operands.into_vec()),
        }
    }

    pub fn compare(
        &mut self,
        left: impl Operand,
        relation: Relation,
        right: impl Operand,
    ) -> ExprId {
        self.op(Op::Compare(relation), (left, right))
    }

    pub fn conditional(
        &mut self,
        condition: impl Operand,
        then: impl Operand,
        otherwise: impl Operand,
    ) -> ExprId {
        let condition = self.value(condition);
        let then = self.value(then);
        self.node(
            Kind::Conditional,
            (condition, then, otherwise),
            self.ty(then),
        )
    }

    /// Evaluates `right` only if `left` holds.
    pub fn and_then(&mut self, left: impl Operand, right: impl Operand) -> ExprId {
        self.conditional(left, right, false)
    }

    pub fn or_else(&mut self, left: impl Operand, right: impl Operand) -> ExprId {
        self.conditional(left, true, right)
    }

    pub fn sequence(&mut self, mut statements: Vec<ExprId>, value: impl Operand) -> ExprId {
        let value = self.value(value);
        if statements.is_empty() {
            return value;
        }
        statements.push(value);
        self.node(Kind::Sequence, statements, self.ty(value))
    }

    /// The statements as one, which may be none.
    pub fn statements(&mut self, mut statements: Vec<ExprId>) -> ExprId {
        if statements
            .last()
            .is_some_and(|&last| self.ty(last) != TypeId::UNIT)
        {
            statements.push(self.statements(Vec::new()));
        }
        if let [only] = statements[..] {
            only
        } else {
            self.node(Kind::Sequence, statements, TypeId::UNIT)
        }
    }

    /// For a function with one result or none.
    pub fn call(&mut self, function: FunctionId, arguments: impl Operands) -> ExprId {
        let ty = self.module.functions[function]
            .signature
            .results
            .first()
            .copied()
            .unwrap_or(TypeId::UNIT);
        self.node(
            Kind::Call {
                function,
                into: Default::default(),
            },
            arguments,
            ty,
        )
    }

    pub fn call_into(
        &mut self,
        function: FunctionId,
        arguments: impl Operands,
        into: Vec<LocalId>,
    ) -> ExprId {
        self.node(
            Kind::Call {
                function,
                into: into.into(),
            },
            arguments,
            TypeId::UNIT,
        )
    }

    pub fn function_value(&mut self, function: FunctionId) -> ExprId {
        let ty = self.module.types.intern(Type::Function(
            self.module.functions[function].signature.clone(),
        ));
        self.node(Kind::Function(function), (), ty)
    }

    pub fn call_indirect(&mut self, function: ExprId, mut arguments: Vec<ExprId>) -> ExprId {
        let result = match &self.module.types[self.ty(function)] {
            Type::Function(signature) => signature.results.first().copied(),
            _ => None,
        };
        arguments.push(function);
        self.node(
            Kind::CallIndirect,
            arguments,
            result.unwrap_or(TypeId::UNIT),
        )
    }

    /// An expression that evaluates `values` once, in order, and then what `body` makes of them.
    /// `body` must not change a variable before its last use of the values.
    pub fn bind<const N: usize>(
        &mut self,
        values: [ExprId; N],
        body: impl FnOnce(&mut Self, [Held; N]) -> ExprId,
    ) -> ExprId {
        let mut statements = Vec::new();
        let held = std::array::from_fn(|index| {
            let stays = !values[index + 1..]
                .iter()
                .any(|&later| self.body[later].effects.any(Effects::WRITES));
            let (statement, held) = self.save(values[index], stays);
            statements.extend(statement);
            held
        });
        let value = body(self, held);
        self.sequence(statements, value)
    }

    /// Evaluates `value` in a statement of its own, for use in any later one.
    pub fn hold(&mut self, value: ExprId) -> Held {
        let (statement, held) = self.save(value, false);
        if let Some(statement) = statement {
            self.emit(statement);
        }
        held
    }

    /// Like [`Self::hold`], for uses between which no variable changes.
    pub fn read_once(&mut self, value: ExprId) -> Held {
        let (statement, held) = self.save(value, true);
        if let Some(statement) = statement {
            self.emit(statement);
        }
        held
    }

    /// `stays` says that no variable changes before the value's last use.
    fn save(&mut self, value: ExprId, stays: bool) -> (Option<ExprId>, Held) {
        let is_variable =
            |id: ExprId| matches!(self.body[id].kind, Kind::Local(_) | Kind::Global(_));
        let repeatable = match self.body[value].kind {
            Kind::Constant(_) | Kind::Local(_) | Kind::Global(_) => true,
            Kind::Load => is_variable(self.body[value].operands[0]) && stays,
            _ => false,
        };
        if repeatable {
            return (None, Held(value));
        }
        let temporary = self.temporary(self.ty(value));
        (
            Some(self.store_local(temporary, value)),
            Held(self.value(temporary)),
        )
    }

    /// A second tree that is written the same.
    pub fn duplicate(&mut self, id: ExprId) -> ExprId {
        let mut copy = self.body[id].clone();
        for operand in &mut copy.operands {
            *operand = crate::recurse(|| self.duplicate(*operand));
        }
        if !self.span.contains(copy.span) {
            copy.span = self.span;
        }
        self.body.exprs.push(copy)
    }
}
