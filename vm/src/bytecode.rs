//! A unit of compiled code with its tables: all that the machine needs to run it and to explain its errors.

use std::sync::Arc;

use lasso::{RodeoResolver, Spur};

use crate::buffer::{Cell, Cells, ManyCells};
use crate::diagnostic::Diagnostic;
use crate::draw::Weights;
use crate::expand::Expander;
use crate::instr::Instr;
use crate::operand::ValueTables;
use crate::pipe::Processor;
use crate::source::{Sources, Span};
use crate::unique::Pool;

/// An interned name.
pub type Symbol = Spur;

/// A unit of compiled code. Immutable, and shared by all threads.
#[derive(Debug)]
pub struct Bytecode {
    /// The instructions. The first is [`Instr::Exit`].
    pub code: Vec<Instr>,
    /// For each instruction, its entry in `sites`.
    pub code_sites: Vec<u32>,
    /// The functions in the order of their addresses. An item starts at the first.
    pub functions: Vec<Function>,
    /// What operands refer to.
    pub tables: Tables,
    /// The state that the code needs.
    pub layout: Layout,
    /// Places in the source.
    pub sites: Vec<Site>,
    /// The names of functions and slots.
    pub symbols: RodeoResolver,
    /// The files that `sites` point into.
    pub sources: Sources,
    /// What [`Instr::Expand`] calls.
    pub expander: Option<Arc<dyn Expander>>,
}

/// The constants of a unit.
#[derive(Debug, Default)]
pub struct Tables {
    /// The literals outside runs. Those of one table are neighbours.
    pub cells: Vec<Cell>,
    /// The text of long cells.
    pub long_texts: Vec<Box<str>>,
    /// The picks of each [`Instr::Run`].
    pub runs: Vec<Box<[Pick]>>,
    /// The arms of each [`Instr::Scan`], in order: the greatest draw that selects one, and its address.
    pub scans: Vec<Box<[(u64, u32)]>>,
    /// The addresses of choices.
    pub targets: Vec<u32>,
    /// The weights of choices.
    pub weights: Vec<Arc<Weights>>,
    /// The choices that are drawn from uniquely.
    pub pools: Vec<Pool>,
    /// The processors of pipes.
    pub processors: Vec<Arc<Processor>>,
    /// Loops over static data.
    pub eaches: Vec<Each>,
    /// The errors of [`Instr::Fail`].
    pub failures: Vec<Diagnostic>,
    /// What the instructions of a template refer to.
    pub values: ValueTables,
}

impl Tables {
    /// Adds a cell for `text`, and gives its index.
    pub fn add_literal(&mut self, text: &str) -> u32 {
        self.cells.push(Cell::short(text).unwrap_or_else(|| {
            self.long_texts.push(text.into());
            Cell::long(self.long_texts.len() as u32 - 1)
        }));
        self.cells.len() as u32 - 1
    }

    /// The text of a cell of this unit.
    pub fn text<'a>(&'a self, cell: &'a Cell) -> &'a str {
        cell.long_id().map_or_else(|| cell.as_str(), |id| &self.long_texts[id as usize])
    }
}

/// The state that a unit needs from the machine.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The name of each slot. The inputs come first.
    pub slots: Vec<Symbol>,
    /// For each counter, what happens when its function is entered again.
    pub counters: Vec<Reentry>,
}

/// What happens when a function is entered while it is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reentry {
    /// It runs.
    Free,
    /// The item fails.
    Cycle,
    /// It runs, unless more than this many of its frames are open; then it writes nothing.
    Depth(u32),
}

/// Where a function starts.
#[derive(Clone, Copy, Debug)]
pub struct Function {
    /// Its name.
    pub name: Symbol,
    /// Its first instruction.
    pub address: u32,
    /// The steps that a call costs.
    pub steps: u32,
    /// Its counter, if it can reach itself.
    pub counter: Option<u32>,
}

/// One part of an [`Instr::Run`]: it writes one short literal.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Pick {
    /// The one that a uniform draw selects.
    Uniform(Cells),
    /// This one.
    Text(Box<Cell>),
    /// The one that a draw or a slot selects. It has a variant of its own so that the commoner two are found sooner.
    Other(Index, Outcomes),
}

/// Where a [`Pick::Other`] gets its index.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Index {
    /// From a slot.
    Slot(u32),
    /// From a draw, by these weights if there are any. The slot, if there is one, keeps it.
    Draw { weights: Option<Arc<Weights>>, keep: Option<u32> },
}

/// What a [`Pick::Other`] selects among.
#[derive(Clone, Debug)]
pub enum Outcomes {
    /// Literals.
    Literals(Cells),
    /// A great many literals.
    Many(Arc<ManyCells>),
    /// Tables, from one of which a uniform draw then selects, unless it has one literal.
    Tables(Box<[Cells]>),
}

/// A stack of pushed lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackId {
    /// Which it is, in every unit that runs with this one.
    pub number: u32,
    /// Its name in a disassembly.
    pub name: Symbol,
}

/// A loop over static data. The data itself is compiled into tables, which the cursors index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Each {
    /// The number of turns.
    pub count: u32,
    /// Slots, each with its index in the first turn. The index goes up by one a turn, and the slot is restored after.
    pub cursors: [(u32, u32); 2],
}

/// A place in the source, with the inlined calls that lead to it.
#[derive(Clone, Copy, Debug)]
pub enum Site {
    /// One place.
    At {
        /// What to mark. Without one, the caller's place is marked.
        span: Option<Span>,
        /// The rule that is called there, for the chain in an error.
        callee: Option<Symbol>,
    },
    /// Site `inner`, in code that was inlined at site `call`.
    Inlined {
        /// The call that is gone.
        call: u32,
        /// The place within the callee.
        inner: u32,
    },
}
