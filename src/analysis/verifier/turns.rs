//! What can happen next to a small configuration: a meeting with one of its results, or a crash.

use std::sync::Arc;

use super::Verifier;
use super::symmetry::Symmetry;
use crate::input::target::Target;
use crate::model::{Coin, NodeId, TransitionFunction, Triple};
use crate::simulation::scenario::Turn;
use crate::storage::small::{ROOT, Small};
use crate::storage::{Adjacency, Table};

/// Few configurations have more successors than this.
const USUAL: usize = 24;

pub(super) struct Turns {
    pub table: Arc<Table>,
    pub symmetry: Symmetry,
    pub start: Small,
    /// The ordered pairs that may meet.
    pub pairs: Vec<(usize, usize)>,
    most_crashes: u32,
}

/// The effective steps that lead to one configuration.
pub(super) struct Successor {
    /// The first of them: its pair and its result.
    pub u: usize,
    pub v: usize,
    pub after: Triple,
    /// How many ordered pairs take it, each weighted by the chance of its rule.
    pub rate: f64,
    /// Whether it changes the output graph with the nodes' names kept. An output that moves to an
    /// isomorphic one has changed, even where this leads back to the same representative.
    pub changes_output: bool,
}

impl Turns {
    pub fn new(verifier: &Verifier) -> Self {
        let (scenario, protocol) = (&verifier.scenario, verifier.protocol());
        let configuration = scenario.start();
        let mut start = Small::of(configuration.states(), |u| configuration.neighbours(u).to_vec());
        if let (Some(Target::Tree { .. }), Some(leader)) = (protocol.target(), protocol.leader()) {
            start.colours[leader.index()] |= ROOT;
        }

        let (n, meetings) = (start.len(), scenario.meetings.as_deref());
        let arcs = |graph: &Adjacency| graph.arcs().iter().map(|(u, v)| (u.index(), v.index())).collect();
        Self {
            table: Arc::clone(protocol.table()),
            symmetry: if verifier.up_to_renaming { Symmetry::of(n, meetings) } else { Symmetry::none(n) },
            pairs: meetings.map_or_else(|| start.pairs().collect(), arcs),
            most_crashes: verifier.crashes,
            start,
        }
    }

    /// Where meetings lead, in the order of their first pairs.
    pub fn successors(&self, small: &Small) -> Vec<Successor> {
        // Pairs that differ only by swapping twins lead to the same representative.
        let may_swap = matches!(self.symmetry, Symmetry::All);
        let first_twin = |u| (0..u).find(|&v| may_swap && small.are_twins(u, v)).unwrap_or(u);
        let twins: Vec<usize> = (0..small.len()).map(first_twin).collect();

        let (mut keys, mut successors) = (Vec::with_capacity(USUAL), Vec::<Successor>::with_capacity(USUAL));
        for &(u, v) in &self.pairs {
            let before = small.triple(u, v);
            for branch in self.table.branches(before).filter(|branch| branch.rule.after != before) {
                // The other order of a pair often has the same result.
                let (x, y, after) = (twins[u], twins[v], branch.rule.after);
                let key = if x <= y { (x, y, after) } else { (y, x, after.mirrored()) };
                match keys.iter().position(|known| *known == key) {
                    Some(place) => successors[place].rate += branch.chance,
                    None => {
                        keys.push(key);
                        successors.push(Successor {
                            u,
                            v,
                            after,
                            rate: branch.chance,
                            changes_output: self.table.changes_output(before, after),
                        });
                    }
                }
            }
        }
        successors
    }

    /// The nodes that the adversary may still crash. One node always survives.
    pub fn victims(&self, small: &Small) -> impl Iterator<Item = usize> {
        let crashed = if self.most_crashes == 0 { 0 } else { small.count(self.table.crashed()) };
        let may_crash = crashed < self.most_crashes.min(small.len() as u32 - 1);
        (0..small.len()).filter(move |&u| may_crash && small.state(u) != self.table.crashed())
    }

    /// Every turn that changes something, and whether it changes the output.
    pub fn all<'a>(&'a self, small: &'a Small) -> impl Iterator<Item = (Turn, bool)> + 'a {
        let node = |u: usize| NodeId(u as u32);
        let meetings = self.pairs.iter().flat_map(move |&(u, v)| {
            let before = small.triple(u, v);
            self.table.branches(before).filter(move |branch| branch.rule.after != before).map(move |branch| {
                let coin = (branch.chance < 1.0).then(|| branch.coin());
                (Turn::Meet(node(u), node(v), coin), self.table.changes_output(before, branch.rule.after))
            })
        });
        meetings.chain(self.victims(small).map(move |u| (Turn::Crash(node(u)), true)))
    }

    /// What δ gives at one of those meetings.
    pub fn result(&self, before: Triple, coin: Option<Coin>) -> Triple {
        self.table.delta(before, || coin.unwrap_or(Coin::new(0.0)))
    }

    pub fn take(&self, small: &Small, turn: Turn) -> Small {
        match turn {
            Turn::Meet(u, v, coin) => {
                let (u, v) = (u.index(), v.index());
                small.with(u, v, self.result(small.triple(u, v), coin))
            }
            Turn::Crash(node) => small.after_crash(&self.table, node.index()),
        }
    }
}
