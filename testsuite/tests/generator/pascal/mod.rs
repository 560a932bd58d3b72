//! Random programs in Pascal's own terms: records, pointers, dynamic and open arrays, every kind of
//! parameter, `with`, nested and procedural routines, sets and shared strings.
//!
//! A program ends, because a routine calls only earlier ones and each loop is short. It seldom traps,
//! because every variable starts with no empty string, no array shorter than 2 and no nil in it.
//!
//! An *orderly* program has one meaning in Free Pascal too: its operands have no side effects, and no
//! address is held while the array that it leads into can move. The others do both as they please.

mod expressions;
mod places;
mod routines;
mod statements;

use fastrand::Rng;

const PRELUDE: &str = include_str!("prelude.pas");

#[derive(Clone, Copy, Debug, PartialEq)]
enum Type {
    Integer,
    Char,
    String,
    Row,
    Bits,
    Ints,
    Item,
    Items,
    Link,
    Unary,
    /// Only what a pointer leads to.
    Node,
    /// Only parameters.
    OpenInts,
    OpenItems,
}

/// Those that a variable can have.
const TYPES: [Type; 10] = {
    use Type::*;
    [
        Integer, Char, String, Row, Bits, Ints, Item, Items, Link, Unary,
    ]
};

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    is_writable: bool,
    /// Whether it may be a part of a dynamic array, as a `var` parameter may.
    may_move: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Passing {
    Value,
    Var,
    Const,
    ConstRef,
    Out,
}

/// What a routine, or a statement, may do.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Conduct {
    /// It changes only its own variables.
    Pure,
    /// It changes anything, but neither resizes a dynamic array nor lets go of one.
    Steady,
    Moving,
}

#[derive(Clone)]
struct Routine {
    name: String,
    parameters: Vec<(Passing, Type)>,
    result: Option<Type>,
    conduct: Conduct,
}

struct Generator {
    random: Rng,
    is_orderly: bool,
    variables: Vec<Variable>,
    routines: Vec<Routine>,
    conduct: Conduct,
    /// How many more calls the routine at hand may have, which bounds the time of a run.
    calls_left: u32,
    is_in_loop: bool,
    names: usize,
    lines: Vec<String>,
}

pub(crate) fn program(seed: u64, is_orderly: bool) -> Vec<String> {
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        is_orderly,
        variables: Vec::new(),
        routines: Vec::new(),
        conduct: Conduct::Moving,
        calls_left: 0,
        is_in_loop: false,
        names: 0,
        lines: vec![PRELUDE.to_owned()],
    };
    generator.main();
    generator.lines
}

/// Such a line is one statement, which a program can do without.
pub(crate) fn is_statement(line: &str) -> bool {
    line.starts_with("  ")
}

impl Generator {
    fn main(&mut self) {
        // What an orderly program passes where an alias could change its meaning. Nothing else names them.
        for ty in TYPES {
            self.lines
                .push(format!("var fixed{ty:?}, spare{ty:?}: {ty:?};"));
        }
        let mut types = TYPES.to_vec();
        for _ in 0..3 {
            types.push(self.pick(&TYPES));
        }
        let globals = self.declare(&types);
        for _ in 0..self.random.usize(2..6) {
            self.routine(true);
        }
        self.lines
            .push("var i: integer; at: ^integer; extra: Link;\nbegin".to_owned());
        for ty in TYPES {
            self.lines.push(format!("Start{ty:?}(fixed{ty:?}, 9);"));
        }
        self.start(&globals);
        self.conduct = Conduct::Moving;
        self.calls_left = 12;
        self.body(6..14);
        for global in globals {
            self.lines
                .push(format!("  Show{:?}({});", global.ty, global.name));
        }
        self.lines.push("end.".to_owned());
    }

    fn declare(&mut self, types: &[Type]) -> Vec<Variable> {
        let mut declared = Vec::new();
        for &ty in types {
            let name = self.name("v");
            self.lines.push(format!("var {name}: {ty:?};"));
            declared.push(Variable {
                name,
                ty,
                is_writable: true,
                may_move: false,
            });
        }
        self.variables.extend(declared.clone());
        declared
    }

    fn start(&mut self, variables: &[Variable]) {
        for Variable { name, ty, .. } in variables {
            let seed = self.random.u8(..50);
            self.lines.push(format!("Start{ty:?}({name}, {seed});"));
        }
    }

    fn body(&mut self, lengths: std::ops::Range<usize>) {
        for _ in 0..self.random.usize(lengths) {
            let statement = self.statement(2);
            self.lines.push(format!("  {statement};"));
        }
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }
}
