//! Places: the code that finds a variable or a part of one, and that reads and writes it there.

use plc_middle::{Effects, Kind, Op, Relation, TypeId};

use super::pinning::Pinned;
use super::{Code, Lowerer};
use crate::typed::{ExprId, ExprKind};
use crate::types::Shape;

/// Pascal counts the characters of a string from 1.
pub(super) const FIRST_CHARACTER: i64 = 1;

/// Where an exception has its message.
const MESSAGE: i64 = 0;

#[derive(Clone, Copy)]
pub(super) enum Place {
    /// By its address. That of an open array is a slice.
    Cell(Code),
    Character(Character),
    /// A `var` parameter that is the cell if the character's index is 0. All its parts are locals.
    Either {
        cell: Code,
        character: Character,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Character {
    /// The address of the string.
    pub(super) string: Code,
    pub(super) index: Code,
}

impl Place {
    /// For a place of any type but `char`.
    pub(super) fn address(self) -> Code {
        match self {
            Self::Cell(address) => address,
            _ => unreachable!("only a character can have no address"),
        }
    }
}

impl Lowerer<'_> {
    /// The place that an expression is, or a temporary that holds its value.
    pub(super) fn place(&mut self, id: ExprId) -> Place {
        let mut before = Vec::new();
        if self.is_moved_within(id, self.expr(id).span) {
            self.pin_place(id, &mut before);
        }
        match self.locate(id) {
            Place::Cell(address) => Place::Cell(self.ir.sequence(before, address)),
            Place::Character(Character { string, index }) => Place::Character(Character {
                string: self.ir.sequence(before, string),
                index,
            }),
            either => either,
        }
    }

    pub(super) fn address(&mut self, id: ExprId) -> Code {
        self.place(id).address()
    }

    /// An array of any kind as a slice.
    pub(super) fn slice(&mut self, array: ExprId) -> Code {
        let address = self.address(array);
        self.slice_at(address, array)
    }

    pub(super) fn slice_at(&mut self, address: Code, array: ExprId) -> Code {
        match self.shape(array) {
            Shape::Open(_) => address,
            _ => self.ir.slice(address),
        }
    }

    /// Like [`Self::place`], where nothing that it evaluates can move an array on its way.
    pub(super) fn locate(&mut self, id: ExprId) -> Place {
        let expr = self.expr(id);
        self.at(expr.span, |this| {
            match (this.frame.pinned.get(&id).copied(), &expr.kind) {
                (Some(Pinned::Address(address)), _) => Place::Cell(this.ir.duplicate(address)),
                (Some(Pinned::Value(_)), _) => Place::Cell(this.address_of_value(id)),
                (_, &ExprKind::Variable(variable)) => this.variable(variable),
                (_, &ExprKind::Opened { record }) => this.opened(record),
                (_, &ExprKind::Field { record, index }) => {
                    let record = this.locate(record).address();
                    Place::Cell(this.ir.field(record, index))
                }
                (
                    _,
                    &ExprKind::Element {
                        array,
                        index,
                        is_checked,
                    },
                ) => {
                    let array = this.locate(array).address();
                    let index = this.value(index);
                    Place::Cell(this.ir.index(array, index, is_checked))
                }
                (_, &ExprKind::Character { string, index }) => {
                    let string = this.locate(string).address();
                    let index = this.value(index);
                    Place::Character(Character { string, index })
                }
                (_, &ExprKind::Dereference { pointer }) => {
                    let pointer = this.value(pointer);
                    Place::Cell(this.follow(pointer, expr.ty))
                }
                (_, &ExprKind::Message { exception }) => {
                    let exception = this.value(exception);
                    let exception = this.runtime("existing", (exception,));
                    let parts = this.temporary_holding(exception);
                    Place::Cell(this.ir.index(parts, MESSAGE, false))
                }
                (_, &ExprKind::Slice { array, low, high }) => {
                    let first = this
                        .types
                        .bounds(this.expr(array).ty)
                        .map_or(0, |bounds| bounds.low);
                    let address = this.locate(array).address();
                    let whole = this.slice_at(address, array);
                    let low = this.value(low);
                    let high = this.value(high);
                    Place::Cell(this.ir.subslice(whole, first, low, high))
                }
                _ => Place::Cell(this.address_of_value(id)),
            }
        })
    }

    /// A field's use is in its own statement, not in that of the `with`.
    fn opened(&mut self, record: ExprId) -> Place {
        let address = self.locate(record).address();
        Place::Cell(self.ir.duplicate(address))
    }

    /// Stores a value in a new temporary, and gives its address.
    pub(super) fn temporary_holding(&mut self, value: Code) -> Code {
        let temporary = self.ir.temporary(self.ir.ty(value));
        let store = self.ir.store_local(temporary, value);
        let address = self.ir.address(temporary);
        self.ir.sequence(vec![store], address)
    }

    /// For an aggregate, the code can only be stored.
    pub(super) fn load(&mut self, place: Place) -> Code {
        match place {
            Place::Cell(address) => self.ir.load(address),
            Place::Character(Character { string, index }) => {
                let string = self.ir.load(string);
                self.ir.op(
                    Op::CharAt {
                        first: FIRST_CHARACTER,
                    },
                    (string, index),
                )
            }
            Place::Either { cell, character } => {
                let is_cell = self.is_cell(character);
                let from_cell = self.load(Place::Cell(cell));
                let from_string = self.load(Place::Character(character));
                self.ir.conditional(is_cell, from_cell, from_string)
            }
        }
    }

    pub(super) fn store(&mut self, place: Place, value: Code) -> Code {
        match place {
            Place::Cell(address) => self.ir.store(address, value),
            Place::Character(Character { string, index }) => self.ir.op(
                Op::SetChar {
                    first: FIRST_CHARACTER,
                },
                (string, index, value),
            ),
            Place::Either { cell, character } => {
                let stored = self.ir.temporary(TypeId::CHAR);
                let keep = self.ir.store_local(stored, value);
                let is_cell = self.is_cell(character);
                let [in_cell, in_string] =
                    [Place::Cell(cell), Place::Character(character)].map(|place| {
                        let value = self.ir.value(stored);
                        self.store(place, value)
                    });
                let store = self.ir.conditional(is_cell, in_cell, in_string);
                self.ir.sequence(vec![keep], store)
            }
        }
    }

    fn is_cell(&mut self, character: Character) -> Code {
        let index = self.ir.duplicate(character.index);
        self.ir.compare(index, Relation::Equal, 0)
    }

    /// The place twice over, with its indexes evaluated once. The first must be evaluated first, and
    /// no variable may change before the second is.
    pub(super) fn twice(&mut self, place: Place) -> (Place, Place) {
        match place {
            Place::Cell(address) => {
                let (address, again) = self.shared(address);
                (Place::Cell(address), Place::Cell(again))
            }
            Place::Character(character) => {
                let (string, string_again) = self.shared(character.string);
                let (index, index_again) = self.shared(character.index);
                (
                    Place::Character(Character { string, index }),
                    Place::Character(Character {
                        string: string_again,
                        index: index_again,
                    }),
                )
            }
            Place::Either { .. } => (place, self.duplicate_place(place)),
        }
    }

    /// For a place that has no effects.
    pub(super) fn duplicate_place(&mut self, place: Place) -> Place {
        let character_again = |this: &mut Self, character: Character| Character {
            string: this.ir.duplicate(character.string),
            index: this.ir.duplicate(character.index),
        };
        match place {
            Place::Cell(address) => Place::Cell(self.ir.duplicate(address)),
            Place::Character(character) => Place::Character(character_again(self, character)),
            Place::Either { cell, character } => Place::Either {
                cell: self.ir.duplicate(cell),
                character: character_again(self, character),
            },
        }
    }

    /// Like [`Self::twice`], for any code.
    pub(super) fn shared(&mut self, code: Code) -> (Code, Code) {
        /// To evaluate a larger tree again costs more than a temporary.
        const SMALL: usize = 12;
        let has_effects = self.ir.body[code]
            .effects
            .any(Effects::WRITES | Effects::INPUT_OUTPUT);
        if !has_effects && self.ir.body.postorder_of(vec![code]).len() <= SMALL {
            return (code, self.ir.duplicate(code));
        }
        let temporary = self.ir.temporary(self.ir.ty(code));
        let store = self.ir.store_local(temporary, code);
        (
            self.ir.sequence(vec![store], temporary),
            self.ir.value(temporary),
        )
    }

    /// `@place`
    pub(super) fn pointer_to_place(&mut self, id: ExprId, pointer: TypeId) -> Code {
        let address = match self.place(id) {
            Place::Either { cell, character } => {
                let check = self.runtime("expect_own_address", (character.index,));
                self.ir.sequence(vec![check], cell)
            }
            place => place.address(),
        };
        // A whole object has a pointer already, though it may be wrapped in a record.
        let object = if self.types.is_plain(self.expr(id).ty) {
            address
        } else {
            self.ir.body[address].operands[0]
        };
        match self.ir.body[object].kind {
            Kind::Deref { .. } => self.ir.body[object].operands[0],
            _ => self.ir.node(Kind::Op(Op::PointTo), (address,), pointer),
        }
    }
}
