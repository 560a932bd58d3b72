//! Makes operations and calls of the library, and works them out if their operands are constants.
//!
//! A `PARAMETER` and the bounds of an array need their values now, so this cannot be left to the optimiser.

use plc_middle::{Constant, Op, Span};

use super::Checker;
use crate::typed::{ExprId, ExprKind, Type};

impl Checker<'_> {
    pub(super) fn op(&mut self, op: Op, operands: Vec<ExprId>, ty: Type, span: Span) -> ExprId {
        let folded = self
            .constants(&operands)
            .and_then(|constants| fold_op(op, &constants));
        match folded {
            _ if self.any_is_wrong(&operands) => self.error(span),
            Some(constant) => self.constant(constant, ty, span),
            None => self.add(ExprKind::Op(op, operands), ty, span),
        }
    }

    pub(super) fn runtime(
        &mut self,
        name: &'static str,
        operands: Vec<ExprId>,
        ty: Type,
        span: Span,
    ) -> ExprId {
        if self.any_is_wrong(&operands) {
            return self.error(span);
        }
        let constants = self.constants(&operands);
        if let Some(constant) = constants
            .as_deref()
            .and_then(|constants| fold_runtime(name, constants))
        {
            return self.constant(constant, ty, span);
        }
        if let Some(parts) = constants
            .as_deref()
            .and_then(|constants| fold_complex(name, constants))
        {
            let [real, imaginary] =
                parts.map(|part| self.constant(Constant::Real(part), ty.of_cell(), span));
            return self.add(ExprKind::Complex { real, imaginary }, ty, span);
        }
        self.add(ExprKind::Runtime(name, operands), ty, span)
    }

    fn any_is_wrong(&self, operands: &[ExprId]) -> bool {
        operands
            .iter()
            .any(|&operand| self.ty(operand) == Type::Error)
    }

    /// With two for each complex number.
    fn constants(&self, operands: &[ExprId]) -> Option<Vec<Constant>> {
        let mut constants = Vec::new();
        for &operand in operands {
            match self.program.exprs[operand].kind {
                ExprKind::Complex { real, imaginary } => {
                    constants.extend(self.constants(&[real, imaginary])?)
                }
                _ => constants.push(self.program.constant(operand)?.clone()),
            }
        }
        Some(constants)
    }
}

fn fold_op(op: Op, operands: &[Constant]) -> Option<Constant> {
    use Constant::Real;
    Some(Real(match (op, operands) {
        (Op::Sin, &[Real(x)]) => libm::sin(x),
        (Op::Cos, &[Real(x)]) => libm::cos(x),
        (Op::Atan, &[Real(x)]) => libm::atan(x),
        (Op::Exp, &[Real(x)]) => libm::exp(x),
        (Op::Ln, &[Real(x)]) => libm::log(x),
        (Op::Power, &[Real(x), Real(y)]) => libm::pow(x, y),
        _ => return op.evaluate(operands)?.ok(),
    }))
}

fn fold_runtime(name: &str, operands: &[Constant]) -> Option<Constant> {
    use Constant::{Int, Real, String};
    Some(match (name, operands) {
        ("integer_power", &[Int(base), Int(exponent)]) => {
            Int(base.checked_pow(exponent.try_into().ok()?)?)
        }
        ("single_power" | "double_power", &[Real(x), Int(n)]) => Real(libm::pow(x, n as f64)),
        ("integer_abs", &[Int(n)]) => Int(n.checked_abs()?),
        ("integer_max", &[Int(a), Int(b)]) => Int(a.max(b)),
        ("integer_min", &[Int(a), Int(b)]) => Int(a.min(b)),
        ("real_max", &[Real(x), Real(y)]) => Real(x.max(y)),
        ("real_min", &[Real(x), Real(y)]) => Real(x.min(y)),
        ("nearest_whole", &[Real(x)]) => Real(x.round()),
        ("tan", &[Real(x)]) => Real(libm::tan(x)),
        ("asin", &[Real(x)]) => Real(libm::asin(x)),
        ("acos", &[Real(x)]) => Real(libm::acos(x)),
        ("atan2", &[Real(y), Real(x)]) => Real(libm::atan2(y, x)),
        ("log10", &[Real(x)]) => Real(libm::log10(x)),
        ("character", &[Int(code @ 0..=255)]) => String(char::from(code as u8).to_string().into()),
        ("code_of", [String(text)]) => Int(text.chars().next()? as i64),
        ("compare_padded", [String(left), String(right)]) => {
            let width = left.chars().count().max(right.chars().count());
            let padded = |text: &str| {
                text.chars()
                    .chain(std::iter::repeat(' '))
                    .take(width)
                    .collect::<Vec<_>>()
            };
            Int(padded(left).cmp(&padded(right)) as i64)
        }
        _ => return None,
    })
}

fn fold_complex(name: &str, operands: &[Constant]) -> Option<[f64; 2]> {
    use Constant::Real;
    Some(match (name, operands) {
        ("complex_single", &[Real(a), Real(b)]) => [f64::from(a as f32), f64::from(b as f32)],
        ("complex_negate", &[Real(a), Real(b)]) => [-a, -b],
        ("complex_add", &[Real(a), Real(b), Real(c), Real(d)]) => [a + c, b + d],
        ("complex_subtract", &[Real(a), Real(b), Real(c), Real(d)]) => [a - c, b - d],
        ("complex_multiply" | "complex_multiply_single", &[Real(a), Real(b), Real(c), Real(d)]) => {
            [a * c - b * d, a * d + b * c]
        }
        ("complex_divide", &[Real(a), Real(b), Real(c), Real(d)]) => {
            let size = c * c + d * d;
            [(a * c + b * d) / size, (b * c - a * d) / size]
        }
        _ => return None,
    })
}
