//! Emits the nodes for stacks and expansion.

use lacevm_vm::Instr;

use super::{Emitter, PENDING};
use crate::ir::{Node, SiteId, StackOp};

impl Emitter {
    pub(super) fn stacked(&mut self, op: StackOp, parts: &[Node], site: SiteId) {
        let instr = match op {
            StackOp::IfHeld(stack) => {
                let test = self.push(Instr::JumpIfEmpty { stack, target: PENDING });
                self.node(&parts[0]);
                let exit = self.push(Instr::Jump { target: PENDING });
                self.land(test);
                self.node(&parts[1]);
                return self.land(exit);
            }
            StackOp::Push(stack) => Instr::Push { stack, count: parts.len() as u32 },
            StackOp::Pop(stack) => Instr::Pop { stack },
            StackOp::Top(stack) => Instr::Top { stack },
            StackOp::Expand => Instr::Expand,
            StackOp::CallRoot(function) => Instr::CallRoot { function },
        };
        for part in parts {
            self.push(Instr::Mark);
            self.node(part);
        }
        self.push_at(instr, site);
    }
}
