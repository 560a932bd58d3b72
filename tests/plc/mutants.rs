//! One slip should give one error, near the slip.

use plc_driver::Language;
use plc_frontend::Source;

/// Of the mutants that are rejected, the share with exactly one error, within a line of the change.
fn share_with_one_error(extension: &str, count: usize) -> f64 {
    let Some(Language::Source(frontend)) = Language::of_path(format!("a.{extension}").as_ref())
    else {
        panic!()
    };
    let cases = plc_testsuite::ladder::built_in_cases();
    let texts: Vec<_> = cases
        .into_iter()
        .filter(|case| case.name.ends_with(&format!(".{extension}")))
        .map(|case| String::from_utf8(case.source).unwrap())
        .filter(|text| {
            frontend
                .analyse(&Source::new("", text.clone()))
                .module
                .is_some()
        })
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut rejected = 0;
    let mut good = 0;
    for _ in 0..count {
        let text = random.choice(&texts).unwrap();
        let original = Source::new("", text.clone());
        let mut end = 0;
        let listed = frontend.tokens(&original);
        let places = listed.lines().filter_map(|line| {
            let [number, _, token] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else {
                panic!()
            };
            let from = end.max(original.line_span(number.parse().unwrap()).start as usize);
            let token = token
                .replace("\\'", "'")
                .replace("\\\"", "\"")
                .replace("\\\\", "\\");
            let start = from + text[from..].find(&token)?;
            end = start + token.len();
            Some(start..end)
        });
        let place = random.choice(places.collect::<Vec<_>>()).unwrap();
        let token = &text[place.clone()];
        let mut mutant = text.clone();
        mutant.replace_range(
            place.clone(),
            &if random.bool() {
                " ".to_owned()
            } else {
                format!("{token} {token}")
            },
        );
        let line = original.line_number(place.start as u32);
        let mutant = Source::new("", mutant);
        let errors: Vec<_> = frontend
            .analyse(&mutant)
            .diagnostics
            .into_iter()
            .filter(|found| found.is_error())
            .collect();
        rejected += usize::from(!errors.is_empty());
        good += usize::from(
            matches!(&errors[..], [only] if mutant.line_number(only.span().start).abs_diff(line) <= 1),
        );
    }
    good as f64 / rejected as f64
}

#[test]
fn deleting_or_doubling_a_token_gives_one_error_nearby() {
    let count = std::env::var("MUTANTS").map_or(300, |count| count.parse().unwrap());
    let shares = ["pas", "ggo", "lgbti", "ex", "f"]
        .map(|extension| (extension, share_with_one_error(extension, count)));
    #[expect(clippy::print_stdout, reason = "the manual quotes these")]
    {
        println!("{shares:.3?}");
    }
    assert!(shares.iter().all(|&(_, share)| share >= 0.9), "{shares:?}");
}
