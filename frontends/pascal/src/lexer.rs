//! From text to tokens, with the directives applied and whatever follows the final `end.` dropped.

use std::collections::HashSet;

use logos::{Lexer, Logos};
use plc_frontend::limits::MOST_ERRORS;
use plc_frontend::mistakes::{
    file_includes_itself, missing_file, stray_character, unclosed, unclosed_text,
};
use plc_frontend::syntax::{NAME, Tokens};
use plc_frontend::{Diagnostic, Diagnostics, Source};
use plc_middle::Span;

use crate::directives::{Directives, Request, Settings};
use crate::syntax::SYNTAX;
use crate::{keywords, mistakes};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\r\x0b\x0c\x1a]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"[A-Za-z_\u{C0}-\u{D6}\u{D8}-\u{F6}\u{F8}-\u{24F}][A-Za-z0-9_\u{C0}-\u{D6}\u{D8}-\u{F6}\u{F8}-\u{24F}]*")]
    Word,
    /// `&end` is the name `end`.
    #[regex(r"&[A-Za-z_][A-Za-z0-9_]*")]
    EscapedWord,
    /// As `^[` is in a constant's definition.
    #[regex(r"\^[\[\]\\@]")]
    CaretAndSign,
    #[regex(r"[0-9]+|\$[0-9A-Fa-f]+|%[01]+|&[0-7]+")]
    Integer,
    #[regex(r"[0-9]+\.[0-9]+|[0-9]+(\.[0-9]*)?[eE][+-]?[0-9]+")]
    Real,
    #[regex(r"(\^[A-Za-z])*('[^'\n]*'|#[0-9]+|#\$[0-9A-Fa-f]+|\^[A-Za-z]\^[A-Za-z])('[^'\n]*'|#[0-9]+|#\$[0-9A-Fa-f]+|\^[A-Za-z])*")]
    Text,
    #[regex(r#""[^"\n]*"|[‘’][^‘’\n]*[‘’]|[“”][^“”\n]*[“”]"#)]
    MisquotedText,
    #[token("'")]
    OpenQuote,
    #[regex(r"\{|\(\*")]
    OpenComment,
    #[regex(r"[-+*/:<>]=|<>|><|<<|>>|\*\*|\.\.|\(\.|\.\)|[-+*/=<>.,:;()\[\]^@]")]
    Sign,
    #[regex(r"==|!=|&&|\|\||[!%]")]
    ForeignSign,
}

/// These may follow a heading, and change nothing.
const HINTS: [&str; 13] = [
    "overload",
    "inline",
    "cdecl",
    "stdcall",
    "register",
    "pascal",
    "safecall",
    "far",
    "near",
    "local",
    "noreturn",
    "deprecated",
    "platform",
];

/// A few words are keywords only in a routine's heading, or just after it.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Plain,
    Heading { parentheses: usize },
    AfterHeading,
}

