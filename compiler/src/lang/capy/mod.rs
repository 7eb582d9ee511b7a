//! Capy libraries, and the scripts that they transpile.
//!
//! A library is parsed (`library`) into two halves. Its headers become a `grammar`, against which a `script` is matched
//! to give a value. Its bodies are lowered (`lower`) to a template that takes this value as data.

mod budget;
mod check;
mod cursor;
mod expr;
mod grammar;
mod helpers;
mod lexer;
mod library;
mod lower;
mod script;
mod syntax;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use lacevm_vm::{Diagnostic, ErrorKind, Limits, Source, Sources, Span};

use self::budget::Budget;
use self::check::Usage;
use self::grammar::Grammar;
pub use self::script::Invocation;
use super::Frontend;
use crate::check::{Findings, check_template};
use crate::ir::Module;
use crate::ir::dynamic::Template;
use crate::load::{Loader, Sandbox};
use crate::{Options, Request};

/// The field of the data that holds the matched script. No identifier can spell it.
const SCRIPT: &str = "<script>";

/// A library.
#[derive(Debug)]
pub struct Capy {
    grammar: Grammar,
    /// The pattern of each function, as messages show it.
    patterns: Arc<[String]>,
    template: Template,
    usage: Usage,
    /// Tells the scripts that were matched against this text from all others.
    fingerprint: i64,
    sources: Sources,
    /// The grants alone: a library has no right to its own folder.
    sandbox: Sandbox,
    options: Options,
}

pub(super) fn parse(
    source: &Source,
    loader: &mut Loader,
    options: &Options,
) -> Result<Box<dyn Frontend>, Vec<Diagnostic>> {
    let in_order = |mut errors: Vec<Diagnostic>| {
        errors.sort_by_key(|error| error.place.as_ref().map(|place| place.span));
        errors.dedup_by_key(|error| error.place.as_ref().map(|place| place.span));
        errors
    };
    // A low limit is meant for what scripts make the library do, and should not keep it from loading.
    let max_memory = options.limits.max_memory.max(Limits::default().max_memory);
    let library = library::parse(source, &Budget::new(Limits { max_memory, ..options.limits }))?;
    let grammar = Grammar::new(&library).map_err(in_order)?;
    let fingerprint = BuildHasherDefault::<DefaultHasher>::new().hash_one(&source.text) as i64;
    let mut usage = Usage::new(source, &library, &grammar);
    let template = lower::lower(source, &library, &grammar, fingerprint, options, &mut usage).map_err(in_order)?;
    Ok(Box::new(Capy {
        patterns: grammar.rules.iter().map(ToString::to_string).collect(),
        grammar,
        template,
        usage,
        fingerprint,
        sources: loader.sources.clone(),
        sandbox: Loader::new(loader.options().clone()).sandbox().clone(),
        options: options.clone(),
    }))
}

impl Frontend for Capy {
    fn lower(&self, request: &Request) -> Result<Module, Diagnostic> {
        let mut template = self.template.clone();
        lower::add_inputs(&mut template, &request.inputs);
        Ok(template.into_module(self.sources.clone(), request))
    }

    fn check(&self, request: &Request) -> Result<Findings, Diagnostic> {
        let mut findings = self.usage.check(&self.grammar, &request.inputs);
        // The inputs of the template are the script alone, but it knows which rules of a grammar are called.
        findings.warnings.extend(check_template(self.template.clone(), &[], &self.options)?.warnings);
        Ok(findings)
    }
}

/// The error for a construct of the original that lacevm does not have.
fn not_supported(construct: &str, span: Span) -> Diagnostic {
    Diagnostic::error(ErrorKind::Unsupported, format!("{construct} is not supported")).at(span)
}
