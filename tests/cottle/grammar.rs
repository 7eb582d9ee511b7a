//! Templates that call a grammar.

use std::collections::BTreeSet;

use lacevm::{Compiler, Data, ErrorKind, Format, Function, Language};

use crate::render_with;

const GRAMMAR: &str = r#"
    pet = [owl, fox, eel]
    fresh = "{pet!}"
    adopt = "{% mine:pet %}"
    greeting = "Hello, {name}"
    broken = "a {pet | ordinal}"
    endless = "{endless}"
    card { kind = "{pet}", legs = 4 }
    context { home = [barn, reef, wood] }
"#;

fn compiler() -> Compiler {
    let shout = Compiler::new().pure_processor("shout", |text| Ok::<_, String>(format!("{text}!")));
    Compiler::new().grammar(&shout.compile(GRAMMAR, Language::Copperlace).unwrap())
}

fn items(source: &str) -> Vec<String> {
    let [plain, optimised] = [false, true].map(|optimize| {
        let program = compiler().optimize(optimize).compile(source, Language::Cottle).unwrap();
        let mut renderer = program.entry("").inputs(["name"]).prepare().unwrap().renderer();
        (0..50).map(|index| renderer.set("name", "Mia").seed(5).item(index).unwrap().to_owned()).collect::<Vec<_>>()
    });
    assert_eq!(plain, optimised);
    optimised
}

#[test]
fn rules_take_the_draws_that_the_grammar_would() {
    let grammar = format!("{GRAMMAR}\norigin = \"{{pet | article}} and {{pet}}\"");
    let mut renderer =
        Compiler::new().compile(&grammar, Language::Copperlace).unwrap().entry("origin").prepare().unwrap().renderer();
    let direct: Vec<_> = (0..50).map(|index| renderer.seed(5).item(index).unwrap().to_owned()).collect();
    assert_eq!(items("{article(rule('pet'))} and {rule(cat('p', 'et'))}"), direct);
}

#[test]
fn bindings_defaults_and_unique_draws_last_for_one_item() {
    let distinct = |source| BTreeSet::from_iter(items(source)).into_iter().collect::<Vec<_>>();
    assert_eq!(distinct("{rule('adopt')}{rule('mine')} {rule('mine')}"), ["eel eel", "fox fox", "owl owl"]);
    assert_eq!(distinct("{rule('home')} {rule('home')}"), ["barn barn", "reef reef", "wood wood"]);
    assert_eq!(distinct("{join(sort(map(['fresh', 'fresh', 'fresh'], rule)))}"), ["eelfoxowl"]);
    assert_eq!(distinct("{rule('greeting')}/{name}"), ["Hello, Mia/Mia"]);
    assert_eq!(distinct("{rule('card')}")[0], r#"{"kind":"eel","legs":4}"#);
}

#[cfg(feature = "tracery")]
#[test]
fn tracery_pushes_last_from_call_to_call() {
    let grammar = r##"{"adopt": "[pet:#animal#]", "animal": "owl", "pet": "nobody", "line": "#pet.capitalize#"}"##;
    let compiler = Compiler::new().grammar(&Compiler::new().compile(grammar, Language::Tracery).unwrap());
    let source = "{rule('line')} {rule('adopt')}{rule('line')}";
    assert_eq!(render_with(&compiler, source, &Data::new()).unwrap(), "Nobody Owl");
}

#[test]
fn processors_are_functions() {
    let source = "{ordinal(20 + 2)} {shout(pluralize('wolf'))} {wrap uppercase:{'a'}}";
    assert_eq!(render_with(&compiler(), source, &Data::new()).unwrap(), "22nd wolves! A");
}

#[test]
fn errors_point_into_the_grammar_and_name_the_call() {
    let error = |source| render_with(&compiler(), source, &Data::new()).unwrap_err();
    let broken = error("{rule('broken')}");
    assert_eq!((broken.kind(), broken.place().unwrap().line), (ErrorKind::Processor, 6));
    assert!(broken.to_string().contains("{rule('broken')}"), "{broken}");
    assert_eq!(error("{rule('pat')}").message(), "unknown rule: pat");
    assert_eq!(error("{rule('endless')}").kind(), ErrorKind::Cycle);
    assert_eq!(error("{article([])}").kind(), ErrorKind::Type);
    let report = compiler().compile("{rule('pat')}", Language::Cottle).unwrap().entry("").check().unwrap();
    assert_eq!(report.warnings()[0].help(), Some("did you mean `pet`?"));
}

#[test]
fn rules_share_the_limits_of_the_item() {
    let program = compiler().max_steps(1000).compile("{for i in range(n):{rule('pet')}}", Language::Cottle).unwrap();
    assert_eq!(program.render_data(&Data::new().with("n", 10)).unwrap().len(), 30);
    assert_eq!(program.render_data(&Data::new().with("n", 300)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn rules_run_inside_an_output_format_even_after_one_failed() {
    let attempt = Function::new(|call, args| Ok(call.invoke(&args[0], &args[1..]).unwrap_or_default()));
    let source = "\"{attempt(rule, 'broken')}{len(rule('pet'))}";
    let program = compiler().function("attempt", attempt).compile(source, Language::Cottle).unwrap();
    let mut out = Vec::new();
    program.entry("").prepare().unwrap().batch(0..2).format(Format::Jsonl).write_to(&mut out).unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), "\"\\\"3\"\n".repeat(2));
}

#[test]
fn a_header_in_any_letter_case_gives_the_grammar_its_input() {
    merges(compiler());
    #[cfg(feature = "tracery")]
    merges(
        Compiler::new()
            .grammar(&Compiler::new().compile(r#"{"greeting": "Hello, #name#"}"#, Language::Tracery).unwrap()),
    );
}

#[track_caller]
fn merges(compiler: Compiler) {
    let program = compiler.compile("{rule('greeting')} of {city};", Language::Cottle).unwrap();
    let (rows, mut out) = (program.rows_reader("guests.csv", &b"NAME,City\nMia,Oslo\nBo,Rome\n"[..]), Vec::new());
    program.entry("").prepare().unwrap().batch(..).each(rows).write_to(&mut out).unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), "Hello, Mia of Oslo;Hello, Bo of Rome;");
}
