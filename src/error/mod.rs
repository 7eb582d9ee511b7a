//! Errors and warnings as the library's users see them.

mod display;

use std::fmt;

use self::display::Styled;
use crate::{ErrorKind, Severity};

/// Why a source did not compile, or an item did not render.
///
/// A failed compilation holds every error that was found. The accessors describe the first. It displays as rustc's errors
/// do, on several lines; [`message`](Self::message) is the one line.
///
/// ```
/// let error = lacevm::Compiler::new().name("pets.conf").compile(r#"origin = "{pet | shout}""#, None).unwrap_err();
/// assert_eq!(error.to_string(), r#"error: unknown processor: shout
///  --> pets.conf:1:18
///   |
/// 1 | origin = "{pet | shout}"
///   |                  ^^^^^"#);
/// ```
#[derive(Clone)]
pub struct Error(Box<Inner>);

#[derive(Clone)]
struct Inner {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
    /// The seed and the index of the item that failed.
    item: Option<(u64, u64)>,
    /// Whether the display leaves them out, because they had no say in the failure.
    hides_item: bool,
}

/// One error or warning.
#[derive(Clone)]
pub struct Diagnostic(pub(crate) lacevm_vm::Diagnostic);

/// A place in a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's path, or the name of a source that is no file.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl Error {
    pub(crate) fn new(errors: impl IntoIterator<Item = lacevm_vm::Diagnostic>) -> Self {
        let diagnostics = errors.into_iter().map(Diagnostic).collect();
        Self(Box::new(Inner { diagnostics, item: None, hides_item: false }))
    }

    pub(crate) fn in_item(mut self, seed: u64, index: u64, can_draw: bool) -> Self {
        (self.0.item, self.0.hides_item) = (Some((seed, index)), !can_draw);
        self
    }

    /// Puts it in the item of `other`, if that has one.
    pub(crate) fn in_item_of(mut self, other: &Self) -> Self {
        (self.0.item, self.0.hides_item) = (other.0.item, other.0.hides_item);
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.diagnostics[0].kind()
    }

    /// The message alone, on one line.
    pub fn message(&self) -> &str {
        self.0.diagnostics[0].message()
    }

    /// Where it went wrong.
    pub fn place(&self) -> Option<Place> {
        self.0.diagnostics[0].place()
    }

    /// All the errors. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// The seed of the item that failed, if one did.
    pub fn seed(&self) -> Option<u64> {
        self.0.item.map(|(seed, _)| seed)
    }

    /// The index of the item that failed, if one did.
    pub fn index(&self) -> Option<u64> {
        self.0.item.map(|(_, index)| index)
    }

    /// Displays as `self` does, and with a terminal's colours if `color` is true.
    pub fn display(&self, color: bool) -> impl fmt::Display {
        Styled(self, color)
    }
}

impl Diagnostic {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The message alone, on one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it went wrong.
    pub fn place(&self) -> Option<Place> {
        let place = self.0.place.as_ref()?;
        let source = place.source.as_ref()?;
        let (line, column) = source.line_and_column(place.span);
        Some(Place { file: source.name.clone(), line, column })
    }

    /// The rules or functions that were open, outermost first.
    pub fn trace(&self) -> &[String] {
        &self.0.trace
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Displays as `self` does, and with a terminal's colours if `color` is true.
    pub fn display(&self, color: bool) -> impl fmt::Display {
        Styled(self, color)
    }
}

#[doc(hidden)]
impl From<lacevm_vm::Diagnostic> for Error {
    #[cold]
    fn from(error: lacevm_vm::Diagnostic) -> Self {
        Self::new([error])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Styled(self, false), f)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Styled(self, false), f)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

// `unwrap` and a failing `main` show this form, so it is the readable one, and not a dump of the source files.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
