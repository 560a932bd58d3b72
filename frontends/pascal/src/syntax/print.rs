//! The syntax tree as an outline, for `--emit ast`. A node is labelled as the source would spell it.

use plc_frontend::{Outline, Source};

use super::{
    Arm, BlockId, Declaration, DenoterId, DenoterKind, Direction, ExprId, ExprKind, Name,
    NamedValue, Operator, Parsed, Passing, Signature, StatementId, StatementKind, Tree, Used,
};

pub(crate) fn print(parsed: &Parsed, source: &Source) -> String {
    let printer = Printer {
        tree: &parsed.tree,
        source,
    };
    let mut outline = Outline::default();
    let program = &parsed.program;
    let kind = if program.interface.is_some() {
        "unit"
    } else {
        "program"
    };
    outline.node(kind, |out| {
        if let Some(interface) = &program.interface {
            out.node("interface", |out| {
                printer.uses(out, &interface.units);
                for declaration in &interface.declarations {
                    printer.declaration(out, declaration);
                }
            });
        }
        printer.uses(out, &program.units);
        printer.block(out, program.block);
        if let Some(finalisation) = program.finalisation {
            printer.statement(out.field("finalization"), finalisation);
        }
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

    fn uses(&self, out: &mut Outline, units: &[Used]) {
        if !units.is_empty() {
            let names: Vec<_> = units.iter().map(|used| used.name).collect();
            out.leaf(format_args!("uses {}", self.names(&names)));
        }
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
            Declaration::Constant(constant) => {
                out.node(format_args!("const {}", self.name(constant.name)), |out| {
                    if let Some(ty) = constant.ty {
                        self.denoter(out.field("type"), ty);
                    }
                    self.expr(out.field("value"), constant.value);
                })
            }
            Declaration::Types(definitions) => {
                for definition in definitions {
                    let name = self.name(definition.name);
                    out.node(format_args!("type {name}"), |out| {
                        self.denoter(out, definition.ty)
                    });
                }
            }
            Declaration::Variables(variables) => out.node(
                format_args!("var {}", self.names(&variables.names)),
                |out| {
                    self.denoter(out.field("type"), variables.ty);
                    self.exprs(out, "value", variables.value.as_slice());
                },
            ),
            Declaration::Labels { names, .. } => {
                out.leaf(format_args!("label {}", self.names(names)))
            }
            Declaration::Routine { heading, block } => out.node(
                format_args!(
                    "{} {}",
                    keyword(&heading.signature),
                    self.name(heading.name)
                ),
                |out| {
                    self.signature(out, &heading.signature);
                    match *block {
                        Some(block) => self.block(out, block),
                        None => out.leaf("forward"),
                    }
                },
            ),
        }
    }

    fn signature(&self, out: &mut Outline, signature: &Signature) {
        for group in signature.parameters.iter().flatten() {
            let names = self.names(&group.names);
            out.node(format_args!("{}{names}", passing(group.passing)), |out| {
                self.denoter(out.field("type"), group.ty);
                self.exprs(out, "default", group.default.as_slice());
            });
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
                self.pair(out, "..", ("low", *low), ("high", *high))
            }
            DenoterKind::Enumeration { members } => {
                out.node("( , )", |out| self.exprs(out, "member", members))
            }
            DenoterKind::Sized { base, capacities } => out.node("[ ]", |out| {
                self.expr(out, *base);
                self.exprs(out, "capacity", capacities);
            }),
            DenoterKind::Array { indexes, element } => out.node("array", |out| {
                for &index in indexes {
                    self.denoter(out.field("index"), index);
                }
                self.denoter(out.field("element"), *element);
            }),
            DenoterKind::Set { element } => out.node("set of", |out| self.denoter(out, *element)),
            DenoterKind::Pointer { target } => out.leaf(format_args!("^{}", self.name(*target))),
            DenoterKind::Record(fields) => out.node("record", |out| {
                for group in &fields.fixed {
                    let names = self.names(&group.names);
                    out.node(names, |out| self.denoter(out, group.ty));
                }
                if let Some(part) = &fields.variant_part {
                    out.node(
                        format_args!("case {}", self.names(part.tag.as_slice())),
                        |out| {
                            self.denoter(out.field("type"), part.ty);
                            self.arms(out, &part.variants, Self::denoter);
                        },
                    );
                }
            }),
            DenoterKind::File { element } => out.node("file of", |out| self.denoter(out, *element)),
            DenoterKind::Class { parent } => {
                out.node("class", |out| self.expr(out.field("parent"), *parent))
            }
            DenoterKind::Routine(signature) | DenoterKind::NestedRoutine(signature) => {
                out.node(keyword(signature), |out| self.signature(out, signature))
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
            out.node("arm", |out| {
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
            StatementKind::Empty => out.leaf("(empty)"),
            StatementKind::Compound(statements) => {
                out.node("begin … end", |out| self.statements(out, statements))
            }
            StatementKind::Assign {
                target,
                operator,
                value,
            } => {
                let label =
                    operator.map_or(":=".to_owned(), |operator| format!("{}=", sign(operator)));
                out.node(label, |out| {
                    self.expr(out, *target);
                    self.expr(out, *value);
                });
            }
            StatementKind::Call(call) => self.expr(out, *call),
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => out.node("if", |out| {
                self.expr(out.field("condition"), *condition);
                self.statement(out.field("then"), *then);
                if let Some(otherwise) = *otherwise {
                    self.statement(out.field("else"), otherwise);
                }
            }),
            StatementKind::While { condition, body } => out.node("while", |out| {
                self.expr(out.field("condition"), *condition);
                self.statement(out.field("body"), *body);
            }),
            StatementKind::Repeat { body, condition } => out.node("repeat", |out| {
                self.statements(out, body);
                self.expr(out.field("until"), *condition);
            }),
            StatementKind::For(head) => out.node(
                format_args!(
                    "for {}",
                    self.source.slice(self.tree.exprs[head.counter].span)
                ),
                |out| {
                    let towards = if head.direction == Direction::Up {
                        "to"
                    } else {
                        "downto"
                    };
                    self.expr(out.field("from"), head.start);
                    self.expr(out.field(towards), head.limit);
                    self.statement(out.field("body"), head.body);
                },
            ),
            StatementKind::ForIn {
                variable,
                collection,
                body,
            } => out.node(format_args!("for {}", self.name(*variable)), |out| {
                self.expr(out.field("in"), *collection);
                self.statement(out.field("body"), *body);
            }),
            StatementKind::Case { selector, body } => out.node("case", |out| {
                self.expr(out.field("selector"), *selector);
                self.arms(out, &body.arms, Self::statement);
                if let Some(otherwise) = &body.otherwise {
                    out.node("else", |out| self.statements(out, otherwise));
                }
            }),
            StatementKind::With { records, body } => out.node("with", |out| {
                self.exprs(out, "record", records);
                self.statement(out.field("body"), *body);
            }),
            StatementKind::TryFinally { body, cleanup } => out.node("try", |out| {
                self.statement(out.field("body"), *body);
                self.statement(out.field("finally"), *cleanup);
            }),
            StatementKind::TryExcept { body, handlers } => out.node("try", |out| {
                self.statement(out.field("body"), *body);
                for handler in &handlers.chosen {
                    out.node(
                        format_args!("on {}", self.names(handler.variable.as_slice())),
                        |out| {
                            self.expr(out.field("class"), handler.class);
                            self.statement(out.field("body"), handler.body);
                        },
                    );
                }
                if let Some(otherwise) = handlers.otherwise {
                    self.statement(out.field("else"), otherwise);
                }
            }),
            StatementKind::Raise { exception } => out.node("raise", |out| {
                self.exprs(out, "exception", exception.as_slice())
            }),
            StatementKind::Goto { label } => out.leaf(format_args!("goto {}", self.name(*label))),
            StatementKind::Labelled { label, statement } => {
                let label = self.name(*label);
                out.node(format_args!("{label}:"), |out| {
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
        out.node(format_args!("{name}:"), |out| self.expr(out, named.value));
    }

    fn expr(&self, out: &mut Outline, id: ExprId) {
        let expr = &self.tree.exprs[id];
        let text = self.source.slice(expr.span);
        match &expr.kind {
            ExprKind::Name | ExprKind::Integer | ExprKind::Real | ExprKind::Text => out.leaf(text),
            ExprKind::Caret { name } => out.leaf(format_args!("^{}", self.name(*name))),
            ExprKind::Unary { operator, operand } => {
                out.node(sign(*operator), |out| self.expr(out, *operand))
            }
            ExprKind::Binary {
                left, sign, right, ..
            } => {
                out.node(self.source.slice(*sign), |out| {
                    self.expr(out, *left);
                    self.expr(out, *right);
                });
            }
            ExprKind::AddressOf { operand } => out.node("@", |out| self.expr(out, *operand)),
            ExprKind::Call { callee, arguments } => out.node("call", |out| {
                self.expr(out, *callee);
                for &argument in arguments {
                    self.expr(out, argument);
                }
            }),
            ExprKind::Index { array, indexes } => out.node("[ ]", |out| {
                self.expr(out, *array);
                for &index in indexes {
                    self.expr(out, index);
                }
            }),
            ExprKind::Field { record, name } => out
                .node(format_args!(".{}", self.name(*name)), |out| {
                    self.expr(out, *record)
                }),
            ExprKind::Dereference { pointer } => out.node("^", |out| self.expr(out, *pointer)),
            ExprKind::Brackets { elements } => {
                out.node("[ , ]", |out| self.exprs(out, "element", elements))
            }
            // The tree's shape says what these brackets did.
            ExprKind::Parentheses { items } if items.len() == 1 => self.expr(out, items[0]),
            ExprKind::Parentheses { items } => {
                out.node("( )", |out| self.exprs(out, "item", items))
            }
            ExprKind::Formatted {
                value,
                width,
                decimals,
            } => out.node(":", |out| {
                self.expr(out.field("value"), *value);
                self.expr(out.field("width"), *width);
                self.exprs(out, "decimals", decimals.as_slice());
            }),
            ExprKind::Range { low, high } => self.pair(out, "..", ("low", *low), ("high", *high)),
            ExprKind::FieldValues { fields } => out.node("( ; )", |out| {
                for &field in fields {
                    self.named_value(out, field);
                }
            }),
            ExprKind::Member(member) => self.named_value(out, *member),
        }
    }
}

fn keyword(signature: &Signature) -> &'static str {
    if signature.result.is_some() {
        "function"
    } else {
        "procedure"
    }
}

fn passing(passing: Passing) -> &'static str {
    match passing {
        Passing::Value => "parameter ",
        Passing::Const => "const parameter ",
        Passing::ConstRef => "constref parameter ",
        Passing::Var => "var parameter ",
        Passing::Out => "out parameter ",
    }
}

/// Of an operator that stands before an operand, or before the `=` of an assignment.
fn sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Plus => "+",
        Operator::Minus => "-",
        Operator::Times => "*",
        Operator::Slash => "/",
        _ => "not",
    }
}
