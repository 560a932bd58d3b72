//! Checks a format that is known at compile time, and finds which descriptors it has.
//!
//! The format itself is interpreted at run time, by `library/formats.ir`, since it can be any string.

/// The letter or the sign that each of its items starts with, or else what is wrong with it.
pub(crate) fn descriptors(format: &str) -> Result<Vec<char>, String> {
    let mut reader = Reader {
        characters: format.chars().collect(),
        position: 0,
    };
    if !reader.take('(') {
        return Err("a format starts with `(`".to_owned());
    }
    reader.items()
}

struct Reader {
    characters: Vec<char>,
    position: usize,
}

impl Reader {
    /// In upper case, past any blanks.
    fn peek(&mut self) -> Option<char> {
        while self.characters.get(self.position) == Some(&' ') {
            self.position += 1;
        }
        self.characters
            .get(self.position)
            .map(char::to_ascii_uppercase)
    }

    fn take(&mut self, wanted: char) -> bool {
        let is_next = self.peek() == Some(wanted);
        self.position += usize::from(is_next);
        is_next
    }

    fn number(&mut self) -> Option<usize> {
        let mut number = None;
        while let Some(digit) = self.peek().and_then(|next| next.to_digit(10)) {
            number = Some(
                number
                    .unwrap_or(0usize)
                    .saturating_mul(10)
                    .saturating_add(digit as usize),
            );
            self.position += 1;
        }
        number
    }

    /// Up to the `)` that ends the format.
    fn items(&mut self) -> Result<Vec<char>, String> {
        let mut letters = Vec::new();
        let mut depth = 1;
        while depth > 0 {
            let is_signed = self.take('-') || self.take('+');
            let count = self.number();
            let letter = self.peek().ok_or("this format lacks a `)`")?;
            self.position += 1;
            if (is_signed || count == Some(0)) && letter != 'P' {
                return Err("only a scale factor, as in `-1P`, can have a sign or be 0".to_owned());
            }
            match letter {
                '(' => depth += 1,
                ')' => depth -= 1,
                '\'' | '"' => self.literal(letter)?,
                'H' => {
                    self.position = self
                        .position
                        .saturating_add(count.ok_or("`H` needs a count, as in `2HOK`")?)
                }
                'P' if count.is_none() => return Err("`P` needs a factor, as in `1P`".to_owned()),
                ',' | '/' | ':' | '$' | 'X' | 'P' => {}
                _ => self.descriptor(letter)?,
            }
            letters.push(letter);
        }
        Ok(letters)
    }

    /// A doubled quote reads as the end of one literal and the start of the next.
    fn literal(&mut self, quote: char) -> Result<(), String> {
        let rest = &self.characters[self.position..];
        let length = rest
            .iter()
            .position(|&next| next == quote)
            .ok_or("a text in this format is never closed")?;
        self.position += length + 1;
        Ok(())
    }

    fn descriptor(&mut self, letter: char) -> Result<(), String> {
        let needs = |part: &str, example: &str| {
            format!("`{letter}` needs {part}, as in `{letter}{example}`")
        };
        match letter {
            'S' => _ = self.take('P') || self.take('S'),
            'B' if self.take('N') || self.take('Z') => {}
            'T' => {
                let _ = self.take('L') || self.take('R');
                self.number().ok_or_else(|| needs("a column", "10"))?;
            }
            'A' | 'L' => _ = self.number(),
            'I' | 'B' | 'O' | 'Z' => {
                self.number().ok_or_else(|| needs("a width", "5"))?;
                if self.take('.') {
                    self.number()
                        .ok_or_else(|| needs("digits after its point", "5.3"))?;
                }
            }
            'F' | 'E' | 'D' | 'G' => {
                let _ = letter == 'E' && self.take('S');
                let is_whole = self.number().is_some() && self.take('.') && self.number().is_some();
                if !is_whole {
                    return Err(needs("a width and its decimals", "10.3"));
                }
                if letter != 'F' && self.take('E') {
                    self.number()
                        .ok_or_else(|| needs("the digits of its exponent", "12.3E2"))?;
                }
            }
            _ => return Err(format!("`{letter}` is not an edit descriptor")),
        }
        Ok(())
    }
}
