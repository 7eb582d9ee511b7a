//! Finds recursion whose expected length is infinite.
//!
//! Expansion is a branching process. Take the matrix of how many tags for one symbol an expansion of another holds on
//! average: the expected length is finite just when its largest eigenvalue is below 1.

use super::grammar::Grammar;
use super::syntax::SymbolId;
use crate::ir::components;

/// An eigenvalue this close to 1 counts as 1.
const TOLERANCE: f64 = 1e-9;
/// The most multiplications for each entry of a matrix, and for a whole large one.
const MOST_ROUNDS: usize = 2000;
const MOST_WORK: usize = 20_000_000;

/// The first symbol of each group whose recursion is not expected to end. A symbol that `is_hidden` may end it.
pub(super) fn endless(grammar: &Grammar, is_hidden: &[bool]) -> Vec<SymbolId> {
    let references = |symbol| {
        let mut references = grammar.references(symbol);
        references.retain(|&other| !is_hidden[other as usize]);
        references
    };
    let groups = components(is_hidden.len(), 0..grammar.definitions.len() as SymbolId, references);
    let endless = groups.into_iter().filter_map(|mut group| {
        group.sort_unstable();
        let mut means = Vec::new();
        for (row, &symbol) in group.iter().enumerate() {
            let share = 1.0 / grammar.rules(symbol).len() as f64;
            let columns = references(symbol).into_iter().filter_map(|other| group.binary_search(&other).ok());
            means.extend(columns.map(|column| (row, column, share)));
        }
        (!means.is_empty() && grows(group.len(), &means)).then(|| group[0])
    });
    endless.collect()
}

/// Whether the largest eigenvalue is found to be at least 1. `entries` are rows, columns and values to add up.
///
/// For any positive vector, it lies between the least and the greatest factor by which the matrix scales an element.
fn grows(size: usize, entries: &[(usize, usize, f64)]) -> bool {
    let (mut vector, mut product) = (vec![1.0; size], vec![0.0; size]);
    for _ in 0..(MOST_WORK / entries.len()).clamp(1, MOST_ROUNDS) {
        product.fill(0.0);
        entries.iter().for_each(|&(row, column, value)| product[row] += value * vector[column]);
        match product.iter().zip(&vector).filter(|&(after, before)| after / before >= 1.0 - TOLERANCE).count() {
            0 => return false,
            growing if growing == size => return true,
            _ => {}
        }
        // Adding the old vector keeps a cycle of symbols from oscillating.
        vector.iter_mut().zip(&product).for_each(|(element, scaled)| *element += scaled);
        let largest = vector.iter().copied().fold(0.0, f64::max);
        vector.iter_mut().for_each(|element| *element = (*element / largest).max(f64::MIN_POSITIVE));
    }
    false
}
