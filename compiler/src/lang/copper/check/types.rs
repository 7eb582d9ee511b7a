//! What can be known of a value without rendering.

use lacevm_vm::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Unknown,
    /// A part of the main file's data, which from a data file is neither safe nor a ranger.
    Data,
    Nil,
    Bool,
    Int,
    Plain,
    /// The plain string with no text, which prints nothing.
    Empty,
    Safe,
    /// What `+` gives when nothing tells which.
    IntOrPlain,
    Hash,
    /// A ranger over integers, over data, or over anything.
    Counter,
    DataRanger,
    Ranger,
    Status,
}

impl Type {
    pub fn described(self) -> &'static str {
        match self {
            Self::Unknown | Self::Data => "a value",
            Self::Nil => "nil",
            Self::Bool => "a bool",
            Self::Int => "an int",
            Self::Plain | Self::Empty => "a plain string",
            Self::Safe => "a safe string",
            Self::IntOrPlain => "the result of `+`",
            Self::Hash => "a hash",
            Self::Counter | Self::DataRanger | Self::Ranger => "a ranger",
            Self::Status => "a status",
        }
    }

    pub fn is_open(self) -> bool {
        matches!(self, Self::Unknown | Self::Data)
    }

    fn is_string(self) -> bool {
        matches!(self, Self::Plain | Self::Empty | Self::Safe)
    }

    pub fn may_be_int(self) -> bool {
        self.may_be(Self::Int) || self == Self::IntOrPlain
    }

    pub fn may_be_string(self) -> bool {
        self.is_string() || self.may_be(Self::IntOrPlain)
    }

    pub fn may_be(self, other: Self) -> bool {
        self == other || self.is_open()
    }

    /// The type of a value that is of one of the two.
    pub fn or(self, other: Self) -> Self {
        let sums = |side| matches!(side, Self::Int | Self::Plain | Self::Empty | Self::IntOrPlain);
        match (self, other) {
            _ if self == other => self,
            (Self::Plain, Self::Empty) | (Self::Empty, Self::Plain) => Self::Plain,
            _ if sums(self) && sums(other) => Self::IntOrPlain,
            _ => Self::Unknown,
        }
    }
}

/// What is known of a value.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub kind: Type,
    /// The first part of it that prints as unsafe.
    pub flaw: Option<(Type, Span)>,
}

impl Known {
    pub fn new(kind: Type, span: Span) -> Self {
        let prints = matches!(kind, Type::Unknown | Type::Nil | Type::Empty | Type::Safe);
        Self { kind, flaw: (!prints).then_some((kind, span)) }
    }

    /// The flaw of a value that holds this one and `later`. A certain one comes before one of the data.
    pub fn flaw_with(self, later: Self) -> Option<(Type, Span)> {
        self.flaw.into_iter().chain(later.flaw).min_by_key(|&(kind, _)| kind == Type::Data)
    }

    /// What holds for a variable that is assigned this, and also `other`.
    pub fn reassigned(self, other: Self) -> Self {
        let is_blank = |known: Self| matches!(known.kind, Type::Nil | Type::Empty);
        let flaw =
            if is_blank(self) { other.flaw } else { self.flaw.filter(|_| is_blank(other) || other.flaw.is_some()) };
        Self { kind: self.kind.or(other.kind), flaw }
    }
}
