//! Monte Carlo tree search when the state is known.
//!
//! Each role picks its own move by UCB1, whatever the others pick, so moves may be simultaneous. Where
//! only one role has a choice, results that are certain are carried up the tree.

use std::collections::HashMap;

use arena_rules::{Fault, Move, State};

use super::search::{Record, Search, best_of};

/// Beyond this many moves in all its nodes, the tree stops growing.
const MOST_MOVES: usize = 4_000_000;
const MOST_NODES: usize = 300_000;

struct Node {
    state: Box<dyn State>,
    /// For each role, its moves in random order. It is empty if the game has ended.
    moves: Vec<Vec<(Move, Record)>>,
    tries: u32,
    /// Each role's share under best play, if that is certain.
    solved: Option<Vec<f64>>,
}

impl Node {
    /// The one role that has a choice, or else the first. `None` if several have.
    fn mover(&self) -> Option<usize> {
        let mut choosers = (0..self.moves.len()).filter(|&role| self.moves[role].len() > 1);
        let first = choosers.next().unwrap_or(0);
        choosers.next().is_none().then_some(first)
    }
}

/// A node, and the index of each role's move there.
type Edge = (usize, Vec<usize>);

#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    children: HashMap<(usize, u64), usize>,
    moves: usize,
}

pub fn choose(search: &mut Search<'_>, root: Box<dyn State>) -> Result<Option<Move>, Fault> {
    let mut tree = Tree::default();
    tree.add(search, root)?;
    while tree.nodes[0].solved.is_none() && !search.is_spent() {
        let mut open = Vec::new();
        for _ in 0..search.batch() {
            let (path, leaf) = tree.descend(search)?;
            match tree.nodes[leaf].solved.clone() {
                Some(shares) => tree.credit(search, &path, &shares),
                None => open.push((path, leaf)),
            }
        }
        let leaves: Vec<&dyn State> =
            open.iter().map(|(_, leaf)| &*tree.nodes[*leaf].state).collect();
        for (shares, (path, _)) in search.play_out(&leaves)?.iter().zip(&open) {
            tree.credit(search, path, shares);
        }
    }
    Ok(tree.best_move(search.role))
}

impl Tree {
    fn add(&mut self, search: &mut Search<'_>, mut state: Box<dyn State>) -> Result<usize, Fault> {
        let mut legal = search.legal(&mut *state)?.unwrap_or_default();
        let solved = legal.is_empty().then(|| search.shares(&mut *state)).transpose()?;
        legal.iter_mut().for_each(|moves| search.chance.shuffle(moves));
        self.moves += legal.iter().map(Vec::len).sum::<usize>();
        let untried =
            |moves: Vec<Move>| moves.into_iter().map(|legal| (legal, Record::default())).collect();
        self.nodes.push(Node {
            state,
            moves: legal.into_iter().map(untried).collect(),
            tries: 0,
            solved,
        });
        Ok(self.nodes.len() - 1)
    }

    /// Where just one role has a choice, this is the index of its move.
    fn number(&self, node: usize, picks: &[usize]) -> u64 {
        let sizes = self.nodes[node].moves.iter().map(Vec::len);
        sizes.zip(picks).fold(0, |number: u64, (size, &pick)| {
            number.wrapping_mul(size as u64).wrapping_add(pick as u64)
        })
    }

    /// The certain result of the only mover's move with this index.
    fn solved_child(&self, node: usize, pick: usize) -> Option<&Vec<f64>> {
        self.nodes[*self.children.get(&(node, pick as u64))?].solved.as_ref()
    }

