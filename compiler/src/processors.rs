//! The processors that a source can name: the host's own over the builtins, each with the laws it obeys.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use lacevm_vm::alphabet::Alphabet;
use lacevm_vm::ascii;
use lacevm_vm::pipe::{Law, Processor, Rest};
use lacevm_vm::processors::{Builtin, Words};

/// Processors by name.
#[derive(Clone, Debug, Default)]
pub struct Processors {
    custom: BTreeMap<Box<str>, Arc<Processor>>,
    /// The builtins with an author's exceptions, in the order of [`Builtin::ALL`].
    with_words: Option<Vec<Arc<Processor>>>,
}

impl Processors {
    /// Adds a processor, in place of any of that name.
    pub fn add(&mut self, processor: Processor) {
        self.custom.insert(processor.name.clone(), Arc::new(processor));
    }

    /// Gives the builtins an author's exceptions.
    pub fn set_words(&mut self, words: Words) {
        self.with_words = Some(builtins(words));
    }

    /// The host's own processor of that name.
    pub fn custom(&self, name: &str) -> Option<Arc<Processor>> {
        self.custom.get(name).cloned()
    }

    /// The processor of that name.
    pub fn get(&self, name: &str) -> Option<Arc<Processor>> {
        let builtins = self.with_words.as_ref().unwrap_or(&PLAIN);
        self.custom(name).or_else(|| builtins.iter().find(|builtin| &*builtin.name == name).cloned())
    }

    /// Every name that [`Processors::get`] knows.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.custom.keys().chain(PLAIN.iter().map(|builtin| &builtin.name)).map(|name| &**name)
    }
}

static PLAIN: LazyLock<Vec<Arc<Processor>>> = LazyLock::new(|| builtins(Words::default()));

/// The builtin itself, whatever the host has put in its place.
pub fn builtin(builtin: Builtin) -> Arc<Processor> {
    PLAIN.iter().find(|known| &*known.name == builtin.name()).expect("all builtins are listed").clone()
}

fn builtins(words: Words) -> Vec<Arc<Processor>> {
    let words = Arc::new(words);
    Builtin::ALL.iter().map(|&builtin| Arc::new(describe(builtin, words.clone()))).collect()
}

fn describe(builtin: Builtin, words: Arc<Words>) -> Processor {
    use Builtin::*;
    let mut processor = Processor::new(builtin.name(), law(builtin), move |input, out| {
        builtin.apply(input, &words, out).map_err(Into::into)
    });
    processor.shortcut = ascii::shortcut(builtin);
    processor.contextual = matches!(builtin, Lowercase | Capitalize).then_some("Σ");
    processor.alters = match builtin {
        Uppercase => Some(Alphabet::matching(|byte| byte.is_ascii_lowercase() || !byte.is_ascii())),
        Lowercase => Some(Alphabet::matching(|byte| byte.is_ascii_uppercase() || !byte.is_ascii())),
        EscapeHtml => Some(Alphabet::of("&<>\"'")),
        EscapeJson => Some(Alphabet::matching(|&byte| byte < b' ') | Alphabet::of("\"\\")),
        _ => None,
    };
    if let Uppercase | Lowercase | Capitalize | Titlecase | Sentence | Slug | Trim | Possessive | Ordinal = builtin {
        processor.adds = Alphabet::matching(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()) | Alphabet::of("-'");
    }
    if let Uppercase | Lowercase | Capitalize | Titlecase | Sentence | Slug | Article = builtin {
        // Each character beyond ASCII is a search of Unicode's tables.
        processor.toil = |text| if text.is_ascii() { 0 } else { text.len() };
    }
    processor
}

fn law(of: Builtin) -> Law {
    match of {
        Builtin::Uppercase | Builtin::Lowercase | Builtin::EscapeHtml | Builtin::EscapeJson | Builtin::EscapeUrl => {
            Law::PerChar
        }
        Builtin::Capitalize => {
            Law::Head(|head| Some(if head.is_empty() { Rest::Same } else { Rest::Other(builtin(Builtin::Lowercase)) }))
        }
        Builtin::Sentence => {
            Law::Head(|head| Some(if head.chars().any(char::is_alphabetic) { Rest::Unchanged } else { Rest::Same }))
        }
        Builtin::Titlecase => Law::Head(after_titlecase),
        _ => Law::Pure,
    }
}

fn after_titlecase(head: &str) -> Option<Rest> {
    /// `titlecase` for text that starts inside a word.
    static MID_WORD: LazyLock<Arc<Processor>> = LazyLock::new(|| {
        let titlecase = builtin(Builtin::Titlecase);
        Arc::new(Processor::new("<rest of titlecase>", Law::Head(after_titlecase), move |input, out| {
            let (word, rest) = input.split_at(input.find(char::is_whitespace).unwrap_or(input.len()));
            out.extend(word.chars().flat_map(char::to_lowercase));
            titlecase.apply(rest, out)
        }))
    });
    Some(match head.chars().next_back() {
        None => Rest::Same,
        Some(last) if last.is_whitespace() => Rest::Other(builtin(Builtin::Titlecase)),
        Some(_) => Rest::Other(MID_WORD.clone()),
    })
}
