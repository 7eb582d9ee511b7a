//! Strings that cross the boundary: borrowed with a length, or in a buffer that can be used again.

use std::ffi::c_char;

use lacevm_bindings::lacevm::ErrorKind;
use lacevm_bindings::{Error, Result};

use crate::handle::{self, required};

/// Borrowed UTF-8, which may hold NUL. `ptr` may be NULL if `len` is 0.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct lacevm_str {
    pub ptr: *const c_char,
    pub len: usize,
}

impl lacevm_str {
    pub(crate) fn empty() -> Self {
        Self { ptr: c"".as_ptr(), len: 0 }
    }

    pub(crate) unsafe fn bytes<'a>(self, name: &str) -> Result<&'a [u8]> {
        if self.len == 0 {
            return Ok(&[]);
        }
        let start = required((!self.ptr.is_null()).then_some(self.ptr), name)?;
        Ok(unsafe { std::slice::from_raw_parts(start.cast(), self.len) })
    }

    /// The text of the argument called `name`.
    pub(crate) unsafe fn read<'a>(self, name: &str) -> Result<&'a str> {
        utf8(unsafe { self.bytes(name) }?, name)
    }
}

pub(crate) fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Encoding, format!("{name} is not UTF-8: {error}")))
}

/// A buffer that receives text. It keeps its memory, so one buffer serves many calls.
#[derive(Default)]
pub struct lacevm_text {
    /// Empty, or the text and a NUL.
    terminated: Vec<u8>,
}

impl lacevm_text {
    pub(crate) fn of(text: &str) -> Self {
        let mut buffer = Self::default();
        buffer.set(text);
        buffer
    }

    pub(crate) fn set(&mut self, text: &str) {
        self.clear();
        self.append(text.as_bytes());
    }

    pub(crate) fn clear(&mut self) {
        self.terminated.clear();
    }

    fn append(&mut self, bytes: &[u8]) {
        self.terminated.pop();
        self.terminated.reserve(bytes.len() + 1);
        self.terminated.extend_from_slice(bytes);
        self.terminated.push(0);
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.terminated.split_last().map_or(&[], |(_, text)| text)
    }

    pub(crate) fn lend(&self) -> lacevm_str {
        match self.terminated.len().checked_sub(1) {
            Some(len) => lacevm_str { ptr: self.terminated.as_ptr().cast(), len },
            None => lacevm_str::empty(),
        }
    }
}

/// An empty buffer.
#[unsafe(no_mangle)]
pub extern "C" fn lacevm_text_new() -> *mut lacevm_text {
    handle::new(lacevm_text::default())
}

/// What the buffer holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_text_get(text: *const lacevm_text) -> lacevm_str {
    unsafe { text.as_ref() }.map_or_else(lacevm_str::empty, lacevm_text::lend)
}

/// Adds a copy of `more`, which may not be borrowed from this buffer. This is how a processor answers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_text_append(text: *mut lacevm_text, more: lacevm_str) {
    if let (Some(text), Ok(more)) = unsafe { (text.as_mut(), more.bytes("more")) } {
        text.append(more);
    }
}

/// Frees a buffer from lacevm_text_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_text_free(text: *mut lacevm_text) {
    unsafe { handle::free(text) }
}
