//! Case, slugs, quotes and ordinals.

use lacevm_vm::processors::Builtin::*;
use proptest::prelude::*;

use crate::{apply, check, seeded};

#[test]
fn case_follows_unicode() {
    check(Uppercase, &[("straße", "STRASSE"), ("owl 3", "OWL 3")]);
    check(Lowercase, &[("ΟΔΟΣ ΣΟΦΟΣ.", "οδος σοφος."), ("Σ", "σ"), ("OWL", "owl")]);
    check(Capitalize, &[("gREY oWL", "Grey owl"), (" OWL", " owl"), ("ßA", "SSa"), ("", ""), ("ΟΔΟΣ", "Οδος")]);
    check(Titlecase, &[("a  gREY\towl", "A  Grey\tOwl"), ("sea-born (old)", "Sea-born (old)"), ("ΟΔΟΣ", "Οδοσ")]);
    check(Sentence, &[("7 owls. OK", "7 Owls. OK"), ("¡él!", "¡Él!"), ("...", "...")]);
}

#[test]
fn slugs_and_quotes() {
    check(Slug, &[(" Zoë’s  2nd_café! ", "zoës-2nd-café"), ("rock 'n' roll", "rock-n-roll"), ("?!", "")]);
    check(Quote, &[("a \"b\" \\\n", "\"a \\\"b\\\" \\\\\n\"")]);
    check(Trim, &[("\u{a0} a b\n", "a b")]);
}

#[test]
fn ordinals() {
    check(Ordinal, &[("1", "1st"), ("-42", "-42nd"), (" 003 ", " 003rd "), ("211", "211th"), ("13", "13th")]);
    for input in ["", "-", "+1", "1.0", "١"] {
        assert_eq!(apply(Ordinal, input), Err("input must contain one integer"));
    }
    assert_eq!(apply(Ordinal, "1 2"), Err("input must contain exactly one integer token"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn case_agrees_with_the_standard_library(input in "[ΣΣΣΑάaZİß .:'·’«1\u{301}\u{ad}ʰǅ猫]{0,6}") {
        prop_assert_eq!(apply(Lowercase, &input), Ok(input.to_lowercase()));
        prop_assert_eq!(apply(Uppercase, &input), Ok(input.to_uppercase()));
    }
}