struct Scanner<'a> {
    source: &'a Source,
    lexer: Lexer<'a, Lexeme>,
    /// The offset of the file that it is in.
    start: u32,
    /// Those of the files that are waiting for an included one to end.
    outer: Vec<(Lexer<'a, Lexeme>, u32)>,
    /// The tokens that may turn out to be keywords, by their positions.
    unreserved: Vec<(usize, &'static str)>,
    tokens: Tokens,
    directives: Directives,
    context: Context,
    /// Each with whether it spoils its line. They wait until it is known where the program ends.
    errors: Vec<(Diagnostic, bool)>,
    accented: HashSet<&'a str>,
}

/// `file` is the program's source, or one of its units.
pub(crate) fn lex(
    source: &Source,
    file: &Source,
    diagnostics: &mut Diagnostics,
) -> (Tokens, Settings) {
    let dialect = source
        .conventions
        .dialect
        .and_then(|name| name.parse().ok());
    let mut scanner = Scanner {
        source,
        lexer: Lexeme::lexer(file.text()),
        start: file.span().start,
        outer: Vec::new(),
        unreserved: Vec::new(),
        tokens: Tokens::new(&SYNTAX),
        directives: Directives::new(dialect.unwrap_or_default()),
        context: Context::Plain,
        errors: Vec::new(),
        accented: HashSet::new(),
    };
    scanner.scan();
    if let Some(opening) = scanner.directives.open_condition()
        && scanner.directives.is_skipping()
    {
        scanner.end_early(unclosed("condition", opening, "{$ENDIF}"));
    }
    let Scanner {
        mut tokens,
        directives: Directives { mut settings, .. },
        errors,
        unreserved,
        ..
    } = scanner;
    settings.sort();
    keywords::promote(&mut tokens, &unreserved, source);
    let end = final_dot(&tokens).map_or(u32::MAX, |dot| {
        tokens.list.truncate(dot + 1);
        settings.ends_early = false;
        tokens.list[dot].span.end
    });
    for (error, spoils) in errors
        .into_iter()
        .filter(|(error, _)| !(end..=file.span().end).contains(&error.span().start))
    {
        let span = error.span();
        diagnostics.push(error);
        if spoils {
            // The token that shows the harm may be the first of the next line.
            let next = tokens.list.iter().find(|token| {
                (span.end..source.file_at(span.start).span().end).contains(&token.span.start)
            });
            diagnostics.damage(source.lines_around(next.map_or(span, |next| span.to(next.span))));
        }
    }
    (tokens, settings)
}

/// The first `end.`, unless the program is not whole there and a later one may be meant.
fn final_dot(tokens: &Tokens) -> Option<usize> {
    let mut dots = (1..tokens.list.len())
        .filter(|&index| tokens.spelling(index) == "." && tokens.spelling(index - 1) == "end");
    let first = dots.next()?;
    match dots.next_back() {
        Some(last) if !SYNTAX.accepts(&tokens.list[..=first]) => Some(last),
        _ => Some(first),
    }
}

pub(crate) fn looks_like_pascal(text: &str) -> bool {
    let source = Source::new("", text.to_owned());
    let (tokens, _) = lex(&source, &source, &mut Diagnostics::default());
    let is_titled = tokens.spelling(0) == "program" && tokens.spelling(1) == NAME;
    let has_body = tokens.has("begin") || tokens.has("implementation");
    has_body && (final_dot(&tokens).is_some() || (is_titled && tokens.has(";")))
}

pub(crate) fn is_unit(file: &Source) -> bool {
    // Most files do not have the word, and need not be lexed.
    if !file.text().to_ascii_lowercase().contains("unit") {
        return false;
    }
    let alone = Source::new("", file.text().to_owned());
    let (tokens, _) = lex(&alone, &alone, &mut Diagnostics::default());
    tokens.spelling(0) == "unit"
}

impl<'a> Scanner<'a> {
    fn scan(&mut self) {
        loop {
            while let Some(lexeme) = self.lexer.next() {
                self.take(lexeme.ok());
            }
            let Some((lexer, start)) = self.outer.pop() else {
                return;
            };
            self.lexer = lexer;
            self.start = start;
            let resumed = self.span().end;
            self.directives.settings.carry_to(resumed);
        }
    }

    /// Goes on in another file.
    fn include(&mut self, name: &str, directive: Span) -> Result<(), Box<Diagnostic>> {
        let extended = ["inc", "pas", "pp"].map(|extension| format!("{name}.{extension}"));
        let names = [name, &extended[0], &extended[1], &extended[2]];
        let file: &'a Source = self
            .source
            .find(&names, directive)?
            .ok_or_else(|| missing_file(name, directive))?;
        let mut open = self
            .outer
            .iter()
            .map(|&(_, start)| start)
            .chain([self.start]);
        if open.any(|start| self.source.file_at(start).name() == file.name()) {
            return Err(file_includes_itself(name, directive).into());
        }
        let waiting = std::mem::replace(&mut self.lexer, Lexeme::lexer(file.text()));
        self.outer.push((waiting, self.start));
        self.start = file.span().start;
        self.directives.settings.carry_to(self.start);
        Ok(())
    }

    /// ISO Pascal has `@` as another spelling of `^`. Where a value starts, it still takes an address.
    fn is_iso_arrow(&self) -> bool {
        let before = self.tokens.spelling(self.tokens.list.len().wrapping_sub(1));
        self.directives.settings.dialect.is_iso() && !matches!(before, ":=" | "(" | "," | "<>")
    }

    /// `^[` is a character only where no variable can stand before it.
    fn caret_and_sign(&mut self) {
        let before = self.tokens.spelling(self.tokens.list.len().wrapping_sub(1));
        if !matches!(before, NAME | "]" | ")" | "^") {
            return self.push("a string");
        }
        self.restart_at(self.lexer.span().start + 1);
        let end = self.span().end;
        self.tokens.push("^", Span::between(end - 1, end));
    }

    fn restart_at(&mut self, position: usize) {
        self.lexer = Lexeme::lexer(self.lexer.source());
        self.lexer.bump(position);
    }
    fn take(&mut self, lexeme: Option<Lexeme>) {
        let text = self.lexer.slice();
        let span = self.span();
        match lexeme {
            Some(Lexeme::OpenComment) => self.comment(),
            _ if self.directives.is_skipping() => {}
            Some(Lexeme::Word) => self.word(),
            Some(Lexeme::EscapedWord) => self
                .tokens
                .push(NAME, Span::between(span.start + 1, span.end)),
            Some(Lexeme::CaretAndSign) => self.caret_and_sign(),
            // `5.` is a real, but `5..` and `5.)` are not.
            Some(Lexeme::Integer)
                if self
                    .lexer
                    .remainder()
                    .strip_prefix('.')
                    .is_some_and(|rest| !rest.starts_with(['.', ')']))
                    && text.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                self.lexer.bump(1);
                self.push("a real");
            }
            Some(Lexeme::Integer) => self.push("an integer"),
            Some(Lexeme::Real) => self.push("a real"),
            Some(Lexeme::Text) if !self.lexer.remainder().starts_with('\'') => {
                self.push("a string")
            }
            Some(Lexeme::Text | Lexeme::OpenQuote) => {
                self.lexer.bump(
                    self.lexer
                        .remainder()
                        .find('\n')
                        .unwrap_or(self.lexer.remainder().len()),
                );
                self.errors.push((
                    unclosed_text("string", span, "'", self.source)
                        .note("a string ends on the line where it starts"),
                    true,
                ));
                self.push("a string");
            }
            Some(Lexeme::MisquotedText) => {
                self.errors
                    .push((mistakes::misquoted_text(text, span), false));
                self.push("a string");
            }
            Some(Lexeme::Sign) => self.push(match text {
                "@" if self.is_iso_arrow() => "^",
                "(." => "[",
                ".)" => "]",
                "<<" => "shl",
                ">>" => "shr",
                _ => text,
            }),
            Some(Lexeme::ForeignSign) => {
                let meant = match text {
                    "==" => "=",
                    "!=" => "<>",
                    "&&" => "and",
                    "||" => "or",
                    "!" => "not",
                    _ => "mod",
                };
                self.errors.push((
                    mistakes::foreign_sign(text, meant, span),
                    matches!(text, "&&" | "||" | "!"),
                ));
                self.push(meant);
            }
            None => self.stray(),
        }
    }

    fn span(&self) -> Span {
        let range = self.lexer.span();
        Span::between(
            self.start + range.start as u32,
            self.start + range.end as u32,
        )
    }

    /// The lexer may have read far past the character, looking for a quote that closes it.
    fn stray(&mut self) {
        let start = self.lexer.span().start;
        let Some(character) = self.lexer.source()[start..].chars().next() else {
            return;
        };
        let offset = self.span().start;
        self.restart_at(start + character.len_utf8());
        if self.errors.len() <= MOST_ERRORS {
            let span = Span::between(offset, offset + character.len_utf8() as u32);
            self.errors
                .push((stray_character(character, span), !character.is_whitespace()));
        }
    }

    fn push(&mut self, spelling: &str) {
        self.context = match (self.context, spelling) {
            (Context::Heading { parentheses }, "(") => Context::Heading {
                parentheses: parentheses + 1,
            },
            (
                Context::Heading {
                    parentheses: open @ 1..,
                },
                ")",
            ) => Context::Heading {
                parentheses: open - 1,
            },
            (Context::Heading { parentheses: 0 }, ";") => Context::AfterHeading,
            (Context::Heading { .. }, "begin") => Context::Plain,
            (heading @ Context::Heading { .. }, _) => heading,
            (_, "procedure" | "function") => Context::Heading { parentheses: 0 },
            _ => Context::Plain,
        };
        self.tokens.push(spelling, self.span());
    }

    fn word(&mut self) {
        let text = self.lexer.slice();
        let rest = self.lexer.remainder();
        if !text.is_ascii() && self.accented.insert(text) {
            self.errors
                .push((mistakes::accented_name(text, self.span()), false));
        }
        let word = text.to_ascii_lowercase();
        let is_passing = matches!(self.context, Context::Heading { parentheses: 1.. })
            && rest
                .trim_start()
                .starts_with(|c: char| c.is_alphabetic() || c == '_');
        match word.as_str() {
            hint if self.context == Context::AfterHeading
                && HINTS.contains(&hint)
                && rest.trim_start().starts_with(';') =>
            {
                self.lexer.bump(rest.len() - rest.trim_start().len() + 1);
                let heading = if hint == "overload" {
                    self.tokens.list.iter().nth_back(1)
                } else {
                    None
                };
                self.directives
                    .settings
                    .overloads
                    .extend(heading.map(|last| last.span.end));
            }
            "forward" if self.context == Context::Plain || !rest.trim_start().starts_with(';') => {
                self.push(NAME)
            }
            "forward"
                if self.tokens.spelling(self.tokens.list.len().wrapping_sub(1)) == "procedure" =>
            {
                self.push(NAME)
            }
            "out" | "constref" if !is_passing => self.push(NAME),
            "resourcestring" => self.push("const"),

            word if let Some(keyword) =
                keywords::unreserved(word, self.directives.settings.dialect) =>
            {
                self.unreserved.push((self.tokens.list.len(), keyword));
                self.push(NAME)
            }
            word => self.push(word),
        }
    }

    fn comment(&mut self) {
        let opener = self.lexer.slice();
        let opening = self.span();
        let rest = self.lexer.remainder();
        let closer = if opener == "{" { "}" } else { "*)" };
        let dialect = self.directives.settings.dialect;
        let (other_opener, other_closer) = if opener == "{" {
            ("(*", "*)")
        } else {
            ("{", "}")
        };
        let mut closer_length = closer.len();
        let mut depth = 1;
        let mut end = 0;
        while depth > 0 && end < rest.len() {
            let here = &rest.as_bytes()[end..];
            if here.starts_with(closer.as_bytes()) {
                depth -= 1;
                end += closer.len();
            } else if dialect.is_iso()
                && here.starts_with(other_closer.as_bytes())
                && !rest[..end].contains(other_opener)
            {
                // Either closer ends an ISO comment. One that has its own opener was surely meant to nest.
                depth = 0;
                closer_length = other_closer.len();
                end += closer_length;
            } else if here.starts_with(opener.as_bytes())
                && !here.starts_with(b"(*)")
                && dialect.nests_comments()
            {
                depth += 1;
                end += opener.len();
            } else {
                end += 1;
            }
        }
        self.lexer.bump(end);
        if depth > 0 {
            let error = unclosed("comment", opening, closer);
            let nests = rest.contains(closer).then(|| {
                format!("comments nest, so each `{opener}` inside needs its own `{closer}`")
            });
            self.end_early(error.maybe_help(nests));
        } else if let Some(directive) = rest[..end - closer_length].strip_prefix('$') {
            self.directive(directive);
        }
    }

    fn directive(&mut self, text: &str) {
        let span = self.span();
        match self.directives.apply(text, span) {
            Request::Nothing => {}
            Request::Report(diagnostic) => self.errors.push((*diagnostic, false)),
            Request::Include(name) => {
                if let Err(error) = self.include(name, span) {
                    self.errors.push((*error, false));
                    self.directives.settings.lacks_file = true;
                }
            }
        }
    }

    fn end_early(&mut self, error: Diagnostic) {
        self.errors.push((error, false));
        self.directives.settings.ends_early = true;
    }
}
