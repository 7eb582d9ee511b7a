//! A grammar has the same set of outcomes, errors included, as it has in the `copperlace` crate.
//!
//! The crate takes no seed, so both sides are sampled until their sets are equal. For that to be sure to end, a traced
//! copy of the grammar counts the coin flips that each of our items is worth, and a grammar that ever passes
//! `MOST_FLIPS` is set aside. One draw is worth at most 3 flips, and few choices nest, so such a grammar shows itself
//! long before `PATIENCE` runs out. In any other, each outcome has a chance of 1 in 128 or better, and cannot stay
//! unseen by luck.

use std::collections::BTreeSet;

use copperlace::{Copperlace, RenderContext, RenderOptions};
use lacevm::ErrorKind;

use crate::case::{Case, Feature, drain};
use crate::case_numbers;
use crate::generate::{Purpose, generate};

const MOST_FLIPS: usize = 7;
const PATIENCE: u64 = 300_000;

type Outcome = Result<String, String>;

fn their_outcome(grammar: &Copperlace, case: &Case) -> Outcome {
    let mut context = RenderContext::new();
    context.extend(case.inputs.iter().map(|(name, value)| (name.to_string(), value.clone())));
    let options = RenderOptions { max_recursion_depth: case.depth as usize };
    grammar.render_inferred_with_context_and_options("origin", context, options).map_err(|error| error.to_string())
}

/// Panics if the sets differ. Returns how many outcomes there are, unless the grammar was set aside.
fn compare(case: &Case) -> Option<usize> {
    let (mut renderer, _) = case.renderer(true).unwrap_or_else(|error| panic!("{error}\n{case}"));
    let (mut traced, reached) = case.traced();
    let grammar: Copperlace = case.source().parse().unwrap_or_else(|error| panic!("{error}\n{case}"));
    let (mut ours, mut theirs, mut most_flips) = (BTreeSet::new(), BTreeSet::new(), 0);
    let mut rendered = 0;
    while rendered < PATIENCE {
        // Ours go first, since the crate has no limits to stop a grammar that explodes.
        for index in rendered..rendered + 16 {
            let is_too_big = traced.item(index).is_err_and(|error| error.kind() == ErrorKind::Limit);
            most_flips = most_flips.max(drain(&reached).iter().filter(|&&mark| mark == Feature::CoinFlip).count());
            if is_too_big || most_flips > MOST_FLIPS {
                return None;
            }
            ours.insert(renderer.item(index).map(str::to_owned).map_err(|error| error.message().to_owned()));
        }
        theirs.extend((0..16).map(|_| their_outcome(&grammar, case)));
        rendered += 16;
        if ours == theirs && rendered >= 2 << most_flips {
            return Some(ours.len());
        }
    }
    let only = |these: &BTreeSet<Outcome>, those| these.difference(those).take(3).cloned().collect::<Vec<_>>();
    panic!("{case}\nonly ours:   {:?}\nonly theirs: {:?}", only(&ours, &theirs), only(&theirs, &ours));
}

#[test]
fn the_outcomes_are_those_of_the_copperlace_crate() {
    let cases = case_numbers(400).map(|number| Case { compact: false, ..generate(number, Purpose::Oracle) });
    let outcomes: Vec<_> = cases.map(|case| compare(&case)).collect();
    let (compared, random) = (outcomes.iter().flatten().count(), outcomes.iter().flatten().filter(|&&n| n > 1).count());
    println!("{} grammars: {compared} compared, {random} of them with several outcomes", outcomes.len());
    if outcomes.len() >= 100 {
        assert!(compared * 2 > outcomes.len() && random * 10 > outcomes.len(), "too few were compared");
    }
}
