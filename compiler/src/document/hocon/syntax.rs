//! HOCON as it was written, before fields are merged and substitutions resolved.

use lacevm_vm::Span;
use lasso::{Rodeo, Spur};

use crate::document::text::TextBuilder;
use crate::document::{Field, Node, Value};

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

/// The most fields that an object may have for their keys to be compared in pairs.
const FEW_FIELDS: usize = 8;

impl Syntax {
    /// An array, which is finished now if it can be. No path leads into one, so nothing is ever merged into its objects.
    pub fn array(entries: Vec<Syntax>, span: Span, keys: &Keys) -> Self {
        if !entries.iter().all(Self::is_finished) {
            return Self::Array(entries, span);
        }
        let mut nodes = Vec::with_capacity(entries.len());
        nodes.extend(entries.into_iter().filter_map(|entry| entry.into_node(keys)));
        Self::Plain(Node { value: Value::Array(nodes), span })
    }

    /// Whether it is plain, or a small object of plain values under distinct keys, as a weighted entry is.
    fn is_finished(&self) -> bool {
        let Self::Object(entries, _) = self else { return matches!(self, Self::Plain(_)) };
        let key = |entry: &Entry| match entry {
            Entry::Field { key, appends: false, value: Self::Plain(_), .. } => Some(*key),
            _ => None,
        };
        let is_new = |(at, entry)| key(entry).is_some() && entries[..at].iter().all(|before| key(before) != key(entry));
        entries.len() <= FEW_FIELDS && entries.iter().enumerate().all(is_new)
    }

    /// The tree of a value that is finished.
    fn into_node(self, keys: &Keys) -> Option<Node> {
        match self {
            Self::Plain(node) => Some(node),
            Self::Object(entries, span) => {
                let mut fields = Vec::with_capacity(entries.len());
                for entry in entries {
                    let Entry::Field { key, key_span, value, .. } = entry else { return None };
                    fields.push(Field { key: keys[key].into(), key_span, node: value.into_node(keys)? });
                }
                Some(Node { value: Value::Object(fields), span })
            }
            _ => None,
        }
    }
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
