//! Lowers statements and blocks.
//!
//! A block gives one slot for each statement. Where its value is only written, each slot is written as it comes, and no
//! list is built.

use lacevm_vm::builtins::{common, copper};
use lacevm_vm::value::{List, Value};
use lacevm_vm::{Diagnostic, ErrorKind, Span};

use super::{Assumption, Lowerer};
use crate::ir::dynamic::{Expr, For, Head, Label, Stmt, Variable};
use crate::lang::chain::Operator;
use crate::lang::copper::syntax::{self, Atom, Block, File, If, Jump, Statement, Step};

/// A loop whose body is being lowered. Its label is its depth.
pub(super) struct Loop {
    /// The variable of its status, while nothing has needed that as a value.
    pub unbuilt_status: Option<u32>,
    /// The same, if the status's fields can be read from the loop's own state.
    pub plain_status: Option<u32>,
    slots: Slots,
}

/// Where a loop's slots go. A jump makes nil of the statement of the body that holds it, and of all later ones.
#[derive(Clone, Copy)]
enum Slots {
    /// To the output. `mark` is the local that notes where that statement starts, once a jump has text to take back.
    Written { writes_before: usize, mark: Option<u32> },
    /// Into the list in a local.
    Collected { list: u32, remaining: usize },
}

/// The error for a jump outside all loops.
pub fn misplaced_jump(jump: Jump, span: Span) -> Diagnostic {
    let word = if jump == Jump::Break { "break" } else { "continue" };
    Diagnostic::error(ErrorKind::Render, format!("`{word}` is outside any loop of this file")).at(span)
}

/// The error for a loop's variable whose name the local `earlier` has, or else the data or a helper.
pub fn name_in_use(file: &File, local: u32, earlier: Option<u32>) -> Diagnostic {
    let message = format!("a loop cannot use the name `{}`, which is already defined", file.name_of(local).text);
    let error = Diagnostic::error(ErrorKind::Render, message).at(file.locals[local as usize].span);
    match earlier {
        Some(earlier) => error.note("it is defined here", Some(file.locals[earlier as usize].span)),
        None => error.help("the data or a helper has that name, and nothing can shadow it"),
    }
}

fn local(local: u32, span: Span) -> Expr {
    Expr::load(Variable::Local(local), span)
}

fn take(local: u32, span: Span) -> Expr {
    Expr::new(Head::Take(Variable::Local(local)), span)
}

fn set(local: u32, value: Expr) -> Stmt {
    Stmt::Set(Variable::Local(local), value)
}

fn after(effects: Vec<Stmt>, value: Expr) -> Expr {
    let span = value.span;
    Expr::new(Head::Block(effects, Box::new(value)), span)
}

fn if_defined(global: u32, then: Stmt, span: Span) -> Stmt {
    let test = Expr::new(Head::IsDefined(global), span).test(&copper::TRUTH);
    Stmt::If { arms: vec![(test, vec![then])], otherwise: Vec::new() }
}

impl<'f> Lowerer<'f> {
    /// Writes the value of a block.
    pub(super) fn written(&mut self, block: &'f Block) -> Vec<Stmt> {
        let mut out = Vec::new();
        for statement in block {
            self.write_slot(statement, &mut out);
        }
        out
    }

    fn write_slot(&mut self, statement: &'f Statement, out: &mut Vec<Stmt>) {
        let Statement::Expr(expr) = statement else { return self.effect(statement, out) };
        match expr.bare() {
            Some(Atom::Nil) => {}
            Some(Atom::Text(text)) => self.write_text(text, out),
            Some(Atom::Capture(block)) => out.extend(self.written(block)),
            Some(Atom::If(choice)) => self.conditional(choice, &|this, block| this.written(block), out),
            Some(Atom::For(each)) => self.iteration(each, None, out),
            _ => self.write_value(expr, out),
        }
    }

    fn write_text(&mut self, text: &str, out: &mut Vec<Stmt>) {
        if !text.is_empty() {
            out.push(Stmt::Text(text.to_owned()));
            self.writes += 1;
        }
    }

    fn write_value(&mut self, expr: &'f syntax::Expr, out: &mut Vec<Stmt>) {
        out.push(Stmt::emit(self.expr(expr), &copper::WRITE));
        self.writes += 1;
    }

