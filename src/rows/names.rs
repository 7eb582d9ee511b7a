//! Matches the names of columns to the names that a source reads.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use lacevm_compiler::Request;
use lacevm_compiler::ir::Shape;
use lacevm_vm::Diagnostic;
use lacevm_vm::bytecode::Site;

use super::malformed;
use super::text::Text;
use crate::{Error, Renderer};

/// How well a row would do as the header: how many needed names it has, or failing any, whether it has another.
pub(super) type Score = (usize, bool);

/// A column, and the number of the input that it gives a value.
pub(super) type Connection = (usize, usize);

/// The names that a source reads.
#[derive(Debug, Default)]
pub(super) struct Names {
    /// Their spellings, by their lower case.
    spellings: HashMap<String, BTreeSet<String>>,
    /// Those that it does not define.
    needed: BTreeSet<String>,
    /// Those of them that have no value so far.
    lacking: BTreeSet<String>,
}

impl Names {
    pub(super) fn of(renderer: &Renderer) -> Result<Self, Error> {
        let (parsed, request) = (&renderer.entry.0.parsed, &renderer.entry.0.request);
        let locate = |error: Diagnostic| error.locate(&parsed.loader.sources);
        let mut needed = parsed.frontend.check(request).map_err(locate)?.inputs;
        let is_given =
            |name: &String| request.inputs.contains(name) || renderer.machine.scope().data.field(name).is_some();
        // A template's fields come with their variable, and no column gives them.
        let is_template = renderer.entry.0.shape == Shape::Document;
        let is_field = |name: &String| is_template && name.contains(['.', '[']);
        let lacking = needed.iter().filter(|name| !is_given(name) && !is_field(name)).cloned().collect();
        // These are not lacking, since the template may call no rule that reads them.
        needed.extend(parsed.options.grammar.iter().flat_map(|grammar| grammar.undefined_names()));

        let mut read: Vec<_> = needed.iter().chain(&request.inputs).cloned().collect();
        if !is_template {
            // An input can hide any rule that is called, and any default or binding.
            let module = parsed.frontend.lower(request).map_err(locate)?;
            let callees = module.sites.iter().filter_map(|site| match site {
                Site::At { callee, .. } => callee.as_ref(),
                _ => None,
            });
            let names = callees.chain(&module.slots).map(|symbol| module.symbols.resolve(symbol));
            read.extend(names.filter(|name| *name != request.rule).map(str::to_owned));
        }
        let mut spellings = HashMap::<_, BTreeSet<_>>::new();
        for name in read {
            spellings.entry(name.to_lowercase()).or_default().insert(name);
        }
        Ok(Self { spellings, needed, lacking })
    }

    fn spellings(&self, column: &str) -> impl Iterator<Item = &String> + Clone {
        self.spellings.get(&column.to_lowercase()).into_iter().flatten()
    }

    pub(super) fn is_read(&self, name: &str) -> bool {
        self.spellings(name).any(|spelling| spelling == name)
    }

    pub(super) fn score(&self, columns: &[String]) -> Score {
        let named: BTreeSet<_> = columns.iter().flat_map(|column| self.spellings(column)).collect();
        (named.iter().filter(|name| self.needed.contains(**name)).count(), !named.is_empty())
    }

    /// The column for each name. One that the source is not known to read keeps its own name. The error is a cause.
    pub(super) fn assign<'a>(&'a self, columns: &'a [String]) -> Result<BTreeMap<&'a str, usize>, String> {
        let mut claims = BTreeMap::<&str, Vec<usize>>::new();
        for (position, column) in columns.iter().enumerate().filter(|(_, column)| !column.is_empty()) {
            let spellings = self.spellings(column);
            let has_own_column = |name: &String| name != column && columns.contains(name);
            // A name that the source defines gives way only to a column that means nothing else.
            let is_spare = !spellings.clone().any(|name| name == column || self.needed.contains(name));
            let suits =
                |name: &&String| *name == column || !has_own_column(name) && (is_spare || self.needed.contains(*name));
            let mut names: Vec<_> = spellings.filter(suits).collect();
            if names.is_empty() {
                names.push(column);
            }
            names.into_iter().for_each(|name| claims.entry(name).or_default().push(position));
        }
        let settle = |(name, claims): (&'a str, Vec<usize>)| match claims[..] {
            [one, other, ..] if self.is_read(name) => {
                let [one, other] = [one, other].map(|position| format!("{} (`{}`)", position + 1, columns[position]));
                Err(format!("columns {one} and {other} could both be the input `{name}`"))
            }
            _ => Ok((name, claims[0])),
        };
        claims.into_iter().map(settle).collect()
    }

    /// Adds `columns` to the inputs of `request`.
    pub(super) fn connect(
        &self,
        columns: &[String],
        text: &mut Text<'_>,
        request: &mut Request,
    ) -> Result<Vec<Connection>, Error> {
        let assigned = self.assign(columns).map_err(|cause| {
            malformed(format!("the header of {} is ambiguous: {cause}", text.name)).help("rename one of them")
        })?;
        let mut lacking = self.lacking.iter().filter(|name| !assigned.contains_key(name.as_str())).peekable();
        if lacking.peek().is_some() {
            let named = columns.iter().filter(|column| !column.is_empty());
            let message = format!("{} has no column for {}; its columns are {}", text.name, list(lacking), list(named));
            if self.score(columns) == Score::default() {
                return Err(malformed(message).help("the file needs a header that names its columns").into());
            }
            text.warn(message);
        }
        request.inputs.extend(assigned.keys().map(|&name| name.to_owned()));
        request.inputs.sort_unstable();
        request.inputs.dedup();
        let inputs = request.inputs.iter().enumerate();
        Ok(inputs.filter_map(|(input, name)| Some((*assigned.get(name.as_str())?, input))).collect())
    }
}

fn list<'a>(mut names: impl Iterator<Item = &'a String>) -> String {
    const LISTED: usize = 12;
    let listed: Vec<_> = names.by_ref().take(LISTED).map(|name| format!("`{name:.60}`")).collect();
    match names.count() {
        0 if listed.is_empty() => "none".to_owned(),
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
