//! The mistakes that are Pascal's own, each in the user's words.

pub(crate) use plc_frontend::mistakes::{
    bad_operands, foreign_sign, real_too_large, unknown_field,
};
use plc_frontend::mistakes::{counted, unsupported};
use plc_frontend::{Code, Diagnostic, closest};
use plc_middle::Span;

use crate::standard::Unit;

pub(crate) const ADD_PARENTHESES: &str =
    "`and` and `or` bind tighter than comparisons, so add parentheses: `(a > b) and (b > c)`";

fn error(
    code: Code,
    message: impl Into<String>,
    span: Span,
    label: impl Into<String>,
) -> Diagnostic {
    Diagnostic::error(code, message).primary(span, label)
}

fn warning(code: Code, message: String, span: Span, label: &str) -> Diagnostic {
    Diagnostic::warning(code, message).primary(span, label)
}

// Text

pub(crate) fn misquoted_text(text: &str, span: Span) -> Diagnostic {
    let mut inner = text.chars();
    let label = if inner.next() == Some('"') {
        "these are double quotes"
    } else {
        "these are curly quotes, from a word processor"
    };
    inner.next_back();
    error(
        Code::Syntax,
        "a string is written between single quotes",
        span,
        label,
    )
    .help(format!("write `'{}'`", inner.as_str().replace('\'', "''")))
}

pub(crate) fn accented_name(name: &str, span: Span) -> Diagnostic {
    error(
        Code::StrayCharacter,
        format!("the name `{name}` has a letter that is not ASCII"),
        span,
        "not a valid name",
    )
    .help("write names without accents")
}

pub(crate) fn nil_as_name(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "`nil` is a reserved word",
        span,
        "this cannot be a name",
    )
}

pub(crate) fn no_condition(directive: &str, span: Span) -> Diagnostic {
    error(
        Code::BadDirective,
        format!(
            "`{{${}}}` has no `{{$IFDEF}}` before it",
            directive.to_uppercase()
        ),
        span,
        "nothing is open here",
    )
}

pub(crate) fn bad_character_code(span: Span) -> Diagnostic {
    error(
        Code::BadNumber,
        "no character has this code",
        span,
        "not a Unicode scalar",
    )
}

// Names

/// The help for a name from another language.
pub(crate) fn foreign_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "int" | "long" => "the type is called `integer`",
        "bool" => "the type is called `boolean`",
        "print" | "println" | "printf" => "write with `write` or `writeln`",
        "len" => "a string's length is `length(s)`",
        "null" => "the empty pointer is `nil`",
        "return" => "assign to `Result`, or leave with `exit(value)`",
        "result" => "only a function has a `Result`",
        _ => return None,
    })
}

pub(crate) fn unit_not_used(name: &str, unit: &str, span: Span) -> Diagnostic {
    error(
        Code::UnknownName,
        format!("`{name}` needs the unit `{unit}`"),
        span,
        format!("declared in `{unit}`"),
    )
    .help(format!("add `uses {unit};` after the program's heading"))
}

pub(crate) fn unknown_unit(name: &str, span: Span) -> Diagnostic {
    if crate::standard::is_refused_unit(&name.to_ascii_lowercase()) {
        return error(
            Code::Unsupported,
            format!("the unit `{name}` is not supported"),
            span,
            "plc cannot compile this",
        );
    }
    let standard = Unit::OPTIONAL.map(Unit::name);
    error(
        Code::MissingFile,
        format!("cannot find the unit `{name}`"),
        span,
        "wanted here",
    )
    .note(format!(
        "plc looks for `{name}.pas` beside this file, beside the program, and in each `--dir`"
    ))
    .maybe_help(closest(name, standard).map(|unit| format!("did you mean `{unit}`?")))
}

pub(crate) fn not_a_unit(file: &str, span: Span) -> Diagnostic {
    error(
        Code::MissingFile,
        format!("`{file}` is not a unit"),
        span,
        "wanted here",
    )
    .help("a unit starts with `unit`, and has an `interface` and an `implementation`")
}

