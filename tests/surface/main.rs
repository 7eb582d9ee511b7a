//! Holds the public surface to its checked-in listings. Whatever they list is promised for good.
//!
//! A line may be added, with `LACEVM_UPDATE=1 cargo test --test surface`. A line that goes or changes is a break.

mod api;
#[cfg(feature = "cli")]
mod flags;

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn compare(listing: &str, actual: &BTreeSet<String>) {
    let path = Path::new(ROOT).join("tests/surface").join(listing);
    let listed: BTreeSet<_> = fs::read_to_string(&path).unwrap().lines().map(String::from).collect();
    let gone: Vec<_> = listed.difference(actual).collect();
    assert!(gone.is_empty(), "this breaks what {listing} promises: {gone:#?}");
    if env::var_os("LACEVM_UPDATE").is_some() {
        return fs::write(path, actual.iter().map(|line| format!("{line}\n")).collect::<String>()).unwrap();
    }
    let added: Vec<_> = actual.difference(&listed).collect();
    assert!(added.is_empty(), "{listing} does not list: {added:#?}");
}
