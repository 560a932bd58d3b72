//! EWVM's grammar: a PEG with no tokeniser. It decides what is accepted; `advice` explains the rest.

use std::collections::HashSet;
use std::ops::Range;

use cranelift_entity::EntityRef;
use indexmap::IndexMap;
use strum::{VariantArray, VariantNames};

use super::advice::{Adviser, Previous};
use super::fold::Folded;
use super::{Counted, Instruction, Plain, Program};
use crate::listing::{AssemblyError, Label, LabelId, TextId};
use crate::number::{leading_digits, parse_float};

/// Past this many faults a file is hardly assembly, and more of them help nobody.
const MOST_ERRORS: usize = 200;

pub(crate) fn parse(text: &str) -> Result<Program, Vec<AssemblyError>> {
    let folded = Folded::new(text);
    let mut parser = Parser {
        text: &folded.text,
        program: Program::default(),
        labels: IndexMap::new(),
    };
    let mut adviser = None;
    let mut errors = Vec::new();
    // Labels that an error has already dealt with.
    let mut excused = HashSet::new();
    let mut previous = None;
    let mut uses = Vec::new();
    let mut position = skip_space(parser.text, 0);
    while position < parser.text.len() && errors.len() < MOST_ERRORS {
        let end = match parser.item(position) {
            Some((end, instruction)) => {
                previous = instruction.map(|instruction| Previous {
                    instruction,
                    span: position..end,
                });
                if let Some(instruction) = instruction {
                    parser
                        .program
                        .push_parsed(instruction, folded.span(position..end));
                }
                if let Some(
                    Instruction::Jump(label) | Instruction::Jz(label) | Instruction::PushA(label),
                ) = instruction
                {
                    uses.push((label, position..end));
                }
                end
            }
            None => {
                let advice = adviser
                    .get_or_insert_with(|| Adviser::new(&folded))
                    .explain(position, previous.take());
                uses.pop_if(|(_, span)| span.end > advice.covers.start);
                excused.extend(advice.labels);
                errors.push(advice.error);
                advice.covers.end
            }
        };
        position = skip_space(parser.text, end);
    }
    for (label, span) in uses {
        let (&name, defined) = parser
            .labels
            .get_index(label.index())
            .expect("a used label has an entry");
        if defined.is_none() && !excused.contains(name) && errors.len() < MOST_ERRORS {
            let defined = parser
                .labels
                .iter()
                .filter(|(_, position)| position.is_some())
                .map(|(&name, _)| name);
            errors.push(
                adviser
                    .get_or_insert_with(|| Adviser::new(&folded))
                    .undefined_label(name, span, defined),
            );
        }
    }
    errors.sort_by_key(|error| error.span.start);
    if errors.is_empty() {
        Ok(parser.finish())
    } else {
        Err(errors)
    }
}

/// A label where it is defined or used.
pub struct LabelMention {
    /// In lower case.
    pub name: String,
    pub span: Range<usize>,
    pub is_definition: bool,
}

/// It skips what it cannot parse, so it serves a faulty file too, and the labels of the other dialects.
pub fn label_mentions(text: &str) -> Vec<LabelMention> {
    let mut mentions = Vec::new();
    visit_labels(text, |mention| mentions.push(mention));
    mentions
}

pub(super) fn visit_labels(text: &str, mut visit: impl FnMut(LabelMention)) {
    let folded = Folded::new(text);
    let mut parser = Parser {
        text: &folded.text,
        program: Program::default(),
        labels: IndexMap::new(),
    };
    let mut position = skip_space(parser.text, 0);
    while position < parser.text.len() {
        let rest = &parser.text[position..];
        let (end, instruction) = parser.item(position).unwrap_or((
            position
                + rest
                    .find(char::is_whitespace)
                    .unwrap_or(rest.len())
                    .max(rest.ceil_char_boundary(1)),
            None,
        ));
        parser.program.texts.clear();
        let item = &parser.text[position..end];
        let name = match instruction {
            Some(Instruction::Jump(label) | Instruction::Jz(label) | Instruction::PushA(label)) => {
                parser
                    .labels
                    .get_index(label.index())
                    .map(|(name, _)| end - name.len()..end)
            }
            _ => (item.strip_suffix(':') == Some(leading_name(item))).then(|| position..end - 1),
        };
        let is_definition = instruction.is_none();
        if let Some(name) = name {
            visit(LabelMention {
                name: parser.text[name.clone()].to_owned(),
                span: folded.span(name),
                is_definition,
            });
        }
        position = skip_space(parser.text, end);
    }
}

struct Parser<'a> {
    text: &'a str,
    program: Program,
    /// In order of first mention, with the position of the last definition.
    labels: IndexMap<&'a str, Option<usize>>,
}

