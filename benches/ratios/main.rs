//! Prints the tables of ratios.
fn main() {}
