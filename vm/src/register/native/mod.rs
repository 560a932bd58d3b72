//! The native engine: register code, compiled by Cranelift.
//!
//! It shares the cells with the other engines, but keeps the values in use in the processor's registers,
//! and its calls are the processor's. Like the interpreter it covers only the usual case. For anything else
//! it writes back what it holds, each native caller does the same, and the stepper goes on from there. So
//! faults, limits and `catch` exist once, in the stepper. Native code can start again at any label.
//!
//! `runner` decides when to compile, `region` what, and `lower` how. `runtime` is what the code calls.

mod compiler;
mod lower;
mod region;
mod runner;
mod runtime;

pub(crate) use runner::run;
