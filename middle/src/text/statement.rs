//! Parses the body of a function.

use indexmap::IndexMap;

use super::lex::{Parsed, Tokens};
use super::library::{Library, ty};
use crate::builder::Builder;
use crate::ir::{BlockId, Case, Exit, ExprId, LocalId};

pub(super) struct Parser<'a, 'm> {
    pub(super) library: &'a Library<'a>,
    pub(super) builder: Builder<'m>,
    pub(super) tokens: Tokens<'a>,
    locals: IndexMap<String, LocalId>,
    labels: IndexMap<&'a str, BlockId>,
}

impl<'a, 'm> Parser<'a, 'm> {
    pub(super) fn new(library: &'a Library<'a>, builder: Builder<'m>, tokens: Tokens<'a>) -> Self {
        let locals = builder
            .body
            .locals
            .iter()
            .map(|(id, local)| (local.name.clone(), id))
            .collect();
        Self {
            library,
            builder,
            tokens,
            locals,
            labels: IndexMap::new(),
        }
    }

    /// A function with no results may leave out its last `return`.
    pub(super) fn body(mut self) -> Parsed<()> {
        self.block()?;
        if self.builder.is_open() {
            self.builder.exit(Exit::Return(Vec::new()));
        }
        match self
            .labels
            .iter()
            .find(|(_, block)| !self.builder.body.layout.contains(block))
        {
            Some((label, _)) => Err(format!("the label `{label}` is not defined")),
            None => Ok(()),
        }
    }

    fn block(&mut self) -> Parsed<()> {
        self.tokens.expect("{")?;
        while !self.tokens.eat("}") {
            if !self.tokens.eat("\n") {
                crate::recurse(|| self.statement())?;
            }
        }
        Ok(())
    }

    fn statement(&mut self) -> Parsed<()> {
        if self.tokens.peek(1) == ":" {
            return self.define_label();
        }
        let exit = match self.tokens.take() {
            "var" => return self.variable(),
            "if" => return self.conditional(),
            "while" => return self.repetition(),
            "jump" => Exit::Jump(self.label()),
            "branch" => Exit::Branch {
                condition: self.expression()?,
                then: self.next_label()?,
                otherwise: self.next_label()?,
            },
            "switch" => self.switch()?,
            "return" => Exit::Return(self.values()?),
            "stop" => Exit::Stop(self.values()?),
            "trap" => {
                let kind = self
                    .tokens
                    .take()
                    .parse()
                    .map_err(|_| self.tokens.unexpected("a kind of trap before"))?;
                let message = self.tokens.quoted()?;
                let value = self
                    .tokens
                    .eat(",")
                    .then(|| self.expression())
                    .transpose()?;
                Exit::Trap(crate::Trap { kind, message }, value)
            }
            _ => {
                self.tokens.position -= 1;
                return self
                    .assignment()
                    .map(|statement| self.builder.emit(statement));
            }
        };
        self.builder.exit(exit);
        Ok(())
    }

    fn define_label(&mut self) -> Parsed<()> {
        let name = self.tokens.peek(0);
        let body = &self.builder.body;
        if self.builder.is_open()
            && body.layout.len() == 1
            && body.blocks[body.layout[0]].statements.is_empty()
        {
            self.labels.insert(name, body.layout[0]);
            self.tokens.take();
        } else {
            let block = self.label();
            self.builder.enter(block);
        }
        self.tokens.expect(":")
    }

    /// `var name: type`, or `var name = value`
    fn variable(&mut self) -> Parsed<()> {
        let name = self.tokens.take();
        let value = self
            .tokens
            .eat("=")
            .then(|| self.expression())
            .transpose()?;
        let ty = match value {
            Some(value) => self.builder.ty(value),
            None => self
                .tokens
                .expect(":")
                .and_then(|()| ty(&mut self.tokens, self.builder.module))?,
        };
        let local = self.builder.local(name, ty);
        self.locals.insert(name.to_owned(), local);
        if let Some(value) = value {
            self.builder.assign_local(local, value);
        }
        Ok(())
    }

    fn conditional(&mut self) -> Parsed<()> {
        let condition = self.expression()?;
        let mut after = self.builder.block("endif");
        self.builder.require(condition, "then", after);
        self.block()?;
        if self.tokens.eat("else") {
            let otherwise = std::mem::replace(&mut after, self.builder.block("endif"));
            self.builder.body.blocks[otherwise].role = "else";
            self.builder.jump(after);
            self.builder.enter(otherwise);
            if self.tokens.eat("if") {
                self.conditional()
            } else {
                self.block()
            }?;
        }
        self.builder.enter(after);
        Ok(())
    }

    fn repetition(&mut self) -> Parsed<()> {
        let test = self.builder.block("while");
        let done = self.builder.block("endwhile");
        self.builder.enter(test);
        let condition = self.expression()?;
        self.builder.require(condition, "do", done);
        self.block()?;
        self.builder.jump(test);
        self.builder.enter(done);
        Ok(())
    }

    /// `switch value, low..high label, …, else label`
    fn switch(&mut self) -> Parsed<Exit> {
        let value = self.expression()?;
        let mut cases = Vec::new();
        while self.tokens.expect(",").map(|()| !self.tokens.eat("else"))? {
            let low = self.tokens.integer()?;
            self.tokens.expect("..")?;
            let high = self.tokens.integer()?;
            cases.push(Case {
                low,
                high,
                target: self.label(),
            });
        }
        Ok(Exit::Switch {
            value,
            cases,
            otherwise: self.label(),
        })
    }

    fn values(&mut self) -> Parsed<Vec<ExprId>> {
        let mut values = Vec::new();
        while !matches!(self.tokens.peek(0), "\n" | "}")
            && (values.is_empty() || self.tokens.eat(","))
        {
            values.push(self.expression()?);
        }
        Ok(values)
    }

    fn label(&mut self) -> BlockId {
        let builder = &mut self.builder;
        *self
            .labels
            .entry(self.tokens.take())
            .or_insert_with(|| builder.block("label"))
    }

    fn next_label(&mut self) -> Parsed<BlockId> {
        self.tokens.expect(",").map(|()| self.label())
    }

    pub(super) fn local(&self, name: &str) -> Parsed<LocalId> {
        self.locals
            .get(name)
            .copied()
            .ok_or_else(|| format!("there is no local `{name}`"))
    }
}
