//! The compiler of lacevm: source text to IR, through passes, to bytecode.
//!
//! This crate is internal and changes without notice. Use the `lacevm` crate.

pub mod check;
pub mod count;
pub mod document;
pub mod emit;
pub mod form;
pub mod ir;
pub mod lang;
pub mod load;
pub mod passes;
mod pipeline;
pub mod processors;
mod rules;
pub mod suggest;
pub mod words;

pub use pipeline::{Options, Request, prepare};
