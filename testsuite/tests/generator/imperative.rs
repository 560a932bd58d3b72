//! Prints a program in Pascal, GGO, LGBTI or LPIS, if the language can express it.

use Language::*;

use crate::program::{
    Count, Expr, Kind, LENGTH, Operator, Program, Routine, Statement, Unary, Variable,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Language {
    Pascal,
    Ggo,
    Lgbti,
    Lpis,
}

impl Language {
    /// Each language's form, with the parts in the places of `$0`, `$1` and so on. An empty form is none.
    fn form(self, forms: [&str; 4], parts: &[&str]) -> Option<String> {
        let mut pieces = Some(forms[self as usize])
            .filter(|form| !form.is_empty())?
            .split('$');
        let first = pieces.next()?.to_owned();
        Some(pieces.fold(first, |text, piece| {
            text + parts[usize::from(piece.as_bytes()[0] - b'0')] + &piece[1..]
        }))
    }

    pub(crate) fn print(self, program: &Program) -> Option<String> {
        let routines: Option<String> = program
            .routines
            .iter()
            .map(|routine| self.routine(routine))
            .collect();
        let forms = [
            "program generated;\ntype row = array[1..$3] of $4;\nvar\n$0$1begin\n$2end.\n",
            "$0$1$2",
            "$0$1$2",
            "DECLS\n$0\n$1INSTRS\n$2",
        ];
        let text = self.form(
            forms,
            &[
                &self.declarations(&program.globals)?,
                &routines?,
                &self.block(&program.body)?,
                &LENGTH.to_string(),
                "integer",
            ],
        )?;
        Some(if self == Pascal && program.is_wide {
            text.replace("integer", "int64")
        } else {
            text
        })
    }

    fn declaration(self, variable: &Variable, is_parameter: bool) -> Option<String> {
        let forms = match variable.kind {
            Kind::Int => ["$0: integer", "INT $0", "int $0", "$0"],
            Kind::Real => ["$0: real", "", "float $0", "REAL $0"],
            Kind::Text => ["$0: string", "", "string $0", "STRING $0"],
            Kind::Array => [
                if is_parameter {
                    "var $0: row"
                } else {
                    "$0: row"
                },
                "ARRAY $0($1)",
                "int $0[$1]",
                "$0[$1]",
            ],
            Kind::Alias => ["var $0: integer", "", "", ""],
        };
        self.form(forms, &[&variable.name, &LENGTH.to_string()])
    }

    fn declarations(self, variables: &[Variable]) -> Option<String> {
        let each: Option<Vec<_>> = variables
            .iter()
            .map(|variable| self.declaration(variable, false))
            .collect();
        let (between, after) =
            [(";\n", ";\n"), ("\n", "\n"), (";\n", ";\n"), (", ", "")][self as usize];
        Some(each?.join(between) + after)
    }

    fn routine(self, routine: &Routine) -> Option<String> {
        let parameters: Option<Vec<_>> = routine
            .parameters
            .iter()
            .map(|parameter| self.declaration(parameter, true))
            .collect();
        // Free Pascal leaves a local as it finds it.
        let zeroing = routine
            .locals
            .iter()
            .filter(|_| self == Pascal)
            .map(|local| {
                Statement::Assign(
                    Expr::of(local),
                    if local.kind == Kind::Text {
                        Expr::Text("")
                    } else {
                        Expr::Int(0)
                    },
                )
            });
        let body: Vec<_> = zeroing
            .chain(routine.body.iter().cloned())
            .chain([Statement::Return(routine.result.clone())])
            .collect();
        let forms = [
            "function $0($1): integer;\nvar\n$2begin\n$3end;\n",
            "FUNCTION INT $0($1) {\n$2$3} END\n",
            "int $0($1) {\n$2$3}\n",
            "FUNC $0($1) {\nDECLS $2\nINSTRS\n$3}\n",
        ];
        let parameters = parameters?.join(if self == Pascal { "; " } else { ", " });
        self.form(
            forms,
            &[
                &routine.name,
                &parameters,
                &self.declarations(&routine.locals)?,
                &self.block(&body)?,
            ],
        )
    }

    fn block(self, statements: &[Statement]) -> Option<String> {
        let text: Option<String> = statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect();
        Some(text?.lines().flat_map(|line| ["  ", line, "\n"]).collect())
    }

    fn statement(self, statement: &Statement) -> Option<String> {
        let text = match statement {
            Statement::Assign(place, value) => self.form(
                ["$0 := $1;", "$0 KEEPS $1", "$0 = $1;", "$0 = $1;"],
                &[
                    self.expr(place)?.trim_start_matches("SEARCH "),
                    &self.expr(value)?,
                ],
            ),
            Statement::Read(variable) => self.form(
                [
                    "readln($0);",
                    "$0 KEEPS INPUT",
                    "$0 = int(input());",
                    "READ: $0;",
                ],
                &[&variable.name],
            ),
            Statement::Write(value) => self.form(
                [
                    "write($0); write(' ');",
                    "OUTPUT $0 OUTPUT \" \"",
                    "print($0); print(' ');",
                    "PRINT: $0; PRINT: \" \";",
                ],
                &[&self.expr(value)?],
            ),
            Statement::If(condition, then, otherwise) => self.form(
                [
                    "if $0 then begin\n$1end else begin\n$2end;",
                    "IF $0 {\n$1} ELSE {\n$2} END",
                    "if $0 {\n$1} else {\n$2}",
                    "IF ($0) {\n$1} ELSE {\n$2}",
                ],
                &[
                    &self.expr(condition)?,
                    &self.block(then)?,
                    &self.block(otherwise)?,
                ],
            ),
            Statement::While(counter, condition, body) => self.form(
                [
                    "while $0 do begin\n$1$2end;",
                    "WHILE $0 DO {\n$1$2} END",
                    "while $0 {\n$1$2}",
                    "WHILE ($0) {\n$1$2}",
                ],
                &[
                    &self.expr(condition)?,
                    &self.block(&[Statement::step(counter, 1)])?,
                    &self.block(body)?,
                ],
            ),
            Statement::Case(selector, arms) if self == Pascal => {
                let arms = arms.iter().enumerate().map(|(value, arm)| {
                    Some(format!("{value}: begin\n{}end;\n", self.block(arm)?))
                });
                Some(format!(
                    "case {} of\n{}end;",
                    selector.name,
                    arms.collect::<Option<String>>()?
                ))
            }
            Statement::For(count, body) if self == Pascal => {
                let Count {
                    counter,
                    from,
                    to,
                    is_upward,
                    ..
                } = &**count;
                let direction = if *is_upward { "to" } else { "downto" };
                Some(format!(
                    "for {} := {} {direction} {} do begin\n{}end;",
                    counter.name,
                    self.expr(from)?,
                    self.expr(to)?,
                    self.block(body)?
                ))
            }
            Statement::Case(..) | Statement::For(..) => {
                return statement
                    .spelt_out()
                    .iter()
                    .map(|plain| self.statement(plain))
                    .collect();
            }
            Statement::Break => self.form(["break;", "", "", ""], &[]),
            Statement::Return(value) => self.form(
                ["exit($0);", "RETURN $0", "return $0;", "RETURN: $0;"],
                &[&self.expr(value)?],
            ),
        };
        Some(text? + "\n")
    }

    fn expr(self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::Int(value @ ..0) => Some(format!("({value})")),
            Expr::Int(value) => Some(value.to_string()),
            Expr::Real(quarters) => Some(format!("{:.2}", f64::from(*quarters) / 4.0)),
            Expr::Text(text) => self.form(["'$0'", "\"$0\"", "'$0'", "\"$0\""], &[text]),
            Expr::Variable(variable) => Some(variable.name.clone()),
            Expr::Element(array, index) => self.form(
                ["$0[$1 + 1]", "SEARCH $0($1)", "$0[$1]", "$0[$1]"],
                &[&array.name, &self.expr(index)?],
            ),
            Expr::Unary(operator, operand) => {
                let forms = match operator {
                    Unary::Not => ["(not $0)", "NOT $0", "(not $0)", "(!$0)"],
                    Unary::Ordinal => ["ord($0)", "", "$0", "$0"],
                    Unary::Trunc => ["trunc($0)", "", "int($0)", "INT($0)"],
                    Unary::Length => ["length($0)", "", "", ""],
                };
                self.form(forms, &[&self.expr(operand)?])
            }
            Expr::Binary(Operator::Join, left, right) => self.form(
                ["copy($0 + $1, 2, 30)", "", "", ""],
                &[&self.expr(left)?, &self.expr(right)?],
            ),
            Expr::Binary(operator, left, right) => Some(format!(
                "({} {} {})",
                self.expr(left)?,
                self.form(signs(*operator), &[])?,
                self.expr(right)?
            )),
            Expr::Call(name, _, arguments) => {
                let arguments: Option<Vec<_>> = arguments
                    .iter()
                    .map(|argument| self.expr(argument))
                    .collect();
                Some(format!(
                    "{}{name}({})",
                    if self == Ggo { "CALL " } else { "" },
                    arguments?.join(", ")
                ))
            }
        }
    }
}

fn signs(operator: Operator) -> [&'static str; 4] {
    use Operator::*;
    match operator {
        Add | RealAdd | Join => ["+", "PLUS", "+", "+"],
        Sub | RealSub => ["-", "MINUS", "-", "-"],
        Mul | RealMul => ["*", "TIMES", "*", "*"],
        Div => ["div", "DIVIDEDBY", "/", "/"],
        RealDiv => ["/", "", "/", "/"],
        Rem => ["mod", "REMAINDER", "%", "%"],
        BitAnd => ["and", "", "", ""],
        BitOr => ["or", "", "", ""],
        BitXor => ["xor", "", "", ""],
        Equal | SameText => ["=", "EQUAL", "==", "=="],
        Unequal => ["<>", "NOTEQUAL", "!=", "!="],
        Less => ["<", "LOWER", "<", "<"],
        AtMost => ["<=", "LOWEREQUAL", "<=", "<="],
        Greater => [">", "GREATER", ">", ">"],
        AtLeast => [">=", "GREATEREQUAL", ">=", ">="],
        And => ["and", "AND", "&&", "&&"],
        Or => ["or", "OR", "||", "||"],
    }
}
