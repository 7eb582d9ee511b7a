//! Gives a renderer the inputs or the data of one row.

use std::sync::Arc;

use lacevm_compiler::Request;
use lacevm_compiler::document::{Node, Value, read_json};
use lacevm_vm::machine::Scope;
use lacevm_vm::value::Owned;
use lacevm_vm::{Diagnostic, Source, Sources};

use super::malformed;
use super::names::{Connection, Names};
use super::reader::{Block, Position};
use super::record::is_blank;
use super::text::Text;
use crate::value::from_document;
use crate::{Error, Renderer};

/// What the workers of a batch share about its rows.
pub(crate) struct Feed {
    file: String,
    kind: Kind,
}

pub(super) enum Kind {
    /// The cells of a table are inputs.
    Cells { width: usize, columns: Vec<Connection> },
    /// The values of a JSON object are a grammar's inputs. The first row's keys stand for the header.
    Objects { keys: Vec<String>, columns: Vec<Connection>, names: Names },
    /// A JSON object is a template's data.
    Data,
}

impl Feed {
    pub(super) fn new(file: &str, kind: Kind) -> Self {
        Self { file: file.to_owned(), kind }
    }

    /// A feed of JSON objects to a grammar, whose keys join the inputs of `request`.
    pub(super) fn for_objects(names: Names, text: &mut Text<'_>, request: &mut Request) -> Result<Self, Error> {
        let first = text.rest().split(['\n', '\r']).find(|line| !is_blank(line));
        // With no first row there is no item, and a bad one fails as the first item.
        let Some(Ok((source, object))) = first.map(parse) else {
            let kind = Kind::Objects { keys: Vec::new(), columns: Vec::new(), names };
            return Ok(Self::new(&text.name, kind));
        };
        let (keys, _) = flatten(&source, &object);
        let columns = names.connect(&keys, text, request)?;
        Ok(Self::new(&text.name, Kind::Objects { keys, columns, names }))
    }

    /// Appends item `index` to the renderer's output, with its row from `block`. `base` is the data under the rows.
    pub(crate) fn append(&self, renderer: &mut Renderer, base: &Scope, block: &Block, index: u64) -> Result<(), Error> {
        let row = (index - block.start) as usize;
        let position = block.positions[row];
        self.give(renderer, base, block, row).map_err(|mut error| {
            error.message = format!("{position} of {} {}", self.file, error.message);
            error
        })?;
        renderer.append(index).map_err(|error| self.blame(&error, position))
    }

    /// The error's message is what is wrong with the row, from the verb on.
    fn give(&self, renderer: &mut Renderer, base: &Scope, block: &Block, row: usize) -> Result<(), Diagnostic> {
        match &self.kind {
            Kind::Cells { width, columns } => {
                for &(column, input) in columns {
                    renderer.set_input(input, block.cells.get(row * width + column));
                }
            }
            Kind::Objects { keys: header, columns, names } => {
                let (source, object) = parse(block.cells.get(row))?;
                let (keys, values) = flatten(&source, &object);
                if keys == *header {
                    columns.iter().for_each(|&(column, input)| renderer.set_input(input, values[column]));
                    return Ok(());
                }
                let entry = renderer.entry.clone();
                let mut assigned = names.assign(&keys).map_err(|cause| malformed(format!("is ambiguous: {cause}")))?;
                for &(_, input) in columns {
                    let name = entry.0.request.inputs[input].as_str();
                    match assigned.remove(name) {
                        None if names.is_read(name) => {
                            return Err(ragged(format!("lacks `{name}`, which the first has")));
                        }
                        column => renderer.set_input(input, column.map_or("", |column| values[column])),
                    }
                }
                if let Some(name) = assigned.keys().find(|name| names.is_read(name)) {
                    return Err(ragged(format!("has `{name}`, which the first lacks")));
                }
            }
            Kind::Data => {
                let data = Owned::layers(from_document(parse(block.cells.get(row))?.1), base.data.clone());
                renderer.machine.set_scope(Scope { data, ..base.clone() });
            }
        }
        Ok(())
    }

    #[cold]
    fn blame(&self, error: &Error, position: Position) -> Error {
        let noted = error.diagnostics()[0].0.clone().note(format!("with {position} of {}", self.file), None);
        Error::from(noted).in_item_of(error)
    }
}

fn ragged(message: String) -> Diagnostic {
    malformed(message).help("every row has to give the same inputs; null gives an empty one")
}

fn parse(line: &str) -> Result<(Arc<Source>, Node), Diagnostic> {
    let source = Sources::default().add(String::new(), line.to_owned());
    let source = source.ok_or_else(|| malformed("is over 4 GiB".to_owned()))?;
    let help = "JSON Lines has one whole object on each line";
    match read_json(&source) {
        Ok(object @ Node { value: Value::Object(_), .. }) => Ok((source, object)),
        Ok(_) => Err(malformed("is not a JSON object".to_owned()).help(help)),
        Err(error) => {
            let column = error.place.as_ref().map_or(1, |place| source.line_and_column(place.span).1);
            let cause = error.message.replace("end of the file", "end of the line");
            Err(malformed(format!("is not valid JSON at column {column}: {cause}")).help(help))
        }
    }
}

/// The dotted path and the text of each value that is no object. Null is empty; all but strings are as typed.
fn flatten<'a>(source: &'a Source, object: &'a Node) -> (Vec<String>, Vec<&'a str>) {
    let (mut keys, mut values) = (Vec::new(), Vec::new());
    let mut pending = vec![(None, object)];
    while let Some((path, node)) = pending.pop() {
        values.push(match &node.value {
            Value::Object(fields) => {
                let within = |key: &str| path.as_ref().map_or_else(|| key.to_owned(), |path| format!("{path}.{key}"));
                pending.extend(fields.iter().rev().map(|field| (Some(within(&field.key)), &field.node)));
                continue;
            }
            Value::String(text) => text.as_str(),
            Value::Null => "",
            _ => &source.text[source.range(node.span)],
        });
        keys.extend(path);
    }
    (keys, values)
}
