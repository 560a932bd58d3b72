//! The syntax tree as text, for `--emit ast`.

use plc_frontend::Outline;
use plc_middle::Span;

use super::*;

pub(crate) fn print(tree: &Tree) -> String {
    let mut out = Outline::default();
    let is_end = |statement: &Statement| matches!(statement.kind, StatementKind::End(_));
    for unit in tree.statements.split_inclusive(is_end) {
        let title = match &unit[0].kind {
            StatementKind::Heading(Heading {
                name: Some(name), ..
            }) => tree.named("unit", *name),
            _ => "unit".to_owned(),
        };
        out.node(title, |out| {
            for statement in unit {
                if let Some(label) = statement.label {
                    out.leaf(format!("label {}", label.number));
                }
                tree.statement(out, &statement.kind);
            }
        });
    }
    out.finish()
}

/// For a variant that is named after its keyword.
fn keyword(variant: &impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_uppercase()
}

impl Tree {
    fn statement(&self, out: &mut Outline, kind: &StatementKind) {
        match kind {
            StatementKind::Heading(heading) => {
                let name = heading.name.map_or("", |name| self.spelling(name));
                out.node(format!("{} {name}", keyword(&heading.kind)), |out| {
                    if let Some(ty) = &heading.ty {
                        self.type_name(out, ty);
                    }
                    self.fields(out, "dummy", &heading.dummies);
                });
            }
            StatementKind::Entry { name, dummies } => {
                self.node(out, &self.named("ENTRY", *name), dummies)
            }
            StatementKind::End(_) => out.leaf("END"),
            StatementKind::Specification(specification) => self.specification(out, specification),
            StatementKind::Data(sets) => {
                for set in sets {
                    out.node("DATA", |out| {
                        self.fields(out, "place", &set.places);
                        self.values(out, &set.values);
                    });
                }
            }
            StatementKind::Format(text) => out.leaf(self.named("FORMAT", *text)),
            StatementKind::Construct(construct) => self.construct(out, construct),
            StatementKind::Action(action) => self.action(out, action),
            StatementKind::If {
                condition, action, ..
            } => out.node("IF", |out| {
                self.expr(out.field("condition"), *condition);
                self.action(out.field("then"), action);
            }),
            StatementKind::Broken => out.leaf("(an error)"),
        }
    }

    fn specification(&self, out: &mut Outline, specification: &Specification) {
        let names = |word: &str, names: &[Span]| {
            names
                .iter()
                .fold(word.to_owned(), |text, &name| self.named(&text, name))
        };
        match specification {
            Specification::Declare {
                ty,
                attributes,
                entities,
            } => out.node("declaration", |out| {
                self.type_name(out, ty);
                self.entities(out, "attribute", attributes);
                self.entities(out, "entity", entities);
            }),
            Specification::Dimension(entities) => {
                out.node("DIMENSION", |out| self.entities(out, "entity", entities))
            }
            Specification::ImplicitNone => out.leaf("IMPLICIT NONE"),
            Specification::Implicit(rules) => {
                for (ty, letters) in rules {
                    out.node("IMPLICIT", |out| {
                        self.type_name(out, ty);
                        self.fields(out, "letters", letters);
                    });
                }
            }
            Specification::Parameter(constants) => self.node(out, "PARAMETER", constants),
            Specification::Common(items) => out.node("COMMON", |out| {
                for item in items {
                    match item {
                        CommonItem::Block(name) => out.leaf(names("block", name.as_slice())),
                        CommonItem::Member(member) => {
                            self.entities(out, "member", std::slice::from_ref(member))
                        }
                    }
                }
            }),
            Specification::Equivalence(sets) => {
                for set in sets {
                    self.node(out, "EQUIVALENCE", set);
                }
            }
            Specification::External(list) => out.leaf(names("EXTERNAL", list)),
            Specification::Intrinsic(list) => out.leaf(names("INTRINSIC", list)),
            Specification::SaveAll => out.leaf("SAVE"),
            Specification::Save(list) => out.leaf(names("SAVE", list)),
        }
    }

    fn type_name(&self, out: &mut Outline, ty: &TypeName) {
        out.field("type").node(keyword(&ty.base), |out| {
            self.fields(out, "size", ty.size.as_slice());
            self.fields(out, "size", &ty.selector);
        });
    }

    fn entities(&self, out: &mut Outline, field: &'static str, entities: &[Entity]) {
        for entity in entities {
            out.field(field).node(self.spelling(entity.name), |out| {
                self.fields(out, "bounds", entity.bounds.as_deref().unwrap_or_default());
                self.fields(out, "length", entity.length.as_slice());
                match &entity.initial {
                    Some(Initial::Value(value)) => self.expr(out.field("value"), *value),
                    Some(Initial::Data(values)) => self.values(out, values),
                    None => {}
                }
            });
        }
    }

