//! The syntax of expressions that template languages have in common.
//!
//! Each language brings its own atoms, says how tightly the operators bind, and picks the builtins that they stand for.

use lacevm_vm::Span;

/// An atom and what is done to it, in the order of evaluation, so that a long chain is no deep tree.
#[derive(Debug)]
pub(super) struct Chain<A, S = Step<A>> {
    pub atom: A,
    pub span: Span,
    /// Each with the place that its errors mark.
    pub steps: Vec<(S, Span)>,
}

/// One thing that is done to the value so far.
#[derive(Debug)]
pub(super) enum Step<A> {
    Field(String),
    Index(Chain<A>),
    Call(Vec<Chain<A>>),
    Negate,
    Not,
    Binary(Operator, Chain<A>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Compare(Comparison),
    Plus,
    Minus,
    Times,
    Divide,
    Remainder,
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

impl<A, S> Chain<A, S> {
    pub fn new(atom: A, span: Span) -> Self {
        Self { atom, span, steps: Vec::new() }
    }

    /// The atom, if nothing is done to it.
    pub fn bare(&self) -> Option<&A> {
        self.steps.is_empty().then_some(&self.atom)
    }

    /// The place of the last step, or else of the atom.
    pub fn full_span(&self) -> Span {
        self.steps.last().map_or(self.span, |&(_, span)| span)
    }
}

impl<A> Step<A> {
    /// The expressions that it evaluates.
    pub fn operands(&self) -> &[Chain<A>] {
        match self {
            Self::Field(_) | Self::Negate | Self::Not => &[],
            Self::Index(operand) | Self::Binary(_, operand) => std::slice::from_ref(operand),
            Self::Call(arguments) => arguments,
        }
    }
}

impl Operator {
    /// The operator that `symbol` spells. A lexer decides which spellings its language has.
    pub fn spelled(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "||" => Self::Or,
            "&&" => Self::And,
            "+" => Self::Plus,
            "-" => Self::Minus,
            "*" => Self::Times,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            _ => Self::Compare(Comparison::spelled(symbol)?),
        })
    }
}

impl Comparison {
    /// The comparison that `symbol` spells.
    pub fn spelled(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "=" | "==" => Self::Equal,
            "!=" => Self::NotEqual,
            "<" => Self::Less,
            "<=" => Self::LessOrEqual,
            ">" => Self::Greater,
            ">=" => Self::GreaterOrEqual,
            _ => return None,
        })
    }

    /// Whether it needs its operands to have an order.
    pub fn orders(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }
}
