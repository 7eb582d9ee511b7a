//! The properties reader.
#![no_main]

use lacevm_compiler::document::Format;

libfuzzer_sys::fuzz_target!(|text: &str| {
    lacevm_fuzz::read(text, Format::Properties);
});
