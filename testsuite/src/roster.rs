//! A class's compilers, one to a row: a name, a folder, a command, and how else it is called.

use std::path::Path;

use crate::form::Form;
use crate::sheet::{Row, Sheet};
use crate::{Call, Compiler, Group, Subject};

pub struct Roster {
    pub groups: Vec<Group>,
    pub separator: char,
    /// Each names its line.
    pub warnings: Vec<String>,
}

/// Where each field stands in a row.
struct Columns {
    name: usize,
    folder: usize,
    command: usize,
    output: usize,
    stdin: Option<usize>,
    extension: Option<usize>,
    form: Option<usize>,
    /// A longer row has been split where it should not be.
    count: usize,
}

impl Roster {
    /// A folder is taken from the roster's own. The error names the line at fault.
    pub fn read(path: &Path) -> Result<Self, String> {
        let sheet = Sheet::read(path, 3, is_header)?;
        let base = path.parent().unwrap_or(path);
        // A column of row numbers is often headed `#`.
        let numbered = sheet.comments.iter().filter(|row| row.cell(0) == "#");
        let header = sheet.rows.iter().chain(numbered).find(|row| is_header(row));
        let columns = header
            .and_then(Columns::named_in)
            .unwrap_or(Columns::WITHOUT_HEADER);
        let is_title = |row: &&Row| match header {
            Some(header) => row.line <= header.line,
            None => row.is_title() && !row.cell(0).contains("{}"),
        };

        let mut groups: Vec<Group> = Vec::new();
        for row in sheet.rows.iter().skip_while(is_title) {
            let group = columns
                .group(row, base)
                .map_err(|fault| sheet.at(row, &fault))?;
            if groups.iter().any(|earlier| earlier.name == group.name) {
                return Err(sheet.at(row, &format!("`{}` is listed twice", group.title())));
            }
            groups.push(group);
        }

        let mut warnings = Vec::new();
        for row in sheet
            .comments
            .iter()
            .filter(|row| columns.looks_like_group(row, base))
        {
            let name = row.cell(0);
            let message = format!(
                "`{name}` starts a comment, so this group is left out; to keep it, write `\"{name}\"`"
            );
            warnings.push(sheet.at(row, &message));
        }
        if groups.is_empty() {
            warnings.insert(0, format!("`{}` lists no group", path.display()));
            return Err(warnings.join("\n"));
        }
        Ok(Self {
            groups,
            separator: sheet.separator,
            warnings,
        })
    }
}

fn is_header(row: &Row) -> bool {
    Columns::named_in(row).is_some()
}

impl Columns {
    const WITHOUT_HEADER: Self = Self {
        name: 0,
        folder: 1,
        command: 2,
        output: 3,
        stdin: None,
        extension: None,
        form: None,
        count: 4,
    };

    /// None if the row is no header.
    fn named_in(row: &Row) -> Option<Self> {
        let find = |titles: &[&str]| row.column_titled(titles);
        let folder = find(&["folder", "pasta"]).or(find(&["cwd"]))?;
        let command = find(&["command", "comando"]).or(find(&["compiler"]))?;
        let output = find(&["output", "saída"]);
        let stdin = find(&["stdin"]);
        let extension = find(&["extension", "extensão"]);
        let form = find(&["form", "forma"]);
        let taken = [Some(folder), Some(command), output, stdin, extension, form];
        let first_other = (0..row.cells.len()).find(|&column| {
            !taken.contains(&Some(column)) && !["", "#"].contains(&row.cell(column))
        });
        let name = find(&["name", "group", "nome", "grupo"])
            .or(first_other)
            .unwrap_or(0);
        let output = output.unwrap_or(row.cells.len());
        Some(Self {
            name,
            folder,
            command,
            output,
            stdin,
            extension,
            form,
            count: row.cells.len().max(output + 1),
        })
    }

    fn group(&self, row: &Row, base: &Path) -> Result<Group, String> {
        if row.cells.len() <= self.name.max(self.folder).max(self.command) {
            return Err("expected a name, a folder and a command".to_owned());
        }
        if row
            .cells
            .iter()
            .skip(self.count)
            .any(|cell| !cell.is_empty())
        {
            return Err(
                "this row has too many cells; quote a command that holds the separator, \
                and name any further columns in a header"
                    .to_owned(),
            );
        }
        if row.cell(self.name).is_empty() {
            return Err("this row has no name".to_owned());
        }
        let filled = |column: usize| Some(row.cell(column)).filter(|cell| !cell.is_empty());
        let compiler = Compiler::new(Call {
            command: row.cell(self.command),
            folder: &base.join(row.cell(self.folder)).join("."),
            output: filled(self.output),
            stdin: self.stdin.and_then(filled),
            extension: self.extension.and_then(filled),
            // An older roster may have a column of this name for something else.
            form: self
                .form
                .and_then(filled)
                .filter(|word| word.parse::<Form>().is_ok()),
        })?;
        Ok(Group {
            name: Some(row.cell(self.name).to_owned()),
            subject: Subject::Compiler(compiler),
        })
    }

    /// Prose has commas too, but it has a blank after its `#`, and names no folder.
    fn looks_like_group(&self, comment: &Row, base: &Path) -> bool {
        let folder = comment.cell(self.folder);
        let command = comment.cell(self.command);
        let is_unlike_prose = !comment.cell(0).starts_with("# ")
            || command.contains("{}")
            || base.join(folder).is_dir();
        !folder.is_empty() && !command.is_empty() && is_unlike_prose && !is_header(comment)
    }
}
