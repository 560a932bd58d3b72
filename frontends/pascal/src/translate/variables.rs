//! Where variables live, who may change them, and the warnings about their use.

use cranelift_entity::entity_impl;
use plc_frontend::{SymbolId, SymbolKind};
use plc_middle::{ExprId, FunctionId, GlobalId, LocalId, Op, Span};

use super::Translator;
use super::names::Entity;
use super::values::{Form, Root, Value};
use crate::mistakes;
use crate::types::{Shape, Ty};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct VariableId(u32);
entity_impl!(VariableId);

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) ty: Ty,
    pub(super) home: Home,
    pub(super) role: Role,
    /// The function in which it was declared.
    pub(super) owner: FunctionId,
    pub(super) symbol: Option<SymbolId>,
    /// The `for` that it is counting.
    pub(super) counting: Option<Span>,
    /// Whether anything earlier in the source may have set it.
    pub(super) is_set: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Home {
    Global(GlobalId),
    /// A local that holds the value or, if it is a reference, its address.
    Local(LocalId),
    /// A local that points to it, since `@` may be taken of it.
    Boxed(LocalId),
    Open {
        array: LocalId,
        first: LocalId,
        length: LocalId,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Plain,
    Parameter,
    ConstParameter,
    Result,
}

impl Translator<'_> {
    pub(super) fn new_variable(&mut self, ty: Ty, home: Home, role: Role) -> VariableId {
        let is_set = matches!(role, Role::Parameter | Role::ConstParameter);
        let variable = self.variables.push(Variable {
            ty,
            home,
            role,
            owner: self.ir.function,
            symbol: None,
            counting: None,
            is_set,
        });
        self.frame().variables.push(variable);
        variable
    }

    pub(super) fn declare_variable(
        &mut self,
        name: Span,
        ty: Ty,
        home: Home,
        role: Role,
    ) -> VariableId {
        let variable = self.new_variable(ty, home, role);
        let symbol = self.declare(
            name,
            SymbolKind::Variable,
            self.types.spell(ty),
            Entity::Variable(variable),
        );
        self.variables[variable].symbol = Some(symbol);
        variable
    }

    /// Room for a variable of the current routine, or of the program.
    pub(super) fn allocate(&mut self, name: &str, ty: Ty) -> Home {
        let lowered = self.lower(ty);
        if self.frames.len() == 1 {
            return Home::Global(self.ir.module.global(name, lowered));
        }
        if !self.addressed.includes(name) {
            return Home::Local(self.ir.local(name, lowered));
        }
        let pointer = self.types.pointer_to(ty);
        let pointer = self.lower(pointer);
        let (local, object) = (
            self.ir.local(name, pointer),
            self.ir.node(plc_middle::Kind::Op(Op::New), (), pointer),
        );
        self.ir.assign_local(local, object);
        Home::Boxed(local)
    }

    pub(super) fn variable(&mut self, id: VariableId, span: Span) -> Value {
        let (
            Variable {
                ty, home, owner, ..
            },
            root,
        ) = (self.variables[id], Root::Variable(id));
        self.ir.at(span);
        let address = match home {
            Home::Global(global) => self.ir.global_address(global),
            Home::Local(local) => self.reach(owner, local),
            Home::Boxed(local) => {
                let pointer = self.reach(owner, local);
                let pointer = self.ir.load(pointer);
                self.follow(pointer, ty)
            }
            Home::Open {
                array,
                first,
                length,
            } => {
                let [array, first, length] =
                    [array, first, length].map(|local| self.reach(owner, local));
                let (first, length) = (self.ir.load(first), self.ir.load(length));
                return Value {
                    ty,
                    span,
                    form: Form::Open {
                        array,
                        first,
                        length,
                        root,
                    },
                };
            }
        };
        Value::place(address, root, ty, span)
    }

    /// The address of a local of any enclosing function or, if it is a reference, its value.
    pub(super) fn reach(&mut self, owner: FunctionId, local: LocalId) -> ExprId {
        if owner == self.ir.function {
            let is_reference = self.ir.module.types.is_ref(self.ir.body.locals[local].ty);
            return if is_reference {
                self.ir.value(local)
            } else {
                self.ir.address(local)
            };
        }
        let alias = *self
            .captures
            .entry((self.ir.function, owner, local))
            .or_insert_with(|| {
                let plc_middle::Variable { name, ty } =
                    self.ir.module.functions[owner].body.locals[local].clone();
                let ty = if self.ir.module.types.is_ref(ty) {
                    ty
                } else {
                    self.ir.module.types.reference(ty)
                };
                self.ir.local(&name, ty)
            });
        self.ir.value(alias)
    }

    /// The value if it may be changed, and an error if not.
    pub(super) fn assignable(&mut self, value: Value) -> Value {
        let text = self.source.slice(value.span);
        let variable = match value.root() {
            _ if value.is_error() => return value,
            Some(Root::Heap) => return value,
            Some(Root::Variable(variable)) => &self.variables[variable],
            _ => {
                let declared = self
                    .scopes
                    .get(&text.to_ascii_lowercase())
                    .map(|named| self.symbols[named.symbol].definition);
                return self.fail(match (&value.form, declared) {
                    (Form::Known(_), Some(declared)) => {
                        mistakes::assignment_to_constant(text, value.span, declared)
                    }
                    (Form::Routines { .. }, _) => mistakes::assignment_to_routine(text, value.span),
                    _ => mistakes::not_a_variable(value.span),
                });
            }
        };
        let declared = variable
            .symbol
            .map_or(Span::NONE, |symbol| self.symbols[symbol].definition);
        match variable.counting {
            Some(counting) => {
                self.fail(mistakes::assignment_to_counter(text, value.span, counting))
            }
            None if variable.role == Role::ConstParameter => {
                self.fail(mistakes::assignment_to_const_parameter(
                    self.source.slice(declared),
                    value.span,
                    declared,
                ))
            }
            None => value,
        }
    }

    pub(super) fn note_set(&mut self, root: Option<Root>) {
        if let Some(Root::Variable(variable)) = root {
            self.variables[variable].is_set = true;
        }
    }

    /// A routine that reads an outer variable may be called after that is set, so only its owner's reads count.
    pub(super) fn note_read(&mut self, id: VariableId, span: Span) {
        let variable = &mut self.variables[id];
        let is_scalar = matches!(
            self.types[variable.ty],
            Shape::Ordinal(_) | Shape::Real(_) | Shape::Pointer(_)
        );
        if !variable.is_set && is_scalar && variable.owner == self.ir.function {
            variable.is_set = true;
            self.report(mistakes::read_before_set(self.source.slice(span), span));
        }
    }

    pub(super) fn warn_of_unused(&mut self, variables: &[VariableId]) {
        for &id in variables {
            let variable = &self.variables[id];
            let symbol = variable
                .symbol
                .filter(|_| variable.role == Role::Plain)
                .map(|symbol| &self.symbols[symbol]);
            if let Some(symbol) = symbol.filter(|symbol| symbol.uses.is_empty()) {
                self.report(mistakes::never_used(&symbol.name, symbol.definition));
            }
        }
    }
}
