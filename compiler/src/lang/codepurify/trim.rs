//! Drops the lines that hold nothing but block tags and comments.
//!
//! ```text
//! a⏎··{|if x|}⏎··b⏎··{|/if|}⏎   =>   a⏎{|if x|}··b⏎{|/if|}
//! ```

use super::syntax::{Kind, Piece};

const BLANKS: [char; 2] = [' ', '\t'];

pub(super) fn block_lines(source: &str, pieces: &mut [Piece]) {
    let is_tag = |piece: &Piece| !matches!(piece.kind, Kind::Text | Kind::Print(_));
    let mut first = 0;
    while let Some(skipped) = pieces[first..].iter().position(is_tag) {
        first += skipped;
        let is_blank = |piece: &Piece| source[piece.range.clone()].trim_start_matches(BLANKS).is_empty();
        let after = first + pieces[first..].iter().take_while(|piece| is_tag(piece) || is_blank(piece)).count();

        let before = source[..pieces[first].range.start].trim_end_matches(BLANKS);
        let rest = source[pieces[after - 1].range.end..].trim_start_matches(BLANKS);
        let next_line = ["\r\n", "\n", "\r"].iter().find_map(|end| rest.strip_prefix(end));
        if (before.is_empty() || before.ends_with(['\n', '\r'])) && (rest.is_empty() || next_line.is_some()) {
            let (start, end) = (before.len(), source.len() - next_line.unwrap_or(rest).len());
            let around = pieces.iter_mut().take(after + 1).skip(first.saturating_sub(1));
            for Piece { range, .. } in around.filter(|piece| matches!(piece.kind, Kind::Text)) {
                *range = if range.start < start { range.start..start } else { end.min(range.end)..range.end };
            }
        }
        first = after;
    }
}
