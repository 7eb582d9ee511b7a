//! The JSON reader, against `serde_json`. What is JSON is HOCON too.
#![no_main]

use lacevm_compiler::document::Format;
use lacevm_fuzz::{read, to_json};
use serde_json::{Map, Value};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let ours = read(text, Format::Json).as_ref().map(to_json);
    // `serde_json` stops at 128 levels, and knows no byte-order mark.
    if !text.contains(['\0', '\u{FEFF}']) && text.matches(['[', '{']).count() < 128 {
        assert_eq!(ours, serde_json::from_str::<Map<String, Value>>(text).ok().map(Value::Object));
        assert!(ours.is_none() || read(text, Format::Hocon).is_some());
    }
});
