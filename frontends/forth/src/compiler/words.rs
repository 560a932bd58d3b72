//! The built-in words that act in the compiler. An entry may have several names.

use super::control::Structure::{Do, For};
use super::including::Times::{Again, Once};
use super::{Action, Compiler};
use crate::code::Bank::{Cells, Floats};
use crate::code::{Instruction, address};
use crate::dictionary::SearchOrder;

#[rustfmt::skip]
pub(crate) const IMMEDIATE: &[(&str, Action)] = &[
    (";", |c| c.semicolon()),
    ("does>", |c| c.does()),
    ("recursive", |c| c.recursive()),
    ("recurse", |c| { let part = c.current()?.part; c.emit(Instruction::Call(part)) }),
    ("exit", |c| c.emit(Instruction::Exit)),
    ("[", |c| c.set_compiling(false)),

    ("if", |c| c.if_()), ("else", |c| c.else_()), ("then endif", |c| c.then()), ("ahead", |c| c.ahead()),
    ("begin", |c| c.begin()), ("until", |c| c.go_back(true)), ("again", |c| c.go_back(false)),
    ("while", |c| c.while_()), ("repeat", |c| c.repeat()),
    ("do", |c| c.do_(Do, "2>r", false)), ("?do", |c| c.do_(Do, "(?do)", true)), ("+do", |c| c.do_(Do, "(+do)", true)),
    ("u+do", |c| c.do_(Do, "(u+do)", true)), ("-do", |c| c.do_(Do, "(-do)", true)), ("for", |c| c.do_(For, "(for)", false)),
    ("loop", |c| c.loop_(Do, "(loop)")), ("+loop", |c| c.loop_(Do, "(+loop)")), ("-loop", |c| c.loop_(Do, "(-loop)")),
    ("next", |c| c.loop_(For, "(next)")), ("leave", |c| c.leave()),
    ("case", |c| c.case()), ("of", |c| c.of()), ("endof", |c| c.endof()), ("endcase", |c| c.endcase()),

    ("locals|", |c| c.declare_locals("|")), ("{", |c| c.declare_locals("}")), ("{:", |c| c.declare_locals(":}")),
    ("to is", |c| c.assign()), ("action-of", |c| c.action_of()),

    ("(", |c| c.comment()),
    ("\\ #!", |c| { c.reader.skip_line(); Ok(()) }),
    (".(", |c| c.dot_paren()),
    (".\"", |c| { let text = c.quoted(b'"'); c.text_to_print(text) }),
    (".\\\"", |c| { let text = c.escaped(); c.text_to_print(text) }),
    ("s\"", |c| { let text = c.quoted(b'"'); c.string(&text) }),
    ("s\\\"", |c| { let text = c.escaped(); c.string(&text) }),
    ("c\"", |c| c.counted_string()),
    ("abort\"", |c| c.abort_quote()),
    ("[char]", |c| c.character().and_then(|code| c.emit(Instruction::cell(code)))),
    ("[']", |c| c.tick().and_then(|token| c.give(&[token]))),

    ("literal", |c| c.literal_of(&[Cells])), ("2literal", |c| c.literal_of(&[Cells, Cells])),
    ("fliteral", |c| c.literal_of(&[Floats])), ("sliteral", |c| c.sliteral()),
    ("postpone", |c| c.named_word().and_then(|word| c.postpone(word))),
    ("[compile]", |c| c.named_word().and_then(|word| c.compile_word(word))),
    ("]]", |c| c.postpone_all()),
    // It is found only by `]]`, and is listed so that it is known.
    ("[[", |c| Err(crate::mistakes::closes_nothing("[[", "]]", c.span).into())),

    ("[if]", |c| { let holds = c.pop().map(|flag| flag != 0); c.condition(holds) }),
    ("[ifdef]", |c| { let holds = c.is_defined(); c.condition(holds) }),
    ("[ifundef]", |c| { let holds = c.is_defined().map(|is_defined| !is_defined); c.condition(holds) }),
    ("[else]", |c| c.skip_condition(false)),
    ("[then] [endif]", |c| { c.open_conditions.pop(); Ok(()) }),
    ("[defined]", |c| c.is_defined().and_then(|is_defined| c.push(-i64::from(is_defined)))),
    ("[undefined]", |c| c.is_defined().and_then(|is_defined| c.push(i64::from(is_defined) - 1))),
];

