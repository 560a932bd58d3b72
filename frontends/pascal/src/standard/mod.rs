//! The standard units: the names that each declares, and what they mean.

mod table;
mod utilities;

use std::ops::RangeInclusive;

use plc_middle::{Constant, Mode, Op, Relation};

/// A file variable holds a number, which is 0 until it is assigned. These are the standard streams'.
pub(crate) const INPUT: i64 = 1;
pub(crate) const OUTPUT: i64 = 2;
pub(crate) const ERRORS: i64 = 3;

/// What every class descends from.
pub(crate) const ROOT_CLASS: &str = "TObject";

/// Each class of exceptions with its children.
#[rustfmt::skip]
const CLASSES: [(&str, &str); 6] = [
    (ROOT_CLASS, "Exception"),
    ("Exception", "EAbort EArgumentException EAssertionFailed EConvertError EExternal EFormatError EInOutError \
        EInvalidCast EInvalidPointer ENotImplemented ENotSupportedException EOutOfMemory"),
    ("EArgumentException", "EArgumentOutOfRangeException"),
    ("EExternal", "EAccessViolation EIntError EMathError EStackOverflow"),
    ("EIntError", "EDivByZero EIntOverflow ERangeError"),
    ("EMathError", "EInvalidArgument EInvalidOp EOverflow EUnderflow EZeroDivide"),
];

pub(crate) fn parent_class(name: &str) -> Option<&'static str> {
    let row = CLASSES
        .iter()
        .find(|(_, children)| children.split(' ').any(|child| child == name));
    row.map(|&(parent, _)| parent)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumString, strum::IntoStaticStr)]
#[strum(ascii_case_insensitive)]
pub(crate) enum Unit {
    System,
    SysUtils,
    Math,
    Crt,
    StrUtils,
    DateUtils,
    Types,
    Dos,
    /// What ISO Pascal has besides `System`.
    Iso7185,
}

impl Unit {
    /// Those that a program has only if it `uses` them.
    pub(crate) const OPTIONAL: [Self; 7] = [
        Self::SysUtils,
        Self::Math,
        Self::Crt,
        Self::StrUtils,
        Self::DateUtils,
        Self::Types,
        Self::Dos,
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        name.parse().ok()
    }

    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    /// The optional unit that declares a name.
    pub(crate) fn declaring(name: &str) -> Option<Self> {
        Self::OPTIONAL
            .into_iter()
            .find(|unit| unit.meanings_of(name).next().is_some())
    }

    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        table::of(self)
            .iter()
            .flat_map(|(names, _)| names.split(' '))
            .filter(|name| !name.starts_with('.'))
            .chain(self.classes())
    }

    fn classes(self) -> impl Iterator<Item = &'static str> {
        let rows = if self == Self::SysUtils {
            &CLASSES[..]
        } else {
            &[]
        };
        rows.iter().flat_map(|(_, children)| children.split(' '))
    }

    /// More than one if the name is overloaded.
    pub(crate) fn meanings_of(self, name: &str) -> impl Iterator<Item = Meaning> {
        table::of(self)
            .iter()
            .filter(move |(names, _)| names.split(' ').any(|own| own.eq_ignore_ascii_case(name)))
            .map(|&(_, meaning)| meaning)
            .chain(
                self.classes()
                    .filter(move |class| class.eq_ignore_ascii_case(name))
                    .map(Meaning::Class),
            )
    }
}

/// Editors' templates put these under `uses`, so they are allowed there, and give no names.
pub(crate) fn is_empty_unit(name: &str) -> bool {
    matches!(
        name,
        "classes" | "cthreads" | "cwstring" | "objpas" | "variants"
    )
}

