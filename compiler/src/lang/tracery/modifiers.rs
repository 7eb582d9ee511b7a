//! Tracery's modifiers as processors: the reference's seven, and what a name means.

use std::sync::{Arc, LazyLock};

use lacevm_vm::alphabet::Alphabet;
use lacevm_vm::pipe::{Law, Processor, Rest};

use super::escapes::infallible;
use super::{english, replace};
use crate::Options;
use crate::processors::Processors;

/// What a modifier's name stands for.
pub(super) enum Meaning {
    /// A modifier of Tracery's, which sees the backslashes that travel with text.
    Native(Arc<Processor>),
    /// A processor, which takes text as it would print and gives text that stays as it is.
    Foreign(Arc<Processor>),
    Replace,
    Unknown,
}

/// The modifiers that a grammar can name.
#[derive(Debug)]
pub(super) struct Modifiers {
    native: Vec<Arc<Processor>>,
    processors: Processors,
    english: bool,
    max_memory: usize,
}

impl Modifiers {
    pub fn new(options: &Options) -> Self {
        let Options { processors, english, limits, .. } = options;
        let correct = if *english { english::modifiers(processors) } else { Vec::new() };
        let native = correct.into_iter().chain(reference()).map(Arc::new).collect();
        Self { native, processors: processors.clone(), english: *english, max_memory: limits.memory() }
    }

    pub fn meaning(&self, name: &str) -> Meaning {
        if let Some(custom) = self.processors.custom(name) {
            Meaning::Foreign(custom)
        } else if let Some(native) = self.native.iter().find(|native| &*native.name == name) {
            Meaning::Native(native.clone())
        } else if name == "replace" {
            Meaning::Replace
        } else {
            self.processors.get(name).filter(|_| self.english).map_or(Meaning::Unknown, Meaning::Foreign)
        }
    }

    /// Every name that has a meaning.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let processors = self.processors.names().filter(|name| self.english || self.processors.custom(name).is_some());
        self.native.iter().map(|native| &*native.name).chain(["replace"]).chain(processors)
    }

    /// Whether `name` is that of a processor, which is a modifier under `--english`.
    pub fn needs_english(&self, name: &str) -> bool {
        self.processors.get(name).is_some()
    }

    /// Whether the host has added any, whose output could be anything.
    pub fn has_custom(&self) -> bool {
        self.processors.names().any(|name| self.processors.custom(name).is_some())
    }

    pub fn replace(&self, parameters: &str) -> Processor {
        replace::processor(parameters, self.max_memory)
    }
}

fn reference() -> [Processor; 6] {
    let ending_is_known = Law::Tail(|tail| !matches!(tail, "" | "y"));
    [
        modifier(
            "capitalize",
            Law::Head(|head| Some(if head.is_empty() { Rest::Same } else { Rest::Unchanged })),
            capitalize,
        ),
        capitalize_all(),
        modifier("a", Law::Head(|head| decides_article(head).then_some(Rest::Unchanged)), article),
        modifier("s", ending_is_known, plural),
        modifier("ed", ending_is_known, past),
        modifier("firstS", Law::Head(|head| head.contains(' ').then_some(Rest::Unchanged)), first_plural),
    ]
}

/// A modifier that adds only letters and spaces.
fn modifier(name: &str, law: Law, transform: fn(&str, &mut String)) -> Processor {
    let mut processor = infallible(name, law, transform);
    processor.adds = Alphabet::matching(|&byte| {
        byte.is_ascii_alphabetic() || byte == b' ' || (name == "capitalize" && !byte.is_ascii())
    });
    processor
}

fn is_vowel(character: char) -> bool {
    matches!(character.to_ascii_lowercase(), 'a' | 'e' | 'i' | 'o' | 'u')
}

fn capitalize(text: &str, out: &mut String) {
    let mut rest = text.chars();
    match rest.next() {
        Some(first) if first.is_ascii() => out.push(first.to_ascii_uppercase()),
        // The reference maps one UTF-16 unit.
        Some(first) if first.len_utf16() == 1 => out.extend(first.to_uppercase()),
        first => out.extend(first),
    }
    out.push_str(rest.as_str());
}

fn capitalize_all() -> Processor {
    fn apply(text: &str, mut in_word: bool, out: &mut String) {
        for character in text.chars() {
            out.push(if in_word { character } else { character.to_ascii_uppercase() });
            in_word = character.is_ascii_alphanumeric();
        }
    }
    fn rest(head: &str) -> Option<Rest> {
        static AT_START: LazyLock<Arc<Processor>> = LazyLock::new(|| Arc::new(capitalize_all()));
        static IN_WORD: LazyLock<Arc<Processor>> = LazyLock::new(|| {
            Arc::new(modifier("capitalizeAll, within a word", Law::Head(rest), |text, out| apply(text, true, out)))
        });
        Some(match head.chars().next_back() {
            None => Rest::Same,
            Some(last) => Rest::Other(if last.is_ascii_alphanumeric() { IN_WORD.clone() } else { AT_START.clone() }),
        })
    }
    modifier("capitalizeAll", Law::Head(rest), |text, out| apply(text, false, out))
}

fn decides_article(head: &str) -> bool {
    head.encode_utf16().nth(if head.starts_with(['u', 'U']) { 2 } else { 0 }).is_some()
}

fn article(text: &str, out: &mut String) {
    let third = || text.encode_utf16().nth(2).and_then(|unit| u8::try_from(unit).ok());
    let like_unit = text.starts_with(['u', 'U']) && matches!(third(), Some(b'i' | b'I'));
    out.extend([if text.starts_with(is_vowel) && !like_unit { "an " } else { "a " }, text]);
}

fn plural(text: &str, out: &mut String) {
    out.extend(match text.strip_suffix('y') {
        Some(stem) if !stem.ends_with(is_vowel) => [stem, "ies"],
        _ => [text, if text.ends_with(['s', 'h', 'x']) { "es" } else { "s" }],
    });
}

fn past(text: &str, out: &mut String) {
    out.extend(match text.strip_suffix('y') {
        Some(stem) if !stem.ends_with(is_vowel) => [stem, "ied"],
        _ => [text, if text.ends_with(['e', 'y']) { "d" } else { "ed" }],
    });
}

fn first_plural(text: &str, out: &mut String) {
    let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
    plural(first, out);
    out.extend([" ", rest]);
}
