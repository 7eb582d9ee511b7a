//! The options that belong to one language, and the data that templates take.

use std::path::PathBuf;

use lacevm::{Batch, Compiler, Program};

use crate::failure::Failure;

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
}

impl LanguageArgs {
    pub fn configure(&self, mut compiler: Compiler) -> Result<Compiler, Failure> {
        if let Some(path) = &self.words {
            compiler = compiler.words_file(path)?;
        }
        Ok(compiler.english(self.english))
    }
}

/// What a template renders. Only `render` takes these.
#[derive(Debug, clap::Args)]
pub struct DataArgs {}

impl DataArgs {
    pub fn bind<'a>(&'a self, _program: &Program, batch: Batch<'a>) -> Result<Batch<'a>, Failure> {
        Ok(batch)
    }
}
