//! The way from a source to its syntax tree, and what repair needs to know of Fortran.
//!
//! Each statement is parsed alone, and has at most one error. So no mistake hides another.

use std::cell::RefCell;

use plc_frontend::syntax::{Edit, NAME, Slip, Syntax, Tokens};
use plc_frontend::{Code, Diagnostic, Diagnostics, Source};

use super::{Construct, Control, ExprKind, Statement, StatementKind, Tree};
use crate::scanner::{self, END_OF_STATEMENT, RawStatement};
use crate::{grammar, mistakes};

pub(crate) static SYNTAX: Syntax = Syntax {
    tables: &grammar::TABLES,
    blocks: &[],
    omissions: &[",", ")", "(", "THEN", NAME, "=", "an integer", "/"],
    omitted_phrases: &[],
    confusions: &[("=", "=="), ("==", "=")],
    intruders: &[],
    explain,
};

/// None if the file has no statement, or uses what plc refuses.
pub(crate) fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Option<Tree> {
    let mut tree = Tree::default();
    let mut tokens = Tokens::new(&SYNTAX);
    let mut starts_unit = true;
    let mut lacks_then = false;
    for raw in scanner::statements(source, diagnostics) {
        // The `IF` before it has had the error.
        if std::mem::take(&mut lacks_then) && source.slice(raw.span()).eq_ignore_ascii_case("THEN")
        {
            continue;
        }
        let (kind, error) = parse_statement(source, &raw, starts_unit, &mut tokens, &mut tree);
        match (error, raw.cut) {
            (Some(error), _) if error.code == Code::Unsupported => {
                diagnostics.push(error);
                return None;
            }
            (Some(error), cut) => {
                diagnostics.push(cut.map_or(error.clone(), |cut| mistakes::blame_cut(error, cut)));
                diagnostics.damage(raw.span());
                lacks_then = matches!(tokens.spelling(0), "IF" | "ELSEIF");
            }
            (None, Some(cut)) => diagnostics.push(mistakes::cut_at_column_72(cut)),
            (None, None) => {}
        }
        if diagnostics.is_full() {
            return None;
        }
        starts_unit = matches!(kind, StatementKind::End(_));
        tree.statements.push(Statement {
            label: raw.label,
            kind,
            span: raw.span(),
        });
    }
    if tree.statements.is_empty() {
        diagnostics.push(plc_frontend::mistakes::empty_file());
        return None;
    }
    Some(tree)
}

/// What the statement is or was most likely meant to be, and its error.
fn parse_statement(
    source: &Source,
    raw: &RawStatement,
    starts_unit: bool,
    tokens: &mut Tokens,
    tree: &mut Tree,
) -> (StatementKind, Option<Diagnostic>) {
    tokens.list.clear();
    if let Err(error) = scanner::scan(raw, starts_unit, tokens, &mut tree.spellings) {
        return (salvage(source, raw, tokens, tree), Some(*error));
    }
    let shared = RefCell::new(&mut *tree);
    let mut errors = Diagnostics::default();
    let parsed = SYNTAX.parse(source, &tokens.list, &mut errors, |(), stream| {
        grammar::parse(&mut shared.borrow_mut(), stream)
    });
    let kind = match parsed {
        Some(((), kind)) => kind,
        None => salvage(source, raw, tokens, tree),
    };
    (kind, errors.finish().into_iter().next())
}

/// A statement that is beyond repair still opens its block, so that the block's end is no error.
fn salvage(source: &Source, raw: &RawStatement, tokens: &Tokens, tree: &mut Tree) -> StatementKind {
    let unknown = tree.add(ExprKind::Star, raw.span());
    let ends_in_then = source
        .slice(raw.span())
        .to_ascii_uppercase()
        .ends_with("THEN");
    match (tokens.spelling(0), tokens.spelling(1)) {
        ("IF", _) if ends_in_then => StatementKind::Construct(Construct::If(unknown)),
        ("SELECTCASE", _) => StatementKind::Construct(Construct::Select(unknown)),
        ("DO", next) if next != "an integer" => StatementKind::Construct(Construct::Do {
            end: None,
            control: Control::Forever,
        }),
        _ => StatementKind::Broken,
    }
}

fn explain(slip: &Slip<'_>) -> Option<Diagnostic> {
    let is_at_end = slip.terminal(0) == END_OF_STATEMENT;
    Some(match (slip.terminal(-1), slip.terminal(0)) {
        ("WRITE", "*") => slip
            .error("`WRITE` needs a unit and a format, in brackets", "")
            .help("write `WRITE (*, *)` or `PRINT *,`"),
        (".NOT.", ".NOT.") => slip
            .error("`.NOT.` cannot follow `.NOT.`", "")
            .help("put the second in brackets with its operand, or drop both"),
        (")", _) if is_at_end && slip.accepts("THEN") => slip
            .error("this `IF` has nothing to do", "add `THEN`, or a statement")
            .help("`THEN` must stand on the line of its `IF`"),
        ("PRINT" | "READ", _) if slip.accepts("*") && slip.terminal(0) != "*" => slip
            .error(format!("`{}` needs a format first", slip.terminal(-1)), "")
            .help("write `*,` for the usual one"),
        (_, "=") if slip.edit == Edit::Replace("==") => slip
            .error("`=` assigns, and does not compare", "")
            .help("write `.EQ.` or `==`"),
        _ if is_at_end && !matches!(slip.edit, Edit::Insert(")")) => {
            let error = Diagnostic::error(Code::Syntax, "this statement ends too early");
            error.primary(slip.span(), "more is needed here")
        }
        _ => return None,
    })
}

/// Whether it ends as a unit does, and nearly all its statements parse.
pub(crate) fn looks_like_fortran(text: &str) -> bool {
    let source = Source::new("", text.to_owned());
    let mut tokens = Tokens::new(&SYNTAX);
    let statements = scanner::statements(&source, &mut Diagnostics::default());
    let mut parsed = 0;
    let mut starts_unit = true;
    for raw in &statements {
        tokens.list.clear();
        let is_scanned =
            scanner::scan(raw, starts_unit, &mut tokens, &mut Default::default()).is_ok();
        let is_parsed = is_scanned && SYNTAX.accepts(&tokens.list);
        parsed += usize::from(is_parsed);
        starts_unit = is_parsed && tokens.spelling(0) == "END";
    }
    starts_unit && statements.len() > 1 && parsed * 4 >= statements.len() * 3
}
