//! What a host gives a library: scripts, data, arguments and grants.

use std::fs;

use lacevm::{Compiler, Data, ErrorKind, Function, Language, Program, Value};

use crate::{entry, holes, judge, library, transpile_with};

fn counter() -> Program {
    let source = library(&[
        "context ; n 0 ; unit kg",
        "function add ; arg capture n int ; set context.n (add context.n n)",
        "file_template ; write `${n} ${unit}${extra}`",
    ]);
    Compiler::new().compile(&source, Language::Capy).unwrap()
}

#[test]
fn each_script_starts_from_the_initial_context_even_after_an_error() {
    let program = counter();
    let mut renderer = program.entry("").prepare().unwrap().renderer();
    for (script, expected) in [("add 1\nadd 2", "3 kg"), ("add 4\nadd 'x'", "!an integer"), ("add 5", "5 kg")] {
        let data = program.script().parse(script).unwrap();
        (0..2).for_each(|item| judge(script, renderer.data(&data).item(item).map(str::to_owned), expected));
    }
}

#[test]
fn a_script_is_decoded_as_any_file_is() {
    let program =
        Compiler::new().compile(&entry("function a ; arg capture name ident ; write name"), Language::Capy).unwrap();
    for (bytes, warnings) in [(&b"a caf\xe9\n"[..], 1), (b"\xff\xfea\0 \0c\0a\0f\0\xe9\0", 0)] {
        let script = program.script().parse_reader(bytes).unwrap();
        assert_eq!((&*program.render_data(&script).unwrap(), script.warnings().len()), ("café", warnings));
    }
}

#[test]
fn threads_share_a_library() {
    let program = &counter();
    std::thread::scope(|scope| {
        for n in 0..4 {
            scope.spawn(move || assert_eq!(program.transpile(&"add 2\n".repeat(n)).unwrap(), format!("{} kg", 2 * n)));
        }
    });
}

#[test]
fn data_overrides_the_context_and_inputs_override_data() {
    let (program, data) = (counter(), Data::new().with("n", 10).with("unit", "${n}"));
    let render = |data: &Data| program.render_data(&program.script().data(data).parse("add 1").unwrap()).unwrap();
    assert_eq!(render(&data), "11 ${n}");
    assert_eq!(render(&Data::from_fn(|key| (key == "extra").then(|| "!".into())).or(&data)), "11 ${n}!");

    let script = program.script().data(&data).parse("add 1").unwrap();
    let mut renderer = program.entry("").inputs(["unit"]).prepare().unwrap().renderer();
    assert_eq!(renderer.data(&script).set("unit", "lb").item(0).unwrap(), "11 lb");
}

#[test]
fn generated_and_lazy_data_can_be_changed() {
    let source = library(&["function a ; append context.l 9 ; set context.m.b 2", "file_template ; write context"]);
    let program = Compiler::new().compile(&source, Language::Capy).unwrap();
    let data = Data::new()
        .with("l", Value::generated(2, |index| index as i64))
        .with("m", Value::lazy(|| Value::map([("a", 1)])));
    let script = program.script().data(&data).parse("a").unwrap();
    assert_eq!(program.render_data(&script).unwrap(), "map[l:[0 1 9] m:map[a:1 b:2]]");
}

#[test]
fn a_library_takes_only_its_own_scripts() {
    let other = Compiler::new().compile(&entry("function add"), Language::Capy).unwrap();
    let script = other.script().parse("add").unwrap();
    assert!(counter().render_data(&script).unwrap_err().message().contains("another library"));
    assert_eq!(counter().render("").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_host_adds_and_replaces_helpers() {
    let count = |_: &mut lacevm::Call, arguments: &[Value]| Ok(Value::from(arguments.len() as i64));
    let compiler = Compiler::new().function("count", Function::new(count)).function("upper", Function::new(count));
    let source = entry("function a ; write `${(count)} ${count 1 2} ${0 | count 1 2 | upper}`");
    assert_eq!(transpile_with(&compiler, &source, "a").unwrap(), "0 2 1");
}

#[test]
#[cfg(feature = "copperlace")]
fn a_grammar_lends_its_rules_and_processors() {
    let compiler = Compiler::new().grammar(&Compiler::new().compile("pet = [owl]", Language::Copperlace).unwrap());
    let source = entry("function a ; arg capture name ident ; write `${rule name | article | upper}`");
    assert_eq!(transpile_with(&compiler, &source, "a pet").unwrap(), "AN OWL");

    let misspelt = compiler.compile(&entry("function a ; write (rule 'pte')"), Language::Capy).unwrap();
    assert_eq!(misspelt.entry("").check().unwrap().warnings()[0].help(), Some("did you mean `pet`?"));
}

#[test]
fn arguments() {
    let source = entry("function a ; arg capture i ; write `${arg i}|${(arg_count)}|${(args)}`");
    let program = Compiler::new().compile(&source, Language::Capy).unwrap();
    for (script, expected) in [("a 1", "y|2|[x y]"), ("a -1", "|2|[x y]"), ("a one", "!arg needs a number")] {
        judge(script, program.render_data(&program.script().arg("x").arg("y").parse(script).unwrap()), expected);
    }
}

#[test]
fn a_refusal_names_its_flag_and_comes_only_when_the_call_is_reached() {
    holes(&[
        ("env 'PATH'", "!--allow-env"),
        ("(cwd)", "!--allow-env"),
        ("(home_dir)", "!--allow-env"),
        ("read_file 'Cargo.toml'", "!--allow-read"),
    ]);
    let source = entry("function a ; arg capture reached bool ; if reached ; write (env 'CARGO_PKG_NAME') ; end");
    assert_eq!(transpile_with(&Compiler::new(), &source, "a false").unwrap(), "");
    let name = std::env::var("CARGO_PKG_NAME").unwrap_or_default();
    assert_eq!(transpile_with(&Compiler::new().allow_env(true), &source, "a true").unwrap(), name);
}

#[test]
fn files_are_read_from_the_scripts_folder_within_the_grants() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("open")).unwrap();
    fs::write(path("lib.capy"), entry("function show ; arg capture path raw ; write (read_file path)")).unwrap();
    fs::write(path("open/note"), "hello").unwrap();
    let mut cases =
        vec![("note", "hello"), ("../open/note", "hello"), ("none", "!no such file"), ("../lib.capy", "!--allow-read")];
    #[cfg(unix)]
    std::os::unix::fs::symlink(path("lib.capy"), path("open/link")).unwrap();
    cases.extend(cfg!(unix).then_some(("link", "!--allow-read")));

    let program = Compiler::new().allow_read(path("open")).compile_file(path("lib.capy"), None).unwrap();
    for (name, expected) in cases {
        fs::write(path("open/script"), format!("show '{name}'")).unwrap();
        judge(name, program.render_data(&program.script().parse_file(path("open/script")).unwrap()), expected);
    }
}
