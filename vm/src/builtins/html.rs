//! HTML escaping, straight into the output.

use super::{Call, Result};
use crate::buffer::Cell;

const fn specials() -> [u8; 256] {
    let mut table = [0; 256];
    let mut at = 0;
    while at < 5 {
        table[b"&<>\"'"[at] as usize] = at as u8 + 1;
        at += 1;
    }
    table
}

/// For each byte, its place in [`Entities`] counted from 1, or 0 if it stays.
static SPECIALS: [u8; 256] = specials();

/// What `&`, `<`, `>`, `"` and `'` become.
pub struct Entities([Cell; 5]);

/// With `&quot;` for the double quote.
pub static NAMED: Entities = Entities::with_quote("&quot;");

/// With `&#34;` for the double quote.
pub static NUMERIC: Entities = Entities::with_quote("&#34;");

impl Entities {
    const fn with_quote(quote: &str) -> Self {
        Self([Cell::of("&amp;"), Cell::of("&lt;"), Cell::of("&gt;"), Cell::of(quote), Cell::of("&#39;")])
    }

    /// Writes `text`, escaped.
    #[inline]
    pub fn write(&self, call: &mut Call, text: &str) -> Result<()> {
        // Most text needs no escaping, and one pass with no branch tells.
        if text.bytes().fold(0, |found, byte| found | SPECIALS[usize::from(byte)]) == 0 {
            return call.write(text);
        }
        let mut written = 0;
        for (at, byte) in text.bytes().enumerate() {
            if let Some(special) = SPECIALS[usize::from(byte)].checked_sub(1) {
                call.write(&text[written..at])?;
                call.write_cell(&self.0[usize::from(special)])?;
                written = at + 1;
            }
        }
        call.write(&text[written..])
    }
}
