//! Reads a template in two modes, between which the parser switches.
//!
//! Text knows only the delimiters and the escape. Code knows its tokens and not the delimiters, so a command ends
//! where code meets something that is no token.

use std::borrow::Cow;

use lacevm_vm::{Diagnostic, Source, Span};
use logos::Logos;

use super::delimiters::Delimiters;
use super::syntax::Operator;

/// A token of code.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]*)?")]
    Number,
    /// The opening quote. The lexer reads on to the closing one, since the escape can be any character.
    #[regex("[\"']")]
    String,
    #[token("&&", |_| Operator::And)]
    #[token("||", |_| Operator::Or)]
    #[token("=", |_| Operator::Equal)]
    #[token("!=", |_| Operator::NotEqual)]
    #[token("<", |_| Operator::Less)]
    #[token("<=", |_| Operator::LessOrEqual)]
    #[token(">", |_| Operator::Greater)]
    #[token(">=", |_| Operator::GreaterOrEqual)]
    #[token("+", |_| Operator::Plus)]
    #[token("-", |_| Operator::Minus)]
    #[token("*", |_| Operator::Times)]
    #[token("/", |_| Operator::Divide)]
    #[token("%", |_| Operator::Remainder)]
    Operator(Operator),
    #[regex(r"[!()\[\],.:]", |lexer| lexer.slice().as_bytes()[0])]
    Punctuation(u8),
    /// Anything else, which is left for text mode.
    None,
}

/// What ends a run of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Boundary {
    Begin,
    Continue,
    End,
    EndOfFile,
}

const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];

/// Whether code would consume the start of `text`.
pub(super) fn starts_like_code(text: &str) -> bool {
    text.starts_with(BLANKS) || matches!(Token::lexer(text).next(), Some(Ok(_)))
}

pub(super) struct Lexer<'s> {
    source: &'s Source,
    delimiters: &'s Delimiters,
    /// The bytes that can end a delimiter or the escape.
    notable: [bool; 256],
    position: usize,
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s Source, delimiters: &'s Delimiters) -> Self {
        let mut notable = [false; 256];
        for mark in delimiters.marks.iter().chain(&delimiters.escape.map(String::from)) {
            mark.bytes().next_back().into_iter().for_each(|last| notable[usize::from(last)] = true);
        }
        Self { source, delimiters, notable, position: 0 }
    }

    /// Reads text up to and past the first delimiter to be complete. Gives it with its escapes resolved.
    pub fn text(&mut self) -> (Cow<'s, str>, Boundary, Span) {
        let source = self.source.text.as_str();
        let mut resolved = Cow::Borrowed("");
        // No delimiter starts before `unescaped`, and nothing from `start` on is in `resolved` yet.
        let (mut start, mut unescaped) = (self.position, self.position);
        while let Some(offset) = source.as_bytes()[self.position..].iter().position(|&b| self.notable[usize::from(b)]) {
            self.position += offset + 1;
            let Some(seen) = source.get(unescaped..self.position) else { continue };
            if let Some(escape) = self.delimiters.escape.filter(|&escape| seen.ends_with(escape))
                && let Some(escaped) = source[self.position..].chars().next()
            {
                resolved += &source[start..self.position - escape.len_utf8()];
                start = self.position;
                self.position += escaped.len_utf8();
                unescaped = self.position;
                continue;
            }
            let marks = self.delimiters.marks.iter().zip([Boundary::Begin, Boundary::Continue, Boundary::End]);
            if let Some((mark, boundary)) =
                marks.filter(|(mark, _)| seen.ends_with(*mark)).max_by_key(|(mark, _)| mark.len())
            {
                let end = self.position - mark.len();
                return (resolved + &source[start..end], boundary, self.source.span(end..self.position));
            }
        }
        self.position = source.len();
        (resolved + &source[start..], Boundary::EndOfFile, self.source.span(source.len()..source.len()))
    }

    /// Reads a token of code, and gives its text: for a string, what it stands for.
    pub fn token(&mut self) -> Result<(Token, Cow<'s, str>, Span), Diagnostic> {
        let rest = self.source.text[self.position..].trim_start_matches(BLANKS);
        let start = self.source.text.len() - rest.len();
        let mut tokens = Token::lexer(rest);
        let Some(Ok(token)) = tokens.next() else {
            self.position = start;
            let found = &rest[..rest.ceil_char_boundary(1)];
            return Ok((Token::None, found.into(), self.source.span(start..start + found.len())));
        };
        self.position = start + tokens.slice().len();
        let text = if token == Token::String { self.string(start)? } else { tokens.slice().into() };
        Ok((token, text, self.source.span(start..self.position)))
    }

    /// Reads the rest of the string whose quote is at `opening`.
    fn string(&mut self, opening: usize) -> Result<Cow<'s, str>, Diagnostic> {
        let source = self.source.text.as_str();
        let quote = char::from(source.as_bytes()[opening]);
        let (mut resolved, mut start) = (Cow::Borrowed(""), self.position);
        let mut characters = source[start..].char_indices().map(|(at, character)| (opening + 1 + at, character));
        while let Some((at, character)) = characters.next() {
            if character == quote {
                self.position = at + 1;
                return Ok(resolved + &source[start..at]);
            }
            if Some(character) == self.delimiters.escape
                && let Some((escaped, _)) = characters.next()
            {
                resolved += &source[start..at];
                start = escaped;
            }
        }
        let message = format!("expected {quote} to finish this string, found the end of the file");
        Err(Diagnostic::syntax(message, self.source.span(opening..opening + 1)))
    }
}
