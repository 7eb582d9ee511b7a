//! Properties of generated Copperlace grammars.
//!
//! Each case comes from its number alone. `LACEVM_CASES=100000` runs more of them, and `LACEVM_FIRST_CASE=N` starts at
//! case `N`.

#![cfg(feature = "copperlace")]

mod case;
mod coverage;
mod generate;
mod lazy;
mod optimiser;
mod oracle;

use std::ops::Range;

/// The numbers of the cases to run.
fn case_numbers(default_count: u64) -> Range<u64> {
    let variable = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    let first = variable("LACEVM_FIRST_CASE").unwrap_or(0);
    first..first + variable("LACEVM_CASES").unwrap_or(default_count)
}
