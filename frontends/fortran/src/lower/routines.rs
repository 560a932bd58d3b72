//! The function of each entry: what it takes, how it starts and what it gives.

use cranelift_entity::EntityRef;
use plc_middle::{Exit, FunctionId, LocalId, Op, TypeId};

use super::homes::{Address, Bounds, Layout};
use super::{Frame, Lowerer, Number, cell_type, value_type};
use crate::typed::{EntryId, ExprId, Place, Storage, Type, UnitKind, Variable, VariableId};

/// What a dummy takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    /// The number of an entry.
    Routine,
    Value,
    Address,
    /// A slice, to the end of the argument's storage.
    Cells,
    /// The same, and then the length of a string.
    Characters,
}

impl Passing {
    pub(super) fn of(dummy: &Variable) -> Self {
        match (dummy.storage, dummy.ty) {
            (Storage::Procedure, _) => Self::Routine,
            (Storage::Copy, _) => Self::Value,
            (_, Type::Character) => Self::Characters,
            (_, Type::Complex(_)) => Self::Cells,
            _ if dummy.is_array() => Self::Cells,
            _ => Self::Address,
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn declare_entries(&mut self) {
        for (id, entry) in &self.program.entries {
            self.functions[id] = match self.program.units[entry.unit].kind {
                UnitKind::Program => Some(FunctionId::ENTRY),
                UnitKind::BlockData => None,
                UnitKind::Subroutine | UnitKind::Function => Some(self.declare_entry(id)),
            };
        }
    }

    fn declare_entry(&mut self, id: EntryId) -> FunctionId {
        let entry = &self.program.entries[id];
        let mut parameters = Vec::new();
        if self.takes_result_length(id) {
            parameters.push(plc_middle::Variable::new("length", TypeId::INT).hidden());
        }
        for &dummy in &entry.dummies {
            parameters.extend(self.parameters(&self.program.variables[dummy]));
        }
        let results = match entry.result.map(|result| self.program.variables[result].ty) {
            Some(Type::Complex(_)) => vec![TypeId::REAL; 2],
            Some(ty) => vec![value_type(ty)],
            None if entry.alternate_returns > 0 => vec![TypeId::INT],
            None => Vec::new(),
        };
        self.ir
            .module
            .declare(&entry.name, entry.span, parameters, results)
    }

    /// Whether it is a `CHARACTER*(*)` function.
    pub(super) fn takes_result_length(&self, id: EntryId) -> bool {
        let result = self.program.entries[id]
            .result
            .map(|result| &self.program.variables[result]);
        result.is_some_and(|result| result.ty == Type::Character && result.length.is_none())
    }

    fn parameters(&mut self, dummy: &Variable) -> Vec<plc_middle::Variable> {
        let types = &mut self.ir.module.types;
        let passing = Passing::of(dummy);
        let ty = match passing {
            Passing::Routine => TypeId::INT,
            Passing::Value => value_type(dummy.ty),
            Passing::Address => types.reference(value_type(dummy.ty)),
            Passing::Cells | Passing::Characters => types.slice(cell_type(dummy.ty)),
        };
        let mut parameters = vec![self.holder(dummy, ty)];
        if passing == Passing::Characters {
            parameters.push(
                plc_middle::Variable::new(&format!("{}_length", dummy.name), TypeId::INT).hidden(),
            );
        }
        parameters
    }

    pub(super) fn define_entry(&mut self, id: EntryId) {
        let Some(function) = self.functions[id] else {
            return;
        };
        let entry = &self.program.entries[id];
        let unit = &self.program.units[entry.unit];
        self.ir.begin(function);
        self.ir.at(entry.span);
        self.frame = Frame {
            entry: Some(id),
            ..Frame::default()
        };
        if unit.kind == UnitKind::Program {
            self.initialise_statics();
        }
        self.start_call(id);
        if let Some(start) = entry.start {
            let block = self.label(start);
            self.ir.jump(block);
        }
        for statement in &unit.body {
            self.statement(statement);
        }
    }

    /// Gives a home to each variable that lasts for one call.
    fn start_call(&mut self, id: EntryId) {
        let entry = &self.program.entries[id];
        let variables = &self.program.units[entry.unit].variables;
        let mut parameters = (0..).map(LocalId::new);
        let result_length = self
            .takes_result_length(id)
            .then(|| parameters.next())
            .flatten();
        for &dummy in &entry.dummies {
            self.receive(dummy, &mut parameters);
        }
        for &variable in variables {
            let own = &self.program.variables[variable];
            if own.storage == Storage::Automatic {
                // The selector of a `SELECT CASE` has no name, and takes a string of any length.
                let has_length = own.ty == Type::Character && !own.name.is_empty();
                let length = result_length.map_or(Number::Known(0), Number::Held);
                self.house(variable, has_length.then_some(length));
            } else if own.is_dummy() && !entry.dummies.contains(&variable) {
                let operands = self.placeholders(variable);
                let locals: Vec<_> = operands
                    .into_iter()
                    .map(|operand| self.hold(operand))
                    .collect();
                self.receive(variable, &mut locals.into_iter());
            }
        }
        // Adjustable bounds are fixed on entry.
        for &variable in variables {
            let own = &self.program.variables[variable];
            if own.is_dummy() || own.storage == Storage::Automatic {
                self.fix_bounds(variable);
            }
            if own.storage == Storage::Automatic {
                self.start_local(variable);
            }
        }
        self.emit_prelude();
    }

    /// Gives it its cells, if their number is known only now, and its blanks.
    fn start_local(&mut self, variable: VariableId) {
        let home = self.home(variable);
        if home.layout != Layout::Whole && self.program.cell_count(variable).is_none() {
            let whole = Place::whole(variable, self.ir.span);
            let elements = self.element_count(&whole, &home);
            let cells = self.product(elements, self.element_cells(&whole, &home));
            let resize = self.ir.op(Op::Resize, (home.address, cells));
            self.emit(resize);
        }
        self.blank(&home);
    }

    fn receive(&mut self, id: VariableId, parameters: &mut impl Iterator<Item = LocalId>) {
        let passing = Passing::of(&self.program.variables[id]);
        let local = parameters.next().expect("each dummy has a parameter");
        let mut home = match passing {
            Passing::Routine | Passing::Value => {
                self.fixed_home(id, Address::Local(local), Layout::Whole)
            }
            Passing::Address => self.fixed_home(id, Address::Within(local), Layout::Whole),
            Passing::Cells | Passing::Characters => {
                self.fixed_home(id, Address::Within(local), Layout::Cells { start: 0 })
            }
        };
        match passing {
            Passing::Characters => {
                home.length = home.length.or(parameters.next().map(Number::Held))
            }
            Passing::Routine => home.length = None,
            _ => {}
        }
        self.frame.homes.insert(id, home);
    }

    fn fix_bounds(&mut self, id: VariableId) {
        let mut home = self.home(id);
        home.bounds.clear();
        for dimension in &self.program.variables[id].dimensions {
            let lower = self.integer(dimension.lower);
            let upper = dimension.upper.map(|upper| self.integer(upper));
            home.bounds.push(Bounds { lower, upper });
        }
        self.frame.homes.insert(id, home);
    }

    /// `index` is that of an alternate return.
    pub(super) fn leave(&mut self, index: Option<ExprId>) {
        let entry = &self.program.entries[self.frame.entry.expect("a statement is in an entry")];
        let results = match entry.result {
            Some(result) => {
                let place = Place::whole(result, self.ir.span);
                match self.program.variables[result].ty {
                    Type::Complex(_) => self
                        .load_parts(&place)
                        .map(|part| self.ir.value(part))
                        .to_vec(),
                    _ => vec![self.load(&place)],
                }
            }
            None if entry.alternate_returns == 0 => Vec::new(),
            None => vec![match index {
                Some(index) => self.value(index),
                None => self.ir.value(0),
            }],
        };
        self.emit_prelude();
        self.ir.exit(Exit::Return(results));
    }
}
