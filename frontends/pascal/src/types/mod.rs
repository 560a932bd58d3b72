//! Pascal's types, and when two agree.
//!
//! A [`Ty`] is an index into a table of [`Shape`]s, in which equal shapes stand once. Each record,
//! enumeration and pointer that is declared has an id of its own, and so is a type of its own.

mod members;
mod spelling;
mod storage;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use indexmap::{IndexMap, IndexSet};
use plc_frontend::SymbolId;
use plc_middle::{Constant, Op, Span};

pub(crate) use self::members::Members;
pub(crate) use self::storage::{Arrangement, Packing, Variant, VariantPart};
use crate::syntax::Passing;

ids!(Ty, EnumerationId, RecordId, PointerId, HeadingId, ClassId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// Of what has had its error; it agrees with everything.
    Error,
    /// Of what has no value: a procedure's call, or the elements of `[]`.
    Void,
    Nil,
    Text,
    Ordinal(Ordinal),
    /// All are doubles, but their names tell overloads apart.
    Real(&'static str),
    String {
        capacity: Option<u8>,
    },
    Array {
        index: Ty,
        element: Ty,
    },
    Dynamic(Ty),
    Open(Ty),
    Set(Ty),
    Record(RecordId),
    Pointer(PointerId),
    Routine(HeadingId),
    File(Ty),
    /// Of exceptions.
    Class(ClassId),
}

/// What tells apart two types of one shape. They still agree in all but that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Brand {
    None,
    /// An array of ISO Pascal.
    Packed,
    /// `type t`, which overloads tell from `t`. With a number that no other has.
    Distinct(usize),
    /// A procedural type whose variables may hold nested routines.
    Nested,
}

pub(crate) struct Class {
    pub(crate) name: String,
    pub(crate) parent: Option<ClassId>,
    /// What stands for it in the ancestry of an exception, between two points.
    pub(crate) tag: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ordinal {
    pub(crate) base: Base,
    pub(crate) low: i64,
    pub(crate) high: i64,
    pub(crate) excess: Excess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Base {
    Integer,
    Boolean,
    Char,
    Enumeration(EnumerationId),
}

/// What becomes of a value outside a type's range when it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Excess {
    Kept,
    Wrapped,
    Trapped,
}

pub(crate) struct Enumeration {
    pub(crate) ty: Ty,
    pub(crate) members: Vec<(String, i64)>,
}

#[derive(Default)]
pub(crate) struct Record {
    /// By their names in lower case.
    pub(crate) fields: IndexMap<String, Field>,
    pub(crate) arrangement: Arrangement,
    pub(crate) is_packed: bool,
    /// None until its `end`.
    pub(crate) extent: Option<Extent>,
    /// These three are kept, since records that hold one another twice would take exponential time to
    /// search.
    is_managed: bool,
    holds_dynamic_array: bool,
    holds_file: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// How many scalars a value holds.
    pub(crate) cells: u64,
    /// How deep the type nests.
    pub(crate) depth: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) ty: Ty,
    pub(crate) symbol: SymbolId,
}

#[derive(Clone)]
pub(crate) struct Heading {
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) result: Ty,
}

impl Heading {
    /// Whether a call may have this many arguments.
    pub(crate) fn takes(&self, count: usize) -> bool {
        let left_out = self.parameters.get(count..);
        left_out.is_some_and(|rest| rest.iter().all(|parameter| parameter.default.is_some()))
    }
}

#[derive(Clone)]
pub(crate) struct Parameter {
    /// None for a standard routine's.
    pub(crate) name: Span,
    pub(crate) ty: Ty,
    pub(crate) passing: Passing,
    pub(crate) default: Option<Known>,
}

/// A value that is known at compile time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Known {
    Scalar(Constant),
    Set(Members),
}

pub(crate) struct Types {
    shapes: IndexSet<(Shape, Brand)>,
    pub(crate) classes: PrimaryMap<ClassId, Class>,
    names: SecondaryMap<Ty, String>,
    pub(crate) enumerations: PrimaryMap<EnumerationId, Enumeration>,
    pub(crate) records: PrimaryMap<RecordId, Record>,
    pub(crate) targets: PrimaryMap<PointerId, Ty>,
    pub(crate) headings: PrimaryMap<HeadingId, Heading>,
}

