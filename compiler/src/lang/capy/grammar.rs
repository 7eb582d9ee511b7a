//! What a library's headers and types come to: the rules that a script is matched against, in the order they are tried.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;

use foldhash::HashMap;
use lacevm_vm::builtins::capy::{quoting, types::Type};
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::value::{Owned, Value};
use lacevm_vm::{Diagnostic, Span};

use super::expr::number;
use super::lexer::Markers;
use super::library::{Argument, Header, Library, MOST_ERRORS, Named, Nesting, unknown};
use super::not_supported;

const BUILTIN_TYPES: [(&str, Takes); 10] = [
    ("ident", Takes::Identifier),
    ("dotted_ident", Takes::DottedIdentifier),
    ("raw", Takes::Raw),
    ("word", Takes::Word),
    ("tail", Takes::Tail),
    ("any", Takes::Expr),
    ("string", Takes::Expr),
    ("int", Takes::Expr),
    ("float", Takes::Expr),
    ("bool", Takes::Expr),
];

#[derive(Debug)]
pub(super) struct Grammar {
    /// A function's number is its position here.
    pub rules: Vec<Rule>,
    pub markers: Markers,
    /// The rules that start with a word, by that word.
    pub by_keyword: HashMap<String, Vec<u32>>,
    /// All the others.
    pub without_keyword: Vec<u32>,
}

#[derive(Debug)]
pub(super) struct Rule {
    pub name: String,
    pub span: Span,
    pub elements: Vec<Element>,
    pub block: Option<Block>,
}

#[derive(Debug)]
pub(super) enum Element {
    Literal(Named),
    Capture(Capture),
}

#[derive(Debug)]
pub(super) struct Capture {
    pub name: String,
    pub type_name: String,
    pub takes: Takes,
    /// The [`Type`] that its text is checked against, if any text can fail.
    pub check: Option<Owned>,
    pub default: Option<Preset>,
}

/// What a capture holds when the line has ended before it.
#[derive(Debug)]
pub(super) struct Preset {
    pub text: String,
    pub value: Owned,
    pub is_path: bool,
}

/// The tokens that a capture takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Takes {
    Identifier,
    DottedIdentifier,
    Raw,
    Word,
    Tail,
    Expr,
    /// One identifier, number or string, as a declared type without a base does.
    Token,
}

#[derive(Debug)]
pub(super) enum Block {
    Indented { closer: Option<u32> },
    Delimited { open: Named, close: Named },
}

/// A type with its bases followed.
#[derive(Clone)]
struct Resolved {
    /// The builtin type that they end in.
    root: &'static str,
    takes: Takes,
    check: Option<Owned>,
    /// How many declared types that takes.
    length: usize,
}

struct Resolver<'l> {
    library: &'l Library,
    types: HashMap<&'l str, Resolved>,
    /// The declared types that are being resolved, each the base of the one before.
    open: Vec<&'l str>,
}

impl Grammar {
    pub fn new(library: &Library) -> Result<Self, Vec<Diagnostic>> {
        let mut resolver = Resolver { library, types: HashMap::default(), open: Vec::new() };
        let mut errors = Vec::new();
        for base in library.types.values().filter_map(|declared| declared.base.as_ref()) {
            if errors.len() < MOST_ERRORS {
                errors.extend(resolver.resolve(base).err());
            }
        }
        let mut rules = Vec::new();
        for (name, function) in &library.functions {
            let elements =
                resolver.elements(Named { text: name.clone(), span: function.span }, &function.header, &mut errors);
            rules.push(Rule { name: name.clone(), span: function.span, elements, block: None });
        }
        // The sort is stable, and they were in the order of their names.
        rules.sort_by_cached_key(|rule| {
            Reverse((library.functions[&rule.name].header.priority, rule.literals().count()))
        });

        let numbers: HashMap<String, u32> = rules.iter().map(|rule| rule.name.clone()).zip(0..).collect();
        let (mut by_keyword, mut without_keyword) = (HashMap::<_, Vec<_>>::default(), Vec::new());
        for (rule, number) in rules.iter_mut().zip(0..) {
            rule.block = library.functions[&rule.name].header.nesting.as_ref().map(|nesting| match nesting {
                Nesting::Dedent => Block::Indented { closer: None },
                Nesting::Delimited(open, close) => Block::Delimited { open: open.clone(), close: close.clone() },
                Nesting::Closer(Named { text, span }) => {
                    if !numbers.contains_key(text) && errors.len() < MOST_ERRORS {
                        errors.push(unknown("closer function", text, *span, numbers.keys().map(|name| &**name)));
                    }
                    Block::Indented { closer: numbers.get(text).copied() }
                }
            });
            match rule.keyword() {
                Some(keyword) => by_keyword.entry(keyword.to_owned()).or_default().push(number),
                None => without_keyword.push(number),
            }
        }
        let markers = Markers::new(library.markers.clone());
        if errors.is_empty() { Ok(Self { rules, markers, by_keyword, without_keyword }) } else { Err(errors) }
    }
}

impl<'l> Resolver<'l> {
    fn elements(&mut self, name: Named, header: &'l Header, errors: &mut Vec<Diagnostic>) -> Vec<Element> {
        let mut elements = Vec::new();
        if !header.is_bare && !header.arguments.iter().any(|argument| matches!(argument, Argument::Literal(_))) {
            elements.extend(split_at_dots(&name));
        }
        for argument in &header.arguments {
            match argument {
                Argument::Literal(literal) => elements.extend(split_at_dots(literal)),
                Argument::Capture { .. } if errors.len() >= MOST_ERRORS => {}
                Argument::Capture { name, kind, may_be_doc, default } => {
                    let is_type = |text: &str| builtin_type(text).is_some() || self.library.types.contains_key(text);
                    let kind = kind.as_ref().filter(|kind| !may_be_doc || is_type(&kind.text));
                    match self.capture(name, kind, default.as_ref()) {
                        Ok(capture) => elements.push(Element::Capture(capture)),
                        Err(error) => errors.push(error),
                    }
                }
            }
        }
        elements
    }

