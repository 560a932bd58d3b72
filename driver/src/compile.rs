//! From a source to assembly.

use plc_backend::{Generated, Limitation, Options, Target};
use plc_frontend::{Analysis, Code, Diagnostic, Frontend, Source};
use plc_middle::{Module, Span};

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
    let Analysis {
        module,
        diagnostics,
        ..
    } = frontend.analyse(source);
    Outcome {
        product: module.map(|module| prepare(module, options)),
        diagnostics,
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
            let number = source.line_number(span.start);
            (number, source.slice(source.line_span(number)))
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
