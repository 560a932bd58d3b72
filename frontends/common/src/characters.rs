//! The characters that word processors put in the place of ASCII ones.

/// Its name, and what was typed.
pub(crate) fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '‘' | '’' | '´' | '′' => ("a curly quote", "'"),
        '“' | '”' | '„' | '″' => ("a curly double quote", "\""),
        '−' | '–' | '—' | '‐' | '‑' => ("a dash", "-"),
        '\u{a0}' | '\u{2002}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => ("a special space", " "),
        '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{ad}' => ("an invisible character", ""),
        '×' | '∗' => ("a multiplication sign", "*"),
        '÷' => ("a division sign", "/"),
        '≤' => ("a mathematical sign", "<="),
        '≥' => ("a mathematical sign", ">="),
        '…' => ("an ellipsis", ".."),
        'ﬁ' => ("a ligature", "fi"),
        'ﬂ' => ("a ligature", "fl"),
        'ﬀ' => ("a ligature", "ff"),
        _ => return None,
    })
}
