//! A document as lazy expressions that share their parts.

use foldhash::HashMap;
use lacevm_vm::{Diagnostic, Span};
use lasso::Spur;

use super::syntax::{LoopHead, Substitution};
use crate::document::{Node, Value};

/// An expression of a [`Graph`].
pub type Id = usize;

/// The expressions of a document.
#[derive(Default)]
pub struct Graph {
    pub exprs: Vec<Expr>,
    pub spans: Vec<Span>,
    /// Whether it has a substitution. If not, no value is used twice.
    pub shares: bool,
}

impl Graph {
    pub fn add(&mut self, expr: Expr, span: Span) -> Id {
        self.exprs.push(expr);
        self.spans.push(span);
        self.exprs.len() - 1
    }
}

/// The first six are values, whose type is known though their parts may not be. The rest evaluate to one, or to nothing.
pub enum Expr {
    /// A scalar, or an array that is finished.
    Plain(Node),
    /// Whitespace within a concatenation.
    Space(Node),
    Array(Vec<Id>),
    Object(Box<Object>),
    Loop(Box<LoopHead>, Id),
    /// Strings, or arrays, end to end. They are not copied until the end, so that `n` appends take linear time.
    Rope {
        kind: Kind,
        parts: Vec<Id>,
        weight: usize,
    },
    /// A field of another expression, if that is an object.
    Get(Id, Spur),
    /// A later definition of a field, of a type not yet known, over an earlier one.
    Merge {
        under: Id,
        over: Id,
    },
    Reference(Box<Reference>),
    Concatenation(Vec<Id>),
}

/// The types that cannot be concatenated with each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    String,
    Array,
    Object,
}

impl Kind {
    pub fn of(value: &Expr) -> Kind {
        match value {
            Expr::Plain(Node { value: Value::Array(_), .. }) | Expr::Array(_) => Kind::Array,
            Expr::Object(_) => Kind::Object,
            Expr::Rope { kind, .. } => *kind,
            _ => Kind::String,
        }
    }

    /// The error for a value of kind `other`, at `span`, beside one of this kind.
    pub fn clash(self, other: Kind, span: Span) -> Diagnostic {
        let name = |kind| match kind {
            Kind::String => "a string",
            Kind::Array => "an array",
            Kind::Object => "an object",
        };
        Diagnostic::syntax(format!("cannot concatenate {} and {}", name(self), name(other)), span)
    }
}

/// A substitution, and where it leads.
pub struct Reference {
    pub written: Substitution,
    /// Its path from the place where its file is included, then from the root. `None` where that is known to be empty.
    pub targets: [Option<Id>; 2],
    /// Whether it names the field that it defines.
    pub looks_back: bool,
    /// Whether it is concatenated with an object.
    pub beside_object: bool,
}

/// Fields laid over those of `under`, if that is an object. Each of them has merged the field it hides already.
#[derive(Default)]
pub struct Object {
    pub under: Option<Id>,
    pub table: Table,
    /// The object that this one is known to have been merged over.
    pub extends: Option<Id>,
    /// The size of the lowest layer, and that of all the layers above it.
    pub sizes: (usize, usize),
}

/// A field of a [`Table`].
#[derive(Clone, Copy)]
pub struct Slot {
    pub key: Spur,
    pub key_span: Span,
    pub value: Id,
}

/// Fields in the order they first appear.
#[derive(Default)]
pub struct Table {
    pub slots: Vec<Slot>,
    /// Empty while there are few enough slots to scan.
    index: HashMap<Spur, usize>,
}

impl Table {
    const SCANNED: usize = 8;

    pub fn get(&self, key: Spur) -> Option<Id> {
        self.position(key).map(|position| self.slots[position].value)
    }

    pub fn set(&mut self, slot: Slot) {
        if let Some(position) = self.position(slot.key) {
            self.slots[position] = slot;
            return;
        }
        self.slots.push(slot);
        if self.slots.len() > Self::SCANNED {
            let indexed = self.index.len();
            self.index.extend(self.slots[indexed..].iter().zip(indexed..).map(|(slot, position)| (slot.key, position)));
        }
    }

    fn position(&self, key: Spur) -> Option<usize> {
        if self.index.is_empty() {
            return self.slots.iter().position(|slot| slot.key == key);
        }
        self.index.get(&key).copied()
    }
}
