//! Makes a well-typed program that ends, from a seed.

use fastrand::Rng;

use crate::program::Operator::{self, *};
use crate::program::{Count, Expr, Kind, LENGTH, Program, Routine, Statement, Unary, Variable};

/// No integer variable reaches this size, and no intermediate value its square.
const MODULUS: i64 = 10_007;
/// Roughly the most statements that one statement may run, and so the most lines that a program may read.
const MOST_WORK: u64 = 150;
const INPUT_LINES: usize = 4000;
const DEEPEST_RECURSION: i64 = 3;
const TEXTS: [&str; 6] = ["", "a", "ab", "plc", "x y", "0123456789"];
const WIDE: [i64; 6] = [
    (1 << 53) - 1,
    1 << 52,
    1 << 32,
    (1 << 31) - 1,
    3_037_000_500,
    94_906_266,
];

/// What a program may use. The fewer, the more languages can express it.
struct Features {
    reals: bool,
    texts: bool,
    aliases: bool,
    bits: bool,
    only_pascal: bool,
    /// One choice in this many drops a guard.
    risk: u32,
}

struct Inventor {
    random: Rng,
    features: Features,
    program: Program,
    /// For each routine: how much work a call is, and whether it changes or writes anything outside itself.
    routines: Vec<(u64, bool)>,
    /// The parameters and the locals of the routine at hand, if any.
    own: Option<Vec<Variable>>,
    /// Those of the loops around, which can be read but not set, each with the range that it keeps to.
    counters: Vec<(Variable, i64, i64)>,
    /// Those that only loops use.
    hidden: Vec<Variable>,
    /// How often the statement at hand may run.
    repeats: u64,
    work: u64,
    is_pure: bool,
}

pub(crate) fn program(seed: u64) -> Program {
    let mut random = Rng::with_seed(seed);
    let mut one_in = |count| random.u32(..count) == 0;
    let program = Program {
        is_wide: one_in(12),
        shows_order: one_in(3),
        is_risky: one_in(3),
        ..Program::default()
    };
    let risk = if program.is_risky { 3 } else { u32::MAX };
    let features = Features {
        reals: one_in(4),
        texts: one_in(4),
        aliases: one_in(3),
        bits: one_in(4),
        only_pascal: one_in(5),
        risk,
    };
    let (routines, counters, hidden) = Default::default();
    Inventor {
        random,
        features,
        program,
        routines,
        own: None,
        counters,
        hidden,
        repeats: 1,
        work: 0,
        is_pure: false,
    }
    .finish()
}

impl Inventor {
    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    fn takes_risk(&mut self) -> bool {
        self.one_in(self.features.risk)
    }

    fn finish(mut self) -> Program {
        let mut kinds = vec![Kind::Int; self.random.usize(2..6)];
        kinds.extend([Kind::Array; 2].iter().take(self.random.usize(1..3)));
        kinds.extend([Kind::Real; 2].iter().filter(|_| self.features.reals));
        kinds.extend([Kind::Text; 2].iter().filter(|_| self.features.texts));
        self.program.globals = variables("g", &kinds, true);
        for index in 0..self.random.usize(..4) {
            self.routine(index);
        }
        self.own = None;
        self.is_pure = false;
        self.work = 0;
        let integers = self.visible(Kind::Int, true);
        let mut body: Vec<_> = integers
            .into_iter()
            .filter(|_| self.random.bool())
            .map(Statement::Read)
            .collect();
        body.extend(self.block(10, 3));
        for variable in self
            .program
            .globals
            .clone()
            .into_iter()
            .filter(|_| self.random.u8(..5) > 0)
        {
            body.extend(
                match variable.kind {
                    Kind::Array => (0..LENGTH)
                        .map(|index| Expr::Element(variable.clone(), Box::new(Expr::Int(index))))
                        .collect(),
                    Kind::Real => vec![Expr::Unary(
                        Unary::Trunc,
                        Box::new(Expr::binary(RealMul, Expr::of(&variable), Expr::Real(255))),
                    )],
                    _ => vec![Expr::of(&variable)],
                }
                .into_iter()
                .map(Statement::Write),
            );
        }
        self.program.globals.append(&mut self.hidden);
        let input = (0..INPUT_LINES)
            .map(|_| format!("{}\n", self.number(MODULUS)))
            .collect();
        Program {
            body,
            input,
            ..self.program
        }
    }

