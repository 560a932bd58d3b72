//! What each standard unit declares. A name that stands twice is overloaded.

use plc_middle::{Mode, Op};

use super::Intrinsic as I;
use super::Unit;
use super::recipes;
use super::recipes::Recipe::{self, Inline, Library, Nothing, Operation};

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Char(char),
    Nil,
    Stream(i64),
    Type(&'static str),
    /// A global of the library.
    Variable(&'static str),
    /// With its parameters' types, and its result's after `->`.
    Routine(&'static str, Recipe),
    /// It takes arguments that no heading can describe. Any routine of its name serves for the rest.
    Intrinsic(I),
}

use Meaning::{Boolean, Char, Integer, Intrinsic, Nil, Real, Routine, Stream, Type, Variable};

pub(super) const INPUT: i64 = 0;
pub(super) const OUTPUT: i64 = 1;
pub(super) const ERRORS: i64 = 2;

pub(super) fn of(unit: Unit) -> &'static [(&'static str, Meaning)] {
    match unit {
        Unit::System => SYSTEM,
        Unit::SysUtils => SYSUTILS,
        Unit::Math => MATH,
        Unit::Crt => CRT,
    }
}

#[rustfmt::skip]
const SYSTEM: &[(&str, Meaning)] = &[
    ("true", Boolean(true)), ("false", Boolean(false)), ("nil", Nil), 
    ("pi", Routine("-> real", Inline(|this, _| this.ir.value(std::f64::consts::PI)))),
    ("maxint MaxLongint", Integer(i32::MAX as i64)), ("MaxSmallint", Integer(i16::MAX as i64)),
    ("LineEnding sLineBreak", Char('\n')),
    ("input", Stream(INPUT)), ("output stdout", Stream(OUTPUT)), ("stderr erroutput", Stream(ERRORS)),
    ("RandSeed", Variable("rand_seed")),

    ("write", Intrinsic(I::Write)), ("writeln", Intrinsic(I::WriteLn)), ("Str", Intrinsic(I::Str)),
    ("WriteStr", Intrinsic(I::WriteStr)), ("Flush", Intrinsic(I::Flush)),
    ("read", Intrinsic(I::Read)), ("readln", Intrinsic(I::ReadLn)), ("Val", Intrinsic(I::Val)),
    ("Eof", Intrinsic(I::Eof)), ("Eoln", Intrinsic(I::Eoln)),
    ("SeekEof", Intrinsic(I::SeekEof)), ("SeekEoln", Intrinsic(I::SeekEoln)),
    ("ord", Intrinsic(I::Ord)), ("chr", Intrinsic(I::Chr)), ("succ", Intrinsic(I::Succ)), ("pred", Intrinsic(I::Pred)),
    ("inc", Intrinsic(I::Inc)), ("dec", Intrinsic(I::Dec)), ("low", Intrinsic(I::Low)), ("high", Intrinsic(I::High)),
    ("length", Intrinsic(I::Length)), ("SetLength", Intrinsic(I::SetLength)), ("concat", Intrinsic(I::Concat)),
    ("copy", Intrinsic(I::Copy)), ("Insert", Intrinsic(I::Insert)), ("Delete", Intrinsic(I::Delete)),
    ("FillChar", Intrinsic(I::FillChar)), ("Default", Intrinsic(I::Default)),
    ("Include", Intrinsic(I::Include)), ("Exclude", Intrinsic(I::Exclude)),
    ("New", Intrinsic(I::New)), ("Dispose", Intrinsic(I::Dispose)), ("Assigned", Intrinsic(I::Assigned)),
    ("exit", Intrinsic(I::Exit)), ("break", Intrinsic(I::Break)), ("continue", Intrinsic(I::Continue)),
    ("Halt", Intrinsic(I::Halt)), ("Assert", Intrinsic(I::Assert)),

    ("abs", Routine("integer -> integer", Inline(recipes::abs))),
    ("abs", Routine("int64 -> int64", Inline(recipes::abs))),
    ("abs", Routine("real -> real", Operation(Op::Abs))),
    ("sqr", Routine("integer -> integer", Inline(recipes::sqr))),
    ("sqr", Routine("int64 -> int64", Inline(recipes::sqr))),
    ("sqr", Routine("real -> real", Inline(recipes::sqr))),
    ("odd", Routine("int64 -> boolean", Inline(recipes::odd))),
    ("sqrt", Routine("real -> real", Library("square_root"))),
    ("sin", Routine("real -> real", Operation(Op::Sin))),
    ("cos", Routine("real -> real", Operation(Op::Cos))),
    ("arctan", Routine("real -> real", Operation(Op::Atan))),
    ("exp", Routine("real -> real", Operation(Op::Exp))),
    ("ln", Routine("real -> real", Library("logarithm"))),
    ("trunc", Routine("real -> int64", Operation(Op::Trunc(Mode::Checked)))),
    ("round", Routine("real -> int64", Operation(Op::Round))),
    ("Int", Routine("real -> real", Library("whole_part"))),
    ("Frac", Routine("real -> real", Library("fraction"))),
    ("Random", Routine("-> real", Library("random_real"))),
    ("Random", Routine("int64 -> integer", Library("random_below"))),
    ("Randomize", Routine("", Inline(recipes::randomize))),
    ("ParamCount", Routine("-> integer", Nothing)),
    ("ParamStr", Routine("int64 -> string", Inline(recipes::empty_string))),

    ("upcase", Routine("char -> char", Library("upper_char"))),
    ("upcase", Routine("string -> string", Library("upper_case"))),
    ("LowerCase", Routine("char -> char", Library("lower_char"))),
    ("LowerCase", Routine("string -> string", Library("lower_case"))),
    ("copy", Routine("string int64 int64=2147483647 -> string", Library("copy"))),
    ("pos", Routine("char string int64=1 -> integer", Library("pos_of_char"))),
    ("pos", Routine("string string int64=1 -> integer", Library("pos"))),
    ("Insert", Routine("string &string int64", Library("insert"))),
    ("Delete", Routine("&string int64 int64", Library("delete"))),
    ("SetLength", Routine("&string int64", Library("set_length"))),
    ("StringOfChar", Routine("char int64 -> string", Library("string_of_char"))),
    ("Space", Routine("byte -> string", Library("spaces"))),
    ("HexStr", Routine("int64 byte -> string", Library("hex_str"))),
    ("OctStr", Routine("int64 byte -> string", Library("oct_str"))),
    ("BinStr", Routine("int64 byte -> string", Library("bin_str"))),
];

