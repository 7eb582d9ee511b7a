//! Cuts a template into text, comments, and the tokens of its tags.

use std::ops::Range;

use logos::Logos;
use memchr::memmem;

use super::syntax::Keyword;
use crate::lang::chain::Comparison;
use crate::lang::cursor;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0C]+")]
pub(super) enum Token {
    Text,
    /// A comment, or the opening or closing tag of literal text.
    Silent,
    #[token("{|")]
    Open,
    #[token("|}")]
    Close,
    #[regex(r"[A-Za-z_$][A-Za-z0-9_$]*(\.[A-Za-z_$][A-Za-z0-9_$]*)*")]
    Path,
    #[regex("@[A-Za-z0-9_$]*")]
    Metadata,
    #[regex(r"-?[0-9]+(\.[0-9]+)?")]
    Number,
    #[regex(r#""[^"]*"|'[^']*'"#)]
    String,
    #[token("if", |_| Keyword::If)]
    #[token("unless", |_| Keyword::Unless)]
    #[token("loop", |_| Keyword::Loop)]
    #[token("with", |_| Keyword::With)]
    #[token("ignore", |_| Keyword::Ignore)]
    #[token("raw", |_| Keyword::Raw)]
    Block(Keyword),
    #[token("else")]
    Else,
    #[token("in")]
    In,
    #[token("as")]
    As,
    #[token("and")]
    #[token("&&")]
    And,
    #[token("or")]
    #[token("||")]
    Or,
    #[token("not")]
    Not,
    #[token("is")]
    Is,
    #[token("true", |_| true)]
    #[token("false", |_| false)]
    Bool(bool),
    #[token("null")]
    Null,
    #[token("undefined")]
    Undefined,
    #[regex("[=!]=|[<>]=?", |lexer| Comparison::spelled(lexer.slice()))]
    Comparison(Comparison),
    #[regex("[!()/]", |lexer| lexer.slice().as_bytes()[0])]
    Punctuation(u8),
    #[regex("[\"']")]
    UnclosedString,
    UnclosedComment,
    UnclosedLiteral,
    Invalid,
    EndOfFile,
}

/// Whether `word` can start a path.
pub(super) fn is_name(word: &str) -> bool {
    Token::lexer(word).next() == Some(Ok(Token::Path))
}

#[derive(Clone, Copy)]
enum Mode {
    Text,
    Tag,
    /// In literal text, whose closing tag has these bounds.
    Literal(usize, usize),
}

pub(super) struct Lexer<'s> {
    text: &'s str,
    position: usize,
    mode: Mode,
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Self {
        Self { text, position: 0, mode: Mode::Text }
    }

    fn take(&mut self, token: Token, length: usize) -> (Token, Range<usize>) {
        self.position += length;
        (token, self.position - length..self.position)
    }

    /// Gives the opening of something that swallows the rest of the file.
    fn unclosed(&mut self, token: Token, length: usize) -> (Token, Range<usize>) {
        let opening = self.take(token, length);
        self.position = self.text.len();
        opening
    }

    fn outside_tags(&mut self, rest: &str) -> (Token, Range<usize>) {
        match rest.as_bytes() {
            [] => self.take(Token::EndOfFile, 0),
            [b'{', b'|', kind @ (b'#' | b'*'), inside @ ..] => match memmem::find(inside, &[*kind, b'|', b'}']) {
                Some(length) => self.take(Token::Silent, length + "{|##|}".len()),
                None => self.unclosed(Token::UnclosedComment, "{|#".len()),
            },
            [b'{', b'|', ..] => self.open_tag(rest),
            bytes => self.take(Token::Text, memmem::find(bytes, b"{|").unwrap_or(bytes.len())),
        }
    }

    fn open_tag(&mut self, rest: &str) -> (Token, Range<usize>) {
        let opening = ["ignore", "raw"].into_iter().find_map(|word| Some((word, tag_length(rest, &[word])?)));
        let Some((word, length)) = opening else {
            self.mode = Mode::Tag;
            return self.take(Token::Open, "{|".len());
        };
        let mut tags = memmem::find_iter(rest.as_bytes(), b"{|");
        let Some((at, closing)) = tags.find_map(|at| Some((at, tag_length(&rest[at..], &["/", word])?))) else {
            return self.unclosed(Token::UnclosedLiteral, length);
        };
        self.mode = Mode::Literal(self.position + at, self.position + at + closing);
        self.take(Token::Silent, length)
    }

    fn inside_tag(&mut self, rest: &str) -> (Token, Range<usize>) {
        let mut tokens = Token::lexer(rest);
        let token = tokens.next().map_or(Token::EndOfFile, |token| token.unwrap_or(Token::Invalid));
        self.position += tokens.span().start;
        match token {
            Token::Close => self.mode = Mode::Text,
            // The second bar is the start of `|}`.
            Token::Or if tokens.slice() == "||" && tokens.remainder().starts_with('}') => {
                return self.take(Token::Invalid, 1);
            }
            Token::UnclosedString => return self.unclosed(token, 1),
            _ => {}
        }
        self.take(token, tokens.span().len())
    }
}

/// The length of the tag that `text` starts with, if it holds exactly `words`.
fn tag_length(text: &str, words: &[&str]) -> Option<usize> {
    let mut parts = words.iter().chain(&["|}"]);
    let rest = parts.try_fold(text.strip_prefix("{|")?, |rest, part| rest.trim_ascii_start().strip_prefix(part))?;
    Some(text.len() - rest.len())
}

impl cursor::Lexer for Lexer<'_> {
    type Token = Token;

    const END: Token = Token::EndOfFile;

    fn next(&mut self) -> (Token, Range<usize>) {
        let rest = &self.text[self.position..];
        match self.mode {
            Mode::Text => self.outside_tags(rest),
            Mode::Tag => self.inside_tag(rest),
            Mode::Literal(start, _) if self.position < start => self.take(Token::Text, start - self.position),
            Mode::Literal(start, end) => {
                self.mode = Mode::Text;
                self.take(Token::Silent, end - start)
            }
        }
    }

    fn fault(token: Token) -> Option<&'static str> {
        match token {
            Token::UnclosedString => Some("this string is never closed"),
            Token::UnclosedComment => Some("this comment is never closed"),
            Token::UnclosedLiteral => Some("this block is never closed"),
            _ => None,
        }
    }

    fn description(token: Token) -> Option<&'static str> {
        (token == Token::String).then_some("a string")
    }
}
