//! The typed tree as text, for `--emit typed`.

use cranelift_entity::EntityRef;
use plc_frontend::Outline;

use super::*;

pub(crate) fn print(program: &Program) -> String {
    let mut out = Outline::default();
    for (id, unit) in &program.units {
        let entries = program.entries.values().filter(|entry| entry.unit == id);
        let names: Vec<_> = entries.map(|entry| entry.name.as_str()).collect();
        out.node(format!("{:?} {}", unit.kind, names.join(", ")), |out| {
            for &variable in &unit.variables {
                let Variable {
                    name,
                    ty,
                    storage,
                    dimensions,
                    ..
                } = &program.variables[variable];
                out.node(format!("{storage:?} {name} : {ty}"), |out| {
                    for dimension in dimensions {
                        program.expr(out.field("from"), dimension.lower);
                        program.all(out, dimension.upper.as_slice());
                    }
                });
            }
            for statement in &unit.body {
                program.statement(out, &statement.kind);
            }
        });
    }
    for datum in &program.data {
        let name = &program.variables[datum.variable].name;
        let label = format!(
            "Data {name}, {} from element {}",
            datum.count, datum.element
        );
        program.node(&mut out, &label, &[datum.value]);
    }
    out.finish()
}

impl Program {
    fn label(&self, label: LabelId) -> String {
        format!("{}{}", self.labels[label], label.index())
    }

    fn statement(&self, out: &mut Outline, kind: &StatementKind) {
        match kind {
            StatementKind::Label(label) => out.leaf(format!("{}:", self.label(*label))),
            StatementKind::Jump(label) => out.leaf(format!("Jump {}", self.label(*label))),
            StatementKind::Require {
                condition,
                otherwise,
            } => {
                self.node(
                    out,
                    &format!("Require, or jump {}", self.label(*otherwise)),
                    &[*condition],
                );
            }
            StatementKind::Switch { value, cases } => out.node("Switch", |out| {
                self.expr(out, *value);
                for case in cases {
                    out.leaf(format!(
                        "{}..{}: {}",
                        case.low,
                        case.high,
                        self.label(case.label)
                    ));
                }
            }),
            StatementKind::Assign { place, value } => out.node("Assign", |out| {
                self.place(out, place);
                self.expr(out, *value);
            }),
            StatementKind::Evaluate(value) => self.expr(out, *value),
            StatementKind::Do(count) => out.node("Do", |out| self.count(out, count)),
            StatementKind::EndDo => out.leaf("EndDo"),
            StatementKind::Return(index) => self.node(out, "Return", index.as_slice()),
            StatementKind::Stop => out.leaf("Stop"),
            StatementKind::Fail { message, value } => {
                self.node(out, &format!("Fail {message:?}"), &[*value])
            }
            StatementKind::Transfer(transfer) => {
                out.node(format!("{:?}", transfer.direction), |out| {
                    match &transfer.stream {
                        Stream::Unit(unit) => self.expr(out.field("unit"), *unit),
                        Stream::Internal(place) => self.place(out.field("unit"), place),
                    }
                    if let Some(record) = transfer.record {
                        self.expr(out.field("record"), record);
                    }
                    if let super::Editing::Format(format) = transfer.editing {
                        self.expr(out.field("format"), format);
                    }
                    self.items(out, &transfer.items);
                })
            }
        }
    }

    fn count(&self, out: &mut Outline, count: &Count) {
        self.place(out, &count.variable);
        self.expr(out.field("first"), count.first);
        self.expr(out.field("last"), count.last);
        self.expr(out.field("step"), count.step);
    }

    fn items(&self, out: &mut Outline, items: &[Item]) {
        for item in items {
            match item {
                Item::Value(value) => self.expr(out, *value),
                Item::Array(place) => self.place(out, place),
                Item::Loop { count, items } => out.node("Loop", |out| {
                    self.count(out, count);
                    self.items(out, items);
                }),
            }
        }
    }

    fn place(&self, out: &mut Outline, place: &Place) {
        let variable = &self.variables[place.variable];
        out.node(
            format!("Variable {} : {}", variable.name, variable.ty),
            |out| {
                self.all(out, &place.subscripts);
                if let Some(substring) = place.substring {
                    self.expr(out.field("from"), substring.first);
                    self.all(out, substring.last.as_slice());
                }
            },
        );
    }

    fn expr(&self, out: &mut Outline, id: ExprId) {
        let typed = |label: &str| format!("{label} : {}", self.exprs[id].ty);
        match &self.exprs[id].kind {
            ExprKind::Constant(constant) => out.leaf(typed(&format!("{constant:?}"))),
            ExprKind::Load(place) => self.place(out, place),
            ExprKind::Op(op, operands) => self.node(out, &typed(&format!("{op:?}")), operands),
            ExprKind::Runtime(name, operands) => self.node(out, &typed(name), operands),
            ExprKind::Conditional {
                condition,
                then,
                otherwise,
            } => {
                self.node(out, &typed("Conditional"), &[*condition, *then, *otherwise]);
            }
            ExprKind::Complex { real, imaginary } => {
                self.node(out, &typed("Complex"), &[*real, *imaginary])
            }
            ExprKind::Part(part, whole) => {
                self.node(out, &typed(["RealPart", "ImaginaryPart"][*part]), &[*whole])
            }
            ExprKind::Length(place) => out.node(typed("Length"), |out| self.place(out, place)),
            ExprKind::Joined(place) => out.node(typed("Joined"), |out| self.place(out, place)),
            ExprKind::Call(call) => {
                let name = match self.calls[*call].callee {
                    Callee::Entry(entry) => &self.entries[entry].name,
                    Callee::Dummy(dummy) => &self.variables[dummy].name,
                };
                out.node(typed(&format!("Call {name}")), |out| {
                    for argument in &self.calls[*call].arguments {
                        match argument {
                            Argument::Place(place) => self.place(out, place),
                            Argument::Value(value) => self.expr(out.field("copy"), *value),
                            Argument::Procedure(entry, _) => {
                                out.leaf(format!("Procedure {}", self.entries[*entry].name))
                            }
                        }
                    }
                });
            }
            ExprKind::Let { bindings, body } => out.node(typed("Let"), |out| {
                for &(dummy, value) in bindings {
                    self.node(out, &self.variables[dummy].name, &[value]);
                }
                self.expr(out.field("in"), *body);
            }),
        }
    }

    fn node(&self, out: &mut Outline, label: &str, children: &[ExprId]) {
        out.node(label, |out| self.all(out, children));
    }

    fn all(&self, out: &mut Outline, children: &[ExprId]) {
        for &child in children {
            self.expr(out, child);
        }
    }
}
