//! Makes a capture that starts with the string that it replaces append to that string, and not write it out again.
//!
//! ```text
//! set s to:{s}, more   =>   set s to extend(capture(", more"), take s)
//! ```
//!
//! Where `s` holds no string, it is still written first.

use lacevm_vm::builtins::common;

use super::{Mentions, Shared};
use crate::ir::dynamic::{Expr, Head, Stmt, Template, Variable, Visitor};

pub(super) fn run(template: &mut Template, shared: &Shared) {
    template.routines.iter_mut().for_each(|routine| Extending { shared }.body(&mut routine.body));
}

struct Extending<'s> {
    shared: &'s Shared,
}

impl Visitor for Extending<'_> {
    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.visit_parts(self);
        if let Stmt::Set(variable, value) = stmt
            && !self.shared.has(*variable)
        {
            extend(*variable, value);
        }
    }
}

fn extend(variable: Variable, capture: &mut Expr) {
    let (Head::Capture(body, false), []) = (&mut capture.head, &capture.links[..]) else { return };
    let body = match &mut body[..] {
        [Stmt::Block(_, body)] => body,
        _ => body,
    };
    let [Stmt::Emit { value, printer, wrapped: false }, rest @ ..] = &mut body[..] else { return };
    if !(printer.verbatim.plain && value.links.is_empty() && matches!(value.head, Head::Load(read) if read == variable))
    {
        return;
    }
    let mut mentions = Mentions::default();
    rest.iter_mut().for_each(|stmt| mentions.stmt(stmt));
    if mentions.0.contains(&variable) {
        return;
    }
    let span = capture.span;
    let test = value.clone().apply(&common::IS_PLAIN_STRING, Vec::new(), span).test(&common::BOOLEAN);
    body[0] = Stmt::If { arms: vec![(test, Vec::new())], otherwise: vec![body[0].clone()] };
    let tail = std::mem::replace(capture, Expr::undefined(span));
    *capture = tail.apply(&common::EXTEND, vec![Expr::new(Head::Take(variable), span)], span);
}
