//! Nested scopes, in which finding a name takes the same time at any depth.

use indexmap::IndexMap;

pub struct Scopes<T> {
    /// Each name's meanings with their depths, the innermost last.
    meanings: IndexMap<String, Vec<(usize, T)>, rustc_hash::FxBuildHasher>,
    /// For each open scope, the places in `meanings` of the names that it declares.
    declared: Vec<Vec<usize>>,
}

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Self {
            meanings: IndexMap::default(),
            declared: vec![Vec::new()],
        }
    }
}

impl<T> Scopes<T> {
    /// 0 for the outermost.
    pub fn depth(&self) -> usize {
        self.declared.len() - 1
    }

    pub fn open(&mut self) {
        self.declared.push(Vec::new());
    }

    pub fn close(&mut self) {
        for place in self.declared.pop().unwrap_or_default() {
            self.meanings[place].pop();
        }
    }

    /// Hides any other meaning until the innermost scope closes.
    pub fn declare(&mut self, name: &str, meaning: T) {
        let depth = self.depth();
        let entry = self.meanings.entry(name.to_owned());
        self.declared[depth].push(entry.index());
        entry.or_default().push((depth, meaning));
    }

    /// Each meaning with the depth of its scope, the innermost first.
    pub fn all(&self, name: &str) -> impl Iterator<Item = (usize, &T)> + use<'_, T> {
        self.meanings
            .get(name)
            .into_iter()
            .flatten()
            .rev()
            .map(|(depth, meaning)| (*depth, meaning))
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.all(name).next().map(|(_, meaning)| meaning)
    }

    pub fn get_innermost(&self, name: &str) -> Option<&T> {
        self.all(name)
            .next()
            .filter(|&(depth, _)| depth == self.depth())
            .map(|(_, meaning)| meaning)
    }

    pub fn visible(&self) -> impl Iterator<Item = (&str, &T)> {
        self.meanings
            .iter()
            .filter_map(|(name, meanings)| Some((name.as_str(), &meanings.last()?.1)))
    }
}
