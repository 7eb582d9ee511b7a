//! Emits a template: its functions and their statements.
//!
//! The height of the stack is known at each instruction. So a loop's state is read like any local, and a `Break` from
//! the middle of an expression knows how much to drop.

mod expr;

use std::num::NonZeroU32;

use foldhash::HashMap;
use lacevm_vm::buffer::Cell;
use lacevm_vm::builtins::{Body, Builtin, common};
use lacevm_vm::operand::{self, Key, Operand, Origin, ValueTables};
use lacevm_vm::value::Value;
use lacevm_vm::{Instr, Span};

use super::{Emitter, PENDING, WORK_PER_STEP};
use crate::ir::append;
use crate::ir::dynamic::{Expr, For, Label, Op, Routine, Stmt, Template, Test};

/// The work of an instruction that moves values about, where that of a jump is 1.
const MOVE_WORK: u32 = 3;

/// Emits one template.
struct Writer<'e> {
    emitter: &'e mut Emitter,
    /// The height of the stack above the frame's base.
    height: u32,
    open: Vec<Open>,
    /// The last address that a jump goes to. Nothing there may be merged into the instruction before.
    landing: u32,
    /// The cell with no text.
    no_text: u32,
    /// The work of the code so far, beyond 1 for each instruction.
    extra_work: u32,
}

/// A construct around the code being emitted, and the height of the stack at its start.
struct Open {
    height: u32,
    kind: OpenKind,
}

enum OpenKind {
    Capture,
    Wrap,
    /// A loop or block, with the values that it keeps on the stack and the jumps that wait for its addresses.
    Labelled {
        label: Label,
        held: u32,
        breaks: Vec<u32>,
        continues: Vec<u32>,
    },
}

impl Emitter {
    pub(super) fn template(&mut self, template: &Template) {
        self.tables.values =
            ValueTables { host: template.host.clone(), rules: template.rules.clone(), ..ValueTables::unique() };
        self.declare_globals(template);
        let start = self.push(Instr::Template { end: PENDING });
        let no_text = append(&mut self.tables.cells, Cell::default());
        let mut writer = Writer { emitter: self, height: 0, open: Vec::new(), landing: 0, no_text, extra_work: 0 };
        template.routines.iter().for_each(|routine| writer.routine(routine));
        self.land(start);
    }

    /// Each input has a global, read or not, so that it shows in the data as a whole.
    fn declare_globals(&mut self, template: &Template) {
        let names = self.module.slots[..self.module.inputs as usize].iter();
        let names = names.map(|name| self.module.symbols.resolve(name));
        let mut inputs: HashMap<&str, u32> = names.clone().zip(0..).collect();
        let globals = &mut self.tables.values.globals;
        globals.extend(template.globals.iter().map(|global| operand::Global {
            key: Key::new(&global.name),
            input: inputs.remove(&*global.name),
            predefined: global.predefined.clone(),
            nullable: global.nullable,
            required: global.required,
        }));
        globals.extend(names.filter_map(|name| {
            let (key, input) = (Key::new(name), Some(*inputs.get(name)?));
            Some(operand::Global { key, input, predefined: Value::Undefined, nullable: false, required: false })
        }));
    }
}

