//! `plc dap`, driven through its protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use serde_json::{Value, json};

use crate::Desk;

const SUMS: &str = "\
var list: array[1..2] of record n: integer end; i, scale: integer;
function times(n: integer): integer;
begin
  times := n * scale
end;
begin
  readln(scale);
  for i := 1 to 2 do
    list[i].n := times(i);
  writeln(list[2].n);
  writeln(1 div (scale - 10))
end.
";

struct Editor {
    desk: Desk,
    adapter: Child,
    incoming: BufReader<ChildStdout>,
    /// The events that no test has waited for yet, and all that the program has written.
    events: Vec<Value>,
    console: String,
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.adapter.kill();
        let _ = self.adapter.wait();
    }
}

impl Editor {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Desk::with(files);
        let mut adapter = desk.command(&["dap"]).spawn().unwrap();
        let incoming = BufReader::new(adapter.stdout.take().unwrap());
        let mut editor = Self {
            desk,
            adapter,
            incoming,
            events: Vec::new(),
            console: String::new(),
        };
        assert_eq!(
            editor.ask("initialize", json!({}))["supportsStepBack"],
            true
        );
        editor
    }

    fn launch(&mut self, launch: Value, breakpoints: Value) -> Value {
        let path = self.desk.path(launch["program"].as_str().unwrap());
        self.ask("launch", launch);
        self.event("initialized");
        let set = self.ask(
            "setBreakpoints",
            json!({ "source": { "path": path }, "breakpoints": breakpoints }),
        );
        self.ask("configurationDone", json!({}));
        set["breakpoints"].clone()
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.incoming.read_line(&mut header).unwrap(), 0);
        }
        let mut body = vec![0; header.split_whitespace().nth(1).unwrap().parse().unwrap()];
        self.incoming.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        if message["body"]["category"] == "stdout" {
            self.console += message["body"]["output"].as_str().unwrap();
        }
        message
    }

    fn response(&mut self, command: &str, arguments: Value) -> Value {
        let body =
            json!({ "seq": 1, "type": "request", "command": command, "arguments": arguments })
                .to_string();
        write!(
            self.adapter.stdin.as_mut().unwrap(),
            "Content-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
        loop {
            match self.receive() {
                response if response["type"] == "response" => return response,
                event => self.events.push(event),
            }
        }
    }

    fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let response = self.response(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].clone()
    }

    fn event(&mut self, name: &str) -> Value {
        loop {
            let event = if self.events.is_empty() {
                self.receive()
            } else {
                self.events.remove(0)
            };
            if event["event"] == name {
                return event["body"].clone();
            }
        }
    }

    /// Why it has stopped, and each call's routine, line and column.
    fn stop(&mut self) -> String {
        let reason = self.event("stopped")["reason"].clone();
        let trace = self.ask("stackTrace", json!({ "threadId": 1 }));
        let frames = trace["stackFrames"].as_array().unwrap().iter();
        let frames =
            frames.map(|frame| format!(" {}:{}:{}", frame["name"], frame["line"], frame["column"]));
        format!("{reason}{}", frames.collect::<String>()).replace('"', "")
    }

    fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({ "threadId": 1 }));
        self.stop()
    }

    /// Opens a scope of the innermost call and then its parts, by their names, and lists the last.
    fn open(&mut self, path: &[&str]) -> Vec<String> {
        let mut rows = self.ask("scopes", json!({ "frameId": 0 }))["scopes"].clone();
        for name in path {
            let row = rows
                .as_array()
                .unwrap()
                .iter()
                .find(|row| row["name"] == *name)
                .unwrap()
                .clone();
            rows = self.ask("variables", row)["variables"].clone();
        }
        let rows = rows.as_array().unwrap().iter();
        rows.map(|row| {
            format!(
                "{} = {}",
                row["name"].as_str().unwrap(),
                row["value"].as_str().unwrap()
            )
        })
        .collect()
    }
}

#[test]
fn a_program_reads_stops_is_examined_goes_back_and_fails() {
    let mut editor = Editor::with(&[("sums.pas", SUMS)]);
    let set = editor.launch(
        json!({ "program": "sums.pas" }),
        json!([{ "line": 3, "condition": "n = 2" }, { "line": 99 }]),
    );
    assert_eq!(
        [&set[0]["line"], &set[1]["verified"]],
        [&json!(4), &json!(false)]
    );
    assert_eq!(editor.stop(), "input main:7:1");
    editor.ask("evaluate", json!({ "expression": "10", "context": "repl" }));
    assert_eq!(editor.stop(), "breakpoint times:4:1 main:9:1");
    assert_eq!(editor.open(&["Locals"])[0], "n = 2");
    assert_eq!(editor.open(&["Globals", "list", "[1]"]), ["n = 10"]);
    assert_eq!(
        editor.ask(
            "evaluate",
            json!({ "expression": "i + scale", "frameId": 1 })
        )["result"],
        "12"
    );
    assert_eq!(editor.go("stepOut"), "step main:9:1");
    assert_eq!(editor.go("continue"), "exception main:11:1");
    assert_eq!(
        editor.go("reverseContinue"),
        "breakpoint times:4:1 main:9:1"
    );
    assert_eq!(editor.go("continue"), "exception main:11:1");
    assert_eq!(editor.console, "20\n");
    editor.ask("continue", json!({}));
    assert_eq!(editor.event("exited")["exitCode"], 3);
    editor.ask("disconnect", json!({}));
    assert!(editor.adapter.wait().unwrap().success());
}

#[test]
fn a_students_assembly_is_stepped_both_ways() {
    let code =
        "start\nread\natoi\npusha double\ncall\nstop\ndouble:\npushl -1\npushi 2\nmul\nreturn\n";
    let mut editor = Editor::with(&[("mine.vm", code), ("mine.in", "21\n")]);
    editor.launch(
        json!({ "program": "mine.vm", "input": "mine.in", "stopOnEntry": true }),
        json!([{ "line": 10 }]),
    );
    assert_eq!(editor.stop(), "entry main:1:1");
    assert_eq!(editor.go("continue"), "breakpoint double:10:1 main:5:1");
    assert_eq!(
        editor.open(&["Stack"]),
        ["gp[2] fp[1] = 2", "gp[1] fp[0] = 21", "gp[0] = 21"]
    );
    assert_eq!(editor.go("stepBack"), "step double:9:1 main:5:1");
    assert_eq!(editor.open(&["Stack"]).len(), 2);
}

#[test]
fn an_endless_run_of_forth_is_paused_between_two_words() {
    let mut editor = Editor::with(&[("spin.fth", ": spin begin again ; 7 spin")]);
    editor.launch(json!({ "program": "spin.fth" }), json!([]));
    assert_eq!(editor.go("pause"), "pause spin:1:14 main:1:1");
    assert_eq!(editor.open(&["Stacks"])[0], "data = <1> 7");
}

#[test]
fn a_launch_that_fails_says_why() {
    let mut editor = Editor::with(&[("bad.pas", "begin oops end.")]);
    for (program, why) in [
        ("bad.pas", "cannot find `oops`"),
        ("missing.pas", "cannot read"),
    ] {
        let response = editor.response("launch", json!({ "program": program }));
        assert!(
            response["message"].as_str().unwrap().contains(why),
            "{response}"
        );
    }
}
