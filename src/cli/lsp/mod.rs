//! `plc lsp`: a language server. A file is analysed whole, and requests read the result.
//!
//! Analysis waits until no message does, or until a request needs it. So of a burst of edits, only
//! the newest is analysed.

mod answers;
mod document;
mod neighbours;
mod transport;

use std::collections::{BTreeSet, HashMap};
use std::io;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{
    Completion, DocumentSymbolRequest, GotoDefinition, HoverRequest, Initialize, References,
    Request as _, Shutdown,
};
use lsp_types::{
    CompletionOptions, Diagnostic, HoverProviderCapability, InitializeResult, OneOf, Position,
    ReferenceContext, ServerCapabilities, ServerInfo, TextDocumentContentChangeEvent,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use self::document::Document;
use self::neighbours::OpenTexts;
use self::transport::Malformed;
use super::report::Reporter;
use super::{Done, Failure};

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Starting,
    Serving,
    ShutDown,
}

#[derive(Default)]
struct Server {
    phase: Phase,
    /// By URI.
    documents: HashMap<String, Document>,
    texts: OpenTexts,
    /// The documents that must be analysed again.
    stale: BTreeSet<String>,
}

/// The parameters of any message about a file. They ask for less than `lsp_types` does, and keep
/// the URI as it came, since editors differ in how they spell it.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    text_document: TextDocument,
    #[serde(default)]
    content_changes: Vec<TextDocumentContentChangeEvent>,
    #[serde(default)]
    position: Position,
    context: Option<Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TextDocument {
    uri: String,
    version: Option<i32>,
    language_id: Option<String>,
    text: Option<String>,
}

#[derive(Serialize)]
struct Published<'a> {
    uri: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<i32>,
    diagnostics: Vec<Diagnostic>,
}

type Answer = Result<Value, (ErrorCode, String)>;

/// The exit code is 0 if the editor has asked for the end with `shutdown`, and 1 if not.
pub(super) fn lsp(reporter: Reporter) -> Done {
    let mut server = Server::default();
    match server.converse() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(reporter.cannot("<stdout>", "talk to the editor", &error))
        }
        _ if server.phase == Phase::ShutDown => Ok(()),
        _ => Err(Failure::Source),
    }
}

impl Server {
    fn converse(&mut self) -> io::Result<()> {
        let messages = transport::listen();
        loop {
            let waiting = messages.try_recv().ok();
            if waiting.is_none() {
                self.analyse_stale()?;
            }
            match waiting.or_else(|| messages.recv().ok()) {
                Some(Ok(Message::Request(request))) => self.respond(request)?,
                Some(Ok(Message::Notification(notification)))
                    if notification.method == Exit::METHOD =>
                {
                    return Ok(());
                }
                Some(Ok(Message::Notification(notification))) => self.take_note(notification)?,
                Some(Ok(Message::Response(_))) => {}
                Some(Err(malformed)) => refuse(malformed)?,
                None => return Ok(()),
            }
        }
    }

