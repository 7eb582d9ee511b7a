//! Finds and reads the files that `include` names.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashSet;
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::{Diagnostic, ErrorKind, Source, Span};

use super::parser;
use super::syntax::{Entry, Keys, Syntax};
use crate::document::{Format, Node, Value, properties, read_json, require_object};
use crate::load::{Loader, Location};

/// What a name without an extension stands for, in the order of merging.
const EXTENSIONS: [&str; 3] = ["properties", "json", "conf"];

/// What reading a file once more is charged, in bytes of memory: for each of its bytes, and for finding it. Files that
/// each include the next twice would otherwise never end.
const REPEAT_COST: (usize, usize) = (32, 16 << 10);

/// An `include` statement.
pub struct Include {
    pub name: String,
    pub lookup: Lookup,
    pub required: bool,
    pub span: Span,
}

/// Where an include is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookup {
    /// `"name"`: beside the including file, then on the classpath.
    Nearby,
    /// `file("name")`: in the working folder.
    File,
    /// `classpath("name")`: in the main file's folder, then in the working folder.
    Classpath,
}

type Found = Vec<(Arc<Source>, Location, Format)>;

type ReadFile = fn(&mut Loader, &Location) -> Result<Option<Arc<Source>>, Diagnostic>;

/// What the files of one document share while they are parsed.
pub struct Session<'l> {
    pub keys: Keys,
    loader: &'l mut Loader,
    /// The files being parsed, outermost first.
    open: Vec<Arc<Source>>,
    /// The first span of each file included so far.
    seen: HashSet<Span>,
    warned: HashSet<Span>,
    spent: usize,
}

impl<'l> Session<'l> {
    pub fn new(loader: &'l mut Loader) -> Self {
        let keys = Keys::with_hasher(Default::default());
        Self { keys, loader, open: Vec::new(), seen: HashSet::default(), warned: HashSet::default(), spent: 0 }
    }

    /// Parses a HOCON file in `folder`.
    pub fn parse(&mut self, source: &Arc<Source>, folder: &Location, depth: usize) -> Result<Vec<Entry>, Diagnostic> {
        self.open.push(Arc::clone(source));
        let entries = parser::parse(self, source, folder, depth);
        self.open.pop();
        entries
    }

    /// Reports a warning, once however often its file is included.
    pub fn warn(&mut self, warning: Diagnostic) {
        if warning.place.as_ref().is_none_or(|place| self.warned.insert(place.span)) {
            self.loader.warnings.push(warning.locate(&self.loader.sources));
        }
    }

    /// The entries that `include`, in a file in `folder`, stands for.
    pub fn include(&mut self, include: &Include, folder: &Location, depth: usize) -> Result<Vec<Entry>, Diagnostic> {
        let mut entries = Vec::new();
        for (source, location, format) in self.find(include, folder).map_err(|error| error.at(include.span))? {
            self.admit(&source, include, depth).map_err(|error| error.at(include.span))?;
            let read = match format {
                Format::Json => read_json(&source).and_then(require_object).map(|root| self.entries_of(root)),
                Format::Properties => properties::read(&source).map(|root| self.entries_of(root)),
                _ => self.parse(&source, &location.folder(), depth),
            };
            entries.append(&mut read.map_err(|error| match error.notes.len() {
                0..3 => error.note("included here", Some(include.span)),
                _ => error,
            })?);
        }
        Ok(entries)
    }

    fn admit(&mut self, source: &Arc<Source>, include: &Include, depth: usize) -> Result<(), Diagnostic> {
        if let Some(first) = self.open.iter().position(|open| Arc::ptr_eq(open, source)) {
            let names: Vec<&str> = self.open[first..].iter().chain([source]).map(|file| &*file.name).collect();
            return Err(Diagnostic::error(ErrorKind::Cycle, format!("include cycle: {}", names.join(" -> "))));
        }
        if depth >= MAX_NESTING {
            return Err(nesting_exceeded("includes"));
        }
        if source.text.trim_start().is_empty() {
            self.warn(Diagnostic::warning(ErrorKind::Syntax, format!("{} is empty", source.name)).at(include.span));
        }
        if self.seen.insert(source.span(0..0)) { Ok(()) } else { self.charge(source.text.len()) }
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        self.spent = self.spent.saturating_add(bytes.saturating_mul(REPEAT_COST.0)).saturating_add(REPEAT_COST.1);
        let limits = self.loader.options().limits;
        if self.spent > limits.memory() { Err(limits.memory_exceeded()) } else { Ok(()) }
    }

