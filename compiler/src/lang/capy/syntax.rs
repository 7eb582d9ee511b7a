//! The syntax of expressions, and of the statements of a body. A name is the span at which it is written.

use lacevm_vm::Span;
use lacevm_vm::builtins::Builtin;
use lacevm_vm::value::Owned;

pub(super) struct Expr {
    pub form: Form,
    pub span: Span,
}

pub(super) enum Form {
    /// A number, a boolean or null.
    Scalar(Owned),
    /// A string of a script, which is the whole span.
    Quoted,
    /// A string of a body, decoded.
    Text(Vec<Piece>),
    Path(Path),
    Call(Call),
    /// A name alone in parentheses within a hole, which is a call if there is one that takes no arguments.
    CallOrName(Span),
    /// A value, and the calls that each take the result so far as their last argument.
    Pipe(Box<Expr>, Vec<Call>),
    List(Vec<Expr>),
    Map(Vec<(Key, Expr)>),
    /// This many `not`.
    Not(usize, Box<Expr>),
    /// The operator as written, what it does, and its operands.
    Compare(Span, &'static Builtin, Box<[Expr; 2]>),
}

pub(super) enum Piece {
    Plain(String),
    Hole(Expr),
}

pub(super) struct Path {
    pub root: Span,
    pub steps: Vec<Step>,
}

pub(super) enum Step {
    Field(Span),
    Index(Expr),
}

pub(super) struct Call {
    pub name: Span,
    pub arguments: Vec<Expr>,
}

pub(super) struct Key {
    /// An identifier, or a string's content.
    pub written: String,
    pub decoded: String,
}

pub(super) enum Stmt {
    Write(Expr),
    /// `set`, `append`, `prepend` or `merge`; or `delete`, which has no value.
    Change {
        action: &'static Builtin,
        target: Path,
        value: Option<Expr>,
        span: Span,
    },
    /// `error` or `regex_match`, with its arguments.
    Effect {
        action: &'static Builtin,
        arguments: Vec<Expr>,
        span: Span,
    },
    If {
        arms: Vec<(Expr, Vec<Stmt>)>,
        otherwise: Vec<Stmt>,
    },
    For {
        key: Option<Span>,
        item: Span,
        source: Expr,
        body: Vec<Stmt>,
    },
}
