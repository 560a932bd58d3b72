//! Writes a module as text that parses back to it, spans aside.

use std::fmt::Write;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{INFIX, KEYWORDS, ON_REALS};
use crate::ir::{BlockId, Body, Constant, Exit, ExprId, Function, FunctionId, Kind, Module};
use crate::names::Names;
use crate::op::Op;
use crate::types::{Signature, Type, TypeId};

/// The precedence of what never needs parentheses, and of a prefix operator.
const POSTFIX: u8 = 7;
const PREFIX: u8 = 6;

pub fn print(module: &Module) -> String {
    let printer = ModulePrinter::new(module);
    let mut text = String::new();
    for (record, name) in module.types.records.values().zip(&printer.records) {
        let _ = writeln!(text, "record {name} {{{}}}", printer.types(&record.fields));
    }
    for (global, name) in module.globals.values().zip(&printer.globals) {
        let _ = writeln!(text, "global {name}: {}", printer.ty(global.ty));
    }
    if module.memory_capacity > 0 {
        let _ = writeln!(text, "memory {}", module.memory_capacity);
    }
    for (id, _) in module.live_functions() {
        if !text.is_empty() {
            text.push('\n');
        }
        text += &printer.definition(id);
    }
    text
}

pub(crate) fn print_function(module: &Module, function: FunctionId) -> String {
    ModulePrinter::new(module).definition(function)
}

fn unique<'a>(names: impl Iterator<Item = &'a str>, reserved: fn(&str) -> bool) -> Vec<String> {
    let mut taken = Names::new(true, reserved);
    names.map(|name| taken.unique(name, "t")).collect()
}

fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name) || name == "char" || name.parse::<Op>().is_ok()
}

pub(super) struct ModulePrinter<'a> {
    module: &'a Module,
    records: Vec<String>,
    globals: Vec<String>,
    pub(super) functions: Vec<String>,
}

impl<'a> ModulePrinter<'a> {
    pub(super) fn new(module: &'a Module) -> Self {
        Self {
            module,
            records: unique(
                module
                    .types
                    .records
                    .values()
                    .map(|record| record.name.as_str()),
                is_keyword,
            ),
            globals: unique(
                module.globals.values().map(|global| global.name.as_str()),
                |_| false,
            ),
            functions: unique(
                module
                    .functions
                    .values()
                    .map(|function| function.name.as_str()),
                |_| false,
            ),
        }
    }

    fn definition(&'a self, id: FunctionId) -> String {
        let function = &self.module.functions[id];
        let printer = self.function(function);
        let mut locals = Vec::new();
        for (local, name) in function.body.locals.values().zip(&printer.locals) {
            locals.push(format!("{name}: {}", self.ty(local.ty)));
        }
        let (parameters, variables) = locals.split_at(function.signature.parameters.len());
        let name = &self.functions[id.index()];
        let results = self.results(&function.signature);
        let mut text = format!("fn {name}({}){results} {{\n", parameters.join(", "));
        for variable in variables {
            text += &format!("    var {variable}\n");
        }
        for &block in &function.body.layout {
            text += &format!("{}:\n", printer.label(block));
            for line in printer.lines(block) {
                text += &format!("    {line}\n");
            }
        }
        text + "}\n"
    }

    pub(super) fn function(&'a self, Function { body, .. }: &'a Function) -> FunctionPrinter<'a> {
        let mut numbers = SecondaryMap::new();
        for (number, &block) in body.layout.iter().enumerate() {
            numbers[block] = number;
        }
        FunctionPrinter {
            module: self,
            body,
            locals: unique(
                body.locals.values().map(|local| local.name.as_str()),
                is_keyword,
            ),
            numbers,
        }
    }

    fn ty(&self, id: TypeId) -> String {
        match &self.module.types[id] {
            Type::Unit => "unit".to_owned(),
            Type::Int => "int".to_owned(),
            Type::Real => "real".to_owned(),
            Type::Bool => "bool".to_owned(),
            Type::Char => "char".to_owned(),
            Type::String => "string".to_owned(),
            &Type::Array {
                first,
                length,
                element,
            } => {
                format!(
                    "[{first}..{}]{}",
                    i128::from(first) + i128::from(length) - 1,
                    self.ty(element)
                )
            }
            Type::Record(record) => self.records[record.index()].clone(),
            Type::Dynamic(element) => format!("[]{}", self.ty(*element)),
            Type::Slice(element) => format!("[..]{}", self.ty(*element)),
            Type::Pointer(target) => format!("^{}", self.ty(*target)),
            Type::Ref(target) => format!("&{}", self.ty(*target)),
            Type::Function(signature) => {
                format!(
                    "fn({}){}",
                    self.types(&signature.parameters),
                    self.results(signature)
                )
            }
        }
    }

    fn types(&self, ids: &[TypeId]) -> String {
        ids.iter()
            .map(|&id| self.ty(id))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn results(&self, signature: &Signature) -> String {
        match &signature.results[..] {
            [] => String::new(),
            [result] => format!(" -> {}", self.ty(*result)),
            results => format!(" -> ({})", self.types(results)),
        }
    }
}

