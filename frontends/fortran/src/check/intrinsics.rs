//! The intrinsic functions. A *generic* name takes several types, and a *specific* one stands for a
//! generic one on just one type.

use plc_frontend::mistakes::wrong_argument_count;
use plc_middle::{Constant, Mode, Op, Relation, Span};

use super::Checker;
use super::designators::Operand;
use super::names::Declared;
use super::operators::common_type;
use crate::mistakes;
use crate::syntax::{self, ExprKind as Syntax, Operator};
use crate::typed::{
    Entry, EntryId, ExprId, ExprKind, Place, Statement, StatementKind, Storage, Type, Unit,
    UnitKind,
};

const I: Type = Type::INTEGER;
const R: Type = Type::REAL;
const D: Type = Type::DOUBLE;
const C: Type = Type::Complex(4);
const Z: Type = Type::Complex(8);
const ANY_NUMBER: usize = usize::MAX;

/// With the least and the most arguments of each.
#[rustfmt::skip]
const GENERIC: &[(&str, usize, usize)] = &[
    ("INT", 1, 2), ("REAL", 1, 2), ("DBLE", 1, 1), ("CMPLX", 1, 3), ("DCMPLX", 1, 2), ("AINT", 1, 1),
    ("ANINT", 1, 1), ("NINT", 1, 2), ("FLOOR", 1, 2), ("CEILING", 1, 2), ("ABS", 1, 1), ("MOD", 2, 2),
    ("MODULO", 2, 2), ("SIGN", 2, 2), ("DIM", 2, 2), ("DPROD", 2, 2), ("MAX", 2, ANY_NUMBER),
    ("MIN", 2, ANY_NUMBER), ("AIMAG", 1, 1), ("CONJG", 1, 1), ("SQRT", 1, 1), ("EXP", 1, 1), ("LOG", 1, 1),
    ("LOG10", 1, 1), ("SIN", 1, 1), ("COS", 1, 1), ("TAN", 1, 1), ("ASIN", 1, 1), ("ACOS", 1, 1),
    ("ATAN", 1, 1), ("ATAN2", 2, 2), ("SINH", 1, 1), ("COSH", 1, 1), ("TANH", 1, 1), ("ICHAR", 1, 1),
    ("IACHAR", 1, 1), ("CHAR", 1, 1), ("ACHAR", 1, 1), ("LEN", 1, 1), ("LEN_TRIM", 1, 1), ("INDEX", 2, 2),
    ("TRIM", 1, 1), ("ADJUSTL", 1, 1), ("ADJUSTR", 1, 1), ("REPEAT", 2, 2), ("LGE", 2, 2), ("LGT", 2, 2),
    ("LLE", 2, 2), ("LLT", 2, 2), ("HUGE", 1, 1), ("TINY", 1, 1), ("EPSILON", 1, 1), ("IAND", 2, 2),
    ("IOR", 2, 2), ("IEOR", 2, 2), ("NOT", 1, 1), ("ISHFT", 2, 2), ("BTEST", 2, 2), ("IBSET", 2, 2),
    ("IBCLR", 2, 2),
];

