//! The optimiser, and the front end's own analyses, change no item.

use lacevm::{Compiler, Error};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::entry_with;

const NAMES: [&str; 6] = ["origin", "a", "b", "c", "k", "input"];

/// Rules that mostly name the symbols after number `rank`, so that most items end.
fn rule(rank: usize, texts: &'static [&'static str]) -> impl Strategy<Value = String> {
    const MODIFIERS: &[&str] = &[
        "",
        "",
        "",
        ".s",
        ".ed",
        ".a",
        ".capitalize",
        ".capitalizeAll",
        ".firstS",
        ".a.capitalize",
        ".s.capitalizeAll",
        ".replace(y,i)",
        ".replace(ay,$`)",
        ".uppercase",
        ".pluralize",
    ];
    let name = prop_oneof![15 => select(&NAMES[rank + 1..]), 1 => select(&NAMES[..])];
    let call = (name, select(MODIFIERS)).prop_map(|(name, modifier)| format!("{name}{modifier}"));
    let text = select(texts).prop_map(str::to_owned);
    let body = prop_oneof![4 => call.clone().prop_map(|call| format!("#{call}#")), 3 => text.clone(), 1 => select(&["POP", "p,q"][..]).prop_map(str::to_owned)];
    let action = (select(&["k:", "k:", "c:", ""][..]), body).prop_map(|(target, body)| format!("[{target}{body}]"));
    let piece = prop_oneof![
        5 => text,
        4 => call.clone().prop_map(|call| format!("#{call}#")),
        1 => (action.clone(), call).prop_map(|(action, call)| format!("#{action}{call}#")),
        1 => action,
    ];
    prop::collection::vec(piece, 0..4).prop_map(|pieces| pieces.concat())
}

fn grammar() -> impl Strategy<Value = Value> {
    const TAME: &[&str] = &["u", "n", "i", "y", "a", "h", " ", "ly ", "ß", "'"];
    const ESCAPED: &[&str] = &["u", "y", " ", r"\#", r"\[", r"\\", r"\y"];
    const WILD: &[&str] = &["y", "#", "]", r"\\\\", r"\#c\#\.", r"\[c:z\]\."];
    select(&[TAME, TAME, ESCAPED, WILD][..]).prop_flat_map(|texts| {
        [0, 1, 2, 3]
            .map(|rank| prop::collection::vec(rule(rank, texts), 1..4))
            .prop_map(|[origin, a, b, c]| json!({"origin": origin, "a": a, "b": b, "c": c}))
    })
}

/// Some items, or `None` if one reaches a limit.
fn items(compiler: Compiler, grammar: &Value) -> Option<Vec<Result<String, String>>> {
    let compiler = compiler.max_frames(12).max_memory(1 << 14).max_steps(1 << 16);
    let mut renderer = entry_with(&compiler, grammar, &["input"]).unwrap().renderer();
    renderer.seed(1).set("input", r"u#a#\y");
    let message = |error: Error| error.message().to_owned();
    let items: Vec<_> = (0..12).map(|index| renderer.item(index).map(str::to_owned).map_err(message)).collect();
    items.iter().all(|item| !item.as_ref().is_err_and(|message| message.contains("limit"))).then_some(items)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_form_of_a_grammar_gives_the_same_items(grammar in grammar(), english: bool) {
        // An unused symbol whose pushed text could push anything makes every analysis give up.
        let mut general = grammar.clone();
        general["unused"] = json!("[unused:#live#]");
        general["live"] = json!(r"\[a:b\]\.");
        let compiler = Compiler::new().english(english);
        let expected = items(compiler.clone().optimize(false), &general);
        prop_assume!(expected.is_some());
        for (optimize, grammar) in [(false, &grammar), (true, &grammar), (true, &general)] {
            let found = items(compiler.clone().optimize(optimize), grammar);
            prop_assume!(found.is_some());
            prop_assert_eq!(&found, &expected);
        }
    }
}

#[test]
fn common_idioms_need_no_stack_and_no_last_pass() {
    let grammar =
        json!({"origin": r"\[#[pet:#animal#]line#\] [j:x]#j#", "line": "#pet# #animal.s#", "animal": ["owl", "fox"]});
    let code = entry_with(&Compiler::new(), &grammar, &[]).unwrap().disassemble();
    assert!(["push", "expand", "unescape"].iter().all(|word| !code.contains(word)), "{code}");
}
