//! What the bindings share, so that each only converts its own language's values.
//!
//! A [`Compiler`] takes options by name and makes a [`Program`], which renders with [`RenderOptions`]. Every failure is
//! an [`Error`] of plain fields, and no function here panics. `docs/bindings.md` lists the options.

mod compiler;
mod error;
mod options;
mod program;
mod seed;
mod setting;
mod warm;

pub use lacevm;

pub use crate::compiler::Compiler;
pub use crate::error::{Error, Failure, Result, guard};
pub use crate::options::RenderOptions;
pub use crate::program::{DEFAULT_RULE, Program};
