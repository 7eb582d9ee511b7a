//! Errors as plain fields, and the guard that turns a panic into one.

use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lacevm::{ErrorKind, Place};

/// The result of a call through a binding.
pub type Result<T> = std::result::Result<T, Error>;

/// A boxed [`Failure`], which keeps results small.
#[derive(Debug)]
pub struct Error(pub Box<Failure>);

/// What every binding tells about an error.
#[derive(Debug)]
pub struct Failure {
    /// An [`ErrorKind`] in snake case, as `check --json` gives it, or `internal` for a panic.
    pub kind: String,
    /// The message alone, on one line.
    pub message: String,
    /// All the errors as the command line shows them, with their source lines.
    pub display: String,
    /// Where the first error is.
    pub place: Option<Place>,
    /// The seed of the item that failed, if one did.
    pub seed: Option<u64>,
    /// The index of that item.
    pub index: Option<u64>,
}

impl Error {
    /// An error that has no place.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::plain(kind_name(kind), message.into())
    }

    /// An option or an argument that is wrong.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    fn plain(kind: String, message: String) -> Self {
        let display = format!("error: {message}");
        Self(Box::new(Failure { kind, message, display, place: None, seed: None, index: None }))
    }
}

impl Deref for Error {
    type Target = Failure;

    fn deref(&self) -> &Failure {
        &self.0
    }
}

impl From<lacevm::Error> for Error {
    #[cold]
    fn from(error: lacevm::Error) -> Self {
        Self(Box::new(Failure {
            kind: kind_name(error.kind()),
            message: error.message().to_owned(),
            display: error.to_string(),
            place: error.place(),
            seed: error.seed(),
            index: error.index(),
        }))
    }
}

fn kind_name(kind: ErrorKind) -> String {
    let mut name = String::new();
    for letter in format!("{kind:?}").chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

/// Runs `work`, and gives a panic in it as an error of kind `internal`.
#[inline]
pub fn guard<T, E: From<Error>>(work: impl FnOnce() -> std::result::Result<T, E>) -> std::result::Result<T, E> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let message = format!("a bug in lacevm: {}", text.unwrap_or("it panicked"));
        Err(Error::plain("internal".to_owned(), message).into())
    })
}
