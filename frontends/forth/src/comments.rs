//! Stack comments. Only those that can be read in one way are held against the code.

use std::ops::RangeInclusive;

use crate::code::Bank;
use crate::effects::Effect;

/// Whether it allows for results that vary, as in `( n -- addr true | false )`.
pub(crate) fn is_open(comment: &str) -> bool {
    ["|", "..", "…", "*", "?", "[", " or ", "/ "]
        .iter()
        .any(|sign| comment.contains(sign))
}

pub(crate) fn disagrees(comment: &str, effect: Effect) -> bool {
    let has_floats = effect.takes[Bank::Floats as usize] + effect.leaves[Bank::Floats as usize] > 0;
    let Some((before, after)) = comment.split_once("--") else {
        return false;
    };
    let after = after.trim_start_matches(['-', '>']);
    if is_open(comment)
        || has_floats
        || effect.never_returns
        || after.contains("--")
        || comment.contains([':', ';', '"', '<', '(', ',', '{', '='])
    {
        return false;
    }
    let before = cells(before);
    let after = cells(after);
    let takes = effect.takes[Bank::Cells as usize];
    let leaves = effect.leaves[Bank::Cells as usize];
    // A comment may also name cells that the word only leaves alone.
    !before
        .into_iter()
        .any(|named| named >= takes && after.contains(&(named - takes + leaves)))
}

/// A double or a string may have one name for its two cells.
fn cells(names: &str) -> RangeInclusive<usize> {
    let is_wide = |name: &&str| {
        let stem = name
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
            .to_ascii_lowercase();
        ["d", "ud", "xd", "+d", "s", "str", "string"].contains(&stem.as_str()) || stem.contains('$')
    };
    let count = names.split_whitespace().count();
    count..=count + names.split_whitespace().filter(is_wide).count()
}
