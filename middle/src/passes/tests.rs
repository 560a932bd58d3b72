//! Each pass alone, on a module with what it should change and what it must not.

use super::*;
use crate::analysis::Graph;
use crate::ir::Kind;
use crate::target::Costs;
use crate::text::{parse, print};

const TARGET: TargetDescription = TargetDescription {
    integers: -9999..=9999,
    is_exact_one_past: true,
    has_bit_operations: false,
    has_square_root: false,
    has_single_precision: false,
    has_small_division: true,
    costs: Costs {
        of: |expr| u32::from(!matches!(expr.kind, Kind::Local(_) | Kind::Global(_))),
        keep: 2,
        reuse: 1,
        unrolling_pays: true,
        copying_by_parts_pays: true,
        has_registers: false,
        room: 1000,
    },
};

fn before_and_after(text: &str, pass: impl FnOnce(&mut Module)) -> String {
    let mut module = parse(text).unwrap();
    let before = print(&module);
    pass(&mut module);
    assert_eq!(crate::verify(&module), Ok(()));
    let after = print(&module);
    assert_ne!(before, after);
    format!("{before}\n// becomes\n\n{after}")
}

/// Each entry names a pass, gives it its arguments, and has the module whose entry it is to run on.
macro_rules! passes {
    ($($pass:ident |$builder:ident, $analysis:pat_param, $survey:pat_param| $arguments:tt $text:literal)*) => {$(
        #[test]
        fn $pass() {
            insta::assert_snapshot!(before_and_after($text, |module| {
                module.functions.values_mut().for_each(|function| function.body.settled_at = Some(0));
                let survey = Survey::of(module);
                let $builder = &mut Builder::edit(module, FunctionId::ENTRY);
                let $analysis = &mut Analysis::of($builder, &TARGET, &survey).unwrap();
                let $survey = &survey;
                _ = $pass::$pass $arguments;
            }));
        }
    )*};
}

passes! {
    append_in_place |builder, _, survey| (builder, survey) r#"
global s: string
fn main() {
    $s = concat($s, char_to_text('c'))
    $s = concat("a", $s)
}"#

    count_past_limit |builder, _, _| (builder) "
fn main() {
    var i = 1
again:
    write(i)
    if i < 9 {
        i = i + 1
        jump again
    }
}"

    flatten_sequences |builder, _, _| (builder) "
fn main() {
    var n: int
    write(1 + do(n = read_int(), n))
    write(n + do(n = 2, n))
    n + read_int()
    n +? 1
}"

    fold_branches |builder, _, _| (&mut builder.body) "
fn main() {
    if false { write(1) }
    if !at_end() { write(2) }
    switch 2, 1..2 low, else high
low:
    stop
high:
    stop
}"

    forward_values |builder, analysis, _| (builder, &TARGET, analysis, &Uses::of(&builder.body, analysis)) "
fn main() {
    var n = read_int()
    var passes_output = n + 1
    var traps = 1 /? n
    var reads_old = n * 2
    n = 5
    write(n)
    write(passes_output + traps + reads_old)
}"

    hoist_invariants |builder, analysis, _| (builder, &TARGET, analysis, &Loops::of(&Graph::of(&builder.body))) "
fn main() {
    var n = read_int()
    var i: int
    while i < n * 2 {
        write(i + 9 /? n)
        i = i + 1
    }
}"

    inline_calls |builder, _, survey| (builder, &TARGET, survey, &mut Room(1000)) "
fn main() { write(read_int() + @size(@twice(3)) + @endless()) }
fn twice(n: int) -> int { return n *? 2 }
fn size(n: int) -> int {
    if n < 0 { return 0 -? n }
    return n
}
fn endless() -> int { return @endless() }"

    invert_loops |builder, _, _| (&mut builder.body) "
fn main() {
    var n = read_int()
    while n > 0 { n = n / 2 }
}"

    localise_globals |builder, _, survey| (builder, survey) "
global own: int
global shared: int
fn main() { $own = $shared + @other() }
fn other() -> int { return $shared }"

    merge_blocks |builder, _, _| (&mut builder.body) "
fn main() {
    write(1)
only_way:
    write(2)
loop:
    write(3)
    jump loop
}"

    merge_output |builder, _, _| (builder) r#"
fn main() {
    var n: int
    write("a")
    n = 1
    write(2)
    write_padded("b", 3)
    n = n +? 1
    write('c')
    write_line()
}"#

    narrow_by_ranges |builder, analysis, _| (builder, &TARGET, analysis) "
global a: [0..9]int
fn main() {
    var i: int
    var n = read_int()
    while i < 10 {
        $a[i]? = (i *? 3 +? n) /? 7
        $a[n +? 1]? = check<0, 9>(i) %? n
        i = i +? 1
    }
    write(ordinal(i > 3))
}"

    propagate_values |builder, analysis, _| (builder, analysis) "
global g: int
global a: [0..9]int
fn main() {
    var n = read_int()
    var copy = n
    var place = &$a[2]
    $g = 6
    *place = $g *? 7 + copy
    @change()
    write($g)
}
fn change() { $g = 0 }"

    remove_dead_blocks |builder, _, _| (&mut builder.body) "
fn main() {
    stop
    write(1)
}"

    remove_dead_stores |builder, analysis, _| (builder, analysis, &Uses::of(&builder.body, analysis)) "
fn main() {
    var n = 0
    var traps = 1 /? n
    var feeds_itself: int
    while !at_end() { feeds_itself = feeds_itself + 1 }
    write(n)
}"

    share_subexpressions |builder, analysis, _| (builder, &TARGET, analysis, &Loops::of(&analysis.graph)) "
fn main() {
    var n = read_int()
    write((n *? n +? 1) * (n *? n +? 1))
    write((n - 1) * (n - 1))
}"

    simplify_algebra |builder, _, _| (builder, &TARGET) "
fn main() {
    var n: int
    write(2 *? 3 +? 4)
    write(1 /? 0)
    write(99 *? 999 /? 99)
    write(1 *? n + 2 +? 3)
    write((n +? 2) +? -2)
    write(read_int() * 0 + n * 0)
    if bit_and(0 - ordinal(n < 1), 0 - ordinal(n - 5 > 0)) == 0 { stop }
}"

    split_aggregates |builder, _, _| (builder, &TARGET) "
fn main() {
    var known: [1..2]int
    var indexed: [1..2]int
    known[1] = read_int()
    indexed = known
    write(indexed[known[1]]?)
}"

    thread_jumps |builder, _, _| (&mut builder.body) "
fn main() {
    var found: bool
    if at_end() { found = true } else { }
    if found { write(1) }
}"

    unroll_loops |builder, analysis, _| (&mut builder.body, &TARGET, analysis, &mut Room(1000)) "
fn main() {
    var i = 0
again:
    write(i)
    i = i + 1
    if i < 2 { jump again }
}"
}

#[test]
fn dropping_checks_keeps_what_wraps() {
    let text = "global a: [1..2]int\nfn main() { write(check<1, 2>($a[1]? +? 1) *% 2) }";
    insta::assert_snapshot!(before_and_after(text, |module| drop_checks(module, false)));
}

#[test]
fn the_passes_open_the_way_for_one_another() {
    let text = "
global total: int
fn main() {
    var i = 1
    while i <= 4 {
        @add(&$total, i *? i)
        i = i +? 1
    }
    if $total > 99 { @never() }
    write($total)
}
fn add(to: &int, n: int) { *to = *to +? n }
fn never() { @never() }";
    insta::assert_snapshot!(before_and_after(text, |module| optimise(
        module,
        &TARGET,
        Level::Optimised
    )));
}
