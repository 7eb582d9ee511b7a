//! The eight grammars, and how each engine renders them at its best: compiled once, and called the cheapest way.

use copperlace::{Copperlace, RenderContext, RenderOptions};
use lacevm::{Compiler, Entry, Language};
use lacevm_benches::timing::{Side, side};

use crate::words;

pub const SEED: u64 = 7;

pub struct Workload {
    pub name: &'static str,
    pub depth: u32,
    file: &'static str,
    /// The length of the list `word` that is appended to the file.
    words: usize,
}

pub const ALL: [Workload; 8] = [
    Workload { name: "story", depth: 0, file: include_str!("../workloads/story.conf"), words: 0 },
    Workload { name: "names", depth: 0, file: include_str!("../workloads/names.conf"), words: 0 },
    Workload { name: "logs", depth: 0, file: include_str!("../workloads/logs.conf"), words: 0 },
    Workload { name: "query", depth: 6, file: include_str!("../workloads/query.conf"), words: 0 },
    Workload { name: "record", depth: 0, file: include_str!("../workloads/record.conf"), words: 0 },
    Workload { name: "letter", depth: 0, file: include_str!("../workloads/letter.conf"), words: 0 },
    Workload { name: "markup", depth: 3, file: include_str!("../workloads/markup.conf"), words: 0 },
    Workload { name: "lexicon", depth: 0, file: include_str!("../workloads/lexicon.conf"), words: 100_000 },
];

impl Workload {
    pub fn source(&self) -> String {
        match self.words {
            0 => self.file.to_owned(),
            count => format!("{}word = {:?}\n", self.file, words::distinct(count)),
        }
    }

    pub fn entry(&self) -> Entry {
        let program = Compiler::new().compile(&self.source(), Language::Copperlace).unwrap();
        program.entry("origin").max_recursion_depth(self.depth).compact_json(true).prepare().unwrap()
    }

    pub fn ours(&self) -> Side<'static> {
        let mut renderer = self.entry().renderer();
        renderer.seed(SEED);
        side(move |index| std::hint::black_box(renderer.item(index).unwrap()).len())
    }

    pub fn theirs(&self) -> Side<'static> {
        let grammar: Copperlace = self.source().parse().unwrap();
        let options = RenderOptions { max_recursion_depth: self.depth as usize };
        if grammar.render_structured("origin").is_ok() {
            return side(move |_| grammar.render_structured("origin").unwrap().to_compact_json().unwrap());
        }
        side(move |_| grammar.render_with_context_and_options("origin", RenderContext::new(), options).unwrap())
    }
}
