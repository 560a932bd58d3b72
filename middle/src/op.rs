//! The operations: what each takes, gives and can affect.

use strum::{EnumIter, EnumString, IntoStaticStr};

use crate::types::{Type, TypeId, Types};

/// What an integer operation does when its result does not fit, or its divisor is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// It traps.
    Checked,
    /// It wraps to 64 bits. A target with narrower integers traps instead.
    Wrapping,
    /// It is known, or trusted, not to happen.
    #[default]
    Exact,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Relation {
    #[default]
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    /// The one that holds when this one does not, NaN aside.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    /// The one that holds with the operands swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            _ => self,
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal)
    }

    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumIter, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Op {
    Add(Mode),
    Sub(Mode),
    Mul(Mode),
    /// These two truncate.
    Div(Mode),
    Rem(Mode),
    FloorDiv(Mode),
    FloorRem(Mode),
    /// A `Div` whose quotient is known, or trusted, to fit 32 bits.
    SmallDiv(Mode),
    BitAnd,
    BitOr,
    BitXor,
    /// The three shifts take their count modulo 64.
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    /// `<` without sign.
    Below,
    /// On two values of one scalar type. Pointers, dynamic arrays and functions have only equality.
    Compare(Relation),
    /// Its operand, or a trap if that is outside the range.
    Check {
        low: i64,
        high: i64,
    },

    /// The integer in the range that equals its operand modulo the range's size, which is 2^8, 2^16 or 2^32.
    Wrap {
        low: i64,
        high: i64,
    },

    Not,
    /// These two evaluate both operands.
    And,
    Or,
    /// The code of a character, or 1 or 0 for a boolean.
    Ordinal,
    /// From a code that is known to be a character's.
    ToChar,
    /// From 1 or 0.
    ToBool,

    RealAdd,
    RealSub,
    RealMul,
    /// Traps on a zero divisor only if `Checked`.
    RealDiv(Mode),
    Negate,
    Abs,
    Sqrt,
    Sin,
    Cos,
    Atan,
    Exp,
    Ln,
    /// The nearest real that IEEE single precision has. A target with no infinity traps beyond those.
    RoundToSingle,
    /// A real to a real power, as C's `pow`.
    Power,
    ToReal,
    Trunc(Mode),
    /// To the nearest integer, ties to even.
    Round,

    Length,
    /// `first` is the index of a string's first character. Both trap outside the string.
    CharAt {
        first: i64,
    },
    SetChar {
        first: i64,
    },
    Append,
    AppendChar,
    /// Takes out of a string variable the part that [`Self::Substring`] would give.
    Cut,
    Concat,
    /// A string, how many characters to skip, and how many to take; all must exist.
    Substring,
    /// -1, 0 or 1.
    CompareText,
    CharToText,
    IntToText,
    /// The shortest form that reads back the same.
    RealToText,
    /// A real and a number of decimals: `3.14`, and ` 3.14E+000`; or `+Inf`, `-Inf` or `Nan`.
    Fixed,
    Scientific,
    /// The number that a string starts with, or a trap.
    ScanInt,
    ScanReal,

    /// Of the type that the expression is given.
    New,
    Dispose,
    /// A pointer to an address that is in a global or in the heap.
    PointTo,
    /// Whether two pointers lead to one place. `Compare` may not see that, if one is from `PointTo`.
    Coincide,
    /// The length of a dynamic array.
    Count,
    Resize,

    /// All the elements of the array at an address, which may be fixed or dynamic.
    Slice,
    /// The elements of a slice from one index to another, if its first has the index `first`. There
    /// are none if the second index is the lower; otherwise it traps unless they all exist.
    Subslice {
        first: i64,
    },
    SliceLength,

    /// Byte memory, from [`crate::MEMORY_START`]. This makes every address below its operand valid.
    Reserve,
    /// The most that `Reserve` can take on the target.
    MemoryEnd,
    LoadByte,
    StoreByte,
    LoadWord,
    StoreWord,
    /// An address, a count and a byte.
    FillBytes,
    /// To an address, from another, and a count. The two runs may overlap.
    MoveBytes,
    /// The eight bytes of a real.
    LoadReal,
    StoreReal,

    /// An integer, a real, a character or a string.
    Write,
    WriteLine,
    /// A string, right-aligned in a width.
    WritePadded,
    WriteByte,
    /// The rest of the line, without its end, which is dropped. Traps at the end of input.
    ReadLine,
    /// The rest of the line, leaving its end.
    ReadRest,
    SkipLine,
    /// The next run of non-blanks, which must be a number; 0 at the end of input.
    ReadInt,
    ReadReal,
    /// Each is the read of that name and then `SkipLine`, which a target may do faster in one.
    ReadRestLine,
    ReadIntLine,
    ReadRealLine,
    /// A code, or -1 at the end of input.
    ReadChar,
    ReadByte,
    /// What `ReadChar` would give.
    PeekChar,
    AtEnd,
    Flush,
    /// These two choose the stream that later writes go to.
    UseErrors,
    UseOutput,
    /// Writes a string to the stream for errors, and says whether the target has one.
    WriteError,
    /// Microseconds since 1970.
    Clock,
    /// How many words the program was started with, and one of them, from 1; empty if there is no such.
    ArgumentCount,
    Argument,
    /// What the function's last [`crate::Kind::Try`] caught: 1 a division of integers by zero and 2 of
    /// reals, 3 an overflow, 4 a real too large for an integer, 5 an index or a value out of range,
    /// 6 a bad pointer or address, 7 bad input, and 8 a [`crate::Exit::Trap`].
    Caught,

    /// These give a negative number if they fail, and their strings hold a byte in each character.
    /// A path, and 0 for a file that exists, 1 for any, 2 for a new one or 3 for a scratch one. Gives a handle.
    FileOpen,
    FileClose,
    FileDelete,
    FileRename,
    FileSize,
    FileResize,
    /// A handle, a position and a count. Gives fewer bytes at the end, and traps if it fails.
    FileRead,
    FileWrite,
    /// From text to its bytes in UTF-8, and back. Bytes that are not UTF-8 stay as they are, which is Latin-1.
    Encode,
    Decode,
}

