//! A template as it is written, with its names resolved.
//!
//! Copper has no shadowing, and a block's statements run in order. So the parser knows at each name whether a `let` or
//! a `for` has introduced it. All that it cannot know is whether the data or the helpers have that name too.

use lacevm_vm::Span;

use crate::lang::chain::{self, Chain};

#[derive(Debug, Default)]
pub(super) struct File {
    /// Its first byte.
    pub start: Span,
    pub body: Block,
    pub locals: Vec<Local>,
    pub names: Vec<Name>,
}

/// A variable that a `let` or a `for` introduces.
#[derive(Debug)]
pub(super) struct Local {
    /// Its place in [`File::names`].
    pub name: u32,
    pub span: Span,
    /// Whether a `let` in an inner scope introduces it. If the data or the helpers have its name, that is what the
    /// `let` assigns to, and the value outlives the scope.
    pub may_be_outer: bool,
    /// Whether a later `let` assigns to it.
    pub reassigned: bool,
}

/// A name, as one that the data or the helpers may have.
#[derive(Debug, Default)]
pub(super) struct Name {
    pub text: String,
    /// Whether it is read where no local has it.
    pub read: bool,
    /// Whether it is that of a local that [may be outer](Local::may_be_outer).
    pub assigned: bool,
}

pub(super) type Block = Vec<Statement>;

#[derive(Debug)]
pub(super) enum Statement {
    Let(u32, Expr),
    Jump(Jump, Span),
    Expr(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Jump {
    Break,
    Continue,
}

/// Each step has the place of the whole expression so far.
pub(super) type Expr = Chain<Atom>;

pub(super) type Step = chain::Step<Atom>;

#[derive(Debug)]
pub(super) enum Atom {
    Nil,
    Bool(bool),
    Int(i64),
    String(String),
    Text(String),
    /// An entry of [`File::locals`].
    Local(u32),
    /// An entry of [`File::names`].
    Outer(u32),
    Hash(Vec<(Expr, Expr)>),
    If(Box<If>),
    For(Box<For>),
    Capture(Block),
}

#[derive(Debug, Default)]
pub(super) struct If {
    pub arms: Vec<(Expr, Block)>,
    pub otherwise: Block,
}

#[derive(Debug)]
pub(super) struct For {
    pub item: u32,
    pub status: Option<u32>,
    /// One of those two, and a visible local of the same name.
    pub clash: Option<(u32, u32)>,
    pub ranger: Expr,
    pub body: Block,
}

impl File {
    pub fn name_of(&self, local: u32) -> &Name {
        &self.names[self.locals[local as usize].name as usize]
    }
}

impl Expr {
    /// The string, if this is a string literal.
    pub fn literal(&self) -> Option<&str> {
        if let Atom::String(text) = self.bare()? { Some(text) } else { None }
    }
}
