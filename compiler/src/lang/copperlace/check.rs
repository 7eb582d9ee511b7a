//! Checks a grammar: what nothing uses and what nothing defines are read off its syntax, and its IR is explored for the
//! rest.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use lacevm_vm::{Diagnostic, ErrorKind, Span, Symbol};

use super::grammar::{Choice, Grammar, Kind, ValueId};
use super::scope::split_head;
use super::template::{self, Part};
use super::{Copperlace, lower};
use crate::Request;
use crate::check::{Entries, Findings, explore};
use crate::suggest::{did_you_mean, nearest};

/// The start rule of a grammar that is given none.
const ORIGIN: &str = "origin";

/// How many names are compared, in all, in search of near spellings.
const COMPARISONS: usize = 1 << 20;

pub(super) fn check(source: &Copperlace, request: &Request) -> Result<Findings, Diagnostic> {
    let grammar = &source.grammar;
    let names = Names::of(grammar);
    let named = |rule: &str| meanings(grammar, rule).chain(grammar.walk(grammar.root, Some(rule))).collect::<Vec<_>>();
    let start = named(&request.rule);
    let has_start = !start.is_empty() || request.rule != ORIGIN;
    let copied = source.substituted.iter().filter_map(|path| grammar.walk(grammar.root, Some(path)));

    let mut usage = Usage::new(source);
    usage.reach(if has_start { start } else { vec![grammar.root] });
    let mut findings = Findings { inputs: usage.undefined(), ..Findings::default() };
    if has_start {
        usage.reach(named(ORIGIN));
    } else {
        usage.keep_only_the_mentioned();
    }
    usage.cover(copied.collect());
    let unused = usage.unused(&names);
    if !named(ORIGIN).is_empty() {
        findings.warnings.extend(unused.iter().map(|unused| unused_warning(grammar, unused)));
    }

    // A rule that nothing uses is explored as a start rule of its own, unless it can only be data.
    let others = unused.iter().filter(|unused| !is_data(grammar, unused.value)).map(|unused| grammar.name(unused.name));
    let in_cycles = if has_start { Vec::new() } else { usage.unreached(&unused, &names) };
    let others = others.chain(in_cycles.into_iter().map(|name| grammar.name(name)));
    let rules: Vec<&str> = has_start.then_some(&*request.rule).into_iter().chain(others).collect();
    let module = lower::entries(source, request, &rules)?;
    let mut speller = Speller::new(source, request);
    for mut warning in explore(&module, if has_start { Entries::First } else { Entries::Any }) {
        if let Some(name) = warning.message.strip_prefix("unknown rule: ") {
            warning.help = speller.help(name);
        }
        findings.warnings.push(warning);
    }
    Ok(findings)
}

pub(super) fn undefined_names(source: &Copperlace) -> BTreeSet<String> {
    let mut usage = Usage::new(source);
    usage.reach(vec![source.grammar.root]);
    usage.undefined()
}

/// The rule and the default of that name.
fn meanings<'a>(grammar: &'a Grammar, name: &str) -> impl Iterator<Item = ValueId> + use<'a> {
    let name = grammar.names.get(name);
    [&grammar.rules, &grammar.defaults].into_iter().filter_map(move |table| Some(table.get(&name?)?.value))
}

fn is_undefined(Copperlace { grammar, scopes, .. }: &Copperlace, name: Symbol) -> bool {
    let is_status = !scopes.domains.is_empty() && split_head(grammar.name(name)).0 == "loop";
    let is_dynamic = is_status || scopes.bound.contains(&name) || scopes.variable(grammar, name).is_some();
    !is_dynamic && !grammar.rules.contains_key(&name) && !grammar.defaults.contains_key(&name)
}

/// Whether it is an array that cannot be rendered as a choice.
fn is_data(grammar: &Grammar, value: ValueId) -> bool {
    let Kind::Array(array) = &grammar[value].kind else { return false };
    match array.choice {
        Choice::Uniform => array.entries.iter().any(|&entry| matches!(grammar[entry].kind, Kind::Object(_))),
        Choice::Weighted(_) => false,
        Choice::None => true,
    }
}

