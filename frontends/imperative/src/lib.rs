//! A frontend for small languages of numbers, strings, arrays, structures and functions.
//!
//! A [`Language`] brings its lexer and its grammar, whose tree is made of [`Kind`]s, says where it differs
//! from the others, and translates the constructs that are its own. One walk checks the tree and builds
//! the IR. An expression that has had its error is `None`, so one mistake is one message.

mod declarations;
mod expressions;
mod functions;
mod lexing;
mod mistakes;
mod statements;
mod tree;
mod values;

use std::collections::{HashMap, HashSet};
use std::fmt::Debug;

use indexmap::IndexMap;
use plc_middle::{
    Builder, ExprId, FunctionId, GlobalId, Library, LocalId, Module, Operands, Span, TypeId,
};

pub use self::lexing::{Class, Lexer, quoted, unescape};
pub use self::tree::{Kind, Operator, Scalar};
pub use self::values::Value;
use plc_frontend::syntax::{NodeId, Stream, Syntax, Tokens, Tree};
use plc_frontend::{
    Analysis, Diagnostic, Diagnostics, Frontend, Scopes, Source, SymbolId, Symbols,
};

pub trait Language: Sized + Sync + 'static {
    /// The constructs that the other languages lack.
    type Own: Copy + Debug + PartialEq;

    const NAME: &'static str;
    const EXTENSIONS: &'static [&'static str];
    const SYNTAX: &'static Syntax;
    /// IR text, for [`Translator::runtime`].
    const LIBRARY: &'static str = "";
    /// What it calls an integer, a real and a string.
    const TYPE_NAMES: [&'static str; 3];
    /// Whether an array, or a row of one, is a value. Its size may then be left out, and is 0.
    const HAS_ARRAY_VALUES: bool = false;
    /// Whether storing a real in an integer is only a warning.
    const TRUNCATES: bool = false;
    /// How it makes an integer of a real.
    const TRUNCATION: &'static str = "";

    fn lex(lexer: &mut Lexer<'_>);
    fn parse(tree: &mut Tree<Kind<Self::Own>>, tokens: Stream<'_>) -> Option<NodeId>;
    fn recognises(tokens: &Tokens) -> bool;
    /// The characters that a literal, with its quotes, stands for.
    fn text(literal: &str) -> String;
    fn spell_array(element: &str, sizes: &[u64]) -> String {
        sizes
            .iter()
            .fold(element.to_owned(), |spelt, size| format!("{spelt}[{size}]"))
    }
    /// Translates one of its own constructs. A statement gives nothing.
    fn translate(
        translator: &mut Translator<'_, Self>,
        own: Self::Own,
        node: NodeId,
    ) -> Option<Value>;
}

#[derive(Clone, Copy)]
enum Entity {
    /// Its declaration has had an error.
    Broken,
    Global(GlobalId),
    Local(LocalId),
    Function(FunctionId),
    Structure(TypeId),
}

#[derive(Clone, Copy)]
struct Named {
    entity: Entity,
    symbol: SymbolId,
}

pub struct Translator<'a, L: Language> {
    pub source: &'a Source,
    pub tree: &'a Tree<Kind<L::Own>>,
    pub ir: Builder<'a>,
    diagnostics: &'a mut Diagnostics,
    symbols: Symbols,
    library: Library<'static>,
    scopes: Scopes<Named>,
    /// Each structure's fields; one that has had an error has no type.
    fields: HashMap<TypeId, IndexMap<&'a str, (Option<TypeId>, SymbolId)>>,
    /// How deep each structure nests.
    depths: HashMap<TypeId, usize>,
    /// By the span of its name; none if its heading has had an error.
    functions: HashMap<Span, Option<FunctionId>>,
    /// The types of the current function's results; none outside a function, or in a broken one.
    results: Option<Vec<TypeId>>,
    /// The depth of the current function's scope, or 0.
    function_depth: usize,
    /// Whether a call may have changed a global before its declaration runs.
    has_called: bool,
    /// The names that are not reported again, and how many more a syntax error may have lost.
    excused: HashSet<&'a str>,
    lost_names: usize,
}

/// The [`Frontend`] of a [`Language`].
pub struct Imperative<L>(pub L);

impl<L: Language> Imperative<L> {
    fn parse(
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Option<(Tree<Kind<L::Own>>, NodeId)> {
        let (tokens, is_whole) = lexing::lex::<L>(source, diagnostics);
        if !is_whole {
            return None;
        }
        let (tree, root) = L::SYNTAX.parse(source, &tokens.list, diagnostics, L::parse)?;
        if let Some(node) = tree.deeper_than(plc_frontend::limits::DEEPEST_TREE) {
            diagnostics.push(plc_frontend::mistakes::tree_too_deep(
                source,
                tree.span(node),
            ));
            return None;
        }
        Some((tree, root))
    }
}

impl<L: Language> Frontend for Imperative<L> {
    fn name(&self) -> &'static str {
        L::NAME
    }

    fn extensions(&self) -> &'static [&'static str] {
        L::EXTENSIONS
    }

    fn words(&self) -> Vec<&'static str> {
        L::SYNTAX.keywords().collect()
    }

    fn recognises(&self, text: &str) -> bool {
        let source = Source::new("", text.to_owned());
        let (mut tokens, _) = lexing::lex::<L>(&source, &mut Diagnostics::default());
        tokens.drop_corrected(&source);
        L::recognises(&tokens)
    }

    fn analyse(&self, source: &Source) -> Analysis {
        let mut diagnostics = Diagnostics::default();
        let mut module = Module::default();
        let Some((tree, root)) = Self::parse(source, &mut diagnostics) else {
            return Analysis::new(diagnostics, Symbols::default(), Some(module));
        };
        let entry = module.declare("main", Span::NONE, Vec::new(), Vec::new());
        let mut translator = Translator::<L> {
            source,
            tree: &tree,
            ir: Builder::new(&mut module, entry),
            diagnostics: &mut diagnostics,
            symbols: Symbols::default(),
            library: Library::new(&[L::LIBRARY]),
            scopes: Scopes::default(),
            fields: HashMap::new(),
            depths: HashMap::new(),
            functions: HashMap::new(),
            results: None,
            function_depth: 0,
            has_called: false,
            excused: HashSet::new(),
            lost_names: 0,
        };
        translator.program(root);
        let symbols = std::mem::take(&mut translator.symbols);
        drop(translator);

        Analysis::new(diagnostics, symbols, Some(module))
    }

    fn tokens(&self, source: &Source) -> String {
        lexing::lex::<L>(source, &mut Diagnostics::default())
            .0
            .dump(source)
    }

    fn tree(&self, source: &Source) -> Option<String> {
        Self::parse(source, &mut Diagnostics::default())
            .map(|(tree, root)| tree::print(&tree, root, source))
    }
}

impl<'a, L: Language> Translator<'a, L> {
    pub fn span(&self, node: NodeId) -> Span {
        self.tree.span(node)
    }

    pub fn text(&self, node: NodeId) -> &'a str {
        self.source.slice(self.span(node))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    /// A call of a function of the language's library.
    pub fn runtime(&mut self, routine: &str, arguments: impl Operands) -> ExprId {
        self.library.call(&mut self.ir, routine, arguments)
    }
}
