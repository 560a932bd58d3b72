//! A class's compilers, one to a line: name, folder, command and, if it writes a fixed file, that file.

use std::path::Path;

use plc_frontend::Source;

use crate::{Compiler, Subject};

pub struct Group {
    pub name: String,
    pub subject: Subject,
}

/// A folder is taken from the roster's own. The error names the line at fault.
pub fn read_roster(path: &Path) -> Result<Vec<Group>, String> {
    let name = path.display();
    let bytes = std::fs::read(path).map_err(|error| format!("cannot read `{name}`: {}", error.kind()))?;
    let source = Source::decode("", &bytes).map_err(|_| format!("`{name}` is not text; save it as CSV"))?;
    let first =
        source.text().lines().find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    // A spreadsheet in Portuguese separates with `;`.
    let delimiter = [b'\t', b';', b',']
        .into_iter()
        .find(|&sign| first.bytes().filter(|&byte| byte == sign).count() >= 2)
        .unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).trim(csv::Trim::All).comment(Some(b'#')).delimiter(delimiter);
    let mut groups: Vec<Group> = Vec::new();
    for (index, record) in reader.from_reader(source.text().as_bytes()).records().enumerate() {
        let record = record.map_err(|error| format!("`{name}` is malformed: {error}"))?;
        let fault =
            |what: &str| format!("{name}:{}: {what}", record.position().map_or(0, csv::Position::line));
        match record.iter().collect::<Vec<_>>()[..] {
            ref fields if fields.iter().all(|field| field.is_empty()) => {}
            [_, folder, command, ..]
                if index == 0
                    && folder.eq_ignore_ascii_case("folder")
                    && command.eq_ignore_ascii_case("command") => {}
            [group, ..] if groups.iter().any(|earlier| earlier.name == group) => {
                return Err(fault(&format!("`{group}` is listed twice")));
            }
            [group, folder, command, ref output @ ..] if output.len() <= 1 => {
                let (folder, output) = (
                    path.parent().unwrap_or(path).join(folder).join("."),
                    output.first().copied().filter(|output| !output.is_empty()),
                );
                let compiler = Compiler::new(command, &folder, output).map_err(|error| fault(&error))?;
                groups.push(Group { name: group.to_owned(), subject: Subject::Compiler(compiler) });
            }
            _ => return Err(fault("expected a name, a folder and a command")),
        }
    }
    if groups.is_empty() { Err(format!("`{name}` lists no group")) } else { Ok(groups) }
}