const fn integer(low: i64, high: i64, excess: Excess) -> Shape {
    Shape::Ordinal(Ordinal {
        base: Base::Integer,
        low,
        high,
        excess,
    })
}

/// Each with its names. The first ones are in the order of the constants of [`Ty`].
const PREDEFINED: [(Shape, &str); 21] = [
    (Shape::Error, ""),
    (Shape::Void, ""),
    (Shape::Nil, ""),
    (Shape::Text, "text textfile"),
    (
        integer(i32::MIN as i64, i32::MAX as i64, Excess::Kept),
        "integer",
    ),
    (
        integer(i64::MIN, i64::MAX, Excess::Kept),
        "int64 nativeint sizeint",
    ),
    (integer(0, 255, Excess::Wrapped), "byte uint8"),
    (
        integer(0, u32::MAX as i64, Excess::Wrapped),
        "cardinal longword dword uint32",
    ),
    (
        Shape::Ordinal(Ordinal {
            base: Base::Boolean,
            low: 0,
            high: 1,
            excess: Excess::Trapped,
        }),
        "boolean",
    ),
    (
        Shape::Ordinal(Ordinal {
            base: Base::Char,
            low: 0,
            high: 255,
            excess: Excess::Kept,
        }),
        "char ansichar",
    ),
    (Shape::Real("real"), "real double"),
    (Shape::String { capacity: None }, "string ansistring"),
    (
        Shape::String {
            capacity: Some(255),
        },
        "shortstring",
    ),
    (Shape::Real("single"), "single"),
    (Shape::Real("extended"), "extended"),
    (integer(-128, 127, Excess::Wrapped), "shortint int8"),
    (integer(-32768, 32767, Excess::Wrapped), "smallint int16"),
    (
        integer(i32::MIN as i64, i32::MAX as i64, Excess::Wrapped),
        "longint int32",
    ),
    (integer(0, 65535, Excess::Wrapped), "word uint16"),
    (
        integer(0, i64::MAX, Excess::Trapped),
        "qword uint64 nativeuint sizeuint",
    ),
    (Shape::Set(Ty::VOID), ""),
];

impl Ty {
    pub(crate) const ERROR: Self = Self(0);
    pub(crate) const VOID: Self = Self(1);
    pub(crate) const NIL: Self = Self(2);
    pub(crate) const TEXT: Self = Self(3);
    pub(crate) const INTEGER: Self = Self(4);
    pub(crate) const INT64: Self = Self(5);
    pub(crate) const BYTE: Self = Self(6);
    pub(crate) const CARDINAL: Self = Self(7);
    pub(crate) const BOOLEAN: Self = Self(8);
    pub(crate) const CHAR: Self = Self(9);
    pub(crate) const REAL: Self = Self(10);
    pub(crate) const STRING: Self = Self(11);
    pub(crate) const SINGLE: Self = Self(13);
    pub(crate) const EXTENDED: Self = Self(14);

    /// The predefined types by their names, which are in lower case.
    pub(crate) fn predefined() -> impl Iterator<Item = (&'static str, Self)> {
        PREDEFINED.iter().zip(0..).flat_map(|((_, names), index)| {
            names
                .split_whitespace()
                .map(move |name| (name, Self(index)))
        })
    }

    pub(crate) fn predefined_named(name: &str) -> Option<Self> {
        Self::predefined()
            .find(|&(own, _)| own == name)
            .map(|(_, ty)| ty)
    }

    /// The type of an integer literal.
    pub(crate) fn holding(value: i64) -> Self {
        if i32::try_from(value).is_ok() {
            Self::INTEGER
        } else {
            Self::INT64
        }
    }
}

impl Ordinal {
    pub(crate) fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub(crate) fn covers(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub(crate) fn count(self) -> u64 {
        self.high.abs_diff(self.low).saturating_add(1)
    }
}

impl std::ops::Index<Ty> for Types {
    type Output = Shape;

