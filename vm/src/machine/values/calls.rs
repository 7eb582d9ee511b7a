//! Calls that need a frame: of template functions, other units, wrappers, and builtins that call back.
//!
//! Each frame says what to do with the value that comes back, so none of these deepens the native stack. Only a native
//! function that calls back does, and those are counted.

use super::run::Flow;
use super::{Call, Registers, Run};
use crate::builtins::{Body, Builtin, Result, Task, type_error};
use crate::bytecode::Bytecode;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::instr::Instr;
use crate::value::{Caller, Object, Owned, Value};

/// How many native functions may be calling back at once.
const MAX_REENTRIES: usize = 32;

/// The steps that opening and closing a frame costs.
const FRAME_STEPS: usize = 2;

/// Something that waits for a value.
pub(super) struct Frame<'a> {
    pub at: Registers<'a>,
    /// The height of the stack to go back to.
    pub height: usize,
    pub then: Then,
}

/// What becomes of the value.
pub(super) enum Then {
    /// It is pushed, and the code goes on.
    Push,
    /// It is dropped, and the output since this mark takes its place.
    Capture(usize),
    /// It goes to the wrapper at this place; or, at 0, it is printed.
    Wrap(usize),
    /// It goes to a builtin that called back.
    Task(Box<dyn Task>),
    /// It leaves the interpreter.
    Host,
}

