//! From a source to assembly.

use plc_backend::{Generated, Limitation, Options, SourceLine, Target};
use plc_frontend::{Analysis, Code, Diagnostic, Frontend, Source};
use plc_middle::{History, Level, Module, Span};

/// What a stage has made, unless one of its diagnostics is an error.
pub struct Outcome<T> {
    pub product: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Compiled {
    pub(crate) generated: Generated,
    pub(crate) target: Target,
}

/// The IR as the backend receives it.
pub fn lower(frontend: &dyn Frontend, source: &Source, options: Options) -> Outcome<Module> {
    prepare_analysis(frontend.analyse(source), options)
}

fn prepare_analysis(analysis: Analysis, options: Options) -> Outcome<Module> {
    Outcome {
        product: analysis.module.map(|module| prepare(module, options)),
        diagnostics: analysis.diagnostics,
    }
}

/// The IR as it is lowered, and what each pass then makes of it.
pub fn trace_passes(
    frontend: &dyn Frontend,
    source: &Source,
    options: Options,
) -> Outcome<History> {
    let analysis = frontend.analyse(source);
    let trace = |mut module: Module| {
        module.history = Some(History::of(&module));
        prepare(module, options).history
    };
    Outcome {
        product: analysis.module.and_then(trace),
        diagnostics: analysis.diagnostics,
    }
}

/// The passes, on what a frontend has made.
pub fn prepare(mut module: Module, options: Options) -> Module {
    plc_backend::prepare(&mut module, options);
    module
}

pub fn compile(frontend: &dyn Frontend, source: &Source, options: Options) -> Outcome<Compiled> {
    generate(lower(frontend, source, options), options)
}

/// For a debugger. The direct translation of a language of words then does one word at a time.
pub fn compile_stepwise(
    frontend: &dyn Frontend,
    source: &Source,
    options: Options,
) -> Outcome<Compiled> {
    let analysis = match options.level {
        Level::Direct => frontend.analyse_stepwise(source),
        Level::Optimised => frontend.analyse(source),
    };
    generate(prepare_analysis(analysis, options), options)
}

/// Goes on from [`lower`].
pub fn generate(
    Outcome {
        product,
        mut diagnostics,
    }: Outcome<Module>,
    options: Options,
) -> Outcome<Compiled> {
    let (generated, limitations) = product
        .map(|module| plc_backend::generate(module, options))
        .unwrap_or_default();
    diagnostics.extend(limitations.into_iter().map(limitation));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span().start);
    Outcome {
        product: generated.map(|generated| Compiled {
            generated,
            target: options.target,
        }),
        diagnostics,
    }
}

fn limitation(
    Limitation {
        span,
        message,
        refuses,
    }: Limitation,
) -> Diagnostic {
    let diagnostic = if refuses {
        Diagnostic::error(Code::TargetLimit, message)
    } else {
        Diagnostic::warning(Code::TargetLimit, message)
    };
    diagnostic
        .primary(span, "not on EWVM")
        .help("`--target plc` does not have this limit")
}

impl Compiled {
    /// The text of the assembly, and a warning if EWVM's page will not take that much.
    pub fn listing(&self, source: &Source) -> (String, Option<Diagnostic>) {
        let listing = self.generated.listing(self.target, |span: Span| {
            let file = source.file_at(span.start);
            SourceLine {
                file: (!std::ptr::eq(file, source)).then(|| file.name()),
                number: file.line_number(span.start),
                text: file.slice(file.line_around(span.start)),
            }
        });
        let warning = listing.excess.map(|(size, limit)| {
            Diagnostic::warning(
                Code::TargetLimit,
                "the assembly is too large for EWVM's page",
            )
            .note(format!(
                "the page would send {size} bytes, and its server takes {limit}"
            ))
            .help("plc can still run the file")
        });
        (listing.text, warning)
    }
}
