//! Statements, each on one line.

use super::places::{ITEM_FIELDS, Place, Use};
use super::{Conduct, Generator, TYPES, Type, Variable};

impl Generator {
    pub(super) fn statement(&mut self, depth: u32) -> String {
        loop {
            let statement = match self.random.u8(..20) {
                0..5 => self.assignment(),
                5..9 => self.call(None, self.conduct, 2),
                9 | 10 => self.store_of_call(),
                11 => self.show(),
                12 => self.change_in_place(),
                13 => self.resize(),
                14 => self.use_heap(),
                _ if depth == 0 => None,
                15 | 16 => self.with(depth - 1),
                17 => self.through_pointer(depth - 1),
                18 => self.repetition(depth - 1),
                _ => {
                    let condition = self.condition(1);
                    let then = self.block(depth - 1);
                    Some(format!(
                        "if {condition} then {then} else {}",
                        self.block(depth - 1)
                    ))
                }
            };
            match statement {
                Some(statement) => return statement,
                // A pure routine may have nothing that it can change.
                None if self.one_in(20) => return "begin end".to_owned(),
                None => {}
            }
        }
    }

    fn block(&mut self, depth: u32) -> String {
        let statements: Vec<_> = (0..self.random.usize(1..3))
            .map(|_| self.statement(depth))
            .collect();
        format!("begin {} end", statements.join("; "))
    }

    /// A block that runs while an address of the place is held.
    fn block_holding(&mut self, place: &Place, depth: u32) -> String {
        let outer = self.conduct;
        if self.is_orderly && place.may_move && outer == Conduct::Moving {
            self.conduct = Conduct::Steady;
        }
        let block = self.block(depth);
        self.conduct = outer;
        block
    }

    fn assignment(&mut self) -> Option<String> {
        let ty = self.pick(&TYPES);
        if matches!(ty, Type::Ints | Type::Item | Type::Items) && self.conduct == Conduct::Steady {
            return None;
        }
        let place = self.place(ty, Use::Write, 2)?;
        Some(format!("{} := {}", place.text, self.value(ty, 3)))
    }

    /// The one side effect in an operand that an orderly program has: the array may move under the store.
    fn store_of_call(&mut self) -> Option<String> {
        let place = self.place(Type::Integer, Use::Write, 1)?;
        if self.is_orderly && place.is_computed {
            return None;
        }
        Some(format!(
            "{} := {}",
            place.text,
            self.call(Some(Type::Integer), self.conduct, 1)?
        ))
    }

    fn show(&mut self) -> Option<String> {
        let ty = self.pick(&TYPES);
        (self.conduct != Conduct::Pure).then(|| format!("Show{ty:?}({})", self.value(ty, 2)))
    }

    fn change_in_place(&mut self) -> Option<String> {
        let ty = self.pick(&[Type::Integer, Type::Bits, Type::String]);
        let place = self.place(ty, Use::Write, 1)?.text;
        Some(match ty {
            Type::Integer => format!(
                "{}({place}, {} mod 3)",
                self.pick(&["inc", "dec"]),
                self.integer(1)
            ),
            Type::Bits => format!(
                "{}({place}, {})",
                self.pick(&["Include", "Exclude"]),
                self.member(1)
            ),
            _ if self.random.bool() => format!("Insert({}, {place}, 2)", self.value(Type::Char, 1)),
            _ => format!("{place} := {place} + {}", self.value(Type::Char, 1)),
        })
    }

    fn resize(&mut self) -> Option<String> {
        if self.conduct != Conduct::Moving {
            return None;
        }
        if self.random.bool() {
            return Some(format!(
                "GrowItems({})",
                self.place(Type::Items, Use::Write, 1)?.text
            ));
        }
        let array = self.place(Type::Ints, Use::Write, 1)?.text;
        Some(format!("SetLength({array}, {})", self.pick(&[2, 3, 5, 20])))
    }

    fn use_heap(&mut self) -> Option<String> {
        let link = self.place(Type::Link, Use::Write, 1)?.text;
        let copied = self.readable(Type::Link, 1);
        let made = format!("New(extra); extra^ := {copied}^; inc(extra^.n)");
        Some(if self.conduct == Conduct::Moving && self.random.bool() {
            format!("begin {made}; {link}^.held := extra^.held; Dispose(extra) end")
        } else {
            format!("begin {made}; {link} := extra end")
        })
    }

    fn with(&mut self, depth: u32) -> Option<String> {
        let record = self.place(Type::Item, Use::Write, 1)?;
        let outer = self.variables.clone();
        self.variables
            .retain(|variable| ITEM_FIELDS.iter().all(|(name, _)| variable.name != *name));
        for (name, ty) in ITEM_FIELDS {
            self.variables.push(Variable {
                name: name.to_owned(),
                ty,
                is_writable: true,
                may_move: record.may_move,
            });
        }
        let block = self.block_holding(&record, depth);
        self.variables = outer;
        Some(format!("with {} do {block}", record.text))
    }

    /// A pointer into a dynamic array means nothing once that has moved, so there is none.
    fn through_pointer(&mut self, depth: u32) -> Option<String> {
        let place = self.place(Type::Integer, Use::Lend, 1)?;
        if place.may_move {
            return None;
        }
        let block = self.block(depth);
        Some(format!(
            "begin at := @{}; {block}; at^ := (at^ + 1) mod 1000 end",
            place.text
        ))
    }

    fn repetition(&mut self, depth: u32) -> Option<String> {
        if self.is_in_loop {
            return None;
        }
        self.is_in_loop = true;
        self.variables.push(Variable {
            name: "i".to_owned(),
            ty: Type::Integer,
            is_writable: false,
            may_move: false,
        });
        let block = self.block(depth);
        self.variables.pop();
        self.is_in_loop = false;
        Some(format!(
            "for i := {} do {block}",
            self.pick(&["1 to 2", "3 downto 1"])
        ))
    }
}
