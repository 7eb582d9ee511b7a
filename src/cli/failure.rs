//! The ways a command ends early, and what the user is told.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

/// Why a command stopped.
#[derive(Debug)]
pub enum Failure {
    /// The arguments did not parse, or asked for help or the version.
    Arguments(clap::Error),
    Library(lacevm::Error),
    Message(String),
    /// Whoever read the output has had enough. That is no error.
    ClosedPipe,
    /// The output has said why.
    Reported,
}

impl From<lacevm::Error> for Failure {
    fn from(error: lacevm::Error) -> Self {
        Self::Library(error)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Self {
        Self::Message(message.to_owned())
    }
}

impl Failure {
    /// Tells the user, and gives the exit code.
    pub fn report(self) -> ExitCode {
        match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Arguments(error) => {
                let _ = error.print();
                return ExitCode::from(u8::from(error.use_stderr()));
            }
            Self::Reported => {}
            Self::Message(message) => remark(&format!("error: {message}")),
            Self::Library(error) => remark(&error.display(color()).to_string()),
        }
        ExitCode::FAILURE
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "{}", text.trim_end());
}

/// Whether messages are in colour.
pub fn color() -> bool {
    let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    io::stderr().is_terminal() && !is_unwanted && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Shows warnings, each with a blank line after it.
pub fn warn(warnings: &[lacevm::Diagnostic]) {
    let color = color();
    warnings
        .iter()
        .for_each(|warning| _ = io::stderr().write_all(format!("{}\n\n", warning.display(color)).as_bytes()));
}