/// Each name with the place where the unit before it, in the ring, uses it.
pub(crate) fn units_in_a_ring(ring: &[(&str, Span)]) -> Diagnostic {
    let (last, span) = ring[ring.len() - 1];
    let names: Vec<_> = ring.iter().map(|(name, _)| format!("`{name}`")).collect();
    let message = format!(
        "the interface of `{last}` uses {}",
        names.join(", which uses ")
    );
    let mut error = error(Code::Cycle, message, span, "this closes the ring");
    for &(name, span) in &ring[..ring.len() - 1] {
        error = error.secondary(span, format!("`{name}` is used here"));
    }
    error.help("move one of these `uses` under `implementation`")
}

pub(crate) fn name_not_supported(name: &str, unit: &str, span: Span) -> Diagnostic {
    error(
        Code::Unsupported,
        format!("`{name}`, of the unit `{unit}`, is not supported"),
        span,
        "plc cannot compile this",
    )
}

pub(crate) fn not_in_unit(name: &str, unit: &str, span: Span) -> Diagnostic {
    error(
        Code::UnknownName,
        format!("cannot find `{name}` in `{unit}`"),
        span,
        "not declared there",
    )
}

pub(crate) fn missing_body(name: &str, span: Span) -> Diagnostic {
    error(
        Code::MissingBody,
        format!("`{name}` is declared ahead, but has no body"),
        span,
        "declared here",
    )
    .help("give its body later in the same block, under the same heading")
}

// Declarations

pub(crate) fn not_constant(span: Span) -> Diagnostic {
    error(
        Code::NotConstant,
        "expected a constant",
        span,
        "not known until the program runs",
    )
}

pub(crate) fn not_a_type(span: Span) -> Diagnostic {
    error(Code::BadType, "expected a type", span, "not a type")
}

pub(crate) fn not_a_member(span: Span) -> Diagnostic {
    error(
        Code::BadType,
        "an enumeration lists names",
        span,
        "not a name",
    )
}

pub(crate) fn not_an_ordinal_type(ty: &str, span: Span) -> Diagnostic {
    error(
        Code::BadType,
        format!("expected an ordinal type, found `{ty}`"),
        span,
        "its values cannot be counted",
    )
    .help("use a range such as `1..10`, `char`, `boolean` or an enumeration")
}

pub(crate) fn length_for_range(length: &str, span: Span) -> Diagnostic {
    error(
        Code::BadType,
        "expected a range, found a number",
        span,
        "both bounds are needed",
    )
    .help(format!("write `1..{length}`"))
}

pub(crate) fn reversed_range(span: Span) -> Diagnostic {
    error(
        Code::BadType,
        "this range is empty",
        span,
        "its first bound is above its last",
    )
    .help("put the lower bound first")
}

pub(crate) fn bad_capacity(span: Span) -> Diagnostic {
    error(
        Code::BadType,
        "a short string holds from 1 to 255 characters",
        span,
        "outside that range",
    )
    .help("a plain `string` has no limit")
}

pub(crate) fn set_too_large(element: &str, span: Span) -> Diagnostic {
    error(
        Code::BadType,
        format!("a set cannot hold every `{element}`"),
        span,
        "its ordinals must lie in 0..255",
    )
    .help("use `byte` or a range such as `1..100`")
}

pub(crate) fn record_holds_itself(span: Span) -> Diagnostic {
    error(
        Code::BadType,
        "a record cannot hold itself",
        span,
        "it would have no end",
    )
    .help("hold a pointer to it, with `^`")
}

pub(crate) fn shared_initial_value(span: Span) -> Diagnostic {
    error(
        Code::BadConstant,
        "only a single variable can have an initial value",
        span,
        "given to several",
    )
    .help("declare each one apart")
}

