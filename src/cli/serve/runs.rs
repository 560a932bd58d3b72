//! The runs of the playground. Each has a thread, and works only for a moment at each request, so one that
//! never ends holds up no other, and stops when its page stops asking.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use plc_driver::{Debugger, Move, Stop};
use plc_frontend::{Format, render};
use plc_vm::{Interrupt, Limits, Timeline};
use serde_json::{Value, json};
use tokio::sync::oneshot;

use super::stages::{MEMORY, Work};
use super::{FAULT, Refusal};

/// A new run beyond these ends the one that was used longest ago.
const MOST_RUNS: usize = 8;
const MOST_STEPS: u64 = 1_000_000_000;
const MOST_OUTPUT: usize = 256 << 10;
const MOST_INPUT: usize = 1 << 20;
const MOMENT: Duration = Duration::from_millis(100);
const LONGEST_IDLE: Duration = Duration::from_secs(3600);
const SHOWN_CELLS: usize = 200;
const SHOWN_CALLS: usize = 50;

const GONE: Refusal = (StatusCode::GONE, "This run is over. Run the program again.");

type Command = (Value, oneshot::Sender<Value>);

struct Handle {
    id: String,
    commands: mpsc::Sender<Command>,
    interrupt: Interrupt,
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.interrupt.cancel();
    }
}

/// The one used last is first.
#[derive(Default)]
pub(super) struct Runs(Mutex<VecDeque<Handle>>);

impl Runs {
    fn handles(&self) -> MutexGuard<'_, VecDeque<Handle>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn start(&self, work: Work) -> Result<String, Refusal> {
        let id = format!("{:032x}", fastrand::u128(..));
        let (commands, received) = mpsc::channel();
        let limits = Limits {
            steps: Some(MOST_STEPS),
            memory: MEMORY,
            ..Limits::default()
        };
        let handle = Handle {
            id: id.clone(),
            commands,
            interrupt: limits.interrupt.clone(),
        };
        thread::Builder::new()
            .spawn(move || attend(&work, limits, &received))
            .map_err(|_| FAULT)?;
        let mut handles = self.handles();
        handles.push_front(handle);
        handles.truncate(MOST_RUNS);
        Ok(id)
    }

    pub(super) async fn command(&self, id: &str, command: Value) -> Result<Value, Refusal> {
        let (answer, answered) = oneshot::channel();
        {
            let mut handles = self.handles();
            let handle = handles
                .iter()
                .position(|handle| handle.id == id)
                .and_then(|index| handles.remove(index))
                .ok_or(GONE)?;
            if command["action"] == "close" {
                return Ok(Value::Null);
            }
            handle.commands.send((command, answer)).map_err(|_| GONE)?;
            handles.push_front(handle);
        }
        answered.await.map_err(|_| GONE)
    }
}

fn attend(work: &Work, limits: Limits, commands: &mpsc::Receiver<Command>) {
    let Some(program) = work.program() else {
        return;
    };
    let mut run = Run {
        debugger: Debugger::new(&program, &work.source, limits),
        output: Default::default(),
        typed: Vec::new(),
    };
    run.debugger.timeline.feed(work.input.as_bytes());
    while let Ok((command, answer)) = commands.recv_timeout(LONGEST_IDLE) {
        let stop = run.obey(&command);
        let _ = answer.send(run.view(stop));
    }
}

struct Run<'a> {
    debugger: Debugger<'a>,
    /// Standard output and standard error, as far as the run has ever got.
    output: [Vec<u8>; 2],
    /// Each line of input, with the time and the length of the output when it was asked for.
    typed: Vec<(u64, usize, String)>,
}

/// Says whether there is too much of it.
fn keep_output(output: &mut [Vec<u8>; 2], timeline: &mut Timeline<'_>) -> bool {
    for (kept, fresh) in output.iter_mut().zip(timeline.take_output()) {
        kept.extend(fresh.into_iter().take(MOST_OUTPUT - kept.len()));
    }
    output.iter().any(|kept| kept.len() == MOST_OUTPUT)
}

