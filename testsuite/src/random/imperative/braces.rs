//! Prints a program as GGO, LGBTI or LPIS.
//!
//! Their ladders have no booleans, texts in variables or routines under the names that the generator
//! asks for, so no program here has any.

use strum::EnumString;

use self::Dialect::{Ggo, Lgbti, Lpis};
use super::{
    Direction, Expression, Kind, Operator, Place, Precedence, Program, Statement, Variable,
    bracketed,
};

#[derive(Clone, Copy, PartialEq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub(in crate::random) enum Dialect {
    Ggo,
    Lgbti,
    Lpis,
}

struct Printer {
    dialect: Dialect,
    text: String,
    depth: usize,
}

pub(super) fn print(program: &Program, dialect: Dialect) -> String {
    let mut printer = Printer {
        dialect,
        text: String::new(),
        depth: 0,
    };
    let declarations: Vec<_> = program
        .globals
        .iter()
        .map(|global| printer.declaration(global))
        .collect();
    match dialect {
        Ggo | Lgbti => {
            for declaration in declarations.iter() {
                printer.line(declaration);
            }
        }
        Lpis if declarations.is_empty() => printer.line("DECLS\nunused\nINSTRS"),
        Lpis => printer.line(&format!("DECLS\n{}\nINSTRS", declarations.join(", "))),
    }
    printer.statements(&program.body);
    printer.text
}

