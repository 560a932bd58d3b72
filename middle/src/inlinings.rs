//! Remembers the calls that were inlined, so that an error still shows them.
//!
//! Inlined code has a span beyond any source, which stands for its own place and that of the call.

use std::sync::Arc;

use crate::span::Span;

const INLINED: u32 = Span::NONE.start - 1;

#[derive(Clone, Debug, Default)]
pub struct Inlinings(Vec<Inlining>);

#[derive(Clone, Debug)]
struct Inlining {
    span: Span,
    callee: Arc<str>,
    call: Span,
}

impl Inlinings {
    pub(crate) fn add(&mut self, span: Span, callee: &Arc<str>, call: Span) -> Span {
        if span.is_none() {
            return call;
        }
        self.0.push(Inlining {
            span,
            callee: callee.clone(),
            call,
        });
        Span {
            start: INLINED,
            end: self.0.len() as u32 - 1,
        }
    }

    fn get(&self, span: Span) -> Option<&Inlining> {
        (span.start == INLINED).then(|| &self.0[span.end as usize])
    }

    /// The place in the source.
    pub fn written(&self, mut span: Span) -> Span {
        while let Some(inlining) = self.get(span) {
            span = inlining.span;
        }
        span
    }

    /// The place in the source, and then each inlined call around it, with the routines that they are in.
    pub fn trace<'a>(&'a self, span: Span, routine: &'a str) -> Vec<(Span, &'a str)> {
        let mut trace = Vec::new();
        let mut pending = vec![(span, routine)];
        while let Some((span, routine)) = pending.pop() {
            match self.get(span) {
                Some(inlining) => {
                    pending.extend([(inlining.call, routine), (inlining.span, &*inlining.callee)])
                }
                None if span.is_none() => {}
                None => trace.push((span, routine)),
            }
        }
        trace
    }
}
