//! Errors, the faults that `check` finds without rendering, files as people save them, limits and the sandbox.
#![cfg(all(feature = "copperlace", feature = "cli"))]

mod command;
mod errors;
mod files;
mod limits;
mod sandbox;
mod warnings;

use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// A working folder for the command line.
struct Folder(TempDir);

/// How a command ended.
#[derive(Debug)]
struct Run {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// Runs `lacevm` with `arguments`, which spaces divide, and with at most 2 GiB of memory where that can be set.
    fn run(&self, arguments: &str) -> Run {
        let program = env!("CARGO_BIN_EXE_lacevm");
        let mut command = Command::new(if cfg!(target_os = "linux") { "sh" } else { program });
        if cfg!(target_os = "linux") {
            command.args(["-c", r#"ulimit -v 2097152 && exec "$0" "$@""#, program]);
        }
        let output = command.args(arguments.split(' ')).env("LACEVM_PET", "owl").current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    fn assert_prints(&self, expected: &str) {
        assert_eq!((self.code, &*self.out, &*self.err), (Some(0), expected, ""));
    }

    #[track_caller]
    fn assert_fails(&self, parts: &[&str]) {
        assert!(self.code == Some(1) && parts.iter().all(|part| self.err.contains(part)), "{parts:?} in {self:?}");
    }
}

/// `count` lines, in which `#` is the line's number and `@` the one before.
fn chain(count: usize, line: &str) -> String {
    (1..=count)
        .map(|number| line.replace('#', &number.to_string()).replace('@', &(number - 1).to_string()) + "\n")
        .collect()
}

fn on_stack<T: Send>(kib: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(kib << 10).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}