    fn index(&self, ty: Ty) -> &Shape {
        &self.shapes[ty.index()].0
    }
}

impl Types {
    pub(crate) fn new() -> Self {
        let mut names = SecondaryMap::<Ty, String>::new();
        for (name, ty) in Ty::predefined() {
            if names[ty].is_empty() && ty != Ty::TEXT {
                names[ty] = name.to_owned();
            }
        }
        Self {
            shapes: PREDEFINED
                .iter()
                .map(|&(shape, _)| (shape, Brand::None))
                .collect(),
            classes: PrimaryMap::new(),
            names,
            enumerations: PrimaryMap::new(),
            records: PrimaryMap::new(),
            targets: PrimaryMap::new(),
            headings: PrimaryMap::new(),
        }
    }

    pub(crate) fn intern(&mut self, shape: Shape) -> Ty {
        self.branded(shape, Brand::None)
    }

    fn branded(&mut self, shape: Shape, brand: Brand) -> Ty {
        Ty::new(self.shapes.insert_full((shape, brand)).0)
    }

    fn brand(&self, ty: Ty) -> Brand {
        self.shapes[ty.index()].1
    }

    pub(crate) fn packed(&mut self, array: Ty) -> Ty {
        self.branded(self[array], Brand::Packed)
    }

    pub(crate) fn is_packed(&self, ty: Ty) -> bool {
        match self[ty] {
            Shape::Record(record) => self.records[record].is_packed,
            _ => self.brand(ty) == Brand::Packed,
        }
    }

    pub(crate) fn nested(&mut self, routine: Ty) -> Ty {
        self.branded(self[routine], Brand::Nested)
    }

    pub(crate) fn is_nested(&self, routine: Ty) -> bool {
        self.brand(routine) == Brand::Nested
    }

    /// Only numbers and strings are overloaded on in this way.
    pub(crate) fn distinct(&mut self, ty: Ty) -> Ty {
        if self.is_number(ty) || self.is_string(ty) {
            self.branded(self[ty], Brand::Distinct(self.shapes.len()))
        } else {
            ty
        }
    }

    /// Whether two types that agree are still two for an overload.
    pub(crate) fn are_distinct(&self, left: Ty, right: Ty) -> bool {
        left != right
            && [left, right]
                .iter()
                .any(|&ty| matches!(self.brand(ty), Brand::Distinct(_)))
    }

    /// A class and its ancestors, the nearest first.
    pub(crate) fn ancestry(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.classes[class].parent)
    }

    pub(crate) fn is_file(&self, ty: Ty) -> bool {
        matches!(self[ty], Shape::Text | Shape::File(_))
    }

    pub(crate) fn holds_file(&self, ty: Ty) -> bool {
        match self[ty] {
            Shape::Array { element, .. } | Shape::Dynamic(element) => self.holds_file(element),
            Shape::Record(record) => self.records[record].holds_file,
            _ => self.is_file(ty),
        }
    }

    pub(crate) fn subrange(&mut self, base: Base, low: i64, high: i64) -> Ty {
        self.intern(Shape::Ordinal(Ordinal {
            base,
            low,
            high,
            excess: Excess::Trapped,
        }))
    }

    /// One with no fields yet.
    pub(crate) fn new_record(&mut self) -> Ty {
        let record = self.records.push(Record::default());
        self.intern(Shape::Record(record))
    }

    /// Once it has all its fields.
    pub(crate) fn close_record(&mut self, id: RecordId) {
        let fields: Vec<_> = self.records[id]
            .fields
            .values()
            .map(|field| field.ty)
            .collect();
        let mut extent = Extent { cells: 0, depth: 1 };
        for field in fields.iter().filter_map(|&field| self.extent(field)) {
            extent.cells = extent.cells.saturating_add(field.cells);
            extent.depth = extent.depth.max(field.depth + 1);
        }
        extent.cells = extent.cells.max(1);
        self.records[id].extent = Some(extent);
        self.records[id].holds_file = fields.iter().any(|&field| self.holds_file(field));
        self.records[id].is_managed = fields.iter().any(|&field| self.is_managed(field));
        self.records[id].holds_dynamic_array =
            fields.iter().any(|&field| self.holds_dynamic_array(field));
    }

    pub(crate) fn pointer_to(&mut self, target: Ty) -> Ty {
        let pointer = self.targets.push(target);
        self.intern(Shape::Pointer(pointer))
    }

    pub(crate) fn routine(&mut self, heading: Heading) -> Ty {
        let heading = self.headings.push(heading);
        self.intern(Shape::Routine(heading))
    }

