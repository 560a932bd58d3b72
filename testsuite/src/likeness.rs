//! Finds groups whose compilers give the same assembly, labels and comments aside.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use plc_vm::ewvm::Instruction;
use plc_vm::{Assembly, Dialect};

use crate::GroupResults;

/// Any two compilers agree on some small programs, so only this share of the cases is worth a note.
const NOTEWORTHY_PERCENT: usize = 90;

pub(crate) struct Likeness<'a> {
    pub(crate) groups: [&'a str; 2],
    /// Of the cases for which either gave assembly.
    pub(crate) same: usize,
    pub(crate) cases: usize,
}

pub(crate) fn fingerprint(assembly: &str) -> String {
    let mut hasher = DefaultHasher::new();
    if let Ok(Assembly::Ewvm(program)) = Assembly::parse(assembly, Dialect::Ewvm) {
        for instruction in &program.code {
            match *instruction {
                Instruction::Jump(label) => {
                    ("jump", program.labels[label].position).hash(&mut hasher)
                }
                Instruction::Jz(label) => ("jz", program.labels[label].position).hash(&mut hasher),
                Instruction::PushA(label) => {
                    ("pusha", program.labels[label].position).hash(&mut hasher)
                }
                Instruction::PushS(text) => ("pushs", &program.texts[text]).hash(&mut hasher),
                Instruction::Err(text) => ("err", &program.texts[text]).hash(&mut hasher),
                other => format!("{other:?}").hash(&mut hasher),
            }
        }
    } else {
        assembly.hash(&mut hasher);
    }
    format!("{:016x}", hasher.finish())
}

pub(crate) fn alike(groups: &[GroupResults]) -> Vec<Likeness<'_>> {
    let prints: Vec<_> = groups.iter().map(fingerprints_by_case).collect();
    let mut found = Vec::new();
    for (first, one) in prints.iter().enumerate() {
        for (second, other) in prints.iter().enumerate().skip(first + 1) {
            let same = one
                .iter()
                .filter(|&(case, print)| other.get(case) == Some(print))
                .count();
            let cases = one.len() + other.keys().filter(|case| !one.contains_key(*case)).count();
            if same > 0 && same * 100 >= cases * NOTEWORTHY_PERCENT {
                found.push(Likeness {
                    groups: [&groups[first].name, &groups[second].name],
                    same,
                    cases,
                });
            }
        }
    }
    found
}

fn fingerprints_by_case(group: &GroupResults) -> HashMap<&str, &str> {
    let records = group.records.iter();
    records
        .filter_map(|record| Some((record.case.as_str(), record.fingerprint.as_deref()?)))
        .collect()
}
