//! Generated templates give the same outcome however they are compiled.

use lacevm::{Compiler, Error};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use serde_json::json;

use crate::template::{data, render_with, seeded};

/// Fills each `$` in one of `forms` with the next of `parts`.
fn form(forms: &'static [&'static str], parts: Vec<BoxedStrategy<String>>) -> BoxedStrategy<String> {
    let fill = |(form, parts): (&str, Vec<String>)| {
        parts.iter().fold(form.to_owned(), |form, part| form.replacen('$', part, 1))
    };
    (select(forms), parts).prop_map(fill).boxed()
}

fn leaf(words: &'static [&'static str]) -> BoxedStrategy<String> {
    form(words, Vec::new())
}

/// Statements, mostly well typed. The loop at each depth has names of its own.
fn block(depth: usize, in_loop: bool) -> BoxedStrategy<String> {
    let int = leaf(&["0", "3", "n", "a", "a + 1", "n * a % 5", "-a", "h.k", "len(s)", "len(list)", "6 / a"]);
    let test = form(&["$ < $", "$ == $", "$ != $ && has('n')", "!($ >= $) || has(s)"], vec![int.clone(), int.clone()]);
    let mut statements = vec![
        (4, leaf(&["%>x<%", "%><%", "nil", "s", "html(s)", "safe(list)", "kept", "t('part', {'n': a})"])),
        (3, form(&["safe($)", "let a = $", "let n = $", "let s = s + safe($)", "let own = $ safe(own)"], vec![int])),
    ];
    if in_loop {
        statements.push((
            2,
            form(&["if $ break end", "if $ %>y<% continue end", "let a = if $ a else break end"], vec![test.clone()]),
        ));
    }
    if depth > 0 {
        let inner = block(depth - 1, in_loop);
        let ranger = leaf(&["fromTo(0, 2)", "rangeInt(0, 0)", "range(list)", "range(h)", "shared"]);
        let status = leaf(&["", "safe(@.Index)", "safe(@.HasMore)", "safe(@['O' + 'dd'])", "let kept = safe(@.First)"]);
        let each = form(&["for i@, @ in $ $ $ end"], vec![ranger, status, block(depth - 1, true)]);
        let each = each.prop_map(move |each| each.replace('@', &format!("s{depth}"))).boxed();
        let choice = form(
            &["if $ $ end", "if $ $ else $ end", "if $ $ elseif true $ end"],
            vec![test, inner.clone(), inner.clone()],
        );
        let nested = prop_oneof![each, choice, form(&["capture $ end"], vec![inner])].boxed();
        statements.push((5, form(&["$", "$", "$", "safe($)", "html($)", "let kept = $"], vec![nested])));
    }
    prop::collection::vec(prop::strategy::Union::new_weighted(statements), 0..4).prop_map(|all| all.join("\n")).boxed()
}

#[test]
fn the_optimiser_and_direct_output_are_invisible() {
    const START: &str = "<% let a = 1 let kept = nil let shared = fromTo(1, 4)\n";
    let compiler = Compiler::new().file("part", "(<% safe(n) %>)");
    let usual = json!({"n": 2, "s": "<", "h": {"k": 1, "j": 2}, "list": ["a", 1, null]});
    let hiding = prop_oneof![8 => Just("spare"), 1 => select(&["len", "range", "i", "is1", "s2", "own"][..])];
    let successes = std::cell::Cell::new(0);
    let outcome = TestRunner::new(seeded()).run(&(block(3, false), hiding), |(body, hidden)| {
        let mut json = usual.clone();
        json[hidden] = json!(7);
        let render = |source: String| render_with(&compiler, &source, &data(json.clone()));
        let message = |error: Error| error.message().to_owned();
        let written = render(format!("{START}{body}\nsafe(a + n)")).map_err(message);
        let collected = render(format!("{START}let all = capture {body}\nend all safe(a + n)")).map_err(message);
        successes.set(successes.get() + u32::from(written.is_ok()));
        prop_assert_eq!(written, collected);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(successes.get() > seeded().cases * 3 / 4, "most templates should render: {successes:?}");
}
