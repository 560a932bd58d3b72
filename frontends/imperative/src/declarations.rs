//! Names, and the declarations of variables and structures.

use indexmap::IndexMap;
use plc_middle::{Exit, ExprId, Record, Span, Type, TypeId};

use crate::values::Form;
use crate::{Entity, Kind, Language, Named, Translator, Value, mistakes};
use plc_frontend::SymbolKind;
use plc_frontend::limits::{DEEPEST_TYPE, LARGEST_VARIABLE};
use plc_frontend::mistakes::{
    duplicate_name, type_too_deep, unknown_name, variable_too_large, wrong_kind_of_name,
};
use plc_frontend::syntax::NodeId;

impl Entity {
    fn describe(self) -> &'static str {
        match self {
            Self::Function(_) => "a function",
            Self::Structure(_) => "a type",
            _ => "a variable",
        }
    }
}

impl<'a, L: Language> Translator<'a, L> {
    /// Any function can be called from anywhere, so all are declared before the first code that could.
    pub(crate) fn program(&mut self, root: NodeId) {
        let items = self.tree.children(root);
        let is_inert = |&&item: &&NodeId| match self.tree.kind(item) {
            Some(Kind::Variables) => self
                .declarators(item)
                .iter()
                .all(|&declarator| self.tree.parts::<3>(declarator)[2].present().is_none()),
            kind => kind == Some(Kind::Structure),
        };
        let (inert, rest) = items.split_at(items.iter().take_while(is_inert).count());
        for &item in inert {
            self.statement(item);
        }
        self.declare_functions(rest);
        for &item in rest {
            self.statement(item);
        }
        self.ir.at(Span::NONE).exit(Exit::Stop(Vec::new()));
    }

