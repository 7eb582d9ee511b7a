//! `--input`, `--arg` and the other flags, with the example.

use std::fs;

use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;

use crate::library;

/// Runs `lacevm` in a folder that holds a small library, a script and data.
fn lacevm(arguments: &str, stdin: &str) -> Assert {
    let folder = tempfile::tempdir().unwrap();
    let source = library(&["context ; a 1 ; b 2", "function go ; write `${a} ${b} ${(args)}`"]);
    for (name, text) in [("lib.capy", &*source), ("script", "go"), ("data.json", r#"{"a": [3], "b": 4}"#)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    cargo_bin_cmd!().current_dir(&folder).args(arguments.split(' ')).write_stdin(stdin).assert()
}

#[track_caller]
fn fails(arguments: &str, stdin: &str, part: &str) {
    let outcome = lacevm(arguments, stdin).code(1).stdout("");
    let message = String::from_utf8_lossy(&outcome.get_output().stderr);
    assert!(message.contains(part), "{message}");
}

#[test]
fn a_script_comes_from_a_file_or_standard_input() {
    lacevm("render lib.capy --input script", "").success().stdout("1 2 []");
    lacevm("render lib.capy --input - --arg -x --arg y", "go").success().stdout("1 2 [-x y]");
    lacevm("render lib.capy --input script --data data.json --set b=five", "").success().stdout("[3] five []");
}

#[test]
fn mistakes_are_named() {
    fails("render lib.capy", "", "--input");
    fails("render lib.capy --input none", "", "cannot read none");
    fails("render lib.capy --input -", "go\nog", "<stdin>:2:1");
    fails("render lib.capy --input - --data -", "", "standard input");
    #[cfg(feature = "cottle")]
    fails("render -s hello --lang cottle --input script", "", "Capy");
}

#[test]
fn a_library_is_checked_and_disassembled_without_a_script() {
    lacevm("check lib.capy", "").success().stdout("OK\n");
    let listing = lacevm("disasm lib.capy", "").success().get_output().stdout.clone();
    assert!(["file_template", "dispatch", "go"].iter().all(|part| String::from_utf8_lossy(&listing).contains(part)));
}

#[test]
fn the_example() {
    let arguments = ["render", "examples/schema.capy", "--input", "examples/shop.schema", "--set", "prefix=shop_"];
    cargo_bin_cmd!().args(arguments).assert().success().stdout(
        "\
CREATE TABLE shop_purchase (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    buyer_id BIGINT NOT NULL,
    total NUMERIC(12, 2) NOT NULL,
    placed_at TIMESTAMPTZ NOT NULL,
    note TEXT
);

CREATE TABLE shop_customer (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    email TEXT NOT NULL UNIQUE,
    subscribed BOOLEAN NOT NULL
);

ALTER TABLE shop_purchase ADD FOREIGN KEY (buyer_id) REFERENCES shop_customer;
CREATE INDEX ON shop_purchase (buyer_id);
CREATE INDEX ON shop_purchase (placed_at);
",
    );
}
