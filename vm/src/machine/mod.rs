//! The machine: one thread's state, and the outer loop that runs an item.
//!
//! All control state is in explicit stacks, so a deep source never deepens the native one.

mod frames;
mod link;
mod select;
mod slots;
mod stacks;
mod steer;
mod text;
mod trace;
mod values;

use std::sync::Arc;

use self::frames::Frames;
use self::slots::Slots;
use self::stacks::Stacks;
pub use self::steer::{Derivation, Derivations};
use self::values::Workspace;
pub use self::values::{Call, Folder, RuleFunction, Rules, Scope};
use crate::buffer::{Buffer, Full};
use crate::bytecode::Bytecode;
use crate::diagnostic::Diagnostic;
use crate::draw::{Draws, Seed};
use crate::expand::Expander;
use crate::limits::Limits;
use crate::unique::Remaining;
use crate::value::Owned;

/// Why an item failed. The limits are bare variants, so that checking one costs a comparison and nothing more.
#[derive(Debug)]
pub(crate) enum Fault {
    Memory,
    Steps,
    Frames,
    /// A function was entered again under `Reentry::Cycle`. The message needs the whole stack.
    Cycle,
    Other(Diagnostic),
}

impl From<Full> for Fault {
    fn from(_: Full) -> Self {
        Self::Memory
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Other(diagnostic)
    }
}

/// Why an inner loop stopped.
#[derive(Debug)]
enum Stop {
    /// The item is complete.
    Done,
    /// A call from another unit has returned.
    Exit,
    /// The text since the mark is to be expanded.
    Expand,
    /// That function of the machine's own unit is to be called.
    CallRoot(u32),
    /// The machine is steered, and is to be told which entry of a list to write.
    Choose,
    /// The unit's template is to be run.
    Template,
}

/// A unit that has called another.
#[derive(Debug)]
struct Caller {
    /// `None` is the machine's own unit.
    unit: Option<Arc<Bytecode>>,
    resume: usize,
}

/// Runs one unit of bytecode, item after item, reusing all its storage.
#[derive(Debug)]
pub struct Machine {
    root: Arc<Bytecode>,
    scope: Scope,
    state: State,
}

#[derive(Debug)]
struct State {
    limits: Limits,
    out: Buffer,
    marks: Vec<usize>,
    draws: Draws,
    /// Steps that the item has left.
    fuel: u64,
    frames: Frames,
    callers: Vec<Caller>,
    slots: Slots,
    stacks: Stacks,
    /// This machine's copy of its unit's expander, once that has been needed.
    expander: Option<Box<dyn Expander>>,
    pools: Vec<Remaining>,
    /// How many items have been started.
    item: u64,
    /// Where a processor writes before its result goes back to `out`.
    scratch: String,
    /// Whether the last item ended early, by an error or a panic, and left the stacks in use.
    interrupted: bool,
    /// Whether [`Derivations`] decides its draws.
    is_steered: bool,
    values: Workspace,
}

impl Machine {
    /// A machine for `root`.
    pub fn new(root: Arc<Bytecode>, limits: Limits) -> Self {
        let mut state = State::new(limits);
        state.fit(&root);
        state.serve(&root.tables.values);
        Self { root, scope: Scope::default(), state }
    }

    /// Gives input number `input` its text, for all items from now on.
    pub fn set_input(&mut self, input: usize, text: &str) {
        self.state.slots.set_input(input, text);
    }

    /// The text of input number `input`.
    pub fn input(&self, input: usize) -> &str {
        self.state.slots.input(input)
    }

    /// Gives a template its data, for all items from now on.
    pub fn set_scope(&mut self, scope: Scope) {
        self.scope = scope;
    }

    /// What a template is rendered with.
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// What the template returned in the last item.
    pub fn returned(&self) -> &Owned {
        &self.state.values.returned
    }

    /// What has been rendered since the buffer was last cleared.
    #[inline]
    pub fn output(&self) -> &Buffer {
        &self.state.out
    }

    /// The buffer, to clear it or to put text between items. Between items it has no ceiling.
    #[inline]
    pub fn output_mut(&mut self) -> &mut Buffer {
        self.state.out.ceiling = usize::MAX;
        &mut self.state.out
    }

