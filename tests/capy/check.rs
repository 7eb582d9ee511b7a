//! What `check` finds in a library.

use lacevm::{Compiler, Language, Program, Report};

use crate::library;

fn check(entries: &[&str], inputs: &[&str]) -> Report {
    let program = Compiler::new().compile(&library(entries), Language::Capy).unwrap();
    program.entry("").inputs(inputs.iter().copied()).check().unwrap()
}

fn warnings(report: &Report) -> Vec<String> {
    let line = |warning: &lacevm::Diagnostic| warning.place().unwrap().line;
    report.warnings().iter().map(|warning| format!("{}: {}", line(warning), warning.message())).collect()
}

#[test]
fn the_example_is_clean() {
    let report = Program::from_file("examples/schema.capy").unwrap().entry("").check().unwrap();
    assert_eq!((warnings(&report), report.inputs()), (vec![], &[][..]));
}

#[test]
fn names_that_nothing_defines() {
    let entries = [
        "context ; title a",
        "function f ; arg capture animal ; if animl ; write [context.titel context.debug seen user] ; set context.seen 1 ; end",
    ];
    let report = check(&entries, &["user"]);
    assert_eq!(warnings(&report), ["6: unknown name: animl", "7: unknown name: titel"]);
    assert_eq!(report.warnings()[0].help(), Some("did you mean `animal`?"));
    assert_eq!(report.inputs(), ["animl", "debug", "titel", "user"]);
    assert!(check(&["function f ; arg capture k ; set context[k] 1 ; write anything"], &[]).warnings().is_empty());
}

#[test]
fn declarations_that_can_have_no_effect() {
    let entries = [
        "type Idle ; pattern (",
        "function a ; arg literal put ; arg capture n int ; regex_match n '['",
        "function b ; arg literal put ; arg capture n float",
        "function c",
        "function c ; arg literal \"go home\"",
    ];
    let found = warnings(&check(&entries, &[]));
    let expected = [
        "1: unused type: Idle",
        "2: invalid regular expression",
        "7: invalid regular expression",
        "9: the function b can never match",
        "13: `c` is replaced",
        "16: the literal `go home` can never match",
    ];
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| a.starts_with(b)), "{found:#?}");
}
