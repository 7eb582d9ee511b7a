//! The generator is worth running: its grammars mostly render, reach every feature, and meet every kind of error.

use std::collections::{HashMap, HashSet};

use lacevm::ErrorKind;

use crate::case::{Feature, drain};
use crate::generate::{Purpose, generate};

const CASES: usize = 500;
const ITEMS: usize = 8;

#[test]
fn generated_grammars_mostly_succeed_and_reach_everything() {
    let (mut successes, mut features, mut errors) = (0, HashMap::new(), HashMap::new());
    for number in 0..CASES as u64 {
        let (mut renderer, reached) = generate(number, Purpose::Anything).traced();
        let results: Vec<_> = (0..ITEMS as u64).map(|index| renderer.item(index).map(drop)).collect();
        successes += results.iter().flatten().count();
        for kind in results.iter().filter_map(|result| Some(result.as_ref().err()?.kind())).collect::<HashSet<_>>() {
            *errors.entry(kind).or_insert(0) += 1;
        }
        for feature in drain(&reached).into_iter().collect::<HashSet<_>>() {
            *features.entry(feature).or_insert(0) += 1;
        }
    }
    println!("{successes} of {} items succeed\ngrammars that reach: {features:?}\nand fail: {errors:?}", CASES * ITEMS);

    assert!(successes * 10 > CASES * ITEMS * 7);
    for feature in Feature::ALL {
        assert!(features.get(&feature) > Some(&(CASES / 25)), "{feature:?} is rare");
    }
    use ErrorKind::{Cycle, EmptyChoice, Exhausted, Limit, Processor, Render, Type, UnknownName};
    for kind in [Cycle, EmptyChoice, Exhausted, Processor, Render, Type, UnknownName] {
        assert!(errors.get(&kind) > Some(&2), "{kind:?} is rare");
    }
    assert!(errors.get(&Limit) < Some(&(CASES / 20)), "too many grammars explode");
}
