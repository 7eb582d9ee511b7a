//! The innermost loop, where bulk generation spends its time: the instructions that select short literals and steer.
//!
//! It calls nothing, so that the draws and the queue can stay in registers. Whatever would need a call, such as a
//! stack that is full or an error to build, makes it stop, and `text.rs` takes that instruction.

use super::slots::Heads;
use super::{Fault, State};
use crate::buffer::{Entries, Measured, Queue};
use crate::bytecode::{Bytecode, Index, Outcomes, Pick};
use crate::draw::{Draws, scale};
use crate::instr::Instr;

impl State {
    /// Runs from `*pc`, and leaves there the address after the first instruction that it does not run.
    #[inline(always)]
    pub(super) fn select(&mut self, unit: &Bytecode, pc: &mut usize) -> Result<(), Fault> {
        let Self { out, marks, frames, fuel, .. } = self;
        let (heads, texts) = self.slots.split();
        let tables = &unit.tables;
        let target = |targets: u32, index: usize| tables.targets[targets as usize + index] as usize;
        let weighted = |weights: u32, draw: u64| tables.weights[weights as usize].select(draw);
        let mut entries = Entries::default();
        let mut queue = Queue::new(&mut entries);
        let (mut next, mut draws) = (*pc, self.draws.clone());
        let outcome = loop {
            let instr = &unit.code[next];
            next += 1;
            match *instr {
                Instr::Run { run, next: after } if queue.fits(tables.runs[run as usize].len()) => {
                    queue.extend(
                        &tables.runs[run as usize],
                        #[inline(always)]
                        |pick| find(pick, &mut draws, heads),
                    );
                    next = after as usize;
                }
                Instr::Text { cell } if queue.push(&tables.cells[cell as usize]) => {}
                Instr::Lookup { cells, slot, .. }
                    if queue.push(&tables.cells[(cells + heads.index(slot)) as usize]) => {}
                Instr::Load { slot } if queue.push(&texts[slot as usize].cell) => {}

                Instr::Choice { targets, count } => next = target(targets, draws.below(count.into()) as usize),
                Instr::ChoiceWeighted { targets, weights } => next = target(targets, weighted(weights, draws.take())),
                Instr::Fork { last, target } => fork(&mut next, draws.take() > last, target),
                Instr::Scan { scan } => {
                    let draw = draws.take();
                    let arm = tables.scans[scan as usize].iter().find(|(last, _)| draw <= *last);
                    next = arm.expect("the last arm takes any draw").1 as usize;
                }
                Instr::Switch { targets, slot, .. } => next = target(targets, heads.index(slot) as usize),

                Instr::Draw { slot, count } => heads.set_index(slot, draws.below(count.into()) as u32),
                Instr::DrawWeighted { slot, weights } => heads.set_index(slot, weighted(weights, draws.take()) as u32),
                Instr::DrawUnique { slot, pool } => {
                    let (remaining, pool) = (&mut self.pools[pool as usize], &tables.pools[pool as usize]);
                    let Some(index) = remaining.take_from_few(pool, self.item, &mut draws) else { break Ok(()) };
                    heads.set_index(slot, index);
                }
                Instr::Combine { slot, high, low, count } => {
                    heads.set_index(slot, heads.index(high) * u32::from(count) + heads.index(low));
                }

                Instr::Bind { slot, end } if heads.is_set(slot) => next = end as usize,
                Instr::Mark | Instr::Bind { .. } if marks.len() < marks.capacity() => {
                    marks.push(out.len() + queue.text_len())
                }

                Instr::Jump { target } => next = target as usize,
                Instr::JumpIfUnset { slot, target } => fork(&mut next, !heads.is_set(slot), target),
                Instr::JumpIfEmpty { stack, target } => fork(&mut next, self.stacks.is_empty(stack), target),
                Instr::Call { target, steps } | Instr::Enter { target, steps, .. } if frames.has_room() => {
                    let Some(left) = fuel.checked_sub(steps.into()) else { break Err(Fault::Steps) };
                    *fuel = left;
                    match if let Instr::Enter { counter, .. } = *instr { frames.open(counter) } else { Ok(true) } {
                        Ok(true) => frames.push(std::mem::replace(&mut next, target as usize)),
                        Ok(false) => {}
                        Err(fault) => break Err(fault),
                    }
                }
                Instr::Leave { counter } => {
                    frames.close(counter);
                    next = frames.pop().expect("`Enter` pushed a frame");
                }
                Instr::Return if let Some(resume) = frames.pop() => next = resume,
                _ => break Ok(()),
            }
        };
        (*pc, self.draws) = (next, draws);
        outcome?;
        Ok(queue.drain(out)?)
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

/// The literal that `pick` writes.
#[inline(always)]
fn find<'a>(pick: &'a Pick, draws: &mut Draws, heads: &mut Heads) -> Measured<'a> {
    match pick {
        Pick::Uniform(cells) => cells.drawn(draws.take()).into(),
        Pick::Text(cell) => (&**cell).into(),
        Pick::Other(index, Outcomes::Literals(cells)) => (&cells[resolve(index, cells.len(), draws, heads)]).into(),
        Pick::Other(index, Outcomes::Many(many)) => many.fetch(resolve(index, many.cells().len(), draws, heads)),
        Pick::Other(index, Outcomes::Tables(tables)) => {
            let cells = &tables[resolve(index, tables.len(), draws, heads)];
            cells.drawn(draws.take_if(cells.len() > 1)).into()
        }
    }
}

#[inline(always)]
fn resolve(index: &Index, count: usize, draws: &mut Draws, heads: &mut Heads) -> usize {
    match index {
        Index::Slot(slot) => heads.index(*slot) as usize,
        Index::Draw { weights, keep } => {
            let draw = draws.take();
            let index = match weights {
                Some(weights) => weights.select(draw),
                None => scale(draw, count as u64) as usize,
            };
            if let Some(slot) = keep {
                heads.set_index(*slot, index as u32);
            }
            index
        }
    }
}
