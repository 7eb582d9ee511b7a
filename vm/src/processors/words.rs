//! An author's own word forms, which come before the built-in English.

use std::collections::HashMap;

use super::{Builtin, case};

/// An author's exceptions, per processor.
///
/// A word in lower case stands for all its capitalisations. A word with a capital stands only for itself.
#[derive(Clone, Debug, Default)]
pub struct Words {
    /// In the order of [`Words::PROCESSORS`].
    forms: [HashMap<Box<str>, Box<str>>; Words::PROCESSORS.len()],
}

impl Words {
    /// The processors that take exceptions.
    pub const PROCESSORS: [Builtin; 6] = [
        Builtin::Pluralize,
        Builtin::Singularize,
        Builtin::PastTense,
        Builtin::PresentParticiple,
        Builtin::Possessive,
        Builtin::Article,
    ];

    /// Makes `processor` give `form` for `word`. For `article` the form is `a` or `an`.
    ///
    /// A pair of nouns serves both `pluralize` and `singularize`, wherever they have no entry of their own.
    /// The error says why the entry could never apply.
    pub fn insert(&mut self, processor: Builtin, word: &str, form: &str) -> Result<(), &'static str> {
        let table = Self::table(processor).ok_or("this processor takes no exceptions")?;
        if word.is_empty() || word.contains(char::is_whitespace) {
            return Err("an exception must be for exactly one word");
        }
        if processor == Builtin::Article && !matches!(form, "a" | "an") {
            return Err("an article must be \"a\" or \"an\"");
        }
        self.forms[table].insert(word.into(), form.into());
        let opposite = match processor {
            Builtin::Pluralize => Self::table(Builtin::Singularize),
            Builtin::Singularize => Self::table(Builtin::Pluralize),
            _ => None,
        };
        if let Some(opposite) = opposite {
            for (table, from, to) in [(opposite, form, word), (opposite, word, word), (table, form, form)] {
                self.forms[table].entry(from.into()).or_insert_with(|| to.into());
            }
        }
        Ok(())
    }

    /// The author's form of `word`. Uses the end of `scratch`, and leaves it as it was.
    #[inline]
    pub(super) fn get(&self, processor: Builtin, word: &str, scratch: &mut String) -> Option<&str> {
        let forms = self.forms.get(Self::table(processor)?).filter(|forms| !forms.is_empty())?;
        let form = forms.get(word).or_else(|| {
            let start = scratch.len();
            case::lowercase(word, scratch);
            let form = forms.get(&scratch[start..]);
            scratch.truncate(start);
            form
        });
        form.map(|form| &**form)
    }

    fn table(processor: Builtin) -> Option<usize> {
        Self::PROCESSORS.iter().position(|&candidate| candidate == processor)
    }
}
