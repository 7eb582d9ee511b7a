//! Shares out the entropy of an item's choices among its rules.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::calls::Instance;
use super::walk::Walk;

/// The calls to follow around cycles before giving up on their sum.
const MAX_WORK: usize = 20_000_000;
const NEGLIGIBLE: f64 = 1e-13;

impl Walk<'_> {
    /// The bits that each rule's own choices take in an average item, most first, and whether those sums converged.
    pub(super) fn variety(&self, is_infinite: bool) -> (Vec<(String, f64)>, bool) {
        let instances = &self.calls.instances;
        let (runs, converged) = expected_runs(instances, is_infinite);
        let mut bits: HashMap<&str, f64> = HashMap::default();
        for (instance, runs) in instances.iter().zip(runs).filter(|(instance, _)| instance.usage.bits > 0.0) {
            let name = self.module.symbols.resolve(&self.module.function(instance.function()).name);
            // A rule's unique draws have a function of their own.
            let rule = name.strip_suffix('!').filter(|rule| self.module.pools.iter().any(|pool| &*pool.name == *rule));
            *bits.entry(rule.unwrap_or(name)).or_default() += runs * instance.usage.bits;
        }
        let rounded = bits.into_iter().map(|(name, bits)| (name.to_owned(), super::rounded(bits)));
        let mut rules: Vec<_> = rounded.filter(|rule| rule.1 > 0.0).collect();
        rules.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        (rules, converged || is_infinite)
    }
}

/// How often each instance runs in an item. Each sweep hands calls down, and those that go back up wait for the next.
fn expected_runs(instances: &[Instance], is_infinite: bool) -> (Vec<f64>, bool) {
    let mut order: Vec<_> = (0..instances.len()).collect();
    order.sort_by_key(|&number| Reverse(instances[number].finished));
    let (mut runs, mut waiting) = (vec![0.0; instances.len()], vec![0.0; instances.len()]);
    waiting[0] = 1.0;
    let sweeps = MAX_WORK / instances.iter().map(|instance| 1 + instance.usage.calls.len()).sum::<usize>() + 1;
    for sweeps_left in (0..sweeps.min(100_000)).rev() {
        for &number in &order {
            let arrived: f64 = std::mem::take(&mut waiting[number]);
            if arrived > 0.0 {
                let never_ends = is_infinite && sweeps_left == 0 && arrived > NEGLIGIBLE;
                runs[number] += if never_ends { f64::INFINITY } else { arrived };
                let calls = instances[number].usage.calls.iter().filter(|call| call.1 > 0.0);
                calls.for_each(|&(callee, often)| waiting[callee as usize] += arrived * often);
            }
        }
        if waiting.iter().all(|&calls| calls <= NEGLIGIBLE) {
            return (runs, true);
        }
    }
    (runs, false)
}
