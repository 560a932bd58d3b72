//! `try`, and `goto` out of a routine.
//!
//! Only a call can be tried, so the statements that are guarded are outlined into a function:
//!
//! ```text
//! try s finally t end    =>    code = try(s);  t;  if code != 0 { trap again }
//! ```
//!
//! `break`, `continue` and `exit` cannot jump out of that function. Each notes its number and returns,
//! and is done again once the `try` is over.

use plc_middle::{
    BlockId, Case, Exit, Kind, LocalId, Op, Outlined, Relation, Span, TrapKind, TypeId,
};

use super::{Code, Lowerer};
use crate::typed::{ExprId, Landing, StatementId};

/// What a jump throws. Any number but 0 would do.
const JUMP: i64 = 1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Escape {
    Break,
    Continue,
    Exit,
}

/// Statements that are being outlined.
pub(super) struct Guard {
    /// How many loops are open around them.
    loops: usize,
    end: BlockId,
    escapes: Escapes,
}

/// The ways in which guarded statements may have ended early.
struct Escapes {
    /// The position of the one that was taken, from 1; 0 if none was.
    taken: LocalId,
    kinds: Vec<Escape>,
}

impl Lowerer<'_> {
    pub(super) fn escape(&mut self, escape: Escape) {
        let loops = self.frame.loops.len();
        if let Some(guard) = self.frame.guards.last_mut()
            && (escape == Escape::Exit || guard.loops == loops)
        {
            guard.escapes.kinds.push(escape);
            self.ir
                .assign_local(guard.escapes.taken, guard.escapes.kinds.len() as i64);
            return self.ir.jump(guard.end);
        }
        match escape {
            Escape::Break => self.ir.jump(self.innermost_loop().done),
            Escape::Continue => self.ir.jump(self.innermost_loop().next),
            Escape::Exit => self.leave(),
        }
    }

    fn outlined(&mut self, build: impl FnOnce(&mut Self)) -> (Outlined, Escapes) {
        let span = self.ir.span;
        let taken = self.ir.temporary(TypeId::INT);
        self.ir.assign_local(taken, 0);
        let region = self.ir.open_region();
        let end = self.ir.block("guarded");
        self.frame.guards.push(Guard {
            loops: self.frame.loops.len(),
            end,
            escapes: Escapes {
                taken,
                kinds: Vec::new(),
            },
        });
        build(self);
        let guard = self.frame.guards.pop().expect("it was pushed above");
        self.ir.at(Span::NONE).enter(end);
        self.ir.exit(Exit::Return(Vec::new()));
        let outlined = self.ir.at(span).outline(region);
        // What follows is no statement of the source, and no call in a trace.
        self.ir.at(Span::NONE);
        (outlined, guard.escapes)
    }

    /// Gives the local that says how the statements ended: 0, or the code of a trap.
    fn tried(&mut self, build: impl FnOnce(&mut Self)) -> (LocalId, Escapes) {
        let (outlined, escapes) = self.outlined(build);
        let attempt = self.ir.node(
            Kind::Try(outlined.function),
            outlined.arguments,
            TypeId::INT,
        );
        let code = self.ir.temporary(TypeId::INT);
        self.ir.assign_local(code, attempt);
        (code, escapes)
    }

    fn finish_escapes(&mut self, escapes: Escapes) {
        for (number, escape) in (1i64..).zip(escapes.kinds) {
            let is_taken = self.ir.compare(escapes.taken, Relation::Equal, number);
            let other = self.ir.block("stayed");
            self.ir.require(is_taken, "escaped", other);
            self.escape(escape);
            self.ir.enter(other);
        }
    }

    /// Goes on in a new block if the code is a trap's, and gives the block for when it is not.
    fn if_trapped(&mut self, code: LocalId) -> BlockId {
        let is_trap = self.ir.compare(code, Relation::Unequal, 0);
        let after = self.ir.block("endtry");
        self.ir.require(is_trap, "caught", after);
        after
    }

    /// `span` is for a target that cannot catch to refuse.
    fn caught_exception(&mut self, code: LocalId, span: Span) -> Code {
        let kind = self.at(span, |this| this.ir.op(Op::Caught, ()));
        self.runtime("caught_exception", (kind, code))
    }

    pub(super) fn try_except(
        &mut self,
        body: StatementId,
        exception: ExprId,
        handler: StatementId,
    ) {
        let keyword = self.keyword_span();
        let (code, escapes) = self.tried(|this| this.statement(body));
        let after = self.if_trapped(code);
        let place = self.address(exception);
        let caught = self.caught_exception(code, keyword);
        self.ir.assign(place, caught);
        self.statement(handler);
        self.ir.at(Span::NONE).enter(after);
        self.finish_escapes(escapes);
    }

    pub(super) fn try_finally(&mut self, body: StatementId, cleanup: StatementId) {
        let keyword = self.keyword_span();
        let (code, escapes) = self.tried(|this| this.statement(body));
        let ty = self.exception_type();
        let exception = self.ir.temporary(ty);
        let after = self.if_trapped(code);
        let caught = self.caught_exception(code, keyword);
        self.ir.assign_local(exception, caught);
        let is_halt = self.runtime("is_halt", (exception,));
        self.ir.require(is_halt, "halted", after);
        let caught = self.ir.value(exception);
        self.pass_on(caught);
        self.ir.enter(after);

        // In a function of its own, a `try` within the cleanup leaves this one's trap as the last caught here.
        self.ir.at(keyword);
        let (outlined, own_escapes) = self.outlined(|this| this.statement(cleanup));
        let call = self.ir.call(outlined.function, outlined.arguments);
        self.ir.emit(call);
        self.finish_escapes(own_escapes);

        let after = self.if_trapped(code);
        let caught = self.ir.value(exception);
        self.pass_on(caught);
        self.ir.enter(after);
        self.finish_escapes(escapes);
    }

    fn keyword_span(&self) -> Span {
        let start = self.ir.span.start;
        Span::between(start, start + "try".len() as u32)
    }

    pub(super) fn pass_on(&mut self, exception: Code) {
        self.emit_runtime("send_on", (exception,));
        self.trap_again();
    }

    fn trap_again(&mut self) {
        let code = self.ir.value(JUMP);
        self.ir.trap(TrapKind::Again, "", Some(code));
    }

    pub(super) fn unwind(&mut self) {
        if self.features.catches {
            self.emit_runtime("note_jump", ());
        }
        let code = self.ir.value(JUMP);
        self.ir.trap(
            TrapKind::Thrown,
            "the block of this label is not running",
            Some(code),
        );
    }

    /// The body of a routine that those within it may jump to. It is tried, and tried again from the
    /// label whenever one of them does.
    pub(super) fn body_with_landing(&mut self, body: &[StatementId], landing: &Landing) {
        let again = self.ir.block("landing");
        self.ir.enter(again);
        let (code, escapes) = self.tried(|this| {
            this.resume_at_label(landing);
            for &statement in body {
                this.statement(statement);
            }
        });
        let after = self.if_trapped(code);
        let chosen = self.variable(landing.variable).address();
        let chosen = self.ir.load(chosen);
        let is_ours = self.ir.compare(chosen, Relation::Unequal, 0);
        let other = self.ir.block("unwinding");
        self.ir.require(is_ours, "landed", other);
        if self.features.catches {
            self.emit_runtime("note_landing", ());
        }
        self.ir.jump(again);
        self.ir.enter(other);
        self.trap_again();
        self.ir.enter(after);
        self.finish_escapes(escapes);
    }

    fn resume_at_label(&mut self, landing: &Landing) {
        self.ir.at(Span::NONE);
        let [variable, again] = [(); 2].map(|()| self.variable(landing.variable).address());
        let chosen = self.ir.load(variable);
        let chosen = self.ir.hold(chosen);
        self.ir.assign(again, 0);
        let case = |(number, &label)| Case {
            low: number,
            high: number,
            target: self.label(label),
        };
        let cases = (1..).zip(&landing.labels).map(case).collect();
        let value = self.ir.value(chosen);
        let otherwise = self.ir.block("begin");
        self.ir.exit(Exit::Switch {
            value,
            cases,
            otherwise,
        });
        self.ir.enter(otherwise);
    }
}
