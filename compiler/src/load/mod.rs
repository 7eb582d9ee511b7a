//! Reads and decodes files, within what the host has granted.

pub mod decode;
mod location;
mod sandbox;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lacevm_vm::{Diagnostic, ErrorKind, Limits, Severity, Source, Sources};

pub use location::Location;
pub use sandbox::Sandbox;

/// How files are read, and which a source may ask for.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// Bounds on the size of files, and on what substitutions make of them.
    pub limits: Limits,
    /// The encoding of files that have no byte-order mark.
    pub encoding: Option<String>,
    /// Whether a source may read environment variables.
    pub allow_env: bool,
    /// The folders a source may read, besides the main file's.
    pub allow_read: Vec<PathBuf>,
    /// Lets HOCON, and nothing else, read any include and the environment.
    pub trust_includes: bool,
    /// Files by their path from the main file's folder, consulted before the disk. `<cwd>/name` is a file in the
    /// working folder, and `<env>/NAME` an environment variable.
    pub files: Vec<(String, String)>,
}

/// Reads the files of one program, and keeps them for its messages.
#[derive(Clone, Debug)]
pub struct Loader {
    /// Every file read so far.
    pub sources: Sources,
    /// What was odd about them.
    pub warnings: Vec<Diagnostic>,
    /// The dotted paths that HOCON substitutions have copied, which a check counts as used.
    pub substituted: BTreeSet<String>,
    options: LoadOptions,
    sandbox: Sandbox,
    /// The files from disk by their real paths, so that each is read once.
    from_disk: HashMap<PathBuf, Arc<Source>>,
    /// What the source asked for, by in-memory path.
    named: BTreeMap<String, Arc<Source>>,
    /// The same for variables, and for stand-ins of missing files.
    answers: BTreeMap<String, String>,
}

impl Loader {
    /// A loader that has read nothing.
    pub fn new(options: LoadOptions) -> Self {
        Self {
            sources: Sources::default(),
            warnings: Vec::new(),
            substituted: BTreeSet::new(),
            sandbox: Sandbox::new(&options),
            options,
            from_disk: HashMap::new(),
            named: BTreeMap::new(),
            answers: BTreeMap::new(),
        }
    }

    /// The options it was made with.
    pub fn options(&self) -> &LoadOptions {
        &self.options
    }

    /// What the source may read. Clone it, after the main file is loaded, to read while rendering.
    pub fn sandbox(&self) -> &Sandbox {
        &self.sandbox
    }

    /// Reads the main file, and grants its folder.
    pub fn main_file(&mut self, path: &Path) -> Result<Arc<Source>, Diagnostic> {
        let source = self.host_file(path)?;
        // The folder of a pipe or a device, such as `/dev/stdin`, is not the grammar's own.
        if path.is_file() && path.parent() != Some(Path::new("/dev")) {
            self.sandbox.set_home(path.parent().unwrap_or(Path::new("")));
            self.from_disk.extend(sandbox::resolve(path).map(|real| (real, Arc::clone(&source))));
        }
        Ok(source)
    }

    /// Takes a string as the main file. It has no folder.
    pub fn main_text(&mut self, name: &str, text: &str) -> Result<Arc<Source>, Diagnostic> {
        if text.len() > self.options.limits.max_source {
            return Err(self.options.limits.source_exceeded(name));
        }
        self.add(name, without_mark(text).to_owned())
    }

    /// Reads a stream as the main file. It has no folder.
    pub fn main_reader(&mut self, name: &str, reader: &mut dyn Read) -> Result<Arc<Source>, Diagnostic> {
        let bytes = sandbox::read_all(reader, 0, name, &self.options.limits)?;
        self.add_bytes(name, bytes)
    }

    /// Reads a file that the host names, such as data. It needs no grant, and gives none.
    pub fn host_file(&mut self, path: &Path) -> Result<Arc<Source>, Diagnostic> {
        let name = path.display().to_string();
        let bytes = sandbox::read_file(path, &name, &self.options.limits)?;
        self.add_bytes(&name, bytes)
    }

