//! What a builtin may use of the machine: the output, the draws and the item's budget.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use crate::buffer::{Cell, Full};
use crate::builtins::{Body, Builtin, Result};
use crate::diagnostic::Diagnostic;
use crate::draw::Draws;
use crate::limits::{Limits, MAX_NESTING, nesting_exceeded};
use crate::machine::State;
use crate::source::{Source, Span};
use crate::value::{Owned, Text, Value, memory};

/// Bytes that cost one step to copy, compare or scan.
const BYTES_PER_STEP: usize = 16;

/// The steps that allocating and freeing a value costs.
const ALLOCATION_STEPS: usize = 4;

/// How many strings are kept for reuse, and how long one may be.
const SPARE_STRINGS: usize = 16;
const SPARE_LENGTH: usize = 16 << 10;

/// The machine, as a builtin sees it.
pub struct Call<'m> {
    pub(super) state: &'m mut State,
}

impl Call<'_> {
    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.state.limits
    }

    /// The item's draws.
    pub fn draws(&mut self) -> &mut Draws {
        &mut self.state.draws
    }

    /// What the front end attached to the main unit, if it is a `T`: a loader, or the grants.
    pub fn host<T: Any>(&self) -> Option<&T> {
        self.state.values.host.as_deref()?.downcast_ref()
    }

    #[cfg(any(feature = "cottle", feature = "capy"))]
    pub(crate) fn regexes(&mut self) -> &mut crate::builtins::Regexes {
        &mut self.state.values.regexes
    }

    /// Has the source text of the failing place appended to the message of `error`, which the builtin then returns.
    pub fn quoting_source(&mut self, error: Diagnostic) -> Diagnostic {
        self.state.values.quote_source = true;
        error
    }

    /// Says which part of its data the item is working on, if any. An error names it, in place of the caller.
    #[inline]
    pub fn attend(&mut self, part: Option<(&Arc<Source>, Span)>) {
        match (&mut self.state.values.subject, part) {
            (Some(subject), Some((source, span))) if Arc::ptr_eq(&subject.0, source) => subject.1 = span,
            (subject, _) => *subject = part.map(|(source, span)| (Arc::clone(source), span)),
        }
    }

    /// Takes `steps` from the budget. A step is about the cost of calling a builtin that does nothing.
    #[inline]
    pub fn charge(&mut self, steps: usize) -> Result<()> {
        self.state.charge(steps as u64).map_err(|_| self.steps_exceeded())
    }

    /// Charges for copying, comparing or scanning `bytes`.
    #[inline]
    pub fn charge_bytes(&mut self, bytes: usize) -> Result<()> {
        self.charge(bytes / BYTES_PER_STEP)
    }

    /// Charges for building a list of `count` items, and fails unless there is room for it.
    #[inline]
    pub fn charge_items(&mut self, count: usize) -> Result<()> {
        self.reserve(count.saturating_mul(size_of::<Value>()))?;
        self.charge(count + ALLOCATION_STEPS)
    }

    /// Fails unless `bytes` more would fit the memory limit. The machine checks after each builtin anyway, so this is
    /// for one that can build far more than it was given.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<()> {
        let held = memory::held().wrapping_sub(self.state.values.held_before).max(0) as usize;
        let total = (held + self.state.out.len()).saturating_add(bytes);
        if total > self.state.out.ceiling { Err(self.memory_exceeded(Full)) } else { Ok(()) }
    }

    /// Fails if a walk over a value is `depth` deep. Generated and lazy values can nest without end.
    #[inline]
    pub fn descend(&mut self, depth: usize) -> Result<()> {
        if depth > MAX_NESTING { Err(nesting_exceeded("values")) } else { self.charge(1) }
    }

    /// Writes `text`.
    #[inline(always)]
    pub fn write(&mut self, text: &str) -> Result<()> {
        self.state.out.push_str(text).map_err(|full| self.memory_exceeded(full))
    }

    /// Writes one character.
    #[inline]
    pub fn write_char(&mut self, character: char) -> Result<()> {
        self.write(character.encode_utf8(&mut [0; 4]))
    }

    /// What `write!(call, ...)` calls.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments) -> Result<()> {
        struct Sink<'s>(&'s mut State);
        impl fmt::Write for Sink<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.out.push_str(text).map_err(|_| fmt::Error)
            }
        }
        fmt::write(&mut Sink(self.state), arguments).map_err(|_| self.memory_exceeded(Full))?;
        self.charge(2 * ALLOCATION_STEPS)
    }

    #[inline(always)]
    pub(crate) fn write_cell(&mut self, cell: &Cell) -> Result<()> {
        self.state.out.push_cell(cell).map_err(|full| self.memory_exceeded(full))
    }

    /// The position that the output has reached.
    #[inline]
    pub fn mark(&self) -> usize {
        self.state.out.len()
    }

    /// The output since `mark`.
    pub fn since(&self, mark: usize) -> &str {
        self.state.out.since(mark)
    }

    /// Drops the output since `mark`, and charges for having written it.
    pub fn rewind(&mut self, mark: usize) -> Result<()> {
        self.state.out.check().map_err(|full| self.memory_exceeded(full))?;
        self.charge_bytes(self.mark() - mark)?;
        self.state.out.truncate(mark);
        Ok(())
    }

    /// Takes the output since `mark` back, as a string.
    pub fn cut(&mut self, mark: usize, safe: bool) -> Result<Owned> {
        let text = self.state.values.strings.holding(self.state.out.since(mark));
        self.charge(2)?;
        self.rewind(mark)?;
        Ok(if safe { Value::Safe(text) } else { Value::Str(text) })
    }

    /// A plain string of what `write` writes.
    pub fn capture(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<Owned> {
        let mark = self.mark();
        write(self)?;
        self.cut(mark, false)
    }

    /// A plain string. It allocates nothing if an earlier one has been dropped.
    pub fn string(&mut self, text: &str) -> Result<Owned> {
        self.charge(2 + text.len() / BYTES_PER_STEP)?;
        Ok(Value::Str(self.state.values.strings.holding(text)))
    }

    /// Lends `work` an empty string that has kept its allocation.
    pub fn with_scratch<R>(&mut self, work: impl FnOnce(&mut Self, &mut String) -> R) -> R {
        let mut scratch = std::mem::take(&mut self.state.scratch);
        scratch.clear();
        let result = work(self, &mut scratch);
        self.state.scratch = scratch;
        result
    }

    /// Calls a builtin that [is immediate](Builtin::is_immediate), and holds its result to the limits.
    #[inline(always)]
    pub fn apply<'a>(&mut self, builtin: &Builtin, arguments: &mut [Value<'a>]) -> Result<Value<'a>> {
        if !builtin.accepts(arguments.len()) {
            return builtin.refuse(arguments.len());
        }
        self.charge(1)?;
        let result = match builtin.body {
            Body::Value(compute) => compute(self, arguments)?,
            Body::Text { write, safe } => {
                let mark = self.mark();
                write(self, arguments)?;
                self.cut(mark, safe)?
            }
            Body::Task(_) | Body::Include(_) => unreachable!("{} needs a frame", builtin.name),
        };
        if result.owns() {
            self.admit(&result)?;
        }
        Ok(result)
    }

    /// Fails if a new value nests too deeply, or if values now take too much memory.
    pub(super) fn admit(&mut self, value: &Value) -> Result<()> {
        if value.depth() as usize > MAX_NESTING { Err(nesting_exceeded("values")) } else { self.reserve(0) }
    }

    #[cold]
    fn steps_exceeded(&mut self) -> Diagnostic {
        // Nothing is left, so a native function gains nothing by ignoring the error.
        self.state.fuel = 0;
        self.state.limits.steps_exceeded()
    }

    #[cold]
    pub(super) fn memory_exceeded(&self, _: Full) -> Diagnostic {
        self.state.limits.memory_exceeded()
    }
}

/// Strings that were handed out, each to be filled again once nothing else holds it.
#[derive(Debug, Default)]
pub(super) struct SpareStrings(Vec<Arc<Text>>);

impl SpareStrings {
    fn holding(&mut self, text: &str) -> Arc<Text> {
        if text.len() > SPARE_LENGTH {
            return Arc::new(text.to_owned().into());
        }
        if let Some(spare) = self.0.iter_mut().find(|spare| Arc::strong_count(spare) == 1) {
            Arc::make_mut(spare).replace_with(text);
            return Arc::clone(spare);
        }
        let fresh = Arc::new(text.to_owned().into());
        if self.0.len() < SPARE_STRINGS {
            self.0.push(Arc::clone(&fresh));
        }
        fresh
    }

    /// Lets go of the strings that outlived an item.
    pub(super) fn release_held(&mut self) {
        self.0.retain(|spare| Arc::strong_count(spare) == 1);
    }
}
