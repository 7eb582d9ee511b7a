//! Runs the grammar files in the folders beside this one. Comments say what each rule gives:
//!
//! ```text
//! pet = [owl, fox]     #> owl
//!                      #> fox
//! lost = "{nowhere}"   #! unknown rule: nowhere
//! #@ pet depth=2 compact +hero=Mia
//! #> ...
//! bad = "{a | nope}"   #x unknown processor: nope
//! ```
//!
//! `#>` is an output and `#!` a render error. Together they list every outcome of the rule that starts their line; on a
//! line of their own they add to the list above. `#@` starts a list for any rule, with options and inputs. `#x` is the
//! start of a compile error on that line. `⏎` stands for a newline and `⇥` for a tab.
//!
//! JSON has no comments, so `NAME.json` has them in `NAME.json.expected`. Files named `_*` are only for others to include.

#![cfg(feature = "copperlace")]

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use lacevm::{Compiler, Error, Language, Program};

const ITEMS: u64 = 300;

type Outcomes = BTreeSet<Result<String, String>>;

#[derive(Default)]
struct Expected {
    /// Each call, as it is written after `#@`, with its outcomes.
    calls: Vec<(String, Outcomes)>,
    /// Each compile error, with its line.
    errors: Vec<(usize, String)>,
}

fn expected(text: &str) -> Expected {
    let mut expected = Expected::default();
    for (line, number) in text.lines().zip(1..) {
        let found = ["#>", "#!", "#@", "#x"].into_iter().find_map(|sign| Some((sign, line.split_once(sign)?)));
        let Some((sign, (code, rest))) = found else { continue };
        let rest = rest.trim().replace('⏎', "\n").replace('⇥', "\t");
        match sign {
            "#x" => expected.errors.push((number, rest)),
            "#@" => expected.calls.push((rest, Outcomes::new())),
            _ => {
                expected.calls.extend(code.split_whitespace().next().map(|rule| (rule.to_owned(), Outcomes::new())));
                expected.calls.last_mut().unwrap().1.insert(if sign == "#>" { Ok(rest) } else { Err(rest) });
            }
        }
    }
    expected
}

fn outcomes(program: &Program, call: &str) -> Result<Outcomes, Error> {
    let mut words = call.split(' ');
    let (mut entry, mut inputs) = (program.entry(words.next().unwrap()), Vec::new());
    for word in words {
        match word.split_once('=') {
            None if word == "compact" => entry = entry.compact_json(true),
            Some(("depth", depth)) => entry = entry.max_recursion_depth(depth.parse().unwrap()),
            Some((name, value)) if name.starts_with('+') => inputs.push((&name[1..], value)),
            _ => panic!("`{word}` is not an option"),
        }
    }
    let mut renderer = entry.inputs(inputs.iter().map(|&(name, _)| name)).prepare()?.renderer();
    for (name, value) in inputs {
        renderer.set(name, value);
    }
    let outcome = |index| renderer.seed(1).item(index).map(str::to_owned).map_err(|error| error.message().to_owned());
    Ok((0..ITEMS).map(outcome).collect())
}

/// What is wrong with one file.
fn failures(path: &Path, optimize: bool) -> Vec<String> {
    let notes = fs::read_to_string(path.with_added_extension("expected")).or_else(|_| fs::read_to_string(path));
    let Expected { calls, errors } = expected(&notes.unwrap());
    assert!(calls.is_empty() != errors.is_empty(), "{} must expect either outcomes or compile errors", path.display());
    let program = match Compiler::new().optimize(optimize).compile_file(path, Language::Copperlace) {
        Ok(_) if !errors.is_empty() => return vec!["it compiles".to_owned()],
        Ok(program) => program,
        Err(error) => {
            let found = error.diagnostics().iter().map(|error| (error.place().unwrap().line, error.message()));
            let found: Vec<_> = found.collect();
            let is_found =
                |(line, start): &(usize, String)| found.iter().any(|f| f.0 == *line && f.1.starts_with(start));
            let is_right = found.len() == errors.len() && errors.iter().all(is_found);
            return if is_right { Vec::new() } else { vec![format!("its errors are {found:#?}")] };
        }
    };
    let check = |(call, wanted): (String, Outcomes)| {
        let found = outcomes(&program, &call).unwrap_or_else(|error| [Err(error.message().to_owned())].into());
        (found != wanted).then(|| format!("{call}\n  wanted {wanted:?}\n   found {found:?}"))
    };
    calls.into_iter().filter_map(check).collect()
}

#[test]
fn each_grammar_gives_what_its_comments_say() {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let topics = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/grammars")).filter(|path| path.is_dir());
    let is_grammar = |name: &str| !name.starts_with('_') && !name.ends_with(".expected");
    let files = topics.flat_map(|topic| entries(&topic));
    let files: Vec<_> = files.filter(|path| is_grammar(&path.file_name().unwrap().to_string_lossy())).collect();
    assert!(!files.is_empty());

    let mut report = String::new();
    for (path, optimize) in files.iter().flat_map(|path| [(path, false), (path, true)]) {
        for failure in failures(path, optimize) {
            report += &format!("{} (optimised: {optimize}): {failure}\n", path.display());
        }
    }
    assert!(report.is_empty(), "\n{report}");
}
