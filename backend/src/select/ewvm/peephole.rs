//! Improves a routine's instructions, a few neighbours at a time.

use cranelift_entity::EntityRef;
use plc_vm::LabelId;
use plc_vm::ewvm::{Counted, Instruction, Plain};

use super::Selector;
use crate::debug::{Guard, Site};

/// The most instructions that are copied to save a jump, and the length of a program that gets no more copies.
const LONGEST_TAIL: usize = 12;
const CROWDED: usize = 3000;
/// How many jumps in a row are followed.
const LONGEST_CHAIN: usize = 8;

#[derive(Clone)]
enum Item {
    Label(LabelId),
    Code(Instruction, Site),
}

const NOT: Instruction = Instruction::Plain(Plain::Not);
const EQUAL: Instruction = Instruction::Plain(Plain::Equal);
const SWAP: Instruction = Instruction::Plain(Plain::Swap);
const STOP: Instruction = Instruction::Plain(Plain::Stop);

fn is_push(instruction: Instruction) -> bool {
    matches!(
        instruction,
        Instruction::PushI(_)
            | Instruction::PushF(_)
            | Instruction::PushS(_)
            | Instruction::Counted(Counted::PushG | Counted::PushL, _)
    )
}

fn ends_flow(instruction: Instruction) -> bool {
    matches!(
        instruction,
        Instruction::Jump(_)
            | Instruction::Err(_)
            | Instruction::Plain(Plain::Return | Plain::Stop)
    )
}

fn has_no_values(stop: &Site) -> bool {
    stop.guard.as_deref() == Some(&Guard::Leaves(0))
}

