//! Input, and `Val`.

use plc_middle::Op;

use super::{Code, Lowerer};
use crate::typed::{Boundary, ExprId, Numeral, Readable};

impl Lowerer<'_> {
    pub(super) fn read(&mut self, what: Readable, ends_line: bool) -> Code {
        let op = match (what, ends_line) {
            (Readable::Integer, false) => Op::ReadInt,
            (Readable::Integer, true) => Op::ReadIntLine,
            (Readable::Real, false) => Op::ReadReal,
            (Readable::Real, true) => Op::ReadRealLine,
            (Readable::RestOfLine, false) => Op::ReadRest,
            (Readable::RestOfLine, true) => Op::ReadRestLine,
            (Readable::Character, _) => return self.runtime("read_character", ()),
            (Readable::AtMost(count), _) => return self.runtime("read_at_most", (count,)),
        };
        self.ir.op(op, ())
    }

    pub(super) fn look_ahead(
        &mut self,
        stream: Option<ExprId>,
        sought: Boundary,
        skips_blanks: bool,
    ) -> Code {
        let mut before = Vec::new();
        if let Some(stream) = stream {
            let stream = self.value(stream);
            before.push(self.runtime("expect_input", (stream,)));
        }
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
