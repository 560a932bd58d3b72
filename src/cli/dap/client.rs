//! The editor's end of the conversation: its requests come in, and responses and events go out.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, TryRecvError};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// Why a request has failed, for the user.
pub(super) type Refusal = String;

#[derive(Deserialize)]
pub(super) struct Request {
    seq: i64,
    pub(super) command: String,
    #[serde(default)]
    arguments: Value,
}

pub(super) struct Client {
    /// None for a frame that holds no request.
    incoming: Receiver<Option<Request>>,
    /// It has been looked at, but not yet taken.
    next: Option<Request>,
    sent: i64,
    /// What this editor numbers lines and columns from.
    pub(super) first_line: usize,
    pub(super) first_column: usize,
}

impl Request {
    pub(super) fn arguments<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        T::deserialize(&self.arguments).map_err(|error| format!("in `{}`: {error}", self.command))
    }
}

impl Client {
    pub(super) fn new() -> Self {
        Self {
            incoming: crate::cli::frames::listen(|body| serde_json::from_slice(body).ok()),
            next: None,
            sent: 0,
            first_line: 1,
            first_column: 1,
        }
    }

    /// Gives what the adapter can do.
    pub(super) fn initialize(&mut self, request: &Request) -> Value {
        self.first_line = usize::from(request.arguments["linesStartAt1"] != false);
        self.first_column = usize::from(request.arguments["columnsStartAt1"] != false);
        json!({
            "supportsConfigurationDoneRequest": true,
            "supportsConditionalBreakpoints": true,
            "supportsEvaluateForHovers": true,
            "supportsStepBack": true,
            "supportsDelayedStackTraceLoading": true,
        })
    }

    /// None once the editor has gone.
    pub(super) fn wait(&mut self) -> Option<Request> {
        self.next
            .take()
            .or_else(|| self.incoming.iter().flatten().next())
    }

    /// Whether [`Self::wait`] would not wait.
    pub(super) fn has_news(&mut self) -> bool {
        if self.next.is_none() {
            match self.incoming.try_recv() {
                Ok(request) => self.next = request,
                Err(TryRecvError::Disconnected) => return true,
                Err(TryRecvError::Empty) => {}
            }
        }
        self.next.is_some()
    }

    pub(super) fn respond(&mut self, request: &Request, answer: Result<Value, Refusal>) {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": answer.is_ok(),
        });
        match answer {
            Ok(body) => response["body"] = body,
            Err(why) => response["message"] = why.trim_end().into(),
        }
        self.send(response);
    }

    pub(super) fn tell(&mut self, event: &str, body: Value) {
        self.send(json!({ "type": "event", "event": event, "body": body }));
    }

    /// To the editor's console. The category is `stdout`, `stderr`, or `console` for the adapter's own words.
    pub(super) fn print(&mut self, category: &str, text: &str) {
        if !text.is_empty() {
            self.tell("output", json!({ "category": category, "output": text }));
        }
    }

    fn send(&mut self, mut message: Value) {
        self.sent += 1;
        message["seq"] = self.sent.into();
        let body = message.to_string();
        let mut output = io::stdout().lock();
        // An editor that has gone closes the input too, which ends the session.
        let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
            .and_then(|()| output.flush());
    }
}
