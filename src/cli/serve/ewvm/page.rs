//! The parts of EWVM's page that scripts read, in a form that a person can use too. It has no snapshots.

use maud::{DOCTYPE, html};

use super::session::Session;

pub(super) fn page(id: &str, session: &Session) -> String {
    let terminal = session.pieces.join("\"").replace('\n', "\\n");
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head { meta charset="utf-8"; title { "EWVM's protocol, by plc" } }
            body {
                form id="form" action="/run" method="POST" {
                    // A browser drops a line end that comes first.
                    textarea id="code" name="code" rows="20" cols="60" aria-label="Assembly" { "\n" (session.code) }
                    input type="hidden" name="sessionId" value=(id);
                    p { button id="run_btn" { "Run" } }
                }
                form action="/run" method="POST" style="font-family: monospace; white-space: pre-wrap" {
                    input type="hidden" name="code" value=(session.code);
                    input type="hidden" name="sessionId" value=(id);
                    div id="terminal" {
                        @for piece in &session.pieces { span class="terminal" { (piece) } }
                    }
                    textarea name="terminal" hidden { (terminal) }
                    @if session.is_reading {
                        textarea id="input" name="input" rows="1" aria-label="Input" autofocus {}
                        button { "Send" }
                    }
                }
            }
        }
    };
    page.into_string()
}
