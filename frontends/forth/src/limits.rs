//! What the compiler allows itself. `docs/limits.md` states these.

/// The steps of a word that is tried, and of one that runs in the compiler alone.
pub(crate) const TRIAL_STEPS: u64 = 100_000;
pub(crate) const STAGED_STEPS: u64 = 10_000_000;
/// Of calls while compiling.
pub(crate) const DEEPEST_CALL: usize = 100_000;
/// Of `CATCH` and `EVALUATE` while compiling.
pub(crate) const DEEPEST_NESTING: usize = 200;
/// Each loop's index and limit are carried through all the loops within it.
pub(crate) const DEEPEST_LOOP: usize = 100;
pub(crate) const MOST_LOCALS: usize = 1000;
pub(crate) const MOST_LISTS_SEARCHED: usize = 16;
/// How many tokens a program may have read again, by setting `>IN` back.
pub(crate) const MOST_REREADS: usize = 100_000;

/// The steps that the words of a file may take together, so that compiling takes time in proportion to
/// the file's length.
pub(crate) struct Allowance(u64);

impl Allowance {
    pub(crate) const AT_START: u64 = 3 * STAGED_STEPS;
    const FOR_EACH_WORD: u64 = 200;

    pub(crate) fn new() -> Self {
        Self(Self::AT_START)
    }

    /// Takes the steps that one word may use.
    pub(crate) fn lend(&mut self, wanted: u64) -> u64 {
        self.0 += Self::FOR_EACH_WORD;
        let lent = wanted.min(self.0);
        self.0 -= lent;
        lent
    }

    pub(crate) fn take_back(&mut self, unused: u64) {
        self.0 += unused;
    }
}
