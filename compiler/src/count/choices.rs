//! Measures choices, plain and unique.
//!
//! A pool's state is how many entries of each *class* were drawn. Entries of one class differ in nothing that the
//! level of detail keeps, so five draws from a thousand names make few states.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use foldhash::HashMap;
use lacevm_vm::draw::Weights;

use super::calls::Usage;
use super::measure::{Doubts, Measure};
use super::state::{State, Variable};
use super::texts::Allowance;
use super::walk::{At, Detail, Halt, Outcomes, Walk, Walked};
use crate::ir::{Node, Selector};

/// What has been worked out once for all states.
#[derive(Default)]
pub(super) struct Choices {
    literals: HashMap<*const Node, Measure>,
    classes: HashMap<u32, Rc<[Class]>>,
}

/// Entries of a pool that can stand for each other.
struct Class {
    /// Of each entry.
    weight: f64,
    size: usize,
    arm: usize,
    /// For several entries, which touch no state: any one of them, and what it uses.
    typical: Option<(Measure, Usage)>,
}

/// Each arm that can be drawn, with its weight.
fn drawable(weights: Option<&Weights>, count: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
    (0..count).map(move |arm| (arm, weights.map_or(1, |weights| weights.weight(arm)) as f64)).filter(|arm| arm.1 > 0.0)
}

