//! Reads the editor's messages. One that is faulty costs only itself.

use std::sync::mpsc::Receiver;

use lsp_server::{ErrorCode, Message};

/// Why a frame holds no message.
pub(super) struct Malformed {
    pub(super) code: ErrorCode,
    pub(super) reason: String,
}

pub(super) fn listen() -> Receiver<Result<Message, Malformed>> {
    crate::cli::frames::listen(parse)
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let malformed = |code, error: serde_json::Error| Malformed {
        code,
        reason: error.to_string(),
    };
    let text = without_lone_surrogates(&String::from_utf8_lossy(body));
    let value: serde_json::Value =
        serde_json::from_str(&text).map_err(|error| malformed(ErrorCode::ParseError, error))?;
    serde_json::from_value(value).map_err(|error| malformed(ErrorCode::InvalidRequest, error))
}

/// An editor's text can hold half of a pair of surrogates, which no Rust string can. U+FFFD takes
/// its place, and is one UTF-16 unit too, so every position stays right.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\ud83d".len();
    let unit = |text: &str| u16::from_str_radix(text.get(..ESCAPE)?.strip_prefix(r"\u")?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(start) = rest.find('\\') {
        mended += &rest[..start];
        rest = &rest[start..];
        let (length, replacement) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (2 * ESCAPE, None),
            (Some(0xd800..0xe000), _) => (ESCAPE, Some("\u{fffd}")),
            // With the character after it, which may be another backslash.
            _ => (rest.ceil_char_boundary(2), None),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}
