//! What `check` warns of in a Copperlace grammar, and what it lets be.

use lacevm::{Compiler, Language, Program, Report};

fn compile(source: &str) -> Program {
    Compiler::new().compile(source, Language::Copperlace).unwrap()
}

fn messages(report: &Report) -> Vec<&str> {
    report.warnings().iter().map(|warning| warning.message()).collect()
}

fn check(source: &str) -> Report {
    compile(source).entry("origin").check().unwrap()
}

#[track_caller]
fn assert_warns(cases: &[(&str, &[&str])]) {
    for (source, expected) in cases {
        assert_eq!(messages(&check(source)), *expected, "{source}");
    }
}

#[test]
fn unknown_names() {
    assert_warns(&[
        (r#"origin = [a, "{b}", "{c}"]"#, &["unknown rule: b", "unknown rule: c"]),
        (r#"origin = "{a}{% a:b %}", b = x"#, &["unknown rule: a"]),
        (r#"origin = "{b}{a}", b = "{% a:c %}", c = x"#, &[]),
        (r#"origin = [{ value = "{a}", weight = 0 }, x]"#, &[]),
        (r#"origin = x, other = "{a}""#, &["unused rule: other", "unknown rule: a"]),
        (r#"one = "{% a:b %}", two = "{a}{c}", b = x"#, &["unknown rule: c"]),
        (r#"origin { a = "{% x:c %}", b = "{x}" }, c = 1"#, &[]),
    ]);
}

#[test]
fn the_nearest_spelling_is_offered() {
    for (template, meant) in [
        ("{animl}", "animal"),
        ("{% hero:animal %}{herp}", "hero"),
        ("{% for p in pet %}{% endfor %}", "pets"),
        ("{% for one in pets %}{one.nme}{% endfor %}", "one.name"),
        ("{% for one in pets %}{onw.name}{% endfor %}", "one.name"),
        ("{% for one in pets %}{loop.indx}{% endfor %}", "loop.index"),
    ] {
        let report = check(&format!("origin = \"{template}\", animal = owl, pets = [{{ name = Rex }}]"));
        assert_eq!(report.warnings()[0].help(), Some(&*format!("did you mean `{meant}`?")), "{template}");
    }
}

#[test]
fn declared_inputs_are_known_and_listed() {
    let program = compile(r#"origin = "{hero | possessive} {pet} {% b:pet %}{b}", pet = []"#);
    let report = program.entry("origin").inputs(["hero", "pet"]).check().unwrap();
    assert_eq!(messages(&report), [""; 0]);
    assert_eq!(report.inputs(), ["hero"]);
}

#[test]
fn cycles() {
    assert_warns(&[
        (r#"origin = "{a}", a = [x, "{b}"], b = "{a}""#, &["circular rule reference: a -> b -> a"]),
        (r#"origin = "{a}", context.a = "{a}""#, &["circular rule reference: a -> a"]),
        (r#"origin = "{a}", a = "{% a:b %}{a}", b = x"#, &[]),
        (r#"origin = x, a = "{a}""#, &["unused rule: a"]),
        (r#"a = "{b}", b = "{a}""#, &["circular rule reference: a -> b -> a"]),
    ]);
    let report = compile(r#"origin = [x, "{origin}{origin}"]"#).entry("origin").max_recursion_depth(u32::MAX).check();
    assert_eq!(messages(&report.unwrap()), [""; 0]);
}

#[test]
fn unique_draws() {
    let exhausted: &[&str] = &["exhausted unique choice: n"];
    assert_warns(&[
        (r#"n = [a, b], origin = "{n!}{n!}{n}""#, &[]),
        (r#"n = [a, b], origin = "{m}{m}{m}", m = ["{n!}", x]"#, exhausted),
        (r#"n = [a, b], origin = ["{n!}{n!}", "{n!}{n!}"]"#, &[]),
        (r#"n = [a, b], origin = "{% for x in xs %}{n!}{% endfor %}", xs = [1, 2, 3]"#, exhausted),
        (r#"n = [a, { value = b, weight = 0 }], origin = "{n!}{n!}""#, exhausted),
        (r#"n = [a], origin = "{m}{d}{d}", m = ["{d}", x], context.d = "{n!}""#, &[]),
        (r#"n = [a], origin = "{m}{% h:n! %}", m = ["{% h:n! %}", x]"#, &[]),
        (r#"n = [a], origin = "{m!}{m!}", m = ["{n!}", x]"#, &[]),
        (r#"n = [a], origin = "{m!}{m!}", m = ["{n!}", "{n!}"]"#, exhausted),
        (r#"n = a, origin = "{n!}""#, &["unique choice target is not a choice: n"]),
    ]);
}

#[test]
fn processors_are_tried_on_their_inputs() {
    let several: &[&str] = &[r#"processor pluralize fails on "ice cream": input must contain exactly one noun token"#];
    let words: String = (0..500).map(|number| format!("w{number}, ")).collect();
    assert_warns(&[
        (&format!(r#"n = [{words}ice cream], m = ["{{n}}", x], origin = "{{m | pluralize}}""#), several),
        (r#"n = [ice, ICE], m = "{n} cream", origin = "{% h:m | lowercase %}{h | pluralize}""#, several),
        (r#"context.n = [ice cream], origin = "{n}{n | pluralize}""#, several),
        (r#"xs = [a, ice cream], origin = "{% for x in xs %}{x | pluralize}{% endfor %}""#, several),
        (r#"n = [ice cream], origin = "{n | slug | pluralize}""#, &[]),
        (r#"a = ice cream, b = owl, origin = "{% h:a %}{% h:=b %}{h | pluralize}""#, &[]),
        (r#"a = ice cream, b = owl, origin = ["{% h:a %}", "{% h:b %}{h | pluralize}"]"#, &[]),
        (r#"d = [1, 2], n = "{d}{d}", origin = "{n | ordinal}""#, &[]),
    ]);
}

#[test]
fn only_pure_processors_of_the_host_are_run() {
    let source = r#"n = [a, b], origin = "{n | picky}{n | loud}""#;
    let compiler = Compiler::new()
        .pure_processor("picky", |text| if text == "b" { Err("no") } else { Ok(text.to_owned()) })
        .processor("loud", |_| Err("it ran"));
    let report = compiler.compile(source, Language::Copperlace).unwrap().entry("origin").check().unwrap();
    assert_eq!(messages(&report), [r#"processor picky fails on "b": no"#]);
}

#[test]
fn choices_and_loops() {
    assert_warns(&[
        (r#"origin = "{a}", a = [x, []]"#, &["cannot render an empty choice"]),
        (r#"origin = "{% for x in a %}{x}{% endfor %}", a = []"#, &[]),
        (r#"origin = "{% for x in a %}{% endfor %}", a = x"#, &["iteration source is not iterable: a (string)"]),
        (r#"origin = "{a}", a { b = 1 }"#, &["unsupported value type: object"]),
        (r#"origin = "{% for x in a %}{x.k}{% endfor %}", a = [{ k = 1 }, { j = 1 }]"#, &["unknown rule: x.k"]),
        (r#"origin = "{% for x in a %}{% endfor %}{x}", a = [1]"#, &["unknown rule: x"]),
        (
            r#"origin = "{% for x in a %}{row}{% endfor %}{% for x in b %}{x.j}{% endfor %}"
               row = "{x.k}{loop.index | ordinal}", a = [{ k = 1 }], b = [{ j = 1 }]"#,
            &[],
        ),
    ]);
}

#[test]
fn unused_rules() {
    assert_warns(&[
        (r#"origin = "{a.b}", a { b = 1, c = 2 }, d { e = 1, f = 2 }"#, &["unused rule: a.c", "unused rule: d"]),
        (r#"origin = x, context { a.b = 1 }"#, &["unused default: a.b"]),
        ("origin = ${a} [y], a = [x], b = 1, b = ${b}0", &["unused rule: b"]),
        ("a = 1, people = [{ name = Mia }]", &[]),
    ]);
    assert!(compile("a = 1").entry("b").check().unwrap_err().to_string().contains("the rules are: a"));
}

#[test]
fn correct_grammars_get_no_warning() {
    for (name, depth) in [("story", 0), ("names", 0), ("logs", 0), ("query", 6), ("record", 0)] {
        let program = Program::from_file(format!("benches/workloads/{name}.conf")).unwrap();
        let report = program.entry("origin").max_recursion_depth(depth).check().unwrap();
        assert_eq!(messages(&report), [""; 0], "{name}");
    }
}

#[test]
fn long_and_explosive_grammars_are_checked_on_a_small_stack() {
    let chain = |count: usize, body: &str| {
        let rules: String =
            (0..count).map(|n| format!("r{n} = {}\n", body.replace('@', &format!("{}", n + 1)))).collect();
        format!("{rules}r{count} = \"{{d}}{{nope}}\", context.d = x, n = [a], origin = \"{{r0}}{{n!}}{{n!}}\"")
    };
    for source in [chain(5000, r#""{r@}""#), chain(60, r#""{r@}{r@}""#), chain(1000, r#"[x, "{r@}{% b@:d %}"]"#)] {
        let report = crate::on_stack(256, || check(&source));
        assert_eq!(messages(&report), ["unknown rule: nope", "exhausted unique choice: n"]);
    }
}
