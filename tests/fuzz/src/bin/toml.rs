//! The TOML reader, whose own unescaping must agree with the `toml` crate's.
#![no_main]

use lacevm_compiler::document::Format;
use lacevm_fuzz::{read, to_json};
use toml::de::{DeTable, DeValue};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let ours = read(text, Format::Toml).as_ref().map(to_json);
    if let (Some(ours), Ok(theirs), false) = (ours, DeTable::parse(text), text.contains(['\0', '\r'])) {
        for (key, value) in theirs.get_ref() {
            if let DeValue::String(string) = value.get_ref() {
                assert_eq!(ours[&**key.get_ref()], **string);
            }
        }
    }
});
