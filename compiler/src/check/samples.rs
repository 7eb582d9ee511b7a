//! A few of the texts that a node can write, chosen to differ in the ways that make a processor fail.

use std::rc::Rc;

/// Longer texts are dropped, so that joining takes bounded time.
const LONGEST: usize = 1024;

/// How many texts of each side are joined with each other.
const JOINED: usize = 8;

/// How many texts of each alternative a choice keeps.
pub const KEPT: usize = 32;

/// Texts that can be written. It may lack any, and is empty when nothing is known. One of each shape comes first, so a
/// prefix is as varied as the whole.
#[derive(Clone, Debug, Default)]
pub struct Samples(Option<Rc<[Rc<str>]>>);

impl Samples {
    pub fn of(text: &str) -> Self {
        Self::from_iter([text.into()])
    }

    pub fn texts(&self) -> &[Rc<str>] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The texts of one, then the other.
    pub fn join(&self, other: &Self) -> Self {
        let (left, right) = (self.texts(), other.texts());
        let pairs = |count: usize, others: usize| count.min(JOINED.max(KEPT / others.max(1)));
        let (left, right) = (&left[..pairs(left.len(), right.len())], &right[..pairs(right.len(), left.len())]);
        left.iter().flat_map(|head| right.iter().map(move |tail| [&**head, tail].concat().into())).collect()
    }

    /// The texts of any of them.
    pub fn either(alternatives: &[Self]) -> Self {
        let mut known = alternatives.iter().filter(|samples| samples.0.is_some());
        match (known.next(), known.next()) {
            (Some(only), None) => only.clone(),
            _ => alternatives.iter().flat_map(|samples| samples.texts().iter().take(KEPT)).cloned().collect(),
        }
    }
}

impl FromIterator<Rc<str>> for Samples {
    fn from_iter<I: IntoIterator<Item = Rc<str>>>(texts: I) -> Self {
        let mut shapes = 0_u64;
        let (mut first, rest): (Vec<_>, Vec<_>) =
            texts.into_iter().filter(|text| text.len() <= LONGEST).partition(|text| {
                let before = shapes;
                shapes |= 1 << shape(text);
                shapes != before
            });
        first.extend(rest);
        Self((!first.is_empty()).then(|| first.into()))
    }
}

/// A number below 64 for what the built-in processors care about.
fn shape(text: &str) -> u32 {
    let word = text.trim();
    let digits = word.strip_prefix('-').unwrap_or(word);
    let class = match word {
        "" => 0,
        "-" => 1,
        _ if word.contains('\0') => 2,
        _ if word.contains(char::is_whitespace) => 3,
        _ if digits.bytes().all(|byte| byte.is_ascii_digit()) => 4 + u32::from(digits != word),
        _ => 6,
    };
    class << 2 | u32::from(text.starts_with(char::is_whitespace)) << 1 | u32::from(text.ends_with(char::is_whitespace))
}