    fn descend(&mut self, search: &mut Search<'_>) -> Result<(Vec<Edge>, usize), Fault> {
        let (mut path, mut at) = (Vec::new(), 0);
        search.spend_a_step();
        while self.nodes[at].solved.is_none() {
            let node = &mut self.nodes[at];
            node.tries += 1;
            let choosers = node.moves.iter().filter(|moves| moves.len() > 1).count();
            let pick = |(role, moves): (usize, &mut Vec<(Move, Record)>)| {
                let index = match moves.len() {
                    1 => 0,
                    count if search.is_chance(role) || search.should_stray(choosers) => {
                        search.chance.below(count as u32) as usize
                    }
                    _ => best_of(moves.iter().map(|(_, record)| record.promise(node.tries)))
                        .unwrap_or(0),
                };
                moves[index].1.tries += 1;
                index
            };
            let picks: Vec<usize> = node.moves.iter_mut().enumerate().map(pick).collect();
            let edge = (at, self.number(at, &picks));
            let next = match self.children.get(&edge) {
                Some(&child) => Some(child),
                None if self.nodes.len() >= MOST_NODES || self.moves >= MOST_MOVES => None,
                None => {
                    let Node { state, moves, .. } = &self.nodes[at];
                    let joint = moves.iter().zip(&picks).map(|(moves, &pick)| Some(moves[pick].0));
                    let state = search.after(&**state, &joint.collect::<Vec<_>>())?;
                    let child = self.add(search, state)?;
                    self.children.insert(edge, child);
                    path.push((at, picks));
                    return Ok((path, child));
                }
            };
            path.push((at, picks));
            let Some(child) = next else { break };
            at = child;
        }
        Ok((path, at))
    }

    fn credit(&mut self, search: &Search<'_>, path: &[Edge], shares: &[f64]) {
        for (node, picks) in path.iter().rev() {
            for ((moves, &pick), share) in self.nodes[*node].moves.iter_mut().zip(picks).zip(shares)
            {
                moves[pick].1.sum += share;
            }
            let child = self.children.get(&(*node, self.number(*node, picks)));
            if child.is_some_and(|&child| self.nodes[child].solved.is_some()) {
                self.nodes[*node].solved = self.solve(search, *node);
            }
        }
    }

    /// A node is solved by a move that gives its mover the best score, or when all its moves are.
    fn solve(&self, search: &Search<'_>, node: usize) -> Option<Vec<f64>> {
        let mover = self.nodes[node].mover()?;
        let results =
            || (0..self.nodes[node].moves[mover].len()).map(|pick| self.solved_child(node, pick));
        if let Some(win) =
            results().flatten().find(|shares| shares[mover] >= 1.0 && !search.is_chance(mover))
        {
            return Some(win.clone());
        }
        let results: Vec<&Vec<f64>> = results().collect::<Option<_>>()?;
        if !search.is_chance(mover) {
            return best_of(results.iter().map(|shares| shares[mover]))
                .map(|best| results[best].clone());
        }
        let mean = |role: usize| {
            results.iter().map(|shares| shares[role]).sum::<f64>() / results.len() as f64
        };
        Some((0..search.roles()).map(mean).collect())
    }

    /// The move that was tried most, unless a certain result says otherwise.
    fn best_move(&self, role: usize) -> Option<Move> {
        let moves = self.nodes[0].moves.get(role)?;
        let is_alone = self.nodes[0].mover() == Some(role);
        let certain = |pick: usize| {
            self.solved_child(0, pick).filter(|_| is_alone).map(|shares| shares[role])
        };
        let favourite = |pick: usize| {
            if certain(pick).is_some() {
                -1.0
            } else {
                f64::from(moves[pick].1.tries) + moves[pick].1.mean()
            }
        };
        let tried = best_of((0..moves.len()).map(favourite))?;
        // Among equal certainties, the one that a fallible rival most often lets be better.
        let worth =
            |pick: usize| certain(pick).map_or(-1.0, |share| share + moves[pick].1.mean() / 1e6);
        let surest = best_of((0..moves.len()).map(worth))?;
        let is_surest_better = certain(tried).is_some() || worth(surest) >= moves[tried].1.mean();
        Some(moves[if is_surest_better { surest } else { tried }].0)
    }
}
