//! The command line, run as a process in a folder of its own.

#![cfg(feature = "cli")]

mod arguments;
#[cfg(unix)]
mod cookbook;
mod output;

use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_lacevm");

/// A folder with a few grammars in it.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("hello.conf", r#"name = Mia, origin = "Hello {name}", card { to = "{name}", n = 1 }"#);
        folder.write("dice.conf", r#"d = [1, 2, 3, 4, 5, 6], origin = "{d}{d}{d}{d}{d}{d}{d}{d}""#);
        folder.write("flaky.conf", r#"origin = [{ value = fine, weight = 50 }, "{missing}"]"#);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command with these arguments, which spaces separate.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command
    }

    /// The standard output of a run that succeeds in silence.
    #[track_caller]
    fn stdout(&self, arguments: &str) -> String {
        String::from_utf8_lossy(&self.command(arguments).assert().success().stderr("").get_output().stdout).into()
    }

    /// Asserts that a run fails with `part` in its message and no output.
    #[track_caller]
    fn refuses(&self, arguments: &str, part: &str) {
        let assertion = self.command(arguments).assert().code(1).stdout("");
        let message = String::from_utf8_lossy(&assertion.get_output().stderr);
        assert!(message.contains(part), "lacevm {arguments}: {message}");
    }
}
