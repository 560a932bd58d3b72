//! What a word does to the stacks, and what else it can do.

use plc_middle::{Op, Span, TypeId};

use crate::code::{Bank, Code, FileCall, Instruction, SlotId, address};
use crate::dictionary::{Dictionary, WordId};

/// By bank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effect {
    pub(crate) takes: [usize; 3],
    pub(crate) leaves: [usize; 3],
    pub(crate) never_returns: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    /// None unless it is fixed.
    pub(crate) effect: Option<Effect>,
    pub(crate) reach: Reach,
}

/// What a word, or anything that it calls, can do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reach(u8);

impl Reach {
    pub(crate) const STORES: Self = Self(1);
    pub(crate) const MOVES_HERE: Self = Self(2);
    pub(crate) const CHANGES_BASE: Self = Self(4);
    pub(crate) const STAGED: Self = Self(8);
    pub(crate) const THROWS: Self = Self(16);
    pub(crate) const EXECUTES: Self = Self(32);
    /// Its definition has had an error.
    pub(crate) const BROKEN: Self = Self(64);
    pub(crate) const READS_LINE: Self = Self(128);

    pub(crate) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl std::ops::BitOr for Reach {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Something wrong, or suspect, in how a definition uses its stacks.
pub(crate) enum Finding {
    TakesReturn(Span),
    LeavesReturn(Span, i64),
    UnevenReturns(Span),
    UnevenBranches(Span, [Effect; 2]),
}

impl Effect {
    fn new(bank: Bank, takes: usize, leaves: usize) -> Self {
        Self::default().and(bank, takes, leaves)
    }

    fn and(mut self, bank: Bank, takes: usize, leaves: usize) -> Self {
        self.takes[bank as usize] += takes;
        self.leaves[bank as usize] += leaves;
        self
    }

    pub(crate) fn uses_returns(self) -> bool {
        self.takes[Bank::Returns as usize] + self.leaves[Bank::Returns as usize] > 0
    }
}

/// As a stack comment, with made-up names.
impl std::fmt::Display for Effect {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names = |name: &str, count: usize| {
            if count > 8 {
                format!(" {count}*{name}")
            } else {
                format!(" {name}").repeat(count)
            }
        };
        write!(
            f,
            "({} --{} )",
            names("x", self.takes[0]),
            names("x", self.leaves[0])
        )?;
        if self.takes[1] + self.leaves[1] > 0 {
            write!(
                f,
                " ( F:{} --{} )",
                names("r", self.takes[1]),
                names("r", self.leaves[1])
            )?;
        }
        Ok(())
    }
}

/// None if it is not fixed.
fn effect_of(instruction: &Instruction, dictionary: &Dictionary) -> Option<Effect> {
    use Bank::{Cells, Floats, Returns};
    use Instruction::*;
    Some(match *instruction {
        Literal(bank, _) | Get(_, bank) | GetLocal(_, bank) => Effect::new(bank, 0, 1),
        Source(_) => Effect::new(Cells, 0, 2),
        Drop(bank) | Set(_, bank) | SetLocal(_, bank) => Effect::new(bank, 1, 0),
        Pick(bank, depth) => Effect::new(bank, depth + 1, depth + 2),
        Roll(bank, depth) => Effect::new(bank, depth + 1, depth + 1),
        Move { from, to } => Effect::new(from, 1, 0).and(to, 0, 1),
        Peek(depth) => Effect::new(Returns, depth + 1, depth + 1).and(Cells, 0, 1),
        Operate(op) => {
            let result = Effect::new(
                Bank::of(Some(op.result())),
                0,
                usize::from(op.result() != TypeId::UNIT),
            );
            op.operand_types()
                .fold(result, |effect, ty| effect.and(Bank::of(ty), 1, 0))
        }
        Compare(bank, _) => Effect::new(bank, 2, 0).and(Cells, 0, 1),
        Select => Effect::new(Cells, 3, 1),
        WriteCell | JumpIfZero(_) | Throw(_) => Effect::new(Cells, 1, 0),
        WritePadded | DeferStore => Effect::new(Cells, 2, 0),
        Significand => Effect::new(Cells, 1, 2).and(Floats, 1, 0),
        ReadFloat => Effect::new(Cells, 3, 0).and(Floats, 0, 1),
        OnFile(call) => Effect::new(Cells, call.takes(), 1),
        HeapStart => Effect::new(Cells, 0, 1),
        Body | DeferFetch => Effect::new(Cells, 1, 1),
        Print(_) | StoreText(..) | AtRunTime(_) | Fail(..) | Bye | Exit | Jump(_) | Join
        | Landing => Effect::default(),
        Call(word) => dictionary[word].summary.effect?,
        Depth(_) | PickAny | RollAny | Execute | Catch | Staged(_) | Compile(_) | Does(_)
        | Forget(_) => {
            return None;
        }
    })
}

fn reach_of(code: &Code, own: WordId, dictionary: &Dictionary) -> Reach {
    let reach =
        code.iter()
            .enumerate()
            .fold(Reach::default(), |reach, (index, (instruction, _))| {
                let is_fetched = matches!(
                    code.get(index + 1),
                    Some((Instruction::Operate(Op::LoadWord), _))
                );
                reach
                    | match *instruction {
                        Instruction::Set(SlotId::HERE, _) => Reach::MOVES_HERE,
                        Instruction::Literal(_, address::BASE) if !is_fetched => {
                            Reach::CHANGES_BASE
                        }
                        Instruction::Operate(
                            Op::StoreByte
                            | Op::StoreWord
                            | Op::StoreReal
                            | Op::FillBytes
                            | Op::MoveBytes,
                        )
                        | Instruction::OnFile(FileCall::Read)
                        | Instruction::Set(..)
                        | Instruction::DeferStore => Reach::STORES,
                        Instruction::Throw(_) => Reach::THROWS,
                        Instruction::Source(_) => Reach::READS_LINE,
                        Instruction::Execute | Instruction::Catch => Reach::EXECUTES,
                        Instruction::Call(word) if word != own => dictionary[word].summary.reach,
                        _ if instruction.is_staged() => Reach::STAGED,
                        _ => Reach::default(),
                    }
            });
    // The books of the heap and of the files are nothing that the evaluator knows.
    if let Some((Instruction::AtRunTime(_), _)) = code.first() {
        reach.without(Reach::STORES)
    } else {
        reach
    }
}

/// For recursion, it assumes the effect of the paths that do not recurse, and then checks that.
pub(crate) fn summarise(
    code: &Code,
    own: WordId,
    dictionary: &Dictionary,
) -> (Summary, Option<Finding>) {
    const ATTEMPTS: usize = 4;
    let recurses = code
        .iter()
        .any(|(instruction, _)| matches!(*instruction, Instruction::Call(word) if word == own));
    let mut assumed = Some(Effect {
        never_returns: true,
        ..Effect::default()
    });
    for attempt in 1.. {
        let effect_of = |instruction: &Instruction| match *instruction {
            Instruction::Call(word) if word == own => assumed,
            _ => effect_of(instruction, dictionary),
        };
        let (effect, finding) = Walk::new(code).run(effect_of);
        if !recurses || effect == assumed || assumed.is_none() {
            let effect = if recurses && effect != assumed {
                None
            } else {
                effect
            };
            return (
                Summary {
                    effect,
                    reach: reach_of(code, own, dictionary),
                },
                finding,
            );
        }
        assumed = if attempt < ATTEMPTS { effect } else { None };
    }
    unreachable!("the last attempt assumes no effect")
}

/// A word that takes or leaves more counts as having no fixed effect. Each cell of one is a parameter or a
/// result, and a chain of words can double their number at every step.
const WIDEST_EFFECT: usize = 1000;

/// Depths are counted from those at the start, by bank.
type Depths = [i64; 3];

struct Walk<'a> {
    code: &'a Code,
    /// For each instruction that has been reached, and for the end.
    depths: Vec<Option<Depths>>,
    pending: Vec<usize>,
    lowest: Depths,
    is_fixed: bool,
    finding: Option<Finding>,
}

