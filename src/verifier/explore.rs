//! The breadth-first search through every reachable configuration.

use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Verifier;
use crate::error::{Error, Result};
use crate::limits::MAX_VERIFIER_BYTES;
use crate::machine::free_memory;
use crate::model::small::{ROOT, Small, canonical};
use crate::model::{NodeId, Table};
use crate::scenario::Script;
use crate::target::Target;

// Estimates of memory. A configuration takes its packed form too.
const CONFIGURATION_BYTES: u64 = 150;
const TRANSITION_BYTES: u64 = 40;
/// What a raised limit allows for each configuration, with its transitions.
const ALLOWANCE_PER_CONFIGURATION: u64 = 1024;
/// The graph numbers its transitions with 32 bits.
const MOST_TRANSITIONS: usize = 1 << 31;

/// The effective steps from one configuration to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    /// How many of the n(n − 1) ordered pairs take it.
    pub pairs: u16,
    /// Whether it changes the output graph with the nodes' names kept. An output that moves to an
    /// isomorphic one has changed, even where this leads back to the same representative.
    pub changes_output: bool,
}

pub(super) struct Space {
    n: usize,
    up_to_renaming: bool,
    /// In the order found, so that a lower index is never further from the start.
    configurations: IndexSet<Box<[u8]>, FxBuildHasher>,
    /// Each configuration holds the one that it was first reached from.
    pub transitions: DiGraph<u32, Transition>,
    pub is_complete: bool,
}

impl Space {
    pub fn explore(verifier: &Verifier) -> Result<Self> {
        let (start, table) = (start(verifier), verifier.protocol().table());
        let mut space = Self {
            n: start.len(),
            up_to_renaming: verifier.up_to_renaming,
            configurations: IndexSet::default(),
            transitions: DiGraph::new(),
            is_complete: false,
        };
        space.index(&start, 0);
        let room = MAX_VERIFIER_BYTES
            .max(verifier.max_configurations.saturating_mul(ALLOWANCE_PER_CONFIGURATION))
            .min(free_memory() / 2)
            .min(verifier.most_bytes);
        let each = CONFIGURATION_BYTES + start.pack().len() as u64;
        for next in 0.. {
            verifier.monitor.publish(space.len() as u64, 0);
            if verifier.monitor.is_interrupted() {
                return Err(Error::Interrupted);
            }
            let bytes = each * space.len() as u64 + TRANSITION_BYTES * space.transitions.edge_count() as u64;
            let is_overfull = space.transitions.edge_count() > MOST_TRANSITIONS;
            if space.len() as u64 > verifier.max_configurations || bytes > room || is_overfull {
                break;
            }
            if next == space.len() {
                space.is_complete = true;
                break;
            }
            space.expand(table, next);
        }
        Ok(space)
    }

    pub fn len(&self) -> usize {
        self.configurations.len()
    }

    pub fn get(&self, index: usize) -> Small {
        Small::unpack(&self.configurations[index], self.n)
    }

    pub fn contains(&self, small: &Small) -> bool {
        self.configurations.contains(&self.key(small))
    }

    fn key(&self, small: &Small) -> Box<[u8]> {
        if self.up_to_renaming { canonical(small).pack() } else { small.pack() }
    }

    fn index(&mut self, small: &Small, parent: usize) -> usize {
        let (index, is_new) = self.configurations.insert_full(self.key(small));
        if is_new {
            self.transitions.add_node(parent as u32);
        }
        index
    }

    fn expand(&mut self, table: &Table, from: usize) {
        let small = self.get(from);
        // Pairs that differ only by swapping twins lead to the same representative.
        let first_twin = |u| (0..u).find(|&v| self.up_to_renaming && small.are_twins(u, v)).unwrap_or(u);
        let twins: Vec<usize> = (0..self.n).map(first_twin).collect();
        let (mut known, mut found) = (FxHashMap::default(), Vec::new());
        for (u, v) in small.pairs() {
            let before = small.triple(u, v);
            let after = table.delta(before);
            if after != before {
                // The other order of a pair often has the same result.
                let (x, y) = (twins[u], twins[v]);
                let key = if x <= y { (x, y, after) } else { (y, x, after.mirrored()) };
                let to = *known.entry(key).or_insert_with(|| self.index(&small.with(u, v, after), from));
                found.push((to, table.changes_output(before, after)));
            }
        }
        found.sort_unstable();
        for same in found.chunk_by(|a, b| a == b) {
            let (to, changes_output) = same[0];
            let transition = Transition { pairs: same.len() as u16, changes_output };
            self.transitions.add_edge(NodeIndex::new(from), NodeIndex::new(to), transition);
        }
    }

    /// A shortest schedule to a configuration, and that configuration under the run's own names.
    pub fn path_to(&self, verifier: &Verifier, index: usize) -> (Script, Small) {
        let parent = |&index: &usize| (index > 0).then(|| self.transitions[NodeIndex::new(index)] as usize);
        let backwards: Vec<usize> = std::iter::successors(Some(index), parent).collect();
        let route = backwards.iter().rev().skip(1).map(|&to| (to, None));
        let (pairs, reached) = self.walk(verifier.protocol().table(), start(verifier), route);
        (Script::new(pairs), reached)
    }

    /// Finds pairs that lead through these configurations, each perhaps by a step that must, or
    /// must not, change the output. Gives them with the configuration that they lead to.
    pub fn walk(
        &self,
        table: &Table,
        mut small: Small,
        route: impl Iterator<Item = (usize, Option<bool>)>,
    ) -> (Vec<(NodeId, NodeId)>, Small) {
        let mut pairs = Vec::new();
        for (wanted, changes_output) in route {
            let leads_there = |&(u, v): &(usize, usize)| {
                let (before, after) = (small.triple(u, v), table.delta(small.triple(u, v)));
                before != after
                    && changes_output.is_none_or(|it| it == table.changes_output(before, after))
                    && self.key(&small.with(u, v, after)) == self.configurations[wanted]
            };
            let (u, v) = small
                .pairs()
                .find(leads_there)
                .expect("a renaming of a configuration has the same transitions");
            pairs.push((NodeId(u as u32), NodeId(v as u32)));
            small = small.with(u, v, table.delta(small.triple(u, v)));
        }
        (pairs, small)
    }
}

fn start(verifier: &Verifier) -> Small {
    let mut colours: Vec<u16> = verifier.scenario.start().states().map(|state| state.0).collect();
    if let (Some(Target::Tree { .. }), Some(leader)) =
        (verifier.protocol().target(), verifier.protocol().leader())
    {
        colours[leader.index()] |= ROOT;
    }
    Small { rows: vec![0; colours.len()], colours }
}
