//! Finds which special characters the expansion of each symbol can hold.

use std::ops::BitOr;

use super::grammar::Grammar;
use super::syntax::{Piece, Rule, SymbolId, Tag};
use crate::ir::components;

/// What a text may hold, as far as scanning it again cares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Specials(u8);

impl Specials {
    pub const NONE: Self = Self(0);
    pub const BACKSLASH: Self = Self(1);
    const HASH: Self = Self(2);
    const TWO_HASHES: Self = Self(4);
    const OPEN: Self = Self(8);
    const CLOSE: Self = Self(16);

    pub fn of(text: &str) -> Self {
        text.bytes().fold(Self::NONE, |before, byte| match byte {
            b'\\' => before | Self::BACKSLASH,
            b'#' => before.then(Self::HASH),
            b'[' => before | Self::OPEN,
            b']' => before | Self::CLOSE,
            _ => before,
        })
    }

    pub fn has(self, other: Self) -> bool {
        self | other == self
    }

    /// Whether such a text can hold a tag or an action.
    pub fn can_run(self) -> bool {
        self.has(Self::TWO_HASHES) || self.has(Self::OPEN | Self::CLOSE)
    }

    /// Of one text followed by another.
    fn then(self, other: Self) -> Self {
        self | other | if self.has(Self::HASH) && other.has(Self::HASH) { Self::TWO_HASHES } else { Self::NONE }
    }

    fn repeated(self) -> Self {
        self.then(self)
    }
}

/// Of one text or the other.
impl BitOr for Specials {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The specials of each symbol. They hold as long as no pushed text can run.
pub(super) struct Expansions(Vec<Specials>);

impl Expansions {
    /// `pushed` has, for each symbol, the entries that actions push to it.
    pub fn new(grammar: &Grammar, pushed: &[Vec<&Rule>]) -> Self {
        let rules = |symbol: SymbolId| grammar.rules(symbol).iter().chain(pushed[symbol as usize].iter().copied());
        let printed = |symbol| {
            let mut symbols = Vec::new();
            rules(symbol).for_each(|rule| printed_symbols(rule, &mut symbols));
            symbols
        };
        let mut expansions = Self(vec![Specials::NONE; pushed.len()]);
        for group in components(pushed.len(), 0..pushed.len() as SymbolId, printed) {
            let once = expansions.of_any(group.iter().flat_map(|&symbol| rules(symbol)));
            let recursive = group.len() > 1 || printed(group[0]).contains(&group[0]);
            for symbol in group {
                expansions.0[symbol as usize] = if recursive { once.repeated() } else { once };
            }
        }
        expansions
    }

    pub fn of_symbol(&self, symbol: SymbolId) -> Specials {
        self.0[symbol as usize]
    }

    pub fn of_any<'a>(&self, rules: impl IntoIterator<Item = &'a Rule>) -> Specials {
        rules.into_iter().map(|rule| self.of_rule(rule)).fold(Specials::NONE, BitOr::bitor)
    }

    fn of_rule(&self, rule: &Rule) -> Specials {
        rule.0.iter().fold(Specials::NONE, |before, piece| match piece {
            Piece::Text(text) => before.then(Specials::of(text)),
            Piece::Tag(tag) => before.then(self.of_tag(tag)),
            Piece::Action(_) | Piece::Error(..) => before,
        })
    }

    fn of_tag(&self, tag: &Tag) -> Specials {
        let drawn = self.of_symbol(tag.symbol) | self.of_any(&tag.missing);
        // An unknown modifier prints its name, and `replace` can repeat anything.
        tag.modifiers.iter().fold(drawn, |before, modifier| {
            let named = before.then(Specials::of(&modifier.name));
            modifier.parameters.as_deref().map_or(named, |parameters| (named | Specials::of(parameters)).repeated())
        })
    }
}

/// Adds the symbols whose text can be part of the rule's.
fn printed_symbols(rule: &Rule, symbols: &mut Vec<SymbolId>) {
    for piece in &rule.0 {
        if let Piece::Tag(tag) = piece {
            symbols.push(tag.symbol);
            tag.missing.iter().for_each(|rule| printed_symbols(rule, symbols));
        }
    }
}
