//! Fortran's two source forms. The ladder is written in the fixed one, and a group may have chosen the other.
//!
//! ```text
//! C     A SUM                    ! A SUM
//!    10 N = 1 +                  10 N = 1 + &
//!      &    2                        2
//! ```

use strum::EnumString;

use crate::Case;

/// The columns of a label and of the mark of continuation.
const MARGIN: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(ascii_case_insensitive)]
pub(crate) enum Form {
    #[strum(serialize = "fixed", serialize = "fixo", serialize = "fixa")]
    Fixed,
    #[strum(serialize = "free", serialize = "livre")]
    Free,
}

impl Form {
    /// The constructs that tell the forms apart.
    pub(crate) const PROBES: [&str; 3] = ["greeting", "comment", "continuation"];

    /// A user's own case is handed over as it is.
    pub(crate) fn applies_to(case: &Case) -> bool {
        case.about.tier.is_some() && case.language_name() == "fortran"
    }

    pub(crate) fn rewrite(self, case: &Case) -> Case {
        let mut case = case.clone();
        if self == Self::Free {
            for source in std::iter::once(&mut case.source).chain(&mut case.twin) {
                if let Some(free) = free_form(&String::from_utf8_lossy(source)) {
                    *source = free.into();
                }
            }
        }
        case
    }
}

/// None unless it is in fixed form. A kept failure may be in free form already.
fn free_form(fixed: &str) -> Option<String> {
    let mut lines: Vec<String> = Vec::new();
    for line in fixed.lines() {
        if let Some(comment) = line.strip_prefix(['C', '*']) {
            lines.push(format!("! {}", comment.trim_start()));
            continue;
        }
        let (margin, statement) = line.split_at_checked(MARGIN.min(line.len()))?;
        match margin.trim() {
            "" => lines.push(statement.to_owned()),
            "&" => {
                lines.last_mut()?.push_str(" &");
                lines.push(statement.to_owned());
            }
            label => lines.push(format!("{} {statement}", label.parse::<u32>().ok()?)),
        }
    }
    Some(lines.join("\n") + "\n")
}

#[cfg(test)]
mod tests {
    use super::free_form;

    #[test]
    fn comments_labels_and_continuations_are_respelt_once() {
        let free = free_form("C     A SUM\n   10 N = 1 +\n     &  2\n\n      END\n").unwrap();
        assert_eq!(free, "! A SUM\n10 N = 1 + &\n  2\n\nEND\n");
        assert_eq!(free_form(&free), None);
    }
}
