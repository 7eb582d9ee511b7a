//! The contents of a string value.

use std::fmt;
use std::ops::Deref;

use super::memory::Footprint;

/// A string that knows its length in UTF-16 code units too, so that asking for it in a loop is not quadratic.
#[derive(Clone, Default)]
pub struct Text {
    string: String,
    utf16_len: usize,
    footprint: Footprint,
}

impl Text {
    /// The length in UTF-16 code units.
    #[inline]
    pub fn utf16_len(&self) -> usize {
        self.utf16_len
    }

    /// Whether each character is one byte.
    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.utf16_len == self.string.len()
    }

    /// Appends `text`.
    #[inline]
    pub fn push(&mut self, text: &str) {
        self.string.push_str(text);
        self.utf16_len += utf16_len(text);
        self.footprint.set(self.string.len());
    }

    /// Replaces the contents, keeping the allocation.
    #[inline]
    pub fn replace_with(&mut self, text: &str) {
        self.string.clear();
        self.utf16_len = 0;
        self.push(text);
    }
}

fn utf16_len(text: &str) -> usize {
    if text.is_ascii() {
        return text.len();
    }
    // Each character has one byte that is no continuation, and those of four bytes take two units.
    text.bytes().map(|byte| usize::from(byte as i8 >= -0x40) + usize::from(byte >= 0xF0)).sum()
}

impl From<String> for Text {
    fn from(string: String) -> Self {
        Self { utf16_len: utf16_len(&string), footprint: Footprint::new(string.len()), string }
    }
}

impl Deref for Text {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        &self.string
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.string.fmt(f)
    }
}
