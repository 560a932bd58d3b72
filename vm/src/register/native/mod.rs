//! The native engine: register code, compiled by Cranelift.
//!
//! It shares the cells with the other engines, but keeps the values in use in the processor's
//! registers, and its calls are the processor's. Like the interpreter it covers only the usual case.
//! For anything else it writes back what it holds, each native caller does the same, and the stepper
//! goes on from there. So faults, limits and `catch` exist once, in the stepper. Native code can
//! start again at any label.
//!
//! `runner` passes the run between the engines. `tiering` decides when to compile, `region` what, and
//! `lower` how; `deoptimise` is the way back. `runtime` and `services` are what the code calls, and `audit` what the
//! checking build adds to that.
//!
//! # Invariants
//!
//! Native code loads and stores with no check of its own. Each of these is what allows that, and is
//! followed by what establishes it.
//!
//! 1. **Nothing that the code names has moved.** The runner, the cells and the machine's fields are
//!    constants in the code: `Runner::run_native` compares them before each entry. What can move is
//!    reached through `Mirrors`, which each helper that may move it renews.
//! 2. **A frame fits the stack.** `Interpreter::enter` sees to the first one, and `make_room` to that
//!    of each call. It also counts the calls, so that they fit the processor's stack.
//! 3. **A typed cell holds a value of its type**, so an address, a pointer, a string or an array in
//!    it leads to memory of that kind. The verifier proves this of the instructions, provided that
//!    each index and pointer is checked, which `lower` does unless its ranges or a test before
//!    the loop prove the check, and
//!    that the cells are up to date whenever the program goes on, which is 5.
//! 4. **An address of EWVM's is trusted for nothing.** `speculative::addresses` bounds it at each use.
//! 5. **An exit writes back every cell that can be read again.** Only `ExitKind::Fault` writes less:
//!    what the failing instructions read, and what a `catch` could. The runner then lets the stepper
//!    alone go on, and panics unless those instructions do fail.
//!
//! The checking build, which is any with debug assertions, tests each access against 1 to 4, and
//! aborts on a breach.

mod audit;
mod compiler;
mod deoptimise;
mod lower;
mod region;
mod runner;
mod runtime;
mod services;
mod tiering;

pub(crate) use runner::run;
