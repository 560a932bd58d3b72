//! LGBTI's tokens.

use logos::{FilterResult, Logos};
use plc_imperative::{Class, Lexer, quoted};

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"[A-Za-z_][A-Za-z0-9_']*|[-+*/%^=<>!()\[\]{},;]|\*\*|\+\+|--|[<>=!]=|&&|\|\|", |_| Class::Spelt)]
    #[regex(r"[0-9]+", |_| Class::Integer)]
    #[regex(r"[0-9]*\.[0-9]+(e[+-]?[0-9]+)?", |_| Class::Real)]
    #[regex(r#"["']"#, text)]
    #[token("/*", comment)]
    #[token(":=", |_| Class::Foreign("="))]
    Of(Class),
}

fn text(lexer: &mut logos::Lexer<'_, Lexeme>) -> Class {
    let (length, class) = quoted(lexer.slice(), lexer.remainder());
    lexer.bump(length);
    class
}

fn comment(lexer: &mut logos::Lexer<'_, Lexeme>) -> FilterResult<Class, ()> {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    if end.is_some() {
        FilterResult::Skip
    } else {
        FilterResult::Emit(Class::OpenComment)
    }
}

pub(crate) fn lex(lexer: &mut Lexer<'_>) {
    let text = lexer.source.text();
    let mut plain_names = Vec::new();
    let mut lexemes = Lexeme::lexer(text).spanned().peekable();
    while let Some((lexeme, range)) = lexemes.next() {
        let word = text.get(range.clone()).unwrap_or_default();
        let is_before_name = lexemes.peek().is_some_and(|(_, next)| {
            text[next.start..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        });
        // The words of the extensions stay free for programs that were written without them.
        if matches!(word, "string" | "void" | "return")
            && matches!(lexer.previous(), "int" | "float" | "str" | ",")
            && !is_before_name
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
