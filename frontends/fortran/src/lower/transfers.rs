//! `READ`, `WRITE` and `PRINT`, as calls of the library:
//!
//! ```text
//! WRITE (6, '(I3)') N      use_unit(6)  use_format("(I3)")  write_integer(N, 4)  finish_writing(true)
//! PRINT *, N               print_integer(N, 12)  finish_writing(true)
//! ```
//!
//! The second is for a program whose transfers are all that plain. A routine that reads is given the
//! variable's value, and gives it back if there is no new one.

use plc_middle::{BlockId, ExprId as Code, Kind, LocalId, Op, Relation};

use super::Lowerer;
use crate::typed::{
    Direction, Editing, ExprId, ExprKind, Item, Place, Program, StatementKind, Stream, Transfer,
    Type,
};

const STANDARD_ERROR: i64 = 0;

/// What the items of one statement have in common.
struct List {
    direction: Direction,
    editing: Editing,
    /// Where to go once it has failed, if the program handles that.
    failed: Option<BlockId>,
    follows_string: FollowsString,
}

/// List-directed output puts no blank between two strings.
#[derive(Clone, Copy)]
enum FollowsString {
    Known(bool),
    Held(LocalId),
}

impl List {
    /// The routine of the library for an item of this type.
    fn routine(&self, ty: Type) -> String {
        let verb = match (self.direction, self.editing) {
            (Direction::Read, Editing::Format(_)) => "read",
            (Direction::Read, Editing::ListDirected) => "scan",
            (Direction::Read, Editing::Unformatted) => "unpack",
            (Direction::Write, Editing::Format(_)) => "write",
            (Direction::Write, Editing::ListDirected) => "print",
            (Direction::Write, Editing::Unformatted) => "pack",
        };
        let noun = match ty {
            Type::Integer(_) => "integer",
            Type::REAL => "single",
            Type::Real(_) => "double",
            Type::Complex(_) => "complex",
            Type::Logical(_) => "logical",
            _ => "text",
        };
        format!("{verb}_{noun}")
    }
}

pub(super) fn asks_for_end(program: &Program) -> bool {
    let mut statements = program.units.values().flat_map(|unit| &unit.body);
    statements.any(|statement| match &statement.kind {
        StatementKind::Transfer(transfer) => {
            transfer.direction == Direction::Read
                && matches!(transfer.stream, Stream::Unit(_))
                && catches_end(transfer)
        }
        _ => false,
    })
}

fn catches_end(transfer: &Transfer) -> bool {
    transfer.status.is_some() || transfer.at_end.is_some()
}

fn catches_errors(transfer: &Transfer) -> bool {
    transfer.status.is_some() || transfer.on_error.is_some()
}

