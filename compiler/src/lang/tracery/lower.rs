//! Lowers rules to the shared IR: those of the file, and pushed text at run time.

use std::sync::{Arc, LazyLock};

use foldhash::HashMap;
use lacevm_vm::alphabet::Alphabet;
use lacevm_vm::bytecode::StackId;
use lacevm_vm::pipe::{Law, Processor};
use lacevm_vm::{ErrorKind, Sources, Span};

use super::escapes::{self, FINISH, MASK, RESCAN};
use super::grammar::Grammar;
use super::modifiers::Meaning;
use super::plan::{Plan, Start, Storage};
use super::syntax::{Action, Modifier, Names, Piece, Rule, SymbolId, Tag};
use crate::ir::{CALLER, FunctionId, Module, Node, Selector, Shape, SiteId, Slot, StackOp};

/// How many modifiers, or levels of actions, make one function. The IR's trees must be shallow.
const LEVELS_PER_FUNCTION: usize = 8;

static DISCARD: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let mut discard = escapes::infallible("<discard>", Law::PerChar, |_, _| {});
    discard.adds = Alphabet::NONE;
    Arc::new(discard)
});

/// The module of an entry point. It exports the start rule, then what pushed text may call, then what a template may.
pub(super) fn entry(grammar: &Grammar, start: &Start, plan: &Plan, module: Module) -> Module {
    let mut lowering = Lowering::new(module, plan, &plan.names, Some(grammar));
    let body = lowering.rule(&start.rule);
    lowering.export("<start>", lowering.finished(body, CALLER));
    if plan.expands {
        for symbol in (0..plan.names.count() as SymbolId).filter(|&symbol| plan.of(symbol).export.is_some()) {
            let function = lowering.function(symbol, grammar);
            lowering.module.exports.push(function);
        }
    }
    for &symbol in &start.callable {
        let text =
            lowering.read(&Tag { actions: Vec::new(), symbol, missing: None, modifiers: Vec::new(), span: None });
        lowering.export(&format!("#{}#", plan.names.name(symbol)), lowering.finished(text, CALLER));
    }
    while let Some((symbol, function)) = lowering.pending.pop() {
        *lowering.module.body_mut(function) = match plan.of(symbol).input {
            Some(slot) => lowering.masked(Node::Load(slot), CALLER),
            None => Node::choice(Selector::Uniform, lowering.rules(grammar.rules(symbol))),
        };
    }
    lowering.module
}

/// The module for pushed text. It calls the entry's exports for the rules of the file.
pub(super) fn fragment(rule: &Rule, plan: &Plan, names: &Names) -> Module {
    let mut lowering = Lowering::new(Module::new(Sources::default(), Shape::Line, &[]), plan, names, None);
    let body = lowering.rule(rule);
    lowering.export("<pushed>", body);
    lowering.module
}

struct Lowering<'a> {
    module: Module,
    plan: &'a Plan,
    names: &'a Names,
    /// `None` for pushed text.
    grammar: Option<&'a Grammar>,
    functions: HashMap<SymbolId, FunctionId>,
    /// The functions that have no body yet.
    pending: Vec<(SymbolId, FunctionId)>,
    slots: HashMap<SymbolId, Slot>,
    /// How many actions are open.
    depth: usize,
}

impl<'a> Lowering<'a> {
    fn new(module: Module, plan: &'a Plan, names: &'a Names, grammar: Option<&'a Grammar>) -> Self {
        let (functions, slots) = Default::default();
        Self { module, plan, names, grammar, functions, pending: Vec::new(), slots, depth: 0 }
    }

    fn export(&mut self, name: &str, body: Node) {
        let function = self.module.add_function(name, None, body);
        self.module.exports.push(function);
    }

    /// The function that draws from the symbol's own rules.
    fn function(&mut self, symbol: SymbolId, grammar: &Grammar) -> FunctionId {
        *self.functions.entry(symbol).or_insert_with(|| {
            let span = grammar.definitions.get(symbol as usize).map(|definition| definition.span);
            let function = self.module.add_function(self.names.name(symbol), span, Node::EMPTY);
            self.pending.push((symbol, function));
            function
        })
    }

