//! Moves literals into the tables beside them, where the entries still fit a cell and so cost nothing more to copy.
//!
//! ```text
//! "of " pick ["oak", "ash"] "."           =>   pick ["of oak.", "of ash."]
//! choice [pick ["a", "b"], "c"] "!"       =>   choice [pick ["a!", "b!"], "c!"]
//! ```

use std::sync::Arc;

use foldhash::HashMap;
use lacevm_vm::buffer::Cell;

use super::budget::{Budget, UNIT};
use crate::ir::{FunctionId, Module, Node, Table};

/// A longer table is not copied for the sake of one literal: its copies would crowd each other out of the cache.
const LARGEST_TABLE: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Front,
    Back,
}

struct Merger {
    budget: Budget,
    /// The tables made so far. Each is held with the one it was made from, so that its address stays that table's.
    made: HashMap<(*const Table, Side, String), [Arc<Table>; 2]>,
}

pub(super) fn run(module: &mut Module, live: &[FunctionId]) {
    let mut merger = Merger { budget: Budget::for_copies(), made: HashMap::default() };
    // Callers first: they run most often.
    for &id in live.iter().rev() {
        if merger.budget.is_spent() {
            break;
        }
        module.body_mut(id).rewrite(&mut |node| match node {
            Node::Seq(parts) => merger.sequence(parts),
            node => node,
        });
    }
}

/// Whether `len` more bytes at that side of what `node` writes need no instruction of their own on most paths.
fn has_room(node: &Node, side: Side, len: usize) -> bool {
    match node {
        Node::Text(text) => !text.is_empty() && (text.len() + len <= Cell::CAPACITY || text.len() > Cell::CAPACITY),
        Node::Pick { table, .. } => table.count() <= LARGEST_TABLE && table.longest() + len <= Cell::CAPACITY,
        Node::Seq(parts) => has_room(if side == Side::Front { &parts[0] } else { &parts[parts.len() - 1] }, side, len),
        Node::Choice { arms, .. } => 2 * arms.iter().filter(|arm| has_room(arm, side, len)).count() > arms.len(),
        _ => false,
    }
}

impl Merger {
    fn sequence(&mut self, mut parts: Vec<Node>) -> Node {
        for at in 0..parts.len() {
            let Some(len) = parts[at].as_text().map(str::len).filter(|len| (1..=Cell::CAPACITY).contains(len)) else {
                continue;
            };
            let fits =
                |&(neighbour, side): &(usize, Side)| parts.get(neighbour).is_some_and(|node| has_room(node, side, len));
            if let Some((neighbour, side)) =
                [(at.wrapping_sub(1), Side::Back), (at + 1, Side::Front)].into_iter().find(fits)
            {
                let text = std::mem::take(&mut parts[at]);
                self.attach(&mut parts[neighbour], side, text.as_text().unwrap_or_default());
            }
        }
        Node::seq(parts)
    }

    fn attach(&mut self, node: &mut Node, side: Side, text: &str) {
        let fits = has_room(node, side, text.len());
        match node {
            Node::Pick { table, .. } if fits && let Some(merged) = self.table(table, side, text) => *table = merged,
            Node::Choice { arms, .. } if fits && self.budget.spend(arms.len() * UNIT).is_some() => {
                arms.iter_mut().for_each(|arm| self.attach(arm, side, text));
            }
            Node::Seq(parts) => {
                let end = if side == Side::Front { 0 } else { parts.len() - 1 };
                self.attach(&mut parts[end], side, text);
                *node = Node::seq(std::mem::take(parts));
            }
            _ if side == Side::Front => *node = Node::seq([Node::text(text), std::mem::take(node)]),
            _ => *node = Node::seq([std::mem::take(node), Node::text(text)]),
        }
    }

    fn table(&mut self, table: &Arc<Table>, side: Side, text: &str) -> Option<Arc<Table>> {
        let key = (Arc::as_ptr(table), side, text.to_owned());
        if let Some([merged, _]) = self.made.get(&key) {
            return Some(merged.clone());
        }
        self.budget.settle(table.count() * UNIT)?;
        let mut merged = Table::default();
        table.iter().for_each(|entry| merged.push(&if side == Side::Front { [text, entry] } else { [entry, text] }));
        Some(self.made.entry(key).or_insert([Arc::new(merged), table.clone()])[0].clone())
    }
}
