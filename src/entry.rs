//! A program specialised for one way of calling it.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use lacevm_compiler::Request;
use lacevm_compiler::emit::emit;
use lacevm_compiler::form::Form;
use lacevm_compiler::ir::Shape;
use lacevm_vm::Bytecode;

use crate::lazy::Allowance;
use crate::program::Parsed;
use crate::{Error, Program, Renderer, Report};

/// The options of an [`Entry`], from [`Program::entry`].
#[derive(Clone, Debug)]
#[must_use]
pub struct EntryBuilder<'a> {
    program: &'a Program,
    request: Request,
}

impl<'a> EntryBuilder<'a> {
    pub(crate) fn new(program: &'a Program, rule: &str) -> Self {
        Self { program, request: Request { rule: rule.to_owned(), ..Request::default() } }
    }

    /// Declares inputs, whose values [`Renderer::set`] gives. An input hides a rule of the same name, so the optimiser
    /// has to know the names.
    pub fn inputs(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.request.inputs.extend(names.into_iter().map(Into::into));
        self
    }

    /// Lets a Copperlace rule be entered this many more times while it is open; past that it gives no text. With the
    /// default of 0, a rule that reaches itself is an error.
    pub fn max_recursion_depth(mut self, depth: u32) -> Self {
        self.request.max_recursion_depth = depth;
        self
    }

    /// Writes a structured rule's JSON on one line, and not indented.
    pub fn compact_json(mut self, compact: bool) -> Self {
        self.request.form = if compact { Form::Compact } else { Form::Plain };
        self
    }

    /// Lets a large Copperlace grammar start sooner, for when only a few items are wanted: a rule is compiled when an item
    /// first reaches it. Once that stops paying, or an item fails, that item waits while the whole entry is compiled. The
    /// items and their errors stay the same. It is off by default, so that no render waits or allocates.
    pub fn lazy(mut self, lazy: bool) -> Self {
        self.request.lazy = lazy;
        self
    }

    /// Compiles the entry to bytecode. The program remembers recent entries, so asking again is cheap.
    pub fn prepare(mut self) -> Result<Entry, Error> {
        self.request.inputs.sort_unstable();
        self.request.inputs.dedup();
        self.program.prepare(self.request)
    }

    /// Looks for what may go wrong in this entry, and in the rules it does not use, without rendering. If the rule is
    /// `origin` and a Copperlace grammar has none, every rule that no other uses is checked as a start rule.
    pub fn check(self) -> Result<Report, Error> {
        Report::new(&self.program.parsed, &self.request)
    }
}

/// Bytecode for one start rule and one set of input names. It is `Send` and `Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Entry(pub(crate) Arc<Prepared>);

pub(crate) struct Prepared {
    pub(crate) parsed: Arc<Parsed>,
    /// Its inputs are sorted.
    pub(crate) request: Request,
    pub(crate) shape: Shape,
    /// Set from the start, and not to an error, unless the entry is lazy.
    pub(crate) bytecode: OnceLock<Result<Arc<Bytecode>, Error>>,
    pub(crate) allowance: Allowance,
    /// The same entry in other formats or with more inputs, as its latest batches needed it.
    pub(crate) variants: Mutex<Vec<Entry>>,
}

impl Entry {
    pub(crate) fn new(parsed: Arc<Parsed>, request: Request) -> Result<Self, Error> {
        let (allowance, shape, bytecode) = match Allowance::of(&parsed, &request) {
            Some((allowance, shape)) => (allowance, shape, OnceLock::new()),
            None => {
                let module = parsed.module(&request)?;
                (Allowance::default(), module.shape, OnceLock::from(Ok(Arc::new(emit(module)))))
            }
        };
        Ok(Self(Arc::new(Prepared { parsed, request, shape, bytecode, allowance, variants: Mutex::default() })))
    }

    /// The bytecode of the whole entry, which a lazy one compiles now if it has not yet.
    pub(crate) fn bytecode(&self) -> Result<&Arc<Bytecode>, Error> {
        let compile = || self.0.parsed.module(&self.0.request).map(|module| Arc::new(emit(module)));
        self.0.bytecode.get_or_init(compile).as_ref().map_err(Error::clone)
    }

    /// Scratch space for rendering this entry on one thread, with a random seed.
    pub fn renderer(&self) -> Renderer {
        Renderer::new(self.clone())
    }

    /// Whether the start rule is an object, so that each item is JSON.
    pub fn is_structured(&self) -> bool {
        self.0.shape == Shape::Record
    }

    /// The bytecode as text. It is for people to read, and changes between releases.
    pub fn disassemble(&self) -> String {
        self.bytecode().map_or_else(|error| error.to_string(), |bytecode| bytecode.to_string())
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Request { rule, inputs, .. } = &self.0.request;
        f.debug_struct("Entry").field("rule", rule).field("inputs", inputs).finish_non_exhaustive()
    }
}
