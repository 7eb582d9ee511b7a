//! Cuts a template into tokens.
//!
//! The delimiters are no tokens. Each stretch of text between them is one, even if it is empty.

use std::ops::Range;

use logos::{Filter, Logos};
use memchr::memmem;

use crate::lang::chain::Operator;
use crate::lang::cursor;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
pub(super) enum Token {
    /// In code this matches `%>`, and the lexer reads on to the next `<%`.
    #[token("%>")]
    Text,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9]+")]
    Int,
    #[regex("[\"']", string)]
    String,
    #[token("let", |_| Keyword::Let)]
    #[token("if", |_| Keyword::If)]
    #[token("elseif", |_| Keyword::Elseif)]
    #[token("else", |_| Keyword::Else)]
    #[token("end", |_| Keyword::End)]
    #[token("for", |_| Keyword::For)]
    #[token("in", |_| Keyword::In)]
    #[token("break", |_| Keyword::Break)]
    #[token("continue", |_| Keyword::Continue)]
    #[token("capture", |_| Keyword::Capture)]
    #[token("true", |_| Keyword::True)]
    #[token("false", |_| Keyword::False)]
    #[token("nil", |_| Keyword::Nil)]
    Keyword(Keyword),
    #[regex(r"\|\||&&|[=!]=|[<>]=?|[-+*/%]", |lexer| Operator::spelled(lexer.slice()))]
    Operator(Operator),
    #[regex(r"[!=()\[\]{},.:]", |lexer| lexer.slice().as_bytes()[0])]
    Punctuation(u8),
    #[regex(r"[0-9]+\.[0-9]+")]
    Float,
    UnclosedString,
    /// Comments are matched here, and skipped.
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Invalid,
    EndOfFile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Let,
    If,
    Elseif,
    Else,
    End,
    For,
    In,
    Break,
    Continue,
    Capture,
    True,
    False,
    Nil,
}

/// A string ends at the first same quote that follows no backslash, even one that is itself escaped.
fn string(lexer: &mut logos::Lexer<Token>) -> Token {
    let (quote, rest) = (lexer.slice().as_bytes()[0], lexer.remainder().as_bytes());
    let closing = memchr::memchr_iter(quote, rest).find(|&at| !rest[..at].ends_with(b"\\"));
    lexer.bump(closing.map_or(rest.len(), |at| at + 1));
    if closing.is_some() { Token::String } else { Token::UnclosedString }
}

fn line_comment(lexer: &mut logos::Lexer<Token>) -> Filter<()> {
    let rest = lexer.remainder().as_bytes();
    let end = memchr::memchr2_iter(b'\n', b'%', rest).find(|&at| matches!(rest[at..], [b'\n', ..] | [b'%', b'>', ..]));
    lexer.bump(end.unwrap_or(rest.len()));
    Filter::Skip
}

fn block_comment(lexer: &mut logos::Lexer<Token>) -> Filter<()> {
    let rest = lexer.remainder().as_bytes();
    lexer.bump(memmem::find(rest, b"*/").map_or(rest.len(), |at| at + 2));
    Filter::Skip
}

/// What a string token stands for. Each escape is replaced throughout before the next, so `\\n` is `\` and a line feed.
pub(super) fn unquote(token: &str) -> String {
    const ESCAPES: [(&str, &str); 6] =
        [("\\r", "\r"), ("\\n", "\n"), ("\\t", "\t"), ("\\\"", "\""), ("\\'", "'"), ("\\\\", "\\")];
    let text = token[1..token.len() - 1].to_owned();
    if !text.contains('\\') {
        return text;
    }
    ESCAPES.iter().fold(text, |text, (escape, character)| text.replace(escape, character))
}

pub(super) struct Lexer<'s> {
    code: logos::Lexer<'s, Token>,
    started: bool,
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Self {
        Self { code: Token::lexer(text), started: false }
    }

    fn text(&mut self) -> (Token, Range<usize>) {
        let (start, rest) = (self.code.span().end, self.code.remainder());
        let opening = memmem::find(rest.as_bytes(), b"<%");
        self.code.bump(opening.map_or(rest.len(), |at| at + 2));
        (if rest.is_empty() { Token::EndOfFile } else { Token::Text }, start..start + opening.unwrap_or(rest.len()))
    }
}

impl cursor::Lexer for Lexer<'_> {
    type Token = Token;

    const END: Token = Token::EndOfFile;

    fn next(&mut self) -> (Token, Range<usize>) {
        if !std::mem::replace(&mut self.started, true) {
            return self.text();
        }
        match self.code.next() {
            Some(Ok(Token::Text)) => self.text(),
            Some(Ok(Token::UnclosedString)) => {
                (Token::UnclosedString, self.code.span().start..self.code.span().start + 1)
            }
            Some(token) => (token.unwrap_or(Token::Invalid), self.code.span()),
            None => (Token::EndOfFile, self.code.source().len()..self.code.source().len()),
        }
    }

    fn fault(token: Token) -> Option<&'static str> {
        match token {
            Token::UnclosedString => Some("this string is never closed"),
            Token::Float => Some("a number cannot have a fraction: floats come only from data"),
            _ => None,
        }
    }

    fn description(token: Token) -> Option<&'static str> {
        match token {
            Token::Text => Some("text"),
            Token::String => Some("a string"),
            _ => None,
        }
    }
}
