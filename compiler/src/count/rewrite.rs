//! Rewrites a grammar for the searches behind distinct items.

use std::sync::Arc;

use foldhash::HashSet;
use lacevm_vm::draw::Weights;
use lacevm_vm::pipe::Law;

use super::pipes::discards;
use crate::ir::{Module, Node, Selector};

/// Makes every weight above 0 into 1.
pub(crate) fn even_odds(module: &mut Module) {
    let even = |weights: &mut Arc<Weights>| {
        let ones: Vec<_> = (0..weights.count()).map(|index| f64::from(weights.weight(index) > 0)).collect();
        *weights = Arc::new(Weights::new(&ones));
    };
    module.pools.iter_mut().filter_map(|pool| pool.weights.as_mut()).for_each(even);
    for function in &mut module.functions {
        function.body.rewrite(&mut |mut node| {
            if let Node::Choice { selector: Selector::Weighted(weights), .. } = &mut node {
                even(weights);
            }
            node
        });
    }
}

/// Drops code whose text is never read and that does nothing else. The results stay, in their order, and lose the
/// derivations that only that code told apart.
pub fn drop_unread(module: &mut Module) {
    let (mut loaded, mut inert) = (HashSet::default(), vec![false; module.functions.len()]);
    let order = module.call_groups().concat();
    for &id in &order {
        let function = module.function(id);
        function.body.walk(&mut |node| loaded.extend(if let Node::Load(slot) = node { Some(*slot) } else { None }));
        inert[id as usize] = function.counter.is_none() && is_inert(&function.body, &inert);
    }
    for id in order {
        module.body_mut(id).rewrite(&mut |node| match node {
            Node::Pipe { processor, body, .. } if discards(&processor) && is_inert(&body, &inert) => Node::EMPTY,
            Node::Store { slot, local, value }
                if !local.iter().chain([&slot]).any(|slot| loaded.contains(slot)) && is_inert(&value, &inert) =>
            {
                Node::Store { slot, local, value: Box::default() }
            }
            node => node,
        });
    }
}

/// Whether `node` only writes text, and cannot fail.
fn is_inert(node: &Node, functions: &[bool]) -> bool {
    !node.any(&|node| match node {
        Node::Text(_) | Node::Seq(_) | Node::Load(_) | Node::IfSet { .. } => false,
        Node::Choice { selector, .. } => matches!(selector, Selector::Unique { .. }),
        Node::Call { function, .. } => !functions[*function as usize],
        Node::Pipe { processor, .. } => matches!(processor.law, Law::Impure | Law::Pure),
        _ => true,
    })
}
