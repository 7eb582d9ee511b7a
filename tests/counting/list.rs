use lacevm::{Compiler, ErrorKind, Format, Language};

use crate::{chain, copperlace, entry, items, run, tracery};

fn list(source: &str) -> String {
    items(copperlace(source).list()).join(" ")
}

#[test]
fn results_come_once_in_the_order_of_their_first_derivation() {
    assert_eq!(list(r#"a = [b, a, b], z = [2, 1], origin = "{a}{z}""#), "b2 b1 a2 a1");
    assert_eq!(list(r#"a = [x, xx, ""], origin = "<{a}{a}>""#), "<xx> <xxx> <x> <xxxx> <>");
}

#[test]
fn binds_defaults_pools_and_weights_are_respected() {
    assert_eq!(list(r#"a = [x, y], origin = "{% b:a %}{b}{b | uppercase}""#), "xX yY");
    assert_eq!(list(r#"context { a = [x, y] }, origin = "{a}{a}""#), "xx yy");
    assert_eq!(list(r#"a = [x, y, z], origin = "{a!}{a!}""#), "xy xz yx yz zx zy");
    let weighted = "a = [{ value = no, weight = 0 }, x, { value = y, weight = 1e-9 }, { value = no, weight = 0 }]";
    assert_eq!(list(&format!("{weighted}, origin = [\"{{a}}\", \"{{a!}}{{a!}}\"]")), "x y xy yx");
}

#[test]
fn inputs_and_recursion_depth_are_respected() {
    let source = r#"name = [no], origin = ["{name}", "({origin})"]"#;
    let program = Compiler::new().compile(source, Language::Copperlace).unwrap();
    let entry = program.entry("origin").inputs(["name"]).max_recursion_depth(1).prepare().unwrap();
    assert_eq!(items(entry.list().set("name", "{a}")), ["{a}", "({a})", "(())"]);
    assert_eq!(run(entry.list()).1.unwrap().kind(), ErrorKind::Usage);
}

#[test]
fn pushed_lists_and_pushed_tags_are_followed() {
    assert_eq!(items(tracery(r##"{"origin": "[k:a,b]#k##k#"}"##).list()), ["aa", "ab", "ba", "bb"]);
    let later = r##"{"origin": "[j:1,2][k:#later#]#k#", "later": "\\#j\\#\\."}"##;
    assert_eq!(items(tracery(later).list()), ["1.", "2."]);
    let hidden = r##"{"origin": "#a#", "a": ["x", "[a:y]#a#"]}"##;
    assert_eq!(items(tracery(hidden).list()), ["x", "y"]);
}

#[test]
fn an_endless_grammar_is_refused_before_any_item() {
    for source in [r##"{"origin": ["a", "a#origin#"]}"##, r##"{"origin": ["a", "#[k:b]origin##k#"]}"##] {
        let (items, error) = run(tracery(source).list());
        assert!(items.is_empty() && error.unwrap().message().contains("is endless"), "{source}");
    }
}

#[test]
fn the_first_failure_follows_all_results() {
    let (items, error) = run(copperlace(r#"origin = [a, "{missing}", "{origin}", b]"#).list());
    assert_eq!(items, ["a", "b"]);
    assert_eq!(error.unwrap().message(), "unknown rule: missing");
}

#[test]
fn astronomically_many_derivations_of_few_results_are_prompt() {
    assert_eq!(items(copperlace(&format!("o = [\"\", a], origin = \"{}\"", "{o}".repeat(80))).list()).len(), 81);
    assert_eq!(items(copperlace(&chain(6, r#"["", a]"#, r#""@@""#)).list()).len(), 65);
    assert_eq!(list(&format!("big = \"{}\", origin = \"{{% unread:big %}}x\"", "{d}".repeat(30))), "x");
    assert_eq!(items(tracery(&format!(r#"{{"origin": "[k:,a]{}"}}"#, "#k#".repeat(70))).list()).len(), 71);
}

#[test]
fn a_search_that_gets_nowhere_names_its_limit() {
    let source = format!("{}big = \"{}\", origin = \"{{big | blank}}\"", crate::DIGITS, "{d}".repeat(30));
    let compiler = Compiler::new().max_steps(100_000).processor("blank", |_| Ok::<_, String>(String::new()));
    let entry = compiler.compile(&source, Language::Copperlace).unwrap().entry("origin").prepare().unwrap();
    let (items, error) = run(entry.list());
    assert_eq!(items, [""]);
    assert!(error.unwrap().message().ends_with("(raise it with --max-steps)"));
}

#[test]
fn records_are_listed_in_every_format() {
    let entry = entry(r#"a = [x, "=1,2"], origin { n = -5, v = "{a}" }"#, Language::Copperlace, 0);
    assert_eq!(items(entry.list().format(Format::Jsonl)), [r#"{"n":-5,"v":"x"}"#, r#"{"n":-5,"v":"=1,2"}"#]);
    assert_eq!(items(entry.list().format(Format::Csv)), ["-5,x", "-5,\"'=1,2\""]);
}
