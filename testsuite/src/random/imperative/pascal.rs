//! Prints a program as Pascal, in the ladder's neutral spelling.

use super::{
    Direction, Expression, Kind, Operator, Place, Precedence, Program, Routine, Statement, Style,
    Variable, bracketed,
};

/// Each without its line end.
type Lines = Vec<String>;

pub(super) fn print(program: &Program) -> String {
    let style = program.style;
    let globals = var_section(&program.globals, style);
    let routines = program
        .routines
        .iter()
        .flat_map(|own| routine(own, style))
        .collect();
    let [earlier, later] = if style.routines_come_first {
        [routines, globals]
    } else {
        [globals, routines]
    };
    let body = ended_with(compound(&program.body, style), ".");
    [vec!["program sample;".to_owned()], earlier, later, body]
        .concat()
        .join("\n")
        + "\n"
}

fn var_section(variables: &[Variable], style: Style) -> Lines {
    let declaration = |run: &[Variable]| {
        let names: Vec<_> = run.iter().map(|variable| variable.name).collect();
        format!("  {}: {};", names.join(", "), type_name(&run[0].kind))
    };
    let runs = variables.chunk_by(|one, next| style.lists_names && one.kind == next.kind);
    let heading = (!variables.is_empty()).then(|| "var".to_owned());
    heading.into_iter().chain(runs.map(declaration)).collect()
}

fn type_name(kind: &Kind) -> String {
    match kind {
        Kind::Integer => "integer".to_owned(),
        Kind::Boolean => "boolean".to_owned(),
        Kind::Text => "string".to_owned(),
        Kind::Array(dimensions) => {
            let bounds: Vec<_> = dimensions
                .iter()
                .map(|bounds| format!("{}..{}", bounds.start(), bounds.end()))
                .collect();
            format!("array[{}] of integer", bounds.join(", "))
        }
    }
}

fn routine(routine: &Routine, style: Style) -> Lines {
    let name = routine.name;
    let parameters: Vec<_> = routine
        .parameters
        .iter()
        .map(|name| format!("{name}: integer"))
        .collect();
    let parameters = parameters.join("; ");
    let heading = match routine.result {
        Some(_) => format!("function {name}({parameters}): integer;"),
        None => format!("procedure {name}({parameters});"),
    };
    let locals: Vec<_> = routine
        .locals
        .iter()
        .map(|&name| Variable::integer(name))
        .collect();
    let mut body = routine.body.clone();
    body.extend(
        routine
            .result
            .clone()
            .map(|result| Statement::Assign(Place::of(name), result)),
    );
    [
        vec![heading],
        var_section(&locals, style),
        ended_with(compound(&body, style), ";"),
    ]
    .concat()
}

fn compound(block: &[Statement], style: Style) -> Lines {
    [
        vec!["begin".to_owned()],
        sequence(block, style),
        vec!["end".to_owned()],
    ]
    .concat()
}

fn sequence(block: &[Statement], style: Style) -> Lines {
    let mut lines = Lines::new();
    for (index, own) in block.iter().enumerate() {
        let is_bare = style.omits_last_semicolons && index + 1 == block.len();
        lines.extend(indented(ended_with(
            statement(own, style),
            if is_bare { "" } else { ";" },
        )));
    }
    lines
}

/// A heading such as `while a < b do`, and what it governs.
fn governed(heading: String, block: &[Statement], style: Style, is_before_else: bool) -> Lines {
    let needs_brackets =
        |only| style.brackets_single_statements || (is_before_else && would_take_else(only));
    let body = match block {
        [only] if !needs_brackets(only) => indented(statement(only, style)),
        _ => compound(block, style),
    };
    [vec![heading], body].concat()
}

/// The dangling `else`: it belongs to the nearest `if` that has none.
fn would_take_else(statement: &Statement) -> bool {
    match statement {
        Statement::If { otherwise, .. } if otherwise.is_empty() => true,
        Statement::If {
            otherwise: last, ..
        }
        | Statement::While { body: last, .. }
        | Statement::For { body: last, .. } => {
            matches!(&last[..], [only] if would_take_else(only))
        }
        _ => false,
    }
}

