//! Counts a grammar's derivations, and finds their entropy and lengths, without rendering any.
//!
//! The unoptimised IR is walked with sets of derivations in place of text (`walk`, `measure`). Bindings, pools and
//! stacks make a state, and derivations that end in the same state are measured together. If there are too many
//! states the walk starts again with less detail, and in the end with none, which always gives bounds in linear time.

mod amount;
mod bindings;
mod calls;
mod choices;
mod measure;
mod pipes;
mod recursion;
mod rewrite;
mod spelling;
mod state;
mod texts;
mod variety;
mod walk;

use std::f64::consts::LN_2;

pub use self::amount::Amount;
use self::measure::{Doubts, Measure};
use self::recursion::Solution;
pub use self::rewrite::drop_unread;
pub(crate) use self::rewrite::even_odds;
use self::spelling::Lengths;
use self::state::Survey;
use self::texts::Allowance;
use self::walk::{Detail, Walk};
use crate::Options;
use crate::ir::Module;

/// The work that each level of detail may take, on top of some for each node. A unit is a node in one state.
const BUDGETS: [(Detail, usize); 4] = [
    (Detail::Texts, 300_000),
    (Detail::Lengths, 1_000_000),
    (Detail::Counts, 500_000),
    (Detail::Stateless, usize::MAX),
];
const WORK_PER_NODE: usize = 64;
/// The entries that the sets of texts may have in all.
const TEXT_ALLOWANCE: usize = 400_000;

/// How a figure stands to the truth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bound {
    /// It is the true figure, as near as floating point goes.
    Exact,
    /// The true figure is this, or more.
    AtLeast,
    /// The true figure is this, or less.
    AtMost,
}

/// A figure, and how it stands to the truth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure<T = f64> {
    /// The figure.
    pub value: T,
    /// Whether it is exact, and if not, which way the truth lies.
    pub bound: Bound,
}

/// `value`, which is exact if `is_exact` and otherwise that `bound`.
pub fn figure<T>(value: T, is_exact: bool, bound: Bound) -> Figure<T> {
    Figure { value, bound: if is_exact { Bound::Exact } else { bound } }
}

/// The figures of a grammar. `lacevm::Stats` says what each means.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Analysis {
    pub derivations: Figure<Amount>,
    /// Whether pushed text runs as source. Then `derivations` covers the rest of the grammar only.
    pub rescans: bool,
    /// Whether each derivation is known to give a text of its own.
    pub are_distinct: bool,
    pub entropy: Figure,
    pub least_length: Figure,
    pub mean_length: Figure,
    pub greatest_length: Figure,
    pub items_before_repeat: Figure,
    pub failure_rate: Figure,
    pub rules: Vec<(String, Figure)>,
}

/// Analyses an unoptimised grammar, given the text of each input. `None` if no derivation succeeds.
pub fn analyse(module: &Module, inputs: &[&str], options: &Options) -> Option<Analysis> {
    let (mut survey, mut unconverged) = (Survey::of(module), None);
    for (detail, budget) in BUDGETS {
        if detail == Detail::Counts && module.pools.is_empty() || detail == Detail::Stateless && unconverged.is_some() {
            continue;
        }
        let mut walk = Walk {
            budget: budget.saturating_add(WORK_PER_NODE * survey.size),
            allowance: Allowance(TEXT_ALLOWANCE),
            pipe_allowance: Allowance(TEXT_ALLOWANCE + 16 * survey.size),
            survey: &mut survey,
            module,
            inputs,
            options,
            detail,
            values: Default::default(),
            choices: Default::default(),
            calls: Default::default(),
            piped: Default::default(),
            expander: None,
            depth: 0,
        };
        match walk.solve() {
            Some(solution) if solution.converged => return walk.conclude(&solution),
            Some(solution) => unconverged = walk.conclude(&solution),
            None => {}
        }
    }
    unconverged
}

/// Drops the digits that the order of additions could change.
fn rounded(value: f64) -> f64 {
    if value.abs() < 1e-300 { 0.0 } else { format!("{value:.10e}").parse().unwrap_or(value) }
}

/// The birthday bound: how many draws make a repeat as likely as not.
fn items_before_repeat(collision_bits: f64) -> f64 {
    let scale = (collision_bits / 2.0).exp2();
    (0.5 + (2.0 * LN_2 + 0.25 / (scale * scale)).sqrt() * scale).ceil()
}

impl Walk<'_> {
    fn conclude(&self, solution: &Solution) -> Option<Analysis> {
        // Nothing is live after an item, so it ends in one state, and no binding holds entropy any more.
        let (_, measure) = solution.outcomes.ways.first()?;
        let measure = Measure { doubts: measure.doubts - Doubts::STORED, ..measure.clone() }.sharpened();
        let Measure { ref count, mut entropy, mut collision, doubts, .. } = measure;
        let rescans = doubts.contains(Doubts::RESCANNED);
        let Lengths { least, greatest, mut mean } = if rescans { Lengths::UNKNOWN } else { measure.spelling.lengths };

        let is_counted = !doubts.contains(Doubts::OVERCOUNT);
        let odds_hold = is_counted && solution.converged;
        if !odds_hold {
            entropy = if rescans { f64::INFINITY } else { count.log2() };
            (collision, mean) = (entropy, [least, greatest]);
        }
        let is_tight = odds_hold && !doubts.contains(Doubts::AMBIGUOUS);
        let is_reached = least == greatest || is_counted && !doubts.contains(Doubts::LOOSE);
        // A finite figure that is too large for floating point.
        let finite = |figure: Figure| match figure.bound {
            Bound::Exact | Bound::AtLeast if figure.value.is_infinite() => {
                Figure { value: f64::MAX, bound: Bound::AtLeast }
            }
            _ => figure,
        };
        let fitted = |figure| if *count == Amount::Infinite { figure } else { finite(figure) };
        let mean_length = match mean.map(rounded) {
            [low, high] if high.is_infinite() => figure(low, low == high, Bound::AtLeast),
            [low, high] => figure(if least == greatest { least } else { high }, low == high, Bound::AtMost),
        };

        let failure =
            if self.is_stateless() || rescans || !solution.converged { 0.0 } else { solution.outcomes.failure };
        let (rules, are_summed) = match self.is_stateless() || rescans || !solution.converged {
            true => Default::default(),
            false => self.variety(entropy.is_infinite() && odds_hold),
        };
        let bound = if are_summed { Bound::AtMost } else { Bound::AtLeast };
        Some(Analysis {
            derivations: figure(count.clone(), is_counted, Bound::AtMost),
            rescans,
            are_distinct: is_tight && !doubts.contains(Doubts::MERGED),
            entropy: fitted(figure(rounded(entropy), is_tight, Bound::AtMost)),
            least_length: finite(figure(least, is_reached, Bound::AtLeast)),
            mean_length: fitted(mean_length),
            greatest_length: fitted(figure(greatest, is_reached, Bound::AtMost)),
            items_before_repeat: finite(figure(items_before_repeat(collision), is_tight, Bound::AtMost)),
            failure_rate: figure(rounded(failure).max(failure.min(f64::MIN_POSITIVE)), odds_hold, Bound::AtLeast),
            rules: rules
                .into_iter()
                .map(|(name, bits)| (name, figure(bits, are_summed && is_counted, bound)))
                .collect(),
        })
    }
}
