//! A generated grammar with the way to call it, and the marks that tell what a render of it reached.

use std::fmt;
use std::sync::{Arc, Mutex};

use lacevm::{Compiler, Error, Language, Renderer};

/// What the generator can put in a grammar. It leaves a mark beside each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    /// One for each halving of the chance that an alternative is drawn.
    CoinFlip,
    NestedChoice,
    WeightedChoice,
    WideChoice,
    UniqueDraw,
    Bind,
    Overwrite,
    BindInLoop,
    Default,
    Input,
    TextLoop,
    NestedLoop,
    LoopStatus,
    Record,
    StructuredLoop,
    Recursion,
    TextProcessor,
    EnglishProcessor,
    CustomProcessor,
    LongText,
    OddText,
    /// Something that is meant to fail.
    Fault,
}

impl Feature {
    pub const ALL: [Self; 22] = [
        Self::CoinFlip,
        Self::NestedChoice,
        Self::WeightedChoice,
        Self::WideChoice,
        Self::UniqueDraw,
        Self::Bind,
        Self::Overwrite,
        Self::BindInLoop,
        Self::Default,
        Self::Input,
        Self::TextLoop,
        Self::NestedLoop,
        Self::LoopStatus,
        Self::Record,
        Self::StructuredLoop,
        Self::Recursion,
        Self::TextProcessor,
        Self::EnglishProcessor,
        Self::CustomProcessor,
        Self::LongText,
        Self::OddText,
        Self::Fault,
    ];

    /// A private-use character, which no generated text holds.
    pub fn mark(self) -> char {
        char::from_u32(0xe000 + self as u32).unwrap()
    }

    fn of_mark(mark: char) -> Option<Self> {
        Self::ALL.get((mark as usize).checked_sub(0xe000)?).copied()
    }
}

/// Stands around a number or boolean that holds marks, which only a string can carry into a traced grammar.
pub const TRACED_QUOTE: char = '\u{e100}';

/// What processors have been called with, or have stood for.
pub type Log<T> = Arc<Mutex<Vec<T>>>;

pub fn drain<T>(log: &Log<T>) -> Vec<T> {
    std::mem::take(&mut log.lock().unwrap())
}

#[derive(Clone)]
pub struct Case {
    pub number: u64,
    /// The source, with marks.
    pub marked: String,
    pub inputs: Vec<(&'static str, String)>,
    pub depth: u32,
    pub compact: bool,
}

impl Case {
    pub fn source(&self) -> String {
        self.marked.replace(|c| c == TRACED_QUOTE || Feature::of_mark(c).is_some(), "")
    }

    /// A renderer, and the calls that it makes to impure processors.
    pub fn renderer(&self, optimize: bool) -> Result<(Renderer, Log<String>), Error> {
        let calls = Log::default();
        Ok((self.prepare(&compiler(&calls).optimize(optimize), &self.source(), false)?, calls))
    }

    /// The same for `source`, which stands for this case's own, with an entry that is lazy or not.
    pub fn lazy_renderer(&self, source: &str, lazy: bool) -> Result<(Renderer, Log<String>), Error> {
        let calls = Log::default();
        Ok((self.prepare(&compiler(&calls), source, lazy)?, calls))
    }

    /// A renderer with the same draws and the same text, which also logs each mark that it passes.
    pub fn traced(&self) -> (Renderer, Log<Feature>) {
        let (reached, mut source) = (Log::default(), self.marked.replace(TRACED_QUOTE, "\"") + "nothing = \"\"\n");
        let mut compiler = compiler(&Log::default()).optimize(false);
        for feature in Feature::ALL {
            source = source.replace(feature.mark(), &format!("{{nothing | {feature:?}}}"));
            let reached = reached.clone();
            compiler = compiler.processor(&format!("{feature:?}"), move |_| {
                reached.lock().unwrap().push(feature);
                Ok::<_, String>(String::new())
            });
        }
        (self.prepare(&compiler, &source, false).unwrap_or_else(|error| panic!("{error}\n{self}")), reached)
    }

    fn prepare(&self, compiler: &Compiler, source: &str, lazy: bool) -> Result<Renderer, Error> {
        let program = compiler.compile(source, Language::Copperlace)?;
        let entry = program.entry("origin").lazy(lazy).inputs(self.inputs.iter().map(|(name, _)| *name));
        let mut renderer = entry.max_recursion_depth(self.depth).compact_json(self.compact).prepare()?.renderer();
        for (name, value) in &self.inputs {
            renderer.set(name, value);
        }
        renderer.seed(self.number);
        Ok(renderer)
    }
}

pub const CUSTOM_PROCESSORS: [&str; 5] = ["reverse", "double", "short", "count", "every_third_fails"];

/// The impure processors answer by how many calls are in the log, so a call dropped, added or moved changes the text.
fn compiler(calls: &Log<String>) -> Compiler {
    let logger = |name: &'static str| {
        let calls = calls.clone();
        move |text: &str| {
            let mut calls = calls.lock().unwrap();
            calls.push(format!("{name}({text:?})"));
            calls.len()
        }
    };
    let (count, third) = (logger("count"), logger("every_third_fails"));
    Compiler::new()
        .max_steps(20_000)
        .max_memory(1 << 20)
        .pure_processor("reverse", |text| Ok::<_, String>(text.chars().rev().collect()))
        .pure_processor("double", |text| Ok::<_, String>(text.repeat(2)))
        .pure_processor("short", |text| if text.len() < 32 { Ok(text.to_owned()) } else { Err(text.len()) })
        .processor("count", move |text| Ok::<_, String>(format!("{text}#{}", count(text))))
        .processor("every_third_fails", move |text| if third(text) % 3 == 0 { Err("third") } else { Ok(text.into()) })
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { number, inputs, depth, compact, .. } = self;
        write!(f, "case and seed {number}, inputs {inputs:?}, depth {depth}, compact {compact}:\n{}", self.source())
    }
}
