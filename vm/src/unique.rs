//! Pools for unique draws: the same selection as a plain choice, over the alternatives not yet used.

use std::sync::Arc;

use crate::draw::{Draws, Weights, scale};

/// The alternatives of one choice that is drawn from uniquely.
#[derive(Clone, Debug)]
pub struct Pool {
    /// The name of its rule.
    pub name: Box<str>,
    /// How many alternatives it has.
    pub count: u32,
    /// Their weights, unless all are equal.
    pub weights: Option<Arc<Weights>>,
}

impl Pool {
    #[inline]
    fn is_few(&self) -> bool {
        (2..=16).contains(&self.count) && self.weights.is_none()
    }

    fn weight(&self, index: usize) -> u64 {
        self.weights.as_ref().map_or(1, |weights| weights.weight(index))
    }
}

/// What one item has left of a [`Pool`]. It refills when first used by the next item, in time that follows what was
/// taken and not the size of the pool.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remaining {
    /// The item that the rest describes.
    item: u64,
    /// The weight that is left.
    total: u64,
    /// For a small uniform pool: the unused alternatives in order, four bits each.
    packed: u64,
    /// For any other: a Fenwick tree of the unused weights, from index 1, and what is missing from it.
    tree: Vec<u64>,
    taken: Vec<u32>,
}

impl Remaining {
    /// Draws an unused alternative for item number `item`, which counts from 1, unless none is left.
    pub(crate) fn take(&mut self, pool: &Pool, item: u64, draws: &mut Draws) -> Option<u32> {
        if pool.is_few() {
            return self.take_from_few(pool, item, draws);
        }
        let fresh = std::mem::replace(&mut self.item, item) != item;
        self.take_from_tree(pool, fresh, if pool.count > 1 { draws.take() } else { 0 })
    }

    /// The same for a small uniform pool. For any other, and when none is left, it takes no draw.
    #[inline(always)]
    pub(crate) fn take_from_few(&mut self, pool: &Pool, item: u64, draws: &mut Draws) -> Option<u32> {
        if !pool.is_few() {
            return None;
        }
        if std::mem::replace(&mut self.item, item) != item {
            (self.packed, self.total) = (0xfedc_ba98_7654_3210, pool.count.into());
        }
        self.total = self.total.checked_sub(1)?;
        let shift = 4 * draws.below(self.total + 1);
        let (chosen, below) = (self.packed >> shift & 0xf, (1 << shift) - 1);
        self.packed = self.packed & below | self.packed >> 4 & !below;
        Some(chosen as u32)
    }

    fn take_from_tree(&mut self, pool: &Pool, fresh: bool, draw: u64) -> Option<u32> {
        if fresh {
            self.refill(pool);
        }
        if self.total == 0 {
            return None;
        }
        let (mut point, mut chosen) = (scale(draw, self.total), 0);
        let mut step = self.tree.len() / 2;
        while step > 0 {
            let skipped = self.tree[chosen + step];
            let skips = u64::from(skipped <= point).wrapping_neg();
            point -= skipped & skips;
            chosen += step & skips as usize;
            step /= 2;
        }
        self.add(chosen, pool.weight(chosen).wrapping_neg());
        self.taken.push(chosen as u32);
        Some(chosen as u32)
    }

    fn refill(&mut self, pool: &Pool) {
        if self.tree.is_empty() {
            let count = pool.count as usize;
            self.tree = vec![0; count.next_power_of_two()];
            self.taken = (0..pool.count).collect();
        }
        while let Some(index) = self.taken.pop() {
            self.add(index as usize, pool.weight(index as usize));
        }
    }

    fn add(&mut self, index: usize, weight: u64) {
        self.total = self.total.wrapping_add(weight);
        let mut node = index + 1;
        while let Some(sum) = self.tree.get_mut(node) {
            *sum = sum.wrapping_add(weight);
            node += node & node.wrapping_neg();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::Seed;

    #[test]
    fn a_pool_selects_as_a_scan_of_the_unused_does() {
        let weighted = Arc::new(Weights::new(&[3.0, 0.0, 1.0, 0.25, 9.0]));
        for (count, weights) in [(2, None), (16, None), (17, None), (32, None), (100, None), (5, Some(weighted))] {
            let (pool, mut remaining) = (Pool { name: "pool".into(), count, weights }, Remaining::default());
            for item in 1..30 {
                let mut draws = Seed::new(3).item(item);
                let mut unused: Vec<u64> = (0..count as usize).map(|index| pool.weight(index)).collect();
                // Some items stop early, so that a refill follows a partly used pool.
                for _ in 0..if item % 2 == 0 { count + 1 } else { count / 2 } {
                    let (point, mut sum) = (draws.clone().below(unused.iter().sum()), 0);
                    let scanned = unused.iter().position(|weight| {
                        sum += weight;
                        sum > point
                    });
                    assert_eq!(remaining.take(&pool, item, &mut draws), scanned.map(|index| index as u32));
                    scanned.inspect(|&index| unused[index] = 0);
                }
            }
        }
    }
}