    fn rules(&mut self, rules: &[Rule]) -> Vec<Node> {
        rules.iter().map(|rule| self.rule(rule)).collect()
    }

    fn rule(&mut self, rule: &Rule) -> Node {
        let mut parts = Vec::with_capacity(rule.0.len());
        for piece in &rule.0 {
            parts.push(match piece {
                Piece::Text(text) => Node::Text(self.literal(text)),
                Piece::Tag(tag) => self.tag(tag),
                Piece::Action(action) => self.action(action),
                &Piece::Error(message, span) => Node::fail(ErrorKind::Type, message, self.site(span)),
            });
        }
        Node::seq(parts)
    }

    fn literal(&self, text: &str) -> String {
        match self.grammar {
            None => text.to_owned(),
            Some(_) if self.plan.clears_late => escapes::unfinished(text),
            Some(_) => escapes::finished(text),
        }
    }

    fn tag(&mut self, tag: &Tag) -> Node {
        let mut parts: Vec<_> = tag.actions.iter().map(|action| self.action(action)).collect();
        let mut text = self.read(tag);
        for (modifier, count) in tag.modifiers.iter().zip(1..) {
            text = self.modify(text, modifier);
            text = self.shallow(text, count);
        }
        parts.push(text);
        parts.extend(tag.scoped().map(|symbol| self.pop(symbol, None)));
        Node::seq(parts)
    }

    /// Moves `node` into a function of its own at every so many levels.
    fn shallow(&mut self, node: Node, level: usize) -> Node {
        if !level.is_multiple_of(LEVELS_PER_FUNCTION) {
            return node;
        }
        Node::Call { function: self.module.add_function("<nested>", None, node), site: CALLER }
    }

    /// Draws from the top of the symbol's stack.
    fn read(&mut self, tag: &Tag) -> Node {
        let Tag { symbol, span, .. } = *tag;
        let plan = self.plan.of(symbol);
        let site = self.module.call_site(span, self.names.name(symbol));
        let mut unpushed = match (plan.export, self.grammar) {
            (None, _) => self.missing(tag),
            (Some(_), Some(grammar)) => Node::Call { function: self.function(symbol, grammar), site },
            (Some(export), None) => StackOp::CallRoot(export).on([], site),
        };
        match plan.storage {
            Storage::Fixed => return unpushed,
            Storage::Slot => return Node::if_set(self.slot(symbol), Node::Load(self.slot(symbol)), unpushed),
            Storage::CheckedStack if plan.export.is_some() => {
                unpushed = StackOp::IfHeld(self.flag(symbol)).on([self.missing(tag), unpushed], site);
            }
            Storage::Stack | Storage::CheckedStack => {}
        }
        let stack = self.stack(symbol);
        let mut top = StackOp::Top(stack).on([], site);
        if self.plan.expands {
            top = StackOp::Expand.on([top], site);
        }
        StackOp::IfHeld(stack).on([top, unpushed], site)
    }

    fn missing(&mut self, tag: &Tag) -> Node {
        match &tag.missing {
            Some(rule) => self.rule(rule),
            None => Node::Text(self.literal(&format!("(({}))", self.names.name(tag.symbol)))),
        }
    }

    fn modify(&mut self, text: Node, modifier: &Modifier) -> Node {
        let site = self.site(modifier.span);
        match (self.plan.modifiers.meaning(&modifier.name), &modifier.parameters) {
            (Meaning::Native(processor), _) => text.pipe(processor, site),
            (Meaning::Foreign(processor), _) => self.masked(self.finished(text, site).pipe(processor, site), site),
            (Meaning::Replace, Some(parameters)) => {
                text.pipe(Arc::new(self.plan.modifiers.replace(&self.literal(parameters))), site)
            }
            (Meaning::Replace, None) => Node::seq([text, Node::fail(ErrorKind::Processor, super::BARE_REPLACE, site)]),
            (Meaning::Unknown, _) => Node::seq([text, Node::Text(self.literal(&format!("((.{}))", modifier.name)))]),
        }
    }

