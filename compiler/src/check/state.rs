//! What is known of an item's bindings and unique pools at one point, over all the paths that lead there.

use std::collections::BTreeMap;

use lacevm_vm::Span;

use super::samples::Samples;

/// Whether a slot is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Set {
    #[default]
    Never,
    Maybe,
    Always,
}

/// What is known of a slot, or of a pool.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub set: Set,
    pub samples: Samples,
    /// A number of unique draws that some path makes, and the place of the last.
    pub draws: (u32, Option<Span>),
}

/// The cells that each alternative of a branch has changed, with what it left in them.
#[derive(Default)]
pub struct Outcomes {
    changes: BTreeMap<usize, Vec<Cell>>,
    alternatives: usize,
}

impl Outcomes {
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }
}

/// Cells, with a trail so that one alternative can be undone before the next.
pub struct State {
    cells: Vec<Cell>,
    trail: Vec<(usize, Cell)>,
}

impl State {
    pub fn new(cells: usize) -> Self {
        Self { cells: vec![Cell::default(); cells], trail: Vec::new() }
    }

    pub fn get(&self, index: usize) -> &Cell {
        &self.cells[index]
    }

    pub fn set(&mut self, index: usize, cell: Cell) {
        self.trail.push((index, std::mem::replace(&mut self.cells[index], cell)));
    }

    /// A point that [`State::undo`] can go back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Ends an alternative that began at `mark`. Gives the work that took.
    pub fn undo(&mut self, mark: usize, outcomes: &mut Outcomes) -> usize {
        let work = self.trail.len() - mark;
        let mut left = BTreeMap::new();
        for (index, before) in self.trail.drain(mark..).rev() {
            let after = std::mem::replace(&mut self.cells[index], before);
            left.entry(index).or_insert(after);
        }
        left.into_iter().for_each(|(index, cell)| outcomes.changes.entry(index).or_default().push(cell));
        outcomes.alternatives += 1;
        work
    }

    /// Goes on from any of the alternatives, and gives the cells that changed. If it is `certain` that each of them can
    /// be taken, a pool has the most draws that any made; otherwise only the fewest are sure.
    pub fn join(&mut self, outcomes: Outcomes, certain: bool) -> Vec<usize> {
        let changed = outcomes.changes.keys().copied().collect();
        for (index, mut cells) in outcomes.changes {
            if cells.len() < outcomes.alternatives {
                cells.push(self.cells[index].clone());
            }
            let set = if cells.iter().all(|cell| cell.set == cells[0].set) { cells[0].set } else { Set::Maybe };
            let draws = cells.iter().map(|cell| cell.draws);
            let draws = if certain { draws.max() } else { draws.min() }.unwrap_or_default();
            let samples = Samples::either(&cells.into_iter().map(|cell| cell.samples).collect::<Vec<_>>());
            self.set(index, Cell { set, samples, draws });
        }
        changed
    }
}
