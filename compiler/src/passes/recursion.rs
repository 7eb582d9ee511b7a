//! Keeps counted frames for just the functions that can reach themselves.
//!
//! ```text
//! origin = "{list}"     =>   call
//! list = ["x{list}", y] =>   enter, with a counter
//! ```
//!
//! This runs with the optimiser off too, so that the frame limit means the same either way.

use foldhash::HashMap;
use lacevm_vm::bytecode::Reentry;

use crate::ir::{Module, append, components};

pub(super) fn run(module: &mut Module) {
    // Functions that share a counter count as one, so each counter is a node that leads to all of its functions.
    let count = module.functions.len() as u32;
    let mut members = vec![Vec::new(); module.counters.len()];
    for (function, id) in module.functions.iter().zip(0..) {
        function.counter.inspect(|&counter| members[counter as usize].push(id));
    }
    let node_of = |id: u32| module.function(id).counter.map_or(id, |counter| count + counter);
    let mut recursive = vec![false; count as usize + members.len()];
    let groups = components(recursive.len(), module.exports.iter().map(|&id| node_of(id)), |node| {
        let edges: Vec<_> = match node.checked_sub(count) {
            Some(counter) => std::mem::take(&mut members[counter as usize]),
            None => module.function(node).body.callees().into_iter().map(node_of).collect(),
        };
        recursive[node as usize] = edges.contains(&node);
        edges
    });
    groups.into_iter().filter(|group| group.len() > 1).flatten().for_each(|node| recursive[node as usize] = true);

    // The counters that are left get new numbers. Recursive functions that had none share one.
    let (declared, mut kept) = (std::mem::take(&mut module.counters), HashMap::default());
    for (function, id) in module.functions.iter_mut().zip(0..) {
        let counter = function.counter;
        function.counter = recursive[counter.map_or(id, |counter| count + counter) as usize].then(|| {
            let reentry = counter.map_or(Reentry::Free, |counter| declared[counter as usize]);
            *kept.entry(counter).or_insert_with(|| append(&mut module.counters, reentry))
        });
    }
}
