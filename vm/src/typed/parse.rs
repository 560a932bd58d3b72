//! Reads the text of the dialect and resolves its names. Types are left to the verifier.

use std::ops::Range;
use std::str::FromStr;

use cranelift_entity::EntityRef;
use indexmap::{IndexMap, IndexSet};
use strum::VariantNames;

use super::lex::{Token, Tokens, tokens, unescape};
use super::{
    Declaration, Instruction, Plain, Program, Record, RecordId, Routine, RoutineId, Switch, Type,
    TypeId, Variable,
};
use crate::listing::{AssemblyError, Label, LabelId, Mistake, TextId};

const DEEPEST_TYPE: usize = 200;
const MOST_ERRORS: usize = 200;
#[rustfmt::skip]
const OTHER_WORDS: [&str; 31] = [
    "record", "global", "routine", "param", "result", "local", "pushi", "pushf", "pushs", "pushnil", "pushl",
    "pushg", "storel", "storeg", "addrl", "addrg", "check", "index", "charat", "setchar", "field", "new", "jump",
    "jz", "switch", "invoke", "pusha", "catch", "err", "addressed", "subslice",
];

type Parsed<T> = Result<T, AssemblyError>;

pub(crate) fn parse(text: &str) -> Result<Program, Vec<AssemblyError>> {
    let mut parser = Parser {
        tokens: tokens(text),
        ..Parser::default()
    };
    let count = parser.tokens.len();
    // Records and routines may be named before they are declared.
    for index in 1..count {
        let name = parser.tokens.at(index).text;
        match parser.tokens.at(index - 1).text {
            "record" if is_name(name) => parser.records.insert(name),
            "routine" if is_name(name) => parser.routines.insert(name),
            _ => false,
        };
    }
    while parser.position < count && parser.errors.len() < MOST_ERRORS {
        let start = parser.position;
        if let Err(error) = parser.item() {
            parser.errors.push(error);
            let next_line = (start + 1..count).find(|&index| parser.tokens.starts_line(index));
            parser.position = next_line.unwrap_or(count);
        }
    }
    parser.end_routine();
    parser.errors.sort_by_key(|error| error.span.start);
    if parser.errors.is_empty() {
        Ok(parser.program)
    } else {
        Err(parser.errors)
    }
}

/// Whether the word means something of its own where a declaration or an instruction may stand.
pub fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "record" | "routine" | "addressed" | "int" | "real" | "str" | "fn"
    )
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !is_reserved(word)
}

#[derive(Default)]
struct Parser<'a> {
    tokens: Tokens<'a>,
    position: usize,
    program: Program,
    errors: Vec<AssemblyError>,
    records: IndexSet<&'a str>,
    routines: IndexSet<&'a str>,
    globals: IndexSet<&'a str>,
    locals: IndexSet<&'a str>,
    /// The open routine's labels, each with its first use for as long as it is undefined.
    labels: IndexMap<&'a str, (LabelId, Option<Range<usize>>)>,
}

impl<'a> Parser<'a> {
    fn item(&mut self) -> Parsed<()> {
        let first = &self.tokens.at(self.position);
        if self
            .tokens
            .get(self.position + 1)
            .is_some_and(|token| token.text == ":")
        {
            return self.define_label();
        }
        self.position += 1;
        let in_header = self
            .program
            .routines
            .values()
            .last()
            .map(|routine| routine.start == self.program.listing.code.len());
        let misplaced = |rule| {
            Err(AssemblyError::new(
                Mistake::BadDeclaration,
                first.span.clone(),
                rule,
            ))
        };
        match (first.text, in_header) {
            ("record", None) => self.record(),
            ("global", None) => self
                .declaration(true)
                .map(|global| self.program.globals.push(global)),
            ("record" | "global", _) => {
                misplaced("records and globals come before the first routine")
            }
            ("routine", _) => self.routine(),
            ("param" | "result" | "local", Some(true)) => self.header_line(first),
            ("param" | "result" | "local", _) => {
                misplaced("this declaration belongs at the start of a routine")
            }
            _ => {
                let instruction = self.instruction(first)?;
                if in_header.is_none() {
                    return misplaced("this instruction is outside any routine");
                }
                let end = self.tokens.at(self.position - 1).span.end;
                self.program
                    .listing
                    .push_parsed(instruction, first.span.start..end);
                Ok(())
            }
        }
    }

    fn record(&mut self) -> Parsed<()> {
        let name = self.name()?;
        if self.records.get_index_of(name.text) != Some(self.program.types.records.len()) {
            return Err(declared_twice(&name));
        }
        let record = Record {
            name: name.text.to_owned(),
            fields: Vec::new(),
            span: name.span.clone(),
        };
        let record = self.program.types.records.push(record);
        self.program.types.records[record].fields = self.type_list("{", "}", 0)?;
        Ok(())
    }

