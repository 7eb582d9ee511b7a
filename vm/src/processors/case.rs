//! Processors that change case, by Unicode's full mappings.

pub(super) fn uppercase(input: &str, out: &mut String) {
    if input.is_ascii() {
        append(input, out).make_ascii_uppercase();
    } else {
        out.extend(input.chars().flat_map(char::to_uppercase));
    }
}

pub(super) fn lowercase(input: &str, out: &mut String) {
    if input.is_ascii() {
        return append(input, out).make_ascii_lowercase();
    }
    let start = out.len();
    for (at, character) in input.char_indices() {
        if character != 'Σ' {
            out.extend(character.to_lowercase());
            continue;
        }
        let (before, after) = (&input[..at], &input[at + character.len_utf8()..]);
        let Some(neighbours) = next_is_cased(before.chars().rev()).zip(next_is_cased(after.chars())) else {
            // Only the standard library has the whole Case_Ignorable property, and it allocates.
            out.truncate(start);
            return out.push_str(&input.to_lowercase());
        };
        out.push(if neighbours == (true, false) { 'ς' } else { 'σ' });
    }
}

/// Whether a cased letter comes next, marks and word-internal punctuation aside: the test for a final sigma.
/// `None` at a character that Greek text does not usually hold.
fn next_is_cased(mut characters: impl Iterator<Item = char>) -> Option<bool> {
    let ignorable = |c: &char| matches!(c, '\'' | '.' | ':' | '^' | '`' | '·' | '‘' | '’' | '\u{300}'..='\u{36f}');
    match characters.find(|c| !ignorable(c)) {
        None | Some('«' | '»' | '“' | '”' | '–' | '—' | '…') => Some(false),
        Some(c) if c.is_ascii() || c.is_whitespace() => Some(c.is_ascii_alphabetic()),
        Some(c) if c.is_uppercase() || matches!(c, 'ά'..='ώ') => Some(true),
        Some(_) => None,
    }
}

pub(super) fn capitalize(input: &str, out: &mut String) {
    let (first, rest) = input.split_at(input.ceil_char_boundary(1));
    uppercase(first, out);
    lowercase(rest, out);
}

pub(super) fn titlecase(input: &str, out: &mut String) {
    let mut starts_word = true;
    for character in input.chars() {
        if starts_word {
            push_upper(character, out);
        } else {
            push_lower(character, out);
        }
        starts_word = character.is_whitespace();
    }
}

pub(super) fn sentence(input: &str, out: &mut String) {
    let Some((at, letter)) = input.char_indices().find(|(_, c)| c.is_alphabetic()) else {
        return out.push_str(input);
    };
    out.push_str(&input[..at]);
    push_upper(letter, out);
    out.push_str(&input[at + letter.len_utf8()..]);
}

pub(super) fn slug(input: &str, out: &mut String) {
    let start = out.len();
    let mut after_gap = false;
    for character in input.chars() {
        if character.is_alphanumeric() {
            if after_gap && out.len() > start {
                out.push('-');
            }
            after_gap = false;
            push_lower(character, out);
        } else if !matches!(character, '\'' | '’') {
            after_gap = true;
        }
    }
}

/// Appends `text`, and gives the copy.
fn append<'a>(text: &str, out: &'a mut String) -> &'a mut str {
    let start = out.len();
    out.push_str(text);
    &mut out[start..]
}

#[inline]
fn push_upper(character: char, out: &mut String) {
    if character.is_ascii() { out.push(character.to_ascii_uppercase()) } else { out.extend(character.to_uppercase()) }
}

#[inline]
fn push_lower(character: char, out: &mut String) {
    if character.is_ascii() { out.push(character.to_ascii_lowercase()) } else { out.extend(character.to_lowercase()) }
}
