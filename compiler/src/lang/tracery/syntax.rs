//! The syntax tree of a rule.

use std::sync::Arc;

use lacevm_vm::{Span, Symbol};
use lasso::{Key, Rodeo};

/// The number of a symbol's name in [`Names`].
pub(super) type SymbolId = u32;

/// Numbers the names of symbols. Each layer goes on from the shared one below it: the file, a start rule, pushed text.
#[derive(Debug, Default)]
pub(super) struct Names {
    below: Option<Arc<Names>>,
    first: SymbolId,
    own: Rodeo,
}

impl Names {
    pub fn above(below: &Arc<Names>) -> Self {
        Self { first: below.count() as SymbolId, below: Some(below.clone()), own: Rodeo::new() }
    }

    pub fn count(&self) -> usize {
        self.first as usize + self.own.len()
    }

    pub fn get(&self, name: &str) -> Option<SymbolId> {
        let below = self.below.as_ref().and_then(|below| below.get(name));
        below.or_else(|| self.own.get(name).map(|key| self.first + key.into_usize() as SymbolId))
    }

    pub fn intern(&mut self, name: &str) -> SymbolId {
        self.get(name).unwrap_or_else(|| self.first + self.own.get_or_intern(name).into_usize() as SymbolId)
    }

    pub fn name(&self, id: SymbolId) -> &str {
        match &self.below {
            Some(below) if id < self.first => below.name(id),
            _ => self.own.resolve(&Symbol::try_from_usize((id - self.first) as usize).expect("the id was a key")),
        }
    }
}

/// Pieces, which expand in order.
#[derive(Debug, Default)]
pub(super) struct Rule(pub Box<[Piece]>);

#[derive(Debug)]
pub(super) enum Piece {
    /// Text, with the backslashes that travel with it.
    Text(Box<str>),
    Tag(Box<Tag>),
    Action(Box<Action>),
    /// What is an error only when it is reached.
    Error(&'static str, Option<Span>),
}

/// `#[action]name.modifier#`
#[derive(Debug)]
pub(super) struct Tag {
    pub actions: Vec<Action>,
    pub symbol: SymbolId,
    /// The rule `((name))`, if scanning it does more than give that text.
    pub missing: Option<Rule>,
    pub modifiers: Vec<Modifier>,
    /// The place of the name.
    pub span: Option<Span>,
}

#[derive(Debug)]
pub(super) struct Modifier {
    pub name: Box<str>,
    /// All that stands between its parentheses.
    pub parameters: Option<Box<str>>,
    pub span: Option<Span>,
}

#[derive(Debug)]
pub(super) enum Action {
    /// `[target:entry,entry]`
    Push { target: SymbolId, entries: Vec<Rule>, span: Option<Span> },
    /// `[target:POP]`
    Pop { target: SymbolId, span: Option<Span> },
    /// `[rule]`
    Discard(Rule),
}

/// What [`Rule::walk`] finds.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Text(&'a str),
    Tag(&'a Tag),
    Action(&'a Action),
    Error(&'static str, Option<Span>),
}

impl Rule {
    /// Visits all that the rule holds, at any depth.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(Part<'a>)) {
        for piece in &self.0 {
            match piece {
                Piece::Text(text) => visit(Part::Text(text)),
                Piece::Tag(tag) => {
                    tag.actions.iter().for_each(|action| action.walk(visit));
                    visit(Part::Tag(tag));
                    tag.missing.iter().for_each(|rule| rule.walk(visit));
                }
                Piece::Action(action) => action.walk(visit),
                &Piece::Error(message, span) => visit(Part::Error(message, span)),
            }
        }
    }
}

impl Tag {
    /// The symbols that the tag pops when it ends.
    pub fn scoped(&self) -> impl Iterator<Item = SymbolId> {
        self.actions.iter().filter_map(|action| match action {
            Action::Push { target, .. } => Some(*target),
            _ => None,
        })
    }
}

impl Action {
    /// The rules that it expands.
    pub fn rules(&self) -> &[Rule] {
        match self {
            Self::Push { entries, .. } => entries,
            Self::Pop { .. } => &[],
            Self::Discard(rule) => std::slice::from_ref(rule),
        }
    }

    fn walk<'a>(&'a self, visit: &mut impl FnMut(Part<'a>)) {
        visit(Part::Action(self));
        self.rules().iter().for_each(|rule| rule.walk(visit));
    }
}

/// For each of `count` symbols, whether an action in `rules` pushes it.
pub(super) fn pushed_symbols<'a>(rules: impl Iterator<Item = &'a Rule>, count: usize) -> Vec<bool> {
    let mut is_pushed = vec![false; count];
    for rule in rules {
        rule.walk(&mut |part| {
            if let Part::Action(&Action::Push { target, .. }) = part {
                is_pushed[target as usize] = true;
            }
        });
    }
    is_pushed
}
