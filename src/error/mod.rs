//! Errors and warnings as the library's users see them.

use std::fmt;

use crate::{ErrorKind, Severity};

/// Why a source did not compile, or an item did not render.
///
/// A failed compilation holds every error that was found. The accessors describe the first.
#[derive(Clone, Debug)]
pub struct Error(Box<Inner>);

#[derive(Clone, Debug)]
struct Inner {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
    /// The seed and the index of the item that failed.
    item: Option<(u64, u64)>,
}

/// One error or warning.
#[derive(Clone, Debug)]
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
        Self(Box::new(Inner { diagnostics: errors.into_iter().map(Diagnostic).collect(), item: None }))
    }

    pub(crate) fn in_item(mut self, seed: u64, index: u64) -> Self {
        self.0.item = Some((seed, index));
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
        self.0.diagnostics.iter().try_for_each(|diagnostic| writeln!(f, "{diagnostic}"))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place() {
            Some(Place { file, line, column }) => write!(f, "{file}:{line}:{column}: {}", self.message()),
            None => f.write_str(self.message()),
        }
    }
}

impl std::error::Error for Error {}
