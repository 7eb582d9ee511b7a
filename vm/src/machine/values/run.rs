//! The interpreter's loop over the instructions that work on values.

use super::Run;
use crate::builtins::{Body, Builtin, Result};
use crate::instr::Instr;
use crate::operand::Operand;
use crate::value::Value;

impl<'a> Run<'a, '_> {
    /// Runs until a frame that the host opened returns, and gives its value.
    pub(super) fn execute(&mut self) -> Result<Value<'a>> {
        loop {
            let mut pc = self.at.pc;
            let stopped = self.run_frame(&mut pc);
            self.at.pc = pc;
            if let Some(result) = self.transfer(stopped?)? {
                return Ok(result);
            }
        }
    }

    /// Runs until control leaves the frame.
    #[inline(always)]
    fn run_frame(&mut self, pc: &mut usize) -> Result<Flow<'a>> {
        let unit = self.at.unit;
        let (code, tables) = (&unit.code[..], &unit.tables);
        let builtin = |index: u16| tables.values.builtins[usize::from(index)];
        loop {
            let instr = &code[*pc];
            *pc += 1;
            match *instr {
                Instr::Text { cell } => match tables.cells[cell as usize].long_id() {
                    None => self.call.write_cell(&tables.cells[cell as usize])?,
                    Some(id) => self.call.write(&tables.long_texts[id as usize])?,
                },
                Instr::Emit { before, value, printer, wrapped, then } => {
                    if let Some(before) = before {
                        self.call.write_cell(&tables.cells[before.get() as usize])?;
                    }
                    let Some(printer) = self.at.printer(builtin(printer), wrapped) else {
                        return Ok(Flow::Wrap(self.read_aside(value)?));
                    };
                    match self.at.peek(&self.stack, value) {
                        Some(value) => self.call.print(printer, value)?,
                        None => self.read_and_print(printer, value)?,
                    }
                    self.call.write_cell(&tables.cells[then as usize])?;
                }

                Instr::Fetch { value } => {
                    let value = self.read(value)?;
                    self.stack.push(value);
                }
                Instr::Store { variable, value } => {
                    let value = self.read(value)?;
                    self.variable(variable).set(value);
                }

                Instr::Apply { builtin: index, count } => self.apply(builtin(index), count as usize, 0, pc)?,
                Instr::Binary { builtin: index, left, right } => {
                    let result = self.binary(builtin(index), left, right, Some(*pc))?;
                    self.stack.push(result);
                }
                Instr::Invoke { count, lenient } => {
                    let count = count as usize;
                    match *self.stack[self.stack.len() - count - 1].referent() {
                        Value::Builtin(builtin) if builtin.is_immediate() => self.apply(builtin, count, 1, pc)?,
                        _ => return Ok(Flow::Call { count, lenient }),
                    }
                }
                Instr::Frame { parameters, locals } => self.open_locals(parameters as usize, locals as usize)?,
                Instr::Reply { value } => return Ok(Flow::Give(self.read_aside(value)?)),

                Instr::Jump { target } => *pc = target as usize,
                Instr::Repeat { target, steps } => {
                    self.call.charge(steps as usize)?;
                    *pc = target as usize;
                }
                Instr::Branch { value, truth, when, target } => {
                    let holds = match self.at.peek(&self.stack, value) {
                        Some(boolean @ (Value::True | Value::False)) => matches!(boolean, Value::True),
                        _ => self.test(builtin(truth), value)?,
                    };
                    if holds == when {
                        *pc = target as usize;
                    }
                }
                Instr::Guard { global, when, target } => {
                    if self.is_predefined(global as usize)? == when {
                        *pc = target as usize;
                    }
                }
                Instr::Compare { builtin: index, left, right, when, target } => {
                    let result = self.binary(builtin(index), left, right, None)?;
                    if matches!(result, Value::True) == when {
                        *pc = target as usize;
                    }
                    result.discard();
                }

                Instr::Iterate { source, turn, empty } => {
                    let source = self.read(source)?;
                    let count =
                        if let Value::Ref(Value::List(list)) = source { Some(list.len()) } else { source.count() };
                    if count.unwrap_or(0) == 0 {
                        source.discard();
                        *pc = empty as usize;
                    } else {
                        self.stack.push(source);
                        self.stack.push(Value::Int(-1));
                        *pc = turn as usize;
                    }
                }
                Instr::Turn { item, target, steps } => match self.next_item() {
                    Some(value) => {
                        self.call.charge(steps as usize)?;
                        self.stack[self.at.base + item as usize].set(value);
                        *pc = target as usize;
                    }
                    None => {
                        self.pop().discard();
                        self.pop().discard();
                    }
                },

                _ => self.step(instr)?,
            }
        }
    }

    /// Runs an instruction that does not jump, and is too rare to earn a place in the loop.
    #[inline(never)]
    fn step(&mut self, instr: &Instr) -> Result<()> {
        match *instr {
            Instr::Take { variable } => {
                let value = self.read(variable)?;
                self.variable(variable).set(Value::Undefined);
                self.stack.push(value);
            }
            Instr::Truncate { height } => self.drop_to(self.at.base + height as usize),
            Instr::Data => {
                let data = self.data()?;
                self.stack.push(data);
            }
            Instr::IsDefined { global } => {
                let defined = !matches!(self.global(global as usize)?, Value::Undefined);
                self.stack.push(defined.into());
            }
            Instr::Key { local } => {
                let [.., source, Value::Int(position)] = &self.stack[..] else { unreachable!("a loop is open") };
                let key = source.key(*position as usize);
                self.stack[self.at.base + local as usize].set(key);
            }
            Instr::Wrap => {
                self.stack.push(self.at.wrapper.into());
                self.set_wrapper(self.stack.len() - 2);
            }
            Instr::Unwrap => {
                self.stack.extend([Value::Undefined, self.at.wrapper.into()]);
                self.set_wrapper(if self.at.wrapper == 0 { 0 } else { self.outer_wrapper(self.at.wrapper) });
            }
            Instr::Rewrap { slot } => self.set_wrapper(self.outer_wrapper(self.at.base + slot as usize)),
            Instr::Fail { failure } => return Err(self.at.unit.tables.failures[failure as usize].clone()),
            _ => unreachable!("a template has no {instr:?}"),
        }
        Ok(())
    }

    /// [`Run::read`], kept out of the loop.
    #[inline(never)]
    fn read_aside(&mut self, operand: Operand) -> Result<Value<'a>> {
        self.read(operand)
    }

    /// Applies a builtin to the top `count` values, and drops `extra` more from below them.
    #[inline(never)]
    fn apply_to_stack(&mut self, builtin: &Builtin, count: usize, extra: usize, pc: usize) -> Result<usize> {
        let first = self.stack.len() - count;
        if let Body::Text { write, safe } = builtin.body
            && builtin.accepts(count)
            && let Some(then) = self.prints_in_place(pc, safe)
        {
            self.call.charge(1)?;
            match &self.stack[first..] {
                [only] => self.call.print(builtin, only.referent())?,
                arguments => write(&mut self.call, arguments)?,
            }
            self.drop_to(first - extra);
            self.call.write_cell(&self.at.unit.tables.cells[then as usize])?;
            return Ok(pc + 1);
        }
        self.release_target(pc);
        let result = self.call.apply(builtin, &mut self.stack[first..])?;
        self.drop_to(first - extra);
        self.stack.push(result);
        Ok(pc)
    }

    #[inline(always)]
    fn apply(&mut self, builtin: &Builtin, count: usize, extra: usize, pc: &mut usize) -> Result<()> {
        *pc = self.apply_to_stack(builtin, count, extra, *pc)?;
        Ok(())
    }

    /// If the instruction at `pc` assigns the result of this one, lets go of the old value now. That may leave an
    /// argument unshared, to be changed in place.
    #[inline(always)]
    fn release_target(&mut self, pc: usize) {
        if let Instr::Store { variable, value: Operand::TOP } = self.at.unit.code[pc] {
            self.variable(variable).set(Value::Undefined);
        }
    }

    #[inline(never)]
    fn binary(&mut self, builtin: &Builtin, left: Operand, right: Operand, next: Option<usize>) -> Result<Value<'a>> {
        let mut arguments = if right == Operand::TOP {
            let right = self.pop();
            [self.read(left)?, right]
        } else {
            [self.read(left)?, self.read(right)?]
        };
        if let Some(pc) = next.filter(|_| arguments[0].owns()) {
            self.release_target(pc);
        }
        let result = self.call.apply(builtin, &mut arguments);
        let [left, right] = arguments;
        left.discard();
        right.discard();
        result
    }

    #[inline(never)]
    fn test(&mut self, truth: &Builtin, operand: Operand) -> Result<bool> {
        let value = self.read(operand)?;
        Ok(match value.referent() {
            Value::True => true,
            Value::False => false,
            _ => matches!(self.call.apply(truth, &mut [value])?, Value::True),
        })
    }

    /// Advances the innermost loop, whose source and position are on top of the stack.
    #[inline(always)]
    fn next_item(&mut self) -> Option<Value<'a>> {
        let [.., source, Value::Int(position)] = &mut self.stack[..] else { unreachable!("a loop is open") };
        *position += 1;
        match *source {
            Value::Ref(Value::List(list)) => list.get(*position as usize).map(Value::Ref),
            _ => next_item_of(source, position),
        }
    }
}

#[inline(never)]
fn next_item_of<'a>(source: &Value<'a>, position: &mut i64) -> Option<Value<'a>> {
    if let Value::Object(object) = source.resolved() {
        *position = object.advance(*position as usize) as i64;
    }
    source.item(*position as usize)
}

/// Why control leaves a frame.
pub(super) enum Flow<'a> {
    /// To call the function that lies below the top `count` values.
    Call { count: usize, lenient: bool },
    /// To pass a value through the wrappers and print it.
    Wrap(Value<'a>),
    /// To return a value.
    Give(Value<'a>),
}
