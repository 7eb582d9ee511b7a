//! Boxes as C's pointers.

use lacevm_bindings::{Error, Result};

pub(crate) fn new<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

/// Drops what [`new`] made.
pub(crate) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// The argument called `name`, which may not be NULL.
pub(crate) fn required<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| Error::usage(format!("{name} is NULL")))
}

/// Stores a result where the caller asked for it, which may hold anything so far.
pub(crate) unsafe fn store<T>(out: *mut T, value: T) -> Result<()> {
    let out = required(std::ptr::NonNull::new(out), "out")?;
    unsafe { out.write(value) };
    Ok(())
}
