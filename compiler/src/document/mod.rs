//! The one spanned tree that HOCON, TOML, JSON and properties files all read into.

use std::ops::Range;

use lacevm_vm::Span;

/// A value and where it was written.
#[derive(Clone, Debug)]
pub struct Node {
    /// The value.
    pub value: Value,
    /// Its place.
    pub span: Span,
}

/// A fully merged and resolved value.
#[derive(Clone, Debug)]
pub enum Value {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A finite number in JSON syntax, as written.
    Number(Box<str>),
    /// A string.
    String(Text),
    /// An array.
    Array(Vec<Node>),
    /// An object: distinct keys, in the order they first appear.
    Object(Vec<Field>),
    /// A structured `{% for %}` block, wherever the source put it.
    Loop(Box<Loop>),
}

/// One entry of an object.
#[derive(Clone, Debug)]
pub struct Field {
    /// The key, unescaped.
    pub key: Box<str>,
    /// Where the key was written.
    pub key_span: Span,
    /// The value.
    pub node: Node,
}

/// `{% for variable in source %} body {% endfor %}` around a HOCON value.
#[derive(Clone, Debug)]
pub struct Loop {
    /// The loop variable.
    pub variable: Box<str>,
    /// The dotted name of the array.
    pub source: Box<str>,
    /// The place of the opening tag.
    pub head: Span,
    /// The value rendered for each element.
    pub body: Node,
}

/// An unescaped string that remembers where each part of it was written.
#[derive(Clone, Debug)]
pub struct Text {
    text: Box<str>,
    start: u32,
}

impl Text {
    /// The string.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Where the bytes `range` of the string were written.
    pub fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }
}
