//! What `plc serve` refuses. `web/test` drives its page.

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
    fn start(desk: &Desk) -> Self {
        let process = desk.command(&["serve", "--port", "0"]).spawn().unwrap();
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
    let server = Server::start(&desk);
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
    let server = Server::start(&desk);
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
