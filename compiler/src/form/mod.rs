//! Compiles an output format into a module, so that its quoting and escaping fold like any other pipe.

pub mod csv;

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
    /// A row of CSV: text as one cell, a record as a cell for each [`Column`].
    Csv {
        /// Whether text that a spreadsheet would run as a formula gets a `'` before it.
        guard: bool,
    },
}

/// A column of the table that a batch makes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// The keys that lead to its values, joined by dots.
    pub name: String,
    /// What its cells hold. That is the same in every item.
    pub kind: ColumnKind,
}

/// What the cells of a [`Column`] hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnKind {
    /// Any text.
    String,
    /// An `i64` in decimal.
    Integer,
    /// An `f64` in decimal.
    Float,
    /// `true` or `false`.
    Boolean,
    /// Nothing: the text is empty.
    Null,
    /// JSON text: an array, an empty object, or an integer too large for an `i64`.
    Json,
}

impl Column {
    #[doc(hidden)]
    pub fn new(name: impl Into<String>, kind: ColumnKind) -> Self {
        Self { name: name.into(), kind }
    }
}

/// Makes the module's first export write its text in `form`.
pub(crate) fn apply(module: &mut Module, form: Form) {
    let main = module.exports[0];
    let text = Node::Call { function: main, site: CALLER };
    let (name, body) = match form {
        _ if module.shape == Shape::Record => return,
        Form::Plain | Form::Compact => return,
        Form::Json => ("<json>", json_string(text)),
        Form::Csv { guard } => ("<csv>", csv::row(vec![csv::Cell::Text(text)], guard, module)),
    };
    let wrapper = module.add_function(name, None, body);
    module.functions[wrapper as usize].site = module.function(main).site;
    module.exports[0] = wrapper;
}

/// `text` as a JSON string.
pub(crate) fn json_string(text: Node) -> Node {
    Node::seq([Node::text("\""), text.pipe(builtin(Builtin::EscapeJson), CALLER), Node::text("\"")])
}
