//! The modifier `replace(from,to)`, with JavaScript's `$` forms in `to`.

use lacevm_vm::Limits;
use lacevm_vm::alphabet::Alphabet;
use lacevm_vm::pipe::{Law, Processor};

/// A part of `to`.
enum Insert {
    Text(String),
    /// `$&`
    Match,
    /// `` $` ``
    Before,
    /// `$'`
    After,
}

pub(super) fn processor(parameters: &str, max_memory: usize) -> Processor {
    let mut parts = parameters.split(',');
    let (from, to) = (parts.next().unwrap_or_default().to_owned(), parts.next().unwrap_or("undefined"));
    let alters = (!from.is_empty()).then(|| Alphabet::of(&from));
    // Text that at most doubles needs no guard of its own, and without one this never fails.
    let modest = from.chars().count() == 1 && to.len() <= 2 && !to.contains('$');
    let law = if modest { Law::PerChar } else { Law::Pure };
    let inserts = parse(to, !from.is_empty());
    let mut processor = Processor::new(format!("replace({parameters})"), law, move |text, out| {
        // `to` can repeat the whole text, so the size is found before any of it is made.
        let mut size = 0;
        let fits = |part: &str| {
            size += part.len();
            size <= max_memory
        };
        if !modest && !each_part(text, &from, &inserts, fits) {
            return Err(Limits { max_memory, ..Limits::default() }.memory_exceeded().message.clone().into());
        }
        each_part(text, &from, &inserts, |part| {
            out.push_str(part);
            true
        });
        Ok(())
    });
    (processor.alters, processor.adds) = (alters, Alphabet::of(to));
    // There may be a match at every byte.
    processor.toil = |text| 2 * text.len();
    processor.refuses_at_limit = true;
    processor
}

/// An empty match is left out, so that the work stays in proportion to the result.
fn parse(to: &str, matches_text: bool) -> Vec<Insert> {
    let (mut inserts, mut characters) = (Vec::new(), to.chars().peekable());
    while let Some(character) = characters.next() {
        match (characters.next_if(|&next| character == '$' && "$&`'".contains(next)), inserts.last_mut()) {
            (Some('&'), _) if matches_text => inserts.push(Insert::Match),
            (Some('&'), _) => {}
            (Some('`'), _) => inserts.push(Insert::Before),
            (Some('\''), _) => inserts.push(Insert::After),
            (_, Some(Insert::Text(text))) => text.push(character),
            _ => inserts.push(Insert::Text(character.into())),
        }
    }
    inserts
}

/// Gives the parts of the result to `take` for as long as it returns true, and says whether that was all of them.
fn each_part(text: &str, from: &str, inserts: &[Insert], mut take: impl FnMut(&str) -> bool) -> bool {
    let mut copied = 0;
    let whole = text.match_indices(from).all(|(at, _)| {
        let kept = &text[copied..at];
        copied = at + from.len();
        take(kept)
            && inserts.iter().all(|insert| match insert {
                Insert::Text(text) => take(text),
                Insert::Match => take(from),
                Insert::Before => take(&text[..at]),
                Insert::After => take(&text[copied..]),
            })
    });
    whole && take(&text[copied..])
}
