//! The command line. It uses only the library's public API.
//!
//! A subcommand is a module with an `Args` struct and a `run` function, and a line in each of `Command` and `run`.

mod check;
mod destination;
mod disasm;
mod failure;
mod languages;
mod list;
mod output;
mod progress;
mod render;
mod source;
mod stats;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  lacevm story.conf                          Render one item
  lacevm story.conf -n 1000000 --seed 7      A million, the same each time
  lacevm check story.conf                    Look for mistakes
  lacevm render --help                       Every option of render";

/// Compiles generative grammars and text templates to bytecode, and renders them
#[derive(Debug, Parser)]
#[command(name = "lacevm", version, propagate_version = true, args_override_self = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Command {
    /// Render items (the default command)
    Render(render::Args),
    /// Look for mistakes in a source, and print OK if it has none
    Check(check::Args),
    /// Count what a grammar can say: derivations, entropy, lengths
    Stats(stats::Args),
    /// Write every distinct result of a finite grammar
    List(list::Args),
    /// Show the bytecode of a rule or a template
    Disasm(disasm::Args),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let outcome = match Cli::try_parse_from(arguments()) {
        Ok(cli) => run(cli.command),
        Err(error) => Err(Failure::Arguments(error)),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Render(args) => render::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Stats(args) => stats::run(&args),
        Command::List(args) => list::run(&args),
        Command::Disasm(args) => disasm::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lacevm", &mut script);
            output::print(script)
        }
    }
}

/// The arguments, with `render` put before an option or a file. A bare word stays, to be reported as a mistyped command.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    // Copperlace also has this as a command.
    if arguments.get(1).is_some_and(|first| first == "version") {
        arguments[1] = "--version".into();
    }
    let implies_render = arguments.get(1).is_some_and(|first| match &*first.to_string_lossy() {
        "help" | "-h" | "--help" | "-V" | "--version" => false,
        word if Command::has_subcommand(word) => false,
        word => word.starts_with('-') || word.contains(['.', '/', '\\']) || Path::new(first).is_file(),
    });
    if implies_render {
        arguments.insert(1, "render".into());
    }
    arguments
}
