//! Tokens that are neither words nor numbers: the course's habits, and mistakes.

use std::ops::Range;

use plc_frontend::{Code, Diagnostic, Lookalike, closest};
use plc_middle::Span;

use super::{Compiler, Mode, Step};
use crate::builtins::{Builtin, UNSUPPORTED, UNSUPPORTED_WITH_NAME, is_hidden, public_names};
use crate::dictionary::WordId;
use crate::evaluator::Stop;
use crate::{mistakes, numerals};

impl Compiler<'_> {
    /// A definition may call `:`, but one that starts a line, or has a new name after it, follows a missing `;`.
    pub(super) fn starts_definition(&self, word: WordId, token: &Range<usize>) -> bool {
        let Some(definition) = self.definition.as_ref() else {
            return false;
        };
        if !self.is_builtin(word, ":") {
            return false;
        }
        let mut ahead = self.reader.clone();
        let next = ahead.word(b' ');
        let next = ahead.string(next).to_ascii_lowercase();
        let is_known = self.builtins.contains_key(next.as_str())
            || self.dictionary.find(&next).is_some()
            || numerals::parse(&next, self.base()).is_some();
        definition.is_nameless || (!next.is_empty() && (token.start == 0 || !is_known))
    }

    /// In a definition, `CHAR` before a single character means `[CHAR]`.
    pub(super) fn habitual(&mut self, word: WordId) -> WordId {
        if !self.is_compiling || !self.is_builtin(word, "char") {
            return word;
        }
        let mut ahead = self.reader.clone();
        let next = ahead.word(b' ');
        let next = ahead.string(next);
        if next.chars().count() != 1 || next == ";" || next == "," {
            return word;
        }
        self.report(mistakes::char_in_definition(self.span));
        self.builtin("[char]")
    }

    pub(super) fn unknown(&mut self, token: &str, range: Range<usize>) -> Step {
        let key = token.to_ascii_lowercase();
        let is_listed = |list: &str| list.split_whitespace().any(|known| known == key);
        if is_listed(UNSUPPORTED_WITH_NAME) {
            self.reader.word(b' ');
        } else if !is_listed(UNSUPPORTED) {
            if let Some(length) = self.missing_blank(&key) {
                self.report(mistakes::missing_blank(&token[..length], self.span));
                self.reader.position = (range.start + length) as i64;
                return self.interpret(range.start..range.start + length);
            } else if key == "locals" && self.reader.rest().trim_ascii_start().starts_with(b"|") {
                self.reader.parse(b'|');
                return self
                    .declare_locals("|")
                    .and_then(|()| self.finish_nameless());
            }
        }
        let error = self.unknown_word(token, self.span);

        if self.lacks_file && error.code == Code::UnknownName {
            return Err(Stop::Unknown(Span::NONE));
        }
        if error.code == Code::UnknownName
            && let Some(name) = token.strip_prefix(':')
            && self.lacks_colon_blank(&key)
        {
            self.report(mistakes::glued_colon(name, self.span));
            self.reader.position = (range.start + 1) as i64;
            return self.interpret(range.start..range.start + 1);
        }
        // A slip in a word that reads a name or closes a structure would bring more errors after it.
        let meant = if self.mode == Mode::Reading && token.len() > 3 {
            self.closest_word(token).map(str::to_ascii_lowercase)
        } else {
            None
        };
        match meant
            .filter(|meant| matches!(self.builtins.get(meant.as_str()), Some(Builtin::Staged(..))))
            .and_then(|meant| self.find(&meant))
        {
            Some(word) if error.code == Code::UnknownName => {
                self.report(error);
                let _ = self.interpret_word(word);
                self.give_up_token();
                Ok(())
            }
            _ => Err(error.into()),
        }
    }

    /// Whether the token is `:` and a name, rather than a slip for `:NONAME` or the like.
    fn lacks_colon_blank(&self, key: &str) -> bool {
        let is_slip = self
            .closest_word(key)
            .is_some_and(|word| word.len() > 1 && word.starts_with(':'));
        self.mode == Mode::Reading && !self.is_compiling && !is_slip
    }

    /// The length of the first of two tokens that are written as one.
    fn missing_blank(&mut self, key: &str) -> Option<usize> {
        if let Some(opener) = [".\"", ".(", "(", "\\"]
            .into_iter()
            .find(|opener| key.starts_with(opener))
        {
            return (self.mode != Mode::Prelude).then_some(opener.len());
        }
        let before = key.strip_suffix(';')?;
        if !self.is_compiling {
            return None;
        }
        let is_local = self
            .definition
            .as_ref()
            .is_some_and(|definition| definition.visible.iter().any(|(name, ..)| name == before));
        (is_local || self.find(before).is_some() || numerals::parse(before, self.base()).is_some())
            .then_some(before.len())
    }

    fn closest_word(&self, token: &str) -> Option<&str> {
        let locals = self
            .definition
            .iter()
            .flat_map(|definition| &definition.visible)
            .map(|(name, ..)| name.as_str());
        let builtins = public_names(&self.builtins);
        closest(token, locals.chain(self.dictionary.names()).chain(builtins))
    }

    /// The help for a word that was defined with a ligature or the like in its name.
    fn pasted_name(&self, token: &str) -> Option<String> {
        let mut names = self.dictionary.names().filter(|name| !name.is_ascii());
        let name = names.find(|name| Lookalike::undo(name).eq_ignore_ascii_case(token))?;
        Some(
            Lookalike::all_in(name)
                .next()?
                .advice(&format!("the name `{name}`")),
        )
    }

    pub(super) fn unknown_word(&self, token: &str, span: Span) -> Diagnostic {
        if [UNSUPPORTED, UNSUPPORTED_WITH_NAME]
            .iter()
            .flat_map(|list| list.split_whitespace())
            .any(|known| known.eq_ignore_ascii_case(token))
        {
            return mistakes::unsupported_word(token, span);
        }
        let is_own_name = self.definition.as_ref().is_some_and(|definition| {
            self.dictionary[definition.part]
                .name
                .eq_ignore_ascii_case(token)
        });
        let is_known = |part: &str| {
            let key = part.to_ascii_lowercase();
            self.builtins.contains_key(key.as_str())
                || self.dictionary.find(&key).is_some()
                || numerals::parse(part, self.base()).is_some()
        };
        let mut splits = token
            .char_indices()
            .skip(1)
            .take(40)
            .map(|(index, _)| token.split_at(index));
        let is_glued = |&(left, right): &(&str, &str)| {
            is_known(left)
                && is_known(right)
                && (left.ends_with(char::is_alphanumeric)
                    != right.starts_with(char::is_alphanumeric))
        };
        let help = match () {
            () if is_own_name => Some(
                "a word is hidden until its `;`; call it from inside with `RECURSE`".to_owned(),
            ),
            () if self.dictionary.find(&token.to_ascii_lowercase()).is_some()
                || self
                    .builtins
                    .contains_key(token.to_ascii_lowercase().as_str())
                    && !is_hidden(token) =>
            {
                Some("it is in a word list that is not in the search order".to_owned())
            }
            () if let Some(found) = Lookalike::all_in(token).next() => Some(found.advice("it")),
            () if let Some(help) = self.pasted_name(token) => Some(help),
            () if let Some((left, right)) = splits.find(is_glued) => {
                Some(format!("words are separated by blanks: `{left} {right}`"))
            }
            () => self
                .closest_word(token)
                .map(|word| format!("did you mean `{word}`?")),
        };
        mistakes::unknown_word(token, span).maybe_help(help)
    }
}
