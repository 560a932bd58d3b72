//! Outlining, the reverse of inlining: some blocks of a function become a function of their own.
//!
//! ```text
//! fn f() { var n; … n = n + 1 … }    =>    fn f() { var n; … part(&n) … }   fn part(n: &int) { *n = *n + 1 }
//! ```
//!
//! Only a call can be tried, so this is how a frontend guards a run of statements. The locals that
//! are older than the region stay where they are, and are lent to it. So the caller sees all that was
//! stored in them, even after a trap.

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexMap;

use crate::builder::Builder;
use crate::ir::{Block, BlockId, Body, Exit, Expr, ExprId, FunctionId, Kind, LocalId, Variable};
use crate::types::{Signature, TypeId};

/// The blocks that are entered from now on. Control may come in only at the first, and leave only by
/// the end of the last, a trap or a stop. They may not store in an older local that holds an address.
pub struct Region {
    /// The block that goes on in it.
    before: BlockId,
    /// How long the layout was, and how many locals there were.
    blocks: usize,
    locals: usize,
}

/// The function that a region has become, and what to call it with.
pub struct Outlined {
    pub function: FunctionId,
    pub arguments: Vec<ExprId>,
}

impl Builder<'_> {
    pub fn open_region(&mut self) -> Region {
        let before = self.block("guard");
        self.enter(before);
        let region = Region {
            before,
            blocks: self.body.layout.len(),
            locals: self.body.locals.len(),
        };
        let start = self.block("start");
        self.enter(start);
        region
    }

    /// Takes the region out, and goes on where it began.
    pub fn outline(&mut self, region: Region) -> Outlined {
        if self.is_open() {
            self.exit(Exit::Return(Vec::new()));
        }
        let blocks = self.body.layout.split_off(region.blocks);
        self.current = Some(region.before);

        let mut mover = Mover::default();
        let mut signature = Signature::default();
        let mut arguments = Vec::new();
        let (older, own): (Vec<_>, Vec<_>) = self
            .locals_named_in(&blocks)
            .into_iter()
            .partition(|local| local.index() < region.locals);
        for local in older {
            let variable = self.body.locals[local].clone();
            let is_address = self.module.types.is_ref(variable.ty);
            let argument = if is_address {
                self.value(local)
            } else {
                self.address(local)
            };
            let ty = self.ty(argument);
            let parameter = mover.body.locals.push(Variable { ty, ..variable });
            let home = if is_address {
                Home::Own(parameter)
            } else {
                Home::Lent(parameter, self.module.types.reference(ty))
            };
            mover.homes.insert(local, home);
            signature.parameters.push(ty);
            arguments.push(argument);
        }
        for local in own {
            let moved = mover.body.locals.push(self.body.locals[local].clone());
            mover.homes.insert(local, Home::Own(moved));
        }
        mover.move_blocks(&self.body, &blocks);

        // Under the same name, so that a trace of calls shows the routine that the source has.
        let mut outlined = self.module.functions[self.function].clone();
        outlined.signature = signature;
        outlined.body = mover.body;
        if outlined.span.is_none() {
            outlined.span = self.span;
        }
        Outlined {
            function: self.module.functions.push(outlined),
            arguments,
        }
    }

    /// In order, each once.
    fn locals_named_in(&self, blocks: &[BlockId]) -> Vec<LocalId> {
        let mut locals = Vec::new();
        for root in blocks
            .iter()
            .flat_map(|&block| self.body.blocks[block].roots())
        {
            self.body.visit_tree(root, &mut |_, expr| match &expr.kind {
                Kind::Local(local) => locals.push(*local),
                Kind::Call { into, .. } => locals.extend(into),
                _ => {}
            });
        }
        locals.sort_unstable();
        locals.dedup();
        locals
    }
}

/// Where the new function finds a local of the old one.
#[derive(Clone, Copy)]
enum Home {
    Own(LocalId),
    /// The parameter has its address. The type is that of the parameter's own address.
    Lent(LocalId, TypeId),
}

/// Copies code into a new body.
#[derive(Default)]
struct Mover {
    body: Body,
    homes: IndexMap<LocalId, Home>,
}

impl Mover {
    fn move_blocks(&mut self, old: &Body, blocks: &[BlockId]) {
        let mut moved = SecondaryMap::<BlockId, Option<BlockId>>::new();
        for (position, &block) in blocks.iter().enumerate() {
            moved[block] = Some(BlockId::new(position));
        }
        for &block in blocks {
            let mut copy: Block = old.blocks[block].clone();
            for root in copy.statements.iter_mut().chain(copy.exit.operands_mut()) {
                *root = self.move_tree(old, *root);
            }
            copy.exit
                .retarget(|target| moved[target].expect("no jump leaves a region"));
            let copy = self.body.blocks.push(copy);
            self.body.layout.push(copy);
        }
    }

    fn move_tree(&mut self, old: &Body, id: ExprId) -> ExprId {
        let mut copy = old[id].clone();
        for operand in &mut copy.operands {
            *operand = crate::recurse(|| self.move_tree(old, *operand));
        }
        match &mut copy.kind {
            Kind::Local(local) => match self.homes[&*local] {
                Home::Own(own) => *local = own,
                Home::Lent(parameter, ty) => {
                    let kind = Kind::Local(parameter);
                    let address = self.body.exprs.push(Expr {
                        kind,
                        ty,
                        ..copy.clone()
                    });
                    copy.operands.push(address);
                    copy.kind = Kind::Load;
                }
            },
            Kind::Call { into, .. } => {
                for local in into {
                    let Home::Own(own) = self.homes[&*local] else {
                        unreachable!("a call's results go into locals of the region");
                    };
                    *local = own;
                }
            }
            _ => {}
        }
        copy.effects = self.body.effects_of(&copy.kind, &copy.operands);
        self.body.exprs.push(copy)
    }
}