    fn routine(&mut self, index: usize) {
        self.is_pure = self.one_in(2);
        let mut kinds = vec![Kind::Int; self.random.usize(1..4)];
        kinds.extend(
            [Kind::Alias; 2]
                .iter()
                .filter(|_| self.features.aliases && self.random.bool()),
        );
        kinds.extend([Kind::Array; 2].iter().filter(|_| self.random.u8(..3) == 0));
        kinds.extend(
            [Kind::Text]
                .iter()
                .filter(|_| self.features.texts && self.random.bool()),
        );
        let parameters = variables("p", &kinds, false);
        let mut kinds = vec![Kind::Int; self.random.usize(1..3)];
        kinds.extend(
            [Kind::Text]
                .iter()
                .filter(|_| self.features.texts && self.random.bool()),
        );
        let mut locals = variables("v", &kinds, false);
        // The first parameter is the depth of recursion that is left.
        self.own = Some([&parameters[1..], &locals].concat());
        self.work = 1;
        self.counters = vec![(parameters[0].clone(), 0, DEEPEST_RECURSION)];
        let name = format!("f{index}");
        let mut body = self.block(4, 2);
        if self.one_in(3) {
            let deeper = Expr::binary(Sub, Expr::of(&parameters[0]), Expr::Int(1));
            let call = self.call_of(name.clone(), parameters.clone(), deeper);
            let recursion = vec![Statement::Assign(Expr::of(&locals[0]), call)];
            let guard = Expr::binary(Greater, Expr::of(&parameters[0]), Expr::Int(0));
            body.insert(
                self.random.usize(..=body.len()),
                Statement::If(guard, recursion, Vec::new()),
            );
            self.work *= DEEPEST_RECURSION as u64 + 1;
        }
        let result = self.stored(2);
        locals.append(&mut self.hidden);
        self.counters.clear();
        self.routines.push((self.work, !self.is_pure));
        self.program.routines.push(Routine {
            name,
            parameters,
            locals,
            body,
            result,
        });
    }

    fn visible(&self, kind: Kind, to_set: bool) -> Vec<Variable> {
        let is_own = |variable: &Variable| {
            !variable.is_global && !matches!(variable.kind, Kind::Alias | Kind::Array)
        };
        let all = self.program.globals.iter().chain(self.own.iter().flatten());
        let fitting = all.filter(|variable| {
            variable.kind == kind || (kind, variable.kind) == (Kind::Int, Kind::Alias)
        });
        fitting
            .filter(|variable| !(to_set && self.is_pure) || is_own(variable))
            .cloned()
            .collect()
    }

    fn variable(&mut self, kind: Kind, to_set: bool) -> Option<Variable> {
        self.random.choice(self.visible(kind, to_set))
    }

    fn any(&mut self, kind: Kind) -> Variable {
        self.variable(kind, false).unwrap()
    }

    fn block(&mut self, most: usize, depth: u32) -> Vec<Statement> {
        (0..self.random.usize(1..=most))
            .flat_map(|_| self.statement(depth))
            .collect()
    }

    /// A block that may end its routine or its loop.
    fn arm(&mut self, depth: u32) -> Vec<Statement> {
        let mut arm = self.block(2, depth);
        if self.own.is_some() && self.one_in(5) {
            arm.push(Statement::Return(self.stored(1)));
        } else if self.repeats > 1 && self.features.only_pascal && self.one_in(4) {
            arm.push(Statement::Break);
        }
        arm
    }

