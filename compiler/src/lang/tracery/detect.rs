//! Tells a Tracery grammar from a Copperlace grammar in JSON, by how it refers to its own keys.

use foldhash::HashSet;
use lacevm_vm::{Diagnostic, ErrorKind, Source, Span};

use super::grammar::Grammar;
use super::syntax::{Part, pushed_symbols};
use crate::document::{Node, Value, read_json};
use crate::lang::Language;

/// Tracery if some `#key#` names a key and no `{key}` does. A file with both is an error.
pub(in crate::lang) fn language_of_json(source: &Source) -> Result<Language, Diagnostic> {
    if !source.text.contains('#') && !source.text.contains("\\u0023") {
        return Ok(Language::Copperlace);
    }
    // Both languages read the same JSON, so either will report a mistake in it.
    let Ok(document) = read_json(source) else { return Ok(Language::Copperlace) };
    let Value::Object(fields) = &document.value else { return Ok(Language::Copperlace) };
    let Some(tag) = Grammar::new(&document).ok().and_then(|grammar| first_own_tag(&grammar)) else {
        return Ok(Language::Copperlace);
    };

    let defaults = fields.iter().filter(|field| &*field.key == "context").flat_map(|field| match &field.node.value {
        Value::Object(defaults) => &defaults[..],
        _ => &[],
    });
    let keys = fields.iter().chain(defaults).map(|field| &*field.key).collect();
    match first_own_reference(&document, &keys) {
        None => Ok(Language::Tracery),
        Some(reference) => {
            Err(Diagnostic::error(ErrorKind::Usage, format!("{} could be Tracery or Copperlace", source.name))
                .at(tag)
                .note("this reads as a Copperlace reference", Some(reference))
                .help("give --lang tracery or --lang copperlace"))
        }
    }
}

/// The first tag that names a key, or a symbol that an action pushes.
fn first_own_tag(grammar: &Grammar) -> Option<Span> {
    let is_pushed = pushed_symbols(grammar.all_rules(), grammar.names.count());
    let mut first = None;
    for rule in grammar.all_rules() {
        rule.walk(&mut |part| {
            if let Part::Tag(tag) = part
                && (!grammar.rules(tag.symbol).is_empty() || is_pushed[tag.symbol as usize])
            {
                first = first.or(tag.span);
            }
        });
    }
    first
}

/// The first `{key}`, `{key.path! | pipe}`, `{% name:key %}` or `{% for name in key %}`.
fn first_own_reference(node: &Node, keys: &HashSet<&str>) -> Option<Span> {
    let text = match &node.value {
        Value::String(text) => text,
        Value::Array(entries) => return entries.iter().find_map(|entry| first_own_reference(entry, keys)),
        Value::Object(fields) => return fields.iter().find_map(|field| first_own_reference(&field.node, keys)),
        _ => return None,
    };
    let string = text.as_str();
    string.match_indices('{').find_map(|(open, _)| {
        let close = open + 1 + string[open + 1..].find(['{', '}'])?;
        let mut name = string[open + 1..close].split('|').next()?;
        if let Some(statement) = name.strip_prefix('%') {
            name = statement.rsplit_once([':', '=']).or_else(|| statement.rsplit_once(" in "))?.1.trim_end_matches('%');
        }
        let name = name.trim().trim_end_matches('!').trim_end();
        let is_own = keys.contains(name) || name.split_once('.').is_some_and(|(first, _)| keys.contains(first));
        (is_own && string[close..].starts_with('}') && !string[..open].ends_with('\\'))
            .then(|| text.span(open..close + 1))
    })
}
