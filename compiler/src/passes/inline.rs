//! Replaces a call with a copy of the function, callees first.
//!
//! ```text
//! pet = [owl, fox]   origin = "a {pet}"   =>   origin = "a " pick ["owl", "fox"]
//! ```
//!
//! Each site in the copy remembers the call, so an error still shows the whole chain of rules.

use lacevm_vm::bytecode::Site;

use super::budget::{Budget, UNIT, size};
use super::tables::tabulate;
use crate::ir::{CALLER, Module, Node, append};

/// A function no larger than a piped call costs nothing to copy.
const TINY: usize = 2;
/// One this small is worth any number of copies.
const SMALL: usize = 24;
/// The most that all the copies of any other may add up to.
const ALL_COPIES: usize = 1024;
/// Trees stay this shallow, unless their source is deeper, so that passes can recurse on a small stack.
const HEIGHT: usize = 24;

pub(super) fn run(module: &mut Module) {
    let mut budget = Budget::for_copies();
    let order = module.call_groups().concat();
    let mut calls = vec![0; module.functions.len()];
    order.iter().flat_map(|&id| module.function(id).body.callees()).for_each(|callee| calls[callee as usize] += 1);

    // The size of each function that is to be inlined. It counts the calls that went into it, even those that wrote
    // nothing, so that a runaway grammar keeps calls for the step limit to count.
    let mut inlined_sizes = vec![None; module.functions.len()];
    for id in order {
        let mut body = std::mem::take(module.body_mut(id));
        let mut added = 0;
        body.rewrite(&mut |node| match node {
            Node::Call { function, site } => {
                let Some(size) = inlined_sizes[function as usize] else { return node };
                if size > TINY && budget.spend(size * UNIT).is_none() {
                    return node;
                }
                added += size;
                let mut copy = module.function(function).body.clone();
                if site != CALLER {
                    copy.for_each_site(&mut |inner| {
                        *inner = append(&mut module.sites, Site::Inlined { call: site, inner: *inner })
                    });
                }
                copy
            }
            node => tabulate(node),
        });
        let size = size(&body).max(added);
        let pays = size <= SMALL || size * calls[id as usize] <= ALL_COPIES;
        if pays && module.function(id).counter.is_none() && height(&body) <= HEIGHT && body.can_be_inlined() {
            inlined_sizes[id as usize] = Some(size);
        }
        *module.body_mut(id) = body;
    }
}

fn height(node: &Node) -> usize {
    1 + node.children().iter().map(height).max().unwrap_or(0)
}
