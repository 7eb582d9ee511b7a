//! Lowers the rules that a start rule reaches: each to a function, its arrays to choices, its strings to sequences.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;
use lacevm_vm::bytecode::Reentry;
use lacevm_vm::draw::Weights;
use lacevm_vm::unique::Pool;
use lacevm_vm::{Diagnostic, ErrorKind, Limits, Span, Symbol};

use super::Copperlace;
use super::grammar::{Array, Choice, Definition, Grammar, Kind, ValueId};
use super::loops::Loops;
use super::names::Slots;
use super::scope::Scopes;
use super::template::{Part, Reference};
use crate::Request;
use crate::ir::{CALLER, FunctionId, Module, Node, Selector, Shape, append};

/// What a function renders.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    Rule(Symbol),
    UniqueRule(Symbol),
    Default(Symbol),
    /// A string in a loop's data.
    Element(ValueId),
}

/// What recursion is counted by: a rule and a default of one name count together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Counted {
    Name(Symbol),
    Value(ValueId),
}

pub(super) struct Lowering<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) scopes: &'a Scopes,
    pub(super) limits: &'a Limits,
    pub(super) module: Module,
    pub(super) slots: Slots,
    pub(super) loops: Loops,
    /// The first error that has ended the lowering.
    pub(super) error: Option<Diagnostic>,
    reentry: Reentry,
    functions: HashMap<Callee, FunctionId>,
    counters: HashMap<Counted, u32>,
    /// Functions that have been called and have no body yet.
    pending: Vec<(FunctionId, Callee, ValueId)>,
}

/// Fails if that many nodes pass the memory limit. Only loops make the IR larger than its source.
pub(super) fn afford(nodes: usize, limits: &Limits) -> Result<(), Diagnostic> {
    let allowed = limits.memory().max(Limits::default().memory()) / size_of::<Node>();
    if nodes > allowed { Err(limits.memory_exceeded()) } else { Ok(()) }
}

/// A module that exports each of `rules` as a start rule.
pub(super) fn entries(source: &Copperlace, request: &Request, rules: &[&str]) -> Result<Module, Diagnostic> {
    let grammar = &source.grammar;
    let record = |rule| record_named(grammar, rule);
    let shape = if record(&request.rule).is_some() { Shape::Record } else { Shape::Line };
    let mut lowering = Lowering::new(source, request, shape);
    for rule in rules {
        let (body, span) = match record(rule) {
            Some(record) => (lowering.record(record, request.form), grammar[record].span),
            None => lowering.start_rule(rule).ok_or_else(|| no_such_rule(grammar, rule))?,
        };
        let export = lowering.module.add_function(rule, Some(span), body);
        lowering.module.exports.push(export);
    }
    lowering.finish()
}

/// A module that exports each name as `{name}` would read it, and each object as its JSON; and those names.
pub(super) fn references(source: &Copperlace, request: &Request) -> Result<(Module, Vec<String>), Diagnostic> {
    let (grammar, mut lowering) = (&source.grammar, Lowering::new(source, request, Shape::Line));
    // With a first export that does nothing, no pass takes one of the others to be the whole item.
    let nothing = lowering.module.add_function("<nothing>", None, Node::EMPTY);
    lowering.module.exports.push(nothing);
    let defined = grammar.rules.keys().chain(grammar.defaults.keys());
    let names: BTreeSet<Symbol> =
        defined.chain(&source.scopes.bound).chain(&source.scopes.overwritten).copied().collect();
    for &name in &names {
        let definition = grammar.rules.get(&name).or(grammar.defaults.get(&name));
        let span = definition.map_or(grammar[grammar.root].span, |definition| definition.key);
        let body = match record_named(grammar, grammar.name(name)) {
            Some(record) => lowering.record(record, request.form),
            None => lowering.read(&Reference { name, unique: false, span, pipes: Default::default() }),
        };
        let export = lowering.module.add_function(&format!("rule({})", grammar.name(name)), Some(span), body);
        lowering.module.exports.push(export);
    }
    Ok((lowering.finish()?, names.into_iter().map(|name| grammar.name(name).to_owned()).collect()))
}

fn record_named(grammar: &Grammar, rule: &str) -> Option<ValueId> {
    grammar.walk(grammar.root, Some(rule)).filter(|&value| matches!(grammar[value].kind, Kind::Object(_)))
}

fn no_such_rule(grammar: &Grammar, rule: &str) -> Diagnostic {
    const LISTED: usize = 20;
    let mut rules: Vec<_> = grammar.rules.iter().map(|(&name, rule)| (rule.key, grammar.name(name))).collect();
    rules.sort_unstable();
    let listed: Vec<_> = rules.iter().take(LISTED).map(|(_, name)| *name).collect();
    let help = match rules.len() {
        0 => "the grammar is empty: it has no rules".to_owned(),
        ..=LISTED => format!("choose a start rule with --rule; the rules are: {}", listed.join(", ")),
        count => format!(
            "choose a start rule with --rule; the rules are: {}, and {} more",
            listed.join(", "),
            count - LISTED
        ),
    };
    let start = grammar[grammar.root].span.start;
    Diagnostic::error(ErrorKind::UnknownName, format!("unknown rule: {rule}")).at(Span { start, end: start }).help(help)
}