/// Free Pascal's, and so not to be taken for a file that is missing.
pub(crate) fn is_refused_unit(name: &str) -> bool {
    const UNITS: &str = "baseunix unix windows wincrt graph wingraph ptcgraph strings typinfo fgl contnrs collections \
        gvector gmap gset gqueue gstack regexpr process inifiles md5 sha1 base64 keyboard video mouse printer objects \
        ctypes gmp ucomplex character forms dialogs lazutf8 custapp fpjson";
    UNITS.split(' ').any(|unit| unit == name)
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Char(char),
    Nil,
    Stream(i64),
    Type(&'static str),
    Text(&'static str),
    Class(&'static str),
    /// A global of the library.
    Variable(&'static str),
    /// With its parameters' types, and its result's after `->`.
    Routine(&'static str, Recipe),
    /// Any routine of the same name serves for the arguments that this does not take.
    Intrinsic(Intrinsic),
}

/// What a standard routine with an ordinary heading does.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Recipe {
    Operation(Op),
    /// It calls this routine of the run-time library.
    Library(&'static str),
    Abs,
    Sqr,
    Odd,
    Min,
    Max,
    EnsureRange,
    InRange,
    IfThen,
    Randomize,
    // The rest evaluate their arguments, and give a constant.
    Pi,
    True,

    Zero,
}

impl Recipe {
    /// Makes the standard scalar functions serve in constant expressions.
    pub(crate) fn evaluate(self, arguments: &[Constant]) -> Option<Constant> {
        use Constant::{Bool, Char, Int, Real};
        let apply = |op: Op, operands: &[Constant]| op.evaluate(operands)?.ok();
        let pick = |relation| {
            let first_wins = apply(Op::Compare(relation), arguments)? == Bool(true);
            Some(arguments[usize::from(!first_wins)].clone())
        };
        match (self, arguments) {
            (Self::Library("square_root"), &[Real(x)]) if x >= 0.0 => Some(Real(x.sqrt())),
            (Self::Library("logarithm"), &[Real(x)]) if x > 0.0 => Some(Real(libm::log(x))),
            (Self::Library("whole_part"), &[Real(x)]) => Some(Real(x.trunc())),
            (Self::Library("fraction"), &[Real(x)]) => Some(Real(x.fract())),
            (Self::Library("upper_char"), &[Char(c)]) => Some(Char(c.to_ascii_uppercase())),
            (Self::Library("lower_char"), &[Char(c)]) => Some(Char(c.to_ascii_lowercase())),
            (Self::Operation(Op::Sin), &[Real(x)]) => Some(Real(libm::sin(x))),
            (Self::Operation(Op::Cos), &[Real(x)]) => Some(Real(libm::cos(x))),
            (Self::Operation(Op::Atan), &[Real(x)]) => Some(Real(libm::atan(x))),
            (Self::Operation(Op::Exp), &[Real(x)]) => Some(Real(libm::exp(x))),
            (Self::Operation(op), _) => apply(op, arguments),
            (Self::Abs, &[Int(n)]) => n.checked_abs().map(Int),
            (Self::Sqr, &[Int(n)]) => apply(Op::Mul(Mode::Checked), &[Int(n), Int(n)]),
            (Self::Sqr, &[Real(x)]) => Some(Real(x * x)),
            (Self::Odd, &[Int(n)]) => Some(Bool(n % 2 != 0)),
            (Self::Min, _) => pick(Relation::Less),
            (Self::Max, _) => pick(Relation::Greater),
            (Self::EnsureRange, [value, low, high]) => {
                let raised = Self::Max.evaluate(&[value.clone(), low.clone()])?;
                Self::Min.evaluate(&[raised, high.clone()])
            }
            _ => self.constant(),
        }
    }

    /// What it gives, if that is always the same.
    pub(crate) fn constant(self) -> Option<Constant> {
        match self {
            Self::Pi => Some(Constant::Real(std::f64::consts::PI)),
            Self::True => Some(Constant::Bool(true)),

            Self::Zero => Some(Constant::Int(0)),
            _ => None,
        }
    }
}

/// A standard routine whose arguments no heading can describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[rustfmt::skip]
pub(crate) enum Intrinsic {
    Write, WriteLn, WriteStr, Str, Flush, Format, Read, ReadLn, Val, Eof, Eoln, SeekEof, SeekEoln,
    Ord, Chr, Succ, Pred, Inc, Dec, Low, High, Length,
    SetLength, Concat, Copy, Insert, Delete, FillChar, Default, Include, Exclude,
    New, Dispose, Assigned, Exit, Break, Continue, Halt, Assert, Addr,
    Assign, Reset, Rewrite, Append, Close, Erase, Rename, Seek, Truncate, FilePos, FileSize, Get, Put, Page,
    SizeOf, Move, Pack, Unpack,
}

impl Intrinsic {
    /// How many arguments it takes.
    pub(crate) fn arity(self) -> RangeInclusive<usize> {
        use Intrinsic::*;
        match self {
            Write | WriteLn | Read | ReadLn => 0..=usize::MAX,
            Concat | New | Dispose => 1..=usize::MAX,
            Get | Put | Page => 0..=1,
            Append | Close | Erase | Truncate | FilePos | FileSize | SizeOf | Addr => 1..=1,
            Reset | Rewrite => 1..=2,
            Assign | Rename | Seek => 2..=2,
            WriteStr | SetLength => 2..=usize::MAX,
            Break | Continue => 0..=0,
            Eof | Eoln | SeekEof | SeekEoln | Exit | Halt => 0..=1,
            Flush | Ord | Chr | Succ | Pred | Low | High | Length | Default | Assigned => 1..=1,
            Inc | Dec | Assert => 1..=2,
            Copy => 1..=3,
            Str | Format | Include | Exclude => 2..=2,
            Val => 2..=3,
            Insert | Delete | FillChar | Move | Pack | Unpack => 3..=3,
        }
    }
}
