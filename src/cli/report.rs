//! Diagnostics, on standard error.

use std::io::{self, IsTerminal, Write};
use std::panic::PanicHookInfo;

use clap::ColorChoice;
use plc_driver::Outcome;
use plc_frontend::{Code, Diagnostic, Format, Severity, Source, render};

use super::arguments::{MessageFormat, Messages, Warnings};
use super::{Done, Failure};

#[derive(Clone, Copy)]
pub(super) struct Reporter {
    format: Format,
    warnings: Warnings,
}

impl Reporter {
    pub(super) fn new(messages: &Messages) -> Self {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let color = match messages.color {
            ColorChoice::Auto => {
                io::stderr().is_terminal()
                    && !is_set("NO_COLOR")
                    && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
                    && anstyle_query::windows::enable_ansi_colors() != Some(false)
            }
            choice => choice == ColorChoice::Always,
        };
        let format = match messages.message_format {
            MessageFormat::Human => Format::Human { color },
            MessageFormat::Short => Format::Short,
            MessageFormat::Json => Format::Json,
        };
        Self {
            format,
            warnings: messages.warnings,
        }
    }

    pub(super) fn show(self, diagnostic: &Diagnostic, source: &Source) {
        if diagnostic.is_error() || self.warnings != Warnings::Hide {
            tell(&render(diagnostic, source, self.format));
        }
    }

    /// Shows a stage's diagnostics, and gives its product if the work may go on.
    pub(super) fn accept<T>(
        self,
        Outcome {
            product,
            diagnostics,
        }: Outcome<T>,
        source: &Source,
    ) -> Done<T> {
        let is_denied = self.warnings == Warnings::Deny && !diagnostics.is_empty();
        let first_error = diagnostics
            .iter()
            .find(|diagnostic| diagnostic.is_error())
            .map(|error| error.code);
        for diagnostic in diagnostics {
            if is_denied && !diagnostic.is_error() {
                self.show(
                    &Diagnostic {
                        severity: Severity::Error,
                        ..diagnostic
                    }
                    .note("`--warnings deny` makes this an error"),
                    source,
                );
            } else {
                self.show(&diagnostic, source);
            }
        }
        if let (Some(code), Format::Human { .. }) = (first_error, self.format)
            && io::stderr().is_terminal()
        {
            tell(&format!(
                "For more about this error, try `plc explain {}`.\n",
                <&str>::from(code)
            ));
        }
        match product {
            Some(product) if !is_denied => Ok(product),
            _ => Err(Failure::Source),
        }
    }

    /// For an error that has no place within the file.
    pub(super) fn fail(self, file: &str, mut diagnostic: Diagnostic) -> Failure {
        let is_usage = matches!(diagnostic.code, Code::Usage | Code::Io);
        if let (Format::Human { .. }, false) = (self.format, is_usage) {
            diagnostic.message = format!("{file}: {}", diagnostic.message);
        }
        self.show(&diagnostic, &Source::new(file, String::new()));
        if is_usage {
            Failure::Usage
        } else {
            Failure::Source
        }
    }

    pub(super) fn misuse(
        self,
        file: &str,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Failure {
        self.fail(file, Diagnostic::error(Code::Usage, message).help(help))
    }

    /// `action` follows "cannot".
    pub(super) fn cannot(self, file: &str, action: &str, error: &io::Error) -> Failure {
        let reason = error.to_string();
        let reason = reason
            .split(" (os error")
            .next()
            .unwrap_or_default()
            .to_lowercase();
        self.fail(
            file,
            Diagnostic::error(Code::Io, format!("cannot {action}: {reason}")),
        )
    }

    pub(super) fn out_of_memory(self) -> String {
        let error = Diagnostic::error(Code::TooLarge, "the system has no more memory for plc")
            .help("make the program smaller, or raise the limit that is set on this process");
        render(&error, &Source::new("plc", String::new()), self.format)
    }

    pub(super) fn internal_fault(self, panic: &PanicHookInfo<'_>) {
        // This is how `stacker` tells that the system has refused it.
        if panic
            .payload_as_str()
            .is_some_and(|message| message.contains("failed to allocate stack"))
        {
            super::memory::exhausted();
        }
        let error = Diagnostic::error(
            Code::Internal,
            format!(
                "a fault in plc itself: {}",
                panic.payload_as_str().unwrap_or("unknown")
            ),
        )
        .help("this is not your program's fault; please report it, with the program");
        let error = panic.location().into_iter().fold(error, |error, place| {
            error.note(format!("raised at {place}"))
        });
        self.show(&error, &Source::new("plc", String::new()));
    }
}

/// If standard error is closed, there is nobody left to tell.
pub(super) fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
