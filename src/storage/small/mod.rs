//! A configuration of at most 64 nodes, with a word of bits for each node's neighbours.

mod canonical;
mod partition;

pub(crate) use canonical::{USUAL_TRIES, canonical, canonical_order};

use crate::model::{Edge, NodeId, StateId, Triple};
use crate::storage::{Configuration, Graph, Table};

/// A word has this many bits.
pub(crate) const MOST_NODES: u32 = 64;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Small {
    /// A node's state, and above it [`ROOT`].
    pub colours: Vec<u16>,
    pub rows: Vec<u64>,
}

/// Marks the leader for a target that is rooted there, so that renaming cannot lose track of it.
pub(crate) const ROOT: u16 = 1 << 15;

/// The positions of the bits that are set.
pub(crate) fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

impl Small {
    /// From each node's state and its neighbours over active edges.
    pub fn of(states: impl Iterator<Item = StateId>, neighbours: impl Fn(NodeId) -> Vec<NodeId>) -> Self {
        let colours: Vec<u16> = states.map(|state| state.0).collect();
        let row = |u| neighbours(NodeId(u)).iter().map(|v| 1 << v.0).sum::<u64>();
        Self { rows: (0..colours.len() as u32).map(row).collect(), colours }
    }

    /// So many nodes in the first state, with no edge.
    pub fn blank(n: usize) -> Self {
        Self { colours: vec![0; n], rows: vec![0; n] }
    }

    pub fn len(&self) -> usize {
        self.colours.len()
    }

    pub fn state(&self, u: usize) -> StateId {
        StateId(self.colours[u] & !ROOT)
    }

    /// How many nodes are in a state.
    pub fn count(&self, state: StateId) -> u32 {
        (0..self.len()).filter(|&u| self.state(u) == state).count() as u32
    }

    pub fn root(&self) -> Option<NodeId> {
        self.colours.iter().position(|colour| colour & ROOT != 0).map(|u| NodeId(u as u32))
    }

    pub fn triple(&self, u: usize, v: usize) -> Triple {
        Triple { a: self.state(u), b: self.state(v), edge: Edge::active_if(self.rows[u] >> v & 1 == 1) }
    }

    pub fn with(&self, u: usize, v: usize, after: Triple) -> Self {
        let mut next = self.clone();
        next.set(u, v, after);
        next
    }

    pub fn set(&mut self, u: usize, v: usize, triple: Triple) {
        for (x, y, state) in [(u, v, triple.a), (v, u, triple.b)] {
            self.colours[x] = self.colours[x] & ROOT | state.0;
            self.rows[x] = self.rows[x] & !(1 << y) | (triple.edge as u64) << y;
        }
    }

    /// The configuration after a node has crashed.
    pub fn after_crash(&self, table: &Table, u: usize) -> Self {
        let mut next = self.clone();
        for v in bits(self.rows[u]) {
            next.colours[v] = self.colours[v] & ROOT | table.notified(self.state(v)).0;
            next.rows[v] &= !(1 << u);
        }
        (next.colours[u], next.rows[u]) = (table.crashed().0, 0);
        next
    }

    /// Every ordered pair of nodes.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let n = self.len();
        (0..n).flat_map(move |u| (0..n).filter(move |&v| v != u).map(move |v| (u, v)))
    }

    /// The ordered pairs, without those that differ from an earlier one only by swapping twins.
    pub fn distinct_pairs(&self) -> Vec<(usize, usize)> {
        let earlier_twins = |u| (0..u).filter(|&v| self.are_twins(u, v)).count();
        let ranks: Vec<usize> = (0..self.len()).map(earlier_twins).collect();
        let is_first = |&(u, v): &(usize, usize)| {
            ranks[u] == 0 && (ranks[v] == 0 || (ranks[v] == 1 && self.are_twins(u, v)))
        };
        self.pairs().filter(is_first).collect()
    }

    /// A bit for each node.
    pub fn all_nodes(&self) -> u64 {
        (0..self.len()).map(|u| 1 << u).sum()
    }

    /// The nodes that can be reached from one without leaving `within`, as bits.
    pub fn reachable(&self, u: usize, within: u64) -> u64 {
        let (mut reached, mut grown) = (0, 1 << u);
        while grown != reached {
            (reached, grown) =
                (grown, bits(grown & !reached).fold(grown, |all, v| all | self.rows[v] & within));
        }
        reached
    }

    /// Whether swapping the two nodes leaves the configuration as it is.
    pub fn are_twins(&self, u: usize, v: usize) -> bool {
        self.colours[u] == self.colours[v] && (self.rows[u] ^ self.rows[v]) & !(1 << u | 1 << v) == 0
    }

    /// The nodes of `order`, renamed to their positions in it.
    pub fn restricted(&self, order: &[usize]) -> Self {
        let row = self.renamer(order);
        Self {
            colours: order.iter().map(|&u| self.colours[u]).collect(),
            rows: order.iter().map(|&u| row(u)).collect(),
        }
    }

    /// Gives a node's neighbours among `order`, renamed to their positions in it.
    #[inline]
    pub fn renamer(&self, order: &[usize]) -> impl Fn(usize) -> u64 {
        let (mut position_of, mut kept) = ([0u8; MOST_NODES as usize], 0u64);
        for (position, &u) in (0..).zip(order) {
            (position_of[u], kept) = (position, kept | 1 << u);
        }
        move |u| bits(self.rows[u] & kept).fold(0, |row, v| row | 1 << position_of[v])
    }

    /// The output graph alone, without states.
    pub fn bare_output(&self, table: &Table) -> Self {
        let members: Vec<usize> = (0..self.len()).filter(|&u| table.is_output(self.state(u))).collect();
        Self { colours: vec![0; members.len()], ..self.restricted(&members) }
    }

    pub fn edges(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        let later = |(u, &row): (usize, &u64)| {
            bits(row).filter(move |&v| v > u).map(move |v| (NodeId(u as u32), NodeId(v as u32)))
        };
        self.rows.iter().enumerate().flat_map(later)
    }

    /// The output graph as the engines build it, for the same target checks.
    pub fn graph(&self, table: &Table) -> Graph {
        let mut configuration = Configuration::of_states(table, (0..self.len()).map(|u| self.state(u)));
        for (u, v) in self.edges() {
            configuration.connect(u, v);
        }
        Graph::of(table, configuration)
    }

    pub fn pack(&self) -> Box<[u8]> {
        let width = self.len().div_ceil(8);
        let mut bytes = Vec::with_capacity(self.len() * (2 + width));
        for (colour, row) in self.colours.iter().zip(&self.rows) {
            bytes.extend(colour.to_le_bytes());
            bytes.extend(&row.to_le_bytes()[..width]);
        }
        bytes.into()
    }

    pub fn unpack(bytes: &[u8], n: usize) -> Self {
        let node = |bytes: &[u8]| {
            (
                u16::from_le_bytes([bytes[0], bytes[1]]),
                bytes[2..].iter().rfold(0, |row, &byte| row << 8 | u64::from(byte)),
            )
        };
        let (colours, rows) = bytes.chunks(2 + n.div_ceil(8)).map(node).unzip();
        Self { colours, rows }
    }
}
