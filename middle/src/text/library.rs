//! The items of IR text, each of which is parsed when something first needs it.
//!
//! A function that names the type `T` is generic. `T` is the type of the elements of the array or
//! slice that its first argument leads to, and a module gets one copy for each such type.

use cranelift_entity::EntityRef;
use indexmap::IndexMap;

use super::lex::{Parsed, Tokens};
use super::statement::Parser;
use crate::assembly::Assembler;
use crate::builder::Builder;
use crate::ir::{FunctionId, GlobalId, Module, Variable};
use crate::span::Span;
use crate::types::{Record, Signature, Type, TypeId};

const TYPE_PARAMETER: &str = "T";

/// Functions, globals and constants in IR text, to be linked into a module by name.
pub struct Library<'a> {
    /// By keyword and name. An item runs from a line that starts with its keyword to the next item.
    items: IndexMap<(&'a str, &'a str), &'a str>,
    pub(super) assembler: Option<Assembler>,
}

/// Reads a whole module. Its first function is the entry.
pub fn parse(text: &str) -> Result<Module, String> {
    let library = Library::new(&[text]);
    let mut module = Module::default();
    let named = |wanted| {
        library
            .items
            .iter()
            .filter(move |((keyword, _), _)| *keyword == wanted)
            .map(|(&(_, name), &item)| (name, item))
    };
    for (name, _) in named("record") {
        module.types.records.push(Record::new(name, Vec::new()));
    }
    for (record, (_, item)) in module.types.records.keys().zip(named("record")) {
        let mut tokens = Tokens::new(item);
        tokens.position = 2;
        module.types.records[record].fields = type_list(&mut tokens, &mut module, "{", "}")?;
    }
    for (name, _) in named("global") {
        library.global(&mut module, name)?;
    }
    for (size, _) in named("memory") {
        module.memory_capacity = size
            .parse()
            .map_err(|_| format!("`{size}` is not a size"))?;
    }
    let declared = named("fn")
        .map(|(name, _)| library.declare(&mut module, name, None))
        .collect::<Parsed<Vec<_>>>()?;
    for (function, tokens) in declared {
        library.define(&mut module, function, tokens)?;
    }
    module.forget_links();
    Ok(module)
}

impl<'a> Library<'a> {
    pub fn new(texts: &[&'a str]) -> Self {
        let mut items = IndexMap::new();
        for text in texts {
            let mut start = text.len();
            let mut end = text.len();
            let mut found = Vec::new();
            for line in text.split_inclusive('\n').rev() {
                start -= line.len();
                if let Some((keyword @ ("fn" | "global" | "const" | "record" | "memory"), rest)) =
                    line.split_once(' ')
                {
                    found.push((
                        (
                            keyword,
                            rest.split(['(', ':', ' ', '\n']).next().unwrap_or_default(),
                        ),
                        &text[start..end],
                    ));
                    end = start;
                }
            }
            items.extend(found.into_iter().rev());
        }
        Self {
            items,
            assembler: None,
        }
    }

    /// Lets its functions have `asm("…")`.
    pub fn with_assembler(self, assembler: Assembler) -> Self {
        Self {
            assembler: Some(assembler),
            ..self
        }
    }

    pub fn function_names(&self) -> impl Iterator<Item = &'a str> {
        self.items
            .keys()
            .filter(|(keyword, _)| *keyword == "fn")
            .map(|&(_, name)| name)
    }

    /// The function of that name, added with all that it uses unless the module has it already.
    /// `element` is what `T` stands for, if the function is generic.
    ///
    /// # Panics
    /// If the library has no such function or is malformed, which its own tests rule out.
    pub fn link(&self, module: &mut Module, name: &str, element: Option<TypeId>) -> FunctionId {
        self.function(module, name, element)
            .unwrap_or_else(|fault| panic!("a fault in the run-time library: {fault}"))
    }

    /// Like [`Self::link`], for a global.
    pub fn link_global(&self, module: &mut Module, name: &str) -> GlobalId {
        self.global(module, name)
            .unwrap_or_else(|fault| panic!("a fault in the run-time library: {fault}"))
    }

    /// A call of the function of that name.
    pub fn call(
        &self,
        builder: &mut Builder<'_>,
        name: &str,
        arguments: impl crate::Operands,
    ) -> crate::ExprId {
        let arguments = arguments.build(builder).into_vec();
        let element = arguments
            .first()
            .map(|&array| builder.module.types.inner(builder.target(array)));
        let function = self.link(builder.module, name, element);
        builder.call(function, arguments)
    }

    pub(super) fn function(
        &self,
        module: &mut Module,
        name: &str,
        element: Option<TypeId>,
    ) -> Parsed<FunctionId> {
        let linked = |key: &str| module.linked_functions.get(key).copied();
        if let Some(function) = linked(name).or_else(|| linked(&instance_name(name, element?))) {
            return Ok(function);
        }
        let (function, tokens) = self.declare(module, name, element)?;
        self.define(module, function, tokens)?;
        Ok(function)
    }

