//! Grammar benchmarks.
fn main() {}
