//! Compiles the languages of a compilers course, and runs the result.
//!
//! ```
//! let source = "var n: integer; begin readln(n); writeln(n * n) end.";
//! let program = plc::compile("square.pas", source.as_bytes(), &plc::Options::default())?;
//! let mut output = Vec::new();
//! plc::run(&program, &plc::Limits::default(), &mut &b"12\n"[..], &mut output)?;
//! assert_eq!(output, b"144\n");
//! # Ok::<(), plc::Error>(())
//! ```

use std::io::{self, Read, Write};
use std::path::Path;

use plc_driver::{Ending, Language, Outcome};
use plc_frontend::{Code, Diagnostic, Format, Source, render};
use plc_middle::Level;
use plc_vm::{Console, Dialect, Engine};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The course's machine.
    Ewvm,
    /// plc's own, with 64-bit integers.
    #[default]
    Plc,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// As `--lang` takes it. If none, the name's extension decides, and then the content.
    pub language: Option<String>,
    /// Ignored for assembly, whose mark decides.
    pub target: Target,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    pub steps: Option<u64>,
    /// In bytes; 1 GB if none.
    pub memory: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    Source,
    Run,
    Limit,
    Io,
}

/// It displays as the command line shows it.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    text: String,
}

pub struct Program {
    loaded: plc_driver::Program,
    source: Source,
    assembly: Option<String>,
}

/// `name` is the file's, for diagnostics.
pub fn compile(name: &str, bytes: &[u8], options: &Options) -> Result<Program, Error> {
    let nameless = Source::new(name, String::new());
    let fail =
        |diagnostic: Box<Diagnostic>| Error::new(ErrorKind::Source, &[*diagnostic], &nameless);
    let language = match (
        &options.language,
        Language::of_named_file(Path::new(name), bytes),
    ) {
        (Some(language), _) => Language::named(language),
        (None, None) => Language::of_content(bytes).map_err(fail)?,
        (None, language) => language,
    };
    let language = language.ok_or_else(|| {
        fail(Diagnostic::error(Code::Usage, "the file's language is not known").into())
    })?;
    let source = language.decode(name, bytes).map_err(fail)?;
    let (
        Outcome {
            product,
            diagnostics,
        },
        assembly,
    ) = match language {
        Language::Assembly => (
            plc_driver::Program::assemble(&source, Dialect::of(source.text())),
            None,
        ),
        Language::Source(frontend) => {
            let target = if options.target == Target::Ewvm {
                plc_driver::Target::Ewvm
            } else {
                plc_driver::Target::Plc
            };
            let options = plc_driver::Options {
                target,
                level: Level::Optimised,
                unchecked: false,
            };
            let Outcome {
                product,
                diagnostics,
            } = plc_driver::compile(frontend, &source, options);
            let assembly = product.as_ref().map(|compiled| compiled.listing(&source).0);
            (
                Outcome {
                    product: product.map(plc_driver::Program::load),
                    diagnostics,
                },
                assembly,
            )
        }
    };
    match product {
        Some(loaded) => Ok(Program {
            loaded,
            source,
            assembly,
        }),
        None => Err(Error::new(ErrorKind::Source, &diagnostics, &source)),
    }
}

/// What the program writes to standard error is dropped.
pub fn run(
    program: &Program,
    limits: &Limits,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<(), Error> {
    let defaults = plc_vm::Limits::default();
    let limits = plc_vm::Limits {
        steps: limits.steps,
        memory: limits.memory.unwrap_or(defaults.memory),
        ..defaults
    };
    let mut console = Console {
        input,
        output,
        errors: &mut io::sink(),
        line_buffered: false,
    };
    match program
        .loaded
        .run(&program.source, Engine::default(), limits, &mut console)
        .ending
    {
        Ending::Finished => Ok(()),
        Ending::Failed(diagnostic) => {
            let kind = if diagnostic.code == Code::RunLimit {
                ErrorKind::Limit
            } else {
                ErrorKind::Run
            };
            Err(Error::new(kind, &[*diagnostic], &program.source))
        }
        Ending::CannotRead(error) | Ending::CannotWrite(error) => Err(Error {
            kind: ErrorKind::Io,
            text: error.to_string(),
        }),
    }
}

impl Program {
    /// What a `.vm` file for it holds.
    pub fn assembly(&self) -> &str {
        self.assembly.as_deref().unwrap_or(self.source.text())
    }
}

impl Error {
    fn new(kind: ErrorKind, diagnostics: &[Diagnostic], source: &Source) -> Self {
        let text: String = diagnostics
            .iter()
            .map(|diagnostic| render(diagnostic, source, Format::Human { color: false }))
            .collect();
        Self {
            kind,
            text: text.trim_end().to_owned(),
        }
    }

    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}
