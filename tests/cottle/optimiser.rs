//! Generated templates give the same output, or the same error, with and without the optimiser.

use lacevm::{Compiler, Data, ErrorKind, Language, Value};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

const TEMPLATES: usize = 600;

/// Few names, so that they meet often. `len` is a builtin that templates and data hide.
fn name() -> impl Strategy<Value = &'static str> {
    select(&["a", "b", "s", "s", "f", "len"][..])
}

fn expression() -> impl Strategy<Value = String> {
    const CONSTANTS: &[&str] = &["0", "1", "2", "20", "0.5", "''", "'<é>'", "'n:f1'", "[1, 2]", "['k': 'v']", "long"];
    const FUNCTIONS: &[&str] = &[
        "cat", "cat", "cat", "len", "f", "f", "union", "slice", "round", "rand", "map", "sort", "join", "html",
        "format", "range", "default", "when", "call",
    ];
    let leaf = prop_oneof![select(CONSTANTS), name()].prop_map(str::to_owned);
    leaf.prop_recursive(3, 10, 3, |inner| {
        let operator = select(&["+", "-", "*", "/", "%", "=", "<", "&&", "||"][..]);
        let list = || prop::collection::vec(inner.clone(), 0..4).prop_map(|items| items.join(", "));
        prop_oneof![
            2 => (inner.clone(), operator, inner.clone()).prop_map(|(a, operator, b)| format!("({a} {operator} {b})")),
            5 => (select(FUNCTIONS), list()).prop_map(|(function, arguments)| format!("{function}({arguments})")),
            1 => list().prop_map(|items| format!("[{items}]")),
            1 => (inner.clone(), inner.clone()).prop_map(|(key, value)| format!("['k': {value}, {key}: 1].k")),
            1 => (name(), inner.clone()).prop_map(|(map, key)| format!("!{map}[{key}]")),
        ]
    })
}

fn body() -> impl Strategy<Value = String> {
    let assign = || select(&[("set", "to"), ("set", "to"), ("declare", "as")][..]);
    let simple = prop_oneof![
        2 => select(&["text", "<", "{s}", "{dump [a, b]}"][..]).prop_map(str::to_owned),
        4 => (select(&["echo", "echo", "dump", "dump", "dump", "return"][..]), expression())
            .prop_map(|(command, value)| format!("{{{command} {value}}}")),
        4 => (assign(), name(), expression()).prop_map(|((set, to), name, value)| format!("{{{set} {name} {to} {value}}}")),
        2 => (name(), name(), expression()).prop_map(|(a, b, value)| format!("{{set {a} to cat(cat({b}, {value}), 1)}}")),
    ];
    let run = |part: BoxedStrategy<String>| prop::collection::vec(part, 1..5).prop_map(|parts| parts.concat());
    run(simple
        .prop_recursive(3, 16, 3, move |inner| {
            let body = || run(inner.clone());
            prop_oneof![
                (expression(), body(), expression(), body())
                    .prop_map(|(a, b, c, d)| format!("{{if {a}:{b}|elif {c}:{d}|else:.}}")),
                (name(), expression(), body())
                    .prop_map(|(name, source, body)| format!("{{for b, {name} in cat([0], {source}):{body}}}")),
                (name(), body()).prop_map(|(name, body)| format!("{{set {name} to:{{{name}}}{body}}}")),
                (name(), body()).prop_map(|(name, body)| format!("{{set f({name}) to:{body}}}")),
                (select(&["wrap html", "wrap len", "unwrap"][..]), body())
                    .prop_map(|(wrap, body)| format!("{{{wrap}:{body}}}")),
            ]
        })
        .boxed())
}

#[test]
fn the_optimiser_is_invisible() {
    let plain = Data::new().with("long", "x".repeat(200)).with("a", vec![3, 1]).with("s", "start");
    let hiding = plain.clone().with("len", 4).with("cat", Value::NULL).with("join", "hidden");
    let (mut runner, bodies) = (TestRunner::deterministic(), body());
    let (mut rendered, mut failed, mut changed) = (0, 0, 0);
    for _ in 0..TEMPLATES {
        let source = bodies.new_tree(&mut runner).unwrap().current() + "{dump [a, b, s]}";
        let entries = [false, true].map(|optimize| {
            let compiler = Compiler::new().optimize(optimize).max_steps(50_000).max_frames(20);
            compiler.compile(&source, Language::Cottle).expect(&source).entry("").prepare().unwrap()
        });
        changed += usize::from(entries[0].disassemble() != entries[1].disassemble());
        for data in [&plain, &hiding] {
            let [slow, fast] = entries.each_ref().map(|entry| {
                let mut renderer = entry.renderer();
                let text = renderer.data(data).seed(9).item(0).map(str::to_owned);
                text.map(|text| (text, format!("{:?}", renderer.returned())))
                    .map_err(|error| (error.kind(), error.to_string()))
            });
            if !matches!(&slow, Err((ErrorKind::Limit, message)) if message.contains("--max-steps")) {
                assert_eq!(slow, fast, "{source}");
                *if slow.is_ok() { &mut rendered } else { &mut failed } += 1;
            }
        }
    }
    assert!(rendered > TEMPLATES && failed > 3 && changed > TEMPLATES / 2, "{rendered} {failed} {changed}");
}
