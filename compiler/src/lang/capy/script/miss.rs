//! Why a function did not match, and the error for a statement that none did.

use lacevm_vm::{Diagnostic, Sources, Span};

use crate::lang::capy::cursor::{Cursor, Position};
use crate::lang::capy::grammar::{Block, Element, Grammar, Rule};
use crate::lang::capy::{Capy, not_supported};
use crate::suggest::nearest;

/// The bytes of a word that are compared to find the nearest function.
const COMPARED: usize = 32;

pub(super) enum Stop<M> {
    /// Something else may yet match.
    Miss(M),
    /// A limit was reached.
    Fatal(Diagnostic),
}

#[derive(Clone, Copy)]
pub(super) struct Miss {
    /// How far matching came.
    pub at: Position,
    /// The start of the statement, and the function that it was taken for.
    pub start: Position,
    pub function: Option<u32>,
    pub why: Why,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Why {
    /// No function matched even the first token.
    Unknown,
    /// The element of that index is not there.
    Element(usize),
    Leftover,
    NoBlock,
    Unclosed,
    NoCloser,
    EarlyCloser,
    Define,
}

impl Miss {
    /// The error, which points into the script, whose spans belong to `sources`, and shows the nearest function.
    pub fn explain(mut self, capy: &Capy, cursor: &mut Cursor, sources: &Sources) -> Diagnostic {
        let grammar = &capy.grammar;
        cursor.at = self.start;
        let (first, start) = (cursor.text(), cursor.span());
        if self.why == Why::Define {
            return not_supported("metaprogramming with `define`", start).locate(sources);
        }
        // A function that starts with a capture takes a misspelt keyword too, and then fails at the next token.
        let is_keyword = grammar.by_keyword.contains_key(first);
        let meant = nearest(first, grammar.by_keyword.keys().map(|keyword| &**keyword)).filter(|_| !is_keyword);
        if meant.is_some()
            && matches!(self.why, Why::Element(_) | Why::Leftover)
            && self.at.index <= self.start.index + 1
        {
            self = Miss { function: None, why: Why::Unknown, ..self };
        }
        let rule = self.function.map(|function| &grammar.rules[function as usize]);
        let mut error = match rule {
            Some(rule) => self.describe(grammar, rule, cursor, start),
            None => Diagnostic::syntax(
                format!("no function matches a statement that starts with {}", cursor.describe()),
                start,
            ),
        };
        error.help =
            meant.filter(|_| rule.is_none()).map(|keyword| format!("did you mean `{keyword}`?")).or(error.help.take());
        error = error.locate(sources);
        match rule.or_else(|| nearest_rule(grammar, meant.unwrap_or(first))) {
            Some(rule) => {
                error.note(format!("the nearest function is `{rule}`"), Some(rule.span)).locate(&capy.sources)
            }
            None => error.note("the library has no functions", None),
        }
    }

    fn describe(self, grammar: &Grammar, rule: &Rule, cursor: &mut Cursor, start: Span) -> Diagnostic {
        cursor.at = self.at;
        let expected = |wanted: &str| {
            let message = format!("no function matches: expected {wanted}, found {}", cursor.describe());
            Diagnostic::syntax(message, cursor.span())
        };
        match (self.why, &rule.block) {
            (Why::Element(index), _) => match &rule.elements[index] {
                Element::Literal(literal) => expected(&format!("`{}`", literal.text)),
                Element::Capture(capture) => expected(&format!("<{}:{}>", capture.name, capture.type_name)),
            },
            (Why::NoBlock, Some(Block::Delimited { open, .. })) => expected(&format!("`{}`", open.text)),
            (Why::NoBlock, _) if cursor.is_at_line_end() => {
                Diagnostic::syntax("this statement needs an indented block", start)
            }
            (Why::Unclosed, Some(Block::Delimited { close, .. })) => {
                Diagnostic::syntax(format!("the block of this statement has no `{}`", close.text), start)
            }
            (Why::NoCloser, Some(Block::Indented { closer: Some(closer) })) => {
                let message = format!("the block of this statement has no `{}`", grammar.rules[*closer as usize]);
                Diagnostic::syntax(message, start).note("it is expected here", Some(cursor.span()))
            }
            (Why::EarlyCloser, _) => Diagnostic::syntax("a block's closer cannot stand inside it", cursor.span())
                .help("indent it like the statement that opens the block"),
            _ => expected("the end of the statement"),
        }
    }
}

/// The rule whose first literal is spelt most like `token`.
fn nearest_rule<'g>(grammar: &'g Grammar, token: &str) -> Option<&'g Rule> {
    let distance = |literal: &str| {
        let [a, b] = [literal, token].map(|word| &word[..word.floor_char_boundary(COMPARED)]);
        strsim::osa_distance(a, b)
    };
    grammar.rules.iter().min_by_key(|rule| rule.literals().next().map_or(usize::MAX, distance))
}
