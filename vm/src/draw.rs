//! Random draws, exactly as `docs/seeds.md` gives them. A change to any result here breaks stored seeds.

use std::hint::black_box;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
const ITEM_GAMMA: u64 = 0xd1b5_4a32_d192_ed03;

/// SplitMix64's finaliser: a bijection in which every input bit reaches every output bit.
#[inline]
fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// A seed, expanded once for all its items.
#[derive(Clone, Copy, Debug)]
pub struct Seed {
    value: u64,
    keys: [u64; 4],
}

impl Seed {
    /// Expands `value`.
    #[inline]
    pub fn new(value: u64) -> Self {
        Self { value, keys: [1, 2, 3, 4].map(|n| mix(value.wrapping_add(GOLDEN_GAMMA.wrapping_mul(n)))) }
    }

    /// The number it was made from.
    pub fn value(&self) -> u64 {
        self.value
    }

    /// The draws of item `index`.
    pub fn item(&self, index: u64) -> Draws {
        Draws(Xoshiro256PlusPlus::from_seed(self.state(index)))
    }

    /// Makes `draws` those of item `index`, more quickly than assigning [`Seed::item`].
    #[inline(always)]
    pub fn start(&self, index: u64, draws: &mut Draws) {
        // The generator looks for an all-zero state byte by byte, unless the compiler can see that the first is not 0.
        let mut state = self.state(index);
        let first = black_box(state[0]);
        state[0] = state[0].max(1);
        draws.0 = Xoshiro256PlusPlus::from_seed(state);
        if first == 0 {
            std::hint::cold_path();
            *draws = self.item(index);
        }
    }

    /// The keys differ, so at most one word of the state is zero.
    #[inline(always)]
    fn state(&self, index: u64) -> [u8; 32] {
        let offset = index.wrapping_mul(ITEM_GAMMA);
        let [a, b, c, d] = self.keys.map(|key| mix(key.wrapping_add(offset)));
        // Left to itself the compiler mixes the last two as a vector, and SSE2 has no 64-bit multiplication.
        let words = [a, b, black_box(c), d].map(u64::to_le_bytes);
        *words.as_flattened().first_chunk().expect("four words are 32 bytes")
    }
}

/// One item's stream of draws.
#[derive(Clone, Debug)]
pub struct Draws(Xoshiro256PlusPlus);

impl Draws {
    /// Takes one draw.
    #[inline]
    pub fn take(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Takes one draw, as a number in `0..count`.
    #[inline]
    pub fn below(&mut self, count: u64) -> u64 {
        scale(self.take(), count)
    }

    /// Gives the next draw, but takes it only if `wanted`, with no branch to mispredict.
    #[inline(always)]
    pub fn take_if(&mut self, wanted: bool) -> u64 {
        let mut after = self.clone();
        let draw = after.take();
        *self = std::hint::select_unpredictable(wanted, after, self.clone());
        draw
    }
}

/// The high word of `draw * count`.
#[inline]
pub fn scale(draw: u64, count: u64) -> u64 {
    ((u128::from(draw) * u128::from(count)) >> 64) as u64
}

/// The greatest draw that [`scale`] takes below `part` when its count is `total`.
pub fn last_draw(part: u64, total: u64) -> u64 {
    (u128::from(part) << 64).div_ceil(total.into()).saturating_sub(1) as u64
}

/// The integer weights of a choice, with a guide table that finds an alternative in constant time.
#[derive(Debug)]
pub struct Weights {
    cumulative: Box<[u64]>,
    total: u64,
    last_draws: Box<[u64]>,
    /// For each value of a draw's top bits, the first alternative that such a draw can select.
    guide: Box<[u32]>,
    shift: u32,
}

impl Weights {
    /// Scales `weights`, none negative and with a finite sum above 0, to integers that sum to about 2^62.
    pub fn new(weights: &[f64]) -> Self {
        // A power of two scales exactly, so equal weights select as a uniform choice does.
        let mut scaled = weights.to_vec();
        let mut sum: f64 = weights.iter().sum();
        while !(2f64.powi(61)..2f64.powi(62)).contains(&sum) {
            let exponent = (sum.to_bits() >> 52) as i32 - 1023;
            let factor = 2f64.powi((61 - exponent).clamp(-1000, 1000));
            sum *= factor;
            scaled.iter_mut().for_each(|weight| *weight *= factor);
        }
        let mut total = 0;
        let running_total = |(&written, scaled): (&f64, f64)| {
            total += (scaled as u64).max(u64::from(written > 0.0));
            total
        };
        let cumulative: Box<[u64]> = weights.iter().zip(scaled).map(running_total).collect();

        // The more buckets an alternative has, the more rarely `select` mispredicts.
        let buckets = (weights.len() * 32).min((weights.len() * 2).max(1024)).next_power_of_two();
        let shift = 64 - buckets.trailing_zeros();
        let mut first = 0;
        let first_in = |bucket: u64| {
            while cumulative[first] <= scale(bucket << shift, total) {
                first += 1;
            }
            first as u32
        };
        let guide = (0..buckets as u64).map(first_in).collect();
        let last_draws = cumulative.iter().map(|&sum| last_draw(sum, total)).collect();
        Self { cumulative, total, last_draws, guide, shift }
    }

    /// The alternative that `draw` selects.
    #[inline(always)]
    pub fn select(&self, draw: u64) -> usize {
        let mut index = self.guide[(draw >> self.shift) as usize] as usize;
        while draw > self.last_draws[index] {
            index += 1;
        }
        index
    }

    /// For each alternative, the greatest draw that selects it or an earlier one.
    pub fn last_draws(&self) -> &[u64] {
        &self.last_draws
    }

    /// The number of alternatives.
    pub fn count(&self) -> usize {
        self.cumulative.len()
    }

    /// The integer weight of alternative `index`.
    pub fn weight(&self, index: usize) -> u64 {
        self.cumulative[index] - index.checked_sub(1).map_or(0, |before| self.cumulative[before])
    }

    /// The sum of the integer weights.
    pub fn total(&self) -> u64 {
        self.total
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guide_finds_what_a_scan_finds() {
        let mut draws = Seed::new(1).item(0);
        for written in [&[0.0, 3.0, 0.0, 0.5, 1e-30, 7.0, 0.0][..], &[5e-324, 1e-323], &[1e308, 1e307], &[1.0; 3000]] {
            let weights = Weights::new(written);
            for draw in (0..5000).map(|_| draws.take()).chain([0, u64::MAX]) {
                let point = scale(draw, weights.total());
                let scanned = weights.cumulative.iter().position(|&sum| sum > point).unwrap();
                assert_eq!(weights.select(draw), scanned);
                assert!(written[scanned] > 0.0);
            }
        }
    }

    #[test]
    fn equal_weights_select_as_a_uniform_choice() {
        let (weights, mut draws) = (Weights::new(&[2.5; 7]), Seed::new(2).item(0));
        for draw in (0..5000).map(|_| draws.take()) {
            assert_eq!(weights.select(draw) as u64, scale(draw, 7));
        }
    }
}
