//! Holds `stats` against `list`, against sampling, and against `--unique`, on generated grammars.

use std::collections::{HashMap, HashSet};

use lacevm::{Bound, Compiler, Entry, ErrorKind, Figure, Language};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::run;

const SAMPLES: u64 = 2000;
const MOST_DERIVATIONS: u64 = 5000;

/// In a piece, `@` and `&` stand for rules.
const COPPERLACE: &[&str] = &[
    "a",
    "bc",
    " ",
    "é",
    "ß",
    "1",
    "{@}",
    "{@}",
    "{&}",
    "{@!}",
    "{&!}",
    "{w}",
    "{w!}",
    "{w! | pluralize}",
    "{c}",
    "{c}",
    "{% x:@ %}{x}",
    "{% x:=w %}",
    "{% x:w! %}{x | possessive}",
    "{% y:& %}",
    "{% y:w %}{y | article}",
    "{@ | uppercase}",
    "{& | slug}",
    "{@ | article}",
    "{& | trim}",
    "{@ | ordinal}",
    "{c | quote}",
    "{% for v in pair %}{v}{% endfor %}",
    "{% for v in pair %}{% x:w %}{x}{loop.index}{% endfor %}",
];
const TRACERY: &[&str] = &[
    "a",
    "bc",
    " ",
    "é",
    "\\\\#",
    "#@#",
    "#@#",
    "#&#",
    "#w#",
    "#w.s#",
    "#@.a#",
    "#&.capitalize#",
    "#k#",
    "#k#",
    "#k.ed#",
    "[k:#w#]",
    "[k:#@#,z]",
    "[k:POP]",
    "#[k:#w#]&#",
    "[#@#]",
    "[w:#w#]",
    "#&.replace(a,bb)#",
];

/// Rules, each of alternatives, each of a weight and pieces.
type Rules = Vec<Vec<(u8, Vec<&'static str>)>>;

fn rules(pieces: &'static [&'static str]) -> impl Strategy<Value = Rules> {
    let alternative = (0..4u8, prop::collection::vec(prop::sample::select(pieces), 0..4));
    prop::collection::vec(prop::collection::vec(alternative, 1..4), 2..5)
}

fn entry(source: &str, language: Language, depth: u32) -> Entry {
    let program = Compiler::new().max_memory(100_000).max_frames(300).compile(source, language).unwrap();
    program.entry("origin").max_recursion_depth(depth).prepare().unwrap()
}

fn name(rule: usize) -> String {
    if rule == 0 { "origin".into() } else { format!("r{rule}") }
}

/// Rules use the next two, and past the last the words; or, with `cycles`, the first again.
fn spell(rules: &Rules, rule: usize, pieces: &[&str], cycles: bool) -> String {
    let callee = |next: usize| {
        if next < rules.len() || cycles && next == rules.len() { name(next % rules.len()) } else { "w".into() }
    };
    pieces.concat().replace('@', &callee(rule + 1)).replace('&', &callee(rule + 2))
}

fn copperlace_source(rules: &Rules, cycles: bool) -> String {
    let mut source = r#"w = [ox, owl, bus], pair = ["{w!}", q], context.c = ["{w}", "i\"t"], x = X"#.to_owned();
    for (rule, alternatives) in rules.iter().enumerate() {
        let entries = alternatives.iter().enumerate().map(|(index, (weight, pieces))| {
            format!(
                "{{ value = \"{}\", weight = {} }}",
                spell(rules, rule, pieces, cycles),
                weight + u8::from(index == 0)
            )
        });
        source += &format!("\n{} = [{}]", name(rule), Vec::from_iter(entries).join(", "));
    }
    source
}

