//! The trimmers, which work on each run of text between two delimiters.

use std::borrow::Cow;

use crate::lang::Trim;

pub(super) fn apply<'t>(trim: Option<&Trim>, text: &'t str) -> Cow<'t, str> {
    match trim {
        None | Some(Trim::BlankLines) => without_blank_lines(text).into(),
        Some(Trim::Enclosing) => text.trim().into(),
        Some(Trim::Repeated) => collapse(text).into(),
        Some(Trim::Nothing | Trim::BlockLines) => text.into(),
        Some(Trim::Custom(trim)) => trim(text).into(),
    }
}

fn without_blank_lines(text: &str) -> &str {
    const BREAKS: [&str; 3] = ["\r\n", "\n", "\r"];
    const INDENT: [char; 2] = [' ', '\t'];
    let text =
        BREAKS.iter().find_map(|end| text.strip_prefix(end)).map_or(text, |rest| rest.trim_start_matches(INDENT));
    BREAKS.iter().find_map(|end| text.trim_end_matches(INDENT).strip_suffix(end)).unwrap_or(text)
}

fn collapse(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(mut character) = characters.next() {
        while character.is_whitespace() && characters.next_if(|next| next.is_whitespace()).is_some() {
            character = ' ';
        }
        out.push(character);
    }
    out
}
