//! The figures of a set of derivations, and how they combine in sequence and as alternatives.

use std::rc::Rc;

use bitflags::bitflags;

use super::amount::Amount;
use super::spelling::{Spelling, weigh};
use super::texts::{Allowance, Texts};

/// Longer texts are not searched for each other, which takes quadratic time.
const LONGEST_SEARCHED: f64 = 256.0;

bitflags! {
    /// Why a figure is only a bound.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(super) struct Doubts: u8 {
        /// Some of the derivations that are counted may fail, or not exist.
        const OVERCOUNT = 1;
        /// No derivation need reach the least or the greatest length.
        const LOOSE = 1 << 1;
        /// What the entropies tell apart may be the same text.
        const AMBIGUOUS = 1 << 2;
        /// Part of the entropy went into a binding, and is not in the text.
        const STORED = 1 << 3;
        /// The text depends on draws that were made elsewhere, so it cannot be counted on its own.
        const BORROWED = 1 << 4;
        /// The set of texts has too many, with the wrong odds: it takes two borrowed parts for independent.
        const SUPERSET = 1 << 5;
        /// Pushed text runs as source, and what it does is unknown.
        const RESCANNED = 1 << 6;
        /// Some derivations give the same text, which the entropies allow for.
        const MERGED = 1 << 7;
    }
}

/// One or more derivations. All figures but the first two are on the condition that one of them is drawn.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Measure {
    pub count: Amount,
    /// The logarithm of the chance of drawing one.
    pub odds: f64,
    pub entropy: f64,
    /// Minus the logarithm of the chance that two draws agree.
    pub collision: f64,
    pub spelling: Spelling,
    pub texts: Option<Texts>,
    pub doubts: Doubts,
}

/// The logarithm of the sum of the numbers with these logarithms.
pub(super) fn log_sum(logarithms: impl Iterator<Item = f64> + Clone) -> f64 {
    let most = logarithms.clone().fold(f64::NEG_INFINITY, f64::max);
    if most.is_infinite() { most } else { most + logarithms.map(|one| (one - most).exp2()).sum::<f64>().log2() }
}

impl Measure {
    /// The one derivation of a literal.
    pub fn text(text: impl Into<Rc<str>>) -> Self {
        let text = text.into();
        Self::certain(Spelling::of(&text), Some(Texts::one(text, 1)), Doubts::empty())
    }

    /// One derivation that takes no draw.
    pub fn certain(spelling: Spelling, texts: Option<Texts>, doubts: Doubts) -> Self {
        Self { count: 1.into(), odds: 0.0, entropy: 0.0, collision: 0.0, spelling, texts, doubts }
    }

    /// At most `count` derivations, of any text.
    pub fn unknown(count: Amount) -> Self {
        Self { count, ..Self::certain(Spelling::UNKNOWN, None, Doubts::OVERCOUNT | Doubts::LOOSE | Doubts::AMBIGUOUS) }
    }

    /// The same, reached with this chance.
    pub fn at_odds(mut self, chance: f64) -> Self {
        self.odds += chance.log2();
        self
    }

    /// Its texts, if they are all there is to its draws.
    pub fn own_texts(&self) -> Option<&Texts> {
        self.texts.as_ref().filter(|_| !self.doubts.intersects(Doubts::BORROWED | Doubts::STORED))
    }

    pub fn then(&self, next: &Self, allowance: &mut Allowance) -> Self {
        let mut doubts = self.doubts | next.doubts;
        let texts = self.texts.as_ref().zip(next.texts.as_ref()).and_then(|(a, b)| a.then(b, allowance));
        // A set of its own settles the matter, once it is sharpened.
        let has_own_texts = texts.is_some() && !doubts.intersects(Doubts::BORROWED | Doubts::STORED);
        let is_open = !has_own_texts && !doubts.contains(Doubts::AMBIGUOUS);
        if !(self.spelling.parts_from(&next.spelling) || is_open && self.texts_part_from(next, allowance)) {
            doubts |= Doubts::AMBIGUOUS;
        }
        if (self.doubts & next.doubts).contains(Doubts::BORROWED) {
            doubts |= Doubts::SUPERSET;
        }
        let joined = Self {
            count: &self.count * &next.count,
            odds: self.odds + next.odds,
            entropy: self.entropy + next.entropy,
            collision: self.collision + next.collision,
            spelling: self.spelling.then(&next.spelling),
            texts,
            doubts,
        };
        joined.sharpened()
    }

