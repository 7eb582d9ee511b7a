//! Emits a function when an item first calls it, so that a few items of a large grammar cost only what they reach.
//!
//! ```text
//! call_root 3   =>   enter 120, with function 3 now at address 120
//! ```
//!
//! No pass runs, so every call takes a counted frame and the limits may come sooner. An item that fails for any reason
//! is therefore left to the ordinary bytecode, which also explains the error. So that nobody can tell that the item ran
//! twice, one that comes to an impure processor is given up before it calls it.

use std::mem::{replace, swap};

use foldhash::HashMap;
use lacevm_vm::bytecode::{self, Layout, Reentry, Tables};
use lacevm_vm::draw::Seed;
use lacevm_vm::{Bytecode, Instr, Machine};

use super::Emitter;
use crate::ir::{FunctionId, Node, Shape, append, no_names};
use crate::lang::{Bodies, Frontend};
use crate::{Request, form};

/// What it takes to add to one machine's unit.
pub struct Linker {
    bodies: Box<dyn Bodies>,
    emitter: Emitter,
    linked: HashMap<FunctionId, bytecode::Function>,
    /// The counter of the functions that have none of their own.
    free_counter: u32,
    /// The instructions and cells emitted since the last item.
    work: usize,
}

impl Linker {
    /// A linker and the unit that it will add to, unless `request` has to be compiled as a whole.
    pub fn new(source: &dyn Frontend, request: &Request) -> Option<(Self, Bytecode)> {
        let (mut module, bodies) = source.lower_lazily(request).filter(|_| !request.even_odds)?;
        form::apply(&mut module, request.form);
        let (start, free_counter) = (module.exports[0], append(&mut module.counters, Reentry::Free));
        // It explains no errors, so it has no sites and no names.
        let mut unit = Bytecode {
            code: vec![Instr::Exit],
            code_sites: Vec::new(),
            functions: Vec::new(),
            tables: Tables::default(),
            layout: Layout::default(),
            sites: Vec::new(),
            symbols: no_names().into_resolver(),
            sources: module.sources.clone(),
            expander: None,
        };
        let mut linker =
            Self { bodies, emitter: Emitter::new(module), linked: HashMap::default(), free_counter, work: 0 };
        linker.add(&mut unit, start)?;
        Some((linker, unit))
    }

    /// What an item is.
    pub fn shape(&self) -> Shape {
        self.emitter.module.shape
    }

    /// Appends an item to the output of `machine`, which has this linker's unit, and gives the work that took: steps,
    /// instructions and cells. After `None`, neither is of any further use.
    pub fn render(&mut self, machine: &mut Machine, seed: &Seed, index: u64) -> Option<u64> {
        let steps = machine.render_linking(seed, index, &mut |unit, call| self.link(unit, call))?;
        Some(steps + replace(&mut self.work, 1) as u64)
    }

    fn link(&mut self, unit: &mut Bytecode, call: usize) -> Option<()> {
        let Instr::CallRoot { function: position } = unit.code[call] else { return None };
        let id = self.emitter.order[position as usize];
        let counter = *self.emitter.module.functions[id as usize].counter.get_or_insert(self.free_counter);
        let callee = self.linked.get(&id).copied().or_else(|| self.add(unit, id))?;
        unit.code[call] = Instr::Enter { target: callee.address, steps: callee.steps, counter };
        Some(())
    }

    fn add(&mut self, unit: &mut Bytecode, id: FunctionId) -> Option<bytecode::Function> {
        let emitter = &mut self.emitter;
        self.bodies.lower(&mut emitter.module, id).ok()?;
        let is_impure = |node: &Node| matches!(node, Node::Pipe { processor, .. } if !processor.is_pure());
        if emitter.module.function(id).body.any(&is_impure) {
            return None;
        }

        let size = |unit: &Bytecode| unit.code.len() + unit.tables.cells.len();
        let before = size(unit);
        emitter.exchange(unit);
        let function = emitter.function(id);
        emitter.exchange(unit);
        for instr in &mut unit.code[function.address as usize..] {
            if let Instr::Call { target, .. } | Instr::Enter { target, .. } = *instr {
                *instr = Instr::CallRoot { function: target };
            }
        }
        catch_up(&mut unit.tables.pools, &emitter.module.pools);
        catch_up(&mut unit.layout.slots, &emitter.module.slots);
        catch_up(&mut unit.layout.counters, &emitter.module.counters);
        unit.functions.push(function);
        self.linked.insert(id, function);
        self.work += size(unit) - before;
        Some(function)
    }
}

impl Emitter {
    /// Borrows the unit's code and tables to add to them, or gives them back.
    fn exchange(&mut self, unit: &mut Bytecode) {
        swap(&mut self.code, &mut unit.code);
        swap(&mut self.tables, &mut unit.tables);
    }
}

fn catch_up<T: Clone>(copy: &mut Vec<T>, original: &[T]) {
    copy.extend_from_slice(&original[copy.len()..]);
}
