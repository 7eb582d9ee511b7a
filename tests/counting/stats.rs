use lacevm::{Bound, Compiler, Entry, ErrorKind, Figure, Language, Stats};

use crate::{chain, copperlace, entry, tracery};

fn stats(entry: Entry) -> Stats {
    entry.stats(&[]).unwrap()
}

#[track_caller]
fn assert_exact(figure: Figure, value: f64) {
    assert!(figure.value == value || (figure.value - value).abs() <= 1e-8 * value, "{figure:?} is not {value}");
    assert_eq!(figure.bound, Bound::Exact);
}

#[track_caller]
fn assert_count(stats: &Stats, count: impl ToString) {
    assert_eq!((stats.derivations.value.clone(), stats.derivations.bound), (Some(count.to_string()), Bound::Exact));
}

#[track_caller]
fn assert_lengths(stats: &Stats, [least, mean, greatest]: [f64; 3]) {
    assert_exact(stats.min_length, least);
    assert_exact(stats.mean_length, mean);
    assert_exact(stats.max_length, greatest);
}

#[test]
fn thirty_digits_are_exact() {
    let stats = stats(copperlace(&format!("origin = \"é{}\"", "{d}".repeat(30))));
    assert_count(&stats, 10u128.pow(30));
    assert_exact(stats.entropy_bits, 30.0 * 10f64.log2());
    assert_lengths(&stats, [31.0; 3]);
    assert_exact(stats.items_before_repeat, 1.177_410_022_5e15);
    assert_eq!(stats.rules.len(), 1);
    assert_exact(stats.rules[0].1, 30.0 * 10f64.log2());
}

#[test]
fn birthdays_repeat_at_twenty_three() {
    let days: Vec<_> = (0..365).map(|day| day.to_string()).collect();
    assert_exact(stats(copperlace(&format!("origin = [{}]", days.join(",")))).items_before_repeat, 23.0);
}

#[test]
fn a_repeated_entry_adds_derivations_and_no_entropy() {
    let stats = stats(copperlace("origin = [a, a, b, c]"));
    assert_count(&stats, 4);
    assert_exact(stats.entropy_bits, 1.5);
}

#[test]
fn a_large_binding_counts_once_and_is_read_often() {
    let big = format!("big = [x, \"{}\"]\n", "{d}".repeat(20));
    for rest in [r#"origin = "{% b:big %}{b}{b | uppercase}""#, r#"context.b = "{big}", origin = "{b}{b}""#] {
        let stats = stats(copperlace(&format!("{big}{rest}")));
        assert_count(&stats, 10u128.pow(20) + 1);
        assert_lengths(&stats, [2.0, 21.0, 40.0]);
    }
}

#[test]
fn unique_draws_from_a_large_pool_are_exact() {
    let names: Vec<_> = (0..1000).map(|name| name.to_string()).collect();
    let stats = stats(copperlace(&format!("n = [{}], origin = \"{}\"", names.join(","), "{n!}".repeat(11))));
    assert_count(&stats, (990..=1000u128).product::<u128>());
    assert_lengths(&stats, [12.0, 11.0 * 2.89, 33.0]);
}

#[test]
fn two_large_bindings_fall_back_to_their_lengths() {
    let names: Vec<_> = (10_000..13_000).map(|name| name.to_string()).collect();
    let source = format!("context {{ a = [{0}], b = [{0}] }}, origin = \"{{a}}{{b}}{{a}}{{b}}\"", names.join(","));
    let stats = stats(copperlace(&source));
    assert_count(&stats, 9_000_000);
    assert_lengths(&stats, [20.0; 3]);
}

