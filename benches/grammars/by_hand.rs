//! Three of the workloads as one would write them in Rust, with no grammar: the mark for a VM to aim at.
//!
//! They take the same draws and give the same bytes as the grammars. Every word form is written out beforehand, the
//! buffer is reused, and nothing is allocated; but they use only `String`'s ordinary methods.

use std::hint::black_box;

use lacevm_benches::timing::{Side, side};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::workload::{SEED, Workload};

/// Appends one item.
pub type Generator = fn(&mut Draws, &mut String);

pub fn find(workload: &str) -> Option<Generator> {
    match workload {
        "story" => Some(story),
        "names" => Some(names),
        "logs" => Some(logs),
        _ => None,
    }
}

/// The generator as a side to time, once it is seen to give the workload's items.
pub fn checked(generator: Generator, workload: &Workload) -> Side<'static> {
    let keys = [1_u64, 2, 3, 4].map(|n| mix(black_box(SEED).wrapping_add(n.wrapping_mul(0x9e37_79b9_7f4a_7c15))));
    let (mut renderer, mut out) = (workload.entry().renderer(), String::new());
    for index in 0..20_000 {
        out.clear();
        generator(&mut Draws::new(keys, index), &mut out);
        assert_eq!(out, renderer.seed(SEED).item(index).unwrap(), "item {index} of {}", workload.name);
    }
    side(move |index| {
        out.clear();
        generator(&mut Draws::new(keys, index), &mut out);
        black_box(&out).len()
    })
}

fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// An item's draws, as `docs/seeds.md` gives them.
pub struct Draws(Xoshiro256PlusPlus);

impl Draws {
    fn new(keys: [u64; 4], index: u64) -> Self {
        let words = keys.map(|key| mix(key.wrapping_add(index.wrapping_mul(0xd1b5_4a32_d192_ed03))).to_le_bytes());
        Self(Xoshiro256PlusPlus::from_seed(words.as_flattened().try_into().unwrap()))
    }

    fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())]
    }

    /// Appends one character of an ASCII alphabet, `count` times.
    fn push_chars(&mut self, alphabet: &[u8], count: usize, out: &mut String) {
        for _ in 0..count {
            out.push(char::from(self.pick(alphabet) & 0x7f));
        }
    }
}

/// Appends each text in turn. As a macro, it lets the compiler see the length of each literal.
macro_rules! push {
    ($out:ident, $($text:expr),+) => {{ $($out.push_str($text);)+ }};
}

fn story(draws: &mut Draws, out: &mut String) {
    const NAMES: [(&str, &str); 8] = [
        ("Ines", "Ines'"),
        ("Tobias", "Tobias'"),
        ("Ravi", "Ravi's"),
        ("Yun", "Yun's"),
        ("Odile", "Odile's"),
        ("Marek", "Marek's"),
        ("Thomas", "Thomas'"),
        ("Sefa", "Sefa's"),
    ];
    const TRADES: [&str; 6] = ["a ferryman", "an astronomer", "a beekeeper", "an engraver", "an archivist", "a tinker"];
    const THINGS: [&str; 7] = [
        "an ivory comb",
        "a tide chart",
        "an hourglass",
        "a brass key",
        "an oil lamp",
        "a sealed letter",
        "an umbrella",
    ];
    const PLACES: [&str; 6] =
        ["a salt marsh", "an old harbour", "an empty granary", "a river lock", "an orchard", "a bell tower"];
    const PAST: [&str; 6] = ["searched", "watched", "carried", "followed", "guarded", "polished"];
    const PARTICIPLES: [&str; 6] = ["searching", "watching", "carrying", "following", "guarding", "polishing"];
    const BEASTS: [&str; 6] = ["herons", "foxes", "otters", "magpies", "wolves", "ponies"];
    const MOODS: [&str; 5] = ["uneasy", "cheerful", "patient", "tired", "curious"];
    const OPENING_MOODS: [&str; 5] = ["Uneasy", "Cheerful", "Patient", "Tired", "Curious"];
    const DAYS: [&str; 9] = ["1st", "2nd", "3rd", "4th", "11th", "12th", "21st", "22nd", "23rd"];

    /// The noun without its article.
    fn bare(noun: &str) -> &str {
        &noun[2 + usize::from(noun.as_bytes()[1] == b'n')..]
    }

    let (first, second) = (draws.below(8), draws.below(7));
    let ((hero, heros), (rival, rivals)) = (NAMES[first], NAMES[second + usize::from(second >= first)]);
    let (home, prize);
    match draws.below(3) {
        0 => {
            push!(out, "On the ", draws.pick(&DAYS), " day, ", hero, " the ", bare(draws.pick(&TRADES)));
            home = draws.pick(&PLACES);
            push!(out, " reached ", home, ". ");
        }
        1 => {
            push!(out, draws.pick(&OPENING_MOODS), " and alone, ", hero, " came to the ");
            home = draws.pick(&PLACES);
            push!(out, bare(home), ". ");
        }
        _ => {
            home = draws.pick(&PLACES);
            push!(out, "Nobody at the ", bare(home), " expected ", draws.pick(&TRADES), " called ", hero, ". ");
        }
    }
    if draws.below(2) == 0 {
        push!(out, rivals, " ", draws.pick(&BEASTS), " ", draws.pick(&PAST), " ");
        prize = draws.pick(&THINGS);
        push!(out, prize, " all night. ");
    } else {
        push!(out, rival, " was ", draws.pick(&PARTICIPLES), " ");
        prize = draws.pick(&THINGS);
        push!(out, prize, ", and looked ", draws.pick(&MOODS), ". ");
    }
    if draws.below(2) == 0 {
        push!(out, "By dawn the ", bare(prize), " was ", heros, ".");
    } else {
        push!(out, "They left the ", bare(prize), " at the ", bare(home), " and never spoke of it.");
    }
}

