//! `lacevm check`.

use lacevm::{Diagnostic, Report, Severity};
use serde_json::{Value, json};

use crate::failure::{Failure, warn};
use crate::output;
use crate::source::{EntryArgs, SourceArgs};

const EXAMPLES: &str = "\
Examples:
  lacevm check story.conf --set hero=Mia
  lacevm check query.conf --max-recursion-depth 6 --deny-warnings
  lacevm check page.cottle --json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Fail if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Print the errors, the warnings and the inputs that the source needs, as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    entry: EntryArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let outcome = args.source.compile().and_then(|program| Ok(args.entry.builder(&program).check()?));
    if args.json {
        return args.print_json(outcome);
    }
    let report = outcome?;
    warn(report.warnings());
    match args.denied(&report) {
        0 => output::print("OK\n"),
        1 => Err("1 warning, and --deny-warnings allows none".into()),
        count => Err(format!("{count} warnings, and --deny-warnings allows none").into()),
    }
}

impl Args {
    /// How many warnings fail the check. A notice never does.
    fn denied(&self, report: &Report) -> usize {
        report.warnings().iter().filter(|warning| self.deny_warnings && warning.severity() == Severity::Warning).count()
    }

    fn print_json(&self, outcome: Result<Report, Failure>) -> Result<(), Failure> {
        let list = |diagnostics: &[Diagnostic]| diagnostics.iter().map(describe).collect::<Value>();
        let (ok, errors, warnings, inputs) = match outcome {
            Ok(report) => (self.denied(&report) == 0, json!([]), list(report.warnings()), json!(report.inputs())),
            Err(Failure::Library(error)) => (false, list(error.diagnostics()), json!([]), json!([])),
            Err(failure) => return Err(failure),
        };
        let printed = output::print(format!(
            "{:#}\n",
            json!({ "ok": ok, "errors": errors, "warnings": warnings, "inputs": inputs })
        ));
        match printed {
            Ok(()) | Err(Failure::ClosedPipe) if !ok => Err(Failure::Reported),
            printed => printed,
        }
    }
}

fn describe(diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.place();
    json!({
        "severity": snake_case(&format!("{:?}", diagnostic.severity())),
        "kind": snake_case(&format!("{:?}", diagnostic.kind())),
        "message": diagnostic.message(),
        "help": diagnostic.help(),
        "file": place.as_ref().map(|place| &place.file),
        "line": place.as_ref().map(|place| place.line),
        "column": place.as_ref().map(|place| place.column),
    })
}

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}
