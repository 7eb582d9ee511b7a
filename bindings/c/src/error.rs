//! Errors, and the frame that every function that can fail runs in.

use lacevm_bindings::{Error, Result, guard};

use crate::handle;
use crate::text::{lacevm_str, lacevm_text};

/// Why a call failed.
pub struct lacevm_error {
    kind: lacevm_text,
    message: lacevm_text,
    display: lacevm_text,
    file: lacevm_text,
    line: usize,
    column: usize,
    item: Option<(u64, u64)>,
}

/// Runs `work`, and gives its error or panic as C sees it.
pub(crate) fn attempt(work: impl FnOnce() -> Result<()>) -> *mut lacevm_error {
    guard(work).map_or_else(export, |()| std::ptr::null_mut())
}

#[cold]
fn export(error: Error) -> *mut lacevm_error {
    let (file, line, column) = error.place.as_ref().map_or(("", 0, 0), |at| (at.file.as_str(), at.line, at.column));
    let [kind, message, display, file] = [&error.kind, &error.message, &error.display, file].map(lacevm_text::of);
    handle::new(lacevm_error { kind, message, display, file, line, column, item: error.seed.zip(error.index) })
}

/// What went wrong, such as "syntax", "limit" or "processor". Later releases may add kinds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_error_kind(error: *const lacevm_error) -> lacevm_str {
    unsafe { error.as_ref() }.map_or_else(lacevm_str::empty, |error| error.kind.lend())
}

/// The message alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_error_message(error: *const lacevm_error) -> lacevm_str {
    unsafe { error.as_ref() }.map_or_else(lacevm_str::empty, |error| error.message.lend())
}

/// All the errors as the command line shows them, with their source lines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_error_display(error: *const lacevm_error) -> lacevm_str {
    unsafe { error.as_ref() }.map_or_else(lacevm_str::empty, |error| error.display.lend())
}

/// The file's path, or the name of a source that is no file. It is empty if the error has no place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_error_file(error: *const lacevm_error) -> lacevm_str {
    unsafe { error.as_ref() }.map_or_else(lacevm_str::empty, |error| error.file.lend())
}

/// The line, from 1, or 0 if the error has no place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_error_line(error: *const lacevm_error) -> usize {
    unsafe { error.as_ref() }.map_or(0, |error| error.line)
}

/// The column in characters, from 1, or 0 if the error has no place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_error_column(error: *const lacevm_error) -> usize {
    unsafe { error.as_ref() }.map_or(0, |error| error.column)
}

/// Tells whether an item failed. If one did, stores its seed and its index through the pointers that are not NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_error_item(error: *const lacevm_error, seed: *mut u64, index: *mut u64) -> bool {
    let Some(item) = unsafe { error.as_ref() }.and_then(|error| error.item) else { return false };
    _ = unsafe { (handle::store(seed, item.0), handle::store(index, item.1)) };
    true
}

/// Frees an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_error_free(error: *mut lacevm_error) {
    unsafe { handle::free(error) }
}
