//! The classic machine's assembly: whole tokens, `#` comments, and labels in which letter case matters.

use std::ops::Range;

use cranelift_entity::EntityRef;
use indexmap::IndexMap;

use crate::ewvm::{Counted, Instruction, Plain, Program, mnemonics};
use crate::listing::{AssemblyError, Label, LabelId, Mistake, TextId};

/// EWVM's instructions that came later, which are free for use as labels.
const MISSING: [&str; 11] = [
    "and", "or", "writeln", "writechr", "strlen", "charat", "chrcode", "copy", "copyn", "pushst",
    "popst",
];
const MOST_ERRORS: usize = 200;

type Parsed<T> = Result<T, AssemblyError>;

struct Parser<'a> {
    text: &'a str,
    /// The last token that was taken.
    token: Range<usize>,
    program: Program,
    labels: IndexMap<&'a str, Option<usize>>,
}

/// An undefined label is given a position past the end, and is an error only when it is used.
pub(crate) fn parse(text: &str) -> Result<Program, Vec<AssemblyError>> {
    let mut parser = Parser {
        text,
        token: 0..0,
        program: Program::default(),
        labels: IndexMap::new(),
    };
    let mut errors = Vec::new();
    while !parser.peek().is_empty() && errors.len() < MOST_ERRORS {
        let start = parser.peek().start;
        if let Err(error) = parser.item() {
            errors.push(error);
            parser.token.end = start + text[start..].find('\n').unwrap_or(text.len() - start);
        }
    }
    let Parser {
        mut program,
        labels,
        ..
    } = parser;
    let nowhere = program.code.len() + 1;
    program.labels = labels
        .into_iter()
        .map(|(name, position)| Label {
            name: name.to_owned(),
            position: position.unwrap_or(nowhere),
        })
        .collect();
    if errors.is_empty() {
        Ok(program)
    } else {
        Err(errors)
    }
}

fn is_mnemonic(word: &str) -> bool {
    word == "ftan" || (mnemonics().any(|known| known == word) && !MISSING.contains(&word))
}

impl<'a> Parser<'a> {
    /// Empty at the end.
    fn peek(&self) -> Range<usize> {
        let mut rest = &self.text[self.token.end..];
        loop {
            rest = rest.trim_start_matches([' ', '\t', '\r', '\n']);
            if !rest.starts_with("//") && !rest.starts_with('#') {
                break;
            }
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
        let run = |from: usize, fits: fn(&u8) -> bool| {
            from + rest.as_bytes()[from..]
                .iter()
                .take_while(|byte| fits(byte))
                .count()
        };
        let length = match rest.as_bytes() {
            [] => 0,
            [b'"', ..] => {
                let mut is_escaped = true;
                let end = rest.bytes().position(|byte| {
                    let ends = byte == b'\n' || (!is_escaped && byte == b'"');
                    is_escaped = !is_escaped && byte == b'\\';
                    ends
                });
                end.map_or(rest.len(), |end| end + 1)
            }
            [first, ..] if first.is_ascii_alphabetic() => run(1, u8::is_ascii_alphanumeric),
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => match run(1, u8::is_ascii_digit) {
                whole if matches!(rest.as_bytes()[whole..], [b'.', b'0'..=b'9', ..]) => {
                    run(whole + 1, u8::is_ascii_digit)
                }
                whole => whole,
            },
            _ => rest.ceil_char_boundary(1),
        };
        let start = self.text.len() - rest.len();
        start..start + length
    }

    fn take(&mut self) -> &'a str {
        self.token = self.peek();
        &self.text[self.token.clone()]
    }

    fn item(&mut self) -> Parsed<()> {
        let word = self.take();
        let span = self.token.clone();
        let mnemonic = word.to_ascii_lowercase();
        if !word.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(AssemblyError::new(
                Mistake::StrayText,
                span,
                format!("expected an instruction, found `{}`", word.trim_end()),
            ));
        } else if !is_mnemonic(&mnemonic) && &self.text[self.peek()] == ":" {
            self.take();
            self.labels.insert(word, Some(self.program.code.len()));
            return Ok(());
        } else if !is_mnemonic(&mnemonic) {
            let error = AssemblyError::new(
                Mistake::UnknownInstruction,
                span,
                format!("the classic machine has no instruction `{word}`"),
            );
            return Err(match MISSING.contains(&mnemonic.as_str()) {
                true => error.help("EWVM has it: drop `--target vms`"),
                false => {
                    error.suggesting(&mnemonic, mnemonics().filter(|known| is_mnemonic(known)))
                }
            });
        }
        let instruction = self.instruction(&mnemonic).map_err(|wanted| {
            AssemblyError::new(
                Mistake::BadOperand,
                span.clone(),
                format!("`{word}` needs {wanted}"),
            )
        })?;
        self.program
            .push_parsed(instruction, span.start..self.token.end);
        Ok(())
    }

    /// The error is what its operand should have been.
    fn instruction(&mut self, mnemonic: &str) -> Result<Instruction, &'static str> {
        Ok(match mnemonic {
            _ if let Ok(plain) = mnemonic.parse::<Plain>() => Instruction::Plain(plain),
            _ if let Ok(counted) = mnemonic.parse::<Counted>() => {
                Instruction::Counted(counted, self.integer()?.into())
            }
            "ftan" => Instruction::Tangent,
            "pushi" => Instruction::PushI(self.integer()?.into()),
            "pushf" => Instruction::PushF(
                Some(self.take())
                    .filter(|real| real.contains('.'))
                    .and_then(|real| real.parse().ok())
                    .ok_or("a real with a point, such as 1.0")?,
            ),
            "pushs" => Instruction::PushS(self.string()?),
            "err" => Instruction::Err(self.string()?),
            "check" => {
                let bounds = self.integer().and_then(|low| Ok((low, self.integer()?)));
                bounds
                    .map(|(low, high)| Instruction::Check(low.into(), high.into()))
                    .map_err(|_| "two integers, with no comma")?
            }
            "jump" => Instruction::Jump(self.label()?),
            "jz" => Instruction::Jz(self.label()?),
            _ => Instruction::PushA(self.label()?),
        })
    }

    fn integer(&mut self) -> Result<i32, &'static str> {
        let token = self.take();
        let digits = token.strip_prefix('-').unwrap_or(token);
        (!digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()))
            .then(|| super::step::leading_integer(token))
            .ok_or("an integer")
    }

    fn string(&mut self) -> Result<TextId, &'static str> {
        let inner = self
            .take()
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .ok_or("a string, closed on its line")?;
        let mut characters = inner.chars().peekable();
        let mut text = String::new();
        while let Some(character) = characters.next() {
            text.push(
                match characters.next_if(|&next| character == '\\' && "nt\\\"".contains(next)) {
                    Some('n') => '\n',
                    Some('t') => '\t',
                    escaped => escaped.unwrap_or(character),
                },
            );
        }
        Ok(self.program.texts.push(text))
    }

    fn label(&mut self) -> Result<LabelId, &'static str> {
        let name = Some(self.take()).filter(|name| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && !is_mnemonic(&name.to_ascii_lowercase())
        });
        let entry = self.labels.entry(name.ok_or("a label")?);
        let label = LabelId::new(entry.index());
        entry.or_insert(None);
        Ok(label)
    }
}
