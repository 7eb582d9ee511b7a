//! The C library. Its doc comments become `include/lacevm.h`, whose opening (in `cbindgen.toml`) states the rules for
//! pointers, ownership and threads that every `unsafe` here relies on.

#![allow(non_camel_case_types, reason = "these are the names in C")]
#![allow(clippy::missing_safety_doc, reason = "the header states one contract for all functions")]

mod compiler;
mod error;
mod handle;
mod options;
mod program;
mod text;
