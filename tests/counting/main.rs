//! Distinct items, `list` and `stats`.

mod cli;
mod list;
mod properties;
mod stats;
mod unique;

use lacevm::{Batch, Compiler, Entry, Error, Language};

const DIGITS: &str = "d = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]\n";

fn entry(source: &str, language: Language, depth: u32) -> Entry {
    let program = Compiler::new().compile(source, language).unwrap_or_else(|error| panic!("{error}"));
    program.entry("origin").max_recursion_depth(depth).prepare().unwrap()
}

/// The grammar, with a rule `d` for a digit.
fn copperlace(source: &str) -> Entry {
    entry(&format!("{DIGITS}{source}"), Language::Copperlace, 0)
}

fn tracery(source: &str) -> Entry {
    entry(source, Language::Tracery, 0)
}

/// The items of a batch, and the error that ended it.
fn run(batch: Batch<'_>) -> (Vec<String>, Option<Error>) {
    let mut items = Vec::new();
    let outcome = batch.for_each(|item| {
        items.push(item.to_owned());
        Ok::<_, Error>(())
    });
    (items, outcome.err())
}

fn items(batch: Batch<'_>) -> Vec<String> {
    let (items, error) = run(batch);
    assert!(error.is_none(), "{error:?}");
    items
}

/// `count` rules, each of which `uses` the one before, from `r0 = first`.
fn chain(count: usize, first: &str, uses: &str) -> String {
    let rules = (1..=count).map(|rule| format!("r{rule} = {}\n", uses.replace('@', &format!("{{r{}}}", rule - 1))));
    format!("r0 = {first}\n{}origin = \"{{r{count}}}\"", rules.collect::<String>())
}
