//! Shortens chains of jumps.
//!
//! ```text
//! jump -> 5;  5: jump -> 9;  9: return   =>   return
//! ```

use lacevm_vm::Instr;
use lacevm_vm::bytecode::Tables;

/// The operand of `instr` that is an address within its function.
pub(super) fn target(instr: &mut Instr) -> Option<&mut u32> {
    match instr {
        Instr::Jump { target }
        | Instr::JumpIfUnset { target, .. }
        | Instr::JumpIfEmpty { target, .. }
        | Instr::Run { next: target, .. }
        | Instr::Fork { target, .. }
        | Instr::Bind { end: target, .. }
        | Instr::Template { end: target }
        | Instr::Branch { target, .. }
        | Instr::Guard { target, .. }
        | Instr::Compare { target, .. }
        | Instr::Next { target, .. } => Some(target),
        _ => None,
    }
}

pub(super) fn thread(code: &mut [Instr], tables: &mut Tables) {
    let follow = |code: &[Instr], address: u32| match code[address as usize] {
        Instr::Jump { target } => target,
        _ => address,
    };
    // From the end, so that what a forward jump lands on is already threaded.
    for address in (0..code.len()).rev() {
        let mut instr = code[address];
        if let Some(target) = target(&mut instr) {
            *target = follow(code, *target);
        }
        if let Instr::Jump { target } = instr
            && let exit @ (Instr::Return | Instr::Leave { .. }) = code[target as usize]
        {
            instr = exit;
        }
        code[address] = instr;
    }
    let scanned = tables.scans.iter_mut().flatten().map(|(_, target)| target);
    tables.targets.iter_mut().chain(scanned).for_each(|target| *target = follow(code, *target));
}
