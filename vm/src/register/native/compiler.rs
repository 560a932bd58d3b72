//! Makes and owns the machine code of one run.
//!
//! A function is compiled when it is first needed, and calls go through a table of [`CalleeEntry`]. So
//! compiling a routine, or throwing one away, changes one entry and patches no code. Code that has been
//! thrown away may still have frames, so all of it stays until the run ends.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::mem::ManuallyDrop;

use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::Module;
use rustc_hash::FxHashSet;

use super::lower::{self, SideExit, Speculation, Unit};
use super::region::Region;
use super::runtime::Addresses;
use crate::assembly::{Executable, Loaded};
use crate::ewvm::Instruction;
use crate::register::code::Code;

/// What a call takes of the native stack besides its callee's spills, and the least that it is taken to need.
const FRAME_OVERHEAD: usize = 64;
const LEAST_FRAME: usize = 256;

/// What native code needs to call a routine.
#[repr(C)]
pub(super) struct CalleeEntry {
    pub(super) code: Cell<usize>,
    /// The cells of its frame. Until it is compiled, more than any stack has, so that a call stops to ask.
    pub(super) size: Cell<i64>,
    /// Its first instruction.
    pub(super) start: usize,
}

impl CalleeEntry {
    pub(super) const UNCOMPILED: i64 = 1 << 40;
}

/// What all the functions of a run have in common.
pub(super) struct Shared {
    pub(super) addresses: Addresses,
    /// In the order of their code.
    pub(super) callees: Box<[CalleeEntry]>,
    pub(super) exits: Vec<SideExit>,
    /// The speculations about EWVM's values that have turned out wrong.
    pub(super) refuted: FxHashSet<Speculation>,
    /// Whether a fault can be caught, and whether EWVM code can have a block.
    pub(super) catches: bool,
    pub(super) allocates: bool,
    /// Whether a typed pointer can lead to a variable.
    pub(super) points: bool,
}

pub(super) struct Compiler {
    module: ManuallyDrop<JITModule>,
    context: cranelift_codegen::Context,
    pub(super) shared: Shared,
    /// In bytes of the native stack.
    pub(super) largest_frame: usize,
}

impl Compiler {
    /// None on a processor that Cranelift has no backend for.
    pub(super) fn new(executable: &Executable, addresses: Addresses) -> Option<Self> {
        let mut flags = settings::builder();
        let verifies = if cfg!(debug_assertions) {
            "true"
        } else {
            "false"
        };
        let chosen = [
            ("opt_level", "speed"),
            ("enable_verifier", verifies),
            ("enable_multi_ret_implicit_sret", "true"),
            ("unwind_info", "false"),
        ];
        for (name, value) in chosen {
            flags.set(name, value).ok()?;
        }
        let isa = cranelift_native::builder()
            .ok()?
            .finish(settings::Flags::new(flags))
            .ok()?;
        if isa.pointer_bits() != 64 || cfg!(target_endian = "big") {
            return None;
        }
        let module = JITModule::new(JITBuilder::with_isa(
            isa,
            cranelift_module::default_libcall_names(),
        ));
        let mut catches = false;
        let mut allocates = false;
        let mut points = false;
        let mut starts = Vec::new();
        match &executable.0 {
            Loaded::Plc(verified) => {
                starts.extend(
                    verified
                        .program
                        .routines
                        .values()
                        .map(|routine| routine.start),
                );
                for instruction in &verified.program.listing.code {
                    use crate::typed::{Instruction, Plain};
                    catches |= matches!(instruction, Instruction::Catch(..));
                    points |= *instruction == Instruction::Plain(Plain::Point);
                }
            }
            Loaded::Ewvm(loaded) | Loaded::Vms(loaded) => {
                for instruction in &loaded.program.code {
                    use crate::ewvm::{Counted, Plain};
                    allocates |= matches!(
                        instruction,
                        Instruction::Counted(Counted::Alloc, _) | Instruction::Plain(Plain::AllocN)
                    );
                    if let Instruction::PushA(label) = *instruction {
                        starts.push(loaded.program.position(label));
                    }
                }
                starts.sort_unstable();
                starts.dedup();
            }
        }
        let callees = starts
            .into_iter()
            .map(|start| CalleeEntry {
                code: Cell::new(0),
                size: Cell::new(CalleeEntry::UNCOMPILED),
                start,
            })
            .collect();
        let shared = Shared {
            addresses,
            callees,
            exits: Vec::new(),
            refuted: FxHashSet::default(),
            catches,
            allocates,
            points,
        };
        Some(Self {
            context: module.make_context(),
            module: ManuallyDrop::new(module),
            shared,
            largest_frame: LEAST_FRAME,
        })
    }

    /// Gives the address of the code; none if it cannot be made, or the system will not run it.
    pub(super) fn compile(
        &mut self,
        unit: Unit,
        region: &Region,
        code: &Code,
        executable: &Executable,
    ) -> Option<usize> {
        let host = self.module.isa().default_call_conv();
        let id = self
            .module
            .declare_anonymous_function(&lower::signature(unit, executable, host))
            .ok()?;
        self.context.clear();
        let exits = lower::lower(
            &mut self.context.func,
            lower::Task {
                unit,
                region,
                code,
                executable,
                shared: &self.shared,
                id: id.as_u32(),
                host,
            },
        );
        self.shared.exits.extend(exits);
        let defined = self.module.define_function(id, &mut self.context);
        debug_assert!(defined.is_ok(), "{defined:?}\n{}", self.context.func);
        defined.ok()?;
        let frame = self
            .context
            .compiled_code()?
            .buffer
            .frame_layout()?
            .frame_to_fp_offset as usize;
        self.largest_frame = self.largest_frame.max(frame + FRAME_OVERHEAD);
        self.module.finalize_definitions().ok()?;
        Some(self.module.get_finalized_function(id).expose_provenance())
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        // SAFETY: the module is not used again, and its code runs only within a call of the runner that owns this.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
