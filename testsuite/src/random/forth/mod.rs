//! Random programs in Forth, in the ladder's neutral spelling.

mod effects;
mod evaluate;
mod invent;
mod simplify;

use strum::{Display, EnumIter};

pub(super) use self::invent::invent;
use super::{Sample, Specimen};

type Name = &'static str;
type Code = Vec<Phrase>;

#[derive(Clone, Default)]
pub(super) struct Program {
    variables: Vec<Name>,
    definitions: Vec<Definition>,
    /// Each leaves the stack empty.
    lines: Vec<Code>,
}

#[derive(Clone)]
struct Definition {
    name: Name,
    body: Code,
}

#[derive(Clone)]
enum Phrase {
    Number(i64),
    Text(&'static str),
    Word(Word),
    Fetch(Name),
    Store(Name),
    Call(Name),
    If { then: Code, otherwise: Code },
    Do(Code),
    Until(Code),
}

/// A built-in word.
#[derive(Clone, Copy, PartialEq, Display, EnumIter)]
#[strum(serialize_all = "UPPERCASE")]
enum Word {
    #[strum(serialize = "+")]
    Add,
    #[strum(serialize = "-")]
    Subtract,
    #[strum(serialize = "*")]
    Multiply,
    #[strum(serialize = "/")]
    Divide,
    Mod,
    Min,
    Max,
    #[strum(serialize = "1+")]
    Increment,
    #[strum(serialize = "1-")]
    Decrement,
    #[strum(serialize = "2*")]
    Double,
    #[strum(serialize = "2/")]
    Halve,
    Negate,
    Abs,
    #[strum(serialize = "=")]
    Equal,
    #[strum(serialize = "<>")]
    Unequal,
    #[strum(serialize = "<")]
    Less,
    #[strum(serialize = ">")]
    Greater,
    #[strum(serialize = "0=")]
    IsZero,
    And,
    Or,
    Dup,
    Drop,
    Swap,
    Over,
    Rot,
    #[strum(serialize = "2DUP")]
    TwoDup,
    #[strum(serialize = "2DROP")]
    TwoDrop,
    I,
    J,
    #[strum(serialize = ".")]
    Print,
    Emit,
    Cr,
    Spaces,
}

/// How many values some code takes from the stack, and how many it leaves in their place.
#[derive(Clone, Copy, Default, PartialEq)]
struct Effect {
    takes: usize,
    gives: usize,
}

impl Word {
    /// Its case on the ladder, and its effect.
    fn entry(self) -> (&'static str, Effect) {
        let (construct, takes, gives) = match self {
            Self::Add => ("add", 2, 1),
            Self::Subtract => ("subtract", 2, 1),
            Self::Multiply => ("multiply", 2, 1),
            Self::Divide => ("divide", 2, 1),
            Self::Mod => ("remainder", 2, 1),
            Self::Min | Self::Max => ("min-and-max", 2, 1),
            Self::Increment => ("increment", 1, 1),
            Self::Decrement => ("decrement", 1, 1),
            Self::Double => ("double", 1, 1),
            Self::Halve => ("halve", 1, 1),
            Self::Negate | Self::Abs => ("negate", 1, 1),
            Self::Equal => ("equal", 2, 1),
            Self::Unequal => ("unequal", 2, 1),
            Self::Less => ("less", 2, 1),
            Self::Greater => ("greater", 2, 1),
            Self::IsZero => ("zero-test", 1, 1),
            Self::And | Self::Or => ("and-or", 2, 1),
            Self::Dup => ("dup", 1, 2),
            Self::Drop => ("drop", 1, 0),
            Self::Swap => ("swap", 2, 2),
            Self::Over => ("over", 2, 3),
            Self::Rot => ("rot", 3, 3),
            Self::TwoDup => ("two-dup", 2, 4),
            Self::TwoDrop => ("two-drop", 2, 0),
            Self::I => ("index", 0, 1),
            Self::J => ("outer-index", 0, 1),
            Self::Print => ("number", 1, 0),
            Self::Emit => ("emit", 1, 0),
            Self::Cr => ("line-end", 0, 0),
            Self::Spaces => ("spaces", 1, 0),
        };
        (construct, Effect { takes, gives })
    }
}

impl Specimen for Program {
    fn sample(&self) -> Option<Sample> {
        let mut constructs = effects::survey(self)?.constructs;
        let run = evaluate::run(self)?;
        constructs.extend(run.constructs);
        let variables = self
            .variables
            .iter()
            .map(|name| format!("VARIABLE {name}\n"));
        let definitions = self
            .definitions
            .iter()
            .map(|Definition { name, body }| format!(": {name} {} ;\n", spell(body)));
        let lines = self.lines.iter().map(|line| spell(line) + "\n");
        let source = variables.chain(definitions).chain(lines).collect();
        Some(Sample {
            source,
            input: String::new(),
            output: run.output,
            constructs,
        })
    }

    fn simpler(&self) -> Vec<Self> {
        simplify::simpler_programs(self)
    }
}

fn spell(code: &[Phrase]) -> String {
    let phrase = |phrase: &Phrase| match phrase {
        Phrase::Number(number) => number.to_string(),
        Phrase::Text(text) => format!(".\" {text}\""),
        Phrase::Word(word) => word.to_string(),
        Phrase::Fetch(name) => format!("{name} @"),
        Phrase::Store(name) => format!("{name} !"),
        Phrase::Call(name) => (*name).to_owned(),
        Phrase::If { then, otherwise } if otherwise.is_empty() => {
            format!("IF {} THEN", spell(then))
        }
        Phrase::If { then, otherwise } => {
            format!("IF {} ELSE {} THEN", spell(then), spell(otherwise))
        }
        Phrase::Do(body) => format!("DO {} LOOP", spell(body)),
        Phrase::Until(body) => format!("BEGIN {} UNTIL", spell(body)),
    };
    code.iter().map(phrase).collect::<Vec<_>>().join(" ")
}
