//! Turns a fault into an error with its place and its chain of rules, inlined ones included.

use super::frames::EXIT;
use super::{Fault, State};
use crate::bytecode::{Bytecode, Site};
use crate::diagnostic::{Diagnostic, ErrorKind};

impl State {
    /// The error for `fault` in the instruction before `pc` in `current`.
    #[cold]
    pub(super) fn explain(&self, fault: Fault, root: &Bytecode, current: &Bytecode, pc: usize) -> Diagnostic {
        let units = self.callers.iter().map(|caller| (caller.unit.as_deref().unwrap_or(root), caller.resume));
        let mut units = units.chain([(current, pc)]).peekable();
        let (mut trace, mut place) = (Vec::new(), None);
        let mut pending = Vec::new();
        for &resume in self.frames.returns().iter().chain([&EXIT]) {
            let Some(&(unit, left_at)) = units.peek() else { break };
            if resume == EXIT {
                units.next();
            }
            pending.push(unit.code_sites[if resume == EXIT { left_at } else { resume as usize } - 1]);
            while let Some(site) = pending.pop() {
                match unit.sites[site as usize] {
                    Site::Inlined { call, inner } => pending.extend([inner, call]),
                    Site::At { span, callee } => {
                        trace.extend(callee.map(|callee| unit.symbols.resolve(&callee).to_owned()));
                        place = span.map(|span| (span, unit)).or(place);
                    }
                }
            }
        }

        let mut error = match fault {
            Fault::Memory => self.limits.memory_exceeded(),
            Fault::Steps => self.limits.steps_exceeded(),
            Fault::Frames => self.limits.frames_exceeded(),
            Fault::Cycle => {
                Diagnostic::error(ErrorKind::Cycle, format!("circular rule reference: {}", trace.join(" -> ")))
                    .help("--max-recursion-depth N lets a rule use itself")
            }
            Fault::Other(error) => error.locate(&current.sources),
        };
        trace.append(&mut error.trace);
        error.trace = trace;
        match place {
            Some((span, unit)) => error.at(span).locate(&unit.sources),
            None => error,
        }
    }
}
