//! Lowers the pieces of a template to the IR.
//!
//! A loop's variable is found at compile time. Only the data can tell whether a `with` has a name, so inside one each
//! name is tried there first.

use foldhash::HashMap;
use lacevm_vm::builtins::{Builtin, codepurify, common};
use lacevm_vm::{Source, Span};

use super::syntax::{self, Atom, Kind, Metadata, Piece, Step};
use crate::ir::append;
use crate::ir::dynamic::{Expr, For, Global, Head, Label, Routine, Stmt, Template, Variable};
use crate::lang::chain::Comparison;

pub(super) fn template(pieces: &[Piece], source: &Source) -> Template {
    let mut lowerer = Lowerer {
        source,
        pieces: pieces.iter(),
        main: Routine { name: "main".into(), span: source.span(0..0), ..Routine::default() },
        globals: Vec::new(),
        numbers: HashMap::default(),
        loops: Vec::new(),
        withs: Vec::new(),
    };
    lowerer.main.body = lowerer.body().0;
    Template { routines: vec![lowerer.main], globals: lowerer.globals, ..Template::default() }
}

struct Lowerer<'p> {
    source: &'p Source,
    pieces: std::slice::Iter<'p, Piece>,
    main: Routine,
    globals: Vec<Global>,
    numbers: HashMap<&'p str, u32>,
    /// The open loops. The label of each is its depth.
    loops: Vec<Loop<'p>>,
    withs: Vec<With>,
}

struct Loop<'p> {
    name: &'p str,
    item: u32,
    /// How many `with` blocks are around it.
    withs: usize,
}

/// The locals of an open `with`.
#[derive(Clone, Copy)]
struct With {
    object: u32,
    /// A list of the objects of those around it, so that a name takes the same code at any depth.
    outer: u32,
}

fn local(local: u32, span: Span) -> Expr {
    Expr::load(Variable::Local(local), span)
}

impl<'p> Lowerer<'p> {
    /// Lowers up to and past a closing tag or an `else`, and says whether it was an `else`.
    fn body(&mut self) -> (Vec<Stmt>, bool) {
        let mut body = Vec::new();
        while let Some(piece) = self.pieces.next() {
            match &piece.kind {
                Kind::Silent => {}
                Kind::Text => text(&self.source.text[piece.range.clone()], &mut body),
                Kind::Print(value) => self.print(value, &mut body),
                Kind::If(test) => self.conditional(test, true, &mut body),
                Kind::Unless(test) => self.conditional(test, false, &mut body),
                Kind::Loop(name, list) => self.iteration(name, list, &mut body),
                Kind::With(object) => self.with(object, &mut body),
                Kind::Else => return (body, true),
                Kind::End => break,
            }
        }
        (body, false)
    }

    fn print(&mut self, value: &'p syntax::Expr, out: &mut Vec<Stmt>) {
        out.push(Stmt::emit(self.expr(value), &codepurify::PRINT));
    }

    fn conditional(&mut self, test: &'p syntax::Expr, when: bool, out: &mut Vec<Stmt>) {
        // Each last `not` swaps the branches.
        let negations = test.steps.iter().rev().take_while(|(step, _)| matches!(step, Step::Not)).count();
        let test = self.chain(test, &test.steps[..test.steps.len() - negations]).test(&codepurify::TRUTH);
        let (first, has_else) = self.body();
        let second = if has_else { self.body().0 } else { Vec::new() };
        let (then, otherwise) = if when == (negations % 2 == 0) { (first, second) } else { (second, first) };
        out.push(Stmt::If { arms: vec![(test, then)], otherwise });
    }

    fn iteration(&mut self, name: &'p str, list: &'p syntax::Expr, out: &mut Vec<Stmt>) {
        let source = self.expr(list).apply(&codepurify::LOOP, Vec::new(), list.full_span());
        let (label, item) = (Label(self.loops.len() as u32), self.main.add_local());
        self.loops.push(Loop { name, item, withs: self.withs.len() });
        let (body, _) = self.body();
        self.loops.pop();
        out.push(Stmt::For(Box::new(For { label, source, key: None, item, body, empty: Vec::new() })));
    }

    fn with(&mut self, object: &'p syntax::Expr, out: &mut Vec<Stmt>) {
        let span = object.full_span();
        let with = With { object: self.main.add_local(), outer: self.main.add_local() };
        out.push(Stmt::Set(Variable::Local(with.object), self.expr(object).apply(&codepurify::WITH, vec![], span)));
        if let Some(&With { object, outer }) = self.withs.last() {
            let objects = local(outer, span).apply(&codepurify::ENCLOSE, vec![local(object, span)], span);
            out.push(Stmt::Set(Variable::Local(with.outer), objects));
        }
        self.withs.push(with);
        out.extend(self.body().0);
        self.withs.pop();
    }

    fn expr(&mut self, expr: &'p syntax::Expr) -> Expr {
        self.chain(expr, &expr.steps)
    }

