//! Computes at compile time what depends on constants alone, by calling the functions that a render would.
//!
//! ```text
//! {60 * 60} s{if 1 > 2:!}   =>   3600 s
//! ucase("a")                =>   "A", assuming that `ucase` is not hidden
//! ```
//!
//! Data can hide a predefined function, so a call of one keeps its code for that case. A call that fails stays as it
//! is, so that it fails only when reached.

use lacevm_vm::Limits;
use lacevm_vm::machine::Folder;
use lacevm_vm::value::{Owned, Value};

use crate::ir::dynamic::{Assumption, Expr, Global, Head, Link, Op, Stmt, Template, Test, Variable, Visitor};

pub(super) fn run(template: &mut Template, limits: Limits) {
    let mut wraps = Wraps(false);
    template.routines.iter_mut().for_each(|routine| wraps.body(&mut routine.body));
    let mut folding = Folding { folder: Folder::new(limits), globals: &template.globals, wraps: wraps.0 };
    template.routines.iter_mut().for_each(|routine| folding.body(&mut routine.body));
}

/// Whether any wrapper is ever opened.
struct Wraps(bool);

impl Visitor for Wraps {
    fn stmt(&mut self, stmt: &mut Stmt) {
        self.0 |= matches!(stmt, Stmt::Wrap(..));
        stmt.visit_parts(self);
    }
}

struct Folding<'t> {
    folder: Folder,
    globals: &'t [Global],
    wraps: bool,
}

/// A value, which holds while these globals have their predefined functions.
struct Known {
    value: Owned,
    assumed: Vec<u32>,
}

impl Visitor for Folding<'_> {
    fn body(&mut self, body: &mut Vec<Stmt>) {
        for stmt in body.iter_mut() {
            stmt.visit_parts(self);
        }
        self.simplify(body);
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.visit_parts(self);
        self.fold(expr);
    }
}

impl Folding<'_> {
    fn simplify(&mut self, body: &mut Vec<Stmt>) {
        for mut stmt in std::mem::take(body) {
            match &mut stmt {
                Stmt::Emit { value, printer, wrapped } => {
                    *wrapped &= self.wraps;
                    if let Some(value) = value.as_constant().filter(|_| !*wrapped)
                        && let Some(text) = self.folder.apply(printer, vec![value.clone()])
                    {
                        stmt = Stmt::Text(text.as_str().unwrap_or_default().to_owned());
                    }
                }
                Stmt::If { arms, otherwise } => self.prune(arms, otherwise),
                _ => {}
            }
            match stmt {
                Stmt::If { arms, otherwise } if arms.is_empty() => {
                    otherwise.into_iter().for_each(|stmt| add(body, stmt))
                }
                stmt => add(body, stmt),
            }
        }
    }

    /// Drops the arms that cannot be taken.
    fn prune(&mut self, arms: &mut Vec<(Test, Vec<Stmt>)>, otherwise: &mut Vec<Stmt>) {
        for (test, body) in std::mem::take(arms) {
            match self.decide(&test) {
                Some(true) => return *otherwise = body,
                Some(false) => {}
                None => arms.push((test, body)),
            }
        }
    }

    fn decide(&mut self, test: &Test) -> Option<bool> {
        let truth = match test.value.as_constant()? {
            boolean @ (Value::True | Value::False) => boolean.clone(),
            value => self.folder.apply(test.truth, vec![value.clone()])?,
        };
        Some(matches!(truth, Value::True))
    }

    /// Replaces the head and as many links as can be computed.
    fn fold(&mut self, expr: &mut Expr) {
        let Some(mut known) = self.head(expr) else { return };
        let mut folded = 0;
        while let Some(link) = expr.links.get(folded)
            && self.step(&mut known, link).is_some()
        {
            folded += 1;
        }
        if folded == 0 && !matches!(expr.head, Head::Apply(_)) {
            return;
        }
        let rest = expr.links.split_off(folded);
        let span = expr.full_span();
        let mut otherwise =
            std::mem::replace(expr, Expr { head: Head::Constant(known.value.clone()), span, links: rest });
        if !known.assumed.is_empty() {
            // One test covers all, and nested ones would only make the code that hardly ever runs longer.
            otherwise.links.iter_mut().flat_map(|link| link.op.operands_mut()).for_each(drop_assumption);
            expr.head =
                Head::Assuming(Box::new(Assumption { predefined: known.assumed, value: known.value, otherwise }));
        }
    }

    fn head(&mut self, expr: &Expr) -> Option<Known> {
        let (value, assumed) = match (&expr.head, expr.links.first()) {
            (Head::Constant(value), Some(_)) => (value.clone(), Vec::new()),
            (Head::Apply(builtin), _) => (self.folder.apply(builtin, Vec::new())?, Vec::new()),
            (&Head::Load(Variable::Global(global)), Some(Link { op: Op::Call { .. }, .. })) => {
                (self.globals[global as usize].predefined.clone(), vec![global])
            }
            _ => return None,
        };
        Some(Known { value, assumed })
    }

    fn step(&mut self, known: &mut Known, link: &Link) -> Option<()> {
        let mut assumed: Vec<u32> = Vec::new();
        let mut values = |operands: &[Expr]| -> Option<Vec<Owned>> {
            let value = |operand: &Expr| match &operand.head {
                Head::Assuming(assumption) if operand.links.is_empty() => {
                    assumed.extend(&assumption.predefined);
                    Some(assumption.value.clone())
                }
                _ => operand.as_constant().cloned(),
            };
            operands.iter().map(value).collect()
        };
        known.value = match &link.op {
            Op::Field { name, .. } => known.value.as_map()?.field(name)?.clone(),
            Op::Apply(builtin, others) => {
                self.folder.apply(builtin, [vec![known.value.clone()], values(others)?].concat())?
            }
            Op::Call { arguments, .. } => self.folder.call(&known.value, values(arguments)?)?,
            Op::Logic { .. } => return None,
        };
        known.assumed.extend(assumed);
        known.assumed.sort_unstable();
        known.assumed.dedup();
        Some(())
    }
}

fn drop_assumption(expr: &mut Expr) {
    if let Head::Assuming(assumption) = &mut expr.head {
        *expr = std::mem::replace(&mut assumption.otherwise, Expr::undefined(expr.span));
    }
}

/// Appends a statement, joining neighbouring literals.
fn add(body: &mut Vec<Stmt>, stmt: Stmt) {
    match (body.last_mut(), stmt) {
        (_, Stmt::Text(text)) if text.is_empty() => {}
        (Some(Stmt::Text(before)), Stmt::Text(text)) => before.push_str(&text),
        (_, stmt) => body.push(stmt),
    }
}
