//! The syntax tree as text, for `--emit ast`.

use plc_frontend::Outline;
use plc_middle::Span;

use super::*;

pub(crate) fn print(tree: &Tree) -> String {
    let mut out = Outline::default();
    for statement in &tree.statements {
        if let Some(label) = statement.label {
            out.leaf(format!("Label {}", label.number));
        }
        tree.statement(&mut out, &statement.kind);
    }
    out.finish()
}

impl Tree {
    fn statement(&self, out: &mut Outline, kind: &StatementKind) {
        match kind {
            StatementKind::Heading(heading) => {
                let name = heading.name.map_or("", |name| self.spelling(name));
                out.node(format!("{:?} {name}", heading.kind), |out| {
                    if let Some(ty) = &heading.ty {
                        self.type_name(out, ty);
                    }
                    self.fields(out, "dummy", &heading.dummies);
                });
            }
            StatementKind::Entry { name, dummies } => {
                self.node(out, &self.named("Entry", *name), dummies)
            }
            StatementKind::End(_) => out.leaf("End"),
            StatementKind::Specification(specification) => self.specification(out, specification),
            StatementKind::Data(sets) => {
                for set in sets {
                    out.node("Data", |out| {
                        self.fields(out, "place", &set.places);
                        self.values(out, &set.values);
                    });
                }
            }
            StatementKind::Format(text) => out.leaf(self.named("Format", *text)),
            StatementKind::Construct(construct) => self.construct(out, construct),
            StatementKind::Action(action) => self.action(out, action),
            StatementKind::If {
                condition, action, ..
            } => out.node("If", |out| {
                self.expr(out.field("condition"), *condition);
                self.action(out.field("then"), action);
            }),
            StatementKind::Broken => out.leaf("Broken"),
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
            } => out.node("Declare", |out| {
                self.type_name(out, ty);
                self.entities(out, "attribute", attributes);
                self.entities(out, "entity", entities);
            }),
            Specification::Dimension(entities) => {
                out.node("Dimension", |out| self.entities(out, "entity", entities))
            }
            Specification::ImplicitNone => out.leaf("ImplicitNone"),
            Specification::Implicit(rules) => {
                for (ty, letters) in rules {
                    out.node("Implicit", |out| {
                        self.type_name(out, ty);
                        self.fields(out, "letters", letters);
                    });
                }
            }
            Specification::Parameter(constants) => self.node(out, "Parameter", constants),
            Specification::Common(items) => out.node("Common", |out| {
                for item in items {
                    match item {
                        CommonItem::Block(name) => out.leaf(names("Block", name.as_slice())),
                        CommonItem::Member(member) => {
                            self.entities(out, "member", std::slice::from_ref(member))
                        }
                    }
                }
            }),
            Specification::Equivalence(sets) => {
                for set in sets {
                    self.node(out, "Equivalence", set);
                }
            }
            Specification::External(list) => out.leaf(names("External", list)),
            Specification::Intrinsic(list) => out.leaf(names("Intrinsic", list)),
            Specification::SaveAll => out.leaf("Save"),
            Specification::Save(list) => out.leaf(names("Save", list)),
        }
    }

    fn type_name(&self, out: &mut Outline, ty: &TypeName) {
        out.field("type").node(format!("{:?}", ty.base), |out| {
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
            Construct::If(condition) => self.node(out, "IfThen", &[*condition]),
            Construct::ElseIf(condition) => self.node(out, "ElseIf", &[*condition]),
            Construct::Else => out.leaf("Else"),
            Construct::EndIf => out.leaf("EndIf"),
            Construct::Do { end, control } => out.node("Do", |out| {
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
            Construct::EndDo => out.leaf("EndDo"),
            Construct::Select(value) => self.node(out, "Select", &[*value]),
            Construct::Case(values) => self.node(out, "Case", values),
            Construct::Default => out.leaf("Default"),
            Construct::EndSelect => out.leaf("EndSelect"),
        }
    }

    fn action(&self, out: &mut Outline, action: &Action) {
        match action {
            Action::Assign { target, value } => out.node("Assign", |out| {
                self.expr(out.field("target"), *target);
                self.expr(out.field("value"), *value);
            }),
            Action::AssignLabel { label, variable } => {
                self.node(out, &self.named("AssignLabel", *variable), &[*label])
            }
            Action::GoTo(label) => self.node(out, "GoTo", &[*label]),
            Action::ComputedGoTo { labels, index } => out.node("ComputedGoTo", |out| {
                self.fields(out, "label", labels);
                self.expr(out.field("index"), *index);
            }),
            Action::AssignedGoTo { variable, labels } => {
                self.node(out, &self.named("AssignedGoTo", *variable), labels)
            }
            Action::ArithmeticIf { value, labels } => out.node("ArithmeticIf", |out| {
                self.expr(out.field("value"), *value);
                self.fields(out, "label", labels);
            }),
            Action::Call { name, arguments } => {
                self.node(out, &self.named("Call", *name), arguments)
            }
            Action::Return(index) => self.node(out, "Return", index.as_slice()),
            Action::Continue => out.leaf("Continue"),
            Action::Exit => out.leaf("Exit"),
            Action::Cycle => out.leaf("Cycle"),
            Action::Stop(code) => self.node(out, "Stop", code.as_slice()),
            Action::Pause(code) => self.node(out, "Pause", code.as_slice()),
            Action::Transfer {
                direction,
                controls,
                items,
            } => out.node(format!("{direction:?}"), |out| {
                self.fields(out, "control", controls);
                self.fields(out, "item", items);
            }),
            Action::File { verb, operand } => self.node(out, &format!("{verb:?}"), &[*operand]),
        }
    }

    fn expr(&self, out: &mut Outline, id: ExprId) {
        let span = self.exprs[id].span;
        match &self.exprs[id].kind {
            ExprKind::Integer => out.leaf(self.named("Integer", span)),
            ExprKind::Real => out.leaf(self.named("Real", span)),
            ExprKind::Truth => out.leaf(self.named("Truth", span)),
            ExprKind::Text => out.leaf(format!("Text {:?}", self.spelling(span))),
            ExprKind::Designator { name, groups } => out.node(self.named("Name", *name), |out| {
                for group in groups {
                    self.node(out, "Brackets", group);
                }
            }),
            ExprKind::Brackets(parts) => self.node(out, "Brackets", parts),
            ExprKind::Unary { operator, operand } => {
                self.node(out, &format!("Unary {}", operator.spelling()), &[*operand])
            }
            ExprKind::Binary {
                operator,
                left,
                right,
            } => out.node(format!("Binary {}", operator.spelling()), |out| {
                self.expr(out.field("left"), *left);
                self.expr(out.field("right"), *right);
            }),
            ExprKind::Star => out.leaf("*"),
            ExprKind::Label(label) => self.node(out, "Label", &[*label]),
            ExprKind::Keyword { name, value } => {
                self.node(out, &self.named("Keyword", *name), &[*value])
            }
            ExprKind::Range { low, high } => out.node("Range", |out| {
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