impl Run<'_> {
    fn obey(&mut self, command: &Value) -> Stop {
        let debugger = &mut self.debugger;
        let started = Instant::now();
        debugger.delete(None);
        let lines = command["breakpoints"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_u64);
        for line in lines.take(SHOWN_CELLS) {
            debugger.break_at(line as usize);
        }
        let is_backward = command["backward"] == true;
        let mut pauses = |timeline: &mut Timeline<'_>| {
            (keep_output(&mut self.output, timeline) && !is_backward) || started.elapsed() > MOMENT
        };
        let kind = match command["action"].as_str().unwrap_or_default() {
            "instruction" => Move::Instruction,
            "line" => Move::Line,
            "over" => Move::Over,
            "out" => Move::Out,
            "continue"
                if !is_backward
                    && debugger.timeline.furthest() == 0
                    && command["fresh"] == true
                    && let Some(number) = debugger.breakpoint_here() =>
            {
                return Stop::Breakpoint(number);
            }
            "continue" => Move::Continue,
            "resume" => return debugger.resume(&mut pauses),
            "input" => {
                let has_room = |line: &&str| {
                    self.typed.iter().map(|typed| typed.2.len()).sum::<usize>() + line.len()
                        < MOST_INPUT
                };
                match command["line"]
                    .as_str()
                    .filter(has_room)
                    .map(|line| format!("{line}\n"))
                {
                    Some(line) => {
                        debugger.timeline.feed(line.as_bytes());
                        self.typed.push((
                            debugger.timeline.time(),
                            debugger.timeline.written(),
                            line,
                        ));
                    }
                    None => debugger.timeline.close_input(),
                }
                return debugger.resume(&mut pauses);
            }
            _ => {
                debugger
                    .timeline
                    .travel(command["time"].as_u64().unwrap_or(debugger.timeline.time()));
                return Stop::Arrived;
            }
        };
        debugger.go(kind, is_backward, &mut pauses)
    }

    fn view(&mut self, stop: Stop) -> Value {
        let is_flooded = keep_output(&mut self.output, &mut self.debugger.timeline);
        let console = self.console();
        let debugger = &self.debugger;
        let machine = debugger.machine();
        let timeline = &debugger.timeline;
        let state = match stop {
            _ if timeline.ending().is_some() => "ended",
            Stop::Paused if is_flooded && timeline.time() == timeline.furthest() => "flooded",
            Stop::Paused => "running",
            Stop::NeedsInput => "reading",
            _ => "paused",
        };
        let calls = machine.calls().take(SHOWN_CALLS).enumerate().map(|(call, (instruction, fp))| {
            json!({ "name": debugger.program.routine(instruction), "line": debugger.line(call), "fp": fp, "variables": debugger.variables(call)[0] })
        });
        let stack = machine
            .stack_cells(SHOWN_CELLS)
            .into_iter()
            .map(|cell| json!({ "index": cell.index, "name": cell.name, "value": cell.value }));
        let heap = machine.heap(SHOWN_CALLS).into_iter().map(
            |object| json!({ "name": object.name, "cells": object.cells, "hidden": object.hidden }),
        );
        json!({
            "state": state,
            "time": timeline.time(),
            "furthest": timeline.furthest(),
            "steps": machine.statistics().steps,
            "line": debugger.line(0),
            "instruction": machine.position(),
            "error": debugger.failure().map(|error| render(&error, debugger.source, Format::Human { color: false })),
            "console": console,
            "calls": calls.collect::<Value>(),
            "globals": debugger.variables(0)[1],
            "sp": machine.stack_pointer(),
            "stack": stack.collect::<Value>(),
            "heap": heap.collect::<Value>(),
        })
    }

    /// What has been written and typed by now, in its order.
    fn console(&mut self) -> Vec<Value> {
        let written = self.debugger.timeline.written();
        let now = self.debugger.timeline.time();
        let output = &self.output[0];
        let mut parts = Vec::new();
        let mut start = 0;
        let part = |kind: &str, bytes: &[u8]| json!({ "kind": kind, "text": String::from_utf8_lossy(bytes) });
        let typed = self
            .typed
            .iter()
            .filter(|typed| typed.0 < now)
            .map(|(_, place, line)| (*place, line.as_str()));
        for (place, line) in typed.chain([(written, "")]) {
            let end = place.clamp(start, output.len());
            parts.extend([
                part("output", &output[std::mem::replace(&mut start, end)..end]),
                part("input", line.as_bytes()),
            ]);
        }
        parts.push(part("error", &self.output[1]));
        parts
    }
}
