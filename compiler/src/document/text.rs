//! Strings that remember where each part of them was written.

use std::ops::Range;

use lacevm_vm::Span;

/// The most source between two runs that still reads as one stretch: `""""""`.
const WIDEST_JOINT: u32 = 6;

/// An unescaped string that remembers where each part of it was written.
#[derive(Clone, Debug)]
pub struct Text {
    text: Box<str>,
    origin: Origin,
}

#[derive(Clone, Debug)]
enum Origin {
    /// The text is the source, byte for byte, from this offset on.
    Verbatim(u32),
    /// Never empty, and the first starts at 0.
    Runs(Box<[Run]>),
}

/// The text from `at` to the next run. If `span` is as long, they match byte for byte; if not, it is an escape, and
/// has no parts.
#[derive(Clone, Copy, Debug)]
struct Run {
    at: u32,
    span: Span,
}

impl Text {
    /// A string that stands at `span` as it is.
    pub fn verbatim(text: &str, span: Span) -> Self {
        Self { text: text.into(), origin: Origin::Verbatim(span.start) }
    }

    /// A string that `span` stands for as a whole.
    pub fn standing_for(text: &str, span: Span) -> Self {
        Self { text: text.into(), origin: Origin::Runs(Box::new([Run { at: 0, span }])) }
    }

    /// The string.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The string, without its places.
    pub fn into_string(self) -> Box<str> {
        self.text
    }

    /// Where the bytes `range` of the string were written. If that is in several places, the first of them.
    pub fn span(&self, range: Range<usize>) -> Span {
        let (start, end) = (range.start as u32, range.end as u32);
        let runs = match &self.origin {
            Origin::Verbatim(base) => return Span { start: base + start, end: base + end },
            Origin::Runs(runs) => runs,
        };
        let place = |index: usize| {
            let Run { at, span } = runs[index];
            let run_end = runs.get(index + 1).map_or(self.text.len() as u32, |next| next.at);
            if run_end - at != span.end - span.start {
                return span;
            }
            let offset = |position: u32| span.start + (position.clamp(at, run_end) - at);
            Span { start: offset(start), end: offset(end) }
        };
        let first = runs.partition_point(|run| run.at <= start) - 1;
        let adjoins = |pair: &&[Run]| {
            pair[1].at < end && pair[1].span.start.checked_sub(pair[0].span.end).is_some_and(|gap| gap <= WIDEST_JOINT)
        };
        let last = first + runs[first..].windows(2).take_while(adjoins).count();
        place(first).to(place(last))
    }

    /// The bytes it adds to a string that it is joined to.
    #[cfg(feature = "copperlace")]
    pub(super) fn weight(&self) -> usize {
        let runs = match &self.origin {
            Origin::Verbatim(_) => 1,
            Origin::Runs(runs) => runs.len(),
        };
        self.text.len() + runs * size_of::<Run>()
    }
}

/// Puts a [`Text`] together from its parts.
#[derive(Default)]
pub(super) struct TextBuilder {
    text: String,
    runs: Vec<Run>,
}

impl TextBuilder {
    /// Adds `part`, which was written at `span`.
    pub fn push(&mut self, part: &str, span: Span) {
        if !part.is_empty() {
            self.runs.push(Run { at: self.text.len() as u32, span });
            self.text.push_str(part);
        }
    }

    /// Adds the character that the escape at `span` means.
    pub fn push_char(&mut self, character: char, span: Span) {
        self.push(character.encode_utf8(&mut [0; 4]), span);
    }

    /// Adds another text, whose parts keep their places.
    #[cfg(feature = "copperlace")]
    pub fn append(&mut self, other: &Text) {
        match &other.origin {
            Origin::Runs(runs) if !other.text.is_empty() => {
                let shift = self.text.len() as u32;
                self.runs.extend(runs.iter().map(|run| Run { at: run.at + shift, span: run.span }));
                self.text.push_str(&other.text);
            }
            _ => self.push(&other.text, other.span(0..other.text.len())),
        }
    }

    /// The text. If it is empty, it stands at `whole`.
    pub fn finish(self, whole: Span) -> Text {
        let origin = if self.runs.is_empty() { Origin::Verbatim(whole.start) } else { Origin::Runs(self.runs.into()) };
        Text { text: self.text.into(), origin }
    }
}
