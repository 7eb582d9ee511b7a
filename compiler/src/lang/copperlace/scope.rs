//! What each name can mean at run time.
//!
//! Scope is dynamic: a rule sees the loops and bindings of its callers. But a name can only be a binding if some
//! statement binds it, and a loop variable can only hold elements of the arrays that its loops can reach. Both are
//! known from the grammar alone, so most names need no test at all, and the rest need no lookup by name.

use foldhash::{HashMap, HashSet};
use lacevm_vm::{Diagnostic, Limits, Symbol};

use super::grammar::{Grammar, Kind, ValueId};
use super::template::{self, LoopHead, Part};

#[derive(Debug, Default)]
pub(super) struct Scopes {
    /// The names that some statement binds.
    pub(super) bound: HashSet<Symbol>,
    /// Those that `:=` binds.
    pub(super) overwritten: HashSet<Symbol>,
    /// Those that can be bound while a loop is open.
    pub(super) bound_in_loops: HashSet<Symbol>,
    /// What each loop variable can hold.
    pub(super) domains: HashMap<Symbol, Domain>,
}

/// The elements that a loop variable can hold. At run time it is an index into them.
#[derive(Debug, Default)]
pub(super) struct Domain {
    pub(super) elements: Vec<ValueId>,
    /// Where each array's elements start.
    pub(super) starts: HashMap<ValueId, u32>,
}

/// The first segment of a dotted name, and the others.
pub(super) fn split_head(name: &str) -> (&str, Option<&str>) {
    name.split_once('.').map_or((name, None), |(head, rest)| (head, Some(rest)))
}

impl Scopes {
    pub(super) fn of(grammar: &Grammar, limits: &Limits) -> Result<Self, Diagnostic> {
        let mut scopes = Self::default();
        let (mut heads, mut bodies, mut body_values) = (Vec::new(), Vec::new(), Vec::new());
        for value in &grammar.values {
            match &value.kind {
                Kind::Template(parts) => {
                    template::walk(parts, &mut |part| match part {
                        Part::Bind(bind) => {
                            scopes.bound.insert(bind.alias);
                            scopes.overwritten.extend(bind.overwrite.then_some(bind.alias));
                        }
                        Part::Loop(head, _) => heads.push(*head),
                        Part::Text(_) | Part::Read(_) => {}
                    });
                    bodies.extend(parts.iter().filter(|part| matches!(part, Part::Loop(..))).map(std::slice::from_ref));
                }
                Kind::Loop(head, body) => {
                    heads.push(*head);
                    body_values.push(*body);
                }
                _ => {}
            }
        }
        scopes.find_domains(grammar, &heads, limits)?;
        body_values.extend(scopes.domains.values().flat_map(|domain| &domain.elements));
        scopes.find_binds_in_loops(grammar, bodies, body_values);
        Ok(scopes)
    }

    /// The loop variable that `name` starts with, and the path that follows it.
    pub(super) fn variable<'a>(&self, grammar: &'a Grammar, name: Symbol) -> Option<(Symbol, Option<&'a str>)> {
        if self.domains.is_empty() {
            return None;
        }
        let (head, path) = split_head(grammar.name(name));
        grammar.names.get(head).filter(|head| self.domains.contains_key(head)).map(|head| (head, path))
    }

    fn find_domains(&mut self, grammar: &Grammar, heads: &[LoopHead], limits: &Limits) -> Result<(), Diagnostic> {
        self.domains = heads.iter().map(|head| (head.variable, Domain::default())).collect();
        // For each variable, the loops over a part of its element.
        let mut nested: HashMap<Symbol, Vec<(&LoopHead, Option<&str>)>> = HashMap::default();
        let (mut pending, mut seen) = (Vec::new(), HashSet::default());
        for head in heads.iter().filter(|head| seen.insert((head.variable, head.source))) {
            pending.extend(grammar.loop_source(head.source).map(|array| (head, array)));
            if let Some((outer, path)) = self.variable(grammar, head.source) {
                nested.entry(outer).or_default().push((head, path));
            }
        }

        let mut work = 0;
        while let Some((head, array)) = pending.pop() {
            let domain = self.domains.entry(head.variable).or_default();
            let (false, Ok(elements)) = (domain.starts.contains_key(&array), grammar.elements(array)) else { continue };
            let inner_loops = nested.get(&head.variable).map_or(&[][..], Vec::as_slice);
            work += elements.len() * (1 + inner_loops.len());
            super::lower::afford(work, limits).map_err(|error| error.at(head.span))?;
            domain.starts.insert(array, domain.elements.len() as u32);
            domain.elements.extend(elements);
            for &(inner, path) in inner_loops {
                pending.extend(
                    elements.iter().filter_map(|&element| grammar.walk(element, path)).map(|array| (inner, array)),
                );
            }
        }
        Ok(())
    }

    /// Follows every reference from `templates` and `values`, which run inside loops.
    fn find_binds_in_loops<'a>(
        &mut self,
        grammar: &'a Grammar,
        mut templates: Vec<&'a [Part]>,
        mut values: Vec<ValueId>,
    ) {
        let mut seen = HashSet::default();
        while !(templates.is_empty() && values.is_empty()) {
            template::walk(templates.pop().unwrap_or_default(), &mut |part| {
                let name = match part {
                    Part::Read(reference) => reference.name,
                    Part::Bind(bind) => {
                        self.bound_in_loops.insert(bind.alias);
                        bind.source.name
                    }
                    Part::Text(_) | Part::Loop(..) => return,
                };
                values.extend(grammar.defaults.get(&name).or(grammar.rules.get(&name)).map(|found| found.value));
            });
            match values.pop().filter(|&value| seen.insert(value)).map(|value| &grammar[value].kind) {
                Some(Kind::Template(parts)) => templates.push(parts),
                Some(Kind::Array(array)) => values.extend(&array.entries),
                Some(Kind::Object(fields)) => values.extend(fields.iter().map(|&(_, value)| value)),
                _ => {}
            }
        }
    }
}