pub(super) struct FunctionPrinter<'a> {
    module: &'a ModulePrinter<'a>,
    body: &'a Body,
    locals: Vec<String>,
    numbers: SecondaryMap<BlockId, usize>,
}

impl FunctionPrinter<'_> {
    pub(super) fn label(&self, block: BlockId) -> String {
        format!("b{}", self.numbers[block])
    }

    /// The block's statements, then its exit.
    pub(super) fn lines(&self, block: BlockId) -> impl Iterator<Item = String> {
        let block = &self.body.blocks[block];
        let statements =
            block
                .statements
                .iter()
                .map(|&statement| match self.body[statement].kind {
                    // A statement that starts with `if` has blocks for arms.
                    Kind::Conditional => format!("({})", self.list(&[statement])),
                    _ => self.list(&[statement]),
                });
        statements.chain([self.exit(&block.exit).trim_end().to_owned()])
    }

    fn exit(&self, exit: &Exit) -> String {
        let operands = self.list(exit.operands());
        match exit {
            Exit::Jump(target) => format!("jump {}", self.label(*target)),
            Exit::Branch {
                then, otherwise, ..
            } => {
                format!(
                    "branch {operands}, {}, {}",
                    self.label(*then),
                    self.label(*otherwise)
                )
            }
            Exit::Switch {
                cases, otherwise, ..
            } => {
                let cases = cases.iter().map(|case| {
                    format!(", {}..{} {}", case.low, case.high, self.label(case.target))
                });
                format!(
                    "switch {operands}{}, else {}",
                    cases.collect::<String>(),
                    self.label(*otherwise)
                )
            }
            Exit::Return(_) => format!("return {operands}"),
            Exit::Stop(_) => format!("stop {operands}"),
            Exit::Trap(trap, value) => format!(
                "trap {} {:?}{} {operands}",
                trap.kind,
                trap.message,
                if value.is_some() { "," } else { "" }
            ),
        }
    }

    fn list(&self, ids: &[ExprId]) -> String {
        let mut text = String::new();
        self.write_list(ids, &mut text);
        text
    }

    fn write_list(&self, ids: &[ExprId], out: &mut String) {
        for (index, &id) in ids.iter().enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            self.write(id, 0, out);
        }
    }

    /// In parentheses unless it binds at least as tightly as `weakest`.
    fn write(&self, id: ExprId, weakest: u8, out: &mut String) {
        let expr = &self.body[id];
        let infix = infix(&expr.kind);
        let precedence = match expr.kind {
            Kind::Store | Kind::Conditional => 0,
            Kind::Op(Op::Not) => PREFIX,
            Kind::Load if !is_place(&self.body[expr.operands[0]].kind) => PREFIX,
            _ if is_place(&expr.kind) => PREFIX,
            _ => infix.map_or(POSTFIX, |(_, precedence)| precedence),
        };
        out.push_str(if precedence < weakest { "(" } else { "" });
        crate::recurse(|| match (infix, &expr.operands[..]) {
            (Some((sign, _)), &[left, right]) => {
                self.write(left, precedence, out);
                let _ = write!(out, " {sign} ");
                self.write(right, precedence + 1, out);
            }
            _ => self.write_bare(id, out),
        });
        out.push_str(if precedence < weakest { ")" } else { "" });
    }

    fn write_bare(&self, id: ExprId, out: &mut String) {
        let expr = &self.body[id];
        let ty = || self.module.ty(expr.ty);
        let head = match (&expr.kind, &expr.operands[..]) {
            (Kind::Constant(constant), _) => return out.push_str(&literal(constant, ty)),
            (Kind::Function(function), _) => {
                return out.push_str(&format!("@{}", self.module.functions[function.index()]));
            }
            (Kind::Try(function), arguments) => {
                out.push_str("try(");
                self.write_list(arguments, out);
                out.push_str(if arguments.is_empty() { "" } else { ", " });
                return out.push_str(&format!("@{})", self.module.functions[function.index()]));
            }
            (Kind::Load, &[address]) => return self.write_place(address, false, out),
            (Kind::Store, &[address, value]) => {
                self.write_place(address, false, out);
                out.push_str(" = ");
                return self.write(value, u8::from(self.body[value].kind == Kind::Store), out);
            }
            (Kind::Conditional, operands) => {
                for (word, &operand) in ["if ", " then ", " else "].into_iter().zip(operands) {
                    out.push_str(word);
                    self.write(operand, 1, out);
                }
                return;
            }
            (Kind::Op(Op::Not), &[operand]) => {
                out.push('!');
                return self.write(operand, PREFIX, out);
            }
            (Kind::Cast, _) => format!("cast<{}>(", ty()),
            (Kind::Clear, _) => "clear(".to_owned(),
            (Kind::Sequence, _) => "do(".to_owned(),
            (Kind::CallIndirect, _) => "call(".to_owned(),
            (Kind::Call { function, .. }, _) => {
                format!("@{}(", self.module.functions[function.index()])
            }
            (Kind::Assembly(assembly), operands) => {
                let code = assembly.instructions().to_string();
                let result = if expr.ty == TypeId::UNIT {
                    String::new()
                } else {
                    format!("<{}>", ty())
                };
                format!(
                    "asm{result}({code:?}{}",
                    if operands.is_empty() { "" } else { ", " }
                )
            }
            (&Kind::Op(op), _) => operation(op, ty),
            _ => {
                out.push('&');
                return self.write_place(id, false, out);
            }
        };
        out.push_str(&head);
        self.write_list(&expr.operands, out);
        out.push(')');
        if let Kind::Call { into, .. } = &expr.kind
            && !into.is_empty()
        {
            let _ = write!(
                out,
                " -> ({})",
                into.iter()
                    .map(|local| self.locals[local.index()].as_str())
                    .collect::<Vec<_>>()
                    .join(", ")
            );
        }
    }

    /// What is at `address`; `tight` if a postfix operator follows.
    fn write_place(&self, address: ExprId, tight: bool, out: &mut String) {
        let expr = &self.body[address];
        let mark = |checked| if checked { "?" } else { "" };
        crate::recurse(|| match expr.kind {
            Kind::Local(local) => out.push_str(&self.locals[local.index()]),
            Kind::Global(global) => out.extend(["$", &self.module.globals[global.index()]]),
            Kind::Index { checked } => {
                self.write_place(expr.operands[0], true, out);
                out.push('[');
                self.write(expr.operands[1], 0, out);
                out.extend(["]", mark(checked)]);
            }
            Kind::Field(field) => {
                self.write_place(expr.operands[0], true, out);
                let _ = write!(out, ".f{field}");
            }
            Kind::Deref { checked } => {
                self.write(expr.operands[0], POSTFIX, out);
                out.extend(["^", mark(checked)]);
            }
            _ => {
                out.push_str(if tight { "(*" } else { "*" });
                self.write(address, PREFIX, out);
                out.push_str(if tight { ")" } else { "" });
            }
        });
    }
}

