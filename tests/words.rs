//! An author's own word forms, from TOML.
#![cfg(feature = "copperlace")]

use lacevm::{Compiler, ErrorKind, Language};

#[test]
fn words_apply_to_literals_and_inputs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("words.toml");
    std::fs::write(&path, "[past_tense]\ndream = 'dreamt'\n[article]\nherb = 'a'\n").unwrap();
    let source = r#"verb = Dream, origin = "{verb | past_tense} of {plant | article}""#;
    let program = Compiler::new().words_file(path).unwrap().compile(source, Language::Copperlace).unwrap();
    let mut renderer = program.entry("origin").inputs(["plant"]).prepare().unwrap().renderer();
    assert_eq!(renderer.set("plant", "herb garden").item(0).unwrap(), "Dreamt of a herb garden");
}

#[test]
fn every_mistake_is_reported_with_its_line() {
    let toml = "ox = 'oxes'\n[pluralise]\n[article]\nherb = 'the'\n[pluralize]\n'sea cow' = 'x'\nelk = 3\n";
    let error = Compiler::new().words(toml).unwrap_err();
    let lines: Vec<_> = error.diagnostics().iter().map(|error| error.place().unwrap().line).collect();
    assert_eq!(lines, [1, 2, 4, 6, 7]);
    assert_eq!(error.diagnostics()[1].kind(), ErrorKind::UnknownProcessor);
    assert_eq!(Compiler::new().words("[pluralize").unwrap_err().kind(), ErrorKind::Syntax);
}
