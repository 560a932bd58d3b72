//! `plc lsp`: a language server. Each change of a file is analysed whole, and requests read the result.

mod answers;
mod document;

use std::collections::HashMap;
use std::io;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use self::document::Document;
use super::report::Reporter;
use super::{Done, Failure};

pub(super) fn lsp(reporter: Reporter) -> Done {
    let (connection, threads) = Connection::stdio();
    let fail = |error: io::Error| reporter.cannot("<stdin>", "talk to the editor", &error);
    let was_shut_down = converse(&connection).map_err(fail)?;
    drop(connection);
    threads.join().map_err(fail)?;
    if was_shut_down {
        Ok(())
    } else {
        Err(Failure::Source)
    }
}

/// Says whether the editor has asked for the end.
fn converse(connection: &Connection) -> io::Result<bool> {
    let capabilities = json!({
        "textDocumentSync": { "openClose": true, "change": 1 },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "completionProvider": {},
    });
    connection
        .initialize(capabilities)
        .map_err(io::Error::other)?;
    let mut documents = HashMap::new();
    for message in &connection.receiver {
        let reply = match message {
            Message::Request(request)
                if connection
                    .handle_shutdown(&request)
                    .map_err(io::Error::other)? =>
            {
                return Ok(true);
            }
            Message::Request(request) => Some(answer(request, &documents).into()),
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => {
                take_note(&notification, &mut documents).map(Message::from)
            }
            Message::Response(_) => None,
        };
        if let Some(reply) = reply {
            connection.sender.send(reply).map_err(io::Error::other)?;
        }
    }
    Ok(false)
}

/// Gives the diagnostics to publish.
fn take_note(
    Notification { method, params }: &Notification,
    documents: &mut HashMap<String, Document>,
) -> Option<Notification> {
    let (named, uri) = (
        &params["textDocument"],
        params["textDocument"]["uri"].as_str()?,
    );
    let (language, text) = match method.as_str() {
        "textDocument/didOpen" => (
            named["languageId"].as_str().unwrap_or_default().to_owned(),
            Some(named["text"].as_str()?),
        ),
        "textDocument/didChange" => (
            documents.get(uri)?.language_name.clone(),
            Some(params["contentChanges"].as_array()?.last()?["text"].as_str()?),
        ),
        "textDocument/didClose" => (String::new(), None),
        _ => return None,
    };
    let document = text.map(|text| Document::new(uri, language, text));
    let diagnostics = document.as_ref().map_or(Vec::new(), answers::diagnostics);
    match document {
        Some(document) => documents.insert(uri.to_owned(), document),
        None => documents.remove(uri),
    };
    let published = json!({ "uri": uri, "version": named["version"], "diagnostics": diagnostics });
    Some(Notification::new(
        "textDocument/publishDiagnostics".to_owned(),
        published,
    ))
}

fn answer(
    Request { id, method, params }: Request,
    documents: &HashMap<String, Document>,
) -> Response {
    let answer: fn(&Document, u32, &Value) -> Option<Value> = match method.as_str() {
        "textDocument/hover" => answers::hover,
        "textDocument/definition" => answers::definition,
        "textDocument/references" => answers::references,
        "textDocument/documentSymbol" => answers::symbols,
        "textDocument/completion" => answers::completion,
        _ => {
            return Response::new_err(
                id,
                ErrorCode::MethodNotFound as i32,
                format!("plc has no `{method}`"),
            );
        }
    };
    let [line, column] =
        ["line", "character"].map(|part| params["position"][part].as_u64().unwrap_or(0) as usize);
    let document = params["textDocument"]["uri"]
        .as_str()
        .and_then(|uri| documents.get(uri));
    Response::new_ok(
        id,
        document.and_then(|document| {
            answer(document, document.source.wide_offset(line, column), &params)
        }),
    )
}
