//! Lowers the rules that a start rule reaches: each to a function, its arrays to choices, its strings to sequences.

use std::borrow::Cow;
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
use crate::ir::{CALLER, FunctionId, Module, Node, Selector, Shape, Table, append};
use crate::lang::Bodies;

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
    pub(super) module: &'a mut Module,
    pub(super) slots: &'a mut Slots,
    pub(super) loops: &'a mut Loops,
    /// The first error that has ended the lowering.
    pub(super) error: Option<Diagnostic>,
    calls: &'a mut Calls,
    /// Whether a choice among literals becomes a table at once.
    tables: bool,
}

/// What a lowering keeps from one function to the next.
struct Progress {
    slots: Slots,
    loops: Loops,
    calls: Calls,
    tables: bool,
}

struct Calls {
    reentry: Reentry,
    functions: HashMap<Callee, FunctionId>,
    counters: HashMap<Counted, u32>,
    /// Functions that have been called and have no body yet, in order.
    pending: Vec<(FunctionId, Callee, ValueId)>,
}

/// Fails if that many nodes pass the memory limit. Only loops make the IR larger than its source.
pub(super) fn afford(nodes: usize, limits: &Limits) -> Result<(), Diagnostic> {
    let allowed = limits.memory().max(Limits::default().memory()) / size_of::<Node>();
    if nodes > allowed { Err(limits.memory_exceeded()) } else { Ok(()) }
}

/// A module that exports each of `rules` as a start rule.
pub(super) fn entries(source: &Copperlace, request: &Request, rules: &[&str]) -> Result<Module, Diagnostic> {
    let (module, progress) = start(source, request, rules, false)?;
    progress.finish(source, module)
}

/// The module of the request's rule, with its lists of literals as tables.
pub(super) fn with_tables(source: &Copperlace, request: &Request) -> Result<Module, Diagnostic> {
    let (module, progress) = start(source, request, &[&request.rule], true)?;
    progress.finish(source, module)
}

/// The same, with the rules left for later.
pub(super) fn lazily(source: &Arc<Copperlace>, request: &Request) -> Result<(Module, Box<dyn Bodies>), Diagnostic> {
    let (module, progress) = start(source, request, &[&request.rule], true)?;
    Ok((module, Box::new(Suspended { source: source.clone(), progress })))
}

struct Suspended {
    source: Arc<Copperlace>,
    progress: Progress,
}

impl Bodies for Suspended {
    fn lower(&mut self, module: &mut Module, function: FunctionId) -> Result<(), Diagnostic> {
        let pending = &self.progress.calls.pending;
        let found = pending.binary_search_by_key(&function, |&(function, ..)| function).map(|at| pending[at]);
        found.map_or(Ok(()), |pending| self.progress.resume(&self.source, module).body(pending))
    }
}

/// A module that has just its exports.
fn start(
    source: &Copperlace,
    request: &Request,
    rules: &[&str],
    tables: bool,
) -> Result<(Module, Progress), Diagnostic> {
    let grammar = &source.grammar;
    let record = |rule| record_named(grammar, rule);
    let shape = if record(&request.rule).is_some() { Shape::Record } else { Shape::Line };
    let mut module = Module::new(source.sources.clone(), shape, &request.inputs);
    let mut progress = Progress::new(source, request, tables);
    let mut lowering = progress.resume(source, &mut module);
    for rule in rules {
        let (body, span) = match record(rule) {
            Some(record) => (lowering.record(record, request.form), grammar[record].span),
            None => lowering.start_rule(rule).ok_or_else(|| no_such_rule(grammar, rule))?,
        };
        let export = lowering.module.add_function(rule, Some(span), body);
        lowering.module.exports.push(export);
    }
    lowering.error.map_or(Ok(()), Err)?;
    Ok((module, progress))
}

/// A module that exports each name as `{name}` would read it, and each object as its JSON; and those names.
pub(super) fn references(source: &Copperlace, request: &Request) -> Result<(Module, Vec<String>), Diagnostic> {
    let mut module = Module::new(source.sources.clone(), Shape::Line, &request.inputs);
    let (grammar, mut progress) = (&source.grammar, Progress::new(source, request, false));
    let mut lowering = progress.resume(source, &mut module);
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
    lowering.error.map_or(Ok(()), Err)?;
    Ok((progress.finish(source, module)?, names.into_iter().map(|name| grammar.name(name).to_owned()).collect()))
}

fn record_named(grammar: &Grammar, rule: &str) -> Option<ValueId> {
    grammar.walk(grammar.root, Some(rule)).filter(|&value| matches!(grammar[value].kind, Kind::Object(_)))
}

fn no_such_rule(grammar: &Grammar, rule: &str) -> Diagnostic {
    let mut rules: Vec<_> = grammar.rules.iter().map(|(&name, rule)| (rule.key, grammar.name(name))).collect();
    rules.sort_unstable();
    let help = crate::suggest::start_rules(&rules.iter().map(|&(_, name)| name).collect::<Vec<_>>());
    let start = grammar[grammar.root].span.start;
    Diagnostic::error(ErrorKind::UnknownName, format!("unknown rule: {rule}")).at(Span { start, end: start }).help(help)
}

