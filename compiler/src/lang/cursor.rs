//! What a recursive-descent parser needs around its tokens: one of lookahead, places, the nesting limit, and the errors
//! so far.

use std::ops::Range;

use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::{Diagnostic, ErrorKind, Source, Span};

/// After this many errors the rest of a file is not read.
const MOST_ERRORS: usize = 20;

/// How much of a token a message quotes.
const QUOTED_BYTES: usize = 40;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

/// Cuts a text into tokens. What is malformed becomes a token too, which no rule of the parser takes.
pub(super) trait Lexer {
    type Token: Copy + PartialEq;

    /// What follows the last token, for ever.
    const END: Self::Token;

    /// The next token and its bytes.
    fn next(&mut self) -> (Self::Token, Range<usize>);

    /// What is wrong with a token wherever it stands.
    fn fault(token: Self::Token) -> Option<&'static str>;

    /// What messages call a token that is not worth quoting.
    fn description(token: Self::Token) -> Option<&'static str>;
}

pub(super) struct Cursor<'s, L: Lexer> {
    source: &'s Source,
    /// It stands after the token ahead.
    pub lexer: L,
    /// The token ahead.
    pub token: L::Token,
    /// Its bytes.
    pub range: Range<usize>,
    /// Where the token before it ends.
    consumed: usize,
    /// How many constructs are open.
    pub depth: usize,
    errors: Vec<Diagnostic>,
    given_up: bool,
}

impl<'s, L: Lexer> Cursor<'s, L> {
    /// A cursor with the first token ahead.
    pub fn new(source: &'s Source, lexer: L) -> Self {
        let mut cursor = Self::unstarted(source, lexer);
        cursor.advance();
        cursor
    }

    /// A cursor that reads no token until it is advanced.
    pub fn unstarted(source: &'s Source, lexer: L) -> Self {
        Self { source, lexer, token: L::END, range: 0..0, consumed: 0, depth: 0, errors: Vec::new(), given_up: false }
    }

    /// The text of the token ahead.
    pub fn text(&self) -> &'s str {
        &self.source.text[self.range.clone()]
    }

    /// The place of the token ahead.
    pub fn span(&self) -> Span {
        self.source.span(self.range.clone())
    }

    /// From `start` to the end of the last token passed.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.source.span(self.consumed..self.consumed))
    }

    /// Moves on by a token, and gives the place of the one that was ahead.
    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.consumed = self.range.end;
        if !self.given_up {
            (self.token, self.range) = self.lexer.next();
        }
        span
    }

    /// Passes `token` if it is ahead.
    pub fn skip(&mut self, token: L::Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    /// Passes `token`, which messages call `wanted`.
    pub fn expect(&mut self, token: L::Token, wanted: &str) -> Result<()> {
        if self.skip(token) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    /// The error for the token ahead, where `wanted` should be.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let text = self.text();
        let message = match (L::fault(self.token), L::description(self.token)) {
            (Some(fault), _) => fault.to_owned(),
            (None, Some(found)) => format!("expected {wanted}, found {found}"),
            _ if self.token == L::END => format!("expected {wanted}, found the end of the file"),
            _ => {
                format!("expected {wanted}, found `{}`", text[..text.floor_char_boundary(QUOTED_BYTES)].escape_debug())
            }
        };
        Diagnostic::syntax(message, self.span())
    }

    /// Opens one more of `what`. The caller lowers `depth` again.
    pub fn descend(&mut self, what: &str) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING { Err(nesting_exceeded(what).at(self.span())) } else { Ok(()) }
    }

    /// Keeps an error. After one that nothing can make up for, or too many, the file seems to end.
    pub fn report(&mut self, error: Diagnostic) {
        if !self.given_up {
            self.given_up = error.kind == ErrorKind::Limit || self.errors.len() + 1 == MOST_ERRORS;
            self.errors.push(error);
        }
        if self.given_up {
            self.token = L::END;
        }
    }

    /// Whether there has been an error.
    pub fn has_failed(&self) -> bool {
        !self.errors.is_empty()
    }

    /// What was parsed; or the errors, in the order of their places.
    pub fn finish<T>(mut self, parsed: T) -> std::result::Result<T, Vec<Diagnostic>> {
        self.errors.sort_by_key(|error| error.place.as_ref().map(|place| place.span));
        if self.has_failed() { Err(self.errors) } else { Ok(parsed) }
    }
}
