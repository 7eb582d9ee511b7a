//! Follows every path through a grammar's unoptimised IR at once, and warns of each failure that it meets.
//!
//! This is abstract interpretation: the alternatives of a choice are tried from one state, and their states are joined.
//! A function is walked again for each call that could differ, until a budget is spent; from then on each is walked
//! once, which keeps the time linear. Whatever is then unknown, or in doubt, gives no warning.

mod paths;

use foldhash::HashSet;
use lacevm_vm::bytecode::{Reentry, Site};
use lacevm_vm::pipe::{Law, Processor};
use lacevm_vm::{Diagnostic, ErrorKind, Severity, Span, Symbol};

use self::paths::{Branch, Turn};
use super::facts::Facts;
use super::samples::{KEPT, Samples};
use super::state::{Cell, Outcomes, State};
use crate::ir::{FunctionId, Module, Node, Selector, SiteId, Slot};

/// The steps that may go on walking nodes again: for each node, and in all.
const REPEATS_PER_NODE: usize = 1 << 10;
const MOST_REPEATS: usize = 1 << 20;

/// Each cycle's message can be as long as the grammar.
const MOST_CYCLES: usize = 32;

/// How a module's exports are used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entries {
    /// Items start at the first. The others are unused, and only their own faults count.
    First,
    /// An item may start at any, with inputs that are not known.
    Any,
}

/// The warnings for `module`, which no pass has changed.
pub fn explore(module: &Module, entries: Entries) -> Vec<Diagnostic> {
    let facts = Facts::of(module);
    let mut explorer = Explorer {
        module,
        budget: facts.size + facts.size.saturating_mul(REPEATS_PER_NODE).min(MOST_REPEATS),
        facts,
        steps: 0,
        undone: 0,
        state: State::new(module.slots.len() + module.pools.len()),
        cursors: vec![None; module.slots.len()],
        hidden: Vec::new(),
        visits: vec![Visit::Never; module.functions.len()],
        open: vec![Vec::new(); module.counters.len()],
        frames: Vec::new(),
        tasks: Vec::new(),
        results: Vec::new(),
        doubts: 0,
        blind: false,
        is_start: false,
        reports_cycles: true,
        cycles: HashSet::default(),
        reported: HashSet::default(),
        warnings: Vec::new(),
    };
    for (position, &export) in module.exports.iter().enumerate() {
        explorer.is_start = entries == Entries::First && position == 0;
        explorer.reports_cycles = explorer.is_start || entries == Entries::Any;
        explorer.run(export);
    }
    explorer.warnings
}

/// How a node is walked.
#[derive(Clone, Copy)]
struct Mode {
    /// Whether its texts matter.
    sampled: bool,
    /// Whether it stands directly under a test that may never come out this way.
    guarded: bool,
}

