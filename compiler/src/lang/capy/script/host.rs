//! Answers a library's host calls, within what the sandbox grants.

use std::env;
use std::path::PathBuf;

use lacevm_vm::builtins::capy::Host;
use lacevm_vm::{Diagnostic, ErrorKind};

use crate::load::Sandbox;

pub(super) struct Grants {
    pub sandbox: Sandbox,
    /// The script's folder.
    pub folder: PathBuf,
}

impl Grants {
    fn need_env(&self, call: &str) -> Result<(), Diagnostic> {
        let refusal = || Diagnostic::error(ErrorKind::Denied, format!("access denied: `{call}` needs --allow-env"));
        self.sandbox.allows_env().then_some(()).ok_or_else(refusal)
    }
}

impl Host for Grants {
    fn variable(&self, name: &str) -> Result<String, Diagnostic> {
        self.sandbox.env(name).map(Option::unwrap_or_default)
    }

    fn working_folder(&self) -> Result<String, Diagnostic> {
        self.need_env("cwd")?;
        let unknown = |error| Diagnostic::error(ErrorKind::Io, format!("cannot tell the working folder: {error}"));
        Ok(env::current_dir().map_err(unknown)?.display().to_string())
    }

    fn home_folder(&self) -> Result<String, Diagnostic> {
        self.need_env("home_dir")?;
        Ok(env::home_dir().unwrap_or_default().display().to_string())
    }

    fn read(&self, path: &str) -> Result<String, Diagnostic> {
        let text = self.sandbox.read(&self.folder.join(path).to_string_lossy())?;
        text.ok_or_else(|| Diagnostic::error(ErrorKind::Io, format!("cannot read {path}: no such file")))
    }
}
