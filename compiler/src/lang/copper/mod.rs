//! Copper templates.

mod check;
mod lexer;
mod library;
mod lower;
mod names;
mod parser;
mod syntax;

use std::sync::Arc;

use lacevm_vm::builtins::copper::Host;
use lacevm_vm::{Diagnostic, Source, Sources};

use self::library::Files;
pub use self::library::TemplateLoader;
use self::syntax::File;
use super::Frontend;
use crate::check::Findings;
use crate::ir::Module;
use crate::ir::dynamic::Template;
use crate::load::Loader;
use crate::{Options, Request};

#[derive(Debug)]
struct Copper {
    main: File,
    sources: Sources,
    /// Shared by all the program's entries.
    files: Arc<Files>,
}

pub(super) fn parse(
    source: &Source,
    loader: &mut Loader,
    options: &Options,
) -> Result<Box<dyn Frontend>, Vec<Diagnostic>> {
    let main = parser::parse(source)?;
    let files = Arc::new(Files::new(loader.clone(), options.clone()));
    Ok(Box::new(Copper { main, sources: loader.sources.clone(), files }))
}

impl Frontend for Copper {
    fn lower(&self, request: &Request) -> Result<Module, Diagnostic> {
        let host = Arc::new(Host(self.files.clone()));
        let template = Template { host: Some(host), ..lower::file(&self.main, &self.files.options) };
        Ok(template.into_module(self.sources.clone(), request))
    }

    fn check(&self, request: &Request) -> Result<Findings, Diagnostic> {
        check::program(&self.main, &request.inputs, &self.files)
    }
}
