//! The HOCON reader: syntax, includes and substitutions.
#![no_main]

use lacevm_compiler::document::Format;

libfuzzer_sys::fuzz_target!(|text: &str| {
    lacevm_fuzz::read(text, Format::Hocon).as_ref().map(lacevm_fuzz::to_json);
});
