//! A snippet as the run-time library spells it: EWVM's mnemonics, with a name for each check.

use std::fmt;

use plc_middle::Assembly;

use super::{Check, Snippet, Step};

pub(crate) fn assemble(text: &str) -> Result<Assembly, String> {
    let mut words = text.split_whitespace();
    let mut steps = Vec::new();
    while let Some(mnemonic) = words.next() {
        let Some(step) = step(mnemonic, &mut words) else {
            return Err(format!("`{mnemonic}` is no step, or lacks its operand"));
        };
        steps.push(step);
    }
    Ok(Assembly::new(Snippet(steps)))
}

fn step<'a>(mnemonic: &str, words: &mut impl Iterator<Item = &'a str>) -> Option<Step> {
    let mut integer = || words.next()?.parse().ok();
    Some(match mnemonic {
        "keep" => Step::Keep,
        "kept" => Step::Kept,
        "check_exact" => Step::Check(Check::Exact),
        "check_single" => Step::Check(Check::Single),
        "check_whole_line" => Step::Check(Check::WholeLine),
        "check_word" => Step::Check(Check::Word {
            first: integer()?,
            last: integer()?,
        }),
        "pushi" => Step::Int(integer()?),
        "pushs" => Step::Text(words.next()?.trim_matches('"').to_owned()),
        _ if let Ok(counted) = mnemonic.parse() => Step::Counted(counted, integer()?),
        _ => Step::Plain(mnemonic.parse().ok()?),
    })
}

impl fmt::Display for Snippet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: Vec<_> = self.0.iter().map(Step::to_string).collect();
        f.write_str(&steps.join(" "))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(plain) => write!(f, "{plain}"),
            Self::Counted(counted, count) => write!(f, "{counted} {count}"),
            Self::Int(value) => write!(f, "pushi {value}"),
            Self::Text(text) => write!(f, "pushs \"{text}\""),
            Self::Check(Check::Exact) => f.write_str("check_exact"),
            Self::Check(Check::Single) => f.write_str("check_single"),
            Self::Check(Check::WholeLine) => f.write_str("check_whole_line"),
            Self::Check(Check::Word { first, last }) => write!(f, "check_word {first} {last}"),
            Self::Keep => f.write_str("keep"),
            Self::Kept => f.write_str("kept"),
        }
    }
}
