//! Turns the source's names into distinct ones that any text format takes.

use rustc_hash::FxHashMap;

pub struct Names {
    /// Each name given out, in lower case, with the last number that was tried after it.
    taken: FxHashMap<String, u32>,
    underscores: bool,
    reserved: fn(&str) -> bool,
}

impl Names {
    pub fn new(underscores: bool, reserved: fn(&str) -> bool) -> Self {
        Self {
            taken: FxHashMap::default(),
            underscores,
            reserved,
        }
    }

    /// ASCII letters and digits, starting with a letter, and unlike all earlier ones in any letter case.
    /// Without underscores, `read_line` becomes `readLine`. `fallback` serves if too little is left.
    pub fn unique(&mut self, wanted: &str, fallback: &str) -> String {
        let mut base = String::new();
        for word in wanted
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
        {
            match (base.is_empty(), self.underscores) {
                (true, _) => base += word,
                (false, true) => base.extend(["_", word]),
                (false, false) => base.extend([&word[..1].to_ascii_uppercase(), &word[1..]]),
            }
        }
        if !base.starts_with(|c: char| c.is_ascii_alphabetic()) {
            base.insert_str(0, fallback);
        }
        let mut name = base.clone();
        while (self.reserved)(&name) || self.taken.contains_key(&name.to_ascii_lowercase()) {
            let number = self.taken.entry(base.to_ascii_lowercase()).or_insert(1);
            *number += 1;
            name = format!("{base}{number}");
        }
        self.taken.insert(name.to_ascii_lowercase(), 1);
        name
    }
}
