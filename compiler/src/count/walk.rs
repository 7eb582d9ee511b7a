//! Measures a node: from one state, the states that it can end in, each with the derivations that lead there.

use foldhash::HashMap;
use lacevm_vm::bytecode::Each;
use lacevm_vm::expand::Expander;

use super::bindings::Values;
use super::calls::Calls;
use super::choices::Choices;
use super::measure::Measure;
use super::pipes::Mapping;
use super::state::{Mask, State, Survey, Variable};
use super::texts::Allowance;
use crate::Options;
use crate::ir::{Module, Node, Selector, StackOp};

/// Once this much work has gone on following ways, the walk stops if at that rate the rest would take `MARGIN` times
/// the budget.
const FAIR_SAMPLE: usize = 50_000;
const MARGIN: usize = 4;

/// How much a state tells apart. Each is cheaper than the one before, and leaves more figures as bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Detail {
    /// The text of each binding, and the entries drawn from each pool.
    Texts,
    /// The figures of each binding, and how many entries of each length were drawn.
    Lengths,
    /// The same, but only how many entries were drawn.
    Counts,
    /// Nothing. It takes linear time, and needs no budget.
    Stateless,
}

/// Why a walk stopped.
#[derive(Debug)]
pub(super) enum Halt {
    /// The native stack is deep enough. The calls that are open will be walked again, innermost first.
    Deep,
    /// This much detail costs too much.
    Costly,
}

pub(super) type Walked = Result<Outcomes, Halt>;

#[derive(Clone, Debug, Default)]
pub(super) struct Outcomes {
    pub ways: Vec<(State, Measure)>,
    /// The chance of failing.
    pub failure: f64,
}

impl Outcomes {
    pub const FAILURE: Self = Self { ways: Vec::new(), failure: 1.0 };

    pub fn one(state: &State, measure: Measure) -> Self {
        Self { ways: vec![(state.clone(), measure)], failure: 0.0 }
    }

    pub fn literal(state: &State, text: &str) -> Self {
        Self::one(state, Measure::text(text))
    }

    /// Adds a failure whose chance is `chance`, if what has these `odds` comes first. However small, it stays above 0.
    pub fn fail(&mut self, odds: f64, chance: f64) {
        if chance > 0.0 {
            self.failure += (odds.exp2() * chance).max(f64::MIN_POSITIVE);
        }
    }

    /// Adds an alternative that has this chance.
    pub fn add(&mut self, chance: f64, other: Self) {
        self.fail(chance.log2(), other.failure);
        self.ways.extend(other.ways.into_iter().map(|(state, measure)| (state, measure.at_odds(chance))));
    }

    /// With no state, a bound on both.
    pub fn either(self, other: Self) -> Self {
        let ways = self.ways.into_iter().chain(other.ways).map(|(_, measure)| measure);
        let unsure = |measure: Measure| Self::one(&State::default(), measure.clone().either(measure));
        ways.reduce(Measure::either).map_or(Self::FAILURE, unsure)
    }
}

/// Where a node stands.
#[derive(Clone, Copy)]
pub(super) struct At<'a> {
    /// The open loops and counted frames, which a node leaves as it found them.
    pub scope: &'a State,
    /// What is touched after the node. States that differ only in the rest are one.
    pub live: Mask,
    /// The chance of getting here from the start of the function.
    pub reach: f64,
}

impl At<'_> {
    pub fn at_odds(self, chance: f64) -> Self {
        Self { reach: self.reach * chance, ..self }
    }

    pub fn keeping(self, mask: Mask) -> Self {
        Self { live: self.live | mask, ..self }
    }
}

pub(super) struct Walk<'a> {
    pub module: &'a Module,
    pub inputs: &'a [&'a str],
    pub options: &'a Options,
    pub survey: &'a mut Survey,
    pub detail: Detail,
    pub budget: usize,
    pub allowance: Allowance,
    /// Pipes have their own, since what they lose without a set is the most.
    pub pipe_allowance: Allowance,
    pub values: Values,
    pub choices: Choices,
    pub calls: Calls,
    pub expander: Option<Box<dyn Expander>>,
    /// The results of a pipe over each set of texts, by the addresses of the two.
    pub piped: HashMap<(*const Node, *const ()), Mapping>,
    /// How many nodes are open on the native stack.
    pub depth: usize,
}