impl<'a> Parser<'a> {
    /// The end of the comment, label or instruction at `start`.
    fn item(&mut self, start: usize) -> Option<(usize, Option<Instruction>)> {
        let rest = &self.text[start..];
        if rest.starts_with("//") {
            return Some((start + rest.find('\n').unwrap_or(rest.len()), None));
        }
        let name = leading_name(rest);
        if !name.is_empty() && rest[name.len()..].starts_with(':') {
            self.labels.insert(name, Some(self.program.code.len()));
            return Some((start + name.len() + 1, None));
        }
        let plain = std::iter::zip(
            <Plain as VariantNames>::VARIANTS,
            <Plain as VariantArray>::VARIANTS,
        )
        .filter(|(mnemonic, _)| name.starts_with(**mnemonic))
        .max_by_key(|(mnemonic, _)| mnemonic.len());
        let (instruction, end) = match plain {
            Some((mnemonic, &plain)) => (Instruction::Plain(plain), start + mnemonic.len()),
            None => self.with_operand(start)?,
        };
        Some((end, Some(instruction)))
    }

    fn with_operand(&mut self, start: usize) -> Option<(Instruction, usize)> {
        let text = self.text;
        let after = |mnemonic: &str| {
            text[start..]
                .starts_with(mnemonic)
                .then(|| skip_space(text, start + mnemonic.len()))
        };
        let counted = std::iter::zip(
            <Counted as VariantNames>::VARIANTS,
            <Counted as VariantArray>::VARIANTS,
        )
        .find_map(|(mnemonic, &counted)| Some((counted, after(mnemonic)?)));
        if let Some((counted, operand)) = counted {
            let (count, end) = int(text, operand)?;
            // Clamped far beyond any memory, so that adding two never overflows.
            let clamped = Instruction::Counted(counted, count.clamp(-1e18, 1e18) as i64);
            Some((
                if count.is_nan() {
                    Instruction::CountedNan(counted)
                } else {
                    clamped
                },
                end,
            ))
        } else if let Some(operand) = after("pushi") {
            int(text, operand).map(|(value, end)| (Instruction::PushI(value), end))
        } else if let Some(operand) = after("pushf") {
            real(text, operand)
                .map(|end| (Instruction::PushF(parse_float(&text[operand..end])), end))
        } else if let Some(operand) = after("pushs") {
            self.string(operand)
                .map(|(text, end)| (Instruction::PushS(text), end))
        } else if let Some(operand) = after("err") {
            self.string(operand)
                .map(|(text, end)| (Instruction::Err(text), end))
        } else if let Some(operand) = after("check") {
            let (low, end) = int(text, operand)?;
            let comma = skip_space(text, end);
            let (high, end) = text[comma..]
                .starts_with(',')
                .then(|| int(text, skip_space(text, comma + 1)))??;
            Some((Instruction::Check(low, high), end))
        } else if let Some(operand) = after("jump") {
            self.label(operand)
                .map(|(label, end)| (Instruction::Jump(label), end))
        } else if let Some(operand) = after("jz") {
            self.label(operand)
                .map(|(label, end)| (Instruction::Jz(label), end))
        } else {
            self.label(after("pusha")?)
                .map(|(label, end)| (Instruction::PushA(label), end))
        }
    }

    fn string(&mut self, start: usize) -> Option<(TextId, usize)> {
        let (content, _) = self.text[start..].strip_prefix('"')?.split_once('"')?;
        Some((
            self.program.texts.push(content.replace("\\n", "\n")),
            start + content.len() + 2,
        ))
    }

    fn label(&mut self, start: usize) -> Option<(LabelId, usize)> {
        let name = Some(leading_name(&self.text[start..])).filter(|name| !name.is_empty())?;
        let entry = self.labels.entry(name);
        let label = LabelId::new(entry.index());
        entry.or_default();
        Some((label, start + name.len()))
    }

    fn finish(mut self) -> Program {
        for (name, position) in self.labels {
            self.program.labels.push(Label {
                name: name.to_owned(),
                position: position.unwrap_or_default(),
            });
        }
        self.program
    }
}

pub(super) const SPACE: [char; 4] = [' ', '\t', '\r', '\n'];

fn skip_space(text: &str, start: usize) -> usize {
    text.len() - text[start..].trim_start_matches(SPACE).len()
}

pub(super) fn leading_name(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_ascii_alphanumeric())
        .unwrap_or(text.len())]
}

fn after_sign(text: &str, start: usize) -> usize {
    skip_space(
        text,
        start + usize::from(text[start..].starts_with(['+', '-'])),
    )
}

fn int_extent(text: &str, start: usize) -> Option<Range<usize>> {
    let digits = after_sign(text, start);
    let count = leading_digits(&text[digits..], 10).len();
    (count > 0).then_some(start..digits + count)
}

/// int = [+-]? ws [0-9]+
fn int(text: &str, start: usize) -> Option<(f64, usize)> {
    int_extent(text, start).map(|extent| (parse_float(&text[extent.clone()]), extent.end))
}

/// real = [+-]? ws int (ANY int)?
fn real(text: &str, start: usize) -> Option<usize> {
    let end = int_extent(text, after_sign(text, start))?.end;
    let any = text[end..]
        .chars()
        .next()
        .filter(|any| any.len_utf16() == 1);
    Some(
        any.and_then(|any| int_extent(text, end + any.len_utf8()))
            .map_or(end, |rest| rest.end),
    )
}
