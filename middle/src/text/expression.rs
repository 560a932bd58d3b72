//! Parses expressions. A place is parsed as its value, and the load is taken off where its address is wanted.

use super::lex::Parsed;
use super::library::ty;
use super::statement::Parser;
use super::{INFIX, ON_REALS};
use crate::ir::{ExprId, Kind};
use crate::op::{Mode, Op};
use crate::types::TypeId;

impl Parser<'_, '_> {
    /// `place = value`, or any expression
    pub(super) fn assignment(&mut self) -> Parsed<ExprId> {
        let left = self.expression()?;
        if !self.tokens.eat("=") {
            return Ok(left);
        }
        let address = self.address(left)?;
        let value = self.expression()?;
        Ok(self.builder.store(address, value))
    }

    pub(super) fn expression(&mut self) -> Parsed<ExprId> {
        self.binary(1)
    }

    fn binary(&mut self, weakest: u8) -> Parsed<ExprId> {
        let mut left = crate::recurse(|| self.unary())?;
        loop {
            let sign = self.tokens.peek(0);
            let infix = INFIX.iter().find(|(written, ..)| *written == sign);
            let precedence = match (sign, infix) {
                ("||", _) => 1,
                ("&&", _) => 2,
                (_, infix) => infix.map_or(0, |&(_, precedence, _)| precedence),
            };
            if precedence < weakest {
                return Ok(left);
            }
            self.tokens.take();
            self.tokens.eat("\n");
            let right = self.binary(precedence + 1)?;
            left = match infix {
                Some(&(_, _, op)) => {
                    let on_reals = ON_REALS
                        .iter()
                        .find(|&&(plain, _)| plain == op && self.builder.ty(left) == TypeId::REAL);
                    self.builder
                        .op(on_reals.map_or(op, |&(_, real)| real), (left, right))
                }
                None if sign == "||" => self.builder.or_else(left, right),
                None => self.builder.and_then(left, right),
            };
        }
    }

    fn unary(&mut self) -> Parsed<ExprId> {
        if !matches!(self.tokens.peek(0), "!" | "&" | "*") {
            let primary = self.primary()?;
            return self.postfix(primary);
        }
        let sign = self.tokens.take();
        let operand = crate::recurse(|| self.unary())?;
        match sign {
            "!" => Ok(self.builder.op(Op::Not, (operand,))),
            "&" => self.address(operand),
            _ => Ok(self.builder.load(operand)),
        }
    }

    /// `[index]`, `.field` and `^`; a `?` after the first or the last makes it checked.
    fn postfix(&mut self, mut value: ExprId) -> Parsed<ExprId> {
        loop {
            let address = if self.tokens.eat("[") {
                let array = self.address(value)?;
                let index = self.expression()?;
                self.tokens.expect("]")?;
                self.builder.index(array, index, self.tokens.eat("?"))
            } else if self.tokens.eat(".") {
                let field = self
                    .tokens
                    .take()
                    .strip_prefix('f')
                    .and_then(|number| number.parse().ok());
                let record = self.address(value)?;
                let field = field.ok_or_else(|| self.tokens.unexpected("a field before"))?;
                self.builder.field(record, field)
            } else if self.tokens.eat("^") {
                self.builder.deref(value, self.tokens.eat("?"))
            } else {
                return Ok(value);
            };
            value = self.builder.load(address);
        }
    }

    fn address(&self, value: ExprId) -> Parsed<ExprId> {
        let load = &self.builder.body[value];
        if load.kind == Kind::Load {
            Ok(load.operands[0])
        } else {
            Err(self.tokens.unexpected("a place before"))
        }
    }

    fn primary(&mut self) -> Parsed<ExprId> {
        let token = self.tokens.peek(0);
        if token.starts_with(['"', '\'']) {
            let text = self.tokens.quoted()?;
            return Ok(match text.chars().next() {
                Some(character) if token.starts_with('\'') => self.builder.value(character),
                _ => self.builder.value(text.as_str()),
            });
        }
        if token.starts_with(|c: char| c == '-' || c.is_ascii_digit())
            || token == "inf"
            || token == "nan"
        {
            return self.number();
        }
        self.tokens.take();
        Ok(match token {
            "(" => {
                let inner = self.assignment()?;
                self.tokens.expect(")")?;
                inner
            }
            "true" | "false" => self.builder.value(token == "true"),
            "nil" => self.type_argument().map(|ty| self.builder.zero(ty))?,
            "if" => {
                let condition = self.expression()?;
                self.tokens.expect("then")?;
                let then = self.expression()?;
                self.tokens.expect("else")?;
                let otherwise = self.expression()?;
                self.builder.conditional(condition, then, otherwise)
            }
            _ if let Some(name) = token.strip_prefix('$') => self
                .library
                .global(self.builder.module, name)
                .map(|global| self.builder.value(global))?,
            _ if let Some(name) = token.strip_prefix('@') => self.call(name)?,
            _ if let Some(value) = self.library.constant(token) => {
                let outer = std::mem::replace(&mut self.tokens, value);
                let literal = if self.tokens.peek(0).starts_with('"') {
                    self.expression()
                } else {
                    self.number()
                };
                self.tokens = outer;
                literal?
            }
            _ if matches!(self.tokens.peek(0), "(" | "?")
                || (self.tokens.peek(0) == "<" && self.local(token).is_err()) =>
            {
                self.operation(token)?
            }
            _ => self.local(token).map(|local| self.builder.value(local))?,
        })
    }

