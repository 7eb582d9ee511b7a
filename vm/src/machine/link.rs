//! Runs a unit that grows as it runs: a function is compiled when an item first calls it.

use std::sync::Arc;

use super::{Machine, Stop};
use crate::bytecode::Bytecode;
use crate::draw::Seed;

impl Machine {
    /// Like [`render`](Self::render), for a unit that no one else holds, whose calls start out as
    /// [`CallRoot`](crate::Instr::CallRoot). `link` is given the address of each that is reached, and puts a real call there.
    ///
    /// Gives the steps that the item took; or nothing, and appends nothing, if it or `link` fails.
    pub fn render_linking(
        &mut self,
        seed: &Seed,
        index: u64,
        link: &mut dyn FnMut(&mut Bytecode, usize) -> Option<()>,
    ) -> Option<u64> {
        let (unit, state) = (Arc::get_mut(&mut self.root)?, &mut self.state);
        let start = state.out.len();
        state.start_item();
        seed.start(index, &mut state.draws);
        let mut pc = unit.functions[0].address as usize;
        loop {
            match state.run_text(unit, &mut pc) {
                Ok(Stop::Done) if state.out.check().is_ok() => {
                    state.interrupted = false;
                    return Some(state.limits.max_steps - state.fuel);
                }
                Ok(Stop::CallRoot(_)) if link(unit, pc - 1).is_some() => {
                    state.fit(unit);
                    pc -= 1;
                }
                _ => {
                    state.out.truncate(start);
                    return None;
                }
            }
        }
    }
}