impl<'a> Lowering<'a> {
    fn new(source: &'a Copperlace, request: &Request, shape: Shape) -> Self {
        let grammar = &source.grammar;
        Self {
            grammar,
            scopes: &source.scopes,
            limits: &source.limits,
            module: Module::new(source.sources.clone(), shape, &request.inputs),
            slots: Slots::new(grammar, &request.inputs),
            loops: Loops::new(grammar, &source.scopes),
            error: None,
            reentry: match request.max_recursion_depth {
                0 => Reentry::Cycle,
                depth => Reentry::Depth(depth),
            },
            functions: HashMap::default(),
            counters: HashMap::default(),
            pending: Vec::new(),
        }
    }

    /// The rule of that name, or else the default, which is not cached. Inputs do not replace it.
    fn start_rule(&mut self, rule: &str) -> Option<(Node, Span)> {
        let (grammar, name) = (self.grammar, self.grammar.names.get(rule)?);
        let (callee, definition) = match grammar.rules.get(&name) {
            Some(definition) => (Callee::Rule(name), definition),
            None => (Callee::Default(name), grammar.defaults.get(&name)?),
        };
        Some((self.call(callee, *definition, name, Some(definition.key)), definition.key))
    }

    fn finish(mut self) -> Result<Module, Diagnostic> {
        while self.error.is_none()
            && let Some((function, callee, value)) = self.pending.pop()
        {
            *self.module.body_mut(function) = match callee {
                Callee::UniqueRule(name) => self.unique(name, value),
                _ => self.text(value),
            };
        }
        self.error.map_or(Ok(self.module), Err)
    }

    /// A call, written at `span` as `name`.
    pub(super) fn call(&mut self, callee: Callee, definition: Definition, name: Symbol, span: Option<Span>) -> Node {
        let name = self.grammar.name(name);
        let function = *self.functions.entry(callee).or_insert_with(|| {
            let (counted, label) = match callee {
                Callee::Rule(symbol) => (Counted::Name(symbol), name.into()),
                Callee::UniqueRule(symbol) => (Counted::Name(symbol), format!("{name}!")),
                Callee::Default(symbol) => (Counted::Name(symbol), format!("context.{name}")),
                Callee::Element(value) => (Counted::Value(value), format!("<element {name}>")),
            };
            let function = self.module.add_function(&label, Some(definition.key), Node::EMPTY);
            let counter =
                *self.counters.entry(counted).or_insert_with(|| append(&mut self.module.counters, self.reentry));
            self.module.functions[function as usize].counter = Some(counter);
            self.pending.push((function, callee, definition.value));
            function
        });
        Node::Call { function, site: self.module.call_site(span, name) }
    }

    /// A value, rendered as text.
    pub(super) fn text(&mut self, value: ValueId) -> Node {
        let kind = &self.grammar[value].kind;
        match kind {
            Kind::Template(parts) => self.template(parts),
            Kind::Array(array) if array.entries.is_empty() => self.empty_choice(value),
            Kind::Array(array) if !matches!(array.choice, Choice::None) => {
                let (arms, weights) = self.alternatives(array);
                Node::choice(weights.map_or(Selector::Uniform, Selector::Weighted), arms)
            }
            _ => kind.literal().map_or_else(|| unsupported(kind.name()), Node::text),
        }
    }

    fn unique(&mut self, name: Symbol, value: ValueId) -> Node {
        let name = self.grammar.name(name);
        match &self.grammar[value].kind {
            Kind::Array(array) if array.entries.is_empty() => self.empty_choice(value),
            Kind::Array(array) if !matches!(array.choice, Choice::None) => {
                let (arms, weights) = self.alternatives(array);
                let pool =
                    append(&mut self.module.pools, Pool { name: name.into(), count: arms.len() as u32, weights });
                Node::choice(Selector::Unique { pool, site: CALLER }, arms)
            }
            _ => Node::fail(ErrorKind::Type, format!("unique choice target is not a choice: {name}"), CALLER),
        }
    }

    fn empty_choice(&mut self, array: ValueId) -> Node {
        Node::fail(ErrorKind::EmptyChoice, "cannot render an empty choice", self.module.site(self.grammar[array].span))
    }

    /// The arms of a choice, with their weights unless all are equal.
    fn alternatives(&mut self, array: &Array) -> (Vec<Node>, Option<Arc<Weights>>) {
        let Choice::Weighted(weighted) = &array.choice else {
            return (array.entries.iter().map(|&entry| self.text(entry)).collect(), None);
        };
        let (arms, weights): (_, Vec<_>) = weighted.iter().map(|&(value, weight)| (self.text(value), weight)).unzip();
        (arms, weights.iter().any(|&weight| weight != weights[0]).then(|| Arc::new(Weights::new(&weights))))
    }

    pub(super) fn template(&mut self, parts: &[Part]) -> Node {
        Node::seq(parts.iter().map(|part| match part {
            Part::Text(text) => Node::text(text),
            Part::Read(reference) => self.read(reference),
            Part::Bind(bind) => self.bind(bind),
            Part::Loop(head, body) => {
                let body = self.template(body);
                self.each(head, body)
            }
        }))
    }
}

pub(super) fn unsupported(kind: &str) -> Node {
    Node::fail(ErrorKind::Type, format!("unsupported value type: {kind}"), CALLER)
}
