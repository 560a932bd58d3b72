//! What is certain of the stack at one instruction.

/// The kinds of no more cells than this are remembered.
const MOST_KINDS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(Option<f64>),
    /// With the least that its length can be.
    Text(usize),
    Address,
    Code(usize),
}

#[derive(Clone, PartialEq)]
pub(super) struct Stack {
    /// Above `fp`.
    pub(super) height: Option<i64>,
    /// Known in the main program.
    pub(super) fp: Option<i64>,
    /// In the order of their distance from `fp`. While the height is not known, from some point of its own.
    kinds: Vec<(i64, Kind)>,
    top: i64,
    /// Whether every run comes here in this state, unless it has failed before.
    pub(super) is_certain: bool,
}

impl Stack {
    pub(super) fn new(is_main: bool) -> Self {
        Self {
            height: Some(0),
            fp: is_main.then_some(0),
            kinds: Vec::new(),
            top: 0,
            is_certain: is_main,
        }
    }

    pub(super) fn length(&self) -> Option<i64> {
        self.fp?.checked_add(self.height?)
    }

    pub(super) fn grow(&mut self, count: i64) {
        self.top = self.top.saturating_add(count).clamp(-1 << 62, 1 << 62);
        self.height = self.height.map(|_| self.top);
        while self
            .kinds
            .pop_if(|&mut (place, _)| place >= self.top)
            .is_some()
        {}
    }

    pub(super) fn push(&mut self, kind: Option<Kind>) {
        self.grow(1);
        self.set(self.top - 1, kind);
    }

    pub(super) fn pop(&mut self) -> Option<Kind> {
        let kind = self.peek(0);
        self.grow(-1);
        kind
    }

    pub(super) fn peek(&self, below: i64) -> Option<Kind> {
        self.kind_at(self.top - 1 - below)
    }

    fn kind_at(&self, place: i64) -> Option<Kind> {
        let index = self
            .kinds
            .binary_search_by_key(&place, |known| known.0)
            .ok()?;
        Some(self.kinds[index].1)
    }

    pub(super) fn known_kinds(&self) -> usize {
        self.kinds.len()
    }

    pub(super) fn get(&self, place: i64) -> Option<Kind> {
        self.height.and(self.kind_at(place))
    }

    pub(super) fn set(&mut self, place: i64, kind: Option<Kind>) {
        self.kinds.retain(|known| known.0 != place);
        if let Some(kind) = kind {
            let index = self.kinds.partition_point(|known| known.0 < place);
            self.kinds.insert(index, (place, kind));
        }
        if self.kinds.len() > MOST_KINDS {
            self.kinds.remove(0);
        }
    }

    /// As `start` does.
    pub(super) fn move_fp(&mut self) {
        let top = std::mem::take(&mut self.top);
        for (place, _) in &mut self.kinds {
            *place -= top;
        }
        self.fp = self.length();
        self.height = Some(0);
    }

    pub(super) fn forget_kinds(&mut self) {
        self.kinds = Vec::new();
    }

    pub(super) fn lose_track(&mut self) {
        self.height = None;
        self.top = 0;
        self.forget_kinds();
    }

    /// Keeps what holds on the other way here too, and says whether that is less.
    pub(super) fn meet(&mut self, other: &Self) -> bool {
        let old = self.clone();
        if (self.height, self.top, self.fp) == (other.height, other.top, other.fp) {
            let common = |&(place, kind): &(i64, Kind)| match (kind, other.kind_at(place)?) {
                (Kind::Number(one), Kind::Number(two)) if one != two => {
                    Some((place, Kind::Number(None)))
                }
                (Kind::Text(one), Kind::Text(two)) => Some((place, Kind::Text(one.min(two)))),
                (one, two) => (one == two).then_some((place, one)),
            };
            self.kinds = old.kinds.iter().filter_map(common).collect();
        } else {
            self.lose_track();
            if self.fp != other.fp {
                self.fp = None;
            }
        }
        *self != old
    }
}
