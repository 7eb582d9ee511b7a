//! Writes a grammar from a number.
//!
//! Names are ranked, and a rule refers to later names only, unless it is meant to recurse; so most renders succeed.
//! Each grammar uses a random subset of the features, because an optimiser treats a grammar without binds or loops
//! differently from one that has a little of everything.

use fastrand::Rng;

use crate::case::{CUSTOM_PROCESSORS, Case, Feature, TRACED_QUOTE};

const NAMES: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
const TEXT_PROCESSORS: [&str; 8] =
    ["uppercase", "lowercase", "trim", "capitalize", "titlecase", "sentence", "quote", "slug"];
const ENGLISH_PROCESSORS: [&str; 7] =
    ["article", "pluralize", "singularize", "past_tense", "present_participle", "possessive", "ordinal"];
/// Words whose forms Copperlace gets right.
const AGREED_ENGLISH: [&str; 7] = [
    "noun | article",
    "noun | pluralize",
    "noun | pluralize | singularize",
    "noun | possessive",
    "verb | past_tense",
    "verb | present_participle",
    "number | ordinal",
];
const WORDS: [&str; 20] = [
    "", "", "a", "e", "s", "y", "x", "owl", "Fox", "hour", "BOX", "city", "run", "user", "ing", "1", "8", "11", "2",
    "-",
];
const SEPARATORS: [&str; 10] = [" ", " ", ", ", ".", "'", "  ", "--", "two words", " pad ", "(old)"];
const ODD_TEXTS: [&str; 26] = [
    "Σ", "ΟΔΟΣ", "ΑΣ", "σς", "ß", "İ", "ı", "ǆ", "ﬁ", "é", "e\u{301}", "’", "日本", "🦉", "\u{a0}", "\u{2003}", "\"",
    "\\ ", "\\{", "\\}", "\n", "\t", "\r", "\u{1}", "\u{b}", "\u{7f}",
];

/// What the grammar is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Anything,
    /// Few real choices, no custom processors, and none of the English on which Copperlace differs.
    Oracle,
}

/// Where a template stands.
#[derive(Clone, Copy, Default)]
struct Scope {
    /// The rank of the first name that it may refer to.
    rank: usize,
    loops: usize,
    /// The variable of the innermost loop, if that is a name from `NAMES`.
    variable: Option<&'static str>,
}

struct Generator {
    rng: Rng,
    purpose: Purpose,
    enabled: Vec<Feature>,
    names: &'static [&'static str],
    /// The names that are choices of several alternatives.
    choices: Vec<&'static str>,
    inputs: Vec<(&'static str, String)>,
    /// How many more choices may have several alternatives that can be drawn.
    free_choices: usize,
}

pub fn generate(number: u64, purpose: Purpose) -> Case {
    let mut rng = Rng::with_seed(number);
    let share = [30, 60, 90][rng.usize(..3)];
    let enabled = Feature::ALL.into_iter().filter(|feature| match feature {
        Feature::CustomProcessor | Feature::WideChoice if purpose == Purpose::Oracle => false,
        Feature::Fault | Feature::Record | Feature::Recursion => rng.u32(..100) < 30,
        _ => rng.u32(..100) < share,
    });
    let enabled = enabled.collect();
    let names = &NAMES[..rng.usize(2..=NAMES.len())];
    let free_choices = if purpose == Purpose::Oracle { rng.usize(1..5) } else { usize::MAX };
    let mut generator = Generator { rng, purpose, enabled, names, choices: vec![], inputs: vec![], free_choices };
    let marked = generator.grammar();
    let depths: &[u32] = if generator.has(Feature::Recursion) { &[0, 1, 1, 2, 2, 3, 5] } else { &[0, 0, 0, 1] };
    Case { number, marked, depth: generator.pick(depths), compact: generator.chance(50), inputs: generator.inputs }
}

fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap()
}

fn marked(text: impl Into<String>, feature: Feature) -> String {
    let mut text = text.into();
    text.push(feature.mark());
    text
}

