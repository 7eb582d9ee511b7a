//! Names the causes that a bare syntax error would hide: an empty file, and a word processor's quotes.

use lacevm_vm::{Diagnostic, ErrorKind, Source};

/// The marks that a word processor puts for a straight quote at the start of a string.
pub const CURLY_QUOTES: [char; 4] = ['“', '”', '„', '‘'];

/// What to do about them.
pub const STRAIGHTEN: &str = "write strings between straight quotes (\")";

/// Fails if `source` holds only whitespace.
pub fn refuse_empty(source: &Source) -> Result<(), Diagnostic> {
    if source.text.trim_start().is_empty() {
        return Err(Diagnostic::syntax(format!("{} is empty", source.name), source.span(0..0)));
    }
    Ok(())
}

/// Says so if the line of a syntax error in `source` has a curly quote where a straight one belongs.
pub fn blame_curly_quotes(mut error: Diagnostic, source: &Source) -> Diagnostic {
    let whole = source.span(0..source.text.len());
    let span = error.place.as_ref().map(|place| place.span).filter(|span| whole.to(*span) == whole);
    let (Some(span), ErrorKind::Syntax) = (span, error.kind) else { return error };
    let line_start = source.text[..source.range(span).start].rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let line = source.text[line_start..].split(['\n', '\r']).next().unwrap_or_default();
    let Some((offset, quote)) = stray_quote(line) else { return error };
    error.message = format!("curly quote {quote} used as a string quote: {}", error.message);
    error.place = None;
    error.at(source.span(line_start + offset..line_start + offset + quote.len_utf8())).help(STRAIGHTEN)
}

/// The first curly quote that is outside every string, or the last in a string that the line does not close.
fn stray_quote(line: &str) -> Option<(usize, char)> {
    let (mut in_string, mut inside) = (false, None);
    let mut characters = line.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '"' => (in_string, inside) = (!in_string, None),
            '\\' if in_string => _ = characters.next(),
            '#' | '/' if !in_string && (character == '#' || line[at..].starts_with("//")) => break,
            _ if !CURLY_QUOTES.contains(&character) => {}
            _ if in_string => inside = Some((at, character)),
            _ => return Some((at, character)),
        }
    }
    inside
}
