//! Gives each depth of a bounded recursion a function of its own, which needs no counter and can be inlined.
//!
//! ```text
//! list = ["x{list}", "."], to depth 1   =>   list = ["x{list'}", "."]   list' = ["x", "."]
//! ```

use foldhash::HashMap;
use lacevm_vm::bytecode::Reentry;

use super::budget::{Budget, UNIT, size};
use crate::ir::{Function, FunctionId, Module, Node, append};

/// The most copies that all of a module's recursion may unfold into.
const MOST_COPIES: usize = 64;

/// How many frames each counter has open.
type Depths = Vec<u32>;

pub(super) fn run(module: &mut Module, max_frames: usize) {
    let budget = &mut Budget::for_copies();
    // Unfolded frames are not counted, which shows unless the limit is out of reach anyway.
    let frames = module.counters.iter().map(|reentry| match reentry {
        Reentry::Depth(depth) => Some(*depth as usize + 1),
        Reentry::Free | Reentry::Cycle => None,
    });
    if module.counters.is_empty()
        || module.exports.len() > 1
        || frames.sum::<Option<usize>>().is_none_or(|frames| frames > max_frames)
    {
        return;
    }
    let mut in_shared_counter = vec![false; module.counters.len()];
    let groups = module.call_groups();
    let counters =
        |group: &[FunctionId]| group.iter().filter_map(|&id| module.function(id).counter).collect::<Vec<_>>();
    let counters: Vec<_> = groups.iter().map(|group| counters(group)).collect();
    let mut owners = HashMap::default();
    for (group, counters) in counters.iter().enumerate() {
        counters.iter().for_each(|&counter| {
            in_shared_counter[counter as usize] |= *owners.entry(counter).or_insert(group) != group
        });
    }
    // A counter that two groups share can be open when one of them is entered.
    if in_shared_counter.contains(&true) {
        return;
    }
    for (group, counters) in groups.iter().zip(counters) {
        if !counters.is_empty() && group.len() <= MOST_COPIES {
            unfold(module, group, budget);
        }
    }
}

/// Unfolds functions that call each other, if that takes few enough copies.
fn unfold(module: &mut Module, group: &[FunctionId], budget: &mut Budget) -> Option<()> {
    let counter_of = |id: FunctionId| module.function(id).counter;
    let position = |id: FunctionId| group.iter().position(|&member| counter_of(member) == counter_of(id));
    // Each copy: its original, and the frames that were open before it. The first take their originals' places.
    let mut copies: Vec<(FunctionId, Depths)> = group.iter().map(|&id| (id, vec![0; group.len()])).collect();
    let mut bodies = Vec::new();
    while let Some((id, mut open)) = copies.get(bodies.len()).cloned() {
        open[position(id)?] += 1;
        let mut body = module.function(id).body.clone();
        budget.spend(size(&body) * UNIT).filter(|()| copies.len() <= MOST_COPIES)?;
        body.rewrite(&mut |node| {
            let Node::Call { function, site } = node else { return node };
            let (Some(position), Some(counter)) = (position(function), counter_of(function)) else { return node };
            if module.counters[counter as usize] == Reentry::Depth(open[position].wrapping_sub(1)) && open[position] > 0
            {
                return Node::EMPTY;
            }
            let known = copies.iter().position(|(id, depths)| (*id, depths) == (function, &open));
            let copy = known.unwrap_or_else(|| append(&mut copies, (function, open.clone())) as usize);
            Node::Call { function: (module.functions.len() + copy - group.len()) as FunctionId, site }
        });
        bodies.push(body);
    }

    for (number, ((id, _), body)) in copies.into_iter().zip(bodies).enumerate() {
        let Function { name, site, .. } = *module.function(id);
        let function = Function { name, site, body, counter: None };
        if number < group.len() {
            module.functions[id as usize] = function;
        } else {
            module.functions.push(function);
        }
    }
    Some(())
}