#[rustfmt::skip]
const SYSUTILS: &[(&str, Meaning)] = &[
    ("rfReplaceAll", Integer(0)), ("rfIgnoreCase", Integer(1)), ("TReplaceFlags", Type("flags")),
    ("Format", Intrinsic(I::Format)),
    ("IntToStr", Routine("int64 -> string", Operation(Op::IntToText))),
    ("IntToHex", Routine("integer int64 -> string", Library("int32_to_hex"))),
    ("IntToHex", Routine("int64 int64 -> string", Library("int_to_hex"))),
    ("StrToInt", Routine("string -> integer", Library("str_to_int"))),
    ("StrToInt64", Routine("string -> int64", Library("str_to_int"))),
    ("StrToIntDef", Routine("string int64 -> integer", Library("str_to_int_or"))),
    ("StrToInt64Def", Routine("string int64 -> int64", Library("str_to_int_or"))),
    ("TryStrToInt TryStrToInt64", Routine("string &int64 -> boolean", Library("try_str_to_int"))),
    ("FloatToStr", Routine("real -> string", Library("float_to_str"))),
    ("StrToFloat", Routine("string -> real", Library("str_to_float"))),
    ("StrToFloatDef", Routine("string real -> real", Library("str_to_float_or"))),
    ("TryStrToFloat", Routine("string &real -> boolean", Library("try_str_to_float"))),
    ("BoolToStr", Routine("boolean boolean=false -> string", Library("bool_to_str"))),
    ("BoolToStr", Routine("boolean string string -> string", Inline(recipes::if_then))),
    ("UpperCase AnsiUpperCase", Routine("string -> string", Library("upper_case"))),
    ("LowerCase AnsiLowerCase", Routine("string -> string", Library("lower_case"))),
    ("LowerCase", Routine("char -> char", Library("lower_char"))),
    ("Trim", Routine("string -> string", Library("trim"))),
    ("TrimLeft", Routine("string -> string", Library("trim_left"))),
    ("TrimRight", Routine("string -> string", Library("trim_right"))),
    ("LeftStr", Routine("string int64 -> string", Library("left_str"))),
    ("RightStr", Routine("string int64 -> string", Library("right_str"))),
    ("CompareStr", Routine("string string -> integer", Library("compare_str"))),
    ("CompareText", Routine("string string -> integer", Library("compare_folded"))),
    ("SameText", Routine("string string -> boolean", Library("same_text"))),
    ("QuotedStr", Routine("string -> string", Library("quoted_str"))),
    ("StringReplace", Routine("string string string flags -> string", Library("string_replace"))),
    ("IsLeapYear", Routine("word -> boolean", Library("is_leap_year"))),
    ("Sleep", Routine("int64", Library("pause"))),
];

