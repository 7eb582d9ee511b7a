//! The machine as the compiler uses it, to fold constants with the same builtins that run a template.

use super::Call;
use crate::builtins::{Builtin, Result, failure};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::limits::Limits;
use crate::machine::State;
use crate::value::{Caller, Owned, Value, memory};

/// Calls pure functions within one small budget for the whole unit.
pub struct Folder {
    state: State,
}

impl Default for Folder {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

impl Folder {
    /// A folder that builds nothing that `limits` would refuse.
    pub fn new(limits: Limits) -> Self {
        let mut state = State::new(Limits { max_steps: 1 << 20, max_memory: limits.memory().min(4 << 20), ..limits });
        state.start_item();
        state.values.held_before = memory::held();
        Self { state }
    }

    /// The result of `function`, unless it is not pure, fails or is over budget: then it has to run with the template.
    pub fn call(&mut self, function: &Value, mut arguments: Vec<Owned>) -> Option<Owned> {
        self.state.out.clear();
        // So that a long template folds as well at its end as at its start.
        self.state.fuel += 16;
        let mut call = Call { state: &mut self.state };
        match function.resolved() {
            Value::Builtin(builtin) if builtin.pure => call.apply(builtin, &mut arguments).ok(),
            Value::Object(object) if object.is_pure() && object.takes(arguments.len()) => {
                object.call(&mut call, &arguments).ok().filter(|result| call.admit(result).is_ok())
            }
            _ => None,
        }
    }

    /// The result of a builtin, on the same terms.
    pub fn apply(&mut self, builtin: &'static Builtin, arguments: Vec<Owned>) -> Option<Owned> {
        self.call(&Value::Builtin(builtin), arguments)
    }

    /// The error that a pure builtin is bound to give. Being over this budget is none.
    pub fn failure(&mut self, builtin: &Builtin, mut arguments: Vec<Owned>) -> Option<Diagnostic> {
        let outcome = Call { state: &mut self.state }.apply(builtin, &mut arguments);
        outcome.err().filter(|error| error.kind != ErrorKind::Limit)
    }
}

impl Caller for Call<'_> {
    fn context(&mut self) -> Call<'_> {
        Call { state: self.state }
    }

    fn call(&mut self, _: Owned, _: &mut dyn Iterator<Item = Owned>) -> Result<Owned> {
        Err(failure("a pure function cannot call another"))
    }
}
