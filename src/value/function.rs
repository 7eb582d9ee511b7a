//! Functions written in Rust, for templates to call.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use lacevm_vm::builtins::failure;
use lacevm_vm::value::{self, Caller, Object, Owned};
use lacevm_vm::{Diagnostic, ErrorKind};
use smallvec::SmallVec;

use super::Value;
use crate::Error;

type Outcome = Result<Value, Box<dyn std::error::Error + Send + Sync>>;
type Body = dyn Fn(&mut Call<'_>, &[Value]) -> Outcome + Send + Sync;

/// A function written in Rust. Give it to [`Compiler::function`](crate::Compiler::function), or use it as a [`Value`].
///
/// An error from it, or a panic, fails the render at the place of the call.
///
/// ```
/// use lacevm::{Compiler, Data, Function, Language, Value};
///
/// let double = Function::pure(|args| Ok((2.0 * args[0].as_f64().ok_or("not a number")?).into())).arity(1..=1);
/// let twice = Function::new(|call, args| {
///     call.invoke(&args[0], &[])?;
///     call.write(" and ")?;
///     Ok(call.invoke(&args[0], &[])?)
/// });
/// let program = Compiler::new()
///     .function("double", double)
///     .function("twice", twice.arity(1..=1))
///     .compile("{set show() to:{double(21)}}{twice(show)}", Language::Cottle)?;
/// assert_eq!(program.render_data(&Data::new())?, "42 and 42");
/// # Ok::<(), lacevm::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Function {
    body: Arc<Body>,
    pure: bool,
    arity: (Bound<usize>, Bound<usize>),
}

impl Function {
    /// A function that runs at each call. It may write output, and call the functions that it is given.
    pub fn new(body: impl Fn(&mut Call<'_>, &[Value]) -> Outcome + Send + Sync + 'static) -> Self {
        Self { body: Arc::new(body), pure: false, arity: (Bound::Unbounded, Bound::Unbounded) }
    }

    /// A function whose result depends on its arguments alone. Where those are constant it may run at compile time, also
    /// for a call that is never reached.
    pub fn pure(body: impl Fn(&[Value]) -> Outcome + Send + Sync + 'static) -> Self {
        Self { pure: true, ..Self::new(move |_, arguments| body(arguments)) }
    }

    /// Sets how many arguments it takes. With another number it does not run: the call gives void in Cottle, and is an
    /// error in the other languages.
    pub fn arity(self, arity: impl RangeBounds<usize>) -> Self {
        Self { arity: (arity.start_bound().cloned(), arity.end_bound().cloned()), ..self }
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Function").field("pure", &self.pure).finish_non_exhaustive()
    }
}

impl From<Function> for Value {
    fn from(function: Function) -> Self {
        Self(Owned::object(Native(function)))
    }
}

struct Native(Function);

impl Object for Native {
    fn kind(&self) -> &'static str {
        "function"
    }

    fn is_function(&self) -> bool {
        true
    }

    fn takes(&self, count: usize) -> bool {
        self.0.arity.contains(&count)
    }

    fn is_pure(&self) -> bool {
        self.0.pure
    }

    fn call(&self, caller: &mut dyn Caller, arguments: &[value::Value]) -> Result<Owned, Diagnostic> {
        let arguments: SmallVec<[Value; 4]> = arguments.iter().map(|value| Value(value.clone().into_owned())).collect();
        let outcome = catch_unwind(AssertUnwindSafe(|| (self.0.body)(&mut Call(caller), &arguments)));
        outcome.map_err(|_| failure("the function panicked"))?.map(|result| result.0).map_err(|error| {
            match error.downcast::<Error>() {
                Ok(error) => error.diagnostics()[0].0.clone(),
                Err(error) => Diagnostic::error(ErrorKind::Render, format!("the function failed: {error}")),
            }
        })
    }
}

/// The render that a [`Function`] was called from.
pub struct Call<'a>(&'a mut dyn Caller);

impl Call<'_> {
    /// Adds text to the output, as it is.
    pub fn write(&mut self, text: &str) -> Result<(), Error> {
        Ok(self.0.context().write(text)?)
    }

    /// Calls a function of the template, a builtin or another native function. Any other value gives null.
    ///
    /// Native functions can be calling back in this way at most 32 deep.
    pub fn invoke(&mut self, function: &Value, arguments: &[Value]) -> Result<Value, Error> {
        Ok(Value(self.0.call(function.0.clone(), &mut arguments.iter().map(|argument| argument.0.clone()))?))
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").finish_non_exhaustive()
    }
}
