//! Lowers expressions.

use lacevm_vm::Span;
use lacevm_vm::builtins::{Builtin, common, copper};
use lacevm_vm::value::{Map, Value};

use super::{Assumption, Lowerer, known_helper};
use crate::ir::dynamic::{Expr, Head, Label, Variable};
use crate::lang::chain::{Comparison, Operator};
use crate::lang::copper::syntax::{self, Atom, Step};

impl<'f> Lowerer<'f> {
    pub(super) fn expr(&mut self, expr: &'f syntax::Expr) -> Expr {
        match self.shortcut(expr) {
            Some(value) => self.steps(value, &expr.steps[1..]),
            None => {
                let value = self.atom(&expr.atom, expr.span);
                self.steps(value, &expr.steps)
            }
        }
    }

    /// What a `for` runs over. A ranger that is made just for it is left out.
    pub(super) fn loop_source(&mut self, ranger: &'f syntax::Expr) -> Expr {
        if ranger.steps.len() == 1
            && let Some((helper, arguments)) = self.helper_call(ranger)
            && let Some(items) = copper::items_of(helper)
        {
            return self.apply(items, arguments, ranger.full_span());
        }
        self.expr(ranger).apply(&copper::RANGER, Vec::new(), ranger.full_span())
    }

    /// A faster way to the value of the atom and the first step, if there is one.
    fn shortcut(&mut self, expr: &'f syntax::Expr) -> Option<Expr> {
        let &(ref first, span) = expr.steps.first()?;
        if let (&Atom::Local(status), Step::Field(name)) = (&expr.atom, first) {
            let depth = self.loops.iter().rposition(|each| each.plain_status == Some(status))?;
            return status_field(Label(depth as u32), name, span);
        }
        match self.helper_call(expr)? {
            (helper, [name]) if std::ptr::eq(helper, &copper::HAS) => {
                Some(Expr::new(Head::IsDefined(self.global(name.literal()?)), span))
            }
            (helper, arguments) => Some(self.apply(helper, arguments, span)),
        }
    }

    /// The helper that `expr` starts by calling with a fitting number of arguments, now assumed not to be hidden.
    fn helper_call(&mut self, expr: &'f syntax::Expr) -> Option<(&'static Builtin, &'f [syntax::Expr])> {
        let (&Atom::Outer(name), (Step::Call(arguments), _)) = (&expr.atom, expr.steps.first()?) else { return None };
        let helper = known_helper(self.file, name, self.options)?;
        if !(self.assuming && helper.is_immediate() && helper.accepts(arguments.len())) {
            return None;
        }
        let global = self.global(helper.name);
        self.assumptions.insert(Assumption::IsHelper(global));
        Some((helper, arguments))
    }

    fn apply(&mut self, builtin: &'static Builtin, arguments: &'f [syntax::Expr], span: Span) -> Expr {
        Expr::builtin(builtin, self.exprs(arguments), span)
    }

    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'f syntax::Expr>) -> Vec<Expr> {
        let mut lowered = Vec::new();
        for expr in exprs {
            lowered.push(self.expr(expr));
        }
        lowered
    }

    fn atom(&mut self, atom: &'f Atom, span: Span) -> Expr {
        match atom {
            Atom::Hash(pairs) => self.hash(pairs, span),
            Atom::If(choice) => self.chosen(choice, span),
            Atom::For(each) => self.accumulated(each, span),
            Atom::Capture(block) => self.collected(block, span),
            leaf => self.leaf(leaf, span),
        }
    }

    fn leaf(&mut self, atom: &'f Atom, span: Span) -> Expr {
        let constant = match *atom {
            Atom::Local(local) => {
                self.loops.iter_mut().for_each(|each| _ = each.unbuilt_status.take_if(|status| *status == local));
                let outer = self.outer_locals.get(&local).copied();
                return Expr::load(outer.map_or(Variable::Local(local), Variable::Global), span);
            }
            Atom::Outer(name) => return self.outer(&self.file.names[name as usize].text, span),
            Atom::Bool(truth) => truth.into(),
            Atom::Int(int) => int.into(),
            Atom::String(ref text) => text.as_str().into(),
            Atom::Text(ref text) => Value::safe(text),
            _ => Value::Null,
        };
        Expr::constant(constant, span)
    }

    fn outer(&mut self, name: &'f str, span: Span) -> Expr {
        let value = Expr::load(Variable::Global(self.global(name)), span);
        if name == copper::HAS.name {
            value.apply(&copper::BIND_HAS, vec![Expr::new(Head::Data, span)], span)
        } else {
            value
        }
    }

    fn hash(&mut self, pairs: &'f [(syntax::Expr, syntax::Expr)], span: Span) -> Expr {
        let Some(shape) = shape_of(pairs, span) else {
            return Expr::builtin(&copper::HASH, self.exprs(pairs.iter().flat_map(|(key, value)| [key, value])), span);
        };
        shape.apply(&copper::HASH_LIKE, self.exprs(pairs.iter().map(|(_, value)| value)), span)
    }

    fn steps(&mut self, mut value: Expr, steps: &'f [(Step, Span)]) -> Expr {
        for (step, span) in steps {
            let operands = self.exprs(step.operands());
            value = link(value, step, operands, *span);
        }
        value
    }
}

