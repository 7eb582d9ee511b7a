//! What errors say, and where they point.

use lacevm::{Compiler, Error, ErrorKind, Language};

use crate::{entry, judge, library, run, transpile, transpile_with};

fn place(error: &Error) -> String {
    error.place().map(|place| format!("{}:{}:{}", place.file, place.line, place.column)).unwrap_or_default()
}

fn robot() -> String {
    library(&[
        "function move ; arg literal move ; arg capture x int ; arg literal to ; arg capture place ident default home",
        "function assign ; arg capture name ident ; arg literal = ; arg capture value",
        "function repeat ; arg capture times int ; block_dedent ; if times > 9 ; error 'too often: ${times}' ; end",
    ])
}

#[test]
fn an_error_in_a_script_points_there_and_shows_the_nearest_pattern() {
    let moves = "move <x:int> to [<place:ident>]";
    for (script, at, pattern) in [
        ("a = 1\nmove 1 into bed", "<script>:2:8", moves),
        ("repeat 2\n  repeat 3\n    move to", "<script>:3:12", moves),
        ("mvoe 1 to bed", "<script>:1:1", moves),
        ("42", "<script>:1:1", moves),
        ("a = ", "<script>:1:4", "<name:ident> = <value:any>"),
        ("a = 1\nmove 1.5 to", "<script>:2:6", moves),
    ] {
        let error = transpile(&robot(), script).unwrap_err();
        assert_eq!(place(&error), at, "{error}");
        assert!(error.to_string().contains(pattern), "{error}");
    }
    assert!(transpile(&robot(), "mvoe 1").unwrap_err().to_string().contains("did you mean `move`?"));
}

#[test]
fn an_error_in_a_body_points_into_the_library_and_names_the_line_of_the_script() {
    let error = transpile(&robot(), "a = 1\nrepeat 10\n  repeat 2\n    a = 2").unwrap_err();
    assert_eq!((error.message(), &*place(&error)), ("too often: 10", "lib.capy:16:5"));
    assert!(error.to_string().contains("line 2 of <script>"), "{error}");
}

#[test]
fn an_error_in_the_file_template_names_no_statement() {
    let error = transpile(&library(&["function a", "file_template ; write 1 < 'a'"]), "a").unwrap_err();
    assert_eq!(place(&error), "lib.capy:4:11");
    assert!(!error.to_string().contains("<script>"), "{error}");
}

#[test]
fn malformed_libraries() {
    for (source, expected) in [
        ("function a\n    write 1\nfunction b\nend", "!no `end` in column 1"),
        ("function a\n    write 1\n    end\n", "!closes no `if` or `for`"),
        ("  function a\nend", "!column 1"),
        ("function\nend", "!function NAME"),
        ("end", "!closes no entry"),
        ("# old\rfunction a\rend\r", "!CR alone"),
        ("name \"a", "!not closed"),
        (&entry("fuction a"), "!unknown entry: fuction"),
        (&entry("context ; a"), "!NAME VALUE"),
        (&entry("comments ; line \"\""), "!line MARKER"),
        (&entry("type A ; base B"), "!unknown type: B"),
        (&library(&["type A ; base B", "type B ; base A"]), "!its own base"),
        (&entry("function a ; priority high"), "!priority INTEGER"),
        (&entry("function a ; block_dedent ; block_closer a"), "!at most one block"),
        (&entry("function a ; block_closer b"), "!unknown closer function: b"),
        (&entry("function a ; arg capture x int default 1 ; arg literal ,"), "!only captures with a default"),
        (&entry("function a ; write 1 ; bare"), "!belongs in a function's header"),
        (&entry("function a ; if true"), "!no indented `end`"),
        (&entry("function a ; if true ; else ; else ; end"), "!belongs to no `if`"),
        (&entry("function a ; write [1"), "!not closed"),
        (&entry("function a ; template ; text"), "!same indentation"),
        (&entry("function a ; write upper 'a'"), "!expected the end of the line"),
        (&entry("function a ; write (uper 'a')"), "!unknown call: uper"),
        (&entry("file_template ; if true ; error 'late' ; end"), "!cannot hold a state statement"),
    ] {
        judge(source, transpile(source, ""), expected);
    }
}

#[test]
fn the_errors_of_a_library_come_together() {
    let lines = |source: &str| -> Vec<_> {
        transpile(source, "").unwrap_err().diagnostics().iter().map(|error| error.place().unwrap().line).collect()
    };
    assert_eq!(lines(&library(&["function a ; arg ; if == ; wirte 1 ; end", "type T ; bass int"])), [2, 3, 4, 8]);
    assert_eq!(lines(&library(&["function b ; if (f) ; write (g) ; end", "function a ; set x 1"])), [2, 3, 7]);
}

#[test]
fn what_is_not_supported_is_named() {
    let check = |outcome: Result<String, Error>, construct: &str| {
        let error = outcome.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}");
        assert!(error.message().contains(construct) && error.message().contains("not supported"), "{error}");
    };
    for name in ["command", "import", "preprocess", "file", "impl", "default_impl", "file_template:"] {
        check(transpile(&format!("{name} a\n"), ""), name);
    }
    check(transpile("functions:\n  - name: a\n", ""), "YAML");
    let headers = "block_verbatim block_sections block_close_seq block_continue when_followed_by when_not_followed_by";
    let statements = "template: let print exec exec_capture write_file mkdir cd mktemp mktemp_dir";
    headers.split(' ').chain(statements.split(' ')).for_each(|name| check(run(&format!("{name} a")), name));
    for (body, construct) in [
        ("arg capture x go", "function `go` as a type"),
        ("arg capture x go*", "go*"),
        ("arg capture x go+ sep ,", "go+"),
        ("arg capture x go join ,", "join"),
        ("set context.x (exec_capture 'ls')", "exec_capture"),
        ("write `${(mktemp)}`", "mktemp"),
        ("set context.n n + 1", "`+`"),
        ("write (2 * n)", "`*`"),
        ("write (n / 2)", "`/`"),
        ("write `${n % 2}`", "`%`"),
        ("write `${n-1}`", "`-`"),
        ("if n and s ; end", "`and`"),
        ("write `${n or s}`", "`or`"),
    ] {
        check(run(body), construct);
    }
    ["group_open", "group_close"]
        .iter()
        .for_each(|name| check(transpile(&entry(&format!("type T ; {name} (")), ""), name));
    check(transpile(&robot(), "repeat 2\n  define twice x"), "define");
    assert_eq!(transpile(&robot(), "define = 1").unwrap(), "");
}

#[test]
fn an_error_names_its_seed_only_if_the_library_can_draw() {
    let failing = entry("function a ; error 'no'");
    let error = transpile(&failing, "a").unwrap_err();
    assert!(!error.to_string().contains("seed"), "{error}");
    assert_eq!(error.index(), Some(0));

    let pets = Compiler::new().compile("pet = [owl, cat]", Language::Copperlace).unwrap();
    let error = transpile_with(&Compiler::new().grammar(&pets), &failing, "a").unwrap_err();
    assert!(error.to_string().contains("in item 0 of seed"), "{error}");
}
