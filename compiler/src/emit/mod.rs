//! Lays a module out as bytecode.

mod dynamic;
mod jumps;
mod link;
mod runs;
mod stacks;
mod text;

use std::sync::Arc;

use foldhash::HashMap;
use lacevm_vm::buffer::{Cells, ManyCells};
use lacevm_vm::bytecode::{self, Layout, Pick, Tables};
use lacevm_vm::{Bytecode, Instr};

pub use self::link::Linker;
use crate::ir::{CALLER, FunctionId, Module, Node, SiteId, Slot, append};

/// The operations along a function's longest path that one step pays for.
const WORK_PER_STEP: u32 = 8;

/// The operand of a jump or call until its address is known.
const PENDING: u32 = u32::MAX;

/// Emits the functions that the module's exports reach. The exports come first, in order.
pub fn emit(module: Module) -> Bytecode {
    let mut emitter = Emitter::new(module);
    let mut functions = Vec::new();
    while let Some(&id) = emitter.order.get(functions.len()) {
        functions.push(emitter.function(id));
    }

    let Emitter { mut code, code_sites, mut tables, module, .. } = emitter;
    for instr in &mut code {
        if let Instr::Call { target, steps } | Instr::Enter { target, steps, .. } = instr {
            let callee = functions[*target as usize];
            (*target, *steps) = (callee.address, callee.steps);
        }
    }
    tables.pools = module.pools;
    jumps::thread(&mut code, &mut tables);
    Bytecode {
        code,
        code_sites,
        functions,
        tables,
        layout: Layout { slots: module.slots, counters: module.counters },
        sites: module.sites,
        symbols: module.symbols.into_resolver(),
        sources: module.sources,
        expander: module.expander,
    }
}

struct Emitter {
    module: Module,
    code: Vec<Instr>,
    code_sites: Vec<SiteId>,
    tables: Tables,
    /// The functions to emit, and the position of each in that order.
    order: Vec<FunctionId>,
    positions: HashMap<FunctionId, u32>,
    /// The site of instructions that have none of their own.
    site: SiteId,
    constants: text::Constants,
    /// The picks of the run being gathered, and the cells made for each table in a run, by its address.
    run: Vec<Pick>,
    pieces: HashMap<usize, Arc<[Cells]>>,
    many: HashMap<usize, Arc<ManyCells>>,
    /// Slots for indexes that the very next instructions use.
    scratch: Vec<Slot>,
}

impl Emitter {
    fn new(module: Module) -> Self {
        Self {
            code: vec![Instr::Exit],
            code_sites: vec![CALLER],
            tables: Tables::default(),
            order: module.exports.clone(),
            positions: module.exports.iter().copied().zip(0..).collect(),
            site: CALLER,
            constants: text::Constants::default(),
            run: Vec::new(),
            pieces: HashMap::default(),
            many: HashMap::default(),
            scratch: Vec::new(),
            module,
        }
    }

    fn function(&mut self, id: FunctionId) -> bytecode::Function {
        let body = std::mem::take(self.module.body_mut(id));
        let function = self.module.function(id);
        let (name, counter, address) = (function.name, function.counter, self.here());
        self.site = function.site;
        self.node(&body);
        self.push(counter.map_or(Instr::Return, |counter| Instr::Leave { counter }));
        let steps = steps(&body);
        // Constants are known by their addresses, which must not be reused.
        *self.module.body_mut(id) = body;
        bytecode::Function { name, address, steps, counter }
    }

    /// The function's index in [`Bytecode::functions`]. It will be emitted.
    fn position(&mut self, function: FunctionId) -> u32 {
        *self.positions.entry(function).or_insert_with(|| append(&mut self.order, function))
    }

    fn here(&self) -> u32 {
        self.code.len() as u32
    }

    /// Adds an instruction, and gives its address.
    fn push(&mut self, instr: Instr) -> u32 {
        self.push_at(instr, self.site)
    }

    fn push_at(&mut self, instr: Instr, site: SiteId) -> u32 {
        self.code_sites.push(site);
        append(&mut self.code, instr)
    }

    /// Makes the jump at `address` go to the next instruction to be added.
    fn land(&mut self, address: u32) {
        let here = self.here();
        *jumps::target(&mut self.code[address as usize]).expect("only a jump lands") = here;
    }
}

/// What one run of `body` costs, apart from its calls and loop turns. Charging for the longest path keeps counting
/// out of straight-line code, and still bounds the time that a step can take.
fn steps(body: &Node) -> u32 {
    fn work(node: &Node) -> u32 {
        let children = node.children().iter().map(work);
        match node {
            Node::Seq(_) => children.fold(0, u32::saturating_add),
            Node::Stacked { .. } => children.fold(1, u32::saturating_add),
            Node::Each { .. } => 1,
            _ => children.max().unwrap_or(0).saturating_add(1),
        }
    }
    1 + work(body) / WORK_PER_STEP
}
