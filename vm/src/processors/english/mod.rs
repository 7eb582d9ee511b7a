//! English word forms, in American spelling.
//!
//! Each form is a table of endings, from the general to the particular, in which the longest match wins.
//! A word keeps its own letters and capitals up to the ending that changes.

mod article;
mod lexicon;
mod nouns;
mod verbs;

pub(super) use article::with_article;
pub(super) use nouns::{pluralize, singularize};
pub(super) use verbs::{past_tense, present_participle};

use super::case;

pub(super) fn possessive(name: &str, out: &mut String) {
    out.push_str(name);
    out.push_str(if name.ends_with(['s', 'S']) { "'" } else { "'s" });
}

/// `st`, `nd`, `rd` or `th`, if `number` is an integer.
pub(super) fn ordinal_suffix(number: &str) -> Option<&'static str> {
    let digits = number.strip_prefix('-').unwrap_or(number).as_bytes();
    match digits {
        [] => None,
        _ if !digits.iter().all(u8::is_ascii_digit) => None,
        [.., b'1', _] => Some("th"),
        [.., b'1'] => Some("st"),
        [.., b'2'] => Some("nd"),
        [.., b'3'] => Some("rd"),
        _ => Some("th"),
    }
}

/// Appends `form` in capitals if `word` is, and with a first capital if only `word` has any.
pub(super) fn push_styled_like(word: &str, form: &str, out: &mut String) {
    if form.contains(char::is_uppercase) {
        out.push_str(form);
    } else if is_in_capitals(word) {
        case::uppercase(form, out);
    } else if word.starts_with(char::is_uppercase) {
        case::sentence(form, out);
    } else {
        out.push_str(form);
    }
}

/// Appends `word` with `to` in place of its ending `from`. Both are ASCII, in lower case.
fn replace_ending(word: &str, from: &str, to: &str, out: &mut String) {
    let shared = from.bytes().zip(to.bytes()).take_while(|(old, new)| old == new).count();
    let (stem, old) = word.split_at(word.len() - from.len() + shared);
    out.push_str(stem);
    let start = out.len();
    out.push_str(&to[shared..]);
    if is_in_capitals(word) {
        out[start..].make_ascii_uppercase();
    } else if old.starts_with(|c: char| c.is_ascii_uppercase())
        && let Some(first) = out.get_mut(start..=start)
    {
        first.make_ascii_uppercase();
    }
}

fn is_in_capitals(word: &str) -> bool {
    !word.chars().any(char::is_lowercase) && word.chars().any(char::is_uppercase)
}

/// Whether a word, or a part of a compound such as `sea-ox` or `SeaOx`, starts at byte `at` of `word`.
fn starts_part(word: &[u8], at: usize) -> bool {
    let Some(&before) = word[..at].last() else { return true };
    before.is_ascii_punctuation() || (before.is_ascii_lowercase() && word[at].is_ascii_uppercase())
}

fn is_vowel(letter: u8) -> bool {
    matches!(letter.to_ascii_lowercase(), b'a' | b'e' | b'i' | b'o' | b'u')
}

fn is_vowel_or_y(letter: u8) -> bool {
    is_vowel(letter) || letter.eq_ignore_ascii_case(&b'y')
}