fn link(value: Expr, step: &Step, mut operands: Vec<Expr>, span: Span) -> Expr {
    match step {
        Step::Field(name) => value.field(name, Some(&copper::NO_FIELD), span),
        Step::Call(_) => value.call(operands, false, span),
        Step::Index(_) => value.apply(&copper::INDEX, operands, span),
        Step::Negate => value.apply(&copper::NEGATE, operands, span),
        Step::Not => value.apply(&copper::NOT, operands, span),
        Step::Binary(operator, _) => match builtin_of(*operator) {
            Some(builtin) => value.apply(builtin, operands, span),
            None if *operator == Operator::And => value.and(operands.remove(0), &copper::TRUTH, span),
            None => value.or(operands.remove(0), &copper::TRUTH, span),
        },
    }
}

/// The builtin of an operator that always evaluates both sides.
fn builtin_of(operator: Operator) -> Option<&'static Builtin> {
    Some(match operator {
        Operator::And | Operator::Or => return None,
        Operator::Compare(Comparison::Equal) => &copper::EQ,
        Operator::Compare(Comparison::NotEqual) => &copper::NE,
        Operator::Compare(Comparison::Less) => &copper::LT,
        Operator::Compare(Comparison::LessOrEqual) => &copper::LE,
        Operator::Compare(Comparison::Greater) => &copper::GT,
        Operator::Compare(Comparison::GreaterOrEqual) => &copper::GE,
        Operator::Plus => &copper::ADD,
        Operator::Minus => &copper::SUB,
        Operator::Times => &copper::MUL,
        Operator::Divide => &copper::DIV,
        Operator::Remainder => &copper::REM,
    })
}

/// A hash with the keys of a literal, if they are all written out.
fn shape_of(pairs: &[(syntax::Expr, syntax::Expr)], span: Span) -> Option<Expr> {
    let mut shape = Map::default();
    for (key, _) in pairs {
        shape.insert(key.literal()?.into(), Value::Null);
    }
    Some(Expr::constant(shape, span))
}

/// A field of a loop's status, from the loop's own state.
fn status_field(label: Label, name: &str, span: Span) -> Option<Expr> {
    let position = Expr::new(Head::LoopPosition(label), span);
    let last = |position| Expr::new(Head::LoopSource(label), span).apply(&common::IS_LAST, vec![position], span);
    Some(match name {
        "Index" => position,
        "First" => position.apply(&copper::EQ, vec![Expr::constant(0_i64, span)], span),
        "Even" => position.apply(&copper::IS_EVEN, Vec::new(), span),
        "Odd" => position.apply(&copper::IS_ODD, Vec::new(), span),
        "Last" => last(position),
        "HasMore" => last(position).apply(&common::NOT, Vec::new(), span),
        _ => return None,
    })
}
