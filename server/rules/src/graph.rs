//! The cycles of a graph, such as that of which rule uses which.

/// For each node, a number that it shares with just the nodes that lie on a cycle with it.
/// An edge never leads to a lower number. This is Kosaraju's method, without recursion.
pub fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let (mut finished, mut is_seen) = (Vec::new(), vec![false; edges.len()]);
    let mut reversed = vec![Vec::new(); edges.len()];
    for root in 0..edges.len() {
        edges[root].iter().for_each(|&next| reversed[next].push(root));
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut stack = vec![(root, edges[root].iter())];
        while let Some((node, rest)) = stack.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut is_seen[next], true)) {
                Some(&next) => stack.push((next, edges[next].iter())),
                None => {
                    finished.push(*node);
                    stack.pop();
                }
            }
        }
    }
    let (mut group, mut groups) = (vec![usize::MAX; edges.len()], 0);
    for root in finished.into_iter().rev() {
        if group[root] != usize::MAX {
            continue;
        }
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            if group[node] == usize::MAX {
                group[node] = groups;
                stack.extend(&reversed[node]);
            }
        }
        groups += 1;
    }
    group
}
