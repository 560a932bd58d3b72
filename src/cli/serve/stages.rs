//! A program from the page, and what each stage makes of it.

use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use axum::http::StatusCode;
use plc_driver::{Ending, Language, Lines, Options, Outcome, Program, Target};
use plc_frontend::{Code, Diagnostic, Source};
use plc_middle::{Level, Module};
use plc_vm::{Console, Dialect, Engine, Interrupt, Limits};
use serde_json::{Value, json};

use super::Refusal;

pub(super) const MEMORY: usize = 64 << 20;
/// A run that only counts its steps stops here.
const COUNTED_STEPS: u64 = 1_000_000;
const COUNTED_TIME: Duration = Duration::from_millis(500);

pub(super) struct Work {
    pub(super) source: Source,
    pub(super) input: String,
    language: Language,
    options: Options,
}

impl Work {
    pub(super) fn from(work: &Value) -> Result<Self, Refusal> {
        let malformed = (
            StatusCode::BAD_REQUEST,
            "A program needs a language that plc knows, and a source.",
        );
        let language = work["language"]
            .as_str()
            .and_then(Language::named)
            .ok_or(malformed)?;
        let source = Source::new(
            &format!("program.{}", language.extensions()[0]),
            work["source"].as_str().ok_or(malformed)?.to_owned(),
        );
        let target = if work["target"] == "plc" {
            Target::Plc
        } else {
            Target::Ewvm
        };
        let level = if work["level"] == 0 {
            Level::Direct
        } else {
            Level::Optimised
        };
        let input = work["input"].as_str().unwrap_or_default().to_owned();
        Ok(Self {
            source,
            input,
            language,
            options: Options {
                target,
                level,
                unchecked: false,
            },
        })
    }

    pub(super) fn program(&self) -> Option<Program> {
        self.program_with(self.options)
    }

    fn program_with(&self, options: Options) -> Option<Program> {
        match self.language {
            Language::Source(frontend) => plc_driver::compile(frontend, &self.source, options)
                .product
                .map(|compiled| Program::load_for_page(compiled, &self.source)),
            Language::Assembly => {
                Program::assemble(&self.source, Dialect::of(self.source.text())).product
            }
        }
    }

    pub(super) fn stages(&self) -> Value {
        let mut stages =
            json!({ "tree": "", "functions": [], "assembly": [], "file": "", "counts": [] });
        let (program, diagnostics) = match self.language {
            Language::Assembly => {
                stages["file"] = self.source.text().into();
                let Outcome {
                    product,
                    diagnostics,
                } = Program::inspect(&self.source, Dialect::of(self.source.text()));
                (product, diagnostics)
            }
            Language::Source(frontend) => {
                let lowered = plc_driver::lower(frontend, &self.source, self.options);
                stages["tree"] = frontend.tree(&self.source).unwrap_or_default().into();
                stages["functions"] = lowered
                    .product
                    .iter()
                    .flat_map(|module| self.functions(module))
                    .collect();
                let Outcome {
                    product,
                    mut diagnostics,
                } = plc_driver::generate(lowered, self.options);
                if let Some((file, warning)) = product
                    .as_ref()
                    .map(|compiled| compiled.listing(&self.source))
                {
                    stages["file"] = file.into();
                    diagnostics.extend(warning);
                }
                (
                    product.map(|compiled| Program::load_for_page(compiled, &self.source)),
                    diagnostics,
                )
            }
        };
        stages["diagnostics"] = diagnostics
            .iter()
            .map(|diagnostic| self.diagnostic(diagnostic))
            .collect();
        if let Some(program) = program {
            stages["assembly"] = self.assembly(&program);
            let ways = [Target::Ewvm, Target::Plc]
                .into_iter()
                .flat_map(|target| [Level::Direct, Level::Optimised].map(|level| (target, level)));
            let own = self.count(&program);
            let count = |(target, level)| match self.language {
                Language::Source(_)
                    if (target, level) != (self.options.target, self.options.level) =>
                {
                    Some(self.count(&self.program_with(Options {
                        target,
                        level,
                        unchecked: false,
                    })?))
                }
                _ => Some(own.clone()),
            };
            stages["counts"] = ways.map(count).collect();
        }
        stages
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> Value {
        let span = diagnostic
            .primary
            .as_ref()
            .map_or(0..0, |label| label.span.start..label.span.end);
        let [from, to] = [span.start, span.end]
            .map(|offset| <[usize; 2]>::from(self.source.wide_position(offset)));
        json!({ "severity": <&str>::from(diagnostic.severity), "message": diagnostic.with_advice(), "from": from, "to": to })
    }

    fn functions(&self, module: &Module) -> Vec<Value> {
        let block = |block: plc_middle::FlowBlock| {
            let lines = block.lines.iter().map(|(text, span)| json!({ "text": text, "line": (!span.is_none()).then(|| self.source.line_number(span.start)) }));
            json!({ "label": block.label, "lines": lines.collect::<Value>(), "successors": block.successors })
        };
        let graphs = plc_middle::flow_graphs(module).into_iter();
        graphs.map(|graph| json!({ "name": graph.name, "blocks": graph.blocks.into_iter().map(block).collect::<Value>() })).collect()
    }

    fn assembly(&self, program: &Program) -> Value {
        let (text, places) = program.executable.print();
        let lines = Lines::of(program, &self.source);
        let row = |(place, text): (usize, &String)| {
            let instruction = places.binary_search(&place).ok();
            json!({ "text": text, "instruction": instruction, "line": instruction.and_then(|instruction| lines.number(instruction)) })
        };
        text.iter().enumerate().map(row).collect()
    }

    /// The steps of a whole run on the given input.
    fn count(&self, program: &Program) -> Value {
        let limits = Limits {
            steps: Some(COUNTED_STEPS),
            memory: MEMORY,
            watch_page: program.posted_bytes,
            ..Limits::default()
        };
        let deadline = time_limit(limits.interrupt.clone());
        let mut input = Scarce(self.input.as_bytes());
        let mut console = Console {
            input: &mut input,
            output: &mut io::sink(),
            errors: &mut io::sink(),
            line_buffered: false,
        };
        let finish = program.run(&self.source, Engine::Interpreter, limits, &mut console);
        drop(deadline);
        let ending = match finish.ending {
            Ending::Failed(error) if error.code == Code::RunLimit => "limit",
            Ending::CannotRead(_) => "input",
            _ => "end",
        };
        let warnings: Vec<_> = finish
            .warnings
            .iter()
            .filter(|warning| warning.code == Code::TargetLimit)
            .map(Diagnostic::with_advice)
            .collect();
        json!({
            "steps": finish.statistics.steps,
            "ending": ending,
            "page": finish.page_bytes.map(plc_driver::spell_size),
            "warnings": warnings,
        })
    }
}

/// A step can take long, by copying a large value. The limit lasts until the result is dropped.
fn time_limit(interrupt: Interrupt) -> mpsc::Sender<()> {
    let (done, awaited) = mpsc::channel();
    thread::spawn(move || {
        if awaited.recv_timeout(COUNTED_TIME) == Err(mpsc::RecvTimeoutError::Timeout) {
            interrupt.time_out();
        }
    });
    done
}

/// Input that fails where it would end, since more might yet be typed.
struct Scarce<'a>(&'a [u8]);

impl io::Read for Scarce<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() {
            Err(io::ErrorKind::UnexpectedEof.into())
        } else {
            self.0.read(buffer)
        }
    }
}