    /// Whether the texts of one side show that the two, joined, can be cut apart in one way only. For there to be two
    /// cuts, what lies between them has to lengthen a text of each side to another.
    fn texts_part_from(&self, next: &Self, allowance: &mut Allowance) -> bool {
        let mut rules_out = |side: &Self, has_pair: &dyn Fn(&Texts) -> bool| {
            side.spelling.lengths.greatest <= LONGEST_SEARCHED
                && side.texts.as_ref().is_some_and(|texts| allowance.grants(texts.cost()) && !has_pair(texts))
        };
        rules_out(next, &|texts| texts.extends_after(self.spelling.letters.last))
            || rules_out(self, &|texts| texts.extends_with(next.spelling.letters.first))
    }

    /// Of one or more alternatives that exclude each other.
    pub fn any(mut alternatives: Vec<Self>, allowance: &mut Allowance) -> Self {
        if alternatives.len() == 1 {
            return alternatives.swap_remove(0);
        }
        let odds = log_sum(alternatives.iter().map(|one| one.odds));
        let shared = || alternatives.iter().map(|one| ((one.odds - odds).exp2(), one));
        let sets: Option<Vec<_>> = shared().map(|(share, one)| Some((share, one.texts.as_ref()?))).collect();
        let (mut doubts, mut before) = (alternatives[0].doubts, alternatives[0].spelling);
        for one in &alternatives[1..] {
            doubts |= if before.excludes(&one.spelling) { one.doubts } else { one.doubts | Doubts::AMBIGUOUS };
            before = Spelling::any([(0.0, before), (0.0, one.spelling)]);
        }
        let mixed = Self {
            count: alternatives.iter().fold(0.into(), |count, one| &count + &one.count),
            odds,
            entropy: shared().map(|(share, one)| weigh(share, one.entropy + odds - one.odds)).sum(),
            collision: -log_sum(alternatives.iter().map(|one| 2.0 * (one.odds - odds) - one.collision)),
            spelling: Spelling::any(shared().map(|(share, one)| (share, one.spelling))),
            texts: sets.and_then(|sets| Texts::any(&sets, allowance)),
            doubts,
        };
        mixed.sharpened()
    }

    /// A bound on both, when it is not known which of the two runs.
    pub fn either(self, other: Self) -> Self {
        let spelling = Spelling::any([(0.5, self.spelling), (0.5, other.spelling)]);
        Self { spelling, ..Self::unknown(self.count.max(other.count)) }
    }

    /// The same draws, with their text dropped.
    pub fn silenced(self) -> Self {
        let mut kept = self.doubts & (Doubts::OVERCOUNT | Doubts::STORED | Doubts::RESCANNED);
        kept.set(Doubts::MERGED, self.count.small() != Some(1));
        let texts = self.count.small().map(|count| Texts::one("".into(), count));
        let silent = Self { spelling: Spelling::default(), texts, doubts: kept, ..self };
        match kept.contains(Doubts::STORED) {
            true => Self { doubts: kept | Doubts::AMBIGUOUS, ..silent },
            false => Self { entropy: 0.0, collision: 0.0, ..silent },
        }
    }

    /// Takes the entropies from the texts, where derivations may share one.
    pub fn sharpened(mut self) -> Self {
        if self.count.small().is_none() {
            self.texts = None;
        }
        if self.doubts.contains(Doubts::AMBIGUOUS)
            && let Some(texts) = self.own_texts()
        {
            let is_merged = self.count.small() != Some(texts.entries().len() as u128);
            (self.entropy, self.collision) = texts.entropies();
            self.doubts.set(Doubts::MERGED, is_merged);
            self.doubts.remove(Doubts::AMBIGUOUS);
        }
        self
    }
}
