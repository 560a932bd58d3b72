//! The value of an expression in a run that has stopped. Nothing here changes the run.

use plc_backend::{DebugTable, Scalar, Variable};
use plc_middle::Relation;
use plc_vm::Location;

use super::Debugger;
use super::expression::{Arithmetic, Expression, Operator, parse};

#[derive(Clone)]
pub enum Value<'a> {
    Variable(Variable<'a>),
    /// One of the machine's, as `gp[3]` names it.
    Cell(Location),
    Computed(Scalar),
}

impl<'a> Debugger<'a> {
    /// Names are those of the call of that number, and then the globals.
    pub fn evaluate(&self, text: &str, call: usize) -> Result<Value<'a>, String> {
        // A name of Forth's can hold any sign.
        match self.variable(text.trim(), call) {
            Some(variable) => Ok(variable),
            None => self.value(&parse(text)?, call),
        }
    }

    pub fn show(&self, value: &Value<'_>) -> String {
        match (value, &self.program.debug) {
            (Value::Variable(variable), Some(debug)) => debug.show(self.machine(), *variable),
            (Value::Variable(Variable { location, .. }) | Value::Cell(location), _) => {
                self.machine().show_cell(*location)
            }
            (Value::Computed(scalar), _) => scalar.to_string(),
        }
    }

    /// A record's fields, a pointer's target or an array's elements, each with its name.
    pub fn parts(&self, whole: &Value<'a>) -> Box<dyn Iterator<Item = (String, Value<'a>)> + '_> {
        let Ok((debug, whole)) = self.as_variable(whole) else {
            return Box::new(std::iter::empty());
        };
        let machine = self.machine();
        let (first, length) = debug.indexes(machine, whole).unwrap_or_default();
        let elements = (0..length).filter_map(move |position| {
            let index = first + position as i64;
            Some((
                format!("[{index}]"),
                debug.element(machine, whole, &[index])?,
            ))
        });
        let target = debug.target(machine, whole).map(|target| ("^", target));
        let named = debug.fields(whole).into_iter().chain(target);
        let parts = named
            .map(|(name, part)| (name.to_owned(), part))
            .chain(elements);
        Box::new(parts.map(|(name, part)| (name, Value::Variable(part))))
    }

    /// The variables that a call can name, its own first.
    pub fn in_scope(&self, call: usize) -> Vec<(&'a str, Value<'a>)> {
        [self.locals(call), self.globals()].concat()
    }

    pub(super) fn holds(&self, condition: &Expression) -> Result<bool, String> {
        self.truth(condition, self.innermost_call())
    }

    fn variable(&self, name: &str, call: usize) -> Option<Value<'a>> {
        let all = self.in_scope(call);
        let exact = all.iter().find(|(own, _)| *own == name);
        let found = exact.or_else(|| all.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)));
        found.map(|(_, value)| value.clone())
    }

    /// A member of the enumeration of any variable in scope.
    fn member(&self, name: &str, call: usize) -> Option<Value<'a>> {
        let number = self
            .in_scope(call)
            .into_iter()
            .find_map(|(_, value)| match value {
                Value::Variable(variable) => variable.member(name),
                _ => None,
            });
        number.map(|number| Value::Computed(Scalar::Integer(number)))
    }

    fn value(&self, expression: &Expression, call: usize) -> Result<Value<'a>, String> {
        let machine = self.machine();
        Ok(match expression {
            Expression::Literal(scalar) => Value::Computed(scalar.clone()),
            Expression::Name(name) => {
                let found = self
                    .variable(name, call)
                    .or_else(|| self.member(name, call));
                found.ok_or(format!(
                    "there is no variable `{name}` here; a cell is `gp[N]` or `fp[N]`"
                ))?
            }
            Expression::Element(array, subscripts) => self.element(array, subscripts, call)?,
            Expression::Field(record, name) => {
                let (debug, record) = self.as_variable(&self.value(record, call)?)?;
                let mut fields = debug.fields(record).into_iter();
                let found = fields.find(|(own, _)| own.eq_ignore_ascii_case(name));
                Value::Variable(found.ok_or(format!("there is no field `{name}`"))?.1)
            }
            Expression::Target(pointer) => {
                let (debug, pointer) = self.as_variable(&self.value(pointer, call)?)?;
                let target = debug.target(machine, pointer);
                Value::Variable(target.ok_or("that is no pointer, or it leads nowhere")?)
            }
            Expression::Not(operand) => Value::Computed(Scalar::Truth(!self.truth(operand, call)?)),
            Expression::Binary(left, operator, right) => Value::Computed(match *operator {
                Operator::Or => Scalar::Truth(self.truth(left, call)? || self.truth(right, call)?),
                Operator::And => Scalar::Truth(self.truth(left, call)? && self.truth(right, call)?),
                Operator::Compare(relation) => Scalar::Truth(compare(
                    self.scalar(left, call)?,
                    relation,
                    self.scalar(right, call)?,
                )?),
                Operator::Arithmetic(operation) => compute(
                    self.scalar(left, call)?,
                    operation,
                    self.scalar(right, call)?,
                )?,
            }),
        })
    }

    fn element(
        &self,
        array: &Expression,
        subscripts: &[Expression],
        call: usize,
    ) -> Result<Value<'a>, String> {
        let machine = self.machine();
        let indexes = subscripts
            .iter()
            .map(|subscript| self.index(subscript, call));
        let indexes = indexes.collect::<Result<Vec<_>, _>>()?;
        if let (Expression::Name(name), &[index]) = (array, &indexes[..])
            && matches!(name.as_str(), "gp" | "fp")
            && self.variable(name, call).is_none()
        {
            let (_, fp) = machine.calls().nth(call).unwrap_or_default();
            let base = if name == "fp" { fp as i64 } else { 0 };
            return Ok(Value::Cell(machine.location(base.saturating_add(index))));
        }
        let (debug, mut part) = self.as_variable(&self.value(array, call)?)?;
        if let (Some(Scalar::Text(text)), &[index]) = (debug.scalar(machine, part), &indexes[..]) {
            let found = (1..)
                .zip(text.chars())
                .find(|&(position, _)| position == index);
            let (_, character) = found.ok_or(format!("there is no character {index}"))?;
            return Ok(Value::Computed(Scalar::Text(character.to_string())));
        }
        for group in indexes.chunks(part.rank()) {
            let listed: Vec<_> = group.iter().map(i64::to_string).collect();
            let element = debug.element(machine, part, group);
            part = element.ok_or(format!("there is no element {}", listed.join(", ")))?;
        }
        Ok(Value::Variable(part))
    }

    fn as_variable(&self, value: &Value<'a>) -> Result<(&'a DebugTable, Variable<'a>), String> {
        match (&self.program.debug, value) {
            (Some(debug), &Value::Variable(variable)) => Ok((debug, variable)),
            _ => Err(format!("{} has no parts", self.show(value))),
        }
    }

    fn scalar(&self, expression: &Expression, call: usize) -> Result<Scalar, String> {
        let machine = self.machine();
        let value = self.value(expression, call)?;
        let scalar = match (&value, &self.program.debug) {
            (Value::Computed(scalar), _) => Some(scalar.clone()),
            (&Value::Variable(variable), Some(debug)) => debug.scalar(machine, variable),
            (&Value::Variable(Variable { location, .. }) | &Value::Cell(location), _) => {
                let has_fraction = |real: &f64| !machine.is_typed() && real.fract() != 0.0;
                let real = machine
                    .real_at(location)
                    .filter(has_fraction)
                    .map(Scalar::Real);
                real.or_else(|| machine.integer_at(location).map(Scalar::Integer))
                    .or_else(|| machine.text_at(location).map(Scalar::Text))
            }
        };
        scalar.ok_or_else(|| format!("cannot compute with {}", self.show(&value)))
    }

    fn truth(&self, expression: &Expression, call: usize) -> Result<bool, String> {
        match self.scalar(expression, call)? {
            Scalar::Truth(truth) => Ok(truth),
            Scalar::Integer(integer) => Ok(integer != 0),
            other => Err(format!("{other} is neither true nor false")),
        }
    }

    fn index(&self, expression: &Expression, call: usize) -> Result<i64, String> {
        match self.scalar(expression, call)? {
            Scalar::Integer(integer) => Ok(integer),
            Scalar::Truth(truth) => Ok(truth.into()),
            Scalar::Text(text) if let Ok(character) = text.parse::<char>() => Ok(character as i64),
            other => Err(format!("{other} is no index")),
        }
    }
}

