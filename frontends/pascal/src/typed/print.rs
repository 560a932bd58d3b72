//! The typed tree as an outline, for `--emit typed`. Each expression ends in its type.

use std::fmt::Debug;

use plc_frontend::Outline;
use plc_middle::Constant;

use super::{
    Argument, Call, Callee, CaseLabel, CaseLabels, Channel, Collection, ExprId, ExprKind, Interval,
    Program, Routine, StatementId, StatementKind, Stream, Tree, VariableId, WriteItem,
};
use crate::types::{Known, Members, Ty, Types};

pub(crate) fn print(program: &Program) -> String {
    let printer = Printer {
        tree: &program.tree,
        types: &program.types,
    };
    let mut outline = Outline::default();
    for (id, variable) in &program.tree.variables {
        if variable.is_global() {
            printer.declaration(&mut outline, id);
        }
    }
    for routine in program.tree.routines.values() {
        printer.routine(&mut outline, routine);
    }
    outline.finish()
}

struct Printer<'a> {
    tree: &'a Tree,
    types: &'a Types,
}

impl Printer<'_> {
    fn name(&self, variable: VariableId) -> String {
        match self.tree.variables[variable].name.as_str() {
            "" => format!("#{}", variable.as_u32()),
            name => name.to_owned(),
        }
    }

    fn declaration(&self, out: &mut Outline, id: VariableId) {
        let variable = &self.tree.variables[id];
        let ty = self.types.spell(variable.ty);
        let remark = if variable.is_addressed {
            " (its address is taken)"
        } else {
            ""
        };
        out.leaf(format_args!(
            "{:?} {} : {ty}{remark}",
            variable.kind,
            self.name(id)
        ));
    }

    fn routine(&self, out: &mut Outline, routine: &Routine) {
        out.node(format_args!("Routine {}", routine.name), |out| {
            let variables = routine
                .parameters
                .iter()
                .chain(&routine.result)
                .chain(&routine.locals);
            for &variable in variables {
                self.declaration(out, variable);
            }
            for &variable in &routine.captures {
                out.leaf(format_args!("Captures {}", self.name(variable)));
            }
            self.statements(out, &routine.body);
        });
    }

    fn statements(&self, out: &mut Outline, statements: &[StatementId]) {
        for &statement in statements {
            self.statement(out, statement);
        }
    }

    fn statement(&self, out: &mut Outline, id: StatementId) {
        match self.tree.statements[id].kind {
            StatementKind::Sequence(ref statements) => {
                out.node("Sequence", |out| self.statements(out, statements))
            }
            StatementKind::Assign { target, value } => self.node(out, "Assign", [target, value]),
            StatementKind::Evaluate(call) => self.expr(out, call),
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => out.node("If", |out| {
                self.expr(out, condition.value);
                self.statement(out.field("then"), then);
                if let Some(otherwise) = otherwise {
                    self.statement(out.field("else"), otherwise);
                }
            }),
            StatementKind::While { condition, body } => {
                self.around(out, "While", [condition.value], body)
            }
            StatementKind::Repeat { body, until } => {
                self.around(out, "RepeatUntil", [until.value], body)
            }
            StatementKind::For(ref head) => {
                let label = format!("For {:?}", head.direction);
                self.around(
                    out,
                    &label,
                    [head.counter, head.start, head.limit],
                    head.body,
                );
            }
            StatementKind::ForIn(ref head) => out.node("ForIn", |out| {
                if let Collection::Set(whole)
                | Collection::String(whole)
                | Collection::Array(whole) = head.collection
                {
                    self.expr(out, whole);
                }
                self.statements(out, head.assignment.as_slice());
                self.statement(out, head.body);
            }),
            StatementKind::Case(ref case) => out.node("Case", |out| {
                self.expr(out, case.selector);
                match &case.labels {
                    CaseLabels::Ordinals(labels) => case_labels(out, labels),
                    CaseLabels::Strings(labels) => case_labels(out, labels),
                }
                for &arm in &case.arms {
                    self.statement(out.field("arm"), arm);
                }
                if let Some(otherwise) = case.otherwise {
                    self.statement(out.field("else"), otherwise);
                }
            }),
            StatementKind::With { record, body } => self.around(out, "With", [record], body),
            StatementKind::Goto(label) => out.leaf(format_args!("Goto {}", label.as_u32())),
            StatementKind::Labelled { label, statement } => {
                self.around(out, &format!("Label {}", label.as_u32()), [], statement)
            }
            StatementKind::Unwind => out.leaf("Unwind"),
            StatementKind::TryExcept {
                body,
                exception,
                handler,
            } => out.node("TryExcept", |out| {
                self.statement(out.field("body"), body);
                self.expr(out.field("into"), exception);
                self.statement(out.field("handler"), handler);
            }),
            StatementKind::TryFinally { body, cleanup } => out.node("TryFinally", |out| {
                self.statement(out.field("body"), body);
                self.statement(out.field("cleanup"), cleanup);
            }),
            StatementKind::PassOn { exception } => self.node(out, "PassOn", [exception]),
            StatementKind::Break => out.leaf("Break"),
            StatementKind::Continue => out.leaf("Continue"),
            StatementKind::Exit => out.leaf("Exit"),
            StatementKind::Halt { code } => self.node(out, "Halt", code),
            StatementKind::Assert { condition, message } => {
                self.node(out, "Assert", [condition].into_iter().chain(message))
            }
            StatementKind::Step {
                target,
                direction,
                amount,
            } => self.node(out, &format!("Step {direction:?}"), [target, amount]),
            StatementKind::Include { set, member } => self.node(out, "Include", [set, member]),
            StatementKind::Exclude { set, member } => self.node(out, "Exclude", [set, member]),
            StatementKind::Dispose { pointer } => self.node(out, "Dispose", [pointer]),
            StatementKind::SetLength { array, ref lengths } => self.node(
                out,
                "SetLength",
                [&array].into_iter().chain(lengths).copied(),
            ),
            StatementKind::Insert {
                source,
                array,
                position,
            } => self.node(out, "Insert", [source, array, position]),
            StatementKind::Delete {
                array,
                start,
                count,
            } => self.node(out, "Delete", [array, start, count]),
            StatementKind::Clear { target } => self.node(out, "Clear", [target]),
            StatementKind::Fill { target, value } => self.node(out, "Fill", [target, value]),
            StatementKind::Write {
                to,
                ref items,
                ending,
            } => out.node(format_args!("Write, then {ending:?}"), |out| {
                match to.stream {
                    Stream::Input | Stream::Output => {}
                    Stream::Errors => out.field("stream").leaf("Errors"),
                    Stream::Computed(stream) => self.expr(out.field("stream"), stream),
                }
                self.items(out, items);
            }),
            StatementKind::SkipLine { from } => self.node(out, "SkipLine", file_of(from)),
            StatementKind::Put { file } => self.node(out, "Put", [file]),
        }
    }

    fn around<const N: usize>(
        &self,
        out: &mut Outline,
        label: &str,
        head: [ExprId; N],
        body: StatementId,
    ) {
        out.node(label, |out| {
            self.exprs(out, head);
            self.statement(out.field("body"), body);
        });
    }

    fn node(&self, out: &mut Outline, label: &str, operands: impl IntoIterator<Item = ExprId>) {
        out.node(label, |out| self.exprs(out, operands));
    }

    fn exprs(&self, out: &mut Outline, exprs: impl IntoIterator<Item = ExprId>) {
        for expr in exprs {
            self.expr(out, expr);
        }
    }

    fn items(&self, out: &mut Outline, items: &[WriteItem]) {
        for item in items {
            self.expr(out, item.value);
            for (field, format) in [("width", item.width), ("decimals", item.decimals)] {
                if let Some(format) = format {
                    self.expr(out.field(field), format);
                }
            }
        }
    }

    fn intervals(&self, out: &mut Outline, intervals: &[Interval]) {
        for interval in intervals {
            match interval.high {
                Some(high) => self.node(out, "Interval", [interval.low, high]),
                None => self.expr(out, interval.low),
            }
        }
    }

    fn expr(&self, out: &mut Outline, id: ExprId) {
        let expr = &self.tree.exprs[id];
        let typed = |label: &str| match expr.ty {
            Ty::VOID => label.to_owned(),
            ty => format!("{label} : {}", self.types.spell(ty)),
        };
        let (label, operands) = match expr.kind {
            ExprKind::Hole => ("Hole".to_owned(), vec![]),
            ExprKind::Constant(ref known) => (self.constant(known, expr.ty), vec![]),
            ExprKind::Variable(variable) => (format!("Variable {}", self.name(variable)), vec![]),
            ExprKind::Opened { .. } => ("Opened".to_owned(), vec![]),
            ExprKind::Field { record, index } => (format!("Field {index}"), vec![record]),
            ExprKind::Element { array, index, .. } => ("Element".to_owned(), vec![array, index]),
            ExprKind::Character { string, index } => ("Character".to_owned(), vec![string, index]),
            ExprKind::Dereference { pointer } => ("Dereference".to_owned(), vec![pointer]),
            ExprKind::Slice { array, low, high } => ("Slice".to_owned(), vec![array, low, high]),
            ExprKind::Each => ("Each".to_owned(), vec![]),
            ExprKind::Operation { op, ref operands } => (format!("{op:?}"), operands.clone()),
            ExprKind::ShortCircuit {
                left,
                connective,
                right,
            } => (format!("ShortCircuit {connective:?}"), vec![left, right]),
            ExprKind::Convert {
                conversion,
                operand,
            } => (format!("{conversion:?}"), vec![operand]),
            ExprKind::Call(ref call) => {
                return out.node(typed(&self.callee(call)), |out| self.arguments(out, call));
            }
            ExprKind::RoutineValue(routine) => (
                format!("Routine {}", self.tree.routines[routine].name),
                vec![],
            ),
            ExprKind::AddressOf { place } => ("AddressOf".to_owned(), vec![place]),
            ExprKind::New => ("New".to_owned(), vec![]),
            ExprKind::Zero => ("Zero".to_owned(), vec![]),
            ExprKind::SetOf {
                known,
                ref computed,
            } => {
                return out.node(typed(&format!("SetOf {}", members(known))), |out| {
                    self.intervals(out, computed)
                });
            }
            ExprKind::InIntervals {
                value,
                ref intervals,
            } => {
                return out.node(typed("InIntervals"), |out| {
                    self.expr(out.field("value"), value);
                    self.intervals(out, intervals);
                });
            }
            ExprKind::InSet { value, set } => ("InSet".to_owned(), vec![value, set]),
            ExprKind::OnSets {
                left,
                operation,
                right,
                ..
            } => (format!("{operation:?}"), vec![left, right]),
            ExprKind::ArrayOf { ref elements } => ("ArrayOf".to_owned(), elements.clone()),
            ExprKind::Joined { ref arrays } => ("Joined".to_owned(), arrays.clone()),
            ExprKind::Part {
                array,
                start,
                count,
            } => ("Part".to_owned(), vec![array, start, count]),
            ExprKind::Length { array } => ("Length".to_owned(), vec![array]),
            ExprKind::Text { ref items } => {
                return out.node(typed("Text"), |out| self.items(out, items));
            }
            ExprKind::Format {
                pattern,
                ref arguments,
            } => {
                let values = arguments.iter().map(|argument| argument.value);
                (
                    "Format".to_owned(),
                    [pattern].into_iter().chain(values).collect(),
                )
            }
            ExprKind::Read {
                from,
                what,
                ends_line: false,
            } => (format!("Read {what:?}"), file_of(from)),
            ExprKind::Read {
                from,
                what,
                ends_line: true,
            } => (format!("Read {what:?}, then SkipLine"), file_of(from)),
            ExprKind::LookAhead { from, sought, .. } => {
                (format!("LookAhead {sought:?}"), file_of(from))
            }
            ExprKind::Buffer { file, .. } => ("Buffer".to_owned(), vec![file]),
            ExprKind::Message { exception } => ("Message".to_owned(), vec![exception]),
            ExprKind::Parse { text, numeral } => (format!("Parse {numeral:?}"), vec![text]),
            ExprKind::ParseFailure => ("ParseFailure".to_owned(), vec![]),
        };
        self.node(out, &typed(&label), operands);
    }

    fn constant(&self, known: &Known, ty: Ty) -> String {
        match known {
            Known::Set(set) => members(*set),
            Known::Scalar(Constant::Real(value)) => format!("{value:?}"),
            Known::Scalar(Constant::String(text)) => format!("{text:?}"),
            Known::Scalar(constant) => match constant.ordinal() {
                Some(ordinal) => self.types.spell_value(ty, ordinal),
                None => "nil".to_owned(),
            },
        }
    }

    fn callee(&self, call: &Call) -> String {
        match call.callee {
            Callee::Declared(routine) => format!("Call {}", self.tree.routines[routine].name),
            Callee::Standard(recipe) => format!("Call {recipe:?}"),
            Callee::Indirect(_) => "Call".to_owned(),
        }
    }

    fn arguments(&self, out: &mut Outline, call: &Call) {
        if let Callee::Indirect(routine) = call.callee {
            self.expr(out.field("callee"), routine);
        }
        for &argument in &call.arguments {
            match argument {
                Argument::Value(value) => self.expr(out, value),
                Argument::Reference(place) => self.expr(out.field("by reference"), place),
                Argument::Copied {
                    copy_in, copy_out, ..
                } => out.node("Copied", |out| {
                    self.statement(out.field("before"), copy_in);
                    if let Some(copy_out) = copy_out {
                        self.statement(out.field("after"), copy_out);
                    }
                }),
            }
        }
    }
}

fn file_of(channel: Channel) -> Vec<ExprId> {
    match channel.stream {
        Stream::Computed(file) => vec![file],
        _ => Vec::new(),
    }
}

fn members(set: Members) -> String {
    let runs: Vec<_> = set
        .runs()
        .map(|(low, high)| format!("{low}..{high}"))
        .collect();
    format!("[{}]", runs.join(", "))
}

fn case_labels<T: Debug>(out: &mut Outline, labels: &[CaseLabel<T>]) {
    for CaseLabel { low, high, arm } in labels {
        out.leaf(format_args!("{low:?}..{high:?} to arm {arm}"));
    }
}