impl Printer {
    fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "    ".repeat(self.depth));
    }

    fn spelt<T>(&self, ggo: T, lgbti: T, lpis: T) -> T {
        match self.dialect {
            Ggo => ggo,
            Lgbti => lgbti,
            Lpis => lpis,
        }
    }

    fn declaration(&self, variable: &Variable) -> String {
        let sizes = match &variable.kind {
            Kind::Array(dimensions) => dimensions
                .iter()
                .map(|bounds| Expression::Number(bounds.end() + 1))
                .collect(),
            _ => Vec::new(),
        };
        let keyword = ["INT", "ARRAY", "MATRIX"][sizes.len()];
        let sized = self.place(&Place {
            name: variable.name,
            indexes: sizes,
        });
        self.spelt(format!("{keyword} {sized}"), format!("int {sized};"), sized)
    }

    fn statements(&mut self, block: &[Statement]) {
        for statement in block {
            self.statement(statement);
        }
    }

    /// The closing brace is left to the caller.
    fn open(&mut self, heading: &str, block: &[Statement]) {
        self.line(&format!("{heading} {{"));
        self.depth += 1;
        self.statements(block);
        self.depth -= 1;
    }

    fn close(&mut self) {
        self.line(self.spelt("} END", "}", "}"));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Assign(target, value) => {
                let assignment = self.assignment(target, value);
                self.line(&(assignment + self.spelt("", ";", ";")));
            }
            Statement::Read(target, _) => {
                let target = self.place(target);
                self.line(&self.spelt(
                    format!("{target} KEEPS INPUT"),
                    format!("{target} = int(input());"),
                    format!("READ: {target};"),
                ));
            }
            Statement::Write { items, ends_line } => {
                let line_end = ends_line.then_some(Expression::Text("\\n"));
                let writes: Vec<_> = items
                    .iter()
                    .chain(&line_end)
                    .map(|item| self.write(item))
                    .collect();
                self.line(&writes.join(" "));
            }
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                self.open(
                    &format!(
                        "{} {}",
                        self.spelt("IF", "if", "IF"),
                        self.condition(condition)
                    ),
                    then,
                );
                if !otherwise.is_empty() {
                    self.open(self.spelt("} ELSE", "} else", "} ELSE"), otherwise);
                }
                self.close();
            }
            Statement::While { condition, body } => {
                let condition = self.condition(condition);
                self.open(
                    &self.spelt(
                        format!("WHILE {condition} DO"),
                        format!("while {condition}"),
                        format!("WHILE {condition}"),
                    ),
                    body,
                );
                self.close();
            }
            Statement::Repeat { body, until } => {
                self.open("REPEAT", body);
                self.line(&format!("}} UNTIL {} END", self.condition(until)));
            }
            Statement::For {
                counter,
                first,
                last,
                direction,
                body,
            } => {
                let (relation, step) = match direction {
                    Direction::Up => (Operator::AtMost, self.spelt(" PLUS PLUS", "++", "")),
                    Direction::Down => (Operator::AtLeast, self.spelt(" MINUS MINUS", "--", "")),
                };
                let start = self.assignment(&Place::of(counter), first);
                let test = self.condition(&Expression::binary(
                    relation,
                    Expression::variable(counter),
                    last.clone(),
                ));
                let control = format!("({start}; {test}; {counter}{step})");
                self.open(
                    &if self.dialect == Ggo {
                        format!("FOR {control} DO")
                    } else {
                        format!("for {control}")
                    },
                    body,
                );
                self.close();
            }
            Statement::Call(..) => unreachable!("only Pascal's vocabulary has routines"),
        }
    }

    fn assignment(&self, target: &Place, value: &Expression) -> String {
        format!(
            "{} {} {}",
            self.place(target),
            self.spelt("KEEPS", "=", "="),
            self.expression(value)
        )
    }

    fn write(&self, item: &Expression) -> String {
        let item = self.expression(item);
        self.spelt(
            format!("OUTPUT {item}"),
            format!("print({item});"),
            format!("PRINT: {item};"),
        )
    }

    fn condition(&self, condition: &Expression) -> String {
        bracketed(self.expression(condition), self.dialect == Lpis)
    }

    fn place(&self, place: &Place) -> String {
        let indexes: Vec<_> = place
            .indexes
            .iter()
            .map(|index| self.expression(index))
            .collect();
        match self.dialect {
            _ if indexes.is_empty() => place.name.to_owned(),
            Ggo => format!("{}({})", place.name, indexes.join(", ")),
            Lgbti | Lpis => format!("{}[{}]", place.name, indexes.join("][")),
        }
    }

    fn expression(&self, tree: &Expression) -> String {
        match tree {
            Expression::Number(number) => number.to_string(),
            Expression::Text(text) => format!("\"{text}\""),
            Expression::Load(source) if self.dialect == Ggo && !source.indexes.is_empty() => {
                format!("SEARCH {}", self.place(source))
            }
            Expression::Load(source) => self.place(source),
            Expression::Negate(operand) => format!(
                "-{}",
                bracketed(
                    self.expression(operand),
                    operand.precedence() < Precedence::Factor
                )
            ),
            Expression::Not(operand) if self.dialect == Ggo => {
                format!("NOT {}", self.expression(operand))
            }
            Expression::Not(operand) => format!("!({})", self.expression(operand)),
            Expression::Binary(operator, left, right) => {
                // In GGO each comparison, `AND` and `OR` has exactly one pair of parentheses, its own.
                let has_own_pair =
                    self.dialect == Ggo && operator.precedence() <= Precedence::Comparison;
                let [is_left_loose, is_right_loose] = operator.brackets(left, right);
                let left = bracketed(self.expression(left), is_left_loose && !has_own_pair);
                let right = bracketed(self.expression(right), is_right_loose && !has_own_pair);
                bracketed(
                    format!("{left} {} {right}", self.sign(*operator)),
                    has_own_pair,
                )
            }
            Expression::Truth(_) | Expression::Length(_) | Expression::Call(..) => {
                unreachable!("only Pascal's vocabulary has these")
            }
        }
    }

    fn sign(&self, operator: Operator) -> &'static str {
        let (word, symbol) = match operator {
            Operator::Add => ("PLUS", "+"),
            Operator::Subtract => ("MINUS", "-"),
            Operator::Multiply => ("TIMES", "*"),
            Operator::Divide => ("DIVIDEDBY", "/"),
            Operator::Remainder => ("REMAINDER", "%"),
            Operator::Equal => ("EQUAL", "=="),
            Operator::Unequal => ("NOTEQUAL", "!="),
            Operator::Less => ("LOWER", "<"),
            Operator::AtMost => ("LOWEREQUAL", "<="),
            Operator::Greater => ("GREATER", ">"),
            Operator::AtLeast => ("GREATEREQUAL", ">="),
            Operator::And => ("AND", "&&"),
            Operator::Or => ("OR", "||"),
        };
        self.spelt(word, symbol, symbol)
    }
}
