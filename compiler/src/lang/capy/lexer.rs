//! The tokens of scripts and of bodies, read a line at a time.

use std::borrow::Cow;
use std::ops::Range;

use lacevm_vm::{Diagnostic, Source, Span};
use logos::Logos;

use super::budget::Budget;

pub(super) const BLANKS: [char; 2] = [' ', '\t'];
const QUOTES: [char; 3] = ['"', '\'', '`'];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    #[regex(r"[A-Za-z_\u{80}-\u{10FFFF}][A-Za-z0-9_\u{80}-\u{10FFFF}]*")]
    Name,
    #[regex(r"-?[0-9]+(\.[0-9]+)?")]
    Number,
    /// The opening quote. The lexer reads on to the closing one.
    #[regex("[\"'`]")]
    String,
    #[regex(r"[=<>!+\-*/%\&|^\~?:,.;@$#\\]+")]
    Punctuation,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    Newline,
    Indent,
    Dedent,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// What starts a comment. Sorted, and none starts with another, so that just one can be the start of a given text.
#[derive(Debug, Default)]
pub(super) struct Markers(Vec<String>);

impl Markers {
    pub fn new(mut markers: Vec<String>) -> Self {
        markers.sort_unstable();
        markers.dedup_by(|later, earlier| later.starts_with(&**earlier));
        Self(markers)
    }

    #[inline]
    fn starts(&self, text: &str) -> bool {
        let before = self.0.partition_point(|marker| **marker <= *text);
        self.0[..before].last().is_some_and(|marker| text.starts_with(&**marker))
    }
}

/// One line of a source.
#[derive(Clone, Copy)]
pub(super) struct Line<'s> {
    /// Where it starts.
    pub start: usize,
    pub indentation: &'s str,
    /// What follows the indentation, without the line break.
    pub text: &'s str,
    /// Where the next line starts.
    pub next: usize,
}

impl<'s> Line<'s> {
    /// The line that starts at `start`, unless that is the end of `source`.
    pub fn at(source: &'s str, start: usize) -> Option<Self> {
        let whole = source[start..].split_inclusive('\n').next()?;
        let bare = whole.strip_suffix('\n').map_or(whole, |bare| bare.strip_suffix('\r').unwrap_or(bare));
        let text = bare.trim_start_matches(BLANKS);
        Some(Self { start, indentation: &bare[..bare.len() - text.len()], text, next: start + whole.len() })
    }

    pub fn width(&self) -> usize {
        self.indentation.bytes().map(|blank| if blank == b'\t' { 4 } else { 1 }).sum()
    }

    /// Where its text is.
    pub fn range(&self) -> Range<usize> {
        let start = self.start + self.indentation.len();
        start..start + self.text.len()
    }

    /// Whether it holds `word`, and at most a library's comment besides.
    pub fn is(&self, word: &str) -> bool {
        let rest = self.text.strip_prefix(word).map(|rest| rest.trim_start_matches(BLANKS));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('#'))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lexer<'s> {
    pub source: &'s Source,
    pub budget: &'s Budget,
    markers: &'s Markers,
    /// What each token takes from the budget.
    token_bytes: usize,
    pub position: usize,
    /// How many brackets are open.
    pub brackets: isize,
}

impl<'s> Lexer<'s> {
    /// Refuses a file whose lines end in CR alone, all of which its first comment would swallow.
    pub fn new(
        source: &'s Source,
        markers: &'s Markers,
        budget: &'s Budget,
        token_bytes: usize,
    ) -> Result<Self, Diagnostic> {
        if !source.text.contains('\n')
            && let Some(at) = source.text.find('\r')
        {
            let error = Diagnostic::syntax("the lines of this file end in CR alone", source.span(at..at));
            return Err(error.help("save it with LF or CRLF line ends"));
        }
        Ok(Self { source, budget, markers, token_bytes, position: 0, brackets: 0 })
    }

