//! The requests that move a run, and the events that say where it has stopped.
//!
//! A move works until a request arrives, and goes on after that has been answered. So a run that
//! never ends can be paused, and can be given breakpoints on its way.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use plc_driver::{Debugger, Move, Stop, Way};
use plc_frontend::{Format, Source, render};
use plc_vm::Timeline;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Launch;
use super::client::{Client, Refusal, Request};
use super::inspection::Inspection;
use crate::cli::{Failure, files};

const THREAD: u32 = 1;
/// Typed as a line of input, it ends the input.
const END_OF_INPUT: &str = "^D";

pub(super) struct Session<'a> {
    debugger: Debugger<'a>,
    launch: &'a Launch,
    client: Client,
    inspection: Inspection<'a>,
    /// Their numbers, by the names of their files.
    breakpoints: HashMap<&'a str, Vec<usize>>,
    state: State,
    has_explained_input: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Stopped,
    /// The move is still to be started.
    Starting(Move, Way),
    Moving,
    Reading,
}

#[derive(Deserialize)]
struct Breakpoints {
    source: File,
    #[serde(default)]
    breakpoints: Vec<Breakpoint>,
}

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    path: PathBuf,
}

#[derive(Deserialize)]
struct Breakpoint {
    line: usize,
    condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Evaluation {
    expression: String,
    frame_id: Option<usize>,
    context: Option<String>,
}

impl<'a> Session<'a> {
    pub(super) fn new(debugger: Debugger<'a>, launch: &'a Launch, client: Client) -> Self {
        Self {
            debugger,
            launch,
            client,
            inspection: Inspection::default(),
            breakpoints: HashMap::new(),
            state: State::Stopped,
            has_explained_input: false,
        }
    }

    pub(super) fn serve(mut self) {
        self.client.tell("initialized", json!({}));
        while let Some(request) = self.client.wait() {
            let answer = self.answer(&request);
            self.client.respond(&request, answer);
            match request.command.as_str() {
                "disconnect" => return,
                "pause" if self.state == State::Moving => {
                    self.debugger.travel(self.debugger.timeline.time());
                    self.stop("pause", None);
                }
                "configurationDone" if self.state == State::Stopped => self.stop("entry", None),
                _ => self.work(),
            }
        }
    }

    fn answer(&mut self, request: &Request) -> Result<Value, Refusal> {
        let (kind, way) = match request.command.as_str() {
            "setBreakpoints" => return Ok(self.set_breakpoints(request.arguments()?)),
            "threads" => return Ok(json!({ "threads": [{ "id": THREAD, "name": "program" }] })),
            "stackTrace" => {
                return self
                    .inspection
                    .stack_trace(&self.debugger, &self.client, request);
            }
            "scopes" => return self.inspection.scopes(&self.debugger, request),
            "variables" => return self.inspection.variables(&self.debugger, request),
            "evaluate" => return self.evaluate(request.arguments()?),
            "configurationDone" if self.launch.stop_on_entry && !self.launch.no_debug => {
                return Ok(json!({}));
            }
            "setExceptionBreakpoints" | "pause" | "disconnect" => return Ok(json!({})),
            "configurationDone" | "continue" => (Move::Continue, Way::Forwards),
            "next" => (Move::Over, Way::Forwards),
            "stepIn" => (Move::Step, Way::Forwards),
            "stepOut" => (Move::Out, Way::Forwards),
            "stepBack" => (Move::Step, Way::Backwards),
            "reverseContinue" => (Move::Continue, Way::Backwards),
            other => return Err(format!("plc has no request `{other}`")),
        };
        self.state = State::Starting(kind, way);
        Ok(json!({}))
    }

