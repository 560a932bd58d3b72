//! The words for each [`Cause`].

use std::fmt;

use super::{Cause, Container, Expected, Floor, Numeral, Shown};

pub(crate) const NUMBER_FOR_STRING: &str = "print a number with `writei` or `writef`, and the character with \
    that code with `writechr`; `stri` and `strf` make a string of it";
pub(crate) const STOREN_OPERANDS: &str = "`storen` takes three operands: push an address (from `pushgp`, \
    `pushfp` or `alloc`), then an index, then the value";

impl Cause {
    /// `instruction` is what to call the instruction that failed, such as "it" or "`add`".
    pub fn message(&self, instruction: &str) -> String {
        use Cause::*;
        match self {
            WrongKind { expected, found } => {
                format!("{instruction} needs {expected}, but found {found}")
            }
            TooFewValues {
                needed,
                available,
                floor,
            } => {
                let values = if *needed == 1 { "value" } else { "values" };
                let place = match floor {
                    Floor::Bottom => "",
                    Floor::Start | Floor::Call => " above `fp`",
                };
                format!(
                    "{instruction} needs {needed} {values}, but the stack has {available}{place}"
                )
            }
            BadStoreN(cause) => cause.message(instruction),
            StoreNOfAddress => "`storen` cannot store an address".into(),
            OperandIsNan => "the operand is not a number".into(),
            Free => "`free` always fails on EWVM".into(),
            NoFirstCharacter(text) => format!("{text} has no first character"),
            NoLeadingInteger(text) => format!("{text} does not start with an integer"),

            NoCell { cell, length } => format!("there is no cell {cell}: the stack has {length}"),
            NoNumberedBlock { number, count } => {
                format!("there is no block {number}: {count} exist")
            }
            NoBlockToRemove => "there is no block to remove".into(),
            BlockIsGone => "the block of this address does not exist".into(),
            OutsideBlock { size, offset } => {
                format!("a block of {size} cells has no cell {offset}")
            }
            BadBlockSize(size) => format!("a block cannot have {size} cells"),
            NoCharacter { length, index } => {
                format!("a string of length {length} has no index {index}")
            }
            NoCall => "there is no call to return from".into(),
            UndefinedLabel(name) => format!("the label `{name}` is not defined"),

            DivisionByZero(Some(dividend)) => format!("cannot divide {dividend} by zero"),
            DivisionByZero(None) => "the divisor is 0".into(),
            Overflow { left, sign, right } => {
                format!("{left} {sign} {right} does not fit in a 64-bit integer")
            }
            RealTooLarge(real) => format!("{real} does not fit in a 64-bit integer"),
            QuotientTooLarge => "the quotient does not fit 32 bits".into(),
            OutOfRange { value, low, high } => {
                format!("{value} is outside the range {low}..{high}")
            }
            NotACharacter(code) => format!("{code} is not the code of a character"),

            Index {
                index,
                length: 0,
                container,
                ..
            } => format!("the index is {index}, but the {container} is empty"),
            Index {
                index,
                first,
                length,
                container,
            } => {
                let last = i128::from(*first) + i128::from(*length) - 1;
                format!("the index {index} is outside the {container}'s range {first}..{last}")
            }
            Substring {
                length,
                skipped,
                count,
            } => format!(
                "a string of length {length} has no {count} characters after the first {skipped}"
            ),
            BadArrayLength(length) => format!("an array cannot have the length {length}"),
            SliceTooLong(length) => format!("a slice cannot have the length {length}"),
            NilPointer => "the pointer is nil".into(),
            DisposedPointer => "the pointer's target was disposed of".into(),
            NilRoutine => "the routine to call is nil".into(),
            UnsetAddress => "this address was never set".into(),
            PointerToLocal => "a pointer cannot lead to a local variable".into(),
            DisposeOfVariable => "only what `new` made can be disposed of".into(),
            InvalidAddress(address) => format!("{address} is not a valid address"),
            PastEndOfMemory { address, count } => {
                format!("{count} bytes from the address {address} run past the end of memory")
            }

            EndOfInput => "there is no more input to read".into(),
            NotANumeral { expected, text } => format!("{text} is not {expected}"),
            NumeralTooLarge(text) => format!("{text} does not fit in an integer"),

            OutsideFolders(path) => {
                format!("{path:?} is outside the folders that the program may use")
            }
            UnreadableFile => "the file cannot be read".to_owned(),

            Raised(message) => message.clone(),
            Rethrown => "this routine has caught nothing to throw again".to_owned(),
            Thrown(code) => format!("nothing caught the exception {code}"),

            StepLimit(steps) => format!("the program reached its limit of {steps} steps"),
            DepthLimit(calls) => format!("the program reached its limit of {calls} nested calls"),
            MemoryLimit(bytes) => {
                format!("the program needs more than its {} of memory", size(*bytes))
            }
            NoRoomForBlock(size) => format!("there is no room for a block of {size} cells"),
            AddressBeyondMemory => "this address is beyond any memory".into(),
            TimeLimit => "the program reached its time limit".into(),
            Interrupted => "the program was interrupted".into(),
        }
    }

