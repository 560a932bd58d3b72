//! What `plc serve` refuses, and its stand-in for EWVM. `web/test` drives the playground's page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use crate::Desk;

struct Server {
    process: Child,
    address: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Server {
    fn start(desk: &Desk, options: &[&str]) -> Self {
        let process = desk
            .command(&[&["serve", "--port", "0"], options].concat())
            .spawn()
            .unwrap();
        let mut server = Self {
            process,
            address: String::new(),
        };
        let mut line = String::new();
        BufReader::new(server.process.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        server.address = line.split('/').nth(2).unwrap().to_owned();
        server
    }

    /// The pieces of the answer to a form, parted by `|`, and then a `?` if it asks for input.
    fn pieces(&self, form: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let headers = "Connection: close\r\nContent-Type: application/x-www-form-urlencoded";
        let length = form.len();
        write!(
            stream,
            "POST /run HTTP/1.1\r\nHost: {}\r\n{headers}\r\nContent-Length: {length}\r\n\r\n{form}",
            self.address
        )
        .unwrap();
        let page = std::io::read_to_string(stream).unwrap();
        let pieces = page.split("<span class=\"terminal\">").skip(1);
        let pieces: Vec<_> = pieces
            .map(|rest| rest.split_once("</span>").unwrap().0)
            .collect();
        pieces.join("|")
            + if page.contains("id=\"input\"") {
                "?"
            } else {
                ""
            }
    }

    fn status(&self, request: &str, headers: &str, body: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let mut start = [0; 12];
        let kind = "Content-Type: application/json";
        let text = format!(
            "{request} HTTP/1.1\r\n{headers}\r\n{kind}\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        // A refusal may come before the body is out.
        let _ = stream.write_all((text + body).as_bytes());
        stream.read_exact(&mut start).unwrap();
        String::from_utf8_lossy(&start[9..]).into_owned()
    }
}

#[test]
fn only_its_own_page_is_answered_and_no_file_is_given_out() {
    let desk = Desk::with(&[("notes.txt", "private")]);
    let server = Server::start(&desk, &[]);
    assert!(server.address.starts_with("127.0.0.1:"));
    let own = format!("Host: {}", server.address);
    assert_eq!(server.status("GET /", &own, ""), "200");
    assert_eq!(server.status("GET /", "Host: other.example", ""), "403");
    assert_eq!(
        server.status(
            "POST /api/page",
            &format!("{own}\r\nOrigin: http://other.example"),
            "{}"
        ),
        "403"
    );
    assert_eq!(server.status("GET /notes.txt", &own, ""), "404");
    assert_eq!(server.status("GET /../package.json", &own, ""), "404");
    assert_eq!(server.status("POST /api/page", &own, "{"), "400");
    assert_eq!(
        server.status("POST /api/page", &own, &" ".repeat((8 << 20) + 1)),
        "413"
    );
}

#[test]
fn a_port_in_use_is_reported() {
    let desk = Desk::with(&[]);
    let server = Server::start(&desk, &[]);
    let second = desk.plc(&format!(
        "serve --port {}",
        server.address.rsplit(':').next().unwrap()
    ));
    assert!(
        second.code == 2 && second.stderr.contains("--port"),
        "{}",
        second.stderr
    );
}

#[test]
fn the_stand_in_for_ewvm_answers_one_read_at_each_request() {
    let server = Server::start(&Desk::with(&[]), &["--ewvm"]);
    let code = "code=pushs+\"<n>\"+writes+read+atoi+writei+writeln+read+writes";
    assert_eq!(
        server.pieces(&format!("sessionId=a&input=ignored&{code}")),
        "&lt;n&gt;?"
    );
    assert_eq!(
        server.pieces(&format!("sessionId=a&input=7&terminal=x\"y\\n&{code}")),
        "x|y\n|7|\n?"
    );
    assert_eq!(server.pieces("sessionId=a&input=&terminal="), "|");
    assert!(
        server
            .pieces(&format!("sessionId=a&input=&terminal=&{code}"))
            .starts_with("Anomaly:")
    );
}

#[test]
fn the_stand_in_for_ewvm_fails_under_ewvms_names_and_limits() {
    let server = Server::start(&Desk::with(&[]), &["--ewvm"]);
    let nops = |count| "nop+".repeat(count) + "pushi+1+writei";
    for (code, start) in [
        ("neg", "GRAMMAR - SyntaxError:"),
        ("jump+nowhere", "Grammar - labels undefined:"),
        ("pushi+1+writei+add", "Segmentation Fault:"),
        ("pushi+1+writes", "Illegal Operand:"),
        ("pushi+1+pushi+0+div", "Division By Zero:"),
        ("err+\"no\"", "Error: no"),
        (&nops(9997), "1"),
        (&nops(9998), "ERROR: Max instructions reached (10000)."),
    ] {
        let answer = server.pieces(&format!("code={code}"));
        assert!(
            answer.starts_with(start) && !answer.contains('|'),
            "{start}: {answer}"
        );
    }
    let own = format!("Host: {}", server.address);
    assert_eq!(server.status("POST /run", &own, "{"), "400");
    assert_eq!(
        server.status("POST /run", &own, &" ".repeat(102_401)),
        "413"
    );
    assert_eq!(
        server.status(
            "POST /run",
            &format!("{own}\r\nOrigin: http://other.example"),
            "{}"
        ),
        "403"
    );
    let input = r#"{"sessionId": "b", "code": "read", "input": "1"}"#;
    assert_eq!(
        [(); 2].map(|()| server.status("POST /run", &own, input)),
        ["200", "500"]
    );
}
