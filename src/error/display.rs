//! Lays out errors and warnings as rustc does: the message, the place, the source line and a marker.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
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
        let item = error.0.item.filter(|_| !error.0.hides_item);
        let item = item.map(|(seed, index)| format!("in item {index} of seed {seed} (--seed {seed} --start {index})"));
        let diagnostics = error.diagnostics();
        let mut blocks: Vec<String> = diagnostics
            .iter()
            .take(SHOWN_ERRORS)
            .map(|diagnostic| lay_out(diagnostic, item.as_deref(), color))
            .collect();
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
    let mut excerpts = Excerpts::default();
    let title = Group::with_title(level.primary_title(printable(&diagnostic.message)));
    let main = title.elements(excerpts.of(&diagnostic.place));
    let (mut remarks, mut elsewhere) = (Vec::new(), Vec::new());
    for (text, place) in &diagnostic.notes {
        match excerpts.of(place) {
            Some(excerpt) => elsewhere.push(Level::NOTE.secondary_title(printable(text)).element(excerpt)),
            None => remarks.push(Level::NOTE.message(printable(text))),
        }
    }
    // A cycle's message is its chain.
    if !diagnostic.trace.is_empty() && diagnostic.kind != ErrorKind::Cycle {
        remarks.push(Level::NOTE.message(printable(&format!("while rendering {}", chain(&diagnostic.trace)))));
    }
    remarks.extend(item.map(|item| Level::NOTE.message(item)));
    remarks.extend(diagnostic.help.as_deref().map(|help| Level::HELP.message(printable(help))));
    let groups: Vec<_> = [main.elements(remarks)].into_iter().chain(elsewhere).collect();
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(16 * SHOWN_COLUMNS).render(&groups);
    excerpts.places.iter().fold(text, |text, (counted, real)| text.replacen(counted, real, 1))
}

#[derive(Default)]
struct Excerpts {
    /// The renderer counts columns in what it is given. For each line that was cut: the place it prints, and the real one.
    places: Vec<(String, String)>,
}

impl Excerpts {
    fn of<'a>(&mut self, place: &Option<Place>) -> Option<Snippet<'a, Annotation<'a>>> {
        let Some(Place { span, source: Some(source) }) = place else { return None };
        let (name, (line, column)) = (printable(&source.name), source.line_and_column(*span));
        let (text, marked) = excerpt(&source.text, source.range(*span));
        let counted = text[..marked.start].chars().count() + 1;
        if counted != column {
            self.places.push((format!("{name}:{line}:{counted}\n"), format!("{name}:{line}:{column}\n")));
        }
        Some(Snippet::source(text).path(name).line_start(line).annotation(AnnotationKind::Primary.span(marked)))
    }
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
