//! A program in no language.

/// The length of every array.
pub(crate) const LENGTH: i64 = 5;

#[derive(Clone, Default)]
pub(crate) struct Program {
    pub globals: Vec<Variable>,
    /// Each calls only itself and those before it.
    pub routines: Vec<Routine>,
    pub body: Vec<Statement>,
    pub input: String,
    /// Whether its integers are unbounded, so that each language and target has an answer of its own.
    pub is_wide: bool,
    /// Whether the order of evaluation within an expression can show.
    pub shows_order: bool,
    /// Whether some guard may be missing, so that an operation can trap.
    pub is_risky: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Int,
    Real,
    Text,
    /// A parameter of this kind is passed by reference.
    Array,
    /// A parameter that is an integer passed by reference.
    Alias,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Variable {
    pub name: String,
    pub kind: Kind,
    pub is_global: bool,
}

/// It gives an integer.
#[derive(Clone)]
pub(crate) struct Routine {
    pub name: String,
    pub parameters: Vec<Variable>,
    pub locals: Vec<Variable>,
    pub body: Vec<Statement>,
    pub result: Expr,
}

#[derive(Clone, Copy, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Operator {
    Add, Sub, Mul, Div, Rem, BitAnd, BitOr, BitXor,
    Equal, Unequal, Less, AtMost, Greater, AtLeast, And, Or,
    RealAdd, RealSub, RealMul, RealDiv, SameText, Join,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unary {
    Not,
    /// 1 or 0, from a condition.
    Ordinal,
    Trunc,
    Length,
}

#[derive(Clone)]
pub(crate) enum Expr {
    Int(i64),
    /// In quarters, which every size of real holds exactly.
    Real(u8),
    Text(&'static str),
    Variable(Variable),
    Element(Variable, Box<Expr>),
    Unary(Unary, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Call(String, Vec<Variable>, Vec<Expr>),
}

#[derive(Clone)]
pub(crate) enum Statement {
    /// An integer may be stored in a real.
    Assign(Expr, Expr),
    Read(Variable),
    /// An integer or a text, and a space.
    Write(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The arms are for 0, 1 and so on.
    Case(Variable, Vec<Vec<Statement>>),
    For(Box<Count>, Vec<Statement>),
    /// It adds one to its variable at the start of each round, and its condition bounds that.
    While(Variable, Expr, Vec<Statement>),
    Break,
    Return(Expr),
}

#[derive(Clone)]
pub(crate) struct Count {
    pub counter: Variable,
    /// Counts the rounds that are left up to zero, in a language with no such loop.
    pub limit: Variable,
    pub from: Expr,
    pub to: Expr,
    pub is_upward: bool,
}

impl Program {
    /// All of them, at any depth.
    pub(crate) fn statements(&self) -> Vec<&Statement> {
        let mut all: Vec<_> = self
            .routines
            .iter()
            .flat_map(|routine| &routine.body)
            .chain(&self.body)
            .collect();
        for index in 0.. {
            match all.get(index) {
                Some(Statement::If(_, then, otherwise)) => all.extend(then.iter().chain(otherwise)),
                Some(Statement::Case(_, arms)) => all.extend(arms.iter().flatten()),
                Some(Statement::For(_, body) | Statement::While(.., body)) => all.extend(body),
                Some(_) => {}
                None => break,
            }
        }
        all
    }

    /// All of them, at any depth.
    pub(crate) fn expressions(&self) -> Vec<&Expr> {
        let own = self
            .statements()
            .into_iter()
            .flat_map(|statement| match statement {
                Statement::Assign(place, value) => vec![place, value],
                Statement::For(count, _) => vec![&count.from, &count.to],
                Statement::Write(value)
                | Statement::Return(value)
                | Statement::If(value, ..)
                | Statement::While(_, value, _) => vec![value],
                Statement::Read(_) | Statement::Case(..) | Statement::Break => Vec::new(),
            });
        let mut all: Vec<_> = own
            .chain(self.routines.iter().map(|routine| &routine.result))
            .collect();
        for index in 0.. {
            match all.get(index) {
                Some(Expr::Element(_, operand) | Expr::Unary(_, operand)) => all.push(operand),
                Some(Expr::Binary(_, left, right)) => all.extend([&**left, right]),
                Some(Expr::Call(.., arguments)) => all.extend(arguments),
                Some(_) => {}
                None => break,
            }
        }
        all
    }
}

impl Expr {
    pub(crate) fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    pub(crate) fn of(variable: &Variable) -> Self {
        Self::Variable(variable.clone())
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(
            self,
            Self::Text(_)
                | Self::Variable(Variable {
                    kind: Kind::Text,
                    ..
                })
                | Self::Binary(Operator::Join, ..)
        )
    }

    pub(crate) fn is_real(&self) -> bool {
        use Operator::*;
        matches!(
            self,
            Self::Real(_)
                | Self::Variable(Variable {
                    kind: Kind::Real,
                    ..
                })
                | Self::Binary(RealAdd | RealSub | RealMul | RealDiv, ..)
        )
    }
}

impl Statement {
    pub(crate) fn step(variable: &Variable, by: i64) -> Self {
        Self::Assign(
            Expr::of(variable),
            Expr::binary(Operator::Add, Expr::of(variable), Expr::Int(by)),
        )
    }

    /// The same in plainer statements, for a `Case` or a `For`.
    pub(crate) fn spelt_out(&self) -> Vec<Self> {
        match self {
            Self::Case(selector, arms) => {
                arms.iter()
                    .enumerate()
                    .rfold(Vec::new(), |rest, (value, arm)| {
                        vec![Self::If(
                            Expr::binary(
                                Operator::Equal,
                                Expr::of(selector),
                                Expr::Int(value as i64),
                            ),
                            arm.clone(),
                            rest,
                        )]
                    })
            }
            Self::For(count, body) => {
                let Count {
                    counter,
                    limit,
                    from,
                    to,
                    is_upward,
                } = &**count;
                let (first, last) = if *is_upward { (from, to) } else { (to, from) };
                let mut body = body.clone();
                let rounds = Expr::binary(Operator::Sub, last.clone(), first.clone());
                body.push(Self::step(counter, if *is_upward { 1 } else { -1 }));
                vec![
                    Self::Assign(
                        Expr::of(limit),
                        Expr::binary(Operator::Sub, Expr::Int(0), rounds),
                    ),
                    Self::Assign(Expr::of(counter), from.clone()),
                    Self::While(
                        limit.clone(),
                        Expr::binary(Operator::AtMost, Expr::of(limit), Expr::Int(0)),
                        body,
                    ),
                ]
            }
            _ => vec![self.clone()],
        }
    }
}