    /// Appends item `index` of `seed` to the output. A failed item appends nothing.
    pub fn render(&mut self, seed: &Seed, index: u64) -> Result<(), Diagnostic> {
        let Self { root, scope, state } = self;
        let start = state.out.len();
        state.start_item();
        seed.start(index, &mut state.draws);
        let outcome = state.run_function(root, 0, scope);
        match outcome {
            Ok(()) => state.interrupted = false,
            Err(_) => state.out.truncate(start),
        }
        outcome
    }
}

impl State {
    fn new(limits: Limits) -> Self {
        Self {
            limits,
            out: Buffer::default(),
            marks: Vec::with_capacity(64),
            draws: Seed::new(0).item(0),
            fuel: 0,
            frames: Frames::new(limits.max_frames),
            callers: Vec::new(),
            slots: Slots::default(),
            stacks: Stacks::default(),
            expander: None,
            pools: Vec::new(),
            item: 0,
            scratch: String::with_capacity(512),
            interrupted: false,
            is_steered: false,
            values: Workspace::default(),
        }
    }

    /// Runs function number `function` of `root` to its end.
    #[inline(always)]
    fn run_function(&mut self, root: &Arc<Bytecode>, function: usize, scope: &Scope) -> Result<(), Diagnostic> {
        let mut current: Option<Arc<Bytecode>> = None;
        let mut pc = root.functions[function].address as usize;
        let fault = loop {
            match self.run_text(current.as_ref().unwrap_or(root), &mut pc) {
                Ok(Stop::Done) if self.out.check().is_err() => break Fault::Memory,
                Ok(Stop::Done) => return Ok(()),
                Ok(Stop::Exit) => (current, pc) = self.leave_unit(),
                Ok(Stop::Template) => {
                    if let Err(fault) = self.run_values(root, scope) {
                        break fault;
                    }
                }
                Ok(Stop::Expand) => {
                    if let Err(fault) = self.expand(root, &mut current, &mut pc) {
                        break fault;
                    }
                }
                Ok(Stop::CallRoot(function)) => match self.enter_unit(root, function as usize, current.clone(), pc) {
                    Ok(Some(address)) => (current, pc) = (None, address),
                    Ok(None) => {}
                    Err(fault) => break fault,
                },
                Ok(Stop::Choose) => unreachable!("this machine draws for itself"),
                Err(fault) => break fault,
            }
        };
        Err(self.explain(fault, root, current.as_ref().unwrap_or(root), pc))
    }

    /// Makes room for the state that `unit` needs. Units that run together number it alike.
    fn fit(&mut self, unit: &Bytecode) {
        self.slots.fit(unit.layout.slots.len());
        self.frames.fit(&unit.layout.counters);
        if self.pools.len() < unit.tables.pools.len() {
            self.pools.resize(unit.tables.pools.len(), Remaining::default());
        }
    }

    #[inline(always)]
    fn start_item(&mut self) {
        if std::mem::replace(&mut self.interrupted, true) {
            self.recover();
        }
        self.fuel = self.limits.max_steps;
        self.out.ceiling = self.out.len().saturating_add(self.limits.memory());
        self.item += 1;
        self.slots.next_item();
        self.stacks.next_item();
    }

    #[cold]
    fn recover(&mut self) {
        self.marks.clear();
        self.callers.clear();
        self.frames.recover();
        self.slots.recover();
    }

    /// Takes `steps` from the item's budget.
    #[inline]
    fn charge(&mut self, steps: u64) -> Result<(), Fault> {
        self.fuel = self.fuel.checked_sub(steps).ok_or(Fault::Steps)?;
        Ok(())
    }

    /// Calls function number `function` of `unit` from the unit `from`, to go on at `resume`. Gives the address to
    /// continue at, in `unit`; or `None` when the function's counter skips the call.
    fn enter_unit(
        &mut self,
        unit: &Bytecode,
        function: usize,
        from: Option<Arc<Bytecode>>,
        resume: usize,
    ) -> Result<Option<usize>, Fault> {
        let function = unit.functions[function];
        self.fit(unit);
        self.charge(function.steps.into())?;
        if !self.frames.enter_unit(function.counter)? {
            return Ok(None);
        }
        self.callers.push(Caller { unit: from, resume });
        Ok(Some(function.address as usize))
    }

    fn leave_unit(&mut self) -> (Option<Arc<Bytecode>>, usize) {
        let Caller { unit, resume } = self.callers.pop().expect("only a call from another unit returns to `Exit`");
        self.frames.leave_unit();
        (unit, resume)
    }
}
