//! The ways in which a template's own text can be trimmed.

use std::fmt;
use std::sync::Arc;

use lacevm_vm::{Diagnostic, ErrorKind};

use super::Language;

/// What is done to a template's own text when it is compiled. Values and string literals are never trimmed.
///
/// Cottle applies its trimmer to each run of text between two delimiters.
#[derive(Clone)]
#[non_exhaustive]
pub enum Trim {
    /// Nothing. This is Codepurify's default.
    Nothing,
    /// Cottle's default: drops a line break at each end of a run, with the indentation that follows it.
    BlankLines,
    /// For Cottle: drops white space from both ends of a run.
    Enclosing,
    /// For Cottle: makes two or more white space characters into one space.
    Repeated,
    /// For Codepurify: drops a line that holds only a block tag or a comment.
    BlockLines,
    /// For Cottle: replaces each run with what the function gives for it.
    Custom(Arc<dyn Fn(&str) -> String + Send + Sync>),
}

impl Trim {
    fn name(&self) -> &'static str {
        match self {
            Self::Nothing => "nothing",
            Self::BlankLines => "blank-lines",
            Self::Enclosing => "enclosing",
            Self::Repeated => "repeated",
            Self::BlockLines => "block-lines",
            Self::Custom(_) => "custom",
        }
    }

    /// Fails unless `language` has this way of trimming.
    pub(super) fn check(&self, language: Language) -> Result<(), Diagnostic> {
        let owner = match self {
            Self::Nothing => language,
            Self::BlockLines => Language::Codepurify,
            _ => Language::Cottle,
        };
        if owner == language {
            return Ok(());
        }
        let message = format!("the trimmer `{}` is for {}, not for {}", self.name(), owner.name(), language.name());
        Err(Diagnostic::error(ErrorKind::Usage, message))
    }
}

impl fmt::Debug for Trim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
