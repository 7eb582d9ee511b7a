//! Lowers the statements of a body that run in one pass.

use lacevm_vm::builtins::{Builtin, capy, common};
use lacevm_vm::{Diagnostic, Span};

use super::{CONTEXT, Lowerer, Pass, change, each};
use crate::ir::dynamic::{Expr, Head, Link, Op, Stmt, Variable};
use crate::lang::capy::lexer::written;
use crate::lang::capy::syntax::{self, Form, Path, Piece, Step};

impl<'l> Lowerer<'l> {
    pub(super) fn statements(&mut self, statements: &'l [syntax::Stmt]) -> Vec<Stmt> {
        let mut out = Vec::new();
        for statement in statements {
            match statement {
                syntax::Stmt::If { arms, otherwise } => self.conditional(arms, otherwise, &mut out),
                syntax::Stmt::For { key, item, source, body } => self.repeat(*key, *item, source, body, &mut out),
                simple => self.simple(simple, &mut out),
            }
        }
        out
    }

    fn simple(&mut self, statement: &syntax::Stmt, out: &mut Vec<Stmt>) {
        match statement {
            syntax::Stmt::Write(value) if self.pass == Pass::Output => {
                self.shows_text = true;
                self.write(value, out);
                self.shows_text = false;
                // Even a write of nothing makes the heads around it run.
                out.extend(out.is_empty().then(|| Stmt::Text(String::new())));
            }
            syntax::Stmt::Change { action, target, value, span } => {
                out.extend(self.change(action, target, value.as_ref(), *span))
            }
            syntax::Stmt::Effect { action, arguments, span } if self.runs_state(*span) => {
                let arguments = arguments.iter().map(|argument| self.expr(argument)).collect();
                out.push(Stmt::Evaluate(self.apply(action, arguments, *span)));
            }
            _ => {}
        }
    }

    /// Whether the state statement at `span` runs in this pass.
    fn runs_state(&mut self, span: Span) -> bool {
        if self.function.is_none() {
            let help = "it runs once, as an output pass over the final context";
            self.report(Diagnostic::syntax("`file_template` cannot hold a state statement", span).help(help));
        }
        self.pass == Pass::State
    }

    pub(super) fn write(&mut self, value: &syntax::Expr, out: &mut Vec<Stmt>) {
        let Form::Text(pieces) = &value.form else { return out.push(Stmt::emit(self.expr(value), &capy::PRINT)) };
        for piece in pieces {
            match piece {
                Piece::Plain(text) => out.push(Stmt::Text(text.clone())),
                Piece::Hole(hole) => self.write(hole, out),
            }
        }
    }

    fn change(
        &mut self,
        action: &'static Builtin,
        target: &Path,
        value: Option<&syntax::Expr>,
        span: Span,
    ) -> Option<Stmt> {
        let root = match (written(self.source, target.root), target.steps.first()) {
            (name, _) if let Some(local) = self.variable(name) => Variable::Local(local),
            ("context", Some(first)) => {
                self.usage.note_write(self.source, first);
                self.runs_state(span).then_some(CONTEXT)?
            }
            (name, _) => {
                let help = "a target is a loop variable, or `context` and at least one step; captures are read-only";
                self.report(Diagnostic::syntax(format!("`{name}` cannot be changed"), target.root).help(help));
                return None;
            }
        };
        let mut arguments = Vec::from_iter(value.map(|value| self.expr(value)));
        arguments.extend(target.steps.iter().map(|step| match step {
            Step::Field(name) => Expr::constant(written(self.source, *name), *name),
            Step::Index(index) => self.expr(index),
        }));
        let extends = std::ptr::eq(action, &capy::SET) && leave_out_old_text(root, &mut arguments);
        Some(change(if extends { &capy::EXTEND } else { action }, arguments, root, span))
    }

    /// A head is not evaluated in a pass for which nothing depends on it. It is lowered even so, to find its errors.
    fn conditional(
        &mut self,
        arms: &'l [(syntax::Expr, Vec<syntax::Stmt>)],
        otherwise: &'l [syntax::Stmt],
        out: &mut Vec<Stmt>,
    ) {
        let mut lowered = Vec::new();
        for (test, body) in arms {
            lowered.push((self.expr(test).test(&capy::TRUTH), self.statements(body)));
        }
        let otherwise = self.statements(otherwise);
        while otherwise.is_empty() && lowered.pop_if(|(_, body)| body.is_empty()).is_some() {}
        if !lowered.is_empty() {
            out.push(Stmt::If { arms: lowered, otherwise });
        }
    }

    fn repeat(
        &mut self,
        key: Option<Span>,
        item: Span,
        source: &syntax::Expr,
        body: &'l [syntax::Stmt],
        out: &mut Vec<Stmt>,
    ) {
        let (span, outer) = (source.span, self.variables.len());
        let source = self.expr(source).apply(&capy::ITERABLE, Vec::new(), span);
        let (key, item) = (key.map(|key| self.declare(key)), self.declare(item));
        let body = self.statements(body);
        self.variables.truncate(outer);
        if !body.is_empty() {
            // The last item would otherwise stay shared, and be copied by the next change to it.
            out.extend([each(source, key, item, body), Stmt::Set(Variable::Local(item), Expr::undefined(span))]);
        }
    }

    fn declare(&mut self, name: Span) -> u32 {
        let (name, local) = (written(self.source, name), self.routine.add_local());
        self.usage.note_variable(name);
        self.variables.push((name, local));
        local
    }

    /// The local of the loop variable of that name.
    pub(super) fn variable(&self, name: &str) -> Option<u32> {
        self.variables.iter().rev().find(|(known, _)| *known == name).map(|&(_, local)| local)
    }
}

/// Takes the value and the steps of a `set`. If the value is a string whose first hole is the target itself, makes it
/// skip that hole where it holds a plain string, which can then grow in place, and says so.
fn leave_out_old_text(root: Variable, arguments: &mut [Expr]) -> bool {
    let [Expr { head: Head::Capture(writes, _), links, .. }, steps @ ..] = arguments else { return false };
    let (Some(Stmt::Emit { value: hole, .. }), []) = (writes.first(), &links[..]) else { return false };
    let is_same = |(link, step): (&Link, &Expr)| matches!(&link.op, Op::Field { name, .. } if step.as_constant().and_then(|key| key.as_str()) == Some(&**name));
    let is_target = matches!(hole.head, Head::Load(read) if read == root)
        && hole.links.len() == steps.len()
        && hole.links.iter().zip(&*steps).all(is_same);
    if is_target {
        let test = hole.clone().apply(&common::IS_PLAIN_STRING, Vec::new(), hole.span).test(&common::BOOLEAN);
        writes[0] = Stmt::If { arms: vec![(test, Vec::new())], otherwise: vec![writes[0].clone()] };
    }
    is_target
}
