//! Reads a template in two modes, between which the parser switches.
//!
//! Text knows only the delimiters and the escape. Code knows its tokens and not the delimiters, so a command ends
//! where code meets something that is no token.

use std::borrow::Cow;
use std::ops::Range;

use lacevm_vm::{Source, Span};
use logos::Logos;

use super::delimiters::Delimiters;
use crate::lang::chain::Operator;
use crate::lang::cursor;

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
    #[regex(r"\|\||&&|!?=|[<>]=?|[-+*/%]", |lexer| Operator::spelled(lexer.slice()))]
    Operator(Operator),
    #[regex(r"[!()\[\],.:]", |lexer| lexer.slice().as_bytes()[0])]
    Punctuation(u8),
    /// A string that lacks this closing quote.
    UnclosedString(char),
    /// Any other character, which is left for text mode.
    None,
    EndOfFile,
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

    /// What a string token stands for.
    pub fn unquote(&self, token: &str) -> String {
        let mut characters = token[1..token.len() - 1].chars();
        let mut text = String::with_capacity(token.len());
        while let Some(character) = characters.next() {
            text.extend(if Some(character) == self.delimiters.escape { characters.next() } else { Some(character) });
        }
        text
    }

    /// The length of the string that `text` starts with, if it is closed.
    fn string_length(&self, text: &str, quote: char) -> Option<usize> {
        let mut characters = text.char_indices().skip(1);
        loop {
            match characters.next()? {
                (at, character) if character == quote => return Some(at + 1),
                (_, character) if Some(character) == self.delimiters.escape => _ = characters.next(),
                _ => {}
            }
        }
    }
}

impl cursor::Lexer for Lexer<'_> {
    type Token = Token;

    const END: Token = Token::EndOfFile;

    fn next(&mut self) -> (Token, Range<usize>) {
        let rest = self.source.text[self.position..].trim_start_matches(BLANKS);
        let start = self.source.text.len() - rest.len();
        let mut tokens = Token::lexer(rest);
        let (token, length) = match tokens.next() {
            None => (Token::EndOfFile, 0),
            Some(Err(())) => (Token::None, rest.ceil_char_boundary(1)),
            Some(Ok(Token::String)) => {
                let quote = char::from(rest.as_bytes()[0]);
                self.string_length(rest, quote)
                    .map_or((Token::UnclosedString(quote), 1), |length| (Token::String, length))
            }
            Some(Ok(token)) => (token, tokens.slice().len()),
        };
        self.position = if token == Token::None { start } else { start + length };
        (token, start..start + length)
    }

    fn fault(token: Token) -> Option<&'static str> {
        match token {
            Token::UnclosedString('"') => Some("expected \" to finish this string, found the end of the file"),
            Token::UnclosedString(_) => Some("expected ' to finish this string, found the end of the file"),
            _ => None,
        }
    }

    fn description(token: Token) -> Option<&'static str> {
        (token == Token::String).then_some("a string")
    }
}