    fn statement(&mut self, depth: u32) -> Vec<Statement> {
        self.work += self.repeats;
        let has_room = depth > 0 && self.repeats * 8 < MOST_WORK;
        let has_effects = !self.is_pure;
        vec![match self.random.u32(..20) {
            0..3 if has_room => self.counted_loop(depth - 1),
            3 if has_room => return self.conditional_loop(depth - 1),
            4..7 if depth > 0 => {
                let condition = self.condition(2);
                let then = self.arm(depth - 1);
                Statement::If(
                    condition,
                    then,
                    if self.random.bool() {
                        self.arm(depth - 1)
                    } else {
                        Vec::new()
                    },
                )
            }
            7 if depth > 0 => Statement::Case(
                self.any(Kind::Int),
                (0..self.random.usize(1..7)).map(|_| self.arm(0)).collect(),
            ),
            8 if has_effects => Statement::Write(self.integer(2).0),
            9 if has_effects => Statement::Write(if self.features.texts {
                self.text()
            } else {
                Expr::Text(TEXTS[self.random.usize(..6)])
            }),
            10 if has_effects => Statement::Read(self.any(Kind::Int)),
            11 if let Some(real) = self.variable(Kind::Real, true) => {
                Statement::Assign(Expr::of(&real), self.real())
            }
            12 if let Some(text) = self.variable(Kind::Text, true) => {
                Statement::Assign(Expr::of(&text), self.text())
            }
            13 if let Some(array) = self.variable(Kind::Array, true) => self.guarded_store(array),
            14 | 15 if let Some(call) = self.call(true) => {
                Statement::Assign(Expr::of(&self.variable(Kind::Int, true).unwrap()), call)
            }
            17 if self.repeats > 1 => self.guarded_division(),
            16 => {
                let place = self.place();
                let sum = Expr::binary(Add, place.clone(), self.integer(1).0);
                Statement::Assign(place, self.reduced((sum, i64::MAX), MODULUS).0)
            }
            _ => Statement::Assign(self.place(), self.stored(3)),
        }]
    }

    fn hide(&mut self) -> Variable {
        let variable = Variable {
            name: format!("i{}", self.hidden.len()),
            kind: Kind::Int,
            is_global: self.own.is_none(),
        };
        self.hidden.push(variable.clone());
        variable
    }

    fn loop_body(&mut self, counter: &Variable, low: i64, high: i64, depth: u32) -> Vec<Statement> {
        let outer = self.repeats;
        self.repeats *= (high - low + 1).max(2) as u64;
        self.counters.push((counter.clone(), low, high));
        let body = self.block(3, depth);
        self.counters.pop();
        self.repeats = outer;
        body
    }

    fn counted_loop(&mut self, depth: u32) -> Statement {
        let counter = self.hide();
        let limit = self.hide();
        let low = self.random.i64(-1..=1);
        let most = if self.repeats == 1 && self.one_in(5) {
            20
        } else {
            LENGTH
        };
        let high = self.random.i64(1..=most);
        let last = if self.random.bool() {
            Expr::Int(high)
        } else {
            Expr::binary(Rem, Expr::of(&self.any(Kind::Int)), Expr::Int(high + 1))
        };
        let is_upward = !self.one_in(3);
        let body = self.loop_body(&counter, low, high, depth);
        let (from, to) = if is_upward {
            (Expr::Int(low), last)
        } else {
            (last, Expr::Int(low))
        };
        Statement::For(
            Box::new(Count {
                counter,
                limit,
                from,
                to,
                is_upward,
            }),
            body,
        )
    }

    fn conditional_loop(&mut self, depth: u32) -> Vec<Statement> {
        let counter = self.hide();
        let rounds = self.random.i64(1..=LENGTH);
        let mut condition = Expr::binary(
            [Less, Unequal][self.random.usize(..2)],
            Expr::of(&counter),
            Expr::Int(rounds),
        );
        self.repeats *= LENGTH as u64 + 1;
        if self.random.bool() {
            condition = Expr::binary(And, condition, self.condition(1));
        }
        self.repeats /= LENGTH as u64 + 1;
        let body = self.loop_body(&counter, 1, rounds, depth);
        vec![
            Statement::Assign(Expr::of(&counter), Expr::Int(0)),
            Statement::While(counter, condition, body),
        ]
    }

    /// A test keeps the index in range or, at a risk, nearly does.
    fn guarded_store(&mut self, array: Variable) -> Statement {
        let index = Expr::of(&self.any(Kind::Int));
        let slack = i64::from(self.takes_risk());
        let (low, high) = if self.random.bool() {
            (-slack, LENGTH)
        } else {
            (0, LENGTH + slack)
        };
        let test = Expr::binary(
            And,
            Expr::binary(AtLeast, index.clone(), Expr::Int(low)),
            Expr::binary(Less, index.clone(), Expr::Int(high)),
        );
        Statement::If(
            test,
            vec![Statement::Assign(
                Expr::Element(array, Box::new(index)),
                self.stored(1),
            )],
            Vec::new(),
        )
    }

