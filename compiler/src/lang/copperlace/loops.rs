//! Lowers loops, and the names that they define.
//!
//! The data of a loop is part of the grammar, so none of it exists at run time. A loop variable is an index into the
//! elements that it can hold, and `{v.name}` is a switch on that index, which the optimiser turns into a table.

use std::collections::BTreeMap;

use foldhash::HashMap;
use lacevm_vm::bytecode::Each;
use lacevm_vm::{ErrorKind, Span, Symbol};

use super::grammar::{Definition, Grammar, Kind, ValueId};
use super::lower::{Callee, Lowering, afford, unsupported};
use super::names::unknown;
use super::scope::{Scopes, split_head};
use super::template::LoopHead;
use crate::ir::{CALLER, FunctionId, Node, Selector, Slot};

/// What is done with a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Read,
    Bind,
    Overwrite,
    /// It is the source of a loop with this variable and body.
    Iterate(Symbol, FunctionId),
}

pub(super) struct Loops {
    /// The cursor of each variable; under `None`, the one that `loop.index` and its like read.
    cursors: HashMap<Option<Symbol>, Slot>,
    /// For each length that a loop can have, where its turns start among those of all lengths.
    first_turns: BTreeMap<u32, u32>,
    /// The function that switches on a cursor, for each use of each name.
    switches: HashMap<(Symbol, Use), FunctionId>,
    /// The arms of all those switches.
    arms: usize,
}

impl Loops {
    pub(super) fn new(grammar: &Grammar, scopes: &Scopes) -> Self {
        let arrays = scopes.domains.values().flat_map(|domain| domain.starts.keys());
        let lengths =
            arrays.filter_map(|&array| grammar.elements(array).ok()).map(|elements| (elements.len() as u32, 0));
        let mut first_turns: BTreeMap<_, _> = lengths.collect();
        first_turns.iter_mut().fold(0, |turns, (length, first)| {
            *first = turns;
            turns + length
        });
        Self { cursors: HashMap::default(), first_turns, switches: HashMap::default(), arms: 0 }
    }
}

/// The type of `loop` or of one of its fields.
fn status_type(field: Option<&str>) -> Option<&'static str> {
    match field {
        None => Some("object"),
        Some("index" | "index0" | "length") => Some("number"),
        Some("first" | "last") => Some("boolean"),
        Some(_) => None,
    }
}

fn status(field: &str, turn: u32, length: u32) -> String {
    match field {
        "index" => (turn + 1).to_string(),
        "index0" => turn.to_string(),
        "length" => length.to_string(),
        "first" => (turn == 0).to_string(),
        _ => (turn + 1 == length).to_string(),
    }
}

