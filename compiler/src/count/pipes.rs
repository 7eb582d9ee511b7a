//! Measures pipes: by running the processor on a set of texts, or else by what it can do to any text.

use std::rc::Rc;
use std::sync::Arc;

use lacevm_vm::alphabet::Alphabet;
use lacevm_vm::pipe::{Law, Processor};

use super::measure::{Doubts, Measure};
use super::spelling::{Lengths, Letters, Spelling};
use super::texts::{Text, Texts};
use super::walk::{Outcomes, Walk, Walked};
use crate::ir::Node;

/// What a function does to a set of texts.
#[derive(Clone)]
pub(super) struct Mapping {
    /// Held so that no other set takes its address.
    _input: Texts,
    /// `None` if every text is refused.
    output: Option<(Texts, Spelling)>,
    /// The shares of the texts that are refused, and of the others.
    refused: f64,
    accepted: f64,
    /// The least and the most that a text grows by.
    growth: [f64; 2],
}

impl Mapping {
    fn new(input: &Texts, mut function: impl FnMut(&str, &mut String) -> bool) -> Self {
        let (mut results, mut refused, mut growth) = (Vec::new(), 0.0, [f64::INFINITY, f64::NEG_INFINITY]);
        for text in input.entries() {
            let mut result = String::new();
            if function(&text.text, &mut result) {
                let grown = Lengths::of(&result).least - Lengths::of(&text.text).least;
                growth = [growth[0].min(grown), growth[1].max(grown)];
                results.push(Text { text: Rc::from(result), ..*text });
            } else {
                refused += text.share;
            }
        }
        let accepted = results.iter().map(|text| text.share).sum();
        let output = Texts::new(results).map(|texts| (texts.clone(), texts.spelling()));
        Self { _input: input.clone(), output, refused, accepted, growth }
    }

    /// The measure of the results, and the chance that is known to fail.
    fn apply(&self, mut measure: Measure) -> (Option<Measure>, f64) {
        let Some((texts, mut spelling)) = self.output.clone() else { return (None, 1.0) };
        let mut failure = 0.0;
        if self.refused > 0.0 && measure.own_texts().is_some() {
            measure.count = texts.entries().iter().map(|text| text.derivations).sum::<u128>().into();
            (measure, failure) = (measure.at_odds(self.accepted), self.refused);
        } else if self.refused > 0.0 {
            measure.doubts |= Doubts::OVERCOUNT;
        }
        if measure.doubts.contains(Doubts::BORROWED) {
            // The shortest result need not come of the shortest text, which may be read elsewhere as it is.
            let shifted = measure.spelling.lengths.stretch([1.0; 2], self.growth);
            if self.growth[0] == self.growth[1] {
                spelling.lengths = shifted;
            } else if measure.doubts.contains(Doubts::SUPERSET) {
                spelling.lengths.mean = shifted.mean;
            }
            if self.growth[0] != self.growth[1] {
                measure.doubts |= Doubts::LOOSE;
            }
        }
        let doubts = measure.doubts | Doubts::AMBIGUOUS;
        (Some(Measure { spelling, texts: Some(texts), doubts, ..measure }.sharpened()), failure)
    }
}

/// What a processor can do to texts that are not known one by one.
struct Effect {
    /// Bounds on what a length is multiplied by, and then on what is added.
    scale: [f64; 2],
    add: [f64; 2],
    letters: Letters,
    may_fail: bool,
    /// Whether different texts stay different.
    keeps_apart: bool,
}

impl Effect {
    const UNKNOWN: Self = Self {
        scale: [0.0; 2],
        add: [0.0, f64::INFINITY],
        letters: Letters::UNKNOWN,
        may_fail: true,
        keeps_apart: false,
    };

    /// Of a builtin, or one of Tracery's modifiers. `english` says that those inflect by the dictionary.
    fn of(processor: &Processor, input: &Spelling, english: bool) -> Self {
        let name = &*processor.name;
        let is_reversible = matches!(name, "a" | "article" | "ordinal" | "quote" | "quote_sql")
            || matches!(name, "quote_shell" | "escape_json" | "escape_html" | "escape_url");
        // Under `english` a modifier first clears backslashes.
        let keeps_apart = is_reversible && !english;
        Self { keeps_apart, ..Self::on_spelling(processor, input, english) }
    }

