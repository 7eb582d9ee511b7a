//! Compiles generative grammars and text templates to bytecode, and renders them quickly, one at a time or in bulk.
//!
//! A [`Compiler`] turns a source into a [`Program`]. An [`Entry`] is that program specialised for one start rule and
//! the names of its inputs, like a prepared statement. A [`Renderer`] is one thread's scratch space for an entry.
//!
//! ```
//! use lacevm::{Compiler, Language};
//!
//! let source = r#"
//!     pet = [owl, fox, eel]
//!     origin = "{hero} keeps {pet | article}."
//! "#;
//! let program = Compiler::new().compile(source, Language::Copperlace)?;
//! let entry = program.entry("origin").inputs(["hero"]).prepare()?;
//! let mut renderer = entry.renderer();
//! assert_eq!(renderer.set("hero", "Mia").seed(7).item(3)?, "Mia keeps an eel.");
//! # Ok::<(), lacevm::Error>(())
//! ```
//!
//! Item `i` of seed `s` depends on the source, the inputs, `s` and `i` alone, in every release and on every platform.

mod batch;
mod check;
mod compiler;
mod data;
#[cfg(doctest)]
mod doctests;
mod entry;
mod error;
mod lazy;
mod list;
mod program;
mod renderer;
mod rows;
#[cfg(feature = "capy")]
mod script;
mod stats;
mod template_options;
mod unique;
mod value;

#[doc(inline)]
pub use lacevm_compiler::count::{Bound, Figure};
#[doc(inline)]
pub use lacevm_compiler::form::{Column, ColumnKind};
#[doc(inline)]
pub use lacevm_compiler::lang::{Language, Trim};
#[doc(inline)]
pub use lacevm_vm::{ErrorKind, Severity};

pub use crate::batch::{Batch, Format};
pub use crate::check::Report;
pub use crate::compiler::Compiler;
pub use crate::data::{Data, Spy};
pub use crate::entry::{Entry, EntryBuilder};
pub use crate::error::{Diagnostic, Error, Place};
pub use crate::program::Program;
pub use crate::renderer::Renderer;
pub use crate::rows::Rows;
#[cfg(feature = "capy")]
pub use crate::script::ScriptBuilder;
pub use crate::stats::Stats;
pub use crate::value::{Call, Function, Value, ValueKind};
