//! Reads an author's word forms: a TOML table for each processor.
//!
//! ```toml
//! [pluralize]
//! octopus = "octopodes"
//! ```

use lacevm_vm::processors::{Builtin, Words};
use lacevm_vm::{Diagnostic, ErrorKind, Source};

use crate::document::{Field, Value, read_toml};
use crate::suggest::did_you_mean;

/// The exceptions in `source`, or every mistake in it.
pub fn read(source: &Source) -> Result<Words, Vec<Diagnostic>> {
    let document = read_toml(source).map_err(|error| vec![error])?;
    let Value::Object(tables) = &document.value else { unreachable!("the root of TOML is a table") };
    let (mut words, mut errors) = (Words::default(), Vec::new());
    for table in tables {
        match entries(table) {
            Ok((processor, entries)) => {
                errors.extend(entries.iter().filter_map(|entry| insert(&mut words, processor, entry).err()));
            }
            Err(error) => errors.push(error.at(table.key_span)),
        }
    }
    if errors.is_empty() { Ok(words) } else { Err(errors) }
}

fn entries(table: &Field) -> Result<(Builtin, &[Field]), Diagnostic> {
    let Value::Object(entries) = &table.node.value else {
        let error = Diagnostic::error(ErrorKind::Data, format!("`{}` is not in a processor's table", table.key));
        return Err(error.help("put it under a heading such as [pluralize]"));
    };
    let Some(processor) = Words::PROCESSORS.into_iter().find(|processor| processor.name() == &*table.key) else {
        let names = Words::PROCESSORS.map(Builtin::name);
        let help = did_you_mean(&table.key, names).unwrap_or_else(|| format!("the tables are {}", names.join(", ")));
        let message = format!("no processor called `{}` takes words", table.key);
        return Err(Diagnostic::error(ErrorKind::UnknownProcessor, message).help(help));
    };
    Ok((processor, entries))
}

fn insert(words: &mut Words, processor: Builtin, entry: &Field) -> Result<(), Diagnostic> {
    let result = match &entry.node.value {
        Value::String(form) => words.insert(processor, &entry.key, form.as_str()),
        _ => Err("a word's form must be a string"),
    };
    result.map_err(|reason| Diagnostic::error(ErrorKind::Data, reason).at(entry.key_span.to(entry.node.span)))
}
