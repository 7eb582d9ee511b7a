//! Decides, for one entry point, how much of Tracery's machinery is needed at run time.

use std::sync::Arc;

use super::escapes::ends_in_escape;
use super::grammar::Grammar;
use super::modifiers::Modifiers;
use super::scopes;
use super::specials::{Expansions, Specials};
use super::syntax::{Action, Names, Part, Rule, SymbolId};

/// An entry point.
pub(super) struct Start {
    /// What an item expands.
    pub rule: Rule,
    /// The symbols that inputs replace, in the order of their slots.
    pub inputs: Vec<SymbolId>,
    /// The symbols that a template may call, in any order.
    pub callable: Vec<SymbolId>,
    pub names: Arc<Names>,
}

/// Where what is pushed to a symbol is kept. Each can do all that those before it can.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Storage {
    /// Nothing pushes or pops it.
    #[default]
    Fixed,
    /// It gets one text at a time, and nothing reads what an earlier push left.
    Slot,
    /// Only tags pop it, each after its own push.
    Stack,
    /// `POP` can find its stack empty.
    CheckedStack,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SymbolPlan {
    pub storage: Storage,
    /// The slot of the input that takes the place of its rules.
    pub input: Option<u32>,
    /// If the file or an input defines it, its position among the exports when pushed text can run.
    pub export: Option<u32>,
    /// Whether text that is pushed to it can hold a special character.
    pub rescanned: bool,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub names: Arc<Names>,
    pub modifiers: Arc<Modifiers>,
    symbols: Vec<SymbolPlan>,
    /// The plan for a name that only pushed text uses.
    unknown: SymbolPlan,
    /// Whether pushed text can hold a tag or an action, and so has to be compiled at run time.
    pub expands: bool,
    /// Whether backslashes are cleared from the finished item, rather than from each literal.
    pub clears_late: bool,
}

/// What a walk over all rules finds.
#[derive(Default)]
struct Survey<'a> {
    /// For each symbol, the entries that are pushed to it.
    pushed: Vec<Vec<&'a Rule>>,
    storage: Vec<Storage>,
    /// The symbols that tags pop, and that they modify.
    scoped: Vec<SymbolId>,
    modified: Vec<SymbolId>,
    /// Whether a backslash can pair with one of another piece, or a special character stands in a tag.
    has_odd_specials: bool,
    /// Whether any text can hold a `:`, without which it can neither push nor pop.
    has_colon: bool,
}

impl Plan {
    pub fn new(grammar: &Grammar, start: &Start, modifiers: Arc<Modifiers>) -> Self {
        let Start { rule, inputs, callable, names } = start;
        let survey = Survey::new(grammar.all_rules().chain([rule]), names);
        let expansions = Expansions::new(grammar, &survey.pushed);
        let held: Vec<_> = survey.pushed.iter().map(|entries| expansions.of_any(entries.iter().copied())).collect();
        let expands = held.iter().any(|specials| specials.can_run());
        let clears_late = survey.has_odd_specials
            || held.iter().any(|&specials| specials != Specials::NONE)
            || survey.modified.iter().any(|&symbol| expansions.of_symbol(symbol).has(Specials::BACKSLASH));
        let pushes_anything = expands && (survey.has_colon || !inputs.is_empty() || modifiers.has_custom());

        let unknown = SymbolPlan {
            storage: if pushes_anything { Storage::CheckedStack } else { Storage::Fixed },
            ..SymbolPlan::default()
        };
        let mut symbols = vec![unknown; names.count()];
        for (&symbol, slot) in inputs.iter().zip(0..) {
            symbols[symbol as usize].input = Some(slot);
        }
        let mut exports = 1..;
        for (index, symbol) in symbols.iter_mut().enumerate() {
            if index < grammar.definitions.len() || symbol.input.is_some() {
                symbol.export = exports.next();
            }
            symbol.rescanned = held[index] != Specials::NONE;
            symbol.storage = match survey.storage[index] {
                _ if pushes_anything => Storage::CheckedStack,
                // Code that is compiled at run time shares stacks, but not slots.
                Storage::Slot if expands => Storage::Stack,
                storage => storage,
            };
        }

        let mut scoped = survey.scoped;
        scoped.retain(|&symbol| symbols[symbol as usize].storage == Storage::Slot);
        scoped.sort_unstable();
        scoped.dedup();
        scoped.iter().for_each(|&symbol| symbols[symbol as usize].storage = Storage::Stack);
        let is_hidden: Vec<_> =
            symbols.iter().map(|symbol| symbol.storage != Storage::Fixed || symbol.input.is_some()).collect();
        if callable.is_empty() {
            for symbol in scopes::with_unseen_pops(grammar, rule, &is_hidden, &scoped) {
                symbols[symbol as usize].storage = Storage::Slot;
            }
        }
        Self { names: names.clone(), modifiers, symbols, unknown, expands, clears_late }
    }

    pub fn of(&self, symbol: SymbolId) -> SymbolPlan {
        self.symbols.get(symbol as usize).copied().unwrap_or(self.unknown)
    }
}

impl<'a> Survey<'a> {
    fn new(rules: impl Iterator<Item = &'a Rule>, names: &Names) -> Self {
        let count = names.count();
        let mut survey =
            Self { pushed: vec![Vec::new(); count], storage: vec![Storage::Fixed; count], ..Self::default() };
        rules.for_each(|rule| rule.walk(&mut |part| survey.add(part, names)));
        survey
    }

    fn add(&mut self, part: Part<'a>, names: &Names) {
        match part {
            Part::Text(text) => {
                self.has_odd_specials |= ends_in_escape(text);
                self.has_colon |= text.contains(':');
            }
            Part::Tag(tag) => {
                self.scoped.extend(tag.scoped());
                self.modified.extend(tag.modifiers.first().map(|_| tag.symbol));
                let modifiers =
                    tag.modifiers.iter().flat_map(|modifier| modifier.parameters.iter().chain([&modifier.name]));
                for text in modifiers.map(|text| &**text).chain([names.name(tag.symbol)]) {
                    self.has_odd_specials |= Specials::of(text) != Specials::NONE;
                    self.has_colon |= text.contains(':');
                }
            }
            Part::Action(Action::Push { target, entries, .. }) => {
                self.pushed[*target as usize].extend(entries);
                self.needs(*target, if entries.len() == 1 { Storage::Slot } else { Storage::Stack });
            }
            Part::Action(Action::Pop { target, .. }) => self.needs(*target, Storage::CheckedStack),
            Part::Action(Action::Discard(_)) | Part::Error(..) => {}
        }
    }

    fn needs(&mut self, symbol: SymbolId, storage: Storage) {
        let held = &mut self.storage[symbol as usize];
        *held = storage.max(*held);
    }
}