/// Each with its generic name, and the type of its arguments.
#[rustfmt::skip]
const SPECIFIC: &[(&str, &str, Type)] = &[
    ("IFIX", "INT", R), ("IDINT", "INT", D), ("FLOAT", "REAL", I), ("SNGL", "REAL", D), ("DFLOAT", "DBLE", I),
    ("DREAL", "DBLE", Z), ("DINT", "AINT", D), ("DNINT", "ANINT", D), ("IDNINT", "NINT", D), ("IABS", "ABS", I),
    ("DABS", "ABS", D), ("CABS", "ABS", C), ("AMOD", "MOD", R), ("DMOD", "MOD", D), ("ISIGN", "SIGN", I),
    ("DSIGN", "SIGN", D), ("IDIM", "DIM", I), ("DDIM", "DIM", D), ("MAX0", "MAX", I), ("AMAX1", "MAX", R),
    ("DMAX1", "MAX", D), ("AMAX0", "MAX", I), ("MAX1", "MAX", R), ("MIN0", "MIN", I), ("AMIN1", "MIN", R),
    ("DMIN1", "MIN", D), ("AMIN0", "MIN", I), ("MIN1", "MIN", R), ("DIMAG", "AIMAG", Z), ("DCONJG", "CONJG", Z),
    ("DSQRT", "SQRT", D), ("CSQRT", "SQRT", C), ("DEXP", "EXP", D), ("CEXP", "EXP", C), ("ALOG", "LOG", R),
    ("DLOG", "LOG", D), ("CLOG", "LOG", C), ("ALOG10", "LOG10", R), ("DLOG10", "LOG10", D), ("DSIN", "SIN", D),
    ("CSIN", "SIN", C), ("DCOS", "COS", D), ("CCOS", "COS", C), ("DTAN", "TAN", D), ("DASIN", "ASIN", D),
    ("DACOS", "ACOS", D), ("DATAN", "ATAN", D), ("DATAN2", "ATAN2", D), ("DSINH", "SINH", D),
    ("DCOSH", "COSH", D), ("DTANH", "TANH", D),
];

/// The commonest of GNU Fortran's others.
const REFUSED: &str = "ABORT ALL ANY COUNT DATE_AND_TIME DOT_PRODUCT ERF ETIME EXIT FLUSH GAMMA GETARG GETENV IARGC \
    IRAND ISNAN KIND LBOUND LNBLNK MATMUL MAXLOC MAXVAL MERGE MINLOC MINVAL PRODUCT RAND RANDOM_NUMBER RANDOM_SEED \
    RESHAPE SCAN SECOND SELECTED_INT_KIND SELECTED_REAL_KIND SHAPE SIZE SLEEP SRAND SUM SYSTEM SYSTEM_CLOCK TIME \
    TRANSFER TRANSPOSE UBOUND VERIFY";

pub(crate) fn intrinsic_names<'a>() -> impl Iterator<Item = &'a str> {
    let generic = GENERIC.iter().map(|&(name, ..)| name);
    generic
        .chain(SPECIFIC.iter().map(|&(name, ..)| name))
        .chain(["CPU_TIME"])
}

pub(super) fn is_intrinsic(name: &str) -> bool {
    intrinsic_names().any(|known| known == name)
}

pub(super) fn is_refused(name: &str) -> bool {
    REFUSED.split_whitespace().any(|known| known == name)
}

/// The generic name, and the one type that this name takes, if it is specific.
fn resolve(name: &str) -> (&str, Option<Type>) {
    match SPECIFIC.iter().find(|(specific, ..)| *specific == name) {
        Some(&(_, generic, ty)) => (generic, Some(ty)),
        None => (name, None),
    }
}

fn arity(generic: &str) -> (usize, usize) {
    GENERIC
        .iter()
        .find(|(name, ..)| *name == generic)
        .map_or((1, 0), |&(_, least, most)| (least, most))
}