    /// Reads a file that a source names, relative to the main file's folder; `None` if there is none.
    pub fn named_file(&mut self, name: &str) -> Result<Option<Arc<Source>>, Diagnostic> {
        let location = self.sandbox.locate(name);
        match self.memory_file(&location)? {
            Some(source) => Ok(Some(source)),
            None => self.disk_file(&location, false),
        }
    }

    /// The in-memory file at `location`, if there is one.
    pub fn memory_file(&mut self, location: &Location) -> Result<Option<Arc<Source>>, Diagnostic> {
        let sandbox = self.sandbox.clone();
        let Some(text) = sandbox.in_memory(&location.key) else { return Ok(None) };
        if !self.named.contains_key(&location.key) {
            let source = self.main_text(&location.key, text)?;
            self.named.insert(location.key.clone(), source);
        }
        Ok(self.named.get(&location.key).cloned())
    }

    /// The file on disk that a HOCON include at `location` means, if there is one.
    pub fn included_file(&mut self, location: &Location) -> Result<Option<Arc<Source>>, Diagnostic> {
        self.disk_file(location, self.options.trust_includes)
    }

    /// Notes that nothing is at `location`. A rebuilt program may not look at the disk, and finds `stand_in` there.
    pub fn note_missing(&mut self, location: &Location, stand_in: &str) {
        self.answers.insert(location.key.clone(), stand_in.to_owned());
    }

    /// The environment variable that a HOCON substitution falls back to, if it is set.
    pub fn substituted_variable(&mut self, name: &str) -> Result<Option<String>, Diagnostic> {
        let value = match self.sandbox.env(name) {
            Err(_) if self.options.trust_includes => sandbox::variable(name),
            answer => answer?,
        };
        self.answers.extend(value.clone().map(|value| (location::variable_key(name), value)));
        Ok(value)
    }

    /// All that the source has read. With these as [`LoadOptions::files`] and no grants, the main text gives the same
    /// program anywhere.
    pub fn files_read(&self) -> Vec<(String, String)> {
        let files = self.named.iter().map(|(key, source)| (key.clone(), source.text.clone()));
        self.answers.clone().into_iter().chain(files).collect()
    }

    fn disk_file(&mut self, location: &Location, trusted: bool) -> Result<Option<Arc<Source>>, Diagnostic> {
        let Some(path) = &location.path else { return Ok(None) };
        let name = path.display().to_string();
        let real = if trusted { sandbox::resolve(path) } else { Some(self.sandbox.check(path)?) };
        let Some(real) = real.map_or(Ok(None), |real| sandbox::existing_file(real, &name))? else { return Ok(None) };
        let source = match self.from_disk.get(&real) {
            Some(source) => Arc::clone(source),
            None => {
                let bytes = sandbox::read_file(&real, &name, &self.options.limits)?;
                self.add_bytes(&name, bytes)?
            }
        };
        self.from_disk.insert(real, Arc::clone(&source));
        self.named.insert(location.key.clone(), Arc::clone(&source));
        Ok(Some(source))
    }

    fn add_bytes(&mut self, name: &str, bytes: Vec<u8>) -> Result<Arc<Source>, Diagnostic> {
        let decoded = decode::decode(name, bytes, self.options.encoding.as_deref())?;
        let source = self.add(name, decoded.text)?;
        if let Some((remark, offset)) = decoded.remark {
            let remark = remark.at(source.span(offset..offset + 1));
            if remark.severity == Severity::Error {
                return Err(remark.locate(&self.sources));
            }
            self.warnings.push(remark.locate(&self.sources));
        }
        Ok(source)
    }

    fn add(&mut self, name: &str, text: String) -> Result<Arc<Source>, Diagnostic> {
        self.sources.add(name.to_owned(), text).ok_or_else(|| {
            Diagnostic::error(ErrorKind::Limit, format!("source limit exceeded: with {name}, the files are over 4 GiB"))
        })
    }
}

fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}
