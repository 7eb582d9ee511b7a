//! The way from a parsed source to bytecode, and what steers it.

use std::collections::BTreeMap;
use std::sync::Arc;

use lacevm_vm::value::Owned;
use lacevm_vm::{Diagnostic, Limits};

use crate::form::{self, Form};
use crate::ir::Module;
use crate::lang::{Frontend, Trim};
use crate::passes;
use crate::processors::Processors;

/// What holds for every entry point of a source.
#[derive(Clone, Debug)]
pub struct Options {
    /// Bounds on what the source may cost.
    pub limits: Limits,
    /// Whether the optimising passes run.
    pub optimize: bool,
    /// The processors that the source can name.
    pub processors: Processors,
    /// Whether Tracery's modifiers give correct English, and the builtin processors are modifiers too.
    pub english: bool,
    /// The host's functions, which a template can call by name unless its data hides them.
    pub functions: BTreeMap<String, Owned>,
    /// The grammar whose rules a template can call.
    pub grammar: Option<Arc<dyn Frontend>>,
    /// How a template's text is trimmed, if not in its language's default way.
    pub trim: Option<Trim>,
    /// Where Copper's `t` looks before it looks for a file.
    #[cfg(feature = "copper")]
    pub template_loader: Option<crate::lang::copper::TemplateLoader>,
    /// Cottle's delimiters and escape.
    #[cfg(feature = "cottle")]
    pub delimiters: crate::lang::cottle::Delimiters,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            optimize: true,
            processors: Processors::default(),
            english: false,
            functions: BTreeMap::new(),
            grammar: None,
            trim: None,
            #[cfg(feature = "copper")]
            template_loader: None,
            #[cfg(feature = "cottle")]
            delimiters: Default::default(),
        }
    }
}

/// What one entry point's bytecode is specialised for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Request {
    /// The start rule. A template has none, and ignores it.
    pub rule: String,
    /// The distinct names of the inputs, in the order of their slots.
    pub inputs: Vec<String>,
    /// How often a Copperlace rule may be entered while it is open.
    pub max_recursion_depth: u32,
    /// How an item is written.
    pub form: Form,
    /// Whether every weight above 0 counts as 1, as in the second stage of distinct items.
    pub even_odds: bool,
    /// Whether rules may wait to be compiled until an item reaches them.
    pub lazy: bool,
}

/// Lowers `source` for `request`, and readies the result for [`emit`](crate::emit::emit).
pub fn prepare(source: &dyn Frontend, request: &Request, options: &Options) -> Result<Module, Diagnostic> {
    let mut module =
        if options.optimize && !request.even_odds { source.lower_with_tables(request) } else { source.lower(request) }?;
    passes::templates::run(&mut module, options);
    crate::rules::attach(&mut module, request, options)?;
    if request.even_odds {
        crate::count::even_odds(&mut module);
    }
    form::apply(&mut module, request.form);
    passes::run(&mut module, options);
    Ok(module)
}