impl Checker<'_> {
    pub(super) fn intrinsic_argument(&mut self, written: syntax::ExprId, function: &str) -> ExprId {
        let written = match self.tree.exprs[written].kind {
            Syntax::Keyword { name, value } if self.spelling(name) == "KIND" => value,
            _ => written,
        };
        let operand = self.operand(written);
        // These ask about a variable without reading it.
        if let Operand::Place(place) = &operand
            && matches!(function, "LEN" | "HUGE" | "TINY" | "EPSILON")
        {
            let ty = self.program.variables[place.variable].ty;
            return self.add(ExprKind::Load(place.clone()), ty, place.span);
        }
        self.value_of(operand)
    }

    pub(super) fn intrinsic(&mut self, name: &str, arguments: &[ExprId], span: Span) -> ExprId {
        let (generic, required) = resolve(name);
        let (least, most) = arity(generic);
        if arguments
            .iter()
            .any(|&argument| self.ty(argument) == Type::Error)
        {
            return self.error(span);
        }
        if !(least..=most).contains(&arguments.len()) {
            let wanted = plc_frontend::mistakes::counted(least, "argument");
            return self.wrong(wrong_argument_count(name, span, &wanted, arguments.len()));
        }
        let fits = |ty: Type| {
            required.is_none_or(|required| {
                ty == required || (required == I && ty.is_integer()) || (name == "SNGL" && ty == R)
            })
        };
        let result = if arguments.iter().all(|&argument| fits(self.ty(argument))) {
            self.generic(generic, arguments, span)
        } else {
            None
        };
        match (name, result) {
            ("AMAX0" | "AMIN0", Some(result)) => self.converted(result, R),
            ("MAX1" | "MIN1", Some(result)) => self.converted(result, I),
            (_, Some(result)) => result,
            (_, None) => {
                let types: Vec<_> = arguments
                    .iter()
                    .map(|&argument| self.ty(argument))
                    .collect();
                self.wrong(mistakes::bad_intrinsic_arguments(name, &types, span))
            }
        }
    }

    /// None if the arguments have the wrong types.
    fn generic(&mut self, name: &str, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        if let Some(converted) = self.conversion(name, arguments, span) {
            return Some(converted);
        }
        let first = self.ty(arguments[0]);
        if first == Type::Character {
            return self.on_strings(name, arguments, span);
        }
        let mut ty = first;
        for &argument in arguments {
            if !first.is_numeric()
                || std::mem::discriminant(&first) != std::mem::discriminant(&self.ty(argument))
            {
                return None;
            }
            ty = common_type(ty, self.ty(argument));
        }
        match ty {
            Type::Integer(_) => self.on_integers(name, arguments, ty, span),
            Type::Real(_) => self.on_reals(name, arguments, ty, span),
            _ => self.on_complex(name, arguments[0], span),
        }
    }

    fn conversion(&mut self, name: &str, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        let value = arguments[0];
        let from = self.ty(value);
        if !arguments
            .iter()
            .all(|&argument| self.ty(argument).is_numeric())
        {
            return None;
        }
        let mut of_kind = |usual: Type, position: usize| match arguments.get(position) {
            Some(&kind) => Some(self.with_kind(usual, self.program.integer(kind)?, span)),
            None => Some(usual),
        };
        let (to, routine) = match (name, from) {
            ("INT", _) => (of_kind(I, 1)?, None),
            ("REAL", Type::Complex(_)) => (of_kind(from.of_cell(), 1)?, None),
            ("REAL", _) => (of_kind(R, 1)?, None),
            ("DBLE", _) => (D, None),
            ("CMPLX", _) => (of_kind(C, 2)?, None),
            ("DCMPLX", _) => (Z, None),
            ("NINT", Type::Real(_)) => (of_kind(I, 1)?, Some("nearest_whole")),
            ("FLOOR", Type::Real(_)) => (of_kind(I, 1)?, Some("floor")),
            ("CEILING", Type::Real(_)) => (of_kind(I, 1)?, Some("ceiling")),
            _ => return None,
        };
        if let (Type::Complex(bytes), Some(&imaginary)) = (to, arguments.get(1)) {
            return Some(self.complex(value, imaginary, bytes, span));
        }
        let value = routine.map_or(value, |routine| {
            self.runtime(routine, vec![value], from, span)
        });
        Some(self.converted(value, to))
    }

    /// Of two arguments at a time, from the left.
    fn reduced(
        &mut self,
        routine: &'static str,
        arguments: &[ExprId],
        ty: Type,
        span: Span,
    ) -> ExprId {
        let mut result = arguments[0];
        for &next in &arguments[1..] {
            result = self.runtime(routine, vec![result, next], ty, span);
        }
        result
    }

    fn on_integers(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        ty: Type,
        span: Span,
    ) -> Option<ExprId> {
        let bits = 8 * self.ty(arguments[0]).cell_bytes();
        let mut operands = arguments.to_vec();
        let op = match name {
            "MOD" => Op::Rem(Mode::Checked),
            "MODULO" => Op::FloorRem(Mode::Checked),
            "IAND" => Op::BitAnd,
            "IOR" => Op::BitOr,
            "IEOR" => Op::BitXor,
            "NOT" => {
                operands.push(self.integer(-1, span));
                Op::BitXor
            }
            "HUGE" => return Some(self.constant(Constant::Int(i64::MAX >> (64 - bits)), ty, span)),
            "MAX" => return Some(self.reduced("integer_max", arguments, ty, span)),
            "MIN" => return Some(self.reduced("integer_min", arguments, ty, span)),
            "ABS" => return Some(self.runtime("integer_abs", operands, ty, span)),
            "SIGN" => return Some(self.runtime("integer_sign", operands, ty, span)),
            "DIM" => return Some(self.runtime("integer_excess", operands, ty, span)),
            "CHAR" | "ACHAR" => {
                return Some(self.runtime("character", operands, Type::Character, span));
            }
            "BTEST" => return Some(self.runtime("has_bit", operands, Type::LOGICAL, span)),
            _ => {
                let routine = match name {
                    "ISHFT" => "shift_bits",
                    "IBSET" => "set_bit",
                    "IBCLR" => "clear_bit",
                    _ => return None,
                };
                operands.push(self.integer(bits, span));
                return Some(self.runtime(routine, operands, self.ty(arguments[0]), span));
            }
        };
        Some(self.op(op, operands, ty, span))
    }

    fn on_reals(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        ty: Type,
        span: Span,
    ) -> Option<ExprId> {
        let operands = arguments.to_vec();
        let by_size =
            |single: f32, double: f64| Constant::Real(if ty == R { single.into() } else { double });
        // These need no rounding.
        match name {
            "HUGE" => return Some(self.constant(by_size(f32::MAX, f64::MAX), ty, span)),
            "TINY" => {
                return Some(self.constant(
                    by_size(f32::MIN_POSITIVE, f64::MIN_POSITIVE),
                    ty,
                    span,
                ));
            }
            "EPSILON" => return Some(self.constant(by_size(f32::EPSILON, f64::EPSILON), ty, span)),
            "ABS" => return Some(self.op(Op::Abs, operands, ty, span)),
            "MAX" => return Some(self.reduced("real_max", arguments, ty, span)),
            "MIN" => return Some(self.reduced("real_min", arguments, ty, span)),
            "DPROD" if ty == R => return Some(self.op(Op::RealMul, operands, D, span)),
            _ => {}
        }
        let op = match name {
            "SQRT" => Some(Op::Sqrt),
            "EXP" => Some(Op::Exp),
            "LOG" => Some(Op::Ln),
            "SIN" => Some(Op::Sin),
            "COS" => Some(Op::Cos),
            "ATAN" => Some(Op::Atan),
            _ => None,
        };
        let exact = match op {
            Some(op) => self.op(op, operands, ty, span),
            None => self.runtime(routine_on_reals(name)?, operands, ty, span),
        };
        Some(self.rounded(exact, ty))
    }

    fn on_complex(&mut self, name: &str, value: ExprId, span: Span) -> Option<ExprId> {
        let mut ty = self.ty(value);
        let routine = match name {
            "AIMAG" => return Some(self.part(1, value, span)),
            "ABS" => {
                ty = ty.of_cell();
                "complex_abs"
            }
            "CONJG" => "complex_conjugate",
            "SQRT" => "complex_sqrt",
            "EXP" => "complex_exp",
            "LOG" => "complex_log",
            "SIN" => "complex_sin",
            "COS" => "complex_cos",
            _ => return None,
        };
        let exact = self.runtime(routine, vec![value], ty, span);
        Some(self.rounded(exact, ty))
    }

    fn on_strings(&mut self, name: &str, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        let second = arguments.get(1).map(|&second| self.ty(second));
        let mut compare = |relation| {
            Some(self.binary(
                Operator::Compare(relation),
                arguments[0],
                arguments[1],
                span,
            ))
        };
        let (routine, ty) = match (name, second) {
            ("LGE", Some(Type::Character)) => return compare(Relation::AtLeast),
            ("LGT", Some(Type::Character)) => return compare(Relation::Greater),
            ("LLE", Some(Type::Character)) => return compare(Relation::AtMost),
            ("LLT", Some(Type::Character)) => return compare(Relation::Less),
            ("LEN", _) => return Some(self.length_of(arguments[0], span)),
            ("ICHAR" | "IACHAR", _) => ("code_of", I),
            ("LEN_TRIM", _) => ("trimmed_length", I),
            ("INDEX", Some(Type::Character)) => ("position_of", I),
            ("TRIM", _) => ("trimmed", Type::Character),
            ("ADJUSTL", _) => ("adjusted_left", Type::Character),
            ("ADJUSTR", _) => ("adjusted_right", Type::Character),
            ("REPEAT", Some(Type::Integer(_))) => ("repeated", Type::Character),
            _ => return None,
        };
        Some(self.runtime(routine, arguments.to_vec(), ty, span))
    }

    fn length_of(&mut self, text: ExprId, span: Span) -> ExprId {
        match &self.program.exprs[text].kind {
            ExprKind::Load(place) if place.substring.is_none() => {
                match self.program.variables[place.variable].length {
                    Some(length) => self.integer(length, span),
                    None => self.add(ExprKind::Length(place.clone()), I, span),
                }
            }
            _ => self.op(Op::Length, vec![text], I, span),
        }
    }

    /// Makes a function that calls the intrinsic, which can then be passed like any other.
    pub(super) fn intrinsic_as_routine(&mut self, span: Span) -> Option<EntryId> {
        let name = self.spelling(span);
        let (generic, required) = resolve(name);
        let argument = match generic {
            "MAX" | "MIN" | "INT" | "REAL" | "DBLE" | "CMPLX" | "CHAR" | "ICHAR" => {
                return self.fail(mistakes::cannot_pass_intrinsic(name, span));
            }
            _ if let Some(required) = required => Declared::plain(required),
            "LEN" | "INDEX" => Declared {
                ty: Type::Character,
                length: None,
            },
            "AIMAG" | "CONJG" => Declared::plain(C),
            "MOD" => Declared::plain(I),
            _ => Declared::plain(R),
        };
        let mut dummies = Vec::new();
        let mut arguments = Vec::new();
        for _ in 0..arity(generic).0 {
            let dummy = self.hidden_variable("X", argument, span);
            self.program.variables[dummy].storage = Storage::Reference;
            self.facts[dummy].is_used = true;
            dummies.push(dummy);
            arguments.push(self.add(ExprKind::Load(Place::whole(dummy, span)), argument.ty, span));
        }
        let value = self.intrinsic(name, &arguments, span);
        let result = self.hidden_variable(name, Declared::plain(self.ty(value)), span);
        let body = [
            StatementKind::Assign {
                place: Place::whole(result, span),
                value,
            },
            StatementKind::Return(None),
        ];
        let unit = self.program.units.push(Unit {
            kind: UnitKind::Function,
            is_recursive: false,
            variables: [&dummies[..], &[result]].concat(),
            body: body
                .into_iter()
                .map(|kind| Statement { kind, span })
                .collect(),
        });
        let entry = Entry {
            name: name.to_owned(),
            span,
            unit,
            start: None,
            dummies,
            alternate_returns: 0,
            result: Some(result),
        };
        Some(self.program.entries.push(entry))
    }
}

fn routine_on_reals(name: &str) -> Option<&'static str> {
    Some(match name {
        "AINT" => "whole_part",
        "ANINT" => "nearest_whole",
        "MOD" => "real_remainder",
        "MODULO" => "real_modulo",
        "SIGN" => "real_sign",
        "DIM" => "real_excess",
        "LOG10" => "log10",
        "TAN" => "tan",
        "ASIN" => "asin",
        "ACOS" => "acos",
        "ATAN2" => "atan2",
        "SINH" => "sinh",
        "COSH" => "cosh",
        "TANH" => "tanh",
        _ => return None,
    })
}