#[rustfmt::skip]
pub(crate) const ORDINARY: &[(&str, Action)] = &[
    (":", |c| c.colon()),
    (":noname", |c| c.noname()),
    ("immediate", |c| { if let Some(word) = c.latest {
c.dictionary.words[word].is_immediate = true;
} Ok(()) }),
    ("latestxt", |c| { let token = c.latest.map_or(0, |word| c.dictionary.take_token(word)); c.push(token) }),
    ("]", |c| c.set_compiling(true)),
    ("]l", |c| c.set_compiling(true).and_then(|()| c.literal_of(&[Cells]))),
    ("compile,", |c| c.pop_token().and_then(|word| c.compile_word(word))),
    ("cs-pick", |c| c.move_control(true)), ("cs-roll", |c| c.move_control(false)),

    ("create", |c| c.create().map(drop)), ("buffer:", |c| c.buffer_colon()),
    ("variable", |c| c.variable(1, true)), ("2variable", |c| c.variable(2, false)), ("fvariable", |c| c.variable(1, true)),
    ("constant", |c| c.constant(&[Cells])), ("2constant", |c| c.constant(&[Cells, Cells])), ("fconstant", |c| c.constant(&[Floats])),
    ("value", |c| c.value(&[Cells])), ("2value", |c| c.value(&[Cells, Cells])), ("fvalue", |c| c.value(&[Floats])),
    ("defer", |c| c.defer()), ("marker", |c| c.marker()),
    ("alias", |c| c.alias(Compiler::pop_token, false)), ("synonym", |c| c.alias(Compiler::named_word, true)),
    ("begin-structure", |c| c.begin_structure()), ("end-structure", |c| c.end_structure()),
    ("+field", |c| c.field(None)), ("field: ffield:", |c| c.field(Some(8))), ("cfield:", |c| c.field(Some(1))),

    ("'", |c| c.tick().and_then(|token| c.push(token))),
    ("char", |c| c.character().and_then(|code| c.push(code))),
    ("word", |c| c.word()), ("parse", |c| c.parse()),
    ("parse-name parse-word", |c| { let range = c.reader.word(b' '); c.push_source(range) }),
    ("refill", |c| { let has_more = c.reader.refill(c.source); c.push(-i64::from(has_more)) }),
    (">in", |c| c.push(address::TO_IN)), ("state", |c| c.push(address::STATE)),
    ("source-id", |c| c.push_source_id()), ("save-input", |c| c.save_input()), ("restore-input", |c| c.restore_input()),
    ("include", |c| c.include(Again)), ("require needs", |c| c.include(Once)),
    ("included", |c| c.included(Again)), ("required", |c| c.included(Once)),

    ("forth-wordlist", |c| c.push(SearchOrder::FORTH)),
    ("wordlist", |c| { let list = c.new_list(""); c.push(list) }), ("vocabulary", |c| c.vocabulary()),
    ("get-order", |c| c.get_order()), ("set-order", |c| c.set_order()),
    ("get-current", |c| c.push(c.dictionary.order.current)),
    ("set-current", |c| c.pop_list().map(|list| c.dictionary.order.current = list)),
    ("definitions", |c| c.first_list().copied().map(|list| c.dictionary.order.current = list)),
    ("forth", |c| c.first_list().map(|first| *first = SearchOrder::FORTH)),
    (">order", |c| c.pop_list().and_then(|list| c.search_first(list))),
    ("also", |c| c.also()), ("previous", |c| c.previous()), ("only", |c| c.only()),
    ("search-wordlist", |c| c.search_wordlist()), ("order", |c| c.show_order()), ("words", |c| c.show_words()),
    ("environment?", |c| c.environment_query()), ("see", |c| c.see()),

    ("find", |c| c.find_counted()), ("evaluate", |c| c.evaluate()),
];
