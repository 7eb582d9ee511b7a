//! Cuts a rule into text, tags and actions, in one pass that keeps the reference's quirks.
//!
//! This is a counter and two flags rather than a lexer, since what a character means depends on all before it.

use std::borrow::Cow;
use std::ops::Range;

/// Whether scanning gives `byte` a meaning.
pub(super) fn is_special(byte: u8) -> bool {
    matches!(byte, b'#' | b'[' | b']' | b'\\')
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Tag,
    Action,
}

/// A piece of a rule, without its delimiters.
#[derive(Debug)]
pub(super) struct Section<'a> {
    pub kind: Kind,
    /// Its bytes in the rule.
    pub range: Range<usize>,
    written: &'a str,
}

impl<'a> Section<'a> {
    /// Appends its text. Only the last escaping backslash stays.
    pub fn push_text(&self, out: &mut String) {
        let mut rest = self.written;
        while let Some(at) = rest.find('\\') {
            let escaped_end = rest.ceil_char_boundary(at + 2);
            if !rest[escaped_end..].contains('\\') {
                break;
            }
            out.extend([&rest[..at], &rest[at + 1..escaped_end]]);
            rest = &rest[escaped_end..];
        }
        out.push_str(rest);
    }

    /// Its text, borrowed if it can be, so that nested actions do not each copy all that is inside them.
    pub fn text(&self) -> Cow<'a, str> {
        let after_escape = self.written.find('\\').map(|at| &self.written[self.written.ceil_char_boundary(at + 2)..]);
        if after_escape.is_none_or(|rest| !rest.contains('\\')) {
            return Cow::Borrowed(self.written);
        }
        let mut text = String::new();
        self.push_text(&mut text);
        Cow::Owned(text)
    }
}

/// A mistake that scanning passes over, and its byte in the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    UnclosedTag(usize),
    UnclosedAction(usize),
    /// A `]` that closes nothing, and turns a later `#` or `[` into text.
    StrayBracket(usize),
    /// A final `\`, which loses the text before it.
    FinalBackslash(usize),
}

/// Gives each section of `rule` to `found`, and returns the first flaw.
pub(super) fn scan<'a>(rule: &'a str, mut found: impl FnMut(Section<'a>)) -> Option<Flaw> {
    let mut cut = |kind, range: Range<usize>| {
        if kind != Kind::Text || !range.is_empty() {
            found(Section { kind, written: &rule[range.clone()], range });
        }
    };
    let (mut start, mut depth, mut in_tag) = (0, 0isize, false);
    let (mut stray, mut flaw) = (0, None);
    let mut bytes = rule.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        if depth < 0 && matches!(byte, b'#' | b'[') {
            flaw = flaw.or(Some(Flaw::StrayBracket(stray)));
        }
        let ends = match byte {
            b'\\' if bytes.next().is_none() => return flaw.or(Some(Flaw::FinalBackslash(at))),
            b'[' => {
                depth += 1;
                (depth == 1 && !in_tag).then_some(Kind::Text)
            }
            b']' => {
                depth -= 1;
                stray = if depth == -1 { at } else { stray };
                (depth == 0 && !in_tag).then_some(Kind::Action)
            }
            b'#' if depth == 0 => {
                in_tag = !in_tag;
                Some(if in_tag { Kind::Text } else { Kind::Tag })
            }
            _ => None,
        };
        if let Some(kind) = ends {
            cut(kind, start..at);
            start = at + 1;
        }
    }
    cut(Kind::Text, start..rule.len());
    flaw.or(in_tag.then(|| Flaw::UnclosedTag(start - 1))).or((depth > 0).then(|| Flaw::UnclosedAction(start - 1)))
}

/// Appends what `rule`, which [`is_plain`], expands to.
pub(super) fn expand_plain(rule: &str, out: &mut String) {
    scan(rule, |section| section.push_text(out));
}

/// Whether `rule` has neither tag nor action.
pub(super) fn is_plain(rule: &str) -> bool {
    let mut plain = true;
    scan(rule, |section| plain &= section.kind == Kind::Text);
    plain
}