    fn on_spelling(processor: &Processor, input: &Spelling, english: bool) -> Self {
        let letters = input.letters;
        if matches!(processor.law, Law::PerChar) && letters.is_ascii() {
            return Self::per_character(processor, letters);
        }
        let can_hold = |bytes: &str| letters.all.meets(Alphabet::of(bytes));
        let adding = |scale, add, added: &str| Self {
            scale,
            add,
            letters: letters.or(Letters::of(added)).shuffled(),
            may_fail: false,
            keeps_apart: false,
        };
        let escaping = |specials, most: f64, add: f64, added| {
            adding([1.0, if can_hold(specials) { most } else { 1.0 }], [add; 2], added)
        };
        let recasing = |least: f64, added: &str| {
            let other_cases = Alphabet::matching(|byte| byte.is_ascii_alphabetic());
            let beyond_ascii =
                if letters.is_ascii() { Alphabet::NONE } else { Alphabet::matching(|byte| !byte.is_ascii()) };
            let letters = Letters { all: letters.all | other_cases | beyond_ascii | Alphabet::of(added), ..letters };
            let scale = [least, if letters.ligatures { 3.0 } else { 1.0 }];
            Self { scale, add: [0.0; 2], letters: letters.shuffled(), may_fail: false, keeps_apart: false }
        };
        let only = |test: fn(&u8) -> bool| !letters.all.meets(Alphabet::matching(|byte| !test(byte)));
        let not_a_word = letters.spaces || input.can_be_empty();
        match &*processor.name {
            "uppercase" | "lowercase" | "capitalize" | "titlecase" | "sentence" | "capitalizeAll" => recasing(1.0, ""),
            "slug" => recasing(if only(u8::is_ascii_alphanumeric) { 1.0 } else { 0.0 }, "-"),
            "trim" => adding([if letters.spaces { 0.0 } else { 1.0 }, 1.0], [0.0; 2], ""),
            "article" | "a" => adding([1.0; 2], [2.0, 3.0], "an "),
            "s" | "ed" if !english => adding([1.0; 2], [1.0, 2.0], "ieds"),
            "firstS" if !english => adding([1.0; 2], [1.0, 3.0], "ies "),
            "possessive" => Self { may_fail: not_a_word, ..adding([1.0; 2], [1.0, 2.0], "'s") },
            "ordinal" => {
                Self { may_fail: not_a_word || !only(u8::is_ascii_digit), ..adding([1.0; 2], [2.0; 2], "stndrh") }
            }
            "pluralize" | "singularize" | "past_tense" | "present_participle" => {
                Self { may_fail: not_a_word, ..Self::UNKNOWN }
            }
            "quote" => escaping("\"\\", 2.0, 2.0, "\"\\"),
            "quote_sql" | "quote_shell" => Self { may_fail: can_hold("\0"), ..escaping("'", 4.0, 2.0, "'\\") },
            "escape_json" | "escape_html" => Self { letters: Letters::UNKNOWN, ..adding([1.0, 6.0], [0.0; 2], "") },
            "escape_url" => Self { letters: Letters::UNKNOWN, ..adding([1.0, 12.0], [0.0; 2], "") },
            "<unescape>" | "<rescan>" => adding([0.0, 1.0], [0.0; 2], "#[]\\"),
            "<drop first comma>" => adding([1.0; 2], [-1.0, if input.can_be_empty() { 0.0 } else { -1.0 }], ""),
            "<end last line>" => {
                let mut ending = String::new();
                let added = processor.apply(",", &mut ending).map_or(f64::INFINITY, |()| ending.len() as f64 - 1.0);
                adding([1.0; 2], [if input.can_be_empty() { 0.0 } else { added }, added], &ending)
            }
            // What is left fails only at the memory limit.
            _ => Self { may_fail: false, ..Self::UNKNOWN },
        }
    }