    fn values(&self, out: &mut Outline, values: &[DataValue]) {
        for value in values {
            self.fields(out, "repeat", value.repeat.as_slice());
            self.expr(out.field("value"), value.value);
        }
    }

    fn construct(&self, out: &mut Outline, construct: &Construct) {
        match construct {
            Construct::If(condition) => self.node(out, "IF … THEN", &[*condition]),
            Construct::ElseIf(condition) => self.node(out, "ELSE IF", &[*condition]),
            Construct::Else => out.leaf("ELSE"),
            Construct::EndIf => out.leaf("END IF"),
            Construct::Do { end, control } => out.node("DO", |out| {
                self.fields(out, "end", end.as_slice());
                match control {
                    Control::Forever => {}
                    Control::While(condition) => self.expr(out.field("while"), *condition),
                    Control::Count(count) => {
                        out.field("variable").leaf(self.spelling(count.variable));
                        self.expr(out.field("first"), count.first);
                        self.expr(out.field("last"), count.last);
                        self.fields(out, "step", count.step.as_slice());
                    }
                }
            }),
            Construct::EndDo => out.leaf("END DO"),
            Construct::Select(value) => self.node(out, "SELECT CASE", &[*value]),
            Construct::Case(values) => self.node(out, "CASE", values),
            Construct::Default => out.leaf("CASE DEFAULT"),
            Construct::EndSelect => out.leaf("END SELECT"),
        }
    }

    fn action(&self, out: &mut Outline, action: &Action) {
        match action {
            Action::Assign { target, value } => out.node("=", |out| {
                self.expr(out, *target);
                self.expr(out, *value);
            }),
            Action::AssignLabel { label, variable } => {
                self.node(out, &self.named("ASSIGN TO", *variable), &[*label])
            }
            Action::GoTo(label) => self.node(out, "GO TO", &[*label]),
            Action::ComputedGoTo { labels, index } => out.node("computed GO TO", |out| {
                self.fields(out, "label", labels);
                self.expr(out.field("index"), *index);
            }),
            Action::AssignedGoTo { variable, labels } => {
                self.node(out, &self.named("assigned GO TO", *variable), labels)
            }
            Action::ArithmeticIf { value, labels } => out.node("arithmetic IF", |out| {
                self.expr(out.field("value"), *value);
                self.fields(out, "label", labels);
            }),
            Action::Call { name, arguments } => {
                self.node(out, &self.named("CALL", *name), arguments)
            }
            Action::Return(index) => self.node(out, "RETURN", index.as_slice()),
            Action::Continue => out.leaf("CONTINUE"),
            Action::Exit => out.leaf("EXIT"),
            Action::Cycle => out.leaf("CYCLE"),
            Action::Stop(code) => self.node(out, "STOP", code.as_slice()),
            Action::Pause(code) => self.node(out, "PAUSE", code.as_slice()),
            Action::Transfer {
                direction,
                controls,
                items,
            } => out.node(keyword(direction), |out| {
                self.fields(out, "control", controls);
                self.fields(out, "item", items);
            }),
            Action::File { verb, operand } => self.node(out, &keyword(verb), &[*operand]),
        }
    }

    fn expr(&self, out: &mut Outline, id: ExprId) {
        let span = self.exprs[id].span;
        match &self.exprs[id].kind {
            ExprKind::Integer | ExprKind::Real | ExprKind::Truth => out.leaf(self.spelling(span)),
            ExprKind::Text => out.leaf(format!("'{}'", self.spelling(span))),
            ExprKind::Designator { name, groups } => out.node(self.spelling(*name), |out| {
                for group in groups {
                    self.node(out, "( )", group);
                }
            }),
            ExprKind::Brackets(parts) => self.node(out, "( )", parts),
            ExprKind::Unary { operator, operand } => {
                self.node(out, operator.spelling(), &[*operand])
            }
            ExprKind::Binary {
                operator,
                left,
                right,
            } => out.node(operator.spelling(), |out| {
                self.expr(out, *left);
                self.expr(out, *right);
            }),
            ExprKind::Star => out.leaf("*"),
            ExprKind::Label(label) => self.node(out, "label", &[*label]),
            ExprKind::Keyword { name, value } => {
                self.node(out, &format!("{} =", self.spelling(*name)), &[*value])
            }
            ExprKind::Range { low, high } => out.node(":", |out| {
                self.fields(out, "low", low.as_slice());
                self.fields(out, "high", high.as_slice());
            }),
        }
    }

    fn named(&self, word: &str, token: Span) -> String {
        format!("{word} {}", self.spelling(token))
    }

    fn node(&self, out: &mut Outline, label: &str, children: &[ExprId]) {
        out.node(label, |out| {
            for &child in children {
                self.expr(out, child);
            }
        });
    }

    fn fields(&self, out: &mut Outline, field: &'static str, children: &[ExprId]) {
        for &child in children {
            self.expr(out.field(field), child);
        }
    }
}
