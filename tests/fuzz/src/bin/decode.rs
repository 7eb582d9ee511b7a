//! Decoding any bytes, and showing where that failed.
#![no_main]

use lacevm::{Compiler, Language};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for compiler in [Compiler::new(), Compiler::new().encoding("shift_jis")] {
        match compiler.max_memory(1 << 20).compile_reader(bytes, Language::Copperlace) {
            Ok(program) => program.warnings().iter().for_each(|warning| assert!(warning.to_string().contains("-->"))),
            Err(error) => assert!(error.to_string().starts_with("error: ")),
        }
    }
});
