//! Passes from IR to IR. All but `recursion` are optimisations, and change neither bytes, nor draws, nor errors.

mod alphabets;
mod budget;
mod fold_pipes;
mod index_bindings;
mod inline;
mod merge_literals;
mod recursion;
mod slot_tests;
mod tables;
pub mod templates;
mod unfold_recursion;
mod unroll;

use self::budget::Budget;
use crate::Options;
use crate::ir::Module;

/// How often folding pipes and indexing bindings may each make work for the other.
const ROUNDS: usize = 4;

/// Readies a module for the emitter.
pub fn run(module: &mut Module, options: &Options) {
    recursion::run(module);
    if options.optimize {
        optimize_text(module, options.limits.max_frames);
        module.optimized = true;
    }
}

fn optimize_text(module: &mut Module, max_frames: usize) {
    module.functions.iter_mut().for_each(|function| function.body.rewrite(&mut tables::tabulate));
    let budget = &mut Budget::for_folding(module);
    let has_slots = module.slots.len() > module.inputs as usize;
    if has_slots {
        slot_tests::run(module);
    }
    unfold_recursion::run(module, max_frames);
    inline::run(module);
    if has_slots {
        unroll::run(module);
        slot_tests::run(module);
    }

    let live = &module.call_groups().concat();
    fold_pipes::run(module, live, budget);
    for _ in 0..ROUNDS {
        if !has_slots || !index_bindings::run(module, live, budget) {
            break;
        }
        fold_pipes::run(module, live, budget);
    }
    merge_literals::run(module, live);
}