/// What evaluating an expression can do, besides giving its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    pub const NONE: Self = Self(0);
    pub const TRAPS: Self = Self(1);
    /// Of a variable, the heap or byte memory.
    pub const READS: Self = Self(2);
    pub const WRITES: Self = Self(4);
    pub const INPUT_OUTPUT: Self = Self(8);
    pub const ALL: Self = Self(15);

    pub fn any(self, of: Self) -> bool {
        self.0 & of.0 != 0
    }

    /// Whether the expression may be dropped, or evaluated twice in a row.
    pub fn is_harmless(self) -> bool {
        !self.any(Self::TRAPS | Self::WRITES | Self::INPUT_OUTPUT)
    }
}

impl std::ops::BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Op {
    pub fn mode(&mut self) -> Option<&mut Mode> {
        use Op::*;
        match self {
            Add(mode) | Sub(mode) | Mul(mode) | Div(mode) | Rem(mode) | FloorDiv(mode)
            | FloorRem(mode) | SmallDiv(mode) | RealDiv(mode) | Trunc(mode) => Some(mode),
            _ => None,
        }
    }

    pub fn with_mode(mut self, new: Mode) -> Self {
        if let Some(mode) = self.mode() {
            *mode = new;
        }
        self
    }

    /// The operation that gives the same with its two operands swapped.
    pub(crate) fn commuted(self) -> Option<Self> {
        use Op::*;
        match self {
            Add(_) | Mul(_) | BitAnd | BitOr | BitXor | And | Or | RealAdd | RealMul => Some(self),
            Compare(relation) => Some(Compare(relation.mirrored())),
            _ => None,
        }
    }

    pub fn is_checked(mut self) -> bool {
        self.mode().is_some_and(|mode| *mode == Mode::Checked)
    }

    pub fn uses_files(self) -> bool {
        use Op::*;
        matches!(
            self,
            FileOpen
                | FileClose
                | FileDelete
                | FileRename
                | FileSize
                | FileResize
                | FileRead
                | FileWrite
                | Encode
                | Decode
        )
    }

    pub fn reads_input(self) -> bool {
        use Op::*;
        matches!(
            self,
            ReadLine
                | ReadRest
                | SkipLine
                | ReadInt
                | ReadReal
                | ReadRestLine
                | ReadIntLine
                | ReadRealLine
                | ReadChar
                | ReadByte
                | PeekChar
                | AtEnd
        )
    }

    /// Its own effects, on a target with 64-bit integers.
    pub fn effects(self) -> Effects {
        use Op::*;
        match self {
            _ if self.is_checked() => Effects::TRAPS,
            Check { .. }
            | Subslice { .. }
            | Round
            | CharAt { .. }
            | Substring
            | ScanInt
            | ScanReal => Effects::TRAPS,
            Count | Slice | Coincide => Effects::READS,
            LoadByte | LoadWord | LoadReal => Effects::TRAPS | Effects::READS,
            SetChar { .. }
            | Append
            | AppendChar
            | Cut
            | New
            | Dispose
            | PointTo
            | Resize
            | Reserve
            | StoreByte
            | StoreWord
            | StoreReal
            | FillBytes
            | MoveBytes => Effects::TRAPS | Effects::READS | Effects::WRITES,
            Write | WriteLine | WritePadded | WriteByte | Flush | UseErrors | UseOutput
            | WriteError | Clock | Caught => Effects::INPUT_OUTPUT,
            _ if self.reads_input() || self.uses_files() => Effects::INPUT_OUTPUT | Effects::TRAPS,
            _ => Effects::NONE,
        }
    }

