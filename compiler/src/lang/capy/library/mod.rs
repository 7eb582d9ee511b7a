//! Parses a library file: its entries, each function's header, and the bodies.

mod body;
mod header;
mod words;

use std::collections::BTreeMap;

use lacevm_vm::value::{List, Map, Owned, Value};
use lacevm_vm::{Diagnostic, Source, Span};

pub(super) use self::header::{Argument, Header, Named, Nesting};
use self::words::{Word, misused, texts};
use super::budget::{Budget, NODE_BYTES};
use super::expr::number;
use super::lexer::{Lexer, Line, Markers};
use super::not_supported;
use super::syntax::Stmt;
use crate::suggest::did_you_mean;

/// Parsing gives up after this many errors.
pub(super) const MOST_ERRORS: usize = 50;

const ENTRIES: [&str; 10] = [
    "function",
    "type",
    "context",
    "comments",
    "file_template",
    "extension",
    "output_file",
    "name",
    "version",
    "description",
];

/// A library as it is written.
#[derive(Default)]
pub(super) struct Library {
    pub markers: Vec<String>,
    pub context: Map,
    pub types: BTreeMap<String, Type>,
    pub functions: BTreeMap<String, Function>,
    pub file_template: Option<(Vec<Stmt>, Span)>,
    /// The types and functions that a later one of the same name replaces.
    pub replaced: Vec<Span>,
}

#[derive(Default)]
pub(super) struct Type {
    /// Where its name is.
    pub span: Span,
    pub base: Option<Named>,
    pub pattern: Option<(String, Span)>,
    pub options: Vec<String>,
}

pub(super) struct Function {
    /// Where its name is.
    pub span: Span,
    pub header: Header,
    pub body: Vec<Stmt>,
}

/// An error within a line is noted, and reading goes on. One that leaves the structure in doubt ends it.
struct Reader<'s> {
    lexer: Lexer<'s>,
    errors: Vec<Diagnostic>,
    library: Library,
}

pub(super) fn parse(source: &Source, budget: &Budget) -> Result<Library, Vec<Diagnostic>> {
    let markers = Markers::new(vec!["#".into()]);
    let lexer = Lexer::new(source, &markers, budget, NODE_BYTES).map_err(|error| vec![error])?;
    let mut reader = Reader { lexer, errors: Vec::new(), library: Library::default() };
    let last = reader.entries().err();
    reader.errors.extend(last);
    if reader.errors.is_empty() { Ok(reader.library) } else { Err(reader.errors) }
}

impl<'s> Reader<'s> {
    fn entries(&mut self) -> Result<(), Diagnostic> {
        while let Some(line) = self.lexer.upcoming() {
            if !line.indentation.is_empty() {
                return Err(Diagnostic::syntax("an entry starts in column 1", self.span_of(line)));
            }
            let words = words::read(&mut self.lexer, line)?;
            self.entry(&words, self.span_of(line))?;
        }
        Ok(())
    }

    fn entry(&mut self, words: &[Word], opening: Span) -> Result<(), Diagnostic> {
        match texts(words)[..] {
            ["extension" | "output_file" | "name" | "version" | "description", _, ..] => {}
            ["comments"] => self.contents(opening, |reader, words| match texts(words)[..] {
                ["line", marker] if !marker.is_empty() => {
                    reader.library.markers.push(marker.into());
                    Ok(())
                }
                _ => Err(misused(words, "line MARKER")),
            })?,
            ["context"] => self.contents(opening, |reader, words| {
                let value = initial_value(&texts(words)[1..]).ok_or_else(|| misused(words, "NAME VALUE"))?;
                reader.library.context.insert((*words[0].text).into(), value);
                Ok(())
            })?,
            ["type", name] => {
                let mut declared = Type { span: words[1].span, ..Type::default() };
                self.contents(opening, |_, words| declared.read(words))?;
                self.library.replaced.extend(self.library.types.insert(name.into(), declared).map(|old| old.span));
            }
            ["function", name] if !name.is_empty() => {
                let function = Function { span: words[1].span, header: self.header()?, body: self.body(opening)? };
                self.library.replaced.extend(self.library.functions.insert(name.into(), function).map(|old| old.span));
            }
            ["file_template"] => {
                let body = self.body(opening)?;
                self.library.replaced.extend(self.library.file_template.replace((body, opening)).map(|old| old.1));
            }
            _ => return Err(bad_entry(words)),
        }
        Ok(())
    }

