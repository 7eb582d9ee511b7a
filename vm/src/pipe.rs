//! A processor as the pipe instruction and the optimiser see it: a function on text, and the laws it obeys.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use crate::alphabet::Alphabet;
use crate::ascii::Shortcut;
use crate::diagnostic::{Diagnostic, ErrorKind};

/// Why a processor refused its input.
pub type Refusal = Cow<'static, str>;

type Transform = dyn Fn(&str, &mut String) -> Result<(), Refusal> + Send + Sync;

/// A named function from text to text.
pub struct Processor {
    /// Its name in sources and messages.
    pub name: Box<str>,
    /// What the optimiser may assume.
    pub law: Law,
    /// Text with none of these bytes comes out unchanged.
    pub alters: Option<Alphabet>,
    /// The output has only the input's bytes and these.
    pub adds: Alphabet,
    /// A character whose result depends on its neighbours. `law` holds only for text without it.
    pub contextual: Option<&'static str>,
    /// A quicker way to the same result, for some inputs.
    pub shortcut: Option<Shortcut>,
    /// The further steps that an input costs, where the work is much slower than copying it.
    pub toil: fn(&str) -> usize,
    /// Whether it refuses only at a limit. Its refusal is then the whole message.
    pub refuses_at_limit: bool,
    transform: Box<Transform>,
}

/// How a processor `f` treats a concatenation. Under the last three it never fails.
#[derive(Clone, Copy, Debug)]
pub enum Law {
    /// It has to run each time.
    Impure,
    /// Its result depends on its input alone.
    Pure,
    /// `f(a + b)` is `f(a) + f(b)`.
    PerChar,
    /// `f(a + b)` is `f(a) + g(b)` for every `b`, when the function, given `a`, names a `g`.
    Head(fn(&str) -> Option<Rest>),
    /// `f(a + b)` is `a + f(b)` for every `a`, when the function accepts `b`.
    Tail(fn(&str) -> bool),
}

/// What a processor under [`Law::Head`] does to the text after the head.
#[derive(Clone, Debug)]
pub enum Rest {
    /// Nothing.
    Unchanged,
    /// What it would have done without the head.
    Same,
    /// What this other processor does.
    Other(Arc<Processor>),
}

impl Processor {
    /// A processor whose `transform` appends its result to the string it is given.
    pub fn new(
        name: impl Into<Box<str>>,
        law: Law,
        transform: impl Fn(&str, &mut String) -> Result<(), Refusal> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            law,
            alters: None,
            adds: Alphabet::ANY,
            contextual: None,
            shortcut: None,
            toil: |_| 0,
            refuses_at_limit: false,
            transform: Box::new(transform),
        }
    }

    /// Whether it may run at compile time, or not at all when its result is known.
    pub fn is_pure(&self) -> bool {
        !matches!(self.law, Law::Impure)
    }

    /// Appends the result for `input` to `out`.
    #[inline]
    pub fn apply(&self, input: &str, out: &mut String) -> Result<(), Refusal> {
        (self.transform)(input, out)
    }

    /// The error for a refusal.
    #[cold]
    pub fn failure(&self, refusal: &str) -> Diagnostic {
        if self.refuses_at_limit {
            return Diagnostic::error(ErrorKind::Limit, refusal.to_owned());
        }
        Diagnostic::error(ErrorKind::Processor, format!("processor {} failed: {refusal}", self.name))
    }
}

impl fmt::Debug for Processor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
