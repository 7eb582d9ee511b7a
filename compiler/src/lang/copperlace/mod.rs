//! Copperlace grammars.
//!
//! A document becomes a [`Grammar`] once. Each entry point then lowers the rules that it reaches.

mod check;
mod grammar;
mod loops;
mod lower;
mod names;
mod number;
mod record;
mod scope;
mod template;
mod weights;

use std::collections::BTreeSet;
use std::sync::Arc;

use lacevm_vm::{Diagnostic, Limits, Source, Sources};

use self::grammar::Grammar;
use self::scope::Scopes;
use super::{Bodies, Frontend};
use crate::check::Findings;
use crate::document::{self, Format};
use crate::form::Column;
use crate::ir::Module;
use crate::load::Loader;
use crate::{Options, Request};

#[derive(Debug)]
struct Copperlace {
    grammar: Grammar,
    scopes: Scopes,
    sources: Sources,
    limits: Limits,
    /// The paths that substitutions have copied.
    substituted: BTreeSet<String>,
}

pub(super) fn parse(
    source: &Arc<Source>,
    loader: &mut Loader,
    options: &Options,
) -> Result<Box<dyn Frontend>, Vec<Diagnostic>> {
    let document = document::read(loader, source, Format::of(&source.name)).map_err(|error| vec![error])?;
    let grammar = Grammar::build(document, options)?;
    let scopes = Scopes::of(&grammar, &options.limits).map_err(|error| vec![error])?;
    let substituted = std::mem::take(&mut loader.substituted);
    Ok(Box::new(Arc::new(Copperlace {
        grammar,
        scopes,
        substituted,
        sources: loader.sources.clone(),
        limits: options.limits,
    })))
}

impl Frontend for Arc<Copperlace> {
    fn lower(&self, request: &Request) -> Result<Module, Diagnostic> {
        lower::entries(self, request, &[&request.rule])
    }

    fn lower_with_tables(&self, request: &Request) -> Result<Module, Diagnostic> {
        lower::with_tables(self, request)
    }

    fn lower_lazily(&self, request: &Request) -> Option<(Module, Box<dyn Bodies>)> {
        lower::lazily(self, request).ok()
    }

    fn lower_rules(&self, request: &Request) -> Result<(Module, Vec<String>), Diagnostic> {
        lower::references(self, request)
    }

    fn undefined_names(&self) -> BTreeSet<String> {
        check::undefined_names(self)
    }

    fn check(&self, request: &Request) -> Result<Findings, Diagnostic> {
        check::check(self, request)
    }

    fn columns(&self, rule: &str) -> Vec<Column> {
        record::columns(&self.grammar, rule)
    }
}
