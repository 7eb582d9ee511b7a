//! The calls that ask about the machine and the invocation. None is ever folded.

use std::env::consts;

use super::convert::{integer, kind, string};
use super::script::Script;
use crate::builtins::{Builtin, Call, Result, type_error};
use crate::value::{Owned, Value};

/// What asking the operating system costs, and what opening a file does.
const SYSTEM_STEPS: usize = 64;
const FILE_STEPS: usize = 4096;

/// The world outside, as far as it is granted. A refusal names the flag that would grant it.
pub trait Host: Send + Sync {
    /// An environment variable, which is empty if it is not set.
    fn variable(&self, name: &str) -> Result<String>;

    /// The working folder.
    fn working_folder(&self) -> Result<String>;

    /// The user's home folder.
    fn home_folder(&self) -> Result<String>;

    /// The text of a file, by its path from the script's folder.
    fn read(&self, path: &str) -> Result<String>;
}

pub(super) static OS: Builtin =
    Builtin::text("os", 0..=0, |call, _| call.write(if consts::OS == "macos" { "darwin" } else { consts::OS }))
        .impure();

pub(super) static ARCH: Builtin = Builtin::text("arch", 0..=0, |call, _| {
    call.write(match consts::ARCH {
        "x86_64" => "amd64",
        "aarch64" => "arm64",
        "x86" => "386",
        other => other,
    })
})
.impure();

pub(super) static ARG: Builtin = Builtin::value("arg", 2..=2, |call, args| {
    let Some(index) = integer(call, &args[1])? else {
        return Err(type_error(format!("arg needs a number, and got {}", kind(&args[1]))));
    };
    let found = usize::try_from(index).ok().and_then(|index| Script::of(&args[0]).args.item(index));
    found.map_or_else(|| call.string(""), Ok)
})
.impure();

pub(super) static ARG_COUNT: Builtin =
    Builtin::value("arg_count", 1..=1, |_, args| Ok(Script::of(&args[0]).args.items().len().into())).impure();

pub(super) static ARGS: Builtin =
    Builtin::value("args", 1..=1, |_, args| Ok(Script::of(&args[0]).args.clone())).impure();

pub(super) static ENV: Builtin = Builtin::value("env", 2..=2, |call, args| {
    let name = string(call, &args[1])?;
    ask(call, &args[0], SYSTEM_STEPS, |host| host.variable(&name))
})
.impure();

pub(super) static CWD: Builtin =
    Builtin::value("cwd", 1..=1, |call, args| ask(call, &args[0], SYSTEM_STEPS, |host| host.working_folder())).impure();

pub(super) static HOME_DIR: Builtin =
    Builtin::value("home_dir", 1..=1, |call, args| ask(call, &args[0], FILE_STEPS, |host| host.home_folder())).impure();

pub(super) static READ_FILE: Builtin = Builtin::value("read_file", 2..=2, |call, args| {
    let path = string(call, &args[1])?;
    // Each part of the path is resolved on its own.
    ask(call, &args[0], path.len().saturating_mul(SYSTEM_STEPS).saturating_add(FILE_STEPS), |host| host.read(&path))
})
.impure();

fn ask(call: &mut Call, script: &Value, steps: usize, question: impl Fn(&dyn Host) -> Result<String>) -> Result<Owned> {
    call.charge(steps)?;
    let answer = question(&*Script::of(script).host)?;
    call.charge(answer.len() / 4)?;
    Ok(answer.into())
}
