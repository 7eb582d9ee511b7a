//! The optimiser is invisible: with and without it, each item has the same bytes, or the same error.

use lacevm::{ErrorKind, Place, Renderer};

use crate::case::{Case, Log, drain};
use crate::case_numbers;
use crate::generate::{Purpose, generate};

const ITEMS: u64 = 24;

#[derive(Debug, PartialEq)]
pub struct Failure {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    trace: Vec<String>,
}

/// An item and the impure calls that it made, unless it met a limit: budgets are the one thing that may differ.
pub fn observe(side: &mut (Renderer, Log<String>), index: u64) -> Option<(Result<String, Failure>, Vec<String>)> {
    let result = side.0.item(index).map(str::to_owned).map_err(|error| Failure {
        kind: error.kind(),
        message: error.message().to_owned(),
        place: error.place(),
        trace: error.diagnostics()[0].trace().to_vec(),
    });
    let calls = drain(&side.1);
    (!result.as_ref().is_err_and(|failure| failure.kind == ErrorKind::Limit)).then_some((result, calls))
}

/// How the two first differ. It is an error if the grammar does not compile.
fn disagreement(case: &Case) -> Result<Option<String>, lacevm::Error> {
    let mut plain = case.renderer(false)?;
    let mut optimised = match case.renderer(true) {
        Ok(optimised) => optimised,
        Err(error) => return Ok(Some(format!("only the optimised grammar fails to compile: {error}"))),
    };
    Ok((0..ITEMS).find_map(|index| {
        let (plain, optimised) = observe(&mut plain, index).zip(observe(&mut optimised, index))?;
        (plain != optimised).then(|| format!("item {index}\nunoptimised: {plain:?}\n  optimised: {optimised:?}"))
    }))
}

/// Cuts pieces out of the source for as long as the two still differ.
fn shrink(mut case: Case) -> Case {
    let mut source: Vec<char> = case.source().chars().collect();
    for length in [256, 64, 32].into_iter().chain((1..=24).rev()).chain((1..=24).rev()) {
        let mut start = 0;
        while start + length <= source.len() {
            case.marked = source[..start].iter().chain(&source[start + length..]).collect();
            match disagreement(&case) {
                Ok(Some(_)) => drop(source.drain(start..start + length)),
                _ => start += 1 + length / 16,
            }
        }
    }
    Case { marked: source.into_iter().collect(), ..case }
}

#[test]
fn optimised_and_unoptimised_bytecode_agree() {
    for number in case_numbers(1500) {
        let case = generate(number, Purpose::Anything);
        let outcome = std::panic::catch_unwind(|| disagreement(&case)).unwrap_or_else(|_| panic!("a panic in {case}"));
        if let Some(difference) = outcome.unwrap_or_else(|error| panic!("{error}\n{case}")) {
            eprintln!("{case}\n{difference}\n");
            let case = shrink(case);
            panic!("cut down, {case}\n{}", disagreement(&case).unwrap().unwrap());
        }
    }
}

#[test]
fn an_item_owes_nothing_to_the_items_before_it() {
    for number in case_numbers(300) {
        let case = generate(number, Purpose::Anything);
        let [mut forward, mut backward] = [(); 2].map(|()| case.renderer(true).unwrap());
        let items: Vec<_> = (0..ITEMS).map(|index| observe(&mut forward, index)).collect();
        for index in (0..ITEMS).rev() {
            assert_eq!(observe(&mut backward, index), items[index as usize], "item {index} of {case}");
        }
    }
}
