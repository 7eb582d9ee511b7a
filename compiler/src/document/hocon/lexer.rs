//! HOCON's tokens. Whitespace is one of them, since it counts inside keys and concatenations.
//!
//! Long tokens are recognised by their first characters and finished by a callback, whose stack does not grow with them.

use logos::{Lexer, Logos};

use crate::document::is_number;
use crate::document::strings::quoted_length;

/// A token.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    #[regex(r"[\n\r]")]
    Newline,
    #[regex(r"[\t\x0B\x0C\x1C-\x1F\u{FEFF}\p{Z}]", |lexer| bump_while(lexer, is_space))]
    Space,
    #[regex("#|//", |lexer| bump_while(lexer, |c| c != '\n' && c != '\r'))]
    Comment,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(",")]
    Comma,
    #[regex("[:=]")]
    Assign,
    #[token("+=")]
    Append,
    #[regex(r"\$\{\??")]
    OpenSubstitution,
    #[token("{%", |lexer| bump(lexer, lexer.remainder().find("%}").map(|at| at + 2)))]
    Tag,
    #[token("\"", |lexer| bump(lexer, quoted_length(lexer.remainder())))]
    Quoted,
    #[token("\"\"\"", triple_quoted)]
    TripleQuoted,
    #[regex(r#"[^$"{}\[\]:=,+#`^?!@*&\\\n\r\t\x0B\x0C\x1C-\x1F\u{FEFF}\p{Z}]"#, unquoted)]
    Unquoted,
    /// A reserved character, or the opening of a string or tag that is never closed.
    Invalid,
    End,
}

fn is_space(character: char) -> bool {
    match character {
        '\n' | '\r' | '\u{85}' => false,
        '\x1C'..='\x1F' | '\u{FEFF}' => true,
        _ => character.is_whitespace(),
    }
}

fn bump(lexer: &mut Lexer<'_, Token>, length: Option<usize>) -> bool {
    length.inspect(|&length| lexer.bump(length)).is_some()
}

fn bump_while(lexer: &mut Lexer<'_, Token>, belongs: impl Fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|character| !belongs(character)).unwrap_or(rest.len()));
}

/// Of a longer run of quotes, the last three close the string.
fn triple_quoted(lexer: &mut Lexer<'_, Token>) -> bool {
    let closed = bump(lexer, lexer.remainder().find("\"\"\""));
    if closed {
        bump_while(lexer, |character| character == '"');
    }
    closed
}

fn unquoted(lexer: &mut Lexer<'_, Token>) {
    let is_reserved =
        |c| matches!(c, '$' | '"' | '{' | '}' | '[' | ']' | ':' | '=' | ',' | '+' | '#' | '`' | '^' | '?');
    let ends = |c| is_reserved(c) || matches!(c, '!' | '@' | '*' | '&' | '\\' | '/' | '\n' | '\r') || is_space(c);
    loop {
        bump_while(lexer, |character| !ends(character));
        let is_exponent = |word: &str| word.strip_suffix(['e', 'E']).is_some_and(is_number);
        match lexer.remainder().as_bytes() {
            [b'/', b'/', ..] => return,
            [b'/', ..] => lexer.bump(1),
            [b'+', b'0'..=b'9', ..] if is_exponent(lexer.slice()) => lexer.bump(1),
            _ => return,
        }
    }
}
