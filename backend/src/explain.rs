//! Puts a fault of the machine into the terms of the source.

use plc_middle::{Span, TrapKind};
use plc_vm::{Fault, FaultKind, Shown};

use crate::debug::{DebugTable, Guard};

#[derive(Clone, Debug)]
pub struct Explanation {
    pub message: String,
    pub help: Option<String>,
    /// The failing operation or, inside the library, the call that led there.
    pub span: Option<Span>,
    /// The innermost first.
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub callee: String,
    pub span: Span,
}

const TRY_PLC: &str = "`--target plc` does not have this limit";

impl DebugTable {
    pub fn explain(&self, fault: &Fault) -> Explanation {
        let path = std::iter::once(&fault.instruction).chain(&fault.calls);
        let mut written = path.flat_map(|&instruction| {
            let span = self
                .sites
                .get(instruction)
                .map_or(Span::NONE, |site| site.span);
            self.inlinings.trace(span, &self.routine(instruction).name)
        });
        let innermost = written.next();
        let mut inner = innermost.map_or("", |(_, routine)| routine);
        let calls = written.map(|(span, routine)| Call {
            callee: std::mem::replace(&mut inner, routine).to_owned(),
            span,
        });
        let guard = self
            .sites
            .get(fault.instruction)
            .and_then(|site| site.guard.as_deref());
        let (message, help) = match guard
            .filter(|_| !fault.kind.is_limit() && fault.kind != FaultKind::Interrupted)
        {
            Some(guard) => describe(guard, &fault.stack),
            None => (fault.message.clone(), fault.help.clone()),
        };
        Explanation {
            message,
            help,
            span: innermost.map(|(span, _)| span),
            calls: calls.collect(),
        }
    }
}

fn describe(guard: &Guard, stack: &[Shown]) -> (String, Option<String>) {
    let value = |depth: usize| match stack.iter().rev().nth(depth) {
        None | Some(Shown::Described(_)) => "the text".to_owned(),
        Some(shown) => shown.to_string(),
    };
    let message = match guard {
        Guard::Overflow => {
            format!(
                "the result, about {}, is beyond ±2^53, where EWVM's integers end",
                value(0)
            )
        }
        Guard::Conversion => format!("{} is beyond ±2^53, where EWVM's integers end", value(0)),
        Guard::Division => "cannot divide by zero".to_owned(),
        Guard::Index { first, last, added } => {
            let index = if let Some(Shown::Int(index)) = stack.last() {
                (index + added).to_string()
            } else {
                value(0)
            };
            format!("the index {index} is outside the array's range {first}..{last}")
        }
        Guard::Word => match value(0).parse::<f64>() {
            Ok(cell) if cell.fract() != 0.0 => {
                let message = format!(
                    "on EWVM this program needs aligned addresses, and {} is not one",
                    cell * 8.0
                );
                return (
                    message,
                    Some(format!(
                        "a cell takes 8 bytes; if the address is right, {TRY_PLC}"
                    )),
                );
            }
            cell => format!("{} is not a valid address", cell.unwrap_or(0.0) * 8.0),
        },
        Guard::LongLine => {
            "EWVM cuts a line of input at 100 characters, and this one may have had more".to_owned()
        }
        Guard::DynamicIndex => "the index is outside the array".to_owned(),
        Guard::TextIndex { first } => match stack {
            [.., Shown::Text(text), Shown::Int(place)] => {
                format!(
                    "the index {} is outside the string, whose length is {}",
                    place + first,
                    text.chars().count()
                )
            }
            _ => "the index is outside the string".to_owned(),
        },
        Guard::Pointer => "the pointer is nil, or what it pointed to was disposed of".to_owned(),
        Guard::Callee => "the routine to call is nil".to_owned(),
        Guard::Range { low, high } => format!("{} is outside the range {low}..{high}", value(0)),
        Guard::Number => format!("{} is not an integer", value(0)),
        Guard::Trap(trap, Some(depth)) => trap.message.replacen("{}", &value(*depth), 1),
        Guard::Trap(trap, None) => trap.message.clone(),
        Guard::Leaves(_) => "the program has stopped".to_owned(),
    };
    let is_the_targets = match guard {
        Guard::Overflow | Guard::Conversion | Guard::LongLine => true,
        Guard::Trap(trap, _) => trap.kind == TrapKind::Target,
        _ => false,
    };
    (message, is_the_targets.then(|| TRY_PLC.to_owned()))
}
