//! `plc completions` and `plc man`, which clap makes from the options.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::arguments::Arguments;
use super::report::Reporter;
use super::{Done, explain, files};

const EXIT_CODES: [(&str, &str); 7] = [
    ("0", "Success"),
    (
        "1",
        "Errors in the source, a compile-time limit, or a failed case",
    ),
    ("2", "Wrong usage, or a file that cannot be read or written"),
    ("3", "A run-time error"),
    (
        "4",
        "A run reached its limit of steps, memory, calls or time",
    ),
    ("70", "A fault in plc itself"),
    ("130", "Ctrl-C"),
];

pub(super) fn completions(shell: Shell, reporter: Reporter) -> Done {
    let offer_codes = |code: clap::Arg| code.value_parser(explain::codes().collect::<Vec<_>>());
    let mut command =
        Arguments::command().mut_subcommand("explain", |own| own.mut_arg("code", offer_codes));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "plc", &mut script);
    files::print(script, reporter)
}

pub(super) fn man_page(reporter: Reporter) -> Done {
    let mut page = Vec::new();
    write_man_page(&mut page)
        .map_err(|error| reporter.cannot("plc man", "write the page", &error))?;
    files::print(page, reporter)
}

/// One page, with a section for each subcommand.
fn write_man_page(page: &mut Vec<u8>) -> io::Result<()> {
    let command = Arguments::command();
    let own = Man::new(command.clone());
    own.render_title(page)?;
    own.render_name_section(page)?;
    own.render_synopsis_section(page)?;
    own.render_options_section(page)?;
    let mut roff = Roff::new();
    examples(&command, roff.control("SH", ["EXAMPLES"])).to_writer(page)?;
    for subcommand in command.get_subcommands() {
        let title = format!("plc {}", subcommand.get_name());
        let man = Man::new(subcommand.clone().bin_name(&title));
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        let about = subcommand
            .get_about()
            .map(ToString::to_string)
            .unwrap_or_default();
        Roff::new()
            .control("SH", [title.to_uppercase().as_str()])
            .text([roman(about)])
            .to_writer(page)?;
        page.extend(
            String::from_utf8_lossy(&sections)
                .replace("\n.SH ", "\n.SS ")
                .bytes(),
        );
        examples(subcommand, Roff::new().control("PP", [])).to_writer(page)?;
    }
    let mut roff = Roff::new();
    roff.control("SH", ["EXIT STATUS"]);
    for (code, meaning) in EXIT_CODES {
        roff.control("TP", [])
            .text([bold(code)])
            .text([roman(meaning)]);
    }
    roff.to_writer(page)
}

/// Adds those of its `--help`, line for line.
fn examples<'a>(command: &clap::Command, roff: &'a mut Roff) -> &'a mut Roff {
    let text = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    text.lines()
        .skip(1)
        .fold(roff.control("nf", []), |roff, line| {
            roff.text([roman(line.trim())])
        })
        .control("fi", [])
}
