//! The loop over the instructions that draw and write text, and those of them that work on the buffer itself.

use super::{Fault, State, Stop};
use crate::buffer::with_best_instructions;
use crate::bytecode::{Bytecode, Tables};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::instr::Instr;
use crate::pipe::Processor;

/// Bytes of a processor's input and output that cost one step.
const PIPED_BYTES_PER_STEP: usize = 8;
/// What running a processor in full costs, however short its text.
const STEPS_PER_TRANSFORM: usize = 4;

impl State {
    /// Runs from `*pc`, and leaves there the address after the last instruction that it began.
    #[inline(always)]
    pub(super) fn run_text(&mut self, unit: &Bytecode, pc: &mut usize) -> Result<Stop, Fault> {
        loop {
            with_best_instructions(
                #[inline(always)]
                || self.select(unit, pc),
            )?;
            if let Instr::Return = unit.code[*pc - 1] {
                return Ok(Stop::Done);
            }
            if let Some(stop) = self.edit(unit, pc)? {
                return Ok(stop);
            }
        }
    }

    /// Runs the instruction before `*pc`, and those after it up to one for `select`.
    #[inline(never)]
    fn edit(&mut self, unit: &Bytecode, pc: &mut usize) -> Result<Option<Stop>, Fault> {
        let tables = &unit.tables;
        loop {
            match unit.code[*pc - 1] {
                Instr::Text { cell } => self.write(tables, cell as usize)?,
                Instr::Lookup { cells, slot, .. } => {
                    self.write(tables, cells as usize + self.slots.heads.index(slot) as usize)?
                }

                Instr::DrawUnique { slot, pool } => {
                    let (remaining, pool) = (&mut self.pools[pool as usize], &tables.pools[pool as usize]);
                    let index = remaining.take(pool, self.item, &mut self.draws);
                    self.slots.heads.set_index(slot, index.ok_or_else(|| exhausted(&pool.name))?);
                }

                Instr::Mark => self.marks.push(self.out.len()),
                Instr::Pipe { processor } => self.pipe(&tables.processors[processor as usize])?,
                Instr::Overwrite { slot } => self.store(slot)?,
                Instr::OverwriteScoped { slot, local } => {
                    let slot = self.slots.scope(slot, local);
                    self.store(slot)?;
                }
                Instr::Load { slot } => self.slots.load(slot, &mut self.out)?,

                Instr::Push { stack, count } => self.push_list(stack, count)?,
                Instr::Pop { stack } => self.pop_list(stack),
                Instr::Top { stack } => {
                    if !self.write_top(stack)? {
                        return Ok(Some(Stop::Choose));
                    }
                }
                Instr::Expand => return Ok(Some(Stop::Expand)),
                Instr::CallRoot { function } => return Ok(Some(Stop::CallRoot(function))),

                Instr::Each { each } => self.slots.start_loop(&tables.eaches[each as usize]),
                Instr::Next { each, target, steps } => {
                    self.charge(steps.into())?;
                    if self.slots.next_turn(&tables.eaches[each as usize], &mut self.out) {
                        *pc = target as usize;
                    }
                }
                Instr::Template { end } => {
                    *pc = end as usize;
                    return Ok(Some(Stop::Template));
                }
                Instr::Return if self.frames.returns().is_empty() => return Ok(Some(Stop::Done)),
                Instr::Exit => return Ok(Some(Stop::Exit)),
                Instr::Fail { failure } => return Err(tables.failures[failure as usize].clone().into()),
                _ => {
                    // `select` may have stopped for want of room.
                    self.marks.reserve(1);
                    self.frames.make_room();
                    *pc -= 1;
                    return Ok(None);
                }
            }
            *pc += 1;
        }
    }

    #[inline(always)]
    fn write(&mut self, tables: &Tables, cell: usize) -> Result<(), Fault> {
        let cell = &tables.cells[cell];
        match cell.long_id() {
            None => Ok(self.out.push_cell(cell)?),
            Some(id) => Ok(self.out.push_str(&tables.long_texts[id as usize])?),
        }
    }

    #[inline]
    pub(super) fn pop_mark(&mut self) -> usize {
        self.marks.pop().expect("the emitter pairs each mark with its use")
    }

    #[inline(always)]
    fn store(&mut self, slot: u32) -> Result<(), Fault> {
        let mark = self.pop_mark();
        let steps = self.slots.store(slot, &mut self.out, mark)?;
        self.charge(1 + steps)
    }

    #[inline(always)]
    fn pipe(&mut self, processor: &Processor) -> Result<(), Fault> {
        let mark = self.pop_mark();
        self.out.check()?;
        self.charge(1 + ((self.out.len() - mark) / PIPED_BYTES_PER_STEP) as u64)?;
        if processor.shortcut.is_some_and(|shortcut| shortcut(&mut self.out, mark)) {
            return Ok(());
        }
        self.charge((STEPS_PER_TRANSFORM + (processor.toil)(self.out.since(mark))) as u64)?;
        self.scratch.clear();
        processor.apply(self.out.since(mark), &mut self.scratch).map_err(|refusal| processor.failure(&refusal))?;
        self.charge((self.scratch.len() / PIPED_BYTES_PER_STEP) as u64)?;
        self.out.truncate(mark);
        Ok(self.out.push_str(&self.scratch)?)
    }
}

#[cold]
pub(super) fn exhausted(rule: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::Exhausted, format!("exhausted unique choice: {rule}"))
}
