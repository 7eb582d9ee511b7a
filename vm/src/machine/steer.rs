//! Runs every derivation of a grammar in turn, by deciding each draw in place of the generator.
//!
//! It works as a debugger does. Each instruction that draws is replaced by one that leaves the interpreter's loop, which
//! therefore pays nothing for this. The decisions count up like an odometer, and each run replays them from the start.

use std::sync::Arc;

use super::frames::Frames;
use super::text::exhausted;
use super::{Fault, State, Stop};
use crate::bytecode::Bytecode;
use crate::diagnostic::Diagnostic;
use crate::draw::Weights;
use crate::instr::Instr;
use crate::limits::Limits;

/// Bytes of text or of a described state that count as one step of work.
const BYTES_PER_STEP: usize = 32;

/// How a run ended.
#[derive(Debug)]
pub enum Derivation<'a> {
    /// With this item.
    Item(&'a str),
    /// At a state that the caller has seen. All derivations that go on from there are passed over.
    Skipped,
    /// At the limit on open frames.
    TooDeep,
    /// With an error.
    Failed(Diagnostic),
}

/// Says whether a state, described by these bytes, is new. Equal states go on to equal items.
pub type IsNew<'a> = &'a mut dyn FnMut(&[u8]) -> bool;

#[derive(Clone, Copy, Debug)]
struct Decision {
    index: u32,
    /// The last alternative that can be drawn.
    last: u32,
}

/// The derivations of an unoptimised grammar, in order: the first draw changes slowest, and takes its alternatives as
/// they are written.
#[derive(Debug)]
pub struct Derivations {
    root: Arc<Bytecode>,
    /// The code as it was.
    original: Vec<Instr>,
    /// The slots that some instruction reads.
    read: Vec<u32>,
    state: State,
    path: Vec<Decision>,
    has_begun: bool,
    /// For each entry of each pool, the last item that took it; and the entries that this item has taken.
    taken_by: Vec<Vec<u64>>,
    taken: Vec<(u32, u32)>,
    description: Vec<u8>,
    work: u64,
}

impl Derivations {
    /// The derivations of `unit`, whose inputs have these texts.
    pub fn new(mut unit: Bytecode, inputs: &[String], limits: Limits) -> Self {
        let original = unit.code.clone();
        let mut read = Vec::new();
        for instr in &mut unit.code {
            match *instr {
                Instr::Choice { .. } | Instr::ChoiceWeighted { .. } | Instr::DrawUnique { .. } => *instr = Instr::Exit,
                Instr::Load { slot } | Instr::Bind { slot, .. } | Instr::JumpIfUnset { slot, .. } => read.push(slot),
                _ => {}
            }
        }
        read.extend(unit.tables.eaches.iter().flat_map(|each| each.cursors).map(|(slot, _)| slot));
        read.sort_unstable();
        read.dedup();
        let mut state = State { is_steered: true, ..State::new(limits) };
        state.fit(&unit);
        inputs.iter().enumerate().for_each(|(slot, text)| state.slots.set_input(slot, text));
        let taken_by = unit.tables.pools.iter().map(|pool| vec![0; pool.count as usize]).collect();
        let (path, taken, description) = Default::default();
        Self {
            root: Arc::new(unit),
            original,
            read,
            state,
            path,
            has_begun: false,
            taken_by,
            taken,
            description,
            work: 0,
        }
    }

    /// Starts again from the first, with this limit on open frames.
    pub fn restart(&mut self, max_frames: usize) {
        self.state.frames = Frames::new(max_frames);
        self.state.fit(&self.root);
        self.path.clear();
        self.has_begun = false;
    }

