//! The built-in processors, through `Builtin::apply`.

mod english;
mod escapes;
mod text;

use lacevm_vm::processors::{Builtin, Words};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn apply_with(words: &Words, processor: Builtin, input: &str) -> Result<String, &'static str> {
    // Earlier text must neither change nor affect the result.
    const EARLIER: &str = "Ea";
    let mut out = String::from(EARLIER);
    let result = processor.apply(input, words, &mut out);
    let added = out.strip_prefix(EARLIER).expect("earlier text is kept");
    assert!(result.is_ok() || added.is_empty(), "a failure left {added:?}");
    result.map(|()| added.to_owned())
}

fn apply(processor: Builtin, input: &str) -> Result<String, &'static str> {
    apply_with(&Words::default(), processor, input)
}

#[track_caller]
fn check(processor: Builtin, cases: &[(&str, &str)]) {
    for &(input, expected) in cases {
        assert_eq!(apply(processor, input).as_deref(), Ok(expected), "{input:?} | {}", processor.name());
    }
}

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..Config::default() }
}

#[test]
fn names_lead_back_to_their_processors() {
    for processor in Builtin::ALL {
        assert_eq!(Builtin::from_name(processor.name()), Some(processor));
    }
    assert_eq!(Builtin::from_name("Trim"), None);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn only_processors_of_one_word_refuse_text(input in "[aeisyfFSUqu8é猫ΣİK'’ -]{0,7}") {
        let one_word = input.split_whitespace().count() == 1;
        for processor in Builtin::ALL.into_iter().filter(|&processor| processor != Builtin::Ordinal) {
            let needs_word = processor != Builtin::Article && Words::PROCESSORS.contains(&processor);
            prop_assert_eq!(apply(processor, &input).is_ok(), one_word || !needs_word);
        }
    }
}