pub(crate) fn wrong_element_count(wanted: u64, given: usize, span: Span) -> Diagnostic {
    let wanted = counted(wanted as usize, "element");
    error(
        Code::BadConstant,
        format!("expected {wanted}, found {given}"),
        span,
        format!("the array has {wanted}"),
    )
}

pub(crate) fn missing_default(span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        "this parameter needs a default value",
        span,
        "it follows one that has a default",
    )
}

pub(crate) fn missing_result_type(name: &str, span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        format!("the function `{name}` has no result type"),
        span,
        "add `:` and a type here",
    )
    .help("a routine that gives no result is a `procedure`")
}

// Statements

pub(crate) fn assignment_to_constant(name: &str, assigned: Span, declared: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        format!("cannot assign to the constant `{name}`"),
        assigned,
        "assigned here",
    )
    .secondary(declared, "declared as a constant here")
    .help(format!("declare `{name}` under `var` if it has to change"))
}

pub(crate) fn assignment_to_const_parameter(
    name: &str,
    assigned: Span,
    declared: Span,
) -> Diagnostic {
    error(
        Code::NotAssignable,
        format!("cannot change the `const` parameter `{name}`"),
        assigned,
        "changed here",
    )
    .secondary(declared, "declared here")
    .help("drop `const` to change a copy, or write `var` to change the caller's variable")
}

pub(crate) fn assignment_to_counter(name: &str, assigned: Span, head: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        format!("cannot change `{name}` inside its own `for` loop"),
        assigned,
        "changed here",
    )
    .secondary(head, "the loop counts with it")
    .help("use `break` to leave early, or a `while` loop for other steps")
}

pub(crate) fn assignment_to_routine(name: &str, span: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        format!("cannot assign to the routine `{name}`"),
        span,
        "not a variable",
    )
    .note("only a function's own body can set its result")
}

pub(crate) fn assignment_to_open_array(span: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        "cannot assign to an open array as a whole",
        span,
        "its length is the caller's",
    )
    .help("assign its elements")
}

pub(crate) fn not_a_variable(span: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        "expected a variable",
        span,
        "this cannot be changed",
    )
}

pub(crate) fn not_a_statement(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "expected a statement, found a value",
        span,
        "this does nothing",
    )
    .help("to assign to it, add `:=` and a value")
}

pub(crate) fn outside_loop(word: &str, span: Span) -> Diagnostic {
    error(
        Code::BadControl,
        format!("`{word}` is outside any loop"),
        span,
        "no loop is open here",
    )
    .help("`exit` leaves a routine")
}

pub(crate) fn exit_with_value(span: Span) -> Diagnostic {
    error(
        Code::BadControl,
        "only a function can `exit` with a value",
        span,
        "there is no result to set",
    )
}

pub(crate) fn label_not_declared(name: &str, span: Span) -> Diagnostic {
    error(
        Code::UnknownName,
        format!("cannot find the label `{name}`"),
        span,
        "not declared",
    )
    .help(format!("add `label {name};` before `begin`"))
}

pub(crate) fn label_not_placed(name: &str, jump: Span) -> Diagnostic {
    error(
        Code::BadControl,
        format!("no statement has the label `{name}`"),
        jump,
        "nowhere to go",
    )
}

pub(crate) fn label_placed_twice(name: &str, again: Span, first: Span) -> Diagnostic {
    error(
        Code::DuplicateName,
        format!("two statements have the label `{name}`"),
        again,
        "the second",
    )
    .secondary(first, "the first")
}

pub(crate) fn duplicate_case(again: Span, first: Span) -> Diagnostic {
    error(
        Code::DuplicateCase,
        "this `case` label is repeated",
        again,
        "never reached",
    )
    .secondary(first, "already covered here")
}

// Expressions

pub(crate) fn chained_comparison(span: Span) -> Diagnostic {
    error(
        Code::BadOperands,
        "comparisons cannot be chained",
        span,
        "this compares the result of a comparison",
    )
    .help(ADD_PARENTHESES)
}

