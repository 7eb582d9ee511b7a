//! A position among tokens, which can be put back, and can lie inside a run of punctuation.

use lacevm_vm::{Source, Span};

use super::lexer::{Kind, Token, written};

/// The bytes of a token that cost one step to look at.
const BYTES_PER_STEP: u32 = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Position {
    pub index: u32,
    /// How much of that token a literal has taken.
    taken: u32,
}

impl Position {
    pub fn of(index: u32) -> Self {
        Self { index, taken: 0 }
    }
}

pub(super) struct Cursor<'t> {
    pub source: &'t Source,
    /// The last is `End`, and the cursor never passes it.
    tokens: &'t [Token],
    pub at: Position,
    /// The work done so far, which putting the position back does not undo.
    pub steps: u64,
}

impl<'t> Cursor<'t> {
    pub fn new(source: &'t Source, tokens: &'t [Token]) -> Self {
        Self { source, tokens, at: Position::default(), steps: 0 }
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        self.tokens[self.at.index as usize].kind
    }

    #[inline]
    pub fn span(&self) -> Span {
        let Span { start, end } = self.tokens[self.at.index as usize].span;
        Span { start: start + self.at.taken, end }
    }

    #[inline]
    pub fn text(&self) -> &'t str {
        written(self.source, self.span())
    }

    /// Moves past the token, and gives its span.
    #[inline]
    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.steps += u64::from(1 + (span.end - span.start) / BYTES_PER_STEP);
        self.at = Position::of(self.at.index + u32::from(self.kind() != Kind::End));
        span
    }

    /// Moves past the token if it is of that kind.
    #[inline]
    pub fn take(&mut self, kind: Kind) -> Option<Span> {
        (self.kind() == kind).then(|| self.advance())
    }

    /// Moves past the token if it is just `text`.
    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        self.text() == text && self.take(self.kind()).is_some()
    }

    /// Whether a pattern's `literal` matches here.
    #[inline]
    pub fn sees_literal(&self, literal: &str) -> bool {
        match self.kind() {
            Kind::Name | Kind::Open | Kind::Close => self.text() == literal,
            Kind::Punctuation => self.text().starts_with(literal),
            _ => false,
        }
    }

    /// Moves past a pattern's `literal`. What is left of a longer run of punctuation becomes the token.
    #[inline]
    pub fn eat_literal(&mut self, literal: &str) -> bool {
        let is_there = self.sees_literal(literal);
        self.steps += u64::from(1 + literal.len() as u32 / BYTES_PER_STEP);
        if is_there && literal.len() < self.text().len() {
            self.at.taken += literal.len() as u32;
        } else if is_there {
            self.at = Position::of(self.at.index + 1);
        }
        is_there
    }

    /// Runs `read`, and puts the position back unless it gives something.
    #[inline]
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        read(self).or_else(|| {
            self.at = start;
            None
        })
    }

    /// Whether no blank lies before the token.
    pub fn is_attached(&self) -> bool {
        self.span().start == self.last_end()
    }

    pub fn is_at_line_end(&self) -> bool {
        matches!(self.kind(), Kind::Newline | Kind::End)
    }

    /// From the start of `first` to the end of what has been taken.
    #[inline]
    pub fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.last_end().max(first.start) }
    }

    fn last_end(&self) -> u32 {
        match self.at {
            Position { index: 1.., taken: 0 } => self.tokens[self.at.index as usize - 1].span.end,
            _ => self.span().start,
        }
    }

    /// What a message calls the token.
    pub fn describe(&self) -> String {
        match self.kind() {
            Kind::String => "a string".into(),
            Kind::Newline => "the end of the line".into(),
            Kind::Indent => "an indented line".into(),
            Kind::Dedent => "the end of the block".into(),
            Kind::End if self.text().is_empty() => "the end of the file".into(),
            _ => format!("`{}`", &self.text()[..self.text().floor_char_boundary(60)]),
        }
    }
}
