//! HOCON as it was written, before fields are merged and substitutions resolved.

use lacevm_vm::Span;
use lasso::{Rodeo, Spur};

use crate::document::text::TextBuilder;
use crate::document::{Node, Value};

/// The keys of a document, and of all it includes.
pub type Keys = Rodeo<Spur, foldhash::fast::RandomState>;

/// A value.
pub enum Syntax {
    /// A scalar, or an array with nothing in it to merge or resolve. Never an object.
    Plain(Node),
    /// Whitespace between the pieces of a concatenation: part of a string, and nothing between arrays or objects.
    Space(Node),
    Array(Vec<Syntax>, Span),
    Object(Vec<Entry>, Span),
    Loop(Box<LoopHead>, Box<Syntax>, Span),
    Substitution(Substitution),
    /// Two or more values side by side.
    Concatenation(Vec<Syntax>, Span),
}

/// `{% for variable in source %}`.
pub struct LoopHead {
    pub variable: Box<str>,
    pub source: Box<str>,
    pub span: Span,
}

/// `${path}` or `${?path}`.
pub struct Substitution {
    pub path: Box<[Spur]>,
    pub optional: bool,
    pub span: Span,
}

/// What an object is written with. `a.b = 1` is read as `a { b = 1 }`.
pub enum Entry {
    Field { key: Spur, key_span: Span, appends: bool, value: Syntax },
    Include(Vec<Entry>),
}

/// Adds a scalar to a string, spelt as it was written.
pub fn append_scalar(text: &mut TextBuilder, scalar: &Node) {
    match &scalar.value {
        Value::String(part) => text.append(part),
        Value::Number(number) => text.push(number, scalar.span),
        Value::Bool(truth) => text.push(if *truth { "true" } else { "false" }, scalar.span),
        _ => text.push("null", scalar.span),
    }
}
