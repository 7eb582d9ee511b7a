//! Compiles pushed text that holds tags or actions, when the machine comes to it.

use std::sync::Arc;

use foldhash::HashMap;
use lacevm_vm::expand::Expander;
use lacevm_vm::{Bytecode, Diagnostic};

use super::plan::Plan;
use super::syntax::Names;
use super::{lower, parse, scan};
use crate::emit::emit;

/// The steps that compiling costs: once, and for each character that can start a node.
const STEPS_PER_FRAGMENT: u64 = 256;
const STEPS_PER_NODE: u64 = 64;
/// The bound on the cache, in those steps, which are also a fair measure of a fragment's size.
const CACHED_STEPS: u64 = 1 << 18;

/// One machine's compiled fragments.
#[derive(Debug)]
pub(super) struct Fragments {
    plan: Arc<Plan>,
    /// Goes on to the names that only pushed text uses. They number stacks, so they must last for the item.
    names: Names,
    cache: HashMap<Box<str>, Arc<Bytecode>>,
    /// The cost of what `cache` holds, and of all that has added to `names`.
    cached: u64,
    named: u64,
    item: u64,
}

impl Fragments {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { names: Names::above(&plan.names), plan, cache: HashMap::default(), cached: 0, named: 0, item: 0 }
    }
}

fn cost(text: &str) -> u64 {
    let nodes = text.bytes().filter(|byte| b"#[.,".contains(byte)).count();
    STEPS_PER_FRAGMENT + STEPS_PER_NODE * nodes as u64 + text.len() as u64
}

impl Expander for Fragments {
    fn fork(&self) -> Box<dyn Expander> {
        Box::new(Self::new(self.plan.clone()))
    }

    fn steps(&self, text: &str) -> Option<u64> {
        let has_special = text.bytes().fold(false, |found, byte| found | scan::is_special(byte));
        has_special.then(|| if scan::is_plain(text) { 1 + text.len() as u64 / 4 } else { cost(text) })
    }

    fn expand(&mut self, text: &str, item: u64, out: &mut String) -> Result<Option<Arc<Bytecode>>, Diagnostic> {
        if scan::is_plain(text) {
            scan::expand_plain(text, out);
            return Ok(None);
        }
        if std::mem::replace(&mut self.item, item) != item && self.named > CACHED_STEPS {
            *self = Self { item, ..Self::new(self.plan.clone()) };
        }
        if let Some(unit) = self.cache.get(text) {
            return Ok(Some(unit.clone()));
        }
        self.named += cost(text);
        let rule = parse::unplaced(text, &mut self.names)?;
        let unit = Arc::new(emit(lower::fragment(&rule, &self.plan, &self.names)));
        if self.cached > CACHED_STEPS {
            self.cache.clear();
            self.cached = 0;
        }
        self.cached += cost(text);
        self.cache.insert(text.into(), unit.clone());
        Ok(Some(unit))
    }
}