#[rustfmt::skip]
const MATH: &[(&str, Meaning)] = &[
    ("Float", Type("extended")), ("Infinity", Real(f64::INFINITY)), ("NegInfinity", Real(f64::NEG_INFINITY)),
    ("MaxDouble", Real(f64::MAX)),
    ("Min", Routine("integer integer -> integer", Inline(recipes::min))),
    ("Min", Routine("int64 int64 -> int64", Inline(recipes::min))),
    ("Min", Routine("real real -> real", Inline(recipes::min))),
    ("Max", Routine("integer integer -> integer", Inline(recipes::max))),
    ("Max", Routine("int64 int64 -> int64", Inline(recipes::max))),
    ("Max", Routine("real real -> real", Inline(recipes::max))),
    ("Power", Routine("real real -> real", Library("power"))),
    ("IntPower", Routine("real int64 -> real", Library("whole_power"))),
    ("Floor Floor64", Routine("real -> integer", Library("floor"))),
    ("Ceil Ceil64", Routine("real -> integer", Library("ceil"))),
    ("Log10", Routine("real -> real", Library("log10"))),
    ("Log2", Routine("real -> real", Library("log2"))),
    ("LogN", Routine("real real -> real", Library("log_n"))),
    ("Tan", Routine("real -> real", Library("tan"))),
    ("ArcSin", Routine("real -> real", Library("arc_sin"))),
    ("ArcCos", Routine("real -> real", Library("arc_cos"))),
    ("ArcTan2", Routine("real real -> real", Library("arc_tan2"))),
    ("Sinh", Routine("real -> real", Library("sinh"))),
    ("Cosh", Routine("real -> real", Library("cosh"))),
    ("Tanh", Routine("real -> real", Library("tanh"))),
    ("Hypot", Routine("real real -> real", Library("hypot"))),
    ("DegToRad", Routine("real -> real", Library("deg_to_rad"))),
    ("RadToDeg", Routine("real -> real", Library("rad_to_deg"))),
    ("Sign", Routine("real -> integer", Library("sign"))),
    ("InRange", Routine("int64 int64 int64 -> boolean", Inline(recipes::in_range))),
    ("InRange", Routine("real real real -> boolean", Inline(recipes::in_range))),
    ("EnsureRange", Routine("int64 int64 int64 -> integer", Inline(recipes::ensure_range))),
    ("EnsureRange", Routine("real real real -> real", Inline(recipes::ensure_range))),
    ("IfThen", Routine("boolean int64 int64=0 -> integer", Inline(recipes::if_then))),
    ("IfThen", Routine("boolean real real=0 -> real", Inline(recipes::if_then))),
    ("IfThen", Routine("boolean string string= -> string", Inline(recipes::if_then))),
    ("DivMod", Routine("int64 int64 &int64 &int64", Library("div_mod"))),
    ("RandomRange", Routine("int64 int64 -> integer", Library("random_range"))),
    ("Sum", Routine("real[] -> real", Library("sum"))),
    ("Mean", Routine("real[] -> real", Library("mean"))),
    ("MinValue", Routine("integer[] -> integer", Library("least"))),
    ("MinValue", Routine("real[] -> real", Library("least_real"))),
    ("MaxValue", Routine("integer[] -> integer", Library("greatest"))),
    ("MaxValue", Routine("real[] -> real", Library("greatest_real"))),
];

#[rustfmt::skip]
const CRT: &[(&str, Meaning)] = &[
    ("ClrScr ClrEol NormVideo HighVideo LowVideo NoSound", Routine("", Nothing)),
    ("TextColor TextBackground Sound", Routine("int64", Nothing)),
    ("GotoXY", Routine("int64 int64", Nothing)),
    ("Delay", Routine("int64", Library("pause"))),
    ("ReadKey", Routine("-> char", Library("read_character"))),
    ("KeyPressed", Routine("-> boolean", Inline(|this, _| this.ir.value(true)))),
    ("Black", Integer(0)), ("Blue", Integer(1)), ("Green", Integer(2)), ("Cyan", Integer(3)), ("Red", Integer(4)),
    ("Magenta", Integer(5)), ("Brown", Integer(6)), ("LightGray", Integer(7)), ("DarkGray", Integer(8)),
    ("LightBlue", Integer(9)), ("LightGreen", Integer(10)), ("LightCyan", Integer(11)), ("LightRed", Integer(12)),
    ("LightMagenta", Integer(13)), ("Yellow", Integer(14)), ("White", Integer(15)), ("Blink", Integer(128)),
];
