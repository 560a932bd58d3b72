//! Stepping through Forth must show, before each word, the stacks of an interpreter that has no compiler.

use std::collections::HashMap;

use fastrand::Rng;
use serde_json::Value;

use crate::Page;

/// What stands for a variable's address, or for an execution token. Any number matches it.
const OPAQUE: i64 = 1 << 50;

/// The word that is next, and the data, float and return stacks.
type Moment = (String, [Vec<String>; 3]);

/// Writes words that never take more than there is.
struct Writer {
    random: Rng,
    /// Each takes two cells and leaves one.
    defined: Vec<String>,
}

impl Writer {
    fn program(seed: u64) -> String {
        let mut writer = Self {
            random: Rng::with_seed(seed),
            defined: Vec::new(),
        };
        let mut text =
            "variable x : spread 0 do i loop ; : down dup 0 > if 1- dup recurse + then ;"
                .to_owned();
        for name in ["p", "q", "s"] {
            text += &format!(" : {name} {} + ;", writer.phrases(2, 2));
            writer.defined.push(name.to_owned());
        }
        format!("{text} 3 4 {} {}", writer.phrases(5, 0), writer.call())
    }

    /// They need two cells, and leave as many as they found.
    fn phrases(&mut self, count: usize, nesting: u32) -> String {
        (0..count)
            .map(|_| self.phrase(nesting))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn call(&mut self) -> String {
        self.random
            .choice(&self.defined)
            .map_or("+", String::as_str)
            .to_owned()
    }

    fn phrase(&mut self, nesting: u32) -> String {
        let n = self.random.i64(-9..10);
        match self.random.u32(..if nesting > 0 { 20 } else { 14 }) {
            0 => format!("{n} +"),
            1 => "swap".to_owned(),
            2 => "over * 97 mod".to_owned(),
            3 => format!("{n} rot swap drop swap"),
            4 => "dup x ! x @ 1+ -".to_owned(),
            5 => "over over < +".to_owned(),
            6 => format!("dup {n} {} swap drop", self.call()),
            7 => format!("s>f {n} s>f f+ fdup f+ f>s 89 mod"),
            8 => "depth + 83 mod".to_owned(),
            9 => "3 spread + + +".to_owned(),
            10 => "2 down +".to_owned(),
            11 => format!("{n} 2 pick + +"),
            12 => format!("{n} s>f dup s>f f< -"),
            13 => "0 = 5 and".to_owned(),
            14 | 15 => format!(
                "dup {n} < if {} else {} then",
                self.phrase(nesting - 1),
                self.phrase(nesting - 1)
            ),
            16 => format!("2 0 do i + {} loop", self.phrase(nesting - 1)),
            17 => format!("{n} >r {} r@ + r> -", self.phrase(nesting - 1)),
            18 => format!(
                "2 >r begin {} r> 1- dup >r 0 = until r> drop",
                self.phrase(nesting - 1)
            ),
            _ => "2 ['] down execute +".to_owned(),
        }
    }
}

#[derive(Default)]
struct Interpreter<'a> {
    words: Vec<&'a str>,
    definitions: HashMap<&'a str, usize>,
    data: Vec<i64>,
    floats: Vec<f64>,
    returns: Vec<i64>,
    x: i64,
    moments: Vec<Moment>,
}

impl<'a> Interpreter<'a> {
    fn moments(text: &'a str) -> Vec<Moment> {
        let mut this = Self {
            words: text.split_whitespace().skip(2).collect(),
            ..Self::default()
        };
        this.run(0);
        this.note("");
        this.moments
    }

    fn note(&mut self, word: &str) {
        let integers = |stack: &[i64]| stack.iter().map(i64::to_string).collect();
        let floats = self.floats.iter().map(f64::to_string).collect();
        self.moments.push((
            word.to_owned(),
            [integers(&self.data), floats, integers(&self.returns)],
        ));
    }

    fn pop(&mut self) -> i64 {
        self.data.pop().unwrap()
    }

    /// The place after the word that ends this arm of an `if`.
    fn after_arm(&self, start: usize) -> usize {
        let mut depth = 0;
        let ends = |&place: &usize| {
            depth += i32::from(self.words[place] == "if") - i32::from(self.words[place] == "then");
            depth < 0 || (depth == 0 && self.words[place] == "else")
        };
        (start..).find(ends).unwrap() + 1
    }

    fn run(&mut self, start: usize) {
        let mut loops = Vec::new();
        let mut next = start;
        while let Some(&word) = self.words.get(next) {
            next += 1;
            if !matches!(word, ":" | "then" | "begin") {
                self.note(word);
            }
            match word {
                ":" => {
                    self.definitions.insert(self.words[next], next + 1);
                    next += self.words[next..]
                        .iter()
                        .position(|&word| word == ";")
                        .unwrap()
                        + 1;
                }
                ";" => return,
                "if" if self.pop() != 0 => {}
                "if" | "else" => next = self.after_arm(next),
                "then" => {}
                "begin" => loops.push(next),
                "until" if self.pop() != 0 => _ = loops.pop(),
                "until" => next = *loops.last().unwrap(),
                "do" => {
                    self.returns
                        .extend(self.data.split_off(self.data.len() - 2));
                    loops.push(next);
                }
                "loop" => {
                    let index = self.returns.pop().unwrap() + 1;
                    if self.returns.pop_if(|limit| *limit == index).is_some() {
                        loops.pop();
                    } else {
                        self.returns.push(index);
                        next = *loops.last().unwrap();
                    }
                }
                "[']" => {
                    self.data.push(OPAQUE);
                    next += 1;
                }
                "execute" => {
                    self.pop();
                    self.run(self.definitions["down"]);
                }
                "recurse" => self.run(start),
                _ if let Some(&body) = self.definitions.get(word) => self.run(body),
                _ => self.primitive(word),
            }
        }
    }

