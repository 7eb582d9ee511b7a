//! A template as it is written.
//!
//! It is a flat run of pieces, in which the parser has made sure that blocks nest. Lines are trimmed on that run.

use std::ops::Range;

use lacevm_vm::value::Owned;

use crate::lang::chain::{Chain, Comparison};

/// Text or a tag, with its bytes in the source.
#[derive(Debug)]
pub(super) struct Piece {
    pub kind: Kind,
    pub range: Range<usize>,
}

#[derive(Debug)]
pub(super) enum Kind {
    Text,
    /// A comment, or the opening or closing tag of literal text.
    Silent,
    Print(Expr),
    If(Expr),
    Unless(Expr),
    Loop(String, Expr),
    With(Expr),
    Else,
    /// The closing tag of the innermost block.
    End,
}

/// The word that opens a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    If,
    Unless,
    Loop,
    With,
    Ignore,
    Raw,
}

/// Each step has the place of the whole expression so far.
pub(super) type Expr = Chain<Atom, Step>;

#[derive(Debug)]
pub(super) enum Atom {
    Literal(Owned),
    /// Names with dots between them.
    Path(String),
    Metadata(Metadata),
}

/// What `@` tells of the innermost loop.
#[derive(Clone, Copy, Debug)]
pub(super) enum Metadata {
    Index,
    First,
    Last,
}

#[derive(Debug)]
pub(super) enum Step {
    Not,
    And(Expr),
    Or(Expr),
    Compare(Comparison, Expr),
}

impl Expr {
    /// The path, if it is one and no more.
    pub fn path(&self) -> Option<&str> {
        if let Atom::Path(path) = self.bare()? { Some(path) } else { None }
    }
}