impl Lowerer<'_> {
    pub(super) fn transfer(&mut self, transfer: &Transfer) {
        let is_handled = catches_end(transfer) || catches_errors(transfer);
        let is_to_errors = matches!(transfer.stream, Stream::Unit(unit) if self.program.integer(unit) == Some(STANDARD_ERROR));
        if is_to_errors {
            // The library could do without these. They tell a target with no such stream to refuse the program.
            self.ir.emit_op(Op::UseErrors, ());
            self.ir.emit_op(Op::UseOutput, ());
        }
        let internal_file = self.start_transfer(transfer, is_handled);
        let mut list = List {
            direction: transfer.direction,
            editing: transfer.editing,
            failed: is_handled.then(|| self.ir.block("transferred")),
            follows_string: FollowsString::Known(false),
        };
        self.items(&transfer.items, &mut list);
        match transfer.direction {
            Direction::Read => self.emit_runtime("finish_reading", (transfer.advances,)),
            Direction::Write => self.emit_runtime("finish_writing", (transfer.advances,)),
        }
        if let Some(file) = internal_file {
            self.emit_runtime("save_internal", (file,));
        }
        if let Some(failed) = list.failed {
            self.ir.enter(failed);
            self.act_on_status(transfer);
        }
    }

    /// Gives the characters of an internal file that is written.
    fn start_transfer(&mut self, transfer: &Transfer, is_handled: bool) -> Option<LocalId> {
        // These may call a function that has transfers of its own, so they come first.
        let format = match transfer.editing {
            Editing::Format(format) => Some(self.held_value(format)),
            _ => None,
        };
        let record = transfer.record.map(|record| self.held_value(record));
        let source = match &transfer.stream {
            Stream::Unit(unit) => self.held_value(*unit),
            Stream::Internal(place) => {
                let characters = self.characters(place);
                self.hold(characters)
            }
        };
        let reads = transfer.direction == Direction::Read;
        if self.program.has_plain_transfers {
            self.prelude.clear();
        } else if let Stream::Internal(place) = &transfer.stream {
            let length = match self.program.is_whole_array(place) {
                true => self
                    .ir
                    .value(self.element_cells(place, &self.home(place.variable))),
                false => self.ir.op(Op::SliceLength, (source,)),
            };
            self.emit_runtime("use_internal", (source, length, reads));
        } else {
            self.emit_runtime("use_unit", (source, reads));
        }
        if is_handled {
            self.emit_runtime(
                "start_catching",
                (catches_end(transfer), catches_errors(transfer)),
            );
        }
        if self.program.uses_files && matches!(transfer.stream, Stream::Unit(_)) {
            let is_formatted = transfer.editing != Editing::Unformatted;
            match record {
                Some(record) => self.emit_runtime("use_direct", (is_formatted, record)),
                None => self.emit_runtime("use_sequential", (is_formatted,)),
            }
        }
        if let Some(format) = format {
            self.emit_runtime("use_format", (format,));
        }
        if reads {
            self.emit_runtime("start_reading", ());
        }
        (matches!(transfer.stream, Stream::Internal(_)) && !reads).then_some(source)
    }

    fn act_on_status(&mut self, transfer: &Transfer) {
        let status = self.runtime("stop_catching", ());
        let status = self.hold(status);
        self.emit_prelude();
        if let Some(place) = &transfer.status {
            let value = self.ir.value(status);
            let store = self.store(place, value);
            self.emit(store);
        }
        for (label, relation) in [
            (transfer.at_end, Relation::AtLeast),
            (transfer.on_error, Relation::AtMost),
        ] {
            if let Some(label) = label {
                let goes_on = self.ir.compare(status, relation, 0);
                let handler = self.label(label);
                self.ir.require(goes_on, "transferred", handler);
            }
        }
    }

    fn items(&mut self, items: &[Item], list: &mut List) {
        for item in items {
            match item {
                &Item::Value(value) => match &self.program.exprs[value].kind {
                    ExprKind::Load(place) => self.place_item(place, list),
                    _ => self.value_item(value, list),
                },
                Item::Array(array) => {
                    self.forget_last_item(list);
                    self.for_each_element(array, |this| this.place_item(array, list));
                }
                Item::Loop { count, items } => {
                    self.forget_last_item(list);
                    let open = self.open_loop(count);
                    self.items(items, list);
                    self.close_loop(open);
                }
            }
        }
    }

    /// From a loop on, which item came last is known only at run time.
    fn forget_last_item(&mut self, list: &mut List) {
        if let FollowsString::Known(follows) = list.follows_string
            && list.direction == Direction::Write
            && list.editing == Editing::ListDirected
        {
            let value = self.ir.value(follows);
            list.follows_string = FollowsString::Held(self.hold(value));
            self.emit_prelude();
        }
    }

    fn value_item(&mut self, id: ExprId, list: &mut List) {
        let operands = self.operands(&[id]);
        self.write_item(operands, self.program.exprs[id].ty, list);
    }

    fn place_item(&mut self, place: &Place, list: &mut List) {
        let ty = self.program.variables[place.variable].ty;
        let mut operands = self.at(place.span, |this| match ty {
            Type::Complex(_) => this
                .load_parts(place)
                .map(|part| this.ir.value(part))
                .to_vec(),
            _ => vec![this.load(place)],
        });
        if list.direction == Direction::Write {
            return self.write_item(operands, ty, list);
        }
        operands.extend(self.size_operand(ty, list));
        let store = if let Type::Complex(_) = ty {
            let parts = self.runtime_parts(&list.routine(ty), operands);
            self.store_parts(place, parts)
        } else {
            let value = self.runtime(&list.routine(ty), operands);
            self.store(place, value)
        };
        self.emit(store);
        self.leave_if_failed(list);
    }

    fn write_item(&mut self, mut operands: Vec<Code>, ty: Type, list: &mut List) {
        if self.calls_user_routine(&operands) {
            operands = self.evaluated_apart(operands);
        }
        operands.extend(self.size_operand(ty, list));
        let is_string = ty == Type::Character;
        if is_string && list.editing == Editing::ListDirected {
            self.print_text(operands[0], list.follows_string);
        } else {
            self.emit_runtime(&list.routine(ty), operands);
        }
        match list.follows_string {
            FollowsString::Known(_) => list.follows_string = FollowsString::Known(is_string),
            FollowsString::Held(follows) => self.ir.assign_local(follows, is_string),
        }
        self.leave_if_failed(list);
    }

    fn print_text(&mut self, text: Code, follows_string: FollowsString) {
        match follows_string {
            FollowsString::Known(true) => self.put(text),
            // A literal takes in the blank before it.
            FollowsString::Known(false) if self.ir.body.constant(text).is_some() => {
                let spaced = self.ir.folded(Op::Concat, (" ", text));
                self.put(spaced);
            }
            FollowsString::Known(false) => self.emit_runtime("print_text", (text, false)),
            FollowsString::Held(follows) => self.emit_runtime("print_text", (text, follows)),
        }
    }

    /// With no routine in between, each text can keep the form that suits it on the target.
    fn put(&mut self, text: Code) {
        let put = if self.program.has_plain_transfers {
            self.ir.op(Op::Write, (text,))
        } else {
            self.runtime("put", (text,))
        };
        self.emit(put);
    }

    /// For the types whose routines serve several sizes. A listed integer is given its width instead.
    fn size_operand(&mut self, ty: Type, list: &List) -> Option<Code> {
        let is_listed = list.direction == Direction::Write && list.editing == Editing::ListDirected;
        let matters = match ty {
            Type::Integer(bytes) if is_listed => {
                return Some(self.runtime("integer_width", (i64::from(bytes),)));
            }
            Type::Integer(_) | Type::Complex(_) => true,
            Type::Logical(_) => list.editing == Editing::Unformatted,
            _ => false,
        };
        matters.then(|| self.ir.value(ty.cell_bytes()))
    }

    fn calls_user_routine(&self, operands: &[Code]) -> bool {
        let mut calls = false;
        for &root in self.prelude.iter().chain(operands) {
            self.ir.body.visit_tree(root, &mut |_, expr| {
                calls |= matches!(expr.kind, Kind::Call { function, .. } if !self.ir.module.functions[function].span.is_none());
            });
        }
        calls
    }

    /// A function in a list may make a transfer of its own, so the one that is under way is set aside.
    fn evaluated_apart(&mut self, operands: Vec<Code>) -> Vec<Code> {
        let suspend = self.runtime("suspend_transfer", ());
        self.ir.emit(suspend);
        let held: Vec<_> = operands
            .into_iter()
            .map(|operand| self.hold(operand))
            .collect();
        self.emit_runtime("resume_transfer", ());
        held.into_iter().map(|local| self.ir.value(local)).collect()
    }

    fn leave_if_failed(&mut self, list: &List) {
        if let Some(failed) = list.failed {
            let goes_on = self.runtime("is_well", ());
            self.ir.require(goes_on, "item", failed);
        }
    }
}
