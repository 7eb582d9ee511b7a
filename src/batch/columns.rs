//! A batch as a table: typed columns, and the text of each cell.

use lacevm_compiler::form::{Column, ColumnKind};
use lacevm_compiler::ir::Shape;

use super::{Batch, Format};
use crate::{Entry, Error};

impl Entry {
    /// The columns of this entry's items. A structured rule has one for each value that is no object, named by its dotted
    /// path. A text rule has one with the rule's name, and a template has one called `text`.
    pub fn columns(&self) -> Vec<Column> {
        let rule = &self.0.request.rule;
        match self.0.shape {
            Shape::Record => self.0.parsed.frontend.columns(rule),
            Shape::Line => vec![Column::new(rule, ColumnKind::String)],
            Shape::Document => vec![Column::new("text", ColumnKind::String)],
        }
    }
}

impl Batch<'_> {
    /// Calls `take` with the position in [`Entry::columns`] and the text of each cell, item after item, and gives the
    /// number of items. The text is neither quoted nor guarded, whatever the format, and costs no allocation.
    ///
    /// ```
    /// use lacevm::{ColumnKind, Compiler, Language};
    ///
    /// let source = r#"origin { who { name = "Mia, {age}" }, tags = [a], paid = true }, age = 9"#;
    /// let entry = Compiler::new().compile(source, Language::Copperlace)?.entry("origin").prepare()?;
    /// let columns = entry.columns();
    /// assert_eq!((columns[2].name.as_str(), columns[2].kind), ("who.name", ColumnKind::String));
    ///
    /// let mut table = vec![Vec::new(); columns.len()];
    /// entry.batch(0..1).for_each_cell(|column, text| {
    ///     table[column].push(text.to_owned());
    ///     Ok::<_, lacevm::Error>(())
    /// })?;
    /// assert_eq!(table, [["true"], [r#"["a"]"#], ["Mia, 9"]]);
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn for_each_cell<E: From<Error>>(self, mut take: impl FnMut(usize, &str) -> Result<(), E>) -> Result<u64, E> {
        let mut scratch = String::new();
        self.format(Format::Csv).raw_cells(true).for_each(|row| {
            let (mut column, mut rest) = (0, Some(row));
            while let Some(text) = rest {
                let (cell, after) = first_cell(text, &mut scratch);
                take(column, cell)?;
                (column, rest) = (column + 1, after.strip_prefix(','));
            }
            Ok(())
        })
    }
}

/// The first cell of a row that lacevm wrote, and what follows it.
fn first_cell<'a: 'b, 'b>(row: &'a str, scratch: &'b mut String) -> (&'b str, &'a str) {
    let until = |byte, text: &'a str| text.split_at(memchr::memchr(byte, text.as_bytes()).unwrap_or(text.len()));
    let Some(mut rest) = row.strip_prefix('"') else { return until(b',', row) };
    scratch.clear();
    loop {
        let (text, quoted) = until(b'"', rest);
        scratch.push_str(text);
        let Some(after) = quoted.strip_prefix("\"\"") else { return (scratch, quoted.get(1..).unwrap_or_default()) };
        scratch.push('"');
        rest = after;
    }
}
