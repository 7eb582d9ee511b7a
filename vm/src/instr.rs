//! The instruction set.
//!
//! Text goes straight to the output buffer. A *mark* is a saved length of that buffer, so the text "since the mark" is
//! the operand of pipes and binds. Operands number the entries of a [`Bytecode`](crate::Bytecode)'s tables; `target`
//! and `end` are addresses in its code.
//!
//! The instructions after [`Instr::Template`] work on a stack of values. An [`Operand`] names a value where it lies, and
//! takes it from that stack only if it is the top.

use std::num::NonZeroU32;

use crate::bytecode::StackId;
use crate::operand::Operand;

/// One instruction. Each comment ends with its effect on the stack of marks or values, if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the module and each variant describe the operands")]
#[rustfmt::skip]
pub enum Instr {
    /// Writes a literal.
    Text { cell: u32 },
    /// Writes the one of the `count` literals from `cells` on that the slot's index selects.
    Lookup { cells: u32, count: u32, slot: u32 },
    /// Does a run of picks, each of which writes one short literal, and continues at `next`.
    Run { run: u32, next: u32 },

    /// Draws one of the `count` addresses from `targets` on, and jumps there.
    Choice { targets: u32, count: u32 },
    /// The same, by weight.
    ChoiceWeighted { targets: u32, weights: u32 },
    /// Draws, and jumps if the draw is above `last`: a choice between two, which resolves sooner than through a table.
    Fork { last: u64, target: u32 },
    /// The same among a few: jumps to the first arm whose `last` the draw is not above.
    Scan { scan: u32 },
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

    /// Runs the template whose functions follow, and continues at `end`.
    Template { end: u32 },
    /// Writes the value with the printer, through the wrappers first if `wrapped`, between two short literals.
    Emit { before: Option<NonZeroU32>, value: Operand, printer: u16, wrapped: bool, then: u32 },
    /// Pushes the value. `-- value`
    Fetch { value: Operand },
    /// Pushes the variable's value, and leaves it undefined. `-- value`
    Take { variable: Operand },
    /// Assigns.
    Store { variable: Operand, value: Operand },
    /// Drops all but the frame's first `height` values. `values --`
    Truncate { height: u32 },
    /// Pushes the unit's data. `-- data`
    Data,
    /// Tells whether the global has a value. `-- boolean`
    IsDefined { global: u32 },
    /// Calls a builtin. `arguments -- result`
    Apply { builtin: u16, count: u32 },
    /// The same with two operands. `-- result`
    Binary { builtin: u16, left: Operand, right: Operand },
    /// Calls a value. What is no function is an error, unless `lenient`. `function arguments -- result`
    Invoke { count: u32, lenient: bool },
    /// Starts a function. `arguments -- locals`
    Frame { parameters: u32, locals: u32 },
    /// Returns the value. `locals --`
    Reply { value: Operand },
    /// Jumps if the value's truth, by that builtin, is `when`.
    Branch { value: Operand, truth: u16, when: bool, target: u32 },
    /// Jumps if the builtin's result for the two operands is `when`.
    Compare { builtin: u16, left: Operand, right: Operand, when: bool, target: u32 },
    /// Jumps if it is `when` that the global holds its predefined function.
    Guard { global: u32, when: bool, target: u32 },
    /// Jumps back for another turn.
    Repeat { target: u32, steps: u32 },
    /// Jumps to `empty` if the source has no items, and otherwise starts a loop at `turn`. `-- source position`
    Iterate { source: Operand, turn: u32, empty: u32 },
    /// Puts the next item in that local and jumps, or else ends the loop. `source position --`
    Turn { item: u32, target: u32, steps: u32 },
    /// Puts the key of the loop's item in the local.
    Key { local: u32 },
    /// Makes the top value the innermost wrapper. `function -- function link`
    Wrap,
    /// Sets the innermost wrapper aside. `-- gap link`
    Unwrap,
    /// Undoes the `Wrap` or `Unwrap` whose values start at that slot of the frame.
    Rewrap { slot: u32 },
}

const _: () = assert!(size_of::<Instr>() == 16);
