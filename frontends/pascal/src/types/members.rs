//! The members of a set that is known at compile time.

/// A bit for each of the ordinals 0 to 255, in words of 32 bits, which EWVM's integers can hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Members([u32; Self::WORDS]);

impl Members {
    pub(crate) const WORDS: usize = 8;
    pub(crate) const WORD_BITS: i64 = 32;
    pub(crate) const HIGHEST: i64 = 255;

    pub(crate) fn words(self) -> [u32; Self::WORDS] {
        self.0
    }

    /// Both bounds must be ordinals that a set can hold.
    pub(crate) fn insert(&mut self, low: i64, high: i64) {
        for member in low..=high {
            self.0[(member / Self::WORD_BITS) as usize] |= 1 << (member % Self::WORD_BITS);
        }
    }

    fn contains(self, member: i64) -> bool {
        (0..=Self::HIGHEST).contains(&member)
            && self.0[(member / Self::WORD_BITS) as usize] >> (member % Self::WORD_BITS) & 1 == 1
    }

    pub(crate) fn combine(self, other: Self, on_words: impl Fn(u32, u32) -> u32) -> Self {
        Self(std::array::from_fn(|word| {
            on_words(self.0[word], other.0[word])
        }))
    }

    /// The runs of consecutive members, each as its first and its last.
    pub(crate) fn runs(self) -> impl Iterator<Item = (i64, i64)> {
        let members = (0..=Self::HIGHEST).filter(move |&member| self.contains(member));
        let firsts = members
            .clone()
            .filter(move |&member| !self.contains(member - 1));
        let lasts = members.filter(move |&member| !self.contains(member + 1));
        firsts.zip(lasts)
    }

    /// None unless there is just one member.
    pub(crate) fn only(self) -> Option<i64> {
        let mut runs = self.runs();
        let (first, last) = runs.next()?;
        (first == last && runs.next().is_none()).then_some(first)
    }
}
