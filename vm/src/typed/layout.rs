//! Checks a program's declarations, and gives each variable and field its cells.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::{Declaration, Program, RecordId, RoutineId, Type, TypeId, Types};
use crate::listing::{AssemblyError, Mistake};

/// Cell 0 belongs to nothing, so that no address is 0.
pub(crate) const FIRST_GLOBAL: usize = 1;
/// Sizes stop growing here, where they already exceed any machine's cells. Two of them still fit 32 bits.
const TOO_LARGE: usize = (1 << 30) + 1;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) size: usize,
    /// Whether it holds strings or dynamic arrays, whose owners are counted.
    pub(crate) managed: bool,
}

/// Things laid one after another: a record's fields, the globals, or a routine's variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sequence {
    pub(crate) offsets: Vec<usize>,
    pub(crate) whole: Layout,
}

#[derive(Debug, Default)]
pub(crate) struct Layouts {
    pub(crate) types: SecondaryMap<TypeId, Layout>,
    pub(crate) records: PrimaryMap<RecordId, Sequence>,
    pub(crate) globals: Sequence,
    pub(crate) frames: PrimaryMap<RoutineId, Sequence>,
}

impl Layouts {
    pub(super) fn new(program: &Program, errors: &mut Vec<AssemblyError>) -> Self {
        let types = &program.types;
        let mut layouts = Self::default();
        let mut complain = |span: &std::ops::Range<usize>, message: &str| {
            errors.push(AssemblyError::new(
                Mistake::BadDeclaration,
                span.clone(),
                message,
            ));
        };
        for (id, record) in &types.records {
            if record
                .fields
                .iter()
                .any(|&field| innermost_record(types, field).is_some_and(|inner| inner >= id))
            {
                complain(
                    &record.span,
                    "a record can contain only the records declared above it",
                );
            }
            if !record.fields.iter().all(|&field| is_data(types, field)) {
                complain(&record.span, MISPLACED_ADDRESS);
            }
            let sequence = layouts.sequence(types, record.fields.iter().copied());
            layouts.records.push(sequence);
        }
        let declared = |declarations: &[Declaration]| {
            declarations
                .iter()
                .map(|declared| declared.ty)
                .collect::<Vec<_>>()
        };
        for global in program
            .globals
            .iter()
            .filter(|global| !is_data(types, global.ty))
        {
            complain(&global.span, MISPLACED_ADDRESS);
        }
        layouts.globals = layouts.sequence(types, declared(&program.globals));
        for routine in program.routines.values() {
            for (index, variable) in routine.variables.iter().enumerate() {
                if !is_variable(types, variable.ty)
                    || (variable.addressed && types.is_borrowed(variable.ty))
                {
                    complain(&variable.span, MISPLACED_ADDRESS);
                } else if index < routine.parameters && types.is_aggregate(variable.ty) {
                    complain(
                        &variable.span,
                        "a parameter cannot be an array or a record; pass its address",
                    );
                }
            }
            if !routine
                .results
                .iter()
                .all(|&result| is_result(types, result))
            {
                complain(
                    &routine.span,
                    "a result cannot be an array, a record or an address",
                );
            }
            let frame = layouts.sequence(types, declared(&routine.variables));
            layouts.frames.push(frame);
        }
        layouts
    }

    /// Fills in `types`, once the verifier has made the last of them.
    pub(super) fn complete(&mut self, types: &Types) {
        for id in types.ids() {
            self.types[id] = self.layout(types, id);
        }
    }

    fn sequence(&self, types: &Types, members: impl IntoIterator<Item = TypeId>) -> Sequence {
        let mut sequence = Sequence::default();
        for member in members {
            let layout = self.layout(types, member);
            sequence.offsets.push(sequence.whole.size);
            sequence.whole.size = sequence
                .whole
                .size
                .saturating_add(layout.size)
                .min(TOO_LARGE);
            sequence.whole.managed |= layout.managed;
        }
        sequence
    }

    fn layout(&self, types: &Types, id: TypeId) -> Layout {
        match types[id] {
            Type::Array(length, element) => {
                let element = self.layout(types, element);
                let size = (element.size as u64)
                    .saturating_mul(length)
                    .min(TOO_LARGE as u64) as usize;
                Layout {
                    size,
                    managed: element.managed && size > 0,
                }
            }
            Type::Record(record) => self
                .records
                .get(record)
                .map(|fields| fields.whole)
                .unwrap_or_default(),
            Type::Str | Type::Dynamic(_) => Layout {
                size: 1,
                managed: true,
            },
            _ => Layout {
                size: 1,
                managed: false,
            },
        }
    }
}

pub(super) const MISPLACED_ADDRESS: &str =
    "an address or a slice can only be a parameter, a local or a value on the stack";

fn innermost_record(types: &Types, id: TypeId) -> Option<RecordId> {
    match types[id] {
        Type::Array(_, element) => innermost_record(types, element),
        Type::Record(record) => Some(record),
        _ => None,
    }
}

/// Whether a value of this type can be kept anywhere: it has no address in it.
pub(super) fn is_data(types: &Types, id: TypeId) -> bool {
    match &types[id] {
        Type::Address(_) | Type::Slice(_) => false,
        Type::Array(_, inner) | Type::Dynamic(inner) | Type::Pointer(inner) => {
            is_data(types, *inner)
        }
        Type::Routine(parameters, results) => {
            parameters
                .iter()
                .all(|&parameter| is_variable(types, parameter) && !types.is_aggregate(parameter))
                && results.iter().all(|&result| is_result(types, result))
        }
        Type::Int | Type::Real | Type::Str | Type::Record(_) => true,
    }
}

fn is_variable(types: &Types, id: TypeId) -> bool {
    is_data(
        types,
        if types.is_borrowed(id) {
            types.inner(id)
        } else {
            id
        },
    )
}

fn is_result(types: &Types, id: TypeId) -> bool {
    is_data(types, id) && !types.is_aggregate(id)
}