pub(crate) fn division_by_zero(span: Span) -> Diagnostic {
    error(
        Code::BadConstant,
        "cannot divide by zero",
        span,
        "the divisor is always zero",
    )
}

pub(crate) fn constant_overflow(span: Span) -> Diagnostic {
    error(
        Code::BadConstant,
        "this constant does not fit 64 bits",
        span,
        "it overflows",
    )
}

pub(crate) fn bad_cast(found: &str, target: &str, span: Span) -> Diagnostic {
    error(
        Code::TypeMismatch,
        format!("cannot cast {found} to `{target}`"),
        span,
        "no such conversion",
    )
}

pub(crate) fn no_value(span: Span) -> Diagnostic {
    error(
        Code::TypeMismatch,
        "a procedure gives no value",
        span,
        "a value is needed here",
    )
    .help("only a function has a result")
}

pub(crate) fn no_address(span: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        "only a variable or a routine has an address",
        span,
        "this has none",
    )
}

pub(crate) fn not_indexable(found: &str, base: Span, index: Span) -> Diagnostic {
    error(
        Code::BadIndex,
        format!("cannot index {found}"),
        index,
        "one index too many",
    )
    .secondary(base, "not an array or a string")
}

/// `field` is given if the value is a pointer, which may lead to a record.
pub(crate) fn no_fields(found: &str, span: Span, field: Option<&str>) -> Diagnostic {
    error(
        Code::TypeMismatch,
        format!("{found} has no fields"),
        span,
        "not a record",
    )
    .maybe_help(field.map(|field| format!("follow the pointer first: `^.{field}`")))
}

pub(crate) fn misplaced_width(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "only `write`, `writeln` and `Str` take a width",
        span,
        "remove the `:` and what follows it",
    )
}

pub(crate) fn misplaced_range(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "a range cannot stand here",
        span,
        "expected one value",
    )
}

pub(crate) fn misplaced_list(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "expected one value between these parentheses",
        span,
        "not an expression",
    )
    .note("only the initial value of an array or a record is a list")
}

pub(crate) fn prefix_caret(span: Span) -> Diagnostic {
    error(
        Code::Syntax,
        "`^` goes after a pointer",
        span,
        "before a name, it makes a type",
    )
    .help("write `p^`, or `@x` for an address")
}

// Calls

pub(crate) fn not_callable(name: &str, is: &str, span: Span, is_array: bool) -> Diagnostic {
    error(
        Code::WrongKindOfName,
        format!("`{name}` is {is}, not a routine"),
        span,
        "this cannot be called",
    )
    .maybe_help(is_array.then_some("an index goes in square brackets"))
}

pub(crate) fn no_overload(
    name: &str,
    given: &[String],
    known: Vec<String>,
    span: Span,
) -> Diagnostic {
    let given = if given.is_empty() {
        "no arguments".to_owned()
    } else {
        given.join(" and ")
    };
    let error = error(
        Code::BadArguments,
        format!("no version of `{name}` takes {given}"),
        span,
        "called here",
    );
    known.into_iter().fold(error, |error, heading| {
        error.note(format!("there is `{heading}`"))
    })
}

pub(crate) fn variable_needed(span: Span, parameter: &str, declared: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        "expected a variable for this `var` parameter",
        span,
        "the routine could not change this",
    )
    .secondary(declared, format!("`{parameter}` is declared here"))
}

pub(crate) fn variable_type_differs(
    wanted: &str,
    found: &str,
    span: Span,
    declared: Span,
) -> Diagnostic {
    error(
        Code::TypeMismatch,
        format!("expected a variable of type `{wanted}`, found one of `{found}`"),
        span,
        "not converted",
    )
    .secondary(declared, "a `var` parameter takes only its own type")
}

