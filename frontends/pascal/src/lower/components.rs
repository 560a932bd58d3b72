//! The components of typed files.
//!
//! A file has Free Pascal's layout, and a variable has plc's. So each type gets two functions, which
//! copy a value between its variable and a row of bytes, part by part:
//!
//! ```text
//! record n: integer; c: char end    =>    fn pack(value, at) { pack_integer(at, value.n); pack_char(at + 4, value.c) }
//! ```
//!
//! Of a variant part, they copy the variant that the tag names.

use plc_middle::{
    Exit, FunctionId, GlobalId, Kind, LocalId, Mode, Op, Relation, Type, TypeId, Variable,
};

use super::{Code, Helper, Lowerer};
use crate::typed::ExprId;
use crate::types::{Arrangement, Base, Excess, Ordinal, RecordId, Shape, Ty};

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Pack,
    Unpack,
}

/// The parameters of both functions: the value's address, and where its bytes start.
const VALUE: u32 = 0;
const AT: u32 = 1;

impl Lowerer<'_> {
    fn component_type(&self, file: ExprId) -> Ty {
        match self.shape(file) {
            Shape::File(element) => element,
            _ => unreachable!("only a typed file has components"),
        }
    }

    /// A pointer to the file's buffer variable.
    pub(super) fn buffer(&mut self, file: ExprId, loads: bool) -> Code {
        let function = self.buffer_function(self.component_type(file));
        let variable = self.address(file);
        let file = self.runtime("row_of", (variable,));
        self.ir.call(function, (file, loads))
    }

    pub(super) fn put(&mut self, file: ExprId) {
        let ty = self.component_type(file);
        let file = self.value(file);
        let file = self.ir.hold(file);
        let function = self.buffer_function(ty);
        let pointer = self.ir.call(function, (file, false));
        let address = self.follow(pointer, ty);
        let size = self.packing.size(ty) as i64;
        let start = self.runtime("blank_component", (size,));
        self.copy_component(Way::Pack, ty, address, start);
        self.emit_runtime("put_component", (file,));
    }

    /// Each file's buffer is an object of its own, so that it stays where it is when more files are opened.
    fn buffer_function(&mut self, ty: Ty) -> FunctionId {
        let pointer = self.pointer_to(ty);
        let parameters = vec![
            Variable::new("file", TypeId::INT),
            Variable::new("loads", TypeId::BOOL),
        ];
        self.helper(
            Helper::Buffer(ty),
            "buffer_of",
            parameters,
            vec![pointer],
            |this| {
                let [file, loads] = [0, 1].map(LocalId::from_u32);
                let buffers = this.table_of("buffers", pointer);
                let slot = |this: &mut Self| {
                    let table = this.ir.global_address(buffers);
                    this.ir.index(table, file, false)
                };
                let table = this.ir.global_address(buffers);
                this.emit_runtime("reach", (table, file));

                let made = this.ir.block("made");
                let old = slot(this);
                let old = this.ir.load(old);
                let nil = this.ir.zero(pointer);
                let is_missing = this.ir.compare(old, Relation::Equal, nil);
                this.ir.require(is_missing, "new", made);
                let object = this.ir.node(Kind::Op(Op::New), (), pointer);
                let address = slot(this);
                this.ir.assign(address, object);
                this.ir.enter(made);
                let address = slot(this);
                let buffer = this.ir.load(address);
                let buffer = this.ir.hold(buffer);

                let filled = this.ir.block("filled");
                let start = this.runtime("fetch_component", (file, loads));
                let start = this.ir.hold(start);
                let is_fetched = this.ir.compare(start, Relation::Unequal, 0);
                this.ir.require(is_fetched, "fetched", filled);
                let [object, start] = [buffer, start].map(|held| this.ir.value(held));
                let address = this.follow(object, ty);
                this.copy_component(Way::Unpack, ty, address, start);
                this.ir.enter(filled);
                let buffer = this.ir.value(buffer);
                this.ir.exit(Exit::Return(vec![buffer]));
            },
        )
    }

    fn table_of(&mut self, name: &str, element: TypeId) -> GlobalId {
        let table = self.ir.module.types.intern(Type::Dynamic(element));
        self.ir
            .module
            .globals
            .push(Variable::new(name, table).hidden())
    }

    fn copy_component(&mut self, way: Way, ty: Ty, address: Code, at: Code) {
        let (helper, name) = match way {
            Way::Pack => (Helper::Pack(ty), "pack"),
            Way::Unpack => (Helper::Unpack(ty), "unpack"),
        };
        let parameters = vec![
            Variable::new("value", self.reference_to(ty)),
            Variable::new("at", TypeId::INT),
        ];
        let function = self.helper(helper, name, parameters, Vec::new(), |this| {
            this.copy_parts(way, ty)
        });
        let call = self.ir.call(function, (address, at));
        self.ir.emit(call);
    }

    fn copy_parts(&mut self, way: Way, ty: Ty) {
        let [value, at] = [VALUE, AT].map(|parameter| self.ir.value(LocalId::from_u32(parameter)));
        let size = self.packing.size(ty) as i64;
        let (routines, details) = match self.types[ty] {
            Shape::Record(record) => {
                return self.copy_fields(way, record, &self.types.records[record].arrangement);
            }
            Shape::Array { element, .. } => return self.copy_elements(way, ty, element),
            Shape::Pointer(_) => return self.copy_pointer(way, ty),
            Shape::Ordinal(range) => match range.base {
                Base::Boolean => (["pack_truth", "unpack_truth"], Vec::new()),
                Base::Char => (["pack_char", "unpack_char"], Vec::new()),
                _ => {
                    let (low, high) = stored_range(range, size);
                    (["pack_integer", "unpack_integer"], vec![size, low, high])
                }
            },
            Shape::Real(_) => (["pack_real", "unpack_real"], vec![size]),
            Shape::String { .. } => (["pack_string", "unpack_string"], vec![size - 1]),
            Shape::Set(element) => {
                let first = self
                    .types
                    .ordinal(element)
                    .map_or(0, |members| self.packing.first_member(members));
                (["pack_set", "unpack_set"], vec![size, first / 8])
            }
            shape => unreachable!("a file of {shape:?} is refused"),
        };
        let mut operands = vec![value, at];
        operands.extend(details.into_iter().map(|detail| self.ir.value(detail)));
        self.emit_runtime(routines[usize::from(way == Way::Unpack)], operands);
    }

    fn copy_elements(&mut self, way: Way, array: Ty, element: Ty) {
        let size = self.packing.size(element) as i64;
        let at = LocalId::from_u32(AT);
        let whole = self.ir.value(LocalId::from_u32(VALUE));
        self.for_each_element(whole, array, |this, address| {
            let start = this.ir.value(at);
            this.copy_component(way, element, address, start);
            let next = this.ir.op(Op::Add(Mode::Exact), (at, size));
            this.ir.assign_local(at, next);
        });
    }

    fn copy_fields(&mut self, way: Way, record: RecordId, fields: &Arrangement) {
        let [value, at] = [VALUE, AT].map(LocalId::from_u32);
        for &field in &fields.fixed {
            let address = self.ir.field(value, field);
            let offset = self.packing.offset(record, field) as i64;
            let start = self.ir.op(Op::Add(Mode::Exact), (at, offset));
            self.copy_component(
                way,
                self.types.records[record].fields[field].ty,
                address,
                start,
            );
        }
        let Some((part, tag)) = fields
            .variant_part
            .as_ref()
            .and_then(|part| Some((part, part.tag?)))
        else {
            return;
        };
        let tag = self.ir.field(value, tag);
        let tag = self.ir.load(tag);
        let tag = self.ir.ordinal(tag);
        let tag = self.ir.hold(tag);
        for variant in &part.variants {
            let mut is_chosen = self.ir.value(false);
            for &(low, high) in &variant.labels {
                let is_above = self.ir.compare(tag, Relation::AtLeast, low);
                let is_below = self.ir.compare(tag, Relation::AtMost, high);
                let is_inside = self.ir.and_then(is_above, is_below);
                is_chosen = self.ir.or_else(is_chosen, is_inside);
            }
            let other = self.ir.block("other");
            self.ir.require(is_chosen, "variant", other);
            plc_middle::recurse(|| self.copy_fields(way, record, &variant.fields));
            self.ir.enter(other);
        }
    }

    /// A pointer means something only to the run that wrote it, so the file gets its position in a table.
    fn copy_pointer(&mut self, way: Way, ty: Ty) {
        let pointer = self.ty(ty);
        let table = match self.filed_pointers.get(&pointer) {
            Some(&table) => table,
            None => self.table_of("filed_pointers", pointer),
        };
        self.filed_pointers.insert(pointer, table);
        let table = self.ir.global_address(table);
        let routine = if way == Way::Pack {
            "pack_pointer"
        } else {
            "unpack_pointer"
        };
        self.emit_runtime(
            routine,
            (table, LocalId::from_u32(VALUE), LocalId::from_u32(AT)),
        );
    }
}

/// The values that a file can hold of an integer or an enumeration. plc's `integer` has more than its bytes there.
fn stored_range(range: Ordinal, size: i64) -> (i64, i64) {
    if range.excess != Excess::Kept {
        return (range.low, range.high);
    }
    let high = i64::MAX >> (64 - 8 * size);
    (-high - 1, high)
}
