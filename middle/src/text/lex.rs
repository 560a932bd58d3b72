//! The tokens of IR text.

use logos::Logos;

use crate::types::TypeId;

#[derive(Logos)]
#[logos(skip r"[ \t\r]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"[@$]?[A-Za-z_][A-Za-z0-9_]*")]
    #[regex(r"[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?")]
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    #[regex(r"'([^'\\\n]|\\[^\n])*'")]
    #[regex(r"[-+*/%][?%]?|[=!<>]=?|&&|\|\||->|\.\.|[\n()\[\]{},:.^&?]")]
    Token,
}

pub(super) type Parsed<T> = Result<T, String>;

/// A line's end is a token, which ends a statement.
pub(super) struct Tokens<'a> {
    tokens: Vec<&'a str>,
    pub(super) position: usize,
    /// What `T` stands for, in a generic function.
    pub(super) type_argument: Option<TypeId>,
}

impl<'a> Tokens<'a> {
    /// A character that starts no token is one of its own, which nothing expects.
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            tokens: Lexeme::lexer(text)
                .spanned()
                .map(|(_, span)| &text[span])
                .collect(),
            position: 0,
            type_argument: None,
        }
    }

    pub(super) fn peek(&self, ahead: usize) -> &'a str {
        self.tokens
            .get(self.position + ahead)
            .copied()
            .unwrap_or_default()
    }

    pub(super) fn contains(&self, token: &str) -> bool {
        self.tokens.contains(&token)
    }

    pub(super) fn take(&mut self) -> &'a str {
        self.position += 1;
        self.tokens
            .get(self.position - 1)
            .copied()
            .unwrap_or_default()
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.peek(0) == token;
        self.position += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{token}`")))
        }
    }

    pub(super) fn unexpected(&self, wanted: &str) -> String {
        let line = self
            .tokens
            .iter()
            .take(self.position)
            .filter(|&&token| token == "\n")
            .count()
            + 1;
        format!(
            "expected {wanted}, found {:?}, on its line {line}",
            self.peek(0)
        )
    }

    pub(super) fn integer(&mut self) -> Parsed<i64> {
        let sign = if self.eat("-") { "-" } else { "" };
        let value = format!("{sign}{}", self.peek(0))
            .parse()
            .map_err(|_| self.unexpected("an integer"))?;
        self.position += 1;
        Ok(value)
    }

    /// The content of a string or character literal, in which escapes are Rust's.
    pub(super) fn quoted(&mut self) -> Parsed<String> {
        let inside = self
            .peek(0)
            .strip_prefix(['"', '\''])
            .and_then(|rest| rest.strip_suffix(['"', '\'']));
        let content = inside
            .and_then(unescape)
            .ok_or_else(|| self.unexpected("a literal"))?;
        self.position += 1;
        Ok(content)
    }
}

fn unescape(mut rest: &str) -> Option<String> {
    let mut content = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        let (character, after) = match escape.strip_prefix("u{") {
            Some(code) => code.split_once('}').and_then(|(code, after)| {
                Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, after))
            })?,
            None => (
                "\n\r\t\0\\\"'"
                    .chars()
                    .nth("nrt0\\\"'".find(escape.chars().next()?)?)?,
                &escape[1..],
            ),
        };
        content.extend(before.chars().chain([character]));
        rest = after;
    }
    Some(content + rest)
}
