//! What one look at the whole module tells: who calls whom, and what a call can change.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use crate::ir::{Expr, FunctionId, GlobalId, Kind, Module};
use crate::op::{Effects, Op};

/// A set of globals, which may seem to hold more than it does, and the rest of memory as one more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Writes(u64);

impl Writes {
    pub(crate) const NONE: Self = Self(0);
    const MEMORY: Self = Self(1);
    const ALL: Self = Self(u64::MAX);

    fn global(global: GlobalId) -> Self {
        Self(2 << (global.index() % 63))
    }

    pub(crate) fn has(self, global: GlobalId) -> bool {
        self.0 & Self::global(global).0 != 0
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    /// The functions that the entry can reach. Each comes after those that it calls, recursion aside.
    pub(crate) order: Vec<FunctionId>,
    pub(crate) functions: SecondaryMap<FunctionId, Surveyed>,
    /// The globals whose address is more than loaded or stored through.
    pub(crate) addressed: EntitySet<GlobalId>,
    pub(crate) makes_pointers: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Surveyed {
    /// One for each call and each use as a value.
    pub(crate) callees: Vec<FunctionId>,
    pub(crate) globals: Vec<GlobalId>,
    pub(crate) uses: u32,
    /// The number of its expressions and blocks.
    pub(crate) size: usize,
    pub(crate) is_recursive: bool,
    pub(crate) catches: bool,
    writes: Writes,
    /// How many expressions it had, in use or not, when it was looked at.
    looked_at: Option<usize>,
}

impl Survey {
    pub(crate) fn of(module: &mut Module) -> Self {
        let mut survey = Self {
            order: Vec::new(),
            ..std::mem::take(&mut module.survey)
        };
        for function in survey.functions.values_mut() {
            function.uses = 0;
        }
        let mut seen = EntitySet::new();
        let mut open = EntitySet::new();
        let mut pending = vec![(FunctionId::ENTRY, false)];
        while let Some((function, is_done)) = pending.pop() {
            if is_done {
                open.remove(function);
                survey.order.push(function);
                continue;
            }
            survey.functions[function].uses += 1;
            survey.functions[function].is_recursive |= open.contains(function);
            if seen.insert(function) {
                open.insert(function);
                if survey.functions[function].looked_at
                    != Some(module.functions[function].body.exprs.len())
                {
                    survey.look_at(module, function);
                }
                pending.push((function, true));
                pending.extend(
                    survey.functions[function]
                        .callees
                        .iter()
                        .map(|&callee| (callee, false)),
                );
            }
        }
        // A callee that is still unfinished here is in a cycle with its caller, and may write anything.
        let mut finished = EntitySet::new();
        for &function in &survey.order {
            finished.insert(function);
            let of = |&callee| {
                if finished.contains(callee) {
                    survey.functions[callee].writes
                } else {
                    Writes::ALL
                }
            };
            let inherited = survey.functions[function]
                .callees
                .iter()
                .map(of)
                .fold(0, |all, one| all | one.0);
            survey.functions[function].writes.0 |= inherited;
        }
        survey
    }

    /// Notes what the function names now.
    pub(crate) fn look_at(&mut self, module: &Module, function: FunctionId) {
        let body = &module.functions[function].body;
        let own = &mut self.functions[function];
        own.callees = Vec::new();
        own.globals = Vec::new();
        own.size = body.layout.len();
        own.looked_at = Some(body.exprs.len());
        body.visit(|_, expr| {
            own.size += 1;
            own.catches |= matches!(expr.kind, Kind::Try(_));
            let mut writes = unknown_writes(expr);
            match expr.kind {
                Kind::Call { function, .. } | Kind::Function(function) | Kind::Try(function) => {
                    own.callees.push(function)
                }
                Kind::Global(global) if own.globals.last() != Some(&global) => {
                    own.globals.push(global)
                }
                Kind::Store => match body[expr.operands[0]].kind {
                    Kind::Local(_) => {}
                    Kind::Global(global) => writes = Writes::global(global),
                    _ => writes = Writes::MEMORY,
                },
                Kind::Op(Op::PointTo) => self.makes_pointers = true,
                _ => {}
            }
            own.writes.0 |= writes.0;
            for &operand in expr.escaping_operands() {
                if let Kind::Global(global) = body[operand].kind {
                    self.addressed.insert(global);
                }
            }
        });
    }

    /// The functions that the entry can reach, by what each named when it was last looked at.
    pub(crate) fn reachable(&self) -> EntitySet<FunctionId> {
        let mut reached = EntitySet::new();
        let mut pending = vec![FunctionId::ENTRY];
        while let Some(function) = pending.pop() {
            if reached.insert(function) {
                pending.extend_from_slice(&self.functions[function].callees);
            }
        }
        reached
    }

    /// What an expression that is not a store can change by itself.
    pub(crate) fn writes(&self, expr: &Expr) -> Writes {
        match expr.kind {
            Kind::Call { function, .. } => self.functions[function].writes,
            _ => unknown_writes(expr),
        }
    }
}

fn unknown_writes(expr: &Expr) -> Writes {
    match expr.kind {
        Kind::CallIndirect | Kind::Try(_) => Writes::ALL,
        Kind::Clear | Kind::Assembly(_) => Writes::MEMORY,
        Kind::Op(op) if op.effects().any(Effects::WRITES) => Writes::MEMORY,
        _ => Writes::NONE,
    }
}