    fn routine(&mut self) -> Parsed<()> {
        self.end_routine();
        let name = self.name()?;
        if self.routines.get_index_of(name.text) != Some(self.program.routines.len()) {
            return Err(declared_twice(&name));
        }
        let start = self.program.listing.code.len();
        self.program.routines.push(Routine {
            name: name.text.to_owned(),
            start,
            span: name.span.clone(),
            ..Routine::default()
        });
        Ok(())
    }

    fn end_routine(&mut self) {
        self.locals.clear();
        for (name, (_, undefined)) in self.labels.drain(..) {
            let message = format!("the label `{name}` is not defined in this routine");
            self.errors.extend(
                undefined.map(|span| AssemblyError::new(Mistake::UndefinedLabel, span, message)),
            );
        }
    }

    fn header_line(&mut self, keyword: &Token<'a>) -> Parsed<()> {
        let current = RoutineId::new(self.program.routines.len() - 1);
        if keyword.text == "result" {
            let ty = self.ty(0)?;
            self.program.routines[current].results.push(ty);
            return Ok(());
        }
        let declaration = self.declaration(false)?;
        let routine = &mut self.program.routines[current];
        routine.variables.push(declaration);
        routine.parameters += usize::from(keyword.text == "param");
        if keyword.text == "param" && routine.parameters != routine.variables.len() {
            return Err(AssemblyError::new(
                Mistake::BadDeclaration,
                keyword.span.clone(),
                "parameters come before locals",
            ));
        }
        Ok(())
    }

    fn declaration(&mut self, global: bool) -> Parsed<Declaration> {
        let name = self.name()?;
        if !(if global {
            &mut self.globals
        } else {
            &mut self.locals
        })
        .insert(name.text)
        {
            return Err(declared_twice(&name));
        }
        Ok(Declaration {
            name: name.text.to_owned(),
            ty: self.ty(0)?,
            addressed: self.eat("addressed"),
            span: name.span.clone(),
        })
    }

    fn ty(&mut self, depth: usize) -> Parsed<TypeId> {
        let token = self.next("a type")?;
        if depth >= DEEPEST_TYPE {
            let message = format!("this type is nested more than {DEEPEST_TYPE} deep");
            return Err(AssemblyError::new(
                Mistake::BadDeclaration,
                token.span.clone(),
                message,
            ));
        }
        let ty = match token.text {
            "int" => Type::Int,
            "real" => Type::Real,
            "str" => Type::Str,
            "^" => Type::Pointer(self.ty(depth + 1)?),
            "&" if self
                .tokens
                .get(self.position + 1)
                .is_some_and(|token| token.text == "..") =>
            {
                for sign in ["[", "..", "]"] {
                    self.expect(sign)?;
                }
                Type::Slice(self.ty(depth + 1)?)
            }
            "&" => Type::Address(self.ty(depth + 1)?),
            "[" if self.eat("]") => Type::Dynamic(self.ty(depth + 1)?),
            "[" => {
                let length = self.number("a length")?;
                self.expect("]")?;
                Type::Array(length, self.ty(depth + 1)?)
            }
            "fn" => Type::Routine(
                self.type_list("(", ")", depth + 1)?,
                self.type_list("(", ")", depth + 1)?,
            ),
            _ => Type::Record(RecordId::new(look_up(&self.records, &token, "type")?)),
        };
        Ok(self.program.types.intern(ty))
    }

    fn type_list(&mut self, open: &str, close: &str, depth: usize) -> Parsed<Vec<TypeId>> {
        self.expect(open)?;
        let mut types = Vec::new();
        while !self.eat(close) {
            if !types.is_empty() {
                self.expect(",")?;
            }
            types.push(self.ty(depth)?);
        }
        Ok(types)
    }

