//! The syntax tree.

use lacevm_vm::Span;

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

/// An atom, and what follows it or is applied to it, in the order of evaluation. So long chains are flat.
pub(super) struct Expr {
    pub atom: Atom,
    pub span: Span,
    pub steps: Vec<(Step, Span)>,
}

pub(super) enum Atom {
    Number(f64),
    String(String),
    Name(String),
    /// Each element's key, if it is written, and its value.
    Map(Vec<(Option<Expr>, Expr)>),
}

pub(super) enum Step {
    Field(String),
    Index(Expr),
    Call(Vec<Expr>),
    Not,
    Negate,
    Binary(Operator, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Plus,
    Minus,
    Times,
    Divide,
    Remainder,
}

impl Operator {
    /// How tightly it binds.
    pub fn level(self) -> u8 {
        match self {
            Self::And | Self::Or => 0,
            Self::Equal | Self::NotEqual | Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => 1,
            Self::Plus | Self::Minus => 2,
            Self::Times | Self::Divide | Self::Remainder => 3,
        }
    }
}
