//! `Format`, whose arguments reach the library in four arrays: their kinds, integers, reals and strings.

use plc_frontend::syntax::NodeId;
use plc_middle::{Op, Span};

use crate::mistakes;
use crate::translate::Translator;
use crate::translate::values::{Form, Value};
use crate::types::{Base, Shape, Ty};

/// The kind of an integer whose bits `%x` and `%u` show all 64 of.
const WIDE_INTEGER: usize = 4;

impl Translator<'_> {
    pub(super) fn format(&mut self, pattern: NodeId, list: NodeId, span: Span) -> Value {
        let (pattern, list) = (self.value_as(pattern, Ty::STRING), self.value(list));
        let Form::Brackets(elements) = list.form else {
            return self.mismatch(&list, "a list in brackets");
        };
        let count = elements.len() as i64;
        let arrays = [Ty::INT64, Ty::INT64, Ty::REAL, Ty::STRING].map(|element| {
            let array = self.types.intern(Shape::Dynamic(element));
            let array = self.lower(array);
            self.ir.temporary(array)
        });
        let (pattern, again) = self.pinned(pattern);
        let mut statements = vec![pattern];
        for array in arrays {
            let array = self.ir.at(span).address(array);
            statements.push(self.ir.op(Op::Resize, (array, count)));
        }
        for (index, (value, high)) in (0i64..).zip(elements) {
            let (kind, ty) = match self.types.base(value.ty) {
                _ if high.is_some() => return self.fail(mistakes::misplaced_range(value.span)),
                Some(Base::Integer) if self.types.whole(value.ty) == Ty::INT64 => {
                    (WIDE_INTEGER, Ty::INT64)
                }
                Some(Base::Integer | Base::Enumeration(_)) => (1, self.types.whole(value.ty)),
                _ if self.types.is_real(value.ty) => (2, Ty::REAL),
                _ if self.types.is_textual(value.ty) => (3, Ty::STRING),
                _ => return self.mismatch(&value, "a number or a string"),
            };
            let (kinds, values, value) = (
                self.ir.address(arrays[0]),
                self.ir
                    .address(arrays[if kind == WIDE_INTEGER { 1 } else { kind }]),
                self.load_as(value, ty),
            );
            let (kind_place, value_place) = (
                self.ir.index(kinds, index, false),
                self.ir.index(values, index, false),
            );
            statements.extend([
                self.ir.store(kind_place, kind as i64),
                self.ir.store(value_place, value),
            ]);
        }
        self.ir.at(span);
        let arguments: Vec<_> = [again]
            .into_iter()
            .chain(arrays.map(|array| self.ir.value(array)))
            .collect();
        let text = self.runtime("format", arguments);
        let text = self.ir.sequence(statements, text);
        self.computed(text, Ty::STRING, span)
    }
}
