//! Runs pure processors at compile time, moving them through choices and concatenations as far as their laws allow.
//!
//! ```text
//! pick ["owl", "fox"] | article                       =>   pick ["an owl", "a fox"]
//! (pick ["b", "k"] pick ["A", "O"]) | capitalize      =>   pick ["B", "K"] pick ["a", "o"]
//! ```
//!
//! A table with an entry on which the processor fails keeps its pipe, so that it fails only when that entry is drawn.

use std::sync::Arc;

use foldhash::HashMap;
use lacevm_vm::pipe::{Law, Processor, Rest};

use super::alphabets::Alphabets;
use super::budget::{Budget, UNIT, size};
use super::tables::{product, tabulate};
use crate::ir::{CALLER, FunctionId, Module, Node, SiteId, Table};

type Pipe = Arc<Processor>;

/// Code, and the most pipes that folding has left in it on any one path.
type Folded = (Node, u32);

/// A table's and a processor's addresses.
type Pair = (*const Table, *const Processor);

/// What a processor made of a table. The two are held too, so that their addresses stay theirs.
type Mapped = (Option<Arc<Table>>, Arc<Table>, Pipe);

struct Folder<'a> {
    alphabets: Alphabets,
    budget: &'a mut Budget,
    mapped: HashMap<Pair, Mapped>,
    /// The site of the pipe being folded.
    site: SiteId,
}

pub(super) fn run(module: &mut Module, live: &[FunctionId], budget: &mut Budget) {
    if !live.iter().any(|&id| module.function(id).body.any(&|node| matches!(node, Node::Pipe { .. }))) {
        return;
    }
    let mut folder =
        Folder { alphabets: Alphabets::of(module, live), budget, mapped: HashMap::default(), site: CALLER };
    for &id in live {
        module.body_mut(id).rewrite(&mut |node| match node {
            Node::Pipe { processor, body, site } if processor.is_pure() => folder.fold(processor, *body, site),
            node => tabulate(node),
        });
    }
}

fn is_silent(node: &Node) -> bool {
    match node {
        Node::Store { .. } | Node::Draw { .. } => true,
        Node::IfSet { arms, .. } => arms.iter().all(|arm| arm.is_empty() || is_silent(arm)),
        _ => false,
    }
}

/// The one answer, if all are the same.
fn agreed(mut answers: impl Iterator<Item = Option<Option<Pipe>>>) -> Option<Option<Pipe>> {
    let address = |answer: &Option<Pipe>| answer.as_ref().map(Arc::as_ptr);
    let first = answers.next()??;
    answers.all(|answer| answer.is_some_and(|answer| address(&answer) == address(&first))).then_some(first)
}

