//! `plc lsp`, through the protocol.

use std::io::BufReader;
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
