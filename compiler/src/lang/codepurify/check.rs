//! Finds what a template needs of its data, and the tags that cannot work with any.

use foldhash::HashSet;
use lacevm_vm::builtins::codepurify::kind;
use lacevm_vm::value::{Owned, Value, View};
use lacevm_vm::{Diagnostic, ErrorKind, Span};

use super::syntax::{Atom, Expr, Kind, Metadata, Piece, Step};
use crate::check::Findings;
use crate::lang::chain::Comparison;
use crate::suggest::did_you_mean;

/// A longer path is listed by its start.
const LONGEST_PATH: usize = 256;

/// The items of `rows` are listed as `rows[]`. A name inside a `with` is taken for a key of its object, unless the
/// template also reads it outside.
pub(super) fn template(pieces: &[Piece], inputs: &[String]) -> Findings {
    let top_level = inputs.iter().map(String::as_str).collect();
    let mut checker = Checker { inputs, top_level, open: Vec::new(), findings: Findings::default() };
    pieces.iter().for_each(|piece| checker.piece(piece));
    checker.findings = Findings::default();
    pieces.iter().for_each(|piece| checker.piece(piece));
    checker.findings
}

struct Checker<'p> {
    inputs: &'p [String],
    top_level: HashSet<&'p str>,
    open: Vec<Block<'p>>,
    findings: Findings,
}

/// An open block. A path is the part of the data that its variable or object is, if that is known.
enum Block<'p> {
    Conditional,
    With { path: Option<String> },
    Loop { name: &'p str, path: Option<String>, list: &'p str, is_used: bool, misspelt: Option<Diagnostic> },
}

/// What is known of a value.
#[derive(Default)]
struct Known {
    /// A value of its type.
    sample: Option<Owned>,
    /// The part of the data that it is.
    path: Option<String>,
}

impl Known {
    fn like(sample: impl Into<Owned>) -> Self {
        Self { sample: Some(sample.into()), path: None }
    }
}

impl<'p> Checker<'p> {
    fn piece(&mut self, piece: &'p Piece) {
        match &piece.kind {
            Kind::Text | Kind::Silent | Kind::Else => {}
            Kind::Print(value) => {
                self.expr(value);
                if let (Atom::Literal(Value::Undefined), []) = (&value.atom, &value.steps[..]) {
                    self.warn("`undefined` cannot be printed".to_owned(), value.span);
                }
            }
            Kind::If(test) | Kind::Unless(test) => {
                self.expr(test);
                self.open.push(Block::Conditional);
            }
            Kind::With(object) => {
                let path = self.container(object, "`with` needs an object");
                self.open.push(Block::With { path });
            }
            Kind::Loop(name, items) => {
                let path = self.container(items, "`loop` needs a list").map(|path| path + "[]");
                let list = items.path().and_then(|path| path.split('.').next()).unwrap_or_default();
                self.open.push(Block::Loop { name, path, list, is_used: false, misspelt: None });
            }
            Kind::End => {
                if let Some(Block::Loop { is_used: false, misspelt, .. }) = self.open.pop() {
                    self.findings.warnings.extend(misspelt);
                }
            }
        }
    }

    fn warn(&mut self, message: String, span: Span) {
        self.findings.warnings.push(Diagnostic::warning(ErrorKind::Type, message).at(span));
    }

    /// Checks what has to be a list or an object, which only the data can hold, and gives its path.
    fn container(&mut self, expr: &'p Expr, rule: &str) -> Option<String> {
        let Known { sample, path } = self.expr(expr);
        if let Some(sample) = sample {
            self.warn(format!("{rule}, and this is {}", kind(&sample)), expr.full_span());
        }
        path.filter(|path| path.len() <= LONGEST_PATH)
    }