    pub(super) fn global(&self, module: &mut Module, name: &str) -> Parsed<GlobalId> {
        if let Some(&global) = module.linked_globals.get(name) {
            return Ok(global);
        }
        let mut tokens = self.item("global", name)?;
        tokens.expect(":")?;
        let ty = ty(&mut tokens, module)?;
        let global = module.globals.push(Variable::new(name, ty).hidden());
        module.linked_globals.insert(name.to_owned(), global);
        Ok(global)
    }

    /// The tokens of the number or the string that a `const` item names, if there is one of that name.
    pub(super) fn constant(&self, name: &'a str) -> Option<Tokens<'a>> {
        let mut tokens = Tokens::new(self.items.get(&("const", name))?);
        tokens.position = 3;
        Some(tokens)
    }

    /// The item's tokens, from just after its name.
    fn item(&self, keyword: &str, name: &str) -> Parsed<Tokens<'a>> {
        let item = self
            .items
            .iter()
            .find(|(key, _)| **key == (keyword, name))
            .ok_or_else(|| format!("there is no {keyword} `{name}`"))?;
        let mut tokens = Tokens::new(item.1);
        tokens.position = 2;
        Ok(tokens)
    }

    fn declare(
        &self,
        module: &mut Module,
        name: &str,
        element: Option<TypeId>,
    ) -> Parsed<(FunctionId, Tokens<'a>)> {
        let mut tokens = self.item("fn", name)?;
        if tokens.contains(TYPE_PARAMETER) {
            tokens.type_argument = element;
        }
        let parameters = list(&mut tokens, "(", ")", |tokens| {
            let name = tokens.take();
            tokens.expect(":")?;
            Ok(Variable::new(name, ty(tokens, module)?))
        })?;
        let results = results(&mut tokens, module)?;
        let function = module.declare(name, Span::NONE, parameters, results);
        let key = tokens
            .type_argument
            .map_or_else(|| name.to_owned(), |element| instance_name(name, element));
        module.linked_functions.insert(key, function);
        Ok((function, tokens))
    }

    fn define(&self, module: &mut Module, function: FunctionId, tokens: Tokens<'a>) -> Parsed<()> {
        let name = module.functions[function].name.clone();
        Parser::new(self, Builder::new(module, function), tokens)
            .body()
            .map_err(|fault| format!("in `{name}`: {fault}"))
    }
}

fn instance_name(function: &str, element: TypeId) -> String {
    format!("{function}<{element}>")
}

pub(super) fn ty(tokens: &mut Tokens<'_>, module: &mut Module) -> Parsed<TypeId> {
    let made = match tokens.take() {
        "int" => Type::Int,
        "real" => Type::Real,
        "bool" => Type::Bool,
        "char" => Type::Char,
        "string" => Type::String,
        "&" => Type::Ref(ty(tokens, module)?),
        "^" => Type::Pointer(ty(tokens, module)?),
        "[" if tokens.eat("]") => Type::Dynamic(ty(tokens, module)?),
        "[" if tokens.eat("..") => {
            tokens.expect("]")?;
            Type::Slice(ty(tokens, module)?)
        }
        TYPE_PARAMETER if let Some(argument) = tokens.type_argument => return Ok(argument),
        "[" => {
            let first = tokens.integer()?;
            tokens.expect("..")?;
            let last = tokens.integer()?;
            tokens.expect("]")?;
            Type::Array {
                first,
                length: last.wrapping_sub(first).wrapping_add(1) as u64,
                element: ty(tokens, module)?,
            }
        }
        "fn" => Type::Function(Signature {
            parameters: type_list(tokens, module, "(", ")")?,
            results: results(tokens, module)?,
        }),
        name => {
            let record = module
                .types
                .records
                .values()
                .position(|record| record.name == name);
            Type::Record(EntityRef::new(
                record.ok_or_else(|| format!("there is no type `{name}`"))?,
            ))
        }
    };
    Ok(module.types.intern(made))
}

fn results(tokens: &mut Tokens<'_>, module: &mut Module) -> Parsed<Vec<TypeId>> {
    match (tokens.eat("->"), tokens.peek(0)) {
        (false, _) => Ok(Vec::new()),
        (true, "(") => type_list(tokens, module, "(", ")"),
        (true, _) => Ok(vec![ty(tokens, module)?]),
    }
}

fn type_list(
    tokens: &mut Tokens<'_>,
    module: &mut Module,
    open: &str,
    close: &str,
) -> Parsed<Vec<TypeId>> {
    list(tokens, open, close, |tokens| ty(tokens, module))
}

fn list<'a, T>(
    tokens: &mut Tokens<'a>,
    open: &str,
    close: &str,
    mut item: impl FnMut(&mut Tokens<'a>) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    tokens.expect(open)?;
    let mut items = Vec::new();
    while !tokens.eat(close) {
        if !items.is_empty() {
            tokens.expect(",")?;
        }
        items.push(item(tokens)?);
    }
    Ok(items)
}
