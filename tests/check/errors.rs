//! How errors look.

use lacevm::{Compiler, Error};

fn failure(name: &str, source: &str) -> Error {
    let compiler = Compiler::new().name(name).file("parts.conf", "# parts\nword = \"\\t{x | trimm}\"");
    let item = |program: lacevm::Program| program.entry("origin").prepare()?.renderer().seed(7).item(3).map(drop);
    compiler.compile(source, None).and_then(item).unwrap_err()
}

#[test]
fn a_render_error_shows_its_chain_and_its_item() {
    let error = failure("g.conf", "origin = \"{a}\"\na = \"{b}\"\nb = \"\"\"one\r\n  é {animl}\"\"\"");
    let expected = "error: unknown rule: animl
 --> g.conf:4:6
  |
4 |   é {animl}\"\"\"
  |      ^^^^^
  |
  = note: while rendering origin -> a -> b
  = note: in item 3 of seed 7 (--seed 7 --start 3)";
    assert_eq!(error.to_string(), expected);
    assert!(error.display(true).to_string().contains('\x1b'));
}

#[test]
fn compile_errors_come_together_from_all_files() {
    let error = failure("g.conf", "include \"parts\"\norigin = \"{}\"");
    let places: Vec<_> = error.diagnostics().iter().map(|error| error.place().unwrap().to_string()).collect();
    assert_eq!(places, ["parts.conf:2:16", "g.conf:2:11"]);
    assert_eq!(error.to_string().matches("error: ").count(), 2);
    assert!(error.to_string().contains("help: did you mean `trim`?"));
}

#[test]
fn the_marker_is_right_in_every_format() {
    for (name, source, place) in [
        ("g.conf", "a = 1\rorigin = \"\\u00e9\\n{x}\"", "g.conf:2:20"),
        ("g.json", "{\r\n\"origin\": \"\\ud83e\\udd89{x}\"}", "g.json:2:25"),
        ("g.toml", "origin = \"\"\"\n\\t\\\n  {x}\"\"\"", "g.toml:3:4"),
    ] {
        assert_eq!(failure(name, source).place().unwrap().to_string(), place);
    }
}

#[test]
fn a_note_shows_its_own_place() {
    let expected = "error: failed to parse config: expected `,` or `]`, found the end of the file
 --> g.json:2:2
  |
2 | 1
  |  ^
  |
note: opened here
 --> g.json:1:7
  |
1 | {\"a\": [
  |       ^";
    assert_eq!(failure("g.json", "{\"a\": [\n1").to_string(), expected);
}

#[test]
fn long_lines_chains_and_lists_are_cut() {
    let padding = "é".repeat(100_000);
    let shown = failure("g.conf", &format!("origin = \"{padding}{{x}}{padding}\"")).to_string();
    assert!(shown.contains("g.conf:1:100012") && shown.len() < 1000, "{shown}");

    let chain: String = (0..1000).map(|rule| format!("r{rule} = \"{{r{}}}\"\n", rule + 1)).collect();
    let error = failure("g.conf", &format!("{chain}origin = \"{{r0}}\""));
    assert_eq!(error.diagnostics()[0].trace().len(), 1001);
    assert!(error.to_string().contains("r6 -> (985 more) -> r992"), "{error}");

    let error = failure("g.conf", &format!("origin = \"{}\"", "{}".repeat(5000)));
    assert_eq!(error.diagnostics().len(), 5000);
    assert!(error.to_string().ends_with("\n\nand 4900 more"));
}

#[test]
fn a_source_cannot_drive_the_terminal() {
    assert!(!failure("g.conf", "origin = \"{a\x1b[2J}\"").to_string().contains('\x1b'));
}
