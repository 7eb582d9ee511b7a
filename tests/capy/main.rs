//! Capy libraries and their scripts. Each is transpiled with and without the optimiser, and the two must agree.
#![cfg(feature = "capy")]

mod blocks;
mod bodies;
mod check;
#[cfg(feature = "cli")]
mod command_line;
mod errors;
mod helpers;
mod hosts;
mod limits;
mod matching;

use lacevm::{Compiler, Error, Language};

#[track_caller]
fn transpile_with(compiler: &Compiler, library: &str, script: &str) -> Result<String, Error> {
    let [plain, optimized] = [false, true].map(|optimize| {
        compiler.clone().name("lib.capy").optimize(optimize).compile(library, Language::Capy)?.transpile(script)
    });
    let outcome = |result: &Result<String, Error>| result.clone().map_err(|error| error.message().to_owned());
    assert_eq!(outcome(&plain), outcome(&optimized));
    optimized
}

#[track_caller]
fn transpile(library: &str, script: &str) -> Result<String, Error> {
    transpile_with(&Compiler::new(), library, script)
}

/// An entry, from its first line and the lines inside it. ` ; ` stands for a line break.
fn entry(lines: &str) -> String {
    lines.replace(" ; ", "\n    ") + "\nend\n"
}

fn library(entries: &[&str]) -> String {
    entries.iter().map(|lines| entry(lines)).collect()
}

/// The output of one call of a function with this body.
#[track_caller]
fn run(body: &str) -> Result<String, Error> {
    let context = "context ; n 3 ; s pear ; l [ a b c ] ; m {}";
    transpile(&library(&[context, &format!("function go ; {body}")]), "go")
}

/// Checks scripts, each with its output or, after `!`, a part of its error.
#[track_caller]
fn expect(library: &str, cases: &[(&str, &str)]) {
    cases.iter().for_each(|(script, expected)| judge(script, transpile(library, script), expected));
}

#[track_caller]
fn judge(case: &str, outcome: Result<String, Error>, expected: &str) {
    match (outcome, expected.strip_prefix('!')) {
        (Ok(output), _) => assert_eq!(output, expected, "{case}"),
        (Err(error), Some(part)) => assert!(error.message().contains(part), "{case}\n{error}"),
        (Err(error), None) => panic!("{case}\n{error}"),
    }
}

/// The same for what holes write.
#[track_caller]
fn holes(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(hole, expected)| judge(hole, run(&format!("write `${{{hole}}}`")), expected));
}