pub(crate) fn standard_routine_as_value(span: Span) -> Diagnostic {
    error(
        Code::TypeMismatch,
        "a standard routine cannot be a value",
        span,
        "built in",
    )
    .help("declare a routine that calls it, and pass that")
}

pub(crate) fn too_many_lengths(array: &str, span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        format!("too many lengths for `{array}`"),
        span,
        "expected one for each rank",
    )
}

pub(crate) fn wrong_stream(action: &str, name: &str, span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        format!("cannot {action} `{name}`"),
        span,
        "it goes the other way",
    )
}

pub(crate) fn decimals_of_non_real(found: &str, value: Span, decimals: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        format!("{found} has no decimals to write"),
        decimals,
        "only a real takes this",
    )
    .secondary(value, format!("this is {found}"))
}

pub(crate) fn not_writable(found: &str, span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        format!("cannot write {found}"),
        span,
        "it has no written form",
    )
    .help("write its parts one by one")
}

pub(crate) fn not_readable(found: &str, is_boolean: bool, span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        format!("cannot read {found}"),
        span,
        "only numbers, chars, strings and enumerations can be read",
    )
    .help(if is_boolean {
        "read a char or an integer, and compare it"
    } else {
        "read its parts one by one"
    })
}

// Jumps

pub(crate) fn label_of_other_block(name: &str, span: Span, declared: Span) -> Diagnostic {
    error(
        Code::BadControl,
        format!("the label `{name}` belongs to an outer block"),
        span,
        "placed here",
    )
    .secondary(declared, "declared here")
}

pub(crate) fn jump_into_statement(jump: Span, label: Span) -> Diagnostic {
    error(
        Code::BadControl,
        "a jump out of a routine cannot land inside a `for`, a `with` or a `try`",
        jump,
        "",
    )
    .secondary(label, "it would land here")
}

pub(crate) fn jump_across_try(jump: Span, label: Span) -> Diagnostic {
    error(
        Code::BadControl,
        "a `goto` cannot enter or leave a part of a `try`",
        jump,
        "",
    )
    .secondary(label, "it would land here")
}

pub(crate) fn counter_is_a_part(span: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        "the counter of a `for` must be a whole variable",
        span,
        "a part of one",
    )
    .note("only `{$mode tp}` allows this")
}

// Files and bytes

pub(crate) fn file_copied(span: Span) -> Diagnostic {
    error(Code::BadType, "a file cannot be copied", span, "").help("pass it for a `var` parameter")
}

pub(crate) fn unfit_for_files(what: &str, span: Span) -> Diagnostic {
    error(
        Code::BadType,
        format!("a file cannot hold {what}"),
        span,
        "",
    )
}

pub(crate) fn typed_file_has_no_lines(span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        "a typed file has no lines",
        span,
        "not a `Text`",
    )
    .help("use `read`, `write` and `Eof`")
}

pub(crate) fn fill_needs_bytes(span: Span) -> Diagnostic {
    unsupported(crate::refusals::RAW_MEMORY, span)
        .help("`FillChar` can zero a whole variable, or fill an array of scalars with a constant")
}

pub(crate) fn cast_changes_size(span: Span) -> Diagnostic {
    error(
        Code::NotAssignable,
        "a cast is a variable only if both types have one size",
        span,
        "",
    )
}

pub(crate) fn packed_part_lent(span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        "a part of a packed variable cannot be passed for a `var` parameter",
        span,
        "",
    )
    .help("copy it into a variable, and pass that")
}

pub(crate) fn no_variant_for_tag(span: Span) -> Diagnostic {
    error(
        Code::BadArguments,
        "there is no variant part for this tag to choose from",
        span,
        "",
    )
}

// Exceptions

pub(crate) fn class_for_exception(class: &str, span: Span) -> Diagnostic {
    error(
        Code::WrongKindOfName,
        format!("`{class}` is a class, not an exception"),
        span,
        "expected an exception",
    )
    .help(format!("make one with `{class}.Create('…')`"))
}

