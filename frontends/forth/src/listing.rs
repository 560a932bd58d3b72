//! What stands for tokens and a syntax tree in a language that has no grammar.

use std::fmt::Write;

use plc_frontend::{Outline, Source};

use crate::builtins;
use crate::code::{Code, Instruction, Program};
use crate::numerals;

pub(crate) fn tokens(source: &Source, program: &Program) -> String {
    let mut text = String::new();
    for &(span, class) in &program.tokens {
        let _ = writeln!(
            text,
            "{}\t{class}\t{}",
            source.line_number(span.start),
            source.slice(span)
        );
    }
    text
}

/// Each definition with the words that it runs, and then `main`.
pub(crate) fn words(source: &Source, program: &Program) -> String {
    let defined = program.dictionary.words.values();
    let definitions = defined
        .filter(|word| !word.span.is_none() && !word.is_inline)
        .map(|word| (word.name.as_str(), &*word.code));
    let mut outline = Outline::default();
    for (name, code) in definitions.chain([("main", &program.main)]) {
        outline.node(format_args!(": {name}"), |out| {
            for word in code.chunk_by(|one, next| one.1 == next.1) {
                if let Some(spelling) = source.slice(word[0].1).lines().next() {
                    out.leaf(spelling);
                }
            }
        });
    }
    outline.finish()
}

/// Each definition with its effect and its code, and then `main`.
pub(crate) fn definitions(source: &Source, program: &Program) -> String {
    let mut text = String::new();
    for word in program
        .dictionary
        .words
        .values()
        .filter(|word| !word.span.is_none())
    {
        let effect = word
            .summary
            .effect
            .map_or("( no fixed effect )".to_owned(), |effect| {
                effect.to_string()
            });
        let _ = writeln!(text, "{} {effect}", word.name);
        list(&mut text, &word.code, source, program);
    }
    text += "main\n";
    list(&mut text, &program.main, source, program);
    text
}

fn list(text: &mut String, code: &Code, source: &Source, program: &Program) {
    for (index, (instruction, span)) in code.iter().enumerate() {
        let shown = match instruction {
            Instruction::Call(word) => format!("Call({})", program.dictionary[*word].name),
            Instruction::Compile(word) => format!("Compile({})", program.dictionary[*word].name),
            Instruction::Print(bytes) => format!("Print({:?})", String::from_utf8_lossy(bytes)),
            Instruction::Staged(_) => "Staged".to_owned(),
            _ => format!("{instruction:?}"),
        };
        let _ = writeln!(
            text,
            "  {index:3}  {shown:36}\\ {}",
            source
                .slice(*span)
                .split_whitespace()
                .next()
                .unwrap_or_default()
        );
    }
}

/// Whether most tokens, outside comments and strings, are numbers or words that are known or defined.
pub(crate) fn looks_like_forth(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    let builtins = builtins::all();
    let mut defined = Vec::new();
    let mut known = 0;
    let mut words = 0;
    let mut total = 0;
    for line in text.lines().take(1000) {
        let mut tokens = line
            .split_whitespace()
            .take_while(|token| !token.starts_with('\\'));
        while let Some(token) = tokens.next() {
            match token {
                "(" | ".(" => _ = tokens.find(|token| token.contains(')')),
                ".\"" | "s\"" => _ = tokens.find(|token| token.contains('"')),
                "{" | "locals|" if total > 0 => defined.extend(
                    tokens
                        .by_ref()
                        .take_while(|&name| name != "}" && name != "|"),
                ),
                ":" | "variable" | "constant" | "value" | "create" | "char" | "[char]" => {
                    defined.extend(tokens.next())
                }
                _ => {}
            }
            let is_word = builtins.contains_key(token);
            words += usize::from(is_word);
            known += usize::from(
                is_word || defined.contains(&token) || numerals::parse(token, 10).is_some(),
            );
            total += 1;
        }
    }
    words > 0 && known * 5 >= total * 4
}
