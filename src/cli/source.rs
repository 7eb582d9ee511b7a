//! The options that the commands share: which source, what it may read and cost, and where to enter it.

use std::io;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lacevm::{Compiler, Entry, EntryBuilder, ErrorKind, Language, Program};

use crate::failure::{Failure, warn};
use crate::languages::LanguageArgs;

const SOURCE: &str = "Source";
const ACCESS: &str = "Access";
const LIMITS: &str = "Limits";
pub const INPUTS: &str = "Rule and inputs";

/// A source, and how to compile it.
#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("text").args(["file", "config", "string"]).required(true))]
pub struct SourceArgs {
    /// The grammar or template, or - for standard input
    #[arg(help_heading = SOURCE)]
    file: Option<PathBuf>,
    /// A Copperlace grammar, whatever its extension, or - for standard input
    #[arg(short, long, value_name = "FILE", help_heading = SOURCE)]
    config: Option<PathBuf>,
    /// The source itself, in place of a file
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, help_heading = SOURCE)]
    string: Option<String>,
    /// The language, in place of the one that FILE's extension tells
    #[arg(long, value_parser = language(), ignore_case = true, help_heading = SOURCE)]
    lang: Option<Language>,
    /// The encoding of files with no byte-order mark, such as shift_jis
    #[arg(long, value_name = "NAME", help_heading = SOURCE)]
    encoding: Option<String>,
    /// Turn the optimiser off; the items stay the same
    #[arg(long, help_heading = SOURCE)]
    no_optimize: bool,

    #[command(flatten)]
    pub languages: LanguageArgs,

    /// Keep HOCON from the environment, and from files outside the source's folder
    #[arg(long, help_heading = ACCESS)]
    sandbox: bool,
    /// Let the source read environment variables
    #[arg(long, help_heading = ACCESS)]
    allow_env: bool,
    /// Let the source read the files below DIR (repeatable)
    #[arg(long, value_name = "DIR", help_heading = ACCESS)]
    allow_read: Vec<PathBuf>,

    /// Bytes in one source file, data file or row [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS)]
    max_source: Option<usize>,
    /// Bytes in one item, with its bindings and values [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS)]
    max_memory: Option<usize>,
    /// Calls open at once [default: 10k]
    #[arg(long, value_name = "N", value_parser = number, help_heading = LIMITS)]
    max_frames: Option<u64>,
    /// Steps in one item [default: 100M]
    #[arg(long, value_name = "N", value_parser = number, help_heading = LIMITS)]
    max_steps: Option<u64>,
}

impl SourceArgs {
    /// A compiler with these options.
    pub fn compiler(&self) -> Result<Compiler, Failure> {
        let mut compiler = Compiler::new().optimize(!self.no_optimize).sandbox(self.sandbox).allow_env(self.allow_env);
        compiler = self.allow_read.iter().fold(compiler, Compiler::allow_read);
        compiler = self.encoding.iter().fold(compiler, Compiler::encoding);
        compiler = self.max_source.into_iter().fold(compiler, Compiler::max_source);
        compiler = self.max_memory.into_iter().fold(compiler, Compiler::max_memory);
        compiler = self.max_frames.into_iter().map(clamp).fold(compiler, Compiler::max_frames);
        compiler = self.max_steps.into_iter().fold(compiler, Compiler::max_steps);
        self.languages.configure(compiler)
    }

    pub fn compile(&self) -> Result<Program, Failure> {
        let compiler = self.compiler()?;
        let or_copperlace = self.lang.unwrap_or(Language::Copperlace);
        Ok(match (&self.file, &self.config) {
            _ if self.reads_stdin() => compiler.name("<stdin>").compile_reader(io::stdin().lock(), or_copperlace),
            (Some(file), _) => compiler.compile_file(file, self.lang),
            (_, Some(config)) => compiler.compile_file(config, or_copperlace),
            _ => compiler.compile(self.string.as_deref().unwrap_or_default(), or_copperlace),
        }?)
    }

