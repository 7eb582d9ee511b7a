//! A whole file: each symbol with its parsed rules.

use std::sync::Arc;

use lacevm_vm::{Diagnostic, Span};

use super::parse;
use super::syntax::{Names, Part, Piece, Rule, SymbolId};
use crate::document::{Node, Value};

#[derive(Debug)]
pub(super) struct Grammar {
    /// The keys of the file, in order, and then the other names that its rules use.
    pub names: Arc<Names>,
    /// By [`SymbolId`].
    pub definitions: Vec<Definition>,
    /// What scanning passed over.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub(super) struct Definition {
    /// At least one.
    pub rules: Vec<Rule>,
    /// The place of the key.
    pub span: Span,
}

impl Grammar {
    pub fn new(document: &Node) -> Result<Self, Diagnostic> {
        let Value::Object(fields) = &document.value else {
            return Err(Diagnostic::syntax("a Tracery grammar must be a JSON object", document.span));
        };
        let (mut names, mut warnings) = (Names::default(), Vec::new());
        fields.iter().for_each(|field| _ = names.intern(&field.key));
        let error = |message, node: &Node| Rule([Piece::Error(message, Some(node.span))].into());
        let mut rule = |entry: &Node| match &entry.value {
            Value::String(text) => parse::placed(text, &mut names, &mut warnings),
            Value::Array(inner) if !inner.is_empty() => Ok(error("a rule cannot be a list", entry)),
            _ => Ok(Rule::default()),
        };
        let mut definitions = Vec::with_capacity(fields.len());
        for field in fields {
            let rules = match &field.node.value {
                Value::Array(entries) if !entries.is_empty() => {
                    entries.iter().map(&mut rule).collect::<Result<_, _>>()?
                }
                Value::Array(_) | Value::String(_) => vec![rule(&field.node)?],
                _ => vec![error("a symbol must be a string or a list of strings", &field.node)],
            };
            definitions.push(Definition { rules, span: field.key_span });
        }
        Ok(Self { names: Arc::new(names), definitions, warnings })
    }

    /// The rules of every symbol.
    pub fn all_rules(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.definitions.iter().flat_map(|definition| &definition.rules)
    }

    /// The file's rules for `symbol`: none, if it has no such key.
    pub fn rules(&self, symbol: SymbolId) -> &[Rule] {
        self.definitions.get(symbol as usize).map_or(&[], |definition| &definition.rules)
    }

    /// The symbols that those rules name, once for each tag.
    pub fn references(&self, symbol: SymbolId) -> Vec<SymbolId> {
        let mut found = Vec::new();
        for rule in self.rules(symbol) {
            rule.walk(&mut |part| {
                if let Part::Tag(tag) = part {
                    found.push(tag.symbol);
                }
            });
        }
        found
    }
}
