//! Puts a fault of the machine into the terms of the source.

use plc_middle::{Span, TrapKind};
use plc_vm::{Fault, Shown};

use crate::debug::{DebugTable, Guard};

#[derive(Clone, Debug)]
pub struct Explanation {
    pub message: String,
    pub help: Option<&'static str>,
    /// Whether the program may be right, and only its target falls short.
    pub is_target_limit: bool,
    /// The text, if what went wrong is that a text is no number.
    pub bad_numeral: Option<String>,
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
const ALIGN_OR_TRY_PLC: &str =
    "a cell takes 8 bytes; if the address is right, `--target plc` does not have this limit";
const WORD_BYTES: f64 = 8.0;

impl DebugTable {
    pub fn explain(&self, fault: &Fault) -> Explanation {
        let (span, calls) = self.trace(fault);
        let guard = match self.sites.get(fault.instruction) {
            Some(site) if !fault.kind().is_imposed() => site.guard.as_deref(),
            _ => None,
        };
        let Some(guard) = guard else {
            return Explanation {
                message: fault.cause.message("it"),
                help: fault.cause.help(),
                is_target_limit: false,
                bad_numeral: fault.cause.bad_numeral().map(str::to_owned),
                span,
                calls,
            };
        };
        let help = target_limit_help(guard, &fault.stack);
        Explanation {
            message: describe(guard, &fault.stack),
            help,
            is_target_limit: help.is_some(),
            bad_numeral: bad_numeral(guard, &fault.stack),
            span,
            calls,
        }
    }

    /// The place in the source, and the calls that led there, those that were inlined among them.
    fn trace(&self, fault: &Fault) -> (Option<Span>, Vec<Call>) {
        let mut places = Vec::new();
        for &instruction in std::iter::once(&fault.instruction).chain(&fault.calls) {
            let span = self
                .sites
                .get(instruction)
                .map_or(Span::NONE, |site| site.span);
            places.extend(self.inlinings.trace(span, &self.routine(instruction).name));
        }
        let mut calls = Vec::new();
        for [(_, callee), (span, _)] in places.array_windows().copied() {
            calls.push(Call {
                callee: callee.to_owned(),
                span,
            });
        }
        (places.first().map(|&(span, _)| span), calls)
    }
}

fn at_depth(stack: &[Shown], depth: usize) -> Option<&Shown> {
    stack.iter().rev().nth(depth)
}

/// The number of the word of byte memory that a [`Guard::Word`] has refused. It may have a fraction.
fn refused_word(stack: &[Shown]) -> f64 {
    stack.last().and_then(Shown::as_number).unwrap_or(0.0)
}

fn target_limit_help(guard: &Guard, stack: &[Shown]) -> Option<&'static str> {
    match guard {
        Guard::Overflow | Guard::Conversion | Guard::Single | Guard::LongLine => Some(TRY_PLC),
        Guard::Trap(trap, _) if trap.kind == TrapKind::Target => Some(TRY_PLC),
        Guard::Word if refused_word(stack).fract() != 0.0 => Some(ALIGN_OR_TRY_PLC),
        _ => None,
    }
}

fn bad_numeral(guard: &Guard, stack: &[Shown]) -> Option<String> {
    let depth = match guard {
        Guard::Number => 0,
        Guard::Trap(trap, Some(depth)) if trap.kind == TrapKind::Input => *depth,
        _ => return None,
    };
    match at_depth(stack, depth)? {
        Shown::Text(text) => Some(text.clone()),
        _ => None,
    }
}

fn describe(guard: &Guard, stack: &[Shown]) -> String {
    let value = |depth: usize| match at_depth(stack, depth) {
        None | Some(Shown::Described(_) | Shown::Undefined) => "the text".to_owned(),
        Some(shown) => shown.to_string(),
    };
    match guard {
        Guard::Overflow => {
            format!(
                "the result, about {}, is beyond ±2^53, where EWVM's integers end",
                value(0)
            )
        }
        Guard::Conversion => format!("{} is beyond ±2^53, where EWVM's integers end", value(0)),
        Guard::Single => format!(
            "the result, {}, is not a finite real of single precision, as it must be on EWVM",
            value(0)
        ),
        Guard::Division => "cannot divide by zero".to_owned(),
        Guard::Index { first, last, added } => {
            let index = if let Some(Shown::Int(index)) = stack.last() {
                (index + added).to_string()
            } else {
                value(0)
            };
            format!("the index {index} is outside the array's range {first}..{last}")
        }
        Guard::Word => {
            let word = refused_word(stack);
            let address = word * WORD_BYTES;
            if word.fract() == 0.0 {
                format!("{address} is not a valid address")
            } else {
                format!("on EWVM this program needs aligned addresses, and {address} is not one")
            }
        }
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
        Guard::Leaves(_) | Guard::Mark(_) => "the program has stopped".to_owned(),
    }
}
