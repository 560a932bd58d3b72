//! Input, and `Val`.
//!
//! The machine reads its own input best. Anything else is read by the library, a character at a time:
//! a file, ISO Pascal's numbers, and input that the program may go on from if it is bad.

use plc_middle::Op;

use super::{Code, Lowerer};
use crate::standard::{ERRORS, INPUT, OUTPUT};
use crate::typed::{Boundary, Channel, ExprId, Numeral, Readable, Stream};

impl Lowerer<'_> {
    pub(super) fn file_number(&mut self, stream: Stream) -> Code {
        match stream {
            Stream::Input => self.ir.value(INPUT),
            Stream::Output => self.ir.value(OUTPUT),
            Stream::Errors => self.ir.value(ERRORS),
            Stream::Computed(file) => self.value(file),
        }
    }

    fn is_read_by_library(&self, from: Channel) -> bool {
        let features = self.features;
        let may_be_file = match from.stream {
            Stream::Input => features.redirects,
            _ => features.has_files,
        };
        may_be_file || features.dialect.is_iso() || features.catches || self.is_tolerant(from)
    }

    /// A program that never asks for `IOResult` is better stopped.
    pub(super) fn is_tolerant(&self, channel: Channel) -> bool {
        channel.is_tolerant && self.features.asks_io_result
    }

    /// What must come before the machine reads, if the stream may not be its input.
    fn expecting_input(&mut self, from: Channel) -> Vec<Code> {
        if let Stream::Input = from.stream {
            return Vec::new();
        }
        let stream = self.file_number(from.stream);
        vec![self.runtime("expect_input", (stream,))]
    }

    /// A routine of the library on the file, with whatever else it takes.
    fn on_text(&mut self, routine: &str, from: Channel, more: Option<Code>) -> Code {
        let mut operands = vec![self.file_number(from.stream)];
        operands.extend(more);
        self.runtime(routine, operands)
    }

    /// Adds the test for a failure, unless that is left for `IOResult`.
    fn check_io(&mut self, channel: Channel, statements: &mut Vec<Code>) {
        if !self.is_tolerant(channel) {
            statements.push(self.runtime("check_io", ()));
        }
    }

    pub(super) fn skip_line(&mut self, from: Channel) {
        let mut statements = Vec::new();
        if self.is_read_by_library(from) {
            statements.push(self.on_text("skip_line_of", from, None));
            self.check_io(from, &mut statements);
        } else {
            statements = self.expecting_input(from);
            statements.push(self.ir.op(Op::SkipLine, ()));
        }
        self.emit_all(statements);
    }

    pub(super) fn read(&mut self, from: Channel, what: Readable, ends_line: bool) -> Code {
        if self.is_read_by_library(from) || matches!(what, Readable::Name) {
            return self.read_by_library(from, what, ends_line);
        }
        let before = self.expecting_input(from);
        let value = self.read_by_machine(what, ends_line);
        self.ir.sequence(before, value)
    }

    fn read_by_library(&mut self, from: Channel, what: Readable, ends_line: bool) -> Code {
        let (routine, most) = match what {
            Readable::Integer => ("integer_from", None),
            Readable::Real => ("real_from", None),
            Readable::Character => ("character_from", None),
            Readable::Name => ("name_from", None),
            Readable::RestOfLine => ("line_from", Some(i32::MAX.into())),
            Readable::AtMost(count) => ("line_from", Some(count)),
        };
        let most = most.map(|most| self.ir.value(most));
        let mut statements = Vec::new();
        let value = self.on_text(routine, from, most);
        let value = self.keep(value, &mut statements);
        if ends_line {
            statements.push(self.on_text("skip_line_of", from, None));
        }
        self.check_io(from, &mut statements);
        self.ir.sequence(statements, value)
    }

    fn read_by_machine(&mut self, what: Readable, ends_line: bool) -> Code {
        let op = match (what, ends_line) {
            (Readable::Integer, false) => Op::ReadInt,
            (Readable::Integer, true) => Op::ReadIntLine,
            (Readable::Real, false) => Op::ReadReal,
            (Readable::Real, true) => Op::ReadRealLine,
            (Readable::RestOfLine, false) => Op::ReadRest,
            (Readable::RestOfLine, true) => Op::ReadRestLine,
            (Readable::Name, _) => unreachable!("the library reads names"),
            (Readable::Character, _) => return self.runtime("read_character", ()),
            (Readable::AtMost(count), _) => return self.runtime("read_at_most", (count,)),
        };
        self.ir.op(op, ())
    }

    pub(super) fn look_ahead(
        &mut self,
        from: Channel,
        sought: Boundary,
        skips_blanks: bool,
    ) -> Code {
        if self.is_read_by_library(from) {
            let routine = match sought {
                Boundary::EndOfInput => "finds_file_end",
                Boundary::EndOfLine => "finds_line_end",
            };
            let skips_blanks = self.ir.value(skips_blanks);
            let answer = self.on_text(routine, from, Some(skips_blanks));
            return if self.is_tolerant(from) {
                answer
            } else {
                self.runtime("checked_truth", (answer,))
            };
        }
        let mut before = self.expecting_input(from);
        if skips_blanks {
            let crosses_lines = sought == Boundary::EndOfInput;
            before.push(self.runtime("seek", (crosses_lines,)));
        }
        let answer = match sought {
            Boundary::EndOfInput => self.ir.op(Op::AtEnd, ()),
            Boundary::EndOfLine => self.runtime("at_line_end", ()),
        };
        self.ir.sequence(before, answer)
    }

    pub(super) fn parse(&mut self, text: ExprId, numeral: Numeral) -> Code {
        let text = self.value(text);
        match numeral {
            Numeral::Signed => self.runtime("parse_int", (text, true)),
            Numeral::Unsigned => self.runtime("parse_int", (text, false)),
            Numeral::Real => self.runtime("parse_real", (text,)),
        }
    }

    pub(super) fn parse_failure(&mut self) -> Code {
        let position = self.library.link_global(self.ir.module, "bad_place");
        self.ir.value(position)
    }
}
