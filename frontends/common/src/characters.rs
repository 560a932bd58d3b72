//! The characters that word processors and terminals put in the place of ASCII ones, or among them.

#[derive(Clone, Copy)]
pub struct Lookalike {
    pub character: char,
    /// With its article.
    pub name: &'static str,
    /// What was typed; empty if nothing was.
    pub typed: &'static str,
}

impl Lookalike {
    pub fn of(character: char) -> Option<Self> {
        let (name, typed) = match character {
            '‘' | '’' | '‚' | '´' | '′' | 'ʼ' => ("a curly quote", "'"),
            '“' | '”' | '„' | '″' | '«' | '»' => ("a curly double quote", "\""),
            '−' => ("a Unicode minus", "-"),
            '–' | '—' | '‐' | '‑' | '‒' => ("a dash", "-"),
            '\u{a0}' | '\u{202f}' => ("a no-break space", " "),
            '\u{2000}'..='\u{200a}' | '\u{2028}' | '\u{2029}' | '\u{3000}' => {
                ("a special space", " ")
            }
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => ("an invisible character", ""),
            '\u{feff}' => ("a byte-order mark", ""),
            '\x1a' => ("a Ctrl-Z, the end mark of DOS", ""),
            '\x1b' => ("a terminal's colour code", ""),
            '×' | '∗' | '·' => ("a multiplication sign", "*"),
            '÷' | '⁄' | '∕' => ("a division sign", "/"),
            '≤' | '⩽' => ("a mathematical sign", "<="),
            '≥' | '⩾' => ("a mathematical sign", ">="),
            '∶' => ("a mathematical sign", ":"),
            'ˆ' | '↑' => ("a raised sign", "^"),
            '\u{37e}' => ("a Greek question mark", ";"),
            '…' => ("an ellipsis", ".."),
            'ﬀ' => ("a ligature", "ff"),
            'ﬁ' => ("a ligature", "fi"),
            'ﬂ' => ("a ligature", "fl"),
            'ﬃ' => ("a ligature", "ffi"),
            'ﬄ' => ("a ligature", "ffl"),
            'ﬅ' | 'ﬆ' => ("a ligature", "st"),
            _ => return None,
        };
        Some(Self {
            character,
            name,
            typed,
        })
    }

    pub fn all_in(text: &str) -> impl Iterator<Item = Self> {
        text.chars().filter_map(Self::of)
    }

    /// The text as it was typed.
    pub fn undo(text: &str) -> String {
        let typed = |character: char| {
            Self::of(character).map_or(character.into(), |found| found.typed.into())
        };
        text.chars().map::<String, _>(typed).collect()
    }

    pub fn is_blank(self) -> bool {
        self.typed.trim().is_empty()
    }

    pub(crate) fn remedy(self) -> String {
        match self.typed {
            "" => "remove it".to_owned(),
            " " => "type an ordinary space instead".to_owned(),
            typed => format!("type `{typed}` instead"),
        }
    }

    /// `holder` is what it stands in, such as "the line".
    pub fn advice(self, holder: &str) -> String {
        format!(
            "{holder} holds {} (U+{:04X}); {}",
            self.name,
            self.character as u32,
            self.remedy()
        )
    }
}