impl Walk<'_> {
    pub(super) fn choice(&mut self, selector: &Selector, arms: &[Node], state: &State, at: At<'_>) -> Walked {
        let weights = match *selector {
            Selector::Weighted(ref weights) => Some(&**weights),
            Selector::Unique { pool, .. } if self.is_stateless() => {
                let plain =
                    self.module.pools[pool as usize].weights.clone().map_or(Selector::Uniform, Selector::Weighted);
                return self.choice(&plain, arms, state, at).map(|drawn| drawn.either(Outcomes::FAILURE));
            }
            Selector::Unique { pool, .. } => return self.unique(pool, arms, state, at),
            _ => None,
        };
        if let Some(outcomes) = self.literals(weights, arms, state, at) {
            return Ok(outcomes);
        }
        let total: f64 = drawable(weights, arms.len()).map(|arm| arm.1).sum();
        let mut all = Outcomes::default();
        for (arm, weight) in drawable(weights, arms.len()) {
            let chance = weight / total;
            self.calls.usage.bits -= at.reach * chance * chance.log2();
            all.add(chance, self.node(&arms[arm], state, at.at_odds(chance))?);
        }
        Ok(self.merge(all, at.live))
    }

    /// A choice among literals. Its set of texts is no larger than the source, so it is always made.
    fn literals(&mut self, weights: Option<&Weights>, arms: &[Node], state: &State, at: At<'_>) -> Option<Outcomes> {
        if let Entry::Vacant(unknown) = self.choices.literals.entry(arms.as_ptr()) {
            arms.iter().try_for_each(|arm| arm.as_text().map(drop))?;
            let drawn = drawable(weights, arms.len())
                .filter_map(|(arm, weight)| Some(Measure::text(arms[arm].as_text()?).at_odds(weight)));
            let any = Measure::any(drawn.collect(), &mut Allowance(usize::MAX));
            unknown.insert(Measure { odds: 0.0, ..any });
        }
        let measure = &self.choices.literals[&arms.as_ptr()];
        self.calls.usage.bits += at.reach * measure.entropy;
        Some(Outcomes::one(state, measure.clone()))
    }

    fn unique(&mut self, pool: u32, arms: &[Node], state: &State, at: At<'_>) -> Walked {
        let (variable, classes) = (Variable::Pool(pool), self.classes(pool, arms)?);
        let drawn: Vec<_> = state.entries(variable).collect();
        let mut left: Vec<_> = classes.iter().map(|class| class.size).collect();
        drawn.iter().for_each(|&class| left[class as usize] -= 1);
        let total: f64 = classes.iter().zip(&left).map(|(class, &left)| class.weight * left as f64).sum();
        let mut all = if total == 0.0 { Outcomes::FAILURE } else { Outcomes::default() };
        for ((class, left), number) in classes.iter().zip(left).zip(0..).filter(|((_, left), _)| *left > 0) {
            let chance = class.weight * left as f64 / total;
            self.calls.usage.bits -= at.reach * chance * (class.weight / total).log2();
            let (before, after) = drawn.split_at(drawn.partition_point(|&other| other < number));
            let state = state.with(variable, before.iter().chain([&number]).chain(after).copied());
            let outcomes = match &class.typical {
                Some((measure, usage)) => {
                    self.spend(1 + state.size() / 16 + usage.calls.len())?;
                    self.calls.usage.add(usage, at.reach * chance);
                    Outcomes::one(&state, one_of(left, measure))
                }
                None => self.node(&arms[class.arm], &state, at.at_odds(chance))?,
            };
            all.add(chance, outcomes);
        }
        Ok(self.merge(all, at.live))
    }

    fn classes(&mut self, pool: u32, arms: &[Node]) -> Result<Rc<[Class]>, Halt> {
        if let Some(classes) = self.choices.classes.get(&pool) {
            return Ok(classes.clone());
        }
        let (mut groups, mut numbers) = (Vec::new(), HashMap::default());
        for (arm, weight) in drawable(self.module.pools[pool as usize].weights.as_deref(), arms.len()) {
            let member = self.alone(&arms[arm])?;
            let likeness = member.as_ref().map(|(measure, _)| self.likeness(weight, measure));
            let number = likeness.map_or(groups.len(), |likeness| *numbers.entry(likeness).or_insert(groups.len()));
            if number == groups.len() {
                groups.push((weight, arm, Vec::new()));
            }
            groups[number].2.extend(member);
        }
        let class = |(weight, arm, members): (_, _, Vec<_>)| {
            let size = members.len().max(1);
            Class { weight, size, arm, typical: (size > 1).then(|| typical(members)) }
        };
        Ok(self.choices.classes.entry(pool).or_insert(groups.into_iter().map(class).collect()).clone())
    }

    /// The measure of an arm that can be in a class with others: it never fails, and touches no state.
    fn alone(&mut self, arm: &Node) -> Result<Option<(Measure, Usage)>, Halt> {
        if self.detail == Detail::Texts || self.survey.mask(arm) != 0 {
            return Ok(None);
        }
        let (none, outer) = (State::default(), std::mem::take(&mut self.calls.usage));
        let mut outcomes = self.node(arm, &none, At { scope: &none, live: 0, reach: 1.0 })?;
        let usage = std::mem::replace(&mut self.calls.usage, outer);
        Ok(outcomes.ways.pop().filter(|_| outcomes.failure == 0.0).map(|(_, measure)| (measure, usage)))
    }

    fn likeness(&self, weight: f64, measure: &Measure) -> impl Eq + std::hash::Hash + use<> {
        let lengths = measure.spelling.lengths;
        let extremes = if self.detail == Detail::Lengths { [lengths.least, lengths.greatest] } else { [0.0; 2] };
        (
            measure.count.clone(),
            [weight, measure.entropy, measure.collision, extremes[0], extremes[1]].map(f64::to_bits),
        )
    }
}

/// One member, not knowing which. Each is as likely as the others at every draw, so means stay exact.
fn typical(members: Vec<(Measure, Usage)>) -> (Measure, Usage) {
    let (first, mut usage) = (members[0].0.clone(), Usage::default());
    members.iter().for_each(|member| usage.add(&member.1, 1.0 / members.len() as f64));
    let extremes = |measure: &Measure| (measure.spelling.lengths.least, measure.spelling.lengths.greatest);
    let is_even = members.iter().all(|member| extremes(&member.0) == extremes(&first));
    let any = Measure::any(members.into_iter().map(|member| member.0).collect(), &mut Allowance(usize::MAX));
    let mut doubts = any.doubts | Doubts::BORROWED | Doubts::AMBIGUOUS;
    if !is_even {
        doubts |= Doubts::LOOSE;
    }
    (Measure { spelling: any.spelling, texts: any.texts, doubts, ..first }, usage)
}

/// A draw among `count` members that are like `typical`.
fn one_of(count: usize, typical: &Measure) -> Measure {
    let bits = (count as f64).log2();
    Measure {
        count: &typical.count * &(count as u128).into(),
        entropy: typical.entropy + bits,
        collision: typical.collision + bits,
        ..typical.clone()
    }
}
