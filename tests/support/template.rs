//! Renders templates in the `LANGUAGE` of the test that includes this, always with and without the optimiser.

use lacevm::{Compiler, Data, Error, ErrorKind};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value as Json;

use crate::LANGUAGE;

pub fn data(json: Json) -> Data {
    Data::from_serialize(&json).unwrap()
}

/// The output or the error, which must be the same with and without the optimiser.
#[track_caller]
pub fn render_with(compiler: &Compiler, source: &str, data: &Data) -> Result<String, Error> {
    let [plain, optimized] =
        [false, true].map(|optimize| compiler.clone().optimize(optimize).compile(source, LANGUAGE)?.render_data(data));
    let seen = |outcome: &Result<String, Error>| outcome.clone().map_err(|error| (error.kind(), placed(&error)));
    // Where a budget runs out is the one thing that may differ.
    if ![&plain, &optimized].iter().any(|outcome| outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit))
    {
        assert_eq!(seen(&plain), seen(&optimized), "{source}");
    }
    optimized
}

#[track_caller]
pub fn render(source: &str, json: &Json) -> Result<String, Error> {
    render_with(&Compiler::new(), source, &data(json.clone()))
}

/// `line:column: message`, for each error.
pub fn placed(error: &Error) -> String {
    error.diagnostics().iter().map(remark).collect::<Vec<_>>().join("\n")
}

fn remark(diagnostic: &lacevm::Diagnostic) -> String {
    let place = diagnostic.place().unwrap_or_else(|| panic!("no place: {}", diagnostic.message()));
    format!("{}:{}: {}", place.line, place.column, diagnostic.message())
}

/// Checks templates, each with its output.
#[track_caller]
pub fn prints(json: Json, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(render(source, &json).unwrap_or_else(|error| panic!("{error}")), *expected, "{source}");
    }
}

/// Checks templates, each with its errors as [`placed`] gives them.
#[track_caller]
pub fn fails(json: Json, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(placed(&render(source, &json).expect_err(source)), *expected, "{source}");
    }
}

/// The warnings of `check`, one a line, and the inputs that it lists.
#[track_caller]
pub fn check(compiler: &Compiler, source: &str, inputs: &[&str]) -> (String, Vec<String>) {
    let report = compiler.compile(source, LANGUAGE).unwrap().entry("").inputs(inputs.iter().copied()).check().unwrap();
    (report.warnings().iter().map(remark).collect::<Vec<_>>().join("\n"), report.inputs().to_vec())
}

/// Checks templates, each with its warnings.
#[track_caller]
pub fn warns(inputs: &[&str], cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(check(&Compiler::new(), source, inputs).0, *expected, "{source}");
    }
}

/// Checks that a template ends at the limit that `flag` raises.
#[track_caller]
pub fn stops_at(flag: &str, compiler: Compiler, source: &str, json: Json) {
    for optimize in [false, true] {
        let program = compiler.clone().optimize(optimize).compile(source, LANGUAGE).unwrap();
        let error = program.render_data(&data(json.clone())).expect_err(source);
        assert!(error.kind() == ErrorKind::Limit && error.message().contains(flag), "{error}");
    }
}

/// Checks that `open` and `close` can go round `core` until the nesting limit, and no further, on a 2 MiB stack.
pub fn nests(json: &Json, [before, open, core, close, after]: [&str; 5], depth: usize, expected: &str) {
    let source = |depth: usize| {
        let opening: String = (0..depth).map(|level| open.replace('#', &level.to_string())).collect();
        format!("{before}{opening}{core}{}{after}", close.repeat(depth))
    };
    let run = || {
        assert_eq!(render(&source(depth), json).unwrap_or_else(|error| panic!("{}", error.message())), expected);
        check(&Compiler::new(), &source(depth), &[]);
        for depth in [depth + 1, 50_000] {
            let error = render(&source(depth), json).unwrap_err();
            assert_eq!((error.kind(), error.diagnostics().len()), (ErrorKind::Limit, 1), "{open}");
        }
    };
    let thread = std::thread::Builder::new().name(open.to_owned()).stack_size(2 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, run).unwrap().join().unwrap());
}

/// The same cases at each run; `PROPTEST_CASES` asks for more.
pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}
