//! Tracery grammars, as the npm package `tracery-grammar` 2.8.4 reads them.
//!
//! A file becomes a [`Grammar`] once. Each entry point makes a [`Plan`] of what it needs at run time, and lowers the
//! symbols that it reaches. Pushed text that holds tags comes back here, to [`Fragments`], while an item renders.

mod check;
mod detect;
mod english;
mod escapes;
mod fragments;
mod grammar;
mod growth;
mod lower;
mod modifiers;
mod parse;
mod plan;
mod replace;
mod scan;
mod scopes;
mod specials;
mod syntax;

use std::collections::BTreeSet;
use std::sync::Arc;

use lacevm_vm::{Diagnostic, Source, Sources};

pub(super) use self::detect::language_of_json;
use self::fragments::Fragments;
use self::grammar::Grammar;
use self::modifiers::Modifiers;
use self::plan::{Plan, Start};
use self::syntax::{Names, Rule, SymbolId, pushed_symbols};
use super::Frontend;
use crate::check::Findings;
use crate::document::read_json;
use crate::ir::{Module, Shape};
use crate::load::Loader;
use crate::{Options, Request};

const BARE_REPLACE: &str = "`replace` needs parameters, as in `replace(from,to)`";

#[derive(Debug)]
struct Tracery {
    grammar: Grammar,
    modifiers: Arc<Modifiers>,
    sources: Sources,
}

pub(super) fn parse(source: &Source, loader: &Loader, options: &Options) -> Result<Box<dyn Frontend>, Vec<Diagnostic>> {
    let grammar = read_json(source).and_then(|document| Grammar::new(&document)).map_err(|error| vec![error])?;
    Ok(Box::new(Tracery { grammar, modifiers: Arc::new(Modifiers::new(options)), sources: loader.sources.clone() }))
}

impl Frontend for Tracery {
    fn lower(&self, request: &Request) -> Result<Module, Diagnostic> {
        Ok(self.module(&self.start(request)?, request))
    }

    fn lower_rules(&self, request: &Request) -> Result<(Module, Vec<String>), Diagnostic> {
        let mut start = Start { rule: Rule::default(), ..self.start(request)? };
        let is_pushed = pushed_symbols(self.grammar.all_rules(), self.grammar.names.count());
        let is_defined = |&symbol: &SymbolId| is_pushed[symbol as usize] || !self.grammar.rules(symbol).is_empty();
        start.callable = (0..is_pushed.len() as SymbolId).filter(is_defined).collect();
        let names = start.callable.iter().map(|&symbol| start.names.name(symbol).to_owned()).collect();
        Ok((self.module(&start, request), names))
    }

    fn undefined_names(&self) -> BTreeSet<String> {
        let start = self.start(&Request::default()).map(|start| Start { rule: Rule::default(), ..start });
        start.map(|start| check::check(&self.grammar, &start, &self.modifiers).inputs).unwrap_or_default()
    }

    fn check(&self, request: &Request) -> Result<Findings, Diagnostic> {
        Ok(check::check(&self.grammar, &self.start(request)?, &self.modifiers))
    }
}

impl Tracery {
    fn start(&self, request: &Request) -> Result<Start, Diagnostic> {
        let mut names = Names::above(&self.grammar.names);
        let rule = parse::unplaced(&format!("#{}#", request.rule), &mut names)?;
        let inputs = request.inputs.iter().map(|name| names.intern(name)).collect();
        Ok(Start { rule, inputs, names: Arc::new(names), callable: Vec::new() })
    }

    fn module(&self, start: &Start, request: &Request) -> Module {
        let plan = Plan::new(&self.grammar, start, self.modifiers.clone());
        let empty = Module::new(self.sources.clone(), Shape::Line, &request.inputs);
        let mut module = lower::entry(&self.grammar, start, &plan, empty);
        if plan.expands {
            module.expander = Some(Arc::new(Fragments::new(Arc::new(plan))));
        }
        module
    }
}
