//! Emits expressions and conditions.
//!
//! A value is not pushed until it has to be. Variables, constants and their fields stay operands of the instruction
//! that uses them, and a comparison stays pending in case a branch follows:
//!
//! ```text
//! push row;  field id;  push 0;  apply eq;  branch   =>   compare eq row.id, 0
//! ```

use lacevm_vm::builtins::{Body, Builtin, common};
use lacevm_vm::operand::{Key, Operand, Origin, Path};
use lacevm_vm::value::Owned;
use lacevm_vm::{Instr, Span};

use super::{OpenKind, PENDING, Writer};
use crate::ir::append;
use crate::ir::dynamic::{Assumption, Expr, Head, Label, Link, Op, Stmt, Test, Variable};

/// How many fields one operand may step through. Reading it recurses that deep.
const LONGEST_PATH: usize = 4;

/// The work of reading a field, and how many bytes of its name add 1 to that.
const FIELD_WORK: u32 = 4;
const NAME_BYTES_PER_WORK: u32 = 8;

/// A value for which no instruction has been emitted yet.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    value: Deferred,
    /// How many values it will take from the stack.
    stacked: u32,
    span: Span,
}

#[derive(Clone, Copy)]
enum Deferred {
    /// An operand, and the number of fields that it steps through.
    Operand(Operand, usize),
    Binary(&'static Builtin, Operand, Operand),
}

pub(super) fn operand_of(variable: Variable) -> Operand {
    match variable {
        Variable::Local(local) => Origin::Local(local as usize).into(),
        Variable::Global(global) => Origin::Global(global as usize).into(),
    }
}

/// Whether the expression is one operand, and so takes no instruction.
fn is_operand(expr: &Expr) -> bool {
    matches!(expr.head, Head::Constant(_) | Head::Load(_) | Head::LoopPosition(_) | Head::LoopSource(_))
        && expr.links.len() <= LONGEST_PATH
        && expr.links.iter().all(|link| matches!(link.op, Op::Field { .. }))
}

fn is_logic(link: &Link) -> bool {
    matches!(link.op, Op::Logic { .. })
}

impl Writer<'_> {
    /// Emits all of `expr` that the next instruction cannot do itself, and gives that instruction's operand.
    pub(super) fn operand(&mut self, expr: &Expr) -> Operand {
        let pending = self.chain(expr, &expr.links);
        self.take(pending)
    }

    /// Emits `expr`, leaving its value on the stack.
    pub(super) fn push(&mut self, expr: &Expr) {
        let pending = self.chain(expr, &expr.links);
        self.settle(pending);
    }

    /// Emits the head of `expr`, then `links`.
    pub(super) fn chain(&mut self, expr: &Expr, links: &[Link]) -> Pending {
        let mut pending = self.head(&expr.head, expr.span);
        for run in links.chunk_by(|a, b| is_logic(a) && is_logic(b)) {
            let span = run[0].span;
            pending = match &run[0].op {
                Op::Field { name, missing } => self.field(pending, name, *missing, span),
                Op::Apply(builtin, others) => self.apply(pending, builtin, others, span),
                Op::Call { arguments, lenient } => self.call(pending, arguments, *lenient, span),
                Op::Logic { .. } => self.boolean(pending, run),
            };
        }
        pending
    }

    /// The operand with which the next instruction reads `pending`.
    pub(super) fn take(&mut self, pending: Pending) -> Operand {
        let (pending, operand, _) = self.as_operand(pending, LONGEST_PATH);
        self.height -= pending.stacked;
        operand
    }

    /// Makes `pending` an operand that steps through at most `longest` fields.
    fn as_operand(&mut self, pending: Pending, longest: usize) -> (Pending, Operand, usize) {
        match pending.value {
            Deferred::Operand(operand, length) if length <= longest => (pending, operand, length),
            _ => (self.settle(pending), Operand::TOP, 0),
        }
    }

    /// Puts `pending` on the stack.
    fn settle(&mut self, pending: Pending) -> Pending {
        let instr = match pending.value {
            Deferred::Operand(Operand::TOP, _) => return pending,
            Deferred::Operand(value, _) => Instr::Fetch { value },
            Deferred::Binary(builtin, left, right) => Instr::Binary { builtin: self.builtin(builtin), left, right },
        };
        self.compute(instr, pending.stacked, pending.span)
    }

