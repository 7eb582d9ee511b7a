//! Sets of bytes, for reasoning at compile time about what a text can hold.

use std::ops::BitOr;

/// A set of the bytes of UTF-8 text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Alphabet([u128; 2]);

impl Alphabet {
    /// No byte: the text is empty.
    pub const NONE: Self = Self([0; 2]);
    /// Every byte: nothing is known.
    pub const ANY: Self = Self([u128::MAX; 2]);

    /// The bytes of `text`.
    pub fn of(text: &str) -> Self {
        text.bytes().collect()
    }

    /// The bytes that pass `test`.
    pub fn matching(test: impl Fn(&u8) -> bool) -> Self {
        (0..=u8::MAX).filter(test).collect()
    }

    /// Whether the two share a byte.
    pub fn meets(self, other: Self) -> bool {
        self.0.iter().zip(other.0).any(|(a, b)| a & b != 0)
    }

    /// Whether a text of these bytes could hold `part`.
    pub fn can_spell(self, part: &str) -> bool {
        self | Self::of(part) == self
    }
}

impl BitOr for Alphabet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl FromIterator<u8> for Alphabet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        // Most text is ASCII, and these two stay in registers.
        let (mut ascii, mut others) = (0u128, 0u128);
        for byte in bytes {
            if byte.is_ascii() {
                ascii |= 1 << byte;
            } else {
                others |= 1 << (byte - 0x80);
            }
        }
        Self([ascii, others])
    }
}
