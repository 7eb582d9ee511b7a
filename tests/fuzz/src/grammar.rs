//! Turns any bytes into a valid Copperlace grammar, over so few names that they collide in every way.

use libfuzzer_sys::arbitrary::Unstructured;

const NAMES: [&str; 6] = ["origin", "a", "b", "c", "d", "x"];
const READ: [&str; 14] =
    ["a", "b", "c", "d", "a", "b", "c", "x", "x.k", "loop.index", "loop.last", "a!", "b!", "origin"];
const SOURCES: [&str; 5] = ["a", "b", "rows", "x", "x.l"];
const TEXTS: [&str; 14] = [
    "",
    " ",
    "owl",
    "Hour",
    "ice cream",
    "11",
    "-",
    "ΑΣ",
    "ß",
    "É",
    "it's",
    r#"\""#,
    r"\n",
    "a literal longer than one cell of text",
];
const PROCESSORS: [&str; 17] = [
    "uppercase",
    "lowercase",
    "trim",
    "capitalize",
    "titlecase",
    "sentence",
    "quote",
    "slug",
    "article",
    "pluralize",
    "singularize",
    "past_tense",
    "present_participle",
    "possessive",
    "ordinal",
    "escape_json",
    "escape_url",
];

/// The grammar that `bytes` stand for.
pub fn generate(bytes: &[u8]) -> String {
    let mut writer = Writer(Unstructured::new(bytes));
    let origin = match writer.below(4) {
        0 => format!(
            "{{ p = {}, q = [{{% for x in {} %}} {} {{% endfor %}}] }}",
            writer.value(1),
            writer.pick(&SOURCES),
            writer.string()
        ),
        _ => writer.value(1),
    };
    let mut source = format!("origin = {origin}\n");
    for name in ["a", "b", "c", "d"] {
        source += &format!("{name} = {}\n", writer.value(2));
    }
    let rows = writer.repeat(3, ", ", |writer| format!("{{ k = {}, l = [{}] }}", writer.string(), writer.string()));
    let defaults = writer.repeat(2, ", ", |writer| format!("{} = {}", writer.pick(&NAMES), writer.value(1)));
    source + &format!("rows = [{rows}]\ncontext {{ {defaults} }}\n")
}

struct Writer<'a>(Unstructured<'a>);

impl Writer<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.choose_index(count).unwrap_or(0)
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.below(words.len())]
    }

    fn repeat(&mut self, most: usize, separator: &str, write: impl Fn(&mut Self) -> String) -> String {
        (0..self.below(most + 1)).map(|_| write(self)).collect::<Vec<_>>().join(separator)
    }

    fn value(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 1 } else { 4 }) {
            0 => self.string(),
            1 => format!("[{}]", self.repeat(5, ", ", |writer| format!("\"{}\"", writer.pick(&TEXTS)))),
            2 => format!("[{}]", self.repeat(4, ", ", |writer| writer.value(depth - 1))),
            _ => {
                let entry = |writer: &mut Self| {
                    format!("{{ value = {}, weight = {} }}, ", writer.value(depth - 1), writer.below(4))
                };
                format!("[{}{}]", self.repeat(3, "", entry), self.string())
            }
        }
    }

    fn string(&mut self) -> String {
        format!("\"{}\"", self.template(2))
    }

    fn template(&mut self, depth: usize) -> String {
        self.repeat(4, "", |writer| match writer.below(if depth == 0 { 6 } else { 7 }) {
            0 | 1 => writer.pick(&TEXTS).to_owned(),
            2..=4 => format!("{{{}}}", writer.reference()),
            5 => format!("{{% {}{}{} %}}", writer.pick(&NAMES), writer.pick(&[":", ":="]), writer.reference()),
            _ => format!("{{% for x in {} %}}{}{{% endfor %}}", writer.pick(&SOURCES), writer.template(depth - 1)),
        })
    }

    fn reference(&mut self) -> String {
        self.pick(&READ).to_owned() + &self.repeat(2, "", |writer| format!(" | {}", writer.pick(&PROCESSORS)))
    }
}