fn children(kind: &Kind) -> Vec<ValueId> {
    match kind {
        Kind::Array(array) => array.entries.clone(),
        Kind::Object(fields) => fields.iter().map(|&(_, value)| value).collect(),
        Kind::Loop(_, body) => vec![*body],
        _ => Vec::new(),
    }
}

/// A rule or a default.
#[derive(Clone, Copy)]
struct Named {
    name: Symbol,
    key: Span,
    value: ValueId,
}

struct Names(HashMap<ValueId, Named>);

impl Names {
    fn of(grammar: &Grammar) -> Self {
        let definitions = grammar.rules.iter().chain(&grammar.defaults);
        Self(definitions.map(|(&name, it)| (it.value, Named { name, key: it.key, value: it.value })).collect())
    }
}

fn unused_warning(grammar: &Grammar, unused: &Named) -> Diagnostic {
    let is_rule = grammar.rules.get(&unused.name).is_some_and(|rule| rule.value == unused.value);
    let message = format!("unused {}: {}", if is_rule { "rule" } else { "default" }, grammar.name(unused.name));
    Diagnostic::warning(ErrorKind::Unused, message).at(unused.key)
}

/// Which values are used.
struct Usage<'a> {
    source: &'a Copperlace,
    used: Vec<bool>,
    /// The names that the used values read.
    read: HashSet<Symbol>,
    /// The values that they name, and whether as text or else as a loop's data.
    mentioned: Vec<(ValueId, bool)>,
}

impl<'a> Usage<'a> {
    fn new(source: &'a Copperlace) -> Self {
        Self { source, used: vec![false; source.grammar.values.len()], read: HashSet::default(), mentioned: Vec::new() }
    }

    /// Marks `values`, their parts, and all that they name.
    fn reach(&mut self, mut values: Vec<ValueId>) {
        let grammar = &self.source.grammar;
        while let Some(value) = values.pop() {
            if std::mem::replace(&mut self.used[value as usize], true) {
                continue;
            }
            let known = self.mentioned.len();
            match &grammar[value].kind {
                Kind::Template(parts) => template::walk(parts, &mut |part| match part {
                    Part::Read(reference) => self.note_read(reference.name),
                    Part::Bind(bind) => self.note_read(bind.source.name),
                    Part::Loop(head, _) => self.note_loop(head.source),
                    Part::Text(_) => {}
                }),
                Kind::Loop(head, _) => self.note_loop(head.source),
                _ => {}
            }
            values.extend(self.mentioned[known..].iter().map(|&(value, _)| value));
            values.extend(children(&grammar[value].kind));
        }
    }

    /// The names read so far that nothing defines.
    fn undefined(&self) -> BTreeSet<String> {
        let undefined = self.read.iter().filter(|&&name| is_undefined(self.source, name));
        undefined.map(|&name| self.source.grammar.name(name).to_owned()).collect()
    }

    fn note_read(&mut self, name: Symbol) {
        let grammar = &self.source.grammar;
        if self.read.insert(name) {
            self.mentioned.extend(meanings(grammar, grammar.name(name)).map(|value| (value, true)));
        }
    }

    fn note_loop(&mut self, source: Symbol) {
        self.mentioned.extend(self.source.grammar.loop_source(source).map(|value| (value, false)));
    }

    /// Marks `values` and their parts, but not what they name.
    fn cover(&mut self, mut values: Vec<ValueId>) {
        while let Some(value) = values.pop() {
            if !std::mem::replace(&mut self.used[value as usize], true) {
                values.extend(children(&self.source.grammar[value].kind));
            }
        }
    }

    /// With no start rule, what counts as used is what anything names.
    fn keep_only_the_mentioned(&mut self) {
        self.used.fill(false);
        self.cover(self.mentioned.iter().map(|&(value, _)| value).collect());
    }

