//! Columns of text, for a terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::verdict::printable;

/// The columns that a report may take.
pub(super) const WIDTH: usize = 100;
const GAP: &str = "  ";

/// A heading, and then the cells below it.
pub(super) type Column = Vec<String>;

pub(super) fn column(heading: &str, cells: impl IntoIterator<Item = impl ToString>) -> Column {
    let cells = cells.into_iter().map(|cell| cell.to_string());
    [heading.to_owned()]
        .into_iter()
        .chain(cells)
        .map(|cell| one_line(&cell))
        .collect()
}

/// With the gap before it.
pub(super) fn width(column: &Column) -> usize {
    column.iter().map(|cell| cell.width()).max().unwrap_or(0) + GAP.len()
}

/// The first column is aligned to the left, and the others to the right.
pub(super) fn table(columns: &[Column]) -> String {
    let widths: Vec<_> = columns.iter().map(width).collect();
    let mut text = String::new();
    for row in 0..columns[0].len() {
        for (index, column) in columns.iter().enumerate() {
            let cell = &column[row];
            let padding = " ".repeat(widths[index] - GAP.len() - cell.width());
            text += &if index == 0 {
                format!("{cell}{padding}")
            } else {
                format!("{GAP}{padding}{cell}")
            };
        }
        text.push('\n');
    }
    text
}

/// Loses its middle, since names often differ only at their ends.
pub(super) fn shortened(text: &str, most: usize) -> String {
    let text = one_line(text);
    if text.width() <= most {
        return text;
    }
    let half = (most - 1) / 2;
    let start = fitting(text.chars(), half);
    let end = fitting(text.chars().rev(), half);
    start
        .into_iter()
        .chain(['…'])
        .chain(end.into_iter().rev())
        .collect()
}

fn fitting(characters: impl Iterator<Item = char>, most: usize) -> Vec<char> {
    let mut width = 0;
    let fits = |character: &char| {
        width += character.width().unwrap_or(0);
        width <= most
    };
    characters.take_while(fits).collect()
}

/// Breaks a sentence at blanks, and indents the lines after the first.
pub(super) fn wrapped(text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in printable(text).split_inclusive(' ') {
        let line = lines.last_mut().expect("there is a first line");
        if line.width() + word.trim_end().width() > WIDTH && !line.trim().is_empty() {
            lines.push(format!("    {word}"));
        } else {
            line.push_str(word);
        }
    }
    lines
        .iter()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect()
}

fn one_line(text: &str) -> String {
    printable(&text.replace('\n', " "))
}
