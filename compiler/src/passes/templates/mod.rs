//! Passes over templates.

use crate::Options;
use crate::ir::{Module, Node};

/// Gives the module's template the host's functions.
pub fn run(module: &mut Module, options: &Options) {
    for function in &mut module.functions {
        let Node::Template(template) = &mut function.body else { continue };
        for global in &mut template.globals {
            if let Some(function) = options.functions.get(&global.name) {
                global.predefined = function.clone();
            }
        }
    }
}
