//! Cottle templates, as version 2.1 of the original reads them.

mod delimiters;
mod lexer;
mod lower;
mod parser;
mod syntax;
mod trim;

use lacevm_vm::builtins::cottle::LIBRARY;
use lacevm_vm::{Diagnostic, Source, Sources};

pub use self::delimiters::Delimiters;
use super::Frontend;
use crate::check::{Findings, check_template};
use crate::ir::Module;
use crate::ir::dynamic::Template;
use crate::load::Loader;
use crate::{Options, Request};

#[derive(Debug)]
struct Cottle {
    template: Template,
    sources: Sources,
    options: Options,
}

pub(super) fn parse(
    source: &Source,
    loader: &mut Loader,
    options: &Options,
) -> Result<Box<dyn Frontend>, Vec<Diagnostic>> {
    let parsed =
        options.delimiters.validate().and_then(|()| parser::parse(source, &options.delimiters, options.trim.as_ref()));
    let (body, notices) = parsed.map_err(|error| vec![options.delimiters.explain(error)])?;
    loader.warnings.extend(notices.into_iter().map(|notice| notice.locate(&loader.sources)));
    Ok(Box::new(Cottle { template: lower::lower(body), sources: loader.sources.clone(), options: options.clone() }))
}

impl Frontend for Cottle {
    fn lower(&self, request: &Request) -> Result<Module, Diagnostic> {
        Ok(self.template.clone().into_module(self.sources.clone(), request))
    }

    fn check(&self, _: &Request) -> Result<Findings, Diagnostic> {
        check_template(self.template.clone(), &LIBRARY.map(|builtin| builtin.name), &self.options)
    }
}
