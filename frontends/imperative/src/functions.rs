//! Functions: their headings, their bodies, and calls.

use std::collections::HashSet;

use plc_middle::{Exit, ExprId, FunctionId, LocalId, Span, TrapKind, TypeId, Variable};

use crate::values::Form;
use crate::{Entity, Kind, Language, Translator, Value, mistakes};
use plc_frontend::SymbolKind;
use plc_frontend::mistakes::{counted, duplicate_name, wrong_argument_count};
use plc_frontend::syntax::NodeId;

impl<L: Language> Translator<'_, L> {
    /// A function that has the name of a variable above it is reported when that has been declared.
    pub(crate) fn declare_functions(&mut self, items: &[NodeId]) {
        let mut variables = HashSet::new();
        for &item in items {
            match (self.tree.kind(item), self.tree.parts(item)) {
                (Some(Kind::Variables), _) => variables.extend(
                    self.declarators(item)
                        .iter()
                        .map(|&declarator| self.text(self.tree.parts::<1>(declarator)[0])),
                ),
                (Some(Kind::Function), [result, name, parameters]) => {
                    let (function, detail) = self.heading(result, name, parameters).unzip();
                    self.functions.insert(self.span(name), function);
                    if !variables.contains(self.text(name)) {
                        self.declare(
                            name,
                            SymbolKind::Routine,
                            detail.unwrap_or_default(),
                            function.map_or(Entity::Broken, Entity::Function),
                        );
                    }
                }
                _ => {}
            }
        }
    }

    /// With how an editor shows it.
    fn heading(
        &mut self,
        result: NodeId,
        name: NodeId,
        list: NodeId,
    ) -> Option<(FunctionId, String)> {
        let is_mended = self.is_mended(name);
        let result = result
            .present()
            .and_then(|result| self.element_type(result));
        let parameters: Vec<_> = self
            .tree
            .children(list)
            .iter()
            .map(|&parameter| self.single(parameter))
            .collect();
        let parameters: Vec<_> = parameters
            .into_iter()
            .map(|(name, ty)| Some((name, ty?)))
            .collect::<Option<_>>()?;
        if is_mended {
            return None;
        }
        let spelt: Vec<_> = parameters.iter().map(|&(_, ty)| self.spell(ty)).collect();
        let detail = format!(
            "({}){}",
            spelt.join(", "),
            result.map_or(String::new(), |result| format!(": {}", self.spell(result)))
        );
        let variable = |(name, ty)| {
            let is_reference = self.ir.module.types.is_aggregate(ty);
            Variable::new(
                self.text(name),
                if is_reference {
                    self.ir.module.types.reference(ty)
                } else {
                    ty
                },
            )
        };
        let parameters = parameters.into_iter().map(variable).collect();
        Some((
            self.ir.module.declare(
                self.text(name),
                self.span(name),
                parameters,
                result.into_iter().collect(),
            ),
            detail,
        ))
    }

    pub(crate) fn function(&mut self, node: NodeId) {
        let [_, name, parameters, body] = self.tree.parts(node);
        let text = self.text(name);
        let span = self.span(name);
        let declared = self.functions.get(&self.span(name)).copied().flatten();
        if let Some(first) = self
            .scopes
            .get(text)
            .filter(|first| matches!(first.entity, Entity::Global(_)))
        {
            self.report(duplicate_name(
                text,
                span,
                self.symbols[first.symbol].definition,
            ));
        }
        let function =
            declared.unwrap_or_else(|| self.ir.module.declare(text, span, Vec::new(), Vec::new()));
        let outer = self.ir.begin(function);
        let has_called = self.has_called;
        self.scopes.open();
        self.function_depth = self.scopes.depth();
        self.results =
            declared.map(|function| self.ir.module.functions[function].signature.results.clone());
        for (local, &parameter) in (0..)
            .map(LocalId::from_u32)
            .zip(self.tree.children(parameters))
        {
            let detail = declared.map_or(String::new(), |_| {
                let ty = self.ir.body.locals[local].ty;
                self.spell(if self.ir.module.types.is_ref(ty) {
                    self.ir.module.types.inner(ty)
                } else {
                    ty
                })
            });
            let [name] = self.tree.parts(self.declarators(parameter)[0]);
            self.declare(
                name,
                SymbolKind::Variable,
                detail,
                declared.map_or(Entity::Broken, |_| Entity::Local(local)),
            );
        }
        for &item in self.tree.children(body) {
            self.statement(item);
        }
        let end = self.span(body).end;
        self.ir.at(Span {
            start: end.saturating_sub(1),
            end,
        });
        match self.results.take().as_deref() {
            Some([_]) => self.ir.trap(
                TrapKind::Other,
                format!("`{text}` reached its end without returning a value"),
                None,
            ),
            _ => self.ir.exit(Exit::Return(Vec::new())),
        }
        self.scopes.close();
        self.function_depth = 0;
        self.has_called = has_called;
        self.ir.resume(outer);
    }

    pub(crate) fn return_(&mut self, node: NodeId) -> Option<()> {
        let [value] = self.tree.parts(node);
        let span = self.span(node);
        let word = self.text(node).get(.."return".len())?;
        let given = value.present().map(|value| self.value(value));
        if self.function_depth == 0 {
            return self.fail(mistakes::return_outside_function(word, span));
        }
        let results = match (self.results.clone()?.first(), given) {
            (Some(&ty), Some(given)) => vec![self.load_as(given?, ty)?],
            (None, None) => Vec::new(),
            (Some(&ty), None) => {
                return self.fail(mistakes::missing_result(word, &self.describe(ty), span));
            }
            (None, Some(_)) => return self.fail(mistakes::unwanted_result(self.span(value))),
        };
        self.ir.at(span).exit(Exit::Return(results));
        Some(())
    }

    pub(crate) fn call(&mut self, node: NodeId) -> Option<ExprId> {
        let [name, list] = self.tree.parts(node);
        let span = self.span(node);
        let function = self.look_up(name, "a function", |_, entity| {
            if let Entity::Function(function) = entity {
                Some(function)
            } else {
                None
            }
        });
        let values: Vec<_> = self
            .tree
            .children(list)
            .iter()
            .map(|&argument| self.argument(argument))
            .collect();
        let callee = &self.ir.module.functions[function?];
        let parameters = callee.signature.parameters.clone();
        let declared = callee.span;
        if parameters.len() != values.len() {
            return self.fail(
                wrong_argument_count(
                    self.text(name),
                    span,
                    &counted(parameters.len(), "argument"),
                    values.len(),
                )
                .secondary(declared, "declared here"),
            );
        }
        let pass = |(argument, ty): (Option<(Value, bool)>, TypeId)| match argument? {
            (value, _) if !self.ir.module.types.is_ref(ty) => self.load_as(value, ty),
            (value, is_whole) => match self.convert(value, self.ir.module.types.inner(ty))? {
                Value {
                    form: Form::Place(address),
                    ..
                } if is_whole => Some(address),
                other => self.fail(mistakes::row_as_argument(other.span)),
            },
        };
        let arguments: Vec<_> = values.into_iter().zip(parameters).map(pass).collect();
        self.has_called = true;
        Some(self.ir.at(span).call(
            function?,
            arguments.into_iter().collect::<Option<Vec<_>>>()?,
        ))
    }

    /// With whether it is more than a row of an array.
    fn argument(&mut self, node: NodeId) -> Option<(Value, bool)> {
        let value = self.evaluate(node)?;
        let is_row =
            self.tree.kind(node) == Some(Kind::Index) && !self.shape(value.ty).1.is_empty();
        Some((value, !is_row))
    }
}