    pub(crate) fn declarators(&self, variables: NodeId) -> &'a [NodeId] {
        self.tree.children(self.tree.parts::<2>(variables)[1])
    }

    /// A function's names may hide the top level's, and no others may be hidden. The first of two stays.
    pub(crate) fn declare(
        &mut self,
        name: NodeId,
        kind: SymbolKind,
        detail: String,
        entity: Entity,
    ) {
        let text = self.text(name);
        let span = self.span(name);
        let symbol = self.symbols.define(text, kind, detail, span);
        let first = self.scopes.all(text).next();
        match first.filter(|&(depth, _)| depth >= self.function_depth) {
            _ if text.is_empty() => self.lost_names += 1,
            Some((_, first)) => self.report(duplicate_name(
                text,
                span,
                self.symbols[first.symbol].definition,
            )),
            None => self.scopes.declare(text, Named { entity, symbol }),
        }
    }

    /// `pick` takes the entities that are `wanted`.
    pub(crate) fn look_up<T>(
        &mut self,
        name: NodeId,
        wanted: &str,
        pick: impl FnOnce(&mut Self, Entity) -> Option<T>,
    ) -> Option<T> {
        let text = self.text(name);
        let span = self.span(name);
        let Some(&Named { entity, symbol }) = self.scopes.get(text) else {
            if !self.is_excused(text) {
                self.report(unknown_name(
                    text,
                    span,
                    self.scopes
                        .visible()
                        .map(|(name, _)| name)
                        .chain(L::SYNTAX.keywords()),
                ));
            }
            return None;
        };
        self.symbols[symbol].uses.push(span);
        if let Entity::Broken = entity {
            return None;
        }
        pick(self, entity).or_else(|| {
            self.fail(
                wrong_kind_of_name(text, span, entity.describe(), wanted)
                    .secondary(self.symbols[symbol].definition, "declared here"),
            )
        })
    }

    /// Whether a syntax error may have cost the name its declaration.
    pub(crate) fn is_excused(&mut self, name: &'a str) -> bool {
        if name.is_empty()
            || self.diagnostics.is_full()
            || self.excused.contains(name)
            || self.diagnostics.damage_mentions(self.source.text(), name)
        {
            return true;
        }
        let is_lost = self.lost_names > 0 && self.excused.insert(name);
        self.lost_names -= usize::from(is_lost);
        is_lost
    }

    /// Whether a declaration had to be mended, and so may have lost a name.
    pub(crate) fn is_mended(&mut self, declaration: NodeId) -> bool {
        let is_mended = self.diagnostics.is_damaged(self.span(declaration));
        self.lost_names += usize::from(is_mended);
        is_mended
    }

    pub(crate) fn element_type(&mut self, node: NodeId) -> Option<TypeId> {
        match self.tree.kind(node) {
            Some(Kind::Type(scalar)) => Some(scalar.ty()),
            Some(_) => self.look_up(node, "a type", |_, entity| {
                if let Entity::Structure(ty) = entity {
                    Some(ty)
                } else {
                    None
                }
            }),
            None => Some(TypeId::INT),
        }
    }

    /// A size that is left out comes from the initial value.
    pub(crate) fn declared_type(
        &mut self,
        element: Option<TypeId>,
        declarator: NodeId,
        initial: Option<&Value>,
    ) -> Option<TypeId> {
        let [_, sizes, value] = self.tree.parts(declarator);
        let span = self.span(declarator);
        let written = self.tree.children(sizes);
        let given = initial.map_or(Vec::new(), |initial| self.shape(initial.ty).1);
        if let Some(initial) = initial
            && !written.is_empty()
        {
            if matches!(&initial.form, Form::List(numbers) if numbers.is_empty()) {
                return self.fail(mistakes::empty_literal(initial.span));
            } else if given.len() != written.len() {
                return self.mismatch(
                    initial,
                    if written.len() == 1 {
                        "a row of integers"
                    } else {
                        "rows of integers"
                    },
                );
            }
        }
        let size = |(rank, &size): (usize, &NodeId)| match size.present() {
            Some(size) => self.number(size).and_then(|number| {
                u64::try_from(number)
                    .ok()
                    .or_else(|| self.fail(mistakes::negative_size(self.span(size))))
            }),
            None if value.present().is_some() => given.get(rank).copied(),
            None if L::HAS_ARRAY_VALUES => Some(0),
            None => self.fail(mistakes::missing_size(span)),
        };
        let sizes: Vec<_> = written.iter().enumerate().map(size).collect();
        let ty = sizes.into_iter().try_rfold(element?, |element, size| {
            Some(self.ir.module.types.array(0, size?, element))
        })?;
        if self.ir.module.types.cells(ty) > LARGEST_VARIABLE {
            self.fail(variable_too_large(span))
        } else {
            Some(ty)
        }
    }

    pub(crate) fn variables(&mut self, node: NodeId) {
        let is_mended = self.is_mended(node);
        let element = self.element_type(self.tree.parts::<1>(node)[0]);
        for &declarator in self.declarators(node) {
            let [name, _, value] = self.tree.parts(declarator);
            let initial = value.present().and_then(|value| self.value(value));
            let declared = self.declared_type(element, declarator, initial.as_ref());
            let Some(ty) = (if is_mended { None } else { declared }) else {
                self.declare(name, SymbolKind::Variable, String::new(), Entity::Broken);
                continue;
            };
            let initial = initial.map(|initial| self.convert(initial, ty));
            self.ir.at(self.tree.span(declarator));
            let (entity, is_zero) = match self.scopes.depth() {
                0 => (
                    Entity::Global(self.ir.module.global(self.text(name), ty)),
                    !self.has_called,
                ),
                depth => (
                    Entity::Local(self.ir.local(self.text(name), ty)),
                    depth == self.function_depth,
                ),
            };
            let is_broken = value.present().is_some() && !matches!(initial, Some(Some(_)));
            self.declare(
                name,
                SymbolKind::Variable,
                self.spell(ty),
                if is_broken { Entity::Broken } else { entity },
            );
            let statements = match (self.address_of(entity), initial) {
                (Some(address), Some(Some(initial))) => self.stores(address, initial),
                (Some(address), None) if !is_zero && self.ir.module.types.is_aggregate(ty) => {
                    vec![self.ir.clear(address)]
                }
                (Some(address), None) if !is_zero => {
                    let zero = self.ir.zero(ty);
                    vec![self.ir.store(address, zero)]
                }
                _ => Vec::new(),
            };
            for statement in statements {
                self.ir.emit(statement);
            }
        }
    }

    /// None for what is not a variable.
    pub(crate) fn address_of(&mut self, entity: Entity) -> Option<ExprId> {
        match entity {
            Entity::Global(global) => Some(self.ir.global_address(global)),
            Entity::Local(local) if self.ir.module.types.is_ref(self.ir.body.locals[local].ty) => {
                Some(self.ir.value(local))
            }
            Entity::Local(local) => Some(self.ir.address(local)),
            _ => None,
        }
    }

    /// The name and the type of a field or a parameter.
    pub(crate) fn single(&mut self, variables: NodeId) -> (NodeId, Option<TypeId>) {
        let declarator = self.declarators(variables)[0];
        let element = self.element_type(self.tree.parts::<1>(variables)[0]);
        (
            self.tree.parts::<1>(declarator)[0],
            self.declared_type(element, declarator, None),
        )
    }

    pub(crate) fn structure(&mut self, node: NodeId) {
        let [name, list] = self.tree.parts(node);
        let mut fields = IndexMap::new();
        for &field in self.tree.children(list) {
            let (name, ty) = self.single(field);
            let text = self.text(name);
            let detail = ty.map_or(String::new(), |ty| self.spell(ty));
            let symbol = self
                .symbols
                .define(text, SymbolKind::Field, detail, self.span(name));
            match *fields.entry(text).or_insert((ty, symbol)) {
                (_, first) if first != symbol => self.report(duplicate_name(
                    text,
                    self.span(name),
                    self.symbols[first].definition,
                )),
                _ => {}
            }
        }
        let types = fields
            .values()
            .map(|&(ty, _)| ty.unwrap_or(TypeId::INT))
            .collect();
        let record = self
            .ir
            .module
            .types
            .records
            .push(Record::new(self.text(name), types));
        self.ir.module.types.records[record].field_names =
            fields.keys().map(|&field| field.to_owned()).collect();
        let ty = self.ir.module.types.intern(Type::Record(record));
        let depth_of = |(element, sizes): (TypeId, Vec<u64>)| {
            sizes.len() + self.depths.get(&element).unwrap_or(&0)
        };
        let depth = 1 + fields
            .values()
            .filter_map(|&(ty, _)| Some(depth_of(self.shape(ty?))))
            .max()
            .unwrap_or(0);
        self.depths.insert(ty, depth);
        self.fields.insert(ty, fields);
        let entity = match () {
            () if self.is_mended(node) => None,
            () if self.ir.module.types.cells(ty) > LARGEST_VARIABLE => {
                self.fail(variable_too_large(self.span(name)))
            }
            () if depth > DEEPEST_TYPE => self.fail(type_too_deep(self.span(name))),
            () => Some(Entity::Structure(ty)),
        };
        self.declare(
            name,
            SymbolKind::Type,
            "structure".to_owned(),
            entity.unwrap_or(Entity::Broken),
        );
    }
}