    /// Only its test keeps it from trapping, so it must not be moved out of that.
    fn guarded_division(&mut self) -> Statement {
        let dividend = Expr::of(&self.any(Kind::Int));
        let divisor = Expr::of(&self.any(Kind::Int));
        let store = Statement::Assign(self.place(), Expr::binary(Div, dividend, divisor.clone()));
        Statement::If(
            Expr::binary(Unequal, divisor, Expr::Int(0)),
            vec![store],
            Vec::new(),
        )
    }

    fn place(&mut self) -> Expr {
        match self.variable(Kind::Array, true).filter(|_| self.one_in(3)) {
            Some(array) => self.element(array),
            None => Expr::Variable(self.variable(Kind::Int, true).unwrap()),
        }
    }

    fn element(&mut self, array: Variable) -> Expr {
        let shift = self.random.i64(-1..=1);
        let slack = i64::from(self.takes_risk());
        let counter = self
            .random
            .choice(self.counters.clone())
            .filter(|&(_, low, high)| low + shift >= -slack && high + shift < LENGTH + slack);
        let index = match counter {
            Some((counter, ..)) => Expr::binary(Add, Expr::Variable(counter), Expr::Int(shift)),
            None if self.random.bool() => Expr::Int(self.random.i64(0..LENGTH)),
            None => {
                let rest = Expr::binary(Rem, Expr::of(&self.any(Kind::Int)), Expr::Int(LENGTH));
                Expr::binary(
                    Rem,
                    Expr::binary(Add, rest, Expr::Int(LENGTH)),
                    Expr::Int(LENGTH + slack),
                )
            }
        };
        Expr::Element(array, Box::new(index))
    }

    fn number(&mut self, bound: i64) -> i64 {
        let size = [3, 7, 17, bound][self.random.usize(..4)];
        self.random.i64(0..size) * if self.one_in(4) { -1 } else { 1 }
    }

    fn stored(&mut self, depth: u32) -> Expr {
        let value = self.integer(depth);
        self.reduced(value, MODULUS).0
    }

    fn reduced(&mut self, (value, size): (Expr, i64), most: i64) -> (Expr, i64) {
        if size <= most || self.program.is_wide {
            return (value, size.min(most));
        }
        let modulus = [MODULUS, 1024, 97, 8][self.random.usize(..4)];
        (Expr::binary(Rem, value, Expr::Int(modulus)), modulus)
    }

    /// With a bound on its size.
    fn integer(&mut self, depth: u32) -> (Expr, i64) {
        match self.random.u32(..8) {
            0 if self.program.is_wide && self.random.bool() => (
                Expr::Int(WIDE[self.random.usize(..6)] * [1, -1][self.random.usize(..2)]),
                MODULUS,
            ),
            0 | 1 => {
                let value = self.number(MODULUS);
                (Expr::Int(value), value.abs())
            }
            _ => self.varying(depth),
        }
    }

    /// An integer that no compiler need take for a constant.
    fn varying(&mut self, depth: u32) -> (Expr, i64) {
        let unary = |operator, operand| Expr::Unary(operator, Box::new(operand));
        let value = match self.random.u32(..16) {
            0..8 if depth > 0 => return self.arithmetic(depth - 1),
            8 if depth > 0
                && let Some(call) = self.call(self.program.shows_order) =>
            {
                call
            }
            9 if depth > 0 && self.features.bits => {
                unary(Unary::Ordinal, self.condition(depth - 1))
            }
            10 if self.features.reals => unary(Unary::Trunc, Expr::of(&self.any(Kind::Real))),
            11 if self.features.texts && self.features.only_pascal => {
                unary(Unary::Length, Expr::of(&self.any(Kind::Text)))
            }
            12 | 13 if let Some((counter, ..)) = self.random.choice(&self.counters) => {
                return (Expr::of(counter), 20);
            }
            0 | 14 => {
                let array = self.any(Kind::Array);
                self.element(array)
            }
            _ => Expr::of(&self.any(Kind::Int)),
        };
        (value, MODULUS)
    }

