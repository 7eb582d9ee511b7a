//! A document as a grammar: its tree with every string parsed, and its tables of rules and defaults.

use std::ops::Index;

use foldhash::HashMap;
use lacevm_vm::{Diagnostic, Span, Symbol};

use super::template::{self, LoopHead, Parser, Part};
use super::{number, weights};
use crate::Options;
use crate::document::{self, Field, Node};
use crate::ir::{Names, append, no_names};

/// An index into a grammar's values. Two copies made by a substitution are two values.
pub(super) type ValueId = u32;

#[derive(Debug)]
pub(super) struct Value {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum Kind {
    Null,
    Bool(bool),
    /// In the spelling that is printed.
    Number(Box<str>),
    /// A string with no tags.
    Literal(Box<str>),
    Template(Box<[Part]>),
    Array(Box<Array>),
    /// Sorted by key.
    Object(Box<[(Box<str>, ValueId)]>),
    /// A structured loop and its body.
    Loop(LoopHead, ValueId),
}

#[derive(Debug)]
pub(super) struct Array {
    pub(super) entries: Vec<ValueId>,
    pub(super) choice: Choice,
}

/// What an array means as text.
#[derive(Debug)]
pub(super) enum Choice {
    Uniform,
    Weighted(Vec<(ValueId, f64)>),
    /// Nothing: it holds a loop, or is not valid as a choice.
    None,
}

/// A rule or a default.
#[derive(Clone, Copy, Debug)]
pub(super) struct Definition {
    pub(super) value: ValueId,
    pub(super) key: Span,
}

#[derive(Debug)]
pub(super) struct Grammar {
    pub(super) values: Vec<Value>,
    pub(super) root: ValueId,
    pub(super) rules: HashMap<Symbol, Definition>,
    pub(super) defaults: HashMap<Symbol, Definition>,
    pub(super) names: Names,
}

impl Index<ValueId> for Grammar {
    type Output = Value;

    fn index(&self, id: ValueId) -> &Value {
        &self.values[id as usize]
    }
}

impl Kind {
    /// What messages call it.
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool(_) => "boolean",
            Self::Number(_) => "number",
            Self::Literal(_) | Self::Template(_) => "string",
            Self::Array(_) | Self::Loop(..) => "array",
            Self::Object(_) => "object",
        }
    }

    /// The text of a value that needs no rendering.
    pub(super) fn literal(&self) -> Option<&str> {
        match self {
            Self::Null => Some("null"),
            Self::Bool(value) => Some(if *value { "true" } else { "false" }),
            Self::Number(text) | Self::Literal(text) => Some(text),
            _ => None,
        }
    }
}

impl Grammar {
    pub(super) fn build(document: Node, options: &Options) -> Result<Self, Vec<Diagnostic>> {
        let mut builder = Builder {
            grammar: Self {
                values: Vec::new(),
                root: 0,
                rules: HashMap::default(),
                defaults: HashMap::default(),
                names: no_names(),
            },
            options,
            errors: Vec::new(),
            path: String::new(),
            name_bytes: 0,
            loops: 0,
        };
        builder.grammar.root = builder.value(document, Position::ROOT);
        if builder.errors.is_empty() { Ok(builder.grammar) } else { Err(builder.errors) }
    }

    pub(super) fn name(&self, name: Symbol) -> &str {
        self.names.resolve(&name)
    }

    pub(super) fn field(&self, object: ValueId, key: &str) -> Option<ValueId> {
        let Kind::Object(fields) = &self[object].kind else { return None };
        fields.binary_search_by(|(name, _)| (**name).cmp(key)).ok().map(|found| fields[found].1)
    }

    /// The value at a dotted `path` below `from`; with no path, `from` itself.
    pub(super) fn walk(&self, from: ValueId, path: Option<&str>) -> Option<ValueId> {
        path.into_iter().flat_map(|path| path.split('.')).try_fold(from, |value, key| self.field(value, key))
    }

    /// The value that a loop's source names when no loop, binding or input hides it.
    pub(super) fn loop_source(&self, source: Symbol) -> Option<ValueId> {
        let path = Some(self.name(source));
        self.field(self.root, "context").and_then(|context| self.walk(context, path)).or(self.walk(self.root, path))
    }

    /// The elements of a value that a loop can go over; or else its type, for the error.
    pub(super) fn elements(&self, value: ValueId) -> Result<&[ValueId], &'static str> {
        match &self[value].kind {
            Kind::Array(array)
                if matches!(array.choice, Choice::None) && array.entries.iter().any(|&entry| self.is_loop(entry)) =>
            {
                Err("array with generated entries")
            }
            Kind::Array(array) => Ok(&array.entries),
            other => Err(other.name()),
        }
    }

    pub(super) fn is_loop(&self, value: ValueId) -> bool {
        matches!(self[value].kind, Kind::Loop(..))
    }
}

/// What the place of a value in the document allows.
#[derive(Clone, Copy)]
struct Position {
    /// The table that its fields go into.
    table: Option<Table>,
    /// Whether bad weights here are an error, and not just data.
    must_be_choice: bool,
    /// Whether it is within a top-level object other than `context`.
    in_record: bool,
    is_entry: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Table {
    TopLevel,
    Rules,
    /// The fields of `context` itself.
    Context,
    Defaults,
}

impl Position {
    const ROOT: Self = Self { table: Some(Table::TopLevel), must_be_choice: true, in_record: false, is_entry: false };
}

struct Builder<'a> {
    grammar: Grammar,
    options: &'a Options,
    errors: Vec<Diagnostic>,
    /// The dotted name of the value being built.
    path: String,
    /// Long keys above many short ones make names that are far larger than the source.
    name_bytes: usize,
    /// How many structured loops have been built.
    loops: usize,
}

