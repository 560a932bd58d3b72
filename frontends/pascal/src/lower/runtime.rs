//! Chooses a program's run-time library.
//!
//! Only the routines that a program calls are linked. Some must do more in a program that has files or
//! catches exceptions, and the others should not pay for that. So the library has *layers*: a routine of
//! a later one takes the place of the one with its name.

use plc_middle::Library;

use crate::typed::Features;

const BASE: [&str; 14] = [
    include_str!("../library/system.ir"),
    include_str!("../library/strings.ir"),
    include_str!("../library/numerals.ir"),
    include_str!("../library/format.ir"),
    include_str!("../library/math.ir"),
    include_str!("../library/sets.ir"),
    include_str!("../library/arrays.ir"),
    include_str!("../library/text.ir"),
    include_str!("../library/exceptions.ir"),
    include_str!("../library/floats.ir"),
    include_str!("../library/statistics.ir"),
    include_str!("../library/words.ir"),
    include_str!("../library/dates.ir"),
    include_str!("../library/paths.ir"),
];

pub(super) fn library(features: &Features) -> Library<'static> {
    let layers = [
        (
            features.has_files,
            include_str!("../library/layers/files.ir"),
        ),
        (
            features.has_files,
            include_str!("../library/layers/components.ir"),
        ),
        (
            features.catches,
            include_str!("../library/layers/catching.ir"),
        ),
        (
            features.dialect.is_iso(),
            include_str!("../library/layers/iso.ir"),
        ),
        (
            features.is_exact,
            include_str!("../library/layers/exact.ir"),
        ),
        (
            features.formats_freely,
            include_str!("../library/layers/formats.ir"),
        ),
    ];
    let mut texts = BASE.to_vec();
    texts.extend(
        layers
            .into_iter()
            .filter(|&(is_needed, _)| is_needed)
            .map(|(_, text)| text),
    );
    Library::new(&texts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Dialect;

    #[test]
    fn every_routine_of_the_library_is_well_formed_with_and_without_the_layers() {
        let all = Features {
            has_files: true,
            catches: true,
            dialect: Dialect::Iso,
            is_exact: true,
            formats_freely: true,
            ..Features::default()
        };
        for features in [Features::default(), all] {
            let library = library(&features);
            let mut module = plc_middle::parse("fn main() {}").unwrap();
            for name in library.function_names() {
                library.link(&mut module, name, Some(plc_middle::TypeId::INT));
            }
            assert_eq!(plc_middle::verify(&module), Ok(()));
        }
    }
}
