//! A template as it is written.
//!
//! It is a flat run of pieces, in which the parser has made sure that blocks nest. Lines are trimmed on that run.

use std::ops::Range;

use lacevm_vm::Span;
use lacevm_vm::value::Owned;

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

/// An atom and what is done to it, so that a long chain is no deep tree.
#[derive(Debug)]
pub(super) struct Expr {
    pub atom: Atom,
    pub span: Span,
    /// Each with the place of the whole expression so far.
    pub steps: Vec<(Step, Span)>,
}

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Expr {
    /// The path, if it is one and no more.
    pub fn path(&self) -> Option<&str> {
        match (&self.atom, &self.steps[..]) {
            (Atom::Path(path), []) => Some(path),
            _ => None,
        }
    }

    pub fn full_span(&self) -> Span {
        self.steps.last().map_or(self.span, |&(_, span)| span)
    }
}
