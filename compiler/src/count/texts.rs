//! Sets of texts that are small enough to hold, with the odds of each.

use std::rc::Rc;

use lacevm_vm::alphabet::Alphabet;

use super::spelling::Spelling;

/// The most entries of a product of two sets, unless one has a single text.
const MAX_PRODUCT: usize = 10_000;
const BYTES_PER_UNIT: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Text {
    pub text: Rc<str>,
    /// How many derivations give it. A set is kept only while their total fits.
    pub derivations: u128,
    pub share: f64,
}

/// Distinct texts in order, whose shares sum to 1.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Texts(Rc<[Text]>);

/// What may still be spent on making sets. They only sharpen figures, so running out is no failure.
#[derive(Debug)]
pub(super) struct Allowance(pub usize);

impl Allowance {
    /// No one set gets more than a part of what is left, so that small ones go on being made.
    pub fn grants(&mut self, cost: usize) -> bool {
        let granted = cost <= self.0 / 4;
        self.0 -= if granted { cost } else { 0 };
        granted || cost <= 4
    }
}

impl Texts {
    pub fn one(text: Rc<str>, derivations: u128) -> Self {
        Self(Rc::new([Text { text, derivations, share: 1.0 }]))
    }

    /// Joins equal texts, and scales the shares. `None` if there is no text, or none with odds that can be told.
    pub fn new(mut texts: Vec<Text>) -> Option<Self> {
        texts.sort_by(|a, b| a.text.cmp(&b.text));
        texts.dedup_by(|later, first| {
            let same = later.text == first.text;
            if same {
                first.derivations = first.derivations.saturating_add(later.derivations);
                first.share += later.share;
            }
            same
        });
        let total: f64 = texts.iter().map(|text| text.share).sum();
        texts.iter_mut().for_each(|text| text.share = (text.share / total).max(f64::MIN_POSITIVE));
        (total > 0.0).then(|| Self(texts.into()))
    }

    pub fn entries(&self) -> &[Text] {
        &self.0
    }

    /// The work of going through it once.
    pub fn cost(&self) -> usize {
        self.0.iter().map(|text| 1 + text.text.len() / BYTES_PER_UNIT).sum()
    }

    pub fn then(&self, next: &Self, allowance: &mut Allowance) -> Option<Self> {
        match (self.entries(), next.entries()) {
            ([Text { text, derivations: 1, .. }], _) if text.is_empty() => return Some(next.clone()),
            (_, [Text { text, derivations: 1, .. }]) if text.is_empty() => return Some(self.clone()),
            _ => {}
        }
        let (count, next_count) = (self.0.len(), next.0.len());
        let size = count.checked_mul(next_count).filter(|&size| size <= MAX_PRODUCT.max(count).max(next_count))?;
        if !allowance.grants(self.cost() * next_count + next.cost() * count - size) {
            return None;
        }
        let pairs = self.0.iter().flat_map(|a| next.0.iter().map(move |b| (a, b)));
        let joined = pairs.map(|(a, b)| Text {
            text: [&*a.text, &*b.text].concat().into(),
            derivations: a.derivations.saturating_mul(b.derivations),
            share: a.share * b.share,
        });
        Self::new(joined.collect())
    }

    /// Of alternatives, each with its share of the odds.
    pub fn any(alternatives: &[(f64, &Self)], allowance: &mut Allowance) -> Option<Self> {
        if !allowance.grants(alternatives.iter().map(|(_, texts)| texts.0.len()).sum()) {
            return None;
        }
        let scaled = alternatives.iter().flat_map(|&(share, texts)| {
            texts.0.iter().map(move |text| Text { share: share * text.share, ..text.clone() })
        });
        Self::new(scaled.collect())
    }

    /// Whether one of the texts goes on from another with a byte of `next`.
    pub fn extends_with(&self, next: Alphabet) -> bool {
        self.any_cut(|head, tail| next.meets(tail.bytes().take(1).collect()) && self.contains(head))
    }

    /// Whether one of the texts is another, after something that ends with a byte of `before`.
    pub fn extends_after(&self, before: Alphabet) -> bool {
        self.any_cut(|head, tail| before.meets(head.bytes().rev().take(1).collect()) && self.contains(tail))
    }

    fn any_cut(&self, test: impl Fn(&str, &str) -> bool) -> bool {
        self.0.iter().any(|Text { text, .. }| {
            (0..=text.len()).filter_map(|at| text.split_at_checked(at)).any(|(head, tail)| test(head, tail))
        })
    }

    fn contains(&self, text: &str) -> bool {
        self.0.binary_search_by(|entry| (*entry.text).cmp(text)).is_ok()
    }

    pub fn spelling(&self) -> Spelling {
        Spelling::any(self.0.iter().map(|text| (text.share, Spelling::of(&text.text))))
    }

    /// Shannon's entropy and the collision entropy, in bits.
    pub fn entropies(&self) -> (f64, f64) {
        let shares = || self.0.iter().map(|text| text.share);
        (shares().map(|share| -share * share.log2()).sum(), -shares().map(|share| share * share).sum::<f64>().log2())
    }
}
