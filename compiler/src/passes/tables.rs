//! Turns a choice among literals into a table, which needs no branch.
//!
//! ```text
//! choice ["owl", "fox"]   =>   pick ["owl", "fox"]
//! ```

use std::sync::Arc;

use super::budget::{Budget, UNIT};
use crate::ir::{Node, Selector, Table};

/// The most entries that a table made of several others may have: more would not stay in the cache.
const LARGEST_PRODUCT: usize = 1024;

/// `node` as a table, if it is a choice among literals.
pub(super) fn tabulate(node: Node) -> Node {
    match node {
        Node::Choice { selector, arms } if arms.iter().all(|arm| matches!(arm, Node::Text(_))) => {
            Node::Pick { selector, table: Arc::new(arms.iter().filter_map(Node::as_text).collect()) }
        }
        node => node,
    }
}

/// One table of all that `parts` can write, if they are literals and at least one table.
///
/// ```text
/// pick ["a", "b"] "-" pick ["x", "y"]   =>   pick ["a-x", "a-y", "b-x", "b-y"], by both draws
/// ```
pub(super) fn product(parts: &[Node], budget: &mut Budget) -> Option<(Selector, Arc<Table>)> {
    if let [Node::Pick { selector, table }] = parts {
        return Some((selector.clone(), table.clone()));
    }
    let (mut digits, mut count, mut longest) = (Vec::new(), 1, 0);
    for part in parts {
        if let Node::Pick { selector, table } = part {
            digits.push((selector.clone(), table.count() as u32));
            count *= table.count();
            longest += table.longest();
        } else {
            longest += part.as_text()?.len();
        }
        if count > LARGEST_PRODUCT && digits.len() > 1 {
            return None;
        }
    }
    let selector = match &digits[..] {
        [] => return None,
        [(only, _)] => only.clone(),
        _ => Selector::Product(digits),
    };
    budget.spend(count.saturating_mul(UNIT + longest + parts.len()))?;

    let (mut product, mut pieces) = (Table::default(), Vec::new());
    for entry in 0..count {
        let mut place = count;
        pieces.clear();
        pieces.extend(parts.iter().map(|part| match part {
            Node::Pick { table, .. } => {
                place /= table.count();
                &table[entry / place % table.count()]
            }
            _ => part.as_text().unwrap_or_default(),
        }));
        product.push(&pieces);
    }
    Some((selector, Arc::new(product)))
}
