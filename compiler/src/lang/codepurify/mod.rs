//! Codepurify templates.

mod check;
mod lexer;
mod lower;
mod parser;
mod syntax;
mod trim;

use std::sync::Arc;

use lacevm_vm::{Diagnostic, Source, Sources};

use super::{Frontend, Trim};
use crate::check::Findings;
use crate::ir::Module;
use crate::load::Loader;
use crate::{Options, Request};

#[derive(Debug)]
struct Codepurify {
    pieces: Vec<syntax::Piece>,
    source: Arc<Source>,
    sources: Sources,
}

pub(super) fn parse(
    source: &Arc<Source>,
    loader: &mut Loader,
    options: &Options,
) -> Result<Box<dyn Frontend>, Vec<Diagnostic>> {
    let mut pieces = parser::parse(source)?;
    if let Some(Trim::BlockLines) = options.trim {
        trim::block_lines(&source.text, &mut pieces);
    }
    Ok(Box::new(Codepurify { pieces, source: source.clone(), sources: loader.sources.clone() }))
}

impl Frontend for Codepurify {
    fn lower(&self, request: &Request) -> Result<Module, Diagnostic> {
        Ok(lower::template(&self.pieces, &self.source).into_module(self.sources.clone(), request))
    }

    fn check(&self, request: &Request) -> Result<Findings, Diagnostic> {
        Ok(check::template(&self.pieces, &request.inputs))
    }
}
