//! The virtual machine of lacevm: instructions, interpreter, values, random draws, limits and builtins.
//!
//! This crate is internal and changes without notice. Use the `lacevm` crate.

pub mod diagnostic;
pub mod limits;
pub mod processors;
pub mod source;

pub use diagnostic::{Diagnostic, ErrorKind, Severity};
pub use limits::Limits;
pub use source::{Source, Sources, Span};
