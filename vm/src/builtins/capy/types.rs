//! The checks that a capture's text must pass when its statement runs.

use std::collections::BTreeSet;

use super::pattern::is_found;
use super::quoting::unprint;
use super::script::{capture, statement};
use crate::builtins::{Builtin, Call, Result, type_error};
use crate::diagnostic::Place;
use crate::source::Span;
use crate::value::{Object, Owned, Value};

/// How many characters of a text, and how many options, a message shows.
const SHOWN_CHARACTERS: usize = 60;
const SHOWN_OPTIONS: usize = 20;

/// A type that some texts do not have.
#[derive(Debug)]
pub enum Type {
    /// `string`.
    String,
    /// `int`.
    Int,
    /// `float`.
    Float,
    /// `bool`.
    Bool,
    /// One that the library declares.
    Declared {
        /// Its name.
        name: String,
        /// The type that is checked first, if there is one.
        base: Option<Owned>,
        /// What must be found in the text, and where the library says so.
        pattern: Option<(String, Span)>,
        /// What the text must be one of, unless there are none.
        options: BTreeSet<String>,
    },
}

impl Object for Type {
    fn kind(&self) -> &'static str {
        match self {
            Type::String => "string",
            Type::Int => "int",
            Type::Float => "float",
            Type::Bool => "bool",
            Type::Declared { .. } => "type",
        }
    }
}

impl Type {
    /// What `text` would have to be, if it does not have this type.
    fn expected(&self, call: &mut Call, text: &str) -> Result<Option<String>> {
        call.charge(1 + text.len() / 4)?;
        let (passes, expected) = match self {
            Type::String => (text.starts_with('"'), "a string"),
            Type::Int => (text.parse::<i64>().is_ok(), "an integer"),
            Type::Float => (text.parse().is_ok_and(f64::is_finite), "a number"),
            Type::Bool => (matches!(text, "true" | "false"), "true or false"),
            Type::Declared { name, base, pattern, options } => {
                if let Some(base) = base.as_ref().and_then(Value::downcast::<Type>)
                    && let Some(expected) = base.expected(call, text)?
                {
                    return Ok(Some(expected));
                }
                let text = unprint(text);
                if let Some((pattern, span)) = pattern
                    && !is_found(call, pattern, &text).map_err(|error| error.at(*span))?
                {
                    return Ok(Some(format!("{name}, which matches `{pattern}`")));
                }
                let is_option = options.is_empty() || options.contains(&*text);
                return Ok((!is_option).then(|| format!("{name}, which is one of {}", listed(options))));
            }
        };
        Ok((!passes).then(|| expected.to_owned()))
    }
}

fn listed(options: &BTreeSet<String>) -> String {
    let shown: Vec<_> = options.iter().take(SHOWN_OPTIONS).map(|option| format!("`{option}`")).collect();
    shown.join(", ") + if options.len() > SHOWN_OPTIONS { ", ..." } else { "" }
}

/// Fails, pointing into the script, unless a capture has the type that is the fourth argument.
pub static CHECK: Builtin = Builtin::value("check", 4..=4, |call, args| {
    let (capture, wanted) = (capture(args), args[3].downcast::<Type>().expect("the compiler passes a type"));
    let text = capture.text;
    let is_excused = capture.is_path && !matches!(wanted, Type::Declared { .. });
    let Some(expected) = (if is_excused { None } else { wanted.expected(call, text)? }) else {
        return Ok(Value::Undefined);
    };
    let (script, statement) = statement(args);
    let found: String = text.chars().take(SHOWN_CHARACTERS).collect();
    let more = if found.len() < text.len() { "..." } else { "" };
    let mut error = type_error(format!("expected {expected}, and found `{found}{more}`"))
        .note(format!("the statement matched `{}`", script.patterns[statement.function as usize]), None);
    error.place = Some(Place { span: capture.span, source: Some(script.source.clone()) });
    Err(error)
})
.impure();
