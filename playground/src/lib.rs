//! Answers the requests of the playground's page, from a typed [`Request`] to a typed [`Answer`].
//!
//! `plc serve` carries them over HTTP, and the static site to a Web Worker that runs this crate as
//! WebAssembly. So nothing here has a socket, a thread or a clock of its own. A run works for a moment
//! at each request, and one that never ends stops when its page stops asking.
//!
//! `web/page/protocol.js` describes the same types to the page.

mod console;
mod count;
mod listing;
mod run;
mod stages;
mod view;
mod work;

use plc_vm::Clock;
use serde::{Deserialize, Serialize};

use self::count::Count;
use self::run::{Command, Run};
use self::stages::{Form, Stages};
use self::view::View;
pub use self::work::{Opened, open};
use self::work::{Switches, Work};

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase")]
pub enum Request {
    /// A file, as it was saved.
    Open {
        name: String,
        bytes: Vec<u8>,
    },
    /// `against` asks for the assembly as a change from that of other switches.
    Compile {
        work: Work,
        form: Form,
        against: Option<Switches>,
    },
    Count {
        work: Work,
    },
    /// It ends the run before it.
    Start {
        work: Work,
    },
    Command {
        command: Command,
        breakpoints: Vec<usize>,
    },
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Answer {
    Opened(Opened),
    Stages(Stages),
    /// None if the program does not compile with those switches.
    Count(Option<Count>),
    View(Box<View>),
}

/// Why there is no answer, in words for the page's user.
pub type Refusal = String;

/// What one page has under way.
pub struct Playground {
    clock: Clock,
    run: Option<Run>,
}

impl Request {
    /// Any other can be answered by a new [`Playground`].
    pub fn concerns_run(&self) -> bool {
        matches!(self, Self::Start { .. } | Self::Command { .. })
    }
}

impl Playground {
    pub fn new(clock: Clock) -> Self {
        Self { clock, run: None }
    }

    pub fn answer(&mut self, request: Request) -> Result<Answer, Refusal> {
        Ok(match request {
            Request::Open { name, bytes } => Answer::Opened(open(&name, &bytes)?),
            Request::Compile {
                work,
                form,
                against,
            } => Answer::Stages(Stages::of(&work.read()?, form, against)),
            Request::Count { work } => Answer::Count(Count::of(&work.read()?, self.clock)),
            Request::Start { work } => {
                // The old run's memory is free before the new one asks for its own.
                self.run = None;
                let run = self.run.insert(Run::start(work.read()?, self.clock)?);
                Answer::View(run.look().into())
            }
            Request::Command {
                command,
                breakpoints,
            } => {
                let run = self
                    .run
                    .as_mut()
                    .ok_or("This run is over. Run the program again.")?;
                Answer::View(run.obey(command, &breakpoints)?.into())
            }
        })
    }
}
