//! Solves the equations of unbounded recursion.
//!
//! A call to a function that is open takes a guess for its outcomes, at first none. Each round's outcomes are the next
//! round's guess, scaled so that their odds sum to 1. Means and entropies then obey `x = c + M x`, where `M` holds the
//! expected calls, and the rounds are Gauss-Seidel sweeps: they converge, unless the true figure is infinite.

use std::rc::Rc;

use super::amount::Amount;
use super::measure::{Measure, log_sum};
use super::walk::{Outcomes, Walk};

/// The relative change in a round below which a figure has converged.
const TOLERANCE: f64 = 1e-14;
/// The rounds between looks at how fast figures grow. Many short periods divide it.
const STRIDE: usize = 12;
/// After this many rounds, or this much growth, a figure that gains as fast as ever is infinite.
const PATIENCE: usize = 100 * STRIDE;
const GROWTH: f64 = 1e12;

/// The outcomes of an item.
pub(super) struct Solution {
    pub outcomes: Rc<Outcomes>,
    /// If not, the budget ended first, and only the count and the extremes of length hold.
    pub converged: bool,
}

/// The figures that may grow without bound.
fn expectations(measure: &mut Measure) -> [&mut f64; 3] {
    let [low, high] = &mut measure.spelling.lengths.mean;
    [&mut measure.entropy, low, high]
}

impl Walk<'_> {
    /// `None` if the budget ends before anything is sure.
    pub(super) fn solve(&mut self) -> Option<Solution> {
        let (mut last, mut steady, mut history) = (None, 0, Vec::new());
        while let Ok(outcomes) = self.round() {
            let numbers = std::mem::take(&mut self.calls.guessed);
            let instance = |number: &u32| &self.calls.instances[*number as usize];
            let old: Vec<_> = numbers.iter().map(|number| instance(number).guess.clone()).collect();
            let mut new: Vec<_> = numbers.iter().map(|number| normalised(&instance(number).outcomes)).collect();

            steady = if old.iter().zip(&new).all(|(old, new)| same_shape(old, new)) { steady + 1 } else { 0 };
            if steady == 0 {
                history.clear();
            } else if new.iter().any(never_ends) {
                new.iter_mut().filter(|new| never_ends(new)).for_each(|new| *new = Outcomes::FAILURE);
                steady = 0;
            } else if old.iter().zip(&new).all(|(old, new)| has_converged(old, new)) {
                return Some(Solution { outcomes, converged: true });
            } else if steady >= STRIDE.min(numbers.len() + 2) {
                let widened = old.iter().zip(&mut new).fold(false, |any, (old, new)| widen(old, new) | any);
                last = (!widened).then_some(outcomes);
                if steady % STRIDE == 0 {
                    mark_divergence(&mut history, &mut new);
                }
            }
            for (number, guess) in numbers.into_iter().zip(new) {
                self.calls.instances[number as usize].guess = Rc::new(guess);
            }
        }
        last.map(|outcomes| Solution { outcomes, converged: false })
    }
}

fn never_ends(outcomes: &Outcomes) -> bool {
    outcomes.ways.is_empty() && outcomes.failure == 0.0
}

fn normalised(outcomes: &Outcomes) -> Outcomes {
    let total = log_sum(outcomes.ways.iter().map(|way| way.1.odds).chain([outcomes.failure.log2()]));
    let mut scaled = Outcomes { ways: outcomes.ways.clone(), failure: 0.0 };
    scaled.fail(-total, outcomes.failure);
    for (_, measure) in &mut scaled.ways {
        (measure.odds, measure.texts) = (measure.odds - total, None);
    }
    scaled
}

fn pairs<'a>(old: &'a Outcomes, new: &'a Outcomes) -> impl Iterator<Item = (&'a Measure, &'a Measure)> {
    old.ways.iter().zip(&new.ways).map(|(old, new)| (&old.1, &new.1))
}

/// Whether they agree in all that settles after finitely many rounds.
fn same_shape(old: &Outcomes, new: &Outcomes) -> bool {
    let shape = |measure: &Measure| (measure.doubts, measure.spelling.letters, measure.spelling.lengths.least);
    old.ways.iter().map(|way| &way.0).eq(new.ways.iter().map(|way| &way.0))
        && (old.failure > 0.0) == (new.failure > 0.0)
        && pairs(old, new).all(|(old, new)| shape(old) == shape(new))
}

fn has_converged(old: &Outcomes, new: &Outcomes) -> bool {
    let close = |(a, b): (f64, f64)| a == b || (a - b).abs() <= TOLERANCE * a.abs().min(b.abs()).max(1.0);
    let figures = |measure: &Measure| {
        let lengths = measure.spelling.lengths;
        [measure.odds, measure.entropy, measure.collision, lengths.mean[0], lengths.mean[1], lengths.greatest]
    };
    close((old.failure, new.failure))
        && pairs(old, new).all(|(old, new)| {
            old.count == new.count && old.count != Amount::Huge && figures(old).into_iter().zip(figures(new)).all(close)
        })
}

/// Makes a count or a greatest length that still grows infinite, and says whether there was one.
fn widen(old: &Outcomes, new: &mut Outcomes) -> bool {
    let mut widened = false;
    for ((_, old), (_, new)) in old.ways.iter().zip(&mut new.ways) {
        if new.count != old.count || new.count == Amount::Huge {
            (new.count, widened) = (Amount::Infinite, true);
        }
        if new.spelling.lengths.greatest > old.spelling.lengths.greatest {
            (new.spelling.lengths.greatest, widened) = (f64::INFINITY, true);
        }
    }
    widened
}

/// Adds the expectations to `history`, and makes those that diverge infinite.
fn mark_divergence(history: &mut Vec<Vec<f64>>, guesses: &mut [Outcomes]) {
    let ways = guesses.iter_mut().flat_map(|guess| &mut guess.ways);
    let mut figures: Vec<_> = ways.flat_map(|(_, measure)| expectations(measure)).collect();
    if let [first, .., earlier, last] = &history[..]
        && first.len() == figures.len()
    {
        for (index, figure) in figures.iter_mut().enumerate() {
            let (gain, earlier_gain) = (**figure - last[index], last[index] - earlier[index]);
            let has_waited = history.len() * STRIDE >= PATIENCE || **figure > GROWTH * (1.0 + first[index]);
            if has_waited && gain > 1e-9 * **figure && gain >= earlier_gain * (1.0 - 1e-9) {
                **figure = f64::INFINITY;
            }
        }
    }
    history.push(figures.into_iter().map(|figure| *figure).collect());
}
