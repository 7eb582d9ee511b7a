//! Batches in the library: their order, formats, failures and rows.

mod csv_output;
mod ordering;
mod rows;

use lacevm::{Batch, Compiler, Entry, Language, Program};

fn grammar(source: &str) -> Program {
    Compiler::new().compile(source, Language::Copperlace).unwrap()
}

fn entry(source: &str) -> Entry {
    grammar(source).entry("origin").prepare().unwrap()
}

fn written(batch: Batch<'_>) -> String {
    let mut out = Vec::new();
    batch.write_to(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}
