//! Finds what a call in a body names.

use lacevm_vm::builtins::capy::{HELPERS, HOST_CALLS};
use lacevm_vm::builtins::{Builtin, type_error};
use lacevm_vm::{Diagnostic, ErrorKind, Source};

use super::expr::infix_operator;
use super::lexer::written;
use super::not_supported;
use super::syntax::Call;
use crate::suggest::did_you_mean;

/// The statements and calls of later versions, which run programs and change files.
pub(super) const LATER: [&str; 9] =
    ["let", "print", "exec", "exec_capture", "write_file", "mkdir", "cd", "mktemp", "mktemp_dir"];

#[derive(Clone, Copy)]
pub(super) struct Helper {
    pub builtin: &'static Builtin,
    /// Whether the script is passed before the arguments.
    pub asks_host: bool,
}

impl Helper {
    fn all() -> impl Iterator<Item = Self> {
        let tables = [(&HELPERS[..], false), (&HOST_CALLS[..], true)].into_iter();
        tables.flat_map(|(table, asks_host)| table.iter().map(move |&builtin| Self { builtin, asks_host }))
    }

    fn named(name: &str) -> Option<Self> {
        Self::all().find(|helper| helper.builtin.name == name)
    }

    fn parameters(self) -> usize {
        self.builtin.arity.start() - usize::from(self.asks_host)
    }
}

/// Whether `name` is a call without arguments, such as `os`.
pub(super) fn takes_nothing(name: &str) -> bool {
    Helper::named(name).is_some_and(|helper| helper.parameters() == 0) || LATER.contains(&name)
}

/// Whether `name` is a helper that is given its arguments and nothing else.
pub(super) fn is_builtin(name: &str) -> bool {
    Helper::named(name).is_some_and(|helper| !helper.asks_host)
}

/// The helper that `call` names, which a pipe gives one more argument if it `is_piped`.
/// `others` are the host's functions, one of which a misspelt name may have meant.
pub(super) fn resolve<'o>(
    source: &Source,
    call: &Call,
    is_piped: bool,
    others: impl Iterator<Item = &'o str>,
) -> Result<Helper, Diagnostic> {
    let (name, count) = (written(source, call.name), call.arguments.len() + usize::from(is_piped));
    let helper = Helper::named(name);
    if let Some(helper) = helper.filter(|helper| helper.parameters() == count) {
        return Ok(helper);
    }
    if LATER.contains(&name) || matches!(name, "and" | "or") {
        return Err(not_supported(&format!("`{name}`"), call.name));
    }
    // `a and b` and `n -1` read as calls of `a` and `n`.
    let arguments = call.arguments.iter().map(|argument| (written(source, argument.span), argument.span));
    let mut operators = arguments.filter(|(token, _)| helper.is_none() && count == 1 || !token.starts_with('-'));
    if let Some(error) = operators.find_map(|(token, span)| infix_operator(token, span)) {
        return Err(error);
    }
    let Some(wanted) = helper.map(Helper::parameters) else {
        let mut error = Diagnostic::error(ErrorKind::UnknownName, format!("unknown call: {name}")).at(call.name);
        error.help = did_you_mean(name, others.chain(Helper::all().map(|helper| helper.builtin.name as &str)));
        return Err(if name == "not" { error.help("`not` takes no parentheses around it") } else { error });
    };
    let plural = if wanted == 1 { "" } else { "s" };
    Err(type_error(format!("{name} takes {wanted} argument{plural}, and got {count}")).at(call.name))
}