    /// What the author most likely has to change.
    pub fn help(&self) -> Option<&'static str> {
        use Cause::*;
        Some(match self {
            WrongKind { expected, found } => wrong_kind_help(*expected, found),
            TooFewValues {
                floor: Floor::Call, ..
            } => "a routine cannot take its arguments off the stack: copy one with `pushl -1`",
            TooFewValues {
                floor: Floor::Start,
                ..
            } => "what was pushed before `start` is reached with `pushg`",
            OutsideFolders(_) => {
                "it may use the current folder, and each that `--dir FOLDER` names"
            }
            BadStoreN(_) => STOREN_OPERANDS,
            StoreNOfAddress => "write `padd` before pushing the value, and `store 0` after it",
            OperandIsNan => "delete the space after its sign",
            Free => "write `pop 1` in its place, or keep the block on a list to use again",
            NoCell { .. } => "reserve variables with `pushn` before using them",
            NoCharacter { .. } => "`charat` counts from 0",
            NoCall => "put `stop` after the main program, or it runs on into the routines below",
            DepthLimit(_) => "look for a recursion that never ends",
            _ => return None,
        })
    }
}

fn wrong_kind_help(expected: Expected, found: &Shown) -> &'static str {
    match (expected, found) {
        (_, Shown::Undefined) => {
            "this value comes from a cell that was never written, or that lies above the top of the stack"
        }
        (Expected::Integer, Shown::Real(real)) if real.value().is_nan() => {
            "NaN comes from `mod` by zero, or from `atof` on text that is no number"
        }
        (Expected::Integer, Shown::Real(_)) => {
            "use the instruction for reals (`fadd`, `finf`, `writef`), or convert with `ftoi`"
        }
        (Expected::Integer | Expected::Number, Shown::Text(_)) => {
            "convert a string with `atoi` or `atof`, or print it with `writes`"
        }
        (Expected::String, Shown::Int(_) | Shown::Real(_)) => NUMBER_FOR_STRING,
        (Expected::Address, _) => {
            "an address comes from `pushgp`, `pushfp` or `alloc`, and goes on the stack before the index"
        }
        (Expected::CodeAddress, _) => "write `pusha` and the routine's label just before `call`",
        _ => "check the order in which the operands were pushed",
    }
}

/// In the largest unit that divides it.
fn size(bytes: usize) -> String {
    for (unit, name) in [(1 << 30, "GB"), (1 << 20, "MB"), (1 << 10, "kB")] {
        if bytes.is_multiple_of(unit) {
            return format!("{} {name}", bytes / unit);
        }
    }
    format!("{bytes} bytes")
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Integer => "an integer",
            Self::Number => "a number",
            Self::Real => "a real",
            Self::String => "a string",
            Self::Address => "an address",
            Self::CodeAddress => "a code address",
        })
    }
}

impl fmt::Display for Numeral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Integer => "an integer",
            Self::Real => "a number",
        })
    }
}

impl fmt::Display for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Array => "array",
            Self::String => "string",
        })
    }
}
