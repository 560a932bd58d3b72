//! What the user sees for each mistake. The sources are in `mistakes`, separated by lines of dashes.

use crate::Desk;

fn shown(extension: &str, sources: &str) -> String {
    let desk = Desk::with(&[]);
    let name = format!("test.{extension}");
    let show = |source: &str| {
        desk.write(&name, source);
        let output = desk.plc(&format!("{name} --run --target ewvm"));
        assert!(
            !output.stderr.is_empty() && output.code != 70,
            "{source}\n{}",
            output.stderr
        );
        format!("{source}\n\n{}", output.stderr)
    };
    sources
        .trim_end()
        .split("\n---\n")
        .map(show)
        .collect::<Vec<_>>()
        .join("────────\n")
}

macro_rules! snapshots {
    ($($name:ident: $extension:literal),*) => {$(
        #[test]
        fn $name() {
            let text = shown($extension, include_str!(concat!("mistakes/", stringify!($name), ".txt")));
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(text) });
        }
    )*};
}

snapshots!(pascal: "pas", forth: "fth", ggo: "ggo", lgbti: "lgbti", lpis: "ex", fortran: "f", assembly: "vm");
