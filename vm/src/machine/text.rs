//! The interpreter's loop over the instructions that draw and write text.

use super::run::run;
use super::{Fault, State, Stop};
use crate::bytecode::{Bytecode, Tables};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::draw::Draws;
use crate::instr::Instr;
use crate::pipe::Processor;

/// Bytes of a processor's input and output that cost one step.
const PIPED_BYTES_PER_STEP: usize = 8;

impl State {
    /// Runs from `*pc`, and leaves there the address after the last instruction that it began.
    #[inline(never)]
    pub(super) fn run_text(&mut self, unit: &Bytecode, pc: &mut usize) -> Result<Stop, Fault> {
        let (mut next, mut draws) = (*pc, self.draws.clone());
        let stop = self.text_loop(unit, &mut next, &mut draws);
        (*pc, self.draws) = (next, draws);
        stop
    }

    #[inline(always)]
    fn text_loop(&mut self, unit: &Bytecode, pc: &mut usize, draws: &mut Draws) -> Result<Stop, Fault> {
        let tables = &unit.tables;
        let target = |targets: u32, index: usize| tables.targets[targets as usize + index] as usize;
        let weighted = |weights: u32, draw: u64| tables.weights[weights as usize].select(draw);
        let mut forked = 0;
        loop {
            let instr = &unit.code[*pc];
            *pc += 1;
            match *instr {
                Instr::Text { cell } => self.write(tables, cell, 0)?,
                Instr::Lookup { cells, slot, .. } => self.write(tables, cells, self.slots.index(slot) as usize)?,
                Instr::Run { start, end, next } => {
                    run(&tables.picks[start as usize..end as usize], draws, &mut self.slots, &mut self.out)?;
                    *pc = next as usize;
                }

                Instr::Choice { targets, count } => *pc = target(targets, draws.below(count.into()) as usize),
                Instr::ChoiceWeighted { targets, weights } => *pc = target(targets, weighted(weights, draws.take())),
                Instr::Fork { last, target } => {
                    forked = draws.take();
                    fork(pc, forked > last, target);
                }
                Instr::ForkAgain { last, target } => fork(pc, forked > last, target),
                Instr::Switch { targets, slot, .. } => *pc = target(targets, self.slots.index(slot) as usize),

                Instr::Draw { slot, count } => self.slots.set_index(slot, draws.below(count.into()) as u32),
                Instr::DrawWeighted { slot, weights } => {
                    self.slots.set_index(slot, weighted(weights, draws.take()) as u32)
                }
                Instr::DrawUnique { slot, pool } => {
                    let (remaining, pool) = (&mut self.pools[pool as usize], &tables.pools[pool as usize]);
                    let index = remaining.take(pool, self.item, draws);
                    self.slots.set_index(slot, index.ok_or_else(|| exhausted(&pool.name))?);
                }
                Instr::Combine { slot, high, low, count } => {
                    self.slots.set_index(slot, self.slots.index(high) * u32::from(count) + self.slots.index(low));
                }

                Instr::Mark => self.marks.push(self.out.len()),
                Instr::Pipe { processor } => self.pipe(&tables.processors[processor as usize])?,
                Instr::Bind { slot, end } if self.slots.is_set(slot) => *pc = end as usize,
                Instr::Bind { .. } => self.marks.push(self.out.len()),
                Instr::Overwrite { slot } => self.store(slot)?,
                Instr::OverwriteScoped { slot, local } => {
                    let slot = self.slots.scope(slot, local);
                    self.store(slot)?;
                }
                Instr::Load { slot } => self.slots.load(slot, &mut self.out)?,

                Instr::Push { stack, count } => self.push_list(stack, count)?,
                Instr::Pop { stack } => self.pop_list(stack),
                Instr::Top { stack } => {
                    self.draws = draws.clone();
                    if !self.write_top(stack)? {
                        return Ok(Stop::Choose);
                    }
                    *draws = self.draws.clone();
                }
                Instr::JumpIfEmpty { stack, target } => {
                    if self.stacks.is_empty(stack) {
                        *pc = target as usize;
                    }
                }
                Instr::Expand => return Ok(Stop::Expand),
                Instr::CallRoot { function } => return Ok(Stop::CallRoot(function)),

                Instr::Jump { target } => *pc = target as usize,
                Instr::JumpIfUnset { slot, target } => {
                    if !self.slots.is_set(slot) {
                        *pc = target as usize;
                    }
                }
                Instr::Each { each } => self.slots.start_loop(&tables.eaches[each as usize]),
                Instr::Next { each, target, steps } => {
                    self.charge(steps.into())?;
                    if self.slots.next_turn(&tables.eaches[each as usize], &mut self.out) {
                        *pc = target as usize;
                    }
                }

                Instr::Call { target, steps } => {
                    self.charge(steps.into())?;
                    self.frames.push(std::mem::replace(pc, target as usize));
                }
                Instr::Enter { target, steps, counter } => {
                    self.charge(steps.into())?;
                    if self.frames.open(counter)? {
                        self.frames.push(std::mem::replace(pc, target as usize));
                    }
                }
                Instr::Leave { counter } => {
                    self.frames.close(counter);
                    *pc = self.frames.pop().expect("`Enter` pushed a frame");
                }
                Instr::Return => match self.frames.pop() {
                    Some(resume) => *pc = resume,
                    None => return Ok(Stop::Done),
                },
                Instr::Template { end } => {
                    *pc = end as usize;
                    return Ok(Stop::Template);
                }
                Instr::Exit => return Ok(Stop::Exit),
                Instr::Fail { failure } => return Err(tables.failures[failure as usize].clone().into()),
                _ => unreachable!("only a template has {instr:?}"),
            }
        }
    }

    /// Writes literal number `index` from `cells` on.
    #[inline]
    pub(super) fn write(&mut self, tables: &Tables, cells: u32, index: usize) -> Result<(), Fault> {
        let cell = &tables.cells[cells as usize + index];
        match cell.long_id() {
            None => Ok(self.out.push_cell(cell)?),
            Some(id) => Ok(self.out.push_str(&tables.long_texts[id as usize])?),
        }
    }

    #[inline]
    pub(super) fn pop_mark(&mut self) -> usize {
        self.marks.pop().expect("the emitter pairs each mark with its use")
    }

    #[inline]
    fn store(&mut self, slot: u32) -> Result<(), Fault> {
        let mark = self.pop_mark();
        let steps = self.slots.store(slot, &mut self.out, mark)?;
        self.charge(steps)
    }

    #[inline(never)]
    fn pipe(&mut self, processor: &Processor) -> Result<(), Fault> {
        let mark = self.pop_mark();
        self.out.check()?;
        self.charge(((self.out.len() - mark) / PIPED_BYTES_PER_STEP) as u64)?;
        if processor.shortcut.is_some_and(|shortcut| shortcut(&mut self.out, mark)) {
            return Ok(());
        }
        self.scratch.clear();
        processor.apply(self.out.since(mark), &mut self.scratch).map_err(|refusal| processor.failure(&refusal))?;
        self.charge((self.scratch.len() / PIPED_BYTES_PER_STEP) as u64)?;
        self.out.truncate(mark);
        Ok(self.out.push_str(&self.scratch)?)
    }
}

/// Jumps by a real branch. A conditional move would only put off the misprediction to the next dispatch.
#[inline(always)]
fn fork(pc: &mut usize, taken: bool, target: u32) {
    if taken {
        std::hint::cold_path();
        *pc = target as usize;
    }
}

#[cold]
pub(super) fn exhausted(rule: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::Exhausted, format!("exhausted unique choice: {rule}"))
}
