//! The options of a render or a batch.

use lacevm_bindings::RenderOptions;

use crate::error::{attempt, lacevm_error};
use crate::handle::{self, required};
use crate::text::lacevm_str;

/// What to render with: the seed, inputs, data and so on. It belongs to no program, and serves any number of calls.
#[derive(Default)]
pub struct lacevm_options(pub(crate) RenderOptions);

/// The default options, with which each call has a random seed.
#[unsafe(no_mangle)]
pub extern "C" fn lacevm_options_new() -> *mut lacevm_options {
    handle::new(lacevm_options::default())
}

/// Sets an option, such as "data" to a JSON object. "arg" adds an argument each time. docs/bindings.md lists them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_options_set(
    options: *mut lacevm_options,
    name: lacevm_str,
    value: lacevm_str,
) -> *mut lacevm_error {
    attempt(|| unsafe { required(options.as_mut(), "options")?.0.set(name.read("name")?, value.read("value")?) })
}

/// Sets an option that is a number, such as "seed", or a flag, to 0 or 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_options_set_number(
    options: *mut lacevm_options,
    name: lacevm_str,
    value: u64,
) -> *mut lacevm_error {
    attempt(|| unsafe { required(options.as_mut(), "options")?.0.set(name.read("name")?, &value.to_string()) })
}

/// Gives an input its text, in place of any it had. It hides a rule or a variable of that name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_options_input(
    options: *mut lacevm_options,
    name: lacevm_str,
    value: lacevm_str,
) -> *mut lacevm_error {
    attempt(|| unsafe {
        required(options.as_mut(), "options")?.0.input(name.read("name")?, value.read("value")?);
        Ok(())
    })
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_options_free(options: *mut lacevm_options) {
    unsafe { handle::free(options) }
}
