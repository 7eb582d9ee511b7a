//! Printing values, and the wrappers that they pass through first.

use super::{Call, Registers, Run};
use crate::buffer::Cell;
use crate::builtins::{Body, Builtin, Result, Verbatim};
use crate::instr::Instr;
use crate::operand::Operand;
use crate::value::Value;

/// The numbers below 100 as they are, and then as two digits.
static DIGITS: [[Cell; 100]; 2] = {
    let mut cells = [[Cell::of(""); 100]; 2];
    let mut number = 0;
    while number < 100 {
        let digits = [b'0' + number as u8 / 10, b'0' + number as u8 % 10];
        let Ok(padded) = str::from_utf8(&digits) else { unreachable!() };
        cells[0][number] = Cell::of(padded.split_at((number < 10) as usize).1);
        cells[1][number] = Cell::of(padded);
        number += 1;
    }
    cells
};

impl Call<'_> {
    /// Writes an integer in decimal.
    #[inline(always)]
    pub fn write_int(&mut self, int: i64) -> Result<()> {
        if let 0..100 = int { self.write_cell(&DIGITS[0][int as usize]) } else { self.write_long_int(int) }
    }

    #[inline(never)]
    fn write_long_int(&mut self, int: i64) -> Result<()> {
        if let 0..10_000 = int {
            self.write_cell(&DIGITS[0][int as usize / 100])?;
            return self.write_cell(&DIGITS[1][int as usize % 100]);
        }
        self.write(itoa::Buffer::new().format(int))
    }

    #[inline(always)]
    pub(super) fn print(&mut self, printer: &Builtin, value: &Value) -> Result<()> {
        let Verbatim { plain, safe, integers } = printer.verbatim;
        match (value, printer.body) {
            (Value::Str(text), _) if plain => self.write(text),
            (Value::Int(int), _) if integers && i32::try_from(*int).is_ok() => self.write_int(*int),
            (Value::Safe(text), _) if safe => self.write(text),
            (_, Body::Text { write, .. }) => write(self, std::slice::from_ref(value)),
            _ => unreachable!("a printer writes text"),
        }
    }
}

impl Registers<'_> {
    /// What prints a value in one call: `printer` itself, or the only wrapper if its text would be printed as it is.
    #[inline(always)]
    pub(super) fn printer(&self, printer: &'static Builtin, wrapped: bool) -> Option<&'static Builtin> {
        if wrapped && self.wrapper != 0 { self.only_wrapper.filter(|_| printer.verbatim.plain) } else { Some(printer) }
    }
}

impl Run<'_, '_> {
    #[inline(never)]
    pub(super) fn read_and_print(&mut self, printer: &Builtin, operand: Operand) -> Result<()> {
        let value = self.read(operand)?;
        let printed = self.call.print(printer, value.referent());
        value.discard();
        printed
    }

    /// The text that follows the instruction at `pc`, if that would print a string from the stack as it is.
    #[inline(always)]
    pub(super) fn prints_in_place(&self, pc: usize, safe: bool) -> Option<u32> {
        let Instr::Emit { before: None, value: Operand::TOP, printer, wrapped, then } = self.at.unit.code[pc] else {
            return None;
        };
        let verbatim = self.at.unit.tables.values.builtins[usize::from(printer)].verbatim;
        (verbatim.covers(safe) && !(wrapped && self.at.wrapper != 0)).then_some(then)
    }

    /// Makes the wrapper at `slot` the innermost, or with 0 leaves none.
    pub(super) fn set_wrapper(&mut self, slot: usize) {
        self.at.wrapper = slot;
        self.at.only_wrapper = match *self.stack[slot].referent() {
            Value::Builtin(only @ Builtin { body: Body::Text { safe: false, .. }, .. }) if only.accepts(1) => {
                (self.outer_wrapper(slot) == 0).then_some(only)
            }
            _ => None,
        };
    }

    /// The wrapper that was innermost before the one, or the gap, at `slot`.
    pub(super) fn outer_wrapper(&self, slot: usize) -> usize {
        let Value::Int(outer) = self.stack[slot + 1] else { unreachable!("a wrapper lies below its link") };
        outer as usize
    }
}
