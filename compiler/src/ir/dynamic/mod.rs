//! The IR of templates: statements and expressions over values.
//!
//! Nothing here says what is true, how a value prints or what a missing field gives. A front end says so, by naming a
//! [`Builtin`] at each such place.

mod expr;
mod visit;

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use lacevm_vm::builtins::Builtin;
use lacevm_vm::machine::Rules;
use lacevm_vm::value::Owned;
use lacevm_vm::{Diagnostic, Sources, Span};

pub use self::expr::{Assumption, Expr, Head, Link, Op, Test};
pub use self::visit::Visitor;
use super::{Module, Node, Shape};
use crate::Request;

/// A whole template.
#[derive(Clone, Debug, Default)]
pub struct Template {
    /// Its functions. The first is the template's own body.
    pub routines: Vec<Routine>,
    /// The variables that all its functions share, and that inputs and data give values to.
    pub globals: Vec<Global>,
    /// What its builtins get from [`Call::host`](lacevm_vm::builtins::Call::host), in the units that it calls too.
    pub host: Option<Arc<dyn Any + Send + Sync>>,
    /// The grammar that it can call. The pipeline fills this in.
    pub rules: Option<Arc<Rules>>,
}

/// A function of a template.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    /// Its name in a disassembly.
    pub name: String,
    /// How many of its first locals take arguments. Missing ones are undefined, and extra ones are dropped.
    pub parameters: u32,
    /// How many locals it has. Each call starts with them undefined.
    pub locals: u32,
    /// What it does. Reaching the end returns an undefined value.
    pub body: Vec<Stmt>,
    /// Where it is defined.
    pub span: Span,
}

/// A variable that starts as the input of its name, or else the data's field, or else `predefined`.
#[derive(Clone, Debug, Default)]
pub struct Global {
    /// Its name.
    pub name: String,
    /// A builtin, a native function, or an undefined value.
    pub predefined: Owned,
    /// Whether a null in the data counts as a value, and not as none.
    pub nullable: bool,
    /// Whether reading it while it is undefined is an error.
    pub required: bool,
}

/// A place that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// A local of the running function.
    Local(u32),
    /// An entry of [`Template::globals`].
    Global(u32),
}

/// Names a loop or block for the statements inside it. The innermost one of a number is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

/// One step of a function.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Stmt {
    /// Writes a literal.
    Text(String),
    /// Writes a value with `printer`, a text builtin; through the open wrappers first, if `wrapped`.
    Emit { value: Expr, printer: &'static Builtin, wrapped: bool },
    /// Assigns.
    Set(Variable, Expr),
    /// Evaluates an expression for its effects.
    Evaluate(Expr),
    /// Runs the first arm whose test holds, or else `otherwise`.
    If { arms: Vec<(Test, Vec<Stmt>)>, otherwise: Vec<Stmt> },
    /// Runs the body for as long as the test holds.
    While { label: Label, test: Test, body: Vec<Stmt> },
    /// Runs the body for each item of a collection.
    For(Box<For>),
    /// Runs the body, which a `Break` can leave.
    Block(Label, Vec<Stmt>),
    /// Leaves a loop or block, from any depth of expressions. The text of the captures that it leaves is dropped.
    Break(Label),
    /// Goes on to a loop's next turn, in the same way.
    Continue(Label),
    /// Leaves the function with a value, in the same way.
    Return(Expr),
    /// Runs the body with one more wrapper; or, given none, without the innermost.
    Wrap(Option<Expr>, Vec<Stmt>),
    /// Ends the item with an error, which should have its place.
    Fail(Diagnostic),
}

/// A loop over a list, a map or an object with items. Any other value counts as empty.
#[derive(Clone, Debug)]
pub struct For {
    /// Its name for `Break`, `Continue` and the loop's status.
    pub label: Label,
    /// The collection, which is evaluated once.
    pub source: Expr,
    /// The local that takes each key, or each position.
    pub key: Option<u32>,
    /// The local that takes each item.
    pub item: u32,
    /// What runs for each.
    pub body: Vec<Stmt>,
    /// What runs in place of the loop when the collection is empty. It is outside the loop's label.
    pub empty: Vec<Stmt>,
}

impl Stmt {
    /// Writes a value with `printer`, past any wrappers.
    pub fn emit(value: Expr, printer: &'static Builtin) -> Self {
        Self::Emit { value, printer, wrapped: false }
    }
}

impl Routine {
    /// Adds a local.
    pub fn add_local(&mut self) -> u32 {
        self.locals += 1;
        self.locals - 1
    }
}

impl Template {
    /// Makes the host's functions the predefined values of the globals that have their names.
    pub fn define(&mut self, functions: &BTreeMap<String, Owned>) {
        for global in &mut self.globals {
            if let Some(function) = functions.get(&global.name) {
                global.predefined = function.clone();
            }
        }
    }

    /// The module whose items are this template's output. Its spans point into `sources`.
    pub fn into_module(self, sources: Sources, request: &Request) -> Module {
        let mut module = Module::new(sources, Shape::Document, &request.inputs);
        let main = module.add_function("<template>", None, Node::Template(Box::new(self)));
        module.exports.push(main);
        module
    }
}