    /// The steps that all runs have taken.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Runs the next derivation, if there is one. Before each draw that no run has come to in this way, asks `is_new`.
    pub fn next(&mut self, is_new: Option<IsNew<'_>>) -> Option<Derivation<'_>> {
        if std::mem::replace(&mut self.has_begun, true) {
            while self.path.pop_if(|decision| decision.index == decision.last).is_some() {}
            self.path.last_mut()?.index += 1;
        }
        self.state.out.clear();
        self.state.start_item();
        self.taken.clear();
        let (root, mut current) = (self.root.clone(), None);
        let mut pc = root.functions[0].address as usize;
        let outcome = self.run(&root, &mut current, &mut pc, is_new);
        let state = &mut self.state;
        self.work += 1 + (state.limits.max_steps - state.fuel) + (state.out.len() / BYTES_PER_STEP) as u64;
        Some(match outcome {
            Ok(true) => {
                state.interrupted = false;
                Derivation::Item(state.out.as_str())
            }
            Ok(false) => Derivation::Skipped,
            Err(Fault::Frames) => Derivation::TooDeep,
            Err(fault) => Derivation::Failed(state.explain(fault, &root, current.as_ref().unwrap_or(&root), pc)),
        })
    }

    /// Says whether the item is complete, and was not skipped.
    fn run(
        &mut self,
        root: &Bytecode,
        current: &mut Option<Arc<Bytecode>>,
        pc: &mut usize,
        mut is_new: Option<IsNew<'_>>,
    ) -> Result<bool, Fault> {
        let mut draws = 0;
        loop {
            let (state, unit) = (&mut self.state, current.as_deref().unwrap_or(root));
            let instr = match state.run_text(unit, pc)? {
                Stop::Done => return Ok(state.out.check().map(|()| true)?),
                // The one true `Exit` is at address 0.
                Stop::Exit if *pc > 1 => self.original[*pc - 1],
                Stop::Choose => unit.code[*pc - 1],
                Stop::Exit => {
                    (*current, *pc) = state.leave_unit();
                    continue;
                }
                Stop::Expand => {
                    state.expand(root, current, pc)?;
                    continue;
                }
                Stop::CallRoot(function) => {
                    if let Some(address) = state.enter_unit(root, function as usize, current.clone(), *pc)? {
                        (*current, *pc) = (None, address);
                    }
                    continue;
                }
                _ => unreachable!("a grammar has no template"),
            };
            // Code that was compiled at run time has no lasting name, so a state inside it is never described.
            if draws == self.path.len()
                && state.callers.is_empty()
                && let Some(is_new) = &mut is_new
                && !is_new(self.describe(*pc))
            {
                return Ok(false);
            }
            self.draw(root, instr, draws, pc)?;
            draws += 1;
        }
    }

    /// Does what `instr` does when draw number `number` goes as the path says.
    fn draw(&mut self, root: &Bytecode, instr: Instr, number: usize, pc: &mut usize) -> Result<(), Fault> {
        let (tables, path) = (&root.tables, &mut self.path);
        let has_weight = |weights: &Weights, index: u32| weights.weight(index as usize) > 0;
        let target = |targets: u32, index: u32| tables.targets[(targets + index) as usize] as usize;
        let some = "a choice has an alternative";
        match instr {
            Instr::Choice { targets, count } => {
                *pc = target(targets, decide(path, number, count, |_| true).expect(some))
            }
            Instr::ChoiceWeighted { targets, weights } => {
                let weights = &tables.weights[weights as usize];
                let index = decide(path, number, weights.count() as u32, |index| has_weight(weights, index));
                *pc = target(targets, index.expect(some));
            }
            Instr::DrawUnique { slot, pool: id } => {
                let (pool, taken_by, item) =
                    (&tables.pools[id as usize], &mut self.taken_by[id as usize], self.state.item);
                let is_left = |index: u32| {
                    taken_by[index as usize] != item && pool.weights.as_ref().is_none_or(|all| has_weight(all, index))
                };
                let index = decide(path, number, pool.count, is_left).ok_or_else(|| exhausted(&pool.name))?;
                taken_by[index as usize] = item;
                self.taken.push((id, index));
                self.state.slots.heads.set_index(slot, index);
            }
            Instr::Top { stack } => {
                let index = decide(path, number, self.state.stacks.top_len(stack) as u32, |_| true);
                self.state.write_entry(stack, index.expect(some) as usize)?;
            }
            _ => unreachable!("nothing else draws in an unoptimised grammar"),
        }
        self.work += 1;
        Ok(())
    }

    /// All that the rest of the item depends on, and what it has written.
    fn describe(&mut self, pc: usize) -> &[u8] {
        let Self { state, description, taken, .. } = self;
        description.clear();
        let mut writer = Description(description);
        taken.sort_unstable();
        writer.numbers(state.frames.returns().iter().copied().chain([pc as u32]));
        writer.numbers(state.marks.iter().map(|&mark| mark as u32));
        writer.numbers(taken.iter().flat_map(|&(pool, index)| [pool, index]));
        writer.text(state.out.as_str());
        state.slots.describe(&self.read, &mut writer);
        state.stacks.describe(&mut writer);
        self.work += (description.len() / BYTES_PER_STEP) as u64;
        description
    }
}

/// Decision number `number` of `path`, among those of `count` alternatives that are open. `None` if none is.
fn decide(path: &mut Vec<Decision>, number: usize, count: u32, is_open: impl Fn(u32) -> bool) -> Option<u32> {
    if number == path.len() {
        path.push(Decision { index: 0, last: (0..count).rfind(|&index| is_open(index))? });
    }
    let Decision { index, last } = &mut path[number];
    *index = (*index..*last).find(|&index| is_open(index)).unwrap_or(*last);
    Some(*index)
}

/// Writes the parts of a state so that no two states give the same bytes.
pub(super) struct Description<'a>(&'a mut Vec<u8>);

impl Description<'_> {
    /// Numbers below `u32::MAX`.
    pub(super) fn numbers(&mut self, numbers: impl IntoIterator<Item = u32>) {
        numbers.into_iter().chain([u32::MAX]).for_each(|number| self.0.extend(number.to_le_bytes()));
    }

    pub(super) fn text(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
        // No UTF-8 has this byte.
        self.0.push(0xff);
    }
}
