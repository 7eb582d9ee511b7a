//! The compiler of lacevm: source text to IR, through passes, to bytecode.
//!
//! This crate is internal and changes without notice. Use the `lacevm` crate.

pub mod document;
pub mod load;
