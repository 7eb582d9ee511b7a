//! Unrolls short loops over static data, which makes each turn's element a constant.
//!
//! ```text
//! each $v, 2 turns { "<" lookup ["a", "b"] at $v ">" }   =>   "<a><b>"
//! ```

use foldhash::HashSet;
use lacevm_vm::bytecode::Each;

use super::budget::{Budget, UNIT, size};
use crate::ir::{Module, Node, Selector, Slot};

/// The most units that an unrolled loop may take.
const LARGEST: usize = 512;

pub(super) fn run(module: &mut Module) {
    let budget = &mut Budget::for_copies();
    let groups = module.call_groups();
    let mut cursors = HashSet::default();
    for &id in groups.iter().flatten() {
        module.function(id).body.walk(&mut |node| {
            if let Node::Each { each, .. } = node {
                cursors.extend(each.cursors.map(|(slot, _)| slot));
            }
        });
    }
    if cursors.is_empty() {
        return;
    }

    // Whether a function can tell that its caller is in a loop. One that is not yet known is recursive, and may.
    let mut sees_loops = vec![true; module.functions.len()];
    for id in groups.concat() {
        let needs_real_loop = |node: &Node| match node {
            Node::Call { function, .. } => sees_loops[*function as usize],
            Node::Store { local, .. } => local.is_some(),
            Node::Each { .. } => true,
            node => node.is_opaque(),
        };
        let body = module.body_mut(id);
        body.rewrite(&mut |node| match node {
            Node::Each { each, body } if !body.any(&needs_real_loop) => {
                unroll(&each, &body, budget).unwrap_or(Node::Each { each, body })
            }
            node => node,
        });
        sees_loops[id as usize] =
            body.any(&|node| needs_real_loop(node) || reads(node).is_some_and(|slot| cursors.contains(&slot)));
    }
}

/// The slot whose index or state `node` branches on.
fn reads(node: &Node) -> Option<Slot> {
    match node {
        Node::IfSet { slot, .. }
        | Node::Choice { selector: Selector::Index(slot), .. }
        | Node::Pick { selector: Selector::Index(slot), .. } => Some(*slot),
        _ => None,
    }
}

fn unroll(each: &Each, body: &Node, budget: &mut Budget) -> Option<Node> {
    let longest = |node: &Node| if let Node::Pick { table, .. } = node { table.longest() } else { 0 };
    let mut units = size(body);
    body.walk(&mut |node| units += longest(node) / UNIT);
    budget.spend(Some(units.saturating_mul(each.count as usize)).filter(|&units| units <= LARGEST)? * UNIT)?;
    Some(Node::seq((0..each.count).map(|turn| {
        let mut copy = body.clone();
        copy.rewrite(&mut |node| {
            let cursor = each.cursors.iter().find(|(slot, _)| reads(&node) == Some(*slot));
            match (cursor.map(|(_, first)| (first + turn) as usize), node) {
                (Some(index), Node::Pick { table, .. }) => Node::text(&table[index]),
                (Some(index), Node::Choice { mut arms, .. }) => arms.swap_remove(index),
                (Some(_), Node::IfSet { mut arms, .. }) => std::mem::take(&mut arms[0]),
                (_, node) => node,
            }
        });
        copy
    })))
}
