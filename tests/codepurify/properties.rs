//! Generated templates give the same outcome however they are compiled.

use lacevm::{Compiler, Trim};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::template::{data, render_with, seeded};

fn expression() -> impl Strategy<Value = String> {
    let atoms =
        &["0", "1.5", "2", "''", "'b'", "true", "null", "n", "s", "s.length", "x", "x.index", "o.n", "gone", "@first"];
    select(&atoms[..]).prop_map(String::from).prop_recursive(3, 8, 2, |inner| {
        let operator = select(&["and", "or", "==", "is not", "and not", "|| !", "or n <"][..]);
        (inner.clone(), operator, inner).prop_map(|(left, operator, right)| format!("({left} {operator} {right})"))
    })
}

/// Lines, each of which is a block tag or else output.
fn lines() -> impl Strategy<Value = Vec<(bool, String)>> {
    let output = prop_oneof![Just(" ".to_owned()), expression().prop_map(|value| format!(" {{|{value}|}}"))];
    output.prop_map(|line| vec![(false, line)]).prop_recursive(4, 24, 3, |inner| {
        let test = (select(&["if", "unless"][..]), expression()).prop_map(|(word, test)| format!("{word} {test}"));
        let head =
            prop_oneof![test, select(&["loop x in xs", "loop xs as n", "with o", "with p"][..]).prop_map(String::from)];
        (head, prop::collection::vec(inner.clone(), 0..3), inner).prop_map(|(head, first, second)| {
            let (word, tag) = (head.split(' ').next().unwrap(), |inside: &str| vec![(true, format!("{{|{inside}|}}"))]);
            let middle = tag(if matches!(word, "if" | "unless") { "else" } else { "# note #" });
            [tag(&head), first.concat(), middle, second, tag(&format!("/{word}"))].concat()
        })
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_optimiser_is_invisible_and_trimming_drops_just_the_block_lines(lines in lines()) {
        let data = data(json!({"n": 1, "s": "é", "x": {"index": 5}, "xs": [3, 4], "o": {"n": 2, "s": ""}, "p": {"xs": []}}));
        let render = |compiler: Compiler, tag: fn(&str) -> String| {
            let source: String = lines.iter().map(|(is_tag, line)| if *is_tag { tag(line) } else { format!("{line}\n") }).collect();
            render_with(&compiler, &source, &data).map_err(|error| error.message().to_owned())
        };
        let trimmed = render(Compiler::new().trim(Trim::BlockLines), |tag| format!("\t{tag} \r\n"));
        prop_assert_eq!(trimmed, render(Compiler::new(), str::to_owned));
    }
}
