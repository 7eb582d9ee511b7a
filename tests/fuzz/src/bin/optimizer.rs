//! Optimised against unoptimised bytecode, on generated grammars.
#![no_main]

use lacevm::Language;
use lacevm_fuzz::{compiler, exercise_with, grammar};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [options, bytes @ ..] = bytes else { return };
    exercise_with(compiler(), &grammar::generate(bytes), Language::Copperlace, |entry| {
        entry.max_recursion_depth(u32::from(options % 3)).compact_json(options & 4 != 0)
    });
});
