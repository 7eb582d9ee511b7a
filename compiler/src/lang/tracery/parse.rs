//! Reads the text of a rule into its syntax tree.

use std::ops::Range;

use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::{Diagnostic, ErrorKind, Span};

use super::scan::{self, Flaw, Kind, Section};
use super::syntax::{Action, Modifier, Names, Piece, Rule, Tag};
use crate::document::Text;

/// Parses `text`, which has no place in any file.
pub(super) fn unplaced(text: &str, names: &mut Names) -> Result<Rule, Diagnostic> {
    Parser { names, written: None, warnings: &mut Vec::new(), depth: 0 }.rule(text, 0)
}

/// Parses a string of the file, and warns of what scanning passes over.
pub(super) fn placed(text: &Text, names: &mut Names, warnings: &mut Vec<Diagnostic>) -> Result<Rule, Diagnostic> {
    Parser { names, written: Some(text), warnings, depth: 0 }.rule(text.as_str(), 0)
}

/// Each method takes a part of the string, and the byte at which that starts.
struct Parser<'a> {
    names: &'a mut Names,
    written: Option<&'a Text>,
    warnings: &'a mut Vec<Diagnostic>,
    depth: usize,
}

impl Parser<'_> {
    fn rule(&mut self, text: &str, start: usize) -> Result<Rule, Diagnostic> {
        if self.depth > MAX_NESTING {
            let error = nesting_exceeded("actions");
            return Err(self.span(start..start).into_iter().fold(error, Diagnostic::at));
        }
        self.depth += 1;
        let mut pieces = Vec::new();
        for section in self.sections(text, start) {
            let (text, start) = (section.text(), start + section.range.start);
            pieces.push(match section.kind {
                Kind::Text => Piece::Text(text.into()),
                Kind::Tag => self.tag(&text, start)?,
                Kind::Action => Piece::Action(Box::new(self.action(&text, start)?)),
            });
        }
        self.depth -= 1;
        Ok(Rule(pieces.into()))
    }

    fn tag(&mut self, text: &str, start: usize) -> Result<Piece, Diagnostic> {
        let whole = start..start + text.len();
        let (mut actions, mut main) = (Vec::new(), None);
        for section in self.sections(text, start) {
            let (text, start) = (section.text(), start + section.range.start);
            if section.kind != Kind::Text {
                actions.push(self.action(&text, start)?);
            } else if main.replace((text, start)).is_some() {
                return Ok(Piece::Error("a tag has text on both sides of an action", self.span(whole)));
            }
        }
        let mut parts = main.iter().flat_map(|(text, start)| split(text, '.', *start));
        let (name, range) = parts.next().unwrap_or(("undefined", whole));
        let modifiers = parts.map(|(text, range)| self.modifier(text, range)).collect();
        let missing = if name.bytes().any(scan::is_special) {
            let mut parser = Parser { names: self.names, written: None, warnings: self.warnings, depth: self.depth };
            Some(parser.rule(&format!("(({name}))"), 0)?)
        } else {
            None
        };
        let symbol = self.names.intern(name);
        Ok(Piece::Tag(Box::new(Tag { actions, symbol, missing, modifiers, span: self.span(range) })))
    }

    fn modifier(&self, text: &str, range: Range<usize>) -> Modifier {
        let open = text.find('(').filter(|&open| open > 0);
        let call = open.and_then(|open| {
            // The first `(` that is not directly closed, and something closes later.
            let inner = text.match_indices('(').map(|(at, _)| &text[at + 1..]).find(|rest| !rest.starts_with(')'))?;
            Some((&text[..open], inner.split_once(')')?.0))
        });
        let name = call.map_or(text, |(name, _)| name).into();
        Modifier { name, parameters: call.map(|(_, parameters)| parameters.into()), span: self.span(range) }
    }

    fn action(&mut self, text: &str, start: usize) -> Result<Action, Diagnostic> {
        let mut parts = split(text, ':', start);
        let (Some((name, range)), Some((body, body_range))) = (parts.next(), parts.next()) else {
            return Ok(Action::Discard(self.rule(text, start)?));
        };
        let (target, span) = (self.names.intern(name), self.span(range));
        if body == "POP" {
            return Ok(Action::Pop { target, span });
        }
        let mut entries = Vec::new();
        for (entry, range) in split(body, ',', body_range.start) {
            entries.push(self.rule(entry, range.start)?);
        }
        Ok(Action::Push { target, entries, span })
    }

    fn sections<'t>(&mut self, text: &'t str, start: usize) -> Vec<Section<'t>> {
        let mut sections = Vec::new();
        let Some(flaw) = scan::scan(text, |section| sections.push(section)) else { return sections };
        let (at, message, help) = match flaw {
            Flaw::UnclosedTag(at) => (at, "unclosed `#`", r"close the tag, or write `\\#` for the character"),
            Flaw::UnclosedAction(at) => (at, "unclosed `[`", r"close the action, or write `\\[` for the character"),
            Flaw::StrayBracket(at) => (at, "a stray `]` turns the tags after it into text", r"write `\\]`"),
            Flaw::FinalBackslash(at) => (at, r"a final `\` drops the text before it", r"write `\\\\`"),
        };
        if let Some(span) = self.span(start + at..start + at + 1) {
            self.warnings.push(Diagnostic::warning(ErrorKind::Syntax, message).at(span).help(help));
        }
        sections
    }

    fn span(&self, range: Range<usize>) -> Option<Span> {
        self.written.map(|written| written.span(range))
    }
}

/// The parts of `text` between each `separator`, with their bytes when `text` starts at byte `start`.
fn split(text: &str, separator: char, start: usize) -> impl Iterator<Item = (&str, Range<usize>)> {
    text.split(separator).scan(start, |next, part| {
        let range = *next..*next + part.len();
        *next = range.end + 1;
        Some((part, range))
    })
}