    fn find(&mut self, include: &Include, folder: &Location) -> Result<Found, Diagnostic> {
        let Include { name, required, span, .. } = include;
        let names = match Path::new(name).extension() {
            None => EXTENSIONS.map(|extension| format!("{name}.{extension}")).to_vec(),
            Some(extension) if EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) => {
                vec![name.clone()]
            }
            Some(_) => {
                let message = format!("cannot include {name}: only .conf, .json and .properties files load");
                if *required {
                    return Err(Diagnostic::error(ErrorKind::Io, message));
                }
                self.warn(Diagnostic::warning(ErrorKind::Io, message).at(*span));
                return Ok(Vec::new());
            }
        };
        let folders = self.folders(include, folder)?;
        // To a source with no folder of its own, the in-memory files are the working folder too.
        let main = Location::main_folder(None);
        let memory_only = (include.lookup == Lookup::File && self.loader.sandbox().home().is_none()).then_some(&main);
        for folder in folders.iter().chain(memory_only) {
            let found = self.read_all(folder, &names, Loader::memory_file)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        let has_classpath = self.loader.sandbox().home().is_some();
        let mut searched = false;
        for folder in folders.iter().filter(|_| has_classpath || include.lookup != Lookup::Classpath) {
            match self.read_all(folder, &names, Loader::included_file) {
                Ok(found) if found.is_empty() => searched |= folder.is_on_disk(),
                // The file was not where it belongs, and a fallback outside the sandbox is as good as empty.
                Err(error) if error.kind == ErrorKind::Denied && searched => {}
                found => return found,
            }
        }
        if *required {
            return Err(Diagnostic::error(ErrorKind::Io, format!("required include not found: {name}")));
        }
        for name in &names {
            let stand_in = if Format::of(name) == Format::Properties { "#" } else { "{}" };
            self.loader.note_missing(&Location::working_folder().join(name), stand_in);
        }
        Ok(Vec::new())
    }

    fn folders(&self, include: &Include, folder: &Location) -> Result<Vec<Location>, Diagnostic> {
        let (main, working) = (Location::main_folder(self.loader.sandbox().home()), Location::working_folder());
        Ok(match include.lookup {
            Lookup::File => vec![working],
            Lookup::Classpath if Path::new(&include.name).has_root() => {
                return Err(Diagnostic::error(ErrorKind::Syntax, "a classpath include takes a relative path"));
            }
            Lookup::Nearby if *folder != main => vec![folder.clone(), main, working],
            Lookup::Classpath | Lookup::Nearby => vec![main, working],
        })
    }

    fn read_all(&mut self, folder: &Location, names: &[String], read: ReadFile) -> Result<Found, Diagnostic> {
        let mut found = Vec::new();
        for name in names {
            let location = folder.join(name);
            found.extend(read(self.loader, &location)?.map(|source| (source, location, Format::of(name))));
        }
        Ok(found)
    }

    /// The fields of an object from another format, ready to be merged.
    fn entries_of(&mut self, object: Node) -> Vec<Entry> {
        let Value::Object(fields) = object.value else { return Vec::new() };
        let mut entries = Vec::with_capacity(fields.len());
        for field in fields {
            let span = field.node.span;
            let value = match field.node.value {
                Value::Object(_) => Syntax::Object(self.entries_of(field.node), span),
                _ => Syntax::Plain(field.node),
            };
            let key = self.keys.get_or_intern(&field.key);
            entries.push(Entry::Field { key, key_span: field.key_span, appends: false, value });
        }
        entries
    }
}