    /// A type keeps the first name that it is given.
    pub(crate) fn christen(&mut self, ty: Ty, name: &str) {
        if ty.index() >= PREDEFINED.len() && self.names[ty].is_empty() {
            self.names[ty] = name.to_owned();
        }
    }

    pub(crate) fn ordinal(&self, ty: Ty) -> Option<Ordinal> {
        if let Shape::Ordinal(ordinal) = self[ty] {
            Some(ordinal)
        } else {
            None
        }
    }

    pub(crate) fn base(&self, ty: Ty) -> Option<Base> {
        self.ordinal(ty).map(|ordinal| ordinal.base)
    }

    /// What makes any integer an ordinal of this type, unless it is one as it is.
    pub(crate) fn confinement(&self, ty: Ty) -> Option<Op> {
        let Ordinal {
            base,
            low,
            high,
            excess,
        } = self.ordinal(ty)?;
        match excess {
            Excess::Wrapped => Some(Op::Wrap { low, high }),
            Excess::Trapped => Some(Op::Check { low, high }),
            Excess::Kept if base == Base::Char => Some(Op::Check {
                low: 0,
                high: char::MAX as i64,
            }),
            Excess::Kept => None,
        }
    }

    /// The type that a subrange is a part of.
    pub(crate) fn whole(&self, ty: Ty) -> Ty {
        match self.ordinal(ty) {
            Some(Ordinal {
                base: Base::Integer,
                low,
                high,
                ..
            }) if Ty::holding(low) == Ty::INTEGER => Ty::holding(high),
            Some(Ordinal {
                base: Base::Integer,
                ..
            }) => Ty::INT64,
            Some(Ordinal {
                base: Base::Boolean,
                ..
            }) => Ty::BOOLEAN,
            Some(Ordinal {
                base: Base::Char, ..
            }) => Ty::CHAR,
            Some(Ordinal {
                base: Base::Enumeration(id),
                ..
            }) => self.enumerations[id].ty,
            None => ty,
        }
    }

    pub(crate) fn is_integer(&self, ty: Ty) -> bool {
        self.base(ty) == Some(Base::Integer)
    }

    pub(crate) fn is_real(&self, ty: Ty) -> bool {
        matches!(self[ty], Shape::Real(_))
    }

    pub(crate) fn is_number(&self, ty: Ty) -> bool {
        self.is_integer(ty) || self.is_real(ty)
    }

    pub(crate) fn is_string(&self, ty: Ty) -> bool {
        matches!(self[ty], Shape::String { .. })
    }

    pub(crate) fn has_nil(&self, ty: Ty) -> bool {
        matches!(
            self[ty],
            Shape::Pointer(_) | Shape::Dynamic(_) | Shape::Routine(_) | Shape::Class(_)
        )
    }

    pub(crate) fn is_array_of(&self, array: Ty, element: Ty) -> bool {
        self.element(array)
            .is_some_and(|own| self.same(own, element))
    }

    /// Whether it is, or holds, a long string or a dynamic array.
    pub(crate) fn is_managed(&self, ty: Ty) -> bool {
        match self[ty] {
            Shape::String { capacity: None } | Shape::Dynamic(_) => true,
            Shape::Array { element, .. } | Shape::Open(element) => self.is_managed(element),
            Shape::Record(record) => self.records[record].is_managed,
            _ => false,
        }
    }

    pub(crate) fn holds_dynamic_array(&self, ty: Ty) -> bool {
        match self[ty] {
            Shape::Dynamic(_) => true,
            Shape::Array { element, .. } | Shape::Open(element) => {
                self.holds_dynamic_array(element)
            }
            Shape::Record(record) => self.records[record].holds_dynamic_array,
            _ => false,
        }
    }

    /// Whether it converts to a string.
    pub(crate) fn is_textual(&self, ty: Ty) -> bool {
        match self[ty] {
            Shape::Array { element, .. } | Shape::Open(element) => {
                self.base(element) == Some(Base::Char)
            }
            _ => self.is_string(ty) || self.base(ty) == Some(Base::Char),
        }
    }