    /// One letter for each operand, and one for the result. `i`, `r`, `b`, `c` and `s` are the plain
    /// types and `-` is unit. `S` is a reference to a string, `a` any address, `p` a pointer, `d` a dynamic array and `D` a
    /// reference to one; `A` is a reference to any array and `l` a slice; `o` is a boolean or a character, `w` what can be written, and `=` what can be compared.
    fn signature(self) -> (&'static str, char) {
        use Op::*;
        match self {
            Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_) | FloorDiv(_) | FloorRem(_)
            | SmallDiv(_) | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | ShiftRightSigned => {
                ("ii", 'i')
            }
            Below => ("ii", 'b'),
            Compare(_) => ("==", 'b'),
            Check { .. } | Wrap { .. } | LoadByte | LoadWord => ("i", 'i'),
            Not => ("b", 'b'),
            And | Or => ("bb", 'b'),
            Ordinal => ("o", 'i'),
            ToChar => ("i", 'c'),
            ToBool => ("i", 'b'),
            RealAdd | RealSub | RealMul | RealDiv(_) | Power => ("rr", 'r'),
            Negate | Abs | Sqrt | Sin | Cos | Atan | Exp | Ln | RoundToSingle => ("r", 'r'),
            ToReal => ("i", 'r'),
            Trunc(_) | Round => ("r", 'i'),
            Length | ScanInt => ("s", 'i'),
            CharAt { .. } => ("si", 'c'),
            SetChar { .. } => ("Sic", '-'),
            Append => ("Ss", '-'),
            AppendChar => ("Sc", '-'),
            Cut => ("Sii", '-'),
            Concat => ("ss", 's'),
            Substring => ("sii", 's'),
            CompareText | FileRename => ("ss", 'i'),
            CharToText => ("c", 's'),
            IntToText | Argument => ("i", 's'),
            RealToText => ("r", 's'),
            Fixed | Scientific => ("ri", 's'),
            ScanReal => ("s", 'r'),
            New => ("", 'p'),
            Dispose => ("p", '-'),
            PointTo => ("a", 'p'),
            Coincide => ("pp", 'b'),
            Count => ("d", 'i'),
            Resize => ("Di", '-'),
            Slice => ("A", 'l'),
            Subslice { .. } => ("lii", 'l'),
            SliceLength => ("l", 'i'),
            Reserve | WriteByte => ("i", '-'),
            StoreByte | StoreWord => ("ii", '-'),
            FillBytes | MoveBytes => ("iii", '-'),
            LoadReal => ("i", 'r'),
            StoreReal => ("ir", '-'),
            AtEnd => ("", 'b'),
            Write => ("w", '-'),
            WriteLine | SkipLine | Flush | UseErrors | UseOutput => ("", '-'),
            WritePadded => ("si", '-'),
            WriteError => ("s", 'b'),
            Encode | Decode => ("s", 's'),
            FileOpen => ("si", 'i'),
            FileClose => ("i", '-'),
            FileDelete => ("s", 'i'),
            FileSize => ("i", 'i'),
            FileResize => ("ii", 'i'),
            FileRead => ("iii", 's'),
            FileWrite => ("iis", 'i'),
            ReadLine | ReadRest | ReadRestLine => ("", 's'),
            ReadInt | ReadIntLine | ReadChar | ReadByte | PeekChar | Clock | MemoryEnd
            | ArgumentCount | Caught => ("", 'i'),
            ReadReal | ReadRealLine => ("", 'r'),
        }
    }

    pub fn arity(self) -> usize {
        self.signature().0.len()
    }

    /// None for an operand that may have several types.
    pub fn operand_types(self) -> impl DoubleEndedIterator<Item = Option<TypeId>> {
        self.signature().0.chars().map(plain_type)
    }

    /// Unit for a pointer or a slice, whose type is not the operation's to say.
    pub fn result(self) -> TypeId {
        plain_type(self.signature().1).unwrap_or(TypeId::UNIT)
    }

    pub(crate) fn accepts(self, types: &Types, operands: &[TypeId]) -> bool {
        let fits = |(letter, &ty): (char, &TypeId)| match (letter, &types[ty]) {
            ('S', Type::Ref(TypeId::STRING))
            | ('p', Type::Pointer(_))
            | ('d', Type::Dynamic(_)) => true,
            ('a', Type::Ref(_)) => !types.is_slice(ty),
            ('A', Type::Ref(target)) => {
                matches!(types[*target], Type::Array { .. } | Type::Dynamic(_))
            }
            ('l', _) => types.is_slice(ty),
            ('D', Type::Ref(target)) => matches!(types[*target], Type::Dynamic(_)),
            ('o', Type::Bool | Type::Char)
            | ('w', Type::Int | Type::Real | Type::Char | Type::String) => true,
            ('=', Type::Int | Type::Real | Type::Bool | Type::Char | Type::String) => {
                ty == operands[0]
            }
            ('=', Type::Pointer(_) | Type::Dynamic(_) | Type::Function(_)) => {
                ty == operands[0]
                    && matches!(self, Self::Compare(relation) if relation.is_equality())
            }
            _ => plain_type(letter) == Some(ty),
        };
        operands.len() == self.arity() && self.signature().0.chars().zip(operands).all(fits)
    }
}

fn plain_type(letter: char) -> Option<TypeId> {
    Some(match letter {
        'i' => TypeId::INT,
        'r' => TypeId::REAL,
        'b' => TypeId::BOOL,
        'c' => TypeId::CHAR,
        's' => TypeId::STRING,
        _ => return None,
    })
}
