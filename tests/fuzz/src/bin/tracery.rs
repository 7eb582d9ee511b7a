//! Tracery grammars. Each line of the input is a symbol, with `|` between its rules, so that nearly all are valid JSON.
#![no_main]

use lacevm::Language;
use lacevm_fuzz::{compiler, exercise_with};
use serde_json::{Map, Value};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (english, lines) = input.strip_prefix('!').map_or((false, input), |rest| (true, rest));
    let symbols = ["origin", "a", "b", "c"].into_iter().zip(lines.split('\n'));
    let grammar: Map<_, _> = symbols.map(|(name, rules)| (name.to_owned(), rules.split('|').collect())).collect();
    exercise_with(compiler().english(english), &Value::from(grammar).to_string(), Language::Tracery, |entry| entry);
});
