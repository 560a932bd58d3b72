//! Control structures.

use plc_frontend::limits::DEEPEST_TREE;
use plc_frontend::mistakes::{too_many, unclosed};
use plc_middle::{Relation, Span};

use super::{Compiler, Step};
use crate::code::{Bank, Instruction};
use crate::limits::DEEPEST_LOOP;
use crate::mistakes;

/// An item of the control-flow stack.
#[derive(Clone)]
pub(super) struct Open {
    structure: Structure,
    /// Where a loop starts.
    start: usize,
    /// The jumps that go to its end.
    exits: Vec<usize>,
    /// How many locals were in scope.
    locals: usize,
    pub(super) span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Structure {
    If,
    Begin,
    Do,
    For,
    Case,
    Of,
}

impl Structure {
    /// The words that open and close it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::If => ("IF", "THEN"),
            Self::Begin => ("BEGIN", "UNTIL`, `REPEAT` or `AGAIN"),
            Self::Do => ("DO", "LOOP"),
            Self::For => ("FOR", "NEXT"),
            Self::Case => ("CASE", "ENDCASE"),
            Self::Of => ("OF", "ENDOF"),
        }
    }
}

impl Compiler<'_> {
    /// Outside a definition, a structure gets a nameless one.
    pub(super) fn need_definition(&mut self) {
        if self.definition.is_none() {
            let word = self.dictionary.add(self.token(), self.span);
            self.open_definition(word, true);
        }
    }

    pub(super) fn open(&mut self, structure: Structure, exits: Vec<usize>) -> Step {
        let span = self.span;
        let definition = self.current()?;
        let is_counted = |structure| matches!(structure, Structure::Do | Structure::For);
        if is_counted(structure)
            && definition
                .open
                .iter()
                .filter(|open| is_counted(open.structure))
                .count()
                == DEEPEST_LOOP
        {
            return Err(self.give_up(too_many(
                DEEPEST_LOOP,
                "counted loops inside one another",
                span,
            )));
        } else if definition.open.len() == DEEPEST_TREE {
            return Err(self.give_up(too_many(
                DEEPEST_TREE,
                "structures inside one another",
                span,
            )));
        }
        definition.barrier = definition.code.len();
        definition.open.push(Open {
            structure,
            start: definition.code.len(),
            exits,
            locals: definition.visible.len(),
            span,
        });
        Ok(())
    }

    /// Structures that are open inside the one that is wanted are reported, and dropped.
    fn close(&mut self, wanted: Structure) -> Step<Open> {
        let token = self.token();
        let span = self.span;
        let open = self
            .definition
            .as_ref()
            .map_or(&[][..], |definition| &definition.open);
        let Some(position) = open.iter().rposition(|open| open.structure == wanted) else {
            return Err(mistakes::closes_nothing(token, wanted.words().0, span).into());
        };
        let mut inner = self.current()?.open.split_off(position);
        let open = inner.remove(0);
        self.report_open(inner);
        Ok(open)
    }

    pub(super) fn report_open_structures(&mut self) {
        let open = self
            .definition
            .as_mut()
            .map(|definition| std::mem::take(&mut definition.open));
        self.report_open(open.unwrap_or_default());
    }

    /// A closing word that has had its own error may have been meant for one of these.
    fn report_open(&mut self, structures: Vec<Open>) {
        let Some(definition) = self.definition.as_mut() else {
            return;
        };
        if structures.is_empty() {
            return;
        }
        let excused = std::mem::take(&mut definition.stray_closers);
        definition.is_broken = true;
        for Open {
            structure, span, ..
        } in structures.into_iter().rev().skip(excused)
        {
            let error = unclosed(
                &format!("`{}`", self.source.slice(span)),
                span,
                structure.words().1,
            );
            self.report(if span == self.span {
                error
            } else {
                error.secondary(self.span, "still open here")
            });
        }
    }

    /// Emits a jump whose target is set later, and gives its place.
    pub(super) fn jump(&mut self) -> Step<usize> {
        self.emit(Instruction::Jump(0))?;
        Ok(self.current()?.code.len() - 1)
    }

    /// Like [`Self::jump`], for one that is taken on zero. After `?DUP` it leaves one depth on each path.
    pub(super) fn branch(&mut self) -> Step<usize> {
        let duplicate = self.made_builtins.get("?dup").copied();
        let definition = self.current()?;
        let (length, is_negated) = match definition.tail() {
            [.., (Instruction::Call(word), _)] if Some(*word) == duplicate => (1, false),
            [
                ..,
                (Instruction::Call(word), _),
                (Instruction::Literal(Bank::Cells, 0), _),
                (Instruction::Compare(Bank::Cells, Relation::Equal), _),
            ] if Some(*word) == duplicate => (3, true),
            _ => {
                return self
                    .emit(Instruction::JumpIfZero(0))
                    .and_then(|()| Ok(self.current()?.code.len() - 1));
            }
        };
        let first = definition.code.len() - length;
        let duplicate = definition.code[first].1;
        definition.code.truncate(first);
        // The words become one, which a debugger steps over as a whole.
        let last = self.span;
        self.span = duplicate.to(last);
        let jump = self.branch_keeping_nonzero(is_negated);
        self.span = last;
        jump
    }

    fn branch_keeping_nonzero(&mut self, is_negated: bool) -> Step<usize> {
        ["dup", "0="]
            .into_iter()
            .try_for_each(|word| self.compile_builtin(word))?;
        let when_kept = self.branch()?;
        self.compile_builtin("drop")?;
        if is_negated {
            return Ok(when_kept);
        }
        let when_zero = self.jump()?;
        self.land(&[when_kept])?;
        Ok(when_zero)
    }

    fn aim(&mut self, jump: usize, at: usize) -> Step {
        if let (Instruction::Jump(target) | Instruction::JumpIfZero(target), _) =
            &mut self.current()?.code[jump]
        {
            *target = at;
        }
        Ok(())
    }

    pub(super) fn land(&mut self, jumps: &[usize]) -> Step {
        let here = self.current()?.code.len();
        jumps.iter().try_for_each(|&jump| self.aim(jump, here))?;
        self.emit(Instruction::Landing)?;
        self.current()?.barrier = here + 1;
        Ok(())
    }

    fn end(&mut self, open: &Open) -> Step {
        self.current()?.visible.truncate(open.locals);
        self.land(&open.exits)
    }

    pub(super) fn if_(&mut self) -> Step {
        self.need_definition();
        let jump = self.branch()?;
        self.open(Structure::If, vec![jump])
    }

    pub(super) fn ahead(&mut self) -> Step {
        let jump = self.jump()?;
        self.open(Structure::If, vec![jump])
    }

    pub(super) fn else_(&mut self) -> Step {
        let open = self.close(Structure::If)?;
        let jump = self.jump()?;
        self.end(&open)?;
        self.current()?.open.push(Open {
            exits: vec![jump],
            ..open
        });
        Ok(())
    }

    pub(super) fn then(&mut self) -> Step {
        let open = self.close_counting(Structure::If)?;
        self.end(&open)
    }

    /// Like [`Self::close`], for a word that would have ended whichever structure was meant.
    fn close_counting(&mut self, wanted: Structure) -> Step<Open> {
        self.close(wanted).inspect_err(|_| {
            if let Some(definition) = &mut self.definition {
                definition.stray_closers += 1;
            }
        })
    }

    pub(super) fn begin(&mut self) -> Step {
        self.need_definition();
        self.open(Structure::Begin, Vec::new())
    }

    /// `UNTIL` or `AGAIN`
    pub(super) fn go_back(&mut self, is_conditional: bool) -> Step {
        let open = self.close_counting(Structure::Begin)?;
        let jump = if is_conditional {
            self.branch()?
        } else {
            self.jump()?
        };
        self.current()?.visible.truncate(open.locals);
        self.aim(jump, open.start)
    }

    pub(super) fn while_(&mut self) -> Step {
        let inner = match self.current()?.open.last().map(|open| open.structure) {
            Some(structure @ (Structure::Do | Structure::For)) => self.close(structure)?,
            _ => self.close(Structure::Begin)?,
        };
        let jump = self.branch()?;
        self.open(Structure::If, vec![jump])?;
        self.current()?.open.push(inner);
        Ok(())
    }

    pub(super) fn repeat(&mut self) -> Step {
        self.go_back(false)?;
        match self.current()?.open.last().map(|open| open.structure) {
            Some(Structure::If) => self.then(),
            _ => Err(mistakes::closes_nothing(self.token(), "WHILE", self.span).into()),
        }
    }

    /// `entry` moves the limit and the index to the return stack. If `may_skip`, it leaves whether to loop.
    pub(super) fn do_(
        &mut self,
        structure: Structure,
        entry: &'static str,
        may_skip: bool,
    ) -> Step {
        self.need_definition();
        self.compile_builtin(entry)?;
        let exits = if may_skip {
            vec![self.branch()?]
        } else {
            Vec::new()
        };
        self.open(structure, exits)
    }

    /// `step` moves the index, and leaves whether the loop is over.
    pub(super) fn loop_(&mut self, structure: Structure, step: &'static str) -> Step {
        let open = self.close_counting(structure)?;
        self.compile_builtin(step)?;
        let jump = self.branch()?;
        self.aim(jump, open.start)?;
        self.end(&open)?;
        self.compile_builtin("unloop")
    }

    pub(super) fn leave(&mut self) -> Step {
        let token = self.token();
        let span = self.span;
        let jump = self.jump()?;
        let innermost = self
            .current()?
            .open
            .iter_mut()
            .rfind(|open| matches!(open.structure, Structure::Do | Structure::For));
        innermost
            .ok_or_else(|| mistakes::outside_loop(token, span))?
            .exits
            .push(jump);
        Ok(())
    }

    pub(super) fn case(&mut self) -> Step {
        self.need_definition();
        self.open(Structure::Case, Vec::new())
    }

    pub(super) fn of(&mut self) -> Step {
        ["over", "="]
            .into_iter()
            .try_for_each(|word| self.compile_builtin(word))?;
        let jump = self.branch()?;
        self.compile_builtin("drop")?;
        self.open(Structure::Of, vec![jump])
    }

    /// Programs make their own kinds of `OF` from `IF`, and end them with `ENDOF`.
    pub(super) fn endof(&mut self) -> Step {
        let is_if = matches!(
            self.current()?.open[..],
            [
                ..,
                Open {
                    structure: Structure::Case,
                    ..
                },
                Open {
                    structure: Structure::If,
                    ..
                }
            ]
        );
        let arm = self.close_counting(if is_if { Structure::If } else { Structure::Of })?;
        let jump = self.jump()?;
        self.end(&arm)?;
        let mut case = self.close(Structure::Case)?;
        case.exits.push(jump);
        self.current()?.open.push(case);
        Ok(())
    }

    pub(super) fn endcase(&mut self) -> Step {
        let open = self.close_counting(Structure::Case)?;
        self.compile_builtin("drop")?;
        self.end(&open)
    }

    /// `CS-PICK` or `CS-ROLL`
    pub(super) fn move_control(&mut self, copies: bool) -> Step {
        let depth = self.pop()?;
        let token = self.token();
        let span = self.span;
        let open = &mut self.current()?.open;
        let position = usize::try_from(depth)
            .ok()
            .and_then(|depth| open.len().checked_sub(depth + 1));
        let position =
            position.ok_or_else(|| mistakes::closes_nothing(token, "structure", span))?;
        let item = if copies {
            open[position].clone()
        } else {
            open.remove(position)
        };
        open.push(item);
        Ok(())
    }
}