/// What the machine does next.
enum Next<'a> {
    Run,
    Flow(Flow<'a>),
    Leave(Value<'a>),
}

impl<'a> Run<'a, '_> {
    /// Follows control until it is back in code, or else gives the value with which it leaves the interpreter.
    pub(super) fn transfer(&mut self, flow: Flow<'a>) -> Result<Option<Value<'a>>> {
        let next = match flow {
            Flow::Call { count, lenient } => {
                self.open(self.stack.len() - count - 1, Then::Push)?;
                self.dispatch(count, lenient)?
            }
            Flow::Wrap(value) => {
                self.open(self.stack.len(), Then::Wrap(self.at.wrapper))?;
                self.give(value)?
            }
            Flow::Give(value) => self.give(value)?,
        };
        self.follow(next)
    }

    fn follow(&mut self, mut next: Next<'a>) -> Result<Option<Value<'a>>> {
        loop {
            next = match next {
                Next::Run => return Ok(None),
                Next::Leave(value) => return Ok(Some(value)),
                Next::Flow(Flow::Call { count, lenient }) => self.dispatch(count, lenient)?,
                Next::Flow(Flow::Give(value) | Flow::Wrap(value)) => self.give(value)?,
            };
        }
    }

    fn open(&mut self, height: usize, then: Then) -> Result<()> {
        if self.frames.len() > self.call.limits().max_frames {
            return Err(self.call.limits().frames_exceeded());
        }
        self.frames.push(Frame { at: self.at, height, then });
        self.call.charge(FRAME_STEPS)
    }

    /// Starts the function that lies below the top `count` values. The top frame waits for its value.
    fn dispatch(&mut self, count: usize, lenient: bool) -> Result<Next<'a>> {
        let first = self.stack.len() - count;
        let function = self.stack[first - 1].take();
        let result = match *function.resolved() {
            Value::Routine(routine) if (routine >> 32) as u32 == self.at.unit.tables.values.identity => {
                let function = &self.at.unit.tables.values.routines[routine as u32 as usize];
                self.call.charge(function.steps as usize)?;
                (self.at.pc, self.at.base) = (function.address as usize, first);
                return Ok(Next::Run);
            }
            Value::Routine(_) => return Err(type_error("a function cannot be called outside its own template")),
            Value::Builtin(builtin) if !builtin.accepts(count) => builtin.refuse(count)?,
            Value::Builtin(builtin) => return self.start_builtin(builtin, first),
            Value::Object(ref object) if object.is_function() && object.takes(count) => {
                self.call_native(&***object, first)?
            }
            _ if lenient => Value::Undefined,
            Value::Object(ref object) if object.is_function() => {
                return Err(type_error(format!("wrong number of arguments: this function does not take {count}")));
            }
            _ => return Err(type_error("only a function can be called")),
        };
        Ok(Next::Flow(Flow::Give(result)))
    }

    fn start_builtin(&mut self, builtin: &Builtin, first: usize) -> Result<Next<'a>> {
        let arguments = &mut self.stack[first..];
        match builtin.body {
            Body::Value(_) | Body::Text { .. } => Ok(Next::Flow(Flow::Give(self.call.apply(builtin, arguments)?))),
            Body::Task(start) => {
                let task = start(&mut self.call, arguments)?;
                self.drop_to(first);
                self.open(first, Then::Task(task))?;
                self.resume_task(None)
            }
            Body::Include(find) => {
                let (unit, data) = find(&mut self.call, arguments)?;
                let (unit, passed) = self.included.keep(unit);
                self.call.charge(passed / 8)?;
                let then = Then::Capture(self.call.mark());
                match self.frames.last_mut() {
                    Some(Frame { then: waiting @ Then::Push, .. }) => *waiting = then,
                    _ => return Err(type_error(format!("{} cannot be called by another function", builtin.name))),
                }
                self.enter_unit(unit, data)?;
                Ok(Next::Run)
            }
        }
    }

    /// Goes to the start of `unit`, with fresh globals over `data`.
    pub(super) fn enter_unit(&mut self, unit: &'a Bytecode, data: Value<'a>) -> Result<()> {
        let (main, count) = (&unit.tables.values.routines[0], unit.tables.values.globals.len());
        self.stack.push(data);
        let globals = self.stack.len();
        self.stack.resize_with(globals + count, || Value::Unread);
        self.at = Registers {
            unit,
            pc: main.address as usize,
            base: globals + count,
            globals,
            wrapper: 0,
            only_wrapper: None,
        };
        self.call.charge(main.steps as usize + count / 8)
    }

    /// Makes the arguments of a function into its first `parameters` locals.
    pub(super) fn open_locals(&mut self, parameters: usize, locals: usize) -> Result<()> {
        self.drop_to(self.at.base + parameters);
        self.stack.resize_with(self.at.base + locals, || Value::Undefined);
        self.call.charge(locals / 8)?;
        self.call.reserve(size_of_val(&self.stack[..]) + size_of_val(&self.frames[..]))
    }

    /// Hands `value` to the top frame.
    fn give(&mut self, value: Value<'a>) -> Result<Next<'a>> {
        let frame = self.frames.last().expect("the host's frame is the last to close");
        self.at = frame.at;
        self.drop_to(frame.height);
        let cells = &self.at.unit.tables.cells;
        match self.frames.last().map(|frame| &frame.then) {
            Some(Then::Push) => self.stack.push(value),
            Some(&Then::Capture(mark)) => match self.prints_in_place(self.at.pc, true) {
                Some(then) => {
                    self.call.write_cell(&cells[then as usize])?;
                    self.at.pc += 1;
                }
                None => {
                    let text = self.call.cut(mark, true)?;
                    self.call.admit(&text)?;
                    self.stack.push(text);
                }
            },
            Some(Then::Wrap(0)) => {
                let Instr::Emit { printer, then, .. } = self.at.unit.code[self.at.pc - 1] else {
                    unreachable!("only printing wraps")
                };
                self.call.print(self.at.unit.tables.values.builtins[usize::from(printer)], value.referent())?;
                self.call.write_cell(&cells[then as usize])?;
            }
            Some(&Then::Wrap(wrapper)) => {
                let (top, outer) = (self.frames.len() - 1, self.outer_wrapper(wrapper));
                self.frames[top].then = Then::Wrap(outer);
                self.stack.extend([self.stack[wrapper].clone(), value]);
                self.call.charge(1)?;
                return Ok(Next::Flow(Flow::Call { count: 1, lenient: true }));
            }
            Some(Then::Task(_)) => return self.resume_task(Some(value.into_owned())),
            Some(Then::Host) | None => {
                self.frames.pop();
                return Ok(Next::Leave(value));
            }
        }
        self.frames.pop();
        Ok(Next::Run)
    }

    fn resume_task(&mut self, answer: Option<Owned>) -> Result<Next<'a>> {
        let Some(Frame { then: Then::Task(task), height, .. }) = self.frames.last_mut() else {
            unreachable!("the top frame is a task")
        };
        self.call.charge(FRAME_STEPS)?;
        let Some(result) = task.resume(&mut self.call, answer, &mut self.stack)? else {
            self.call.reserve(size_of_val(&self.stack[..]))?;
            return Ok(Next::Flow(Flow::Call { count: self.stack.len() - *height - 1, lenient: true }));
        };
        self.frames.pop();
        self.call.admit(&result)?;
        Ok(Next::Flow(Flow::Give(result)))
    }

    fn call_native(&mut self, function: &dyn Object, first: usize) -> Result<Owned> {
        let arguments: smallvec::SmallVec<[Value<'a>; 4]> = self.stack.drain(first..).collect();
        self.call.charge(FRAME_STEPS + arguments.len())?;
        let result = function.call(self, &arguments)?;
        self.call.charge_bytes(result.as_str().map_or(0, str::len))?;
        self.call.admit(&result)?;
        Ok(result)
    }

    fn call_back(&mut self, height: usize) -> Result<Value<'a>> {
        if self.reentries > MAX_REENTRIES {
            let message = format!("nesting limit exceeded: native functions call back more than {MAX_REENTRIES} deep");
            return Err(Diagnostic::error(ErrorKind::Limit, message));
        }
        self.open(height, Then::Host)?;
        match self.follow(Next::Flow(Flow::Call { count: self.stack.len() - height - 1, lenient: true }))? {
            Some(result) => Ok(result),
            None => self.execute(),
        }
    }
}

impl Caller for Run<'_, '_> {
    fn context(&mut self) -> Call<'_> {
        self.call.context()
    }

    fn call(&mut self, function: Owned, arguments: &mut dyn Iterator<Item = Owned>) -> Result<Owned> {
        let (at, height, frames) = (self.at, self.stack.len(), self.frames.len());
        self.stack.push(function);
        arguments.for_each(|argument| self.stack.push(argument));
        self.reentries += 1;
        let result = self.call_back(height).map(Value::into_owned).map_err(|error| self.explain(error));
        // The native function may go on after an error.
        self.reentries -= 1;
        self.frames.truncate(frames);
        self.drop_to(height);
        self.at = at;
        result
    }
}
