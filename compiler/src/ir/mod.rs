//! The intermediate representation that every language lowers to.
//!
//! A [`Module`] is a list of functions, each a tree of [`Node`]s that write text. Names are gone: what a name meant
//! has become a call, a slot, or a test of a slot. Trees are shallow, and chains of rules are calls, so code may
//! recurse over a tree but never across functions.

pub mod dynamic;
mod graph;
mod node;
mod stacks;
mod table;

use std::sync::Arc;

use lacevm_vm::bytecode::{Reentry, Site};
use lacevm_vm::expand::Expander;
use lacevm_vm::unique::Pool;
use lacevm_vm::{Sources, Span, Symbol};
use lasso::Rodeo;

pub use self::graph::components;
pub use self::node::{Node, Selector};
pub use self::stacks::StackOp;
pub use self::table::Table;

/// An index into [`Module::functions`].
pub type FunctionId = u32;
/// An index into [`Module::slots`].
pub type Slot = u32;
/// An index into [`Module::sites`].
pub type SiteId = u32;

/// Interned names.
pub type Names = Rodeo<Symbol, foldhash::fast::RandomState>;

/// An empty set of names.
pub fn no_names() -> Names {
    Rodeo::with_hasher(Default::default())
}

/// The site that has no place of its own: an error there marks the caller.
pub const CALLER: SiteId = 0;

/// A source, specialised for one entry point.
#[derive(Clone, Debug)]
pub struct Module {
    /// The functions.
    pub functions: Vec<Function>,
    /// The functions that are called from outside. An item starts at the first.
    pub exports: Vec<FunctionId>,
    /// The name of each slot.
    pub slots: Vec<Symbol>,
    /// How many of the first slots hold inputs. They are always set, and never stored to.
    pub inputs: u32,
    /// What each of the functions' counters allows.
    pub counters: Vec<Reentry>,
    /// The choices that are drawn from uniquely.
    pub pools: Vec<Pool>,
    /// Places in the source.
    pub sites: Vec<Site>,
    /// The names of functions and slots.
    pub symbols: Names,
    /// The files that `sites` point into.
    pub sources: Sources,
    /// What an item is.
    pub shape: Shape,
    /// Whether the optimiser has run, so that the emitter may fuse instructions too.
    pub optimized: bool,
    /// What [`StackOp::Expand`] calls.
    pub expander: Option<Arc<dyn Expander>>,
}

/// What the items of a module are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A grammar's text, which a batch ends with a newline.
    Line,
    /// A JSON object.
    Record,
    /// A template's text, to which a batch adds nothing.
    Document,
}

/// A rule, or any other piece of code that is called.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name in a disassembly.
    pub name: Symbol,
    /// What it writes.
    pub body: Node,
    /// The place for errors in nodes that have none.
    pub site: SiteId,
    /// The counter of its open frames. Functions that share one count together. After the `recursion` pass, just the
    /// functions that can reach themselves have one.
    pub counter: Option<u32>,
}

impl Module {
    /// A module with no functions, and a slot for each input.
    pub fn new(sources: Sources, shape: Shape, inputs: &[String]) -> Self {
        let mut symbols = no_names();
        Self {
            functions: Vec::new(),
            exports: Vec::new(),
            slots: inputs.iter().map(|name| symbols.get_or_intern(name)).collect(),
            inputs: inputs.len() as u32,
            counters: Vec::new(),
            pools: Vec::new(),
            sites: vec![Site::At { span: None, callee: None }],
            symbols,
            sources,
            shape,
            optimized: false,
            expander: None,
        }
    }

    /// Adds a function, written at `span`.
    pub fn add_function(&mut self, name: &str, span: Option<Span>, body: Node) -> FunctionId {
        let site = span.map_or(CALLER, |span| self.site(span));
        let name = self.symbols.get_or_intern(name);
        append(&mut self.functions, Function { name, body, site, counter: None })
    }

    /// Adds a slot.
    pub fn add_slot(&mut self, name: &str) -> Slot {
        append(&mut self.slots, self.symbols.get_or_intern(name))
    }

    /// A site at `span`.
    pub fn site(&mut self, span: Span) -> SiteId {
        append(&mut self.sites, Site::At { span: Some(span), callee: None })
    }

    /// The site of a call that shows as `callee` in an error's chain.
    pub fn call_site(&mut self, span: Option<Span>, callee: &str) -> SiteId {
        append(&mut self.sites, Site::At { span, callee: Some(self.symbols.get_or_intern(callee)) })
    }

    /// The function with that id.
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id as usize]
    }

    /// The body of the function with that id.
    pub fn body_mut(&mut self, id: FunctionId) -> &mut Node {
        &mut self.functions[id as usize].body
    }

    /// The functions that the exports can reach, in groups that call each other, callees first.
    pub fn call_groups(&self) -> Vec<Vec<FunctionId>> {
        components(self.functions.len(), self.exports.iter().copied(), |id| self.function(id).body.callees())
    }
}

/// Pushes `item`, and gives its index.
pub fn append<T>(list: &mut Vec<T>, item: T) -> u32 {
    list.push(item);
    list.len() as u32 - 1
}