    /// Whether it is held in several cells, and passed by its address.
    pub(crate) fn is_aggregate(&self, ty: Ty) -> bool {
        matches!(
            self[ty],
            Shape::Array { .. } | Shape::Record(_) | Shape::Set(_)
        )
    }

    pub(crate) fn element(&self, ty: Ty) -> Option<Ty> {
        match self[ty] {
            Shape::Array { element, .. } | Shape::Dynamic(element) | Shape::Open(element) => {
                Some(element)
            }
            _ => None,
        }
    }

    /// The indexes of a fixed array.
    pub(crate) fn bounds(&self, ty: Ty) -> Option<Ordinal> {
        if let Shape::Array { index, .. } = self[ty] {
            self.ordinal(index)
        } else {
            None
        }
    }

    /// None for a record that is still being declared.
    pub(crate) fn extent(&self, ty: Ty) -> Option<Extent> {
        let scalar = |depth| Extent { cells: 1, depth };
        Some(match self[ty] {
            Shape::Array { element, .. } => {
                let element = self.extent(element)?;
                Extent {
                    cells: element.cells.saturating_mul(self.bounds(ty)?.count()),
                    depth: element.depth + 1,
                }
            }
            Shape::Dynamic(element) => {
                scalar(self.extent(element).map_or(0, |element| element.depth) + 1)
            }
            Shape::Record(record) => self.records[record].extent?,
            // A parameter may be one level deeper in the IR, where it is a reference.
            Shape::Routine(heading) => {
                let Heading { parameters, result } = &self.headings[heading];
                let parts = parameters
                    .iter()
                    .map(|parameter| parameter.ty)
                    .chain([*result]);
                let depths = parts
                    .filter_map(|part| self.extent(part))
                    .map(|part| part.depth + 2);
                scalar(depths.max().unwrap_or(0))
            }
            Shape::Set(_) => Extent {
                cells: Members::WORDS as u64,
                depth: 1,
            },
            _ => scalar(0),
        })
    }

    /// Whether a variable of one can stand for a variable of the other.
    pub(crate) fn same(&self, left: Ty, right: Ty) -> bool {
        match (self[left], self[right]) {
            (left, right) if left == right => true,
            (Shape::Error, _) | (_, Shape::Error) | (Shape::Real(_), Shape::Real(_)) => true,
            (Shape::Ordinal(left), Shape::Ordinal(right)) => {
                (left.base, left.low, left.high) == (right.base, right.low, right.high)
            }
            (
                Shape::Array { index, element },
                Shape::Array {
                    index: other_index,
                    element: other,
                },
            ) => self.same(index, other_index) && self.same(element, other),
            (Shape::Dynamic(left), Shape::Dynamic(right))
            | (Shape::Open(left), Shape::Open(right))
            | (Shape::Set(left), Shape::Set(right))
            | (Shape::File(left), Shape::File(right)) => self.same(left, right),
            (Shape::Pointer(left), Shape::Pointer(right)) => {
                let left = self.targets[left];
                let right = self.targets[right];
                left == right
                    || [left, right].contains(&Ty::ERROR)
                    || (self.is_plain(left) && self.same(left, right))
            }
            (Shape::Routine(left), Shape::Routine(right)) => {
                self.same_heading(&self.headings[left], &self.headings[right])
            }
            _ => false,
        }
    }

    pub(crate) fn same_heading(&self, left: &Heading, right: &Heading) -> bool {
        let agree = |(left, right): (&Parameter, &Parameter)| {
            left.passing.is_variable() == right.passing.is_variable()
                && left.passing.is_reference() == right.passing.is_reference()
                && self.same(left.ty, right.ty)
        };
        left.parameters.len() == right.parameters.len()
            && self.same(left.result, right.result)
            && left.parameters.iter().zip(&right.parameters).all(agree)
    }

    /// Whether it cannot lead back to itself but through a record.
    pub(crate) fn is_plain(&self, ty: Ty) -> bool {
        let mut part = ty;
        // Pointers alone can form a ring, so the walk is bounded.
        for _ in 0..8 {
            part = match self[part] {
                Shape::Array { element, .. } | Shape::Dynamic(element) => element,
                Shape::Pointer(pointer) => self.targets[pointer],
                shape => return !matches!(shape, Shape::Routine(_)),
            };
        }
        false
    }
}