    fn instruction(&mut self, mnemonic: &Token<'a>) -> Parsed<Instruction> {
        Ok(match mnemonic.text {
            "pushi" => Instruction::PushI(self.number("an integer")?),
            "pushf" => Instruction::PushF(self.number("a real")?),
            "pushs" => Instruction::PushS(self.string()?),
            "err" => Instruction::Err(self.string()?),
            "pushnil" => Instruction::PushNil(self.ty(0)?),
            "new" => Instruction::New(self.ty(0)?),
            "pushl" | "pushg" => Instruction::Push(self.variable(mnemonic)?),
            "storel" | "storeg" => Instruction::Store(self.variable(mnemonic)?),
            "addrl" | "addrg" => Instruction::Address(self.variable(mnemonic)?),
            "check" => Instruction::Check(
                self.number("an integer")?,
                self.expect(",").and_then(|()| self.number("an integer"))?,
            ),
            "index" => Instruction::Index(self.number("the first index")?),
            "subslice" => Instruction::Subslice(self.number("the first index")?),
            "charat" => Instruction::CharAt(self.number("the first index")?),
            "setchar" => Instruction::SetChar(self.number("the first index")?),
            "field" => Instruction::Field(self.number("a field's number")?),
            "jump" => Instruction::Jump(self.label()?),
            "jz" => Instruction::Jz(self.label()?),
            "invoke" => Instruction::Invoke(self.callee()?),
            "pusha" => Instruction::PushA(self.callee()?),
            "catch" => Instruction::Catch(
                self.callee()?,
                self.expect(",").and_then(|()| self.label())?,
            ),
            "switch" => {
                let first = self.number("the first case")?;
                self.expect(",")?;
                let mut cases = Vec::new();
                let mut otherwise = self.label()?;
                while self.eat(",") {
                    cases.push(std::mem::replace(&mut otherwise, self.label()?));
                }
                Instruction::Switch(self.program.switches.push(Switch {
                    first,
                    cases,
                    otherwise,
                }))
            }
            word => Instruction::Plain(Plain::from_str(word).map_err(|_| {
                let message = format!("the `plc` dialect has no instruction `{word}`");
                AssemblyError::new(Mistake::UnknownInstruction, mnemonic.span.clone(), message)
                    .suggesting(
                        &word.to_lowercase(),
                        Plain::VARIANTS.iter().copied().chain(OTHER_WORDS),
                    )
            })?),
        })
    }

    fn variable(&mut self, mnemonic: &Token<'a>) -> Parsed<Variable> {
        let name = self.name()?;
        Ok(match mnemonic.text.ends_with('g') {
            true => Variable::Global(look_up(&self.globals, &name, "global")? as u32),
            false => Variable::Local(look_up(&self.locals, &name, "parameter or local")? as u32),
        })
    }

    fn callee(&mut self) -> Parsed<RoutineId> {
        let name = self.name()?;
        look_up(&self.routines, &name, "routine").map(RoutineId::new)
    }

    fn label(&mut self) -> Parsed<LabelId> {
        let name = self.name()?;
        let labels = &mut self.program.listing.labels;
        let fresh = || {
            (
                labels.push(Label {
                    name: name.text.to_owned(),
                    position: 0,
                }),
                Some(name.span.clone()),
            )
        };
        Ok(self.labels.entry(name.text).or_insert_with(fresh).0)
    }

    fn define_label(&mut self) -> Parsed<()> {
        let name = &self.tokens.at(self.position);
        let label = self.label()?;
        self.position += 1;
        self.program.listing.labels[label].position = self.program.listing.code.len();
        self.labels[name.text]
            .1
            .take()
            .map(drop)
            .ok_or_else(|| declared_twice(name))
    }

    fn string(&mut self) -> Parsed<TextId> {
        let token = self.next("a string")?;
        let content =
            unescape(token.text).ok_or_else(|| expected("a well-formed string", &token))?;
        Ok(self.program.listing.texts.push(content))
    }

    fn number<T: FromStr>(&mut self, what: &str) -> Parsed<T> {
        let token = self.next(what)?;
        token.text.parse().map_err(|_| expected(what, &token))
    }

    fn name(&mut self) -> Parsed<Token<'a>> {
        let token = self.next("a name")?;
        if is_name(token.text) {
            Ok(token)
        } else {
            Err(expected("a name", &token))
        }
    }

    fn expect(&mut self, sign: &str) -> Parsed<()> {
        let what = format!("`{sign}`");
        let token = self.next(&what)?;
        if token.text == sign {
            Ok(())
        } else {
            Err(expected(&what, &token))
        }
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self
            .tokens
            .get(self.position)
            .is_some_and(|token| token.text == text);
        self.position += usize::from(found);
        found
    }

    fn next(&mut self, what: &str) -> Parsed<Token<'a>> {
        let token = self.tokens.get(self.position).ok_or_else(|| {
            let last = self.tokens.at(self.position - 1).span;
            AssemblyError::new(
                Mistake::BadOperand,
                last,
                format!("expected {what} after this"),
            )
        })?;
        self.position += 1;
        Ok(token)
    }
}

fn look_up(names: &IndexSet<&str>, name: &Token<'_>, what: &str) -> Parsed<usize> {
    names.get_index_of(name.text).ok_or_else(|| {
        AssemblyError::new(
            Mistake::BadOperand,
            name.span.clone(),
            format!("there is no {what} `{}`", name.text),
        )
        .suggesting(name.text, names.iter().copied())
    })
}

fn expected(what: &str, found: &Token<'_>) -> AssemblyError {
    AssemblyError::new(
        Mistake::BadOperand,
        found.span.clone(),
        format!("expected {what}, found `{}`", found.text),
    )
}

fn declared_twice(name: &Token<'_>) -> AssemblyError {
    AssemblyError::new(
        Mistake::BadDeclaration,
        name.span.clone(),
        format!("`{}` is declared twice", name.text),
    )
}