    fn respond(&mut self, request: Request) -> io::Result<()> {
        self.analyse_stale()?;
        let response = match self.answer(&request.method, request.params) {
            Ok(result) => Response::new_ok(request.id, result),
            Err((code, reason)) => Response::new_err(request.id, code as i32, reason),
        };
        send(response.into())
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Answer {
        match (self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => {
                self.phase = Phase::Serving;
                Ok(json!(greeting()))
            }
            (Phase::Starting, _) => Err((
                ErrorCode::ServerNotInitialized,
                "`initialize` must come first".to_owned(),
            )),
            (Phase::Serving, Initialize::METHOD) => Err((
                ErrorCode::InvalidRequest,
                "`initialize` may come only once".to_owned(),
            )),
            (Phase::Serving, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, _) => self.answer_about_file(method, parameters),
            (Phase::ShutDown, _) => Err((
                ErrorCode::InvalidRequest,
                "only `exit` may follow `shutdown`".to_owned(),
            )),
        }
    }

    fn answer_about_file(&self, method: &str, parameters: Value) -> Answer {
        let answer: fn(&Self, &Document, u32, bool) -> Value = match method {
            HoverRequest::METHOD => {
                |_, document, offset, _| json!(answers::hover(document, offset))
            }
            GotoDefinition::METHOD => {
                |_, document, offset, _| json!(answers::definition(document, offset))
            }
            References::METHOD => |server, document, offset, all| {
                json!(answers::references(
                    document,
                    server.documents.values(),
                    offset,
                    all
                ))
            },
            DocumentSymbolRequest::METHOD => |_, document, _, _| json!(answers::symbols(document)),
            Completion::METHOD => {
                |_, document, offset, _| json!(answers::completion(document, offset))
            }
            _ => return Err((ErrorCode::MethodNotFound, format!("plc has no `{method}`"))),
        };
        let parameters: Parameters = serde_json::from_value(parameters)
            .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        let Some(document) = self.documents.get(&parameters.text_document.uri) else {
            return Ok(Value::Null);
        };
        let Position { line, character } = parameters.position;
        let offset = document
            .source
            .wide_offset(line as usize, character as usize);
        let context = parameters
            .context
            .and_then(|context| ReferenceContext::deserialize(context).ok());
        Ok(answer(
            self,
            document,
            offset,
            context.is_some_and(|context| context.include_declaration),
        ))
    }

    /// A notification has no answer, so one that is unknown, faulty or out of turn is dropped.
    fn take_note(&mut self, notification: Notification) -> io::Result<()> {
        let parameters = serde_json::from_value::<Parameters>(notification.params);
        let Phase::Serving = self.phase else {
            return Ok(());
        };
        let Ok(mut parameters) = parameters else {
            return Ok(());
        };
        let TextDocument {
            uri,
            version,
            language_id,
            text,
        } = parameters.text_document;
        match (
            notification.method.as_str(),
            text,
            parameters.content_changes.pop(),
        ) {
            (DidOpenTextDocument::METHOD, Some(text), _) => {
                self.documents
                    .insert(uri.clone(), Document::unread(&uri, language_id.as_deref()));
                self.change(uri, version, &text);
            }
            (DidChangeTextDocument::METHOD, _, Some(change))
                if self.documents.contains_key(&uri) =>
            {
                self.change(uri, version, &change.text);
            }
            (DidCloseTextDocument::METHOD, ..) => {
                self.documents.remove(&uri);
                self.texts.remove(&uri);
                self.mark_stale(&uri);
                publish(&uri, None, Vec::new())?;
            }
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, uri: String, version: Option<i32>, text: &str) {
        self.mark_stale(&uri);
        if let Some(document) = self.documents.get_mut(&uri) {
            document.version = version;
        }
        self.texts.insert(uri, text.into());
    }

    fn mark_stale(&mut self, changed: &str) {
        let dependent = self
            .documents
            .iter()
            .filter(|(_, document)| document.depends_on(changed));
        self.stale.extend(dependent.map(|(uri, _)| uri.clone()));
    }

    fn analyse_stale(&mut self) -> io::Result<()> {
        while let Some(uri) = self.stale.pop_first() {
            if let Some(document) = self.documents.get_mut(&uri) {
                document.revise(&self.texts);
                publish(&uri, document.version, answers::diagnostics(document))?;
            }
        }
        Ok(())
    }
}

fn greeting() -> InitializeResult {
    let synchronisation = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        ..TextDocumentSyncOptions::default()
    };
    let capabilities = ServerCapabilities {
        text_document_sync: Some(synchronisation.into()),
        hover_provider: Some(HoverProviderCapability::Simple(true)),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        ..ServerCapabilities::default()
    };
    let server = ServerInfo {
        name: "plc".to_owned(),
        version: Some(env!("CARGO_PKG_VERSION").to_owned()),
    };
    InitializeResult {
        capabilities,
        server_info: Some(server),
    }
}

fn publish(uri: &str, version: Option<i32>, diagnostics: Vec<Diagnostic>) -> io::Result<()> {
    let published = Published {
        uri,
        version,
        diagnostics,
    };
    send(Notification::new(PublishDiagnostics::METHOD.to_owned(), published).into())
}

fn send(message: Message) -> io::Result<()> {
    message.write(&mut io::stdout().lock())
}

/// Its id is null, which `lsp_server` has no type for.
fn refuse(Malformed { code, reason }: Malformed) -> io::Result<()> {
    use io::Write;
    let error = json!({ "code": code as i32, "message": reason });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