impl<'a> Walk<'a> {
    fn new(code: &'a Code) -> Self {
        Self {
            code,
            depths: vec![None; code.len() + 1],
            pending: Vec::new(),
            lowest: [0; 3],
            is_fixed: true,
            finding: None,
        }
    }

    fn run(
        mut self,
        effect_of: impl Fn(&Instruction) -> Option<Effect>,
    ) -> (Option<Effect>, Option<Finding>) {
        let mut has_variable_call = false;
        self.arrive(0, [0; 3], 0);
        while let Some(index) = self.pending.pop() {
            let Some((instruction, span)) = self.code.get(index) else {
                continue;
            };
            let Some(mut depths) = self.depths[index] else {
                continue;
            };
            let effect = effect_of(instruction);
            has_variable_call |= effect.is_none();
            let effect = effect.unwrap_or_default();
            for (bank, depth) in depths.iter_mut().enumerate() {
                *depth -= effect.takes[bank] as i64;
                self.lowest[bank] = self.lowest[bank].min(*depth);
                if bank == Bank::Returns as usize && *depth < 0 {
                    self.finding.get_or_insert(Finding::TakesReturn(*span));
                }
                *depth += effect.leaves[bank] as i64;
            }
            let is_last = matches!(instruction, Instruction::Exit);
            if is_last && depths[Bank::Returns as usize] > 0 {
                self.report(Finding::LeavesReturn(*span, depths[Bank::Returns as usize]));
            }
            let next = (instruction.continues() && !effect.never_returns).then_some(index + 1);
            for successor in instruction
                .target()
                .into_iter()
                .chain(next)
                .chain(is_last.then_some(self.code.len()))
            {
                self.arrive(successor, depths, index);
            }
        }
        let end = self.depths[self.code.len()];
        let effect = (self.is_fixed && !has_variable_call)
            .then(|| Effect {
                never_returns: end.is_none(),
                ..self.effect(end.unwrap_or(self.lowest))
            })
            .filter(|effect| {
                effect
                    .takes
                    .iter()
                    .chain(&effect.leaves)
                    .all(|&cells| cells <= WIDEST_EFFECT)
            });
        (
            effect,
            self.finding.filter(|finding| {
                !has_variable_call || !matches!(finding, Finding::UnevenBranches(..))
            }),
        )
    }

    fn effect(&self, depths: Depths) -> Effect {
        let takes = self.lowest.map(|lowest| -lowest as usize);
        Effect {
            takes,
            leaves: std::array::from_fn(|bank| (depths[bank] - self.lowest[bank]) as usize),
            never_returns: false,
        }
    }

    /// An error takes the place of a warning.
    fn report(&mut self, finding: Finding) {
        if matches!(self.finding, None | Some(Finding::UnevenBranches(..))) {
            self.finding = Some(finding);
        }
    }

    fn arrive(&mut self, index: usize, depths: Depths, from: usize) {
        let Some(known) = self.depths[index] else {
            self.depths[index] = Some(depths);
            return self.pending.push(index);
        };
        // A forward jump lands on the closing word's `Landing`, and a backward one is that word's own.
        let span = self.code[if index <= from || index == self.code.len() {
            from
        } else {
            index
        }]
        .1;
        if known[Bank::Returns as usize] != depths[Bank::Returns as usize] {
            self.report(Finding::UnevenReturns(span));
        } else if known != depths && std::mem::replace(&mut self.is_fixed, false) && index > from {
            self.finding.get_or_insert(Finding::UnevenBranches(
                span,
                [self.effect(known), self.effect(depths)],
            ));
        }
    }
}
