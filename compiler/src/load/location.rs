//! Names a file both on disk and among the in-memory files, so that a program can be rebuilt from the latter alone.

use std::path::{Path, PathBuf};

/// Stands for the working folder in the path of an in-memory file: where that was, a rebuilt program cannot know.
const WORKING_FOLDER: &str = "<cwd>";

/// A file or folder that a source can name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// Its path among the in-memory files: relative to the main file's folder, or absolute, or below `<cwd>`.
    pub(super) key: String,
    /// Its path on disk, if it has one.
    pub(super) path: Option<PathBuf>,
}

impl Location {
    /// The main file's folder, which is `home` on disk.
    pub fn main_folder(home: Option<&Path>) -> Self {
        Self { key: String::new(), path: home.map(Path::to_owned) }
    }

    /// The working folder of the process.
    pub fn working_folder() -> Self {
        Self { key: WORKING_FOLDER.to_owned(), path: Some(PathBuf::new()) }
    }

    /// What `name` means in this folder.
    pub fn join(&self, name: &str) -> Self {
        if name.starts_with('/') || Path::new(name).is_absolute() {
            return Self { key: normalize(name), path: Some(name.into()) };
        }
        let key = if self.key.is_empty() { normalize(name) } else { normalize(&format!("{}/{name}", self.key)) };
        Self { key, path: self.path.as_ref().map(|folder| folder.join(name)) }
    }

    /// Whether it has a place on disk. The folder of a source given as a string has none.
    pub fn is_on_disk(&self) -> bool {
        self.path.is_some()
    }

    /// The folder of this file.
    pub fn folder(&self) -> Self {
        let key = self.key.rfind('/').map_or("", |slash| &self.key[..=slash]).to_owned();
        Self { key, path: self.path.as_deref().and_then(Path::parent).map(Path::to_owned) }
    }
}

/// The in-memory file that holds an environment variable.
pub(super) fn variable_key(name: &str) -> String {
    format!("<env>/{name}")
}

/// Drops `.`, and `..` with the part before it.
pub(super) fn normalize(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split(std::path::is_separator) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != ".." && last != WORKING_FOLDER) => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    let root = if path.starts_with('/') { "/" } else { "" };
    format!("{root}{}", parts.join("/"))
}
