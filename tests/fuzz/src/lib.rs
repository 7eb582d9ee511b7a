//! What the fuzz targets share.

pub mod grammar;

use lacevm::{Compiler, Data, EntryBuilder, Error, ErrorKind, Language};
use lacevm_compiler::document::{self, Format, Node, Value};
use lacevm_compiler::load::{LoadOptions, Loader};
use lacevm_vm::{Limits, Sources};

/// A compiler with limits so tight that any source ends quickly.
pub fn compiler() -> Compiler {
    Compiler::new().max_steps(20_000).max_memory(64 << 10).max_frames(100)
}

/// Compiles, checks and renders `source`, with and without the optimiser. Nothing may panic, and the two must agree.
pub fn exercise(source: &str, language: Language) {
    exercise_with(compiler(), source, language, |entry| entry);
}

/// The same, with options for the compiler and for the entry.
pub fn exercise_with(
    compiler: Compiler,
    source: &str,
    language: Language,
    configure: impl Fn(EntryBuilder<'_>) -> EntryBuilder<'_>,
) {
    let run = |optimize| -> Result<Vec<Result<String, Error>>, Error> {
        let program = compiler.clone().optimize(optimize).compile(source, language)?;
        let entry = configure(program.entry("origin"));
        if optimize && let Ok(report) = entry.clone().check() {
            report.warnings().iter().take(4).for_each(|warning| assert!(!warning.to_string().is_empty()));
        }
        let mut renderer = entry.prepare()?.renderer();
        if matches!(language, Language::Cottle | Language::Copper | Language::Codepurify) {
            renderer.data(&sample_data());
        }
        Ok((0..4).map(|index| renderer.seed(1).item(index).map(str::to_owned)).collect())
    };
    let items = |optimize| run(optimize).unwrap_or_else(|error| vec![Err(error)]);
    for (optimized, plain) in items(true).into_iter().zip(items(false)) {
        // The optimiser saves steps and memory, so one may reach a limit that the other does not.
        let is_limit = |item: &Result<_, Error>| item.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit);
        if !is_limit(&optimized) && !is_limit(&plain) {
            assert_eq!(
                optimized.map_err(|error| error.to_string()),
                plain.map_err(|error| error.to_string()),
                "{source}"
            );
        }
    }
}

/// Something of each type, under names that are easy to hit upon.
fn sample_data() -> Data {
    let data = serde_json::json!({
        "a": true, "b": false, "f": 1.5, "n": 2, "s": "<é>",
        "h": { "k": 1, "s": null, "h": {} },
        "l": [{ "k": "x", "index": 7 }, [0], ""],
    });
    Data::from_serialize(&data).expect("it is a map")
}

/// Reads a document, and checks that every place in it, or in its error, lies in a file. Text after a NUL is the file
/// `a.conf`, which the document can include.
pub fn read(text: &str, format: Format) -> Option<Node> {
    let (main, included) = text.split_once('\0').unwrap_or((text, ""));
    let limits = Limits { max_memory: 1 << 20, ..Limits::default() };
    let files = vec![("a.conf".to_owned(), included.to_owned())];
    let mut loader = Loader::new(LoadOptions { limits, files, ..LoadOptions::default() });
    let source = loader.main_text("main", main).ok()?;
    match document::read(&mut loader, &source, format) {
        Ok(root) => {
            check_places(&root, &loader.sources);
            Some(root)
        }
        Err(error) => {
            let error = Error::from(error);
            assert!(
                error.place().is_some() && error.to_string().contains("main") | error.to_string().contains("a.conf")
            );
            None
        }
    }
}

/// Each character of a string was written as itself, or as an escape or line end.
fn check_places(node: &Node, sources: &Sources) {
    match &node.value {
        Value::String(text) => {
            for (at, character) in text.as_str().char_indices().take(256) {
                let span = text.span(at..at + character.len_utf8());
                let source = sources.find(span).expect("a place lies in a file");
                let written = &source.text[source.range(span)];
                assert!(
                    written.starts_with(['\\', '\r']) || written.chars().eq([character]),
                    "{character:?} at {written:?}"
                );
            }
        }
        Value::Array(entries) => entries.iter().for_each(|entry| check_places(entry, sources)),
        Value::Object(fields) => fields.iter().for_each(|field| check_places(&field.node, sources)),
        Value::Loop(block) => check_places(&block.body, sources),
        _ => {}
    }
}

/// The tree as `serde_json` would have read it.
pub fn to_json(node: &Node) -> serde_json::Value {
    match &node.value {
        Value::Null | Value::Loop(_) => serde_json::Value::Null,
        Value::Bool(truth) => (*truth).into(),
        Value::Number(number) => serde_json::from_str(number).expect("a number is in JSON's syntax"),
        Value::String(text) => text.as_str().into(),
        Value::Array(entries) => entries.iter().map(to_json).collect(),
        Value::Object(fields) => fields.iter().map(|field| (&*field.key, to_json(&field.node))).collect(),
    }
}
