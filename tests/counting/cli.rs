use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

const COINS: &str = r#"side = [heads, tails], origin = "{who}: {side}""#;

/// Whether it succeeded, and what it wrote to standard output and standard error.
fn lacevm(command: &str, source: &str, options: &[&str]) -> (bool, String, String) {
    let output = cargo_bin_cmd!("lacevm").args([command, "-s", source]).args(options).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)));
    (output.status.success(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn list_takes_inputs_and_formats() {
    let (succeeded, out, _) = lacevm("list", COINS, &["--set", "who=Mia", "--format", "jsonl"]);
    assert_eq!((succeeded, &*out), (true, "\"Mia: heads\"\n\"Mia: tails\"\n"));
}

#[test]
fn stats_json_has_a_bound_for_each_figure() {
    let stats: Value = serde_json::from_str(&lacevm("stats", COINS, &["--set", "who=Mia", "--json"]).1).unwrap();
    assert_eq!((&stats["derivations"], &stats["max_length"]), (&json!("2"), &json!(10)));
    assert_eq!(stats["rules"], json!([{ "rule": "side", "bits": 1, "bound": "exact" }]));
    assert_eq!(stats["bounds"].as_object().unwrap().values().filter(|bound| *bound == "exact").count(), 7);

    let endless = lacevm("stats", r#"{"origin": ["a", "a#origin#"]}"#, &["--lang", "tracery", "--json"]).1;
    let stats: Value = serde_json::from_str(&endless).unwrap();
    assert_eq!((&stats["derivations"], &stats["max_length"]), (&json!("infinite"), &json!("infinite")));
}

#[test]
fn unique_says_how_many_there_are() {
    let (succeeded, out, error) = lacevm("render", COINS, &["--set", "who=Mia", "--unique", "-n", "3"]);
    assert_eq!((succeeded, out.lines().count()), (false, 2));
    assert!(error.contains("only 2 distinct items"), "{error}");
}