    /// Hands the words of each line of an entry to `read`.
    fn contents(
        &mut self,
        opening: Span,
        mut read: impl FnMut(&mut Self, &[Word]) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        while let Some(line) = self.inner_line(opening)? {
            let outcome = words::read(&mut self.lexer, line).and_then(|words| read(self, &words));
            self.note(outcome)?;
        }
        Ok(())
    }

    /// The next line of the entry at `opening`; or else `None`, having moved past its `end`.
    fn inner_line(&mut self, opening: Span) -> Result<Option<Line<'s>>, Diagnostic> {
        let unclosed = || Diagnostic::syntax("this entry has no `end` in column 1", opening);
        match self.lexer.upcoming() {
            Some(line) if !line.indentation.is_empty() => Ok(Some(line)),
            Some(line) if line.is("end") => {
                self.lexer.position = line.next;
                Ok(None)
            }
            Some(line) => Err(unclosed().note("this line is not indented", Some(self.span_of(line)))),
            None => Err(unclosed()),
        }
    }

    /// Keeps an error for later, unless it has to be the last.
    fn note<T>(&mut self, outcome: Result<T, Diagnostic>) -> Result<Option<T>, Diagnostic> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind == lacevm_vm::ErrorKind::Limit || self.errors.len() + 1 == MOST_ERRORS => {
                Err(error)
            }
            Err(error) => {
                self.errors.push(error);
                Ok(None)
            }
        }
    }

    fn span_of(&self, line: Line) -> Span {
        self.lexer.source.span(line.range())
    }
}

impl Type {
    fn read(&mut self, words: &[Word]) -> Result<(), Diagnostic> {
        match texts(words)[..] {
            ["base", _] => self.base = Some(Named::from(&words[1])),
            ["pattern", pattern] => self.pattern = Some((pattern.into(), words[1].span)),
            ["options", ref options @ ..] if !options.is_empty() => {
                self.options.extend(options.iter().map(|&word| word.into()))
            }
            ["description", _, ..] => {}
            ["base", ..] => return Err(misused(words, "base TYPE")),
            ["pattern", ..] => return Err(misused(words, "pattern REGEX")),
            ["options" | "description"] => return Err(misused(words, &format!("{} WORD", words[0].text))),
            [name @ ("group_open" | "group_close"), ..] => {
                return Err(not_supported(&format!("`{name}`"), words[0].span));
            }
            _ => return Err(unknown("line of a type", &words[0].text, words[0].span, ["base", "pattern", "options"])),
        }
        Ok(())
    }
}

fn bad_entry(words: &[Word]) -> Diagnostic {
    let Word { text, span, .. } = &words[0];
    match &**text {
        "command" | "import" | "preprocess" | "file" | "impl" | "default_impl" => {
            not_supported(&format!("the entry `{text}`"), *span)
        }
        "template:" | "file_template:" => not_supported(&format!("`{text}`"), *span).help("write it without the colon"),
        _ if text.ends_with(':') || text == "---" => not_supported("a library in YAML", *span),
        "end" => Diagnostic::syntax("this `end` closes no entry", *span),
        "function" | "type" => misused(words, &format!("{text} NAME")),
        "context" | "comments" | "file_template" => misused(words, text),
        _ if ENTRIES.contains(&&**text) => misused(words, &format!("{text} VALUE")),
        _ => unknown("entry", text, *span, ENTRIES),
    }
}

/// The error for a `name` that is none of the `known` ones of its kind.
pub(super) fn unknown<'k>(kind: &str, name: &str, span: Span, known: impl IntoIterator<Item = &'k str>) -> Diagnostic {
    let mut error = Diagnostic::syntax(format!("unknown {kind}: {name}"), span);
    error.help = did_you_mean(name, known);
    error
}

fn initial_value(words: &[&str]) -> Option<Owned> {
    Some(match words {
        [] => return None,
        ["[]"] => List::default().into(),
        ["{}"] => Map::default().into(),
        ["true"] => Value::True,
        ["false"] => Value::False,
        [word] => number(word).unwrap_or_else(|| (*word).into()),
        ["[", items @ .., "]"] => items.iter().filter_map(|item| initial_value(&[item])).collect::<List>().into(),
        _ => words.join(" ").into(),
    })
}
