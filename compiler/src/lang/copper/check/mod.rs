//! Finds what a program needs, and what is certain to go wrong where it is reached.

mod infer;
mod types;

use foldhash::HashSet;
use lacevm_vm::builtins::copper;
use lacevm_vm::{Diagnostic, Severity, Span};

use self::infer::Checker;
use super::library::Files;
use super::syntax::File;
use super::{lower, parser};
use crate::Options;
use crate::check::{Findings, check_template};
use crate::ir::dynamic::{Link, Op, Stmt, Visitor};

/// Checks the main file, and the files that it and they name in calls of `t`.
pub(super) fn program(main: &File, inputs: &[String], files: &Files) -> Result<Findings, Diagnostic> {
    let mut called = Vec::new();
    let Findings { mut warnings, inputs } = file(main, Some(inputs), files, &mut called)?;
    let mut seen = HashSet::from_iter([main.start]);
    while let Some((name, span)) = called.pop() {
        match files.source(&name) {
            Ok(source) if !seen.insert(source.span(0..0)) => {}
            Ok(source) => warnings.extend(match parser::parse(&source) {
                Ok(other) => file(&other, None, files, &mut called)?.warnings,
                Err(errors) => errors,
            }),
            Err(error) => warnings.push(error.at(span)),
        }
    }
    // A fault in another file stops only the render that calls it.
    let sources = files.sources();
    let soften = |found: Diagnostic| {
        let severity = found.severity.min(Severity::Warning);
        found.with_severity(severity).locate(&sources)
    };
    Ok(Findings { warnings: warnings.into_iter().map(soften).collect(), inputs })
}

fn file(
    file: &File,
    inputs: Option<&[String]>,
    files: &Files,
    called: &mut Vec<(String, Span)>,
) -> Result<Findings, Diagnostic> {
    let mut template = lower::file(file, &Options { optimize: true, ..files.options.clone() });
    OverLists.body(&mut template.routines[0].body);
    let mut findings = check_template(template, &copper::HELPERS.map(|helper| helper.name), &files.options)?;
    let checker = Checker::run(file, inputs, files);
    findings.warnings.extend(checker.warnings);
    called.extend(checker.called);
    Ok(findings)
}

/// Makes `for x in range(rows)` a loop over `rows`, so that the fields of `x` are known to be those of its items.
struct OverLists;

impl Visitor for OverLists {
    fn stmt(&mut self, stmt: &mut Stmt) {
        if let Stmt::For(each) = stmt {
            let is_range =
                |link: &mut Link| matches!(link.op, Op::Apply(last, _) if std::ptr::eq(last, &copper::RANGE_ITEMS));
            each.source.links.pop_if(is_range);
        }
        stmt.visit_parts(self);
    }
}
