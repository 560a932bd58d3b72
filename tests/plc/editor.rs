//! `plc lsp`, through the protocol.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::Desk;

struct Editor {
    server: Child,
    answers: BufReader<ChildStdout>,
    uri: String,
    _desk: Desk,
}

impl Editor {
    /// With the file's diagnostics.
    fn open(name: &str, text: &str) -> (Self, Value) {
        let desk = Desk::with(&[]);
        let mut server = desk.command(&["lsp"]).spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Self {
            server,
            answers,
            uri: format!("file:///{name}"),
            _desk: desk,
        };
        editor.request("initialize", json!({ "capabilities": {} }));
        editor.notify("initialized", json!({}));
        editor.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": editor.uri, "text": text } }),
        );
        let diagnostics = editor.receive()["params"]["diagnostics"].take();
        (editor, diagnostics)
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&mut self) -> Value {
        json!(Message::read(&mut self.answers).unwrap().unwrap())
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params).into());
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.to_owned(), params).into());
        self.receive()
    }

    fn ask(&mut self, what: &str, line: u32, character: u32) -> Value {
        let params = json!({
            "textDocument": { "uri": self.uri },
            "position": { "line": line, "character": character },
            "context": { "includeDeclaration": true },
        });
        self.request(&format!("textDocument/{what}"), params)["result"].take()
    }

    fn quit(mut self) {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn places_count_utf16_units_and_follow_each_change() {
    let text = "{é😀} var total: integer;\nbegin total := 1; writeln('😀', totl) end.";
    let (mut editor, diagnostics) = Editor::open("sum.pas", text);
    assert_eq!(
        (&diagnostics[0]["code"], &diagnostics[0]["range"]),
        (&json!("unknown-name"), &range(1, 32, 36))
    );
    let changes = json!([{ "text": text.replace("totl", "total") }]);
    let change = json!({ "textDocument": { "uri": editor.uri }, "contentChanges": changes });
    editor.notify("textDocument/didChange", change);
    assert_eq!(editor.receive()["params"]["diagnostics"], json!([]));

    assert_eq!(editor.ask("definition", 1, 33)["range"], range(0, 10, 15));
    assert!(
        editor
            .ask("hover", 1, 33)
            .to_string()
            .contains("total: integer")
    );
    assert_eq!(editor.ask("references", 0, 10).as_array().unwrap().len(), 3);
    assert_eq!(editor.ask("documentSymbol", 0, 0)[0]["name"], "total");
    let completions = editor.ask("completion", 1, 6).to_string();
    assert!(completions.contains("\"total\"") && completions.contains("\"while\""));
    assert_eq!(editor.ask("hover", 900, 900), Value::Null);
    assert_eq!(
        editor.request("workspace/symbol", json!({}))["error"]["code"],
        -32601
    );
    editor.quit();
}

#[test]
fn hover_gives_stack_effects_and_the_meaning_of_instructions() {
    let (mut forth, _) = Editor::open("square.fth", ": square dup * ;\n3 square .");
    assert!(forth.ask("hover", 1, 3).to_string().contains(" -- "));
    forth.quit();
    let (mut assembly, _) = Editor::open("loop.vm", "start\nagain: pushi 1 jz again\nstop");
    assert!(assembly.ask("hover", 1, 15).to_string().contains("jz ("));
    assert_eq!(assembly.ask("definition", 1, 19)["range"], range(1, 0, 5));
    assembly.quit();
}

/// The exit code, and the bodies that the server sends back for these.
fn conversation(arguments: &[&str], bodies: &[&str]) -> (i32, Vec<Value>) {
    let mut frames = Vec::new();
    for body in bodies {
        write!(frames, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }
    let output = Desk::with(&[]).feed(arguments, frames);
    let frames = output.stdout.split("Content-Length:").skip(1);
    let bodies =
        frames.map(|frame| serde_json::from_str(frame.split_once("\r\n\r\n").unwrap().1).unwrap());
    (output.code, bodies.collect())
}

const INITIALIZE: &str = r#"{"id":1,"method":"initialize","params":{"capabilities":{}}}"#;
const SHUTDOWN: &str = r#"{"id":2,"method":"shutdown"}"#;
const EXIT: &str = r#"{"method":"exit"}"#;

#[test]
fn a_faulty_or_untimely_message_costs_only_itself() {
    let hover = r#"{"id":3,"method":"textDocument/hover","params":{}}"#;
    let trace = r#"{"method":"$/setTrace","params":{"value":"off"}}"#;
    let bodies = [
        trace, hover, INITIALIZE, trace, "{oops", "[1]", hover, INITIALIZE, SHUTDOWN, trace, hover,
        EXIT,
    ];
    let (code, answers) = conversation(&["lsp", "--stdio", "--clientProcessId=7"], &bodies);
    let errors: Value = answers
        .iter()
        .map(|answer| answer["error"]["code"].clone())
        .collect();
    assert_eq!(
        errors,
        json!([-32002, null, -32700, -32600, -32602, -32600, null, -32600])
    );
    assert_eq!(code, 0);
    assert_eq!(conversation(&["lsp"], &[INITIALIZE, EXIT]).0, 1);
    assert_eq!(conversation(&["lsp"], &[INITIALIZE]).0, 1);
}

#[test]
fn half_of_a_surrogate_pair_keeps_its_column() {
    let open = r#"{"method":"textDocument/didOpen","params":{"textDocument":
        {"uri":"file:///a b.pas","text":"{\ud83d\\ud83d\ud83d\ude00} begin x end."}}}"#;
    let (_, answers) = conversation(&["lsp"], &[INITIALIZE, open, SHUTDOWN, EXIT]);
    let published = &answers[1]["params"];
    assert_eq!(published["diagnostics"][0]["range"], range(0, 18, 19));
    assert_eq!(published.get("version"), None);
}

#[test]
fn prose_is_left_alone_but_a_program_in_a_text_file_is_not() {
    let (prose, diagnostics) =
        Editor::open("notes.txt", "We begin with the lexer, and test at the end.");
    assert_eq!(diagnostics, json!([]));
    prose.quit();
    let (program, diagnostics) = Editor::open("work.txt", "begin writeln(totl) end.");
    assert_eq!(diagnostics[0]["code"], "unknown-name");
    program.quit();
}

#[test]
fn the_query_of_an_address_does_not_decide_the_language() {
    let (editor, diagnostics) = Editor::open("a.vm?from=a.pas", "start pushi 1 writei stop");
    assert_eq!(diagnostics, json!([]));
    editor.quit();
}