    /// The atom of `expr`, then `steps`.
    fn chain(&mut self, expr: &'p syntax::Expr, steps: &'p [(Step, Span)]) -> Expr {
        let mut value = self.atom(&expr.atom, expr.span);
        for (step, span) in steps {
            let operand = match step {
                Step::Not => None,
                Step::And(right) | Step::Or(right) | Step::Compare(_, right) => Some(self.expr(right)),
            };
            value = link(value, step, operand, *span);
        }
        value
    }

    fn atom(&mut self, atom: &'p Atom, span: Span) -> Expr {
        match (atom, self.loops.len().checked_sub(1)) {
            (Atom::Literal(value), _) => Expr::constant(value.clone(), span),
            (Atom::Path(path), _) => self.path(path, span),
            (Atom::Metadata(_), None) => Expr::undefined(span),
            (Atom::Metadata(metadata), Some(innermost)) => loop_metadata(*metadata, Label(innermost as u32), span),
        }
    }

    fn path(&mut self, path: &'p str, span: Span) -> Expr {
        let mut keys = path.split('.').peekable();
        let name = keys.next().unwrap_or_default();
        let depth = self.loops.iter().rposition(|each| each.name == name);
        let inner = self.in_withs(name, depth.map_or(0, |depth| self.loops[depth].withs), span);
        let outer = match depth {
            Some(depth) => local(self.loops[depth].item, span),
            None => Expr::load(Variable::Global(self.global(name)), span),
        };
        let start = match (depth.filter(|_| keys.next_if_eq(&"index").is_some()), inner) {
            (None, None) => outer,
            (None, Some(inner)) => or_else(inner, outer, span),
            (Some(depth), inner) => {
                let position = Expr::new(Head::LoopPosition(Label(depth as u32)), span);
                let index = or_else(outer.field("index", None, span), position, span);
                let Some(inner) = inner else { return fields(index, keys, span) };
                let hides = inner.clone().apply(&codepurify::IS_DEFINED, Vec::new(), span).test(&codepurify::TRUTH);
                Expr::choose(hides, inner.field("index", None, span), index)
            }
        };
        fields(start, keys, span)
    }

    /// The value of `name` in the open `with` blocks but for the first `skipped`, if there are any.
    fn in_withs(&self, name: &str, skipped: usize, span: Span) -> Option<Expr> {
        let (innermost, others) = self.withs[skipped..].split_last()?;
        let nearest = local(innermost.object, span).field(name, None, span);
        let further = match others {
            [] => return Some(nearest),
            [only] => local(only.object, span).field(name, None, span),
            _ => {
                let arguments = vec![Expr::constant(name, span), Expr::constant(skipped, span)];
                local(innermost.outer, span).apply(&codepurify::SEARCH, arguments, span)
            }
        };
        Some(or_else(nearest, further, span))
    }

    fn global(&mut self, name: &'p str) -> u32 {
        let global = || Global { name: name.to_owned(), nullable: true, ..Global::default() };
        *self.numbers.entry(name).or_insert_with(|| append(&mut self.globals, global()))
    }
}

fn text(text: &str, body: &mut Vec<Stmt>) {
    match body.last_mut() {
        Some(Stmt::Text(earlier)) => earlier.push_str(text),
        _ if text.is_empty() => {}
        _ => body.push(Stmt::Text(text.to_owned())),
    }
}

fn fields<'k>(whole: Expr, keys: impl Iterator<Item = &'k str>, span: Span) -> Expr {
    keys.fold(whole, |whole, key| whole.field(key, (key == "length").then_some(&codepurify::LENGTH), span))
}

fn or_else(first: Expr, second: Expr, span: Span) -> Expr {
    first.apply(&codepurify::OR_ELSE, vec![second], span)
}

fn loop_metadata(metadata: Metadata, label: Label, span: Span) -> Expr {
    let position = Expr::new(Head::LoopPosition(label), span);
    match metadata {
        Metadata::Index => position,
        Metadata::First => position.apply(&codepurify::EQ, vec![Expr::constant(0_i64, span)], span),
        Metadata::Last => Expr::new(Head::LoopSource(label), span).apply(&common::IS_LAST, vec![position], span),
    }
}

fn link(value: Expr, step: &Step, operand: Option<Expr>, span: Span) -> Expr {
    match (step, operand) {
        (Step::And(_), Some(right)) => value.and(right, &codepurify::TRUTH, span),
        (Step::Or(_), Some(right)) => value.or(right, &codepurify::TRUTH, span),
        (Step::Compare(comparison, _), Some(right)) => value.apply(builtin_of(*comparison), vec![right], span),
        _ => value.apply(&codepurify::NOT, Vec::new(), span),
    }
}

fn builtin_of(comparison: Comparison) -> &'static Builtin {
    match comparison {
        Comparison::Equal => &codepurify::EQ,
        Comparison::NotEqual => &codepurify::NE,
        Comparison::Less => &codepurify::LT,
        Comparison::LessOrEqual => &codepurify::LE,
        Comparison::Greater => &codepurify::GT,
        Comparison::GreaterOrEqual => &codepurify::GE,
    }
}