    fn expr(&mut self, expr: &'p Expr) -> Known {
        let mut value = self.atom(&expr.atom, expr.span);
        for (step, span) in &expr.steps {
            match step {
                Step::Not => {}
                Step::And(right) | Step::Or(right) | Step::Compare(Comparison::Equal | Comparison::NotEqual, right) => {
                    self.expr(right);
                }
                Step::Compare(_, right) => {
                    let right = self.expr(right);
                    self.require_order(value.sample, right.sample, *span);
                }
            }
            value = Known::like(true);
        }
        value
    }

    fn require_order(&mut self, left: Option<Owned>, right: Option<Owned>, span: Span) {
        let samples: Vec<_> = left.iter().chain(&right).collect();
        let all = |test: fn(View) -> bool| samples.iter().all(|sample| test(sample.view()));
        if !all(|view| matches!(view, View::Int(_) | View::Float(_))) && !all(|view| matches!(view, View::Str(_))) {
            let kinds: Vec<_> = samples.iter().map(|sample| kind(sample)).collect();
            self.warn(format!("only two numbers or two strings have an order, not {}", kinds.join(" and ")), span);
        }
    }

    fn atom(&mut self, atom: &'p Atom, span: Span) -> Known {
        match atom {
            Atom::Literal(value) => Known::like(value.clone()),
            Atom::Path(path) => self.path(path, span),
            Atom::Metadata(_) if !self.open.iter().any(|block| matches!(block, Block::Loop { .. })) => {
                self.warn("this is undefined outside a loop".to_owned(), span);
                Known::default()
            }
            Atom::Metadata(Metadata::Index) => Known::like(0_i64),
            Atom::Metadata(Metadata::First | Metadata::Last) => Known::like(true),
        }
    }

    fn path(&mut self, written: &'p str, span: Span) -> Known {
        let mut keys = written.split('.').peekable();
        let name = keys.next().unwrap_or_default();
        let variable = self.open.iter_mut().rev().find_map(|block| match block {
            Block::Loop { name: own, path, is_used, .. } if *own == name => Some((path.clone(), is_used)),
            _ => None,
        });
        let start = match variable {
            Some((path, is_used)) => {
                *is_used = true;
                path.filter(|_| keys.peek() != Some(&"index"))
            }
            None => self.in_data(name, span),
        };
        let Some(mut path) = start.filter(|path| path.len() <= LONGEST_PATH) else { return Known::default() };
        while let Some(key) = keys.next() {
            if path.len() > LONGEST_PATH || key == "length" && keys.peek().is_none() {
                return Known::default();
            }
            path.extend([".", key]);
            self.findings.inputs.insert(path.clone());
        }
        let is_input =
            self.inputs.contains(&path) && !self.open.iter().any(|block| matches!(block, Block::With { .. }));
        Known { sample: is_input.then(|| "".into()), path: Some(path) }
    }

    /// The path of a name that no loop has.
    fn in_data(&mut self, name: &'p str, span: Span) -> Option<String> {
        let with =
            self.open.iter().rev().find_map(|block| if let Block::With { path } = block { Some(path) } else { None });
        let path = match with {
            Some(object) if !self.top_level.contains(name) => {
                format!("{}.{name}", object.as_ref()?)
            }
            _ => {
                self.top_level.insert(name);
                self.suspect_misspelling(name, span);
                name.to_owned()
            }
        };
        self.findings.inputs.insert(path.clone());
        Some(path)
    }

    /// Prepares a warning, for the case that the innermost loop never uses its variable and `name` is nearly that.
    fn suspect_misspelling(&mut self, name: &str, span: Span) {
        let innermost = self.open.iter_mut().rfind(|block| matches!(block, Block::Loop { .. }));
        if let Some(Block::Loop { name: variable, list, is_used: false, misspelt: misspelt @ None, .. }) = innermost
            && name != *list
            && !self.inputs.iter().any(|input| input == name)
            && let Some(help) = did_you_mean(name, [*variable])
        {
            let message = format!("this loop never uses `{variable}`, and `{name}` has to come from the data");
            *misspelt = Some(Diagnostic::warning(ErrorKind::UnknownName, message).at(span).help(help));
        }
    }
}
