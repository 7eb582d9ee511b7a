//! Passes over templates. Those that choose operands and fuse instructions are part of the emitter.

mod extend_captures;
mod fold_constants;
mod last_uses;

use foldhash::HashSet;

use crate::Options;
use crate::ir::dynamic::{Expr, Head, Stmt, Template, Variable, Visitor};
use crate::ir::{Module, Node};

/// Gives the module's template the host's functions, and optimises it if the options say so.
pub fn run(module: &mut Module, options: &Options) {
    for function in &mut module.functions {
        let Node::Template(template) = &mut function.body else { continue };
        template.define(&options.functions);
        if options.optimize {
            fold_constants::run(template, options.limits);
            let shared = Shared::of(template);
            extend_captures::run(template, &shared);
            last_uses::run(template, &shared);
        }
    }
}

/// The variables that some code reads or writes.
#[derive(Default)]
struct Mentions(HashSet<Variable>);

impl Visitor for Mentions {
    fn stmt(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Set(variable, _) => _ = self.0.insert(*variable),
            Stmt::For(each) => self.0.extend(each.key.into_iter().chain([each.item]).map(Variable::Local)),
            _ => {}
        }
        stmt.visit_parts(self);
    }

    fn expr(&mut self, expr: &mut Expr) {
        match expr.head {
            Head::Load(variable) | Head::Take(variable) => _ = self.0.insert(variable),
            Head::IsDefined(global) | Head::IsPredefined(global) => _ = self.0.insert(Variable::Global(global)),
            _ => {}
        }
        expr.visit_parts(self);
    }
}

/// The globals that a call can see: those that any function but the template's own body mentions.
struct Shared(Mentions);

impl Shared {
    fn of(template: &mut Template) -> Self {
        let mut mentions = Mentions::default();
        template.routines.iter_mut().skip(1).for_each(|routine| mentions.body(&mut routine.body));
        Self(mentions)
    }

    fn has(&self, variable: Variable) -> bool {
        matches!(variable, Variable::Global(_)) && self.0.0.contains(&variable)
    }
}
