//! Made-up words, the same on every run, for the grammars that are too large to keep in the repository.

use std::collections::HashSet;

use fastrand::Rng;

const ONSETS: [&str; 24] = [
    "", "b", "bl", "c", "ch", "d", "f", "fr", "g", "h", "j", "l", "m", "n", "p", "pr", "r", "s", "sh", "st", "t", "tr",
    "v", "w",
];
const VOWELS: [&str; 10] = ["a", "a", "e", "e", "i", "o", "u", "ea", "oo", "ai"];
const CODAS: [&str; 12] = ["", "", "", "", "n", "r", "l", "s", "t", "m", "nd", "ck"];

/// A word of one to four syllables.
pub fn word(rng: &mut Rng) -> String {
    let parts = [&ONSETS[..], &VOWELS, &CODAS].repeat(rng.usize(1..=4));
    parts.into_iter().map(|part| part[rng.usize(..part.len())]).collect()
}

/// That many different words.
pub fn distinct(count: usize) -> Vec<String> {
    let (mut rng, mut seen) = (Rng::with_seed(1), HashSet::new());
    std::iter::repeat_with(|| word(&mut rng)).filter(|word| seen.insert(word.clone())).take(count).collect()
}
