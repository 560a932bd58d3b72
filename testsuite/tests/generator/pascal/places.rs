//! Places: a variable, and a path of fields, indexes and pointers from it to a part of some type.

use super::{Conduct, Generator, Type, Variable};

pub(super) struct Place {
    pub(super) text: String,
    /// Whether it is, or may be, within a dynamic array.
    pub(super) may_move: bool,
    /// Whether it has a computed index or follows a pointer, so that it matters when it is evaluated.
    pub(super) is_computed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Read,
    Write,
    /// By reference, to a routine that may write it.
    Lend,
}

pub(super) const ITEM_FIELDS: [(&str, Type); 6] = [
    ("n", Type::Integer),
    ("c", Type::Char),
    ("s", Type::String),
    ("r", Type::Row),
    ("b", Type::Bits),
    ("list", Type::Ints),
];

/// Whether a value of one type has a part of another.
fn contains(whole: Type, part: Type) -> bool {
    whole == part
        || match whole {
            Type::Row | Type::Ints | Type::OpenInts => part == Type::Integer,
            Type::String => part == Type::Char,
            Type::Item => ITEM_FIELDS.iter().any(|&(_, field)| contains(field, part)),
            Type::Items | Type::OpenItems => contains(Type::Item, part),
            Type::Link | Type::Node => part == Type::Link || contains(Type::Item, part),
            _ => false,
        }
}

impl Generator {
    /// None if no variable in scope has such a part that may be used so.
    pub(super) fn place(&mut self, wanted: Type, usage: Use, depth: u32) -> Option<Place> {
        let is_fit = |variable: &&Variable| {
            contains(variable.ty, wanted) && (variable.is_writable || usage == Use::Read)
        };
        let fit: Vec<_> = self.variables.iter().filter(is_fit).collect();
        // The nearest variables are the most interesting: parameters, locals, and the fields of a `with`.
        let nearest = if self.random.bool() {
            fit.len().saturating_sub(3)
        } else {
            0
        };
        let variable = (*self.random.choice(&fit[nearest..])?).clone();

        let mut place = Place {
            text: variable.name,
            may_move: variable.may_move,
            is_computed: false,
        };
        let mut ty = variable.ty;
        while ty != wanted || (ty == Type::Link && self.one_in(3)) {
            let is_shared = matches!(ty, Type::Ints | Type::Items | Type::Link);
            if is_shared && usage != Use::Read && self.conduct == Conduct::Pure {
                return None;
            }
            // Free Pascal lends the bare address of the character, which a copy of the string shares.
            if ty == Type::String && usage == Use::Lend && self.is_orderly {
                return None;
            }
            ty = self.step(&mut place, ty, wanted, depth);
        }
        Some(place)
    }

    /// Goes on to a part that has the wanted type in it, and gives the part's own.
    fn step(&mut self, place: &mut Place, from: Type, wanted: Type, depth: u32) -> Type {
        let fields: &[_] = match from {
            Type::Item => &ITEM_FIELDS,
            Type::Node => &[
                ("n", Type::Integer),
                ("held", Type::Item),
                ("next", Type::Link),
            ],
            Type::Link => {
                place.text.push('^');
                place.may_move = false;
                place.is_computed = true;
                return Type::Node;
            }
            _ => return self.element(place, from, depth),
        };
        let fit: Vec<_> = fields
            .iter()
            .copied()
            .filter(|&(_, ty)| contains(ty, wanted))
            .collect();
        let (name, ty) = self.pick(&fit);
        place.text += &format!(".{name}");
        ty
    }

    fn element(&mut self, place: &mut Place, array: Type, depth: u32) -> Type {
        let (first, count, element) = match array {
            Type::Row => (1, 3, Type::Integer),
            Type::String => (1, 1, Type::Char),
            Type::Ints | Type::OpenInts => (0, 2, Type::Integer),
            _ => (0, 2, Type::Item),
        };
        let index = if depth > 0 && self.one_in(3) {
            place.is_computed = true;
            format!("{first} + abs({}) mod {count}", self.integer(depth - 1))
        } else {
            (first + self.random.u8(..count)).to_string()
        };
        place.text += &format!("[{index}]");
        place.may_move |= array != Type::Row;
        element
    }

    /// The fixed globals have every type, so there is always something to read.
    pub(super) fn readable(&mut self, ty: Type, depth: u32) -> String {
        match self.place(ty, Use::Read, depth) {
            Some(place) => place.text,
            None => format!("fixed{ty:?}"),
        }
    }
}
