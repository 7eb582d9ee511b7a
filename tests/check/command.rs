//! The `check` subcommand.

use serde_json::{Value, json};

use crate::Folder;

fn folder() -> Folder {
    Folder::with(&[
        ("g.conf", "animal = [owl]\norigin = \"{hero} {animal} {animl}\""),
        ("bad.conf", "a = \"{}{b | x}\""),
    ])
}

#[test]
fn warnings_go_to_standard_error_and_fail_only_when_denied() {
    let run = folder().run("check g.conf --set hero=Mia");
    assert_eq!((run.code, &*run.out), (Some(0), "OK\n"));
    assert!(run.err.starts_with("warning: unknown rule: animl\n --> g.conf:2:28\n"), "{run:?}");
    assert!(run.err.contains("did you mean `animal`?") && !run.err.contains('\x1b'));

    let run = folder().run("check g.conf --deny-warnings");
    run.assert_fails(&["unknown rule: hero", "2 warnings"]);
    assert_eq!(run.out, "");
    folder().run("check -c g.conf --set hero= --set animl= --deny-warnings").assert_prints("OK\n");
}

#[test]
fn json_gives_errors_warnings_and_inputs() {
    let report = |arguments| {
        let run = folder().run(arguments);
        assert_eq!(run.err, "");
        (run.code.unwrap(), serde_json::from_str::<Value>(&run.out).unwrap())
    };
    let warning = json!({
        "severity": "warning", "kind": "unknown_name", "message": "unknown rule: animl",
        "help": "did you mean `animal`?", "file": "g.conf", "line": 2, "column": 28,
    });
    let expected = json!({ "ok": true, "errors": [], "warnings": [warning], "inputs": ["animl", "hero"] });
    assert_eq!(report("check g.conf --json --set hero=Mia"), (0, expected));

    let (code, denied) = report("check g.conf --json --deny-warnings");
    assert_eq!((code, &denied["ok"]), (1, &json!(false)));
    let (code, broken) = report("check bad.conf --json");
    assert_eq!((code, &broken["errors"][0]["kind"], &broken["errors"][1]["column"]), (1, &json!("syntax"), &json!(13)));
    assert_eq!(report("check absent.conf --json").1["errors"][0]["kind"], "io");
}
