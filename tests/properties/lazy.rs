//! A lazy entry gives what an ordinary one does, and compiles only what it reaches.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lacevm::{Compiler, Format, Language, Program};

use crate::case_numbers;
use crate::generate::{Purpose, generate};
use crate::optimiser::observe;

/// Only a large source is compiled lazily. With this much, most cases run out of allowance part of the way.
fn padded(source: &str) -> String {
    format!("{source}\n# {}\n", "-".repeat(24 << 10))
}

fn compile(compiler: Compiler, source: &str) -> Program {
    compiler.compile(&padded(source), Language::Copperlace).unwrap()
}

#[test]
fn lazy_and_ordinary_entries_agree() {
    for number in case_numbers(400) {
        let case = generate(number, Purpose::Anything);
        let source = padded(&case.source());
        let [mut ordinary, mut lazy] = [false, true].map(|lazy| case.lazy_renderer(&source, lazy).unwrap());
        for index in 0..24 {
            if let (Some(ordinary), Some(lazy)) = (observe(&mut ordinary, index), observe(&mut lazy, index)) {
                assert_eq!(lazy, ordinary, "item {index} of {case}");
            }
        }
    }
}

#[test]
fn a_lazy_entry_is_optimised_only_once_that_pays() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counted = calls.clone();
    let compiler = Compiler::new().pure_processor("same", move |text| {
        counted.fetch_add(1, Ordering::Relaxed);
        Ok::<_, String>(text.to_owned())
    });
    let program = compile(compiler, r#"pet = [owl, fox, elk], origin = "{pet | same}""#);
    let calls_for = |renders| {
        (0..renders).for_each(|_| drop(program.render("origin").unwrap()));
        calls.swap(0, Ordering::Relaxed)
    };
    assert_eq!(calls_for(1), 1);
    assert!(calls_for(1000) < 1000);
    assert_eq!(calls_for(10), 0);
}

#[test]
fn only_rules_that_can_reach_themselves_count_as_frames() {
    let chain: String = (0..50).map(|rule| format!("r{rule} = \"{{r{}}}\"\n", rule + 1)).collect();
    let program = compile(Compiler::new().max_frames(10), &(chain + "r50 = end"));
    assert_eq!(program.render("r0").unwrap(), "end");
}

#[test]
fn a_batch_keeps_its_items_and_inputs_when_the_entry_is_compiled_midway() {
    let source = r#"pet = [owl, "\"fox\"", "=elk"], origin = "{pet!}, {who}, {pet!}", row { a = "{origin}", b = [1] }"#;
    for rule in ["origin", "row"] {
        for format in [Format::Text, Format::Jsonl, Format::Csv] {
            let [ordinary, lazy] = [false, true].map(|lazy| {
                let entry = compile(Compiler::new(), source).entry(rule).inputs(["who"]).lazy(lazy).prepare().unwrap();
                let mut out = Vec::new();
                entry.batch(0..1000).seed(7).set("who", "Mia").format(format).write_to(&mut out).unwrap();
                out
            });
            assert!(lazy == ordinary, "{rule} as {format:?}");
        }
    }
}
