//! Finds a source's faults without rendering it.
//!
//! Each front end fills in [`Findings`] from its own syntax. A grammar also hands its IR to [`explore`], which follows
//! every path through it at once.

mod explore;
mod facts;
mod samples;
mod state;
mod template;

use std::collections::BTreeSet;

use lacevm_vm::Diagnostic;

pub use self::explore::{Entries, explore};
pub use self::template::check_template;

/// What a check found.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// Warnings and notices, in any order. They need not be located, or distinct.
    pub warnings: Vec<Diagnostic>,
    /// What the source reads and does not define: names, and for a template also fields, such as `user.name`.
    pub inputs: BTreeSet<String>,
}

impl Findings {
    /// Puts the warnings in the order of their places, and drops repeats.
    pub fn sort(&mut self) {
        let span = |warning: &Diagnostic| warning.place.as_ref().map(|place| place.span);
        self.warnings.sort_by(|a, b| (span(a), &a.message).cmp(&(span(b), &b.message)));
        self.warnings.dedup_by(|a, b| span(a) == span(b) && a.message == b.message);
    }
}
