//! Draws the speedups as a bar chart. It has no background, and its colours read on both white and black.

use lacevm_benches::table::duration;

const WIDTH: usize = 720;
const BARS_TOP: usize = 64;
const BARS_LEFT: usize = 84;
const LONGEST_BAR: f64 = 400.0;
const ROW: usize = 28;
const INK: &str = "#767f8b";
const BLUE: &str = "#2f7de1";

/// A workload, with each engine's nanoseconds an item.
pub struct Bar {
    pub name: &'static str,
    pub ours: f64,
    pub theirs: f64,
}

impl Bar {
    pub fn speedup(&self) -> f64 {
        self.theirs / self.ours
    }
}

fn text(x: usize, y: usize, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x}\" y=\"{y}\"{attributes}>{content}</text>\n")
}

pub fn svg(mut bars: Vec<Bar>, mean: f64) -> String {
    const RIGHT: &str = r#" text-anchor="end""#;
    const THEIRS: usize = WIDTH - 96;
    const OURS: usize = WIDTH - 16;

    bars.sort_by(|a, b| b.speedup().total_cmp(&a.speedup()));
    let height = BARS_TOP + bars.len() * ROW + 8;
    let title = format!("{mean:.0}× as fast as Copperlace");
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
         role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"14\" fill=\"{INK}\">\n\
         <title>{title}</title>\n"
    );
    svg += &text(16, 26, r#" font-size="18" font-weight="bold""#, &title);
    svg += &text(16, 50, "", &format!("Geometric mean of {} grammars; time for one item on one thread", bars.len()));
    svg += &(text(THEIRS, 50, RIGHT, "Copperlace") + &text(OURS, 50, RIGHT, "lacevm"));
    for (row, bar) in bars.iter().enumerate() {
        let (top, length) = (BARS_TOP + row * ROW, (bar.speedup() / bars[0].speedup() * LONGEST_BAR) as usize);
        let (line, blue) = (top + 15, format!(r#" font-weight="bold" fill="{BLUE}""#));
        svg += &text(BARS_LEFT - 10, line, RIGHT, bar.name);
        svg += &format!(
            "<rect x=\"{BARS_LEFT}\" y=\"{top}\" width=\"{length}\" height=\"20\" rx=\"2\" fill=\"{BLUE}\"/>\n"
        );
        svg += &text(BARS_LEFT + length + 8, line, &blue, &format!("{:.0}×", bar.speedup()));
        svg += &(text(THEIRS, line, RIGHT, &duration(bar.theirs)) + &text(OURS, line, RIGHT, &duration(bar.ours)));
    }
    svg + "</svg>\n"
}
