//! Grammars, includes and data as people save them.

use crate::Folder;

/// The ways to save `text` that change nothing.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    vec![text.into(), text.replace('\n', "\r").into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), marked.into()]
}

#[test]
fn marks_line_ends_and_capitals_change_nothing() {
    for (name, text) in [
        ("G.CONF", "# a comment\norigin = \"\"\"café\n{a}\"\"\"\na = owl\n"),
        ("G.TOML", "# a comment\norigin = \"\"\"\ncafé\n{a}\"\"\"\na = 'owl'\n"),
        ("G.JSON", "{\n\"origin\": \"café\\n{a}\",\n\"a\": \"owl\"\n}\n"),
        ("G.PROPERTIES", "# a comment\norigin = café\\n\\\n  {a}\na = owl\n"),
    ] {
        let folder = Folder::with(&[("main.conf", &format!("include \"{name}\""))]);
        for bytes in savings(text) {
            folder.write(name, bytes);
            folder.run(name).assert_prints("café\nowl\n");
            if name != "G.TOML" {
                folder.run("main.conf").assert_prints("café\nowl\n");
            }
        }
    }
}

#[test]
fn a_code_page_is_guessed_with_a_warning_or_must_be_named() {
    let folder = Folder::with(&[("main.conf", "include \"part\"")]);
    folder.write("part.conf", b"# words\norigin = caf\xE9");
    let run = folder.run("main.conf");
    assert_eq!(run.out, "café\n");
    assert!(run.err.contains("warning: part.conf is not UTF-8 at line 2, and was read as Windows-1252"), "{run:?}");
    folder.run("check main.conf --deny-warnings").assert_fails(&["Windows-1252"]);
    folder.write("words.toml", b"# caf\xE9");
    assert!(folder.run("-s origin=x --words words.toml").err.contains("words.toml is not UTF-8"));

    folder.write("part.conf", b"# words\norigin = \xF1\xEE\xE2\xE0");
    folder.run("main.conf").assert_fails(&["line 2", "--encoding NAME", "part.conf:2:10"]);
    folder.run("main.conf --encoding windows-1251").assert_prints("сова\n");
}

#[test]
fn common_mistakes_are_named() {
    let folder =
        Folder::with(&[("empty.conf", ""), ("curly.conf", "origin = “Hi {a}”"), ("rules.conf", "cat = 1, dog = 2")]);
    folder.run("empty.conf").assert_fails(&["empty.conf is empty"]);
    folder.run("curly.conf").assert_fails(&["curly quote", "curly.conf:1:10"]);
    folder.run("rules.conf").assert_fails(&["unknown rule: origin", "cat, dog"]);
}

#[cfg(feature = "cottle")]
#[test]
fn data_files_are_read_the_same_way() {
    let folder = Folder::with(&[("t.cottle", "{a}"), ("empty.json", ""), ("curly.json", "{“a”: 1}")]);
    for (name, text) in [("D.JSON", "{\n\"a\": \"café\"\n}"), ("D.TOML", "# a comment\na = 'café'\n")] {
        for bytes in savings(text) {
            folder.write(name, bytes);
            folder.run(&format!("t.cottle --data {name}")).assert_prints("café");
        }
    }
    folder.write("latin.json", b"{\"a\": \"caf\xE9\"}");
    assert_eq!(folder.run("t.cottle --data latin.json").out, "café");
    folder.run("t.cottle --data empty.json").assert_fails(&["empty.json is empty"]);
    folder.run("t.cottle --data curly.json").assert_fails(&["curly quote"]);
}
