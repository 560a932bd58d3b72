//! Values of each type. Integers stay below 1000, so that no target and no peer overflows.

use super::{Conduct, Generator, Type};

impl Generator {
    pub(super) fn value(&mut self, ty: Type, depth: u32) -> String {
        if depth > 0
            && self.one_in(3)
            && let Some(call) = self.call_in_operand(ty, depth - 1)
        {
            return call;
        }
        match ty {
            Type::Integer => self.arithmetic(depth),
            Type::String => self.string(depth),
            Type::Bits => self.set(depth),
            Type::Char if self.random.bool() => format!("'{}'", self.random.lowercase()),
            Type::Unary if self.one_in(3) => self.pick(&["@Twice", "@Negate"]).to_owned(),
            Type::Ints if self.one_in(4) => format!("copy({})", self.readable(ty, depth)),
            _ => self.readable(ty, depth),
        }
    }

    pub(super) fn integer(&mut self, depth: u32) -> String {
        self.value(Type::Integer, depth)
    }

    fn call_in_operand(&mut self, ty: Type, depth: u32) -> Option<String> {
        let conduct = if self.is_orderly {
            Conduct::Pure
        } else {
            self.conduct
        };
        self.call(Some(ty), conduct, depth)
    }

    fn arithmetic(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.one_in(3) {
                self.random.u8(2..40).to_string()
            } else {
                self.readable(Type::Integer, 0)
            };
        };
        match self.random.u8(..12) {
            0..3 => {
                let left = self.integer(depth);
                let sign = self.pick(&["+", "-", "*"]);
                format!("(({left} {sign} {}) mod 1000)", self.integer(depth))
            }
            3 => format!("length({})", self.value(Type::String, depth)),
            4 => {
                let array = self.pick(&[Type::Ints, Type::Items]);
                format!("high({})", self.readable(array, depth))
            }
            5 => format!("Sum({})", self.open_array(Type::OpenInts, depth)),
            6 => format!(
                "{}({})",
                self.readable(Type::Unary, depth),
                self.integer(depth)
            ),
            7 => format!("ord({})", self.value(Type::Char, depth)),
            8 if !self.is_orderly => "Next".to_owned(),
            _ => self.readable(Type::Integer, depth),
        }
    }

    fn string(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.readable(Type::String, 0);
        };
        match self.random.u8(..6) {
            0 => self
                .pick(&["'ab'", "'a \"quote\"'", "'plain words'"])
                .to_owned(),
            1 | 2 => {
                let left = self.value(Type::String, depth);
                let ty = self.pick(&[Type::String, Type::Char]);
                let right = self.value(ty, depth);
                // The longer one does not fit a string of EWVM's.
                format!("copy({left} + {right}, 1, {})", self.pick(&[9, 120]))
            }
            _ => self.readable(Type::String, depth),
        }
    }

    fn set(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.readable(Type::Bits, 0);
        };
        match self.random.u8(..3) {
            0 => format!("([{}] + [5..6])", self.member(depth)),
            1 => {
                let left = self.readable(Type::Bits, depth);
                let sign = self.pick(&["+", "-", "*"]);
                format!("({left} {sign} {})", self.value(Type::Bits, depth))
            }
            _ => self.readable(Type::Bits, depth),
        }
    }

    pub(super) fn member(&mut self, depth: u32) -> String {
        format!("abs({}) mod 8", self.integer(depth))
    }

    pub(super) fn condition(&mut self, depth: u32) -> String {
        match self.random.u8(..7) {
            0 if depth > 0 => {
                let left = self.condition(depth - 1);
                let word = self.pick(&["and", "or"]);
                format!("({left}) {word} ({})", self.condition(depth - 1))
            }
            1 => format!(
                "{} in {}",
                self.member(depth),
                self.value(Type::Bits, depth)
            ),
            2 => format!(
                "{} < {}",
                self.readable(Type::String, depth),
                self.value(Type::String, depth)
            ),
            3 => format!(
                "{} = {}",
                self.value(Type::Link, depth),
                self.value(Type::Link, depth)
            ),
            4 => format!(
                "{} <= {}",
                self.readable(Type::Bits, depth),
                self.value(Type::Bits, depth)
            ),
            _ => format!("{} > {}", self.integer(depth), self.integer(depth)),
        }
    }

    /// What an open array that is only read can be given.
    pub(super) fn open_array(&mut self, open: Type, depth: u32) -> String {
        if open == Type::OpenInts && self.one_in(4) {
            return format!("[{}, {}]", self.integer(depth), self.integer(depth));
        }
        let ty = self.array_for(open);
        let whole = self.readable(ty, depth);
        if ty == Type::Row && self.one_in(3) {
            format!("{whole}[2..3]")
        } else {
            whole
        }
    }

    pub(super) fn array_for(&mut self, open: Type) -> Type {
        if self.variables.iter().any(|variable| variable.ty == open) && self.random.bool() {
            open
        } else if open == Type::OpenInts {
            self.pick(&[Type::Row, Type::Ints])
        } else {
            Type::Items
        }
    }
}