fn is_place(kind: &Kind) -> bool {
    matches!(
        kind,
        Kind::Local(_) | Kind::Global(_) | Kind::Index { .. } | Kind::Field(_) | Kind::Deref { .. }
    )
}

fn infix(kind: &Kind) -> Option<(&'static str, u8)> {
    let Kind::Op(op) = *kind else { return None };
    let op = ON_REALS
        .iter()
        .find(|&&(_, real)| real == op)
        .map_or(op, |&(plain, _)| plain);
    INFIX
        .iter()
        .find(|&&(_, _, known)| known == op)
        .map(|&(sign, precedence, _)| (sign, precedence))
}

fn operation(op: Op, ty: impl Fn() -> String) -> String {
    let suffix = match op {
        Op::New | Op::PointTo => format!("<{}>", ty()),
        Op::Check { low, high } | Op::Wrap { low, high } => format!("<{low}, {high}>"),
        Op::CharAt { first } | Op::SetChar { first } | Op::Subslice { first } => {
            format!("<{first}>")
        }
        _ if op.is_checked() => "?".to_owned(),
        _ => String::new(),
    };
    format!("{}{suffix}(", <&str>::from(op))
}

fn literal(constant: &Constant, ty: impl Fn() -> String) -> String {
    match constant {
        Constant::Int(value) => value.to_string(),
        Constant::Real(value) => format!("{value:?}").to_lowercase(),
        Constant::Bool(value) => value.to_string(),
        Constant::Char(character) => format!("{character:?}"),
        Constant::String(text) => format!("{text:?}"),
        Constant::Nil => format!("nil<{}>", ty()),
    }
}