impl Selector<'_> {
    /// The routine is the last in the listing, and has the labels from `first_label` on.
    pub(super) fn peephole(&mut self, first_label: usize) {
        let start = self
            .debug
            .routines
            .last()
            .map_or(0, |routine| routine.start);
        let mut labels: Vec<_> = self
            .listing
            .labels
            .iter()
            .skip(first_label)
            .map(|(id, label)| (label.position, id))
            .collect();
        labels.sort_by_key(|&(position, _)| position);
        let mut labels = labels.into_iter().peekable();
        let mut items = Vec::new();
        let code = self.listing.code.split_off(start);
        let sites = self.debug.sites.split_off(start);
        for ((instruction, site), position) in code.into_iter().zip(sites).zip(start..) {
            items.extend(
                std::iter::from_fn(|| labels.next_if(|label| label.0 == position))
                    .map(|label| Item::Label(label.1)),
            );
            self.add_combined(&mut items, instruction, site);
        }
        items.extend(labels.map(|label| Item::Label(label.1)));
        if start + items.len() < CROWDED {
            items = self.copy_tails(&items, first_label);
        }
        self.put_back(items, first_label);
        let is_last = || {
            self.module
                .live_functions()
                .all(|(other, _)| other <= self.function)
        };
        if self.listing.code[start..].last() == Some(&STOP)
            && is_last()
            && self
                .debug
                .sites
                .pop_if(|site| has_no_values(site))
                .is_some()
        {
            self.listing.code.pop();
        }
    }

    fn add_combined(&mut self, items: &mut Vec<Item>, instruction: Instruction, site: Site) {
        use Instruction::{Counted as With, Jump, Jz, PushI};
        let code = |back: usize| match items.len().checked_sub(back).map(|index| &items[index]) {
            Some(Item::Code(earlier, _)) => Some(*earlier),
            _ => None,
        };
        // How many of the earlier instructions go, and what stands for them and this one.
        let (dropped, instruction) = match (code(2), code(1), instruction) {
            (Some(EQUAL), Some(NOT), Jz(_)) if code(3) == Some(PushI(0.0)) => (3, instruction),
            (Some(PushI(0.0)), Some(EQUAL), Jz(target)) | (_, Some(NOT), Jz(target)) => {
                let next = self.label("zero");
                items.truncate(items.len() - if code(1) == Some(NOT) { 1 } else { 2 });
                return items.extend([
                    Item::Code(Jz(next), site.clone()),
                    Item::Code(Jump(target), site),
                    Item::Label(next),
                ]);
            }
            (_, Some(With(Counted::Pop, earlier)), With(Counted::Pop, count)) => {
                (1, With(Counted::Pop, earlier + count))
            }
            (_, Some(With(Counted::Pop, _)), STOP) if has_no_values(&site) => (1, instruction),
            (_, Some(earlier), With(Counted::Pop, 1)) if is_push(earlier) => {
                return items.truncate(items.len() - 1);
            }
            (_, Some(SWAP), SWAP) => return items.truncate(items.len() - 1),
            (Some(PushI(0.0)), Some(PushI(0.0)), PushI(0.0)) => (2, With(Counted::PushN, 3)),
            (_, Some(With(Counted::PushN, count)), PushI(0.0)) => {
                (1, With(Counted::PushN, count.saturating_add(1)))
            }
            _ => return items.push(Item::Code(instruction, site)),
        };
        items.truncate(items.len() - dropped);
        items.push(Item::Code(instruction, site));
    }

    /// For each of the routine's labels, the index of its item.
    fn label_places(&self, items: &[Item], first_label: usize) -> Vec<usize> {
        let mut places = vec![0; self.listing.labels.len() - first_label];
        for (index, item) in items.iter().enumerate() {
            if let Item::Label(label) = item {
                places[label.index() - first_label] = index;
            }
        }
        places
    }

    /// Replaces a jump by the short run that it leads to, if that ends the flow or goes round a loop.
    fn copy_tails(&mut self, items: &[Item], first_label: usize) -> Vec<Item> {
        let places = self.label_places(items, first_label);
        let mut copied = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            let from = if let Item::Code(Instruction::Jump(target), _) = item {
                places[target.index() - first_label]
            } else {
                0
            };
            let mut tail = Vec::new();
            let end = items
                .iter()
                .enumerate()
                .skip(from)
                .take(if from > index + 1 {
                    2 * LONGEST_TAIL
                } else {
                    0
                })
                .find_map(|(at, item)| {
                    let Item::Code(instruction, _) = *item else {
                        return None;
                    };
                    tail.push(item.clone());
                    match (instruction, items.get(at + 1)) {
                        (Instruction::Jz(back), Some(&Item::Label(after)))
                            if places[back.index() - first_label] <= index =>
                        {
                            Some(Some(after))
                        }
                        _ => ends_flow(instruction).then_some(None),
                    }
                });
            match (end.filter(|_| tail.len() <= LONGEST_TAIL), item) {
                (Some(after), Item::Code(_, site)) => {
                    copied.extend(tail);
                    copied.extend(
                        after.map(|after| Item::Code(Instruction::Jump(after), site.clone())),
                    );
                }
                _ => copied.push(item.clone()),
            }
        }
        copied
    }

    /// Sends each jump to the end of its chain, and leaves out what cannot run or does nothing.
    fn put_back(&mut self, mut items: Vec<Item>, first_label: usize) {
        let places = self.label_places(&items, first_label);
        let place = |label: LabelId| places[label.index() - first_label];
        let code_from = |items: &[Item], from: usize| {
            from + items[from..]
                .iter()
                .take_while(|item| matches!(item, Item::Label(_)))
                .count()
        };
        let mut is_reached = vec![false; items.len() + 1];
        let mut is_named = vec![false; places.len()];
        let mut pending = vec![0];
        while let Some(mut index) = pending.pop() {
            while !std::mem::replace(&mut is_reached[index], true) && index < items.len() {
                if let Item::Code(Instruction::Jump(mut target) | Instruction::Jz(mut target), _) =
                    items[index]
                {
                    for _ in 0..LONGEST_CHAIN {
                        let Some(&Item::Code(Instruction::Jump(next), _)) =
                            items.get(code_from(&items, place(target)))
                        else {
                            break;
                        };
                        target = next;
                    }
                    if let Item::Code(Instruction::Jump(old) | Instruction::Jz(old), _) =
                        &mut items[index]
                    {
                        *old = target;
                    }
                    is_named[target.index() - first_label] = true;
                    pending.push(place(target));
                }
                index += usize::from(
                    !matches!(items[index], Item::Code(instruction, _) if ends_flow(instruction)),
                );
            }
        }
        // The labels since the last instruction.
        let mut fresh = Vec::new();
        for (item, is_reached) in items.into_iter().zip(is_reached) {
            match item {
                Item::Label(label) if is_named[label.index() - first_label] => {
                    if self
                        .listing
                        .code
                        .pop_if(|last| *last == Instruction::Jump(label))
                        .is_some()
                    {
                        self.debug.sites.pop();
                    }
                    fresh.push(label);
                    for &label in &fresh {
                        self.place(label);
                    }
                }
                Item::Label(label) => self.listing.labels[label].position = plc_vm::Label::UNUSED,
                Item::Code(instruction, site) if is_reached => {
                    fresh.clear();
                    self.listing.code.push(instruction);
                    self.debug.sites.push(site);
                }
                Item::Code(..) => {}
            }
        }
    }
}
