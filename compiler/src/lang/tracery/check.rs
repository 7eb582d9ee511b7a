//! Warnings about a grammar: what is missing, what would fail, and recursion that is not expected to end.

use foldhash::HashMap;
use lacevm_vm::{Diagnostic, ErrorKind, Span};

use super::grammar::Grammar;
use super::modifiers::{Meaning, Modifiers};
use super::plan::Start;
use super::syntax::{Action, Modifier, Names, Part, Piece, Rule, SymbolId, pushed_symbols};
use super::{BARE_REPLACE, growth};
use crate::check::Findings;
use crate::suggest::{did_you_mean, start_rules};

/// How many distinct missing names get a suggestion. Each is compared with every symbol.
const MOST_SUGGESTIONS: usize = 100;

pub(super) fn check(grammar: &Grammar, start: &Start, modifiers: &Modifiers) -> Findings {
    let (names, rules) = (&*start.names, grammar.all_rules().chain([&start.rule]));
    let is_pushed = pushed_symbols(rules.clone(), names.count());
    let mut is_hidden = is_pushed.clone();
    start.inputs.iter().for_each(|&input| is_hidden[input as usize] = true);

    let findings = Findings { warnings: grammar.warnings.clone(), ..Findings::default() };
    let suggestions = HashMap::default();
    let mut checker = Checker { grammar, names, modifiers, is_pushed, is_hidden, suggestions, findings };
    let mut is_named = vec![false; names.count()];
    for rule in rules {
        rule.walk(&mut |part| {
            if let Part::Tag(tag) = part {
                is_named[tag.symbol as usize] = true;
            }
        });
    }
    // A key that holds no rule, and that no tag names, is the file's metadata.
    let is_metadata =
        |symbol: SymbolId, rule: &Rule| !is_named[symbol as usize] && matches!(*rule.0, [Piece::Error(..)]);
    start.rule.walk(&mut |part| checker.part(part));
    for symbol in 0..grammar.definitions.len() as SymbolId {
        for rule in grammar.rules(symbol).iter().filter(|rule| !is_metadata(symbol, rule)) {
            rule.walk(&mut |part| checker.part(part));
        }
    }
    for symbol in growth::endless(grammar, &checker.is_hidden) {
        let message = format!("the recursion of `{}` is expected never to end", names.name(symbol));
        let help = "on average each expansion leads to at least one more: add rules that do not recurse";
        let span = grammar.definitions[symbol as usize].span;
        checker.warn(ErrorKind::Cycle, message, Some(span), Some(help.to_owned()));
    }
    checker.findings
}

struct Checker<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    modifiers: &'a Modifiers,
    is_pushed: Vec<bool>,
    /// Whether a push or an input can take the place of the symbol's rules.
    is_hidden: Vec<bool>,
    suggestions: HashMap<SymbolId, Option<String>>,
    findings: Findings,
}

impl Checker<'_> {
    fn part(&mut self, part: Part<'_>) {
        match part {
            Part::Tag(tag) => {
                self.symbol("missing symbol", tag.symbol, tag.span);
                tag.modifiers.iter().for_each(|modifier| self.modifier(modifier));
            }
            Part::Action(&Action::Pop { target, span }) => self.symbol("cannot pop unknown symbol", target, span),
            Part::Error(message, span) => self.warn(ErrorKind::Type, message.to_owned(), span, None),
            Part::Text(_) | Part::Action(_) => {}
        }
    }

    fn is_known(&self, symbol: SymbolId) -> bool {
        !self.grammar.rules(symbol).is_empty() || self.is_hidden[symbol as usize]
    }

    fn symbol(&mut self, complaint: &str, symbol: SymbolId, span: Option<Span>) {
        let name = self.names.name(symbol);
        if self.grammar.rules(symbol).is_empty() && !self.is_pushed[symbol as usize] {
            self.findings.inputs.insert(name.to_owned());
        }
        if self.is_known(symbol) {
            return;
        }
        if self.suggestions.len() < MOST_SUGGESTIONS && !self.suggestions.contains_key(&symbol) {
            let known = (0..self.names.count() as SymbolId).filter(|&other| self.is_known(other));
            let suggestion = did_you_mean(name, known.map(|other| self.names.name(other)));
            self.suggestions.insert(symbol, suggestion);
        }
        // Only the start rule has no place.
        let help = self.suggestions.get(&symbol).cloned().flatten().or_else(|| {
            let defined = (0..self.names.count() as SymbolId).filter(|&other| !self.grammar.rules(other).is_empty());
            span.is_none().then(|| start_rules(&Vec::from_iter(defined.map(|other| self.names.name(other)))))
        });
        self.warn(ErrorKind::UnknownName, format!("{complaint}: {name}"), span, help);
    }

    fn modifier(&mut self, Modifier { name, parameters, span }: &Modifier) {
        match self.modifiers.meaning(name) {
            Meaning::Unknown => {
                let help = if self.modifiers.needs_english(name) {
                    Some("--english makes the processors modifiers too".to_owned())
                } else {
                    did_you_mean(name, self.modifiers.names())
                };
                self.warn(ErrorKind::UnknownProcessor, format!("missing modifier: {name}"), *span, help);
            }
            Meaning::Replace if parameters.is_none() => {
                self.warn(ErrorKind::Processor, BARE_REPLACE.into(), *span, None)
            }
            _ => {}
        }
    }

    fn warn(&mut self, kind: ErrorKind, message: String, span: Option<Span>, help: Option<String>) {
        let mut warning = span.into_iter().fold(Diagnostic::warning(kind, message), Diagnostic::at);
        warning.help = help;
        self.findings.warnings.push(warning);
    }
}
