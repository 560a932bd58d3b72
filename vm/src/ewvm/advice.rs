//! Explains why EWVM's grammar stopped, in terms of what the author most likely meant.
//!
//! The grammar has no tokens, so it often stops in the middle of a word: `readi` is `read` and junk.
//! This module looks at whole words instead, and says where parsing can go on.

use std::collections::HashSet;
use std::ops::Range;

use super::fold::Folded;
use super::instruction::mnemonics;
use super::parse::{SPACE, leading_name};
use super::{Instruction, Plain};
use crate::listing::{AssemblyError, Mistake, closest};

/// Instructions that students expect, and what EWVM has in their place.
const INVENTED: &[(&[&str], &str)] = &[
    (&["readi", "readint"], "write `read`, then `atoi`"),
    (
        &["readf", "readr", "readfloat"],
        "write `read`, then `atof`",
    ),
    (
        &["reads", "readln", "readstr", "input", "scan"],
        "write `read`",
    ),
    (&["readc", "readchr", "key"], "write `read`, then `chrcode`"),
    (&["ret", "retn", "retv"], "write `return`"),
    (
        &["nequal", "neq", "ne", "notequal", "diff", "fnequal", "fneq"],
        "write `equal`, then `not`",
    ),
    (&["eq", "equals", "fequal", "feq", "eql"], "write `equal`"),
    (&["lt", "less"], "write `inf`"),
    (&["le", "leq", "lte", "infequal"], "write `infeq`"),
    (&["gt", "greater"], "write `sup`"),
    (&["ge", "geq", "gte", "supequal"], "write `supeq`"),
    (&["neg", "negate"], "write `pushi -1`, then `mul`"),
    (&["fneg"], "write `pushi -1`, then `fmul`"),
    (&["jnz", "jt", "jumpt"], "write `not`, then `jz`"),
    (&["jmp", "goto"], "write `jump`"),
    (&["jumpz", "jf", "jumpf"], "write `jz`"),
    (&["halt", "exit", "quit"], "write `stop`"),
    (
        &["push"],
        "write `pushi`, `pushf` or `pushs`, by the type of the value",
    ),
    (
        &["pushb", "pushc"],
        "write `pushi`: booleans and characters are integers",
    ),
    (
        &["write", "print", "println", "printi", "prints"],
        "write `writei`, `writef` or `writes`, by the type of the value",
    ),
    (&["writeb"], "write `writei`, or choose a string with `jz`"),
    (&["writec", "writechar", "emit"], "write `writechr`"),
    (&["drop"], "write `pop 1`"),
    (&["over"], "write `pushsp`, then `load -1`"),
    (&["xor"], "for truth values, write `equal`, then `not`"),
    (&["inc"], "write `pushi 1`, then `add`"),
    (&["dec"], "write `pushi 1`, then `sub`"),
    (&["len", "length"], "write `strlen`"),
    (&["label"], "write the label's name, then `:`"),
];

/// The instruction that was parsed just before the fault.
pub(super) struct Previous {
    pub(super) instruction: Instruction,
    pub(super) span: Range<usize>,
}

pub(super) struct Advice<'a> {
    pub(super) error: AssemblyError,
    /// The text that this error accounts for; parsing goes on after it.
    pub(super) covers: Range<usize>,
    /// Labels that the covered text was meant to define.
    pub(super) labels: Vec<&'a str>,
}

pub(super) struct Adviser<'a> {
    folded: &'a Folded<'a>,
    text: &'a str,
    /// Every word that follows `jump`, `jz`, `pusha` or `call`.
    targets: HashSet<&'a str>,
}

impl<'a> Adviser<'a> {
    pub(super) fn new(folded: &'a Folded<'a>) -> Self {
        let words = || folded.text.split_whitespace();
        let targets = words()
            .zip(words().skip(1))
            .filter(|(mnemonic, _)| matches!(*mnemonic, "jump" | "jz" | "pusha" | "call"))
            .map(|(_, target)| target)
            .collect();
        Self {
            folded,
            text: &folded.text,
            targets,
        }
    }

