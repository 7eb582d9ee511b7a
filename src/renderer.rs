//! One thread's scratch space for an entry.

use std::fmt;
use std::hash::{BuildHasher, RandomState};

use lacevm_compiler::emit::Linker;
use lacevm_vm::draw::Seed;
use lacevm_vm::{Diagnostic, Machine};

use crate::{Data, Entry, Error, ErrorKind, Language, Value};

/// Renders the items of an [`Entry`], one at a time. Once warm it allocates nothing, and it stays usable after an error.
pub struct Renderer {
    pub(crate) entry: Entry,
    pub(crate) machine: Machine,
    /// What adds to the machine's code, while the entry is lazy.
    pub(crate) linker: Option<Box<Linker>>,
    pub(crate) seed: Seed,
    /// Whether the inputs are known to be in order and there is no linker, so that an item need test nothing else.
    is_ready: bool,
    /// Which inputs have a value, and how many have none.
    is_set: Vec<bool>,
    unset: usize,
    /// A name given to `set` that is no input. The next item reports it, which lets calls chain.
    stray: Option<String>,
}

/// A seed from the operating system's randomness.
pub(crate) fn random_seed() -> u64 {
    RandomState::new().hash_one(())
}

impl Renderer {
    pub(crate) fn new(entry: Entry) -> Self {
        let (machine, linker) = entry.machine();
        let unset = entry.0.request.inputs.len();
        Self {
            entry,
            machine,
            linker,
            seed: Seed::new(random_seed()),
            is_ready: false,
            is_set: vec![false; unset],
            unset,
            stray: None,
        }
    }

    /// Gives an input its value, for all items from now on. The value is text, and is never read as a template.
    ///
    /// The next item fails if the entry does not declare `name`, or while a declared input has no value.
    pub fn set(&mut self, name: &str, value: &str) -> &mut Self {
        match self.entry.0.request.inputs.binary_search_by(|input| input.as_str().cmp(name)) {
            Ok(input) => self.set_input(input, value),
            Err(_) => (self.stray, self.is_ready) = (Some(name.to_owned()), false),
        }
        self
    }

    /// Like `set`, for the entry's input number `input`.
    pub(crate) fn set_input(&mut self, input: usize, value: &str) {
        self.unset -= usize::from(!std::mem::replace(&mut self.is_set[input], true));
        self.machine.set_input(input, value);
    }

    /// Gives a template its variables, for all items from now on. An input hides a variable of the same name.
    pub fn data(&mut self, data: &Data) -> &mut Self {
        self.machine.set_scope(data.0.clone());
        self
    }

    /// What a `return` at the top level of a Cottle template gave in the last item, or else null.
    pub fn returned(&self) -> Value {
        Value(self.machine.returned().clone())
    }

    /// Sets the seed, for all items from now on.
    #[inline]
    pub fn seed(&mut self, seed: u64) -> &mut Self {
        if seed != self.seed.value() {
            self.seed = Seed::new(seed);
        }
        self
    }

    /// Renders item `index` of the seed. Items are independent: any can be rendered, in any order.
    #[inline]
    pub fn item(&mut self, index: u64) -> Result<&str, Error> {
        self.machine.output_mut().clear();
        self.append(index)?;
        Ok(self.machine.output().as_str())
    }

    /// Renders item `index` as a value: a map for a structured rule, and otherwise a string.
    ///
    /// ```
    /// use lacevm::{Compiler, Language};
    ///
    /// let program = Compiler::new().compile("origin { name = Mia, age = 9 }", Language::Copperlace)?;
    /// let person = program.entry("origin").prepare()?.renderer().value(0)?;
    /// assert_eq!(person.get("age"), Some(9.into()));
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn value(&mut self, index: u64) -> Result<Value, Error> {
        let is_structured = self.entry.is_structured();
        let text = self.item(index)?;
        if is_structured { Ok(Value::from_json(text)?) } else { Ok(text.into()) }
    }

    /// Appends item `index` to the machine's output.
    #[inline]
    pub(crate) fn append(&mut self, index: u64) -> Result<(), Error> {
        if !self.is_ready && self.append_or_get_ready(index)? {
            return Ok(());
        }
        self.machine.render(&self.seed, index).map_err(|error| self.item_error(error, index))
    }

    #[cold]
    fn item_error(&self, error: Diagnostic, index: u64) -> Error {
        let parsed = &self.entry.0.parsed;
        let can_draw = parsed.language != Language::Capy || parsed.options.grammar.is_some();
        Error::from(error).in_item(self.seed.value(), index, can_draw)
    }

    /// Says whether the item has been appended, lazily.
    #[cold]
    fn append_or_get_ready(&mut self, index: u64) -> Result<bool, Error> {
        if self.unset > 0 || self.stray.is_some() {
            return Err(self.input_error());
        }
        let appended = self.append_lazily(index)?;
        self.is_ready = !appended;
        Ok(appended)
    }

    /// The text of each input, if all have one.
    pub(crate) fn inputs(&mut self) -> Result<Vec<String>, Error> {
        if self.unset > 0 || self.stray.is_some() {
            return Err(self.input_error());
        }
        Ok((0..self.is_set.len()).map(|input| self.machine.input(input).to_owned()).collect())
    }

    #[cold]
    fn input_error(&mut self) -> Error {
        let message = match self.stray.take() {
            Some(name) => format!("`{name}` is not one of the inputs that the entry was prepared with"),
            None => {
                let inputs = self.entry.0.request.inputs.iter().zip(&self.is_set);
                let unset: Vec<_> =
                    inputs.filter(|(_, is_set)| !**is_set).map(|(name, _)| format!("`{name}`")).collect();
                format!("no value has been set for input {}", unset.join(", "))
            }
        };
        Diagnostic::error(ErrorKind::Usage, message).into()
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").field("entry", &self.entry).field("seed", &self.seed.value()).finish_non_exhaustive()
    }
}