    /// The rules and defaults of which no part is used, without those inside another, in the order of the source.
    fn unused(&self, names: &Names) -> Vec<Named> {
        let grammar = &self.source.grammar;
        let mut partly_used = self.used.clone();
        // The parts of a value come before it.
        for (id, value) in grammar.values.iter().enumerate() {
            if let Kind::Object(fields) = &value.kind {
                partly_used[id] |= fields.iter().any(|&(_, field)| partly_used[field as usize]);
            }
        }
        let (mut unused, mut pending) = (Vec::new(), vec![grammar.root]);
        while let Some(value) = pending.pop() {
            let is_object = matches!(grammar[value].kind, Kind::Object(_));
            match names.0.get(&value) {
                // Only an object that a path leads to can be a start rule: not one in `context`, or with a dotted key.
                Some(&named)
                    if !partly_used[value as usize]
                        && (!is_object
                            || grammar.walk(grammar.root, Some(grammar.name(named.name))) == Some(value)) =>
                {
                    unused.push(named);
                }
                _ if is_object && !self.used[value as usize] => pending.extend(children(&grammar[value].kind)),
                _ => {}
            }
        }
        unused.sort_unstable_by_key(|named| (named.key, named.value));
        unused
    }

    /// The rules that are read, but not by way of any of `roots`: those that only a cycle leads to.
    fn unreached(&self, roots: &[Named], names: &Names) -> Vec<Symbol> {
        let mut reached = Usage::new(self.source);
        reached.reach(roots.iter().map(|root| root.value).collect());
        let read = self.mentioned.iter().filter(|&&(_, as_text)| as_text).map(|&(value, _)| value);
        let mut read: Vec<Named> = read.filter_map(|value| names.0.get(&value).copied()).collect();
        read.sort_unstable_by_key(|named| (named.key, named.value));
        read.retain(|named| {
            let is_new = !reached.used[named.value as usize];
            reached.reach(vec![named.value]);
            is_new
        });
        read.into_iter().map(|named| named.name).collect()
    }
}

/// Says what to do about unknown names.
struct Speller<'a> {
    source: &'a Copperlace,
    defined: Vec<&'a str>,
    comparisons: usize,
}

impl<'a> Speller<'a> {
    fn new(source: &'a Copperlace, request: &'a Request) -> Self {
        let Copperlace { grammar, scopes, .. } = source;
        let symbols =
            grammar.rules.keys().chain(grammar.defaults.keys()).chain(&scopes.bound).chain(scopes.domains.keys());
        let defined =
            symbols.map(|&name| grammar.name(name)).chain(request.inputs.iter().map(String::as_str)).collect();
        Self { source, defined, comparisons: 0 }
    }

    fn help(&mut self, name: &str) -> Option<String> {
        let Copperlace { grammar, scopes, .. } = self.source;
        if self.comparisons > COMPARISONS {
            return None;
        }
        let symbol = grammar.names.get(name)?;
        if let Some((variable, path)) = scopes.variable(grammar, symbol) {
            let elements = &scopes.domains[&variable].elements;
            let outside = || {
                format!(
                    "`{}` is a loop variable: its loop must be open, and each element must have the field",
                    grammar.name(variable)
                )
            };
            return self.respell_field(name, path, elements).or_else(|| Some(outside()));
        }
        if name.starts_with("loop.") && !scopes.domains.is_empty() {
            return did_you_mean(name, ["loop.index", "loop.index0", "loop.length", "loop.first", "loop.last"]);
        }
        if scopes.bound.contains(&symbol) {
            return Some("a statement binds this name, but no such binding is in force here".into());
        }
        self.comparisons += self.defined.len();
        did_you_mean(name, self.defined.iter().copied())
            .or_else(|| {
                let (head, rest) = name.split_once('.')?;
                let variable = nearest(head, scopes.domains.keys().map(|&variable| grammar.name(variable)))?;
                Some(format!("did you mean `{variable}.{rest}`?"))
            })
            .or_else(|| Some(format!("define it, or make it an input with --set {name}=TEXT")))
    }

    /// `name` with its last key replaced by a near one that one of `elements` has.
    fn respell_field(&mut self, name: &str, path: Option<&str>, elements: &[ValueId]) -> Option<String> {
        let grammar = &self.source.grammar;
        let (parent, key) = path?.rsplit_once('.').map_or((None, path?), |(parent, key)| (Some(parent), key));
        let mut keys = BTreeSet::new();
        for object in elements.iter().filter_map(|&element| grammar.walk(element, parent)) {
            if let Kind::Object(fields) = &grammar[object].kind {
                keys.extend(fields.iter().map(|(key, _)| &**key));
                self.comparisons += fields.len();
            }
        }
        self.comparisons += elements.len();
        let meant = nearest(key, keys)?;
        Some(format!("did you mean `{}{meant}`?", &name[..name.len() - key.len()]))
    }
}
