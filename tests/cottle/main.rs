//! Cottle templates, and the values, data and functions that all templates share.
#![cfg(feature = "cottle")]

mod builtins;
#[cfg(feature = "cli")]
mod cli;
mod commands;
mod data;
mod format;
mod functions;
#[cfg(feature = "copperlace")]
mod grammar;
mod limits;
mod optimiser;
mod syntax;

use lacevm::{Compiler, Data, Error, Language};

/// The first item of a seed, which must be the same with and without the optimiser.
#[track_caller]
fn render_with(compiler: &Compiler, source: &str, data: &Data) -> Result<String, Error> {
    let [plain, optimised] = [false, true].map(|optimize| {
        let program = compiler.clone().optimize(optimize).compile(source, Language::Cottle)?;
        program.entry("").prepare()?.renderer().data(data).seed(1).item(0).map(str::to_owned)
    });
    assert_eq!(plain.as_ref().map_err(Error::to_string), optimised.as_ref().map_err(Error::to_string), "{source}");
    optimised
}

#[track_caller]
fn render(source: &str) -> Result<String, Error> {
    render_with(&Compiler::new(), source, &Data::new())
}

/// Checks templates, each with its output.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(render(source).map_err(|error| error.to_string()).as_deref(), Ok(*expected), "{source}");
    }
}

/// Checks expressions, each with its dump.
#[track_caller]
fn check_values(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        check(&[(&format!("{{dump {expression}}}"), expected)]);
    }
}

/// Checks templates that fail, each with a part of its message.
#[track_caller]
fn check_errors(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let error = render(source).expect_err(source);
        assert!(error.message().contains(expected), "{source}: {error}");
        assert!(error.place().is_some(), "{source}: {error}");
    }
}

fn json(value: serde_json::Value) -> Data {
    Data::from_serialize(&value).unwrap()
}
