//! The options that belong to one language, and the data that templates take.

use std::io;
use std::path::PathBuf;

use lacevm::{Batch, Compiler, Data, Language, Program, Trim};

use crate::failure::{Failure, warn};
use crate::source::{INPUTS, is_dash};

const LANGUAGES: &str = "Language options";

/// What changes how a source compiles. Every command takes these.
#[derive(Debug, clap::Args)]
pub struct LanguageArgs {
    /// Correct the English processors with the words in a TOML file
    #[arg(long, value_name = "FILE", help_heading = LANGUAGES)]
    words: Option<PathBuf>,
    /// Tracery: give .a, .s and .ed correct English, not the original's suffix rules
    #[arg(long, help_heading = LANGUAGES)]
    english: bool,
    /// Let a template call rule("name") on this grammar, and every processor as a function
    #[arg(long, value_name = "FILE", help_heading = LANGUAGES)]
    grammar: Option<PathBuf>,
    /// How a template's own text is trimmed [default: blank-lines in Cottle, nothing in Codepurify]
    #[arg(long, value_name = "HOW", help_heading = LANGUAGES)]
    trim: Option<TrimName>,
    /// Cottle: what opens a block, separates two commands and closes the block [default: '{ | }']
    #[cfg(feature = "cottle")]
    #[arg(long, value_name = "'BEGIN CONTINUE END'", value_parser = delimiters, allow_hyphen_values = true)]
    #[arg(help_heading = LANGUAGES)]
    delimiters: Option<[String; 3]>,
    /// Cottle: what makes the next character stand for itself, or '' for nothing [default: \]
    #[cfg(feature = "cottle")]
    #[arg(long, value_name = "CHAR", value_parser = escape, allow_hyphen_values = true, help_heading = LANGUAGES)]
    escape: Option<String>,
}

impl LanguageArgs {
    pub fn configure(&self, mut compiler: Compiler) -> Result<Compiler, Failure> {
        if let Some(path) = &self.words {
            compiler = compiler.words_file(path)?;
        }
        compiler = compiler.english(self.english);
        if let Some(path) = &self.grammar {
            let grammar = compiler.compile_file(path, None)?;
            warn(&grammar.warnings());
            compiler = compiler.grammar(&grammar);
        }
        compiler = self.trim.map(TrimName::trim).into_iter().fold(compiler, Compiler::trim);
        #[cfg(feature = "cottle")]
        if let Some([begin, separator, end]) = &self.delimiters {
            compiler = compiler.delimiters(begin, separator, end);
        }
        #[cfg(feature = "cottle")]
        if let Some(escape) = &self.escape {
            compiler = compiler.escape(escape.chars().next());
        }
        Ok(compiler)
    }
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum TrimName {
    BlankLines,
    Enclosing,
    Repeated,
    BlockLines,
    Nothing,
}

impl TrimName {
    fn trim(self) -> Trim {
        match self {
            Self::BlankLines => Trim::BlankLines,
            Self::Enclosing => Trim::Enclosing,
            Self::Repeated => Trim::Repeated,
            Self::BlockLines => Trim::BlockLines,
            Self::Nothing => Trim::Nothing,
        }
    }
}

#[cfg(feature = "cottle")]
fn delimiters(text: &str) -> Result<[String; 3], &'static str> {
    let marks: Vec<_> = text.split_whitespace().map(String::from).collect();
    marks.try_into().map_err(|_| "expected three delimiters with spaces between them, such as '{{ {|} }}'")
}

#[cfg(feature = "cottle")]
fn escape(text: &str) -> Result<String, &'static str> {
    if text.chars().count() > 1 { Err("the escape is one character, or none") } else { Ok(text.to_owned()) }
}

/// What a template renders. Only `render` takes these.
#[derive(Debug, clap::Args)]
pub struct DataArgs {
    /// A template's variables, from a JSON or TOML file, or - for standard input
    #[arg(long, value_name = "FILE", help_heading = INPUTS)]
    data: Option<PathBuf>,
    /// Capy: the script that the library transpiles, or - for standard input
    #[cfg(feature = "capy")]
    #[arg(long, value_name = "FILE", help_heading = INPUTS)]
    input: Option<PathBuf>,
    /// Capy: a string that the library's `arg` and `args` give (repeatable)
    #[cfg(feature = "capy")]
    #[arg(long, value_name = "VALUE", requires = "input", allow_hyphen_values = true, help_heading = INPUTS)]
    arg: Vec<String>,
}

impl DataArgs {
    pub fn bind<'a>(&'a self, program: &Program, batch: Batch<'a>) -> Result<Batch<'a>, Failure> {
        #[cfg(feature = "capy")]
        if self.input.is_some() || program.language() == Language::Capy {
            return Ok(batch.data(&self.script(program)?));
        }
        Ok(match self.read(program)? {
            Some(data) => batch.data(&data),
            None => batch,
        })
    }

    #[cfg(feature = "capy")]
    fn script(&self, program: &Program) -> Result<Data, Failure> {
        let input =
            self.input.as_ref().ok_or("a Capy library needs a script: give --input FILE, or - for standard input")?;
        if is_dash(input) && (program.name() == "<stdin>" || self.data.as_deref().is_some_and(is_dash)) {
            return Err("only one of the library, --input and --data can be read from standard input".into());
        }
        let script = program.script().data(&self.read(program)?.unwrap_or_default());
        let script = self.arg.iter().fold(script, lacevm::ScriptBuilder::arg);
        let matched = if is_dash(input) {
            script.name("<stdin>").parse_reader(io::stdin().lock())
        } else {
            script.parse_file(input)
        }?;
        warn(matched.warnings());
        Ok(matched)
    }

    fn read(&self, program: &Program) -> Result<Option<Data>, Failure> {
        let Some(path) = &self.data else { return Ok(None) };
        if let Language::Copperlace | Language::Tracery = program.language() {
            return Err("--data is for templates: give a grammar its inputs with --set or --each".into());
        }
        if is_dash(path) && program.name() == "<stdin>" {
            return Err("the template and --data cannot both be read from standard input".into());
        }
        let data =
            if is_dash(path) { program.data_reader("<stdin>", io::stdin().lock()) } else { program.data_file(path) }?;
        warn(data.warnings());
        Ok(Some(data))
    }
}
