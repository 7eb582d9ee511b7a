//! Compiles an output format into a module, so that its quoting and escaping fold like any other pipe.

use lacevm_vm::processors::Builtin;

use crate::ir::{CALLER, Module, Node, Shape};
use crate::processors::builtin;

/// How an item is written. A front end that has records lays those out itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Form {
    /// Text as it is; a record as pretty JSON.
    #[default]
    Plain,
    /// Text as it is; a record as JSON on one line.
    Compact,
    /// JSON on one line: text as a string, a record as an object.
    Json,
}

/// Makes the module's first export write its text in `form`.
pub(crate) fn apply(module: &mut Module, form: Form) {
    if form != Form::Json || module.shape == Shape::Record {
        return;
    }
    let main = module.exports[0];
    let text = Node::Call { function: main, site: CALLER }.pipe(builtin(Builtin::EscapeJson), CALLER);
    let wrapper = module.add_function("<json>", None, Node::seq([Node::text("\""), text, Node::text("\"")]));
    module.functions[wrapper as usize].site = module.function(main).site;
    module.exports[0] = wrapper;
}
