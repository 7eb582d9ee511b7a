//! Emits straight-line text as one instruction: a run of picks.
//!
//! A run carries the address to continue at. So the arms of a choice that are each one run take the same path through
//! the interpreter, and leave the processor no branch to mispredict.

use std::sync::Arc;

use lacevm_vm::Instr;
use lacevm_vm::buffer::{Cell, Cells, ManyCells, QUEUED};
use lacevm_vm::bytecode::{Index, Outcomes, Pick};

use super::Emitter;
use crate::ir::{Node, Selector, Slot, Table, append};

/// A literal is copied in pieces of a cell each, with no branch on its length, while this many pieces surely hold it.
const MOST_PIECES: usize = 4;
/// A piece ends at a character's end, so it may fall this short of a full cell.
const PIECE: usize = Cell::CAPACITY - 3;
/// A table with more entries is not cut into pieces, which would multiply the cache that it takes.
const MOST_ENTRIES_CUT: usize = 256;
/// The cells of a table this long are unlikely to be in a core's own cache.
const MANY: usize = 8192;

fn is_drawn(selector: &Selector) -> bool {
    matches!(selector, Selector::Uniform | Selector::Weighted(_))
}

fn draw(selector: &Selector, keep: Option<Slot>) -> Index {
    Index::Draw { weights: if let Selector::Weighted(weights) = selector { Some(weights.clone()) } else { None }, keep }
}

fn fits_a_run(table: &Table) -> bool {
    table.longest() <= if table.count() <= MOST_ENTRIES_CUT { MOST_PIECES * PIECE } else { Cell::CAPACITY }
}

/// Whether the node is a short literal, or a uniform pick of one.
fn is_one_cell(node: &Node) -> bool {
    match node {
        Node::Text(text) => text.len() <= Cell::CAPACITY,
        Node::Pick { selector: Selector::Uniform, table } => table.longest() <= Cell::CAPACITY,
        _ => false,
    }
}

/// The first piece of `text`, which loses it.
fn cut_piece(text: &mut &str) -> Cell {
    let (piece, rest) = text.split_at(text.floor_char_boundary(Cell::CAPACITY));
    *text = rest;
    Cell::of(piece)
}

impl Emitter {
    /// Emits the parts, with the neighbouring literals and tables among them as runs.
    pub(super) fn sequence(&mut self, mut parts: &[Node]) {
        while let [part, rest @ ..] = parts {
            parts = rest;
            match (part, rest.first()) {
                _ if !self.module.optimized => self.single(part),
                (Node::Text(text), _) if text.len() <= MOST_PIECES * PIECE => {
                    let mut text = text.as_str();
                    while !text.is_empty() {
                        self.run.push(Pick::Text(Box::new(cut_piece(&mut text))));
                    }
                }
                (Node::Pick { selector, table }, _) if fits_a_run(table) => self.add_table(table, selector, None),
                (Node::Draw { slot, selector, .. }, Some(Node::Pick { selector: Selector::Index(read), table }))
                    if slot == read && is_drawn(selector) && fits_a_run(table) =>
                {
                    self.add_table(table, selector, Some(*slot));
                    parts = &rest[1..];
                }
                (Node::Choice { selector, arms }, _) if is_drawn(selector) && arms.iter().all(is_one_cell) => {
                    let tables = arms.iter().map(|arm| match arm {
                        Node::Pick { table, .. } => self.pieces(table)[0].clone(),
                        _ => arm.as_text().map(Cell::of).into_iter().collect(),
                    });
                    let tables = Outcomes::Tables(tables.collect());
                    self.run.push(Pick::Other(draw(selector, None), tables));
                }
                _ => {
                    self.end_run();
                    self.single(part);
                }
            }
        }
        self.end_run();
    }

    fn end_run(&mut self) {
        let picks = std::mem::take(&mut self.run);
        match &picks[..] {
            [] => {}
            // As an instruction of its own, it does not make the interpreter change loops between two that edit text.
            [Pick::Text(cell)] if self.follows_an_edit() => self.text(cell.as_str()),
            _ => {
                for picks in picks.chunks(QUEUED / 2) {
                    let run = append(&mut self.tables.runs, picks.into());
                    self.push(Instr::Run { run, next: self.here() + 1 });
                }
            }
        }
    }

    fn follows_an_edit(&self) -> bool {
        matches!(self.code.last(), Some(Instr::Pipe { .. } | Instr::Overwrite { .. } | Instr::Top { .. }))
    }

    /// Adds the picks that write an entry of `table`, and leave its index in `keep` if that is given.
    fn add_table(&mut self, table: &Arc<Table>, selector: &Selector, keep: Option<Slot>) {
        let pieces = self.pieces(table);
        let many = (table.count() >= MANY).then(|| {
            self.many
                .entry(Arc::as_ptr(table).addr())
                .or_insert_with(|| Arc::new(ManyCells::new(pieces[0].clone())))
                .clone()
        });
        let outcomes = |cells| many.clone().map_or(Outcomes::Literals(cells), Outcomes::Many);
        let mut pieces = pieces.iter().cloned();
        let slot = if is_drawn(selector) {
            let slot = keep.or_else(|| (pieces.len() > 1).then(|| self.scratch_slot(0)));
            self.run.extend(pieces.next().map(|cells| match (selector, slot) {
                (Selector::Uniform, None) if many.is_none() => Pick::Uniform(cells),
                _ => Pick::Other(draw(selector, slot), outcomes(cells)),
            }));
            slot
        } else {
            if !matches!(selector, Selector::Index(_)) {
                self.end_run();
            }
            Some(self.index(selector, table.count() as u32, 0))
        };
        if let Some(slot) = slot {
            self.run.extend(pieces.map(|cells| Pick::Other(Index::Slot(slot), outcomes(cells))));
        }
    }

    /// The first piece of each entry, then the second of each, and so on.
    fn pieces(&mut self, table: &Arc<Table>) -> Arc<[Cells]> {
        let cut = || {
            if table.longest() <= Cell::CAPACITY {
                return Arc::from([table.iter().map(Cell::of).collect::<Cells>()]);
            }
            let (mut entries, mut pieces): (Vec<_>, Vec<Cells>) = (table.iter().collect(), Vec::new());
            while pieces.is_empty() || entries.iter().any(|rest| !rest.is_empty()) {
                pieces.push(entries.iter_mut().map(cut_piece).collect());
            }
            pieces.into()
        };
        self.pieces.entry(Arc::as_ptr(table).addr()).or_insert_with(cut).clone()
    }
}
