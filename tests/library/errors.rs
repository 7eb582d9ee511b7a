//! What an error tells its caller.

use lacevm::{Compiler, Error, ErrorKind, Language, Program};

use crate::compile;

fn place(error: &Error) -> (String, usize, usize) {
    error.place().map(|place| (place.file, place.line, place.column)).unwrap()
}

#[test]
fn a_compile_error_holds_every_mistake_with_its_place() {
    let source = "é = \"{a | nope}\"\nb = [{ value = x, weight = -1 }]";
    let error = Compiler::new().name("pets.conf").compile(source, None).unwrap_err();
    let kinds: Vec<_> = error.diagnostics().iter().map(|diagnostic| diagnostic.kind()).collect();
    assert_eq!(kinds, [ErrorKind::UnknownProcessor, ErrorKind::InvalidWeight]);
    assert_eq!(place(&error), ("pets.conf".to_owned(), 1, 11));
    assert_eq!((error.seed(), error.index()), (None, None));
}

#[test]
fn a_render_error_names_its_rules_and_the_item_that_repeats_it() {
    let program = compile("origin = \"{pet}\"\npet = [owl, \"{ghost}\"]");
    let entry = program.entry("origin").prepare().unwrap();
    let mut renderer = entry.renderer();
    let error = (0..200).find_map(|index| renderer.item(index).err()).unwrap();
    assert_eq!((error.kind(), error.message()), (ErrorKind::UnknownName, "unknown rule: ghost"));
    assert_eq!(place(&error).1, 2);
    assert_eq!(error.diagnostics()[0].trace(), ["origin", "pet"]);

    let again = entry.renderer().seed(error.seed().unwrap()).item(error.index().unwrap()).unwrap_err();
    assert_eq!(again.to_string(), error.to_string());
}

#[test]
fn each_failure_has_its_kind() {
    let program = compile(
        r#"none = [], one = [x], object { a = 1 }
           cycle = "{cycle}", spent = "{one!}{one!}", mistyped = "{object}", refused = "{one | ordinal}""#,
    );
    for (rule, kind) in [
        ("absent", ErrorKind::UnknownName),
        ("none", ErrorKind::EmptyChoice),
        ("cycle", ErrorKind::Cycle),
        ("spent", ErrorKind::Exhausted),
        ("mistyped", ErrorKind::Type),
        ("refused", ErrorKind::Processor),
    ] {
        assert_eq!(program.render(rule).unwrap_err().kind(), kind, "{rule}");
    }
    assert_eq!(Compiler::new().compile("a = [", Language::Copperlace).unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(Program::from_file("no/such/file.conf").unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_limit_names_the_flag_that_raises_it() {
    for (compiler, flag) in [
        (Compiler::new().max_frames(10), "--max-frames"),
        (Compiler::new().max_steps(1000), "--max-steps"),
        (Compiler::new().max_memory(1000), "--max-memory"),
    ] {
        let program = compiler.compile(r#"origin = "({origin}{origin})""#, Language::Copperlace).unwrap();
        let error = program.entry("origin").max_recursion_depth(100).prepare().unwrap().renderer().item(0).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.message().contains(flag), "{error}");
    }
}

#[test]
fn slow_operations_cost_steps_however_short_their_text() {
    let fits = |operation: &str, word: &str| {
        let source = format!("origin = \"{}\"", operation.repeat(100));
        let program = Compiler::new().max_steps(400).compile(&source, Language::Copperlace).unwrap();
        program.entry("origin").inputs(["w"]).prepare().unwrap().renderer().set("w", word).item(0).is_ok()
    };
    assert!(fits("{w}", "go"));
    assert!(!fits("{w | past_tense}", "go"));
    assert!(!fits(&"{% a:=w %}{a}".repeat(5), "go"));
}

#[test]
fn changing_case_costs_more_beyond_ascii() {
    let program = Compiler::new().max_steps(1000).compile(r#"origin = "{w | titlecase}""#, Language::Copperlace);
    let mut renderer = program.unwrap().entry("origin").inputs(["w"]).prepare().unwrap().renderer();
    assert!(renderer.set("w", &"ee".repeat(500)).item(0).is_ok());
    assert_eq!(renderer.set("w", &"é".repeat(500)).item(0).unwrap_err().kind(), ErrorKind::Limit);
}
