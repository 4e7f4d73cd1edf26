//! Putting things after what they need.

use super::budget::GivenUp;

/// Calls `visit` with each group of nodes that need each other, after every group that it needs.
/// Only what the `roots` need is visited. This is Tarjan's method, without recursion.
pub fn for_each_group<Needs: Iterator<Item = u32>>(
    nodes: usize,
    roots: impl IntoIterator<Item = u32>,
    needs: impl Fn(u32) -> Needs,
    mut visit: impl FnMut(&[u32]) -> Result<(), GivenUp>,
) -> Result<(), GivenUp> {
    const NEW: u32 = 0;
    const VISITED: u32 = u32::MAX;
    let (mut lowest, mut arrivals) = (vec![NEW; nodes], NEW);
    let (mut path, mut finished) = (Vec::new(), Vec::new());
    for root in roots {
        let mut entered = Some(root).filter(|&root| lowest[root as usize] == NEW);
        loop {
            if let Some(node) = entered.take() {
                arrivals += 1;
                lowest[node as usize] = arrivals;
                path.push((node, arrivals, finished.len(), needs(node)));
            }
            let Some((node, arrival, start, rest)) = path.last_mut() else { break };
            let (node, arrival, start) = (*node as usize, *arrival, *start);
            match rest.next() {
                Some(next) if lowest[next as usize] == NEW => entered = Some(next),
                Some(next) => lowest[node] = lowest[node].min(lowest[next as usize]),
                None => {
                    path.pop();
                    finished.push(node as u32);
                    if lowest[node] == arrival {
                        visit(&finished[start..])?;
                        finished.drain(start..).for_each(|done| lowest[done as usize] = VISITED);
                    } else if let Some(&(caller, ..)) = path.last() {
                        lowest[caller as usize] = lowest[caller as usize].min(lowest[node]);
                    }
                }
            }
        }
    }
    Ok(())
}
