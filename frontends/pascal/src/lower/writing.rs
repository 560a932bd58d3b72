//! Output, and the strings that `Str` and `Format` make.

use plc_middle::{Case, Exit, FunctionId, Held, LocalId, Op, TrapKind, TypeId, Variable};

use super::{Code, Helper, Lowerer};
use crate::typed::{Channel, ExprId, FormatArgument, FormatKind, Stream, WriteEnding, WriteItem};
use crate::types::{Base, EnumerationId, Ty};

/// An argument of `write`, in a form that the machine or the library has a way to write.
enum Piece {
    /// An integer, a real, a character or a string.
    Plain(Code),
    Padded {
        text: Code,
        width: Code,
    },
    /// A real whose form depends on its width. Negative decimals stand for none.
    Real {
        value: Code,
        width: Code,
        decimals: Code,
    },
}

#[derive(Clone, Copy)]
enum Destination {
    Output,
    Errors,
    /// By the number of its stream.
    Chosen(Held),
}

impl Lowerer<'_> {
    pub(super) fn write(&mut self, to: Channel, items: &[WriteItem], ending: WriteEnding) {
        let may_be_file = match to.stream {
            Stream::Computed(_) => self.features.has_files,
            _ => self.features.redirects,
        };
        if may_be_file {
            return self.write_to_file(to, items, ending);
        }
        let destination = self.destination(to.stream);
        for item in items {
            self.at(item.span, |this| match (this.piece(item), destination) {
                (Piece::Plain(value), _) => this.send(destination, Op::Write, vec![value]),
                (Piece::Padded { text, width }, _) => {
                    this.send(destination, Op::WritePadded, vec![text, width])
                }
                // Such a text is cheaper to write than to make.
                (
                    Piece::Real {
                        value,
                        width,
                        decimals,
                    },
                    Destination::Output,
                ) => this.emit_runtime("write_real", (value, width, decimals)),
                (real, _) => {
                    let text = this.piece_as_string(real);
                    this.send(destination, Op::Write, vec![text]);
                }
            });
        }
        match ending {
            WriteEnding::Nothing => {}
            WriteEnding::LineEnd => self.send(destination, Op::WriteLine, Vec::new()),
            WriteEnding::Flush => self.ir.emit_op(Op::Flush, ()),
        }
    }

    fn write_to_file(&mut self, to: Channel, items: &[WriteItem], ending: WriteEnding) {
        for item in items {
            let file = self.file_number(to.stream);
            let text = self.text(std::slice::from_ref(item));
            self.emit_runtime("put_text", (file, text));
        }
        let [file, again] = [(); 2].map(|()| self.file_number(to.stream));
        match ending {
            WriteEnding::Nothing => {}
            WriteEnding::LineEnd => self.emit_runtime("put_text", (file, "\n")),
            WriteEnding::Flush => self.ir.emit_op(Op::Flush, ()),
        }
        self.emit_runtime("finish_writing", (again,));
        if !self.is_tolerant(to) {
            self.emit_runtime("check_io", ());
        }
    }

    fn destination(&mut self, stream: Stream) -> Destination {
        let number = match stream {
            Stream::Output => return Destination::Output,
            Stream::Errors => return Destination::Errors,
            other => self.file_number(other),
        };
        let number = self.ir.hold(number);
        self.emit_runtime("expect_output", (number,));
        // A target with one stream can still run a program that never names the other.
        if self.features.names_error_stream {
            Destination::Chosen(number)
        } else {
            Destination::Output
        }
    }

    fn send(&mut self, destination: Destination, op: Op, operands: Vec<Code>) {
        if let Destination::Output = destination {
            return self.ir.emit_op(op, operands);
        }
        // The operands may write too, so they come before the stream is changed.
        let operands: Vec<_> = operands
            .into_iter()
            .map(|operand| self.ir.hold(operand))
            .collect();
        match destination {
            Destination::Chosen(number) => self.emit_runtime("use_stream", (number,)),
            _ => self.ir.emit_op(Op::UseErrors, ()),
        }
        self.ir.emit_op(op, operands);
        self.ir.emit_op(Op::UseOutput, ());
    }

    fn piece(&mut self, item: &WriteItem) -> Piece {
        let ty = self.expr(item.value).ty;
        let value = self.value(item.value);
        let width = item.width.map(|width| self.value(width));
        let text = match (self.types.base(ty), width) {
            (Some(Base::Boolean), _) => self.choose(value, "TRUE", "FALSE"),
            (Some(Base::Integer), Some(_)) => self.ir.folded(Op::IntToText, (value,)),
            // Free Pascal pads a member's name on the right.
            (Some(Base::Enumeration(id)), _) => {
                let name_of = self.name_function(id);
                let name = self.ir.call(name_of, (value,));
                return Piece::Plain(
                    width.map_or(name, |width| self.runtime("pad_right", (name, width))),
                );
            }
            (_, Some(width)) if self.types.is_real(ty) => {
                let decimals = match item.decimals {
                    Some(decimals) => self.value(decimals),
                    None => self.ir.value(-1),
                };
                if self
                    .ir
                    .body
                    .ordinal(decimals)
                    .is_none_or(|decimals| decimals < 0)
                {
                    return Piece::Real {
                        value,
                        width,
                        decimals,
                    };
                }
                self.ir.op(Op::Fixed, (value, decimals))
            }
            _ => value,
        };
        width.map_or(Piece::Plain(text), |width| Piece::Padded { text, width })
    }

    fn piece_as_string(&mut self, piece: Piece) -> Code {
        match piece {
            Piece::Plain(value) => match self.ir.ty(value) {
                TypeId::INT => self.ir.op(Op::IntToText, (value,)),
                TypeId::REAL => self.ir.op(Op::RealToText, (value,)),
                TypeId::CHAR => self.ir.op(Op::CharToText, (value,)),
                _ => value,
            },
            Piece::Padded { text, width } => self.runtime("pad_left", (text, width)),
            Piece::Real {
                value,
                width,
                decimals,
            } => self.runtime("real_in_width", (value, width, decimals)),
        }
    }

    pub(super) fn text(&mut self, items: &[WriteItem]) -> Code {
        let mut joined = None;
        for item in items {
            let text = self.at(item.span, |this| {
                let piece = this.piece(item);
                this.piece_as_string(piece)
            });
            joined = Some(joined.map_or(text, |before| self.ir.op(Op::Concat, (before, text))));
        }
        joined.unwrap_or_else(|| self.ir.value(""))
    }

    /// A function from the members of an enumeration to their names.
    fn name_function(&mut self, id: EnumerationId) -> FunctionId {
        let type_name = self.types.spell(self.types.enumerations[id].ty);
        let parameters = vec![Variable::new("member", TypeId::INT)];
        let name = format!("name_of_{type_name}");
        self.helper(
            Helper::MemberName(id),
            &name,
            parameters,
            vec![TypeId::STRING],
            |this| this.name_members(id, &type_name),
        )
    }

    fn name_members(&mut self, id: EnumerationId, type_name: &str) {
        let mut members = self.types.enumerations[id].members.clone();
        members.sort_by_key(|&(_, value)| value);
        members.dedup_by_key(|&mut (_, value)| value);
        let member = LocalId::from_u32(0);
        let cases: Vec<_> = members
            .iter()
            .map(|&(_, value)| Case {
                low: value,
                high: value,
                target: self.ir.block("member"),
            })
            .collect();
        let value = self.ir.value(member);
        let otherwise = self.ir.block("nameless");
        self.ir.exit(Exit::Switch {
            value,
            cases: cases.clone(),
            otherwise,
        });
        for (case, (name, _)) in cases.iter().zip(&members) {
            self.ir.enter(case.target);
            let name = self.ir.value(name.as_str());
            self.ir.exit(Exit::Return(vec![name]));
        }
        self.ir.enter(otherwise);
        let value = self.ir.value(member);
        self.ir.trap(
            TrapKind::Range,
            format!("no member of `{type_name}` has the number {{}}"),
            Some(value),
        );
    }

    /// The arguments reach the library in four arrays: their kinds, integers, reals and strings.
    pub(super) fn format(&mut self, pattern: ExprId, arguments: &[FormatArgument]) -> Code {
        let mut statements = Vec::new();
        let pattern = self.value(pattern);
        let pattern = self.keep(pattern, &mut statements);
        let arrays @ [kinds, integers, reals, strings] =
            [Ty::INT64, Ty::INT64, Ty::REAL, Ty::STRING]
                .map(|element| self.array_temporary(element));
        for array in arrays {
            let address = self.ir.address(array);
            statements.push(self.ir.op(Op::Resize, (address, arguments.len() as i64)));
        }
        for (index, argument) in (0i64..).zip(arguments) {
            let values = match argument.kind {
                FormatKind::Integer | FormatKind::WideInteger => integers,
                FormatKind::Real => reals,
                FormatKind::String => strings,
            };
            let kind = self.ir.value(argument.kind as i64);
            let value = self.value(argument.value);
            for (array, stored) in [(kinds, kind), (values, value)] {
                let address = self.ir.address(array);
                let element = self.ir.index(address, index, false);
                statements.push(self.ir.store(element, stored));
            }
        }
        let mut operands = vec![pattern];
        operands.extend(arrays.map(|array| self.ir.value(array)));
        let text = self.runtime("format", operands);
        self.ir.sequence(statements, text)
    }
}
