//! Word lists, the order in which they are searched, and `ENVIRONMENT?`.

use plc_frontend::SymbolKind;

use super::{Compiler, Step};
use crate::builtins::public_names;
use crate::code::{Bank, Instruction, STACK_CELLS};
use crate::dictionary::{Kind, ListId, SearchOrder, WordId};
use crate::evaluator::Stop;
use crate::limits::{MOST_LISTS_SEARCHED, MOST_LOCALS};

/// The standard's codes.
const ORDER_OVERFLOW: i64 = -49;
const ORDER_UNDERFLOW: i64 = -50;
const BAD_ADDRESS: i64 = -9;

/// The first that a program makes.
const FIRST_LIST: ListId = SearchOrder::ROOT + 1;

impl Compiler<'_> {
    pub(super) fn new_list(&mut self, name: &str) -> ListId {
        self.dictionary.list_names.push(name.to_owned());
        FIRST_LIST + self.dictionary.list_names.len() as i64 - 1
    }

    pub(super) fn pop_list(&mut self) -> Step<ListId> {
        let list = self.pop()?;
        let lists = SearchOrder::FORTH..FIRST_LIST + self.dictionary.list_names.len() as i64;
        if lists.contains(&list) {
            Ok(list)
        } else {
            Err(Stop::Thrown(BAD_ADDRESS))
        }
    }

    /// The list that is searched first.
    pub(super) fn first_list(&mut self) -> Step<&mut ListId> {
        self.dictionary
            .order
            .lists
            .last_mut()
            .ok_or(Stop::Thrown(ORDER_UNDERFLOW))
    }

    pub(super) fn search_first(&mut self, list: ListId) -> Step {
        let lists = &mut self.dictionary.order.lists;
        if lists.len() == MOST_LISTS_SEARCHED {
            return Err(Stop::Thrown(ORDER_OVERFLOW));
        }
        lists.push(list);
        Ok(())
    }

    pub(super) fn also(&mut self) -> Step {
        let list = *self.first_list()?;
        self.search_first(list)
    }

    pub(super) fn previous(&mut self) -> Step {
        self.dictionary
            .order
            .lists
            .pop()
            .map(drop)
            .ok_or(Stop::Thrown(ORDER_UNDERFLOW))
    }

    pub(super) fn only(&mut self) -> Step {
        self.dictionary.order.lists = vec![SearchOrder::ROOT; 2];
        Ok(())
    }

    pub(super) fn get_order(&mut self) -> Step {
        let lists = self.dictionary.order.lists.clone();
        for &list in &lists {
            self.push(list)?;
        }
        self.push(lists.len() as i64)
    }

    pub(super) fn set_order(&mut self) -> Step {
        let count = match usize::try_from(self.pop()?) {
            Err(_) => return self.only(),
            Ok(count) if count > MOST_LISTS_SEARCHED => return Err(Stop::Thrown(ORDER_OVERFLOW)),
            Ok(count) => count,
        };
        let mut lists = (0..count)
            .map(|_| self.pop_list())
            .collect::<Step<Vec<_>>>()?;
        lists.reverse();
        self.dictionary.order.lists = lists;
        Ok(())
    }

    /// A word that puts a new list in the place of the first.
    pub(super) fn vocabulary(&mut self) -> Step {
        let make = |this: &mut Self, name: &str| {
            let replace_first = Instruction::Staged(|compiler| {
                let list = compiler.pop_list()?;
                *compiler.first_list()? = list;
                Ok(())
            });
            Ok((
                Kind::Colon,
                vec![Instruction::cell(this.new_list(name)), replace_first],
            ))
        };
        self.define(SymbolKind::Type, make).map(drop)
    }

    /// Takes a string, and gives it as a name is looked up.
    fn pop_key(&mut self) -> Step<String> {
        Ok(self.pop_text()?.to_ascii_lowercase())
    }

    pub(super) fn search_wordlist(&mut self) -> Step {
        let list = self.pop_list()?;
        let key = self.pop_key()?;
        match self.find_in(list, &key) {
            Some(word) => self.push_found(word),
            None => self.push(0),
        }
    }

    /// Its token, and 1 if it is immediate or else -1.
    pub(super) fn push_found(&mut self, word: WordId) -> Step {
        if let Some(address) = self.setting_address(word) {
            self.settings.remove(&address);
        }
        let token = self.dictionary.take_token(word);
        self.push(token)?;
        self.push(if self.dictionary[word].is_immediate {
            1
        } else {
            -1
        })
    }

    fn list_name(&self, list: ListId) -> String {
        match list {
            SearchOrder::FORTH => "Forth".to_owned(),
            SearchOrder::ROOT => "Root".to_owned(),
            _ => match self.dictionary.list_names[(list - FIRST_LIST) as usize].as_str() {
                "" => format!("<{list}>"),
                name => name.to_owned(),
            },
        }
    }

    pub(super) fn show_order(&mut self) -> Step {
        let order = &self.dictionary.order;
        let searched: String = order
            .lists
            .iter()
            .rev()
            .map(|&list| self.list_name(list) + " ")
            .collect();
        self.print(format!("{searched}    {} ", self.list_name(order.current)).as_bytes())
    }

    /// Those of the first list, the newest first.
    pub(super) fn show_words(&mut self) -> Step {
        let list = *self.first_list()?;
        let is_in_list = |name: &&str| {
            self.dictionary
                .find_in(list, &name.to_ascii_lowercase())
                .is_some()
        };
        let mut names: Vec<_> = self.dictionary.names().filter(is_in_list).collect();
        names.reverse();
        if list == SearchOrder::FORTH {
            names.extend(public_names(&self.builtins));
        }
        self.print(format!("\n{} ", names.join(" ")).as_bytes())
    }

    pub(super) fn environment_query(&mut self) -> Step {
        let key = self.pop_key()?;
        let cells = match key.as_str() {
            "/counted-string" | "max-char" => vec![255],
            "/hold" => vec![256],
            "/pad" => vec![super::literals::PAD_BYTES],
            "address-unit-bits" => vec![8],
            "max-n" => vec![i64::MAX],
            "max-u" => vec![-1],
            "max-d" => vec![-1, i64::MAX],
            "max-ud" => vec![-1, -1],
            "stack-cells" | "return-stack-cells" | "floating-stack" => vec![STACK_CELLS as i64],
            "#locals" => vec![MOST_LOCALS as i64],
            "wordlists" => vec![MOST_LISTS_SEARCHED as i64],
            "floored" | "core" | "core-ext" | "double" | "double-ext" | "exception"
            | "exception-ext" | "file" | "file-ext" | "floating" | "floating-ext" | "locals"
            | "locals-ext" | "memory-alloc" | "search-order" | "search-order-ext" | "string" => {
                vec![-1]
            }
            "max-float" => {
                self.evaluator
                    .push(Bank::Floats, f64::MAX.to_bits() as i64)?;
                Vec::new()
            }
            _ => return self.push(0),
        };
        cells
            .into_iter()
            .chain([-1])
            .try_for_each(|cell| self.push(cell))
    }
}
