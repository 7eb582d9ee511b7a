//! Runs `tests/golden-seeds.json`. Cases may be added to it, but a change to an output breaks seeds that people store.

use std::collections::BTreeMap;

use lacevm::{Compiler, Data, Entry, Language, Renderer};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub name: String,
    pub language: String,
    pub source: String,
    /// What a Capy library transpiles.
    pub script: Option<String>,
    #[serde(default)]
    pub args: Vec<String>,
    /// A template's variables.
    pub data: Option<serde_json::Value>,
    pub rule: String,
    pub inputs: BTreeMap<String, String>,
    pub options: Options,
    /// This and the index are strings, since many JSON readers round large numbers.
    pub seed: String,
    pub index: String,
    pub output: String,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    pub max_recursion_depth: u32,
    pub compact_json: bool,
}

pub fn cases() -> Vec<Case> {
    serde_json::from_str(include_str!("../golden-seeds.json")).unwrap()
}

impl Case {
    pub fn item(&self) -> (u64, u64) {
        (self.seed.parse().unwrap(), self.index.parse().unwrap())
    }

    /// The entry, and the data to render it with.
    fn prepare(&self, optimize: bool) -> (Entry, Data) {
        let language = Language::from_name(&self.language).unwrap();
        let program = Compiler::new().optimize(optimize).compile(&self.source, language).expect(&self.name);
        let data = Data::from_serialize(&self.data).expect(&self.name);
        let data = match &self.script {
            #[cfg(feature = "capy")]
            Some(script) => {
                let scripts = self.args.iter().fold(program.script().data(&data), lacevm::ScriptBuilder::arg);
                scripts.parse(script).expect(&self.name)
            }
            _ => data,
        };
        let entry = program.entry(&self.rule).inputs(self.inputs.keys()).compact_json(self.options.compact_json);
        (entry.max_recursion_depth(self.options.max_recursion_depth).prepare().expect(&self.name), data)
    }

    pub fn renderer(&self, optimize: bool) -> Renderer {
        let (entry, data) = self.prepare(optimize);
        let mut renderer = entry.renderer();
        renderer.data(&data);
        for (name, value) in &self.inputs {
            renderer.set(name, value);
        }
        renderer
    }
}

#[test]
fn each_seed_gives_its_stored_output() {
    for (case, optimize) in cases().iter().flat_map(|case| [(case, false), (case, true)]) {
        let (seed, index) = case.item();
        assert_eq!(case.renderer(optimize).seed(seed).item(index).unwrap(), case.output, "{}", case.name);
    }
}

#[test]
fn a_batch_gives_it_too() {
    for case in cases() {
        let ((seed, index), mut last) = (case.item(), String::new());
        let (entry, data) = case.prepare(true);
        let batch = entry.batch(index.saturating_sub(20)..=index).seed(seed).data(&data);
        let batch = case.inputs.iter().fold(batch, |batch, (name, value)| batch.set(name, value));
        let keep = |item: &str| {
            last = item.to_owned();
            Ok::<_, lacevm::Error>(())
        };
        batch.for_each(keep).unwrap();
        assert_eq!(last, case.output, "{}", case.name);
    }
}