    fn set_breakpoints(
        &mut self,
        Breakpoints {
            source,
            breakpoints,
        }: Breakpoints,
    ) -> Value {
        let program = self.debugger.source;
        let is_meant = |file: &&Source| files::is_same(&source.path, Path::new(file.name()));
        let file = program
            .files()
            .find(is_meant)
            .filter(|_| !self.launch.no_debug);
        let name = file.map_or("", Source::name);
        for number in self.breakpoints.remove(name).unwrap_or_default() {
            self.debugger.delete(number);
        }
        let first_line = self.client.first_line;
        let set = |Breakpoint { line, condition }| {
            let line = line.saturating_add(1 - first_line);
            let placed = match file {
                Some(file) => {
                    self.debugger
                        .break_in(file, line, condition.as_deref().unwrap_or_default())
                }
                None => Err("this file is not being debugged".to_owned()),
            };
            match placed {
                Ok((number, line)) => {
                    self.breakpoints.entry(name).or_default().push(number);
                    let (_, line) = program.file_and_line(line);
                    json!({ "verified": true, "id": number, "line": line - 1 + first_line })
                }
                Err(why) => json!({ "verified": false, "message": why }),
            }
        };
        json!({ "breakpoints": breakpoints.into_iter().map(set).collect::<Value>() })
    }

    /// While the program reads, what is typed at the editor's console is its input.
    fn evaluate(&mut self, evaluation: Evaluation) -> Result<Value, Refusal> {
        let text = evaluation.expression;
        if self.state != State::Reading || evaluation.context.as_deref() != Some("repl") {
            let call = evaluation
                .frame_id
                .unwrap_or_else(|| self.debugger.innermost_call());
            return self.inspection.evaluate(&self.debugger, &text, call);
        }
        if text == END_OF_INPUT {
            self.debugger.timeline.close_input();
        } else {
            self.debugger.timeline.feed(format!("{text}\n").as_bytes());
        }
        self.state = State::Moving;
        self.client.tell("continued", json!({ "threadId": THREAD }));
        Ok(json!({ "result": "", "variablesReference": 0 }))
    }

    fn work(&mut self) {
        let had_ended = self.debugger.timeline.ending().is_some();
        let client = &mut self.client;
        let mut pauses = |timeline: &mut Timeline<'_>| {
            let [standard, error] = timeline.take_output();
            client.print("stdout", &String::from_utf8_lossy(&standard));
            client.print("stderr", &String::from_utf8_lossy(&error));
            client.has_news()
        };
        let stop = match self.state {
            State::Starting(kind, way) => self.debugger.go(kind, way, &mut pauses),
            State::Moving => self.debugger.resume(&mut pauses),
            State::Stopped | State::Reading => return,
        };
        pauses(&mut self.debugger.timeline);
        match stop {
            Stop::Paused => self.state = State::Moving,
            Stop::Arrived => self.stop("step", None),
            Stop::Start => self.stop("entry", None),
            Stop::Breakpoint(_) | Stop::Watchpoint { .. } => self.stop("breakpoint", None),
            Stop::BadCondition(_, why) => {
                self.client.print(
                    "console",
                    &format!("The breakpoint's condition has no value: {why}\n"),
                );
                self.stop("breakpoint", None);
            }
            Stop::NeedsInput => self.ask_for_input(),
            Stop::End => self.end(had_ended),
        }
    }

    fn stop(&mut self, reason: &str, text: Option<&str>) {
        self.state = State::Stopped;
        self.inspection = Inspection::default();
        let mut body = json!({ "reason": reason, "threadId": THREAD, "allThreadsStopped": true });
        if let Some(text) = text {
            body["description"] = text.into();
            body["text"] = text.into();
        }
        self.client.tell("stopped", body);
    }

    fn ask_for_input(&mut self) {
        if !std::mem::replace(&mut self.has_explained_input, true) {
            let advice = format!(
                "The program is reading. Type its line here, or {END_OF_INPUT} to end its input.\n"
            );
            self.client.print("console", &advice);
        }
        self.stop("input", Some("Reading: type a line in the debug console"));
        self.state = State::Reading;
    }

    /// A run that has failed stops first, so that it can be examined and taken back.
    fn end(&mut self, had_ended: bool) {
        let failure = self.debugger.failure();
        if let Some(error) = failure.as_ref().filter(|_| !had_ended) {
            let text = render(error, self.debugger.source, Format::Human { color: false });
            self.client.print("stderr", &text);
            if !self.launch.no_debug {
                return self.stop("exception", Some(&error.message));
            }
        }
        self.state = State::Stopped;
        let code = failure.map_or(0, |error| Failure::of_run(&error) as i32);
        self.client.tell("exited", json!({ "exitCode": code }));
        self.client.tell("terminated", json!({}));
    }
}