    /// Adds an instruction that replaces `taken` values on the stack with one.
    fn compute(&mut self, instr: Instr, taken: u32, span: Span) -> Pending {
        self.emit(instr, span);
        self.height = self.height - taken + 1;
        Pending { value: Deferred::Operand(Operand::TOP, 0), stacked: 1, span }
    }

    fn head(&mut self, head: &Head, span: Span) -> Pending {
        match head {
            Head::Capture(body, safe) => self.capture(body, *safe, span),
            Head::Block(body, value) => {
                self.body(body);
                self.chain(value, &value.links)
            }
            Head::If(choice) => self.choose(&choice.0, &choice.1, &choice.2),
            Head::Assuming(assumption) => self.assume(assumption, span),
            &Head::IsPredefined(global) => {
                let skips = vec![self.guard(global, false, span)];
                self.truth_value(skips, span)
            }
            leaf => self.leaf(leaf, span),
        }
    }

    fn leaf(&mut self, head: &Head, span: Span) -> Pending {
        let operand = match *head {
            Head::Constant(ref value) => self.constant(value.clone()),
            Head::Routine(index) => self.constant(self.emitter.tables.values.routine(index)),
            Head::Load(variable) if !self.is_required(head) => operand_of(variable),
            Head::LoopSource(label) => self.loop_state(label, 0),
            Head::LoopPosition(label) => self.loop_state(label, 1),
            _ => {
                let instr = match *head {
                    Head::Load(variable) => Instr::Fetch { value: operand_of(variable) },
                    Head::Take(variable) => Instr::Take { variable: operand_of(variable) },
                    Head::IsDefined(global) => Instr::IsDefined { global },
                    Head::Apply(builtin) => Instr::Apply { builtin: self.builtin(builtin), count: 0 },
                    Head::Data => Instr::Data,
                    _ => unreachable!("`head` takes those that hold code"),
                };
                return self.compute(instr, 0, span);
            }
        };
        Pending { value: Deferred::Operand(operand, 0), stacked: 0, span }
    }

    /// Whether it reads a global that may fail. That takes an instruction of its own, so that the error marks the name.
    fn is_required(&self, head: &Head) -> bool {
        let globals = &self.emitter.tables.values.globals;
        matches!(*head, Head::Load(Variable::Global(global)) if globals[global as usize].required)
    }

    fn constant(&mut self, value: Owned) -> Operand {
        Origin::Constant(append(&mut self.emitter.tables.values.constants, value) as usize).into()
    }

    fn loop_state(&self, label: Label, offset: usize) -> Operand {
        Origin::Local(self.open[self.find(label)].height as usize + offset).into()
    }

    fn capture(&mut self, body: &[Stmt], safe: bool, span: Span) -> Pending {
        let builtin = self.builtin(&common::MARK);
        self.emit(Instr::Apply { builtin, count: 0 }, span);
        self.within(OpenKind::Capture, 1, body);
        let builtin = self.builtin(if safe { &common::CUT_SAFE } else { &common::CUT });
        self.compute(Instr::Apply { builtin, count: 1 }, 0, span)
    }

    fn choose(&mut self, test: &Test, then: &Expr, otherwise: &Expr) -> Pending {
        let skips = self.branch(&test.value, test.truth, false);
        self.either(skips, then, otherwise)
    }

    fn assume(&mut self, assumption: &Assumption, span: Span) -> Pending {
        let skips = assumption.predefined.iter().map(|&global| self.guard(global, false, span)).collect();
        self.either(skips, &Expr::constant(assumption.value.clone(), span), &assumption.otherwise)
    }

    /// Pushes `then`; or `otherwise`, after one of `skips` has jumped.
    fn either(&mut self, skips: Vec<u32>, then: &Expr, otherwise: &Expr) -> Pending {
        self.push(then);
        let end = self.plain(Instr::Jump { target: PENDING });
        self.height -= 1;
        self.land(skips);
        self.push(otherwise);
        self.land([end]);
        Pending { value: Deferred::Operand(Operand::TOP, 0), stacked: 1, span: otherwise.full_span() }
    }

    fn field(&mut self, whole: Pending, name: &str, missing: Option<&'static Builtin>, span: Span) -> Pending {
        let (Pending { stacked, .. }, whole, length) = self.as_operand(whole, LONGEST_PATH - 1);
        self.extra_work += FIELD_WORK + name.len() as u32 / NAME_BYTES_PER_WORK;
        let path = append(&mut self.emitter.tables.values.paths, Path { key: Key::new(name), whole, missing, span });
        Pending { value: Deferred::Operand(Origin::Path(path as usize).into(), length + 1), stacked, span }
    }

