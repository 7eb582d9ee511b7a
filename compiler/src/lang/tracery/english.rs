//! The modifiers of `--english`: correct forms, for phrases as well as single words.

use std::ops::Range;

use lacevm_vm::pipe::{Law, Processor, Rest};

use super::escapes::infallible;
use crate::processors::Processors;

pub(super) fn modifiers(processors: &Processors) -> Vec<Processor> {
    // Each applies `processor` to the part of the text that `select` finds.
    let modifier = |name: &str, processor: &str, law, select: fn(&str) -> Option<Range<usize>>| {
        let processor = processors.get(processor).expect("it is a builtin");
        // A host's own processor may stand in for the builtin, and may fail or be impure.
        let law = if processors.custom(&processor.name).is_some() { Law::Impure } else { law };
        Processor::new(name, law, move |text, out| {
            let Some(word) = select(text) else {
                out.push_str(text);
                return Ok(());
            };
            out.push_str(&text[..word.start]);
            processor.apply(&text[word.clone()], out)?;
            out.push_str(&text[word.end..]);
            Ok(())
        })
    };
    let by_first_word = Law::Head(|head| ends_before(words(head).next(), head));
    let by_verb = Law::Head(|head| ends_before(words(head).find(|word| !is_adverb(&head[word.clone()])), head));
    let by_last_word = Law::Tail(|tail| words(tail).last().is_some_and(|word| word.start > 0));
    let by_word = Law::Head(|head| head.chars().next_back().is_none_or(char::is_whitespace).then_some(Rest::Same));
    vec![
        modifier("a", "article", by_first_word, |text| Some(0..text.len())),
        modifier("s", "pluralize", by_last_word, |text| words(text).last()),
        modifier("firstS", "pluralize", by_first_word, |text| words(text).next()),
        modifier("ed", "past_tense", by_verb, verb),
        infallible("capitalizeAll", by_word, capitalize_all),
    ]
}

/// The bytes of each word of `text`.
fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_whitespace().map(|word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        start..start + word.len()
    })
}

/// Text after `head` is left alone, if the word that changes is complete within it.
fn ends_before(word: Option<Range<usize>>, head: &str) -> Option<Rest> {
    word.filter(|word| word.end < head.len()).map(|_| Rest::Unchanged)
}

/// The verb of `pick up` or `quietly leave`.
fn verb(text: &str) -> Option<Range<usize>> {
    words(text).find(|word| !is_adverb(&text[word.clone()])).or_else(|| words(text).last())
}

fn is_adverb(word: &str) -> bool {
    const VERBS: [&str; 16] = [
        "ally", "apply", "belly", "bully", "comply", "dally", "fly", "imply", "multiply", "ply", "rally", "rely",
        "reply", "sully", "supply", "tally",
    ];
    (word.ends_with("ly") || word.ends_with("LY")) && !VERBS.iter().any(|verb| word.eq_ignore_ascii_case(verb))
}

/// Apostrophes and combining accents do not end a word.
fn capitalize_all(text: &str, out: &mut String) {
    let mut in_word = false;
    for character in text.chars() {
        if in_word {
            out.push(character);
        } else {
            out.extend(character.to_uppercase());
        }
        in_word = character.is_alphanumeric() || (in_word && matches!(character, '\'' | '’' | '\u{300}'..='\u{36f}'));
    }
}