    /// The value of a block.
    pub(super) fn collected(&mut self, block: &'f Block, span: Span) -> Expr {
        let mut slots = Vec::with_capacity(block.len());
        for statement in block {
            slots.push(self.slot(statement, span));
        }
        match slots.len() {
            0 => Expr::constant(Value::Null, span),
            1 => slots.remove(0),
            _ => Expr::builtin(&common::LIST, slots, span),
        }
    }

    fn slot(&mut self, statement: &'f Statement, span: Span) -> Expr {
        if let Statement::Expr(expr) = statement {
            return self.expr(expr);
        }
        let mut effects = Vec::new();
        self.effect(statement, &mut effects);
        after(effects, Expr::constant(Value::Null, span))
    }

    /// Lowers a statement whose slot is nil.
    fn effect(&mut self, statement: &'f Statement, out: &mut Vec<Stmt>) {
        match *statement {
            Statement::Let(variable, ref value) => {
                let lowered = self.expr(value);
                self.assign(variable, value, lowered, out);
            }
            Statement::Jump(jump, span) => self.jump(jump, span, out),
            Statement::Expr(_) => unreachable!("an expression has a value"),
        }
    }

    fn assign(&mut self, variable: u32, written: &syntax::Expr, value: Expr, out: &mut Vec<Stmt>) {
        let (span, name) = (value.span, self.file.name_of(variable));
        // `let s = s + x` fails unless the data has `s`. With no copy in a local, the string can grow in place.
        if matches!(written.atom, Atom::Outer(read) if read == self.file.locals[variable as usize].name)
            && let Some((Step::Binary(Operator::Plus, _), _)) = written.steps.first()
            && self.file.locals[variable as usize].may_be_outer
        {
            let global = self.global(&name.text);
            self.outer_locals.insert(variable, global);
        }
        if let Some(&global) = self.outer_locals.get(&variable) {
            let is_computed = matches!(written.steps.last(), Some((Step::Binary(..), _)));
            let value = if is_computed { value } else { value.apply(&copper::OR_NIL, Vec::new(), span) };
            return out.push(Stmt::Set(Variable::Global(global), value));
        }
        out.push(set(variable, value));
        if self.file.locals[variable as usize].may_be_outer && name.read {
            let (global, value) = (self.global(&name.text), local(variable, span).apply(&copper::OR_NIL, vec![], span));
            out.push(if_defined(global, Stmt::Set(Variable::Global(global), value), span));
        }
    }

    fn jump(&mut self, jump: Jump, span: Span, out: &mut Vec<Stmt>) {
        let Some(innermost) = self.loops.len().checked_sub(1) else {
            return out.push(Stmt::Fail(misplaced_jump(jump, span)));
        };
        match self.loops[innermost].slots {
            Slots::Written { writes_before, .. } if writes_before == self.writes => {}
            Slots::Written { writes_before, mark } => {
                let mark = mark.unwrap_or_else(|| self.temporary());
                self.loops[innermost].slots = Slots::Written { writes_before, mark: Some(mark) };
                out.push(Stmt::Evaluate(local(mark, span).apply(&common::REWIND, Vec::new(), span)));
            }
            Slots::Collected { list, remaining } => {
                out.push(set(list, take(list, span).apply(&copper::PAD, vec![Expr::constant(remaining, span)], span)));
            }
        }
        let label = Label(innermost as u32);
        out.push(if jump == Jump::Break { Stmt::Break(label) } else { Stmt::Continue(label) });
    }