impl Walk<'_> {
    pub fn is_stateless(&self) -> bool {
        self.detail == Detail::Stateless
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.budget = self.budget.checked_sub(work).ok_or(Halt::Costly)?;
        Ok(())
    }

    pub fn node(&mut self, node: &Node, state: &State, at: At<'_>) -> Walked {
        self.spend(1 + (state.size() + at.scope.size()) / 16)?;
        self.depth += 1;
        let walked = match node {
            Node::Text(text) => self.spend(text.len() / 64).map(|()| Outcomes::literal(state, text)),
            Node::Seq(parts) => self.sequence(parts, state, at),
            Node::Choice { selector: Selector::Index(_), arms } if self.is_stateless() => self.either(arms, at),
            &Node::Choice { selector: Selector::Index(slot), ref arms } => {
                let index = at.scope.top(Variable::Slot(slot)).expect("code tests a cursor before it reads it");
                self.node(&arms[index as usize], state, at)
            }
            Node::Choice { selector, arms } => self.choice(selector, arms, state, at),
            Node::Call { function, .. } => self.call(*function, state, at),
            Node::Pipe { processor, body, .. } => {
                self.node(body, state, at).and_then(|outcomes| self.pipe(node, processor, outcomes))
            }
            Node::Store { slot, local, value } => self.store(*slot, *local, value, state, at),
            Node::Load(slot) => Ok(self.load(*slot, state)),
            Node::IfSet { slot, arms } => self.test(Variable::Slot(*slot), &arms[..], state, at),
            Node::Each { each, body } => self.each(each, body, state, at),
            Node::Stacked { op, parts, .. } => self.stacked(*op, parts, state, at),
            Node::Fail { .. } => Ok(Outcomes::FAILURE),
            _ => unreachable!("a grammar has no such node before it is optimised"),
        };
        self.depth -= 1;
        walked
    }

    fn stacked(&mut self, op: StackOp, parts: &[Node], state: &State, at: At<'_>) -> Walked {
        match op {
            StackOp::IfHeld(stack) => self.test(Variable::Stack(stack.number), parts, state, at),
            StackOp::Push(stack) => self.push(stack.number, parts, state, at),
            StackOp::Pop(stack) => self.pop(stack.number, state),
            StackOp::Top(stack) => self.top(stack.number, state, at),
            StackOp::Expand => self.node(&parts[0], state, at).map(|outcomes| self.expand(outcomes)),
            StackOp::CallRoot(_) => unreachable!("only pushed text calls another unit"),
        }
    }

    fn test(&mut self, variable: Variable, arms: &[Node], state: &State, at: At<'_>) -> Walked {
        if self.is_stateless() {
            return self.either(arms, at);
        }
        let is_set = state.top(variable).or(at.scope.top(variable)).is_some();
        self.node(&arms[usize::from(!is_set)], state, at)
    }

    fn either(&mut self, arms: &[Node], at: At<'_>) -> Walked {
        arms.iter().try_fold(Outcomes::FAILURE, |all, arm| Ok(all.either(self.node(arm, &State::default(), at)?)))
    }

    fn sequence(&mut self, parts: &[Node], state: &State, at: At<'_>) -> Walked {
        let mut outcomes = Outcomes::literal(state, "");
        for (part, &tail) in parts.iter().zip(self.survey.tails(parts).iter()) {
            outcomes = self.follow(outcomes, at.keeping(tail), |walk, state, at| walk.node(part, state, at))?;
        }
        Ok(outcomes)
    }

    /// Goes on from each of the ways in `before` with what `next` gives there.
    fn follow(&mut self, before: Outcomes, at: At<'_>, next: impl Fn(&mut Self, &State, At<'_>) -> Walked) -> Walked {
        let mut all = Outcomes { ways: Vec::new(), failure: before.failure };
        let mut after_first = None;
        for (done, (state, first)) in (1..).zip(&before.ways) {
            let after = next(self, state, at.at_odds(first.odds.exp2()))?;
            self.join(first, after, &mut all)?;
            // The first way also pays for what is worked out once, so the rate is that of the others.
            let spent = *after_first.get_or_insert(self.budget) - self.budget;
            let to_come = (spent / done).saturating_mul(before.ways.len() - done);
            if spent > FAIR_SAMPLE && to_come / MARGIN > self.budget {
                return Err(Halt::Costly);
            }
        }
        Ok(self.merge(all, at.live))
    }

    /// Adds to `all` the ways of `first` and then `after`.
    pub fn join(&mut self, first: &Measure, after: Outcomes, all: &mut Outcomes) -> Result<(), Halt> {
        all.fail(first.odds, after.failure);
        for (state, second) in after.ways {
            self.spend(1 + state.size() / 16 + first.count.cost() + second.count.cost())?;
            all.ways.push((state, first.then(&second, &mut self.allowance)));
        }
        Ok(())
    }

    /// Forgets what is not live, and joins the ways that then end in one state.
    pub fn merge(&mut self, mut outcomes: Outcomes, live: Mask) -> Outcomes {
        outcomes.ways.iter_mut().for_each(|(state, _)| state.retain(|variable| variable.bit() & live != 0));
        if outcomes.ways.len() < 2 {
            return outcomes;
        }
        outcomes.ways.sort_by(|a, b| a.0.cmp(&b.0));
        let mut sorted = std::mem::take(&mut outcomes.ways).into_iter().peekable();
        while let Some((state, first)) = sorted.next() {
            let mut group = vec![first];
            group.extend(std::iter::from_fn(|| sorted.next_if(|way| way.0 == state)).map(|way| way.1));
            outcomes.ways.push((state, Measure::any(group, &mut self.allowance)));
        }
        outcomes
    }

    fn each(&mut self, each: &Each, body: &Node, state: &State, at: At<'_>) -> Walked {
        if self.is_stateless() {
            return self.node(body, state, at).and_then(|turn| self.repeat(turn, each.count, at));
        }
        let touched = self.survey.mask(body);
        let mut outcomes = Outcomes::literal(state, "");
        for turn in 0..each.count {
            let mut scope = at.scope.with(Variable::InLoop, [0]);
            for (slot, first) in each.cursors {
                scope = scope.with(Variable::Slot(slot), [first + turn]);
            }
            let at = At { scope: &scope, ..at.keeping(if turn + 1 < each.count { touched } else { 0 }) };
            outcomes = self.follow(outcomes, at, |walk, state, at| walk.turn(body, state, at))?;
        }
        Ok(outcomes)
    }

    /// One turn of a loop, which ends the local bindings that it made.
    fn turn(&mut self, body: &Node, state: &State, at: At<'_>) -> Walked {
        let mut outcomes = self.node(body, state, at)?;
        let is_local = |variable| matches!(variable, Variable::Slot(slot) if self.survey.locals.contains(&slot));
        let mut outer = state.clone();
        outer.retain(is_local);
        for (state, _) in &mut outcomes.ways {
            state.retain(|variable| !is_local(variable));
            *state = outer.under(state);
        }
        Ok(outcomes)
    }

    /// With no state, `count` times `once`, by squaring.
    fn repeat(&mut self, once: Outcomes, count: u32, at: At<'_>) -> Walked {
        let mut all = once.clone();
        for bit in (0..count.ilog2()).rev() {
            all = self.follow(all.clone(), at, |_, _, _| Ok(all.clone()))?;
            if count >> bit & 1 == 1 {
                all = self.follow(all, at, |_, _, _| Ok(once.clone()))?;
            }
        }
        Ok(all)
    }
}
