//! A trie of words and parts of words, built while Rust compiles, that finds the longest match in any case.
//!
//! Entries are written as a dictionary would: `ox` is a whole word, `-man` an ending and `hour-` a beginning.

/// A change of ending, and the entries that it applies to. Each of them ends in `from`.
pub(super) struct Rule {
    pub from: &'static str,
    pub to: &'static str,
    pub entries: &'static str,
}

pub(super) const fn rule(from: &'static str, to: &'static str, entries: &'static str) -> Rule {
    Rule { from, to, entries }
}

/// The end of a word from which a [`Lexicon`] reads it.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Start,
    End,
}

/// A hash table of the trie's edges. A node is named by the slot of the edge that leads to it.
pub(super) struct Lexicon<const SLOTS: usize> {
    side: Side,
    edges: [Edge; SLOTS],
    used: usize,
}

#[derive(Clone, Copy)]
struct Edge {
    parent: u16,
    /// 0 in a free slot.
    letter: u8,
    /// The tag of the ending or beginning that stops here.
    part: u8,
    /// The tag of the whole word that stops here.
    whole: u8,
}

const ROOT: u16 = u16::MAX;
const NO_TAG: u8 = u8::MAX;

impl<const SLOTS: usize> Lexicon<SLOTS> {
    pub const fn new(side: Side) -> Self {
        Self { side, edges: [Edge { parent: ROOT, letter: 0, part: NO_TAG, whole: NO_TAG }; SLOTS], used: 0 }
    }

    /// The entries of `rules`, each tagged with its rule's index.
    pub const fn of_rules(rules: &[Rule]) -> Self {
        let mut lexicon = Self::new(Side::End);
        let mut index = 0;
        while index < rules.len() {
            let Rule { from, entries, .. } = rules[index];
            lexicon = lexicon.with_changed(index, entries, from, from);
            index += 1;
        }
        lexicon
    }

    /// Adds `entries`, which whitespace separates. An entry that is already there keeps its first tag.
    pub const fn with(self, tag: usize, entries: &str) -> Self {
        self.with_changed(tag, entries, "", "")
    }

    /// Adds `entries`, each with `to` in place of its ending `from`.
    pub const fn with_changed(mut self, tag: usize, entries: &str, from: &str, to: &str) -> Self {
        assert!(tag < NO_TAG as usize);
        let mut rest = entries.as_bytes().trim_ascii_start();
        while !rest.is_empty() {
            let mut length = 0;
            while length < rest.len() && !rest[length].is_ascii_whitespace() {
                length += 1;
            }
            let (entry, after) = rest.split_at(length);
            rest = after.trim_ascii_start();

            let (letters, is_part) = match entry {
                [b'-', letters @ ..] | [letters @ .., b'-'] => (letters, true),
                letters => (letters, false),
            };
            let (stem, ending) = letters.split_at(letters.len() - from.len());
            assert!(ending.eq_ignore_ascii_case(from.as_bytes()), "an entry lacks the ending of its rule");
            let node = self.add_path(ROOT, to.as_bytes());
            let node = self.add_path(node, stem);
            if node != ROOT {
                let edge = &mut self.edges[node as usize];
                let old = if is_part { &mut edge.part } else { &mut edge.whole };
                if *old == NO_TAG {
                    *old = tag as u8;
                }
            }
        }
        self
    }

    const fn add_path(&mut self, mut node: u16, letters: &[u8]) -> u16 {
        let mut index = 0;
        while index < letters.len() {
            let letter = self.letter(letters, index);
            let slot = self.slot(node, letter);
            if self.edges[slot].letter == 0 {
                self.used += 1;
                assert!(self.used * 4 <= SLOTS * 3, "the lexicon needs more slots");
                (self.edges[slot].parent, self.edges[slot].letter) = (node, letter);
            }
            node = slot as u16;
            index += 1;
        }
        node
    }

    /// The letter of `word` that is read after `index` others.
    const fn letter(&self, word: &[u8], index: usize) -> u8 {
        match self.side {
            Side::Start => word[index].to_ascii_lowercase(),
            Side::End => word[word.len() - 1 - index].to_ascii_lowercase(),
        }
    }

    /// The slot of an edge, or the free one where it belongs.
    const fn slot(&self, parent: u16, letter: u8) -> usize {
        let hash = ((parent as u32) << 8 | letter as u32).wrapping_mul(0x9e37_79b1);
        let mut slot = (hash >> 16) as usize % SLOTS;
        while self.edges[slot].letter != 0 && (self.edges[slot].letter != letter || self.edges[slot].parent != parent) {
            slot = (slot + 1) % SLOTS;
        }
        slot
    }

    /// The tag of the longest entry that matches. `is_whole` says whether so many letters of `word` count as a word.
    #[inline]
    pub fn find(&self, word: &[u8], is_whole: impl Fn(usize) -> bool) -> Option<usize> {
        let (mut node, mut tag) = (ROOT, NO_TAG);
        for index in 0..word.len() {
            let slot = self.slot(node, self.letter(word, index));
            let edge = self.edges[slot];
            if edge.letter == 0 {
                break;
            }
            if edge.whole != NO_TAG && is_whole(index + 1) {
                tag = edge.whole;
            } else if edge.part != NO_TAG {
                tag = edge.part;
            }
            node = slot as u16;
        }
        (tag != NO_TAG).then_some(usize::from(tag))
    }

    /// The tag of the entry that is all of `word`, or the longest part of it.
    pub fn get(&self, word: &[u8]) -> Option<usize> {
        self.find(word, |length| length == word.len())
    }
}
