//! What an expression comes to, and the conversions that storing it makes.

use plc_middle::{ExprId, Mode, Op, Relation, Span, Type, TypeId};

use crate::{Language, Translator, mistakes};
use plc_frontend::mistakes::type_mismatch;

/// A comparison keeps the type `bool` until it is needed as an integer.
#[derive(Clone, Debug)]
pub struct Value {
    pub ty: TypeId,
    pub span: Span,
    pub(crate) form: Form,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Computed(ExprId),
    /// With its address.
    Place(ExprId),
    /// A literal array, row after row.
    List(Vec<i64>),
}

impl<L: Language> Translator<'_, L> {
    pub fn computed(&self, expr: ExprId, span: Span) -> Value {
        Value {
            ty: self.ir.ty(expr),
            span,
            form: Form::Computed(expr),
        }
    }

    pub(crate) fn place_at(&self, address: ExprId, span: Span) -> Value {
        Value {
            ty: self.ir.target(address),
            span,
            form: Form::Place(address),
        }
    }

    /// The type of an array's innermost elements, and its sizes; a scalar has none.
    pub fn shape(&self, mut ty: TypeId) -> (TypeId, Vec<u64>) {
        let mut sizes = Vec::new();
        while let Type::Array {
            length, element, ..
        } = self.ir.module.types[ty]
        {
            sizes.push(length);
            ty = element;
        }
        (ty, sizes)
    }

    pub(crate) fn spell(&self, ty: TypeId) -> String {
        let (element, sizes) = self.shape(ty);
        let name = match self.ir.module.types[element] {
            Type::Record(record) => &self.ir.module.types.records[record].name,
            Type::Real => L::TYPE_NAMES[1],
            Type::String => L::TYPE_NAMES[2],
            _ => L::TYPE_NAMES[0],
        };
        if sizes.is_empty() {
            name.to_owned()
        } else {
            L::spell_array(name, &sizes)
        }
    }

    /// With its article.
    pub fn describe(&self, ty: TypeId) -> String {
        let name = self.spell(ty);
        format!(
            "{} `{name}`",
            if name.to_lowercase().starts_with(['a', 'e', 'i', 'o']) {
                "an"
            } else {
                "a"
            }
        )
    }

    pub fn mismatch<T>(&mut self, value: &Value, expected: &str) -> Option<T> {
        self.fail(type_mismatch(
            value.span,
            expected,
            &self.describe(value.ty),
        ))
    }

    /// The address of a place, or of a temporary that holds a literal array.
    pub fn address(&mut self, value: Value) -> ExprId {
        if let Form::Place(address) = value.form {
            return address;
        }
        let temporary = self.ir.temporary(value.ty);
        let address = self.ir.address(temporary);
        let statements = self.stores(address, value);
        let address = self.ir.address(temporary);
        self.ir.sequence(statements, address)
    }

    /// For an array or a structure, an expression that can only be stored.
    pub fn load(&mut self, value: Value) -> ExprId {
        match value.form {
            Form::Computed(expr) if value.ty == TypeId::BOOL => {
                self.ir.at(value.span).ordinal(expr)
            }
            Form::Computed(expr) => expr,
            _ => {
                let span = value.span;
                let address = self.address(value);
                self.ir.at(span).load(address)
            }
        }
    }

    /// The statements that store a value, which has the type of what is at the address.
    pub(crate) fn stores(&mut self, address: ExprId, value: Value) -> Vec<ExprId> {
        let span = self.ir.span;
        let columns = self.shape(value.ty).1.get(1).map(|&columns| columns as i64);
        let Form::List(numbers) = value.form else {
            let value = self.load(value);
            return vec![self.ir.at(span).store(address, value)];
        };
        let fill = self.ir.bind([address], |builder, [array]| {
            let store = |(position, number): (i64, i64)| {
                let row = match columns {
                    Some(columns) => builder.index(array, position / columns, false),
                    None => builder.value(array),
                };
                let element = builder.index(
                    row,
                    columns.map_or(position, |columns| position % columns),
                    false,
                );
                builder.store(element, number)
            };
            let mut statements: Vec<_> = (0..).zip(numbers).map(store).collect();
            let last = statements.pop().unwrap_or_else(|| builder.value(0));
            builder.sequence(statements, last)
        });
        vec![fill]
    }

    /// The value as one that can be stored in a variable of the type `target`.
    pub fn convert(&mut self, value: Value, target: TypeId) -> Option<Value> {
        let op = match (value.ty, target) {
            (TypeId::BOOL, TypeId::INT) => None,
            (TypeId::BOOL | TypeId::INT, TypeId::REAL) => Some(Op::ToReal),
            (TypeId::REAL, TypeId::INT) if L::TRUNCATES => {
                self.report(mistakes::truncation(
                    &self.describe(value.ty),
                    &self.describe(target),
                    L::TRUNCATION,
                    value.span,
                ));
                Some(Op::Trunc(Mode::Checked))
            }
            _ if value.ty == target => return Some(value),
            _ => {
                let error =
                    type_mismatch(value.span, &self.describe(target), &self.describe(value.ty));
                let truncates = (value.ty, target) == (TypeId::REAL, TypeId::INT);
                return self.fail(error.maybe_help(
                    truncates.then(|| format!("`{}` drops the fraction", L::TRUNCATION)),
                ));
            }
        };
        let span = value.span;
        let loaded = self.load(value);
        let converted = op.map_or(loaded, |op| self.ir.at(span).folded(op, (loaded,)));
        Some(self.computed(converted, span))
    }

    /// The value, which must be an integer already.
    pub fn integer(&mut self, value: Value) -> Option<ExprId> {
        if is_integer(value.ty) {
            Some(self.load(value))
        } else {
            self.mismatch(&value, &self.describe(TypeId::INT))
        }
    }

    /// Whether an integer is not 0.
    pub fn truth(&mut self, value: Value) -> Option<ExprId> {
        if let (TypeId::BOOL, Form::Computed(holds)) = (value.ty, &value.form) {
            return Some(*holds);
        }
        let span = value.span;
        let integer = self.integer(value)?;
        Some(self.ir.at(span).compare(integer, Relation::Unequal, 0))
    }

    /// The type that two values have in common, if they are numbers or strings.
    pub fn common_type(&self, left: &Value, right: &Value) -> Option<TypeId> {
        let is_number = |ty| is_integer(ty) || ty == TypeId::REAL;
        match (left.ty, right.ty) {
            (TypeId::STRING, TypeId::STRING) => Some(TypeId::STRING),
            (left, right) if is_integer(left) && is_integer(right) => Some(TypeId::INT),
            (left, right) => (is_number(left) && is_number(right)).then_some(TypeId::REAL),
        }
    }

    pub fn load_as(&mut self, value: Value, ty: TypeId) -> Option<ExprId> {
        self.convert(value, ty).map(|value| self.load(value))
    }
}

fn is_integer(ty: TypeId) -> bool {
    ty == TypeId::INT || ty == TypeId::BOOL
}
