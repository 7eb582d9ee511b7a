//! Expressions.
//!
//! An expression is a first value and a flat list of what is done to it, so that `a + b + c ...` and `a.b.c ...` are
//! no deeper than `a`. All of it is evaluated from left to right.

use lacevm_vm::Span;
use lacevm_vm::builtins::Builtin;
use lacevm_vm::value::Owned;

use super::{Label, Stmt, Variable};

/// Code that gives a value.
#[derive(Clone, Debug)]
pub struct Expr {
    /// The first value.
    pub head: Head,
    /// Where that is written.
    pub span: Span,
    /// What is done to it, in order.
    pub links: Vec<Link>,
}

/// How an expression starts.
#[derive(Clone, Debug)]
pub enum Head {
    /// A value known at compile time.
    Constant(Owned),
    /// The value of a variable.
    Load(Variable),
    /// The same, leaving the variable undefined, so that a builtin can change the value in place.
    Take(Variable),
    /// The template's function of that number.
    Routine(u32),
    /// The unit's data as a whole, with the inputs laid over it.
    Data,
    /// Whether a global has a value.
    IsDefined(u32),
    /// Whether a global holds its predefined function, which data and assignments can hide.
    IsPredefined(u32),
    /// The position, from 0, that an open `For` has reached.
    LoopPosition(Label),
    /// The collection of an open `For`.
    LoopSource(Label),
    /// The result of an immediate builtin that takes no argument.
    Apply(&'static Builtin),
    /// What the statements write, as a string that is safe or not.
    Capture(Vec<Stmt>, bool),
    /// Runs the statements, then gives the expression.
    Block(Vec<Stmt>, Box<Expr>),
    /// The first expression if the test holds, and otherwise the second.
    If(Box<(Test, Expr, Expr)>),
    /// A value that was computed from calls of predefined functions. Only passes make this.
    Assuming(Box<Assumption>),
}

/// A value that holds unless a function is hidden.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// The globals that have to hold their predefined functions.
    pub predefined: Vec<u32>,
    /// The value then.
    pub value: Owned,
    /// How to compute it otherwise.
    pub otherwise: Expr,
}

/// One thing that is done to the value so far.
#[derive(Clone, Debug)]
pub struct Link {
    /// What.
    pub op: Op,
    /// What an error marks.
    pub span: Span,
}

/// What a [`Link`] does.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Op {
    /// Reads a field of a map or object. Without one, it gives `missing` of the value and the name, or else undefined.
    Field { name: Box<str>, missing: Option<&'static Builtin> },
    /// Passes it to an immediate builtin, before the other arguments.
    Apply(&'static Builtin, Vec<Expr>),
    /// Calls it. Calling what is no function is an error, or gives undefined if `lenient`.
    Call { arguments: Vec<Expr>, lenient: bool },
    /// Gives `decisive` if `truth` of the value so far is that, and otherwise `truth` of `right`: `or` is `true`.
    Logic { decisive: bool, truth: &'static Builtin, right: Box<Expr> },
}

/// An expression as a condition.
#[derive(Clone, Debug)]
pub struct Test {
    /// The expression.
    pub value: Expr,
    /// The builtin that turns any value but a boolean into one, or fails.
    pub truth: &'static Builtin,
}

impl Expr {
    /// An expression that is only its head.
    pub fn new(head: Head, span: Span) -> Self {
        Self { head, span, links: Vec::new() }
    }

    /// A constant.
    pub fn constant(value: impl Into<Owned>, span: Span) -> Self {
        Self::new(Head::Constant(value.into()), span)
    }

    /// The undefined value.
    pub fn undefined(span: Span) -> Self {
        Self::constant(Owned::Undefined, span)
    }

    /// The value of a variable.
    pub fn load(variable: Variable, span: Span) -> Self {
        Self::new(Head::Load(variable), span)
    }

    /// The result of an immediate builtin.
    pub fn builtin(builtin: &'static Builtin, mut arguments: Vec<Expr>, span: Span) -> Self {
        if arguments.is_empty() {
            return Self::new(Head::Apply(builtin), span);
        }
        arguments.remove(0).apply(builtin, arguments, span)
    }

    /// `then` if the test holds, and otherwise `otherwise`.
    pub fn choose(test: Test, then: Expr, otherwise: Expr) -> Self {
        let span = test.value.full_span();
        Self::new(Head::If(Box::new((test, then, otherwise))), span)
    }

    /// See [`Op::Field`].
    pub fn field(self, name: &str, missing: Option<&'static Builtin>, span: Span) -> Self {
        self.link(Op::Field { name: name.into(), missing }, span)
    }

    /// See [`Op::Apply`].
    pub fn apply(self, builtin: &'static Builtin, others: Vec<Expr>, span: Span) -> Self {
        self.link(Op::Apply(builtin, others), span)
    }

    /// See [`Op::Call`].
    pub fn call(self, arguments: Vec<Expr>, lenient: bool, span: Span) -> Self {
        self.link(Op::Call { arguments, lenient }, span)
    }

    /// Whether both are true. `right` is skipped when this is false.
    pub fn and(self, right: Expr, truth: &'static Builtin, span: Span) -> Self {
        self.link(Op::Logic { decisive: false, truth, right: Box::new(right) }, span)
    }

    /// Whether either is true. `right` is skipped when this is true.
    pub fn or(self, right: Expr, truth: &'static Builtin, span: Span) -> Self {
        self.link(Op::Logic { decisive: true, truth, right: Box::new(right) }, span)
    }

    /// This as a condition.
    pub fn test(self, truth: &'static Builtin) -> Test {
        Test { value: self, truth }
    }

    /// The value, if the expression is a constant and no more.
    pub fn as_constant(&self) -> Option<&Owned> {
        match (&self.head, &self.links[..]) {
            (Head::Constant(value), []) => Some(value),
            _ => None,
        }
    }

    /// From its head to its last link.
    pub fn full_span(&self) -> Span {
        self.links.last().map_or(self.span, |last| self.span.to(last.span))
    }

    fn link(mut self, op: Op, span: Span) -> Self {
        // Most expressions have one link or none.
        if self.links.is_empty() {
            self.links.reserve_exact(1);
        }
        self.links.push(Link { op, span });
        self
    }
}
