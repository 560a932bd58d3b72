//! Fortran 77, as GNU Fortran reads it.
//!
//! | stage | gives | never |
//! | --- | --- | --- |
//! | [`scanner`], `grammar` | a [`syntax`] tree for each statement, even in a broken file | |
//! | [`check`] | diagnostics, symbols and a [`typed`] tree | builds IR |
//! | [`lower`] | the IR | reports an error, or looks a name up |

/// Declares indexes into the crate's tables.
macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) struct $name(u32);
        cranelift_entity::entity_impl!($name);
    )*};
}

mod check;
mod format;
mod lower;
mod mistakes;
mod scanner;
mod syntax;
mod typed;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, unused, private_interfaces)]
    grammar
);

use plc_frontend::{Analysis, Diagnostics, Frontend, Source, Symbols};

pub struct Fortran;

impl Frontend for Fortran {
    fn name(&self) -> &'static str {
        "fortran"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["f", "for", "f77", "ftn", "f90"]
    }

    /// Forth has `.f` too.
    fn shares_extensions(&self) -> bool {
        true
    }

    fn words(&self) -> Vec<&'static str> {
        syntax::SYNTAX
            .keywords()
            .chain(check::intrinsic_names())
            .collect()
    }

    fn recognises(&self, text: &str) -> bool {
        syntax::looks_like_fortran(text)
    }

    fn check(&self, source: &Source) -> Analysis {
        let checked = parse_and_check(source);
        Analysis::new(checked.diagnostics, checked.symbols, None)
    }

    fn analyse(&self, source: &Source) -> Analysis {
        let checked = parse_and_check(source);
        let module = checked.program.as_ref().map(lower::lower);
        Analysis::new(checked.diagnostics, checked.symbols, module)
    }

    fn tokens(&self, source: &Source) -> String {
        scanner::dump(source)
    }

    fn tree(&self, source: &Source) -> Option<String> {
        let tree = syntax::parse(source, &mut Diagnostics::default())?;
        Some(syntax::print(&tree))
    }

    fn typed_tree(&self, source: &Source) -> Option<String> {
        parse_and_check(source).program.as_ref().map(typed::print)
    }
}

#[derive(Default)]
struct Checked {
    diagnostics: Diagnostics,
    symbols: Symbols,
    /// Present unless there is an error.
    program: Option<typed::Program>,
}

fn parse_and_check(source: &Source) -> Checked {
    let mut diagnostics = Diagnostics::default();
    let Some(tree) = syntax::parse(source, &mut diagnostics) else {
        return Checked {
            diagnostics,
            ..Checked::default()
        };
    };
    let (symbols, program) = check::check(source, &tree, &mut diagnostics);
    let program = (!diagnostics.has_errors()).then_some(program);
    Checked {
        diagnostics,
        symbols,
        program,
    }
}
