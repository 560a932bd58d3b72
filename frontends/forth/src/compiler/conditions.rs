//! `[IF]` and its kin, which choose the text that is read.

use plc_frontend::mistakes::unclosed;

use super::{Compiler, Step};

impl Compiler<'_> {
    /// `[IF]`, or one of its kin, whose condition has been found.
    pub(super) fn condition(&mut self, holds: Step<bool>) -> Step {
        self.open_conditions.push(self.span);
        match holds {
            Ok(true) => Ok(()),
            Ok(false) => self.skip_condition(true),
            Err(stop) => self.skip_condition(false).and(Err(stop)),
        }
    }

    /// Skips to the matching `[THEN]`, or to an `[ELSE]` before it if `stops_at_else`.
    pub(super) fn skip_condition(&mut self, stops_at_else: bool) -> Step {
        let mut depth = 0;
        loop {
            let token = self.reader.word(b' ');
            if token.is_empty() && !self.reader.refill(self.source) {
                let opening = self.open_conditions.pop().unwrap_or(self.span);
                return Err(unclosed("`[IF]`", opening, "[THEN]").into());
            }
            match self
                .reader
                .text
                .get(token)
                .unwrap_or_default()
                .to_ascii_lowercase()
                .as_slice()
            {
                b"[if]" | b"[ifdef]" | b"[ifundef]" => depth += 1,
                b"[else]" if depth == 0 && stops_at_else => return Ok(()),
                b"[then]" | b"[endif]" if depth == 0 => break,
                b"[then]" | b"[endif]" => depth -= 1,
                _ => {}
            }
        }
        self.open_conditions.pop();
        Ok(())
    }
}
