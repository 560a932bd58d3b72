//! The console and the memory of a run, at any time.

use serde_json::{Value, json};

use crate::Page;

fn console(view: &Value) -> String {
    let parts = view["console"].as_array().unwrap().iter();
    parts
        .map(|part| {
            format!(
                "{}<{}>",
                part["kind"].as_str().unwrap(),
                part["text"].as_str().unwrap()
            )
        })
        .collect()
}

fn give(page: &mut Page, text: &str) -> Value {
    page.command(json!({ "action": "input", "text": text }))
}

#[test]
fn an_input_is_asked_for_again_after_going_back_and_can_be_changed() {
    let (mut page, _) = Page::start(
        "pascal",
        "plc",
        "var a, b: integer; begin readln(a); readln(b); write(a - b) end.",
    );
    page.go("continue", false);
    give(&mut page, "7\n");
    assert_eq!(console(&give(&mut page, "\n")), "input<7\n>input<\n>");
    assert_eq!(
        console(&give(&mut page, "2\n")),
        "input<7\n>input<\n>input<2\n>output<5>"
    );

    assert_eq!(console(&page.go("continue", true)), "");
    assert_eq!(page.go("continue", false)["earlierInput"], "7\n");
    assert_eq!(give(&mut page, "7\n")["earlierInput"], "\n");
    let changed = give(&mut page, "3\n");
    assert_eq!(console(&changed), "input<7\n>input<3\n>output<4>");
    assert_eq!(changed["state"], "ended");
}

#[test]
fn a_changed_input_finds_the_files_as_they_were_then() {
    let source = "open (1, file='a', position='append')\nread *, n\nwrite (1, *) n\nrewind 1\nread (1, *) m\nprint '(i0)', m\nend\n";
    let (mut page, _) = Page::start("fortran", "plc", source);
    for line in ["1\n", "2\n"] {
        page.go("continue", false);
        assert_eq!(
            console(&give(&mut page, line)),
            format!("input<{line}>output<{line}>")
        );
        page.go("continue", true);
    }
}

#[test]
fn standard_error_follows_the_time() {
    let (mut page, _) = Page::start("pascal", "plc", "begin\nwrite(1);\nwrite(stderr, 2)\nend.");
    assert_eq!(console(&page.go("continue", false)), "output<1>stderr<2>");
    page.go("continue", true);
    assert_eq!(console(&page.go("step", false)), "output<1>");
}

#[test]
fn a_flood_stops_says_what_is_not_shown_and_replays_without_pausing() {
    let (mut page, _) = Page::start("pascal", "plc", "begin while true do writeln('x':999) end.");
    let flooded = page.go("continue", false);
    assert_eq!(flooded["state"], "flooded");
    assert_eq!(flooded["console"][0]["kind"], "gap");

    // With a clock that stands still, only the flood can end a command.
    page.0 = plc_playground::Playground::new(|| 0);
    let work = json!({ "language": "pascal", "source": "begin while true do writeln('x':999) end.", "input": "", "target": "plc", "level": 0, "unchecked": false });
    page.ask(json!({ "ask": "start", "work": work }));
    page.go("continue", false);
    page.go("continue", true);
    let command = json!({ "action": "move", "kind": "continue", "backwards": false });
    let replayed = page.ask(json!({ "ask": "command", "command": command, "breakpoints": [] }));
    assert_eq!(replayed["state"], "flooded");
}

#[test]
fn what_is_cut_from_the_memory_is_counted() {
    let source = "var all: array[1..70] of ^integer; i: integer;
        procedure Down(n: integer); begin if n = 0 then readln else Down(n - 1) end;
        begin for i := 1 to 70 do new(all[i]); Down(2000) end.";
    let (mut page, _) = Page::start("pascal", "plc", source);
    let memory = &page.go("continue", false)["memory"];
    assert_eq!(memory["calls"]["hidden"], 2002 - 50);
    assert_eq!(memory["heap"]["hidden"], 70 - 50);
    assert!(memory["stacks"]["cells"]["hidden"].as_u64().unwrap() > 1800);
}
