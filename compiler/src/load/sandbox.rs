//! Decides which files and environment variables a source may read.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use lacevm_vm::{Diagnostic, ErrorKind, Limits, Severity};

use super::decode::decode;
use super::location::{Location, normalize, variable_key};
use super::{LoadOptions, without_mark};

/// What a source may read, while it loads or while it renders. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Sandbox {
    limits: Limits,
    encoding: Option<Arc<str>>,
    allow_env: bool,
    /// The granted folders, with links resolved.
    roots: Arc<[PathBuf]>,
    /// The main file's folder, as the host spelt it. A source given as a string has none.
    home: Option<Arc<Path>>,
    files: Arc<BTreeMap<String, String>>,
}

impl Sandbox {
    pub(super) fn new(options: &LoadOptions) -> Self {
        let files = options.files.iter().map(|(path, text)| (normalize(path), without_mark(text).to_owned()));
        Self {
            limits: options.limits,
            encoding: options.encoding.as_deref().map(Arc::from),
            allow_env: options.allow_env,
            roots: options.allow_read.iter().filter_map(|folder| resolve(folder)).collect(),
            home: None,
            files: Arc::new(files.collect()),
        }
    }

    /// Grants the main file's folder, and makes relative names start there.
    pub(super) fn set_home(&mut self, folder: &Path) {
        self.roots = self.roots.iter().cloned().chain(resolve(folder)).collect();
        self.home = Some(folder.into());
    }

    /// The main file's folder, unless the source is a string.
    pub fn home(&self) -> Option<&Path> {
        self.home.as_deref()
    }

    /// Whether the environment is granted.
    pub fn allows_env(&self) -> bool {
        self.allow_env
    }

    /// The environment variable `name`, if it is set.
    pub fn env(&self, name: &str) -> Result<Option<String>, Diagnostic> {
        match self.in_memory(&variable_key(name)) {
            Some(value) => Ok(Some(value.to_owned())),
            None if self.allow_env => Ok(variable(name)),
            None => {
                let message = format!("access denied: reading the environment variable {name} needs --allow-env");
                Err(Diagnostic::error(ErrorKind::Denied, message))
            }
        }
    }

    /// The text of the file that a source calls `name`, relative to the main file's folder; `None` if there is none.
    pub fn read(&self, name: &str) -> Result<Option<String>, Diagnostic> {
        let location = self.locate(name);
        if let Some(text) = self.in_memory(&location.key) {
            return Ok(Some(text.to_owned()));
        }
        let Some(path) = location.path else { return Ok(None) };
        let Some(real) = existing_file(self.check(&path)?, name)? else { return Ok(None) };
        let decoded = decode(name, read_file(&real, name, &self.limits)?, self.encoding.as_deref())?;
        match decoded.remark {
            Some((error, _)) if error.severity == Severity::Error => Err(error),
            _ => Ok(Some(decoded.text)),
        }
    }

    /// `path` with its links resolved, if that lies in a granted folder. Whether it exists makes no difference, so a
    /// source cannot probe for files outside.
    pub fn check(&self, path: &Path) -> Result<PathBuf, Diagnostic> {
        let real = if self.roots.is_empty() { None } else { resolve(path) };
        real.filter(|real| self.roots.iter().any(|root| real.starts_with(root))).ok_or_else(|| {
            let path = path.display();
            let message =
                format!("access denied: {path} is outside the granted folders (grant one with --allow-read DIR)");
            Diagnostic::error(ErrorKind::Denied, message)
        })
    }

    pub(super) fn locate(&self, name: &str) -> Location {
        Location { key: normalize(name), path: Some(self.home().unwrap_or(Path::new("")).join(name)) }
    }

    pub(super) fn in_memory(&self, key: &str) -> Option<&str> {
        self.files.get(key).map(String::as_str)
    }
}

pub(super) fn variable(name: &str) -> Option<String> {
    let is_valid = !name.is_empty() && !name.contains(['=', '\0']);
    is_valid.then(|| std::env::var_os(name)).flatten().map(|value| value.to_string_lossy().into_owned())
}

/// Makes `path` absolute, and resolves the links in as much of it as exists.
pub(super) fn resolve(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(Path::new(".").join(path)).ok()?;
    if let Ok(real) = path.canonicalize() {
        return Some(real);
    }
    let mut real = PathBuf::new();
    // How many of the last parts of `real` do not exist. `..` can lead from them back to parts that do, and are links.
    let mut absent = 0_usize;
    for part in path.components() {
        if part == Component::ParentDir {
            real.pop();
            absent = absent.saturating_sub(1);
            continue;
        }
        real.push(part);
        match (absent == 0).then(|| real.canonicalize()) {
            Some(Ok(found)) => real = found,
            _ => absent += 1,
        }
    }
    // A link that could not be resolved might still be followed, to a place that was never checked.
    (!real.ancestors().take(absent).any(|part| part.is_symlink() && part.exists())).then_some(real)
}

/// Refuses pipes and devices, which could block or never end.
pub(super) fn existing_file(real: PathBuf, name: &str) -> Result<Option<PathBuf>, Diagnostic> {
    match real.metadata() {
        Ok(metadata) if metadata.is_file() => Ok(Some(real)),
        Ok(_) => Err(unreadable(name, &io::Error::other("not a regular file"))),
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => Ok(None),
        Err(error) => Err(unreadable(name, &error)),
    }
}

pub(super) fn read_file(path: &Path, name: &str, limits: &Limits) -> Result<Vec<u8>, Diagnostic> {
    let mut file = File::open(path).map_err(|error| unreadable(name, &error))?;
    let length = file.metadata().ok().filter(|metadata| metadata.is_file()).map_or(0, |metadata| metadata.len());
    if length > limits.max_source as u64 {
        return Err(limits.source_exceeded(name));
    }
    read_all(&mut file, length as usize, name, limits)
}

pub(super) fn read_all(
    reader: &mut dyn Read,
    expected: usize,
    name: &str,
    limits: &Limits,
) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::with_capacity(expected);
    let most = (limits.max_source as u64).saturating_add(1);
    reader.take(most).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    if bytes.len() > limits.max_source { Err(limits.source_exceeded(name)) } else { Ok(bytes) }
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(ErrorKind::Io, format!("cannot read {name}: {error}"))
}
