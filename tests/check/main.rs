//! Errors, and the faults that `check` finds without rendering.
#![cfg(feature = "copperlace")]

mod errors;
mod warnings;
