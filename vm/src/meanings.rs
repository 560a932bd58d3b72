//! What each instruction does, in a line, for an editor to show.

use crate::Dialect;

/// Each row has mnemonics, their effect on the stack, and their meaning; the top of the stack is last.
const BOTH: &str = "\
pushi|-- n|Pushes an integer.
pushf|-- x|Pushes a real.
pushs|-- s|Pushes a string.
add sub mul|m n -- r|Adds, subtracts or multiplies two integers.
div mod|m n -- r|The truncated quotient, or the remainder, of two integers.
inf infeq sup supeq|m n -- truth|`<`, `<=`, `>` or `>=` on integers.
finf finfeq fsup fsupeq|x y -- truth|`<`, `<=`, `>` or `>=` on reals.
fadd fsub fmul fdiv|x y -- z|Arithmetic on reals.
fsin fcos|x -- y|The sine or the cosine, in radians.
not|n -- truth|1 for 0, and 0 for anything else.
and or|m n -- truth|Logical, not bit by bit.
equal|v w -- truth|Whether two values are the same. It does not compare the text of strings.
check|n -- n|Fails unless the number is within the two bounds.
itof|n -- x|An integer as a real.
stri strf|n -- s|A number as text.
strlen|s -- n|The length of a string.
charat|s n -- code|The code of the character at an index.
swap|v w -- w v|Exchanges the top two values.
pushg pushl|-- v|Pushes a global, or a variable of this call.
storeg storel|v --|Stores into a global, or a variable of this call.
load|address -- v|The value at an address.
store|address v --|Stores at an address.
jump|--|Goes to a label.
jz|v --|Goes to a label if the value is 0.
pusha|-- code|Pushes a routine's address.
call|code --|Calls a routine.
stop|--|Ends the program.
err|--|Stops the program with this message.
read|-- s|Reads a line.
writei writef writes writechr|v --|Writes an integer, a real, a string, or the character of a code.
writeln|--|Ends the line of output.";

const UNTYPED: &str = "\
start|--|Sets `fp` to the top of the stack. What lies below are the globals.
return|--|Goes back to the caller. On EWVM it drops nothing from the stack.
nop|--|Does nothing.
ftoi|x -- n|Truncates a real.
atoi atof|s -- n|The number that a string starts with.
concat|s t -- r|Joins two strings, the top one first. EWVM keeps 100 characters.
chrcode|s -- code|The code of the first character.
pushn|-- 0 … 0|Pushes so many zeros.
pop popn|v … --|Drops so many values; `popn` takes the count from the stack.
dup dupn|v -- v v …|Pushes so many copies of the top value.
copy copyn|v w -- v w v w|Copies so many values from the top.
pushgp pushfp pushsp|-- address|The address of the globals, of the frame, or of the top value.
padd|address n -- address|Moves an address on by so many cells.
loadn|address n -- v|The value so many cells after an address.
storen|address n v --|Stores so many cells after an address. The value cannot be an address.
alloc allocn|-- address|Makes a block of so many cells.
pushst|-- address|The address of the block of that number.
popst|--|Removes the last block.
free|address --|Always fails on EWVM.";

