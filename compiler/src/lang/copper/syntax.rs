//! A template as it is written, with its names resolved.
//!
//! Copper has no shadowing, and a block's statements run in order. So the parser knows at each name whether a `let` or
//! a `for` has introduced it. All that it cannot know is whether the data or the helpers have that name too.

use lacevm_vm::Span;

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

#[derive(Debug)]
pub(super) enum Step {
    Field(String),
    Index(Expr),
    Call(Vec<Expr>),
    Negate,
    Not,
    Binary(Operator, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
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
    pub fn precedence(self) -> u8 {
        match self {
            Self::Or => 0,
            Self::And => 1,
            Self::Equal | Self::NotEqual => 2,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => 3,
            Self::Plus | Self::Minus => 4,
            Self::Times | Self::Divide | Self::Remainder => 5,
        }
    }
}

impl Step {
    /// The expressions that it evaluates.
    pub fn operands(&self) -> &[Expr] {
        match self {
            Self::Field(_) | Self::Negate | Self::Not => &[],
            Self::Index(operand) | Self::Binary(_, operand) => std::slice::from_ref(operand),
            Self::Call(arguments) => arguments,
        }
    }
}

impl File {
    pub fn name_of(&self, local: u32) -> &Name {
        &self.names[self.locals[local as usize].name as usize]
    }
}

impl Expr {
    pub fn new(atom: Atom, span: Span) -> Self {
        Self { atom, span, steps: Vec::new() }
    }

    /// The atom, if nothing is done to it.
    pub fn bare(&self) -> Option<&Atom> {
        self.steps.is_empty().then_some(&self.atom)
    }

    /// The string, if this is a string literal.
    pub fn literal(&self) -> Option<&str> {
        if let Atom::String(text) = self.bare()? { Some(text) } else { None }
    }

    pub fn full_span(&self) -> Span {
        self.steps.last().map_or(self.span, |&(_, span)| span)
    }
}
