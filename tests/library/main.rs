//! The library as a program that embeds it sees it.

#![cfg(feature = "copperlace")]

mod entries;
mod errors;
mod processors;

use lacevm::{Compiler, Language, Program};

fn compile(source: &str) -> Program {
    Compiler::new().compile(source, Language::Copperlace).unwrap()
}