    fn apply(&mut self, first: Pending, builtin: &'static Builtin, others: &[Expr], span: Span) -> Pending {
        debug_assert!(builtin.is_immediate(), "{builtin:?} has to be called as a value");
        if let ([right], Body::Value(_)) = (others, builtin.body) {
            return self.binary(first, builtin, right, span);
        }
        let count = self.arguments(first, others) + 1;
        let builtin = self.builtin(builtin);
        self.compute(Instr::Apply { builtin, count }, count, span)
    }

    fn binary(&mut self, left: Pending, builtin: &'static Builtin, right: &Expr, span: Span) -> Pending {
        if !is_operand(right) || self.is_required(&right.head) {
            self.arguments(left, std::slice::from_ref(right));
            return Pending { value: Deferred::Binary(builtin, Operand::TOP, Operand::TOP), stacked: 2, span };
        }
        let (Pending { stacked, .. }, left, _) = self.as_operand(left, LONGEST_PATH);
        Pending { value: Deferred::Binary(builtin, left, self.operand(right)), stacked, span }
    }

    fn call(&mut self, function: Pending, arguments: &[Expr], lenient: bool, span: Span) -> Pending {
        let count = self.arguments(function, arguments);
        self.compute(Instr::Invoke { count, lenient }, count + 1, span)
    }

    /// Pushes `first` and then `others`, whose number it gives.
    fn arguments(&mut self, first: Pending, others: &[Expr]) -> u32 {
        self.settle(first);
        for other in others {
            self.push(other);
        }
        others.len() as u32
    }

    /// The value of a run of `and` and `or`.
    fn boolean(&mut self, first: Pending, run: &[Link]) -> Pending {
        let skips = self.logic(first, run, false);
        self.truth_value(skips, run[0].span)
    }

    /// Pushes true; or false, after one of `skips` has jumped.
    fn truth_value(&mut self, skips: Vec<u32>, span: Span) -> Pending {
        self.either(skips, &Expr::constant(true, span), &Expr::constant(false, span))
    }

    /// Emits code that jumps if the truth of `expr` is `when`, and gives the jumps.
    pub(super) fn branch(&mut self, expr: &Expr, truth: &'static Builtin, when: bool) -> Vec<u32> {
        if let (&Head::IsPredefined(global), []) = (&expr.head, &expr.links[..]) {
            return vec![self.guard(global, when, expr.span)];
        }
        let (links, run) =
            expr.links.split_at(expr.links.iter().rposition(|link| !is_logic(link)).map_or(0, |at| at + 1));
        let first = self.chain(expr, links);
        if run.is_empty() { vec![self.jump_if(first, truth, when)] } else { self.logic(first, run, when) }
    }

    /// The same for `first` followed by a run of `and` and `or`, which group to the left.
    fn logic(&mut self, first: Pending, run: &[Link], when: bool) -> Vec<u32> {
        let decisive_at = |index: usize| match run.get(index) {
            Some(Link { op: Op::Logic { decisive, .. }, .. }) => *decisive,
            _ => when,
        };
        // The jumps that are taken when all so far is false, and when it is true.
        let mut jumps = [Vec::new(), Vec::new()];
        for (index, link) in run.iter().enumerate() {
            let Op::Logic { decisive, truth, ref right } = link.op else { continue };
            if index == 0 {
                jumps[usize::from(decisive)].push(self.jump_if(first, truth, decisive));
            }
            self.land(std::mem::take(&mut jumps[usize::from(!decisive)]));
            let next = decisive_at(index + 1);
            jumps[usize::from(next)].extend(self.branch(right, truth, next));
        }
        self.land(std::mem::take(&mut jumps[usize::from(!when)]));
        std::mem::take(&mut jumps[usize::from(when)])
    }

    fn guard(&mut self, global: u32, when: bool, span: Span) -> u32 {
        self.emit(Instr::Guard { global, when, target: PENDING }, span)
    }

    fn jump_if(&mut self, pending: Pending, truth: &'static Builtin, when: bool) -> u32 {
        let instr = match pending.value {
            Deferred::Binary(builtin, left, right) if builtin.boolean => {
                self.height -= pending.stacked;
                Instr::Compare { builtin: self.builtin(builtin), left, right, when, target: PENDING }
            }
            _ => Instr::Branch { value: self.take(pending), truth: self.builtin(truth), when, target: PENDING },
        };
        self.emit(instr, pending.span)
    }
}
