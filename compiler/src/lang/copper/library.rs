//! The files that `t` renders. Each is read when a call first names it, and compiled once for all threads.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock};

use foldhash::HashMap;
use lacevm_vm::builtins::copper::{Library, helper};
use lacevm_vm::{Bytecode, Diagnostic, ErrorKind, Source, Sources, Span};

use super::{lower, parser};
use crate::emit::emit;
use crate::load::Loader;
use crate::{Options, Request, passes};

/// How many names are remembered beyond one for each file, and how long one may be. A template can spell one file in
/// endless ways.
const REMEMBERED_NAMES: usize = 1024;
const LONGEST_REMEMBERED: usize = 512;

/// The longest name, in bytes. No file system takes a longer path.
const LONGEST_NAME: usize = 4096;

/// The steps that asking the file system costs: for a name, and for each of its bytes.
const SEARCH_STEPS: (usize, usize) = (4000, 400);

/// The host's way to find a template's text by its name.
#[derive(Clone)]
pub struct TemplateLoader(pub Arc<Load>);

type Load = dyn Fn(&str) -> Result<Option<String>, String> + Send + Sync;

impl fmt::Debug for TemplateLoader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("TemplateLoader")
    }
}

type Compiled = Result<Arc<Bytecode>, Diagnostic>;

#[derive(Debug)]
pub(super) struct Files {
    pub options: Options,
    by_name: RwLock<HashMap<Box<str>, Arc<Bytecode>>>,
    store: Mutex<Store>,
}

#[derive(Debug)]
struct Store {
    loader: Loader,
    /// What the host's loader gave.
    supplied: HashMap<Box<str>, Arc<Source>>,
    /// By the start of the file.
    compiled: HashMap<Span, Compiled>,
}

impl Files {
    pub fn new(loader: Loader, options: Options) -> Self {
        let store = Store { loader, supplied: HashMap::default(), compiled: HashMap::default() };
        Self { options, by_name: RwLock::default(), store: Mutex::new(store) }
    }

    /// The file that a template calls `name`.
    pub fn source(&self, name: &str) -> Result<Arc<Source>, Diagnostic> {
        self.read(&mut self.store(), name)
    }

    /// The files read so far.
    pub fn sources(&self) -> Sources {
        self.store().loader.sources.clone()
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read(&self, store: &mut Store, name: &str) -> Result<Arc<Source>, Diagnostic> {
        let name = name.trim_start_matches('/');
        if name.is_empty() || name.len() > LONGEST_NAME {
            let message = format!("the name of a template has 1 to {LONGEST_NAME} bytes, not {}", name.len());
            return Err(Diagnostic::error(ErrorKind::Io, message));
        }
        if let Some(source) = store.supplied.get(name) {
            return Ok(Arc::clone(source));
        }
        if let Some(TemplateLoader(load)) = &self.options.template_loader {
            let failed = |why| Diagnostic::error(ErrorKind::Io, format!("cannot load the template {name:?}: {why}"));
            if let Some(text) = load(name).map_err(failed)? {
                let source = store.loader.main_text(name, &text)?;
                store.supplied.insert(name.into(), Arc::clone(&source));
                return Ok(source);
            }
        }
        store.loader.named_file(name)?.ok_or_else(|| {
            Diagnostic::error(ErrorKind::Io, format!("cannot find the template {name:?}"))
                .help("a name is a path from the main file's folder, with its extension")
        })
    }

    fn compile(&self, source: &Source, sources: &Sources) -> Compiled {
        let file = parser::parse(source).map_err(|mut errors| errors.swap_remove(0).locate(sources))?;
        let mut module = lower::file(&file, &self.options).into_module(sources.clone(), &Request::default());
        passes::templates::run(&mut module, &self.options);
        Ok(Arc::new(emit(module)))
    }
}

impl Library for Files {
    fn template(&self, name: &str) -> Result<(Arc<Bytecode>, usize), Diagnostic> {
        if let Some(unit) = self.by_name.read().unwrap_or_else(PoisonError::into_inner).get(name) {
            return Ok((Arc::clone(unit), name.len() / 16));
        }
        let store = &mut *self.store();
        let source = self.read(store, name)?;
        let compiled = store.compiled.entry(source.span(0..0));
        let unit = compiled.or_insert_with(|| self.compile(&source, &store.loader.sources)).clone()?;

        let mut by_name = self.by_name.write().unwrap_or_else(PoisonError::into_inner);
        // A first call costs what a later one does, so that an item's outcome does not depend on those before it. Only
        // a template that makes up names pays for its searches.
        if by_name.len() >= REMEMBERED_NAMES + store.compiled.len() || name.len() > LONGEST_REMEMBERED {
            return Ok((unit, SEARCH_STEPS.0 + SEARCH_STEPS.1 * name.len().min(LONGEST_NAME) + name.len() / 16));
        }
        by_name.insert(name.into(), Arc::clone(&unit));
        Ok((unit, name.len() / 16))
    }

    fn has_helper(&self, name: &str) -> bool {
        helper(name).is_some() || self.options.functions.contains_key(name)
    }
}
