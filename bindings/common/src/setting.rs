//! Reads the value of an option from text, the one form that every language can hand over.

use std::str::FromStr;

use lacevm::{Language, Trim};

use crate::{Error, Result};

/// An option's name and its value.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a>(pub(crate) &'a str, pub(crate) &'a str);

impl<'a> Setting<'a> {
    pub(crate) fn flag(self) -> Result<bool> {
        match self.1 {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }

    pub(crate) fn number<T: FromStr>(self) -> Result<T> {
        self.1.parse().map_err(|_| self.expected(&format!("a whole number from 0 to 2^{} - 1", size_of::<T>() * 8)))
    }

    /// A limit, which may be more than this platform can address.
    pub(crate) fn size(self) -> Result<usize> {
        Ok(self.number::<u64>()?.try_into().unwrap_or(usize::MAX))
    }

    pub(crate) fn language(self) -> Result<Language> {
        Language::from_name(self.1).ok_or_else(|| {
            let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
            self.expected(&format!("one of {}", names.join(", ")))
        })
    }

    pub(crate) fn trim(self) -> Result<Trim> {
        Ok(match self.1 {
            "blank-lines" => Trim::BlankLines,
            "enclosing" => Trim::Enclosing,
            "repeated" => Trim::Repeated,
            "block-lines" => Trim::BlockLines,
            "nothing" => Trim::Nothing,
            _ => return Err(self.expected("one of blank-lines, enclosing, repeated, block-lines, nothing")),
        })
    }

    pub(crate) fn delimiters(self) -> Result<[&'a str; 3]> {
        let marks: Vec<_> = self.1.split_whitespace().collect();
        marks.try_into().map_err(|_| self.expected("three delimiters with spaces between them"))
    }

    pub(crate) fn character(self) -> Result<Option<char>> {
        let mut characters = self.1.chars();
        let first = characters.next();
        if characters.next().is_none() { Ok(first) } else { Err(self.expected("one character, or none")) }
    }

    fn expected(self, what: &str) -> Error {
        Error::usage(format!("{} has to be {what}, and is {:?}", self.0, self.1))
    }
}
