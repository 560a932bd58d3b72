//! The syntax tree as an outline, for `--emit tree`.

use plc_frontend::{Outline, Source};

use super::{
    Arm, BlockId, Declaration, DenoterId, DenoterKind, ExprId, ExprKind, Name, NamedValue, Parsed,
    Signature, StatementId, StatementKind, Tree,
};

pub(crate) fn print(parsed: &Parsed, source: &Source) -> String {
    let printer = Printer {
        tree: &parsed.tree,
        source,
    };
    let mut outline = Outline::default();
    outline.node("Program", |out| {
        if !parsed.program.units.is_empty() {
            out.leaf(format_args!(
                "Uses {}",
                printer.names(&parsed.program.units)
            ));
        }
        printer.block(out, parsed.program.block);
    });
    outline.finish()
}

struct Printer<'a> {
    tree: &'a Tree,
    source: &'a Source,
}

impl Printer<'_> {
    fn name(&self, name: Name) -> &str {
        self.source.slice(name.span)
    }

    fn names(&self, names: &[Name]) -> String {
        let texts: Vec<_> = names.iter().map(|&name| self.name(name)).collect();
        texts.join(", ")
    }

    fn block(&self, out: &mut Outline, block: BlockId) {
        let block = &self.tree.blocks[block];
        for declaration in &block.declarations {
            self.declaration(out, declaration);
        }
        self.statement(out.field("body"), block.body);
    }

    fn declaration(&self, out: &mut Outline, declaration: &Declaration) {
        match declaration {
            Declaration::Constant(constant) => out.node(
                format_args!("Constant {}", self.name(constant.name)),
                |out| {
                    if let Some(ty) = constant.ty {
                        self.denoter(out.field("type"), ty);
                    }
                    self.expr(out.field("value"), constant.value);
                },
            ),
            Declaration::Types(definitions) => {
                for definition in definitions {
                    let name = self.name(definition.name);
                    out.node(format_args!("Type {name}"), |out| {
                        self.denoter(out, definition.ty)
                    });
                }
            }
            Declaration::Variables(variables) => out.node(
                format_args!("Variables {}", self.names(&variables.names)),
                |out| {
                    self.denoter(out.field("type"), variables.ty);
                    self.exprs(out, "value", variables.value.as_slice());
                },
            ),
            Declaration::Labels { names, .. } => {
                out.leaf(format_args!("Labels {}", self.names(names)))
            }
            Declaration::Routine { heading, block } => {
                out.node(format_args!("Routine {}", self.name(heading.name)), |out| {
                    self.signature(out, &heading.signature);
                    match *block {
                        Some(block) => self.block(out, block),
                        None => out.leaf("Forward"),
                    }
                })
            }
        }
    }

    fn signature(&self, out: &mut Outline, signature: &Signature) {
        for group in signature.parameters.iter().flatten() {
            let names = self.names(&group.names);
            out.node(
                format_args!("Parameters {names} ({:?})", group.passing),
                |out| {
                    self.denoter(out.field("type"), group.ty);
                    self.exprs(out, "default", group.default.as_slice());
                },
            );
        }
        if let Some(result) = signature.result {
            self.denoter(out.field("result"), result);
        }
    }

    fn denoter(&self, out: &mut Outline, id: DenoterId) {
        match &self.tree.denoters[id].kind {
            DenoterKind::Named { name: expr } | DenoterKind::Misplaced { expr } => {
                self.expr(out, *expr)
            }
            DenoterKind::Subrange { low, high } => {
                self.pair(out, "Subrange", ("low", *low), ("high", *high))
            }
            DenoterKind::Enumeration { members } => {
                out.node("Enumeration", |out| self.exprs(out, "member", members))
            }
            DenoterKind::Sized { base, capacities } => out.node("Sized", |out| {
                self.expr(out, *base);
                self.exprs(out, "capacity", capacities);
            }),
            DenoterKind::Array { indexes, element } => out.node("Array", |out| {
                for &index in indexes {
                    self.denoter(out.field("index"), index);
                }
                self.denoter(out.field("element"), *element);
            }),
            DenoterKind::Set { element } => out.node("Set", |out| self.denoter(out, *element)),
            DenoterKind::Pointer { target } => {
                out.leaf(format_args!("Pointer {}", self.name(*target)))
            }
            DenoterKind::Record(fields) => out.node("Record", |out| {
                for group in &fields.fixed {
                    let names = self.names(&group.names);
                    out.node(format_args!("Fields {names}"), |out| {
                        self.denoter(out, group.ty)
                    });
                }
                if let Some(part) = &fields.variant_part {
                    out.node(
                        format_args!("Variants {}", self.names(part.tag.as_slice())),
                        |out| {
                            self.denoter(out.field("type"), part.ty);
                            self.arms(out, &part.variants, Self::denoter);
                        },
                    );
                }
            }),
            DenoterKind::Routine(signature) => {
                out.node("Routine", |out| self.signature(out, signature))
            }
        }
    }

    fn arms<Body: Copy>(
        &self,
        out: &mut Outline,
        arms: &[Arm<Body>],
        body: fn(&Self, &mut Outline, Body),
    ) {
        for arm in arms {
            out.node("Arm", |out| {
                self.exprs(out, "label", &arm.labels);
                body(self, out.field("body"), arm.body);
            });
        }
    }

    fn statements(&self, out: &mut Outline, statements: &[StatementId]) {
        for &statement in statements {
            self.statement(out, statement);
        }
    }

    fn statement(&self, out: &mut Outline, id: StatementId) {
        match &self.tree.statements[id].kind {
            StatementKind::Empty => out.leaf("Empty"),
            StatementKind::Compound(statements) => {
                out.node("Compound", |out| self.statements(out, statements))
            }
            StatementKind::Assign {
                target,
                operator,
                value,
            } => {
                let label = operator.map_or("Assign".to_owned(), |operator| {
                    format!("Assign {operator:?}")
                });
                self.pair(out, &label, ("target", *target), ("value", *value));
            }
            StatementKind::Call(call) => self.expr(out, *call),
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => out.node("If", |out| {
                self.expr(out.field("condition"), *condition);
                self.statement(out.field("then"), *then);
                if let Some(otherwise) = *otherwise {
                    self.statement(out.field("else"), otherwise);
                }
            }),
            StatementKind::While { condition, body } => out.node("While", |out| {
                self.expr(out.field("condition"), *condition);
                self.statement(out.field("body"), *body);
            }),
            StatementKind::Repeat { body, condition } => out.node("Repeat", |out| {
                self.statements(out, body);
                self.expr(out.field("until"), *condition);
            }),
            StatementKind::For(head) => out.node(
                format_args!("For {} ({:?})", self.name(head.counter), head.direction),
                |out| {
                    self.expr(out.field("start"), head.start);
                    self.expr(out.field("limit"), head.limit);
                    self.statement(out.field("body"), head.body);
                },
            ),
            StatementKind::ForIn {
                variable,
                collection,
                body,
            } => out.node(format_args!("ForIn {}", self.name(*variable)), |out| {
                self.expr(out.field("collection"), *collection);
                self.statement(out.field("body"), *body);
            }),
            StatementKind::Case { selector, body } => out.node("Case", |out| {
                self.expr(out.field("selector"), *selector);
                self.arms(out, &body.arms, Self::statement);
                if let Some(otherwise) = &body.otherwise {
                    out.node("Otherwise", |out| self.statements(out, otherwise));
                }
            }),
            StatementKind::With { records, body } => out.node("With", |out| {
                self.exprs(out, "record", records);
                self.statement(out.field("body"), *body);
            }),
            StatementKind::Goto { label } => out.leaf(format_args!("Goto {}", self.name(*label))),
            StatementKind::Labelled { label, statement } => {
                let label = self.name(*label);
                out.node(format_args!("Labelled {label}"), |out| {
                    self.statement(out, *statement)
                });
            }
        }
    }

    fn exprs(&self, out: &mut Outline, field: &'static str, exprs: &[ExprId]) {
        for &expr in exprs {
            self.expr(out.field(field), expr);
        }
    }

    /// A node with two expressions, each with the name of its field.
    fn pair(
        &self,
        out: &mut Outline,
        label: &str,
        first: (&'static str, ExprId),
        second: (&'static str, ExprId),
    ) {
        out.node(label, |out| {
            for (field, expr) in [first, second] {
                self.expr(out.field(field), expr);
            }
        });
    }

    fn named_value(&self, out: &mut Outline, named: NamedValue) {
        let name = self.name(named.name);
        out.node(format_args!("Member {name}"), |out| {
            self.expr(out, named.value)
        });
    }

    fn expr(&self, out: &mut Outline, id: ExprId) {
        let expr = &self.tree.exprs[id];
        let text = self.source.slice(expr.span);
        match &expr.kind {
            ExprKind::Name => out.leaf(format_args!("Name {text}")),
            ExprKind::Integer => out.leaf(format_args!("Integer {text}")),
            ExprKind::Real => out.leaf(format_args!("Real {text}")),
            ExprKind::Text => out.leaf(format_args!("Text {text}")),
            ExprKind::Caret { name } => out.leaf(format_args!("Caret {}", self.name(*name))),
            ExprKind::Unary { operator, operand } => out
                .node(format_args!("Unary {operator:?}"), |out| {
                    self.expr(out, *operand)
                }),
            ExprKind::Binary {
                left, sign, right, ..
            } => {
                let label = format!("Binary {}", self.source.slice(*sign));
                self.pair(out, &label, ("left", *left), ("right", *right));
            }
            ExprKind::AddressOf { operand } => {
                out.node("AddressOf", |out| self.expr(out, *operand))
            }
            ExprKind::Call { callee, arguments } => out.node("Call", |out| {
                self.expr(out.field("callee"), *callee);
                self.exprs(out, "argument", arguments);
            }),
            ExprKind::Index { array, indexes } => out.node("Index", |out| {
                self.expr(out.field("array"), *array);
                self.exprs(out, "index", indexes);
            }),
            ExprKind::Field { record, name } => out
                .node(format_args!("Field {}", self.name(*name)), |out| {
                    self.expr(out, *record)
                }),
            ExprKind::Dereference { pointer } => {
                out.node("Dereference", |out| self.expr(out, *pointer))
            }
            ExprKind::Brackets { elements } => {
                out.node("Brackets", |out| self.exprs(out, "element", elements))
            }
            ExprKind::Parentheses { items } => {
                out.node("Parentheses", |out| self.exprs(out, "item", items))
            }
            ExprKind::Formatted {
                value,
                width,
                decimals,
            } => out.node("Formatted", |out| {
                self.expr(out.field("value"), *value);
                self.expr(out.field("width"), *width);
                self.exprs(out, "decimals", decimals.as_slice());
            }),
            ExprKind::Range { low, high } => {
                self.pair(out, "Range", ("low", *low), ("high", *high))
            }
            ExprKind::FieldValues { fields } => out.node("FieldValues", |out| {
                for &field in fields {
                    self.named_value(out, field);
                }
            }),
            ExprKind::Member(member) => self.named_value(out, *member),
        }
    }
}
