//! Works out the stack effect of each definition, and from that the constructs that a program has.
//!
//! It follows the stack's height through the code, counted from where the code began. The lowest height
//! says how many arguments a word takes:
//!
//! ```text
//! : gap SWAP - ;      heights 0, (-2) 0, (-2) -1      so it takes 2, and gives 1
//! ```

use std::collections::HashMap;

use super::{Effect, Name, Phrase, Program, Word};
use crate::random::vocabulary::{Constructs, has_signs};

/// The ladder's other cases hold no more values at once.
const SHALLOW_STACK: isize = 3;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) constructs: Constructs,
    pub(super) words: HashMap<Name, Summary>,
    variables: Vec<Name>,
}

/// Of a definition, with those that it calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) effect: Effect,
    has_choice: bool,
    has_loop: bool,
    is_called: bool,
}

/// Through one definition or one line.
#[derive(Default)]
struct Walk {
    is_definition: bool,
    height: isize,
    lowest: isize,
    choices_open: usize,
    loops_open: usize,
    summary: Summary,
}

/// None if some code is empty, uses an unknown name, or leaves the stack's height in doubt.
pub(super) fn survey(program: &Program) -> Option<Survey> {
    let mut survey = Survey {
        variables: program.variables.clone(),
        ..Survey::default()
    };
    for definition in &program.definitions {
        let mut walk = Walk {
            is_definition: true,
            ..Walk::default()
        };
        survey.code(&definition.body, &mut walk)?;
        let effect = Effect {
            takes: walk.lowest.unsigned_abs(),
            gives: walk.height.abs_diff(walk.lowest),
        };
        survey.note_if("result", effect.gives > 0);
        survey.note_if("argument", effect.takes > 0);
        survey.note_if("arguments", effect.takes > 1);
        survey.note_if(
            "if-on-argument",
            effect.takes > 0 && walk.summary.has_choice,
        );
        survey.note_if(
            "bound-from-caller",
            effect.takes > 0 && walk.summary.has_loop,
        );
        survey.words.insert(
            definition.name,
            Summary {
                effect,
                ..walk.summary
            },
        );
    }
    for line in &program.lines {
        let mut walk = Walk::default();
        survey.code(line, &mut walk)?;
        if walk.lowest < 0 || walk.height > 0 {
            return None;
        }
    }
    (!program.lines.is_empty()).then_some(survey)
}

impl Survey {
    fn note_if(&mut self, construct: &'static str, is_there: bool) {
        if is_there {
            self.constructs.insert(construct);
        }
    }

    fn code(&mut self, code: &[Phrase], walk: &mut Walk) -> Option<()> {
        for phrase in code {
            self.phrase(phrase, walk)?;
            self.note_if("deep-stack", walk.height > SHALLOW_STACK);
        }
        (!code.is_empty()).then_some(())
    }

    fn phrase(&mut self, phrase: &Phrase, walk: &mut Walk) -> Option<()> {
        match phrase {
            Phrase::Fetch(name) | Phrase::Store(name) if !self.variables.contains(name) => {
                return None;
            }
            Phrase::Word(Word::I) if walk.loops_open < 1 => return None,
            Phrase::Word(Word::J) if walk.loops_open < 2 => return None,
            Phrase::Number(_) | Phrase::Fetch(_) => walk.apply(0, 1),
            Phrase::Store(_) => walk.apply(1, 0),
            Phrase::Text(text) => self.note_if("words-in-text", has_signs(text)),
            Phrase::Word(word) => {
                let (construct, effect) = word.entry();
                self.constructs.insert(construct);
                walk.apply(effect.takes, effect.gives);
            }
            Phrase::Call(name) => self.call(name, walk)?,
            Phrase::If { then, otherwise } => self.choice(then, otherwise, walk)?,
            Phrase::Do(body) => self.counted_loop(body, walk)?,
            Phrase::Until(body) => {
                let height = walk.height;
                self.code(body, walk)?;
                walk.apply(1, 0);
                walk.summary.has_loop = true;
                return (walk.height == height && walk.is_definition).then_some(());
            }
        }
        Some(())
    }

    fn call(&mut self, name: Name, walk: &mut Walk) -> Option<()> {
        let entry = self.words.get_mut(name)?;
        let callee = *entry;
        entry.is_called = true;
        self.note_if("called-twice", callee.is_called);
        self.note_if("if-called-twice", callee.is_called && callee.has_choice);
        self.note_if("loop-called-twice", callee.is_called && callee.has_loop);
        self.note_if("nested-call", walk.is_definition);
        self.note_if(
            "nested-argument",
            walk.is_definition && callee.effect.takes > 0,
        );
        self.note_if(
            "value-below-call",
            walk.height > callee.effect.takes as isize,
        );
        walk.summary.has_choice |= callee.has_choice;
        walk.summary.has_loop |= callee.has_loop;
        walk.apply(callee.effect.takes, callee.effect.gives);
        Some(())
    }

    fn choice(&mut self, then: &[Phrase], otherwise: &[Phrase], walk: &mut Walk) -> Option<()> {
        self.note_if("nested-if", walk.choices_open > 0);
        self.constructs.insert(if otherwise.is_empty() {
            "if"
        } else {
            "if-else"
        });
        walk.summary.has_choice = true;
        walk.apply(1, 0);
        walk.choices_open += 1;
        let before = walk.height;
        self.code(then, walk)?;
        let after = std::mem::replace(&mut walk.height, before);
        if !otherwise.is_empty() {
            self.code(otherwise, walk)?;
        }
        walk.choices_open -= 1;
        self.note_if("value-from-if", after != before);
        (walk.height == after).then_some(())
    }

    fn counted_loop(&mut self, body: &[Phrase], walk: &mut Walk) -> Option<()> {
        self.note_if("top-level-do", !walk.is_definition);
        self.note_if("nested-do", walk.loops_open > 0);
        self.note_if("loops-in-a-row", self.constructs.contains("do"));
        self.constructs.insert("do");
        walk.summary.has_loop = true;
        walk.apply(2, 0);
        let before = walk.height;
        let lowest_outside = std::mem::replace(&mut walk.lowest, before);
        walk.loops_open += 1;
        self.code(body, walk)?;
        walk.loops_open -= 1;
        self.note_if("running-total", walk.lowest < before);
        walk.lowest = walk.lowest.min(lowest_outside);
        (walk.height == before).then_some(())
    }
}

impl Walk {
    fn apply(&mut self, takes: usize, gives: usize) {
        self.height -= takes as isize;
        self.lowest = self.lowest.min(self.height);
        self.height += gives as isize;
    }
}
