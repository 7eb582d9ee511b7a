//! Reading, decoding and resolving documents.
#![cfg(feature = "copperlace")]

mod decoding;
mod formats;
mod hocon;
mod includes;

use lacevm_compiler::document::{self, Format, Node, Value};
use lacevm_compiler::load::{LoadOptions, Loader};
use lacevm_vm::Diagnostic;

/// Reads `text` as a file called `name`.
fn load(name: &str, text: &str, options: LoadOptions) -> (Result<Node, Diagnostic>, Loader) {
    let mut loader = Loader::new(options);
    let root = loader.main_text(name, text).and_then(|source| document::read(&mut loader, &source, Format::of(name)));
    (root, loader)
}

/// The tree of a file called `name` in a short form, or its error with the line and column.
fn read_as(name: &str, text: &str) -> String {
    outcome(&load(name, text, LoadOptions::default()).0)
}

fn outcome(root: &Result<Node, Diagnostic>) -> String {
    match root {
        Ok(root) => show(root),
        Err(error) => {
            let place = error.place.as_ref().expect("the error has a place");
            let (line, column) = place.source.as_ref().expect("the place has a file").line_and_column(place.span);
            format!("{line}:{column} {}", error.message.trim_start_matches("failed to parse config: "))
        }
    }
}

fn show(node: &Node) -> String {
    match &node.value {
        Value::Null => "null".into(),
        Value::Bool(truth) => truth.to_string(),
        Value::Number(number) => number.to_string(),
        Value::String(text) => format!("'{}'", text.as_str()),
        Value::Array(entries) => format!("[{}]", entries.iter().map(show).collect::<Vec<_>>().join(" ")),
        Value::Object(fields) => {
            let fields: Vec<_> = fields.iter().map(|field| format!("{}={}", field.key, show(&field.node))).collect();
            format!("{{{}}}", fields.join(" "))
        }
        Value::Loop(block) => format!("for({} {} {})", block.variable, block.source, show(&block.body)),
    }
}

/// The source that is marked for `needle` in the string `a` of a document.
fn marked(name: &str, text: &str, needle: &str, options: LoadOptions) -> String {
    let (root, loader) = load(name, text, options);
    let Value::Object(fields) = root.unwrap().value else { panic!("the root is no object") };
    let field = fields.iter().find(|field| &*field.key == "a").unwrap();
    let Value::String(string) = &field.node.value else { panic!("`a` is no string") };
    let start = string.as_str().find(needle).unwrap();
    let span = string.span(start..start + needle.len());
    let source = loader.sources.find(span).unwrap();
    source.text[source.range(span)].to_owned()
}

fn on_stack<T: Send>(kib: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(kib << 10).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}
