//! Cottle templates.
#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| lacevm_fuzz::exercise(source, lacevm::Language::Cottle));
