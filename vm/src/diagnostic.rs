//! The one form that every error and warning takes, from loading to rendering.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use crate::source::{Source, Sources, Span};

/// What went wrong, for programs that react to errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read, or the output could not be written.
    Io,
    /// A file is not in the encoding it was taken for.
    Encoding,
    /// A source is malformed.
    Syntax,
    /// A construct that the original language has and lacevm does not.
    Unsupported,
    /// An option or a call that does not fit the program.
    Usage,
    /// Data or a row of inputs is malformed.
    Data,
    /// A source asked for a file or the environment without a grant.
    Denied,
    /// A limit was reached.
    Limit,
    /// Nothing defines a rule, variable, key or function of that name.
    UnknownName,
    /// No processor has that name.
    UnknownProcessor,
    /// The weights of a choice are malformed.
    InvalidWeight,
    /// A rule reached itself, and recursion is off.
    Cycle,
    /// A choice has no alternatives.
    EmptyChoice,
    /// Unique draws, or distinct items, ran out.
    Exhausted,
    /// A value has the wrong type for what was asked of it.
    Type,
    /// A processor refused its input, or panicked.
    Processor,
    /// Any other failure while rendering: a function failed, or the source raised an error.
    Render,
    /// Something is defined and never used. Only warnings have this kind.
    Unused,
}

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The source works, and could be written better.
    Notice,
    /// The source may fail, or not do what was meant.
    Warning,
    /// The operation failed.
    Error,
}

/// A span, and its file once [`Diagnostic::locate`] has found it.
#[derive(Clone, Debug)]
pub struct Place {
    /// The bytes to mark.
    pub span: Span,
    /// The file that holds them.
    pub source: Option<Arc<Source>>,
}

/// An error or warning. Boxed, so that a `Result` stays small.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

/// The parts of a [`Diagnostic`].
#[derive(Clone, Debug)]
pub struct Details {
    /// How much it matters.
    pub severity: Severity,
    /// What went wrong.
    pub kind: ErrorKind,
    /// One line, in lower case, with no full stop.
    pub message: String,
    /// Where it went wrong.
    pub place: Option<Place>,
    /// Remarks, each of which may point at another place.
    pub notes: Vec<(String, Option<Place>)>,
    /// What to do about it.
    pub help: Option<String>,
    /// The rules or functions that were open, outermost first.
    pub trace: Vec<String>,
}

impl Diagnostic {
    /// An error with no place yet.
    #[cold]
    pub fn error(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity: Severity::Error,
            kind,
            message: message.into(),
            place: None,
            notes: Vec::new(),
            help: None,
            trace: Vec::new(),
        }))
    }

    /// A warning with no place yet.
    pub fn warning(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::error(kind, message).with_severity(Severity::Warning)
    }

    /// A syntax error at `span`.
    pub fn syntax(message: impl Into<String>, span: Span) -> Self {
        Self::error(ErrorKind::Syntax, message).at(span)
    }

    /// Changes the severity.
    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    /// Sets the place, unless it has one: the innermost place is the most exact.
    pub fn at(mut self, span: Span) -> Self {
        self.place.get_or_insert(Place { span, source: None });
        self
    }

    /// Adds a remark, which may point at another place.
    pub fn note(mut self, text: impl Into<String>, span: Option<Span>) -> Self {
        self.notes.push((text.into(), span.map(|span| Place { span, source: None })));
        self
    }

    /// Says what to do about it.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Finds the file of each place that has none yet. A span means nothing away from its own `sources`.
    pub fn locate(mut self, sources: &Sources) -> Self {
        let Details { place, notes, .. } = &mut *self.0;
        for place in place.iter_mut().chain(notes.iter_mut().filter_map(|(_, place)| place.as_mut())) {
            if place.source.is_none() {
                place.source = sources.find(place.span).cloned();
            }
        }
        self
    }
}

impl Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Diagnostic {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}
