//! The front ends. Each parses a source once, and lowers it to the shared IR for each entry point.

#[cfg(feature = "capy")]
pub mod capy;
#[cfg(any(feature = "cottle", feature = "copper", feature = "codepurify"))]
#[cfg_attr(not(feature = "copper"), allow(dead_code, reason = "only Copper uses all of it"))]
mod chain;
#[cfg(feature = "codepurify")]
mod codepurify;
#[cfg(feature = "copper")]
pub mod copper;
#[cfg(feature = "copperlace")]
mod copperlace;
#[cfg(feature = "cottle")]
pub mod cottle;
#[cfg(any(feature = "cottle", feature = "copper", feature = "codepurify"))]
#[cfg_attr(not(feature = "copper"), allow(dead_code, reason = "only Copper uses all of it"))]
mod cursor;
#[cfg(feature = "tracery")]
mod tracery;
mod trim;

use std::any::Any;
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;

use lacevm_vm::{Diagnostic, ErrorKind, Source};

pub use self::trim::Trim;
use crate::check::Findings;
use crate::form::Column;
use crate::ir::{FunctionId, Module};
use crate::load::Loader;
use crate::{Options, Request};

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Copperlace grammars: HOCON, or TOML, JSON or properties when the source's name says so.
    Copperlace,
    /// Tracery grammars.
    Tracery,
    /// Cottle templates.
    Cottle,
    /// Copper templates.
    Copper,
    /// Codepurify templates.
    Codepurify,
    /// Capy libraries.
    Capy,
}

impl Language {
    /// Every language, whether or not its cargo feature is on.
    pub const ALL: &[Self] =
        &[Self::Copperlace, Self::Tracery, Self::Cottle, Self::Copper, Self::Codepurify, Self::Capy];

    /// Its name in lower case, as `--lang` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Copperlace => "copperlace",
            Self::Tracery => "tracery",
            Self::Cottle => "cottle",
            Self::Copper => "copper",
            Self::Codepurify => "codepurify",
            Self::Capy => "capy",
        }
    }

    /// The language with that name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
    }
}

/// A parsed source.
pub trait Frontend: Any + Debug + Send + Sync {
    /// The source as IR, for one entry point.
    fn lower(&self, request: &Request) -> Result<Module, Diagnostic>;

    /// The same for the optimiser, to which a choice among literals may as well come as a table.
    fn lower_with_tables(&self, request: &Request) -> Result<Module, Diagnostic> {
        self.lower(request)
    }

    /// The same with the bodies of rules left for later, if the language can do that and the request is good.
    fn lower_lazily(&self, _request: &Request) -> Option<(Module, Box<dyn Bodies>)> {
        None
    }

    /// A grammar as IR for a template to call, and the names of the module's last exports. Those may run in any order,
    /// any number of times in one item.
    fn lower_rules(&self, _request: &Request) -> Result<(Module, Vec<String>), Diagnostic> {
        Err(Diagnostic::error(
            ErrorKind::Usage,
            "a template can only call the rules of a Copperlace or Tracery grammar",
        ))
    }

    /// The names that any of a grammar's rules reads and none defines.
    fn undefined_names(&self) -> BTreeSet<String> {
        BTreeSet::new()
    }

    /// What may go wrong when rendering that entry point, and what it needs.
    fn check(&self, request: &Request) -> Result<Findings, Diagnostic> {
        self.lower(request).map(|_| Findings::default())
    }

    /// The columns of a structured rule.
    fn columns(&self, _rule: &str) -> Vec<Column> {
        Vec::new()
    }
}

/// The rest of a module that was lowered lazily.
pub trait Bodies: Send + Sync {
    /// Gives the function its body if it was left without. That may add functions, slots, counters and pools.
    fn lower(&mut self, module: &mut Module, function: FunctionId) -> Result<(), Diagnostic>;
}

/// The language of a file, by its extension; for JSON, by how it refers to its own keys.
pub fn detect(source: &Source) -> Result<Language, Diagnostic> {
    let extension = Path::new(&source.name).extension().map(|extension| extension.to_string_lossy().to_lowercase());
    match extension.as_deref() {
        #[cfg(feature = "tracery")]
        Some("json") => tracery::language_of_json(source),
        #[cfg(not(feature = "tracery"))]
        Some("json") => Ok(Language::Copperlace),
        Some("conf" | "hocon" | "toml" | "properties") => Ok(Language::Copperlace),
        Some("cottle") => Ok(Language::Cottle),
        Some("copper") => Ok(Language::Copper),
        Some("codepurify" | "code") => Ok(Language::Codepurify),
        Some("capy") => Ok(Language::Capy),
        _ => Err(Diagnostic::error(
            ErrorKind::Usage,
            format!("cannot tell the language of {} from its name", source.name),
        )
        .help("give --lang copperlace, tracery, cottle, copper, codepurify or capy")),
    }
}

/// Parses `source`, and whatever it includes. Gives every error that it can find, not just the first.
#[allow(unreachable_patterns, unused_variables, reason = "they depend on the cargo features")]
pub fn parse(
    language: Language,
    source: &Arc<Source>,
    loader: &mut Loader,
    options: &Options,
) -> Result<Box<dyn Frontend>, Vec<Diagnostic>> {
    if options.grammar.is_some() && !matches!(language, Language::Cottle | Language::Copper | Language::Capy) {
        let message = format!("only Cottle, Copper and Capy can call a grammar, and this is {}", language.name());
        return Err(vec![Diagnostic::error(ErrorKind::Usage, message)]);
    }
    if let Some(trim) = &options.trim {
        trim.check(language).map_err(|error| vec![error])?;
    }
    match language {
        #[cfg(feature = "capy")]
        Language::Capy => capy::parse(source, loader, options),
        #[cfg(feature = "cottle")]
        Language::Cottle => cottle::parse(source, loader, options),
        #[cfg(feature = "copper")]
        Language::Copper => copper::parse(source, loader, options),
        #[cfg(feature = "codepurify")]
        Language::Codepurify => codepurify::parse(source, loader, options),
        #[cfg(feature = "copperlace")]
        Language::Copperlace => copperlace::parse(source, loader, options),
        #[cfg(feature = "tracery")]
        Language::Tracery => tracery::parse(source, loader, options),
        _ => {
            let message = format!("this build of lacevm leaves out the cargo feature `{}`", language.name());
            Err(vec![Diagnostic::error(ErrorKind::Unsupported, message)])
        }
    }
}
