//! Reads a CSV file as a spreadsheet saves it, or as a person types it.

use std::path::Path;

use plc_frontend::Source;

/// A spreadsheet in Portuguese separates with `;`. The comma is last, since prose and decimals have it.
pub(crate) const SEPARATORS: [char; 3] = ['\t', ';', ','];

pub(crate) struct Sheet {
    name: String,
    pub(crate) separator: char,
    /// Without the empty ones, and without Excel's `sep=` line.
    pub(crate) rows: Vec<Row>,
    /// The lines that start with `#`, each split as if it were a row.
    pub(crate) comments: Vec<Row>,
}

pub(crate) struct Row {
    pub(crate) line: usize,
    pub(crate) cells: Vec<String>,
}

impl Sheet {
    /// The separator is the one that reveals a header, or else gives the most rows of `width` cells or more.
    pub(crate) fn read(
        path: &Path,
        width: usize,
        is_header: fn(&Row) -> bool,
    ) -> Result<Self, String> {
        let name = path.display().to_string();
        let bytes = std::fs::read(path)
            .map_err(|error| format!("cannot read `{name}`: {}", error.kind()))?;
        let source = Source::decode("", &bytes)
            .map_err(|_| format!("`{name}` is not text; save it as CSV"))?;
        let readings = SEPARATORS.map(|separator| Self::split(&name, source.text(), separator));
        let merit = |sheet: &Self| {
            let has_header = sheet.rows.iter().chain(&sheet.comments).any(is_header);
            let full_rows = sheet.rows.iter().filter(|row| row.cells.len() >= width);
            (
                full_rows.clone().next().is_some() && has_header,
                full_rows.count(),
            )
        };
        // Of equals, `max_by_key` takes the last.
        Ok(readings
            .into_iter()
            .rev()
            .max_by_key(merit)
            .expect("there are separators"))
    }

    fn split(name: &str, text: &str, separator: char) -> Self {
        let lines: Vec<_> = text.lines().collect();
        let is_skipped = |number: usize| {
            lines
                .get(number - 1)
                .is_some_and(|line| line.is_empty() || line.starts_with('#'))
        };
        let mut rows = records(text, separator, Some(b'#'));
        rows.retain(|row| {
            row.cells.iter().any(|cell| !cell.is_empty()) && !row.cell(0).starts_with("sep=")
        });
        for row in &mut rows {
            // The reader counts from where it began to look for the row.
            while is_skipped(row.line) {
                row.line += 1;
            }
        }
        let mut comments = Vec::new();
        for (index, line) in lines
            .iter()
            .enumerate()
            .filter(|(_, line)| line.starts_with('#'))
        {
            let split = records(line, separator, None);
            comments.extend(split.into_iter().map(|row| Row {
                line: index + 1,
                ..row
            }));
        }
        Self {
            name: name.to_owned(),
            separator,
            rows,
            comments,
        }
    }

    pub(crate) fn at(&self, row: &Row, message: &str) -> String {
        format!("{}:{}: {message}", self.name, row.line)
    }
}

fn records(text: &str, separator: char, comment: Option<u8>) -> Vec<Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .comment(comment)
        .delimiter(separator as u8)
        .from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| Row {
        line: record
            .position()
            .map_or(1, |position| position.line() as usize),
        cells: record.iter().map(str::to_owned).collect(),
    };
    let records = reader
        .into_records()
        .map(|record| record.expect("any text is CSV, if its rows may differ in length"));
    records.map(row).collect()
}

impl Row {
    /// Empty if the row is too short.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The titles are in lower case.
    pub(crate) fn column_titled(&self, titles: &[&str]) -> Option<usize> {
        self.cells
            .iter()
            .position(|cell| titles.contains(&cell.to_lowercase().as_str()))
    }

    /// A spreadsheet pads a title with empty cells.
    pub(crate) fn is_title(&self) -> bool {
        self.cells.iter().skip(1).all(String::is_empty)
    }
}
