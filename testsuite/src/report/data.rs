//! The reports that programs read.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Value, json};

use super::tally::Tally;
use crate::causes::{Cause, causes};
use crate::verdict::printable;
use crate::{GroupResults, Record, Results, Tested, Weights};

/// [`Results::parse`] reads it back.
pub fn json(results: &Results, weights: &Weights) -> String {
    let tally = Tally::of(results.records());
    let groups: Vec<_> = results
        .groups
        .iter()
        .map(|group| group_json(group, weights))
        .collect();
    let report = json!({
        "passed": tally.passed,
        "failed": tally.failed(),
        "tested": results.tested,
        "separator": results.separator,
        "groups": groups,
        "results": results.records().collect::<Vec<_>>(),
    });
    format!("{report:#}\n")
}

fn group_json(group: &GroupResults, weights: &Weights) -> Value {
    let cause = |cause: &Cause<'_>| json!({ "case": cause.record.case, "cost": cause.cost, "summary": cause.sentence() });
    json!({
        "name": group.name,
        "mark": weights.mark(&group.records),
        "causes": causes(&group.records).iter().map(cause).collect::<Vec<_>>(),
        "false_starts": group.false_starts,
    })
}

pub fn junit(results: &Results) -> String {
    let mut report = Report::new("plc test");
    for group in &results.groups {
        let name = if results.tested == Tested::Class {
            &group.name
        } else {
            "cases"
        };
        let mut suite = TestSuite::new(printable(name));
        suite.add_test_cases(group.records.iter().map(junit_case));
        report.add_test_suite(suite);
    }
    report.to_string().expect("memory takes any write")
}

fn junit_case(record: &Record) -> TestCase {
    let mut status = TestCaseStatus::success();
    if !record.has_passed() {
        let detail = printable(&record.detail);
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_type(record.status.to_string());
        status.set_message(detail.lines().next().unwrap_or_default());
        status.set_description(detail);
    }
    let mut test = TestCase::new(
        printable(&format!("{} [{}]", record.case, record.target)),
        status,
    );
    test.set_classname(printable(&record.language));
    test.set_time(record.time);
    test
}
