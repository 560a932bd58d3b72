//! Marks out of 20.
//!
//! The mark is divided into *shares*, each for the cases that have certain tags. A group earns of a
//! share the part of those cases that it passes, so adding cases to one tier takes nothing from
//! another. A share that has no case in the run is left out, and the others grow to fill the mark.

use std::collections::BTreeSet;
use std::path::Path;

use crate::sheet::{Row, Sheet};
use crate::{Record, Status};

const FULL_MARK: f64 = 20.0;

/// The tag of every case that is on no tier.
const OWN: &str = "own";

/// `docs/teachers.md` gives the reasons.
const DEFAULT_SHARES: [(&str, f64); 10] = [
    ("required examples", 10.0),
    ("required constructs", 50.0),
    ("required errors", 10.0),
    ("required algorithms", 15.0),
    ("optional examples", 3.0),
    ("optional constructs", 8.0),
    ("optional errors", 2.0),
    ("optional algorithms", 2.0),
    ("required own", 85.0),
    ("optional own", 15.0),
];

pub struct Weights {
    shares: Vec<Share>,
}

struct Share {
    /// In lower case. A case must have them all.
    tags: Vec<String>,
    weight: f64,
}

impl Default for Weights {
    fn default() -> Self {
        let share = |(tags, weight): (&str, f64)| Share {
            tags: words(tags),
            weight,
        };
        Self {
            shares: DEFAULT_SHARES.map(share).into(),
        }
    }
}

impl Weights {
    /// `features` are the tags and the languages of all the cases at hand. The error names the line at fault.
    pub fn read(path: &Path, features: &BTreeSet<String>) -> Result<Self, String> {
        let mut known: BTreeSet<_> = features
            .iter()
            .map(|feature| feature.to_lowercase())
            .collect();
        known.extend(DEFAULT_SHARES.iter().flat_map(|(tags, _)| words(tags)));
        let sheet = Sheet::read(path, 2, is_header)?;
        let header = sheet.rows.iter().find(|row| is_header(row));
        let columns = header
            .and_then(Columns::named_in)
            .unwrap_or(Columns::WITHOUT_HEADER);
        let is_title = |row: &&Row| match header {
            Some(header) => row.line <= header.line,
            None => row.is_title() && !words(row.cell(0)).iter().any(|word| known.contains(word)),
        };

        let mut shares: Vec<Share> = Vec::new();
        for row in sheet.rows.iter().skip_while(is_title) {
            let share =
                Share::parse(row, &columns, &known).map_err(|fault| sheet.at(row, &fault))?;
            if shares.iter().any(|earlier| earlier.tags == share.tags) {
                return Err(sheet.at(row, &format!("`{}` is listed twice", row.cell(columns.tag))));
            }
            shares.push(share);
        }
        if shares.iter().all(|share| share.weight == 0.0) {
            return Err(format!(
                "`{}` gives no tag a weight above zero",
                path.display()
            ));
        }
        Ok(Self { shares })
    }

    /// Rounded down to a tenth, so that only a full pass gives 20. None if no case has any weight.
    pub fn mark(&self, records: &[Record]) -> Option<f64> {
        // With no twin, only the other cases can show that a rejection was more than a habit.
        let refuses_everything = records.iter().all(|record| record.steps.is_none())
            && records
                .iter()
                .any(|record| record.status == Status::Rejected);
        let earns = |record: &Record| {
            record.has_passed() && (record.about.tier.is_some() || !refuses_everything)
        };

        let mut earned = 0.0;
        let mut offered = 0.0;
        for share in &self.shares {
            let covered: Vec<_> = records
                .iter()
                .filter(|record| share.covers(record))
                .collect();
            if !covered.is_empty() {
                let passed = covered.iter().filter(|record| earns(record)).count();
                earned += share.weight * (passed as f64 / covered.len() as f64);
                offered += share.weight;
            }
        }
        // A mark that is a whole number of tenths must not lose one to rounding.
        const SLACK: f64 = 1e-9;
        (offered > 0.0).then(|| (earned / offered * FULL_MARK * 10.0 + SLACK).floor() / 10.0)
    }
}

impl Share {
    fn parse(row: &Row, columns: &Columns, known: &BTreeSet<String>) -> Result<Self, String> {
        let whole = row.cell(columns.tag).to_lowercase();
        let weight = row.cell(columns.weight);
        // A folder's name is a tag, and may hold a blank.
        let tags = if known.contains(&whole) {
            vec![whole]
        } else {
            words(&whole)
        };
        if tags.is_empty() || weight.is_empty() {
            return Err("expected a tag and its weight".to_owned());
        }
        if let Some(unknown) = tags.iter().find(|tag| !known.contains(*tag)) {
            let meant = plc_frontend::closest(unknown, known.iter().map(String::as_str));
            let help = meant.map_or("`--list` shows the tags".to_owned(), |meant| {
                format!("did you mean `{meant}`?")
            });
            return Err(format!("no case has the tag `{unknown}`; {help}"));
        }
        if row
            .cell(columns.count)
            .starts_with(|c: char| c.is_ascii_digit())
        {
            return Err(
                "this row has two numbers; write a decimal point, or quote the weight".to_owned(),
            );
        }
        let numeral = weight.trim_end_matches('%').trim_end().replace(',', ".");
        match numeral.parse() {
            Ok(weight @ 0.0..=1e9) => Ok(Self { tags, weight }),
            _ => Err(format!(
                "`{}` is no weight; expected a number from zero up",
                weight
            )),
        }
    }

    fn covers(&self, record: &Record) -> bool {
        let standing = if record.required {
            "required"
        } else {
            "optional"
        };
        self.tags.iter().all(|tag| {
            tag == standing
                || *tag == record.language
                || (tag == OWN && record.about.tier.is_none())
                || record
                    .features
                    .iter()
                    .any(|feature| feature.to_lowercase() == *tag)
        })
    }
}

/// Where each field stands in a row.
struct Columns {
    tag: usize,
    weight: usize,
    count: usize,
}

impl Columns {
    const WITHOUT_HEADER: Self = Self {
        tag: 0,
        weight: 1,
        count: 2,
    };

    /// None if the row is no header.
    fn named_in(row: &Row) -> Option<Self> {
        let weight = row.column_titled(&["weight", "weights", "peso", "pesos"])?;
        let first_other =
            (0..row.cells.len()).find(|&column| column != weight && !row.cell(column).is_empty());
        let tag = row.column_titled(&["tag", "tags"]).or(first_other)?;
        Some(Self {
            tag,
            weight,
            count: row.cells.len(),
        })
    }
}

fn is_header(row: &Row) -> bool {
    Columns::named_in(row).is_some()
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_lowercase).collect()
}