fn as_real(scalar: &Scalar) -> Result<f64, String> {
    match *scalar {
        Scalar::Integer(integer) => Ok(integer as f64),
        Scalar::Real(real) => Ok(real),
        _ => Err(format!("{scalar} is no number")),
    }
}

fn compare(left: Scalar, relation: Relation, right: Scalar) -> Result<bool, String> {
    Ok(match (&left, &right) {
        (Scalar::Integer(left), Scalar::Integer(right)) => relation.holds(left, right),
        (Scalar::Truth(left), Scalar::Truth(right)) => relation.holds(left, right),
        (Scalar::Text(left), Scalar::Text(right)) => relation.holds(left, right),
        (Scalar::Pointer(_), Scalar::Pointer(_)) if relation.is_equality() => {
            (left == right) == (relation == Relation::Equal)
        }
        _ => relation.holds(as_real(&left)?, as_real(&right)?),
    })
}

fn compute(left: Scalar, operation: Arithmetic, right: Scalar) -> Result<Scalar, String> {
    use Arithmetic::*;
    if let (&Scalar::Integer(left), &Scalar::Integer(right)) = (&left, &right) {
        let result = match operation {
            Add => left.checked_add(right),
            Subtract => left.checked_sub(right),
            Multiply => left.checked_mul(right),
            Divide | Quotient | Remainder if right == 0 => {
                return Err("cannot divide by zero".to_owned());
            }
            Divide => return Ok(Scalar::Real(left as f64 / right as f64)),
            Quotient => left.checked_div(right),
            Remainder => left.checked_rem(right),
        };
        return result
            .map(Scalar::Integer)
            .ok_or("the result does not fit an integer".to_owned());
    }
    let left = as_real(&left)?;
    let right = as_real(&right)?;
    Ok(Scalar::Real(match operation {
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide => left / right,
        Quotient | Remainder => return Err("`div` and `mod` take integers".to_owned()),
    }))
}