    fn capture(&mut self, name: &Named, kind: Option<&Named>, default: Option<&Named>) -> Result<Capture, Diagnostic> {
        let any = Named { text: "any".into(), span: name.span };
        let kind = kind.unwrap_or(&any);
        let Resolved { root, takes, check, .. } = self.resolve(kind)?;
        let default = default.map(|default| Preset::new(&default.text, root));
        Ok(Capture { name: name.text.clone(), type_name: kind.text.clone(), takes, check, default })
    }

    fn resolve(&mut self, Named { text, span }: &Named) -> Result<Resolved, Diagnostic> {
        if let Some(known) = builtin_type(text).or_else(|| self.types.get(&**text).cloned()) {
            return Ok(known);
        }
        let Some((name, declared)) = self.library.types.get_key_value(text) else {
            if self.library.functions.contains_key(text) {
                return Err(not_supported(&format!("the function `{text}` as a type"), *span));
            }
            let known = self.library.types.keys().map(|name| &**name).chain(BUILTIN_TYPES.map(|(name, _)| name));
            return Err(unknown("type", text, *span, known));
        };
        if self.open.contains(&&**name) {
            return Err(Diagnostic::syntax(format!("the type {name} is its own base"), *span));
        }
        let base = match declared.base.as_ref().filter(|base| base.text != "any") {
            Some(_) if self.open.len() >= MAX_NESTING => return Err(nesting_exceeded("types").at(*span)),
            Some(base) => {
                self.open.push(name);
                let base = self.resolve(base);
                self.open.pop();
                base?
            }
            None => Resolved { root: "any", takes: Takes::Token, check: None, length: 0 },
        };
        if base.length >= MAX_NESTING {
            return Err(nesting_exceeded("types").at(*span));
        }
        let options: BTreeSet<_> = declared.options.iter().cloned().collect();
        let check = Type::Declared { name: name.clone(), base: base.check, pattern: declared.pattern.clone(), options };
        let resolved = Resolved { check: Some(Value::object(check)), length: base.length + 1, ..base };
        self.types.insert(name, resolved.clone());
        Ok(resolved)
    }
}

fn builtin_type(name: &str) -> Option<Resolved> {
    let &(root, takes) = BUILTIN_TYPES.iter().find(|(known, _)| *known == name)?;
    let check = match name {
        "string" => Some(Type::String),
        "int" => Some(Type::Int),
        "float" => Some(Type::Float),
        "bool" => Some(Type::Bool),
        _ => None,
    };
    Some(Resolved { root, takes, check: check.map(Value::object), length: 0 })
}

fn split_at_dots(literal: &Named) -> impl Iterator<Item = Element> {
    let pieces = literal.text.split('.').flat_map(|piece| [".", piece]).skip(1).filter(|piece| !piece.is_empty());
    pieces.map(|piece| Element::Literal(Named { text: piece.into(), span: literal.span }))
}

fn starts_a_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_' || !first.is_ascii())
}

impl Preset {
    fn new(written: &str, root: &str) -> Self {
        let mut text = String::new();
        if root == "string" {
            quoting::reprint(written, &mut text)
        } else {
            text.push_str(written)
        }
        let value = match root {
            "int" | "float" => number(written),
            "bool" => written.parse::<bool>().ok().map(Value::from),
            _ => None,
        };
        let is_name =
            |part: &str| starts_a_name(part) && part.chars().all(|next| next.is_alphanumeric() || next == '_');
        let is_path = text.split('.').all(is_name) && !matches!(written, "true" | "false" | "null");
        Self { text, value: value.unwrap_or_else(|| written.into()), is_path }
    }
}

impl Element {
    pub fn literal(&self) -> Option<&str> {
        if let Element::Literal(literal) = self { Some(&literal.text) } else { None }
    }
}

impl Rule {
    /// The literals that it starts with.
    pub fn literals(&self) -> impl Iterator<Item = &str> {
        self.elements.iter().map_while(Element::literal)
    }

    /// The word that it starts with.
    pub fn keyword(&self) -> Option<&str> {
        self.literals().next().filter(|first| starts_a_name(first))
    }

    pub fn captures(&self) -> impl Iterator<Item = &Capture> {
        self.elements
            .iter()
            .filter_map(|element| if let Element::Capture(capture) = element { Some(capture) } else { None })
    }

    /// The token that ends its block, if one does.
    pub fn close(&self) -> Option<&str> {
        if let Some(Block::Delimited { close, .. }) = &self.block { Some(&close.text) } else { None }
    }
}

/// Its pattern, as messages show it: `move <x:int> to <place:ident> [<speed:int>]`.
impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for element in &self.elements {
            match element {
                Element::Literal(Named { text, .. }) if text == "." => f.write_str(text),
                Element::Literal(Named { text, .. }) => write!(f, "{separator}{text}"),
                Element::Capture(Capture { name, type_name, default: None, .. }) => {
                    write!(f, "{separator}<{name}:{type_name}>")
                }
                Element::Capture(Capture { name, type_name, .. }) => write!(f, "{separator}[<{name}:{type_name}>]"),
            }?;
            separator = if element.literal() == Some(".") { "" } else { " " };
        }
        match &self.block {
            Some(Block::Delimited { open, close }) => write!(f, "{separator}{} ... {}", open.text, close.text),
            _ => Ok(()),
        }
    }
}
