//! Makes a binding whose values are a known table hold an index, so that pipes fold on it too.
//!
//! ```text
//! store $hero (pick ["Mia", "Ravi"]); load $hero   =>   draw $hero; lookup ["Mia", "Ravi"] at $hero
//! ```

use std::sync::Arc;

use super::budget::{Budget, UNIT};
use super::tables::product;
use crate::ir::{FunctionId, Module, Node, Selector, Table};

/// What the stores to a slot put there.
#[derive(Clone)]
enum Values {
    NeverStored,
    Constant(String),
    Table(Arc<Table>),
    Unknown,
}

/// Says whether any binding became an index or a constant.
pub(super) fn run(module: &mut Module, live: &[FunctionId], budget: &mut Budget) -> bool {
    let mut slots = vec![Values::NeverStored; module.slots.len()];
    for &id in live {
        module.body_mut(id).rewrite(&mut |mut node| {
            match &mut node {
                Node::Store { slot, local: Some(local), .. } => {
                    [*slot, *local].into_iter().for_each(|slot| slots[slot as usize] = Values::Unknown);
                }
                Node::Store { slot, local: None, value } => {
                    let values = &mut slots[*slot as usize];
                    *values = merge(values, value, budget);
                }
                _ => {}
            }
            node
        });
    }

    let mut changed = false;
    for &id in live {
        module.body_mut(id).rewrite(&mut |node| {
            let (Node::Load(slot) | Node::Store { slot, .. }) = node else { return node };
            match (&slots[slot as usize], node) {
                (Values::NeverStored | Values::Unknown, node) => node,
                (Values::Table(table), Node::Store { value, .. }) => {
                    let Node::Pick { selector, .. } = *value else { unreachable!("`merge` made each value a pick") };
                    Node::Draw { slot, selector, count: table.count() as u32 }
                }
                // A test may still ask whether it is set.
                (Values::Constant(_), Node::Store { .. }) => Node::EMPTY.store(slot),
                (Values::Table(table), _) => {
                    changed = true;
                    Node::Pick { selector: Selector::Index(slot), table: table.clone() }
                }
                (Values::Constant(text), _) => {
                    changed = true;
                    Node::text(text)
                }
            }
        });
    }
    changed
}

/// What a slot holds once `value` can be stored to it too. A value that is a table is made a single pick.
fn merge(values: &Values, value: &mut Node, budget: &mut Budget) -> Values {
    match (values, &*value) {
        (Values::NeverStored, Node::Text(text)) if text.len() <= 4 * UNIT => Values::Constant(text.clone()),
        (Values::Constant(known), Node::Text(text)) if known == text => values.clone(),
        (Values::NeverStored | Values::Table(_), _) => {
            let parts = if let Node::Seq(parts) = &*value { &parts[..] } else { value.as_slice() };
            let Some((selector, table)) = product(parts, budget) else { return Values::Unknown };
            if matches!(values, Values::Table(known) if *known != table) {
                return Values::Unknown;
            }
            *value = Node::Pick { selector, table: table.clone() };
            Values::Table(table)
        }
        _ => Values::Unknown,
    }
}