fn tracery_source(rules: &Rules, cycles: bool) -> String {
    let mut source = r#"{"w": ["ox", "owl", "sky"], "k": ["K"]"#.to_owned();
    for (rule, alternatives) in rules.iter().enumerate() {
        let entries = alternatives.iter().map(|(_, pieces)| format!("\"{}\"", spell(rules, rule, pieces, cycles)));
        let exits = if cycles { r#", "e", "", "ff""# } else { "" };
        source += &format!(",\n\"{}\": [{}{exits}]", name(rule), Vec::from_iter(entries).join(", "));
    }
    source + "}"
}

/// Whether the figure allows a true value within `error` of `observed`.
fn allows(figure: Figure, observed: f64, error: f64) -> bool {
    let (not_over, not_under) = (figure.value <= observed + error, figure.value >= observed - error);
    match figure.bound {
        Bound::AtLeast => not_over,
        Bound::AtMost => not_under,
        _ => not_over && not_under,
    }
}

fn length(text: &str) -> f64 {
    text.chars().count() as f64
}

fn check(entry: &Entry) -> Result<(), TestCaseError> {
    let mut renderer = entry.renderer();
    renderer.seed(1);
    let Ok(stats) = entry.stats(&[]) else {
        prop_assert!((0..20).all(|index| renderer.item(index).is_err()));
        return Ok(());
    };
    let mut samples = Vec::new();
    for index in 0..SAMPLES {
        match renderer.item(index) {
            Ok(item) => samples.push(item.to_owned()),
            // The figures are of a grammar with no limits.
            Err(error) if error.kind() == ErrorKind::Limit => return Ok(()),
            Err(_) => {}
        }
    }
    let size = samples.len() as f64;
    prop_assert!(allows(stats.failure_rate, 1.0 - size / SAMPLES as f64, 0.05), "{stats:?}");
    let mut counts = HashMap::new();
    samples.iter().for_each(|sample| *counts.entry(sample).or_insert(0.0) += 1.0);
    if size > 500.0 {
        let mean = samples.iter().map(|sample| length(sample)).sum::<f64>() / size;
        let variance = samples.iter().map(|sample| (length(sample) - mean).powi(2)).sum::<f64>() / size;
        prop_assert!(allows(stats.mean_length, mean, 6.0 * (variance / size).sqrt() + 0.03), "{mean} {stats:?}");
        // A sample shows less entropy than there is, unless it has seen nearly every item often.
        let entropy: f64 = counts.values().map(|count| -count / size * (count / size).log2()).sum();
        prop_assert!(stats.entropy_bits.value >= entropy - 0.2, "{entropy} {stats:?}");
        if counts.len() < 50 {
            prop_assert!(allows(stats.entropy_bits, entropy, 0.25), "{entropy} {stats:?}");
            let agreement: f64 = counts.values().map(|count| (count / size).powi(2)).sum();
            let repeat = 1.0 + (0.25 + 4f64.ln() / agreement).sqrt();
            prop_assert!(allows(stats.items_before_repeat, repeat, 1.2), "{repeat} {stats:?}");
        }
    }

    let derivations = stats.derivations.value.as_ref().and_then(|count| count.parse::<u64>().ok());
    let Some(derivations) = derivations.filter(|&count| count <= MOST_DERIVATIONS) else { return Ok(()) };
    let listed = run(entry.list()).0;
    let distinct: HashSet<_> = listed.iter().collect();
    prop_assert_eq!(distinct.len(), listed.len());
    prop_assert!(counts.keys().all(|sample| distinct.contains(sample)));
    prop_assert!(stats.derivations.bound == Bound::AtLeast || listed.len() as u64 <= derivations, "{stats:?}");
    let lengths = || listed.iter().map(|item| length(item));
    prop_assert!(allows(stats.min_length, lengths().fold(f64::INFINITY, f64::min), 0.0), "{stats:?}");
    prop_assert!(allows(stats.max_length, lengths().fold(0.0, f64::max), 0.0), "{stats:?}");
    if stats.failure_rate.value == 0.0 && stats.failure_rate.bound == Bound::Exact {
        let unique = run(entry.batch(0..listed.len() as u64 + 1).seed(1).unique(true)).0;
        prop_assert!(unique.len() == listed.len() && HashSet::from_iter(&unique) == distinct);
    }
    Ok(())
}

proptest! {
    #![proptest_config(Config { cases: 32, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Config::default() })]

    #[test]
    fn copperlace_stats_agree_with_list_and_sampling(rules in rules(COPPERLACE), cycles: bool, depth in 0..2u32) {
        check(&entry(&copperlace_source(&rules, cycles), Language::Copperlace, depth))?;
    }

    #[test]
    fn tracery_stats_agree_with_list_and_sampling(mut rules in rules(TRACERY), cycles: bool) {
        // Pops and pushed lists within recursion make states without end, and only use up the budget.
        for (_, pieces) in rules.iter_mut().flatten().filter(|_| cycles) {
            pieces.retain(|piece| !piece.contains('[') || matches!(*piece, "[k:#w#]" | "[#@#]"));
        }
        check(&entry(&tracery_source(&rules, cycles), Language::Tracery, 0))?;
    }

    /// Each alternative writes a mark of its own, so that results and derivations are as many.
    #[test]
    fn derivations_are_as_many_as_results_where_none_share_a_text(mut rules in rules(&COPPERLACE[..17]), depth in 0..2u32) {
        for alternatives in &mut rules {
            for ((_, pieces), mark) in alternatives.iter_mut().zip(["<", "(", "["]) {
                pieces.insert(0, mark);
                pieces.push(">");
            }
        }
        let entry = entry(&copperlace_source(&rules, true), Language::Copperlace, depth);
        let count = entry.stats(&[]).ok().map(|stats| stats.derivations);
        let count = count.map_or(Some(0), |count| count.value.filter(|_| count.bound == Bound::Exact)?.parse().ok());
        if let Some(count) = count.filter(|&count| count <= MOST_DERIVATIONS) {
            prop_assert_eq!(run(entry.list()).0.len() as u64, count);
        }
    }
}
