//! Chi-squared tests that outcomes come as often as their weights say. The seeds are fixed, so none can flake.

use std::collections::HashMap;

use lacevm::{Compiler, Language, Renderer};

const ITEMS: u64 = 40_000;

type Odds = Vec<(String, f64)>;

fn renderer(source: &str) -> Renderer {
    let program = Compiler::new().compile(source, Language::Copperlace).unwrap();
    program.entry("origin").prepare().unwrap().renderer()
}

/// Whether `sample` follows `odds`, which need not sum to 1.
fn fits(odds: &Odds, sample: impl FnMut(u64) -> String) -> bool {
    let mut counts = HashMap::new();
    (0..ITEMS).map(sample).for_each(|outcome| *counts.entry(outcome).or_insert(0.0) += 1.0);
    let total: f64 = odds.iter().map(|(_, weight)| weight).sum();
    let deviation = |(outcome, weight): &(String, f64)| {
        let expected = ITEMS as f64 * weight / total;
        (counts.remove(outcome).unwrap_or(0.0) - expected).powi(2) / expected
    };
    let statistic: f64 = odds.iter().map(deviation).sum();
    // Wilson and Hilferty's approximation of the point that a fair sample passes once in 30,000 times.
    let freedom = odds.len() as f64 - 1.0;
    let spread = 2.0 / (9.0 * freedom);
    counts.is_empty() && statistic < freedom * (1.0 - spread + 4.0 * spread.sqrt()).powi(3)
}

fn grammar_fits(source: &str, odds: &Odds) -> bool {
    let mut renderer = renderer(source);
    fits(odds, |index| renderer.seed(11).item(index).unwrap().to_owned())
}

/// A choice of the numbers from 0.
fn choice(weights: &[f64]) -> String {
    let entries = weights.iter().enumerate().map(|(n, weight)| format!("{{ value = {n}, weight = {weight} }}\n"));
    format!("[{}]", entries.collect::<String>())
}

fn singles(weights: &[f64]) -> Odds {
    weights.iter().enumerate().map(|(n, &weight)| (n.to_string(), weight)).filter(|odds| odds.1 > 0.0).collect()
}

/// The odds of two draws in a row, with or without putting the first back.
fn pairs(weights: &[f64], unique: bool) -> Odds {
    let (singles, total) = (singles(weights), weights.iter().sum::<f64>());
    let mut odds = Odds::new();
    for (first, p) in &singles {
        let seconds = singles.iter().filter(|(second, _)| !unique || second != first);
        let left = if unique { total - p } else { total };
        odds.extend(seconds.map(|(second, q)| (format!("{first} {second}"), p * q / left)));
    }
    odds
}

#[test]
fn a_choice_follows_its_weights() {
    let many: Vec<_> = (0..300).map(|n| f64::from(1 + n % 7)).collect();
    for weights in [&[1.0; 7][..], &[85.0, 11.0, 0.0, 4.0], &[0.001, 0.25, 0.749], &many] {
        assert!(grammar_fits(&format!("origin = {}", choice(weights)), &singles(weights)), "{weights:?}");
    }
}

#[test]
fn a_small_bias_does_not_fit() {
    assert!(!grammar_fits(&format!("origin = {}", choice(&[52.0, 48.0])), &singles(&[1.0, 1.0])));
}

#[test]
fn a_nested_choice_is_uniform_at_each_level() {
    assert!(grammar_fits("origin = [0, [1, [2, 3, 4]]]", &singles(&[6.0, 3.0, 1.0, 1.0, 1.0])));
}

#[test]
fn draws_in_a_row_are_independent() {
    for weights in [&[1.0; 10][..], &[5.0, 1.0, 2.0]] {
        let source = format!("n = {}, origin = \"{{n}} {{n}}\"", choice(weights));
        assert!(grammar_fits(&source, &pairs(weights, false)), "{weights:?}");
    }
}

#[test]
fn a_unique_draw_follows_the_weights_that_are_left() {
    for weights in [&[1.0; 5][..], &[1.0; 20], &[6.0, 0.0, 1.0, 2.5, 0.5]] {
        let source = format!("n = {}, origin = \"{{n!}} {{n!}}\"", choice(weights));
        assert!(grammar_fits(&source, &pairs(weights, true)), "{weights:?}");
    }
}

#[test]
fn neighbouring_seeds_and_items_are_unrelated() {
    let mut renderer = renderer(&format!("origin = {}", choice(&[1.0; 8])));
    let neighbours: [fn(u64) -> _; 4] = [
        |n| [(0, 2 * n), (0, 2 * n + 1)],
        |n| [(2 * n, 0), (2 * n + 1, 0)],
        |n| [(5, n + 1), (6, n)],
        |n| [(n + ITEMS, n), (n, n + ITEMS)],
    ];
    for items in neighbours {
        let pair = |n| items(n).map(|(seed, index)| renderer.seed(seed).item(index).unwrap().to_owned()).join(" ");
        assert!(fits(&pairs(&[1.0; 8], false), pair), "{:?}", items(1));
    }
}
