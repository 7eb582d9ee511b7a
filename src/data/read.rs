//! Data from JSON and TOML.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use lacevm_compiler::document::{self, Format, Node, read_json, read_toml};
use lacevm_compiler::load::Loader;
use lacevm_vm::{Diagnostic, ErrorKind, Source};

use super::Data;
use crate::value::from_document;
use crate::{Error, Program};

impl Program {
    /// Reads a template's variables from a JSON or TOML file, with the limits and the encoding that this was compiled with.
    ///
    /// The extension tells which it is. With any other, text that starts with `{` is JSON.
    pub fn data_file(&self, path: impl AsRef<Path>) -> Result<Data, Error> {
        self.read_data(|loader| loader.host_file(path.as_ref()))
    }

    /// The same from a stream of bytes, which messages call `name`.
    ///
    /// ```
    /// let program = lacevm::Compiler::new().compile("Hello, {name}", lacevm::Language::Cottle)?;
    /// let data = program.data_reader("<request>", r#"{"name": "Mia"}"#.as_bytes())?;
    /// assert_eq!(program.render_data(&data)?, "Hello, Mia");
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn data_reader(&self, name: &str, mut reader: impl Read) -> Result<Data, Error> {
        self.read_data(|loader| loader.main_reader(name, &mut reader))
    }

    fn read_data(&self, read: impl FnOnce(&mut Loader) -> Result<Arc<Source>, Diagnostic>) -> Result<Data, Error> {
        let mut loader = Loader::new(self.parsed.loader.options().clone());
        let root = read(&mut loader).and_then(|source| parse(&source)).map_err(|mut error| {
            if error.kind == ErrorKind::Syntax {
                error.kind = ErrorKind::Data;
            }
            error.locate(&loader.sources)
        })?;
        let mut data = Data::of(from_document(root));
        data.1.extend(loader.warnings.into_iter().map(crate::Diagnostic));
        Ok(data)
    }
}

fn parse(source: &Source) -> Result<Node, Diagnostic> {
    let root = match (Format::of(&source.name), source.text.trim_start().chars().next()) {
        (Format::Toml, _) => read_toml(source),
        (Format::Json, _) | (_, Some('{')) => read_json(source),
        // A TOML table's header, or a JSON array, which gets the better message below.
        (_, Some('[')) => read_json(source).or_else(|_| read_toml(source)),
        _ => read_toml(source),
    }?;
    match root.value {
        document::Value::Object(_) => Ok(root),
        _ => Err(Diagnostic::syntax("data has to be an object, whose keys are the variables", root.span)
            .help(r#"put it under a name, as in {"items": ...}"#)),
    }
}
