//! Copper templates. The source is also the file `m`, so that it can render itself.
#![no_main]

use lacevm_fuzz::{compiler, exercise_with};

libfuzzer_sys::fuzz_target!(|code: &str| {
    let source = format!("<% {code}");
    let compiler = compiler().file("m", &source).file("p", "(<% html(s) for i in r safe(i) break end %>)");
    exercise_with(compiler, &source, lacevm::Language::Copper, |entry| entry);
});
