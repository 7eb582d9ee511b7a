//! HOCON, extended with structured `{% for %}` blocks.
//!
//! ```text
//! text --lexer, parser, include--> syntax --bind--> graph --resolve, build--> Node
//! ```
//!
//! Substitutions may point forwards, so the document becomes a graph of lazy expressions. A field that refers to its
//! own earlier value is tied to that value when the graph is made; all that is left is to evaluate it.

mod bind;
mod build;
mod graph;
mod include;
mod lexer;
mod parser;
mod resolve;
mod syntax;

use std::sync::Arc;

use lacevm_vm::{Diagnostic, Source};

use super::Node;
use crate::load::{Loader, Location};

/// Reads the main file of a grammar.
pub fn read(loader: &mut Loader, source: &Arc<Source>) -> Result<Node, Diagnostic> {
    let folder = Location::main_folder(loader.sandbox().home());
    let mut session = include::Session::new(loader);
    let entries = session.parse(source, &folder, 0)?;
    let keys = session.keys;
    let graph = bind::bind(entries, source.span(0..source.text.len()))?;
    build::build(resolve::Resolver::new(graph, &keys, loader))
}
