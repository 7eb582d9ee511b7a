//! Numbers of derivations.

use std::ops::{Add, Mul};

use num_bigint::BigUint;

/// The bits of the largest amount that is kept. Sixty rules that each use the last twice would need 2^60.
const MAX_BITS: u64 = 1 << 17;

/// A number of derivations.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Amount {
    /// That many.
    Finite(BigUint),
    /// Finite, and more than 10 to the power of [`Amount::HUGE_EXPONENT`].
    Huge,
    /// No end of them.
    Infinite,
}

impl Amount {
    /// A power of ten that [`Amount::Huge`] is above.
    pub const HUGE_EXPONENT: usize = 39_000;

    /// The amount, if it is that small.
    pub fn small(&self) -> Option<u128> {
        if let Self::Finite(number) = self { number.try_into().ok() } else { None }
    }

    /// An upper bound on its logarithm, and a close one.
    pub(super) fn log2(&self) -> f64 {
        match (self, self.small()) {
            (_, Some(small)) => (small as f64).log2(),
            (Self::Finite(number), _) => number.bits() as f64,
            _ => f64::INFINITY,
        }
    }

    /// The work that arithmetic on it takes, in the units of the analysis.
    pub(super) fn cost(&self) -> usize {
        if let Self::Finite(number) = self { (number.bits() / 8192) as usize } else { 0 }
    }

    fn combine(&self, other: &Self, operation: fn(&BigUint, &BigUint) -> BigUint) -> Self {
        let (Self::Finite(a), Self::Finite(b)) = (self, other) else { return self.max(other).clone() };
        Some(operation(a, b)).filter(|result| result.bits() <= MAX_BITS).map_or(Self::Huge, Self::Finite)
    }
}

impl From<u128> for Amount {
    fn from(number: u128) -> Self {
        Self::Finite(number.into())
    }
}

impl Add for &Amount {
    type Output = Amount;

    fn add(self, other: Self) -> Amount {
        self.combine(other, |a, b| a + b)
    }
}

/// Neither factor is zero: what has no derivation has no measure either.
impl Mul for &Amount {
    type Output = Amount;

    fn mul(self, other: Self) -> Amount {
        self.combine(other, |a, b| a * b)
    }
}
