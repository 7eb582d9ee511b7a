//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

const UNSEEN: u32 = u32::MAX;
const DONE: u32 = u32::MAX - 1;

/// The components that `roots` reach, among the nodes `0..count`. Each comes after all that it has an edge to.
pub fn components(
    count: usize,
    roots: impl IntoIterator<Item = u32>,
    mut edges: impl FnMut(u32) -> Vec<u32>,
) -> Vec<Vec<u32>> {
    struct Visit {
        node: u32,
        /// Its position in `open`.
        position: u32,
        edges: std::vec::IntoIter<u32>,
    }
    // The lowest position in `open` that each node is known to reach.
    let mut low = vec![UNSEEN; count];
    let (mut open, mut path, mut found) = (Vec::new(), Vec::<Visit>::new(), Vec::new());
    for root in roots {
        let mut next = Some(root);
        loop {
            let reached = match next {
                Some(node) if low[node as usize] == UNSEEN => {
                    low[node as usize] = open.len() as u32;
                    path.push(Visit { node, position: open.len() as u32, edges: edges(node).into_iter() });
                    open.push(node);
                    node
                }
                Some(node) => node,
                None => {
                    let Visit { node, position, .. } = path.pop().expect("a visit has run out of edges");
                    if low[node as usize] == position {
                        let component = open.split_off(position as usize);
                        component.iter().for_each(|&member| low[member as usize] = DONE);
                        found.push(component);
                    }
                    node
                }
            };
            let Some(visit) = path.last_mut() else { break };
            low[visit.node as usize] = low[visit.node as usize].min(low[reached as usize]);
            next = visit.edges.next();
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn groups_cycles_and_orders_callees_first() {
        let edges = [vec![1, 4], vec![2], vec![1, 3], vec![], vec![3, 4], vec![0]];
        let found = components(edges.len(), [0], |node| edges[node as usize].clone());
        assert_eq!(found, [vec![3], vec![1, 2], vec![4], vec![0]]);
    }
}