impl Writer<'_> {
    fn routine(&mut self, routine: &Routine) {
        let before = self.work();
        let address = self.emit(Instr::Frame { parameters: routine.parameters, locals: routine.locals }, routine.span);
        self.height = routine.locals;
        self.body(&routine.body);
        self.leave(&Expr::undefined(routine.span));
        let routine = operand::Routine { name: routine.name.as_str().into(), address, steps: self.steps_since(before) };
        self.emitter.tables.values.routines.push(routine);
    }

    fn body(&mut self, body: &[Stmt]) {
        for stmt in body {
            self.stmt(stmt);
        }
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Text(text) => self.text(text),
            Stmt::Emit { value, printer, wrapped } => self.print(value, printer, *wrapped),
            Stmt::Set(variable, value) => self.set(expr::operand_of(*variable), value),
            Stmt::Evaluate(value) => {
                self.push(value);
                self.height -= 1;
                self.plain(Instr::Truncate { height: self.height });
            }
            Stmt::If { arms, otherwise } => self.conditional(arms, otherwise),
            Stmt::While { label, test, body } => self.repeat(*label, test, body),
            Stmt::For(each) => self.iterate(each),
            Stmt::Block(label, body) => {
                let breaks = self.labelled(*label, 0, body);
                self.land(breaks);
            }
            Stmt::Break(label) => self.escape(*label, false),
            Stmt::Continue(label) => self.escape(*label, true),
            Stmt::Return(value) => self.leave(value),
            Stmt::Wrap(function, body) => self.wrap(function.as_ref(), body),
            Stmt::Fail(error) => {
                let failure = append(&mut self.emitter.tables.failures, error.clone());
                self.plain(Instr::Fail { failure });
            }
        }
    }

    fn text(&mut self, text: &str) {
        if self.landing != self.emitter.here()
            && let Some(Instr::Emit { then, .. }) = self.emitter.code.last_mut()
            && *then == self.no_text
            && let Some(cell) = Cell::short(text)
        {
            *then = append(&mut self.emitter.tables.cells, cell);
        } else {
            self.emitter.text(text);
        }
    }

    fn print(&mut self, value: &Expr, printer: &'static Builtin, wrapped: bool) {
        // A last step that writes its text, which would be printed as it is, can be the printer itself.
        let (links, printer) = match value.links.split_last() {
            Some((last, rest))
                if let Op::Apply(builtin @ Builtin { body: Body::Text { safe, .. }, .. }, others) = &last.op
                    && (!wrapped && others.is_empty() && builtin.accepts(1) && printer.verbatim.covers(*safe)) =>
            {
                (rest, *builtin)
            }
            _ => (&value.links[..], printer),
        };
        let (span, pending) = (value.full_span(), self.chain(value, links));
        let (value, printer) = (self.take(pending), self.builtin(printer));
        let instr = Instr::Emit { before: self.take_back_text(), value, printer, wrapped, then: self.no_text };
        self.emit(instr, span);
    }

    /// Removes the last instruction if it writes a short literal that the next can write instead, and gives its cell.
    fn take_back_text(&mut self) -> Option<NonZeroU32> {
        let &Instr::Text { cell } = self.emitter.code.last()? else { return None };
        if self.landing == self.emitter.here() || self.emitter.tables.cells[cell as usize].long_id().is_some() {
            return None;
        }
        let cell = NonZeroU32::new(cell)?;
        self.emitter.code.pop();
        self.emitter.code_sites.pop();
        Some(cell)
    }

    fn set(&mut self, variable: Operand, value: &Expr) {
        let instr = Instr::Store { variable, value: self.operand(value) };
        self.emit(instr, value.full_span());
    }

    fn conditional(&mut self, arms: &[(Test, Vec<Stmt>)], otherwise: &[Stmt]) {
        let mut ends = Vec::new();
        for (index, (test, body)) in arms.iter().enumerate() {
            let skips = self.branch(&test.value, test.truth, false);
            self.body(body);
            if index + 1 < arms.len() || !otherwise.is_empty() {
                ends.push(self.plain(Instr::Jump { target: PENDING }));
            }
            self.land(skips);
        }
        self.body(otherwise);
        self.land(ends);
    }

    fn repeat(&mut self, label: Label, test: &Test, body: &[Stmt]) {
        let (target, before) = (self.mark_landing(), self.work());
        let exits = self.branch(&test.value, test.truth, false);
        let breaks = self.labelled(label, 0, body);
        self.emit(Instr::Repeat { target, steps: self.steps_since(before) }, test.value.full_span());
        self.land(exits.into_iter().chain(breaks));
    }

    fn iterate(&mut self, each: &For) {
        let (span, source) = (each.source.full_span(), self.operand(&each.source));
        let start = self.emit(Instr::Iterate { source, turn: PENDING, empty: PENDING }, span);
        let (target, before) = (self.mark_landing(), self.work());
        if let Some(local) = each.key {
            self.plain(Instr::Key { local });
        }
        let mut ends = self.labelled(each.label, 2, &each.body);
        let turn = self.emit(Instr::Turn { item: each.item, target, steps: self.steps_since(before) }, span);
        if !each.empty.is_empty() {
            ends.push(self.plain(Instr::Jump { target: PENDING }));
        }
        self.emitter.code[start as usize] = Instr::Iterate { source, turn, empty: self.mark_landing() };
        self.body(&each.empty);
        self.land(ends);
    }

    /// Emits the body of a loop or block that keeps `held` values on the stack, and gives the jumps that leave it.
    fn labelled(&mut self, label: Label, held: u32, body: &[Stmt]) -> Vec<u32> {
        let kind = OpenKind::Labelled { label, held, breaks: Vec::new(), continues: Vec::new() };
        let OpenKind::Labelled { breaks, continues, .. } = self.within(kind, held, body) else {
            unreachable!("constructs close in order")
        };
        self.land(continues);
        breaks
    }

    /// Emits `body` inside a construct that keeps `held` values on the stack.
    fn within(&mut self, kind: OpenKind, held: u32, body: &[Stmt]) -> OpenKind {
        self.open.push(Open { height: self.height, kind });
        self.height += held;
        self.body(body);
        self.height -= held;
        self.open.pop().expect("it was just opened").kind
    }

    fn wrap(&mut self, function: Option<&Expr>, body: &[Stmt]) {
        let height = self.height;
        if let Some(function) = function {
            self.push(function);
            self.height = height;
        }
        self.plain(if function.is_some() { Instr::Wrap } else { Instr::Unwrap });
        self.within(OpenKind::Wrap, 2, body);
        self.plain(Instr::Rewrap { slot: height });
        self.plain(Instr::Truncate { height });
    }

    /// Where in `open` the loop or block of that label is.
    fn find(&self, wanted: Label) -> usize {
        let named = |open: &Open| matches!(open.kind, OpenKind::Labelled { label, .. } if label == wanted);
        self.open.iter().rposition(named).expect("a label is only used inside its loop or block")
    }

    fn escape(&mut self, label: Label, continuing: bool) {
        let index = self.find(label);
        self.unwind(index);
        let Open { height, kind: OpenKind::Labelled { held, .. } } = self.open[index] else { unreachable!() };
        let height = if continuing { height + held } else { height };
        if height < self.height {
            self.plain(Instr::Truncate { height });
        }
        let jump = self.plain(Instr::Jump { target: PENDING });
        if let OpenKind::Labelled { breaks, continues, .. } = &mut self.open[index].kind {
            if continuing { continues } else { breaks }.push(jump);
        }
    }

    fn leave(&mut self, value: &Expr) {
        let operand = if self.open.iter().any(|open| matches!(open.kind, OpenKind::Capture)) {
            self.push(value);
            self.unwind(0);
            self.height -= 1;
            Operand::TOP
        } else {
            self.operand(value)
        };
        self.emit(Instr::Reply { value: operand }, value.full_span());
    }

    /// Undoes the captures and wrappers from `open[from]` inward. Undoing the outermost of each undoes them all.
    fn unwind(&mut self, from: usize) {
        if let Some(wrap) = self.open[from..].iter().find(|open| matches!(open.kind, OpenKind::Wrap)) {
            self.plain(Instr::Rewrap { slot: wrap.height });
        }
        if let Some(capture) = self.open[from..].iter().find(|open| matches!(open.kind, OpenKind::Capture)) {
            self.plain(Instr::Fetch { value: Origin::Local(capture.height as usize).into() });
            let builtin = self.builtin(&common::REWIND);
            self.plain(Instr::Apply { builtin, count: 1 });
            self.plain(Instr::Truncate { height: self.height });
        }
    }

    /// The work of running each instruction so far once. Builtins and calls charge for theirs as they run.
    fn work(&self) -> u32 {
        self.emitter.here() + self.extra_work
    }

    /// The steps that pay for the code that was added since the work was `before`.
    fn steps_since(&self, before: u32) -> u32 {
        1 + (self.work() - before) / WORK_PER_STEP
    }

    fn builtin(&mut self, builtin: &'static Builtin) -> u16 {
        let known = &mut self.emitter.tables.values.builtins;
        let index = known.iter().position(|&other| std::ptr::eq(other, builtin));
        index.unwrap_or_else(|| append(known, builtin) as usize) as u16
    }

    /// Adds an instruction whose errors mark `span`.
    fn emit(&mut self, instr: Instr, span: Span) -> u32 {
        self.emitter.site = self.emitter.module.site(span);
        self.plain(instr)
    }

    /// Adds an instruction whose errors mark the same place as those of the last.
    fn plain(&mut self, instr: Instr) -> u32 {
        let is_charged =
            matches!(instr, Instr::Apply { .. } | Instr::Binary { .. } | Instr::Compare { .. } | Instr::Invoke { .. });
        if !is_charged && !matches!(instr, Instr::Jump { .. }) {
            self.extra_work += MOVE_WORK - 1;
        }
        self.emitter.push(instr)
    }

    fn mark_landing(&mut self) -> u32 {
        self.landing = self.emitter.here();
        self.landing
    }

    fn land(&mut self, jumps: impl IntoIterator<Item = u32>) {
        for jump in jumps {
            self.mark_landing();
            self.emitter.land(jump);
        }
    }
}