    fn number(&mut self) -> Parsed<ExprId> {
        let sign = if self.tokens.eat("-") { "-" } else { "" };
        let text = format!("{sign}{}", self.tokens.take());
        match (text.parse::<i64>(), text.parse::<f64>()) {
            (Ok(integer), _) => Ok(self.builder.value(integer)),
            (_, Ok(real)) => Ok(self.builder.value(real)),
            _ => Err(self.tokens.unexpected("a number before")),
        }
    }

    /// `@name`, `@name(arguments)`, or `@name(arguments) -> (locals)`
    fn call(&mut self, name: &str) -> Parsed<ExprId> {
        let function =
            self.library
                .function(self.builder.module, name, self.tokens.type_argument)?;
        if self.tokens.peek(0) != "(" {
            return Ok(self.builder.function_value(function));
        }
        let arguments = self.arguments()?;
        if !self.tokens.eat("->") {
            return Ok(self.builder.call(function, arguments));
        }
        let mut into = Vec::new();
        while matches!(self.tokens.take(), "(" | ",") {
            let name = self.tokens.take();
            into.push(self.local(name)?);
        }
        Ok(self.builder.call_into(function, arguments, into))
    }

    fn operation(&mut self, name: &str) -> Parsed<ExprId> {
        if name == "asm" {
            return self.assembly();
        }
        if name == "cast" {
            let ty = self.type_argument()?;
            let operands = self.arguments()?;
            return Ok(self.builder.node(Kind::Cast, operands, ty));
        }
        let Ok(mut op) = name.parse::<Op>() else {
            let mut operands = self.arguments()?;
            if name == "do" && operands.is_empty() {
                return Ok(self.builder.statements(operands));
            }
            let last = operands
                .pop()
                .ok_or_else(|| format!("`{name}` needs an operand"))?;
            return match name {
                "do" => Ok(self.builder.sequence(operands, last)),
                "clear" => Ok(self.builder.clear(last)),
                "try" if let Kind::Function(function) = self.builder.body[last].kind => Ok(self
                    .builder
                    .node(Kind::Try(function), operands, TypeId::INT)),
                "call" => Ok(self.builder.call_indirect(last, operands)),
                _ => Err(format!("there is no operation `{name}`")),
            };
        };
        let mut ty = op.result();
        match &mut op {
            Op::New | Op::PointTo => ty = self.type_argument()?,
            Op::Check { low, high } | Op::Wrap { low, high } => {
                self.tokens.expect("<")?;
                *low = self.tokens.integer()?;
                self.tokens.expect(",")?;
                *high = self.tokens.integer()?;
                self.tokens.expect(">")?;
            }
            Op::CharAt { first } | Op::SetChar { first } | Op::Subslice { first } => {
                self.tokens.expect("<")?;
                *first = self.tokens.integer()?;
                self.tokens.expect(">")?;
            }
            _ => {
                if let Some(mode) = op.mode()
                    && self.tokens.eat("?")
                {
                    *mode = Mode::Checked;
                }
            }
        }
        let operands = self.arguments()?;
        Ok(match (op, &operands[..]) {
            (Op::Slice, &[array]) => self.builder.slice(array),
            (Op::Subslice { first }, &[whole, low, high]) => {
                self.builder.subslice(whole, first, low, high)
            }
            _ => self.builder.node(Kind::Op(op), operands, ty),
        })
    }

    /// `asm<type>("instructions", operands…)`, with no type if it leaves nothing.
    fn assembly(&mut self) -> Parsed<ExprId> {
        let ty = if self.tokens.peek(0) == "<" {
            self.type_argument()?
        } else {
            TypeId::UNIT
        };
        self.tokens.expect("(")?;
        let assembler = self
            .library
            .assembler
            .ok_or("only a backend's library can have `asm`")?;
        let assembly = assembler(&self.tokens.quoted()?)?;
        let mut operands = Vec::new();
        while self.tokens.eat(",") {
            operands.push(self.assignment()?);
        }
        self.tokens.expect(")")?;
        Ok(self.builder.node(Kind::Assembly(assembly), operands, ty))
    }

    fn type_argument(&mut self) -> Parsed<TypeId> {
        self.tokens.expect("<")?;
        let argument = ty(&mut self.tokens, self.builder.module)?;
        self.tokens.expect(">")?;
        Ok(argument)
    }

    fn arguments(&mut self) -> Parsed<Vec<ExprId>> {
        self.tokens.expect("(")?;
        let mut arguments = Vec::new();
        while !self.tokens.eat(")") {
            if !arguments.is_empty() {
                self.tokens.expect(",")?;
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }
}
