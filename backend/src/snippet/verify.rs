//! Follows a snippet on a stack of types, as part of the IR's verifier.
//!
//! EWVM's values are numbers, strings and addresses. A type of the IR may stand for several of those,
//! since the library holds a block in an `int` or a `string`, and 0 where there is none. So each value
//! has a set of kinds, and a step is refused if it can take none of them.

use plc_middle::{Instructions, TypeId};
use plc_vm::ewvm::{Counted, Plain};

use super::{Snippet, Step};

#[derive(Clone, Copy, Debug)]
struct Kinds {
    number: bool,
    string: bool,
    address: bool,
}

const ANY: Kinds = Kinds {
    number: true,
    string: true,
    address: true,
};
const NUMBER: Kinds = Kinds {
    number: true,
    string: false,
    address: false,
};
const STRING: Kinds = Kinds {
    number: false,
    string: true,
    address: false,
};
const ADDRESS: Kinds = Kinds {
    number: false,
    string: false,
    address: true,
};

impl Kinds {
    fn of(ty: TypeId) -> Self {
        match ty {
            TypeId::REAL | TypeId::BOOL | TypeId::CHAR => NUMBER,
            TypeId::STRING => ANY,
            _ => Self {
                string: false,
                ..ANY
            },
        }
    }

    fn overlaps(self, other: Self) -> bool {
        (self.number && other.number)
            || (self.string && other.string)
            || (self.address && other.address)
    }
}

impl Instructions for Snippet {
    fn verify(&self, operands: &[TypeId], result: TypeId) -> Result<(), String> {
        let mut stack: Vec<_> = operands.iter().copied().map(Kinds::of).collect();
        for step in &self.0 {
            if follow(step, &mut stack).is_none() {
                return Err(format!("`{step}` cannot take what is on the stack"));
            }
        }
        let is_result = match stack[..] {
            [] => result == TypeId::UNIT,
            [left] => result != TypeId::UNIT && left.overlaps(Kinds::of(result)),
            _ => false,
        };
        if is_result {
            Ok(())
        } else {
            Err("what it leaves is not its result".to_owned())
        }
    }
}

/// None if the step does not find what it needs.
fn follow(step: &Step, stack: &mut Vec<Kinds>) -> Option<()> {
    match *step {
        Step::Kept => stack.insert(0, ANY),
        Step::Keep if stack.is_empty() => return None,
        Step::Keep => _ = stack.remove(0),
        Step::Plain(Plain::Swap) => stack.last_chunk_mut::<2>()?.reverse(),
        Step::Counted(Counted::Dup, 1) => stack.push(*stack.last()?),
        Step::Counted(Counted::Copy, count) => {
            let first = stack.len().checked_sub(count as usize)?;
            stack.extend_from_within(first..);
        }
        Step::Counted(Counted::Pop, count) => {
            stack.truncate(stack.len().checked_sub(count as usize)?);
        }
        _ => {
            let (taken, left) = signature(step)?;
            for &needed in taken.iter().rev() {
                if !stack.pop()?.overlaps(needed) {
                    return None;
                }
            }
            stack.extend(left);
        }
    }
    Some(())
}

/// What a step takes and leaves. None for one that has no place in a snippet.
fn signature(step: &Step) -> Option<(&'static [Kinds], Option<Kinds>)> {
    use Plain::*;
    Some(match step {
        Step::Int(_) => (&[], Some(NUMBER)),
        Step::Text(_) | Step::Plain(Read) => (&[], Some(STRING)),
        Step::Counted(Counted::Alloc, _) | Step::Plain(PushSp) => (&[], Some(ADDRESS)),
        Step::Counted(Counted::Load, _) => (&[ADDRESS], Some(ANY)),
        Step::Counted(Counted::Store, _) => (&[ADDRESS, ANY], None),
        Step::Check(_) | Step::Plain(FToI) => (&[NUMBER], Some(NUMBER)),
        Step::Plain(Add | Sub | Mul | Mod | Inf | FAdd | FSub | FMul | FDiv) => {
            (&[NUMBER, NUMBER], Some(NUMBER))
        }
        Step::Plain(Equal) => (&[ANY, ANY], Some(NUMBER)),
        Step::Plain(AToI | AToF | StrLen) => (&[STRING], Some(NUMBER)),
        Step::Plain(StrI) => (&[NUMBER], Some(STRING)),
        Step::Plain(Concat) => (&[STRING, STRING], Some(STRING)),
        Step::Plain(AllocN) => (&[NUMBER], Some(ADDRESS)),
        Step::Plain(PAdd) => (&[ADDRESS, NUMBER], Some(ADDRESS)),
        Step::Plain(LoadN) => (&[ADDRESS, NUMBER], Some(ANY)),
        // `storen` refuses to store an address.
        Step::Plain(StoreN) => (
            &[
                ADDRESS,
                NUMBER,
                Kinds {
                    address: false,
                    ..ANY
                },
            ],
            None,
        ),
        Step::Plain(WriteChr) => (&[NUMBER], None),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use plc_middle::{Library, parse, verify};

    fn faults(statement: &str) -> String {
        let text = format!("fn tried(n: int, x: real) {{\n{statement}\n}}");
        let mut module = parse("fn main() {}").unwrap();
        Library::new(&[&text])
            .with_assembler(crate::snippet::assemble)
            .link(&mut module, "tried", None);
        verify(&module).err().unwrap_or_default().concat()
    }

    #[test]
    fn a_snippet_must_take_its_operands_and_leave_its_result() {
        assert_eq!(faults(r#"n = asm<int>("pushi 2 add check_exact", n)"#), "");
        assert!(faults(r#"n = asm<int>("add", n)"#).contains("`add` cannot take"));
        assert!(faults(r#"n = asm<int>("load 0", x)"#).contains("`load 0` cannot take"));
        assert!(faults(r#"asm("pushg 0 pop 1")"#).contains("`pushg 0` cannot take"));
        assert!(faults(r#"n = asm<int>("dup 1", n)"#).contains("not its result"));
        assert!(faults(r#"x = asm<real>("read")"#).contains("not its result"));
    }
}
