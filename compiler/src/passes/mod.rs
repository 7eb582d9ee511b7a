//! Passes from IR to IR. All but `recursion` are optimisations, and change neither bytes, nor draws, nor errors.

mod recursion;

use crate::ir::Module;

/// Readies a module for the emitter.
pub fn run(module: &mut Module, optimize: bool) {
    recursion::run(module);
    _ = optimize;
}
