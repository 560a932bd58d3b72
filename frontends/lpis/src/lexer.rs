//! LPIS's tokens.

use logos::Logos;
use plc_frontend::{Code, Diagnostic, closest};
use plc_imperative::{Class, Lexer, quoted};
use plc_middle::Span;

use crate::slips::SYNTAX;

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"[a-z][a-z0-9_]*", |_| Class::Name)]
    #[regex(r"DECLS|INSTRS|PRINT|READ|IF|ELSE|WHILE|FUNC|PROC|CALL|RETURN|REAL|STRING|STRUCT|INT", |_| Class::Spelt)]
    #[regex(r"[-+*/%=<>!?:;,.()\[\]{}]|\|\|", |_| Class::Spelt)]
    #[regex(r"[0-9]+", |_| Class::Integer)]
    #[regex(r"[0-9]+\.[0-9]+", |_| Class::Real)]
    #[token("\"", text)]
    Of(Class),
    /// A sign whose two characters may have white space between them.
    #[regex(r"[=!<>][ \t\r\n]*=|&[ \t\r\n]*&")]
    Pair,
    #[regex(r"[A-Z]")]
    Capital,
}

fn text(lexer: &mut logos::Lexer<'_, Lexeme>) -> Class {
    let (length, class) = quoted(lexer.slice(), lexer.remainder());
    lexer.bump(length);
    class
}

pub(crate) fn lex(lexer: &mut Lexer<'_>) {
    let mut lexemes = Lexeme::lexer(lexer.source.text());
    while let Some(lexeme) = lexemes.next() {
        match lexeme {
            Ok(Lexeme::Of(class)) => lexer.take(Some(class), lexemes.span()),
            Ok(Lexeme::Pair) => lexer.tokens.push(
                &lexemes.slice().replace(char::is_whitespace, ""),
                Span::new(lexemes.span()),
            ),
            Ok(Lexeme::Capital) => {
                let rest = lexemes.remainder();
                lexemes.bump(
                    rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                        .unwrap_or(rest.len()),
                );
                let word = lexemes.slice();
                let span = Span::new(lexemes.span());
                let keyword = closest(word, SYNTAX.keywords());
                let help = keyword.map_or("names are in lower case".to_owned(), |keyword| {
                    format!("did you mean `{keyword}`?")
                });
                lexer.refuse(
                    Diagnostic::error(Code::Syntax, format!("`{word}` is not a keyword"))
                        .primary(span, "in upper case")
                        .help(help),
                );
                lexer.tokens.push(keyword.unwrap_or(word), span);
            }
            Err(()) => lexer.take(None, lexemes.span()),
        }
    }
}
