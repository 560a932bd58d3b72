//! Takes a file through the stages, from its bytes to the end of a run.
//!
//! Start at [`Language`] to decode a file, [`compile`] or [`Program::assemble`] it, and [`Program::run`]
//! the result. Whatever goes wrong, at any stage, comes back as a diagnostic. Only [`Folders`] touches the disk.

mod compile;
mod debugger;
mod fault;
mod folders;
mod input;
mod language;
mod lines;
mod page;
mod profile;
mod program;
mod run;
mod saved_form;

pub use compile::{
    Compiled, Outcome, compile, compile_stepwise, generate, lower, prepare, trace_passes,
};
pub use debugger::{Debugger, Frame, Move, Stop, Value, Way};
pub use folders::Folders;
pub use language::Language;
pub use lines::Lines;
pub use page::{HEAVY_PAGE, spell_size};
pub use plc_backend::{Options, SourceStack, Target};
pub use profile::Profile;
pub use program::Program;
pub use run::{Ending, Finish};