    fn conditional(&mut self, choice: &'f If, branch: &dyn Fn(&mut Self, &'f Block) -> Vec<Stmt>, out: &mut Vec<Stmt>) {
        let mut arms = Vec::with_capacity(choice.arms.len());
        for (test, block) in &choice.arms {
            arms.push((self.expr(test).test(&copper::TRUTH), branch(self, block)));
        }
        let otherwise = branch(self, &choice.otherwise);
        out.push(Stmt::If { arms, otherwise });
    }

    /// The value of an `if`. It passes through a local, so that many branches make no deep tree.
    pub(super) fn chosen(&mut self, choice: &'f If, span: Span) -> Expr {
        let (result, mut effects) = (self.temporary(), Vec::new());
        self.conditional(choice, &|this, block| vec![set(result, this.collected(block, span))], &mut effects);
        after(effects, take(result, span))
    }

    /// The value of a `for`.
    pub(super) fn accumulated(&mut self, each: &'f syntax::For, span: Span) -> Expr {
        let list = self.temporary();
        let mut effects = vec![set(list, Expr::constant(List::default(), span))];
        self.iteration(each, Some(list), &mut effects);
        after(effects, take(list, span).apply(&copper::COLLAPSE, Vec::new(), span))
    }

    /// Lowers a loop whose slots go into `list`, or else to the output.
    fn iteration(&mut self, each: &'f syntax::For, list: Option<u32>, out: &mut Vec<Stmt>) {
        self.require_unused_names(each, out);
        let (source, span) = (self.loop_source(&each.ranger), each.ranger.full_span());
        let plain_status = each.status.filter(|&status| !self.file.locals[status as usize].reassigned);
        let plain_status = plain_status.filter(|_| self.options.optimize);
        let slots = Slots::Written { writes_before: self.writes, mark: None };
        self.loops.push(Loop { unbuilt_status: plain_status, plain_status, slots });
        let mut body = Vec::new();
        for (index, statement) in each.body.iter().enumerate() {
            match list {
                Some(list) => self.collect_in_loop(statement, list, each.body.len() - index, span, &mut body),
                None => self.write_in_loop(statement, span, &mut body),
            }
        }
        self.close_loop(each, source, body, out);
    }

    fn require_unused_names(&mut self, each: &syntax::For, out: &mut Vec<Stmt>) {
        if let Some((variable, earlier)) = each.clash {
            return out.push(Stmt::Fail(name_in_use(self.file, variable, Some(earlier))));
        }
        for variable in [each.item].into_iter().chain(each.status) {
            let global = self.global(&self.file.name_of(variable).text);
            if self.assuming {
                self.assumptions.insert(Assumption::IsUndefined(global));
            } else {
                let span = self.file.locals[variable as usize].span;
                out.push(if_defined(global, Stmt::Fail(name_in_use(self.file, variable, None)), span));
            }
        }
    }

    fn innermost_slots(&mut self) -> &mut Slots {
        &mut self.loops.last_mut().expect("a loop is open").slots
    }

    fn write_in_loop(&mut self, statement: &'f Statement, span: Span, body: &mut Vec<Stmt>) {
        let start = body.len();
        *self.innermost_slots() = Slots::Written { writes_before: self.writes, mark: None };
        self.write_slot(statement, body);
        if let Slots::Written { mark: Some(mark), .. } = *self.innermost_slots() {
            note_position(mark, span, start, body);
        }
    }

    fn collect_in_loop(
        &mut self,
        statement: &'f Statement,
        list: u32,
        remaining: usize,
        span: Span,
        body: &mut Vec<Stmt>,
    ) {
        *self.innermost_slots() = Slots::Collected { list, remaining };
        let slot = self.slot(statement, span);
        append_slot(slot, list, span, body);
    }

    fn close_loop(&mut self, each: &syntax::For, source: Expr, mut body: Vec<Stmt>, out: &mut Vec<Stmt>) {
        let Loop { unbuilt_status, .. } = self.loops.pop().expect("a loop is open");
        let (label, span) = (Label(self.loops.len() as u32), each.ranger.full_span());
        if let (Some(status), None) = (each.status, unbuilt_status) {
            let state = [Head::LoopSource(label), Head::LoopPosition(label)].map(|head| Expr::new(head, span));
            body.insert(0, set(status, Expr::builtin(&copper::STATUS, state.into(), span)));
        }
        out.push(Stmt::For(Box::new(For { label, source, key: None, item: each.item, body, empty: Vec::new() })));
    }
}

// These two are apart so that their temporaries are not in the frames that nest.

fn note_position(mark: u32, span: Span, start: usize, body: &mut Vec<Stmt>) {
    body.insert(start, set(mark, Expr::builtin(&common::MARK, Vec::new(), span)));
}

fn append_slot(slot: Expr, list: u32, span: Span, body: &mut Vec<Stmt>) {
    body.push(set(list, slot.apply(&copper::APPEND, vec![take(list, span)], span)));
}
