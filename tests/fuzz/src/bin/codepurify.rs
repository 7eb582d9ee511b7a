//! Codepurify templates, with their block lines kept and dropped.
#![no_main]

use lacevm::{Language, Trim};
use lacevm_fuzz::{compiler, exercise_with};

libfuzzer_sys::fuzz_target!(|source: &str| {
    let trim = if source.len() % 2 == 0 { Trim::Nothing } else { Trim::BlockLines };
    exercise_with(compiler().trim(trim), source, Language::Codepurify, |entry| entry);
});
