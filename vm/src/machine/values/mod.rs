//! The half of the machine that runs templates: a stack of values, and frames that may lie in other units.
//!
//! The stack holds, for each open unit, its data and its globals; then for each open function its locals, and above
//! them whatever its expressions, loops, captures and wrappers have pushed.

mod calls;
mod context;
mod folder;
mod operands;
mod print;
mod rules;
mod run;

use std::any::Any;
use std::cell::OnceCell;
use std::sync::Arc;

use self::calls::{Frame, Then};
pub use self::context::Call;
use self::context::SpareStrings;
pub use self::folder::Folder;
pub use self::rules::{RuleFunction, Rules};
use super::{Fault, State};
use crate::builtins::Builtin;
use crate::bytecode::{Bytecode, Site};
use crate::diagnostic::{Diagnostic, Place};
use crate::operand::ValueTables;
use crate::source::{Source, Span};
use crate::value::{Owned, Value, memory};

/// What a template is rendered with.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// A map, or an object with fields, that gives the globals their values.
    pub data: Owned,
    /// Whether the language's own functions are left undefined.
    pub without_builtins: bool,
}

/// What the value loop keeps from item to item, so that a warm render allocates nothing.
#[derive(Default)]
pub(super) struct Workspace {
    stack: Vec<Owned>,
    frames: Vec<Frame<'static>>,
    strings: SpareStrings,
    #[cfg(any(feature = "cottle", feature = "capy"))]
    regexes: crate::builtins::Regexes,
    host: Option<Arc<dyn Any + Send + Sync>>,
    rules: Option<Arc<Rules>>,
    /// This thread's count of bytes in values when the item began.
    held_before: isize,
    quote_source: bool,
    /// See [`Call::attend`].
    subject: Option<(Arc<Source>, Span)>,
    /// What the last item returned.
    pub(super) returned: Owned,
}

impl std::fmt::Debug for Workspace {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Workspace").finish_non_exhaustive()
    }
}

/// Where the machine is.
#[derive(Clone, Copy)]
struct Registers<'a> {
    unit: &'a Bytecode,
    /// The address after the instruction that is running.
    pc: usize,
    /// Where the function's locals start on the stack.
    base: usize,
    /// Where the unit's globals start. Its data lies just below.
    globals: usize,
    /// Where the innermost wrapper lies, with the place of the next one above it; or 0.
    wrapper: usize,
    /// That wrapper, if it is the only one and a builtin that writes a plain string. It can then print by itself.
    only_wrapper: Option<&'static Builtin>,
}

/// One item's run, which borrows from the code and the data for `'a`.
struct Run<'a, 'm> {
    call: Call<'m>,
    stack: Vec<Value<'a>>,
    frames: Vec<Frame<'a>>,
    at: Registers<'a>,
    included: &'a Included,
    without_builtins: bool,
    /// How many native functions are calling back.
    reentries: usize,
}

/// The units that an item has called, kept alive for as long as values may borrow their constants.
#[derive(Default)]
struct Included(OnceCell<Box<(Arc<Bytecode>, Included)>>);

impl Included {
    /// Gives `unit` for as long as this lives, and the number of units that it had to look past.
    fn keep(&self, unit: Arc<Bytecode>) -> (&Bytecode, usize) {
        let (mut rest, mut passed) = (self, 0);
        loop {
            let (kept, next) = &**rest.0.get_or_init(|| Box::new((Arc::clone(&unit), Self::default())));
            if Arc::ptr_eq(kept, &unit) {
                return (kept, passed);
            }
            (rest, passed) = (next, passed + 1);
        }
    }
}

impl Drop for Included {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next {
            next = link.1.0.take();
        }
    }
}

/// Empties a vector and keeps its allocation, for elements that differ only in a lifetime.
fn recycle<T, U>(mut vector: Vec<T>) -> Vec<U> {
    vector.clear();
    vector.into_iter().map(|_| unreachable!()).collect()
}

impl State {
    /// Takes from the main unit what all the units of an item share.
    pub(super) fn serve(&mut self, main: &ValueTables) {
        (self.values.host, self.values.rules) = (main.host.clone(), main.rules.clone());
        main.rules.iter().for_each(|rules| self.fit(&rules.unit));
    }

    /// Runs the template `unit` to its end.
    pub(super) fn run_values(&mut self, unit: &Bytecode, scope: &Scope) -> Result<(), Fault> {
        self.values.returned.set(Value::Undefined);
        self.values.subject = None;
        self.values.held_before = memory::held();
        let included = Included::default();
        let mut run = Run {
            stack: std::mem::take(&mut self.values.stack),
            frames: std::mem::take(&mut self.values.frames),
            call: Call { state: self },
            at: Registers { unit, pc: 1, base: 0, globals: 0, wrapper: 0, only_wrapper: None },
            included: &included,
            without_builtins: scope.without_builtins,
            reentries: 0,
        };
        run.frames.push(Frame { at: run.at, height: 0, then: Then::Host });
        let outcome = run.enter_unit(unit, Value::Ref(&scope.data)).and_then(|()| run.execute());
        let outcome = outcome.map(Value::into_owned).map_err(|error| run.explain(error));
        let Run { stack, frames, .. } = run;
        (self.values.stack, self.values.frames) = (recycle(stack), recycle(frames));
        self.values.strings.release_held();
        self.values.returned = outcome?;
        Ok(())
    }
}

impl Registers<'_> {
    /// The place of the instruction that is running.
    fn span(&self) -> Option<Span> {
        match self.unit.sites[self.unit.code_sites[self.pc - 1] as usize] {
            Site::At { span, .. } => span,
            Site::Inlined { .. } => None,
        }
    }
}

impl Run<'_, '_> {
    /// Gives an error its place, and that of the call that led there.
    #[cold]
    fn explain(&mut self, mut error: Diagnostic) -> Diagnostic {
        // One from a grammar, or from a function that a native one called, has its own place already.
        let is_placed = error.place.as_ref().is_some_and(|place| place.source.is_some());
        if is_placed && error.notes.is_empty() && self.call.state.values.subject.is_none() {
            error = error.note("called from here", self.at.span());
        }
        if let Some(span) = self.at.span() {
            error = error.at(span);
        }
        error = error.locate(&self.at.unit.sources);
        if std::mem::take(&mut self.call.state.values.quote_source)
            && let Some((source, span)) = error.place.as_ref().and_then(|at| Some((at.source.clone()?, at.span)))
        {
            error.message = format!("{}: {}", error.message, &source.text[source.range(span)]);
        }
        if let Some((source, span)) = self.call.state.values.subject.take() {
            if !error.place.iter().flat_map(|place| &place.source).any(|own| Arc::ptr_eq(own, &source)) {
                let note = format!("while running line {} of {}", source.line_and_column(span).0, source.name);
                error.notes.push((note, Some(Place { span, source: Some(source) })));
            }
            return error;
        }
        let elsewhere =
            |at: &&Registers| at.span().is_some() && (at.span() != self.at.span() || at.globals != self.at.globals);
        if error.notes.is_empty()
            && let Some(caller) = self.frames.iter().skip(1).rev().map(|frame| &frame.at).find(elsewhere)
        {
            error = error.note("called from here", caller.span()).locate(&caller.unit.sources);
        }
        error
    }
}