    fn arithmetic(&mut self, depth: u32) -> (Expr, i64) {
        let operators = [
            Add, Add, Sub, Sub, Mul, Mul, Div, Rem, BitAnd, BitOr, BitXor,
        ];
        let operator = operators[self.random.usize(..if self.features.bits { 11 } else { 8 })];
        let mut left = self.varying(depth);
        let mut right = self.integer(depth);
        if operator == Mul {
            left = self.reduced(left, MODULUS);
            right = self.reduced(right, MODULUS);
        }
        if matches!(operator, Div | Rem) {
            right.0 = match right.0 {
                Expr::Int(0) => Expr::Int(2),
                divisor if matches!(divisor, Expr::Int(_)) || self.takes_risk() => divisor,
                divisor => Expr::binary(
                    Add,
                    Expr::binary(Rem, divisor, Expr::Int(7)),
                    Expr::Int([7, -7][self.random.usize(..2)]),
                ),
            };
        } else if self.one_in(4) {
            std::mem::swap(&mut left, &mut right);
        }
        let size = match operator {
            Mul => left.1 * right.1,
            Div | Rem => left.1,
            _ => 2 * (left.1 + right.1),
        };
        self.reduced(
            (Expr::binary(operator, left.0, right.0), size),
            MODULUS * MODULUS,
        )
    }

    fn condition(&mut self, depth: u32) -> Expr {
        let relations: [Operator; 6] = [Equal, Unequal, Less, AtMost, Greater, AtLeast];
        match self.random.u32(..9) {
            0 if depth > 0 => Expr::Unary(Unary::Not, Box::new(self.condition(depth - 1))),
            1 | 2 if depth > 0 => Expr::binary(
                [And, Or][self.random.usize(..2)],
                self.condition(depth - 1),
                self.condition(depth - 1),
            ),
            3 if self.features.texts => {
                Expr::binary(SameText, Expr::of(&self.any(Kind::Text)), self.text())
            }
            _ => Expr::binary(
                relations[self.random.usize(..6)],
                self.varying(depth).0,
                self.integer(depth.min(1)).0,
            ),
        }
    }

    /// It is no larger than the integers.
    fn real(&mut self) -> Expr {
        let left = Expr::of(&self.any(Kind::Real));
        let right = Expr::of(&self.any(Kind::Real));
        let share = Expr::Real(self.random.u8(1..4));
        match self.random.u32(..4) {
            0 => Expr::binary(
                RealDiv,
                Expr::binary([RealAdd, RealSub][self.random.usize(..2)], left, right),
                Expr::Real(self.random.u8(9..40)),
            ),
            1 => Expr::binary(RealMul, left, share),
            _ => Expr::binary(Rem, self.varying(1).0, Expr::Int(MODULUS)),
        }
    }

    fn text(&mut self) -> Expr {
        match self.random.u32(..4) {
            0 | 1 if self.features.only_pascal => {
                Expr::binary(Join, Expr::of(&self.any(Kind::Text)), self.text_part())
            }
            _ => self.text_part(),
        }
    }

    fn text_part(&mut self) -> Expr {
        if self.random.bool() {
            Expr::of(&self.any(Kind::Text))
        } else {
            Expr::Text(TEXTS[self.random.usize(..6)])
        }
    }

    fn call(&mut self, may_have_effects: bool) -> Option<Expr> {
        let index = self.random.choice(0..self.routines.len())?;
        let (work, has_effects) = self.routines[index];
        if work * self.repeats > MOST_WORK
            || self.work > 4 * MOST_WORK
            || (has_effects && (self.is_pure || !may_have_effects))
        {
            return None;
        }
        self.work += work * self.repeats;
        let Routine {
            name, parameters, ..
        } = self.program.routines[index].clone();
        let depth = Expr::Int(self.random.i64(0..=DEEPEST_RECURSION));
        Some(self.call_of(name, parameters, depth))
    }

    fn call_of(&mut self, name: String, parameters: Vec<Variable>, depth: Expr) -> Expr {
        let rest = parameters[1..]
            .iter()
            .map(|parameter| match parameter.kind {
                Kind::Int => self.stored(0),
                Kind::Text => self.text_part(),
                Kind::Alias if self.one_in(3) => {
                    let array = self.any(Kind::Array);
                    self.element(array)
                }
                Kind::Alias => Expr::of(&self.any(Kind::Int)),
                kind => Expr::of(&self.any(kind)),
            });
        let arguments = [depth].into_iter().chain(rest).collect();
        Expr::Call(name, parameters, arguments)
    }
}

fn variables(prefix: &str, kinds: &[Kind], is_global: bool) -> Vec<Variable> {
    kinds
        .iter()
        .enumerate()
        .map(|(index, &kind)| Variable {
            name: format!("{prefix}{index}"),
            kind,
            is_global,
        })
        .collect()
}
