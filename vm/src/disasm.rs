//! Bytecode as text, for people: each function under its name, with its operands spelled out.

use std::fmt::{self, Display, Formatter, Write};

use crate::buffer::Cell;
use crate::bytecode::{Bytecode, Index, Outcomes, Pick, Reentry};
use crate::draw::Weights;
use crate::instr::Instr;

/// How many entries of a table are shown.
const SHOWN: usize = 8;

impl Display for Bytecode {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut functions = self.functions.iter().peekable();
        let mut routines = self.tables.values.routines.iter().peekable();
        for (address, &instr) in self.code.iter().enumerate().skip(1) {
            if let Some(function) = functions.next_if(|function| function.address as usize == address) {
                let gap = if address > 1 { "\n" } else { "" };
                writeln!(f, "{gap}{}:", self.symbols.resolve(&function.name))?;
            }
            if let Some(routine) = routines.next_if(|routine| routine.address as usize == address) {
                writeln!(f, "  {}:", routine.name)?;
            }
            let line = format!("{address:5}  {:16} {}", mnemonic(instr), self.operands(instr, address));
            writeln!(f, "{}", line.trim_end())?;
        }
        self.tables.values.rules.iter().try_for_each(|rules| write!(f, "\n{}", rules.unit))
    }
}

/// The variant's name in snake case.
fn mnemonic(instr: Instr) -> String {
    let mut name = String::new();
    for letter in format!("{instr:?}").chars().take_while(char::is_ascii_alphanumeric) {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

fn list<T: Display>(count: usize, entry: impl Fn(usize) -> T) -> String {
    let mut text = (0..count.min(SHOWN)).map(|index| entry(index).to_string()).collect::<Vec<_>>().join(", ");
    if count > SHOWN {
        _ = write!(text, ", and {} more", count - SHOWN);
    }
    format!("[{text}]")
}

fn odds(weights: &Weights) -> String {
    list(weights.count(), |index| percent(weights.weight(index), weights.total()))
}

fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole as f64)
}

impl Bytecode {
    fn operands(&self, instr: Instr, address: usize) -> String {
        let tables = &self.tables;
        let count_of = |weights: u32| tables.weights[weights as usize].count() as u32;
        match instr {
            Instr::Text { cell } => self.literal(cell as usize),
            Instr::Lookup { cells, count, slot } => {
                format!("{} at {}", self.literals(&tables.cells[cells as usize..][..count as usize]), self.slot(slot))
            }
            Instr::Run { run, next } => {
                let rows = tables.runs[run as usize].iter().map(|pick| self.pick(pick));
                let jump = (next as usize != address + 1).then(|| format!("-> {next}"));
                rows.chain(jump).collect::<Vec<_>>().join(&format!("\n{:24}", ""))
            }
            Instr::Choice { targets, count } => self.targets(targets, count),
            Instr::ChoiceWeighted { targets, weights } => {
                format!("{} by {}", self.targets(targets, count_of(weights)), odds(&tables.weights[weights as usize]))
            }
            Instr::Fork { last, target } => format!("past {} -> {target}", percent(last, u64::MAX)),
            Instr::Scan { scan } => {
                let arms = &tables.scans[scan as usize];
                list(arms.len(), |arm| format!("up to {} -> {}", percent(arms[arm].0, u64::MAX), arms[arm].1))
            }
            Instr::Switch { targets, slot, count } => {
                format!("{} at {}", self.targets(targets, count), self.slot(slot))
            }
            Instr::Draw { slot, count } => format!("{} below {count}", self.slot(slot)),
            Instr::DrawWeighted { slot, weights } => {
                format!("{} by {}", self.slot(slot), odds(&tables.weights[weights as usize]))
            }
            Instr::DrawUnique { slot, pool } => {
                format!("{} from {}", self.slot(slot), tables.pools[pool as usize].name)
            }
            Instr::Combine { slot, high, low, count } => {
                format!("{} = {} * {count} + {}", self.slot(slot), self.slot(high), self.slot(low))
            }
            Instr::Pipe { processor } => tables.processors[processor as usize].name.to_string(),
            Instr::Bind { slot, end } => format!("{}, if set -> {end}", self.slot(slot)),
            Instr::Overwrite { slot } | Instr::OverwriteScoped { slot, .. } | Instr::Load { slot } => self.slot(slot),
            Instr::Jump { target } | Instr::Next { target, .. } => format!("-> {target}"),
            Instr::JumpIfUnset { slot, target } => format!("{} -> {target}", self.slot(slot)),
            Instr::Push { stack, count } => format!("${}, {count}", self.symbols.resolve(&stack.name)),
            Instr::Pop { stack } | Instr::Top { stack } => format!("${}", self.symbols.resolve(&stack.name)),
            Instr::JumpIfEmpty { stack, target } => format!("${} -> {target}", self.symbols.resolve(&stack.name)),
            Instr::CallRoot { function } => function.to_string(),
            Instr::Each { each } => {
                let each = tables.eaches[each as usize];
                format!("{}, {} turns", self.slot(each.cursors[0].0), each.count)
            }
            Instr::Call { target, .. } => self.function_at(target).to_owned(),
            Instr::Enter { target, counter, .. } => match self.layout.counters[counter as usize] {
                Reentry::Depth(depth) => format!("{}, to depth {depth}", self.function_at(target)),
                Reentry::Cycle => format!("{}, once", self.function_at(target)),
                Reentry::Free => self.function_at(target).to_owned(),
            },
            Instr::Fail { failure } => tables.failures[failure as usize].message.clone(),
            Instr::Mark | Instr::Expand | Instr::Return | Instr::Leave { .. } | Instr::Exit => String::new(),
            _ => self.value_operands(instr),
        }
    }

    pub(crate) fn literal(&self, cell: usize) -> String {
        format!("{:?}", self.tables.text(&self.tables.cells[cell]))
    }

    fn literals(&self, cells: &[Cell]) -> String {
        list(cells.len(), |index| format!("{:?}", self.tables.text(&cells[index])))
    }

    fn pick(&self, pick: &Pick) -> String {
        match pick {
            Pick::Uniform(cells) => format!("pick {}", self.literals(cells)),
            Pick::Text(cell) => format!("text {:?}", cell.as_str()),
            Pick::Other(index, outcomes) => {
                let outcomes = match outcomes {
                    Outcomes::Literals(cells) => self.literals(cells),
                    Outcomes::Many(many) => self.literals(many.cells()),
                    Outcomes::Tables(tables) => list(tables.len(), |index| self.literals(&tables[index])),
                };
                match index {
                    Index::Slot(slot) => format!("look {outcomes} at {}", self.slot(*slot)),
                    Index::Draw { weights, keep } => {
                        let odds = weights.as_ref().map(|weights| format!(" by {}", odds(weights)));
                        let kept = keep.map(|slot| format!(" into {}", self.slot(slot)));
                        format!("pick {outcomes}{}{}", odds.unwrap_or_default(), kept.unwrap_or_default())
                    }
                }
            }
        }
    }

    fn targets(&self, targets: u32, count: u32) -> String {
        format!("-> {}", list(count as usize, |index| self.tables.targets[targets as usize + index]))
    }

    fn slot(&self, slot: u32) -> String {
        format!("${}", self.symbols.resolve(&self.layout.slots[slot as usize]))
    }

    fn function_at(&self, address: u32) -> &str {
        let function = self.functions[self.functions.partition_point(|function| function.address < address)];
        self.symbols.resolve(&function.name)
    }
}
