//! What is known of texts that are too many to hold: their lengths, and their letters.

use lacevm_vm::alphabet::Alphabet;

/// Bounds on lengths, in characters.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Lengths {
    pub least: f64,
    pub greatest: f64,
    /// The mean lies between these two.
    pub mean: [f64; 2],
}

/// `share * value`, where a share that has underflowed still has some of infinity.
pub(super) fn weigh(share: f64, value: f64) -> f64 {
    if value.is_infinite() { value } else { share * value }
}

impl Lengths {
    pub const UNKNOWN: Self = Self { least: 0.0, greatest: f64::INFINITY, mean: [0.0, f64::INFINITY] };

    pub fn of(text: &str) -> Self {
        let length = text.chars().count() as f64;
        Self { least: length, greatest: length, mean: [length; 2] }
    }

    pub fn then(self, next: Self) -> Self {
        let mean = [0, 1].map(|end| self.mean[end] + next.mean[end]);
        Self { least: self.least + next.least, greatest: self.greatest + next.greatest, mean }
    }

    /// Of alternatives, each with its share of the odds.
    pub fn any(alternatives: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let none = Self { least: f64::INFINITY, ..Self::default() };
        alternatives.into_iter().fold(none, |all, (share, one)| Self {
            least: all.least.min(one.least),
            greatest: all.greatest.max(one.greatest),
            mean: [0, 1].map(|end| all.mean[end] + weigh(share, one.mean[end])),
        })
    }

    /// After each length is multiplied by a number within `scale`, and then has one within `add` added.
    pub fn stretch(self, scale: [f64; 2], add: [f64; 2]) -> Self {
        let at = |end: usize, length: f64| {
            let scaled = if scale[end] == 0.0 || length == 0.0 { 0.0 } else { scale[end] * length };
            (scaled + add[end]).max(0.0)
        };
        Self {
            least: at(0, self.least),
            greatest: at(1, self.greatest),
            mean: [0, 1].map(|end| at(end, self.mean[end])),
        }
    }

    pub fn is_fixed(self) -> bool {
        self.least == self.greatest
    }
}

/// What texts can hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Letters {
    pub all: Alphabet,
    pub first: Alphabet,
    pub last: Alphabet,
    /// Whitespace.
    pub spaces: bool,
    /// A character that changes of case can turn into several, such as `ß`.
    pub ligatures: bool,
}

impl Letters {
    pub const UNKNOWN: Self =
        Self { all: Alphabet::ANY, first: Alphabet::ANY, last: Alphabet::ANY, spaces: true, ligatures: true };

    pub fn of(text: &str) -> Self {
        let is_ligature =
            |c: char| c.to_uppercase().len() > 1 || c.to_lowercase().flat_map(char::to_uppercase).count() > 1;
        Self {
            all: Alphabet::of(text),
            first: text.bytes().take(1).collect(),
            last: text.bytes().next_back().into_iter().collect(),
            spaces: text.contains(char::is_whitespace),
            ligatures: !text.is_ascii() && text.chars().any(is_ligature),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            all: self.all | other.all,
            first: self.first | other.first,
            last: self.last | other.last,
            spaces: self.spaces || other.spaces,
            ligatures: self.ligatures || other.ligatures,
        }
    }

    /// The same letters in any order.
    pub fn shuffled(self) -> Self {
        Self { first: self.all, last: self.all, ..self }
    }

    pub fn is_ascii(self) -> bool {
        !self.all.meets(Alphabet::matching(|byte| !byte.is_ascii()))
    }
}

/// Lengths and letters.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Spelling {
    pub lengths: Lengths,
    pub letters: Letters,
}

impl Spelling {
    pub const UNKNOWN: Self = Self { lengths: Lengths::UNKNOWN, letters: Letters::UNKNOWN };

    pub fn of(text: &str) -> Self {
        Self { lengths: Lengths::of(text), letters: Letters::of(text) }
    }

    pub fn can_be_empty(&self) -> bool {
        self.lengths.least == 0.0
    }

    pub fn then(&self, next: &Self) -> Self {
        let both = self.letters.or(next.letters);
        let first = if self.can_be_empty() { both.first } else { self.letters.first };
        let last = if next.can_be_empty() { both.last } else { next.letters.last };
        Self { lengths: self.lengths.then(next.lengths), letters: Letters { first, last, ..both } }
    }

    /// Of alternatives, each with its share of the odds.
    pub fn any(alternatives: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let mut letters = Letters::default();
        let lengths = Lengths::any(alternatives.into_iter().map(|(share, one)| {
            letters = letters.or(one.letters);
            (share, one.lengths)
        }));
        Self { lengths, letters }
    }

    /// Whether one of these texts and one of `next`, joined, can be cut apart in one way only.
    pub fn parts_from(&self, next: &Self) -> bool {
        self.lengths.is_fixed()
            || next.lengths.is_fixed()
            || !next.letters.first.meets(self.letters.all)
            || !self.letters.last.meets(next.letters.all)
    }

    /// Whether it is sure that none of these texts is one of `other`.
    pub fn excludes(&self, other: &Self) -> bool {
        let (a, b) = (self.letters, other.letters);
        self.lengths.greatest < other.lengths.least
            || other.lengths.greatest < self.lengths.least
            || !(self.can_be_empty() && other.can_be_empty() || a.first.meets(b.first) && a.last.meets(b.last))
    }
}