impl Lowering<'_> {
    /// `{% for variable in source %}body{% endfor %}`.
    pub(super) fn each(&mut self, &LoopHead { variable, source, span }: &LoopHead, body: Node) -> Node {
        let label = format!("<for {} in {}>", self.grammar.name(variable), self.grammar.name(source));
        let body = self.module.add_function(&label, Some(span), body);
        let text = self.not_iterable(source, "string");
        let data = self.unless_text(source, text, |lowering| match lowering.grammar.loop_source(source) {
            Some(array) => lowering.iterate(array, source, variable, body),
            None => unknown(lowering.grammar.name(source), CALLER),
        });
        let each = self.unless_in_loop(source, span, Use::Iterate(variable, body), data);
        // A function of its own gives the errors within it one place.
        Node::Call { function: self.module.add_function(&label, Some(span), each), site: self.module.site(span) }
    }

    fn iterate(&mut self, array: ValueId, source: Symbol, variable: Symbol, body: FunctionId) -> Node {
        let count = match self.grammar.elements(array) {
            Ok([]) => return Node::EMPTY,
            Ok(elements) => elements.len() as u32,
            Err(kind) => return self.not_iterable(source, kind),
        };
        let cursors = [
            (self.cursor(Some(variable)), self.scopes.domains[&variable].starts[&array]),
            (self.cursor(None), self.loops.first_turns[&count]),
        ];
        Node::Each { each: Each { count, cursors }, body: Box::new(Node::Call { function: body, site: CALLER }) }
    }

    fn not_iterable(&self, source: Symbol, kind: &str) -> Node {
        let message = format!("iteration source is not iterable: {} ({kind})", self.grammar.name(source));
        Node::fail(ErrorKind::Type, message, CALLER)
    }

    fn cursor(&mut self, variable: Option<Symbol>) -> Slot {
        let name = variable.map_or("loop", |variable| self.grammar.name(variable));
        *self.loops.cursors.entry(variable).or_insert_with(|| self.module.add_slot(name))
    }

    /// What `usage` does with `name` when an open loop defines it, and otherwise `outside`.
    pub(super) fn unless_in_loop(&mut self, name: Symbol, span: Span, usage: Use, outside: Node) -> Node {
        let (variable, path) = match (self.scopes.variable(self.grammar, name), split_head(self.grammar.name(name))) {
            (Some((variable, path)), _) => (Some(variable), path),
            (None, ("loop", field)) if !self.scopes.domains.is_empty() => (None, field),
            _ => return outside,
        };
        let inside = if usage == Use::Overwrite {
            self.immutable(name, span)
        } else {
            Node::Call { function: self.switch(name, variable, path, usage, span), site: self.module.site(span) }
        };
        Node::if_set(self.cursor(variable), inside, outside)
    }

    fn switch(
        &mut self,
        name: Symbol,
        variable: Option<Symbol>,
        path: Option<&str>,
        usage: Use,
        span: Span,
    ) -> FunctionId {
        if let Some(&function) = self.loops.switches.get(&(name, usage)) {
            return function;
        }
        let arms = match variable {
            _ if self.error.is_some() => Vec::new(),
            Some(variable) => self.element_arms(name, variable, path, usage),
            None => self.status_arms(name, path, usage),
        };
        self.loops.arms += arms.len();
        if let Err(error) = afford(self.loops.arms, self.limits) {
            self.error.get_or_insert(error.at(span));
        }
        // With no arms, no loop ever sets the cursor.
        let body =
            if arms.is_empty() { Node::EMPTY } else { Node::choice(Selector::Index(self.cursor(variable)), arms) };
        let function = self.module.add_function(&format!("<{}>", self.grammar.name(name)), None, body);
        self.loops.switches.insert((name, usage), function);
        function
    }

    fn element_arms(&mut self, name: Symbol, variable: Symbol, path: Option<&str>, usage: Use) -> Vec<Node> {
        let (grammar, scopes) = (self.grammar, self.scopes);
        let missing = unknown(grammar.name(name), CALLER);
        let arm = |&element: &ValueId| match (grammar.walk(element, path), usage) {
            (None, _) => missing.clone(),
            (Some(value), Use::Iterate(variable, body)) => self.iterate(value, name, variable, body),
            (Some(value), Use::Read) => match &grammar[value].kind {
                Kind::Template(_) => {
                    self.call(Callee::Element(value), Definition { value, key: grammar[value].span }, name, None)
                }
                kind => kind.literal().map_or_else(|| unsupported(kind.name()), Node::text),
            },
            (Some(_), _) => Node::EMPTY,
        };
        scopes.domains[&variable].elements.iter().map(arm).collect()
    }

    fn status_arms(&self, name: Symbol, field: Option<&str>, usage: Use) -> Vec<Node> {
        vec![match (status_type(field), field, usage) {
            (None, ..) => unknown(self.grammar.name(name), CALLER),
            (Some(kind), _, Use::Iterate(..)) => self.not_iterable(name, kind),
            (Some(kind), None, Use::Read) => unsupported(kind),
            (Some(_), Some(field), Use::Read) => {
                let turns = |&length: &u32| (0..length).map(move |turn| Node::Text(status(field, turn, length)));
                return self.loops.first_turns.keys().flat_map(turns).collect();
            }
            (Some(_), ..) => Node::EMPTY,
        }]
    }
}
