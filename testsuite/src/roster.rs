//! A class's compilers, one to a row: name, folder, command and, if it writes a fixed file, that file.

use std::path::Path;

use csv::StringRecord;
use plc_frontend::Source;

use crate::{Compiler, Subject};

pub struct Group {
    pub name: String,
    pub subject: Subject,
}

/// Where each field stands in a row.
struct Columns {
    name: usize,
    folder: usize,
    command: usize,
    output: usize,
    /// A longer row has been split where it should not be.
    count: usize,
}

impl Columns {
    const WITHOUT_HEADER: Self = Self {
        name: 0,
        folder: 1,
        command: 2,
        output: 3,
        count: 4,
    };

    /// None if the row is no header.
    fn named_in(row: &StringRecord) -> Option<Self> {
        let find = |titles: &[&str]| {
            row.iter()
                .position(|cell| titles.contains(&cell.to_lowercase().as_str()))
        };
        let (folder, command) = (find(&["folder", "pasta"])?, find(&["command", "comando"])?);
        let first_other = (0..row.len())
            .find(|&column| ![folder, command].contains(&column) && !row[column].is_empty());
        let name = find(&["name", "group", "nome", "grupo"])
            .or(first_other)
            .unwrap_or(0);
        let output = find(&["output", "saída"]).unwrap_or(row.len());
        Some(Self {
            name,
            folder,
            command,
            output,
            count: row.len().max(output + 1),
        })
    }
}

/// A folder is taken from the roster's own. The error names the line at fault.
pub fn read_roster(path: &Path) -> Result<Vec<Group>, String> {
    let name = path.display();
    let bytes =
        std::fs::read(path).map_err(|error| format!("cannot read `{name}`: {}", error.kind()))?;
    let source =
        Source::decode("", &bytes).map_err(|_| format!("`{name}` is not text; save it as CSV"))?;
    let rows = rows(source.text()).map_err(|error| format!("`{name}` is malformed: {error}"))?;
    // What stands above a header is a title.
    let header = rows
        .iter()
        .enumerate()
        .find_map(|(index, row)| Some((index + 1, Columns::named_in(row)?)));
    let (start, columns) = header.unwrap_or((0, Columns::WITHOUT_HEADER));
    let mut groups: Vec<Group> = Vec::new();
    for row in &rows[start..] {
        let fault = |what: &str| {
            format!(
                "{name}:{}: {what}",
                row.position().map_or(0, csv::Position::line)
            )
        };
        let [Some(group), Some(folder), Some(command)] =
            [columns.name, columns.folder, columns.command].map(|column| row.get(column))
        else {
            return Err(fault("expected a name, a folder and a command"));
        };
        if row.iter().skip(columns.count).any(|cell| !cell.is_empty()) {
            return Err(fault(
                "this row has too many cells; quote a command that holds the separator",
            ));
        } else if group.is_empty() {
            return Err(fault("this row has no name"));
        } else if groups.iter().any(|earlier| earlier.name == group) {
            return Err(fault(&format!("`{group}` is listed twice")));
        }
        let folder = path.parent().unwrap_or(path).join(folder).join(".");
        let output = row.get(columns.output).filter(|output| !output.is_empty());
        let compiler = Compiler::new(command, &folder, output).map_err(|error| fault(&error))?;
        groups.push(Group {
            name: group.to_owned(),
            subject: Subject::Compiler(compiler),
        });
    }
    if groups.is_empty() {
        Err(format!("`{name}` lists no group"))
    } else {
        Ok(groups)
    }
}

/// Without the empty ones, and without Excel's `sep=` line.
fn rows(text: &str) -> csv::Result<Vec<StringRecord>> {
    // A spreadsheet in Portuguese separates with `;`.
    let separator = |line: &str| {
        [b'\t', b';', b',']
            .into_iter()
            .find(|&sign| line.bytes().filter(|&byte| byte == sign).count() >= 2)
    };
    let delimiter = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .find_map(separator)
        .unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new();
    reader
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .comment(Some(b'#'))
        .delimiter(delimiter);
    let mut rows = reader
        .from_reader(text.as_bytes())
        .into_records()
        .collect::<csv::Result<Vec<_>>>()?;
    rows.retain(|row| row.iter().any(|cell| !cell.is_empty()) && !row[0].starts_with("sep="));
    Ok(rows)
}
