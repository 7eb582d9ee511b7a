//! Prints lacevm's speed beside its rivals', as tables of ratios.
//!
//!     cargo bench --bench ratios                      every section
//!     cargo bench --bench ratios -- grammars hand     these sections
//!     cargo bench --bench ratios -- grammars story    these workloads of a section
//!     cargo bench --bench ratios -- --seconds 3       this long for each comparison
//!     cargo bench --bench ratios -- grammars --chart  also write docs/speed.svg

#[path = "../grammars/by_hand.rs"]
mod by_hand;
mod capy;
#[path = "../templates/cases.rs"]
mod cases;
mod chart;
mod cold_start;
mod command_line;
#[path = "../templates/engines.rs"]
mod engines;
mod grammars;
mod latency;
mod memory;
#[path = "../templates/pages.rs"]
mod pages;
mod templates;
mod unique;
#[path = "../grammars/words.rs"]
mod words;
#[path = "../grammars/workload.rs"]
mod workload;

use std::process::ExitCode;
use std::time::Duration;

use crate::workload::Workload;

type Section = (&'static str, fn(&Options));

const SECTIONS: &[Section] = &[
    ("grammars", grammars::against_copperlace),
    ("hand", grammars::against_hand_written),
    ("load", cold_start::run),
    ("unique", unique::run),
    ("latency", latency::run),
    ("templates", templates::run),
    ("cli", command_line::run),
    ("capy", capy::run),
];

/// What the command line asks for.
struct Options {
    /// The time to spend on one comparison.
    budget: Duration,
    chart: bool,
    /// The sections and workloads that were named.
    names: Vec<String>,
}

impl Options {
    fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut options = Self { budget: Duration::from_secs(1), chart: false, names: Vec::new() };
        let known: Vec<_> = SECTIONS.iter().map(|section| section.0).chain(workload::ALL.map(|w| w.name)).collect();
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "--bench" => {}
                "--chart" => options.chart = true,
                "--seconds" => {
                    let seconds = arguments.next().and_then(|seconds| seconds.parse().ok());
                    let budget = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                    options.budget = budget.ok_or("--seconds takes a number")?;
                }
                name if known.contains(&name) => options.names.push(argument),
                _ => return Err(format!("`{argument}` is not --chart, --seconds or one of: {}", known.join(", "))),
            }
        }
        Ok(options)
    }

    /// Those of `all` that were named; or every one, if none was.
    fn select<T>(&self, all: &'static [T], name: fn(&T) -> &str) -> Vec<&'static T> {
        let named: Vec<_> = all.iter().filter(|one| self.names.iter().any(|given| given == name(one))).collect();
        if named.is_empty() { all.iter().collect() } else { named }
    }

    fn workloads(&self) -> Vec<&'static Workload> {
        self.select(&workload::ALL, |workload| workload.name)
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, engine, file] = &arguments[..]
        && flag == cold_start::CHILD_FLAG
    {
        cold_start::child(engine, file);
        return ExitCode::SUCCESS;
    }
    // `cargo test --all-targets` runs benchmarks too, unoptimised and without this flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        println!("run this with `cargo bench --bench ratios`");
        return ExitCode::SUCCESS;
    }
    match Options::parse(arguments.into_iter()) {
        Ok(options) => {
            options.select(SECTIONS, |section| section.0).into_iter().for_each(|(_, run)| run(&options));
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
