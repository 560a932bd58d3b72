//! The expressions of `print` and of conditions, in the spelling of any of the languages.
//!
//! ```text
//! a[i].next^.value > 2 * n and not done        A(I, J) .GT. 2 * N .AND. .NOT. DONE
//! ```
//!
//! The parser climbs precedences: it reads an operand, and then each operator that binds at least as
//! tightly as its caller allows, with a right side that binds more tightly still.

use logos::Logos;
use plc_backend::Scalar;
use plc_middle::Relation;

/// In tokens. It bounds the depth of the recursion.
const LONGEST: usize = 500;

pub(super) enum Expression {
    Literal(Scalar),
    Name(String),
    Element(Box<Self>, Vec<Self>),
    Field(Box<Self>, String),
    Target(Box<Self>),
    Not(Box<Self>),
    Binary(Box<Self>, Operator, Box<Self>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Or,
    And,
    Compare(Relation),
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// `/`, which gives a real.
    Divide,
    Quotient,
    Remainder,
}

/// From the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Operand,
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"\s+")]
enum Class {
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r#"'([^']|'')*'|"[^"]*""#)]
    Text,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"\.(?i:eq|ne|lt|le|gt|ge|and|or|not|true|false)\.")]
    #[regex(r"==|<>|!=|/=|<=|>=|&&|\|\||[-+*/%=<>!^.,()\[\]]")]
    Sign,
}

struct Parser<'a> {
    /// The next is last.
    tokens: Vec<(Class, &'a str)>,
}

pub(super) fn parse(text: &str) -> Result<Expression, String> {
    let mut tokens = Vec::new();
    for (class, span) in Class::lexer(text).spanned() {
        let spelling = &text[span];
        tokens.push((class.map_err(|()| misplaced(spelling))?, spelling));
    }
    if tokens.len() > LONGEST {
        return Err("that expression is too long".to_owned());
    }
    tokens.reverse();
    let mut parser = Parser { tokens };
    let expression = parser.expression(Precedence::Or)?;
    match parser.tokens.pop() {
        Some((_, rest)) => Err(misplaced(rest)),
        None => Ok(expression),
    }
}

fn misplaced(spelling: &str) -> String {
    format!("`{spelling}` cannot stand there")
}

/// With its own precedence, and that of its right side.
fn operator(spelling: &str) -> Option<(Operator, Precedence, Precedence)> {
    let compare = |relation| {
        (
            Operator::Compare(relation),
            Precedence::Comparison,
            Precedence::Sum,
        )
    };
    let sum = |operation| {
        (
            Operator::Arithmetic(operation),
            Precedence::Sum,
            Precedence::Product,
        )
    };
    let product = |operation| {
        (
            Operator::Arithmetic(operation),
            Precedence::Product,
            Precedence::Operand,
        )
    };
    Some(match spelling.to_ascii_lowercase().as_str() {
        "or" | "||" | ".or." => (Operator::Or, Precedence::Or, Precedence::And),
        "and" | "&&" | ".and." => (Operator::And, Precedence::And, Precedence::Comparison),
        "=" | "==" | ".eq." => compare(Relation::Equal),
        "<>" | "!=" | "/=" | ".ne." => compare(Relation::Unequal),
        "<" | ".lt." => compare(Relation::Less),
        "<=" | ".le." => compare(Relation::AtMost),
        ">" | ".gt." => compare(Relation::Greater),
        ">=" | ".ge." => compare(Relation::AtLeast),
        "+" => sum(Arithmetic::Add),
        "-" => sum(Arithmetic::Subtract),
        "*" => product(Arithmetic::Multiply),
        "/" => product(Arithmetic::Divide),
        "div" => product(Arithmetic::Quotient),
        "mod" | "%" => product(Arithmetic::Remainder),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Result<(Class, &'a str), String> {
        self.tokens
            .pop()
            .ok_or_else(|| "the expression ends too soon".to_owned())
    }

    fn take(&mut self, wanted: &str) -> bool {
        self.tokens
            .pop_if(|&mut (_, spelling)| spelling == wanted)
            .is_some()
    }

    fn expect(&mut self, wanted: &str) -> Result<(), String> {
        if self.take(wanted) {
            Ok(())
        } else {
            Err(format!("a `{wanted}` is missing"))
        }
    }

    fn expression(&mut self, loosest: Precedence) -> Result<Expression, String> {
        let mut left = self.operand()?;
        while let Some((operator, own, of_right)) =
            self.tokens.last().and_then(|token| operator(token.1))
            && own >= loosest
        {
            self.tokens.pop();
            let right = self.expression(of_right)?;
            left = Expression::Binary(left.into(), operator, right.into());
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expression, String> {
        let (class, spelling) = self.next()?;
        let primary = match (class, spelling.to_ascii_lowercase().as_str()) {
            (_, "not" | "!" | ".not.") => {
                Expression::Not(self.expression(Precedence::Comparison)?.into())
            }
            (_, "-") => {
                let zero = Expression::Literal(Scalar::Integer(0));
                let subtract = Operator::Arithmetic(Arithmetic::Subtract);
                Expression::Binary(zero.into(), subtract, self.operand()?.into())
            }
            (_, "(") => {
                let inner = self.expression(Precedence::Or)?;
                self.expect(")")?;
                inner
            }
            (_, "true" | ".true.") => Expression::Literal(Scalar::Truth(true)),
            (_, "false" | ".false.") => Expression::Literal(Scalar::Truth(false)),
            (_, "nil") => Expression::Literal(Scalar::Pointer(None)),
            (Class::Number, _) => {
                let integer = spelling.parse().map(Scalar::Integer);
                let number = integer.or_else(|_| spelling.parse().map(Scalar::Real));
                Expression::Literal(number.map_err(|_| misplaced(spelling))?)
            }
            (Class::Text, _) => {
                let inside = &spelling[1..spelling.len() - 1];
                Expression::Literal(Scalar::Text(inside.replace("''", "'")))
            }
            (Class::Name, _) => Expression::Name(spelling.to_owned()),
            (Class::Sign, _) => return Err(misplaced(spelling)),
        };
        self.selectors(primary)
    }

    fn selectors(&mut self, mut whole: Expression) -> Result<Expression, String> {
        loop {
            whole = if self.take("[") {
                Expression::Element(whole.into(), self.subscripts("]")?)
            } else if self.take("(") {
                Expression::Element(whole.into(), self.subscripts(")")?)
            } else if self.take(".") {
                Expression::Field(whole.into(), self.next()?.1.to_owned())
            } else if self.take("^") {
                Expression::Target(whole.into())
            } else {
                return Ok(whole);
            };
        }
    }

    fn subscripts(&mut self, closer: &str) -> Result<Vec<Expression>, String> {
        let mut subscripts = vec![self.expression(Precedence::Or)?];
        while self.take(",") {
            subscripts.push(self.expression(Precedence::Or)?);
        }
        self.expect(closer)?;
        Ok(subscripts)
    }
}
