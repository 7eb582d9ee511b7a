//! The instruction set.
//!
//! Text goes straight to the output buffer. A *mark* is a saved length of that buffer, so the text "since the mark" is
//! the operand of pipes and binds. Operands number the entries of a [`Bytecode`](crate::Bytecode)'s tables; `target`
//! and `end` are addresses in its code.

use crate::bytecode::StackId;

/// One instruction. Each comment ends with its effect on the stack of marks, if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the module and each variant describe the operands")]
#[rustfmt::skip]
pub enum Instr {
    /// Writes a literal.
    Text { cell: u32 },
    /// Draws one of the `count` literals from `cells` on, and writes it.
    Pick { cells: u32, count: u32 },
    /// The same, by weight.
    PickWeighted { cells: u32, weights: u32 },
    /// Does the `count` uniform picks from `picks` on.
    Run { picks: u32, count: u32 },
    /// Writes the literal that the slot's index selects, from `cells` on.
    Lookup { cells: u32, count: u32, slot: u32 },

    /// Draws one of the `count` addresses from `targets` on, and jumps there.
    Choice { targets: u32, count: u32 },
    /// The same, by weight.
    ChoiceWeighted { targets: u32, weights: u32 },
    /// Jumps to the address that the slot's index selects, from `targets` on.
    Switch { targets: u32, count: u32, slot: u32 },

    /// Draws an index below `count` into the slot.
    Draw { slot: u32, count: u32 },
    /// The same, by weight.
    DrawWeighted { slot: u32, weights: u32 },
    /// The same, among the pool's unused alternatives.
    DrawUnique { slot: u32, pool: u32 },
    /// Sets the slot's index to `high * count + low`, of the indexes in those slots.
    Combine { slot: u32, high: u32, low: u32, count: u16 },

    /// Starts an operand. `-- mark`
    Mark,
    /// Replaces the text since the mark with the processor's result. `mark --`
    Pipe { processor: u32 },
    /// Jumps to `end` if the slot is set, or else starts its value. `-- mark`
    Bind { slot: u32, end: u32 },
    /// Moves the text since the mark into the slot. `mark --`
    Overwrite { slot: u32 },
    /// The same outside loops. Inside one, moves it into `local` until the turn ends. `mark --`
    OverwriteScoped { slot: u32, local: u32 },
    /// Writes the slot's text.
    Load { slot: u32 },

    /// Moves the texts that start at the last `count` marks onto the stack, as one list. `count marks --`
    Push { stack: StackId, count: u32 },
    /// Drops the stack's top list.
    Pop { stack: StackId },
    /// Draws an entry of the stack's top list, and writes it.
    Top { stack: StackId },
    /// Jumps if the stack holds no list.
    JumpIfEmpty { stack: StackId, target: u32 },
    /// Replaces the text since the mark with what the expander makes of it, which may be a unit to call. `mark --`
    Expand,
    /// From such a unit, calls a function of the machine's own.
    CallRoot { function: u32 },

    /// Continues at `target`.
    Jump { target: u32 },
    /// Jumps unless the slot is set.
    JumpIfUnset { slot: u32, target: u32 },
    /// Starts the first turn of a loop over static data, which has at least one element.
    Each { each: u32 },
    /// Ends a turn, and jumps to `target` for the next if there is one.
    Next { each: u32, target: u32, steps: u32 },

    /// Calls a function that cannot reach itself.
    Call { target: u32, steps: u32 },
    /// Returns from `Call`, or ends the item.
    Return,
    /// Calls a function that can reach itself, in a counted frame. Past the counter's depth it fails or is skipped.
    Enter { target: u32, steps: u32, counter: u32 },
    /// Returns from `Enter`.
    Leave { counter: u32 },
    /// Goes back to the unit that called this one. It is at address 0, where calls from other units return.
    Exit,
    /// Ends the item with an error.
    Fail { failure: u32 },
}

const _: () = assert!(size_of::<Instr>() == 16);
