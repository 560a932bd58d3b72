//! Random programs in Forth's own idioms, which no other language shares: aliased memory, defining
//! words, staging, the return stack, `CATCH` and floats.
//!
//! A program is a template filled in by a grammar. `$s` leaves the stacks as they were, `$n` leaves
//! a small number, `$a` the address of a cell and `$f` a float. Numbers stay small, so that EWVM can
//! hold them, and every line after the declarations can be dropped alone, which is how one is shrunk.

use fastrand::Rng;

pub(crate) const INPUT: &str = "q7Z\n";

const DECLARATIONS: &str = r#"variable first  variable second  variable long 3 cells allot  long 4 cells erase
create row 1 , 2 , 3 , 4 ,  create bytes 16 allot  bytes 16 erase
long 1 cells - constant before-long  row value cursor  7 value level  fvariable ratio  2e ratio f!
defer action  ' 1+ is action  : small 1000 mod ;  : slot 3 and cells ;
: table create 4 0 do i , loop does> swap slot + ;  table squares
: from-one create 1 cells - , does> @ swap 3 and 1+ cells + ;  long from-one item
: counter create , does> 1 over +! @ small ;  5 counter ticket
: adder create , does> @ + small ;  9 adder plus-nine
: twice ' dup compile, compile, ; immediate
: unless postpone 0= postpone if ; immediate
: double, 2 * postpone literal ; immediate
: attempt catch if -1 then ;
: dawdle 60000 0 do loop ;  : late! dawdle ! ;
: spread 3 and dup 0 ?do i swap loop ;  : gather 0 swap 0 ?do + loop small ;
"#;

/// How many choices end the recursion, and all the choices.
#[rustfmt::skip]
fn choices(letter: char) -> (usize, &'static [&'static str]) {
    match letter {
        // What may stand outside a definition too.
        't' => (1, &[
            "$k first !", "$v $a !", "$v $a +!", "$v .", "$v to level", "$a to cursor", "$v $b c!", "$v $a c!", "$a ?",
            "$a $a 1 cells move", "bytes $b 5 cmove", "$b 4 $v fill", "long 2@ row 2!", "$f ratio f!", "$f f.", "$f fs.",
            "$v 0 <# #s #> type space", "$v hex . decimal", "$v 5 .r", "depth .", "$v $v .s 2drop",
        ]),
        // What only stands outside one.
        'T' => (1, &[
            "$t", "$t", "$w .", "$w .", "$w $a !", "' $w execute .", "' $w attempt .", "key $a !", "$k $a late!",
            "$k adder plus-nine", "$k counter ticket", "' $u is action", "s\" $k $k + second !\" evaluate", "$k ' level >body !",
            "$k $k > [if] $t [else] $t [then]", "here $k , @ .", "variable second $k second !",
        ]),
        's' => (1, &[
            "$t", "$t", "$n $a !", "$n .", "$n if $s then", "$n 0< if $s else $s then", "$n unless $s then",
            "$n >r $s r> .", "$n $n 2>r $s 2r> - .", "3 0 do i $a +! $s loop", "$n 3 and 0 ?do $s i 1 = if leave then loop",
            "0 6 do i . -2 +loop", "2 begin dup while $s 1- repeat drop", "['] $u is action", "$n 7 mod 0= if $k 1+ throw then",
            "$n 3 and case 0 of $s endof 1 of $s endof endcase", "$n s>d d>f $f f+ ratio f!", "$n ?dup if . then",
        ]),
        // A number from no word that parses.
        'v' => (3, &[
            "$k", "level", "first @ small", "$a @ small", "$b c@", "$a c@", "ticket", "$v plus-nine", "$v action small",
            "$v $v + small", "$v $v * small", "$v $v xor", "$v 7 /", "$v $v min", "$v $v <", "$v spread gather",
            "$v $v $v rot - + small", "$v $v tuck + * small", "$v $v $v 2 pick + + + small", "$v $v 1 roll -", "$f f>d d>s small",
            "$f $f f<", "$v $v 9 */ small", "$v abs $v abs um* d>s small",
        ]),
        'n' => (1, &[
            "$v", "$v", "$w", "$n $n - small", "$n twice $u", "[ $k $k * ] literal", "[ $k ] double,", "$n >r $n r@ + r> - small",
            "['] $w attempt", "$n ['] $u execute", "0 3 0 do 2 0 do i j + + loop loop", "[ before-long ] literal cell+ @ small",
            "$n $n 7 mod / small", "$n 0= if $n else $n then",
        ]),
        'a' => (4, &[
            "first", "second", "long", "cursor", "long $v slot +", "row $v slot +", "$v squares", "$v item", "before-long 2 cells +",
        ]),
        'b' => (1, &["bytes", "bytes 3 +", "bytes $v 7 and +"]),
        'f' => (3, &["1.5e", "-0.25e", "$k s>d d>f", "ratio f@ 99e fmin -99e fmax", "$f $f f+", "$f $f f*", "$f 3e f/", "$f fabs fsqrt", "$f $f fswap f-", "$f fdup f* 50e fmin", "$f floor"]),
        'u' => (4, &["1+", "negate", "2*", "plus-nine"]),
        'k' => (7, &["0", "1", "2", "3", "17", "200", "999"]),
        _ => unreachable!("`${letter}` has no rule"),
    }
}

struct Grammar {
    random: Rng,
    /// How many words `w0`, `w1`… have been defined. Each leaves one number.
    words: usize,
}

/// The declarations, and the lines after them.
pub(crate) fn program(seed: u64) -> (&'static str, Vec<String>) {
    let mut grammar = Grammar {
        random: Rng::with_seed(seed),
        words: 0,
    };
    let mut lines = Vec::new();
    for _ in 0..grammar.random.usize(2..5) {
        let template = [
            "$s $s $n ;",
            "$n { own } $s own $n + small ;",
            "$s $n dup 0> if exit then $s ;",
        ];
        let template = template[grammar.random.usize(..template.len())];
        let body = grammar.expand(template, 4);
        lines.push(format!(": w{} {body}", grammar.words));
        grammar.words += 1;
        for _ in 0..grammar.random.usize(1..4) {
            lines.push(grammar.expand("$T", 4));
        }
    }
    lines.push(
        "first ? second ? long ? long cell+ ? row ? 1 squares ? level . bytes 3 + c@ . ratio f@ f."
            .to_owned(),
    );
    (DECLARATIONS, lines)
}

impl Grammar {
    fn expand(&mut self, template: &str, depth: u32) -> String {
        let mut parts = template.split('$');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (letter, rest) = part.split_at(1);
            text += &self.choose(letter.parse().unwrap(), depth);
            text += rest;
        }
        text
    }

    fn choose(&mut self, letter: char, depth: u32) -> String {
        match (letter, self.words) {
            ('w', 0) => "ticket".to_owned(),
            ('w', words) => format!("w{}", self.random.usize(..words)),
            _ => {
                let (leaves, all) = choices(letter);
                let choice = all[self
                    .random
                    .usize(..if depth == 0 { leaves } else { all.len() })];
                self.expand(choice, depth.saturating_sub(1))
            }
        }
    }
}