const TYPED: &str = "\
return|results --|Goes back to the caller, with the results.
invoke|parameters -- results|Calls the routine of that name.
catch|parameters -- results|Calls a routine, and goes to the label with a code if that throws or fails.
throw|code --|Goes to the nearest `catch`.
rethrow|--|Throws again what this call caught last.
caught|-- n|The kind of what this call caught last.
switch|n --|Goes to the label for that number, or else to the last.
dup drop|v -- …|Copies or drops the top value.
pushnil|-- v|The zero of a pointer, dynamic array or routine type.
addrg addrl|-- address|The address of a global, or of a variable of this call.
wadd wsub wmul|m n -- r|Arithmetic that wraps to 64 bits.
floordiv floormod|m n -- r|The quotient rounded down, or its remainder.
bitand bitor bitxor shl shr sar|m n -- r|On bits. `shr` fills with zeros, and `sar` with the sign.
below|m n -- truth|`<` without sign.
fquot|x y -- z|Divides reals, and fails if the divisor is 0.
fneg fabs fsqrt fatan fexp fln|x -- y|A function of a real.
fsingle|x -- y|The nearest real of single precision.
fpow|x y -- z|`x` to the power `y`.
trunc round|x -- n|A real as an integer: towards zero, or to the nearest.
setchar|address n code --|Changes a character of a string variable.
append appendchr|address v --|Adds a string or a character to a string variable.
join|s t -- r|Joins two strings.
cut|address skipped count --|Takes a part out of a string variable.
substr|s skipped count -- t|A part of a string.
compare|s t -- n|-1, 0 or 1, by the order of two strings.
strchr|code -- s|A character as a string.
strfixed strexp|x decimals -- s|A real as text, with a point or with an exponent.
scani scanf|s -- n|The number that a string starts with.
index element|address n -- address|An element of a fixed array, or of a dynamic one.
field|address -- address|A field of a record.
move|to from --|Copies an array or a record.
clear fill|address … --|Gives a variable its starting value, or fills an array.
new dispose|… -- …|Makes an object, or ends one.
deref point|v -- w|From a pointer to an address, or back.
coincide|p q -- truth|Whether two pointers lead to one place.
slice|v -- s|All the elements of an array, as a slice.
subslice|s i j -- s|The elements of a slice from one index to another.
length resize|… -- …|The length of a dynamic array, or a new length for one.
reserve|n --|Makes the bytes below that address valid.
loadb loadw loadf|n -- v|A byte, an integer or a real from byte memory.
storeb storew storef|n v --|Stores a byte, an integer or a real in byte memory.
fillb moveb|n m k --|Fills or copies a run of bytes.
writepad writeb|… --|Writes a string right-aligned in a width, or one byte.
stdout stderr flush|--|Chooses the stream to write to, or flushes it.
readrest skipline|-- …|Reads the rest of the line, or skips it with its end.
readi readf readchr readb peekchr|-- v|Reads a number, a character or a byte, or looks at the next character.
fileopen|path mode -- handle|Opens a file. A negative result is an error.
fileclose|handle --|Closes a file.
filedelete|path -- status|Deletes a file.
filerename|old new -- status|Gives a file another path.
filesize|handle -- n|The bytes in a file.
fileresize|handle n -- status|Cuts a file, or lengthens it with zeros.
fileread|handle position n -- bytes|Up to `n` bytes of a file, as a string.
filewrite|handle position bytes -- status|Writes a string of bytes into a file.
encode decode|s -- t|Text as its bytes in UTF-8, and back.
clock|-- n|Microseconds since 1970.
argcount|-- n|How many words the program was started with.
argument|n -- s|One of those words, from 1.";

/// Each mnemonic of the dialect, with its effect on the stack and its meaning.
pub fn meanings(
    dialect: Dialect,
) -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let rows = BOTH.lines().chain(
        if dialect == Dialect::Plc {
            TYPED
        } else {
            UNTYPED
        }
        .lines(),
    );
    let cells = rows
        .filter_map(|row| row.split_once('|'))
        .filter_map(|(names, rest)| Some((names, rest.split_once('|')?)));
    cells.flat_map(|(names, (effect, meaning))| {
        names.split(' ').map(move |name| (name, effect, meaning))
    })
}

#[cfg(test)]
mod tests {
    use strum::VariantNames;

    use super::*;

    #[test]
    fn every_instruction_has_a_meaning() {
        let typed = crate::typed::Plain::VARIANTS
            .iter()
            .map(|&name| (Dialect::Plc, name));
        for (dialect, name) in crate::ewvm::mnemonics()
            .map(|name| (Dialect::Ewvm, name))
            .chain(typed)
        {
            assert_eq!(
                meanings(dialect).filter(|row| row.0 == name).count(),
                1,
                "{name}"
            );
        }
    }
}
