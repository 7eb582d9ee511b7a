//! Moves a value out of a variable that is about to be overwritten or to end, so that appending to it copies nothing.
//!
//! ```text
//! set s to cat(cat(s, a), b)          =>   set s to cat(cat(take s, a), b)
//! set t to cat(s, a);  set s to t     =>   set t to cat(take s, a);  set s to t
//! return cat(list, [item])            =>   return cat(take list, [take item])
//! ```
//!
//! The machine itself covers the last call before an assignment, also for a global that other functions can see.

use foldhash::{HashMap, HashSet};

use super::Shared;
use crate::ir::dynamic::{Expr, Head, Link, Op, Stmt, Template, Variable, Visitor};

pub(super) fn run(template: &mut Template, shared: &Shared) {
    template.routines.iter_mut().for_each(|routine| LastUses { shared }.body(&mut routine.body));
}

struct LastUses<'s> {
    shared: &'s Shared,
}

impl Visitor for LastUses<'_> {
    fn body(&mut self, body: &mut Vec<Stmt>) {
        // Going backward, the variables that are overwritten before anything can read them.
        let mut dead = HashSet::default();
        for stmt in body.iter_mut().rev() {
            let returns = matches!(stmt, Stmt::Return(_));
            let (value, assigned) = match stmt {
                Stmt::Text(_) => continue,
                Stmt::Set(variable, value) => (Some(value), Some(*variable)),
                Stmt::Emit { value, .. } | Stmt::Evaluate(value) | Stmt::Return(value) => (Some(value), None),
                _ => (None, None),
            };
            let mut reads = Reads::default();
            let Some(value) = value.and_then(|value| reads.of_plain(value).then_some(value)) else {
                dead.clear();
                stmt.visit_parts(self);
                continue;
            };
            if returns {
                dead = reads.counts.keys().copied().filter(|variable| matches!(variable, Variable::Local(_))).collect();
            }
            dead.extend(assigned.filter(|&variable| !self.shared.has(variable)));
            reads.counts.retain(|variable, _| dead.remove(variable));
            // `x + 1` is one instruction as it stands, and the machine lets go of an `x` that it then assigns.
            let is_one_step = matches!(&value.links[..], [] | [Link { op: Op::Apply(..), .. }]);
            if let (Head::Load(first), true) = (&value.head, is_one_step)
                && (value.links.is_empty() || assigned == Some(*first))
            {
                reads.counts.remove(first);
            }
            Taking(reads.counts).expr(value);
        }
    }
}

/// How often an expression reads each variable.
#[derive(Default)]
struct Reads {
    counts: HashMap<Variable, usize>,
    /// Whether it holds statements, or looks at a variable in some other way.
    is_complex: bool,
}

impl Reads {
    /// Counts the reads of `expr`, and says whether they are all that it does with variables.
    fn of_plain(&mut self, expr: &mut Expr) -> bool {
        self.expr(expr);
        !self.is_complex
    }
}

impl Visitor for Reads {
    fn body(&mut self, _: &mut Vec<Stmt>) {
        self.is_complex = true;
    }

    fn expr(&mut self, expr: &mut Expr) {
        match expr.head {
            Head::Load(variable) | Head::Take(variable) => *self.counts.entry(variable).or_default() += 1,
            Head::IsDefined(_) | Head::IsPredefined(_) => self.is_complex = true,
            _ => {}
        }
        expr.visit_parts(self);
    }
}

/// Turns the last of so many reads of each variable into a move.
struct Taking(HashMap<Variable, usize>);

impl Visitor for Taking {
    fn expr(&mut self, expr: &mut Expr) {
        if let Head::Load(variable) | Head::Take(variable) = expr.head
            && let Some(left) = self.0.get_mut(&variable)
        {
            *left -= 1;
            if *left == 0 && !matches!(expr.links.first(), Some(Link { op: Op::Field { .. } | Op::Call { .. }, .. })) {
                expr.head = Head::Take(variable);
            }
        }
        expr.visit_parts(self);
    }
}
