//! The syntax tree.

use lacevm_vm::Span;

use crate::lang::chain::{self, Chain};

pub(super) type Body = Vec<Command>;

pub(super) enum Command {
    Text(String),
    Echo(Expr),
    Dump(Expr),
    Return(Expr),
    If {
        arms: Vec<(Expr, Body)>,
        otherwise: Body,
    },
    For(Box<For>),
    While(Expr, Body),
    /// `wrap`, or without a function `unwrap`.
    Wrap(Option<Expr>, Body),
    Assign(Box<Assignment>),
}

pub(super) struct For {
    pub key: Option<String>,
    pub item: String,
    pub source: Expr,
    pub body: Body,
    pub empty: Body,
}

pub(super) struct Assignment {
    pub name: String,
    pub span: Span,
    /// Whether it is a `declare`.
    pub local: bool,
    pub value: Assigned,
}

pub(super) enum Assigned {
    Void,
    Value(Expr),
    Rendered(Body),
    Function { parameters: Vec<String>, body: Body },
}

/// An operator's step has the place of the operator, and any other that of the whole expression so far.
pub(super) type Expr = Chain<Atom>;

pub(super) type Step = chain::Step<Atom>;

pub(super) enum Atom {
    Number(f64),
    String(String),
    Name(String),
    /// Each element's key, if it is written, and its value.
    Map(Vec<(Option<Expr>, Expr)>),
}
