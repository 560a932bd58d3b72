//! Prints a program in Fortran, in free form. Its globals are a common block.

use crate::program::{
    Count, Expr, Kind, LENGTH, Operator, Program, Routine, Statement, Unary, Variable,
};

const ORDINAL: &str = "function ordinal(holds)\nimplicit integer (a-z)\nlogical holds\nordinal = 0\nif (holds) ordinal = 1\nend\n";

/// None if it has integers beyond 32 bits, or a text that may end in a blank.
pub(crate) fn print(program: &Program) -> Option<String> {
    let joins = |expr: &&Expr| matches!(expr, Expr::Binary(Operator::Join, ..));
    if program.is_wide || program.expressions().iter().any(joins) {
        return None;
    }
    // The main program's counters are typed implicitly, and a routine has its own of the same names.
    let mut shared = program.globals.clone();
    shared.retain(|global| !global.name.starts_with('i'));
    let names: Vec<_> = shared.iter().map(|global| global.name.as_str()).collect();
    let common = format!(
        "implicit integer (a-z)\n{}common {}\n",
        declarations(&shared),
        names.join(", ")
    );
    let mut text = format!(
        "program generated\n{common}{}{}end\n",
        zeroing(&program.globals),
        block(&program.body)
    );
    for each in &program.routines {
        text += &routine(each, &common);
    }
    Some(text + ORDINAL)
}

fn declarations(variables: &[Variable]) -> String {
    let declare = |Variable { name, kind, .. }: &Variable| match kind {
        Kind::Int | Kind::Alias => format!("integer {name}\n"),
        Kind::Real => format!("double precision {name}\n"),
        Kind::Text => format!("character*10 {name}\n"),
        Kind::Array => format!("integer {name}(0:{})\n", LENGTH - 1),
    };
    variables.iter().map(declare).collect()
}

/// GNU Fortran leaves a local as it finds it, and a string in a common block full of zeros.
fn zeroing(variables: &[Variable]) -> String {
    let zero = |variable: &Variable| match variable.kind {
        Kind::Text => format!("{} = ''\n", variable.name),
        Kind::Int if !variable.is_global => format!("{} = 0\n", variable.name),
        _ => String::new(),
    };
    variables.iter().map(zero).collect()
}

/// What is passed by value is copied from its dummy.
fn routine(routine: &Routine, common: &str) -> String {
    let mut dummies = Vec::new();
    let mut declared = declarations(&routine.parameters) + &declarations(&routine.locals);
    let mut copying = String::new();
    for Variable { name, kind, .. } in &routine.parameters {
        if matches!(kind, Kind::Alias | Kind::Array) {
            dummies.push(name.clone());
            continue;
        }
        dummies.push(format!("{name}in"));
        copying += &format!("{name} = {name}in\n");
        if *kind == Kind::Text {
            declared += &format!("character*(*) {name}in\n");
        }
    }
    format!(
        "recursive function {}({}) result(answer)\n{common}{declared}{copying}{}{}answer = {}\nend\n",
        routine.name,
        dummies.join(", "),
        zeroing(&routine.locals),
        block(&routine.body),
        expr(&routine.result)
    )
}

fn block(statements: &[Statement]) -> String {
    let text: String = statements
        .iter()
        .map(|each| statement(each) + "\n")
        .collect();
    text.lines().flat_map(|line| ["  ", line, "\n"]).collect()
}

fn statement(statement: &Statement) -> String {
    match statement {
        Statement::Assign(place, value) => format!("{} = {}", expr(place), expr(value)),
        Statement::Read(variable) => format!("read *, {}", variable.name),
        Statement::Write(text) if text.is_text() => {
            format!("write (*, '(2a)', advance='no') trim({}), ' '", expr(text))
        }
        // A function in the list could not print.
        Statement::Write(number) => format!(
            "shown = {}\nwrite (*, '(i0, a)', advance='no') shown, ' '",
            expr(number)
        ),
        Statement::If(condition, then, otherwise) => {
            format!(
                "if ({}) then\n{}else\n{}end if",
                expr(condition),
                block(then),
                block(otherwise)
            )
        }
        Statement::Case(selector, arms) => {
            let arm = |(value, arm): (usize, &Vec<_>)| format!("case ({value})\n{}", block(arm));
            let arms: String = arms.iter().enumerate().map(arm).collect();
            format!("select case ({})\n{arms}end select", selector.name)
        }
        Statement::For(count, body) => {
            let Count {
                counter,
                from,
                to,
                is_upward,
                ..
            } = &**count;
            let step = if *is_upward { 1 } else { -1 };
            format!(
                "do {} = {}, {}, {step}\n{}end do",
                counter.name,
                expr(from),
                expr(to),
                block(body)
            )
        }
        Statement::While(counter, condition, body) => {
            let step = block(&[Statement::step(counter, 1)]);
            format!(
                "do while ({})\n{step}{}end do",
                expr(condition),
                block(body)
            )
        }
        Statement::Break => "exit".to_owned(),
        Statement::Return(value) => format!("answer = {}\nreturn", expr(value)),
    }
}

fn expr(value: &Expr) -> String {
    match value {
        Expr::Int(number @ ..0) => format!("({number})"),
        Expr::Int(number) => number.to_string(),
        Expr::Real(quarters) => format!("{:.2}d0", f64::from(*quarters) / 4.0),
        Expr::Text(text) => format!("'{text}'"),
        Expr::Variable(variable) => variable.name.clone(),
        Expr::Element(array, index) => format!("{}({})", array.name, expr(index)),
        Expr::Unary(Unary::Not, operand) => format!("(.not. {})", expr(operand)),
        Expr::Unary(Unary::Ordinal, operand) => format!("ordinal({})", expr(operand)),
        Expr::Unary(Unary::Trunc, operand) => format!("int({})", expr(operand)),
        Expr::Unary(Unary::Length, operand) => format!("len_trim({})", expr(operand)),
        Expr::Binary(operator, left, right) => binary(*operator, &expr(left), &expr(right)),
        Expr::Call(name, parameters, arguments) => {
            let pass = |(parameter, argument): (&Variable, _)| match parameter.kind {
                Kind::Alias | Kind::Array => expr(argument),
                _ => format!("({})", expr(argument)),
            };
            let arguments: Vec<_> = parameters.iter().zip(arguments).map(pass).collect();
            format!("{name}({})", arguments.join(", "))
        }
    }
}

fn binary(operator: Operator, left: &str, right: &str) -> String {
    use Operator::*;
    let sign = match operator {
        Rem => return format!("mod({left}, {right})"),
        BitAnd => return format!("iand({left}, {right})"),
        BitOr => return format!("ior({left}, {right})"),
        BitXor => return format!("ieor({left}, {right})"),
        Add | RealAdd => "+",
        Sub | RealSub => "-",
        Mul | RealMul => "*",
        Div | RealDiv => "/",
        Join => "//",
        Equal | SameText => ".eq.",
        Unequal => ".ne.",
        Less => ".lt.",
        AtMost => ".le.",
        Greater => ".gt.",
        AtLeast => ".ge.",
        And => ".and.",
        Or => ".or.",
    };
    format!("({left} {sign} {right})")
}