fn statement(statement: &Statement, style: Style) -> Lines {
    match statement {
        Statement::Assign(target, value) => {
            vec![format!("{} := {}", place(target), expression(value))]
        }
        Statement::Read(target, _) => vec![format!("readln({})", place(target))],
        Statement::Write {
            items,
            ends_line: true,
        } => vec![format!("writeln({})", list(items))],
        Statement::Write {
            items,
            ends_line: false,
        } => vec![format!("write({})", list(items))],
        Statement::If {
            condition,
            then,
            otherwise,
        } => {
            let heading = format!("if {} then", expression(condition));
            let mut lines = governed(heading, then, style, !otherwise.is_empty());
            if !otherwise.is_empty() {
                lines.extend(governed("else".to_owned(), otherwise, style, false));
            }
            lines
        }
        Statement::While { condition, body } => governed(
            format!("while {} do", expression(condition)),
            body,
            style,
            false,
        ),
        Statement::Repeat { body, until } => [
            vec!["repeat".to_owned()],
            sequence(body, style),
            vec![format!("until {}", expression(until))],
        ]
        .concat(),
        Statement::For {
            counter,
            first,
            last,
            direction,
            body,
        } => {
            let word = if *direction == Direction::Up {
                "to"
            } else {
                "downto"
            };
            let heading = format!(
                "for {counter} := {} {word} {} do",
                expression(first),
                expression(last)
            );
            governed(heading, body, style, false)
        }
        Statement::Call(name, arguments) => vec![format!("{name}({})", list(arguments))],
    }
}

fn place(place: &Place) -> String {
    match &place.indexes[..] {
        [] => place.name.to_owned(),
        indexes => format!("{}[{}]", place.name, list(indexes)),
    }
}

fn list(expressions: &[Expression]) -> String {
    expressions
        .iter()
        .map(expression)
        .collect::<Vec<_>>()
        .join(", ")
}

fn expression(tree: &Expression) -> String {
    let factor = |operand: &Expression| {
        bracketed(
            expression(operand),
            operand.precedence() < Precedence::Factor,
        )
    };
    match tree {
        Expression::Number(number) => number.to_string(),
        Expression::Truth(truth) => truth.to_string(),
        Expression::Text(text) => format!("'{text}'"),
        Expression::Load(source) => place(source),
        Expression::Length(name) => format!("length({name})"),
        Expression::Negate(operand) => format!("-{}", factor(operand)),
        Expression::Not(operand) => format!("not {}", factor(operand)),
        Expression::Binary(operator, left, right) => {
            // In Pascal `and` and `or` bind more tightly than a comparison does.
            let operand = |operand: &Expression, is_loose: bool| {
                bracketed(
                    expression(operand),
                    is_loose || operand.precedence() == Precedence::Comparison,
                )
            };
            let [is_left_loose, is_right_loose] = operator.brackets(left, right);
            format!(
                "{} {} {}",
                operand(left, is_left_loose),
                sign(*operator),
                operand(right, is_right_loose)
            )
        }
        Expression::Call(name, arguments) => format!("{name}({})", list(arguments)),
    }
}

fn sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "div",
        Operator::Remainder => "mod",
        Operator::Equal => "=",
        Operator::Unequal => "<>",
        Operator::Less => "<",
        Operator::AtMost => "<=",
        Operator::Greater => ">",
        Operator::AtLeast => ">=",
        Operator::And => "and",
        Operator::Or => "or",
    }
}

fn indented(lines: Lines) -> Lines {
    lines.into_iter().map(|line| format!("  {line}")).collect()
}

fn ended_with(mut lines: Lines, ending: &str) -> Lines {
    if let Some(last) = lines.last_mut() {
        last.push_str(ending);
    }
    lines
}
