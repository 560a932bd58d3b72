//! Prints a program in Forth, if Forth can express it.

use crate::program::{
    Count, Expr, Kind, LENGTH, Operator, Program, Routine, Statement, Unary, Variable,
};

/// Division that truncates, an index that is checked, and a number from a line.
const HELPERS: &str = "\
: quot ( a b -- q ) 2dup xor 0< >r abs swap abs swap / r> if negate then ;
: rest ( a b -- r ) over 0< >r abs swap abs swap mod r> if negate then ;
: element ( addr i -- addr ) dup 0< over LENGTH >= or abort\" index\" cells + ;
: readline ( -- n ) 0 1 begin key dup 10 <> while dup 45 = if drop negate else 48 - rot 10 * + swap then repeat drop * ;
";

pub(crate) fn print(program: &Program) -> Option<String> {
    let mut text = HELPERS.replace("LENGTH", &LENGTH.to_string());
    for Variable { name, kind, .. } in &program.globals {
        text += &match kind {
            Kind::Int => format!("variable {name} 0 {name} !\n"),
            Kind::Real => format!("fvariable {name} 0e {name} f!\n"),
            Kind::Array => format!("create {name}{}\n", " 0 ,".repeat(LENGTH as usize)),
            Kind::Text | Kind::Alias => return None,
        };
    }
    for Routine {
        name,
        parameters,
        locals,
        body,
        result,
    } in &program.routines
    {
        let names: Vec<_> = parameters
            .iter()
            .chain(locals)
            .map(|variable| variable.name.as_str())
            .collect();
        let printer = Printer {
            routine: name,
            loops: 0,
        };
        let zeros = "0 ".repeat(locals.len());
        text += &format!(
            ": {name} {zeros}{{ {} }}\n{}  {} ;\n",
            names.join(" "),
            printer.block(body)?,
            printer.value(result)?
        );
    }
    Some(format!(
        "{text}: main\n{};\nmain\n",
        Printer {
            routine: "main",
            loops: 0
        }
        .block(&program.body)?
    ))
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    routine: &'a str,
    /// How many `do` loops are open.
    loops: usize,
}

impl Printer<'_> {
    fn block(self, statements: &[Statement]) -> Option<String> {
        let lines: Option<Vec<_>> = statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect();
        Some(
            lines?
                .iter()
                .flat_map(|text| text.lines())
                .flat_map(|line| ["  ", line, "\n"])
                .collect(),
        )
    }

    fn statement(self, statement: &Statement) -> Option<String> {
        Some(match statement {
            Statement::Assign(place, value) if place.is_real() => {
                format!(
                    "{} {} {} f!",
                    self.value(value)?,
                    if value.is_real() { "" } else { "s>d d>f" },
                    self.address(place)?
                )
            }
            Statement::Assign(place, value) => self.assignment(place, &self.value(value)?)?,
            Statement::Read(variable) => self.assignment(&Expr::of(variable), "readline")?,
            Statement::Write(Expr::Text(text)) => format!(".\" {text} \""),
            Statement::Write(value) => {
                format!("{} .", self.value(value).filter(|_| !value.is_text())?)
            }
            Statement::If(condition, then, otherwise) => {
                format!(
                    "{} if\n{}else\n{}then",
                    self.value(condition)?,
                    self.block(then)?,
                    self.block(otherwise)?
                )
            }
            Statement::While(counter, condition, body) => {
                let step = self.block(&[Statement::step(counter, 1)])?;
                format!(
                    "begin {} while\n{step}{}repeat",
                    self.value(condition)?,
                    self.block(body)?
                )
            }
            Statement::For(count, body) if count.is_upward => {
                let Count {
                    counter, from, to, ..
                } = &**count;
                let first = self.value(from)?;
                let body = Self {
                    loops: self.loops + 1,
                    ..self
                }
                .block(body)?;
                format!(
                    "{} 1+ {first} max {first} ?do {}\n{body}loop",
                    self.value(to)?,
                    self.assignment(&Expr::of(counter), "i")?
                )
            }
            Statement::For(..) | Statement::Case(..) => self.block(&statement.spelt_out())?,
            Statement::Break => return None,
            Statement::Return(value) => {
                format!(
                    "{} {}exit",
                    self.value(value)?,
                    "unloop ".repeat(self.loops)
                )
            }
        })
    }

    fn assignment(self, place: &Expr, value: &str) -> Option<String> {
        match (self.address(place), place) {
            (Some(address), _) => Some(format!("{address} {value} swap !")),
            (None, Expr::Variable(local)) => Some(format!("{value} to {}", local.name)),
            _ => None,
        }
    }

    /// A local has none.
    fn address(self, place: &Expr) -> Option<String> {
        match place {
            Expr::Variable(variable) if variable.is_global || variable.kind != Kind::Int => {
                Some(variable.name.clone())
            }
            Expr::Element(array, index) => {
                Some(format!("{} {} element", array.name, self.value(index)?))
            }
            _ => None,
        }
    }

    fn value(self, expr: &Expr) -> Option<String> {
        use Operator::*;
        Some(match expr {
            Expr::Int(value) => value.to_string(),
            Expr::Real(quarters) => format!("{}e", f64::from(*quarters) / 4.0),
            Expr::Text(_) | Expr::Unary(Unary::Length, _) => return None,
            Expr::Variable(variable) if !variable.is_global && variable.kind == Kind::Int => {
                variable.name.clone()
            }
            Expr::Variable(_) | Expr::Element(..) => {
                format!(
                    "{} {}",
                    self.address(expr)?,
                    if expr.is_real() { "f@" } else { "@" }
                )
            }
            Expr::Unary(Unary::Not, operand) => self.value(operand)? + " 0=",
            Expr::Unary(Unary::Ordinal, operand) => self.value(operand)? + " negate",
            Expr::Unary(Unary::Trunc, operand) => self.value(operand)? + " f>d d>s",
            Expr::Binary(And, left, right) => {
                format!(
                    "{} if {} else 0 then",
                    self.value(left)?,
                    self.value(right)?
                )
            }
            Expr::Binary(Or, left, right) => {
                format!(
                    "{} if -1 else {} then",
                    self.value(left)?,
                    self.value(right)?
                )
            }
            Expr::Binary(operator, left, right) => {
                let words = "+ - * quot rest and or xor = <> < <= > >= . . f+ f- f* f/";
                format!(
                    "{} {} {}",
                    self.value(left)?,
                    self.value(right)?,
                    words.split(' ').nth(*operator as usize)?
                )
            }
            Expr::Call(name, parameters, arguments) => {
                let pass = |(parameter, argument): (&Variable, _)| {
                    if parameter.kind == Kind::Int {
                        self.value(argument)
                    } else {
                        self.address(argument)
                    }
                };
                let arguments: Option<Vec<_>> =
                    parameters.iter().zip(arguments).map(pass).collect();
                format!(
                    "{} {}",
                    arguments?.join(" "),
                    if name == self.routine {
                        "recurse"
                    } else {
                        name
                    }
                )
            }
        })
    }
}
