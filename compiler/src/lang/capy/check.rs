//! Finds a library's faults without a script.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use lacevm_vm::builtins::capy::{self, script};
use lacevm_vm::machine::Folder;
use lacevm_vm::{Diagnostic, ErrorKind, Source, Span};

use super::grammar::{Block, Element, Grammar, Rule};
use super::lexer::{is_literal_token, written};
use super::library::Library;
use super::syntax::{Expr, Form, Piece, Step};
use crate::check::Findings;
use crate::suggest::did_you_mean;

/// How many names get a suggestion. Each looks at every name there is.
const MOST_SUGGESTIONS: usize = 100;

/// What the bodies of a library do with the context, as lowering saw it, and what else a check needs.
#[derive(Debug, Default)]
pub(super) struct Usage {
    /// The keys that the context starts with, or that a body changes.
    defined: BTreeSet<String>,
    /// Whether a body changes a key that only the script decides.
    defines_any: bool,
    reads: Vec<Read>,
    variables: BTreeSet<String>,
    /// The regular expressions that are written out.
    patterns: BTreeMap<String, Span>,
    /// What is wrong with the declarations.
    warnings: Vec<Diagnostic>,
}

/// A read of a key of the context.
#[derive(Debug)]
struct Read {
    key: String,
    span: Span,
    /// Whether it is written without `context`, and so may have been meant for a local.
    is_bare: bool,
    function: Option<u32>,
}

impl Usage {
    pub fn new(source: &Source, library: &Library, grammar: &Grammar) -> Self {
        let unused = |message: String, span| Diagnostic::warning(ErrorKind::Unused, message).at(span);
        let replaced = library.replaced.iter().map(|&span| {
            unused(format!("`{}` is replaced by a later entry of the same name", written(source, span)), span)
        });
        let captured = grammar.rules.iter().flat_map(Rule::captures).map(|capture| &capture.type_name);
        let bases = library.types.values().filter_map(|declared| Some(&declared.base.as_ref()?.text));
        let used: HashSet<_> = captured.chain(bases).collect();
        let idle = library.types.iter().filter(|(name, _)| !used.contains(name));
        let idle = idle.map(|(name, declared)| unused(format!("unused type: {name}"), declared.span));
        Self {
            defined: library.context.keys().iter().filter_map(|key| key.as_str().map(String::from)).collect(),
            patterns: library.types.values().filter_map(|declared| declared.pattern.clone()).collect(),
            warnings: replaced.chain(idle).collect(),
            ..Self::default()
        }
    }

    /// Notes a change below the `first` step from `context`.
    pub fn note_write(&mut self, source: &Source, first: &Step) {
        match key(source, first) {
            Some((key, _)) => _ = self.defined.insert(key.into()),
            None => self.defines_any = true,
        }
    }

    /// Notes a read of `context`.
    pub fn note_read(&mut self, source: &Source, first: Option<&Step>) {
        if let Some((key, span)) = first.and_then(|first| key(source, first)) {
            self.reads.push(Read { key: key.into(), span, is_bare: false, function: None });
        }
    }

    /// Notes a name that is no local.
    pub fn note_name(&mut self, name: &str, span: Span, function: Option<u32>) {
        self.reads.push(Read { key: name.into(), span, is_bare: true, function });
    }

    pub fn note_variable(&mut self, name: &str) {
        self.variables.insert(name.into());
    }

    pub fn note_pattern(&mut self, pattern: &str, span: Span) {
        self.patterns.entry(pattern.into()).or_insert(span);
    }

    /// The keys of the context that the library names.
    pub fn keys(&self) -> BTreeSet<&str> {
        self.defined.iter().chain(self.reads.iter().map(|read| &read.key)).map(|key| &**key).collect()
    }

