//! The one spanned tree that HOCON, TOML, JSON and properties files all read into.

mod hints;
#[cfg(feature = "copperlace")]
mod hocon;
mod json;
mod properties;
mod strings;
mod text;
mod toml;

use std::path::Path;
use std::sync::Arc;

use lacevm_vm::{Diagnostic, ErrorKind, Source, Span};

pub use self::json::read_json;
pub use self::text::Text;
pub use self::toml::read_toml;
use crate::load::Loader;

/// The syntax of a grammar file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// HOCON, with structured loops.
    Hocon,
    /// TOML.
    Toml,
    /// Strict JSON.
    Json,
    /// Java properties.
    Properties,
}

impl Format {
    /// The format of the file called `name`: by its extension in any case, and otherwise HOCON.
    pub fn of(name: &str) -> Format {
        match Path::new(name).extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("toml") => Format::Toml,
            Some("json") => Format::Json,
            Some("properties") => Format::Properties,
            _ => Format::Hocon,
        }
    }
}

/// Reads a grammar, with its includes and substitutions. The root is an object, and an error is located.
pub fn read(loader: &mut Loader, source: &Arc<Source>, format: Format) -> Result<Node, Diagnostic> {
    let root = hints::refuse_empty(source).and_then(|()| match format {
        #[cfg(feature = "copperlace")]
        Format::Hocon => hocon::read(loader, source),
        #[cfg(not(feature = "copperlace"))]
        Format::Hocon => Err(Diagnostic::error(ErrorKind::Unsupported, "HOCON needs the `copperlace` feature")),
        Format::Toml => read_toml(source),
        Format::Json => read_json(source).and_then(require_object),
        Format::Properties => properties::read(source),
    });
    root.map_err(|mut error| {
        if error.kind != ErrorKind::Limit {
            error.message.insert_str(0, "failed to parse config: ");
        }
        error.locate(&loader.sources)
    })
}

fn require_object(root: Node) -> Result<Node, Diagnostic> {
    match root.value {
        Value::Object(_) => Ok(root),
        _ => Err(root_is_no_object(root.span)),
    }
}

fn root_is_no_object(span: Span) -> Diagnostic {
    Diagnostic::syntax("config root must be an object", span)
}

/// Whether `text` is a number in JSON's syntax, and finite.
fn is_number(text: &str) -> bool {
    fn after_digits(text: &str) -> Option<&str> {
        Some(text.trim_start_matches(|c: char| c.is_ascii_digit())).filter(|rest| rest.len() < text.len())
    }
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let rest = unsigned.strip_prefix('0').or_else(|| after_digits(unsigned));
    let rest = rest.and_then(|rest| rest.strip_prefix('.').map_or(Some(rest), after_digits));
    // What is left can only be an exponent, and there Rust's syntax is JSON's.
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['e', 'E'])) && text.parse().is_ok_and(f64::is_finite)
}

/// A value and where it was written.
#[derive(Clone, Debug)]
pub struct Node {
    /// The value.
    pub value: Value,
    /// Its place.
    pub span: Span,
}

/// A fully merged and resolved value.
#[derive(Clone, Debug)]
pub enum Value {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A finite number in JSON syntax, as written.
    Number(Box<str>),
    /// A string.
    String(Text),
    /// An array.
    Array(Vec<Node>),
    /// An object: distinct keys, in the order they first appear.
    Object(Vec<Field>),
    /// A structured `{% for %}` block, wherever the source put it.
    Loop(Box<Loop>),
}

/// One entry of an object.
#[derive(Clone, Debug)]
pub struct Field {
    /// The key, unescaped.
    pub key: Box<str>,
    /// Where the key was written.
    pub key_span: Span,
    /// The value.
    pub node: Node,
}

/// `{% for variable in source %} body {% endfor %}` around a HOCON value.
#[derive(Clone, Debug)]
pub struct Loop {
    /// The loop variable.
    pub variable: Box<str>,
    /// The dotted name of the array.
    pub source: Box<str>,
    /// The place of the opening tag.
    pub head: Span,
    /// The value rendered for each element.
    pub body: Node,
}
