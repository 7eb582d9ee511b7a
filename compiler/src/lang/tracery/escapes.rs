//! Backslashes that travel with text, and the masks that keep other text from being scanned.
//!
//! Most grammars need none of this at run time: their backslashes are cleared as they compile. Where a modifier or a
//! push can see one, the finished item is cleared instead. An input must come through both that and any re-scan
//! unchanged, so its special characters travel as Unicode noncharacters, which the same last step turns back.

use std::sync::{Arc, LazyLock};

use lacevm_vm::alphabet::Alphabet;
use lacevm_vm::pipe::{Law, Processor, Rest};

use super::scan;

/// Each special character, and what stands for it.
const MASKS: [(char, char); 4] = [('#', '\u{fdd0}'), ('[', '\u{fdd1}'), (']', '\u{fdd2}'), ('\\', '\u{fdd3}')];
/// Comes before a mask, or itself, that was in the text already.
const VERBATIM: char = '\u{fdd4}';
/// The first byte of each of those in UTF-8.
const MASK_LEAD: u8 = 0xef;

/// Masks text that must stay as it is.
pub(super) static MASK: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let mut mask = infallible("<mask>", Law::PerChar, |text, out| push_masked(text, true, out));
    mask.alters = Some(Alphabet::matching(|&byte| scan::is_special(byte) || byte == MASK_LEAD));
    Arc::new(mask)
});

/// Clears backslashes, and takes masks off.
pub(super) static FINISH: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let law = Law::Head(|head| (!ends_in_escape(head) && !head.ends_with(VERBATIM)).then_some(Rest::Same));
    let mut finish = infallible("<unescape>", law, finish);
    (finish.alters, finish.adds) = (Some([b'\\', MASK_LEAD].into_iter().collect()), Alphabet::of("#[]\\"));
    Arc::new(finish)
});

/// Scans pushed text that can hold neither tag nor action.
pub(super) static RESCAN: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let mut rescan = infallible("<rescan>", Law::Pure, scan::expand_plain);
    (rescan.alters, rescan.adds) = (Some(Alphabet::matching(|&byte| scan::is_special(byte))), Alphabet::NONE);
    Arc::new(rescan)
});

/// A processor that cannot fail.
pub(super) fn infallible(name: &str, law: Law, transform: fn(&str, &mut String)) -> Processor {
    Processor::new(name, law, move |text, out| {
        transform(text, out);
        Ok(())
    })
}

/// Whether `text` ends in a backslash that would pair with one after it.
pub(super) fn ends_in_escape(text: &str) -> bool {
    text.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
}

/// Text of the grammar as it prints.
pub(super) fn finished(text: &str) -> String {
    let mut out = String::new();
    finish(&unfinished(text), &mut out);
    out
}

/// Text of the grammar as [`FINISH`] takes it.
pub(super) fn unfinished(text: &str) -> String {
    let mut out = String::new();
    push_masked(text, false, &mut out);
    out
}

fn push_masked(text: &str, masks_specials: bool, out: &mut String) {
    if !text.bytes().any(|byte| byte == MASK_LEAD || (masks_specials && scan::is_special(byte))) {
        return out.push_str(text);
    }
    for character in text.chars() {
        match MASKS.iter().find(|&&(special, _)| masks_specials && special == character) {
            Some(&(_, mask)) => out.push(mask),
            None if (MASKS[0].1..=VERBATIM).contains(&character) => out.extend([VERBATIM, character]),
            None => out.push(character),
        }
    }
}

fn finish(mut text: &str, out: &mut String) {
    while let Some(at) = memchr::memchr2(b'\\', MASK_LEAD, text.as_bytes()) {
        out.push_str(&text[..at]);
        let mut rest = text[at..].chars();
        match rest.next() {
            Some('\\') if rest.as_str().starts_with('\\') => out.extend(rest.next()),
            Some('\\') | None => {}
            Some(VERBATIM) => out.extend(rest.next()),
            Some(other) => out.push(MASKS.iter().find(|&&(_, mask)| mask == other).map_or(other, |&(plain, _)| plain)),
        }
        text = rest.as_str();
    }
    out.push_str(text);
}