    /// The main file, unless the source is a string or standard input.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().or(self.config.as_deref()).filter(|path| !is_dash(path))
    }

    pub fn reads_stdin(&self) -> bool {
        self.file.iter().chain(&self.config).any(|path| is_dash(path))
    }
}

/// Where to enter a program, and with what.
#[derive(Debug, clap::Args)]
pub struct EntryArgs {
    /// The rule to start from
    #[arg(short, long, default_value = "origin", allow_hyphen_values = true, help_heading = INPUTS)]
    pub rule: String,
    /// Give an input a value, which hides any rule of that name (repeatable)
    #[arg(long, value_name = "KEY=VALUE", value_parser = input, allow_hyphen_values = true, help_heading = INPUTS)]
    pub set: Vec<(String, String)>,
    /// How often a Copperlace rule may re-enter itself; with 0 that is an error
    #[arg(long, value_name = "N", default_value = "0", value_parser = depth, allow_hyphen_values = true)]
    #[arg(help_heading = INPUTS)]
    max_recursion_depth: u32,
}

impl EntryArgs {
    pub fn builder<'a>(&self, program: &'a Program) -> EntryBuilder<'a> {
        let inputs = self.set.iter().map(|(name, _)| name);
        program.entry(&self.rule).inputs(inputs).max_recursion_depth(self.max_recursion_depth)
    }

    /// Shows what was odd about the program's files or this way into it, and prepares the entry.
    pub fn prepare(&self, program: &Program, compact_json: bool, lazy: bool) -> Result<Entry, Failure> {
        warn(&program.warnings());
        let entry = self.builder(program).compact_json(compact_json).lazy(lazy).prepare()?;
        if compact_json && !entry.is_structured() {
            return Err("--compact-json can only be used with object-valued structured rules".into());
        }
        if program.language() == Language::Tracery {
            // A missing start symbol is no error there, and prints `((name))`. It alone has no place in the file.
            let mut missing = self.builder(program).check()?.warnings().to_vec();
            missing.retain(|warning| warning.kind() == ErrorKind::UnknownName && warning.place().is_none());
            warn(&missing);
        }
        Ok(entry)
    }
}

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::ALL.iter().map(|language| language.name()))
        .try_map(|name| Language::from_name(&name).ok_or("unknown language"))
}

fn input(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        None => Err("--set must use key=value"),
        Some(("", _)) => Err("--set key must not be empty"),
        Some((name, value)) => Ok((name.to_owned(), value.to_owned())),
    }
}

fn depth(text: &str) -> Result<u32, &'static str> {
    let depth: u64 = text.parse().map_err(|_| "--max-recursion-depth must be a non-negative integer")?;
    Ok(depth.try_into().unwrap_or(u32::MAX))
}

/// A count, in which `k`, `M` and `G` are powers of 1000.
pub fn number(text: &str) -> Result<u64, &'static str> {
    scaled(&text.to_ascii_lowercase(), 1000).ok_or("expected a whole number below 2^64, such as 5000, 5k or 2M")
}

/// A number of bytes, in which `K`, `M` and `G` are powers of 1024.
fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_lowercase();
    let text = text.strip_suffix("ib").or(text.strip_suffix('b')).unwrap_or(&text);
    scaled(text, 1024).map(clamp).ok_or("expected a whole number of bytes, such as 4096, 512K or 64M")
}

fn scaled(text: &str, base: u64) -> Option<u64> {
    let suffixed =
        ['k', 'm', 'g'].into_iter().zip(1..).find_map(|(unit, power)| Some((text.strip_suffix(unit)?, power)));
    let (digits, power) = suffixed.unwrap_or((text, 0));
    digits.trim_end().replace('_', "").parse::<u64>().ok()?.checked_mul(base.pow(power))
}

fn clamp(number: u64) -> usize {
    number.try_into().unwrap_or(usize::MAX)
}
