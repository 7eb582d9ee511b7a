//! The lines of a library outside its bodies, which are words.

use std::borrow::Cow;

use lacevm_vm::builtins::capy::quoting::decode;
use lacevm_vm::{Diagnostic, Span};
use logos::Logos;

use crate::lang::capy::budget::NODE_BYTES;
use crate::lang::capy::lexer::{Lexer, Line};

#[derive(Logos)]
#[logos(skip r"[ \t]+")]
enum Lexeme {
    #[regex(r##"[^ \t"#][^ \t#]*"##)]
    Bare,
    #[regex(r#""([^"\\]|\\[^\n])*""#)]
    Quoted,
    #[token("#")]
    Comment,
}

pub(super) struct Word<'s> {
    pub text: Cow<'s, str>,
    pub is_quoted: bool,
    pub span: Span,
}

/// Reads the words of `line`, which has at least one, and moves on to the next.
pub(super) fn read<'s>(lexer: &mut Lexer<'s>, line: Line<'s>) -> Result<Vec<Word<'s>>, Diagnostic> {
    lexer.position = line.next;
    let (start, mut words) = (line.range().start, Vec::new());
    for (lexeme, range) in Lexeme::lexer(line.text).spanned() {
        let (span, text) = (lexer.source.span(start + range.start..start + range.end), &line.text[range]);
        lexer.budget.spend(NODE_BYTES).map_err(|error| error.at(span))?;
        words.push(match lexeme {
            Ok(Lexeme::Bare) => Word { text: text.into(), is_quoted: false, span },
            Ok(Lexeme::Quoted) => Word { text: decode(&text[1..text.len() - 1]), is_quoted: true, span },
            Ok(Lexeme::Comment) => break,
            Err(()) => return Err(Diagnostic::syntax("this string is not closed", span)),
        });
    }
    Ok(words)
}

/// The texts of `words`, to match on.
pub(super) fn texts<'w>(words: &'w [Word]) -> Vec<&'w str> {
    words.iter().map(|word| &*word.text).collect()
}

/// The error for a line that does not have the form `usage`.
pub(super) fn misused(words: &[Word], usage: &str) -> Diagnostic {
    Diagnostic::syntax(format!("expected `{usage}`"), words[0].span.to(words[words.len() - 1].span))
}
