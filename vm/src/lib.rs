//! The virtual machine of lacevm: instructions, interpreter, values, random draws, limits and builtins.
//!
//! This crate is internal and changes without notice. Use the `lacevm` crate.

pub mod alphabet;
pub mod ascii;
pub mod buffer;
pub mod builtins;
pub mod bytecode;
pub mod diagnostic;
mod disasm;
mod disasm_values;
pub mod draw;
pub mod expand;
pub mod instr;
pub mod limits;
pub mod machine;
pub mod operand;
pub mod pipe;
pub mod processors;
pub mod source;
pub mod unique;
pub mod value;

pub use bytecode::{Bytecode, Symbol};
pub use diagnostic::{Diagnostic, ErrorKind, Severity};
pub use instr::Instr;
pub use limits::Limits;
pub use machine::Machine;
pub use source::{Source, Sources, Span};