    /// `text` as it prints.
    fn finished(&self, text: Node, site: SiteId) -> Node {
        if self.plan.clears_late { text.pipe(FINISH.clone(), site) } else { text }
    }

    /// Keeps `text` from being scanned or cleared.
    fn masked(&self, text: Node, site: SiteId) -> Node {
        if self.plan.clears_late { text.pipe(MASK.clone(), site) } else { text }
    }

    fn action(&mut self, action: &Action) -> Node {
        self.depth += 1;
        let node = match *action {
            Action::Push { target, ref entries, span } => {
                let entries = self.rules(entries);
                self.push(target, entries, span)
            }
            Action::Pop { target, span } => self.pop(target, span),
            Action::Discard(ref rule) => self.rule(rule).pipe(DISCARD.clone(), CALLER),
        };
        let node = self.shallow(node, self.depth);
        self.depth -= 1;
        node
    }

    fn push(&mut self, symbol: SymbolId, mut entries: Vec<Node>, span: Option<Span>) -> Node {
        let (plan, site) = (self.plan.of(symbol), self.site(span));
        if plan.rescanned && !self.plan.expands {
            // Without tags, every use would scan it to the same text.
            entries = entries.into_iter().map(|entry| entry.pipe(RESCAN.clone(), site)).collect();
        }
        if plan.storage == Storage::Slot {
            return Node::seq(entries).store(self.slot(symbol));
        }
        let push = StackOp::Push(self.stack(symbol)).on(entries, site);
        if plan.storage == Storage::CheckedStack && plan.export.is_none() {
            Node::seq([push, self.raise_flag(symbol, site)])
        } else {
            push
        }
    }

    fn pop(&mut self, symbol: SymbolId, span: Option<Span>) -> Node {
        let (plan, site, stack) = (self.plan.of(symbol), self.site(span), self.stack(symbol));
        let pop = StackOp::Pop(stack).on([], site);
        let when_empty = match plan.storage {
            Storage::Fixed | Storage::Slot => return Node::EMPTY,
            Storage::Stack => return pop,
            Storage::CheckedStack if plan.export.is_some() => self.raise_flag(symbol, site),
            Storage::CheckedStack => {
                let message = format!("cannot pop unknown symbol: {}", self.names.name(symbol));
                let error = Node::fail(ErrorKind::UnknownName, message, site);
                StackOp::IfHeld(self.flag(symbol)).on([Node::EMPTY, error], site)
            }
        };
        StackOp::IfHeld(stack).on([pop, when_empty], site)
    }

    fn slot(&mut self, symbol: SymbolId) -> Slot {
        *self.slots.entry(symbol).or_insert_with(|| self.module.add_slot(self.names.name(symbol)))
    }

    fn stack(&mut self, symbol: SymbolId) -> StackId {
        StackId { number: 2 * symbol, name: self.module.symbols.get_or_intern(self.names.name(symbol)) }
    }

    /// A second stack, which serves as one bit. For a symbol of the file: its own rules have been popped.
    /// For any other: it has been pushed, so that popping it is no error.
    fn flag(&mut self, symbol: SymbolId) -> StackId {
        let name = self.module.symbols.get_or_intern(format!("{}?", self.names.name(symbol)));
        StackId { number: 2 * symbol + 1, name }
    }

    fn raise_flag(&mut self, symbol: SymbolId, site: SiteId) -> Node {
        let flag = self.flag(symbol);
        StackOp::IfHeld(flag).on([Node::EMPTY, StackOp::Push(flag).on([Node::EMPTY], site)], site)
    }

    fn site(&mut self, span: Option<Span>) -> SiteId {
        span.map_or(CALLER, |span| self.module.site(span))
    }
}