pub(crate) fn nothing_to_raise(span: Span) -> Diagnostic {
    error(
        Code::BadControl,
        "a bare `raise` belongs in an `except`",
        span,
        "nothing is being handled here",
    )
}

pub(crate) fn unknown_member(name: &str, span: Span) -> Diagnostic {
    error(
        Code::UnknownName,
        format!("there is no member `{name}` here"),
        span,
        "",
    )
    .note("a class has `Create`, `CreateFmt` and `ClassName`")
    .note("an exception has `Message`, `ClassName`, `ToString`, `ErrorCode` and `Free`")
}

// Warnings

pub(crate) fn unknown_mode(name: &str, span: Span) -> Diagnostic {
    warning(
        Code::BadDirective,
        format!("plc has no mode `{name}`"),
        span,
        "this changes nothing",
    )
    .note("the modes are `objfpc`, `fpc`, `delphi`, `tp` and `iso`")
}

pub(crate) fn directive_not_obeyed(kept: &str, span: Span) -> Diagnostic {
    warning(
        Code::BadDirective,
        format!("in plc, {kept}"),
        span,
        "this does not turn that off",
    )
}

pub(crate) fn key_always_pressed(span: Span) -> Diagnostic {
    warning(
        Code::Habit,
        "`KeyPressed` is always true in plc, so this test never ends the loop".to_owned(),
        span,
        "",
    )
    .help("a program's input has no keys waiting to be thrown away, so drop the loop")
}

pub(crate) fn never_used(name: &str, span: Span) -> Diagnostic {
    warning(
        Code::Unused,
        format!("`{name}` is never used"),
        span,
        "declared here",
    )
}

pub(crate) fn read_before_set(name: &str, span: Span) -> Diagnostic {
    warning(
        Code::Unset,
        format!("`{name}` is read before it is set"),
        span,
        "read here",
    )
    .note("plc starts every variable at zero, but other compilers may not")
}

pub(crate) fn result_never_set(name: &str, span: Span) -> Diagnostic {
    warning(
        Code::Unset,
        format!("`{name}` never sets its result"),
        span,
        "declared here",
    )
    .help(format!("assign to `{name}` or to `Result`"))
}

pub(crate) fn index_out_of_range(index: &str, indexes: &str, span: Span) -> Diagnostic {
    warning(
        Code::OutOfRange,
        format!("the index {index} is outside `{indexes}`"),
        span,
        "the program will stop here",
    )
}

pub(crate) fn value_out_of_range(value: &str, ty: &str, wraps: bool, span: Span) -> Diagnostic {
    let label = if wraps {
        "it will wrap around"
    } else {
        "the program will stop here"
    };
    warning(
        Code::OutOfRange,
        format!("{value} is outside the range of `{ty}`"),
        span,
        label,
    )
}

pub(crate) fn loop_passes_bounds(index: &str, indexes: &str, span: Span, head: Span) -> Diagnostic {
    warning(
        Code::OutOfRange,
        format!("this loop takes the index to {index}, which is outside `{indexes}`"),
        span,
        "the program will stop here",
    )
    .secondary(head, "the loop's bounds")
    .help("`low` and `high` give an array's own bounds")
}

pub(crate) fn empty_body(statement: &str, keyword: &str, semicolon: Span) -> Diagnostic {
    warning(
        Code::Habit,
        format!("this `{statement}` has nothing to do"),
        semicolon,
        &format!("this `;` ends the `{statement}`"),
    )
    .help(format!(
        "remove the `;` after `{keyword}`, so that the next statement is its body"
    ))
}

pub(crate) fn backslash_n(span: Span) -> Diagnostic {
    warning(
        Code::Habit,
        "`\\n` is two characters in Pascal".to_owned(),
        span,
        "not a line break",
    )
    .help("use `writeln`, or `#10`")
}
