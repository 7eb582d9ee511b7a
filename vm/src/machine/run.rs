//! The inner loop of [`Instr::Run`](crate::Instr::Run), where bulk generation spends most of its time.

use super::slots::Slots;
use crate::buffer::{Buffer, Cell, Full};
use crate::bytecode::{Outcomes, Pick};
use crate::draw::{Draws, scale};

/// Writes one literal for each pick.
#[inline(never)]
pub(super) fn run(picks: &[Pick], draws: &mut Draws, slots: &mut Slots, out: &mut Buffer) -> Result<(), Full> {
    out.push_cells(
        picks,
        #[inline(always)]
        |pick| find(pick, draws, slots),
    )
}

#[inline(always)]
fn find<'a>(pick: &'a Pick, draws: &mut Draws, slots: &mut Slots) -> &'a Cell {
    if let Pick::Uniform(cells) = pick {
        return &cells[draws.below(cells.len() as u64) as usize];
    }
    std::hint::cold_path();
    match pick {
        Pick::Uniform(_) => unreachable!(),
        Pick::Lookup(slot, cells) => &cells[(slots.index_or_any(*slot) as usize).min(cells.len() - 1)],
        Pick::Drawn(slot, weights, outcomes) => {
            let draw = draws.take();
            let select = |count: usize| match weights {
                Some(weights) => weights.select(draw),
                None => scale(draw, count as u64) as usize,
            };
            match outcomes {
                Outcomes::Literals(cells) => {
                    let index = select(cells.len());
                    slots.keep_index(*slot, index as u32);
                    &cells[index]
                }
                Outcomes::Tables(tables) => {
                    let cells = &tables[select(tables.len())];
                    &cells[draws.below_unless_one(cells.len() as u64) as usize]
                }
            }
        }
    }
}