    /// Moves to the start of the next line that has a token, and gives that line.
    pub fn upcoming(&mut self) -> Option<Line<'s>> {
        loop {
            let line = Line::at(&self.source.text, self.position)?;
            if !line.text.is_empty() && !self.markers.starts(line.text) {
                return Some(line);
            }
            self.position = line.next;
        }
    }

    /// Reads the tokens of one line, and its `Newline`. A string in backticks takes it over several.
    pub fn line(&mut self, tokens: &mut Vec<Token>) -> Result<(), Diagnostic> {
        let text = self.source.text.as_str();
        let mut stray = None;
        loop {
            let (end, rest) = (self.position, text[self.position..].trim_start_matches(BLANKS));
            self.position = text.len() - rest.len();
            if rest.is_empty() || rest.starts_with('\n') || rest.starts_with("\r\n") || self.markers.starts(rest) {
                self.position = Line::at(text, self.position).map_or(text.len(), |line| line.next);
                self.push(Kind::Newline, end..end, tokens)?;
                return match stray {
                    Some(span) if self.brackets < 0 => Err(Diagnostic::syntax("this bracket closes nothing", span)),
                    _ => Ok(()),
                };
            }
            let token = self.token(rest, tokens)?;
            if token.kind == Kind::Close && self.brackets == -1 {
                stray = Some(token.span);
            }
        }
    }

    /// Reads the tokens of the hole whose `${` ends here, up to its `}`, which has to come before `end`.
    pub fn hole(&mut self, end: usize) -> Result<Vec<Token>, Diagnostic> {
        let text = &self.source.text[..end];
        let opening = self.source.span(self.position - 2..self.position);
        let (mut tokens, mut braces) = (Vec::new(), 0_usize);
        loop {
            let mut rest = text[self.position..].trim_start_matches([' ', '\t', '\r', '\n']);
            let start = end - rest.len();
            self.position = start;
            match rest.as_bytes() {
                [] => return Err(Diagnostic::syntax("this `${` has no `}`", opening).help("`\\${` is a plain `${`")),
                [b'}', ..] if braces == 0 => {
                    self.position += 1;
                    self.push(Kind::End, start..start + 1, &mut tokens)?;
                    return Ok(tokens);
                }
                [b'\\', quote @ (b'"' | b'\'' | b'`'), ..] => {
                    self.position += escaped_string(rest.as_bytes(), *quote).ok_or_else(|| self.unclosed())?;
                    self.push(Kind::String, start..self.position, &mut tokens)?;
                    continue;
                }
                [b'}', ..] => braces -= 1,
                [b'{', ..] => braces += 1,
                // The backslash of an escaped quote is no part of the `,` or `:` before it.
                [b',' | b':', b'\\', ..] => rest = &rest[..1],
                _ => {}
            }
            self.token(rest, &mut tokens)?;
        }
    }

    pub fn push(&self, kind: Kind, range: Range<usize>, tokens: &mut Vec<Token>) -> Result<Token, Diagnostic> {
        let token = Token { kind, span: self.source.span(range) };
        self.budget.spend(self.token_bytes).map_err(|error| error.at(token.span))?;
        tokens.push(token);
        Ok(token)
    }

    /// Reads the token that `rest`, the text from here on, starts with.
    fn token(&mut self, rest: &str, tokens: &mut Vec<Token>) -> Result<Token, Diagnostic> {
        let (start, mut lexer) = (self.position, Kind::lexer(rest));
        let Some(Ok(kind)) = lexer.next() else {
            let message = format!("unexpected character {:?}", rest.chars().next().unwrap_or_default());
            return Err(Diagnostic::syntax(message, self.source.span(start..start + 1)));
        };
        self.position += match kind {
            Kind::String => string(rest.as_bytes()).ok_or_else(|| self.unclosed())?,
            _ => lexer.slice().len(),
        };
        self.brackets += isize::from(kind == Kind::Open) - isize::from(kind == Kind::Close);
        self.push(kind, start..self.position, tokens)
    }

    fn unclosed(&self) -> Diagnostic {
        Diagnostic::syntax("this string is not closed", self.source.span(self.position..self.position + 1))
    }
}

/// The length of the string that `text` starts with.
fn string(text: &[u8]) -> Option<usize> {
    let (quote, mut is_protected) = (text[0], false);
    let last = text.iter().skip(1).position(|&byte| {
        let was_protected = std::mem::replace(&mut is_protected, byte == b'\\');
        is_protected &= !was_protected;
        byte == quote && !was_protected || byte == b'\n' && quote != b'`'
    })?;
    (text[last + 1] == quote).then_some(last + 2)
}

/// The same for a string in a hole whose quotes are escaped, as they must be inside a string with the same quotes.
fn escaped_string(text: &[u8], quote: u8) -> Option<usize> {
    let (mut at, mut is_protected) = (2, false);
    loop {
        at += usize::from(*text.get(at)? == b'\\');
        let byte = *text.get(at)?;
        at += 1;
        if byte == quote && !is_protected {
            return (text[at - 2] == b'\\').then_some(at);
        }
        is_protected = byte == b'\\' && !is_protected;
    }
}

/// `text` with CRLF as LF.
pub(super) fn plain_breaks(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").into() } else { text.into() }
}

/// What lies between the quotes of a string token, undecoded, with each line break as `\n`.
pub(super) fn content(written: &str) -> Cow<'_, str> {
    let quote = if written.starts_with(QUOTES) { 1 } else { 2 };
    let inner = &written[quote..written.len() - quote];
    if !inner.contains('\n') {
        return inner.into();
    }
    let (mut content, mut is_protected) = (String::new(), false);
    for character in plain_breaks(inner).chars() {
        match character {
            '\n' => content.push_str(if is_protected { "n" } else { "\\n" }),
            _ => content.push(character),
        }
        is_protected = character == '\\' && !is_protected;
    }
    content.into()
}

/// The text at `span`.
#[inline]
pub(super) fn written(source: &Source, span: Span) -> &str {
    &source.text[source.range(span)]
}

/// Whether `text` is one token of a kind that a pattern's literal can match.
pub(super) fn is_literal_token(text: &str) -> bool {
    let mut lexer = Kind::lexer(text);
    matches!(lexer.next(), Some(Ok(Kind::Name | Kind::Punctuation | Kind::Open | Kind::Close)))
        && lexer.remainder().is_empty()
}