    fn per_character(processor: &Processor, input: Letters) -> Self {
        let mut buffer = [0; 4];
        let results = (0..128u8).filter_map(|byte| {
            let (text, mut result) = (&*char::from(byte).encode_utf8(&mut buffer), String::new());
            (input.all.can_spell(text) && processor.apply(text, &mut result).is_ok())
                .then(|| (0.0, Spelling::of(&result)))
        });
        let Spelling { lengths, letters } = Spelling::any(results);
        let scale = [lengths.least.min(lengths.greatest), lengths.greatest];
        Self { scale, add: [0.0; 2], letters: letters.shuffled(), may_fail: false, keeps_apart: false }
    }

    fn apply(&self, mut measure: Measure) -> Measure {
        measure.spelling =
            Spelling { lengths: measure.spelling.lengths.stretch(self.scale, self.add), letters: self.letters };
        measure.texts = None;
        if !self.keeps_apart {
            measure.doubts |= Doubts::AMBIGUOUS;
        }
        if self.scale[0] != self.scale[1] || self.add[0] != self.add[1] {
            measure.doubts |= Doubts::LOOSE;
        }
        if self.may_fail {
            measure.doubts |= Doubts::OVERCOUNT;
        }
        measure
    }
}

/// Whether it is Tracery's way to run an action and drop its text.
pub(super) fn discards(processor: &Processor) -> bool {
    &*processor.name == "<discard>"
}

impl Walk<'_> {
    pub(super) fn pipe(&mut self, node: &Node, processor: &Arc<Processor>, input: Outcomes) -> Walked {
        let mut all = Outcomes { ways: Vec::new(), failure: input.failure };
        for (state, measure) in input.ways {
            self.spend(2)?;
            let odds = measure.odds;
            let (result, failure) = self.piped(node, processor, measure);
            all.fail(odds, failure);
            all.ways.extend(result.map(|measure| (state, measure)));
        }
        Ok(all)
    }

    fn piped(&mut self, node: &Node, processor: &Arc<Processor>, measure: Measure) -> (Option<Measure>, f64) {
        let is_custom = self.options.processors.custom(&processor.name).is_some_and(|own| Arc::ptr_eq(&own, processor));
        let result = if discards(processor) {
            measure.silenced()
        } else if processor.alters.is_some_and(|alters| !alters.meets(measure.spelling.letters.all)) {
            measure
        } else if let Some(mapping) = measure.texts.as_ref().and_then(|texts| self.mapping(node, processor, texts)) {
            return mapping.apply(measure);
        } else if is_custom || !processor.is_pure() {
            Effect::UNKNOWN.apply(measure)
        } else {
            Effect::of(processor, &measure.spelling, self.options.english).apply(measure)
        };
        (Some(result), 0.0)
    }

    fn mapping(&mut self, node: &Node, processor: &Processor, texts: &Texts) -> Option<Mapping> {
        let key = (std::ptr::from_ref(node), texts.entries().as_ptr().cast());
        if let Some(mapping) = self.piped.get(&key) {
            return Some(mapping.clone());
        }
        let mapping = (processor.is_pure() && self.pipe_allowance.grants(texts.cost()))
            .then(|| Mapping::new(texts, |text, out| processor.apply(text, out).is_ok()))?;
        if texts.entries().len() > 1 {
            self.piped.insert(key, mapping.clone());
        }
        Some(mapping)
    }

    /// Pushed text, scanned again. What it does if it holds a tag or an action is left to the machine.
    pub(super) fn expand(&mut self, mut outcomes: Outcomes) -> Outcomes {
        let prototype = self.module.expander.as_deref().expect("code that expands text comes with an expander");
        for (_, measure) in &mut outcomes.ways {
            if !measure.spelling.letters.all.meets(Alphabet::of("#[]\\")) {
                continue;
            }
            let expander = self.expander.get_or_insert_with(|| prototype.fork());
            let plain = measure.texts.as_ref().filter(|texts| self.pipe_allowance.grants(8 * texts.cost()));
            let plain =
                plain.map(|texts| Mapping::new(texts, |text, out| matches!(expander.expand(text, 0, out), Ok(None))));
            match plain.filter(|plain| plain.refused == 0.0).and_then(|plain| plain.apply(measure.clone()).0) {
                Some(expanded) => *measure = expanded,
                None => {
                    *measure = Effect::UNKNOWN.apply(measure.clone());
                    measure.doubts |= Doubts::RESCANNED;
                }
            }
        }
        outcomes
    }
}
