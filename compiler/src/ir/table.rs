//! The literals of a choice, packed into one string.

use std::ops::Index;

use lacevm_vm::alphabet::Alphabet;

/// A list of literals.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    text: String,
    ends: Vec<usize>,
    longest: usize,
    alphabet: Alphabet,
}

impl Table {
    /// An empty table with room for `count` entries of `bytes` in all, or of the length of most words.
    pub fn with_capacity(count: usize, bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes.max(8 * count)), ends: Vec::with_capacity(count), ..Self::default() }
    }

    /// Adds the entry that `write` appends to the string it is given, unless it fails.
    pub fn push_with<E>(&mut self, write: impl FnOnce(&mut String) -> Result<(), E>) -> Result<(), E> {
        let start = self.text.len();
        write(&mut self.text).inspect_err(|_| self.text.truncate(start))?;
        self.longest = self.longest.max(self.text.len() - start);
        self.alphabet = self.alphabet | Alphabet::of(&self.text[start..]);
        self.ends.push(self.text.len());
        Ok(())
    }

    /// Adds an entry made of `parts`.
    pub fn push(&mut self, parts: &[&str]) {
        let Ok(()) = self.push_with(|text| {
            parts.iter().for_each(|part| text.push_str(part));
            Ok::<_, std::convert::Infallible>(())
        });
    }

    /// The number of entries.
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The length of the longest entry.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// The bytes of the entries.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// All the entries, joined.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The entries.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.count()).map(|index| &self[index])
    }
}

impl Index<usize> for Table {
    type Output = str;

    #[inline]
    fn index(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }
}

impl<'a> FromIterator<&'a str> for Table {
    fn from_iter<I: IntoIterator<Item = &'a str>>(entries: I) -> Self {
        let entries = entries.into_iter();
        let mut table = Self::with_capacity(entries.size_hint().1.unwrap_or(0), 0);
        entries.for_each(|entry| table.push(&[entry]));
        table
    }
}
