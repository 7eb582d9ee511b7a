//! Warnings.

use lacevm::{Compiler, Language, Report};
use serde_json::{Value, json};

fn report(source: &str) -> Report {
    Compiler::new().compile(source, Language::Tracery).unwrap().entry("origin").inputs(["given"]).check().unwrap()
}

fn messages(grammar: Value) -> Vec<String> {
    report(&grammar.to_string()).warnings().iter().map(|warning| warning.message().to_owned()).collect()
}

#[test]
fn the_example_is_clean() {
    assert!(report(include_str!("../../examples/tavern.json")).warnings().is_empty());
}

#[test]
fn missing_names_have_a_place_and_a_suggestion() {
    let report = report("{\"animal\": \"owl\",\n\"origin\": \"\\t#animl# #animal.capitalise# #given.slug# [k:v]#k#\"}");
    let found: Vec<_> = report
        .warnings()
        .iter()
        .map(|warning| (warning.message(), warning.place().map(|at| (at.line, at.column)), warning.help()))
        .collect();
    assert_eq!(
        found,
        [
            ("missing symbol: animl", Some((2, 15)), Some("did you mean `animal`?")),
            ("missing modifier: capitalise", Some((2, 30)), Some("did you mean `capitalize`?")),
            ("missing modifier: slug", Some((2, 49)), Some("--english makes the processors modifiers too")),
        ]
    );
    assert_eq!(report.inputs(), ["animl", "given"]);
}

#[test]
fn slips_in_a_rule() {
    for (rule, message) in [
        ("no. #1", "unclosed `#`"),
        ("[so", "unclosed `[`"),
        ("[k:#given]", "unclosed `#`"),
        (":] #given#", "a stray `]` turns the tags after it into text"),
        ("gone\\", "a final `\\` drops the text before it"),
        ("[k:POP]", "cannot pop unknown symbol: k"),
        ("#given.replace#", "`replace` needs parameters, as in `replace(from,to)`"),
        ("#[p:1] [q:2]given#", "a tag has text on both sides of an action"),
    ] {
        assert_eq!(messages(json!({"origin": rule})), [message]);
    }
    assert_eq!(messages(json!({"start": ":]"})), ["missing symbol: origin"]);
}

#[test]
fn unused_metadata_is_no_fault() {
    assert!(messages(json!({"origin": "x", "version": 2, "rows": [["x"]]})).is_empty());
    assert_eq!(
        messages(json!({"origin": "#version#", "version": 2})),
        ["a symbol must be a string or a list of strings"]
    );
}

#[test]
fn recursion_is_judged_by_its_expected_length() {
    let warns = |o: Value, p: Value| {
        let found = messages(json!({"origin": "#o#", "o": o, "p": p}));
        assert!(found.iter().all(|message| message == "the recursion of `o` is expected never to end"), "{found:?}");
        !found.is_empty()
    };
    assert!(warns(json!(["x", "#o# #o#", "#o# #o#"]), json!("")));
    assert!(warns(json!("#p#"), json!("[#o#]")));
    assert!(warns(json!("#p##p##p#"), json!(["", "#o#"])));
    assert!(!warns(json!("#p##p##p#"), json!(["", "", "", "#o#"])));
    assert!(!warns(json!(["x", "x", "#o# #o#"]), json!("")));
    assert!(!warns(json!("#p#"), json!("[p:end]#o#")));
}