#[test]
fn failures_are_left_out_and_given_their_odds() {
    let stats = stats(copperlace(r#"w = [cat, "two words", fox, ""], origin = "{w | pluralize}""#));
    assert_count(&stats, 2);
    assert_lengths(&stats, [4.0, 4.5, 5.0]);
    assert_exact(stats.failure_rate, 0.5);
    assert_eq!(copperlace(r#"origin = "{origin}""#).stats(&[]).unwrap_err().kind(), ErrorKind::Cycle);
}

#[test]
fn a_processor_over_a_large_set_gives_bounds() {
    let stats = stats(copperlace(&format!("big = \"{}\", origin = \"{{big | article}}\"", "{d}".repeat(20))));
    assert_count(&stats, 10u128.pow(20));
    assert_eq!((stats.min_length.value, stats.min_length.bound), (22.0, Bound::AtLeast));
    assert_eq!((stats.max_length.value, stats.max_length.bound), (23.0, Bound::AtMost));
    assert_exact(stats.entropy_bits, 20.0 * 10f64.log2());
}

#[test]
fn a_long_sentence_is_exact_if_its_words_can_be_told_apart() {
    let entropy = |words: &str, uses: &str| {
        stats(copperlace(&format!("w = [{words}], origin = \"{}\"", uses.repeat(20)))).entropy_bits
    };
    assert_exact(entropy("man, woman, sea lion, lioness", "{w} met "), 40.0);
    assert_exact(entropy("ab, ba, aaa, bbb", "{w}"), 40.0);
    // `a`, `b a` is also `a b`, `a`.
    assert_eq!(entropy("a, b, a b, b a", "{w} ").bound, Bound::AtMost);
    assert_eq!(entropy("a, aa", "{w}{w}{d}").bound, Bound::AtMost);
    assert_eq!(entropy("\"\", é", "{w}{w}{d}").bound, Bound::AtMost);
}

#[test]
fn an_impure_processor_is_never_run() {
    let compiler = Compiler::new().processor("trim", |_| -> Result<String, String> { std::process::abort() });
    let program = compiler.compile(r#"a = [x, y], origin = "{a | trim}""#, Language::Copperlace).unwrap();
    let stats = stats(program.entry("origin").prepare().unwrap());
    assert_eq!((stats.derivations.value.as_deref(), stats.derivations.bound), (Some("2"), Bound::AtMost));
}

#[test]
fn limited_recursion_is_exact() {
    let stats = stats(entry(r#"origin = ["a{origin}", b]"#, Language::Copperlace, 2000));
    assert_count(&stats, 2002);
    assert_lengths(&stats, [1.0, 2.0, 2001.0]);
}

#[test]
fn unbounded_recursion_is_solved() {
    let line = stats(tracery(r##"{"origin": ["a#origin#", "b"]}"##));
    assert_eq!((line.derivations.value.clone(), line.derivations.bound), (None, Bound::Exact));
    assert_lengths(&line, [1.0, 2.0, f64::INFINITY]);
    assert_exact(line.entropy_bits, 2.0);
    assert_exact(line.rules[0].1, 2.0);
    let scoped = stats(tracery(r##"{"origin": ["(#[k:ab]origin#)", "#k#"], "k": "z"}"##));
    assert_lengths(&scoped, [1.0, 3.5, f64::INFINITY]);
    let mutual = stats(tracery(r##"{"origin": ["x#b##b#", "", "", ""], "b": ["y#origin#", "zz"]}"##));
    assert_exact(mutual.mean_length, 4.0 / 3.0);
}

#[test]
fn recursion_that_breaks_even_or_grows_has_an_infinite_mean() {
    for uses in ["#origin##origin#", "#origin##origin##origin#"] {
        let stats = stats(tracery(&format!(r#"{{"origin": ["({uses})", "b"]}}"#)));
        assert_lengths(&stats, [1.0, f64::INFINITY, f64::INFINITY]);
        assert_eq!(stats.entropy_bits.value, f64::INFINITY);
    }
}

#[test]
fn recursion_that_cannot_end_is_a_failure() {
    let stats = stats(tracery(r##"{"origin": ["a", "#spin#"], "spin": "x#spin#"}"##));
    assert_count(&stats, 1);
    assert_exact(stats.failure_rate, 0.5);
}

#[test]
fn pushed_tags_are_counted_by_running_them() {
    let later = r##"{"origin": "[k:#later#]#k##k#", "later": "\\#coin\\#\\.", "coin": ["h", "t"]}"##;
    assert_count(&stats(tracery(later)), 4);
}

#[test]
fn deep_and_doubling_grammars_take_little_time_and_stack() {
    let deep = stats(copperlace(&chain(20_000, "x", r#"[y, "x@"]"#)));
    assert_count(&deep, 20_001);
    assert_lengths(&deep, [1.0, 2.0, 20_001.0]);

    let doubling = stats(copperlace(&chain(60, "[a, b]", r#""@@""#)));
    assert_eq!(doubling.derivations.bound, Bound::AtLeast);
    assert_exact(doubling.entropy_bits, 2f64.powi(60));
    assert_lengths(&doubling, [2f64.powi(60); 3]);

    let nested = (0..250).fold("x".to_owned(), |inner, _| format!("[\"{{d}}\", {inner}]"));
    assert_count(&stats(copperlace(&format!("origin = {nested}"))), 2501);
}

#[test]
fn recursion_that_piles_up_pushes_gives_bounds() {
    let stats = stats(tracery(r##"{"origin": ["[k:a]#origin##origin#", "[k:POP]#k#", "b", "c"], "k": "z"}"##));
    assert_eq!((stats.derivations.value, stats.derivations.bound), (None, Bound::AtMost));
}

#[test]
fn too_many_states_give_bounds() {
    let defaults: String = (0..40).map(|n| format!("context.c{n} = [a, b], m{n} = [\"\", \"{{c{n}}}\"]\n")).collect();
    let maybes: String = (0..40).map(|n| format!("{{m{n}}}")).collect();
    let stats = stats(copperlace(&format!("{defaults}origin = \"{maybes}{maybes}\"")));
    let count: u128 = stats.derivations.value.unwrap().parse().unwrap();
    assert!(stats.derivations.bound == Bound::AtMost && count >= 7u128.pow(40));
}
