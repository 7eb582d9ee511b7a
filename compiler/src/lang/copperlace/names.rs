//! Lowers reading and binding a name.
//!
//! A name is the first of: a loop's variable or `loop`, a loop's own binding, a global binding or input, a default, a
//! rule. Each of those that the name can ever be becomes one test of a slot.

use foldhash::HashMap;
use lacevm_vm::{ErrorKind, Span, Symbol};

use super::grammar::Grammar;
use super::loops::Use;
use super::lower::{Callee, Lowering};
use super::template::{Bind, Reference};
use crate::ir::{Node, SiteId, Slot};

pub(super) struct Slots {
    inputs: HashMap<Symbol, Slot>,
    globals: HashMap<Symbol, Slot>,
    locals: HashMap<Symbol, Slot>,
}

impl Slots {
    pub(super) fn new(grammar: &Grammar, inputs: &[String]) -> Self {
        let inputs = inputs.iter().zip(0..).filter_map(|(name, slot)| Some((grammar.names.get(name)?, slot))).collect();
        Self { inputs, globals: HashMap::default(), locals: HashMap::default() }
    }
}

pub(super) fn unknown(name: &str, site: SiteId) -> Node {
    Node::fail(ErrorKind::UnknownName, format!("unknown rule: {name}"), site)
}

impl Lowering<'_> {
    /// `{name | pipes}`.
    pub(super) fn read(&mut self, reference: &Reference) -> Node {
        let &Reference { name, span, .. } = reference;
        let global = match (self.slots.inputs.get(&name).copied(), self.grammar.defaults.get(&name)) {
            (None, Some(&default)) => {
                let slot = self.global_slot(name);
                let value = self.call(Callee::Default(name), default, name, Some(span));
                Node::seq([Node::if_set(slot, Node::EMPTY, value.store(slot)), Node::Load(slot)])
            }
            (input, _) => {
                let unbound = input.map_or_else(|| self.rule(reference), Node::Load);
                test(self.global(name), Node::Load, unbound)
            }
        };
        let bound = test(self.local(name), Node::Load, global);
        let value = self.unless_in_loop(name, span, Use::Read, bound);
        reference
            .pipes
            .iter()
            .fold(value, |value, (processor, span)| value.pipe(processor.clone(), self.module.site(*span)))
    }

    fn rule(&mut self, &Reference { name, unique, span, .. }: &Reference) -> Node {
        let callee = if unique { Callee::UniqueRule(name) } else { Callee::Rule(name) };
        match self.grammar.rules.get(&name) {
            Some(&rule) => self.call(callee, rule, name, Some(span)),
            None => unknown(self.grammar.name(name), self.module.site(span)),
        }
    }

    /// `{% alias:source %}` and `{% alias:=source %}`.
    pub(super) fn bind(&mut self, &Bind { alias, span, overwrite, ref source }: &Bind) -> Node {
        let store = |lowering: &mut Self| Node::Store {
            slot: lowering.global_slot(alias),
            local: lowering.local(alias),
            value: Box::new(lowering.read(source)),
        };
        if overwrite {
            let store = store(self);
            return self.unless_in_loop(alias, span, Use::Overwrite, store);
        }
        let bind = self.unless_text(alias, Node::EMPTY, store);
        self.unless_in_loop(alias, span, Use::Bind, bind)
    }

    /// Runs `then` if `name` is a binding, an input or a cached default, and otherwise what `otherwise` makes.
    pub(super) fn unless_text(&mut self, name: Symbol, then: Node, otherwise: impl FnOnce(&mut Self) -> Node) -> Node {
        if self.slots.inputs.contains_key(&name) {
            return then;
        }
        let otherwise = otherwise(self);
        let global = test(self.global(name), |_| then.clone(), otherwise);
        test(self.local(name), |_| then, global)
    }

    /// The slot of the name's global binding, if it can have one.
    fn global(&mut self, name: Symbol) -> Option<Slot> {
        let can_be_set = match self.slots.inputs.contains_key(&name) {
            true => self.scopes.overwritten.contains(&name),
            false => self.scopes.bound.contains(&name) || self.grammar.defaults.contains_key(&name),
        };
        can_be_set.then(|| self.global_slot(name))
    }

    fn global_slot(&mut self, name: Symbol) -> Slot {
        *self.slots.globals.entry(name).or_insert_with(|| self.module.add_slot(self.grammar.name(name)))
    }

    /// The slot of the binding that lasts for one turn of a loop, if the name can have one.
    fn local(&mut self, name: Symbol) -> Option<Slot> {
        let label = || format!("{}'", self.grammar.name(name));
        let bound_in_loops = self.scopes.bound_in_loops.contains(&name);
        bound_in_loops.then(|| *self.slots.locals.entry(name).or_insert_with(|| self.module.add_slot(&label())))
    }

    pub(super) fn immutable(&mut self, name: Symbol, span: Span) -> Node {
        let message = format!("cannot overwrite immutable loop binding: {}", self.grammar.name(name));
        Node::fail(ErrorKind::Render, message, self.module.site(span))
    }
}

fn test(slot: Option<Slot>, set: impl FnOnce(Slot) -> Node, unset: Node) -> Node {
    match slot {
        Some(slot) => Node::if_set(slot, set(slot), unset),
        None => unset,
    }
}
