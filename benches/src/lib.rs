//! What the benchmarks share.

pub mod table;
pub mod timing;