fn names(draws: &mut Draws, out: &mut String) {
    const ONSETS: [&str; 18] =
        ["b", "br", "d", "dr", "f", "g", "k", "kr", "l", "m", "n", "r", "s", "st", "t", "th", "v", "z"];
    const VOWELS: [&str; 8] = ["a", "e", "i", "o", "u", "ae", "ia", "ou"];
    const CODAS: [&str; 8] = ["", "", "l", "m", "n", "r", "s", "th"];
    const SUFFIXES: [&str; 5] = ["ford", "holm", "wick", "stead", "mere"];

    fn word(syllables: usize, draws: &mut Draws, out: &mut String) -> std::ops::Range<usize> {
        let start = out.len();
        for _ in 0..syllables {
            push!(out, draws.pick(&ONSETS), draws.pick(&VOWELS), draws.pick(&CODAS));
        }
        start..out.len()
    }

    let given = word(2 + draws.below(2), draws, out);
    out.push(' ');
    let family = word(2 + draws.below(2), draws, out);
    out.push_str(" of ");
    let town = word(1, draws, out);
    push!(out, draws.pick(&SUFFIXES), " <");
    out.extend_from_within(given.clone());
    out.push('-');
    out.extend_from_within(family.clone());
    out.push('>');
    for start in [given.start, family.start, town.start] {
        out[start..=start].make_ascii_uppercase();
    }
}

fn logs(draws: &mut Draws, out: &mut String) {
    const DIGITS: &[u8] = b"0123456789";
    const RESOURCES: [&str; 5] = ["users", "orders", "invoices", "categories", "boxes"];

    out.push_str("2026-03-1");
    draws.push_chars(DIGITS, 1, out);
    out.push('T');
    match draws.below(6) {
        tens @ 0..2 => {
            out.push(char::from(DIGITS[tens]));
            draws.push_chars(DIGITS, 1, out);
        }
        late => out.push_str(["20", "21", "22", "23"][late - 2]),
    }
    for _ in 0..2 {
        out.push(':');
        draws.push_chars(&DIGITS[..6], 1, out);
        draws.push_chars(DIGITS, 1, out);
    }
    out.push('.');
    draws.push_chars(DIGITS, 3, out);
    out.push_str(match draws.below(100) {
        0..85 => "Z INFO ",
        85..96 => "Z WARN ",
        _ => "Z ERROR ",
    });
    out.push_str(match draws.below(100) {
        0..70 => "GET ",
        70..90 => "POST ",
        90..96 => "PUT ",
        _ => "DELETE ",
    });
    match draws.below(10) {
        0..6 => {
            push!(out, "/api/v1/", draws.pick(&RESOURCES), "/");
            draws.push_chars(&DIGITS[1..], 1, out);
            draws.push_chars(DIGITS, 3, out);
        }
        6..9 => {
            push!(out, "/api/v1/", draws.pick(&RESOURCES), "?page=");
            draws.push_chars(&DIGITS[1..], 1, out);
        }
        _ => out.push_str("/healthz"),
    }
    out.push_str(match draws.below(100) {
        0..80 => " 200 ",
        80..88 => " 304 ",
        88..95 => " 404 ",
        95..97 => " 500 ",
        97 => " 301 ",
        98 => " 401 ",
        _ => " 429 ",
    });
    draws.push_chars(&DIGITS[1..], 1, out);
    draws.push_chars(DIGITS, 1, out);
    out.push_str("ms trace=");
    draws.push_chars(b"0123456789abcdef", 8, out);
}