/// What is left to do. Each node leaves its samples on the stack of results.
enum Task<'m> {
    Walk(&'m Node, Mode),
    /// Joins the last two results, and goes on with these parts.
    Sequence(&'m [Node], Mode),
    /// Ends one alternative, and starts the next.
    Branch(Box<Branch<'m>>),
    /// Ends one turn of a loop, and starts the next.
    Turn(Box<Turn<'m>>),
    Pipe(&'m Processor, SiteId),
    Store(Slot, Option<Slot>),
    Return(FunctionId, Mode),
}

#[derive(Clone)]
enum Visit {
    Never,
    Walked,
    Sampled(Samples),
}

struct Frame {
    callee: Option<Symbol>,
    place: Option<Span>,
    doubts: usize,
}

struct Explorer<'m> {
    module: &'m Module,
    facts: Facts,
    steps: usize,
    /// The changes of state that branches have undone, and joined.
    undone: usize,
    budget: usize,
    /// The slots, then the pools.
    state: State,
    cursors: Vec<Option<u32>>,
    /// For each open loop, what the bindings of its turn hide.
    hidden: Vec<Vec<(usize, Cell)>>,
    visits: Vec<Visit>,
    /// The frames that each counter has open.
    open: Vec<Vec<usize>>,
    frames: Vec<Frame>,
    tasks: Vec<Task<'m>>,
    results: Vec<Samples>,
    /// How many of the open alternatives may be impossible.
    doubts: usize,
    /// Whether code that stores has been skipped, so that any slot may hold anything.
    blind: bool,
    is_start: bool,
    reports_cycles: bool,
    cycles: HashSet<u32>,
    /// One warning of a kind at a place is enough.
    reported: HashSet<(ErrorKind, Option<Span>)>,
    warnings: Vec<Diagnostic>,
}

impl<'m> Explorer<'m> {
    fn run(&mut self, export: FunctionId) {
        self.blind = false;
        self.call(export, self.module.function(export).site, Mode { sampled: false, guarded: false });
        while let Some(task) = self.tasks.pop() {
            self.steps += 1;
            match task {
                Task::Walk(node, mode) => self.walk(node, mode),
                Task::Sequence(parts, mode) => {
                    self.join_results();
                    self.sequence(parts, mode);
                }
                Task::Branch(branch) => self.end_alternative(branch),
                Task::Turn(turn) => self.end_turn(turn),
                Task::Pipe(processor, site) => self.pipe(processor, site),
                Task::Store(slot, local) => self.store(slot, local),
                Task::Return(function, mode) => self.leave(function, mode),
            }
        }
        self.results.clear();
        self.state.undo(0, &mut Outcomes::default());
    }

    fn walk(&mut self, node: &'m Node, mode: Mode) {
        let inner = Mode { guarded: false, ..mode };
        match node {
            Node::Text(text) => self.give(text, mode),
            Node::Seq(parts) => {
                self.give("", mode);
                self.sequence(parts, inner);
            }
            Node::Choice { selector, arms } => self.choose(selector, arms, inner),
            Node::Call { function, site } => self.call(*function, *site, inner),
            Node::Pipe { processor, body, site } => {
                let sampled = mode.sampled || matches!(processor.law, Law::Pure);
                self.tasks.extend([Task::Pipe(processor, *site), Task::Walk(body, Mode { sampled, ..inner })]);
            }
            Node::Store { slot, local, value } => {
                let mode = Mode { sampled: self.facts.fallible, ..inner };
                self.tasks.extend([Task::Store(*slot, *local), Task::Walk(value, mode)]);
            }
            Node::Load(slot) if mode.sampled && !self.blind => {
                self.results.push(self.state.get(*slot as usize).samples.clone());
            }
            Node::IfSet { slot, arms } => self.test(*slot, arms, mode),
            Node::Each { each, body } => self.each(*each, body, inner),
            Node::Fail { error, site } if !mode.guarded => {
                self.warn(error.kind, self.place(*site), || (**error).clone());
                self.results.push(Samples::default());
            }
            _ => self.results.push(Samples::default()),
        }
    }

    fn give(&mut self, text: &str, mode: Mode) {
        self.results.push(if mode.sampled { Samples::of(text) } else { Samples::default() });
    }

    fn sequence(&mut self, parts: &'m [Node], mode: Mode) {
        if let [next, rest @ ..] = parts {
            self.tasks.extend([Task::Sequence(rest, mode), Task::Walk(next, mode)]);
        }
    }

    fn join_results(&mut self) {
        let (tail, head) = (self.pop_result(), self.pop_result());
        let joined = head.join(&tail);
        self.steps += joined.texts().len();
        self.results.push(joined);
    }

    fn pop_result(&mut self) -> Samples {
        self.results.pop().expect("each node leaves a result")
    }

    fn pipe(&mut self, processor: &Processor, site: SiteId) {
        let inputs = self.pop_result();
        let tried = match processor.is_pure() {
            true if self.steps < self.budget => inputs.texts().len(),
            true => inputs.texts().len().min(KEPT),
            false => 0,
        };
        self.steps += tried;
        let mut outputs = Vec::new();
        for input in &inputs.texts()[..tried] {
            let mut output = String::new();
            match processor.apply(input, &mut output) {
                Ok(()) => outputs.push(output.into()),
                Err(refusal) => self.warn(ErrorKind::Processor, self.place(site), || {
                    let message = format!("processor {} fails on {input:?}: {refusal}", processor.name);
                    Diagnostic::error(ErrorKind::Processor, message)
                }),
            }
        }
        self.results.push(outputs.into_iter().collect());
    }

    fn call(&mut self, id: FunctionId, site: SiteId, mode: Mode) {
        let (function, effects) = (self.module.function(id), self.facts.effects[id as usize]);
        let callee = if let Site::At { callee, .. } = self.module.sites[site as usize] { callee } else { None };
        let frame = Frame { callee, place: self.place(site), doubts: self.doubts };
        let counter = function.counter.map(|counter| (counter, self.module.counters[counter as usize]));
        match counter.map(|(counter, reentry)| (counter, reentry, &self.open[counter as usize][..])) {
            Some((counter, Reentry::Cycle, &[first, ..])) => return self.cycle(counter, first, frame),
            Some((_, Reentry::Depth(depth), open)) if open.len() > depth as usize => return self.give("", mode),
            _ => {}
        }
        match &self.visits[id as usize] {
            Visit::Never => self.visits[id as usize] = Visit::Walked,
            _ if effects.varies && self.steps < self.budget => {}
            Visit::Sampled(samples) if mode.sampled => return self.results.push(samples.clone()),
            Visit::Walked if mode.sampled && !effects.varies => {
                self.visits[id as usize] = Visit::Sampled(Samples::default())
            }
            _ => {
                if let Node::Choice { selector: Selector::Unique { pool, .. }, .. } = function.body {
                    self.draw(pool, frame.place);
                }
                self.blind |= effects.stores;
                return self.results.push(Samples::default());
            }
        }
        function.counter.inspect(|&counter| self.open[counter as usize].push(self.frames.len()));
        self.frames.push(frame);
        self.tasks.extend([Task::Return(id, mode), Task::Walk(&function.body, mode)]);
    }

    fn leave(&mut self, id: FunctionId, mode: Mode) {
        self.frames.pop();
        self.module.function(id).counter.inspect(|&counter| _ = self.open[counter as usize].pop());
        if mode.sampled && !self.facts.effects[id as usize].varies {
            self.visits[id as usize] = Visit::Sampled(self.results.last().cloned().unwrap_or_default());
        }
    }

    /// A call that would open `last` while `counter` is open in frame number `first`.
    fn cycle(&mut self, counter: u32, first: usize, last: Frame) {
        self.results.push(Samples::default());
        let is_sure = self.reports_cycles && self.frames[first].doubts == last.doubts;
        if is_sure && self.cycles.len() < MOST_CYCLES && self.cycles.insert(counter) {
            let names = self.frames[first..].iter().chain([&last]).filter_map(|frame| frame.callee);
            let names: Vec<&str> = names.map(|name| self.module.symbols.resolve(&name)).collect();
            self.warn(ErrorKind::Cycle, last.place, || {
                Diagnostic::error(ErrorKind::Cycle, format!("circular rule reference: {}", names.join(" -> ")))
                    .help("--max-recursion-depth N lets a rule use itself")
            });
        }
    }

    /// The place of `site`, or else of the innermost call that has one.
    fn place(&self, site: SiteId) -> Option<Span> {
        let own = if let Site::At { span, .. } = self.module.sites[site as usize] { span } else { None };
        own.or_else(|| self.frames.last()?.place)
    }

    fn warn(&mut self, kind: ErrorKind, place: Option<Span>, error: impl FnOnce() -> Diagnostic) {
        if self.reported.insert((kind, place)) {
            let warning = error().with_severity(Severity::Warning);
            self.warnings.push(place.into_iter().fold(warning, Diagnostic::at));
        }
    }
}