impl Folder<'_> {
    fn fold(&mut self, pipe: Pipe, body: Node, site: SiteId) -> Node {
        self.site = site;
        match self.budget.settle(size(&body)) {
            None => body.pipe(pipe, site),
            Some(()) if self.leaves_alone(&pipe, &body) => body,
            Some(()) => self.through(&pipe, &body).0,
        }
    }

    fn leaves_alone(&self, pipe: &Pipe, node: &Node) -> bool {
        pipe.alters.is_some_and(|alters| !self.alphabets.written_by(node).meets(alters))
    }

    /// Code for `node | pipe`, with at most one pipe left: two short ones cost more than one long one.
    fn through(&mut self, pipe: &Pipe, node: &Node) -> Folded {
        let folded = match node {
            Node::Text(text) => self.apply(pipe, text).map(|text| (Node::Text(text), 0)),
            Node::Pick { selector, table } => {
                self.map(pipe, table).map(|table| (Node::Pick { selector: selector.clone(), table }, 0))
            }
            _ if is_silent(node) => self.through_parts(pipe, node.as_slice()),
            Node::Choice { selector, arms } => self
                .through_arms(pipe, arms)
                .map(|(arms, left)| (tabulate(Node::Choice { selector: selector.clone(), arms }), left)),
            Node::IfSet { slot, arms } => self.through_arms(pipe, &arms[..]).map(|(mut arms, left)| {
                (Node::if_set(*slot, std::mem::take(&mut arms[0]), std::mem::take(&mut arms[1])), left)
            }),
            Node::Seq(parts) => self.through_parts(pipe, parts),
            Node::Each { each, body } if matches!(pipe.law, Law::PerChar) && self.can_split(pipe, body.as_slice()) => {
                let (body, left) = self.through(pipe, body);
                (left == 0).then(|| (Node::Each { each: *each, body: Box::new(body) }, 0))
            }
            Node::Fail { .. } => Some((node.clone(), 0)),
            _ => self.leaves_alone(pipe, node).then(|| (node.clone(), 0)),
        };
        folded.unwrap_or_else(|| (node.clone().pipe(pipe.clone(), self.site), 1))
    }

    /// Gives each arm the pipe, if that rids at least one path of it.
    fn through_arms(&mut self, pipe: &Pipe, arms: &[Node]) -> Option<(Vec<Node>, u32)> {
        let (arms, left): (_, Vec<_>) = arms.iter().map(|arm| self.through(pipe, arm)).unzip();
        left.contains(&0).then(|| (arms, left.into_iter().max().unwrap_or(0)))
    }

    fn through_parts(&mut self, pipe: &Pipe, parts: &[Node]) -> Option<Folded> {
        let (silent, parts) = parts.split_at(parts.iter().take_while(|part| is_silent(part)).count());
        let (folded, left) = match parts {
            [] => self.through(pipe, &Node::EMPTY),
            [only] => self.through(pipe, only),
            _ => match self.split(pipe, parts) {
                Some(folded @ (_, 0)) => folded,
                split => self.through_product(pipe, parts).or(split).filter(|(_, left)| *left <= 1)?,
            },
        };
        Some((Node::seq(silent.iter().cloned().chain([folded])), left))
    }

    fn through_product(&mut self, pipe: &Pipe, parts: &[Node]) -> Option<Folded> {
        let (selector, table) = product(parts, self.budget)?;
        Some((Node::Pick { selector, table: self.map(pipe, &table)? }, 0))
    }

    fn can_split(&self, pipe: &Pipe, parts: &[Node]) -> bool {
        pipe.contextual.is_none_or(|letter| !parts.iter().any(|part| self.alphabets.written_by(part).can_spell(letter)))
    }

    /// Applies the processor to the parts one by one, as its law allows.
    fn split(&mut self, pipe: &Pipe, parts: &[Node]) -> Option<Folded> {
        if !self.can_split(pipe, parts) {
            return None;
        }
        if let Law::Tail(accepts) = pipe.law {
            let (last, before) = parts.split_last()?;
            let (last, left) = last.literals()?.all(accepts).then(|| self.through(pipe, last))?;
            return Some((Node::seq(before.iter().cloned().chain([last])), left));
        }
        let (mut pending, mut done, mut total) = (Some(pipe.clone()), Vec::new(), 0);
        for (position, part) in parts.iter().enumerate() {
            let (folded, left) = match &pending.clone() {
                None => (part.clone(), 0),
                Some(pipe) if position + 1 == parts.len() => self.through(pipe, part),
                Some(pipe) => {
                    pending = self.after(pipe, part)?;
                    self.through(pipe, part)
                }
            };
            done.push(folded);
            total += left;
        }
        Some((Node::seq(done), total))
    }

    /// What the processor does to text that follows `head`, if that is the same whatever `head` writes: another
    /// processor's work, or nothing.
    fn after(&self, pipe: &Pipe, head: &Node) -> Option<Option<Pipe>> {
        let rest_after = match pipe.law {
            Law::PerChar => return Some(Some(pipe.clone())),
            Law::Head(rest_after) => rest_after,
            _ => return None,
        };
        match head {
            _ if is_silent(head) => self.after(pipe, &Node::EMPTY),
            Node::Choice { .. } | Node::IfSet { .. } => agreed(head.children().iter().map(|arm| self.after(pipe, arm))),
            Node::Seq(parts) => parts.iter().try_fold(Some(pipe.clone()), |pending, part| match pending {
                Some(pipe) => self.after(&pipe, part),
                None => Some(None),
            }),
            _ => agreed(head.literals()?.map(|text| match rest_after(text)? {
                Rest::Unchanged => Some(None),
                Rest::Same => Some(Some(pipe.clone())),
                Rest::Other(other) => Some(Some(other)),
            })),
        }
    }

    fn apply(&mut self, pipe: &Pipe, text: &str) -> Option<String> {
        self.budget.spend(text.len())?;
        let mut result = String::new();
        pipe.apply(text, &mut result).ok()?;
        self.budget.settle(result.len().saturating_sub(text.len()))?;
        Some(result)
    }

    fn map(&mut self, pipe: &Pipe, table: &Arc<Table>) -> Option<Arc<Table>> {
        if pipe.alters.is_some_and(|alters| !table.alphabet().meets(alters)) {
            return Some(table.clone());
        }
        let budget = &mut *self.budget;
        let mut map = || {
            budget.spend(table.count() * UNIT)?;
            let mut mapped = Table::with_capacity(table.count(), table.text().len() + 4 * table.count());
            for entry in table.iter() {
                let before = mapped.text().len();
                mapped.push_with(|out| pipe.apply(entry, out)).ok()?;
                budget.settle((mapped.text().len() - before).max(entry.len()).saturating_sub(UNIT))?;
            }
            Some(if mapped == **table { table.clone() } else { Arc::new(mapped) })
        };
        let key = (Arc::as_ptr(table), Arc::as_ptr(pipe));
        self.mapped.entry(key).or_insert_with(|| (map(), table.clone(), pipe.clone())).0.clone()
    }
}
