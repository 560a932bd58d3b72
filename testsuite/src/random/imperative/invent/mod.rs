//! Makes up a program, by generate and test.
//!
//! A program grows by one piece at a time, and a piece stays only if the whole still has a meaning and
//! keeps to the vocabulary. So the choices below need only be likely to fit, never certain to.
//! It first gives every variable a value, from the input where it can, so that no optimiser can fold the
//! rest away. It prints them all at its end, so that no wrong value goes unseen.

mod declarations;
mod expressions;
mod statements;

use fastrand::Rng;

use super::{Block, Name, Program, Style, Syntax, Variable};
use crate::random::Specimen;
use crate::random::vocabulary::Vocabulary;

const ATTEMPTS_PER_PIECE: usize = 8;

struct Inventor<'a> {
    /// What the program must keep to.
    vocabulary: &'a Vocabulary,
    /// The part of that which this program draws on.
    swarm: Vocabulary,
    random: &'a mut Rng,
    program: Program,
    scope: Scope,
}

/// What the code in hand may use.
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    /// Those of the loops around it, which it may read.
    counters: Vec<Name>,
    /// Those that are free for further loops.
    spare_counters: Vec<Name>,
    is_pure: bool,
}

pub(in crate::random) fn invent(
    syntax: Syntax,
    vocabulary: &Vocabulary,
    random: &mut Rng,
) -> Program {
    let swarm = vocabulary.swarm(random);
    let style = Style {
        lists_names: swarm.has("name-list") || !vocabulary.has("declarations"),
        brackets_single_statements: swarm.has("block") && random.bool(),
        omits_last_semicolons: swarm.has("no-last-semicolon") && random.bool(),
        // A unit of Fortran never sees another's variables.
        routines_come_first: matches!(syntax, Syntax::Fortran)
            || (swarm.has("function") && (random.bool() || !vocabulary.has("function-after-var"))),
    };
    let program = Program {
        syntax,
        style,
        globals: Vec::new(),
        routines: Vec::new(),
        body: Block::new(),
    };
    let mut inventor = Inventor {
        vocabulary,
        swarm,
        random,
        program,
        scope: Scope::default(),
    };
    inventor.declare_variables();
    inventor.define_routines();
    for _ in 0..inventor.random.usize(2..=8) {
        inventor.grow(|inventor| inventor.statements(0));
    }
    inventor.print_variables();
    inventor.program
}

impl Inventor<'_> {
    /// Adds what `piece` gives to the body, and keeps whatever else it has done, if all that fits.
    fn grow(&mut self, piece: impl Fn(&mut Self) -> Block) {
        for _ in 0..ATTEMPTS_PER_PIECE {
            let program = self.program.clone();
            let scope = self.scope.clone();
            let statements = piece(self);
            self.program.body.extend(statements);
            if self
                .program
                .sample()
                .is_some_and(|sample| self.vocabulary.cover(&sample).is_some())
            {
                return;
            }
            self.program = program;
            self.scope = scope;
        }
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }
}
