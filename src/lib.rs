//! lacevm.
