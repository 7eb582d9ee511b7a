//! Finds the symbols that are never read between a tag's pop and the next push.
//!
//! Such pops can be left out, so that the idiom `#[hero:#name#]story#` needs a slot and no stack.

use foldhash::HashMap;

use super::grammar::Grammar;
use super::syntax::{Action, Part, Piece, Rule, SymbolId, Tag};
use crate::ir::components;

/// A set of candidates. Any beyond its width keep their stacks.
type Set = u128;

/// What running some rule can do to each candidate.
#[derive(Clone, Copy, Default)]
struct Effect {
    /// It may be read before it is pushed.
    reads: Set,
    /// It is certainly pushed.
    pushes: Set,
    /// It may be popped, and not pushed afterwards.
    pops: Set,
    /// It may be read after such a pop.
    reads_popped: Set,
}

impl Effect {
    fn then(self, next: Self) -> Self {
        Self {
            reads: self.reads | (next.reads & !self.pushes),
            pushes: self.pushes | next.pushes,
            pops: (self.pops & !next.pushes) | next.pops,
            reads_popped: self.reads_popped | next.reads_popped | (self.pops & next.reads),
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            pushes: self.pushes & other.pushes,
            pops: self.pops | other.pops,
            reads_popped: self.reads_popped | other.reads_popped,
        }
    }
}

/// Those of `candidates` whose pops no read can notice, in an item that starts with `start`.
/// `is_hidden` says of each symbol whether anything can take the place of its rules.
pub(super) fn with_unseen_pops(
    grammar: &Grammar,
    start: &Rule,
    is_hidden: &[bool],
    candidates: &[SymbolId],
) -> Vec<SymbolId> {
    let count = is_hidden.len();
    if candidates.is_empty() {
        return Vec::new();
    }
    let bits = candidates.iter().zip(0..Set::BITS).map(|(&symbol, bit)| (symbol, 1 << bit)).collect();
    let mut flow = Flow { bits, symbols: vec![Effect::default(); count] };
    for group in components(count, 0..count as SymbolId, |symbol| grammar.references(symbol)) {
        let effects = group.iter().flat_map(|&symbol| grammar.rules(symbol)).map(|rule| flow.rule(rule));
        let Some(mut effect) = effects.reduce(Effect::or) else { continue };
        if group.len() > 1 || grammar.references(group[0]).contains(&group[0]) {
            // Recursion may run the parts of these rules in any order.
            effect = flow.in_any_order(grammar, &group);
        }
        if is_hidden[group[0] as usize] {
            effect = effect.or(Effect::default());
        }
        group.into_iter().for_each(|symbol| flow.symbols[symbol as usize] = effect);
    }
    let seen = flow.rule(start).reads_popped;
    flow.bits.into_iter().filter(|&(_, bit)| seen & bit == 0).map(|(symbol, _)| symbol).collect()
}

struct Flow {
    bits: HashMap<SymbolId, Set>,
    /// The effect of each symbol's rules in the file.
    symbols: Vec<Effect>,
}

impl Flow {
    fn bit(&self, symbol: SymbolId) -> Set {
        self.bits.get(&symbol).copied().unwrap_or(0)
    }

    fn in_any_order(&self, grammar: &Grammar, group: &[SymbolId]) -> Effect {
        let mut any = Effect::default();
        for rule in group.iter().flat_map(|&symbol| grammar.rules(symbol)) {
            rule.walk(&mut |part| {
                if let Part::Tag(tag) = part {
                    any = any.or(self.read(tag.symbol)).or(self.pops(tag));
                }
            });
        }
        any.then(any)
    }

    fn rule(&self, rule: &Rule) -> Effect {
        rule.0.iter().fold(Effect::default(), |before, piece| match piece {
            Piece::Tag(tag) => before.then(self.tag(tag)),
            Piece::Action(action) => before.then(self.action(action)),
            Piece::Text(_) | Piece::Error(..) => before,
        })
    }

    fn tag(&self, tag: &Tag) -> Effect {
        let actions = tag.actions.iter().fold(Effect::default(), |before, action| before.then(self.action(action)));
        let drawn = tag.missing.iter().fold(self.read(tag.symbol), |drawn, rule| drawn.or(self.rule(rule)));
        actions.then(drawn).then(self.pops(tag))
    }

    fn read(&self, symbol: SymbolId) -> Effect {
        Effect { reads: self.bit(symbol), ..Effect::default() }.then(self.symbols[symbol as usize])
    }

    fn pops(&self, tag: &Tag) -> Effect {
        Effect { pops: tag.scoped().fold(0, |set, symbol| set | self.bit(symbol)), ..Effect::default() }
    }

    fn action(&self, action: &Action) -> Effect {
        let rules = action.rules().iter().fold(Effect::default(), |before, rule| before.then(self.rule(rule)));
        let pushes = if let Action::Push { target, .. } = action { self.bit(*target) } else { 0 };
        rules.then(Effect { pushes, ..Effect::default() })
    }
}