impl Generator {
    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.rng.usize(..from.len())]
    }

    fn has(&self, feature: Feature) -> bool {
        self.enabled.contains(&feature)
    }

    fn wants(&mut self, feature: Feature, percent: u32) -> bool {
        self.has(feature) && self.chance(percent)
    }

    fn list(&mut self, count: usize, mut entry: impl FnMut(&mut Self) -> String) -> String {
        format!("[{}]", (0..count).map(|_| entry(self)).collect::<Vec<_>>().join(", "))
    }

    fn grammar(&mut self) -> String {
        for &name in self.names.iter().chain(&["row.name", "origin"]) {
            if self.wants(Feature::Input, 20) {
                let value = self.bare_text() + self.pick(&["", "", "{a}"]);
                self.inputs.push((name, value));
            }
        }
        let (mut rules, mut defaults) = (Vec::new(), Vec::new());
        for (rank, &name) in self.names.iter().enumerate().rev() {
            let scope = Scope { rank: rank + 1, ..Scope::default() };
            let is_default = self.wants(Feature::Default, 25);
            if is_default {
                let value = self.value(scope, &marked("", Feature::Default), 0);
                defaults.push(format!("  {name} = {value}\n"));
            }
            if !is_default || self.chance(30) {
                let value = self.value(scope, "", 0);
                self.choices.extend((value.starts_with('[') && value.contains(", ")).then_some(name));
                rules.push(format!("{name} = {value}\n"));
            }
        }
        let origin = match self.has(Feature::Record) {
            true => self.object(Scope::default(), 0),
            false if self.chance(20) => self.value(Scope::default(), "", 0),
            false => quoted(&self.template(Scope::default(), 6)),
        };
        let mut source = format!("origin = {origin}\n{}", rules.concat());
        if !defaults.is_empty() {
            source += &format!("context {{\n{}}}\n", defaults.concat());
        }
        source + &self.fixed_rules()
    }

    /// The data of loops, and words for the English processors. `row` is a rule too, for reads outside a loop.
    fn fixed_rules(&mut self) -> String {
        let mut rules = "empty = []\n".to_owned();
        if self.has(Feature::EnglishProcessor) {
            for (name, words) in [("noun", ["owl", "Box"]), ("verb", ["walk", "carry"]), ("number", ["12", "23"])] {
                let flip = Feature::CoinFlip.mark();
                rules += &match self.take_free_choice() {
                    true => format!("{name} = [\"{flip}{}\", \"{flip}{}\"]\n", words[0], words[1]),
                    false => format!("{name} = {}\n", self.pick(&words)),
                };
            }
        }
        if self.has(Feature::TextLoop) || self.has(Feature::Record) {
            let (rows, lists) = (self.rng.usize(1..4), self.rng.usize(1..3));
            let rows = self.list(rows, Self::row);
            let grid = self.list(lists, Self::elements);
            rules += &format!("data {{\n  words = {}\n  rows = {rows}\n  grid = {grid}\n}}\n", self.elements());
            rules += &format!("row = {}\n", self.row());
        }
        rules
    }

    fn row(&mut self) -> String {
        let name = if self.wants(Feature::Fault, 10) { "nome" } else { "name" };
        format!("{{ {name} = {}, tags = {}, in {{ side = {} }} }}", self.element(), self.elements(), self.element())
    }

    fn elements(&mut self) -> String {
        let count = self.pick(&[0, 1, 2, 2, 3, 3]);
        self.list(count, Self::element)
    }

    fn element(&mut self) -> String {
        match self.rng.u32(..10) {
            0 => self.scalar().to_owned(),
            1..=3 => quoted(&self.template(Scope { rank: self.names.len() - 1, loops: 2, variable: None }, 2)),
            _ => quoted(&self.text()),
        }
    }

    fn scalar(&mut self) -> &'static str {
        self.pick(&["0", "7", "-12", "1.5", "true", "false", "null"])
    }

    fn take_free_choice(&mut self) -> bool {
        let taken = self.free_choices > 0 && (self.purpose == Purpose::Anything || self.chance(70));
        self.free_choices -= usize::from(taken);
        taken
    }

    /// The value of a rule or of an alternative. `marks` go before each text that it can give.
    fn value(&mut self, scope: Scope, marks: &str, nesting: usize) -> String {
        if nesting == 0 && self.chance(65) {
            return self.choice(scope, marks, nesting);
        }
        if nesting < 3 && self.wants(Feature::NestedChoice, 15) {
            return self.choice(scope, &marked(marks, Feature::NestedChoice), nesting);
        }
        if self.wants(Feature::Fault, 2) {
            return "[]".to_owned();
        }
        match self.rng.u32(..20) {
            0 => format!("{TRACED_QUOTE}{marks}{}{TRACED_QUOTE}", self.scalar()),
            1..=6 if nesting > 0 => quoted(&(marks.to_owned() + &self.text())),
            _ => quoted(&(marks.to_owned() + &self.template(scope, 4))),
        }
    }

    fn choice(&mut self, scope: Scope, marks: &str, nesting: usize) -> String {
        let (is_free, is_wide) = (self.take_free_choice(), self.wants(Feature::WideChoice, 12));
        let is_weighted = self.wants(Feature::WeightedChoice, 40);
        let count = match self.purpose {
            _ if is_wide => self.pick(&[8, 15, 16, 17, 33, 70]),
            _ if !is_free && !is_weighted => 1,
            Purpose::Oracle => self.rng.usize(2..4),
            Purpose::Anything => self.rng.usize(1..6),
        };
        let mut weights = vec![1.0_f64; count];
        if is_weighted {
            let common = &[0.0, 1.0, 1.0, 2.0, 0.5, 3.0][..if self.purpose == Purpose::Oracle { 4 } else { 6 }];
            weights.fill_with(|| if is_free { self.pick(common) } else { 0.0 });
            weights[self.rng.usize(..count)] = 2.0;
        }
        let marks = if is_weighted { marked(marks, Feature::WeightedChoice) } else { marks.to_owned() };
        let marks = if is_wide { marked(marks, Feature::WideChoice) } else { marks };
        let (total, only_literals) = (weights.iter().sum::<f64>(), self.chance(if is_wide { 85 } else { 35 }));
        let mut weights = weights.into_iter();
        self.list(count, |this| {
            let weight = weights.next().unwrap();
            let flips = if weight > 0.0 { (total / weight).log2().ceil() as usize } else { 0 };
            let marks = marks.clone() + &Feature::CoinFlip.mark().to_string().repeat(flips);
            let value =
                if only_literals { quoted(&(marks + &this.text())) } else { this.value(scope, &marks, nesting + 1) };
            if weight == 1.0 { value } else { format!("{{ value = {value}, weight = {weight} }}") }
        })
    }

    fn bare_text(&mut self) -> String {
        let pieces = (0..self.rng.usize(1..3)).map(|_| match self.rng.u32(..10) {
            0..=2 if self.has(Feature::OddText) => self.pick(&ODD_TEXTS),
            3 | 4 => self.pick(&SEPARATORS),
            _ => self.pick(&WORDS),
        });
        let mut text: String = pieces.collect();
        if self.wants(Feature::LongText, 20) {
            // Around the sizes of the machine's fixed copies.
            let length = self.pick(&[7_usize, 8, 15, 16, 17, 30, 31, 31, 32, 32, 33, 63, 64, 65, 130, 260]);
            let padding = self.pick(&["Long", "so Long ", "x"]).chars().cycle();
            text.insert_str(0, &padding.take(length.saturating_sub(text.len())).collect::<String>());
        }
        text
    }

    fn text(&mut self) -> String {
        let text = self.bare_text();
        let (is_long, is_odd) = (text.len() > 30, !text.is_ascii());
        let text = if is_long { marked(text, Feature::LongText) } else { text };
        if is_odd { marked(text, Feature::OddText) } else { text }
    }

    fn template(&mut self, scope: Scope, most_parts: usize) -> String {
        (0..self.rng.usize(1..=most_parts)).map(|_| self.part(scope)).collect()
    }

    fn part(&mut self, scope: Scope) -> String {
        if self.wants(Feature::Fault, 6) {
            return self.fault();
        }
        if scope.loops < 2 && self.wants(Feature::TextLoop, 14) {
            let (head, inner) = self.loop_head(scope);
            let feature = if scope.loops > 0 { Feature::NestedLoop } else { Feature::TextLoop };
            return format!("{head}{}{{% endfor %}}", marked(self.template(inner, 4), feature));
        }
        for (feature, sign) in [(Feature::Bind, ":"), (Feature::Overwrite, ":=")] {
            if self.wants(feature, 12)
                && let Some((source, marks)) = self.reference(scope)
            {
                let alias = if self.chance(5) { "row.name" } else { self.pick(self.names) };
                let read = if self.names[scope.rank.min(self.names.len())..].contains(&alias) && self.chance(60) {
                    let (pipes, marks) = self.pipes();
                    format!("{{{alias}{pipes}}}{marks}")
                } else {
                    String::new()
                };
                let feature = if scope.loops > 0 && scope.variable.is_some() { Feature::BindInLoop } else { feature };
                return marked(format!("{{% {alias}{sign}{source} %}}{marks}{read}"), feature);
            }
        }
        match self.reference(scope) {
            Some((reference, marks)) if self.chance(65) => format!("{{{reference}}}{marks}"),
            _ => self.text(),
        }
    }

    fn fault(&mut self) -> String {
        let name = self.pick(self.names);
        Feature::Fault.mark().to_string()
            + &match self.rng.u32(..10) {
                0 => "{missing}".to_owned(),
                1 => self.pick(&["{empty}", "{empty!}", "{data}", "{row}", "{loop}", "{loop.size}"]).to_owned(),
                2 => format!("{{{name}!}}{{{name}!}}{{{name}!}}"),
                3 => format!("{{{name} | ordinal}}"),
                4 => format!("{{% for x in {name} %}}.{{% endfor %}}"),
                5 => format!("{{% for x in {} %}}.{{% endfor %}}", self.pick(&["missing", "data", "loop.index"])),
                6 => format!("{{% {}:={name} %}}", self.pick(&["loop.index", "row.name", "row"])),
                7 => "{% gone:missing %}".to_owned(),
                8 => "{loop.index}".to_owned(),
                _ => format!("{{{name}}}"),
            }
    }

    fn loop_head(&mut self, scope: Scope) -> (String, Scope) {
        // The last name is left out, since elements refer to it.
        let name = self.pick(&self.names[..self.names.len() - 1]);
        let (variable, source) = match self.rng.u32(..10) {
            _ if scope.variable == Some("list") && self.chance(60) => (name, "list"),
            0..=2 => ("row", "data.rows"),
            3..=5 => (name, "row.tags"),
            6 => ("list", "data.grid"),
            7 if self.chance(30) => (name, "empty"),
            _ => (name, "data.words"),
        };
        let inner = Scope { loops: scope.loops + 1, variable: Some(variable), ..scope };
        (format!("{{% for {variable} in {source} %}}"), inner)
    }

    /// A name with its pipes, and the marks to put after its tag.
    fn reference(&mut self, scope: Scope) -> Option<(String, String)> {
        let later = &self.names[scope.rank.min(self.names.len())..];
        let mut marks = String::new();
        let mut mark = |name: &str, feature| {
            marks.push(Feature::mark(feature));
            name.to_owned()
        };
        let name = match scope.variable {
            Some(_) if self.chance(20) => {
                let field = self.pick(&["index", "index0", "length", "first", "last"]);
                mark(&format!("loop.{field}"), Feature::LoopStatus)
            }
            Some("row") if self.chance(50) => self.pick(&["row.name", "row.in.side"]).to_owned(),
            Some(variable) if variable.len() == 1 && self.chance(50) => variable.to_owned(),
            _ if scope.loops < 2 && self.wants(Feature::TextLoop, 4) => "row.name".to_owned(),
            _ if self.wants(Feature::EnglishProcessor, 8) => {
                mark(self.pick(&AGREED_ENGLISH), Feature::EnglishProcessor)
            }
            _ if scope.rank > 0 && self.wants(Feature::Recursion, 18) => {
                let rank = if self.chance(60) { scope.rank - 1 } else { self.rng.usize(..scope.rank) };
                mark(self.names[rank], Feature::Recursion)
            }
            _ if later.is_empty() => return None,
            _ => match self.pick(later) {
                name if self.choices.contains(&name) && self.wants(Feature::UniqueDraw, 30) => {
                    mark(&format!("{name}!"), Feature::UniqueDraw)
                }
                name if self.inputs.iter().any(|(input, _)| *input == name) => mark(name, Feature::Input),
                name => name.to_owned(),
            },
        };
        let (pipes, pipe_marks) = self.pipes();
        Some((name + &pipes, marks + &pipe_marks))
    }

    fn pipes(&mut self) -> (String, String) {
        let (mut pipes, mut marks) = (String::new(), String::new());
        for _ in 0..self.pick(&[0, 0, 1, 1, 1, 2, 3]) {
            let (feature, processors): (_, &[_]) = match self.rng.u32(..20) {
                0 | 1 if self.purpose == Purpose::Anything => (Feature::EnglishProcessor, &ENGLISH_PROCESSORS[..1]),
                2 if self.purpose == Purpose::Anything => (Feature::EnglishProcessor, &ENGLISH_PROCESSORS),
                3..=5 => (Feature::CustomProcessor, &CUSTOM_PROCESSORS),
                _ => (Feature::TextProcessor, &TEXT_PROCESSORS),
            };
            if self.has(feature) {
                pipes += &format!(" | {}", self.pick(processors));
                marks.push(feature.mark());
            }
        }
        (pipes, marks)
    }

    fn object(&mut self, scope: Scope, nesting: usize) -> String {
        let mut keys = ["z", "B", "_x", "k10", "k9", "\"q\\\"é\""];
        self.rng.shuffle(&mut keys);
        let count = self.rng.usize(usize::from(nesting == 0)..4);
        let fields = keys[..count].iter().map(|key| format!("{key} = {}", self.field(scope, nesting + 1)));
        format!("{{ {} }}", fields.collect::<Vec<_>>().join(", "))
    }

    fn field(&mut self, scope: Scope, nesting: usize) -> String {
        match self.rng.u32(..10) {
            0 => self.scalar().to_owned(),
            1 if nesting < 4 => self.object(scope, nesting),
            2..=4 if nesting < 4 => {
                let count = self.pick(&[0, 1, 1, 2, 3]);
                self.list(count, |this| this.entry(scope, nesting + 1))
            }
            _ => {
                let feature = if scope.loops > 0 { Feature::StructuredLoop } else { Feature::Record };
                quoted(&marked(self.template(scope, 3), feature))
            }
        }
    }

    fn entry(&mut self, scope: Scope, nesting: usize) -> String {
        if scope.loops < 2 && self.chance(50) {
            let (head, inner) = self.loop_head(scope);
            return format!("{head} {} {{% endfor %}}", self.field(inner, nesting));
        }
        self.field(scope, nesting)
    }
}