    pub(super) fn explain(&self, position: usize, previous: Option<Previous>) -> Advice<'a> {
        if let Some(advice) = self.stray_character(position) {
            return advice;
        }
        let word = self.word_around(position);
        if let Some(advice) = previous.and_then(|previous| self.after_instruction(&word, &previous))
        {
            return advice;
        }
        let name = &self.text[word.clone()];
        if is_mnemonic(name) && word.start == position {
            return self.bad_operand(word);
        }
        self.bad_label(&word)
            .unwrap_or_else(|| self.unknown_word(word))
    }

    fn stray_character(&self, position: usize) -> Option<Advice<'a>> {
        let rest = &self.text[position..];
        let character = rest.chars().next()?;
        let single = position..position + character.len_utf8();
        let to_line_end = position..self.line_end(position);
        let (covers, message, help) = match character {
            '\u{feff}' => (
                single,
                "EWVM rejects a byte-order mark".to_owned(),
                "save the file as UTF-8 without BOM",
            ),
            '\x1a' => (
                single,
                "EWVM rejects Ctrl-Z, the end mark of DOS".to_owned(),
                "delete it",
            ),
            '#' | ';' => (
                to_line_end,
                format!("`{character}` does not start a comment"),
                "write `//`",
            ),
            '/' if rest.starts_with("/*") => {
                let end = rest
                    .find("*/")
                    .map_or(to_line_end.end, |end| position + end + 2);
                (
                    position..end,
                    "EWVM has no `/* */` comments".to_owned(),
                    "start each line with `//`",
                )
            }
            _ if character.is_whitespace() || character.is_control() => {
                let message = format!(
                    "EWVM rejects the invisible character U+{:04X}",
                    u32::from(character)
                );
                (
                    single,
                    message,
                    "delete it, or put a plain space in its place",
                )
            }
            _ => return None,
        };
        Some(self.advice(Mistake::StrayText, covers.clone(), message, help, covers))
    }

    /// The faults that belong to an instruction which the grammar accepted.
    fn after_instruction(&self, word: &Range<usize>, previous: &Previous) -> Option<Advice<'a>> {
        let covers = previous.span.start..word.end;
        let mnemonic = self.word_around(previous.span.start);
        if !is_mnemonic(&self.text[mnemonic.clone()]) || mnemonic == *word {
            return None;
        }
        let operand_on_later_line = self.text[previous.span.clone()].contains('\n');
        let glued = word.start < previous.span.end;
        let same_line = glued || !self.text[previous.span.end..word.start].contains('\n');
        let name = &self.text[word.clone()];
        let written = self.folded.written(word.clone());
        match previous.instruction {
            // `jump` with no label takes the next mnemonic for one.
            Instruction::Jump(_) | Instruction::Jz(_) | Instruction::PushA(_)
                if operand_on_later_line && same_line =>
            {
                let mut advice = self.bad_operand(mnemonic);
                advice.covers = previous.span.start..self.word_around(previous.span.end - 1).start;
                Some(advice)
            }
            Instruction::Jump(_) | Instruction::Jz(_) | Instruction::PushA(_) if glued => {
                Some(self.misspelt_label(word.clone(), covers))
            }
            Instruction::PushS(_) | Instruction::Err(_) if operand_on_later_line => {
                let mut advice = self.unclosed_string(mnemonic.end);
                advice.covers = previous.span.start..self.line_end(word.start);
                Some(advice)
            }
            Instruction::PushS(_) | Instruction::Err(_)
                if same_line && self.has_quote_on_line(word.start) =>
            {
                let covers = previous.span.start..self.line_end(word.start);
                let help = "print a quote with `pushi 34` and `writechr`";
                let quote = previous.span.end - 1..previous.span.end;
                Some(self.advice(
                    Mistake::BadOperand,
                    quote,
                    "a string cannot hold `\"`, even after `\\`",
                    help,
                    covers,
                ))
            }
            Instruction::PushS(_) | Instruction::Err(_) => None,
            Instruction::Plain(Plain::Call) if same_line && !glued => {
                let help = format!("write `pusha {written}`, then `call`");
                Some(self.advice(
                    Mistake::BadOperand,
                    word.clone(),
                    "`call` takes no operand",
                    help,
                    covers,
                ))
            }
            Instruction::Plain(plain) if same_line && looks_like_operand(name) => {
                let help = match plain {
                    Plain::WriteS => format!("write `pushs {written}`, then `writes`"),
                    Plain::PopN
                    | Plain::DupN
                    | Plain::CopyN
                    | Plain::AllocN
                    | Plain::LoadN
                    | Plain::StoreN => {
                        format!(
                            "write `{} {written}`",
                            plain.to_string().trim_end_matches('n')
                        )
                    }
                    _ => {
                        format!("`{plain}` works on the stack: push the value first, or delete it")
                    }
                };
                Some(self.advice(
                    Mistake::BadOperand,
                    word.clone(),
                    format!("`{plain}` takes no operand"),
                    help,
                    covers,
                ))
            }
            Instruction::Plain(_) => None,
            _ if glued => Some(self.bad_operand(mnemonic)),
            _ if same_line && looks_like_operand(name) => {
                let message = format!("`{}` has an operand too many", &self.text[mnemonic]);
                Some(self.advice(
                    Mistake::BadOperand,
                    word.clone(),
                    message,
                    format!("delete `{written}`"),
                    covers,
                ))
            }
            _ => None,
        }
    }

    fn bad_operand(&self, mnemonic: Range<usize>) -> Advice<'a> {
        let name = &self.text[mnemonic.clone()];
        let (wanted, example) = match name {
            "pushf" => ("a number", "2.5"),
            "pushs" | "err" => ("a string", "\"text\""),
            "check" => ("two integers with a comma between them", "1, 10"),
            "jump" | "jz" | "pusha" => ("a label", "loop"),
            "dup" | "pop" | "copy" | "pushn" | "alloc" => ("a count", "1"),
            _ => ("an integer", "0"),
        };
        let example = format!("as in `{name} {example}`");
        let operand = self
            .next_word(mnemonic.end)
            .filter(|operand| !is_mnemonic(&self.text[operand.clone()]));
        let Some(operand) = operand else {
            let message = format!("`{name}` needs {wanted}");
            let commented = self.text[mnemonic.end..]
                .trim_start_matches(SPACE)
                .starts_with("//");
            let help = format!(
                "write it after `{name}`{}, {example}",
                if commented {
                    " and before any comment"
                } else {
                    ""
                }
            );
            return self.advice(
                Mistake::BadOperand,
                mnemonic.clone(),
                message,
                help,
                mnemonic,
            );
        };
        let text = &self.text[operand.clone()];
        let written = self.folded.written(operand.clone());
        if text.starts_with('"') && wanted == "a string" {
            return self.unclosed_string(operand.start);
        }
        let mut message = format!("`{name}` needs {wanted}, not `{written}`");
        let help = match (name, text) {
            (_, "none") => {
                "`None` is a Python value: your compiler had no value to write here".to_owned()
            }
            (_, "true" | "false") => {
                format!(
                    "`{written}` is a Python value: write `{name} {}`",
                    u8::from(text == "true")
                )
            }
            ("check", _) => {
                message = format!("`check` needs {wanted}");
                example
            }
            ("pushs" | "err", _) => {
                format!("put the text between straight double quotes, {example}")
            }
            ("jump" | "jz" | "pusha", _) => {
                return self.misspelt_label(operand.clone(), mnemonic.start..operand.end);
            }
            ("pushf", _)
                if let Some(value) = text.parse::<f64>().ok().filter(|value| value.is_finite()) =>
            {
                message = format!("EWVM cannot read the number `{written}`");
                format!(
                    "it needs digits on both sides of a point, and then no exponent: write `{value}`"
                )
            }
            ("pushi", _) if text.parse::<f64>().is_ok_and(f64::is_finite) => {
                format!("write `pushf {written}`")
            }
            ("pushi", _) if text.starts_with(['"', '\'']) => {
                "write `pushs` for a string, or the character's code".to_owned()
            }
            ("pushg" | "pushl" | "storeg" | "storel", _) => {
                format!("variables have numbers, not names, {example}")
            }
            _ => example,
        };
        let covers = mnemonic.start..self.resume_after(operand.end);
        self.advice(Mistake::BadOperand, operand, message, help, covers)
    }

    fn unclosed_string(&self, from: usize) -> Advice<'a> {
        let quote = from + self.text[from..].find('"').unwrap_or(0);
        let covers = quote..self.line_end(quote);
        self.advice(
            Mistake::BadOperand,
            covers.clone(),
            "this string is never closed",
            "end it with `\"`",
            covers,
        )
    }

    fn bad_label(&self, word: &Range<usize>) -> Option<Advice<'a>> {
        let name = &self.text[word.clone()];
        let written = self.folded.written(word.clone());
        let after = self.text[word.end..].trim_start_matches([' ', '\t']);
        let colon_end = self.text.len() - after.len() + 1;
        let valid = leading_name(name) == name;
        let mut advice = if !valid && after.starts_with(':') && !self.reads_as_prose(colon_end) {
            self.misspelt_label(word.clone(), word.start..colon_end)
        } else if valid && after.starts_with(':') {
            let help = format!("write `{written}:`");
            self.advice(
                Mistake::BadLabel,
                word.clone(),
                "a space cannot come before a label's `:`",
                help,
                word.start..colon_end,
            )
        } else if self.targets.contains(name) && self.starts_line(word.start) {
            let message = format!("the label `{written}` has no `:`");
            self.advice(
                Mistake::BadLabel,
                word.clone(),
                message,
                format!("write `{written}:`"),
                word.clone(),
            )
        } else {
            return None;
        };
        advice.labels.push(name);
        Some(advice)
    }

    fn misspelt_label(&self, word: Range<usize>, covers: Range<usize>) -> Advice<'a> {
        let written = self.folded.written(word.clone());
        let foreign = written
            .chars()
            .find(|c| !c.is_ascii_alphanumeric())
            .unwrap_or('_');
        let mended: String = written
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .collect();
        let mut help = "a label is ASCII letters and digits only".to_owned();
        if !mended.is_empty() {
            help += &format!(": write `{mended}`");
        }
        self.advice(
            Mistake::BadLabel,
            word,
            format!("a label cannot have `{foreign}` in it"),
            help,
            covers,
        )
    }

    fn unknown_word(&self, word: Range<usize>) -> Advice<'a> {
        let name = &self.text[word.clone()];
        let written = self.folded.written(word.clone());
        let invented = INVENTED
            .iter()
            .find(|(names, _)| names.contains(&name))
            .map(|&(_, help)| help.to_owned());
        let prose = self.reads_as_prose(word.end);
        let help = match name {
            _ if prose => None,
            "none" | "true" | "false" => {
                let message = format!("`{written}` is a Python value, not an instruction");
                let help = "your compiler wrote it where it should have written code: look for a missing `return`";
                return self.advice(Mistake::StrayText, word.clone(), message, help, word);
            }
            _ => invented.or_else(|| {
                closest(name, mnemonics()).map(|known| format!("did you mean `{known}`?"))
            }),
        };
        let lone_name =
            leading_name(name) == name && name.starts_with(|c: char| c.is_ascii_alphabetic());
        let operand_follows = self
            .next_word(word.end)
            .map(|next| looks_like_operand(&self.text[next]));
        if help.is_some() || (lone_name && !prose && operand_follows != Some(false)) {
            let help = help.unwrap_or_else(|| format!("if it is a label, write `{written}:`"));
            let covers = word.start..self.resume_after(word.end);
            return self.advice(
                Mistake::UnknownInstruction,
                word,
                format!("EWVM has no instruction `{written}`"),
                help,
                covers,
            );
        }
        let covers = word.start..self.line_end(word.start).max(word.end);
        let help = "if your compiler printed it, send such messages to standard error; a comment starts with `//`";
        self.advice(
            Mistake::StrayText,
            covers.clone(),
            "this text is not assembly",
            help,
            covers,
        )
    }

    pub(super) fn undefined_label(
        &self,
        name: &str,
        instruction: Range<usize>,
        defined: impl Iterator<Item = &'a str>,
    ) -> AssemblyError {
        if self.text[instruction.clone()].contains('\n') && is_mnemonic(name) {
            return self.bad_operand(self.word_around(instruction.start)).error;
        }
        let label = instruction.end - name.len()..instruction.end;
        let written = self.folded.written(label.clone());
        let error = AssemblyError::new(
            Mistake::UndefinedLabel,
            self.folded.span(label),
            format!("the label `{written}` is never defined"),
        );
        match name {
            "none" => {
                error.help("`None` is a Python value: your compiler had no label to write here")
            }
            _ => error
                .help(format!("write `{written}:` where it should lead"))
                .suggesting(name, defined),
        }
    }

    fn advice(
        &self,
        mistake: Mistake,
        at: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
        covers: Range<usize>,
    ) -> Advice<'a> {
        let labels = self.text[covers.clone()]
            .split_whitespace()
            .filter_map(|word| word.strip_suffix(':'))
            .collect();
        Advice {
            error: AssemblyError::new(mistake, self.folded.span(at), message).help(help),
            covers,
            labels,
        }
    }

    /// The run of characters around `position` that has no white space, colon or comment in it.
    fn word_around(&self, position: usize) -> Range<usize> {
        let before = self.text[..position]
            .char_indices()
            .rev()
            .find(|&(_, c)| c.is_whitespace() || c == ':' || c == '"');
        let first = position
            + self.text[position..]
                .chars()
                .next()
                .map_or(0, char::len_utf8);
        let rest = &self.text[first..];
        let end = rest
            .find(|c: char| c.is_whitespace() || c == ':')
            .unwrap_or(rest.len());
        before.map_or(0, |(index, c)| index + c.len_utf8())
            ..first + rest[..end].find("//").unwrap_or(end)
    }

    /// The next word on the same line, before any comment.
    fn next_word(&self, from: usize) -> Option<Range<usize>> {
        let rest = self.text[from..].trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        let start = self.text.len() - rest.len();
        (!rest.is_empty() && !rest.starts_with('\n') && !rest.starts_with("//"))
            .then(|| start..self.word_around(start).end)
    }

    /// Skips what is left of a faulty instruction: all up to the line's next mnemonic, label or comment.
    fn resume_after(&self, mut position: usize) -> usize {
        let mut quotes_left = self.text[position..self.line_end(position)]
            .matches('"')
            .count();
        while let Some(word) = self.next_word(position) {
            quotes_left -= self.text[position..word.end].matches('"').count();
            let in_string = quotes_left % 2 == 1;
            if !in_string
                && (is_mnemonic(&self.text[word.clone()]) || self.text[word.end..].starts_with(':'))
            {
                break;
            }
            position = word.end;
        }
        position
    }

    /// Whether the rest of the line is several words that are not code.
    fn reads_as_prose(&self, from: usize) -> bool {
        let words = std::iter::successors(self.next_word(from), |word| self.next_word(word.end));
        let mut words = words.map(|word| &self.text[word]).take(2);
        let mut foreign = || {
            words
                .next()
                .is_some_and(|word| !is_mnemonic(word) && !word.starts_with('"'))
        };
        foreign() && foreign()
    }

    fn has_quote_on_line(&self, from: usize) -> bool {
        self.text[from..self.line_end(from)].contains('"')
    }

    fn starts_line(&self, position: usize) -> bool {
        self.text[..position]
            .trim_end_matches([' ', '\t'])
            .chars()
            .next_back()
            .is_none_or(|c| c == '\n')
    }

    fn line_end(&self, position: usize) -> usize {
        let line = &self.text[position..];
        position
            + line[..line.find('\n').unwrap_or(line.len())]
                .trim_end_matches('\r')
                .len()
    }
}

fn is_mnemonic(word: &str) -> bool {
    mnemonics().any(|mnemonic| mnemonic == word)
}

fn looks_like_operand(word: &str) -> bool {
    word.starts_with('"')
        || word
            .trim_start_matches(['-', '+'])
            .starts_with(|c: char| c.is_ascii_digit())
}
