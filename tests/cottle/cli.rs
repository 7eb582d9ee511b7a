//! The command line's options for templates.

use std::fs;

use assert_cmd::Command;

/// Runs the command in a folder with these files, and gives its output or its error.
fn run(files: &[(&str, &str)], arguments: &[&str], stdin: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let done = Command::new(env!("CARGO_BIN_EXE_lacevm"))
        .current_dir(&folder)
        .args(arguments)
        .write_stdin(stdin)
        .output()
        .unwrap();
    let [out, error] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    match done.status.code() {
        Some(0) => Ok(out),
        Some(1) if out.is_empty() => Err(error),
        status => panic!("{status:?}: {out}{error}"),
    }
}

const PAGE: (&str, &str) = ("page.cottle", "{name}:{for key, n in sizes: {key}={n + 1}}\n");

#[test]
fn data_comes_from_json_or_toml_in_a_file_or_a_pipe() {
    let (json, toml) = (r#"{"name": "Mia", "sizes": {"z": 1, "a": 2.5}}"#, "name = 'Mia'\n[sizes]\nz = 1\na = 2.5");
    let files = [PAGE, ("data.json", json), ("data.toml", toml)];
    for (path, stdin) in [("data.json", ""), ("data.toml", ""), ("-", json), ("-", toml)] {
        assert_eq!(run(&files, &["render", "page.cottle", "--data", path], stdin).unwrap(), "Mia: z=2 a=3.5");
    }
    let arguments = ["render", "page.cottle", "--data", "data.json", "--set", "name={x}", "--format", "jsonl"];
    assert_eq!(run(&files, &arguments, "").unwrap(), "\"{x}: z=2 a=3.5\"\n");
}

#[test]
fn bad_data_is_an_error_with_its_place() {
    let error = |data| run(&[PAGE, ("d.json", data)], &["render", "page.cottle", "--data", "d.json"], "").unwrap_err();
    assert!(error("{\n  \"a\": nope}").contains("d.json:2:8"));
    assert!(error("[1]").contains("has to be an object"));
    assert!(run(&[], &["render", "-", "--lang", "cottle", "--data", "-"], "{}").is_err());
    assert!(run(&[], &["render", "-", "--lang", "cottle", "--data", "-"], "a").unwrap_err().contains("cannot both"));
}

#[test]
fn trim_delimiters_and_escape() {
    let files = [("t.cottle", " {\\} ~[[ [[1]] ")];
    let arguments = ["render", "t.cottle", "--trim", "enclosing", "--delimiters", "[[ ;; ]]", "--escape", "~"];
    assert!(run(&files, &arguments, "").unwrap_err().contains("the end delimiter `]]` cannot work"));
    let files = [("t.cottle", " {\\} ~<# <#1;;2#> ")];
    let arguments = ["render", "t.cottle", "--trim", "enclosing", "--delimiters", "<# ;; #>", "--escape", "~"];
    assert_eq!(run(&files, &arguments, "").unwrap(), "{\\} <#12");
}

#[test]
fn check_lists_what_is_read_without_rendering() {
    let report = run(&[("t.cottle", "{while 1:{user.name}}")], &["check", "t.cottle", "--json"], "").unwrap();
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["inputs"], serde_json::json!(["user", "user.name"]));
}

#[cfg(feature = "copperlace")]
#[test]
fn a_grammar_joins_a_template() {
    let files = [("t.cottle", "{article(rule('pet'))}"), ("g.conf", "pet = [\"{kind}\"]")];
    assert_eq!(run(&files, &["render", "t.cottle", "--grammar", "g.conf", "--set", "kind=owl"], "").unwrap(), "an owl");
    assert!(run(&files, &["render", "g.conf", "--grammar", "g.conf"], "").unwrap_err().contains("only Cottle"));
    assert!(
        run(&files, &["render", "t.cottle", "--grammar", "t.cottle"], "")
            .unwrap_err()
            .contains("Copperlace or Tracery")
    );
}
