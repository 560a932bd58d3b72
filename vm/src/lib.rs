//! The stack machine: its assembly, its loader and its engines.
//!
//! Start at [`Assembly::parse`], load the result as an [`Executable`], and run it on a [`Machine`].
//! The dialects are [`ewvm`], the course's untyped machine, [`vms`], its forerunner, and [`typed`], plc's own.
//!
//! The stepper is the reference, and the only code that reports a [`Fault`]. The tuned interpreter
//! works on the same state and hands it back whenever something unusual is about to happen, so the
//! engines cannot disagree about an error. Nothing here knows a source language, and only a [`Host`] touches a file.

mod assembly;
mod cells;
mod console;
pub mod ewvm;
mod fault;
mod host;
mod input;
mod inspect;
mod limits;
mod listing;
mod machine;
mod meanings;
mod number;
mod output;
mod register;
mod timeline;
pub mod typed;
pub mod vms;

pub use assembly::{Assembly, Dialect, Executable};
pub use console::{Console, Engine, RunError};
pub use fault::{Cause, Container, Expected, Fault, FaultKind, Floor, Numeral, Real, Shown};
pub use host::{
    Clock, FileError, FileId, FileResult, Host, MemoryHost, Opening, SharedHost, system_clock,
};
pub use inspect::{Location, Object, StackCell};
pub use limits::{Interrupt, Limits};
pub use listing::{AssemblyError, Label, LabelId, Listing, Mistake, TextId};
pub use machine::{Machine, Pause, Statistics};
pub use meanings::meanings;
pub use number::printed_form;
pub use timeline::{Progress, Timeline};
