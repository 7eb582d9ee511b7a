//! A grammar's rules and processors, as functions of a template.
//!
//! A rule runs in the template's own item: it takes the same draws and the same budget, and its bindings last.

use std::sync::Arc;

use super::{Call, Scope};
use crate::builtins::{Result, type_error};
use crate::bytecode::Bytecode;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::pipe::Processor;
use crate::value::{Caller, Object, Owned, Value, View};

/// The steps that entering a grammar or a processor costs.
const CALL_STEPS: usize = 4;

/// A grammar, compiled for a template to call.
#[derive(Debug)]
pub struct Rules {
    /// Its code. It has the template's inputs in the same slots.
    pub unit: Arc<Bytecode>,
    /// For each name, the function that renders it.
    pub exports: foldhash::HashMap<String, usize>,
}

/// `rule(name)`.
pub struct RuleFunction;

impl Object for RuleFunction {
    fn kind(&self) -> &'static str {
        "function"
    }

    fn is_function(&self) -> bool {
        true
    }

    fn call(&self, caller: &mut dyn Caller, arguments: &[Value]) -> Result<Owned> {
        let Some(name) = only(arguments, "rule")?.as_str() else {
            return Err(type_error("rule takes the name of a rule, as a string"));
        };
        caller.context().capture(|call| call.write_rule(name))
    }
}

impl Call<'_> {
    fn write_rule(&mut self, name: &str) -> Result<()> {
        self.charge(CALL_STEPS + name.len() / 16)?;
        let rules = self.state.values.rules.take();
        let outcome = match rules.as_deref().and_then(|rules| Some((&rules.unit, *rules.exports.get(name)?))) {
            Some((unit, function)) => self.run_export(unit, function),
            None => Err(Diagnostic::error(ErrorKind::UnknownName, format!("unknown rule: {name}"))),
        };
        self.state.values.rules = rules;
        outcome
    }

    fn run_export(&mut self, unit: &Arc<Bytecode>, function: usize) -> Result<()> {
        self.charge(unit.functions[function].steps as usize)?;
        let (start, state) = (self.mark(), &mut *self.state);
        // The export ends at a return with no frame open, so the calls around the template step aside.
        let around: smallvec::SmallVec<[usize; 4]> = std::iter::from_fn(|| state.frames.pop()).collect();
        let marks = state.marks.len();
        let outcome = state.run_function(unit, function, &Scope::default());
        if outcome.is_err() {
            // A native function may go on after the error.
            let kept = state.marks[..marks].to_vec();
            state.recover();
            state.marks = kept;
            state.out.truncate(start);
        }
        around.into_iter().rev().for_each(|resume| state.frames.push(resume));
        outcome
    }
}

impl Object for Arc<Processor> {
    fn kind(&self) -> &'static str {
        "function"
    }

    fn is_function(&self) -> bool {
        true
    }

    fn is_pure(&self) -> bool {
        Processor::is_pure(self)
    }

    fn call(&self, caller: &mut dyn Caller, arguments: &[Value]) -> Result<Owned> {
        let mut call = caller.context();
        let mark = call.mark();
        match only(arguments, &self.name)?.view() {
            View::Undefined | View::Null => {}
            View::Bool(truth) => write!(call, "{truth}")?,
            View::Int(int) => call.write_int(int)?,
            View::Float(float) => write!(call, "{float}")?,
            View::Str(text) => call.write(text)?,
            _ => return Err(type_error(format!("{} takes a string or a number", self.name))),
        }
        call.with_scratch(|call, result| {
            call.charge(CALL_STEPS + call.since(mark).len() / 8 + (self.toil)(call.since(mark)))?;
            let outcome = self.apply(call.since(mark), result);
            call.rewind(mark)?;
            outcome.map_err(|refusal| self.failure(&refusal))?;
            call.string(result)
        })
    }
}

fn only<'v, 'a>(arguments: &'v [Value<'a>], name: &str) -> Result<&'v Value<'a>> {
    match arguments {
        [argument] => Ok(argument),
        _ => Err(type_error(format!("{name} takes 1 argument, and got {}", arguments.len()))),
    }
}
