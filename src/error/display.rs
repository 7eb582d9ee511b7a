//! Lays out errors and warnings as rustc does: the message, the place, the source line and a marker.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use lacevm_vm::diagnostic::Place;

use super::{Diagnostic, Error};
use crate::{ErrorKind, Severity};

/// How many of an error's diagnostics are shown.
const SHOWN_ERRORS: usize = 100;

/// How many rules are shown at each end of a long chain.
const SHOWN_CALLS: usize = 8;

/// How many characters of a line are shown before the marker, under it, and after it. A whole file may be one line.
const SHOWN_COLUMNS: usize = 80;

/// A value that displays with or without colour.
pub(super) struct Styled<'a, T>(pub &'a T, pub bool);

impl fmt::Display for Styled<'_, Error> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(error, color) = *self;
        let item = error.0.item.map(|(seed, index)| format!("in item {index} of seed {seed} (--seed {seed} --start {index})"));
        let diagnostics = error.diagnostics();
        let mut blocks: Vec<String> =
            diagnostics.iter().take(SHOWN_ERRORS).map(|diagnostic| lay_out(diagnostic, item.as_deref(), color)).collect();
        if let more @ 1.. = diagnostics.len().saturating_sub(SHOWN_ERRORS) {
            blocks.push(format!("and {more} more"));
        }
        f.write_str(&blocks.join("\n\n"))
    }
}

impl fmt::Display for Styled<'_, Diagnostic> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&lay_out(self.0, None, self.1))
    }
}

fn lay_out(Diagnostic(diagnostic): &Diagnostic, item: Option<&str>, color: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Notice => Level::NOTE.with_name("notice"),
        Severity::Warning => Level::WARNING,
        _ => Level::ERROR,
    };
    let mut groups = vec![with_excerpt(Group::with_title(level.primary_title(printable(&diagnostic.message))), &diagnostic.place)];
    let mut remarks = Vec::new();
    for (text, place) in &diagnostic.notes {
        match place {
            Some(_) => groups.push(with_excerpt(Group::with_title(Level::NOTE.secondary_title(printable(text))), place)),
            None => remarks.push(Level::NOTE.message(printable(text))),
        }
    }
    // A cycle's message is its chain.
    if !diagnostic.trace.is_empty() && diagnostic.kind != ErrorKind::Cycle {
        remarks.push(Level::NOTE.message(printable(&format!("while rendering {}", chain(&diagnostic.trace)))));
    }
    remarks.extend(item.map(|item| Level::NOTE.message(item)));
    remarks.extend(diagnostic.help.as_deref().map(|help| Level::HELP.message(printable(help))));
    let first = groups.remove(0).elements(remarks);
    groups.insert(0, first);
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(16 * SHOWN_COLUMNS).render(&groups)
}

fn with_excerpt<'a>(group: Group<'a>, place: &Option<Place>) -> Group<'a> {
    let Some(Place { span, source: Some(source) }) = place else { return group };
    let (line, column) = source.line_and_column(*span);
    let (text, marked) = excerpt(&source.text, source.range(*span));
    group
        .element(Origin::path(printable(&source.name)).line(line).char_column(column))
        .element(Snippet::source(text).line_start(line).annotation(AnnotationKind::Primary.span(marked)))
}

/// The part of the first line of `range` that is shown, and where the range is in it.
fn excerpt(text: &str, range: Range<usize>) -> (String, Range<usize>) {
    fn shown(characters: impl Iterator<Item = char>) -> (usize, &'static str) {
        let mut line = characters.take_while(|character| !matches!(character, '\n' | '\r'));
        let length = line.by_ref().take(SHOWN_COLUMNS).map(char::len_utf8).sum();
        (length, if length >= SHOWN_COLUMNS && line.next().is_some() { "..." } else { "" })
    }
    let (before, cut_before) = shown(text[..range.start].chars().rev());
    let (marked, _) = shown(text[range.clone()].chars());
    let (after, cut_after) = shown(text[range.start + marked..].chars());
    let line = &text[range.start - before..range.start + marked + after];
    let start = cut_before.len() + before;
    (format!("{cut_before}{line}{cut_after}\n"), start..start + marked)
}

fn chain(calls: &[String]) -> String {
    match calls.len().saturating_sub(2 * SHOWN_CALLS) {
        0..=4 => calls.join(" -> "),
        hidden => {
            let (outer, inner) = (&calls[..SHOWN_CALLS], &calls[SHOWN_CALLS + hidden..]);
            format!("{} -> ({hidden} more) -> {}", outer.join(" -> "), inner.join(" -> "))
        }
    }
}

/// Messages quote sources, and a source must not be able to drive the terminal.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() { shown.extend(character.escape_debug()) } else { shown.push(character) }
    }
    shown
}
