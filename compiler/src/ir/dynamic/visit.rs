//! Walks over statements and expressions, in the order of evaluation.

use super::{Expr, Head, Op, Stmt};

/// Something that looks at, or changes, each part of a tree. An override calls `visit_parts` to go deeper.
pub trait Visitor: Sized {
    /// Visits a run of statements.
    fn body(&mut self, body: &mut Vec<Stmt>) {
        for stmt in body {
            self.stmt(stmt);
        }
    }

    /// Visits a statement.
    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.visit_parts(self);
    }

    /// Visits an expression.
    fn expr(&mut self, expr: &mut Expr) {
        expr.visit_parts(self);
    }
}

impl Stmt {
    /// Visits the expressions and bodies directly inside it.
    pub fn visit_parts(&mut self, visitor: &mut impl Visitor) {
        match self {
            Stmt::Text(_) | Stmt::Break(_) | Stmt::Continue(_) | Stmt::Fail(_) => {}
            Stmt::Emit { value, .. } | Stmt::Set(_, value) | Stmt::Evaluate(value) | Stmt::Return(value) => {
                visitor.expr(value);
            }
            Stmt::If { arms, otherwise } => {
                for (test, body) in arms {
                    visitor.expr(&mut test.value);
                    visitor.body(body);
                }
                visitor.body(otherwise);
            }
            Stmt::While { test, body, .. } => {
                visitor.expr(&mut test.value);
                visitor.body(body);
            }
            Stmt::For(each) => {
                visitor.expr(&mut each.source);
                visitor.body(&mut each.body);
                visitor.body(&mut each.empty);
            }
            Stmt::Block(_, body) => visitor.body(body),
            Stmt::Wrap(function, body) => {
                if let Some(function) = function {
                    visitor.expr(function);
                }
                visitor.body(body);
            }
        }
    }
}

impl Expr {
    /// Visits the expressions and bodies directly inside it.
    pub fn visit_parts(&mut self, visitor: &mut impl Visitor) {
        match &mut self.head {
            Head::Capture(body, _) => visitor.body(body),
            Head::Block(body, value) => {
                visitor.body(body);
                visitor.expr(value);
            }
            Head::If(choice) => {
                visitor.expr(&mut choice.0.value);
                visitor.expr(&mut choice.1);
                visitor.expr(&mut choice.2);
            }
            Head::Assuming(assumption) => visitor.expr(&mut assumption.otherwise),
            _ => {}
        }
        for link in &mut self.links {
            for operand in link.op.operands_mut() {
                visitor.expr(operand);
            }
        }
    }
}

impl Op {
    /// The expressions that it evaluates.
    pub fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Op::Field { .. } => &mut [],
            Op::Apply(_, operands) | Op::Call { arguments: operands, .. } => operands,
            Op::Logic { right, .. } => std::slice::from_mut(right),
        }
    }
}
