//! Finding a source's faults without rendering it.

use lacevm_compiler::Request;

use crate::program::Parsed;
use crate::{Diagnostic, Error};

/// What [`EntryBuilder::check`](crate::EntryBuilder::check) found.
///
/// ```
/// use lacevm::{Compiler, Language};
///
/// let source = r#"animal = [owl, fox], origin = "{hero} and the {animl}, or {animal}""#;
/// let program = Compiler::new().compile(source, Language::Copperlace)?;
/// let report = program.entry("origin").inputs(["hero"]).check()?;
/// assert_eq!(report.warnings()[0].message(), "unknown rule: animl");
/// assert_eq!(report.warnings()[0].help(), Some("did you mean `animal`?"));
/// assert_eq!(report.inputs(), ["animl", "hero"]);
/// # Ok::<(), lacevm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    warnings: Vec<Diagnostic>,
    inputs: Vec<String>,
}

impl Report {
    pub(crate) fn new(parsed: &Parsed, request: &Request) -> Result<Self, Error> {
        let sources = &parsed.loader.sources;
        let mut findings = parsed.frontend.check(request).map_err(|error| error.locate(sources))?;
        findings.warnings.extend(parsed.loader.warnings.iter().cloned());
        findings.sort();
        let warnings = findings.warnings.into_iter().map(|warning| Diagnostic(warning.locate(sources))).collect();
        Ok(Self { warnings, inputs: findings.inputs.into_iter().collect() })
    }

    /// The warnings and notices, in the order of their places.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The names that the source reads and does not define, declared or not, in ascending order.
    pub fn inputs(&self) -> &[String] {
        &self.inputs
    }
}
