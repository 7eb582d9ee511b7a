//! The output formats, and the form of bytecode that writes each.

use std::collections::HashSet;
use std::sync::PoisonError;

use lacevm_compiler::Request;
use lacevm_compiler::form::{Form, csv};
use lacevm_vm::Diagnostic;

use crate::{Entry, Error, ErrorKind};

/// An entry keeps this many variants of itself, so that a run of small batches compiles once.
const KEPT_VARIANTS: usize = 4;

/// How a [`Batch`](crate::Batch) writes its items.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Each item as it is. A grammar's ends with a newline, and a template's with nothing.
    #[default]
    Text,
    /// JSON Lines: a string for each item, or an object for a structured rule.
    Jsonl,
    /// A header with the names of [`Entry::columns`], then a row for each item, quoted as in RFC 4180. A text cell that
    /// a spreadsheet would run as a formula gets a `'` before it.
    Csv,
}

impl Format {
    pub(crate) fn form(self, entry: &Entry, raw_cells: bool) -> Form {
        match self {
            Self::Text => entry.0.request.form,
            Self::Jsonl if entry.is_structured() => Form::Compact,
            Self::Jsonl => Form::Json,
            Self::Csv => Form::Csv { guard: !raw_cells },
        }
    }
}

impl Entry {
    /// The entry whose bytecode writes `format`.
    pub(crate) fn formatted(&self, format: Format, raw_cells: bool) -> Result<Entry, Error> {
        self.variant(self.0.request.clone(), format, raw_cells)
    }

    /// The same for `request`, which differs from this entry's own in its inputs at most.
    pub(super) fn variant(&self, request: Request, format: Format, raw_cells: bool) -> Result<Entry, Error> {
        if format == Format::Csv {
            self.check_columns()?;
        }
        let request = Request { form: format.form(self, raw_cells), ..request };
        let variants = || self.0.variants.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = variants().iter().chain([self]).find(|known| known.0.request == request) {
            return Ok(known.clone());
        }
        let variant = Entry::new(self.0.parsed.clone(), request)?;
        let mut variants = variants();
        variants.truncate(KEPT_VARIANTS - 1);
        variants.insert(0, variant.clone());
        Ok(variant)
    }

    fn check_columns(&self) -> Result<(), Diagnostic> {
        let (columns, mut names) = (self.columns(), HashSet::new());
        let fault = match columns.iter().find(|column| !names.insert(&column.name)) {
            Some(twin) => format!("two of its values have the path `{}`", twin.name),
            None if columns.is_empty() => "it is an empty object".to_owned(),
            None => return Ok(()),
        };
        Err(Diagnostic::error(ErrorKind::Usage, format!("rule {} makes no table: {fault}", self.0.request.rule)))
    }

    /// The first line of CSV, with its newline.
    pub(crate) fn csv_header(&self, raw_cells: bool) -> String {
        csv::header(self.columns().iter().map(|column| column.name.as_str()), !raw_cells)
    }
}
