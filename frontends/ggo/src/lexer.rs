//! GGO's tokens.

use logos::Logos;
use plc_imperative::{Class, Lexer};

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"[A-Za-z_]", word)]
    #[regex(r"[()\[\]{},;-]", |_| Class::Spelt)]
    #[regex(r"[0-9]+", |_| Class::Integer)]
    #[regex(r#""[^"\n]*""#, |_| Class::Text)]
    #[regex(r#""[^"\n]*"#, |_| Class::OpenText, allow_greedy = true)]
    #[regex(r"[+*/%<>=]|[<>=!:]=", foreign)]
    Of(Class),
}

fn word(lexer: &mut logos::Lexer<'_, Lexeme>) -> Class {
    let rest = lexer.remainder();
    lexer.bump(
        rest.find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(rest.len()),
    );
    Class::Spelt
}

fn foreign(lexer: &mut logos::Lexer<'_, Lexeme>) -> Class {
    Class::Foreign(match lexer.slice() {
        "+" => "PLUS",
        "*" => "TIMES",
        "/" => "DIVIDEDBY",
        "%" => "REMAINDER",
        "<" => "LOWER",
        ">" => "GREATER",
        "<=" => "LOWEREQUAL",
        ">=" => "GREATEREQUAL",
        "==" => "EQUAL",
        "!=" => "NOTEQUAL",
        _ => "KEEPS",
    })
}

pub(crate) fn lex(lexer: &mut Lexer<'_>) {
    let text = lexer.source.text();
    let mut plain_names = Vec::new();
    for (lexeme, range) in Lexeme::lexer(text).spanned() {
        let word = text.get(range.clone()).unwrap_or_default();
        // The words of the extensions stay free for programs that were written without them.
        if matches!(word, "FUNCTION" | "CALL" | "RETURN")
            && matches!(lexer.previous(), "INT" | "ARRAY" | "MATRIX")
            && !plain_names.contains(&word)
        {
            plain_names.push(word);
        }
        lexer.take(
            lexeme.ok().map(|Lexeme::Of(class)| {
                if plain_names.contains(&word) {
                    Class::Name
                } else {
                    class
                }
            }),
            range,
        );
    }
}