    pub fn check(&self, grammar: &Grammar, inputs: &[String]) -> Findings {
        let mut findings = Findings { warnings: self.warnings.clone(), ..Findings::default() };
        for (count, read) in self.reads.iter().filter(|read| !self.defined.contains(&read.key)).enumerate() {
            findings.inputs.insert(read.key.clone());
            if self.defines_any || inputs.binary_search(&read.key).is_ok() {
                continue;
            }
            let help = (count < MOST_SUGGESTIONS).then(|| self.suggest(read, grammar)).flatten();
            // `context.debug` is the way to ask for a key that may be absent.
            if read.is_bare || help.is_some() {
                let mut warning = Diagnostic::warning(ErrorKind::UnknownName, format!("unknown name: {}", read.key));
                warning.help = help;
                findings.warnings.push(warning.at(read.span));
            }
        }
        let mut folder = Folder::default();
        for (pattern, &span) in &self.patterns {
            let error = folder.failure(&capy::REGEX_MATCH, vec!["".into(), (**pattern).into()]);
            findings
                .warnings
                .extend(error.map(|error| Diagnostic::warning(error.kind, error.message.clone()).at(span)));
        }
        findings.warnings.extend(grammar.rules.iter().flat_map(impossible_literals));
        findings.warnings.extend(hidden_rules(grammar));
        findings
    }

    fn suggest(&self, read: &Read, grammar: &Grammar) -> Option<String> {
        let mut names: Vec<&str> = self.defined.iter().map(|key| &**key).collect();
        if read.is_bare {
            names.extend(self.variables.iter().map(|name| &**name).chain(["body", "context"]));
        }
        if let Some(function) = read.function {
            names.extend(grammar.rules[function as usize].captures().map(|capture| &*capture.name));
            names.extend(script::POSITIONS.map(|local| local.name));
        }
        did_you_mean(&read.key, names)
    }
}

/// The key that `step` names, if it is written out.
fn key<'k>(source: &'k Source, step: &'k Step) -> Option<(&'k str, Span)> {
    match step {
        Step::Field(name) => Some((written(source, *name), *name)),
        Step::Index(Expr { form: Form::Text(pieces), span }) if let [Piece::Plain(key)] = &pieces[..] => {
            Some((key, *span))
        }
        Step::Index(_) => None,
    }
}

fn impossible_literals(rule: &Rule) -> impl Iterator<Item = Diagnostic> {
    let literals = rule
        .elements
        .iter()
        .filter_map(|element| if let Element::Literal(literal) = element { Some(literal) } else { None });
    let delimiters = if let Some(Block::Delimited { open, close }) = &rule.block { Some([open, close]) } else { None };
    literals.chain(delimiters.into_iter().flatten()).filter(|literal| !is_literal_token(&literal.text)).map(|literal| {
        Diagnostic::warning(ErrorKind::Syntax, format!("the literal `{}` can never match", literal.text))
            .at(literal.span)
            .help("a literal is one identifier, one bracket or one run of punctuation")
    })
}

/// The functions without a block that take the same tokens as one that is tried before them. Types play no part in
/// matching, so `int` does not tell one from `float`.
fn hidden_rules(grammar: &Grammar) -> Vec<Diagnostic> {
    let closers = grammar.rules.iter().filter_map(|rule| match rule.block {
        Some(Block::Indented { closer }) => closer,
        _ => None,
    });
    let (closers, mut seen, mut warnings) = (closers.collect::<HashSet<_>>(), HashMap::default(), Vec::new());
    for (rule, number) in grammar.rules.iter().zip(0..).filter(|(rule, _)| rule.block.is_none()) {
        let shape = rule.elements.iter().map(|element| match element {
            Element::Literal(literal) => Ok(&literal.text),
            Element::Capture(capture) => Err((capture.takes, capture.default.is_some())),
        });
        let first: &Rule = seen.entry(shape.collect::<Vec<_>>()).or_insert(rule);
        if first.name != rule.name && !closers.contains(&number) {
            let warning = Diagnostic::warning(ErrorKind::Unused, format!("the function {} can never match", rule.name));
            warnings.push(
                warning.at(rule.span).note("this one is tried first, and takes the same tokens", Some(first.span)),
            );
        }
    }
    warnings
}
