//! Tracery grammars, through the library.
#![cfg(feature = "tracery")]

mod actions;
mod check;
mod hosts;
mod limits;
mod modifiers;
mod optimizer;
mod scanning;

use std::collections::BTreeSet;

use lacevm::{Compiler, Entry, Error, Language};
use serde_json::{Value, json};

fn entry_with(compiler: &Compiler, grammar: &Value, inputs: &[&str]) -> Result<Entry, Error> {
    compiler.compile(&grammar.to_string(), Language::Tracery)?.entry("origin").inputs(inputs.iter().copied()).prepare()
}

/// The first item of a seed, which must be the same with and without the optimiser.
#[track_caller]
fn render_with(compiler: &Compiler, grammar: &Value, inputs: &[(&str, &str)]) -> Result<String, Error> {
    let names: Vec<_> = inputs.iter().map(|(name, _)| *name).collect();
    let [plain, optimized] = [false, true].map(|optimize| {
        let mut renderer = entry_with(&compiler.clone().optimize(optimize), grammar, &names)?.renderer();
        inputs.iter().for_each(|(name, value)| _ = renderer.set(name, value));
        renderer.seed(1).item(0).map(str::to_owned)
    });
    assert_eq!(plain.as_ref().map_err(Error::message), optimized.as_ref().map_err(Error::message));
    optimized
}

#[track_caller]
fn render(grammar: Value) -> Result<String, Error> {
    render_with(&Compiler::new(), &grammar, &[])
}

/// Checks rules, each with its text, beside the symbols `others`.
#[track_caller]
fn check(others: Value, cases: &[(&str, &str)]) {
    for (rule, expected) in cases {
        let mut grammar = others.clone();
        grammar["origin"] = json!(rule);
        assert_eq!(render(grammar).unwrap(), *expected, "{rule}");
    }
}

/// The distinct texts among many items.
fn outcomes(grammar: Value) -> Vec<String> {
    let mut renderer = entry_with(&Compiler::new(), &grammar, &[]).unwrap().renderer();
    let items: BTreeSet<_> = (0..200).map(|index| renderer.seed(1).item(index).unwrap().to_owned()).collect();
    items.into_iter().collect()
}
