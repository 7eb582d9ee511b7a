//! Source texts, and places within them.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The bytes between two milestones of a [`Source`].
const MILE: usize = 1024;

/// A range of bytes in [`Sources`], which lays all its files end to end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// One decoded file, or a string that stands for one.
#[derive(Debug)]
pub struct Source {
    /// What messages call it: its path, or a name such as `<string>`.
    pub name: String,
    /// The decoded text.
    pub text: String,
    base: u32,
    /// The line and column at even steps, so that many messages about a long file take linear time.
    milestones: OnceLock<Vec<(usize, usize)>>,
}

impl Source {
    /// The span of `range`, which is in bytes of this text.
    pub fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.base + range.start as u32, end: self.base + range.end as u32 }
    }

    /// The bytes of this text that `span` covers, widened to whole characters and cut at the text's end.
    pub fn range(&self, span: Span) -> Range<usize> {
        let start = self.text.floor_char_boundary(span.start.saturating_sub(self.base) as usize);
        let end = self.text.ceil_char_boundary(span.end.saturating_sub(self.base) as usize);
        start..end.max(start)
    }

    /// The line and the column in characters, both from 1, at which `span` starts. LF, CRLF and CR end a line.
    pub fn line_and_column(&self, span: Span) -> (usize, usize) {
        let milestones = self.milestones.get_or_init(|| {
            let mut position = (1, 1);
            let pass = |start| {
                let next = self.advance(position, start..self.text.len().min(start + MILE));
                std::mem::replace(&mut position, next)
            };
            (0..=self.text.len()).step_by(MILE).map(pass).collect()
        });
        let offset = self.range(span).start;
        self.advance(milestones[offset / MILE], offset / MILE * MILE..offset)
    }

    /// The line and column after the bytes `range`, given those before it.
    fn advance(&self, position: (usize, usize), range: Range<usize>) -> (usize, usize) {
        let bytes = self.text.as_bytes();
        range.fold(position, |(line, column), at| match bytes[at] {
            b'\r' if bytes.get(at + 1) == Some(&b'\n') => (line, column + 1),
            b'\n' | b'\r' => (line + 1, 1),
            0x80..0xC0 => (line, column),
            _ => (line, column + 1),
        })
    }
}

/// The files of one program. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<Source>>,
}

impl Sources {
    /// Adds a file. Gives `None` when all the files together would pass the 4 GiB that a [`Span`] can address.
    pub fn add(&mut self, name: String, text: String) -> Option<Arc<Source>> {
        // The gap of one byte lets a span point at the end of a file.
        let base = self.files.last().map_or(0, |last| last.base + last.text.len() as u32 + 1);
        base.checked_add(u32::try_from(text.len()).ok()?)?.checked_add(1)?;
        let source = Arc::new(Source { name, text, base, milestones: OnceLock::new() });
        self.files.push(Arc::clone(&source));
        Some(source)
    }

    /// The file in which `span` starts.
    pub fn find(&self, span: Span) -> Option<&Arc<Source>> {
        let after = self.files.partition_point(|file| file.base <= span.start);
        self.files[..after].last()
    }

    /// The files, in the order they were added.
    pub fn files(&self) -> &[Arc<Source>] {
        &self.files
    }
}
