//! What the two dialects' programs have in common: instructions, labels and string literals.

use std::fmt;
use std::ops::Range;

use cranelift_entity::{PrimaryMap, entity_impl};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LabelId(u32);
entity_impl!(LabelId, "label");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TextId(u32);
entity_impl!(TextId, "text");

#[derive(Clone, Debug)]
pub struct Label {
    pub name: String,
    /// The instruction that it names; the length of the code for the end.
    pub position: usize,
}

impl Label {
    /// The position of a generated label that nothing names any more.
    pub const UNUSED: usize = usize::MAX;
}

#[derive(Clone, Debug)]
pub struct Listing<I> {
    pub code: Vec<I>,
    pub labels: PrimaryMap<LabelId, Label>,
    pub texts: PrimaryMap<TextId, String>,
    /// The bytes of each instruction in the file that it was parsed from; empty for generated code.
    spans: Vec<Range<u32>>,
}

impl<I> Default for Listing<I> {
    fn default() -> Self {
        Self {
            code: Vec::new(),
            labels: PrimaryMap::new(),
            texts: PrimaryMap::new(),
            spans: Vec::new(),
        }
    }
}

impl<I> Listing<I> {
    pub(crate) fn position(&self, label: LabelId) -> usize {
        self.labels[label].position
    }

    pub(crate) fn span(&self, instruction: usize) -> Range<usize> {
        self.spans
            .get(instruction)
            .map_or(0..0, |span| span.start as usize..span.end as usize)
    }

    /// Adds an instruction that was parsed from these bytes.
    pub(crate) fn push_parsed(&mut self, instruction: I, span: Range<usize>) {
        self.code.push(instruction);
        self.spans.push(span.start as u32..span.end as u32);
    }

    /// For each position, the end included, whether a label names it.
    pub(crate) fn labelled(&self) -> Vec<bool> {
        let mut labelled = vec![false; self.code.len() + 1];
        for label in self
            .labels
            .values()
            .filter(|label| label.position != Label::UNUSED)
        {
            labelled[label.position] = true;
        }
        labelled
    }

    /// One instruction to a line, under its `heading`, its labels and its `comment`.
    pub(crate) fn print(
        &self,
        out: &mut String,
        indent: &str,
        mut heading: impl FnMut(&mut String, usize),
        comment: &mut dyn FnMut(usize) -> Option<String>,
        show: impl Fn(&mut String, usize) -> fmt::Result,
    ) {
        let mut labels: Vec<&Label> = self.labels.values().collect();
        labels.sort_by_key(|label| label.position);
        let mut labels = labels.into_iter().peekable();
        for position in 0..=self.code.len() {
            heading(out, position);
            while let Some(label) = labels.next_if(|label| label.position == position) {
                out.extend([&label.name, ":\n"]);
            }
            if position < self.code.len() {
                if let Some(comment) = comment(position) {
                    out.extend(["    // ", &comment, "\n"]);
                }
                out.push_str(indent);
                let _ = show(out, position);
                out.push('\n');
            }
        }
    }
}

/// The kinds of fault that reject a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    StrayText,
    UnknownInstruction,
    BadOperand,
    BadLabel,
    UndefinedLabel,
    BadMark,
    BadDeclaration,
    IllTyped,
}

#[derive(Clone, Debug)]
pub struct AssemblyError {
    pub mistake: Mistake,
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl AssemblyError {
    pub(crate) fn new(mistake: Mistake, span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            mistake,
            span,
            message: message.into(),
            help: None,
        }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    pub(crate) fn suggesting<'a>(self, word: &str, known: impl Iterator<Item = &'a str>) -> Self {
        match closest(word, known) {
            Some(other) => self.help(format!("did you mean `{other}`?")),
            None => self,
        }
    }
}

/// The known name that `word` is most likely a slip for.
pub(crate) fn closest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = (word.len() / 3).clamp(1, 3);
    known
        .take(10_000)
        .filter(|name| name.len().abs_diff(word.len()) <= tolerance && name.len() < 100)
        .map(|name| (strsim::osa_distance(word, name), name))
        .filter(|&(distance, _)| distance <= tolerance && distance < word.len())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}