impl Progress {
    fn new(source: &Copperlace, request: &Request, tables: bool) -> Self {
        let reentry = match request.max_recursion_depth {
            0 => Reentry::Cycle,
            depth => Reentry::Depth(depth),
        };
        Self {
            slots: Slots::new(&source.grammar, &request.inputs),
            loops: Loops::new(&source.grammar, &source.scopes),
            calls: Calls { reentry, functions: HashMap::default(), counters: HashMap::default(), pending: Vec::new() },
            tables,
        }
    }

    fn resume<'a>(&'a mut self, source: &'a Copperlace, module: &'a mut Module) -> Lowering<'a> {
        let (Copperlace { grammar, scopes, limits, .. }, Self { slots, loops, calls, tables }) = (source, self);
        Lowering { grammar, scopes, limits, module, slots, loops, error: None, calls, tables: *tables }
    }

    fn finish(mut self, source: &Copperlace, mut module: Module) -> Result<Module, Diagnostic> {
        while let Some(pending) = self.calls.pending.pop() {
            self.resume(source, &mut module).body(pending)?;
        }
        Ok(module)
    }
}

impl Lowering<'_> {
    /// The rule of that name, or else the default, which is not cached. Inputs do not replace it.
    fn start_rule(&mut self, rule: &str) -> Option<(Node, Span)> {
        let (grammar, name) = (self.grammar, self.grammar.names.get(rule)?);
        let (callee, definition) = match grammar.rules.get(&name) {
            Some(definition) => (Callee::Rule(name), definition),
            None => (Callee::Default(name), grammar.defaults.get(&name)?),
        };
        Some((self.call(callee, *definition, name, Some(definition.key)), definition.key))
    }

    fn body(mut self, (function, callee, value): (FunctionId, Callee, ValueId)) -> Result<(), Diagnostic> {
        *self.module.body_mut(function) = match callee {
            Callee::UniqueRule(name) => self.unique(name, value),
            _ => self.text(value),
        };
        self.error.map_or(Ok(()), Err)
    }

    /// A call, written at `span` as `name`.
    pub(super) fn call(&mut self, callee: Callee, definition: Definition, name: Symbol, span: Option<Span>) -> Node {
        let name = self.grammar.name(name);
        let function = *self.calls.functions.entry(callee).or_insert_with(|| {
            let (counted, label) = match callee {
                Callee::Rule(symbol) => (Counted::Name(symbol), name.into()),
                Callee::UniqueRule(symbol) => (Counted::Name(symbol), format!("{name}!")),
                Callee::Default(symbol) => (Counted::Name(symbol), format!("context.{name}")),
                Callee::Element(value) => (Counted::Value(value), format!("<element {name}>")),
            };
            let function = self.module.add_function(&label, Some(definition.key), Node::EMPTY);
            let counter = *self
                .calls
                .counters
                .entry(counted)
                .or_insert_with(|| append(&mut self.module.counters, self.calls.reentry));
            self.module.functions[function as usize].counter = Some(counter);
            self.calls.pending.push((function, callee, definition.value));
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
                let (arms, weights) = alternatives(array);
                self.choice(weights.map_or(Selector::Uniform, Selector::Weighted), &arms)
            }
            _ => kind.literal().map_or_else(|| unsupported(kind.name()), Node::text),
        }
    }

    fn unique(&mut self, name: Symbol, value: ValueId) -> Node {
        let name = self.grammar.name(name);
        match &self.grammar[value].kind {
            Kind::Array(array) if array.entries.is_empty() => self.empty_choice(value),
            Kind::Array(array) if !matches!(array.choice, Choice::None) => {
                let (arms, weights) = alternatives(array);
                let pool =
                    append(&mut self.module.pools, Pool { name: name.into(), count: arms.len() as u32, weights });
                self.choice(Selector::Unique { pool, site: CALLER }, &arms)
            }
            _ => Node::fail(ErrorKind::Type, format!("unique choice target is not a choice: {name}"), CALLER),
        }
    }

    fn empty_choice(&mut self, array: ValueId) -> Node {
        Node::fail(ErrorKind::EmptyChoice, "cannot render an empty choice", self.module.site(self.grammar[array].span))
    }

    fn choice(&mut self, selector: Selector, arms: &[ValueId]) -> Node {
        let grammar = self.grammar;
        let literals = arms.iter().map(|&arm| grammar[arm].kind.literal());
        if self.tables
            && arms.len() > 1
            && let Some(bytes) = literals.clone().map(|literal| literal.map(str::len)).sum()
        {
            let mut table = Table::with_capacity(arms.len(), bytes);
            literals.flatten().for_each(|literal| table.push(&[literal]));
            return Node::Pick { selector, table: Arc::new(table) };
        }
        Node::choice(selector, arms.iter().map(|&arm| self.text(arm)).collect())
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

/// The arms of a choice, with their weights unless all are equal.
fn alternatives(array: &Array) -> (Cow<'_, [ValueId]>, Option<Arc<Weights>>) {
    let Choice::Weighted(weighted) = &array.choice else { return (Cow::Borrowed(&array.entries), None) };
    let (arms, weights): (Vec<_>, Vec<_>) = weighted.iter().copied().unzip();
    (arms.into(), weights.iter().any(|&weight| weight != weights[0]).then(|| Arc::new(Weights::new(&weights))))
}

pub(super) fn unsupported(kind: &str) -> Node {
    Node::fail(ErrorKind::Type, format!("unsupported value type: {kind}"), CALLER)
}