impl Builder<'_> {
    fn value(&mut self, Node { value, span }: Node, position: Position) -> ValueId {
        let kind = match value {
            document::Value::Null => Kind::Null,
            document::Value::Bool(value) => Kind::Bool(value),
            document::Value::Number(written) => Kind::Number(number::respell(written)),
            document::Value::String(text) => self.string(text),
            document::Value::Array(entries) => self.array(entries, span, position),
            document::Value::Object(fields) => {
                let mut fields: Box<[_]> = fields.into_iter().map(|field| self.field(field, position)).collect();
                fields.sort_unstable();
                Kind::Object(fields)
            }
            document::Value::Loop(block) => self.block(*block, position),
        };
        append(&mut self.grammar.values, Value { kind, span })
    }

    fn string(&mut self, text: document::Text) -> Kind {
        if memchr::memchr2(b'{', b'}', text.as_str().as_bytes()).is_none() {
            return Kind::Literal(text.into_string());
        }
        let (names, processors) = (&mut self.grammar.names, &self.options.processors);
        Kind::Template(Parser { text: &text, names, processors, errors: &mut self.errors }.parse().into())
    }

    fn field(&mut self, Field { key, key_span, node }: Field, object: Position) -> (Box<str>, ValueId) {
        let is_object = matches!(node.value, document::Value::Object(_));
        let (defined_in, table) = match object.table {
            Some(Table::TopLevel) if is_object && &*key == "context" => (None, Some(Table::Context)),
            Some(Table::TopLevel | Table::Rules) => (Some(Table::Rules), Some(Table::Rules)),
            Some(Table::Context | Table::Defaults) => (Some(Table::Defaults), Some(Table::Defaults)),
            None => (None, None),
        };
        let position = Position {
            table,
            must_be_choice: object.table.is_some_and(|table| table != Table::Rules),
            in_record: object.in_record || object.table == Some(Table::TopLevel) && is_object && defined_in.is_some(),
            is_entry: false,
        };

        let outer = self.path.len();
        if defined_in.is_some() {
            self.path.extend([if object.table == defined_in { "." } else { "" }, &key]);
        }
        let value = self.value(node, position);
        if let Some(table) = defined_in {
            self.define(table, Definition { value, key: key_span });
        }
        self.path.truncate(outer);
        (key, value)
    }

    fn define(&mut self, table: Table, definition: Definition) {
        let limits = &self.options.limits;
        if self.name_bytes > limits.max_source {
            return;
        }
        self.name_bytes += self.path.len();
        if self.name_bytes > limits.max_source {
            return self.errors.push(limits.source_exceeded("the list of dotted names").at(definition.key));
        }
        let name = self.grammar.names.get_or_intern(&self.path);
        let table = if table == Table::Rules { &mut self.grammar.rules } else { &mut self.grammar.defaults };
        table.insert(name, definition);
    }

    fn array(&mut self, entries: Vec<Node>, span: Span, position: Position) -> Kind {
        let loops_before = self.loops;
        let inner = Position { table: None, must_be_choice: false, is_entry: true, ..position };
        let entries: Vec<_> = entries.into_iter().map(|entry| self.value(entry, inner)).collect();
        let choice = match self.choice(&entries, span) {
            Ok(choice) if self.loops == loops_before => choice,
            Ok(_) => Choice::None,
            Err(error) => {
                self.errors.extend(position.must_be_choice.then_some(error));
                Choice::None
            }
        };
        Kind::Array(Box::new(Array { entries, choice }))
    }

    /// Fails if the array, or one that it can draw, has bad weights.
    fn choice(&self, entries: &[ValueId], span: Span) -> Result<Choice, Diagnostic> {
        let check = |alternative: ValueId| match &self.grammar[alternative] {
            Value { kind: Kind::Array(array), span } if matches!(array.choice, Choice::None) => {
                self.choice(&array.entries, *span).map(drop)
            }
            _ => Ok(()),
        };
        match weights::read(&self.grammar, entries, span)? {
            None => entries.iter().try_for_each(|&entry| check(entry)).map(|()| Choice::Uniform),
            Some(weighted) => {
                weighted.iter().try_for_each(|&(value, _)| check(value)).map(|()| Choice::Weighted(weighted))
            }
        }
    }

    fn block(&mut self, document::Loop { variable, source, head, body }: document::Loop, position: Position) -> Kind {
        if !template::is_loop_head(&variable, &source) {
            self.errors.push(template::invalid(&format!("for {variable} in {source}"), head));
        } else if !(position.in_record && position.is_entry) {
            let reason = "a structured loop must be an array entry within a top-level object other than `context`";
            self.errors.push(template::invalid(reason, head));
        }
        self.loops += 1;
        let names = &mut self.grammar.names;
        let head =
            LoopHead { variable: names.get_or_intern(&variable), source: names.get_or_intern(&source), span: head };
        Kind::Loop(head, self.value(body, Position { is_entry: false, table: None, ..position }))
    }
}