    fn primitive(&mut self, word: &str) {
        let (taken, left) = match (word, &self.data[..]) {
            ("+", &[.., a, b]) => (2, vec![a + b]),
            ("-", &[.., a, b]) => (2, vec![a - b]),
            ("*", &[.., a, b]) => (2, vec![a * b]),
            ("mod", &[.., a, b]) => (2, vec![a.rem_euclid(b)]),
            ("and", &[.., a, b]) => (2, vec![a & b]),
            ("<", &[.., a, b]) => (2, vec![-i64::from(a < b)]),
            (">", &[.., a, b]) => (2, vec![-i64::from(a > b)]),
            ("=", &[.., a, b]) => (2, vec![-i64::from(a == b)]),
            ("1+", &[.., a]) => (1, vec![a + 1]),
            ("1-", &[.., a]) => (1, vec![a - 1]),
            ("dup", &[.., a]) => (0, vec![a]),
            ("drop", _) => (1, vec![]),
            ("swap", &[.., a, b]) => (2, vec![b, a]),
            ("over", &[.., a, _]) => (0, vec![a]),
            ("rot", &[.., a, b, c]) => (3, vec![b, c, a]),
            ("pick", &[.., a, _, _, 2]) => (1, vec![a]),
            ("depth", all) => (0, vec![all.len() as i64]),
            ("x", _) => (0, vec![OPAQUE]),
            ("@", _) => (1, vec![self.x]),
            ("!", &[.., value, _]) => {
                self.x = value;
                (2, vec![])
            }
            (">r", &[.., a]) => {
                self.returns.push(a);
                (1, vec![])
            }
            ("r>", _) => (0, vec![self.returns.pop().unwrap()]),
            ("r@" | "i", _) => (0, vec![*self.returns.last().unwrap()]),
            ("s>f", &[.., a]) => {
                self.floats.push(a as f64);
                (1, vec![])
            }
            ("f>s", _) => (0, vec![self.floats.pop().unwrap() as i64]),
            ("fdup", _) => {
                self.floats.push(*self.floats.last().unwrap());
                (0, vec![])
            }
            ("f+", _) => {
                let right = self.floats.pop().unwrap();
                *self.floats.last_mut().unwrap() += right;
                (0, vec![])
            }
            ("f<", _) => {
                let right = self.floats.pop().unwrap();
                (0, vec![-i64::from(self.floats.pop().unwrap() < right)])
            }
            _ => (0, vec![word.parse().unwrap()]),
        };
        self.data.truncate(self.data.len() - taken);
        self.data.extend(left);
    }
}

/// For a program of one line. The ways back are left off the return stack.
fn shown(view: &Value, text: &str) -> Moment {
    let column = |end: &str| view["word"][end][1].as_u64().unwrap_or(0) as usize;
    let stack = |index: usize| {
        let values = view["memory"]["stacks"]["stacks"][index][1]["shown"]
            .as_array()
            .unwrap();
        let values = values
            .iter()
            .map(|value| value.as_str().unwrap().to_owned());
        values.filter(|value| !value.starts_with('↩')).collect()
    };
    (
        text[column("from")..column("to")].to_owned(),
        std::array::from_fn(stack),
    )
}

fn stepped(text: &str, target: &str) -> Vec<Moment> {
    let (mut page, mut view) = Page::start("forth", target, text);
    let mut moments = vec![shown(&view, text)];
    while view["state"] != "ended" {
        view = page.go("step", false);
        moments.push(shown(&view, text));
    }
    moments.retain(|(word, _)| word != "variable");
    moments
}

#[test]
fn each_word_finds_the_stacks_of_a_plain_interpreter() {
    for seed in 0..200 {
        let text = Writer::program(seed);
        let expected = Interpreter::moments(&text);
        let mut found = stepped(&text, ["plc", "ewvm"][seed as usize % 2]);
        for (step, (expected, found)) in expected.iter().zip(&mut found).enumerate() {
            for (expected, found) in expected.1[0].iter().zip(&mut found.1[0]) {
                if *expected == OPAQUE.to_string() {
                    found.clone_from(expected);
                }
            }
            assert_eq!(expected, found, "seed {seed}, step {step}: {text}");
        }
        assert_eq!(expected.len(), found.len(), "seed {seed}: {text}");
    }
}

#[test]
fn words_that_are_compiled_as_one_are_one_step() {
    let moments = stepped(": a ?dup if 1 then ; 5 a", "plc");
    let words: Vec<_> = moments
        .iter()
        .map(|(word, [data, ..])| format!("{} {word}", data.join(" ")))
        .collect();
    assert_eq!(words, [" 5", "5 a", "5 ?dup if", "5 1", "5 1 ;", "5 1 "]);
}
